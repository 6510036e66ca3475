"""Reliability at each age, for several limit states and their series system."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rcdeg.errors import InputError, caution
from rcdeg.lifecycle.reliability import adaptive, methods
from rcdeg.lifecycle.reliability.problem import SYSTEM, AgeingStates, Problem
from rcdeg.lifecycle.reliability.target import Crossing, first_crossing, target_beta
from rcdeg.probability import Distribution, Reliability
from rcdeg.probability.correlation import Correlation
from rcdeg.probability.results import LimitState
from rcdeg.probability.simulation import Mapper

#: Each method and its default number of samples. FORM's are for the subset simulation that stands in where it fails.
METHODS = {
    "form": 4_000,
    "monte_carlo": 1_000_000,
    "importance_sampling": 20_000,
    "subset_simulation": 10_000,
    "lognormal": 20_000,
}
CHECK_SAMPLES = 5_000
#: An approximate beta that is this much above its check, and outside its interval, is too high.
UNSAFE_BY = 0.05
_AGREEMENT = 0.03
#: A check that cannot tell is repeated with so many times its samples.
_MORE_SAMPLES = 8


class Overrated(NamedTuple):
    """A `result` of the limit state `name` that is higher than the simulation that is its `check`."""

    name: str
    age: float
    result: Reliability
    check: Reliability


@dataclass(frozen=True)
class LifeReliability:
    """`results[name][i]` is the reliability of a limit state, or of the series "system", at `ages[i]`.

    `checks` holds, in the same way, the simulation beside an approximate result, or None where there is none.
    """

    ages: tuple[float, ...]
    results: Mapping[str, tuple[Reliability, ...]]
    checks: Mapping[str, tuple[Reliability | None, ...]] = field(default_factory=dict)

    def beta(self, name: str = SYSTEM) -> np.ndarray:
        """The reliability index at each age."""
        return np.array([result.beta for result in self.results[name]])

    def crossing(self, target: Any, name: str = SYSTEM) -> Crossing:
        """When beta first falls below `target`, a number or (age, beta) points; interpolated between the ages."""
        return first_crossing(self.ages, self.beta(name), [result.status for result in self.results[name]], target)

    def _pairs(self, name: str) -> list[tuple[Reliability, Reliability | None]]:
        return list(zip(self.results[name], self.checks.get(name, [None] * len(self.ages)), strict=True))

    def overrated(self, target: Any = None) -> Overrated | None:
        """Where beta is most above its check; None if it is nowhere too high.

        A small excess counts too if it alone meets the `target`: on a flat curve it is worth many years.
        """
        aims = np.full(len(self.ages), np.nan) if target is None else target_beta(target, self.ages)
        high = [
            Overrated(name, age, result, check)
            for name in self.results
            for age, aim, (result, check) in zip(self.ages, aims, self._pairs(name), strict=True)
            if check and (_is_high(result, check) or _passes_wrongly(result, check, aim))
        ]
        return max(high, key=lambda each: each.result.beta - each.check.beta, default=None)

    def corrected(self) -> "LifeReliability":
        """With each result that disagrees with its check replaced by that check."""

        def better(result: Reliability, check: Reliability | None) -> Reliability:
            if check is None or check.status != "ok" or _agrees(result, check):
                return result
            return replace(check, message=f"{result.method} gave {result.beta:.3f}")

        results = {name: [better(*pair) for pair in self._pairs(name)] for name in self.results}
        for index, (_, check) in enumerate(self._pairs(SYSTEM)):
            # The system follows its parts, so that it never looks safer than one of them.
            if any(results[name][index] is not self.results[name][index] for name in results):
                if check and check.status == "ok":
                    results[SYSTEM][index] = replace(check, message=f"form gave {self.beta()[index]:.3f}")
                results[SYSTEM][index] = min((each[index] for each in results.values()), key=lambda one: one.beta)
        return LifeReliability(self.ages, {name: tuple(each) for name, each in results.items()})

    def merged(self, other: "LifeReliability") -> "LifeReliability":
        """The results of both, in the order of their ages. Where both have an age, those of this one are kept."""
        ages, order = np.unique(self.ages + other.ages, return_index=True)
        pairs = {name: [(self._pairs(name) + other._pairs(name))[index] for index in order] for name in self.results}
        return LifeReliability(
            tuple(ages.tolist()),
            {name: tuple(result for result, _ in each) for name, each in pairs.items()},
            {name: tuple(check for _, check in each) for name, each in pairs.items()},
        )


def reliability_over_time(
    limit_states: AgeingStates,
    variables: Mapping[str, Distribution],
    ages: ArrayLike,
    correlation: Correlation = None,
    *,
    method: str = "form",
    samples: int | None = None,
    rng: np.random.Generator | None = None,
    starts: ArrayLike = (),
    progress: methods.Progress = lambda done: None,
    check: int = 0,
    log_likelihood: LimitState | None = None,
    mapper: Mapper = map,
) -> LifeReliability:
    """The reliability at each of the rising `ages`. The variables keep their values through life.

    `limit_states(x, age)` gets equally long arrays, the variables by name and an age for each point. It returns, by
    name, each limit state's margins or its (resistance, demand). `starts` are further points of standard normal space
    from which to look for design points. A simulation needs `rng`. Where FORM or importance sampling gives no answer,
    a warning says so; with an `rng`, subset simulation then gives it, and the result's `method` shows that.
    Monte Carlo, importance sampling and subset simulation call `progress` with counts that sum to samples times ages.
    They pass their independent parts through `mapper`, which works as `map` does and may use other processes.

    `check` is a number of samples with which to simulate each result of FORM or the lognormal method as well; see
    `LifeReliability.corrected`. With `log_likelihood(x)`, the results are conditional on the observations behind it:
    `variables` are then the prior, and the method must be importance sampling.
    """
    times = np.atleast_1d(np.asarray(ages, dtype=float))
    if times.ndim != 1 or not times.size or not np.isfinite(times).all() or np.any(np.diff(times) <= 0):
        raise InputError("ages must be a list of finite numbers that rise")
    if method not in METHODS:
        raise InputError(f"unknown reliability method {method!r}; choose from {', '.join(METHODS)}")
    problem = Problem(limit_states, variables, correlation, times[0])
    hints = np.reshape(np.asarray(starts, dtype=float), (-1, len(problem.joint)))
    count = METHODS[method] if samples is None else samples
    if log_likelihood is not None and method != "importance_sampling":
        raise InputError(f'{method} cannot follow observations; use method = "importance_sampling"')
    simulated: list[list[Reliability | None]] = []
    if check and method in ("form", "lognormal"):
        if rng is None:
            raise InputError("a check draws samples; pass rng, such as numpy.random.default_rng(1)")
        found, points = methods.first_order(problem, times, hints)
        check_rng = rng.spawn(1)[0]
        simulated = adaptive.checks(problem, times, found, points, check, check_rng)
        if _undecided(found, simulated):
            simulated = adaptive.checks(problem, times, found, points, _MORE_SAMPLES * check, check_rng)
    if method == "form":
        found = found if simulated else methods.first_order(problem, times, hints)[0]
    elif rng is None:
        raise InputError(f"{method} draws samples; pass rng, such as numpy.random.default_rng(1)")
    elif log_likelihood is not None:
        found = adaptive.conditional(problem, times, log_likelihood, count, rng, progress, mapper)
    elif method == "monte_carlo":
        found = methods.crude(problem, times, count, rng, progress, mapper)
    elif method == "importance_sampling":
        found = methods.importance(problem, times, hints, count, rng, progress, mapper)
    elif method == "subset_simulation":
        found = methods.subsets(problem, times, count, rng, progress, mapper)
    else:
        found = methods.safety_factor(problem, times, correlation, count, rng)
    names = [*problem.names, SYSTEM]
    _stand_in(problem, times, found, method, rng if log_likelihood is None else None)
    checks = dict(zip(names, zip(*simulated, strict=True), strict=True)) if simulated else {}
    return LifeReliability(tuple(times.tolist()), dict(zip(names, zip(*found, strict=True), strict=True)), checks)


def _undecided(found: methods.Results, simulated: list[list[Reliability | None]]) -> bool:
    """Whether some beta seems too high, and no check is sharp enough to show that one is."""
    pairs = zip(chain(*found), chain(*simulated), strict=True)
    doubted = [(result, check) for result, check in pairs if check and _seems_high(result, check)]
    return bool(doubted) and not any(_is_high(*pair) for pair in doubted)


def _seems_high(result: Reliability, check: Reliability) -> bool:
    return check.status == "ok" and result.beta > check.beta + UNSAFE_BY


def _is_high(result: Reliability, check: Reliability) -> bool:
    return _seems_high(result, check) and result.beta > (check.beta_high or 0.0)


def _passes_wrongly(result: Reliability, check: Reliability, target: float) -> bool:
    return check.status == "ok" and check.beta < target <= result.beta and result.beta > (check.beta_high or 0.0)


def _agrees(result: Reliability, check: Reliability) -> bool:
    inside = (check.beta_low or 0.0) <= result.beta <= (check.beta_high or 0.0)
    return inside and abs(result.beta - check.beta) <= _AGREEMENT


def _stand_in(
    problem: Problem, times: np.ndarray, found: methods.Results, method: str, rng: np.random.Generator | None
) -> None:
    """Warn of results that did not converge and, with an `rng`, replace them by subset simulation."""
    wanted = []
    for column, name in enumerate([*problem.names, SYSTEM]):
        failed = [row for row, results in enumerate(found) if results[column].status == "not_converged"]
        if not failed:
            continue
        where = f"at {times[failed[0]]:g}" + (f" and {len(failed) - 1} more" if failed[1:] else "")
        text = f"{method} did not converge for {name} {where}: {found[failed[0]][column].message}"
        if rng is None:
            caution(text + (". Try subset simulation" if method == "form" else ""))
            continue
        caution(text + ". Subset simulation gave the answer there")
        wanted += [(row, column) for row in failed]
    if rng is not None:
        for (row, column), simulated in methods.subsets_of(problem, times, wanted, METHODS["form"], rng).items():
            found[row][column] = replace(simulated, message=f"{method} did not converge: {found[row][column].message}")
