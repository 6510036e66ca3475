"""When a rising quantity first reaches a level, for many samples at once."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from rcdeg.checks import Array
from rcdeg.errors import AnalysisError

_SETTLED = 1e-7
"""The product of a secant's last two misses, which is about its error."""
_LONGEST_STEP = 1.5
_FREE_STEPS = 4
"""So many steps settle nearly every point. Only later ones pay for a bracket."""
_SECANT_STEPS = 20
_HALVINGS = 40
_AT_ONCE = 12_000
"""Few enough points for the processor's cache."""


def first_crossing(excess: Callable[[Array], Array], low: ArrayLike, high: ArrayLike, shape: tuple[int, ...]) -> Array:
    """Where `excess` rises through zero between `low` and `high` (both above 0); `low` or infinity if outside them.

    Bisection on the logarithm, then false position, so that the answer varies smoothly with the inputs.
    """
    left = np.full(shape, np.log(low))
    right = np.full(shape, np.log(high))
    below = excess(np.exp(left))
    above = excess(np.exp(right))
    already = below >= 0
    never = above < 0
    for step in range(13):
        share = 0.5 if step < 10 else np.clip(-below / np.maximum(above - below, 1e-300), 0, 1)
        trial = left + share * (right - left)
        value = excess(np.exp(trial))
        past = value >= 0
        left = np.where(past, left, trial)
        below = np.where(past, below, value)
        right = np.where(past, trial, right)
        above = np.where(past, value, above)
    return np.where(already, low, np.where(never, np.inf, np.exp(trial)))


def crossing_near(
    excess: Callable[..., Array], start: Array, low: ArrayLike, high: ArrayLike, given: Sequence[np.ndarray]
) -> Array:
    """Where `excess(x, *given)` rises through zero, for one that is known to do so with a slope of about 1.

    Secant steps from `start`, which need a quarter of the evaluations of `first_crossing`. `start` and the `given`
    arrays are flat and equally long. An answer outside `low` to `high` is held at that end.
    """
    columns = (start, np.broadcast_to(low, start.shape), np.broadcast_to(high, start.shape), *given)
    answer = np.empty(start.shape)
    for first in range(0, start.size, _AT_ONCE):
        some = slice(first, first + _AT_ONCE)
        answer[some] = _by_secants(excess, *(each[some] for each in columns))
    return answer


def _by_secants(excess: Callable[..., Array], start: Array, low: Array, high: Array, *given: np.ndarray) -> Array:
    x = np.minimum(np.maximum(start, low), high)
    last_x = x
    last_miss = np.ones_like(x)
    answer = np.empty_like(x)
    rest = np.arange(x.size)
    for count in range(_SECANT_STEPS + _HALVINGS):
        miss = excess(x, *given)
        step = miss
        if count:
            step = miss * np.abs(x - last_x) / np.maximum(np.abs(miss - last_miss), 1e-300)
        trial = np.minimum(np.maximum(x - step.clip(-_LONGEST_STEP, _LONGEST_STEP), low), high)
        going = np.abs(miss) * np.maximum(np.abs(last_miss), 1e-3) > _SETTLED
        if count >= _FREE_STEPS:
            low = np.where(miss < 0, x, low)
            high = np.where(miss > 0, x, high)
            trusted = (low <= trial) & (trial <= high) & (~going | (count < _SECANT_STEPS))
            trial = np.where(trusted, trial, (low + high) / 2)
            going &= high - low > _SETTLED
        answer[rest] = trial
        if not going.any():
            return answer
        last_x = x
        last_miss = miss
        x = trial
        if not going.all():
            kept = np.flatnonzero(going)
            given = tuple(each[kept] for each in given)
            rest = rest[kept]
            x, last_x, last_miss, low, high = (each[kept] for each in (x, last_x, last_miss, low, high))
    raise AnalysisError("the search for the age at which chloride reaches a level did not end")
