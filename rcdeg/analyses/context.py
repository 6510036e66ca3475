"""What every analysis of a study is given: the study, its samples and its workers."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rcdeg.analyses.sharing import shared_map
from rcdeg.errors import AnalysisError, caution
from rcdeg.execution import Executor, Failed
from rcdeg.execution.executor import TIMEOUT, Case, Result, Task
from rcdeg.execution.progress import progress
from rcdeg.probability import latin_hypercube
from rcdeg.study.samples import SampledStudy
from rcdeg.study.schema.base import quantity_of
from rcdeg.study.schema.observations import Observation
from rcdeg.study.schema.root import Study


@dataclass(frozen=True, eq=False)
class Observed:
    """The posterior itself: the `prior` pass times the likelihood, and a `pool` of particles of what that informs.

    The distributions and correlation of a posterior pass are fitted to the pool, and only approximate it.
    """

    prior: "Run"
    log_likelihood: Callable[[Mapping[str, np.ndarray]], np.ndarray]
    pool: dict[str, np.ndarray]
    worst_place: float | None = None
    """After a survey, the share of the member's places that are better than the worst one that was read."""


def possible_ranges(study: Study) -> dict[str, tuple[float, float]]:
    """The closed range of the physically possible values of each distribution."""
    ranges = {}
    variables = study.variables()
    for name, value, field in study.walk():
        if name in variables and (limits := quantity_of(field)):
            inside = 1e-9 * value.sd
            low = limits.gt + inside if limits.gt is not None else -np.inf if limits.ge is None else limits.ge
            high = limits.lt - inside if limits.lt is not None else np.inf if limits.le is None else limits.le
            ranges[name] = low, high
    return ranges


def has_own_functions(study: Study) -> bool:
    """Whether the user gave anything in Python, such as a limit state, a model of corrosion or a law of steel."""
    has_states = study.reliability is not None and bool(study.reliability.limit_states)
    return has_states or any(callable(value) for _, value, _ in study.walk())


class Run(SampledStudy):
    """One pass of a study through its analyses. With no `executor`, each map starts and ends one worker."""

    def __init__(self, study: Study, folder: str | Path = ".", executor: Executor | None = None) -> None:
        super().__init__(study, folder)
        self.executor = executor
        self.timeout = TIMEOUT
        """The seconds allowed for the user's function while the study is checked, before there is an executor."""
        self.counts: Counter[str] = Counter()
        """The analyses that the workers were given, by label."""
        self.observed: Observed | None = None
        self.carried: tuple[Observation, ...] = ()
        """The loads that the member is known to have carried, in the pass that follows its observations."""
        self.central = {name: float(variable.mean) for name, variable in study.variables().items()}
        """The values of `mean`. After an inspection they are those of a typical member that agrees with it."""

    def updated(
        self,
        study: Study,
        samples: Mapping[str, np.ndarray],
        correlation: np.ndarray | None,
        observed: Observed | None,
        typical: Mapping[str, float],
    ) -> "Run":
        """A new pass over posterior distributions and samples, with the same workers."""
        posterior = Run(study, self.folder, self.executor)
        posterior.samples = dict(samples)
        posterior.correlation = correlation
        posterior.observed = observed
        posterior.timeout = self.timeout
        posterior.central |= typical
        posterior.mean = study.fixed(posterior.central)
        return posterior

    def varied(self, tables: Mapping[str, object], samples: Mapping[str, np.ndarray] | None = None) -> "Run":
        """A pass over the same samples, and any further ones, with other `tables`. Its analyses count as this one's."""
        study = self.study.model_copy(update=tables)
        samples = self.samples | dict(samples or {})
        other = self.updated(study, samples, self.correlation, self.observed, self.central)
        other.counts = self.counts
        return other

    def more_samples(self, count: int) -> dict[str, np.ndarray]:
        """More values of every distribution, for what is cheap to sample. Impossible ones are held at their limit."""
        prior = self.observed.prior if self.observed else self
        variables = prior.study.variables()
        ranges = possible_ranges(prior.study)
        columns = latin_hypercube(variables, count, self.rng("more samples"), prior.correlation).T
        values = {name: np.clip(x, *ranges[name]) for name, x in zip(variables, columns, strict=True)}
        return values | {name: np.resize(x, count) for name, x in (self.observed.pool if self.observed else {}).items()}

    def progress(self, label: str, total: int) -> AbstractContextManager[Callable[[int], None]]:
        """For long work in this process: gives a function to call with the number of items that have just ended."""
        return progress(label, total, 0, self.executor is not None and self.executor.show_progress)

    def shared_map(self, function: Callable[[Task], Result], parts: Iterable[Task]) -> Iterator[Result]:
        """For the parts of one analysis, which are not counted. The workers take them only if they prove long.

        The user's functions may keep a state, or hold what cannot be sent, so with them every part stays here.
        """
        return shared_map(None if has_own_functions(self.study) else self.executor, function, parts)

    def map(self, function: Callable[[Task], Result], tasks: Iterable[Task], label: str) -> list[Result | Failed]:
        """`Executor.map`, counted under `label`. Failures raise a warning; if all fail, `AnalysisError`."""
        with self._workers() as executor:
            results = executor.map(function, tasks, label)
        self._account(results, label)
        return results

    def map_cases(
        self,
        function: Callable[[Task, list[Case]], Sequence[Result]],
        tasks: Iterable[Task],
        cases: Sequence[Case],
        label: str,
        chosen: Sequence[Sequence[int]] | None = None,
    ) -> list[list[Result | Failed]]:
        """`Executor.map_cases`, with the accounting of `map`."""
        with self._workers() as executor:
            results = executor.map_cases(function, tasks, cases, label, chosen)
        self._account([result for row in results for result in row], label)
        return results

    @contextmanager
    def _workers(self) -> Iterator[Executor]:
        if self.executor is not None:
            yield self.executor
        else:
            with Executor(workers=1) as executor:
                yield executor

    def _account(self, results: Sequence[object], label: str) -> None:
        self.counts[label] += len(results)
        reasons = Counter(result.reason for result in results if isinstance(result, Failed))
        if not reasons:
            return
        cause = reasons.most_common(1)[0][0]
        if reasons.total() == len(results):
            raise AnalysisError(f"{label}: every one failed: {cause}")
        text = f"{label}: {reasons.total():,} of {len(results):,} failed, also when retried. Commonest cause: {cause}"
        caution(text)
