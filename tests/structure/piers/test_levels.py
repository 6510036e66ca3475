"""A pier that can fail at any level, on any supports and from any side."""

import math
from dataclasses import replace

import numpy as np
import pytest

from rcdeg.engines import weakening
from rcdeg.engines.opensees import cyclic_pushover, moment_curvature, pushover
from rcdeg.errors import InputError, RcdegWarning
from rcdeg.structure import (
    Bridge,
    Circle,
    Concrete,
    Jacket,
    Layer,
    Pier,
    Rectangle,
    Ring,
    Steel,
    Stirrups,
    Stretch,
    Tee,
    caltrans_displacement,
    corrode,
    corrode_member,
    displacement_capacity,
    jacketed,
    moment_capacity,
    pier_shear_capacity,
    reinforce,
)
from rcdeg.structure.members.jacketing import jacketed_over
from rcdeg.structure.piers import failure_modes as modes
from rcdeg.structure.piers.capacity import DisplacementCapacity, checks_along, column_loads
from rcdeg.structure.piers.demand import shear_demand
from rcdeg.structure.piers.retrofit import covers_part_of_lap, jacket_length
from rcdeg.structure.piers.shear import hinge_shear_strength
from rcdeg.structure.piers.sparing import with_worst_alone
from rcdeg.structure.sections.jackets import jacket_shear

TIED = reinforce(Circle(1200), Concrete(30), Steel(420), 40, Ring(20, 30), Stirrups(14, 100))
OLD = reinforce(Circle(1200), Concrete(30), Steel(420), 40, Ring(24, 32), Stirrups(10, 260))
PIER = Pier(TIED, 5600, 2600)
SQUAT = Pier(OLD, 4400, 2600)
WRAPPED = jacketed(OLD, Jacket("frp", 3.2))


def having(pier, start, end, section):
    return replace(pier, stretches=(Stretch(start, end, section),))


def ultimate(pier):
    return displacement_capacity(pier).ultimate


def test_hoops_lost_above_the_hinge_bring_failure_there_and_less_so_the_higher_they_start():
    bare = corrode(TIED, 0.03, 0.9)
    found = [displacement_capacity(having(PIER, start, 2800, bare)) for start in (0, 640, 800)]
    assert [(each.governed_by, each.level) for each in found] == [("flexure-shear", at) for at in (0, 640, 800)]
    assert found[0].ultimate < found[1].ultimate < found[2].ultimate < 0.7 * ultimate(PIER)


def test_a_crack_has_the_ties_that_it_crosses():
    """A crack is 0.8 D high, so a zone of half that costs half as much as one of the whole."""
    bare = corrode(TIED, 0, 0.9)
    lost = [
        pier_shear_capacity(PIER) - pier_shear_capacity(having(PIER, 2000, end, bare)) for end in (2480, 2960, 4000)
    ]
    assert lost == pytest.approx([lost[2] / 2, lost[2], lost[2]])
    assert lost[2] == pytest.approx(pier_shear_capacity(PIER) - pier_shear_capacity(replace(PIER, section=bare)))


def test_a_crack_weaker_than_the_demand_gains_nothing_from_yielding_elsewhere():
    pier = having(replace(SQUAT, height=3000), 0, 500, jacketed(OLD, Jacket("steel", 12, fy=290)))
    _, ties = hinge_shear_strength(OLD, 3000, 2.6e6)
    fibres = pushover(replace(pier, failure_modes=()))
    exerted = np.interp(ultimate(pier), fibres.displacement, fibres.moment)
    demand = max(exerted, moment_curvature(OLD, 2600).peak.moment) * 1e6 / 3000
    assert 1000 * pier_shear_capacity(pier) < demand
    drift = (0.01 + 0.042 * ties / demand) * math.sqrt(3000 / 1200 / 2)
    assert 0.9 * drift * 3000 < ultimate(pier) < 1.04 * drift * 3000


def test_a_short_wrap_ends_in_shear_as_its_base_cannot_bend_the_bare_core_to_crushing():
    """By statics, with OpenSees's moments and the weight on the most that this level can lie off the chord."""
    short = having(SQUAT, 0, 800, WRAPPED)
    found = displacement_capacity(short)
    above = moment_curvature(WRAPPED, 2600).peak.moment * (1 - 800 / 4400) + 2.6 * found.ultimate * 800 / 4400
    assert above < 0.97 * moment_curvature(OLD, 2600).ultimate.moment
    assert (found.governed_by, found.level) == ("flexure-shear", 800)


