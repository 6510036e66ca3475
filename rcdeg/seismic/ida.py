"""Incremental dynamic analysis of one member under one record, by hunt and fill or at given stripes.

Every intensity that the search tries is a whole power of 1.03, in g. Both engines therefore try the same intensities,
and the answer can be compared with a scan of them all.
"""

import math
from bisect import insort
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from rcdeg.engines.shaking import Shaker
from rcdeg.errors import InputError
from rcdeg.seismic.limit_states import LIMIT_STATES, DriftLimits

RESOLUTION = 1.03
LOWEST_INTENSITY = 0.001
SETTLED = ("reached", "collapsed_at_zero")
"""The statuses whose intensity is the capacity itself, and not a bound on it."""

_STEP = math.log(RESOLUTION)
_BOTTOM = math.ceil(math.log(LOWEST_INTENSITY) / _STEP)
_START = -78  # 0.1 g
_COLLAPSE = len(LIMIT_STATES) - 1
_MOST_FAILURES = 8
# The steepest rise and fall of log drift against log intensity that a gap is assumed to hide, for each state.
# Set against scans of every level, on corroded and intact piers: see benchmarks/first_crossings.py.
_RISE = (2.0, 3.0, 4.0, 10.0)
_FALL = (1.5, 2.5, 3.0, 10.0)
_HUNT_SLOPE = (1.2, 1.5, 1.5, 1.0)
_LONGEST_STEP = (30, 20, 10, 8)  # grid levels
_CLEAR = 0.3  # the weakest analysis falls short of a limit by at least this in log drift


class Point(NamedTuple):
    """One time history: its intensity (g), "ok", "collapsed" or "not_converged", and each pier's peak drift."""

    intensity: float
    status: str
    drifts: tuple[float, ...]


class Crossing(NamedTuple):
    """Where a curve first reaches a state, in g. It had not at `lower`, and had at `upper`.

    - "reached": `intensity` is interpolated between them. For stripes it is the first stripe that reached the state.
    - "censored": not reached at the highest intensity allowed, which is `intensity`.
    - "not_converged": analyses that would settle it did not converge; `intensity` is `lower`.
    - "collapsed_at_zero": the member cannot stand; `intensity` is 0.
    """

    intensity: float
    status: str
    lower: float
    upper: float


@dataclass(frozen=True)
class IdaCurve:
    """The analyses in order of intensity, and the crossing of each state by its name: SD, MD, ED and SC."""

    points: tuple[Point, ...]
    crossings: dict[str, Crossing]


def hunt_and_fill(
    shake: Shaker,
    record_intensity: float,
    limits: Sequence[DriftLimits],
    max_intensity: float = 10.0,
    *,
    fill_all: bool = False,
) -> IdaCurve:
    """Find the first crossing of each state to 3 % in intensity (after Vamvatsikos and Cornell 2002).

    `shake` comes from an engine's `shaker`, `record_intensity` is the unscaled record's intensity in g, and `limits`
    has one entry a pier. The worst pier sets the state, and collapse implies every state. Drift can fall as intensity
    rises, so below each crossing every gap that is wide enough to hide an earlier one is filled. A narrow
    one can still be missed; `fill_all` tries every level below the crossings instead, at about 2.5 times the cost.
    """
    if not LOWEST_INTENSITY * RESOLUTION <= max_intensity < math.inf:
        raise InputError(f"max_intensity is {max_intensity:g}. Give the highest intensity to try, in g.")
    search = _Search(shake, record_intensity, limits, math.floor(math.log(max_intensity) / _STEP + 1e-9), fill_all)
    search.run(min(_START, search.top))
    before = 0
    while len(search.points) > before:  # filling for one state can uncover an earlier crossing of another
        before = len(search.points)
        for state in range(len(LIMIT_STATES)):
            while search.failures < _MOST_FAILURES and (level := search.next_level(state)) is not None:
                search.run(level)
    crossings = {name: search.crossing(state) for state, name in enumerate(LIMIT_STATES)}
    return IdaCurve(tuple(search.points[level] for level in search.levels), crossings)


