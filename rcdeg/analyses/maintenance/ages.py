"""The ages at which a repair plan has its beams pushed. They follow from the loss, and not from the study's `ages`."""

import warnings
from collections.abc import Callable, Iterable
from itertools import pairwise

import numpy as np

from rcdeg.analyses.between import at_own_ages
from rcdeg.analyses.capacity import pushover, sampled
from rcdeg.analyses.context import Run
from rcdeg.analyses.maintenance import plans
from rcdeg.analyses.maintenance.histories import OLDEST
from rcdeg.analyses.maintenance.strengths import Strengths, strengths
from rcdeg.errors import RcdegWarning, caution
from rcdeg.study.exposure import exposed_section
from rcdeg.study.schema.base import needed
from rcdeg.study.zones import zones_of

_MOST_AGES = 40
_TOLERANCE = 0.02
"""An interval is straight enough if its middle is off by this share of the loss there, or of the lowest limit."""
_WIDEST = 0.25
"""An interval over this share of the highest limit may hold an S-bend whose middle lies on the line by chance."""
_SHORTEST = 0.02
"""An interval is not halved once it is this share of its age."""


def _pushed(run: Run) -> Strengths:
    found = sampled.analyse(run) if sampled.applies(run.study) else pushover.analyse(run, ())
    return strengths(run, found)


class _Capacities:
    """The beams' capacities at the ages tried so far. An age at which too many have none is passed over."""

    def __init__(self, run: Run, push: Callable[[Run], Strengths]) -> None:
        self.run = run
        self.push = push
        self.by_age: dict[float, Strengths] = {}
        self.tried: set[float] = set()

    def add(self, ages: Iterable[float]) -> None:
        new = sorted(set(ages) - self.tried)
        if not new:
            return
        self.tried.update(new)
        with at_own_ages(self.run, new) as between:
            pushed = self.push(between)
        for age, bending, shear in zip(new, pushed.bending.T, pushed.in_shear.T, strict=True):
            lacking = np.isnan([*(each.bending for each in self.by_age.values()), bending]).any(axis=0)
            if len(self.by_age) < 2 or 1 - lacking.mean() >= plans.FEWEST_WHOLE:
                self.by_age[age] = Strengths(bending, shear)

    @property
    def ages(self) -> list[float]:
        return sorted(self.by_age)

    def at(self, ages: Iterable[float]) -> Strengths:
        found = [self.by_age[age] for age in ages]
        bending = np.column_stack([each.bending for each in found])
        return Strengths(bending, np.column_stack([each.in_shear for each in found]))

    def loss(self, age: float) -> float:
        """The mean loss of capacity; NaN if there is none."""
        if age not in self.by_age:
            return np.nan
        new, aged = self.at([0.0, age]).followed.T
        with np.errstate(divide="ignore", invalid="ignore"):
            left = aged / new
        return 1 - float(left[np.isfinite(left)].mean()) if np.isfinite(left).any() else np.nan


def followed(run: Run, push: Callable[[Run], Strengths] = _pushed) -> tuple[Run, Strengths]:
    """The run at the plan's own ages, and the strengths that `push` gives there.

    The ages go on until the mean loss is well past the highest limit. Intervals are then halved until it is straight.
    """
    table = needed(run.study.maintenance, "maintenance")
    highest = max(table.limits)
    steel = _WorstBar(run)
    found = _Capacities(run, push)
    last = min(steel.age_at(highest / 2), table.horizon)
    found.add([0.0, last, *steel.bends(0.0, last)])
    reach = highest
    seen = table.measured
    if seen and not table.by_paths and seen.age <= (steel.measured_until or OLDEST):
        # A remaining life rests on what the mean loss gains from that age on. It may be far ahead of the beam's own.
        last = max(last, seen.age)
        found.add([seen.age, *steel.bends(0.0, last)])
        reach = float(np.fmax(highest, highest + found.loss(seen.age) - seen.loss))
    wanted = min(2 * reach, reach + 0.2, 0.95)
    while last < OLDEST and (loss := found.loss(last)) < wanted:
        if loss >= highest and last == steel.measured_until:
            break
        earlier = last
        last = min(max(steel.age_at(2 * steel.at(last)), 1.1 * last), 2 * last, OLDEST)
        if earlier < steel.measured_until:
            last = min(last, steel.measured_until)
        found.add([last, *steel.bends(earlier, last)])
    _straighten(found, min(table.limits), highest, reach, wanted)
    return run.varied({"ages": tuple(found.ages)}), found.at(found.ages)


def _straighten(found: _Capacities, lowest: float, highest: float, reach: float, wanted: float) -> None:
    """Lives rest on the mean loss up to `reach`, and their scatter on that up to `wanted`."""
    waiting = [
        (start, end) for start, end in pairwise(found.ages) if found.loss(end) > 0 and found.loss(start) < wanted
    ]
    while waiting := [(start, end) for start, end in waiting if end - start > _SHORTEST * end]:
        if len(found.tried) + len(waiting) > _MOST_AGES:
            caution(
                f"maintenance: the loss of capacity is still uneven on {len(found.ages)} ages, so the lives and "
                "intervals may be out by over 2 % either way."
            )
            return
        found.add((start + end) / 2 for start, end in waiting)
        bent = []
        for start, end in waiting:
            middle = (start + end) / 2
            loss = found.loss(middle)
            off_the_line = abs(loss - (found.loss(start) + found.loss(end)) / 2) > _TOLERANCE * max(loss, lowest)
            wide = found.loss(start) < reach and found.loss(end) - found.loss(start) > _WIDEST * highest
            if off_the_line or wide:
                bent += [(start, middle), (middle, end)] if loss < wanted else [(start, middle)]
        waiting = bent


class _WorstBar:
    """What the worst bar of the mean-valued beam loses after age 0, which costs little to find at any age."""

    def __init__(self, run: Run) -> None:
        self.ages = np.append(0.0, np.geomspace(0.05, OLDEST, 400))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RcdegWarning)  # of ages that will not be used
            losses = exposed_section(run.mean).losses(self.ages)
        self.loss = np.maximum.accumulate((losses.bars[0] - losses.bars[0, 0]).max(axis=-1))
        tables = [zone.study.corrosion for zone in zones_of(run.mean)]
        measured = [age for table in tables if table and table.measured for age in table.ages or ()]
        self.measured_until = max(measured, default=0.0)
        self._bends = [float(losses.initiation.min()), *measured[:: 1 + len(measured) // 12]]

    def at(self, age: float) -> float:
        return float(np.interp(age, self.ages, self.loss))

    def age_at(self, loss: float) -> float:
        """The first age at which it has lost more than `loss`; infinite for never."""
        return float(self.ages[self.loss > loss].min(initial=np.inf))

    def bends(self, start: float, end: float) -> list[float]:
        """The ages between these at which its loss starts, or its measured table has an entry."""
        return [age for age in self._bends if start < age < end]
