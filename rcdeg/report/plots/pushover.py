"""Pushover, moment-curvature and cyclic curves, of a study, coloured by age, or from the engines, as in `curves`."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from rcdeg.phrases import age_label
from rcdeg.report.plots.curves import Measured, draw_loops, draw_monotonic, finished, with_measured
from rcdeg.report.plots.given import of_study, require_study
from rcdeg.report.style import COLOURS, LINE_STYLES, Figure, age_colours, age_legend, axis, tick_lone_age

_MARKERS = {"yield": ("o", "First yield"), "peak": ("^", "Peak moment"), "ultimate": ("X", "Ultimate")}


def by_pier(table: pd.DataFrame) -> Iterator[tuple[str, Any, pd.DataFrame]]:
    """A name, a line style and the rows of each pier of a bridge; or, with no name, the whole table."""
    if "pier" not in table:
        yield "", "-", table
        return
    for index, (number, rows) in enumerate(table.groupby("pier")):
        yield f"Pier {number}", LINE_STYLES[index % len(LINE_STYLES)], rows


def _curves(ax: Axes, table: pd.DataFrame, x: str, y: str, scale: float = 1.0, width: float = 1.5) -> None:
    colours = age_colours(table["age_years"])
    for age, colour in colours.items():
        ax.plot([], [], color=colour, label=age_label(age))
    for name, style, rows in by_pier(table):
        for age, curve in rows.groupby("age_years"):
            ax.plot(scale * curve[x], curve[y], color=colours[age], linestyle=style, linewidth=width)
        if name:
            ax.plot([], [], color="0.3", linestyle=style, label=name)


def _finish(ax: Axes, table: pd.DataFrame, measured: Measured | None) -> Axes:
    with_measured(ax, measured)
    beside = table["age_years"].nunique() <= 8
    age_legend(ax, table["age_years"], **({"loc": "upper left", "bbox_to_anchor": (1, 1)} if beside else {}))
    return ax


def plot_pushover(results: Any, ax: Axes | None = None, *, measured: Measured | None = None) -> Axes:
    """Force against displacement at each age, with the key points."""
    ax = axis(ax, "Displacement (mm)", "Force (kN)")
    if not of_study(results, "pushover"):
        draw_monotonic(ax, results, "displacement", "force")
        return finished(ax, measured)
    table = results.tables["pushover"]
    _curves(ax, table, "displacement_mm", "force_kn")
    points = results.tables["capacity"].query("status == 'ok'")
    colours = age_colours(table["age_years"])
    for point, (marker, label) in _MARKERS.items():
        faces = [colours[age] for age in points["age_years"]]
        ax.scatter(points[f"{point}_displacement_mm"], points[f"{point}_force_kn"], 28, faces, marker=marker, zorder=3)
        ax.plot([], [], marker, color="0.3", label=label)
    if len(points):
        ax.set_xlim(0, min(ax.get_xlim()[1], 1.5 * points["ultimate_displacement_mm"].max()))
    ax.set_ylim(bottom=0)
    return _finish(ax, table, measured)


def plot_moment_curvature(results: Any, ax: Axes | None = None, *, measured: Measured | None = None) -> Axes:
    """The critical section's moment against its curvature at each age."""
    ax = axis(ax, "Curvature (1/m)", "Moment (kN·m)")
    if not of_study(results, "moment_curvature"):
        draw_monotonic(ax, results, "curvature", "moment", 1000.0)
        return finished(ax, measured)
    table = results.tables["moment_curvature"]
    _curves(ax, table, "curvature_per_mm", "moment_knm", 1000.0)
    reach = 1500 * results.tables["capacity"]["ultimate_curvature_per_mm"].max()
    ax.set_xlim(0, min(ax.get_xlim()[1], reach) if reach > 0 else None)
    ax.set_ylim(bottom=0)
    return _finish(ax, table, measured)


def plot_cyclic(results: Any, ax: Axes | None = None, *, measured: Measured | None = None) -> Axes:
    """A pier's loops under the study's displacement history at each age."""
    ax = axis(ax, "Top displacement (mm)", "Lateral force (kN)")
    if not of_study(results, "cyclic"):
        draw_loops(ax, results)
        return finished(ax, measured)
    table = results.tables["cyclic"]
    _curves(ax, table, "displacement_mm", "force_kn", width=0.9)
    return _finish(ax, table, measured)


