import math

import numpy as np
import pytest
from pytest import approx

from rcdeg.engines.opensees import pushover
from rcdeg.engines.opensees.collapse import beam_collapse
from rcdeg.structure import (
    Beam,
    Concrete,
    Layer,
    Rectangle,
    Steel,
    Stirrups,
    Tee,
    corrode,
    corrode_member,
    moment_capacity,
    reinforce,
)
from rcdeg.structure.beams.continuous import continuous_beam, plastic_collapse_load, regions
from rcdeg.structure.members.stretches import Stretch

DUCTILE = Steel(500, 500, 0.2)


def section(steel=DUCTILE, top=3, bottom=3):
    bars = [Layer(top, 20, depth=50), Layer(bottom, 20)]
    return reinforce(Rectangle(300, 600), Concrete(30), steel, 30, bars, Stirrups(10, 100))


def end_span(built, length):
    """The mechanism of a propped cantilever, in kN/m."""
    sagging, hogging = moment_capacity(built), moment_capacity(built, direction=-1)
    return 2e6 * (math.sqrt(sagging) + math.sqrt(sagging + hogging)) ** 2 / length**2


@pytest.mark.parametrize("top", [2, 3, 5])
def test_ductile_steel_reaches_the_plastic_mechanism(top):
    built = section(top=top)
    beam = continuous_beam(built, [8000, 8000])
    assert plastic_collapse_load(beam) == approx(end_span(built, 8000), rel=1e-4)
    assert beam_collapse(beam).load == approx(end_span(built, 8000), rel=0.03)


def test_a_long_inner_span_collapses_with_three_hinges():
    beam, expected = continuous_beam(section(), [5000, 9000, 4000]), 16e6 * moment_capacity(section()) / 9000**2
    found = beam_collapse(beam)
    assert (plastic_collapse_load(beam), found.load) == approx((expected, expected), rel=0.03)
    assert found.position == approx(9500, abs=300)


def test_before_yield_the_deflection_is_that_of_the_elastic_beam():
    """With equal top and bottom bars, a propped cantilever deflects 384 / (5 x 185) of a simple span."""
    curves = pushover(Beam(section(), 8000)), beam_collapse(continuous_beam(section(), [8000, 8000])).curve
    simple, propped = (np.interp(spans * 80, c.force, c.displacement) for spans, c in enumerate(curves, 1))
    assert propped / simple == approx(384 / 5 / 185, rel=0.01)


def test_lost_ductility_lowers_the_collapse_load_towards_the_first_hinge():
    loads = [
        beam_collapse(continuous_beam(section(Steel(500, 500, strain)), [8000, 8000])) for strain in (0.2, 0.01, 0.003)
    ]
    assert loads[0].load > 1.1 * loads[1].load > 1.1**2 * loads[2].load
    assert loads[2].load == approx(8e6 * moment_capacity(section()) / 8000**2, rel=0.05)
    assert (loads[1].curve.governed_by, loads[1].bending, loads[1].position) == ("bar fracture", "hogging", 8000)


def test_the_collapse_load_converges_with_the_mesh():
    beam = continuous_beam(section(Steel(500, 550, 0.015)), [8000, 6000])
    coarse, default, fine = (beam_collapse(beam, elements) for elements in (1, 6, 12))
    assert default.bending == "hogging"
    assert abs(default.load - fine.load) < 1e-3 * fine.load < abs(coarse.load - fine.load)
    assert default.curve.ultimate.displacement == approx(fine.curve.ultimate.displacement, rel=0.01)


def test_the_deflection_at_which_a_span_breaks_converges_with_the_mesh():
    bars = [Layer(3, 25, depth=60, steel=DUCTILE), Layer(3, 25)]
    built = reinforce(Rectangle(400, 1000), Concrete(30), Steel(320, 325, 0.02), 40, bars, Stirrups(10, 100))
    for longer in (16_500, 17_260, 18_000):
        default, fine = (beam_collapse(continuous_beam(built, [13_800, longer]), elements) for elements in (6, 18))
        assert default.bending == "sagging"
        assert default.curve.ultimate.displacement == approx(fine.curve.ultimate.displacement, rel=0.02)


def test_corrosion_over_a_support_never_helps_and_ends_at_simple_spans():
    built = section()
    zones = [Stretch(6500, 9500, corrode(built, [loss] * 3 + [0] * 3)) for loss in (0, 0.1, 0.3, 0.6, 0.9, 1)]
    found = [beam_collapse(continuous_beam(built, [8000, 8000], [zone])) for zone in zones]
    loads = np.array([one.load for one in found])
    assert np.all(np.diff(loads) < 1e-3 * loads[1:])
    assert loads[-1] == approx(8e6 * moment_capacity(built) / 8000**2, rel=0.02)


def test_spans_carry_on_alone_once_light_top_bars_have_broken():
    built = section(Steel(500, 500, 0.004), top=1, bottom=4)
    found = beam_collapse(continuous_beam(built, [8000, 8000]))
    assert found.first_loss < 0.7 * found.load and found.support_moments == (0, 0, 0)
    assert found.load == approx(8e6 * moment_capacity(built) / 8000**2, rel=0.03)


def test_a_mirrored_beam_gives_the_mirrored_answer():
    built = section(Steel(500))
    aged = corrode(built, 0.4)
    one = beam_collapse(continuous_beam(built, [6000, 8000], [Stretch(10_000, 10_400, aged)]))
    other = beam_collapse(continuous_beam(built, [8000, 6000], [Stretch(3600, 4000, aged)]))
    assert (one.load, one.position) == approx((other.load, 14_000 - other.position), rel=2e-3)
    assert 10_000 <= one.position <= 10_400


@pytest.mark.parametrize("shear_span, share", [(None, 0.75), (3000, 2 / 3)])
def test_a_weak_zone_governs_a_simple_span_by_statics(shear_span, share):
    weak = section(bottom=1)
    beam = Beam(section(), 8000, shear_span, stretches=(Stretch(1000, 2000, weak),))
    (region,) = regions(beam)
    assert (region.position, region.section, region.share) == (2000, weak, approx(share))
    assert beam_collapse(beam).curve.peak.moment == approx(pushover(Beam(weak, 3000)).peak.moment / share, rel=0.02)


def test_a_span_with_no_steel_left_in_a_zone_has_no_capacity():
    beam = Beam(section(), 8000, stretches=(Stretch(3000, 4000, corrode(section(), 1.0)),))
    found = beam_collapse(beam)
    assert (found.curve.status, found.load, plastic_collapse_load(beam)) == ("no_capacity", 0, approx(0, abs=1e-9))


@pytest.mark.parametrize("span", [8000, 8300, 8567, 8800])
def test_a_sagging_hinge_is_spent_as_soon_between_two_joints_as_at_one(span):
    """Four times as many links put a joint at the peak moment."""
    bars = [Layer(3, 23.8, depth=68), Layer(5, 20.87)]
    built = reinforce(Tee(344, 822, 814, 127), Concrete(30.7), Steel(537, 671), 44.5, bars, Stirrups(12, 130))
    beam = corrode_member(continuous_beam(built, [span, 6432]), [0.0] * 3 + [0.15] * 5, 0.26)
    default, fine = (beam_collapse(beam, elements).curve.ultimate.displacement for elements in (6, 24))
    assert default == approx(fine, rel=0.017)
