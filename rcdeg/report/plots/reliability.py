"""Reliability by age and by thickness loss, its sensitivities, and the fit behind the FE capacity."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from rcdeg.errors import InputError
from rcdeg.phrases import age_label, capital
from rcdeg.report.plots.given import require_study
from rcdeg.report.style import COLOURS, LINE_STYLES, Figure, age_colours, axis, input_label, text
from rcdeg.study.names import limit_state_name

_BETA = "Reliability index β"
_THICKNESS = "Loss of bar diameter (mm)"
_MOST_INPUTS = 10


def _states(table: Any) -> Iterator[tuple[Any, dict[str, Any]]]:
    """The rows of each limit state, and how to draw them."""
    for index, (name, rows) in enumerate(table.groupby("limit_state", sort=False)):
        style = {"color": COLOURS[index % 6], "linestyle": LINE_STYLES[index // 6 % 4], "linewidth": 1.8}
        if name == "system":
            style = {"color": "black", "linestyle": (0, (4, 2)), "linewidth": 1.1}
        yield rows, style | {"label": text(capital(limit_state_name(name)))}


def _draw(ax: Axes, table: Any, x: str, y: str) -> None:
    """Estimates as lines in their intervals; bounds as triangles that point to where the value lies."""
    for rows, style in _states(table):
        known = rows[y].where(rows["status"] == "ok")
        ax.plot(rows[x], known, marker="o" if known.count() < 16 else "", markersize=3, **style)
        ax.fill_between(rows[x], rows[f"{y}_low"], rows[f"{y}_high"], color=style["color"], alpha=0.15, linewidth=0)
        for status, marker in zip(("no_failures", "all_failed"), "^v" if y == "beta" else "v^", strict=True):
            bounds = rows[rows["status"] == status]
            ax.plot(bounds[x], bounds[y], marker, color=style["color"], markerfacecolor="none")
    if table["status"].isin(["no_failures", "all_failed"]).any():
        ax.plot([], [], "^" if y == "beta" else "v", color="0.3", markerfacecolor="none", label="Only a bound")


def _legend(ax: Axes) -> Axes:
    ax.legend(fontsize="small", loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return ax


def plot_reliability(results: Any, ax: Axes | None = None) -> Axes:
    """Beta of each limit state and of the system by age, with the target."""
    require_study(results, "reliability_curve")
    table = results["reliability_curve"]
    ax = axis(ax, "Age (years)", _BETA)
    _draw(ax, table, "age_years", "beta")
    if "analytical_beta" in table:
        rows = table[(table["limit_state"] == "flexure") & (table["analytical_status"] == "ok")]
        ax.plot(rows["age_years"], rows["analytical_beta"], ":", color=COLOURS[0], label="Flexure, code formula")
    rows = table[table["limit_state"] == "system"]
    mark = "_" if len(rows) == 1 else ""
    ax.plot(rows["age_years"], rows["target_beta"], color="0.55", linewidth=1, marker=mark, ms=40, label="Target")
    return _legend(ax)


def plot_cumulative(results: Any, ax: Axes | None = None) -> Axes:
    """The probability of having failed by each age."""
    require_study(results, "reliability_cumulative")
    table = results["reliability_cumulative"]
    ax = axis(ax, "Age (years)", "Probability of failure by this age")
    ax.set_yscale("log")
    _draw(ax, table, "age_years", "pf")
    system = table.loc[table["limit_state"] == "system", "pf"]
    ax.set_ylim(max(table["pf"].min() / 3, system.min() * 1e-5, 1e-300), min(3 * system.max(), 1.5))
    return _legend(ax)


def plot_residual_capacity(results: Any, ax: Axes | None = None) -> Axes:
    """The mean resistance left against the loss of diameter of every bar and stirrup."""
    require_study(results, "reliability_thickness")
    ax = axis(ax, _THICKNESS, "Residual capacity / intact capacity")
    for rows, style in _states(results["reliability_thickness"].dropna(subset="residual_capacity")):
        ax.plot(rows["thickness_loss_mm"], rows["residual_capacity"], marker="o", markersize=2, **style)
    ax.set_ylim(0, 1.03)
    return _legend(ax)


def plot_thickness_reliability(results: Any, ax: Axes | None = None) -> Axes:
    """Beta against the loss of diameter of every bar and stirrup."""
    require_study(results, "reliability_thickness")
    ax = axis(ax, _THICKNESS, _BETA)
    _draw(ax, results["reliability_thickness"], "thickness_loss_mm", "beta")
    return _legend(ax)


def plot_importance(results: Any, ax: Axes | None = None, limit_state: str | None = None) -> Axes:
    """Each input's share of the uncertainty at the first and last ages, for `limit_state` or the weakest."""
    require_study(results, "reliability_sensitivity")
    table = results["reliability_sensitivity"]
    betas = results["reliability"]
    betas = betas[betas["limit_state"].isin(table["limit_state"])]
    name = limit_state or betas.sort_values(["age_years", "beta"], ascending=[False, True])["limit_state"].iloc[0]
    if not (table["limit_state"] == name).any():
        raise InputError(f"no sensitivities for {name!r}; choose from {', '.join(table['limit_state'].unique())}")
    shares = table[table["limit_state"] == name].pivot(index="variable", columns="age_years", values="importance")
    shares = shares[sorted({shares.columns[0], shares.columns[-1]})]
    largest = shares.max(axis=1)
    shares = shares.loc[largest[largest > 1e-4].nlargest(_MOST_INPUTS).index[::-1]]
    ax = axis(ax, f"Share of the uncertainty in {text(limit_state_name(name))}, α²")
    colours = age_colours(betas["age_years"])
    places = np.arange(len(shares))
    height = 0.8 / shares.shape[1]
    for index, age in enumerate(shares):
        ax.barh(places + 0.4 - (index + 0.5) * height, shares[age], height, color=colours[age], label=age_label(age))
    ax.set_yticks(places, [input_label(variable) for variable in shares.index], fontsize="x-small", linespacing=0.95)
    ax.legend(fontsize="small", loc="lower right")
    return ax


