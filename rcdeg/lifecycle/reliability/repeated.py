"""Failure at any time in a life, under live loads that are drawn anew for each period."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr, ndtri_exp

from rcdeg.checks import Array
from rcdeg.errors import InputError, caution
from rcdeg.lifecycle.reliability.bearable import CERTAIN, bearable, loads_read
from rcdeg.lifecycle.reliability.falling_sums import Indices, sums_at_most
from rcdeg.lifecycle.reliability.problem import AgeingStates, Failed, in_chunks, margin_of, margin_table
from rcdeg.lifecycle.reliability.weakening import Weakening
from rcdeg.probability import Distribution
from rcdeg.probability.simulation import CHUNK, defined

_LEAST_LOG = float(log_ndtr(-CERTAIN))
_WHOLE = 1e-9
#: With fewer periods than this, bounds save nothing.
_FEWEST_BOUNDED = 4
#: Of the sums of so many points, times their ages, memory holds the bounds at once.
_BOUNDED_AT_ONCE = 10 * CHUNK


def under_repeated_loads(
    limit_states: AgeingStates,
    variables: Mapping[str, Distribution],
    loads: Mapping[str, str],
    period: float,
    start: float = 0.0,
) -> AgeingStates:
    """Limit states that have failed at an age if `limit_states` has in any period up to it. Any method solves them.

    `loads` names, for a limit state, the variable that is its largest live load in one `period`; the margin must fall
    one for one with it, and it must not be correlated with other variables. Periods are counted back from the age,
    each with the resistance at its end. For given other variables, the chance of surviving them all is a product. The
    new margin is the single load with that chance of not being exceeded, less the load variable. Periods before the
    age `start` do not count. A limit state that `loads` does not name may read those loads in any way, provided that
    it falls with them; the loads that it can bear are then searched for.
    """
    if not 0 < period < np.inf:
        raise InputError(f"the period of the live loads must be above 0 years, not {period}")
    if unknown := set(loads.values()) - set(variables):
        raise InputError(f"the repeated load {min(unknown)!r} is not one of the random variables")

    searched = loads_read(limit_states, variables, loads, start)
    for name, keys in searched.items():
        if len(keys) > 1:
            caution(
                f"The limit state {name!r} reads {len(keys)} loads that are drawn anew, so its cumulative probability "
                "is approximate. It is exact if any one load fails it alone, and too low if they interact on a curve."
            )
    return _Life(limit_states, variables, loads, searched, period, start)


@dataclass(eq=False)
class _Borne:
    """What some periods amount to for one limit state, at each point.

    `log` is that of the chance of bearing all their loads, `least` the least margin, and `slope` its steepest fall with
    the load. `resistance` is that of the latest period, if the limit state gives one.
    """

    log: Array
    least: Array
    slope: Array
    resistance: Array | None

    def add_earlier(self, other: "_Borne", points: NDArray[np.intp] | slice = slice(None)) -> None:
        """Take in the periods of `other`, which are of these `points`."""
        self.log[points] += other.log
        self.least[points] = np.minimum(self.least[points], other.least)
        self.slope[points] = np.maximum(self.slope[points], other.slope)


@dataclass(frozen=True, eq=False)
class _Life:
    """The limit states of `under_repeated_loads`. `searched` holds the loads of those that `loads` does not name."""

    limit_states: AgeingStates
    variables: Mapping[str, Distribution]
    loads: Mapping[str, str]
    searched: Mapping[str, list[str]]
    period: float
    start: float
    names: Sequence[str] = ()
    """The only limit states that are wanted, if any."""

    def __call__(self, x: Mapping[str, Array], age: Array) -> dict[str, Any]:
        return self._states(x, self._borne(x, age, self._periods(age)))

    def only(self, names: Sequence[str]) -> "_Life":
        return replace(self, names=names)

    def cost(self, age: Array) -> int:
        return int(self._periods(age).sum())

    def failed(self, x: Mapping[str, Array], ages: Array) -> Failed:
        """A member that only weakens is looked at in only as many periods as settle its fate."""
        weakens = isinstance(self.limit_states, Weakening) and not self.searched
        if not weakens or self._periods(ages[-1:]) < _FEWEST_BOUNDED:
            return self._failed_by_period(x, ages)
        size = len(next(iter(x.values())))
        step = max(_BOUNDED_AT_ONCE // len(ages), 1000)
        parts = ({key: x[key][first : first + step] for key in x} for first in range(0, size, step))
        return np.concatenate([self._failed_by_bounds(some, ages) for some in parts], axis=2)

    def _failed_by_bounds(self, x: Mapping[str, Array], ages: Array) -> Failed:
        """It has failed if the logarithms of its chances to bear each period sum to at most that of the load drawn."""
        counts = self._periods(ages)
        ends = np.concatenate([age - self.period * np.arange(count) for age, count in zip(ages, counts, strict=True)])
        _, first, place = np.unique(ends.round(9), return_index=True, return_inverse=True)
        ends = ends[first]
        counted = np.zeros((len(ages), len(ends)), bool)
        counted[np.repeat(np.arange(len(ages)), counts), place] = True
        size = len(next(iter(x.values())))
        outermost = {at: self.limit_states(x, np.full(size, ends[at])) for at in (0, len(ends) - 1)}

        def logs(name: str, points: Indices, places: Indices) -> Array:
            def of_some(some: Mapping[str, Array], end: Array) -> Array:
                return self._log_chance(name, self.limit_states(some, end)[name], some)

            return in_chunks(of_some, {key: x[key][points] for key in x}, ends[places])

        failed = []
        for name in outermost[0]:
            key = self.loads.get(name)
            drawn = self.variables[key].logcdf(x[key]) if key else np.full(size, _LEAST_LOG)
            at_start, at_end = (self._log_chance(name, states[name], x) for states in outermost.values())
            failed.append(sums_at_most(partial(logs, name), at_start, at_end, counted, drawn))
        return np.stack(failed, axis=1)

    def _log_chance(self, name: str, state: Any, x: Mapping[str, Array]) -> Array:
        """Of bearing one period's load. A limit state with no load of its own is either safe or not."""
        margin = defined(margin_table({name: state}, len(next(iter(x.values())))), x)[:, 0]
        if key := self.loads.get(name):
            return np.maximum(self.variables[key].logcdf(margin + x[key]), _LEAST_LOG)
        return np.where(margin > 0, 0.0, _LEAST_LOG)

    def _failed_by_period(self, x: Mapping[str, Array], ages: Array) -> Failed:
        size = len(next(iter(x.values())))
        return np.array([defined(margin_table(states, size), x).T <= 0 for states in self._by_age(x, ages)])

    def _by_age(self, x: Mapping[str, Array], ages: Array) -> Iterator[dict[str, Any]]:
        """At rising `ages`. One that is whole periods after the last adds only those periods."""
        size = len(next(iter(x.values())))
        counts = self._periods(ages)
        further = np.diff(counts)
        follows = self._follows(ages)
        earlier: dict[str, _Borne] = {}
        for index, age in enumerate(ages):
            goes_on = index > 0 and follows[index - 1]
            count = further[index - 1] if goes_on else counts[index]
            borne = self._borne(x, np.full(size, age), np.full(size, count))
            if goes_on:
                for name, each in borne.items():
                    each.add_earlier(earlier[name])
            earlier = borne
            yield self._states(x, borne)

    def _follows(self, ages: Array) -> NDArray[np.bool_]:
        """Whether each age but the first has all the periods of the one before it, and more."""
        further = np.diff(self._periods(ages))
        return (further > 0) & (np.abs(np.diff(ages) / self.period - further) < _WHOLE)

    def _periods(self, age: Array) -> NDArray[np.intp]:
        return np.maximum(np.ceil((age - self.start) / self.period - _WHOLE), 1).astype(np.intp)

    def _borne(self, x: Mapping[str, Array], age: Array, counts: NDArray[np.intp]) -> dict[str, _Borne]:
        """Of `counts` periods back from each point's `age`.

        All the points take a few periods at a time, so that the limit states meet the same points again.
        """
        step = max(CHUNK // age.size, 1) if counts.sum() > CHUNK else CHUNK
        total = self._some(x, age, np.minimum(counts, step))
        for done in range(step, counts.max(), step):
            left = slice(None) if counts.min() > done else np.flatnonzero(counts > done)
            some = {name: values[left] for name, values in x.items()}
            earlier = self._some(some, age[left] - done * self.period, np.minimum(counts[left] - done, step))
            for name, each in total.items():
                each.add_earlier(earlier[name], left)
        return total

    def _some(self, x: Mapping[str, Array], age: Array, counts: NDArray[np.intp]) -> dict[str, _Borne]:
        """`_borne` in one call of the limit states."""
        first = np.cumsum(counts) - counts
        single = counts.max() == 1
        each = dict(x)
        ends = age
        if not single:
            each = {name: np.repeat(values, counts) for name, values in x.items()}
            ends = np.repeat(age, counts) - self.period * (np.arange(counts.sum()) - np.repeat(first, counts))

        def margin_under(name: str, values: Mapping[str, Array]) -> Array:
            given = {key: np.broadcast_to(value, ends.shape) for key, value in values.items()}
            return np.broadcast_to(margin_of(self.limit_states(each | given, ends)[name]), ends.shape)

        def by_point(combine: np.ufunc, values: Array) -> Array:
            return np.array(values, float) if single else combine.reduceat(values, first, dtype=float)

        found = {}
        states = self.limit_states(each, ends)
        for name in self.names or states:
            state = states[name]
            margin = np.broadcast_to(margin_of(state), ends.shape)
            log = np.zeros(age.size)
            slope = np.ones(age.size)
            if key := self.loads.get(name):
                log = by_point(np.add, np.maximum(self.variables[key].logcdf(margin + each[key]), _LEAST_LOG))
            elif keys := self.searched.get(name):
                borne = bearable(partial(margin_under, name), self.variables, keys)
                log = by_point(np.add, log_ndtr(borne.score))
                slope = by_point(np.maximum, borne.slope)
            resistance = np.broadcast_to(state[0], ends.shape)[first] if isinstance(state, tuple) else None
            found[name] = _Borne(log, by_point(np.minimum, margin), slope, resistance)
        return found

    def _states(self, x: Mapping[str, Array], borne: Mapping[str, _Borne]) -> dict[str, Any]:
        states: dict[str, Any] = {}
        for name, each in borne.items():
            margin = each.least
            if key := self.loads.get(name) or self.searched.get(name, [""])[0]:
                score = ndtri_exp(each.log)
                single = each.slope * (self.variables[key].from_normal(np.clip(score, -CERTAIN, CERTAIN)) - x[key])
                margin = np.where((np.abs(score) < CERTAIN - 1) & (each.slope > 0), single, margin)
            states[name] = margin if each.resistance is None else (each.resistance, each.resistance - margin)
        return states
