from pathlib import Path

import numpy as np
import pytest

import rcdeg
from rcdeg.analyses.context import Run
from rcdeg.analyses.maintenance import findings, plans
from rcdeg.analyses.maintenance.strengths import Strengths
from rcdeg.errors import AnalysisError, InputError, RcdegWarning
from rcdeg.lifecycle.maintenance import Costs, GammaProcess, PowerLawLoss, inspection_plan_cost
from rcdeg.report.plots.maintenance import FIGURES
from rcdeg.study.loading import read_study

BEAM_A = Path(__file__).parents[3] / "models" / "beam-a.toml"
AGES = np.array([0, 4.79, 9.72, 14.78, 20.0, 25.21])
PLAIN = {"maintenance.step": 1, "maintenance.inspection_cost": None, "maintenance.measured": None}
SAMPLED = {
    "maintenance.gamma_rate": None,
    "sampling.samples": 4,
    "corrosion": {"rate": "penetration", "initiation": 0, "effects": ["area"]}
    | {"penetration": {"dist": "lognormal", "mean": 0.05, "cov": 0.3}},
}
GAMMA = {"maintenance.process": "gamma"}


def planned(losses, overrides=None):
    """The analysis alone, on capacities that are given in place of pushovers."""
    run, losses = Run(read_study(BEAM_A, PLAIN | (overrides or {}))), np.atleast_2d(losses)
    return findings.of_plans(run, plans.analyse(run, Strengths(70 * (1 - losses))))


def test_the_area_loss_of_beam_a_gives_the_recomputed_plans():
    table = planned(0.05 * np.arange(6)).tables["maintenance"]
    assert table["optimal_interval_years"].tolist() == [3, 6, 10]
    assert table["expected_cost"].tolist() == pytest.approx([0.804, 0.305, 0.165], abs=5e-4)


def test_no_repair_is_planned_before_today_or_the_last_inspection():
    found = planned(0.05 * np.arange(6), {"today": 4.79})
    assert found.tables["maintenance"]["first_repair_age_years"].tolist() == [4.79, 6, 10]
    assert "repair at once, at 4.79 years, and then every 3 years" in str(found.headlines[0])
    inspected = planned(0.05 * np.arange(6), {"maintenance.measured": {"age": 8, "loss": 0.07}})
    # A year's wait saves 5 % of 0.1 plus the plan's cost, and costs 0.9 of the probability of passing the limit in it.
    # With a gamma shape of 4 a year, that pays for one year with 3 % of capacity to go, and for five with 8 %.
    assert inspected.tables["maintenance"]["first_repair_age_years"].tolist() == [8, 9, 13]


@pytest.mark.filterwarnings("ignore::rcdeg.errors.RcdegWarning")
def test_a_beam_past_its_limit_is_repaired_at_once_though_prevention_never_pays():
    costs = {"maintenance.preventive_cost": 1, "maintenance.corrective_cost": 1}
    found = planned(0.05 * np.arange(6), {"today": 25.21, **costs})
    assert found.tables["maintenance"]["first_repair_age_years"].tolist() == [25.21] * 3
    assert "repair at once, at 25.21 years; after that, no repair interval" in str(found.headlines[0])


def test_a_loss_that_is_there_at_age_0_is_warned_of():
    with pytest.warns(RcdegWarning, match="lost 15 % already at age 0.*too late"):
        plans.check(Run(read_study(BEAM_A, PLAIN | {"corrosion": {"loss": 0.15}})))


@pytest.mark.slow
def test_beam_a_runs_from_its_pushovers_to_its_plans_and_figures():
    results = rcdeg.run(BEAM_A, workers=1)
    plans, capacity = results.tables["maintenance"], results.tables["capacity"]
    # The stress block loses a little less than the 25 % of area, because the lever arm grows.
    assert results.tables["capacity_loss"]["mean_loss"].iloc[-1] == pytest.approx(0.238, abs=0.025)
    assert len(capacity) == 6
    assert plans["optimal_interval_years"].tolist() == pytest.approx([4.12, 7.26, 12.25], abs=1.0)
    for table in (plans, results.tables["maintenance_inspection"]):
        assert (
            (table["expected_cost"] - table["simulated_cost"]).abs() < 4 * table["simulated_cost_standard_error"]
        ).all()
    assert results.tables["remaining_life"]["life_median_years"].iloc[0] == 0
    assert all(figure.applies(results) and figure.plot(results).has_data() for figure in FIGURES)


