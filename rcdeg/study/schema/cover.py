"""What a section's cover and its bars' depths say about each other, at their means."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

from rcdeg import structure
from rcdeg.errors import caution
from rcdeg.phrases import listed, say
from rcdeg.probability import Distribution
from rcdeg.structure.sections.layout import count_rows, face_distance, outermost, row_width
from rcdeg.study.schema.base import mean_of

if TYPE_CHECKING:
    from rcdeg.study.schema.section import Section

_TOLERANCE = 5.0  # mm, about that of fixing bars


def _at_means(section: "Section") -> tuple[structure.Shape, list[structure.Layer], float]:
    """The outline, the groups of bars, and the clear cover to those bars."""
    shape = section.outline()
    groups = [bars.at().group(bars.is_ring(shape.is_round)) for bars in section.bars]
    return shape, groups, mean_of(section.cover) + (mean_of(section.stirrups.diameter) if section.stirrups else 0.0)


def rows_of(section: "Section") -> list[int]:
    """The number of rows that each group of bars stands for. One that a pier may take as a ring has one."""
    counts = count_rows(*_at_means(section))
    return [1 if bars.is_ring(True) else rows for bars, rows in zip(section.bars, counts, strict=True)]


def settle_rows(section: "Section") -> None:
    """In a beam, lay the bars that do not fit in one row in as many as they need, and say so."""
    shape, groups, clear = _at_means(section)
    for index, (bars, group) in enumerate(zip(section.bars, groups, strict=True)):
        if group.depth is not None or "rows" in bars.model_fields_set:
            continue
        (rows,) = count_rows(shape, [replace(group, rows=None)], clear)
        if rows > 1:
            object.__setattr__(bars, "rows", rows)
            caution(
                f"section.bars.{index}: {bars.count} bars do not fit in one row, so they are laid in {rows}, at a "
                "clear gap of one diameter or 25 mm. Give rows to confirm that, or to change it."
            )


def warn_of_shared_rows(section: "Section") -> None:
    """Name the first groups that lie in one row at some place, and are together too wide for it."""
    shape, groups, clear = _at_means(section)
    layers = [(index, group) for index, group in enumerate(groups) if not isinstance(group, structure.Ring)]
    for index, group in layers:
        face, distance = face_distance(shape, group, clear)
        diameter = group.sizes()[1]
        start = section.bars[index].extent[0]
        sharing = {}
        for number, other in layers:
            other_face, other_distance = face_distance(shape, other, clear)
            low, high = section.bars[number].extent
            if other_face == face and abs(other_distance - distance) < diameter / 2 and low <= start < high:
                sharing[number] = other.sizes()[1] * math.ceil(other.sizes()[0] / (other.rows or 1))
        if len(sharing) > 1 and sum(sharing.values()) > row_width(shape, face, distance, diameter, clear):
            names = listed(f"section.bars.{number}" for number in sharing)
            caution(
                f"{names} lie in one row, and do not fit in it together. If some lie in a further row, their lever arm "
                "is shorter and the capacity is too high. Give those a depth."
            )
            return


def off_the_cover(section: "Section") -> list[int]:
    """The groups that are the outermost of a face, and that a `depth` holds in place whatever the cover."""
    shape, groups, clear = _at_means(section)
    return [
        index
        for index, (group, outer) in enumerate(zip(groups, outermost(shape, groups, clear), strict=True))
        if outer
        and group.depth is not None
        and (group.rows or 1) == 1
        and face_distance(shape, group, clear)[1] < shape.height / 3
    ]


def warn_of_cover(section: "Section", exposed: bool) -> None:
    """Name each `depth` that contradicts the cover, or, in an `exposed` section, keeps it from having an effect."""
    shape, groups, clear = _at_means(section)
    for index, (group, outer) in enumerate(zip(groups, outermost(shape, groups, clear), strict=True)):
        if group.depth is None:
            continue
        face, distance = face_distance(shape, group, clear)
        on_cover = (group.rows or 1) > 1
        cover = mean_of(section.cover)
        own = cover + distance - group.sizes()[1] / 2 - clear
        where = "the faces" if face == "all" else f"the {face} face"
        remedy = "Leave the depth out" if face == "all" else f'Give face = "{face}" in place of the depth'
        text = say(
            "section.bars.{index}.depth leaves a cover of {own:.0f|mm} at {where}, "
            "but section.cover is {cover:.0f|mm}. ",
            index=str(index),
            own=own,
            where=where,
            cover=cover,
        )
        if own < 0:
            continue  # refused when the section is built
        if own < cover - _TOLERANCE:
            caution(text + f"The depth is used, so these bars lie in the cover. {remedy}, or correct one of the two.")
        elif not (exposed and outer) or on_cover:
            continue
        elif own > cover + _TOLERANCE and distance < shape.height / 3:
            text += "The depth is used, so corrosion from there starts later than that cover would let it. "
            caution(text + f"{remedy}, or correct one of the two.")
        elif isinstance(section.cover, Distribution) and not isinstance(section.bars[index].depth, Distribution):
            caution(
                f"section.cover is random, but section.bars.{index} has a fixed depth, so its cover at {where} does "
                f"not vary and the probability of early corrosion is too low. {remedy}."
            )
