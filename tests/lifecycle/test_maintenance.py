import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from rcdeg.errors import InputError
from rcdeg.lifecycle.maintenance import (
    Costs,
    GammaProcess,
    PowerLawLoss,
    RepairPlan,
    TabulatedLoss,
    capacity_loss,
    cost_ratio_sensitivity,
    inspection_plan_cost,
    optimal_inspection,
    optimal_repair,
    renewal_costs,
    simulate_plan,
)

BEAM_A = TabulatedLoss([0, 4.79, 9.72, 14.78, 20.0, 25.21], [0, 0.05, 0.10, 0.15, 0.20, 0.25])
LATE_START = TabulatedLoss([0, 12, 30, 50], [0, 0, 0.05, 0.2])
COSTS = Costs(preventive=0.1, corrective=1.0, discount_rate=0.05, inspection=0.005)


@pytest.mark.parametrize(
    ("rate", "limit", "interval", "cost"),
    [
        (100, 0.05, 2, 1.384),
        (100, 0.10, 5, 0.482),
        (100, 0.15, 8, 0.253),
        (400, 0.05, 3, 0.804),
        (400, 0.10, 6, 0.305),
        (400, 0.15, 10, 0.165),
    ],
)
def test_optimum_matches_a_separate_calculation_for_beam_a(rate, limit, interval, cost):
    plan = optimal_repair(GammaProcess(BEAM_A, rate), limit, COSTS)
    assert (plan.interval, plan.at_horizon) == (interval, False)
    assert plan.cost == pytest.approx(cost, abs=5e-4)


def test_lifetime_at_a_whole_shape_is_a_poisson_sum():
    process = GammaProcess(PowerLawLoss(0.01), 100)
    assert process.failure_probability([0, 1, 7], 0.1) == pytest.approx([0, math.exp(-10), stats.poisson.cdf(6, 10)])


def test_loss_keeps_its_last_slope():
    assert LATE_START(np.array([6, 21, 70])) == pytest.approx([0, 0.025, 0.35])


def test_capacity_loss_is_taken_row_by_row():
    assert capacity_loss([[200, 150], [100, 0]]) == pytest.approx(np.array([[0, 0.25], [0, 1]]))


def test_sample_paths_have_the_stated_moments_and_quantiles():
    process = GammaProcess(LATE_START, 80)
    paths = process.sample_paths([10, 30, 50], 40_000, np.random.default_rng(1))
    assert paths.mean(axis=0) == pytest.approx([0, 0.05, 0.2], rel=0.01)
    assert paths.var(axis=0) == pytest.approx([0, 0.05 / 80, 0.2 / 80], rel=0.03)
    assert np.quantile(paths, 0.95, axis=0) == pytest.approx(process.loss_quantile([10, 30, 50], 0.95), rel=0.02)
    assert (np.diff(paths) >= 0).all()


def test_remaining_life_agrees_with_paths_that_pass_through_the_measurement():
    process = GammaProcess(PowerLawLoss(0.001, 1.5), 60)
    life = process.remaining_life(0.15, 0.3, since=10, loss=0.05)
    paths = process.sample_paths([10, 10 + life], 400_000, np.random.default_rng(2))
    near = paths[np.abs(paths[:, 0] - 0.05) < 0.003]
    assert (near[:, 1] >= 0.15).mean() == pytest.approx(0.3, abs=0.012)


def test_remaining_life_is_zero_past_the_limit_and_endless_without_growth():
    assert GammaProcess(BEAM_A, 100).remaining_life(0.1, since=5, loss=0.12) == 0
    assert GammaProcess(TabulatedLoss([0, 10, 20], [0, 0.01, 0.01]), 100).remaining_life(0.1) == math.inf


def test_with_no_failures_the_cost_is_a_geometric_series():
    process = GammaProcess(TabulatedLoss([0, 50], [0, 0]), 100)
    intervals, curve = renewal_costs(process, 0.1, COSTS, horizon=40, step=0.5)
    assert curve == pytest.approx(0.1 / (1.05**intervals - 1))
    plan = optimal_repair(process, 0.1, COSTS, horizon=40)
    assert (plan.interval, plan.at_horizon) == (40, True)


