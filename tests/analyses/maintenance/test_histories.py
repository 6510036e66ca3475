"""From a few pushovers to many histories and their plans, with capacities that are given by a formula."""

from types import SimpleNamespace

import numpy as np
import pytest

from rcdeg.analyses.capacity.pushover import Pushovers
from rcdeg.analyses.capacity.sampled import SampledBeams
from rcdeg.analyses.maintenance import plans
from rcdeg.analyses.maintenance.histories import sampled_histories
from rcdeg.analyses.maintenance.strengths import Strengths, strengths
from rcdeg.analyses.runner import cautions
from rcdeg.errors import AnalysisError, InputError

pytestmark = pytest.mark.filterwarnings("ignore::rcdeg.errors.RcdegWarning")

STRENGTH = {"steel.fy": {"dist": "lognormal", "mean": 500, "cov": 0.05}, "sampling.samples": 4}
BEAMS = STRENGTH | {"chloride": None, "corrosion.initiation": 0, "beam.span": 6000, "maintenance.limits": [0.15]}
BEAMS["corrosion.effects"] = ["area"]
TWO_FACES = {
    "section.bars": [{"count": 2, "diameter": size, "face": face} for size, face in ((10, "top"), (20, "bottom"))]
}
RATE = {"dist": "lognormal", "mean": 0.05, "cov": 0.3}


def lost(years, diameter=20):
    return 1 - np.maximum(1 - 0.1 * np.asarray(years) / diameter, 0) ** 2


def histories(run, capacity_loss):
    left = 1 - np.broadcast_to(capacity_loss, (run.n, len(run.study.ages)))
    return sampled_histories(run, np.arange(run.n), Strengths(left))


def planned(run, moments):
    return plans.analyse(run, Strengths(moments))


# Two spans hinge at 1 / (1 + sqrt(1 + 885 / 2615)) of a span, whose nearest twentieth takes 0.45 of the hogging moment.
OVER_TWO_SPANS = (55 + 0.45 * 645, 640 + 0.45 * 60)


@pytest.mark.parametrize(("span", "depths"), [({}, (55, 640)), ({"beam": {"spans": [6000, 6000]}}, OVER_TWO_SPANS)])
def test_a_bar_counts_by_its_area_and_its_lever_arm(beam, span, depths):
    def steel(years):
        return np.average([lost(years, 10), lost(years)], axis=0, weights=np.multiply([1, 4], depths))

    found = histories(beam(BEAMS | TWO_FACES | span), 0.9 * steel([0, 20, 50]))
    assert found.at([10, 35, 90])[0] == pytest.approx(0.9 * steel([10, 35, 90]))


@pytest.mark.parametrize("member", [{}, {"beam": {"spans": [6000, 6000]}}], ids=["one span", "two"])
def test_past_the_pushovers_capacity_goes_in_proportion_even_if_little_of_the_steel_corrodes(beam, member):
    run = beam(BEAMS | TWO_FACES | member | {"corrosion.faces": "top", "ages": [0, 5, 10]})
    found = histories(run, 1.25 * lost([0, 5, 10], 10))
    assert found.at([8, 30, 70])[0] == pytest.approx([1.25 * lost(8, 10), 1.25 * lost(30, 10), 1])


def test_the_curve_runs_through_the_means_of_neighbouring_pushovers(beam):
    run = beam(BEAMS | {"sampling.samples": 30, "ages": [0, 10, 20, 40, 60], "corrosion.initiation": 10})
    usual, own = 2 * lost([0, 0, 10, 30, 50]) ** 2, np.resize([0.8, 1.2, 1.2, 0.8, 1, 1], (30, 1))
    found = histories(run, own * usual)
    assert found.at([10, 20, 40, 60]).mean(axis=0) == pytest.approx(usual[1:], rel=0.12)


@pytest.mark.parametrize(
    ("limits", "ratios"),
    [([0.01, 0.15], [0.5, 1.5]), ([0.01], [0.5, 1.5]), ([0.01, 0.25], 1 + np.array([-0.5, 0.5]) * 0.19 / 0.6275)],
)
def test_a_beam_keeps_the_ratio_that_it_has_up_to_twice_the_limit(beam, monkeypatch, limits, ratios):
    monkeypatch.setattr("rcdeg.analyses.maintenance.histories._BINS", 2)
    run = beam(BEAMS | {"maintenance.limits": limits, "maintenance.horizon": 200})
    found = histories(run, lost([0, 20, 50]) * np.array([[1, 0.5, 1], [1, 1.5, 1]] * 2))
    assert np.unique(found.at(20).round(9)) == pytest.approx(0.19 * np.array(ratios))
    assert found.at(200).max() == 1


def test_beams_that_lose_too_little_to_tell_follow_the_usual_curve(beam):
    found = histories(beam(BEAMS | {"ages": [0, 1]}), 0.9 * lost([0, 1]))
    assert found.at(30) == pytest.approx(0.9 * lost(30))


def test_the_noise_of_a_beam_that_hardly_corrodes_is_not_its_own_ratio(beam):
    run = beam(BEAMS | {"ages": [*range(10), 13, 50], "corrosion.initiation": 10})
    noise = np.outer([0.001, 0, 0, 0], np.sign(run.study.ages))
    found = histories(run, lost(np.maximum(np.array(run.study.ages) - 10, 0)) + noise)
    assert found.at(30) == pytest.approx(lost(20), rel=0.05)


def test_a_measured_loss_is_counted_from_age_0_and_followed_to_the_last_age_only(beam):
    table = {"ages": [0, 0.5], "corrosion": {"ages": [0, 0.5], "loss": [0.1, 0.3]}}
    found = histories(beam(BEAMS | table), [0, 0.2])
    assert found.ages[-1] == 0.5 and found.at([0, 0.5])[0] == pytest.approx([0, 0.2])