def test_a_short_wrap_leaves_the_pier_to_fail_just_above_it_and_is_told_its_length():
    short = having(SQUAT, 0, 800, WRAPPED)
    full = ultimate(replace(SQUAT, section=WRAPPED))
    assert displacement_capacity(short).level == 800
    assert 0.95 * ultimate(SQUAT) < ultimate(short) < 0.55 * full
    needed = jacket_length(short)
    assert ultimate(having(SQUAT, 0, needed, WRAPPED)) >= 0.95 * full > ultimate(jacketed_over(short, needed - 120))
    assert jacket_length(SQUAT) is None


@pytest.mark.parametrize(
    ("make", "places"),
    [
        (lambda at: having(PIER, at, at + 900, corrode(TIED, 0.25, 0.9)), (0, 1950)),
        (lambda at: having(SQUAT, 0, at, WRAPPED), (30, 2100)),
        (lambda at: having(replace(SQUAT, height=7000, top="fixed"), 0, at, WRAPPED), (6400, 7000)),
        (lambda at: having(replace(SQUAT, height=9000, splice_length=660), 0, at, WRAPPED), (30, 750)),
        (lambda at: having(replace(SQUAT, height=2700), 0, at, WRAPPED), (1650, 2250)),
        (lambda at: having(Pier(TIED, 4000, 8000, splice_length=580), at, 3000, corrode(TIED, 0.05, 0.7)), (120, 660)),
    ],
    ids=[
        "zone",
        "wrap",
        "wrap up to a fixed top",
        "wrap over a lap",
        "wrap up to a squat pier's top",
        "zone out of a lap",
    ],
)
@pytest.mark.slow
def test_the_ultimate_displacement_has_no_step_as_an_edge_moves(make, places):
    found = np.array([ultimate(make(at)) for at in np.arange(places[0], places[1] + 1, 30.0)])
    assert found.max() > 1.1 * found.min()
    assert np.abs(np.diff(np.log(found))).max() < math.log(1.2)


def test_a_sliver_of_corrosion_past_a_jacket_does_not_hasten_shear():
    shell = corrode(jacketed(OLD, Jacket("steel", 10, fy=275)), 0.06, 0.3)
    covered = having(Pier(OLD, 7500, 7000), 0, 1100, shell)
    past = replace(covered, stretches=(*covered.stretches, Stretch(1100, 1103, corrode(OLD, 0.06, 0.3))))
    limits = [displacement_capacity(each).limits["flexure-shear"] for each in (covered, past)]
    assert limits[1] == pytest.approx(limits[0], rel=0.02)


def test_a_sliver_of_sound_section_under_a_zone_does_not_save_a_lap():
    lapped = Pier(OLD, 9000, 5000, splice_length=900)
    whole, sliver = (displacement_capacity(having(lapped, at, 2000, corrode(OLD, 0.08, 0.4))) for at in (0, 30))
    assert sliver.limits["lap splice"] == pytest.approx(whole.limits["lap splice"], rel=0.05)


@pytest.mark.parametrize("start", [450, 5000])
def test_a_trace_of_corrosion_leaves_the_force_of_a_lapped_pier_with_a_fixed_top(start):
    sound = Pier(TIED, 7000, 2600, top="fixed", splice_length=650)
    traced = having(sound, start, start + 1400, corrode(TIED, 0.0005))
    assert displacement_capacity(traced).moment_limit == pytest.approx(
        displacement_capacity(sound).moment_limit, rel=0.005
    )


def test_a_capacity_factor_scales_every_limit_alike_wherever_it_lies():
    pier = having(PIER, 1200, 2500, corrode(TIED, 0.05, 0.9))
    one, half = displacement_capacity(pier), displacement_capacity(replace(pier, capacity_factor=0.5))
    assert half.limits == pytest.approx({mode: sway / 2 for mode, sway in one.limits.items()})
    assert half.likelihoods == pytest.approx(one.likelihoods)