def run_stripes(
    shake: Shaker, record_intensity: float, limits: Sequence[DriftLimits], stripes: Sequence[float]
) -> IdaCurve:
    """Analyse the member at each of the intensities `stripes` (g). The arguments are those of `hunt_and_fill`."""
    if len(stripes) == 0 or min(stripes) <= 0:
        raise InputError("Give one or more stripes, each an intensity in g above zero.")
    points = [_analyse(shake, record_intensity, level, len(limits)) for level in sorted(stripes)]
    if all(point.status == "collapsed" for point in points):
        points.insert(0, _analyse(shake, record_intensity, LOWEST_INTENSITY, len(limits)))
        if points[0].status == "collapsed":
            return IdaCurve(tuple(points), dict.fromkeys(LIMIT_STATES, Crossing(0.0, "collapsed_at_zero", 0.0, 0.0)))
    crossings = {}
    for state, name in enumerate(LIMIT_STATES):
        lower, upper = 0.0, math.inf
        for point in points:
            if outcomes(point, limits)[state]:
                upper = point.intensity
                break
            lower = point.intensity if point.status == "ok" else lower
        status = "reached" if upper < math.inf else "censored" if points[-1].status == "ok" else "not_converged"
        crossings[name] = Crossing(upper if status == "reached" else lower, status, lower, upper)
    return IdaCurve(tuple(points), crossings)


def outcomes(point: Point, limits: Sequence[DriftLimits]) -> list[bool | None]:
    """Whether the analysis reached each state. None where it stopped, not converged, before it could tell."""
    return [None if margin is None else margin <= 0 for margin in _margins(point, limits)]


def _analyse(shake: Shaker, record_intensity: float, intensity: float, piers: int) -> Point:
    if not record_intensity > 0:
        raise InputError(f"The record's intensity is {record_intensity:g}, so it cannot be scaled.")
    response = shake(intensity / record_intensity)
    drifts = tuple(map(float, response.peak_drifts))
    if len(drifts) != piers:
        raise InputError(
            f"The member has {len(drifts)} piers but {piers} sets of drift limits. Give one for each pier."
        )
    return Point(intensity, response.status if math.isfinite(sum(drifts)) else "not_converged", drifts)


def _margins(point: Point, limits: Sequence[DriftLimits]) -> list[float | None]:
    """ln(limit / drift) of the worst pier for each state: not above zero where it is reached, None where unknown."""
    if point.status == "collapsed":
        return [-math.inf] * len(LIMIT_STATES)
    slight = moderate = extensive = 1e-12
    for drift, limit in zip(point.drifts, limits, strict=True):
        if drift < math.inf:
            slight = max(slight, drift / limit.slight)
            moderate = max(moderate, drift / limit.moderate)
            extensive = max(extensive, drift / limit.extensive)
    margins: list[Any] = [-math.log(slight), -math.log(moderate), -math.log(extensive), math.inf]
    # A drift passed before the analysis stopped was passed all the same.
    return margins if point.status == "ok" else [margin if margin <= 0 else None for margin in margins]


