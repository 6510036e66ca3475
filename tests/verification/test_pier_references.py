"""The references for piers, against closed forms and published values."""

import math
from dataclasses import replace

import numpy as np
import pytest

from rcdeg.engines.opensees import load_opensees
from verification.frame import changed
from verification.references.piers import concrete, formulas, shaking, shear
from verification.references.piers.bending import bend
from verification.references.piers.column import Outline, Rod, Shell, lies_on, ring
from verification.references.piers.described import lengths
from verification.references.piers.pushing import Reading, push
from verification.references.piers.tension_shift import shifted

STUDY = {
    "concrete": {"fc": 30},
    "steel": {"fy": 400, "fu": 400},
    "section": {
        "shape": "rectangle",
        "width": 1000,
        "height": 1000,
        "cover": 28,
        "bars": [{"count": 4, "diameter": 20}],
        "stirrups": {"diameter": 12, "spacing": 100},
    },
    "pier": {"height": 6000, "axial_load": 0},
}
COLUMN = lengths(STUDY)[0].column
LOADED = changed(STUDY, {"pier.axial_load": 2000, "steel.fu": 500, "section.bars": [{"count": 24, "diameter": 28}]})
HINGED = Reading(spreads=False, margin=1.0)


@pytest.mark.parametrize(
    ("outline", "area"),
    [
        (Outline("circle", 1000, 1000), math.pi * 500**2),
        (Outline("octagon", 1000, 1000), 2 * math.tan(math.pi / 8) * 1000**2),
        (Outline("box", 2000, 1000, 200), 2000 * 1000 - 1600 * 600),
    ],
)
def test_an_outline_has_its_area(outline, area):
    assert outline.area() == pytest.approx(area, rel=1e-3)


def test_the_core_of_an_octagon_is_the_circle_of_its_hoops():
    assert Outline("octagon", 1000, 1000).area(50) == pytest.approx(math.pi * 450**2, rel=1e-3)


def test_a_face_of_a_circle_is_a_quarter_of_it():
    outline = Outline("circle", 1000, 1000)
    assert sum(lies_on(outline, rod, "front") for rod in ring(outline, 20, 25, 60)) == 5
    octagon = Outline("octagon", 1000, 1000)
    assert sum(lies_on(octagon, rod, "left") for rod in ring(octagon, 40, 25, 60)) == 15  # Three sides of eight.


def test_confined_strength_is_manders():
    """Their Eq. 29 gives 1.565 under a pressure of a tenth of the strength."""
    assert concrete.mander_strength(30, 3) == pytest.approx(30 * 1.565, rel=1e-3)


def test_a_wrapped_square_is_that_of_aci_440s_example():
    outline = Outline("rectangle", 610, 610)
    wrap = Shell("frp", 5.7 * 0.33, 227_527, 0.95 * 0.0167, corner_radius=25)
    column = replace(COLUMN, outline=outline, fc=44.8, peak_strain=0.002, rods=tuple(ring(outline, 12, 32.3, 70)))
    column = replace(column, shell=wrap)
    (curve,) = concrete.wrapped(column)
    assert concrete.shape_factor(column) == pytest.approx(0.425, abs=0.003)
    assert (curve.strength, curve.crushing_strain) == pytest.approx((56.4, 0.0067), rel=0.02)


def test_one_layer_of_bars_has_the_stress_blocks_moment():
    column = replace(COLUMN, rods=tuple(Rod(-450, z, 32) for z in np.linspace(-400, 400, 6)))
    force = 6 * math.pi * 16**2 * 400
    assert bend(column, 0).moment.max() == pytest.approx(force * (950 - force / (1.7 * 30 * 1000)), rel=0.005)


