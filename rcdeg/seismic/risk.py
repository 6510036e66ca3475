"""Annual frequencies and expected annual loss at one age, from fragility curves and a hazard curve."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rcdeg.errors import InputError
from rcdeg.seismic.fragility import Fragility, exceedance
from rcdeg.seismic.hazard import HazardCurve
from rcdeg.seismic.resampling import resampled_interval, studentised_interval

_CELL = 0.02
_EDGES = np.exp(np.arange(np.log(1e-4), np.log(200.0), _CELL))
_NEARLY_NONE = 0.005
#: Replicates take cells this many times as wide, at least and at most, and the estimate tells what that changes.
_COARSER = (6, 15)


@dataclass(frozen=True, eq=False)
class Estimate:
    """A number or an array, with its value under each resampling of the samples and records.

    Its interval stops at `largest`, and goes below zero only if it is `signed`. `studentised` holds its values under
    the studentised replicates of `Fragility.parameters`.
    """

    value: NDArray[np.float64]
    replicates: NDArray[np.float64] = field(repr=False)
    clusters: int = field(repr=False)
    largest: float = field(default=np.inf, repr=False)
    signed: bool = field(default=False, repr=False)
    studentised: NDArray[np.float64] | None = field(default=None, repr=False)

    @classmethod
    def from_rows(
        cls, rows: NDArray, clusters: int, largest: float = np.inf, signed: bool = False, studentised: bool = False
    ) -> "Estimate":
        """The first row is the estimate and the others are its replicates, of which half may be `studentised`."""
        if not studentised:
            return cls(rows[0], rows[1:], clusters, largest, signed)
        plain, others = np.split(rows[1:], 2)
        return cls(rows[0], plain, clusters, largest, signed, others)

    def derived(self, rows: NDArray, largest: float = np.inf, signed: bool = False) -> "Estimate":
        """The estimate of something else, whose `rows` were worked out from this one's, row by row."""
        return self.from_rows(rows, self.clusters, largest, signed, self.studentised is not None)

    @property
    def rows(self) -> NDArray[np.float64]:
        """The estimate stacked on its replicates, the studentised ones last."""
        others = [] if self.studentised is None else [self.studentised]
        return np.concatenate([np.asarray(self.value)[None], self.replicates, *others])

    @property
    def interval(self) -> NDArray[np.float64]:
        """The lower and upper ends of the 95 % interval; NaN if there are no replicates, or they do not vary."""
        return self._ends.copy()

    @cached_property
    def _ends(self) -> NDArray[np.float64]:
        ends = resampled_interval(self.value, self.replicates, self.clusters, self.signed)
        if self.signed and len(self.replicates):
            # A gain in nearly every replicate is skewed like a loss, so its long upper side is not mirrored below.
            gain = (np.mean(self.replicates <= 0, axis=0) < _NEARLY_NONE) & (self.value > 0)
            in_logs = resampled_interval(self.value, np.maximum(self.replicates, 1e-300), self.clusters)
            ends[0] = np.where(gain, np.fmax(ends[0], in_logs[0]), ends[0])
        if self.studentised is not None:
            ends = studentised_interval(ends, self.studentised)
        return np.minimum(ends, self.largest)


@dataclass(frozen=True, eq=False)
class Risk:
    """Annual frequencies of reaching each state, mildest first.

    `above` and `below` are the parts of `frequency` from shaking beyond the last and first points of the hazard curve.
    `at_zero` is the probability of being in the state with no shaking. It enters `frequency` at the rate `ceiling`.
    """

    frequency: Estimate
    above: NDArray[np.float64]
    below: NDArray[np.float64]
    at_zero: Estimate
    ceiling: float

    def annual_loss(self, damage_ratios: ArrayLike, replacement_cost: float = 1.0) -> Estimate:
        """The expected annual loss (Titi and Biondini, Eq. 5 and 6), in the unit of `replacement_cost`."""
        steps = loss_steps(damage_ratios, replacement_cost, self.above.size)
        return self.frequency.derived(self.frequency.rows @ steps, self.ceiling * steps.sum())


