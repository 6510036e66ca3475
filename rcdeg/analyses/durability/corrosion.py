"""Steel loss by age, for the whole section and for each bar, and the chloride field around the bars."""

import itertools
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rcdeg.analyses.account import Counts
from rcdeg.analyses.context import Run
from rcdeg.analyses.durability.cautions import warn_of_corrosion
from rcdeg.checks import Array
from rcdeg.errors import RcdegWarning
from rcdeg.lifecycle.ageing import ChlorideExposure, SteelLosses
from rcdeg.lifecycle.ageing.places import Layout
from rcdeg.study.exposure import bars_in_zone, exposed_section, exposure_of
from rcdeg.study.layout import bar_layout
from rcdeg.study.members import part_studies
from rcdeg.study.schema.root import Drawn, Fixed, Study
from rcdeg.study.segments import segments
from rcdeg.study.zones import Zone, zones_of

_VALUES_AT_ONCE = 4_000_000
_CURVE_AGES = 41
_CURVE_SAMPLES = 1000
_FIELD_POINTS = 101
_OWN_SAMPLES = 200
_MOST_WATCHED = 10_000
#: A face is named once it has lost this much more than the average.
CLEARLY_WORSE = 1.1


class Totals(NamedTuple):
    """Each sample's losses (samples, ages) over all the bars of all the piers, and its first initiations (samples,)."""

    mass: Array
    least: Array
    worst: Array
    stirrups: Array
    start: Array
    stirrups_start: Array
    face: Array
    """The loss of mass of the bars of the worst `Face`."""


class Watched(NamedTuple):
    """Losses as (samples, ages, places): of the bars of each face of each zone, and of each zone's stirrups.

    The bars have one place for their loss of mass, and one for that at their pits.
    """

    bars: Array
    stirrups: Array


@dataclass(frozen=True, eq=False)
class Face:
    """The `bars` on some `faces` in one zone of one `part`; `faces` is empty for all of them.

    `loss` and `stirrups` are those of the mean-valued member, by age. Of all the bars, some are `present` in the
    zone, and some of those are `corroded` by the last age.
    """

    part: int
    index: int
    zone: Zone[Fixed]
    faces: tuple[str, ...]
    bars: np.ndarray
    loss: Array
    stirrups: Array
    present: np.ndarray
    corroded: np.ndarray


@dataclass(frozen=True, eq=False)
class ChlorideRaster:
    """The chloride in one `part` of the mean-valued member. Points outside take the nearest face's value."""

    part: int
    age: float
    exposure: ChlorideExposure
    y: Array
    z: Array
    content: Array
    inside: np.ndarray


@dataclass(frozen=True, eq=False)
class Corroded:
    """`layouts` and `losses` are those of the mean-valued member, or of each pier of a bridge."""

    ages: tuple[float, ...]
    sampled: Totals
    at_means: Totals
    layouts: list[Layout]
    losses: list[SteelLosses]
    curve: tuple[Array, Totals] | None
    """Closer ages, and the totals of the first samples at them."""
    raster: ChlorideRaster | None
    faces: list[Face]
    """The worst of each zone, or of each part that has no zones. The worst of all at the last age comes first."""


def applies(study: Study) -> bool:
    return any(part.section and (part.corrosion or part.chloride or part.carbonation) for part in part_studies(study))


def check(run: Run) -> Counts:
    _ = run.mean_losses
    for part in part_studies(run.mean):
        for zone in zones_of(part):
            warn_of_corrosion(zone.study)
    return {}


