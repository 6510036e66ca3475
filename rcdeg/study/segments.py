"""A study's member resolved along its length: which bars are where, and which zones corrode them. Positions are in mm.

Every analysis takes its steel from here, whether it ages one member or an array of samples.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rcdeg.checks import Array
from rcdeg.durability.domain import named_faces
from rcdeg.errors import InputError
from rcdeg.lifecycle.ageing import SteelLosses
from rcdeg.structure.members.stretches import pieces_between
from rcdeg.structure.sections.ageing import Attack
from rcdeg.study.faces import attacked_faces
from rcdeg.study.layout import bar_layout
from rcdeg.study.schema.base import mean_of, needed
from rcdeg.study.schema.root import Drawn, Study
from rcdeg.study.zones import Zone, cuts, groups_at, zones_of

#: One flag for each bar of the section, in the order of `Section.bars` with no bar stopped.
Flags = tuple[bool, ...]


class Corroding(NamedTuple):
    """A `zone`, by its place in `zones_of`, and the `bars` that are left to it. Its own faces pick among those."""

    zone: int
    bars: Flags


class Makeup(NamedTuple):
    """What a length of the member consists of: the bars that are `present`, and the `zones` over it."""

    present: Flags
    zones: tuple[Corroding, ...]


class Segment(NamedTuple):
    start: float
    end: float
    makeup: Makeup

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2


def segments(study: Drawn) -> list[Segment]:
    """A beam or lone pier from end to end, cut wherever a zone, a group of bars or a jacket starts or ends.

    The study's own model of corrosion takes the bars that no zone claims there, and shares with the zones those that
    also lie on a face which is left to it. Where zones have all its faces, it takes nothing, not even the stirrups.
    """
    counts = [needed(bars.count, "section.bars") for bars in needed(study.section, "section").bars]
    zones = zones_of(study) if study.corrosion else []
    claims = _claims(study, [zone.faces for zone in zones])
    own = _own_bars(study, zones)
    found = []
    for start, end in pieces_between(_length(study), cuts(study)):
        middle = (start + end) / 2
        present = np.repeat(groups_at(study, middle), counts)
        unclaimed = present
        over: list[Corroding] = []
        for index, zone in enumerate(zones):
            bars = present
            replaced = False
            if zone.number is None:
                taken = [zones[each.zone].faces for each in over]
                replaced = _among(zone.faces, taken)
                bars = unclaimed | (present & _on_faces_left(own, taken))
            if zone.start <= middle <= zone.end and bars.any() and not replaced:
                over.append(Corroding(index, tuple(bars.tolist())))
                unclaimed = unclaimed & ~claims[index]
        found.append(Segment(start, end, Makeup(tuple(present.tolist()), tuple(over))))
    return found


def _among(faces: tuple[str, ...] | None, others: Sequence[tuple[str, ...] | None]) -> bool:
    """Whether `faces` are named, and the `others` name them all."""
    named = {face for each in others if each for face in named_faces(each)}
    return faces is not None and set(named_faces(faces)) <= named


def _own_bars(study: Drawn, zones: Sequence[Zone[Drawn]]) -> dict[str, NDArray[np.bool_]]:
    """The bars of each face that the study's own model attacks. Empty unless a zone can leave it some faces."""
    if not any(zone.faces for zone in zones[:-1]) or zones[-1].number is not None:
        return {}
    places = bar_layout(study).typical()
    found = {}
    for face in attacked_faces(zones[-1].study):
        with suppress(InputError):  # an outline may have no edge that looks this way
            found[face] = places.on_faces(face)[0]
    return found


def _on_faces_left(own: dict[str, NDArray[np.bool_]], taken: Sequence[tuple[str, ...] | None]) -> NDArray[np.bool_]:
    """Whether each bar lies on one of the `own` faces that is not `taken`. A zone that names none takes them all."""
    on = np.zeros(1, bool)
    for face, bars in own.items():
        if all(taken) and not _among((face,), taken):
            on = on | bars
    return on


def _length(study: Study) -> float:
    """Of the mean-valued member. A section alone has none, and any will do."""
    if study.beam is not None:
        return float(np.mean(mean_of(study.beam.length)))
    if study.pier is not None:
        return float(np.mean(mean_of(study.pier.height)))
    return max((cut for cut in cuts(study) if cut < math.inf), default=0.0) + 1000


def _claims(study: Drawn, faces: list[tuple[str, ...] | None]) -> list[NDArray[np.bool_]]:
    """For each zone, whether each bar lies on its `faces`. A zone that names none, or is alone, claims them all."""
    everything = np.ones(1, bool)
    if len(faces) < 2 or not any(faces):
        return [everything for _ in faces]
    places = bar_layout(study).typical()
    return [places.on_faces(named)[0] if named else everything for named in faces]


def reached(along: Sequence[Segment], zones: int) -> NDArray[np.bool_]:
    """By zone and bar, whether that zone corrodes that bar anywhere."""
    flags = np.zeros((zones, len(along[0].makeup.present)), bool)
    for segment in along:
        for corroding in segment.makeup.zones:
            flags[corroding.zone] |= corroding.bars
    return flags


class Attacks:
    """What the `losses` of a study's zones do to each length of its member."""

    def __init__(self, study: Study, losses: SteelLosses) -> None:
        tables = [zone.study.corrosion for zone in zones_of(study) if zone.study.corrosion]
        self._models = [(table.effects, table.degradation_laws()) for table in tables]
        self._losses = losses.zones or (losses,)

    def on(self, makeup: Makeup, sample: int | slice, age: int | slice) -> list[Attack]:
        """One for each zone over it, at these places among the samples and ages. Bars are the first axis."""
        return [self._of_zone(corroding, makeup.present, (sample, age)) for corroding in makeup.zones]

    def _of_zone(self, corroding: Corroding, present: Flags, at: tuple[int | slice, int | slice]) -> Attack:
        lost = self._losses[corroding.zone]
        effects, laws = self._models[corroding.zone]

        def of_bars(loss: Array) -> Array:
            picked = loss[at]
            if not all(corroding.bars):
                picked = (picked * corroding.bars)[..., np.array(present)]
            return np.moveaxis(picked, -1, 0)

        attack = Attack(of_bars(lost.average), lost.stirrups_average[at], effects, laws=laws)
        if lost.pitting:
            return attack._replace(bar_pits=of_bars(lost.bars), stirrup_pits=lost.stirrups[at])
        return attack
