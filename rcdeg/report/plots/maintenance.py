"""Plots of the gamma process and of repair plans."""

from typing import Any

from matplotlib.axes import Axes

from rcdeg.report.plots.given import require_study
from rcdeg.report.style import COLOURS, Figure, axis


def _limit(limit: float) -> str:
    return f"{100 * limit:g} % limit"


def plot_loss_paths(results: Any, ax: Axes | None = None) -> Axes:
    """Random histories of the loss of capacity, with the mean loss of the pushovers and the limits."""
    require_study(results, "maintenance_paths")
    ax = axis(ax, "Age (years)", "Loss of capacity (%)")
    for number, path in results.tables["maintenance_paths"].groupby("path"):
        ax.plot(
            path["age_years"], 100 * path["loss"], color="0.7", lw=0.7, label=None if number else "Random histories"
        )
    mean = results.tables["capacity_loss"]
    # The plan pushes its beams at ages of its own. A line through only the study's would cut across its histories.
    plan = results.summary["maintenance"]
    ages = plan.get("pushed_at_ages", mean["age_years"])
    losses = [100 * loss for loss in plan.get("pushed_mean_losses", mean["mean_loss"])]
    ax.plot(ages, losses, "o-", color="black", ms=3, label="Mean, from the pushovers")
    for i, limit in enumerate(sorted(results.tables["maintenance"]["limit"])):
        ax.axhline(100 * limit, color=COLOURS[i % len(COLOURS)], ls="--", label=_limit(limit))
    ax.set(xlim=(0, None), ylim=(0, min(ax.get_ylim()[1], 100)))
    ax.legend(fontsize="small", loc="upper left")
    return ax


def plot_lifetime(results: Any, ax: Axes | None = None) -> Axes:
    """The probability that each limit has been reached, by age, with no repair."""
    require_study(results, "maintenance_lifetime")
    ax = axis(ax, "Age (years)", "Probability that the limit is reached")
    for limit, rows in results.tables["maintenance_lifetime"].groupby("limit"):
        ax.plot(rows["age_years"], rows["probability"], label=_limit(limit))
    last = results.summary["maintenance"]["last_age_years"]
    if (end := results.tables["maintenance_lifetime"]["age_years"].max()) > last:
        ax.axvspan(last, end, color="0.5", alpha=0.12, lw=0, label="Loss extrapolated")
    ax.set(xlim=(0, end), ylim=(0, 1.02))
    ax.legend(fontsize="small")
    return ax


def plot_repair_cost(results: Any, ax: Axes | None = None) -> Axes:
    """Expected discounted cost against the repair interval, with each optimum."""
    require_study(results, "maintenance_costs")
    ax = axis(ax, "Repair interval (years)", "Expected discounted cost (currency)")
    plans = results.tables["maintenance"].set_index("limit")
    inspected = results.tables.get("maintenance_inspection")
    curves = results.tables["maintenance_costs"]
    curves = curves[curves["interval_years"] <= 3 * plans["optimal_interval_years"].max()]
    for limit, rows in curves.groupby("limit"):
        plan = plans.loc[limit]
        best = "no optimum within the horizon" if plan.at_horizon else f"best at {plan.optimal_interval_years:g} years"
        (line,) = ax.plot(rows["interval_years"], rows["expected_cost"], label=f"{_limit(limit)}: {best}")
        if not plan.at_horizon:
            ax.plot(plan.optimal_interval_years, plan.expected_cost, "o", color=line.get_color())
        if inspected is not None:
            ax.axhline(inspected.set_index("limit").loc[limit, "expected_cost"], color=line.get_color(), ls=":")
    if inspected is not None:
        ax.plot([], [], ":", color="0.3", label="Best plan with inspections")
    longest = curves[curves["interval_years"] == curves["interval_years"].max()]["expected_cost"].max()
    ax.set(xlim=(0, None), ylim=(0, min(ax.get_ylim()[1], max(1.5 * longest, 3 * plans["expected_cost"].max()))))
    ax.legend(fontsize="small")
    return ax


def plot_cost_ratio(results: Any, ax: Axes | None = None) -> Axes:
    """The best interval against the ratio of preventive to corrective cost, where there is one."""
    require_study(results, "maintenance_sensitivity")
    ax = axis(ax, "Preventive cost / corrective cost", "Best repair interval (years)")
    for limit, rows in results.tables["maintenance_sensitivity"].sort_values("cost_ratio").groupby("limit"):
        inside = rows[~rows["at_horizon"]]
        ax.plot(inside["cost_ratio"], inside["optimal_interval_years"], "o-", label=_limit(limit))
    ax.set(xlim=(0, None), ylim=(0, None))
    ax.legend(fontsize="small")
    return ax


FIGURES = [
    Figure("loss_paths", "Loss of capacity with no repair.", plot_loss_paths, ("maintenance_paths",)),
    Figure("lifetime", "Lifetime distribution with no repair.", plot_lifetime, ("maintenance_lifetime",)),
    Figure("repair_cost", "Expected cost of repair at a fixed interval.", plot_repair_cost, ("maintenance_costs",)),
    Figure(
        "cost_ratio",
        "Sensitivity to the cost ratio. A ratio at which no planned repair pays within the horizon has no point.",
        plot_cost_ratio,
        lambda results: (
            "maintenance_sensitivity" in results.tables
            and not results.tables["maintenance_sensitivity"]["at_horizon"].all()
        ),
    ),
]
