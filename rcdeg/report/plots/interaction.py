"""The axial force and moment interaction diagram, coloured by age."""

import numpy as np
from matplotlib.axes import Axes

from rcdeg.errors import InputError
from rcdeg.phrases import age_label
from rcdeg.report.plots.given import require_study
from rcdeg.report.style import Figure, age_colours, age_legend, axis
from rcdeg.results.store import Results

_METHODS = (("fe_moment_knm", "Fibre section", "-"), ("analytical_moment_knm", "Stress block", "--"))


def plot_interaction(results: Results, ax: Axes | None = None, pier: int | None = None) -> Axes:
    """The P-M diagram at each age, fibre beside analytical. Of a bridge, that of `pier` or of the most corroded."""
    require_study(results, "interaction")
    table = results["interaction"]
    ax = axis(ax, "Moment capacity, positive with the bottom face in tension (kN·m)", "Axial compression (kN)")
    if "pier" in table:
        moments = table[table["own_load"]].groupby(["pier", "age_years"])["fe_moment_knm"].min().groupby("pier")
        pier = pier or (moments.last() / moments.first()).fillna(0).idxmin()
        if pier not in set(table["pier"]):
            raise InputError(f"pier is {pier}. Choose from 1 to {table['pier'].max()}.")
        table = table[table["pier"] == pier]
        ax.set_title(f"Pier {pier}", fontsize="medium")
    colours = age_colours(table["age_years"])
    for age, rows in table.groupby("age_years"):
        rising = rows[rows["tension_face"] == "bottom"]
        falling = rows[rows["tension_face"] == "top"][::-1]
        load = np.concatenate([rising["axial_load_kn"], falling["axial_load_kn"]])
        for column, _, style in _METHODS:
            moment = np.concatenate([rising[column], -falling[column]])
            x = moment[moment != 0]
            y = load[moment != 0]
            ax.plot([*x, *x[:1]], [*y, *y[:1]], style, color=colours[age], linewidth=1.3 if style == "-" else 0.9)
        ax.plot([], [], color=colours[age], label=age_label(age))
    for _, label, style in _METHODS:
        ax.plot([], [], style, color="0.3", label=label)
    if own := table.loc[table["own_load"], "axial_load_kn"].max():
        ax.axhline(own, color="0.3", linewidth=0.8, linestyle=":", label="Its axial load")
    age_legend(ax, colours, **({"loc": "upper left", "bbox_to_anchor": (1, 1)} if len(colours) <= 8 else {}))
    return ax


FIGURES = [
    Figure(
        "interaction",
        "Axial force and moment interaction diagram of the section at each age.",
        plot_interaction,
        ("interaction",),
    )
]