GAMMA = BEAMS | {"maintenance.gamma_rate": 400, "maintenance.horizon": 40, "maintenance.cost_ratios": [0.1]}


def test_the_mean_loss_is_that_of_the_beams_that_have_a_capacity_at_every_age(beam):
    moments = np.array([[1, 0.9, 0.7], [0.5, 0.4, 0.25]] * 10)
    found = planned(beam(GAMMA), np.vstack([moments, [[1, np.nan, 1], [0, 1, 1]]]))
    assert found.left_out == 2 and found.mean == pytest.approx([0, 0.15, 0.4])
    assert (found.limits[0].inspected, found.limits[0].saving) == (None, 0)
    assert found.limits[0].lives.median == pytest.approx(20, rel=0.01)
    with pytest.raises(AnalysisError, match="no capacity at 20 years"):
        planned(beam(GAMMA), np.vstack([moments[:8], [[1, np.nan, 1]]]))


def test_a_beam_that_is_left_with_no_capacity_still_counts(beam):
    assert planned(beam(GAMMA), np.array([[1, 0, 0]])).mean.tolist() == [0, 1, 1]


def test_the_saving_is_the_share_of_the_fixed_plans_cost_and_free_inspections_cost_least(beam):
    moments = np.array([[1, 0.85, 0.6]])
    free, paid = (planned(beam(GAMMA | {"maintenance.inspection_cost": x}), moments).limits[0] for x in (0, 0.002))
    assert paid.inspected.plan.cost == pytest.approx((1 - paid.saving) * paid.fixed.plan.cost)
    assert 0 < paid.saving < free.saving


@pytest.mark.parametrize(("horizon", "end"), [(5, 10), (20, 20), (100, 30)])
def test_the_paths_are_drawn_until_the_highest_limit_is_passed(beam, horizon, end):
    changes = {"ages": [0, 5, 10], "maintenance.limits": [0.05, 0.3], "maintenance.gamma_rate": 1e6}
    found = planned(beam(GAMMA | changes | {"maintenance.horizon": horizon}), np.array([[1, 0.95, 0.9]]))
    assert found.drawn_ages[[0, -1]] == pytest.approx([0, end], rel=0.01)


def test_the_gamma_rate_comes_from_the_ages_up_to_the_highest_limit(beam):
    steps = np.random.default_rng(0).gamma([0, 20, 20, 1], [1, 1 / 400, 1 / 100, 1 / 20], (4000, 4))
    changes = {"ages": [0, 10, 20, 30], "maintenance.gamma_rate": None, "maintenance.process": "gamma"}
    run = beam(GAMMA | changes | {"maintenance.limits": [0.01, 0.2]})
    assert planned(run, 1 - steps.cumsum(axis=1)).rate == pytest.approx(0.3 / (40 / 400**2 + 20 / 100**2), rel=0.1)


def test_the_plan_follows_the_peak_or_yield_moment_or_a_continuous_beams_collapse_load(beam):
    sampled = SampledBeams((0,), np.array([[90.0]]), np.array([[85.0]]), np.array([["ok"]]), np.array([[80.0]]))
    assert [strengths(beam(BEAMS | {"maintenance.moment": x}), sampled).bending.item() for x in ("peak", "yield")] == [
        90,
        80,
    ]
    cases = [
        SimpleNamespace(capacity=each, member=None) for each in (SimpleNamespace(along=SimpleNamespace(load=70)), None)
    ]
    loads = strengths(beam(BEAMS | {"beam": {"spans": [6000, 6000]}}), Pushovers(cases, False)).bending
    assert loads[0].tolist() == pytest.approx([70, np.nan], nan_ok=True)


def test_a_rate_cannot_be_estimated_from_two_pushovers(beam):
    with pytest.raises(InputError, match="needs at least 3"):
        plans.check(beam(BEAMS | {"pushover.samples": 2}))
    assert (
        plans.check(beam(BEAMS | {"pushover.samples": 3})) == plans.check(beam(GAMMA | {"pushover.samples": 2})) == {}
    )


COVER = {"section.cover": {"dist": "lognormal", "mean": 40, "cov": 0.2}}
PITTED_ZONE = {"corrosion.zones": [{"end": 1000, "pitting": True}]}
OWN_RATES = {"corrosion.penetration": RATE, "maintenance.gamma_rate": 400}


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        (COVER, "all lose the same steel"),
        (COVER | {"carbonation.coefficient": 5, "corrosion.initiation": None}, ""),
        ({"corrosion.pitting": True}, ""),
        (PITTED_ZONE, ""),
        ({"corrosion.pitting": True, "corrosion.pitting_factor": 5}, "all lose the same steel"),
        (OWN_RATES, ""),
        (OWN_RATES | {"maintenance.inspection_cost": 0.01}, "forgets"),
        (OWN_RATES | {"maintenance.measured": {"age": 10, "loss": 0.1}}, "forgets"),
    ],
)
def test_a_scatter_that_is_missing_or_forgotten_is_warned_of(beam, changes, text):
    run = beam(BEAMS | changes)
    with cautions([]) as raised:
        plans.check(run)
    assert [text in str(each) for each in raised] == [True] * bool(text)


def test_a_bar_counts_by_the_yield_stress_that_it_has_left(beam):
    def force_lost(years):
        return 1 - (1 - lost(years)) * (1 - 0.5 * lost(years))

    weaker = {"corrosion.effects": ["area", "yield"], "corrosion.laws.yield_slope": 0.5}
    found = histories(beam(BEAMS | weaker), force_lost([0, 20, 50]))
    assert found.at([10, 35, 90])[0] == pytest.approx(force_lost([10, 35, 90]))
