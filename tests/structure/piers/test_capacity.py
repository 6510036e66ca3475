"""A pier's displacement capacity: published formulas by hand, and the direction of every input."""

import math
from dataclasses import astuple, replace

import numpy as np
import pytest

from rcdeg.engines.opensees import moment_curvature
from rcdeg.errors import InputError
from rcdeg.seismic import drift_limits
from rcdeg.structure import (
    Box,
    Circle,
    Concrete,
    Octagon,
    Pier,
    Rectangle,
    Ring,
    Steel,
    Stirrups,
    Tee,
    corrode_member,
    reinforce,
)
from rcdeg.structure.piers import failure_modes as modes
from rcdeg.structure.piers.capacity import displacement_capacity
from rcdeg.structure.piers.code_capacity import caltrans_displacement, eurocode_displacement
from rcdeg.structure.piers.shear import hinge_shear_strength

STEEL = Steel(450, 560, 0.09)
SECTIONS = {
    "circle": (Circle(2400), Ring(36, 30), Stirrups(16, 100, "spiral")),
    "octagon": (Octagon(1200), Ring(30, 32), Stirrups(12, 300)),
    "rectangle": (Rectangle(1200, 1600), Ring(40, 28), Stirrups(12, 150, legs=4)),
    "box": (Box(5000, 2200, 300), Ring(80, 20), Stirrups(10, 250, legs=4)),
    "tee": (Tee(600, 1500, 1500, 300), Ring(20, 25), None),
}


def pier(name="rectangle", axial_ratio=0.1, aspect=6, steel=STEEL, ties=None, **options):
    shape, bars, stirrups = SECTIONS[name]
    section = reinforce(shape, Concrete(35), steel, 40, bars, ties or stirrups)
    return Pier(section, aspect * shape.height, axial_ratio * 35 * shape.area / 1000, **options)


def ultimate(member):
    return displacement_capacity(member).ultimate


@pytest.mark.parametrize("name", SECTIONS)
@pytest.mark.parametrize(
    ("axial_ratio", "aspect", "options"),
    [(0, 3, {}), (0.05, 7, {"splice_length": 1000}), (0.1, 5, {"failure_modes": ()}), (0.2, 2.5, {}), (0.5, 5, {})],
)
def test_more_loss_never_raises_a_limit_and_none_passes_the_ultimate_point(name, axial_ratio, aspect, options):
    new = pier(name, axial_ratio, aspect, **options)
    one_face = new.section.bar_values("y") > 0
    for bars, ties in ((1, 1), (1, 0), (0, 1), (one_face, 0.5)):
        rows = []
        for loss in (0, 0.03, 0.2, 0.6, 1):
            aged = corrode_member(new, loss * bars, loss * ties)
            rows.append([*astuple(drift_limits(aged))[:3], max(ultimate(aged) / new.height, 1e-9)])
        assert np.all(np.diff(rows, axis=0) <= 1e-12)
        assert np.all(np.diff(rows, axis=1) >= 0)
        assert rows[-1][-1] < rows[0][-1] or rows[0][-1] <= modes.LEAST_DRIFT or not np.any(bars)


def test_a_pier_corroded_on_either_face_has_the_same_capacity():
    new = pier()
    top, bottom = (corrode_member(new, 0.3 * (side * new.section.bar_values("y") > 1)) for side in (1, -1))
    assert ultimate(top) == pytest.approx(ultimate(bottom))
    assert ultimate(corrode_member(new, 0.3)) - 1e-9 <= ultimate(top) < 0.8 * ultimate(new)


def test_the_bars_of_a_spiral_column_start_to_buckle_at_berry_and_eberhards_drift():
    confinement = 4 * 201.06 / (2304 * 100) * 450 / 35
    expected = 0.0325 * (1 + 150 * confinement * 30 / 2400) * 0.9 * 1.6 * 14_400
    assert modes.ONSET * displacement_capacity(pier("circle")).limits["bar buckling"] == pytest.approx(
        expected, rel=1e-4
    )


def test_thin_bars_corroded_ties_and_split_cover_each_bring_buckling_sooner():
    new = pier()
    sound = displacement_capacity(new).limits["bar buckling"]
    for bars, ties, effect in ((0.2, 0, "area"), (0, 0.3, "area"), (0.2, 0, "cover")):
        assert displacement_capacity(corrode_member(new, bars, ties, [effect])).limits["bar buckling"] < 0.98 * sound