def test_an_elastic_cantilever_sways_by_bending_slip_shear_and_springs():
    study = changed(STUDY, {"pier.footing_rotational_stiffness": 1e6, "pier.bearing_stiffness": 2e4})
    curve = bend(COLUMN, 0)
    flexibility = curve.curvature[12] / curve.moment[12] * (6000**3 / 3 + 0.022 * 400 * 20 * 6000**2)
    flexibility += 6000 / (0.2 * 5000 * 30**0.5 * 0.85e6) + 6000**2 / 1e12 + 1 / 2e4
    path = push(study, 0, HINGED)
    assert np.interp(2e4, path.force[:15], path.sway[:15]) == pytest.approx(2e4 * flexibility, rel=0.01)


def test_a_fixed_top_makes_two_cantilevers_of_half_the_height():
    half = push(changed(LOADED, {"pier.height": 3000}), 0, HINGED)
    whole = push(changed(LOADED, {"pier.top": "fixed"}), 0, HINGED)
    assert whole.force.max() == pytest.approx(half.force.max(), rel=0.005)
    assert whole.sway.max() == pytest.approx(2 * half.sway.max(), rel=0.03)


def test_a_weak_zone_fails_at_the_force_that_its_own_moment_allows():
    zone = {"start": 2000, "end": 4000, "loss": 0.6, "effects": ["area"]}
    path = push(changed(STUDY, {"corrosion": {"zones": [zone]}}), 0, HINGED)
    assert path.level == 2000
    assert path.force.max() == pytest.approx(0.4 * bend(COLUMN, 0).moment.max() / 4000, rel=0.05)


@pytest.mark.parametrize(
    ("supports", "ways"), [({}, (-1, -1)), ({"top": "fixed"}, (-1, 1)), ({"top": "fixed", "base": "pinned"}, (1, 1))]
)
def test_the_tension_shift_moves_each_edge_towards_its_hinge(supports, ways):
    study = STUDY | {"pier": STUDY["pier"] | supports, "corrosion": {"zones": [{"start": 1000, "end": 4000}]}}
    (zone,) = shifted(study)["corrosion"]["zones"]
    assert (zone["start"] - 1000, zone["end"] - 4000) == pytest.approx(np.multiply(ways, 1000 / 6))


def test_a_lap_passes_model_codes_stress():
    """Every ratio of Eq. 6.1-19 is 1 but the length's."""
    rods = (Rod(0, 0, 25), Rod(0, 75, 25))
    assert formulas.lap_stress(replace(COLUMN, fc=25, rods=rods), 500, with_ties=False) == pytest.approx(54 * 20**0.55)


def test_the_weakest_crack_has_the_ties_that_it_crosses():
    """A zone with no ties takes their share of Sezen and Moehle's strength in proportion, up to the crack's 950 mm."""
    concrete_share = 0.5 * 30**0.5 / 4 * 0.8e6
    ties = 2 * math.pi * 6**2 * 400 * 950 / 100
    for length, left in ((0.001, 1), (475, 0.5), (2000, 0)):
        zone = {"start": 1500, "end": 1500 + length, "stirrup_loss": 1.0}
        strength, _ = shear.at_every_level(changed(STUDY, {"corrosion": {"zones": [zone]}}))
        assert strength == pytest.approx(1.15 * (concrete_share + left * ties), rel=0.01)


def test_a_deck_on_no_piers_has_a_beams_period():
    period = 2 / math.pi * 60_000**2 * math.sqrt(0.02 / 1e18)
    assert shaking.deck_period([25_000, 35_000], 1e18, 0.02, [0], "pinned") == pytest.approx(period, rel=1e-3)


def test_a_pier_pushed_slowly_to_first_yield_sways_as_its_pushover_does():
    column = lengths(LOADED)[0].column
    path = push(LOADED, 0, HINGED)
    curve = bend(column, 2e6)
    point = np.argmax(6000 * path.force + 2e6 * path.sway > 0.999 * curve.moment[curve.first_yield])
    slowly = path.force[point] / 2e6 * (1 - np.cos(np.linspace(0, math.pi, 100))) / 2
    assert shaking.peak_sway(load_opensees(), column, 2e6, 6000, 0.1, slowly) == pytest.approx(
        path.sway[point], rel=0.01
    )
