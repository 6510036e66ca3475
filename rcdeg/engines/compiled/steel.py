"""`SteelLaw` for a block of eight bars, as OpenSees's Steel02 behaves inside MinMax. Tension is positive.

Each branch (Menegotto and Pinto 1973) leaves its last reversal at the elastic modulus and bends onto the hardening
line ahead. Its roundness follows the plastic excursion before it (Filippou, Popov and Bertero 1983).
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcdeg.engines.compiled.lanes import WIDTH, inlined, larger, load, magnitude, smaller, some, store, where
from rcdeg.engines.compiled.powers import exp2, log2
from rcdeg.structure.materials import BAUSCHINGER

Y, AREA, MODULUS, HARDENING, YIELD, BREAKING = range(0, 6 * WIDTH, WIDTH)
STRAIN, STRESS, TRIAL_STRESS, HIGHEST, LOWEST, SENSE = range(6 * WIDTH, 12 * WIDTH, WIDTH)
FROM_STRAIN, FROM_STRESS, PER_SPAN, POWER, PER_POWER, BLOCK = range(12 * WIDTH, 18 * WIDTH, WIDTH)
_R0, _R1, _R2 = BAUSCHINGER


def fields(table: NDArray[np.float64]) -> NDArray[np.float64]:
    """The fields of unstrained bars, a row each, from `Fibres.steel_table`."""
    y, area, fy, modulus, hardening, breaking = table
    elastic, zero, one = fy / modulus, np.zeros_like(y), np.ones_like(y)
    history = [zero, zero, zero, elastic, -elastic, one]
    return np.array(
        [y, area, modulus, hardening, elastic, breaking, *history, zero, zero, 1 / elastic, _R0 * one, one / _R0]
    )


@inlined
def _turning(state: Any, at: int, strain: Any) -> Any:
    return (strain - load(state, at + STRAIN)) * load(state, at + SENSE) < 0.0


@inlined
def _branch(state: Any, at: int, turning: Any) -> tuple[Any, Any, Any, Any, Any]:
    """Origin, inverse span to the corner, and roundness of each bar's branch: a new one where it is `turning`."""
    from_strain, from_stress = load(state, at + FROM_STRAIN), load(state, at + FROM_STRESS)
    per_span, power, per_power = load(state, at + PER_SPAN), load(state, at + POWER), load(state, at + PER_POWER)
    if not some(turning):
        return from_strain, from_stress, per_span, power, per_power
    strain, stress, elastic = load(state, at + STRAIN), load(state, at + STRESS), load(state, at + YIELD)
    rising = load(state, at + SENSE) < 0.0
    centre = (strain - stress / load(state, at + MODULUS)) / (1.0 - load(state, at + HARDENING))
    corner = centre + where(rising, elastic, 0.0 - elastic)
    excursion = magnitude(where(rising, load(state, at + HIGHEST), load(state, at + LOWEST)) - corner)
    new_power = _R0 * (1.0 - _R1 * excursion / (_R2 * elastic + excursion))
    return (
        where(turning, strain, from_strain),
        where(turning, stress, from_stress),
        where(turning, 1.0 / (corner - strain), per_span),
        where(turning, new_power, power),
        where(turning, 1.0 / new_power, per_power),
    )


@inlined
def trial(state: Any, at: int, strain: Any) -> tuple[Any, Any]:
    """Stress and tangent at `strain`, leaving the history as it is."""
    from_strain, from_stress, per_span, power, per_power = _branch(state, at, _turning(state, at, strain))
    travel = strain - from_strain
    raised = exp2(power * log2(magnitude(travel * per_span)))
    # The share of the elastic slope left in the secant is (1 + raised)^(-1 / power).
    if some(raised > 1e-3):
        secant = exp2((0.0 - per_power) * log2(1.0 + raised))
    else:
        secant = 1.0 - per_power * raised * (1.0 - (0.5 + 0.5 * per_power) * raised)
    hardening, modulus = load(state, at + HARDENING), load(state, at + MODULUS)
    stress = from_stress + modulus * travel * (hardening + (1.0 - hardening) * secant)
    tangent = modulus * (hardening + (1.0 - hardening) / (1.0 + raised) * secant)
    store(state, at + TRIAL_STRESS, stress)
    broken = magnitude(strain) >= load(state, at + BREAKING)
    return where(broken, 0.0, stress), where(broken, 0.0, tangent)


@inlined
def commit(state: Any, at: int, strain: Any) -> None:
    """Make `strain`, which was the last one given to `trial`, history."""
    turning = _turning(state, at, strain)
    if some(turning):
        from_strain, from_stress, per_span, power, per_power = _branch(state, at, turning)
        store(state, at + FROM_STRAIN, from_strain)
        store(state, at + FROM_STRESS, from_stress)
        store(state, at + PER_SPAN, per_span)
        store(state, at + POWER, power)
        store(state, at + PER_POWER, per_power)
        sense = load(state, at + SENSE)
        store(state, at + SENSE, where(turning, 0.0 - sense, sense))
        store(state, at + HIGHEST, larger(load(state, at + HIGHEST), from_strain))
        store(state, at + LOWEST, smaller(load(state, at + LOWEST), from_strain))
    store(state, at + STRAIN, strain)
    store(state, at + STRESS, load(state, at + TRIAL_STRESS))
    breaking = load(state, at + BREAKING)
    store(state, at + BREAKING, where(magnitude(strain) >= breaking, 0.0, breaking))
