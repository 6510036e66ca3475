"""Numbers as the headlines of a seismic study give them."""

import math


def number(value: float) -> str:
    """Three significant figures, with thousands set apart. Below 0.01, two figures and an exponent."""
    if 0 < abs(value) < 0.01:
        return f"{value:.1e}".replace("e-0", "e-")
    return f"{float(f'{value:.3g}'):,.0f}" if 100 <= abs(value) < math.inf else f"{value:.3g}"


def with_interval(value: float, low: float, high: float, unit: str = "") -> str:
    if math.isnan(value):
        return "unknown"
    if math.isnan(low):
        return f"{number(value)}{unit} (no interval)"
    ends = f"{number(low)} or more" if math.isinf(high) else f"{number(low)} to {number(high)}"
    return f"{number(value)}{unit} (95 % interval {ends})"
