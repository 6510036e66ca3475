"""When chloride starts the corrosion of each bar, read from a table over the cover and the critical share.

A simulation asks that of a million points, and nothing else in the section decides it. The table holds the depth below
a plane face that would start at the same time. That varies slowly, and under one plane face it is read exactly.
"""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray
from scipy.special import erfc, erfcinv

from rcdeg.analyses.context import Run, possible_ranges
from rcdeg.checks import Array
from rcdeg.durability import CurrentRate, ExposedSteel, PenetrationRate, Points, SurfaceChloride
from rcdeg.errors import InputError, RcdegWarning
from rcdeg.lifecycle.ageing import Exposure
from rcdeg.lifecycle.ageing.exposure import ExposedPlaces
from rcdeg.lifecycle.ageing.losses import ExposedSection, ZonedSection
from rcdeg.lifecycle.ageing.places import column
from rcdeg.study.exposure import exposed_section, exposure_of, reaches_of
from rcdeg.study.schema.base import needed
from rcdeg.study.schema.root import Drawn, Study
from rcdeg.study.zones import zones_of

Exposed = ExposedSection | ZonedSection
Rows = NDArray[np.intp]

COVER = "section.cover"
TOLERANCE = 2e-3
"""Of an age; the mean error is a hundredth of that. Wherever it may be larger, the ingress is solved."""
_COVERS = 256
_REACH = 5.0
"""The covers run so many standard deviations each way."""
_FRONTS = np.geomspace(0.1, 6.0, 256)
"""Depth over the root of the spread, at which a plane face gives a share of the surface's content."""


@dataclass(frozen=True, eq=False)
class _Read(Points):
    """Places of samples whose covers are at `rung` among those of the `table`, (places, covers, fronts)."""

    table: Array
    rung: Array

    def spread_at(self, level: Array) -> Array:
        """NaN where the table has no answer."""
        _, covers, fronts = self.table.shape
        front = 2 * erfcinv(np.ravel(level))
        step = np.log(front / _FRONTS[0]) / np.log(_FRONTS[1] / _FRONTS[0])
        row, up = _cell(self.rung, covers)
        place, along = _cell(step, fronts)
        corner = row * fronts + place
        flat = self.table.reshape(len(self.table), -1)

        def along_fronts(first: Rows) -> Array:
            near = flat.take(first, axis=1)
            return near + along * (flat.take(first + 1, axis=1) - near)

        thinner = along_fronts(corner)
        return np.square((thinner + up * (along_fronts(corner + fronts) - thinner)) / front).T


def _cell(place: Array, count: int) -> tuple[Rows, Array]:
    """The first of the two entries around each `place`, and the share of the way on; NaN outside them all."""
    inside = (place >= 0) & (place < count - 1)
    first = np.where(inside, place, 0.0).astype(np.intp)
    return first, np.where(inside, place - first, np.nan)


class _ZoneTable:
    """Of one zone at each cover of a `ladder`. Its places are the sets of alike bars, and then the first stirrup."""

    def __init__(self, ladder: ExposedSection, count: int) -> None:
        self._bars = _of_one_sample(ladder.bars)
        self._stirrups = ladder.stirrups and _of_one_sample(ladder.stirrups)
        bars, self._reached, self.usual = _plane_depths(ladder.bars, count)
        depths = [bars]
        if ladder.stirrups:
            stirrups, corrode, usual = _plane_depths(ladder.stirrups, count)
            depths.append(stirrups[corrode].min(axis=0, keepdims=True))
            self._reached = np.append(self._reached, True)
            self.usual &= usual
        table = np.concatenate(depths)
        # Between two entries a straight line is out by at most the second difference, even across a jump.
        bends = np.abs(np.diff(table, 2, axis=1))[:, :, 1:-1] + np.abs(np.diff(table, 2, axis=2))[:, 1:-1]
        smooth = (bends <= TOLERANCE / 2 * table[:, 1:-1, 1:-1])[self._reached].all(axis=0)
        self._table = np.where(np.pad(smooth, 1), table, np.nan)

    def initiation(self, exposure: Exposure, rung: Array) -> Array:
        """As (samples, places), with NaN where the table has no answer."""
        salt = needed(exposure.chloride, "chloride")
        points = _Read(np.zeros(()), self._table, rung)
        start = salt.source.initiation(points, column(salt.critical))
        return start if self._reached.all() else np.where(self._reached, start, np.inf)

    def of_solved(self, solved: ExposedSection) -> Array:
        """The same from the ingress itself."""
        starts = [self._bars.merged(solved.bars.each(solved.bars.steel.initiation))]
        if solved.stirrups:
            starts.append(solved.stirrups.steel.initiation.min(axis=1, keepdims=True))
        count = max(map(len, starts))
        return np.hstack([np.broadcast_to(each, (count, each.shape[1])) for each in starts])

    def section(self, exposure: Exposure, start: Array) -> ExposedSection:
        """The steel that starts at these ages."""
        bars = self._bars
        stirrups = self._stirrups
        if stirrups is None:
            return ExposedSection(exposure, _starting(bars, exposure, start, bars.index), None)
        return ExposedSection(
            exposure,
            _starting(bars, exposure, start[:, :-1], bars.index),
            _starting(stirrups, exposure, start[:, -1:], np.zeros(1, np.intp)),
        )


