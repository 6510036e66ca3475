"""A pier that can fail at any level: in a zone, in a jacket or beside one."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from rcdeg.engines.opensees import moment_curvature, pushover
from rcdeg.structure import (
    Circle,
    Concrete,
    Jacket,
    Octagon,
    Pier,
    Ring,
    Steel,
    Stirrups,
    Stretch,
    caltrans_displacement,
    corrode,
    displacement_capacity,
    jacketed,
    pier_shear_capacity,
    reinforce,
)
from rcdeg.structure.members.jacketing import jacketed_over
from rcdeg.structure.piers import failure_modes as modes
from rcdeg.structure.piers.capacity import checks_along
from rcdeg.structure.piers.demand import shear_demand
from rcdeg.structure.piers.retrofit import jacket_length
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


def test_a_jacket_that_grows_through_a_short_zone_gains_no_faster_than_a_gap_closes():
    """A gap's limits grow by e to the 6/40 in a fortieth of the depth."""
    shell = jacketed(OLD, Jacket("steel", 8, fy=300))

    def reaching(end):
        inside = (Stretch(0, 1000, shell), Stretch(1000, end, corrode(shell, 0.17, 0.4)))
        return Pier(OLD, 7000, 8000, stretches=(*inside, Stretch(end, 1660, corrode(OLD, 0.17, 0.4))))

    assert 1 < ultimate(reaching(1370)) / ultimate(reaching(1340)) < 1.02 * math.exp(6 / 40)


def test_a_gap_in_shear_gains_no_faster_than_it_closes_though_the_base_yields_more():
    sound = reinforce(Circle(1770), Concrete(41), Steel(520, 800, 0.09), 44, Ring(32, 37.6), Stirrups(15, 270))
    wrap = jacketed(sound, Jacket("frp", 5.4))

    def in_shear(end):
        inside = (Stretch(0, 2250, wrap), Stretch(2250, end, corrode(wrap, 0.13, 0.42)))
        pier = Pier(sound, 10_400, 6100, stretches=(*inside, Stretch(end, 3210, corrode(sound, 0.13, 0.42))))
        return displacement_capacity(pier).limits["flexure-shear"]

    assert 1 < in_shear(2784) / in_shear(2740) < 1.05 * math.exp(6 * 44 / 1770)


@pytest.mark.parametrize(("end", "cut"), [(2100, 1500), (1550, 1450), (1550, 1300)], ids=["long", "gap", "in jacket"])
def test_a_cut_through_a_zone_at_a_jackets_end_changes_nothing(end, cut):
    shell = jacketed(OLD, Jacket("steel", 8, fy=300))

    def cut_with(hair):
        stretches = [Stretch(0, 800, shell)]
        for low, high in itertools.pairwise(sorted([800, 1400, cut, end])):
            factor = hair if low >= cut else 1
            stretches.append(Stretch(low, high, corrode(shell if high <= 1400 else OLD, 0.2 * factor, 0.6 * factor)))
        return Pier(OLD, 7000, 8000, stretches=tuple(stretches))

    assert ultimate(cut_with(1.0001)) == pytest.approx(ultimate(cut_with(1)), rel=0.01)


def test_a_sliver_of_corrosion_past_a_jacket_does_not_hasten_shear():
    shell = corrode(jacketed(OLD, Jacket("steel", 10, fy=275)), 0.06, 0.3)
    covered = having(Pier(OLD, 7500, 7000), 0, 1100, shell)
    past = replace(covered, stretches=(*covered.stretches, Stretch(1100, 1103, corrode(OLD, 0.06, 0.3))))
    limits = [displacement_capacity(each).limits["flexure-shear"] for each in (covered, past)]
    assert limits[1] == pytest.approx(limits[0], rel=0.02)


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


def test_a_milder_base_that_spares_a_worse_zone_is_found_out():
    zone = Stretch(1000, 2500, corrode(TIED, 0.3, 0.3))
    stronger = reinforce(Circle(1200), Concrete(30), Steel(1.05 * 420), 40, Ring(20, 30), Stirrups(14, 100, fy=420))
    alone = replace(PIER, section=stronger, stretches=(zone,))
    both = replace(PIER, stretches=(Stretch(0, 1000, corrode(TIED, 0.15, 0.15)), zone))
    assert with_worst_alone(both) == pytest.approx(ultimate(alone), rel=0.005)
    assert with_worst_alone(PIER) is None


def test_a_sound_base_that_only_just_spares_a_zone_is_found_out():
    def column(fy):
        return reinforce(Octagon(1158), Concrete(35), Steel(fy), 41, Ring(40, 27), Stirrups(13.6, 253, fy=388))

    zone = Stretch(1120, 3120, corrode(column(456), 0.02, 0.88))
    given, stronger = (Pier(column(fy), 10_000, 6780, stretches=(zone,)) for fy in (456, 1.05 * 456))
    assert ultimate(stronger) < 0.6 * ultimate(given)
    assert with_worst_alone(given) == pytest.approx(ultimate(stronger), rel=0.03)


def test_a_wraps_share_of_shear_keeps_its_codes_depth_and_cap():
    assert jacket_shear(Jacket("frp", 1), Circle(1200)) == pytest.approx(0.95 * math.pi / 2 * 920 * 0.8 * 1200)
    concrete, _ = hinge_shear_strength(OLD, 4400, 2.6e6)
    cap = 0.66 * math.sqrt(30) * 1200 * 960
    assert pier_shear_capacity(replace(SQUAT, section=WRAPPED)) == pytest.approx((concrete + cap) / 1000)


@pytest.mark.parametrize("pier", [SQUAT, having(PIER, 900, 2000, corrode(TIED, 0, 0.8))])
def test_a_pier_has_one_shear_strength(pier):
    assert pier_shear_capacity(pier) == pytest.approx(displacement_capacity(pier).shear_strength)


def test_a_piers_peak_moment_is_its_sections():
    section = reinforce(Circle(1000), Concrete(35), Steel(420, 630), 40, Ring(20, 25), Stirrups(14, 55, "spiral"))
    assert pushover(Pier(section, 5000, 1400)).peak.moment <= 1.005 * moment_curvature(section, 1400).peak.moment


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


def test_a_capacity_factor_scales_the_shear_limit_of_a_pier_that_hardens_in_its_jacket():
    bare = reinforce(Circle(1790), Concrete(38), Steel(333, fu=430), 43, Ring(48, 30), Stirrups(10.6, 300, "spiral"))
    pier = having(Pier(bare, 11_950, 9800), 0, 1710, jacketed(bare, Jacket("steel", 11, fy=360)))
    whole = displacement_capacity(pier).limits
    halved = displacement_capacity(replace(pier, capacity_factor=0.5)).limits
    assert halved == pytest.approx({mode: limit / 2 for mode, limit in whole.items()}, rel=1e-3)
