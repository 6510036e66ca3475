"""What gives way first along a beam, and what corrosion has taken that its pushover does not show.

Positions are in mm from the left end, forces in kN and line loads in kN/m.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rcdeg.structure.beams.bending import SIGNS, block_capacity
from rcdeg.structure.beams.continuous import Region, cuts_of, elastic_moment, free_moment, free_shear, regions, stations
from rcdeg.structure.beams.influence import Statics
from rcdeg.structure.beams.shear import section_shear_capacity
from rcdeg.structure.members.beam import Beam
from rcdeg.structure.members.stretches import Stretch

_PARTS = 20


class Shear(NamedTuple):
    """The mean shear `capacity` at a place, and the shear there."""

    capacity: float
    demand: float


class Bent(NamedTuple):
    """Where a `piece` of a beam sags (`direction` 1) or hogs (-1)."""

    piece: int
    direction: int


def least_shear_margin(beam: Beam, load: float, support_moments: Sequence[float] = ()) -> Shear:
    """Where the shear is the greatest share of its capacity, under `load` on the whole beam.

    `support_moments` (kN·m) are those at every support from the left; left out, there are none.
    """
    if load <= 0:
        return least_shear_margin(beam, 1.0)._replace(demand=0.0)
    pieces = beam.along
    found = [
        Shear(section_shear_capacity(pieces[place.piece].section, beam, place.direction), shear)
        for place, shear in greatest_shears(beam, cuts_of(beam), load, support_moments).items()
    ]
    return min(found, key=lambda each: each.capacity / each.demand)


def greatest_shears(
    beam: Beam, cuts: Sequence[float], load: float, support_moments: Sequence[float]
) -> dict[Bent, float]:
    """In each piece between the `cuts` that has any shear. The loads are as in `least_shear_margin`."""
    edges = Statics(beam.spans).edges
    ends = np.array(support_moments) if len(support_moments) else np.zeros(len(edges))
    at = stations(beam.spans, cuts, _PARTS)
    force = load * beam.span / 1000
    moment = force * free_moment(beam, at.x, at.span) + np.interp(at.x, edges, ends)
    shears = np.abs(force * free_shear(beam, at.x, at.span) + 1000 * (np.diff(ends) / np.diff(edges))[at.span])
    directions = np.where(moment < -1e-6 * force, -1, 1)
    greatest: dict[Bent, float] = {}
    for piece, direction, shear in zip(at.piece.tolist(), directions.tolist(), shears.tolist(), strict=True):
        place = Bent(piece, direction)
        if shear > greatest.get(place, 0.0):
            greatest[place] = shear
    return greatest


def elastic_support_moments(beam: Beam, load: float) -> list[float]:
    """At every support from the left, under `load` on the whole beam, kN·m."""
    statics = Statics(beam.spans)
    return (load * statics.uniform(statics.edges, statics.span_of(statics.edges))[0]).tolist()


def first_in_bending(beam: Beam) -> Region | None:
    """The region that first reaches its capacity under the elastic moments of the beam's load; None if shear does."""
    statics = Statics(beam.spans)
    found = regions(beam)
    x = np.array([region.position for region in found])
    capacities = np.array([block_capacity(region.section, SIGNS[region.bending]) for region in found])
    forces = capacities / np.abs(elastic_moment(beam, x, statics.span_of(x)))
    load = 1000 * float(forces.min()) / beam.span
    shear = least_shear_margin(beam, load, elastic_support_moments(beam, load))
    return None if shear.capacity < shear.demand else found[int(forces.argmin())]


def bare_length(beam: Beam) -> tuple[Stretch, str] | None:
    """The first stretch whose "top" or "bottom" bars have all corroded away, with that face."""
    for stretch in beam.along:
        section = stretch.section
        for face, side in (("top", 1), ("bottom", -1)):
            bars = [bar for bar in section.bars if side * (bar.y - section.shape.middle) > 0]
            if bars and not any(bar.present for bar in bars):
                return stretch, face
    return None


def hogging_loss(beam: Beam) -> float:
    """The largest share of a section's hogging capacity that is lost where top bars have corroded."""
    losses = [0.0]
    for section in (stretch.section for stretch in beam.along):
        if not any(bar.y > section.shape.middle and bar.area < bar.initial_area for bar in section.bars):
            continue
        bars = []
        for bar in section.bars:
            steel = section.steel_of(bar)
            sound = replace(bar, area=bar.initial_area, fy=steel.fy, fu=steel.strength)
            bars.append(replace(sound, ultimate_strain=steel.ultimate_strain))
        built = block_capacity(replace(section, bars=tuple(bars), cover_strength=(1.0, 1.0)), -1)
        losses.append(1 - block_capacity(section, -1) / built)
    return max(losses)