def test_dearer_prevention_lengthens_the_interval_until_it_never_pays():
    plans = cost_ratio_sensitivity(GammaProcess(BEAM_A, 100), 0.15, COSTS, [0.02, 0.1, 0.4, 1.0])
    assert (np.diff([plan.interval for plan in plans]) > 0).all()
    assert [plan.at_horizon for plan in plans] == [False, False, False, True]


@pytest.mark.parametrize(
    ("mean", "rate", "step"), [(BEAM_A, 100, 1), (LATE_START, 15, 1), (PowerLawLoss(0.02, 0.5), 300, 2.5)]
)
def test_both_optima_cost_what_simulation_says(mean, rate, step):
    process, rng = GammaProcess(mean, rate), np.random.default_rng(3)
    for optimise in (optimal_repair, optimal_inspection):
        plan = optimise(process, 0.1, COSTS, horizon=60, step=step)
        simulated = simulate_plan(process, plan, COSTS, rng, histories=10_000)
        assert simulated.standard_error < 0.015 * plan.cost
        assert plan.cost == pytest.approx(simulated.mean, abs=3.5 * simulated.standard_error)


def test_a_short_horizon_forces_a_repair_in_formula_and_simulation():
    process = GammaProcess(BEAM_A, 100)
    cost = inspection_plan_cost(process, 0.15, COSTS, interval=3, threshold=0.09, horizon=8)
    simulated = simulate_plan(process, RepairPlan(0.15, 3, cost, False, 8, 1, 0.09), COSTS, np.random.default_rng(4))
    assert cost == pytest.approx(simulated.mean, abs=3.5 * simulated.standard_error)


def test_a_threshold_of_zero_is_fixed_interval_repair_plus_the_inspection():
    process = GammaProcess(BEAM_A, 100)
    _, fixed = renewal_costs(process, 0.1, replace(COSTS, preventive=0.105))
    assert inspection_plan_cost(process, 0.1, COSTS, interval=6, threshold=0) == pytest.approx(fixed[5])


def test_free_inspection_at_the_limit_is_running_to_failure():
    process = GammaProcess(BEAM_A, 100)
    cost = inspection_plan_cost(process, 0.1, replace(COSTS, inspection=0), interval=2, threshold=0.1)
    assert cost == pytest.approx(renewal_costs(process, 0.1, COSTS)[1][-1], rel=1e-3)


def test_inspection_pays_only_when_it_is_cheap():
    process = GammaProcess(BEAM_A, 100)
    fixed = optimal_repair(process, 0.15, COSTS)
    assert optimal_inspection(process, 0.15, COSTS).cost < 0.9 * fixed.cost
    assert optimal_inspection(process, 0.15, replace(COSTS, inspection=0.1)).cost > fixed.cost
    assert optimal_inspection(process, 0.15, replace(COSTS, preventive=1.0)).at_horizon


def test_a_process_survives_pickling():
    process = GammaProcess(BEAM_A, 100)
    assert pickle.loads(pickle.dumps(process)) == process


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: TabulatedLoss([0, 5, 10], [0, 0.2, 0.1]), "falls after age 5"),
        (lambda: TabulatedLoss([5, 10], [0, 0.1]), "start with 0 at age 0"),
        (lambda: GammaProcess(BEAM_A, 0), "rate"),
        (lambda: optimal_repair(GammaProcess(np.sin, 10), 0.1, COSTS), "never fall"),
        (lambda: Costs(0.1, 1, 5), "0.05 for 5 %"),
        (lambda: Costs(0.1, 1, 0), "discount_rate"),
        (lambda: capacity_loss([100, math.nan]), "finite"),
        (lambda: optimal_repair(GammaProcess(BEAM_A, 100), 0.1, COSTS, step=1e-6), "steps"),
        (lambda: inspection_plan_cost(GammaProcess(BEAM_A, 100), 0.1, COSTS, 2.5, 0.05), "multiple of the step"),
        (lambda: inspection_plan_cost(GammaProcess(BEAM_A, 100), 0.1, COSTS, 2, 0.5), "threshold"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
