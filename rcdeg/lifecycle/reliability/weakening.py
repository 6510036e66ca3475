"""Limit states whose margins never rise with age. A simulation of many ages then needs only a few for each point."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcdeg.checks import Array
from rcdeg.lifecycle.reliability.problem import AgeingStates, Failed, margin_table
from rcdeg.probability.simulation import defined

#: Indices into the ages.
Places = NDArray[np.intp]
#: Among fewer failed points than this, the limit states share their calls, which then cost more than the points do.
_FEW = 2000


@dataclass(frozen=True, eq=False)
class Weakening:
    """The same `states`, with the promise that whatever has failed at one age has failed at every later one."""

    states: AgeingStates

    def __call__(self, x: Mapping[str, Array], age: Array) -> Mapping[str, Any]:
        return self.states(x, age)

    def failed(self, x: Mapping[str, Array], ages: Array) -> Failed:
        """Bisects for the first of the `ages` at which each limit state of each point has failed."""
        last = len(ages) - 1
        size = len(next(iter(x.values())))
        states = self.states(x, np.full(size, ages[last]))
        names = np.array(list(states), object)
        at_last = _has_failed(states, names, x)
        first = np.where(at_last, last, last + 1)
        rows = np.arange(len(names))
        for group in [rows] if at_last.any(axis=0).sum() < _FEW else rows[:, None]:
            points = np.flatnonzero(at_last[group].any(axis=0))
            place = np.ix_(group, points)
            first[place] = self._bisected({key: x[key][points] for key in x}, ages, names[group], first[place])
        return first <= np.arange(len(ages))[:, None, None]

    def _bisected(self, x: Mapping[str, Array], ages: Array, names: np.ndarray, failing: Places) -> Places:
        """By limit state and point, the place of the first age that has failed, from one that is known `failing`."""
        safe = np.where(failing < len(ages), -1, len(ages) - 1)
        while ((gaps := failing - safe) > 1).any():
            trial = np.where(gaps == gaps.max(axis=0), (safe + failing) // 2, 0).max(axis=0).clip(0)
            failed = _has_failed(self.states(x, ages[trial]), names, x)
            between = (safe < trial) & (trial < failing)
            safe = np.where(between & ~failed, trial, safe)
            failing = np.where(between & failed, trial, failing)
        return failing


def _has_failed(states: Mapping[str, Any], names: np.ndarray, x: Mapping[str, Array]) -> NDArray[np.bool_]:
    return defined(margin_table(states, len(next(iter(x.values()))), names.tolist()), x).T <= 0
