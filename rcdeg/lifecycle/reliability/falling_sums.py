"""Whether sums of a falling sequence reach a limit, from as few of its terms as decide that."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rcdeg.checks import Array

Indices = NDArray[np.intp]
#: The terms of some points, which are in order and may repeat, each at a place of its own.
Terms = Callable[[Indices, Indices], Array]

#: A run is split if it holds at least this share of the doubt of its point's most doubtful run.
_WORTH_SPLITTING = 0.3
#: So few terms cost no more than asking for them does.
_FEW_TERMS = 2000


class _Runs(NamedTuple):
    """Terms of a `point` that are unknown from after the place `start` to before `end`, and the terms at those two.

    The runs of one point follow one another.
    """

    point: Indices
    start: Indices
    end: Indices
    at_start: Array
    at_end: Array

    def some(self, chosen: np.ndarray) -> "_Runs":
        return _Runs._make(each[chosen] for each in self)


def sums_at_most(terms: Terms, at_start: Array, at_end: Array, counted: NDArray[np.bool_], limit: Array) -> np.ndarray:
    """Whether each sum of each point's terms is at most that point's `limit`, as (sums, points).

    An unknown term lies between the known ones on either side of it, which bounds every sum. Terms are added where
    those bounds leave the most doubt, until none is left. So the answer is that of adding up every term.

    Args:
        terms: No term of a point is above an earlier one.
        at_start, at_end: The first and the last term of each point.
        counted: Whether each sum takes in each place, (sums, places). There are at least two places.
        limit: One for each point.
    """
    last = counted.shape[1] - 1
    up_to = np.cumsum(counted, axis=1, dtype=float)
    points = np.arange(len(limit))
    runs = _Runs(points, np.zeros_like(points), np.full_like(points, last), at_start, at_end)
    left = limit - counted[:, :1] * runs.at_start
    answer = np.empty(left.shape, bool)
    while True:
        is_first = np.diff(runs.point, prepend=-1) > 0
        firsts = np.flatnonzero(is_first)
        owner = np.cumsum(is_first) - 1
        points = runs.point[firsts]
        before = up_to[:, runs.start]
        unknown = up_to[:, runs.end - 1] - before
        doubt = unknown * np.maximum(runs.at_start - runs.at_end, 0.0)
        spare = left[:, points] - np.add.reduceat((up_to[:, runs.end] - before) * runs.at_end, firsts, axis=1)
        answer[:, points] = spare >= 0
        is_open = (spare >= 0) & (spare < np.add.reduceat(doubt, firsts, axis=1))
        if not is_open.any():
            return answer
        doubt = (doubt * is_open[:, owner]).max(axis=0)
        most = np.maximum.reduceat(doubt, firsts)[owner]
        kept = most > 0
        runs = _split(terms, runs.some(kept), doubt[kept] / most[kept])


def _split(terms: Terms, runs: _Runs, doubt: Array) -> _Runs:
    """The doubtful runs in halves or, where few are left, in as many parts as one call affords."""
    chosen = doubt >= _WORTH_SPLITTING
    if np.count_nonzero(doubt) < _FEW_TERMS:
        chosen = doubt > 0
    parts = np.where(chosen, np.minimum(max(_FEW_TERMS // chosen.sum(), 2), runs.end - runs.start), 1)
    whole = np.repeat(np.arange(len(parts)), parts)
    part = np.arange(len(whole)) - (np.cumsum(parts) - parts)[whole]
    split = runs.some(whole)
    new = np.flatnonzero(part)
    split.start[new] += ((split.end - split.start) * part // parts[whole])[new]
    split.end[new - 1] = split.start[new]
    split.at_start[new] = terms(split.point[new], split.start[new])
    split.at_end[new - 1] = split.at_start[new]
    return split