def test_shear_strength_and_axial_failure_match_a_calculation_by_hand():
    section, root, ties = pier().section, math.sqrt(35), 4 * 113.097 * 450 / 150
    concrete = 0.5 * root / 3 * math.sqrt(1 + 3.5 / (0.5 * root)) * 0.8 * 1200 * 1600
    assert hinge_shear_strength(section, 3 * 1534, 6.72e6) == pytest.approx((concrete, ties * 1534), rel=1e-4)
    expected = 0.04 * 5.599 / (2.1445 + 6.72e6 / (ties * 1508 * 2.1445))
    assert modes.axial_failure_drift(modes.clamping_force(section), 6.72e6) == pytest.approx(expected, rel=1e-3)


def test_shear_governs_as_a_pier_gets_shorter():
    causes = [displacement_capacity(pier("octagon", aspect=aspect)).governed_by for aspect in (10, 4, 2)]
    assert "shear" not in causes[0] and causes[1:] == ["flexure-shear", "shear"]


def test_poor_details_cut_the_capacity():
    sound = ultimate(pier())
    assert ultimate(pier(steel=replace(STEEL, surface="plain"))) == pytest.approx(0.8 * sound)
    assert ultimate(pier(ties=Stirrups(12, 150, legs=4, hook=90))) <= sound / 1.2
    short, long = (displacement_capacity(pier(splice_length=28 * bars)) for bars in (20, 40))
    assert short.governed_by == long.governed_by == "lap splice"
    assert short.ultimate < long.ultimate < sound and short.moment_limit < long.moment_limit
    assert ultimate(pier(splice_length=28 * 80)) == sound


@pytest.mark.parametrize(
    ("mode", "cause", "member"),
    [
        ("buckling", "bar buckling", pier()),
        ("fatigue", "low-cycle fatigue", pier("circle", 0.02, steel=Steel(450, 560, 0.06))),
        ("shear", "shear", pier("octagon", aspect=2)),
        ("splice", "lap splice", pier(splice_length=560)),
    ],
)
def test_each_mode_can_be_switched_off(mode, cause, member):
    without = replace(member, failure_modes=[other for other in member.failure_modes if other != mode])
    assert displacement_capacity(member).governed_by == cause
    assert cause not in displacement_capacity(without).limits and ultimate(without) > ultimate(member)


def test_eurocode_8_matches_a_calculation_by_hand():
    section = reinforce(Rectangle(400, 400), Concrete(30), Steel(500), 30, Ring(4, 25))
    rotation = 0.016 * 0.3**0.2 * 30**0.225 * 5**0.35
    assert eurocode_displacement(Pier(section, 2000, 960)) == pytest.approx(2000 * rotation / 1.5)


def test_eurocode_8_counts_the_legs_along_the_shear_of_a_deep_section():
    ties = Stirrups(10, 80, legs=3)
    section = reinforce(Rectangle(400, 700), Concrete(30), Steel(500), 30, Ring(4, 20), ties)
    alpha = (1 - 80 / 660) * (1 - 80 / 1260) * (1 - (4 * 150**2 + 4 * 300**2) / (6 * 330 * 630))
    rho_sx = 3 * 78.54 / (400 * 80)
    rotation = 0.016 * 0.3**0.2 * 30**0.225 * 5**0.35 * 25 ** (alpha * rho_sx * 500 / 30)
    assert eurocode_displacement(Pier(section, 3500, 1680)) == pytest.approx(3500 * rotation / 1.5, rel=1e-4)


def test_caltrans_matches_its_formula_on_the_moment_curvature_of_opensees():
    member = pier("circle")
    curve = moment_curvature(member.section, member.axial_load)
    assert curve.governed_by == "concrete crushing"
    crushing, elastic = (
        curve.ultimate.curvature,
        curve.first_yield.curvature * curve.peak.moment / curve.first_yield.moment,
    )
    length = 0.08 * 14_400 + 0.022 * 450 * 30
    expected = 14_400**2 * elastic / 3 + length * (crushing - elastic) * (14_400 - length / 2)
    assert caltrans_displacement(member) == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: pier(failure_modes=["bukling"]), "choose one of buckling"),
        (lambda: pier(splice_length=0.6), "splice_length"),
        (lambda: Stirrups(10, 100, hook=45), "give 90"),
        (lambda: Stirrups(10, 100, "spiral", hook=90), "no hooks"),
        (lambda: Steel(400, surface="smooth"), "ribbed, plain"),
    ],
)
def test_bad_details_are_refused(make, words):
    with pytest.raises(InputError, match=words):
        make()
