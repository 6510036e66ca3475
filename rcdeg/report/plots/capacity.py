"""Moment capacity by age."""

from typing import Any

from matplotlib.axes import Axes

from rcdeg.report.plots.pushover import by_pier
from rcdeg.report.style import COLOURS, Figure, axis


def plot_capacity(results: Any, ax: Axes | None = None) -> Axes:
    """The pushover's peak moment beside the stress block's, and the spread of the sampled beams if there are any."""
    ax = axis(ax, "Age (years)", "Moment capacity (kN·m)")
    if "capacity_samples" in results.tables:
        moments = results.tables["capacity_samples"].groupby("age_years")["fe_moment_knm"]
        low, high = moments.quantile(0.05), moments.quantile(0.95)
        ax.fill_between(low.index, low, high, color=COLOURS[0], alpha=0.2, label="OpenSees, 5 to 95 % of samples")
    methods = (("fe_moment_knm", "OpenSees", "o"), ("analytical_moment_knm", "Stress block", "s"))
    for name, style, rows in by_pier(results.tables["capacity"]):
        for (column, method, marker), colour in zip(methods, COLOURS, strict=False):
            label = f"{method}, {name.lower() or 'mean values'}"
            ax.plot(rows["age_years"], rows[column], marker=marker, ms=4, color=colour, linestyle=style, label=label)
    ax.set_ylim(0, 1.05 * ax.get_ylim()[1])
    ax.legend(fontsize="small")
    return ax


FIGURES = [
    Figure("capacity", "Moment capacity by age: finite elements and stress block.", plot_capacity, ("capacity",))
]