def test_the_least_of_the_checks_along_the_height_is_the_ultimate_point():
    pier = having(PIER, 1500, 2500, corrode(TIED, 0.45, 0.6))
    first = min(checks_along(pier))
    assert (first.sway, first.level) == pytest.approx((ultimate(pier), 1500))


@pytest.mark.parametrize("loss", [0, 0.1, 0.3])
@pytest.mark.parametrize("height", [4400, 9000])
def test_a_steel_jacket_costs_no_more_than_a_twentieth(loss, height):
    on_top = loss * (TIED.bar_values("y") > 300)
    shell = jacketed(TIED, Jacket("steel", 8, fy=275))
    bare, inside = (having(Pier(each, height, 2600), 0, 1500, corrode(each, on_top, loss)) for each in (TIED, shell))
    assert ultimate(inside) > 0.95 * ultimate(bare)


def test_a_shell_does_not_harm_a_large_pier_with_small_bars():
    bare = reinforce(Circle(1700), Concrete(50), Steel(320, 490, 0.075), 50, Ring(44, 26), Stirrups(16, 320))
    inside = jacketed(bare, Jacket("steel", 14, fy=310))
    assert ultimate(Pier(inside, 10_500, 4200)) > 0.95 * ultimate(Pier(bare, 10_500, 4200))


def test_a_crack_above_a_shell_bears_the_shear_that_the_pier_exerts_by_then():
    """The shell's bars go on to harden by a third, but the crack has failed long before."""
    bare = reinforce(Circle(900), Concrete(34), Steel(425, 620), 45, Ring(24, 26), Stirrups(8, 320))
    pier = having(Pier(bare, 3500, 1200), 0, 1000, jacketed(bare, Jacket("steel", 12, fy=350)))
    demand = shear_demand(pier, pier, 40, 1.2e6)
    fibres = pushover(replace(pier, failure_modes=()))
    assert demand == pytest.approx(1e6 * np.interp(ultimate(pier), fibres.displacement, fibres.moment) / 3500, rel=0.02)
    assert 1e6 * fibres.peak.moment / 3500 > 1.15 * demand
    assert ultimate(pier) > 0.95 * ultimate(Pier(bare, 3500, 1200))


@pytest.mark.parametrize(("top", "bottom", "direction"), [(12, 4, -1), (4, 12, 1)])
def test_a_pier_with_unequal_faces_bears_the_shear_of_its_stronger_direction(top, bottom, direction):
    layers = [Layer(top, 36, depth=68), Layer(bottom, 36, depth=1332)]
    pier = Pier(reinforce(Rectangle(1000, 1400), Concrete(28), Steel(430), 40, layers, Stirrups(10, 300)), 4500, 1000)
    found = displacement_capacity(pier)
    fibres = pushover(replace(pier, failure_modes=()), direction)
    assert found.shear_demand == pytest.approx(fibres.peak.moment / 4.5, rel=0.03)
    assert found.shear_demand > found.shear_strength and found.governed_by == "shear"


def test_a_tee_is_pushed_the_way_that_its_stress_block_finds_weaker():
    layers = [Layer(7, 28, depth=66), Layer(8, 28, depth=1334)]
    section = reinforce(Tee(700, 1400, 2400, 300), Concrete(30), Steel(450), 40, layers, Stirrups(12, 150))
    assert moment_capacity(section, 8000, direction=1) < 0.9 * moment_capacity(section, 8000, direction=-1)
    pier = Pier(section, 8000, 8000)
    assert pushover(pier).peak.moment == pushover(pier, 1).peak.moment


def test_an_uneven_pier_first_yields_in_its_earlier_direction():
    layers = [Layer(8, 28, depth=66), Layer(8, 28, depth=1334)]
    section = reinforce(Tee(700, 1400, 2400, 300), Concrete(30), Steel(450), 40, layers, Stirrups(12, 150))
    pier = Pier(section, 8000, 4000)
    earlier = min(pushover(pier, way).first_yield.displacement for way in (1, -1))
    assert displacement_capacity(pier).first_yield == pytest.approx(earlier, rel=0.05)


