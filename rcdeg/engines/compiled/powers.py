"""Logarithm and exponential across lanes, by short series good to 1e-9: the C library's cost ten times as much."""

import math
from typing import Any

from rcdeg.engines.compiled.lanes import exponent, inlined, larger, smaller, two_to

#: Adding this to a small number rounds it to a whole one, which then lies in the sum's low bits.
_ROUNDER = 1.5 * 2.0**52
_ROOT_TWO = math.sqrt(2)
_L = tuple(2 / (2 * k + 1) / math.log(2) for k in range(6))
_E = tuple(math.log(2) ** k / math.factorial(k) for k in range(9))


@inlined
def log2(x: Any) -> Any:
    """For x of zero or more, by the series of 2 artanh s about the nearest power of two."""
    whole = exponent(x * _ROOT_TWO)
    nearest = two_to(larger(whole, -1000.0) + _ROUNDER)
    s = (x - nearest) / (x + nearest)
    s2 = s * s
    s4 = s2 * s2
    return whole + s * ((_L[0] + _L[1] * s2) + s4 * ((_L[2] + _L[3] * s2) + s4 * (_L[4] + _L[5] * s2)))


@inlined
def exp2(x: Any) -> Any:
    """By Taylor's series about the nearest whole number. Held between 2^-400 and 2^400, so squares stay normal."""
    x = smaller(larger(x, -400.0), 400.0)
    shifted = x + _ROUNDER
    f = x - (shifted - _ROUNDER)
    f2 = f * f
    f4 = f2 * f2
    low = (_E[0] + _E[1] * f) + f2 * (_E[2] + _E[3] * f)
    high = (_E[4] + _E[5] * f) + f2 * (_E[6] + _E[7] * f) + f4 * _E[8]
    return (low + f4 * high) * two_to(shifted)