def _plane_depths(places: ExposedPlaces, count: int) -> tuple[Array, NDArray[np.bool_], NDArray[np.bool_]]:
    """The table of some places; which of them corrode at the middle cover; and at which covers those are the same."""
    spreads = needed(places.points, "chloride").spread_at(erfc(_FRONTS / 2)[:, None, None])
    depths = np.broadcast_to(np.sqrt(spreads).T * _FRONTS, (spreads.shape[-1], count, len(_FRONTS)))
    corrode = np.broadcast_to(places.merged(places.reached), (count, len(depths)))
    return depths, corrode[count // 2], (corrode == corrode[count // 2]).all(axis=1)


def _of_one_sample(places: ExposedPlaces) -> ExposedPlaces:
    """With only what all covers share. The models of corrosion that a table serves read neither cover nor chloride."""
    unread = np.full((1, 1), np.nan)
    steel = ExposedSteel(places.steel.diameter[:1], unread, unread, kind=places.steel.kind)
    return ExposedPlaces(steel, None, places.index, places.layout.typical(), np.ones((1, 1), bool))


def _starting(places: ExposedPlaces, exposure: Exposure, start: Array, index: np.ndarray) -> ExposedPlaces:
    steel = replace(places.steel, diameter=places.steel.diameter[:, : start.shape[1]], initiation=start)
    return replace(places, steel=steel, law=exposure.law, index=index)


class Initiations:
    """The table of a `study` whose exposures it `_serves`, at these evenly spaced `covers`."""

    def __init__(self, study: Study, covers: Array) -> None:
        self._covers = covers
        self._reaches = reaches_of(study.drawn({}))
        ladder = exposed_section(study.drawn({COVER: covers}), self._reaches)
        self._zones = [_ZoneTable(zone, len(covers)) for zone in _zones(ladder)]
        usual = np.logical_and.reduce([zone.usual for zone in self._zones])
        self._usual = usual[:-1] & usual[1:]

    def starts_of(self, solved: Exposed) -> list[Array]:
        """For each zone, the ages at which the table's places start in an `exposed_section`."""
        return [zone.of_solved(each) for zone, each in zip(self._zones, _zones(solved), strict=True)]

    def exposed(self, study: Drawn, count: int, solve: Callable[[Rows], list[Array]]) -> Exposed:
        """Of a study of `count` samples. `solve` gives the `starts_of` some of them."""
        cover = np.broadcast_to(needed(study.section, "section").cover, count)
        rung = (cover - self._covers[0]) / (self._covers[1] - self._covers[0])
        exposures = [exposure_of(zone.study) for zone in zones_of(study)]
        starts = [zone.initiation(exposure, rung) for zone, exposure in zip(self._zones, exposures, strict=True)]
        row, share = _cell(rung, len(self._covers))
        unknown = np.isnan(share) | ~self._usual[row]
        for start in starts:
            unknown |= np.isnan(start).any(axis=1)
        if unknown.any():
            rows = np.flatnonzero(unknown)
            for start, solved in zip(starts, solve(rows), strict=True):
                start[rows] = solved
        sections = [*map(_ZoneTable.section, self._zones, exposures, starts)]
        return sections[0] if self._reaches is None else ZonedSection(sections, self._reaches)


def _zones(exposed: Exposed) -> Sequence[ExposedSection]:
    return exposed.zones if isinstance(exposed, ZonedSection) else [exposed]


def _serves(exposure: Exposure) -> bool:
    """Whether a constant surface content alone starts a loss that then depends on nothing but the time since."""
    source = exposure.chloride and exposure.chloride.source
    if not isinstance(source, SurfaceChloride) or np.any(source.convection) or np.any(source.build_up):
        return False
    alone = exposure.carbonation is None and exposure.initiation is None
    return alone and isinstance(exposure.law, CurrentRate | PenetrationRate)


_TABLES: WeakKeyDictionary[Run, Initiations | None] = WeakKeyDictionary()


def initiations_of(run: Run) -> Initiations | None:
    """The table of the run's study, if it can have one. After observations it is the prior's."""
    prior = run.observed.prior if run.observed else run
    if prior not in _TABLES:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RcdegWarning)  # it goes far outside the study's own samples
            _TABLES[prior] = _tabulated(prior.study)
    return _TABLES[prior]


def _tabulated(study: Study) -> Initiations | None:
    variables = study.variables()
    if any(name.startswith("section.") and name != COVER for name in variables):
        return None
    if not all(_serves(exposure_of(zone.study)) for zone in zones_of(study.drawn({}))):
        return None
    if COVER not in variables:
        return Initiations(study, needed(study.drawn({}).section, "section").cover + np.arange(-1.5, 2.0))
    thinnest, thickest = np.clip(variables[COVER].from_normal([-_REACH, _REACH]), *possible_ranges(study)[COVER])
    try:
        return Initiations(study, np.linspace(thinnest, thickest, _COVERS))
    except InputError:  # So thick a cover leaves the steel no room.
        return None