def loss_steps(damage_ratios: ArrayLike, replacement_cost: float, states: int) -> NDArray[np.float64]:
    """What reaching each state adds to the cost of the one before.

    Weighting frequencies of exceedance by these equals weighting the frequencies of being in each state by its cost.
    """
    steps = np.diff(np.asarray(damage_ratios, dtype=float).ravel(), prepend=0.0)
    if steps.size != states or not np.all(steps >= 0) or not 0 <= replacement_cost < np.inf:
        raise InputError(
            f"Give {states} damage ratios that start at 0 or more and do not fall, and a cost of 0 or more."
        )
    return steps * replacement_cost


def state_probabilities(fragilities: Sequence[Fragility], intensity: ArrayLike) -> NDArray[np.float64]:
    """The probability of being undamaged (first row) and in each state. No row is negative, and they add up to one."""
    reached = _ordered(np.array([fragility.probability(intensity) for fragility in fragilities]))
    return -np.diff(reached, axis=0, prepend=1.0, append=0.0) + 0.0


def seismic_risk(fragilities: Sequence[Fragility], hazard: HazardCurve) -> Risk:
    """Integrate each fragility curve, mildest state first, over the hazard (Titi and Biondini, Eq. 4).

    The curves must be in the hazard's intensity measure. Where they cross, a state takes the probability of the worse
    one, since reaching that implies it. Intervals need fits of the same curves with the same resamplings.
    """
    if not fragilities or len({len(fragility.replicates) for fragility in fragilities}) > 1:
        raise InputError("Give one or more fragility curves, fitted either all with `rng` or all without.")
    rows = np.array([fragility.parameters() for fragility in fragilities])
    # A cell as wide as beta shifts every replicate by the same factor, so the flatter the curves the fewer are needed.
    width = int(np.clip(np.fmin.reduce(rows[:, :, 1], axis=None, initial=np.inf) / _CELL, *_COARSER))
    fine = _reached(rows[:, :1], 1)[:, 0]
    coarse = _reached(rows, width)
    in_cells = -np.diff(hazard.rate(_EDGES), prepend=hazard.ceiling, append=0.0)
    frequency = fine @ in_cells
    rough = (coarse @ -np.diff(hazard.rate(_EDGES[::width]), prepend=hazard.ceiling, append=0.0)).T
    frequencies = np.vstack([frequency, rough[1:] * frequency / np.maximum(rough[0], 1e-300)])
    # A replicate that draws one record again and again is a step, which wide cells blur. Few of them differ.
    steep = (rows[:, :, 1] < np.minimum(width * _CELL, rows[:, :1, 1]) / 2).any(axis=0)
    if steep.any():
        distinct, places = np.unique(rows[:, steep], axis=1, return_inverse=True)
        frequencies[steep] = (_reached(distinct, 1) @ in_cells).T[places.ravel()]

    first, last = hazard.span
    above = -np.diff(hazard.rate(np.maximum(_EDGES, last)), prepend=hazard.rate(last), append=0.0)
    below = -np.diff(hazard.rate(np.minimum(_EDGES, first)), prepend=hazard.ceiling, append=hazard.rate(first))
    clusters = min(fragility.clusters for fragility in fragilities)
    return Risk(
        Estimate.from_rows(frequencies, clusters, hazard.ceiling, studentised=True),
        fine @ above,
        fine @ below,
        Estimate.from_rows(coarse[:, :, 0].T.copy(), clusters, 1.0, studentised=True),
        hazard.ceiling,
    )


def _reached(rows: NDArray, width: int) -> NDArray[np.float64]:
    """By state and row, the probability with no shaking, in each cell of `width` narrow ones, and at the last edge."""
    edges = _EDGES[::width]
    points = np.concatenate([[0.0], np.sqrt(edges[:-1] * edges[1:]), edges[-1:]])
    median, beta, zero = (rows[:, :, i, None] for i in range(3))
    # A step is spread over half a cell, so that its place within the cell counts.
    reached = _ordered(exceedance(points, median, np.maximum(beta, width * _CELL / 2), zero))
    reached[:, :, 0] = _ordered(np.where(np.isnan(median), np.nan, zero))[:, :, 0]
    return reached


def _ordered(reached: NDArray) -> NDArray[np.float64]:
    """Raise each state's probability to that of any worse state. A curve that could not be fitted stays NaN alone."""
    worse = reached[-1]
    for state in range(len(reached) - 2, -1, -1):
        worse = np.fmax(worse, reached[state])
        reached[state] = np.maximum(worse, reached[state])
    return reached
