import math

import pytest

from rcdeg.structure import (
    Beam,
    Circle,
    Concrete,
    Layer,
    Pier,
    Rectangle,
    Ring,
    Steel,
    Stirrups,
    beam_shear_capacity,
    corrode_member,
    pier_shear_capacity,
    reinforce,
)
from rcdeg.structure.beams.shear import arch_shear, concrete_shear_stress, section_shear_capacity
from rcdeg.structure.piers.shear import kowalsky_priestley

PSI = 0.00689476
PIER = Pier(reinforce(Circle(1000), Concrete(36), Steel(400), 44, Ring(20, 25), Stirrups(12, 100, "spiral")), 4000)


@pytest.mark.parametrize("span_ratio", [1.0, 2.0, 5.0])
def test_concrete_share_matches_the_formula_in_its_original_psi(span_ratio):
    psi = 10 * 0.02 ** (1 / 3) * (math.sqrt(4000) + 3000 * math.sqrt(0.02 / span_ratio**5)) / math.sqrt(1 + 16 / 18.75)
    assert concrete_shear_stress(4000 * PSI, 0.02, span_ratio, 16 * 25.4, 19.05) == pytest.approx(psi * PSI, rel=2e-3)


def test_web_crushing_caps_heavy_stirrups():
    assert arch_shear(25, 200, 400, 1200, 2000, 1e5) == pytest.approx(200 * 360 * 0.54 * 25 / 2 / 1e3)


def test_a_beam_loses_the_force_of_the_stirrups_that_cross_its_crack():
    layers = [Layer(3, 25, depth=450), Layer(2, 12, depth=45)]
    beam = Beam(reinforce(Rectangle(250, 500), Concrete(30), Steel(400), 25, layers, Stirrups(8, 200)), 5000, 2000)
    lost = beam_shear_capacity(beam) - beam_shear_capacity(corrode_member(beam, 0, 1.0))
    assert lost == pytest.approx(2 * math.pi * 16 * 400 / 200 * 0.9 * 450 / math.tan(math.radians(35)) / 1e3)
    assert beam_shear_capacity(corrode_member(beam, 1.0, 1.0)) == 0


@pytest.mark.parametrize(("ductility", "gamma"), [(1, 0.29), (5, 0.17), (12, 0.05)])
def test_a_pier_without_hoops_keeps_only_its_concrete_share(ductility, gamma):
    bare = corrode_member(PIER, 0, 1.0)
    expected = (0.5 + 20 * 0.0125) * gamma * 6 * 0.8 * math.pi * 500**2 / 1e3
    assert kowalsky_priestley(bare.section, 4000, 0, ductility) / 1e3 == pytest.approx(expected)


def test_the_spiral_carries_shear_over_the_cracked_depth():
    """The mean of Sezen and Moehle's share over 0.8 D, and Kowalsky and Priestley's over 700 mm at 30 degrees."""
    spiral = pier_shear_capacity(PIER) - pier_shear_capacity(corrode_member(PIER, 0, 1.0))
    per_mm = math.pi / 2 * math.pi * 36 * 400 / 100 / 1e3
    assert spiral == pytest.approx(per_mm * (800 + 700 * math.sqrt(3)) / 2)
    half = pier_shear_capacity(PIER) - pier_shear_capacity(corrode_member(PIER, 0, 0.5, ["area"]))
    assert half == pytest.approx(spiral / 2)


def test_a_short_span_lends_no_arch_action_to_a_long_one():
    """The long span's shear span is a fifth of it."""
    section = reinforce(Rectangle(450, 1200), Concrete(30), Steel(420), 40, Layer(6, 32), Stirrups(10, 300))
    found = beam_shear_capacity(Beam(section, 21_000, supports=(16_000,)))
    assert found == pytest.approx(beam_shear_capacity(Beam(section, 16_000, 3200)))


def test_a_section_with_no_top_bars_keeps_its_stirrups_depth_beside_a_hogging_moment():
    section = reinforce(Rectangle(400, 900), Concrete(30), Steel(420), 40, Layer(5, 28), Stirrups(12, 120))
    of_stirrups = 2 * 113.1 * 420 / 120 * 900 / 1000
    assert section_shear_capacity(section, Beam(section, 18_000, supports=(9000,)), -1) > of_stirrups
