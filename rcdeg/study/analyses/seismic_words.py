"""Numbers as the headlines of a seismic study give them."""

import math
from collections.abc import Iterable

_DOUBTS = {"lower_bound": "at most", "upper_bound": "at least", "no_scatter": "roughly"}


def number(value: float) -> str:
    """Three significant figures, with thousands set apart. Below 0.01, two figures and an exponent."""
    if 0 < abs(value) < 0.01:
        return f"{value:.1e}".replace("e-0", "e-")
    return f"{float(f'{value:.3g}'):,.0f}" if 100 <= abs(value) < math.inf else f"{value:.3g}"


def with_interval(value: float, low: float, high: float, unit: str = "", statuses: Iterable[str] = ()) -> str:
    """The value, and in brackets its interval if it has one.

    `statuses` are those of the fragility curves that a risk rests on: a bound on a capacity gives a bound on the risk.
    """
    if math.isnan(value):
        return "unknown"
    if doubts := {_DOUBTS[status] for status in statuses if status in _DOUBTS}:
        word = doubts.pop() if len(doubts) == 1 else "roughly"
        return f"{word} {number(value)}{unit}"
    if math.isnan(low):
        return f"{number(value)}{unit}"
    ends = f"{number(low)}{unit} or more" if math.isinf(high) else f"{number(low)} to {number(high)}{unit}"
    return f"{number(value)}{unit} ({ends})"
