"""Adaptive importance sampling of a `Problem` at all its ages at once: to check FORM, and to follow observations."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcdeg.checks import Array
from rcdeg.lifecycle.reliability.methods import Progress, Results
from rcdeg.lifecycle.reliability.problem import Problem
from rcdeg.probability import Reliability
from rcdeg.probability.adaptive import AdaptiveSampler
from rcdeg.probability.results import LimitState, margins
from rcdeg.probability.simulation import Mapper, defined

#: A check leaves out a result whose beta is above this, since no decision rests on it.
CHECKED_UP_TO = 5.5
_AIMS = 4


def _failed(problem: Problem, ages: Array, u: Array) -> NDArray[np.bool_]:
    """A column for each age, and within it for each limit state and then the system."""
    return problem.failed(u, ages).reshape(-1, len(u)).T


def _margins(problem: Problem, ages: Array, u: Array, events: NDArray[np.intp]) -> Array:
    """The `events` count the limit states of one age after another."""
    age, mode = np.divmod(events, len(problem.names))
    x = problem.joint.values(u)
    return defined(problem.margin_each(x, ages[age], mode), x)


def _spread(indices: Sequence[int], count: int) -> list[int]:
    """At most `count` of the `indices`, evenly from the first to the last."""
    return sorted({indices[round(at)] for at in np.linspace(0, len(indices) - 1, count)}) if indices else []


def _simulate(
    sampler: AdaptiveSampler,
    problem: Problem,
    ages: Array,
    near: list[Array],
    aims: list[list[int]],
    samples: int,
    mapper: Mapper = map,
) -> Results:
    """`aims` holds, for each limit state, the indices of the ages that the samples are aimed at."""
    width = len(problem.names) + 1
    columns = [index * width + mode for mode, indices in enumerate(aims) for index in indices]
    found = sampler.reliabilities(partial(_failed, problem, ages), near, columns, samples, mapper)
    return [found[start : start + width] for start in range(0, len(found), width)]


def checks(
    problem: Problem, ages: Array, form: Results, points: list[list[Array]], samples: int, rng: np.random.Generator
) -> list[list[Reliability | None]]:
    """A simulation beside each of FORM's results, which starts from the design `points` of each age and limit state."""
    modes = len(problem.names)
    sampler = AdaptiveSampler(len(problem.joint), rng)
    wanted = ~(np.abs([[each.beta for each in row] for row in form]) > CHECKED_UP_TO)
    aims = [_spread(np.flatnonzero(wanted[:, mode]).tolist(), _AIMS) for mode in range(modes)]
    known = [points[index * modes + mode] for mode in range(modes) for index in aims[mode]]
    if not any(known):
        return [[None] * (modes + 1) for _ in form]
    found = _simulate(sampler, problem, ages, [sampler.about(each) for each in known if each], aims, samples)
    return np.where(wanted, np.array(found, object), np.array(None)).tolist()


def conditional(
    problem: Problem,
    ages: Array,
    log_likelihood: LimitState,
    samples: int,
    rng: np.random.Generator,
    progress: Progress,
    mapper: Mapper,
) -> Results:
    """The results given the observations behind `log_likelihood`."""

    told = 0

    def reporting(function: Callable[[Any], Any], parts: Iterable[Any]) -> Iterator[Any]:
        """The number of rounds is not known beforehand, so each part takes a share of the progress that is left."""
        nonlocal told
        parts = list(parts)
        for result in mapper(function, parts):
            step = (samples * len(ages) - told) // (2 * len(parts) + 2)
            told += step
            progress(step)
            yield result

    def logs(u: Array) -> Array:
        return margins(log_likelihood(problem.joint.values(u)), len(u))

    modes = range(len(problem.names))
    indices = range(len(ages))
    sampler = AdaptiveSampler(len(problem.joint), rng, logs)
    aims = _spread(indices, _AIMS + 1)
    scouted = ages[aims]
    first = np.hstack([problem.at(sampler.points, age) for age in scouted])
    near = sampler.scout(partial(_margins, problem, scouted), first)
    found = _simulate(sampler, problem, ages, near, [aims for _ in modes], samples, reporting)
    progress(samples * len(ages) - told)
    return found
