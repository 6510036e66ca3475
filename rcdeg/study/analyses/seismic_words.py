"""Numbers as the headlines of a seismic study give them."""

import math


def number(value: float) -> str:
    """Three significant figures, with thousands set apart and no exponent on large sums."""
    return f"{float(f'{value:.3g}'):,.0f}" if 100 <= abs(value) < math.inf else f"{value:.3g}"


def with_interval(value: float, low: float, high: float, unit: str = "") -> str:
    if math.isnan(value):
        return "unknown"
    if math.isnan(low):
        return f"{number(value)}{unit} (no interval)"
    ends = f"{number(low)} or more" if math.isinf(high) else f"{number(low)} to {number(high)}"
    return f"{number(value)}{unit} (95 % interval {ends})"
