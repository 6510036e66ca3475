"""What changes along a study's member: corrosion zones, bars that stop, and a jacket. Positions are in mm."""

import math
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from rcdeg.errors import InputError
from rcdeg.structure.beams.anchorage import usual_anchorage
from rcdeg.structure.members.stretches import SAME_PLACE
from rcdeg.structure.sections.layout import bar_sizes
from rcdeg.study.schema.base import Value, mean_of, needed
from rcdeg.study.schema.corrosion import CorrosionKeys
from rcdeg.study.schema.root import Study

S = TypeVar("S", bound=Study)


@dataclass(frozen=True, eq=False)
class Zone(Generic[S]):
    """Where one model of corrosion acts, with a `study` that has that model, its exposure and no zones.

    `number` counts from 0, and is None for whatever the zones leave of the member. `end` is infinite for the member's
    end, and `faces` is None for all the steel.
    """

    number: int | None
    start: float
    end: float
    faces: tuple[str, ...] | None
    study: S


def zones_of(study: S) -> list[Zone[S]]:
    """The zones of a beam or lone pier, and last the rest of it if that corrodes. With no zones, the member whole."""
    table = study.corrosion
    if table is None or not table.zones:
        return [Zone(None, 0.0, math.inf, table.faces if table else None, study)]
    outer = table.model_copy(update={"zones": ()})
    zones = []
    for number, given in enumerate(table.zones):
        own = {name: getattr(given, name) for name in CorrosionKeys.model_fields}
        corrosion = outer.model_copy(update=own | {"faces": given.faces or outer.faces})
        changes: dict[str, object] = {"corrosion": corrosion}
        for name in ("chloride", "carbonation"):
            agent = getattr(study, name)
            if agent and given.faces:
                agent = agent.model_copy(update={"faces": given.faces})
            changes[name] = given.own_or(name, agent)
        zones.append(Zone(number, *given.extent, corrosion.faces, study.model_copy(update=changes)))
    if outer.has_law:
        zones.append(Zone(None, 0.0, math.inf, outer.faces, study.model_copy(update={"corrosion": outer})))
    return zones


def has_random_pits(study: Study) -> bool:
    """Whether the depth of the pits is drawn anywhere along the member."""
    tables = (zone.study.corrosion for zone in zones_of(study))
    return any(table and table.pitting and table.pitting_factor is None for table in tables)


def bar_extents(study: Study) -> list[tuple[float, float]]:
    """Where each group of `section.bars` starts and ends. In a beam, that is an anchorage inside its cut ends."""
    section = needed(study.section, "section")
    beam = study.beam
    if beam is None:
        return [bars.extent for bars in section.bars]
    extents = []
    for index, bars in enumerate(section.bars):
        start, end = bars.extent
        if start or end < math.inf:
            diameter = bar_sizes(needed(bars.count, "section.bars"), *map(_typical, (bars.diameter, bars.area)))[0]
            usual = usual_anchorage(_typical(section.outline().height), float(diameter))
            anchorage = usual if beam.anchorage is None else beam.anchorage
            length = _typical(beam.length)
            start = start and start + anchorage
            end = end - anchorage if end < length - SAME_PLACE else math.inf
            if min(end, length) <= start:
                raise InputError(
                    f"section.bars[{index}] is too short to count: each cut end needs {anchorage:g} mm of anchorage. "
                    "Lengthen the bars, or give a shorter beam.anchorage"
                )
        extents.append((start, end))
    return extents


def _typical(value: Value) -> Value:
    """The mean of a distribution or of samples."""
    return value if value is None else float(np.mean(mean_of(value)))


def groups_at(study: Study, position: float) -> tuple[bool, ...]:
    """Whether each group of `section.bars` is there at `position`."""
    return tuple(start <= position <= end for start, end in bar_extents(study))


def cuts(study: Study) -> list[float]:
    """Every position at which the member may change. Some are its ends, or infinite."""
    extents = [*bar_extents(study), *((zone.start, zone.end) for zone in zones_of(study))]
    extents += [study.jacket.extent] if study.jacket else []
    return sorted({edge for extent in extents for edge in extent})