def test_sampled_pushovers_give_the_gamma_rate_and_the_lives():
    results = rcdeg.run(BEAM_A, overrides=PLAIN | SAMPLED | {"ages": [0, 20], "maintenance.moment": "yield"}, workers=1)
    # The yield moment falls 0.97 times as fast as the area, since the lever arm grows a little.
    rates = Run(read_study(BEAM_A, SAMPLED)).samples["corrosion.penetration"]
    found = results.summary["maintenance"]
    losses = 0.97 * (1 - (1 - 2 * np.outer(rates, found["pushed_at_ages"]) / 17.36) ** 2)
    losses = losses[:, : np.searchsorted(losses.mean(axis=0), 0.15) + 1]
    assert found["gamma_rate"] == pytest.approx(losses.mean(axis=0).sum() / losses.var(axis=0, ddof=1).sum(), rel=0.03)
    median = 17.36 / 2 * (1 - np.sqrt(1 - 0.15 / 0.97)) / (0.05 / np.sqrt(1.09))
    assert results.tables["maintenance"]["life_median_years"].iloc[-1] == pytest.approx(median, rel=0.02)


def test_the_yield_moment_gives_the_papers_lives():
    changes = PLAIN | {"maintenance.moment": "yield", "maintenance.gamma_rate": 1e5}
    lives = rcdeg.run(BEAM_A, overrides=changes, workers=1, report=False).tables["maintenance"]["life_median_years"]
    assert lives.tolist()[1:] == pytest.approx([10.23, 15.3], rel=0.025)


def persisting(overrides):
    """Beams whose capacity is 0.9 times as lost as their steel, which starts late and goes at its own rate."""
    start = {"corrosion.initiation": {"dist": "lognormal", "mean": 20, "cov": 0.3}, "sampling.samples": 20}
    changes = PLAIN | SAMPLED | start | {"ages": [0, 30, 60], "maintenance.limits": [0.15]} | overrides
    return planned(0.9 * Run(read_study(BEAM_A, changes)).drawn_losses[0].bars[..., 0], changes).tables


@pytest.mark.parametrize("sd", [0.002, 0.03])
def test_a_measured_loss_updates_the_beams_own_rate(sd):
    rng = np.random.default_rng(0)
    start, rate = (mean / np.sqrt(1.09) * rng.lognormal(0, np.log(1.09) ** 0.5, 200_000) for mean in (20, 0.05))
    seen = 0.9 * (1 - (1 - np.maximum(30 - start, 0) * rate / 8.68) ** 2) + sd * rng.standard_normal(200_000)
    left = np.maximum(start + 8.68 * (1 - np.sqrt(1 - 0.15 / 0.9)) / rate - 30, 0)[np.abs(seen - 0.1) < 0.001]
    found = persisting({"maintenance.measured": {"age": 30, "loss": 0.1, "sd": sd}})["remaining_life"]
    assert found.iloc[0, 3:].tolist() == pytest.approx(np.quantile(left, [0.05, 0.5, 0.95]), rel=0.1, abs=0.2)


