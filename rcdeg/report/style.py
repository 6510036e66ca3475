"""What all figures share: colours, axes, literal text, and the entry by which the report knows a figure."""

import re
import sys
import textwrap
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure as Canvas

from rcdeg.phrases import age_label, capital
from rcdeg.seismic.limit_states import STATE_NAMES
from rcdeg.study.names import input_name

SIZE = (6.4, 4.0)
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
"""Okabe and Ito's colour-blind-safe set, for whatever is not age."""
LINE_STYLES = ("-", "--", "-.", ":")
"""To tell limit states, sites or methods apart where colour already shows age."""

_AGE_SCALE = ListedColormap(mpl.colormaps["viridis"](range(220)))  # without its palest end, which prints badly
_AGES_IN_A_LEGEND = 8


@dataclass(frozen=True)
class Figure:
    """One figure of the report, saved as figures/`name`.png and .svg.

    It is drawn if the results have all the tables in `needs`, or if `needs(results)` is true. With observations it is
    drawn before and after them, unless `compare` is false.
    """

    name: str
    caption: str
    plot: Callable[..., Axes]
    needs: tuple[str, ...] | Callable[[Any], bool] = ()
    size: tuple[float, float] = SIZE
    compare: bool = True

    def applies(self, results: Any) -> bool:
        return self.needs(results) if callable(self.needs) else all(name in results.tables for name in self.needs)


def axis(ax: Axes | None = None, xlabel: str | None = None, ylabel: str | None = None) -> Axes:
    """The given axis or a new one, in the house style. A new one belongs to pyplot only if the caller uses pyplot."""
    if ax is None:
        pyplot = sys.modules.get("matplotlib.pyplot")
        ax = (pyplot.figure if pyplot else Canvas)(figsize=SIZE, layout="constrained").add_subplot()
    if not ax.has_data():
        ax.set_prop_cycle(color=COLOURS)
    ax.grid(True, color="0.9", linewidth=0.6)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    if xlabel:
        ax.set_xlabel(xlabel)
    if ylabel:
        ax.set_ylabel(ylabel)
    return ax


def tick_lone_age(ax: Axes, ages: Iterable[float]) -> None:
    """Mark the age on the horizontal axis if there is only one, and not hundredths of a year around it."""
    if len(distinct := set(ages)) == 1:
        ax.set_xticks(list(distinct))


def age_colours(ages: Iterable[float]) -> dict[float, Any]:
    """The colour of each age, from dark at the first to light at the oldest."""
    distinct = sorted({float(age) for age in ages})
    scale = _age_scale(distinct)
    return {age: tuple(scale.to_rgba(age)) for age in distinct}  # type: ignore[arg-type]


def age_legend(ax: Axes, ages: Iterable[float], **options: Any) -> None:
    """A legend of the axis's labelled lines. Past eight ages, their entries give way to a colour bar."""
    distinct = sorted({float(age) for age in ages})
    entries = list(zip(*ax.get_legend_handles_labels(), strict=True))
    if len(distinct) > _AGES_IN_A_LEGEND:
        ax.figure.colorbar(_age_scale(distinct), ax=ax, label="Age (years)")
        labels = set(map(age_label, distinct))
        entries = [entry for entry in entries if entry[1] not in labels]
    if entries:
        ax.legend(*zip(*entries, strict=True), **({"fontsize": "small"} | options))


def text(users: object) -> str:
    """A user's text for a label: `$` starts no formula, and a leading underscore hides no legend entry."""
    literal = re.sub(r"[\x00-\x1f\x7f]", " ", str(users)).replace("$", r"\$")
    literal = literal if len(literal) <= 80 else literal[:79].rstrip("\\") + "…"
    return f" {literal}" if literal.startswith("_") else literal


def state_label(state: str) -> str:
    """A damage state spelt out: "Slight damage" for "SD"."""
    return capital(STATE_NAMES[state])


def input_label(key: str) -> str:
    """The name of an input, in short lines for an axis."""
    return textwrap.fill(text(capital(input_name(key))), 24)


def _age_scale(ages: list[float]) -> ScalarMappable:
    return ScalarMappable(Normalize(min(ages, default=0), max(ages, default=0) + 1e-9), _AGE_SCALE)
