"""A beam's random loss of capacity, and the plans of repair that follow from it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rcdeg.analyses.account import Counts
from rcdeg.analyses.context import Run
from rcdeg.analyses.maintenance.histories import sampled_histories
from rcdeg.analyses.maintenance.strengths import Strengths
from rcdeg.checks import Array
from rcdeg.errors import AnalysisError, InputError, caution
from rcdeg.lifecycle import maintenance
from rcdeg.lifecycle.maintenance import Costs, GammaProcess, RepairPlan, SimulatedCost, TabulatedLoss
from rcdeg.lifecycle.maintenance.renewal import LossProcess, first_repair
from rcdeg.study.scatter import has_random_loss
from rcdeg.study.schema.base import needed
from rcdeg.study.schema.maintenance import Maintenance

_PATHS = 20
FEWEST_WHOLE = 0.9
"""The share of the beams that must have a capacity at every age."""


class Lives(NamedTuple):
    """The 5th, 50th and 95th percentiles of the years until a limit is reached."""

    early: float
    median: float
    late: float


@dataclass(frozen=True, eq=False)
class Checked:
    """A plan, and its cost by simulation."""

    plan: RepairPlan
    simulated: SimulatedCost


@dataclass(frozen=True, eq=False)
class LimitPlans:
    """The best plans for one `limit`: at a `fixed` interval, and `inspected`. `remaining` follows a measured loss."""

    limit: float
    lives: Lives
    remaining: Lives | None
    fixed: Checked
    inspected: Checked | None
    costs: tuple[Array, Array]
    """Every interval tried, and its cost."""
    by_cost_ratio: dict[float, RepairPlan]
    first_repair: float
    """The age of the first repair: no earlier than today, and timed from any measured loss."""

    @property
    def saving(self) -> float:
        """The share of the cost that inspection saves."""
        return 1 - self.inspected.plan.cost / self.fixed.plan.cost if self.inspected else 0.0


@dataclass(frozen=True, eq=False)
class Plans:
    """`paths` are the losses of capacity of the beams at `ages`, but for those `left_out`; `mean` never falls.

    `bending` is the mean loss in bending alone.
    `rate` is the gamma process's, and `interval` its own if it was estimated.
    The plans follow `process`. `drawn` are paths of the process itself, at `drawn_ages`.
    """

    ages: Array
    paths: Array
    left_out: int
    mean: Array
    bending: Array
    final_slope: float
    process: LossProcess
    rate: float
    interval: tuple[float, float] | None
    limits: list[LimitPlans]
    drawn_ages: Array
    drawn: Array


def check(run: Run) -> Counts:
    study = run.study
    table = needed(run.study.maintenance, "maintenance")
    sampled = study.pushover.samples if study.pushover else None
    if table.gamma_rate is None and sampled is not None and sampled < 3:
        raise InputError(
            "pushover.samples: estimating maintenance.gamma_rate needs at least 3. Raise it, or give the rate"
        )
    if table.gamma_rate is None and not has_random_loss(study):
        text = (
            "maintenance: the sampled beams all lose the same steel, so their lives hardly differ and the repair plan "
            "is overconfident. Give maintenance.gamma_rate, or make the corrosion random."
        )
        caution(text)
    elif not table.by_paths and has_random_loss(study) and (table.measured or table.inspection_cost is not None):
        caution(
            "maintenance: a gamma process forgets a beam's own corrosion rate, which this study makes random. The "
            "remaining life of a beam that has corroded fast is then too long, and inspections seem to save little. "
            "With [sampling], leave out maintenance.gamma_rate and maintenance.process."
        )
    if lost := max(float(losses.average[0, 0].max()) for losses in run.mean_losses):
        caution(
            f"maintenance: some bars have lost {100 * lost:.3g} % already at age 0, and the plan counts only what is "
            "lost after that. So its lives are too long and its repairs too late. Give the ages at which the loss was "
            "measured, or the loss of capacity as maintenance.measured."
        )
    return {}


def mean_loss(moments: Array) -> Array:
    """By age, the mean loss of the beams that have these capacities (beams, ages), or an earlier one that is more."""
    with np.errstate(divide="ignore", invalid="ignore"):
        losses = np.ma.masked_invalid(1 - moments / moments[:, :1])
    return np.fmax.accumulate(losses.mean(axis=0).filled(np.nan))


def analyse(run: Run, found: Strengths) -> Plans:
    """From the strengths of each sampled beam or, where there are none, of the mean-valued one."""
    table = needed(run.study.maintenance, "maintenance")
    ages = np.array(run.study.ages)
    moments = found.followed
    whole = ~np.isnan(moments).any(axis=1) & (moments[:, 0] > 0)
    if whole.mean() < FEWEST_WHOLE:
        lacking = ", ".join(f"{age:g}" for age in ages[np.isnan(moments).any(axis=0)]) or "0"
        raise AnalysisError(f"maintenance: the pushovers gave no capacity at {lacking} years. Lower maintenance.limits")
    paths = maintenance.capacity_loss(np.asfortranarray(moments[whole]))
    mean = np.maximum.accumulate(paths.mean(axis=0))
    rate, interval = (table.gamma_rate, None) if table.gamma_rate else _estimated_rate(paths, mean, max(table.limits))
    curve = TabulatedLoss(ages, mean)
    process: LossProcess
    if table.by_paths:
        process = sampled_histories(run, np.flatnonzero(whole), found.of_beams(whole))
    else:
        process = GammaProcess(curve, rate)
    limits = [_plans(run, table, process, limit) for limit in table.limits]
    fine = np.linspace(0, max(ages[-1], min(process.remaining_life(max(table.limits), 0.99), table.horizon)), 101)
    drawn = process.sample_paths(fine, _PATHS, run.rng("gamma paths"))
    return Plans(
        ages=ages,
        paths=paths,
        left_out=int(np.sum(~whole)),
        mean=mean,
        bending=mean_loss(found.bending[whole]),
        final_slope=curve.final_slope,
        process=process,
        rate=rate,
        interval=interval,
        limits=limits,
        drawn_ages=fine,
        drawn=drawn,
    )


def _estimated_rate(paths: Array, mean: Array, limit: float) -> tuple[float, tuple[float, float]]:
    """From the ages up to the first at which the mean passes the highest limit; later scatter decides nothing."""
    try:
        return maintenance.rate_from_samples(paths[:, : np.searchsorted(mean, limit) + 1])
    except InputError as error:
        raise InputError(f"maintenance.gamma_rate: {error}. Give the rate, or make the corrosion random") from None


def _plans(run: Run, table: Maintenance, process: LossProcess, limit: float) -> LimitPlans:
    costs = Costs(table.preventive_cost, table.corrective_cost, table.discount_rate, table.inspection_cost or 0.0)
    grid = table.horizon, table.step

    def lives(since: float, loss: float, sd: float = 0.0) -> Lives:
        return Lives(*(process.remaining_life(limit, chance, since, loss, sd) for chance in (0.05, 0.5, 0.95)))

    def checked(plan: RepairPlan) -> Checked:
        """Long histories are fewer, so that the check stays quick."""
        histories = int(np.clip(400_000 * costs.discount_rate * plan.step, 200, 10_000))
        return Checked(plan, maintenance.simulate_plan(process, plan, costs, run.rng(f"plan {plan.limit}"), histories))

    by_ratio = maintenance.cost_ratio_sensitivity(process, limit, costs, table.cost_ratios, *grid)
    fixed = maintenance.optimal_repair(process, limit, costs, *grid)
    first = max(fixed.interval, run.earliest_action)
    if measured := table.measured:
        first = first_repair(process, fixed, costs, run.earliest_action, measured.age, measured.loss, measured.sd)
    elif process.failure_probability(run.earliest_action, limit) >= 0.5:
        first = run.earliest_action
    return LimitPlans(
        limit,
        lives(0.0, 0.0),
        lives(table.measured.age, table.measured.loss, table.measured.sd) if table.measured else None,
        checked(fixed),
        None
        if table.inspection_cost is None
        else checked(maintenance.optimal_inspection(process, limit, costs, *grid)),
        maintenance.renewal_costs(process, limit, costs, *grid),
        dict(zip(table.cost_ratios, by_ratio, strict=True)),
        first,
    )
