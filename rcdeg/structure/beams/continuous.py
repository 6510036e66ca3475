"""Beams over several spans, or whose section changes: the places to check, and the plastic mechanism.

Positions are in mm from the left end, moments in kN·m and line loads in kN/m.
"""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rcdeg.checks import positive, require_kind
from rcdeg.errors import AnalysisError, InputError
from rcdeg.structure.beams.bending import SIGNS, Bending, block_capacity
from rcdeg.structure.beams.influence import Statics
from rcdeg.structure.members.beam import Beam
from rcdeg.structure.members.stretches import SAME_PLACE, Stretch, divide, section_at
from rcdeg.structure.sections.section import Section

Array = NDArray[np.float64]
Indices = NDArray[np.intp]

_FINE = 200


def continuous_beam(section: Section, spans: Sequence[float], stretches: Sequence[Stretch] = ()) -> Beam:
    """A beam that runs over `spans` (mm) without a joint. It has `section` wherever `stretches` give no other."""
    if not len(spans):
        raise InputError("beam spans is empty; give the length of each span")
    edges = np.cumsum(positive("beam spans", spans)).tolist()
    return Beam(section, edges[-1], stretches=tuple(stretches), supports=tuple(edges[:-1]))


class Stations(NamedTuple):
    """Places along a beam, in order. A support, or a border between two pieces or zones, is there once for each side.

    All indices count from 0. The pieces are the lengths between the cuts that were given, and `zone` is `zone_of`.
    """

    x: Array
    span: Indices
    piece: Indices
    zone: Indices


def stations(
    spans: Sequence[float], cuts: Iterable[float], parts: int, extra: Iterable[float] = (), zones: int = 1
) -> Stations:
    """The points that divide each span into equal `parts`, both sides of all `cuts`, and the `extra` places."""
    statics = Statics(spans)
    cuts = sorted(cuts)
    even = [np.linspace(start, end, parts + 1) for start, end in itertools.pairwise(statics.edges)]
    inner = np.unique(np.concatenate([*even, list(extra)]).round(6))
    rows = []
    for start, end in itertools.pairwise(sorted([*statics.edges, *cuts, *spacing_cuts(spans, zones)])):
        if end - start > SAME_PLACE:
            middle = (start + end) / 2
            place = int(statics.span_of(middle)), int(np.searchsorted(cuts, middle)), zone_of(spans, zones, middle)
            between = inner[(inner > start + SAME_PLACE) & (inner < end - SAME_PLACE)]
            rows += [(x, *place) for x in (start, *between, end)]
    x, *indices = zip(*rows, strict=True)
    return Stations(np.array(x, float), *map(np.array, indices))


def cuts_of(beam: Beam) -> list[float]:
    """Where the beam's section changes."""
    return [stretch.start for stretch in beam.along[1:]]


def spacing_cuts(spans: Sequence[float], zones: int) -> list[float]:
    """The borders between the equal `zones` of each half span."""
    shares = [step / (2 * zones) for step in range(1, 2 * zones) if step != zones]
    edges = Statics(spans).edges.tolist()
    return [start + share * (end - start) for start, end in itertools.pairwise(edges) for share in shares]


def zone_of(spans: Sequence[float], zones: int, x: float) -> int:
    """Which of the equal `zones` of a half span holds `x`, counted from 0 at the support."""
    statics = Statics(spans)
    share = np.abs(statics.edges - x).min() / statics.spans[statics.span_of(x)]
    return min(int(2 * zones * share), zones - 1)


def with_spacings(beam: Beam, spacings: Sequence[float]) -> Beam:
    """The beam with a stirrup spacing for each equal zone of every half span, from the support inwards."""
    if len(spacings) < 2:
        return beam

    def spaced(x: float) -> Section:
        section = section_at(beam.section, beam.stretches, x)
        if section.stirrups is None:
            return section
        spacing = spacings[zone_of(beam.spans, len(spacings), x)]
        return replace(section, stirrups=replace(section.stirrups, spacing=spacing))

    return replace(
        beam, stretches=divide(beam.span, [*cuts_of(beam), *spacing_cuts(beam.spans, len(spacings))], spaced)
    )


def free_moment(beam: Beam, x: Array, span: Indices) -> Array:
    """The moment in each span on its own, under a whole load of 1 kN that lies as the beam's does."""
    statics = Statics(beam.spans)
    offset = x - statics.edges[span]
    length = statics.spans[span]
    if beam.shear_span is None:
        return offset * (length - offset) / 2000 / beam.span
    return np.minimum(np.minimum(offset, length - offset), beam.shear_span) / 2000


