"""Several limit states that share their random variables and change with age."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Protocol, TypeVar, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from rcdeg.errors import InputError
from rcdeg.probability import Distribution
from rcdeg.probability.correlation import Correlation, Joint
from rcdeg.probability.results import margins
from rcdeg.probability.simulation import CHUNK, defined

#: Arrays of the variables by name and an array of ages, in; by limit state, its margins or (resistance, demand), out.
AgeingStates = Callable[[Mapping[str, np.ndarray], np.ndarray], Mapping[str, Any]]

SYSTEM = "system"
#: With so many points for each limit state, each is better evaluated for its own points alone.
_WORTH_A_CALL = 2000
State = TypeVar("State")
#: Whether each point has failed, as (ages, limit states, points).
Failed = NDArray[np.bool_]


@runtime_checkable
class KnowsItsAges(Protocol):
    """Limit states that can answer for many ages more quickly than for one after another."""

    def failed(self, x: Mapping[str, np.ndarray], ages: np.ndarray) -> Failed:
        """At each of the rising `ages`."""


@runtime_checkable
class SumsPeriods(Protocol):
    """Limit states that go through many periods for each point, and so must be told beforehand which are wanted."""

    def only(self, names: Sequence[str]) -> AgeingStates:
        """The same, with no others."""

    def cost(self, age: np.ndarray) -> int:
        """The number of periods of points of these ages."""


class OnDemand(Mapping[str, State]):
    """Limit states by name, each computed when it is first read. A search often needs only one of them."""

    def __init__(self, names: Iterable[str], compute: Callable[[str], State]) -> None:
        self._names = list(names)
        self._compute = compute
        self._known: dict[str, State] = {}

    def __getitem__(self, name: str) -> State:
        if name not in self._known:
            self._known[name] = self._compute(name)
        return self._known[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def margin_of(state: Any) -> Any:
    """The margins of a limit state that is given as margins or as (resistance, demand)."""
    return np.subtract(*state) if isinstance(state, tuple) and len(state) == 2 else state


def margin_table(states: Mapping[str, Any], points: int, names: Iterable[str] | None = None) -> np.ndarray:
    """The margins of the `states`, or of those with these `names`, of shape (points, limit states)."""
    return np.array([_column(margin_of(states[name]), points) for name in names or states]).T


def in_chunks(evaluate: Callable[..., np.ndarray], x: Mapping[str, np.ndarray], age: np.ndarray) -> np.ndarray:
    """`evaluate(x, age)` on a bounded number of points at a time."""
    cuts = [slice(start, start + CHUNK) for start in range(0, len(age), CHUNK)]
    return np.concatenate([evaluate({name: x[name][cut] for name in x}, age[cut]) for cut in cuts])


class Problem:
    """The limit states as arrays, with a column for each."""

    def __init__(
        self, states: AgeingStates, variables: Mapping[str, Distribution], correlation: Correlation, age: float
    ) -> None:
        self.states = states
        self._by_period = states if isinstance(states, SumsPeriods) else None
        self.joint = Joint(variables, correlation)
        found = states(self.joint.values(np.zeros((2, len(self.joint)))), np.full(2, age))
        if not isinstance(found, Mapping) or not found or SYSTEM in found:
            raise InputError(f"the limit states must come back as {{name: margins}}, with none called {SYSTEM!r}")
        self.names = list(found)

    def margins(self, x: Mapping[str, np.ndarray], age: np.ndarray, modes: Sequence[int] | None = None) -> np.ndarray:
        """The margins of all the limit states, or of these `modes`, of shape (points, limit states)."""
        names = self.names if modes is None else [self.names[mode] for mode in modes]
        states = self._by_period.only(names) if self._by_period else self.states
        return in_chunks(lambda x, age: margin_table(states(x, age), len(age), names), x, age)

    def margin_each(self, x: Mapping[str, np.ndarray], age: np.ndarray, mode: np.ndarray) -> np.ndarray:
        """The margin of each point in its own `mode`."""
        modes, column = np.unique(mode, return_inverse=True)
        cost = self._by_period.cost(age) if self._by_period else len(age)
        if len(modes) == 1 or cost < _WORTH_A_CALL * len(modes):
            return self.margins(x, age, modes.tolist())[np.arange(len(age)), column]
        found = np.empty(len(age))
        for one in modes.tolist():
            own = np.flatnonzero(mode == one)
            found[own] = self.margins({name: x[name][own] for name in x}, age[own], [one])[:, 0]
        return found

    def at(self, u: np.ndarray, age: float | np.ndarray, modes: Sequence[int] | None = None) -> np.ndarray:
        """`margins` at points of standard normal space, at one age or each at its own. None of them is NaN."""
        x = self.joint.values(u)
        return defined(self.margins(x, np.full(len(u), age), modes), x)

    def failed(self, u: np.ndarray, ages: np.ndarray) -> Failed:
        """For no more than a chunk of points, at each of the rising `ages`. The last limit state is the system."""
        x = self.joint.values(u)
        if isinstance(self.states, KnowsItsAges):
            each = self.states.failed(x, ages)
        else:
            each = np.array([defined(self.margins(x, np.full(len(u), age)), x).T <= 0 for age in ages])
        return np.concatenate([each, each.any(axis=1, keepdims=True)], axis=1)

    def sides(self, x: Mapping[str, np.ndarray], age: float) -> np.ndarray:
        """The resistances and demands, of shape (points, limit states, 2)."""

        def evaluate(x: Mapping[str, np.ndarray], age: np.ndarray) -> np.ndarray:
            found = self.states(x, age)
            for name in self.names:
                if not isinstance(found[name], tuple):
                    raise InputError(f"a safety factor needs the limit state {name!r} to return (resistance, demand)")
            sides = [[_column(side, len(age)) for side in found[name]] for name in self.names]
            return np.transpose(sides, (2, 0, 1))

        return defined(in_chunks(evaluate, x, np.full(len(x[self.joint.names[0]]), age)), x)


def _column(values: Any, points: int) -> np.ndarray:
    """A limit state that no variable reaches gives one value for all the points."""
    return margins(np.broadcast_to(values, points) if np.shape(values) in ((), (1,)) else values, points)