def analyse(run: Run) -> Corroded:
    ages = run.study.ages
    parts = part_studies(run.mean)
    layouts = [bar_layout(part) for part in parts]
    curve = None
    faces = sorted(_faces(run, layouts), key=lambda face: -face.loss[-1])
    sampled = _sampled(run, ages, run.n, faces[0])
    if ages[-1] > 0 and any(part.corrosion for part in parts):
        fine = np.linspace(0, ages[-1], _CURVE_AGES)
        curve = fine, _sampled(run, fine, min(run.n, _CURVE_SAMPLES), faces[0])
    in_order = sorted(faces, key=lambda face: face.part)
    wetted = ((face.part, salt) for face in in_order if (salt := exposure_of(face.zone.study).chloride))
    raster = next((_raster(run, index, salt, layouts[index]) for index, salt in wetted), None)
    at_means = _totals(parts, run.mean_losses, faces[0])
    return Corroded(ages, sampled, at_means, layouts, run.mean_losses, curve, raster, faces)


def watched(run: Run) -> tuple[Watched, Watched]:
    """Of the mean-valued member and of the study's samples or, if those are few, of some of its own."""
    mean_parts = part_studies(run.mean)
    groups = [list(_groups(part)) for part in mean_parts]

    def of(parts: Sequence[Drawn], losses: list[SteelLosses]) -> Watched:
        bars = []
        stirrups = []
        for part, lost, in_part in zip(parts, losses, groups, strict=True):
            area = bar_layout(part).area
            for index, chosen in in_part:
                zone = (lost.zones or (lost,))[index]
                bars += [_on_bars(zone.average, area, chosen), _on_bars(zone.bars, area, chosen)]
                stirrups.append(zone.stirrups)
        return Watched(np.stack(bars, -1), np.stack(stirrups, -1))

    if run.n >= _OWN_SAMPLES:
        batches = [of(*batch) for batch in _batches(run, run.study.ages, run.samples, min(run.n, _MOST_WATCHED))]
    else:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RcdegWarning)  # the models' ranges are checked on the study's own values
            own = run.more_samples(_OWN_SAMPLES)
            batches = [of(*batch) for batch in _batches(run, run.study.ages, own, _OWN_SAMPLES)]
    return of(mean_parts, run.mean_losses), Watched(*map(np.concatenate, zip(*batches, strict=True)))


def _groups(study: Fixed) -> Iterator[tuple[int, np.ndarray]]:
    """The index of each zone, with each set of its bars that may be the worst."""
    layout = bar_layout(study)
    for index, zone in enumerate(zones_of(study)):
        yield from ((index, bars) for _, bars in _by_faces(zone, bars_in_zone(study, index), layout))


def _by_faces(zone: Zone[Fixed], present: np.ndarray, layout: Layout) -> Iterator[tuple[tuple[str, ...], np.ndarray]]:
    """Of the bars that are `present`, any that the zone reaches, then all, and those of the top and of the bottom."""
    agents = [agent.faces for agent in (zone.study.chloride, zone.study.carbonation) if agent]
    exposed = zone.faces or tuple(dict.fromkeys(itertools.chain(*agents)))
    for faces in (exposed, (), ("top",), ("bottom",)):
        if (bars := present & layout.on_faces(faces or "all")[0]).any():
            yield faces, bars


def _faces(run: Run, layouts: list[Layout]) -> Iterator[Face]:
    """For each zone: the bars that it reaches or, if the top or the bottom is clearly worse, those."""
    for part, (study, layout, losses) in enumerate(zip(part_studies(run.mean), layouts, run.mean_losses, strict=True)):
        for index, (zone, lost) in enumerate(zip(zones_of(study), losses.zones or (losses,), strict=True)):
            present = bars_in_zone(study, index)
            corroded = present & _corroded_beside(study, losses, index)
            found = []
            for faces, bars in _by_faces(zone, present, layout):
                loss = _on_bars(lost.average, layout.area, bars)[0]
                named = () if np.array_equal(bars, present) else faces
                found.append(Face(part, index, zone, named, bars, loss, lost.stirrups[0], present, corroded))
            if found:
                worst = max(found, key=lambda face: face.loss[-1])
                yield worst if worst.loss[-1] > CLEARLY_WORSE * found[0].loss[-1] else found[0]