def plot_capacity_fit(results: Any, ax: Axes | None = None) -> Axes:
    """The pushovers behind `capacity = "fe"` against what the fit predicts without them."""
    require_study(results, "reliability_pushovers")
    table = results["reliability_pushovers"]
    ax = axis(ax, "Pushover moment (kN·m)", "Predicted moment (kN·m)")
    fit, check = (table[table["purpose"] == purpose] for purpose in ("fit", "check"))
    ax.plot(fit["fe_moment_knm"], fit["analytical_moment_knm"], "x", color="0.6", markersize=4, label="Code formula")
    ax.plot(fit["fe_moment_knm"], fit["predicted_moment_knm"], "o", color=COLOURS[0], ms=3, label="Fit, left out")
    ax.plot(check["fe_moment_knm"], check["predicted_moment_knm"], "D", color=COLOURS[1], label="Fit, design points")
    middle = table["fe_moment_knm"].mean()
    ax.axline((middle, middle), slope=1, color="black", linewidth=0.8)
    ax.legend(fontsize="small")
    return ax


FIGURES = [
    Figure(
        "reliability",
        "Reliability index by age. Shear zones count from the support. Bands are 95 % intervals of a simulation.",
        plot_reliability,
        ("reliability_curve",),
    ),
    Figure(
        "reliability_cumulative",
        "Probability of failure at any time up to each age.",
        plot_cumulative,
        ("reliability_cumulative",),
    ),
    Figure(
        "reliability_importance",
        "The inputs that matter most to the weakest limit state, by FORM.",
        plot_importance,
        ("reliability_sensitivity",),
    ),
    Figure(
        "residual_capacity",
        "Residual capacity when all steel loses the same thickness. Shear levels off at the concrete's share.",
        plot_residual_capacity,
        ("reliability_thickness",),
        compare=False,
    ),
    Figure(
        "reliability_thickness",
        "Reliability index against the same thickness loss, by FORM and the code formulas.",
        plot_thickness_reliability,
        ("reliability_thickness",),
        compare=False,
    ),
    Figure(
        "reliability_fit",
        "The surrogate model of the pushovers, tested on beams that it was not fitted to.",
        plot_capacity_fit,
        ("reliability_pushovers",),
    ),
]