class _Search:
    """The analyses of one curve so far, by grid level."""

    def __init__(
        self, shake: Shaker, record_intensity: float, limits: Sequence[DriftLimits], top: int, fill_all: bool
    ) -> None:
        self.fill_all = fill_all
        self.shake, self.record_intensity, self.limits, self.top = shake, record_intensity, limits, top
        self.levels: list[int] = []
        self.points: dict[int, Point] = {}
        self.margins: dict[int, list[float | None]] = {}
        self.log_drift: dict[int, float] = {}
        self.log_collapse_drift = math.inf
        self.failures = 0

    def run(self, level: int) -> None:
        point = _analyse(self.shake, self.record_intensity, RESOLUTION**level, len(self.limits))
        insort(self.levels, level)
        self.points[level], self.margins[level] = point, _margins(point, self.limits)
        self.log_drift[level] = math.log(max(*point.drifts, 1e-12))
        if point.status == "collapsed":
            self.log_collapse_drift = min(self.log_collapse_drift, self.log_drift[level])
        self.failures += point.status == "not_converged"

    def below(self, state: int) -> tuple[list[tuple[int, float]], int | None]:
        """The levels and margins known to fall short of the state, up to the first level known to reach it."""
        short: list[tuple[int, float]] = []
        for level in self.levels:
            margin = self.margins[level][state]
            if margin is not None:
                if margin <= 0:
                    return short, level
                if state == _COLLAPSE:
                    margin = max(self.log_collapse_drift - self.log_drift[level], 0.0)
                short.append((level, margin))
        return short, None

    def next_level(self, state: int) -> int | None:
        """Work from the bottom up, so that no runs are spent on a crossing that turns out not to be the first."""
        short, first = self.below(state)
        if not short:
            return self._descend(state, first)
        if short[0][1] < _CLEAR and self.levels[0] == short[0][0] > _BOTTOM and state != _COLLAPSE:
            return max(self.levels[0] - 12, _BOTTOM)
        for low, likeliest, high in self._doubtful(state, short):
            if (level := self._free(likeliest, low, high)) is not None:
                return level
        low, margin = short[-1]
        if first is None:
            if self.levels[-1] < self.top:
                step = math.ceil(min(margin / _STEP / _HUNT_SLOPE[state], _LONGEST_STEP[state]))
                return min(max(low + step, self.levels[-1] + 2), self.top)
            first = self.top + 1
        return self._free(low + (first - low) * self._fraction(state, low, first), low, first)

    def _doubtful(self, state: int, short: list[tuple[int, float]]) -> Iterator[tuple[int, float, int]]:
        """Gaps in which the drift could rise to the limit and fall back: their ends, about the likeliest level."""
        rise, fall = (1e9, 1e9) if self.fill_all else (_RISE[state] * _STEP, _FALL[state] * _STEP)
        for (low, low_margin), (high, high_margin) in pairwise(short):
            earliest, latest = low + low_margin / rise, high - high_margin / fall
            if high - low > 1 and earliest < latest and math.ceil(earliest) <= latest:
                yield low, (earliest + latest) / 2, high

    def _descend(self, state: int, first: int | None) -> int | None:
        """Nothing is yet known to fall short of the state, so try weaker shaking."""
        lowest = self.levels[0]
        margin = self.margins[lowest][state]
        if lowest == _BOTTOM:
            return None
        step = 40 if first != lowest or margin is None or math.isinf(margin) else math.ceil(3 - margin / _STEP)
        return max(lowest - step, _BOTTOM)

    def _fraction(self, state: int, low: int, high: int) -> float:
        """Where log drift, straight between two levels, meets the limit. Half way where the drifts cannot say."""
        short = self.margins[low][state]
        over = self.margins[high][state] if high in self.margins else None
        if short is None or over is None or math.isinf(short - over):
            return 0.5
        fraction = short / (short - over)
        return fraction if high - low == 1 else min(max(fraction, 0.15), 0.85)

    def _free(self, target: float, low: int, high: int) -> int | None:
        """The untried level nearest to `target`, strictly between two levels."""
        level = min(max(round(target), low + 1), high - 1)
        if level > low and level not in self.points:
            return level
        untried = (level for level in range(low + 1, high) if level not in self.points)
        return min(untried, key=lambda level: abs(level - target), default=None)

    def crossing(self, state: int) -> Crossing:
        short, first = self.below(state)
        if first == _BOTTOM:
            return Crossing(
                0.0, "collapsed_at_zero" if self.points[first].status == "collapsed" else "reached", 0.0, 0.0
            )
        lower = RESOLUTION ** short[-1][0] if short else 0.0
        upper = math.inf if first is None else RESOLUTION**first
        if self.failures and (gap := next(self._doubtful(state, short), None)):
            return Crossing(RESOLUTION ** gap[0], "not_converged", RESOLUTION ** gap[0], upper)
        if short and first == short[-1][0] + 1:
            fraction = self._fraction(state, short[-1][0], short[-1][0] + 1)
            return Crossing(lower * RESOLUTION**fraction, "reached", lower, upper)
        censored = first is None and short and short[-1][0] == self.top
        return Crossing(lower, "censored" if censored else "not_converged", lower, upper)