def test_a_script_is_told_of_sound_stirrups_and_of_damping_that_is_replaced():
    with pytest.warns(RcdegWarning, match="stirrups sound.*too high"):
        corrode_member(PIER, 0.2)
    with pytest.warns(RcdegWarning, match="replaces that of its piers"):
        Bridge((replace(PIER, damping=0.01),), (30_000, 30_000), 1e8, 100)


def test_a_bridges_failure_is_that_of_the_pier_that_fell():
    modes = (DisplacementCapacity(30, 100, "bar buckling", {}), DisplacementCapacity(30, 200, "concrete crushing", {}))
    sways = [180.0, 216.0]
    assert weakening.failure(sways, sways, modes) == "bar buckling"
    assert weakening.failure(sways, sways, modes, fallen=[0.0, 1.0]) == "concrete crushing"


def test_a_trace_of_loss_on_one_side_does_not_turn_a_layer_out_of_its_plane():
    bars = [Ring(24, 32), Layer(12, 32, depth=150)]
    pier = Pier(reinforce(Circle(1400), Concrete(32), Steel(430), 50, bars, Stirrups(14, 150)), 8000, 4000)
    aged = corrode_member(pier, 0.01 * (pier.section.bar_values("z") < -400), 0.0)
    found, sound = (displacement_capacity(each).shear_demand for each in (aged, pier))
    assert found == pytest.approx(sound, rel=0.01)
    assert pushover(aged).peak.moment <= pushover(pier).peak.moment


def test_a_milder_base_that_spares_a_worse_zone_is_found_out():
    zone = Stretch(1000, 2500, corrode(TIED, 0.3, 0.3))
    alone = replace(PIER, stretches=(zone,))
    both = replace(PIER, stretches=(Stretch(0, 1000, corrode(TIED, 0.15, 0.15)), zone))
    assert with_worst_alone(both) == pytest.approx(ultimate(alone), rel=0.005)
    assert with_worst_alone(alone) is None


def test_a_jacket_is_enough_only_over_the_whole_lap():
    pier = having(Pier(OLD, 8000, 2600, splice_length=900), 0, 400, jacketed(OLD, Jacket("steel", 10, fy=275)))
    assert covers_part_of_lap(pier) and jacket_length(pier) >= 900


def test_a_lap_holds_the_same_moment_under_a_fixed_top():
    free = Pier(OLD, 5000, 2600, splice_length=480)
    fixed = replace(free, height=10_000, top="fixed")
    assert pushover(fixed).peak.moment == pytest.approx(pushover(free).peak.moment, rel=0.03)


def test_a_wraps_share_of_shear_keeps_its_codes_depth_and_cap():
    assert jacket_shear(Jacket("frp", 1), Circle(1200)) == pytest.approx(0.95 * math.pi / 2 * 920 * 0.8 * 1200)
    concrete, _ = hinge_shear_strength(OLD, 4400, 2.6e6)
    cap = 0.66 * math.sqrt(30) * 1200 * 960
    assert pier_shear_capacity(replace(SQUAT, section=WRAPPED)) == pytest.approx((concrete + cap) / 1000)


@pytest.mark.parametrize("pier", [SQUAT, having(PIER, 900, 2000, corrode(TIED, 0, 0.8))])
def test_a_pier_has_one_shear_strength(pier):
    assert pier_shear_capacity(pier) == pytest.approx(displacement_capacity(pier).shear_strength)


def test_a_fixed_top_on_a_pinned_base_is_the_cantilever_upside_down():
    rusty = corrode(TIED, 0.35, 0.7)
    upright = having(PIER, 1000, 2000, rusty)
    hanging = having(replace(PIER, top="fixed", base="pinned"), 3600, 4600, rusty)
    one, other = displacement_capacity(upright), displacement_capacity(hanging)
    assert other.limits == pytest.approx(one.limits)
    assert (other.first_yield, other.shear_strength) == pytest.approx((one.first_yield, one.shear_strength))
    assert (one.level, other.level) == (1000, 4600)
    assert pushover(hanging).force.max() == pytest.approx(pushover(upright).force.max(), rel=0.01)


def test_a_footing_that_hardly_resists_turning_is_a_pin():
    soft = displacement_capacity(replace(PIER, top="fixed", footing_rotational_stiffness=200))
    free = displacement_capacity(PIER)
    for name in ("first_yield", "ultimate", "shear_strength"):
        assert getattr(soft, name) == pytest.approx(getattr(free, name), rel=0.01)


