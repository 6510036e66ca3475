"""The study and its steel losses at the points that a search or a simulation tries, with no work done twice."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from rcdeg.analyses.context import Run, possible_ranges
from rcdeg.analyses.reliability.initiations import Exposed, Initiations, initiations_of
from rcdeg.analyses.reliability.last import Found, Last
from rcdeg.checks import Array
from rcdeg.errors import RcdegWarning
from rcdeg.lifecycle.ageing.losses import BY_AGE, Rows, SteelLosses
from rcdeg.study.exposure import exposed_section, reaches_of
from rcdeg.study.schema.root import Drawn
from rcdeg.study.zones import zones_of

Values = Mapping[str, float | Array]

_MANY = 1000
#: Points that repeat unevenly may take so many times their memory, to be solved only once.
_MOST_REPEATED = 4
#: So many needless losses are worth computing to save one solution of the ingress.
_PADDING = 15
#: The same where the ingress is read from a table, or the model may follow the chloride through the years.
_LITTLE_PADDING = 3


class TrialPoints:
    """`pits` names the variables that give the depths of the pits. With no `random_loss`, all points lose the same."""

    def __init__(self, run: Run, pits: Sequence[str], random_loss: bool) -> None:
        self._study = run.study
        self._mean = run.mean
        self._ranges = possible_ranges(run.study)
        self._pits = pits
        self._random_loss = random_loss
        self._initiations = initiations_of(run) if random_loss else None
        # A simulation asks for the same points at one age after another.
        self._drawn = Last[Drawn]()
        self._many_exposed = Last[Exposed]()
        self._few_exposed = Last[Exposed]()
        self._off_the_table = Last[list[Array]]()
        self._mean_losses: tuple[Array, SteelLosses] | None = None

    def at(self, x: Values) -> Drawn:
        """The study at these values. An impossible one, from the far tail of a distribution, is held at its limit."""
        return self._drawn([x[name] for name in self._ranges], lambda: self._held(x))

    def _held(self, x: Values) -> Drawn:
        held = {name: np.minimum(np.maximum(x[name], low), high) for name, (low, high) in self._ranges.items()}
        return self._study.drawn(held)

    def losses(self, x: Values, age: np.ndarray) -> SteelLosses:
        """The steel losses of each point at its own age, as (points or 1, 1, bars) and (points or 1, 1)."""
        with warnings.catch_warnings():
            # The models' ranges are checked on the study's own samples. A search goes far outside them on purpose.
            warnings.simplefilter("ignore", RcdegWarning)
            if self._random_loss:
                return self._random_losses(x, age)
            ages, index = (age[:1], np.zeros(1, int)) if np.ptp(age) == 0 else np.unique(age, return_inverse=True)
            # A search asks again and again for some of the ages that it began with.
            if self._mean_losses is None or not np.isin(ages, self._mean_losses[0]).all():
                self._mean_losses = ages.copy(), self._mean_exposed.losses(ages)
            known, losses = self._mean_losses
            return _picked(losses, 0, np.searchsorted(known, ages)[index])

    def _random_losses(self, x: Values, age: np.ndarray) -> SteelLosses:
        """A life of many periods repeats each point at one age after another. Its ingress is solved only once."""
        values = {name: x[name] for name in (*self._ranges, *self._pits)}
        is_new = _differs_from_last(values.values(), age.size)
        if not is_new.all():
            first = np.flatnonzero(is_new)
            point = np.cumsum(is_new) - 1
            turn = np.arange(age.size) - first[point]
            if first.size * (turn.max() + 1) <= min(self._padding, _MOST_REPEATED) * age.size:
                ages = np.zeros((first.size, turn.max() + 1))
                ages[point, turn] = age
                distinct = {name: np.broadcast_to(each, age.shape)[first] for name, each in values.items()}
                return _picked(self._losses_by_age(distinct, ages), point, turn)
        return self._losses_by_age(values, age[:, None])

    def _losses_by_age(self, x: Values, ages: Array) -> SteelLosses:
        """`ages` has a row for each point. Those of a gradient that differ only in a pit share their ingress."""
        count = len(ages)
        scores = None
        rows: Rows = slice(None)
        if self._pits:
            scores = np.column_stack([np.broadcast_to(x[name], count) for name in self._pits])
            is_new = _differs_from_last([*(x[name] for name in self._ranges), *ages.T], count)
            if is_new.mean() < 0.5:
                rows = np.cumsum(is_new) - 1
                x = {name: np.broadcast_to(x[name], count)[is_new] for name in self._ranges}
                ages = ages[is_new]
        numbers = [x[name] for name in self._ranges]
        found = None
        if self._initiations is None and len(ages) > 1:
            found = self._many_exposed.among(numbers)
        if found and self._worth_padding(found, ages):
            # A simulation goes on with those of its points that are still in doubt, and their ingress is known.
            padded = np.zeros((found.size, ages.shape[1]))
            padded[found.rows] = ages
            return found.value.losses(padded, count, pit_scores=scores, rows=found.rows[rows])
        last = self._few_exposed if found or len(ages) < _MANY else self._many_exposed
        exposed = last(numbers, lambda: self._exposed(x, len(ages)))
        return exposed.losses(ages, count, pit_scores=scores, rows=rows)

    def _worth_padding(self, found: Found[Exposed], ages: Array) -> bool:
        needless = (found.size - len(ages)) * ages.shape[1]
        return 0 < needless <= self._padding * len(ages) and np.bincount(found.rows).max() == 1

    def _exposed(self, x: Values, count: int) -> Exposed:
        if self._initiations is None:
            return exposed_section(self.at(x), self._reaches)
        return self._initiations.exposed(self.at(x), count, partial(self._solved, self._initiations, x, count))

    def _solved(self, table: Initiations, x: Values, count: int, rows: Rows) -> list[Array]:
        """The starts of the few points that the `table` cannot answer. A simulation comes back to them."""
        some = {name: np.broadcast_to(x[name], count)[rows] for name in self._ranges}
        numbers = list(some.values())
        if found := self._off_the_table.among(numbers):
            return [np.broadcast_to(starts, (found.size, starts.shape[1]))[found.rows] for starts in found.value]
        return self._off_the_table(numbers, lambda: table.starts_of(exposed_section(self._held(some), self._reaches)))

    @cached_property
    def _padding(self) -> int:
        tables = [zone.study.corrosion for zone in zones_of(self._study)]
        integrates = any(table and (table.rate == "concentration" or table.law) for table in tables)
        return _LITTLE_PADDING if integrates or self._initiations else _PADDING

    @cached_property
    def _reaches(self) -> NDArray[np.bool_] | None:
        return reaches_of(self._mean)

    @cached_property
    def _mean_exposed(self) -> Exposed:
        return exposed_section(self._mean)


def _differs_from_last(columns: Iterable[float | Array], size: int) -> np.ndarray:
    """Whether each of so many points differs from the one before it."""
    differs = np.arange(size) == 0
    for column in columns:
        if np.size(column) > 1 and not differs.all():
            differs[1:] |= np.diff(column) != 0
    return differs


def _picked(losses: SteelLosses, sample: int | np.ndarray, age: np.ndarray) -> SteelLosses:
    """A row for each of these positions among the samples and the ages."""
    picked = {name: getattr(losses, name)[sample, age, None] for name in BY_AGE}
    return replace(losses, zones=tuple(_picked(zone, sample, age) for zone in losses.zones), **picked)
