"""Moment capacity by age."""

from typing import Any

from matplotlib.axes import Axes

from rcdeg.report.plots.given import require_study
from rcdeg.report.plots.pushover import by_pier
from rcdeg.report.style import COLOURS, Figure, axis, tick_lone_age


def plot_capacity(results: Any, ax: Axes | None = None) -> Axes:
    """The pushover's peak moment beside the stress block's, and the spread of the sampled beams if there are any."""
    require_study(results, "capacity")
    ax = axis(ax, "Age (years)", "Moment capacity (kN·m)")
    if "capacity_samples" in results.tables:
        moments = results.tables["capacity_samples"].groupby("age_years")["fe_moment_knm"]
        low = moments.quantile(0.05)
        high = moments.quantile(0.95)
        ax.fill_between(low.index, low, high, color=COLOURS[0], alpha=0.2, label="OpenSees, 5 to 95 % of samples")
    methods = (("fe_moment_knm", "OpenSees", "o"), ("analytical_moment_knm", "Stress block", "s"))
    table = results.tables["capacity"]
    series = list(by_pier(table))
    if "hogging_moment_knm" in table:
        hogging = table.assign(
            fe_moment_knm=table["hogging_moment_knm"], analytical_moment_knm=table["analytical_hogging_moment_knm"]
        )
        series = [("sagging", "-", table), ("hogging", "--", hogging)]
    for name, style, rows in series:
        for (column, method, marker), colour in zip(methods, COLOURS, strict=False):
            label = f"{method}, {name.lower() or 'mean values'}"
            ax.plot(rows["age_years"], rows[column], marker=marker, ms=4, color=colour, linestyle=style, label=label)
    tick_lone_age(ax, table["age_years"])
    ax.set_ylim(0, 1.05 * ax.get_ylim()[1])
    ax.legend(fontsize="small")
    return ax


def plot_collapse_load(results: Any, ax: Axes | None = None) -> Axes:
    """A continuous beam's collapse load beside that of its plastic mechanism, and any earlier failure of a hinge."""
    require_study(results, "capacity_regions")
    ax = axis(ax, "Age (years)", "Uniform load on all spans (kN/m)")
    table = results.tables["capacity"]
    ax.plot(
        table["age_years"], table["collapse_load_kn_per_m"], "o-", ms=4, color=COLOURS[0], label="Collapse, OpenSees"
    )
    label = "Plastic mechanism, stress block"
    ax.plot(table["age_years"], table["plastic_load_kn_per_m"], "s-", ms=4, color=COLOURS[1], label=label)
    if len(early := table[table["first_hinge_failure_kn_per_m"] < table["collapse_load_kn_per_m"]]):
        label = "First hinge out of rotation"
        ax.plot(early["age_years"], early["first_hinge_failure_kn_per_m"], "X", color=COLOURS[0], label=label)
    tick_lone_age(ax, table["age_years"])
    ax.set_ylim(0, 1.05 * ax.get_ylim()[1])
    ax.legend(fontsize="small")
    return ax


FIGURES = [
    Figure("capacity", "Moment capacity by age: finite elements and stress block.", plot_capacity, ("capacity",)),
    Figure("collapse_load", "Collapse load by age, own weight included.", plot_collapse_load, ("capacity_regions",)),
]