def test_the_inspection_plan_in_the_table_is_the_cheapest_when_lived_through():
    row = persisting({"maintenance.inspection_cost": 0.002})["maintenance_inspection"].iloc[0]
    rng = np.random.default_rng(0)
    start, rate = (mean / np.sqrt(1.09) * rng.lognormal(0, np.log(1.09) ** 0.5, 50_000) for mean in (20, 0.05))

    def cost(every, threshold):
        reached, failed = (start + 8.68 * (1 - np.sqrt(1 - loss / 0.9)) / rate for loss in (threshold, 0.15))
        planned, failed = np.ceil(reached / every) * every, np.ceil(failed)
        end, late = np.minimum(planned, failed), failed <= planned
        looks = (1 - 1.05 ** -((end - late) // every * every)) / (1.05**every - 1)
        return np.mean(1.05**-end * np.where(late, 1, 0.1) + 0.002 * looks) / (1 - np.mean(1.05**-end))

    every, threshold = row["inspection_interval_years"], row["repair_threshold"]
    assert cost(every, threshold) == pytest.approx(row["expected_cost"], rel=0.015)
    others = [cost(years, loss) for years in (2, 3, 4, 5, 7) for loss in np.arange(0.04, 0.13, 0.01)]
    assert cost(every, threshold) < 1.015 * min(others)


def test_histories_follow_the_corrosion_model_past_the_last_age():
    row = persisting({"ages": [0, 30], "maintenance.limits": [0.3], "corrosion.initiation": 20})["maintenance"].iloc[0]
    rate = 0.05 / np.sqrt(1.09)
    assert row["life_median_years"] == pytest.approx(20 + 8.68 * (1 - np.sqrt(1 - 0.3 / 0.9)) / rate, rel=0.01)


def test_the_threshold_in_the_table_is_the_one_that_was_costed():
    row = planned(0.01 * AGES, {"maintenance.inspection_cost": 0.002}).tables["maintenance_inspection"].iloc[0]
    process, costs = GammaProcess(PowerLawLoss(0.01), 400), Costs(0.1, 1, 0.05, 0.002)
    cost = [
        inspection_plan_cost(process, 0.05, costs, row["inspection_interval_years"], share * row["repair_threshold"])
        for share in (0.95, 1, 1.05)
    ]
    assert cost[1] == min(cost) == pytest.approx(row["expected_cost"], rel=2e-4)


def test_a_gamma_process_on_beams_with_their_own_rates_is_warned_of():
    with pytest.warns(RcdegWarning, match="forgets a beam's own corrosion rate"):
        plans.check(Run(read_study(BEAM_A, SAMPLED | GAMMA)))


def test_the_rate_of_gamma_paths_is_recovered():
    paths = np.random.default_rng(0).gamma(200 * 0.01 * np.diff(AGES, prepend=0), 1 / 200, (3000, 6)).cumsum(axis=1)
    assert planned(paths, SAMPLED | GAMMA).summary["maintenance"]["gamma_rate"] == pytest.approx(200, rel=0.07)


def test_samples_unlike_a_gamma_process_are_warned_of():
    paths = np.outer([0] * 300 + [0.035] * 100, AGES)
    with pytest.warns(RcdegWarning) as caught:
        planned(paths, SAMPLED | GAMMA)
    assert any("fits these samples poorly" in str(each.message) for each in caught)


def test_a_slow_loss_is_reported_as_extended_and_at_the_horizon():
    with pytest.warns(RcdegWarning) as caught:
        run = planned(1e-4 * AGES)
    assert run.tables["maintenance"]["at_horizon"].all()
    texts = " ".join(str(each.message) for each in caught)
    assert "edge of the search" in texts and "past the last one analysed" in texts


def test_a_capacity_that_recovers_is_warned_of():
    with pytest.warns(RcdegWarning, match="capacity at 25.21 years is above"):
        planned([0, 0.05, 0.10, 0.15, 0.20, 0.18])


def test_a_missing_capacity_stops_the_plan():
    with pytest.raises(AnalysisError, match="no capacity at 20 years"):
        planned([0, 0.05, 0.1, 0.15, np.nan, 0.25])


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"maintenance.gamma_rate": None}, "gamma_rate is missing"),
        ({"maintenance.limits": [15]}, "limits"),
        ({"maintenance.discount_rate": 5}, "discount_rate"),
        ({"maintenance.preventive_cost": None}, "give both"),
        ({"maintenance.process": "paths"}, "Remove one"),
        ({"ages": [5, 10]}, "Give 0"),
    ],
)
def test_bad_input_is_refused(overrides, message):
    with pytest.raises(InputError, match=message):
        read_study(BEAM_A, overrides)


def test_a_loss_just_past_a_laws_range_is_told_apart_from_it():
    corrosion = {"rate": "measured", "ages": [0, 30], "loss": [0, 0.3503]}
    results = rcdeg.run(BEAM_A, overrides=PLAIN | {"ages": [0, 30], "corrosion": corrosion}, workers=1, report=False)
    assert "tested up to 35 % steel loss, and is used here up to 35.1 %" in " ".join(results.summary["warnings"])


def test_a_rate_from_beams_that_corrode_alike_is_warned_of(recwarn):
    plans.check(Run(read_study(BEAM_A, SAMPLED)))
    assert not recwarn
    strength = {"steel.fy": {"dist": "normal", "mean": 520, "sd": 30}, "corrosion.penetration": 0.05}
    with pytest.warns(RcdegWarning, match="all lose the same steel"):
        plans.check(Run(read_study(BEAM_A, SAMPLED | strength)))