def free_shear(beam: Beam, x: Array, span: Indices) -> Array:
    """The shear that goes with `free_moment`. Under a point load it is that on the side of the support."""
    statics = Statics(beam.spans)
    to_middle = statics.edges[span] + statics.spans[span] / 2 - x
    if beam.shear_span is None:
        return to_middle / beam.span
    return np.copysign(0.5, to_middle) * (np.abs(to_middle) >= beam.span / 2 - beam.shear_span - SAME_PLACE)


def elastic_moment(beam: Beam, x: Array, span: Indices) -> Array:
    """The moment under a whole load of 1 kN, at constant stiffness."""
    if not beam.supports:
        return free_moment(beam, x, span)
    return Statics(beam.spans).uniform(x, span)[0] * 1000 / beam.span


@dataclass(frozen=True)
class PlasticHinge:
    """At a `position` in a `span`, in sagging (`sign` 1) or hogging (-1). Its `rotation` is a share of the largest."""

    position: float
    span: int
    sign: int
    moment: float
    rotation: float


class PlasticMechanism(NamedTuple):
    load: float
    hinges: tuple[PlasticHinge, ...]


def plastic_collapse_load(beam: Beam) -> float:
    """The load at which a mechanism forms if hinges can rotate without limit, with the stress block's moments.

    It is in kN/m on all spans, own weight included; two point loads are given as their sum over the span. This is the
    largest load with moments in equilibrium that nowhere pass the capacity (the lower-bound theorem).
    """
    return plastic_mechanism(beam).load


def plastic_mechanism(beam: Beam) -> PlasticMechanism:
    """`plastic_collapse_load`, with its hinges. Their rotations are the dual solution of the same linear programme."""
    from scipy.optimize import linprog

    require_kind("beam", beam, Beam)
    loads = [] if beam.shear_span is None else [beam.shear_span, beam.span - beam.shear_span]
    at = stations(beam.spans, cuts_of(beam), _FINE, loads)
    edges = Statics(beam.spans).edges
    # The unknowns are the whole load, and the moment at each inner support.
    of_supports = [np.interp(at.x, edges, unit) for unit in np.eye(len(edges))[1:-1]]
    moments = np.column_stack([free_moment(beam, at.x, at.span), *of_supports])
    limits = [np.array([block_capacity(each.section, sign) for each in beam.along])[at.piece] for sign in (1, -1)]
    cost = -np.eye(moments.shape[1])[0]
    found = linprog(cost, np.vstack([moments, -moments]), np.concatenate(limits), bounds=(None, None))
    if not found.success:
        raise AnalysisError(f"the beam's plastic mechanism was not found: {found.message}")
    rotations = np.abs(found.ineqlin.marginals).reshape(2, -1)
    rotations /= rotations.max()
    hinges = tuple(
        PlasticHinge(
            position=float(at.x[place]),
            span=int(at.span[place]),
            sign=(1, -1)[way],
            moment=float(limits[way][place]),
            rotation=float(rotations[way, place]),
        )
        for place, way in np.argwhere(rotations.T > 1e-9)
    )
    return PlasticMechanism(1000 * max(float(found.x[0]), 0.0) / beam.span, hinges)


@dataclass(frozen=True)
class Region:
    """A span in sagging or an inner support in hogging, each `number`ed from 1 at the left.

    Its weakest `section`, at `position`, takes `share` of the region's largest elastic moment. So the region resists
    that section's capacity over `share`.
    """

    bending: Bending
    number: int
    position: float
    section: Section
    share: float


def regions(beam: Beam) -> list[Region]:
    """Each span that sags and each support that hogs under the beam's load, with the section that gives way first."""
    at = stations(beam.spans, cuts_of(beam), _FINE)
    moment = elastic_moment(beam, at.x, at.span)
    sections = [stretch.section for stretch in beam.along]
    owners: dict[Bending, Indices] = {"sagging": at.span}
    if beam.supports:
        owners["hogging"] = np.abs(at.x[:, None] - np.array(beam.supports)).argmin(axis=1)
    found = []
    for bending, owner in owners.items():
        sign = SIGNS[bending]
        loaded = sign * moment > 1e-9 * np.abs(moment).max()
        for number in np.unique(owner[loaded]).tolist():
            inside = np.flatnonzero(loaded & (owner == number))
            share = moment[inside] / (sign * np.abs(moment[inside]).max())
            pieces = at.piece[inside].tolist()
            strength = {piece: block_capacity(sections[piece], sign) for piece in set(pieces)}
            # Among sections with no strength, the most loaded is named.
            weakest = int((np.array([strength[piece] + math.ulp(1.0) for piece in pieces]) / share).argmin())
            position = float(at.x[inside[weakest]])
            found.append(Region(bending, number + 1, position, sections[pieces[weakest]], float(share[weakest])))
    return found