def plot_failure_modes(results: Any, ax: Axes | None = None) -> Axes:
    """The drift at each way to fail against age, beside the codes' capacities. Of a bridge, the least ductile pier."""
    require_study(results, "failure_modes")
    ax = axis(ax, "Age (years)", "Drift (%)")
    modes = results.tables["failure_modes"]
    capacity = results.tables["capacity"]
    if "pier" in modes:
        pier = modes["pier"][modes["drift"].idxmin()]
        modes = modes[modes["pier"] == pier]
        capacity = capacity[capacity["pier"] == pier]
        ax.set_title(f"Pier {pier}", fontsize="medium")
    # Shear before and after yield are one limit, whose name changes with age.
    names = modes["mode"].replace("flexure-shear", "shear").str.capitalize()
    for (name, rows), colour, marker in zip(modes.groupby(names, sort=False), cycle(COLOURS), cycle("os^vD<>")):
        ax.plot(rows["age_years"], 100 * rows["drift"], color=colour, marker=marker, markersize=4, label=name)
    least = 100 * modes.groupby("age_years")["drift"].min()
    ax.plot(least, "o-", color="0.8", linewidth=7, markersize=9, zorder=1, label="Ultimate point")
    per_mm = 100 * (modes["drift"] / modes["displacement_mm"]).max()
    highest = least.max()
    for code, label, style in (("eurocode", "Eurocode 8-3", "x--"), ("caltrans", "Caltrans", "+:")):
        drift = per_mm * capacity[f"{code}_displacement_mm"]
        ax.plot(capacity["age_years"], drift, style, color="0.25", linewidth=1, label=label)
        highest = max(highest, drift.max())
    tick_lone_age(ax, modes["age_years"])
    ax.set_ylim(0, min(ax.get_ylim()[1], 1.8 * highest))
    ax.legend(fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
    return ax


def plot_failure_levels(results: Any, ax: Axes | None = None) -> Axes:
    """The drift at which each mode would come at each level, for the pier and the age with the least capacity."""
    require_study(results, "failure_levels")
    ax = axis(ax, "Drift of the pier (%)", "Height above the base (m)")
    table = results.tables["failure_levels"]
    capacity = results.tables["capacity"]
    worst = table.loc[table["drift"].iloc[::-1].idxmin()]
    title = f"At {worst['age_years']:g} years"
    for key in table.columns.intersection(["age_years", "pier"]):
        table = table[table[key] == worst[key]]
        capacity = capacity[capacity[key] == worst[key]]
    if "pier" in table:
        title += f", pier {worst['pier']}"
    height = worst["displacement_mm"] / worst["drift"] / 1000
    names = table["mode"].replace("flexure-shear", "shear").str.capitalize()
    for (name, rows), colour, marker in zip(table.groupby(names), cycle(COLOURS), cycle("os^vD<>")):
        # A line breaks where levels are left out as too far from failing.
        runs = rows.groupby((rows["height_mm"].diff() / 1000 > height / 20).cumsum())
        for number, run in runs:
            label = None if number else name
            ax.plot(100 * run["drift"], run["height_mm"] / 1000, color=colour, marker=marker, markersize=3, label=label)
    ultimate = 100 * worst["drift"]
    # The mode that is named may come later than the least limit, and at another level.
    least = table.loc[table["drift"] <= 1.000001 * worst["drift"], "height_mm"]
    level = least[(least - capacity["failure_height_mm"].iloc[0]).abs().idxmin()] / 1000
    ax.axvline(ultimate, color="0.6", linewidth=1, linestyle="--")
    ax.plot(ultimate, level, "X", color="0.1", markersize=9, clip_on=False, label="Ultimate point")
    ax.set(xlim=(0, 3 * ultimate), ylim=(0, height))
    ax.set_title(title, fontsize="medium")
    ax.legend(fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
    return ax


FIGURES = [
    Figure("pushover", "Pushover curve at each age, at mean values.", plot_pushover, ("pushover",)),
    Figure(
        "failure_modes",
        "Drift capacity in each failure mode, at a strength loss of 20 % and at mean values. The lowest governs.",
        plot_failure_modes,
        ("failure_modes",),
    ),
    Figure(
        "failure_levels",
        "Drift at which each mode would come at each level of the pier, at mean values. The leftmost point governs.",
        plot_failure_levels,
        ("failure_levels",),
    ),
    Figure(
        "moment_curvature", "Moment-curvature of the critical section.", plot_moment_curvature, ("moment_curvature",)
    ),
    Figure("cyclic", "Loops under the given displacement history.", plot_cyclic, ("cyclic",)),
]