def _corroded_beside(study: Fixed, losses: SteelLosses, zone: int) -> np.ndarray:
    """Whether each bar has lost steel by the last age where the `zone` acts, through it or through any other."""
    lost = [each.average[0, -1] > 0 for each in losses.zones or (losses,)]
    if len(lost) == 1:
        return lost[0]
    found = lost[zone]
    if zones_of(study)[zone].number is None:
        return found
    for segment in segments(study):
        over = segment.makeup.zones
        if any(each.zone == zone for each in over):
            found = found | np.any([lost[each.zone] & each.bars for each in over], axis=0)
    return found


def _on_bars(loss: Array, area: Array, bars: np.ndarray) -> Array:
    return (loss * area[:, None])[..., bars].sum(-1) / area[:, None][..., bars].sum(-1)


def _totals(parts: Sequence[Drawn], losses: list[SteelLosses], face: Face) -> Totals:
    areas = [bar_layout(part).area[:, None] for part in parts]

    def over_bars(values: list[Array]) -> Array:
        lost = sum((each * area).sum(-1) for each, area in zip(values, areas, strict=True))
        return np.divide(lost, sum(area.sum(-1) for area in areas))

    return Totals(
        over_bars([each.average for each in losses]),
        over_bars([each.bars for each in losses]),
        np.max([each.bars.max(-1) for each in losses], axis=0),
        np.max([each.stirrups for each in losses], axis=0),
        np.min([each.initiation.min(-1) for each in losses], axis=0),
        np.min([each.stirrups_initiation for each in losses], axis=0),
        _on_bars(
            (losses[face.part].zones or (losses[face.part],))[face.index].average, areas[face.part][:, 0], face.bars
        ),
    )


def _sampled(run: Run, ages: tuple[float, ...] | Array, n: int, face: Face) -> Totals:
    """The totals of the first `n` samples."""
    batches = [_totals(parts, losses, face) for parts, losses in _batches(run, ages, run.samples, n)]
    return Totals(*map(np.concatenate, zip(*batches, strict=True)))


def _batches(
    run: Run, ages: tuple[float, ...] | Array, samples: dict[str, Array], n: int
) -> Iterator[tuple[list[Drawn], list[SteelLosses]]]:
    """The parts and their losses for the first `n` of the `samples`, some at a time."""
    bars = sum(bar_layout(part).y.shape[1] for part in part_studies(run.mean))
    step = max(_VALUES_AT_ONCE // (bars * len(ages)), 1)
    if ages is run.study.ages and samples is run.samples and step >= n == run.n:
        yield part_studies(run.drawn), run.drawn_losses
        return
    rngs = [run.pits(part) for part in range(len(part_studies(run.mean)))]
    for first in range(0, n, step):
        size = min(step, n - first)
        parts = part_studies(run.study.drawn({name: x[first : first + size] for name, x in samples.items()}))
        yield parts, [exposed_section(part).losses(ages, size, rng) for part, rng in zip(parts, rngs, strict=True)]


def _raster(run: Run, part: int, salt: ChlorideExposure, layout: Layout) -> ChlorideRaster:
    """At a middle age."""
    start = run.mean_losses[part].initiation.min()
    ages = [age for age in run.study.ages if age > 0] or [min(max(float(np.ceil(start)), 1.0), 100.0)]
    age = ages[(len(ages) - 1) // 2]
    domain = layout.domain(salt.faces)
    edges = (np.linspace(lines[0], lines[-1], _FIELD_POINTS) for lines in map(domain.lines, (0, 1)))
    y, z = (each.ravel() for each in np.meshgrid(*edges, indexing="ij"))
    inside = domain.contains(y, z)
    _, face_y, face_z = domain.nearest(y, z, exposed=False)
    at = np.where(inside, y, face_y), np.where(inside, z, face_z)
    points = salt.points(layout, domain.distance(*at), *at)
    return ChlorideRaster(part, age, salt, y, z, salt.source.content(points, age)[0], inside)