@pytest.mark.parametrize(
    ("pier", "spring"),
    [
        (SQUAT, {"bearing_stiffness": 2500}),
        (SQUAT, {"footing_lateral_stiffness": 2500}),
        (Pier(TIED, 11_000, 5000), {"bearing_stiffness": 600}),
        (having(Pier(OLD, 8000, 7000), 1150, 2500, corrode(OLD, 0.2, 0.3)), {"footing_lateral_stiffness": 700}),
        (Pier(TIED, 11_000, 5000, top="fixed"), {"bearing_stiffness": 300}),
        (having(Pier(TIED, 9000, 5000), 1500, 3000, corrode(TIED, 0.4, 0.5)), {"bearing_stiffness": 300}),
    ],
)
def test_a_spring_in_series_changes_no_strength(pier, spring):
    rigid, soft = pushover(pier), pushover(replace(pier, **spring))
    assert (soft.status, soft.governed_by) == ("ok", rigid.governed_by)
    assert soft.force.max() == pytest.approx(rigid.force.max(), rel=0.01)
    # The mass never gets as far as a peak that comes once the spring gives back more than the column sways.
    of_mass = rigid.displacement + 1000 * rigid.force / max(spring.values())
    reached = rigid.moment[: of_mass.argmax() + 1].max()
    assert soft.peak.moment == pytest.approx(reached, rel=0.01)
    assert soft.ultimate.displacement == pytest.approx(ultimate(replace(pier, **spring)), rel=0.01)


@pytest.mark.parametrize("spring", ["bearing_stiffness", "footing_lateral_stiffness"])
def test_a_pier_with_two_hinges_that_falls_away_under_a_soft_spring_has_collapsed(spring):
    pier = having(Pier(TIED, 9000, 5000, **{spring: 300}), 1500, 3000, corrode(TIED, 0.4, 0.5))
    loops = cyclic_pushover(pier, [1000, -1000, 1500])
    assert loops.status == "collapsed"
    assert 0.9 * ultimate(pier) < loops.displacement[-1] < 1.01 * ultimate(pier)


def test_a_mass_on_soft_bearings_gets_no_farther_than_opensees_pushes_it():
    section = reinforce(Circle(1270), Concrete(50), Steel(430, 590), 56, Ring(24, 37), Stirrups(16, 165, fy=265))
    pier = Pier(section, 12_000, 6800, top="fixed", footing_rotational_stiffness=4e4, bearing_stiffness=600)
    assert ultimate(pier) == pytest.approx(pushover(pier).displacement.max(), rel=0.01)


def test_a_bents_bearings_stretch_under_the_force_of_all_its_columns():
    bent = Pier(TIED, 7000, 5200, top="fixed", columns=2, column_spacing=4000)
    rigid = pushover(bent)
    at_onset = np.interp(0.9 * rigid.ultimate.displacement, rigid.displacement, rigid.force)
    assert ultimate(replace(bent, bearing_stiffness=20_000)) - ultimate(bent) == pytest.approx(at_onset / 20, rel=0.02)


def test_overturning_loads_a_bents_columns_and_the_worse_one_governs():
    bent = Pier(OLD, 7000, 5200, top="fixed", columns=2, column_spacing=5000)
    change = 2 * moment_curvature(OLD, 2600).peak.moment / 5
    assert column_loads(bent) == pytest.approx((2600, 2600 + change, 2600 - change), abs=0.03 * change)
    alone = [displacement_capacity(Pier(OLD, 7000, load, top="fixed")) for load in column_loads(bent)]
    found = displacement_capacity(bent)
    assert found.ultimate == pytest.approx(min(each.ultimate for each in alone))
    assert found.axial_failure == pytest.approx(alone[1].axial_failure)
    assert found.axial_failure < 0.85 * alone[0].axial_failure


def test_a_column_that_overturning_lifts_loses_shear_strength():
    lifted = Pier(OLD, 5000, 1000, top="fixed", columns=2, column_spacing=2500)
    assert column_loads(lifted)[2] < -1500
    shear = [
        min(displacement_capacity(each).limits.values()) for each in (lifted, replace(lifted, column_spacing=None))
    ]
    assert 0 < shear[0] <= shear[1]


