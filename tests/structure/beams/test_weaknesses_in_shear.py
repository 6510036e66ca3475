"""Where a beam first fails in shear."""

from pytest import approx

from rcdeg.structure import Beam, Concrete, Layer, Rectangle, Steel, Stirrups, Stretch, beam_shear_capacity, reinforce
from rcdeg.structure.beams.weaknesses import least_shear_margin


def test_the_place_that_fails_first_does_not_depend_on_the_size_of_the_load():
    def section(spacing):
        return reinforce(Rectangle(300, 600), Concrete(30), Steel(500), 40, Layer(4, 20), Stirrups(10, spacing))

    beam = Beam(section(100), 6000, stretches=(Stretch(900, 5100, section(400)),))
    inner = beam_shear_capacity(Beam(section(400), 6000))
    assert inner / 2.1 < beam_shear_capacity(Beam(section(100), 6000)) / 3
    for load in (1, 1000):
        assert least_shear_margin(beam, load) == approx((inner, 2.1 * load))