@pytest.mark.parametrize("degrees", [90, 180, 270, 36])
def test_a_round_pier_is_taken_in_its_worst_direction(degrees):
    def rusty(angle):
        towards = TIED.bar_values("y") * math.cos(angle) + TIED.bar_values("z") * math.sin(angle)
        return replace(PIER, section=corrode(TIED, 0.25 * (towards > 380)))

    front, other = rusty(0), rusty(math.radians(degrees))
    assert ultimate(other) == pytest.approx(ultimate(front), rel=0.01)
    assert pushover(other).peak.moment == pytest.approx(pushover(front).peak.moment, rel=0.01)


def test_a_piers_peak_moment_is_its_sections():
    section = reinforce(Circle(1000), Concrete(35), Steel(420, 630), 40, Ring(20, 25), Stirrups(14, 55, "spiral"))
    assert pushover(Pier(section, 5000, 1400)).peak.moment <= 1.005 * moment_curvature(section, 1400).peak.moment


def test_close_bars_lower_the_stress_in_a_lap():
    section = reinforce(Circle(1200), Concrete(25), Steel(420), 50, Ring(44, 25), Stirrups(10, 300))
    clear = 2 * 527.5 * math.sin(math.pi / 44) - 25
    assert modes.splice_stress(section, 500) == pytest.approx(54 * 20**0.55 * (clear / 2 / 25) ** 0.25)


def test_caltrans_allows_large_bars_less_strain():
    def plastic_part(diameter, strain):
        section = reinforce(
            Circle(1500), Concrete(40), Steel(450, 450, strain), 40, Ring(12, diameter), Stirrups(20, 60)
        )
        return caltrans_displacement(Pier(section, 8000, hinge_length=900))

    assert plastic_part(34.1, 0.09) == pytest.approx(plastic_part(33.9, 0.08), rel=0.01)


def test_flat_faces_fail_in_shear_half_a_per_cent_of_drift_before_a_round_section():
    drifts = [modes.shear_drift(concrete=600, ties=500, demand=1000, aspect=2, is_round=each) for each in (True, False)]
    assert drifts == pytest.approx([0.031, 0.026])


def test_shear_is_named_where_it_is_more_likely_than_not_whichever_limit_is_the_least():
    crushing = displacement_capacity(Pier(OLD, 4000, 9000))
    assert next(iter(crushing.limits)) == "concrete crushing"
    assert crushing.governed_by == "flexure-shear" and crushing.likelihoods["flexure-shear"] > 0.5
    section = reinforce(Circle(1200), Concrete(30), Steel(420), 40, Ring(20, 30), Stirrups(14, 280))
    bending = displacement_capacity(Pier(section, 5600, 1000))
    assert next(iter(bending.limits)) == "flexure-shear"
    assert bending.governed_by == "bar buckling" and 0.2 < bending.likelihoods["flexure-shear"] < 0.5


def test_the_likelihoods_add_up_and_shear_grows_likelier_as_a_pier_gets_shorter():
    found = [displacement_capacity(replace(SQUAT, height=height)) for height in (12_000, 7000, 4400, 2400)]
    shear = [sum(share for mode, share in each.likelihoods.items() if "shear" in mode) for each in found]
    assert [sum(each.likelihoods.values()) for each in found] == pytest.approx([1] * 4)
    assert shear == sorted(shear) and shear[0] < 0.05 and shear[-1] > 0.95


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"base": "pinned"}, "falls over"),
        ({"base": "hinged"}, "fixed, pinned"),
        ({"base": "pinned", "top": "fixed", "footing_rotational_stiffness": 1e6}, "remove footing_rotational"),
        ({"base": "pinned", "top": "fixed", "splice_length": 600}, "remove splice_length"),
        ({"column_spacing": 5000}, "is for a bent"),
        ({"column_spacing": 6, "columns": 2, "top": "fixed"}, "in mm"),
    ],
)
def test_supports_that_make_no_sense_are_refused(changes, words):
    with pytest.raises(InputError, match=words):
        replace(PIER, **changes)
