"""The chain of a simple span. Statics gives its moments, so it follows its weakest section's curve past the peak."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rcdeg.checks import Array
from rcdeg.engines.opensees.beam_failure import in_bond
from rcdeg.engines.opensees.branches import HELD, Branch
from rcdeg.engines.opensees.chain import Chain, ChainModel, Step
from rcdeg.engines.opensees.deflection import GOVERNED_BY_DEFLECTION, up_to_deflection
from rcdeg.engines.opensees.tracing import Point, Pushover

#: What a half link inside the hinge keeps of its own length, so that its spring is not rigid.
_KEPT = 1e-3
#: The rest of the beam is this much stronger than the hinge. So where a curve is level, the strain gathers there.
_STRONGER = 1.004
#: Sections that give way within this ratio of loads are equal. It is under `_STRONGER`, so the rest still holds.
_EQUAL = 1.001


class SpanPath(NamedTuple):
    """The `curve`, where it ends, and the `model` and `steps` that repeat it in OpenSees."""

    curve: Pushover
    position: float
    model: ChainModel | None
    steps: list[Step]


def push_span(chain: Chain, past_ultimate: bool) -> SpanPath:
    """The hinge takes each point of its section's curve in turn. The rest follows its laws, and unloads elastically."""
    unit = chain.free_moment[chain.joint]
    critical = _critical(chain, unit)
    law = chain.laws[chain.kind[critical]]
    sagging = chain.branches[chain.kind[critical]][0]
    section = sagging.curve
    position = float(chain.x[chain.joint[critical]])
    if not sagging.strength:
        return SpanPath(section, position, None, [])
    ultimate = int(np.searchsorted(section.curvature, section.ultimate.curvature))
    count = len(section.moment) if past_ultimate else ultimate + 1
    moment = section.moment[:count]
    force = moment / unit[critical]
    # Outside the hinge, each state is that of the largest moment so far, less its springing back.
    highest = np.maximum.accumulate(np.arange(count) * (moment >= np.maximum.accumulate(moment)))
    held = np.interp(section.curvature[highest], law.curvature, law.moment) / unit[critical]
    curvature = chain.curvature(held[:, None] * unit / _STRONGER)
    curvature -= (force[highest] - force)[:, None] * curvature[1] / held[1]
    curvature[:, critical] = section.curvature[:count]
    lengths = _lengths(chain, critical)
    deflection = (curvature * lengths) @ _unit_deflections(chain)
    displacement = deflection.max(axis=1)
    rows = np.column_stack([displacement, force, force * chain.free_moment.max(), section.curvature[:count]])
    peak = int(force.argmax())
    # When strength drops, the elastic parts spring back. A test under displacement control skips those states.
    kept = displacement >= np.maximum.accumulate(displacement)
    rising = rows[: min(peak, ultimate) + 1]
    curve = Pushover(
        displacement=displacement[kept],
        force=force[kept],
        moment=force[kept] * chain.free_moment.max(),
        curvature=section.curvature[:count][kept],
        first_yield=_first(chain, unit, rising, [each.curve.first_yield for each in _sagging(chain)]),
        peak=Point(*rows[peak].tolist()),
        ultimate=Point(*rows[ultimate].tolist()),
        governed_by=section.governed_by,
        status=section.status,
        states=None if section.states is None else section.states[:count][kept],
    )
    if section.cracking is not None:
        points = [each.curve.cracking or each.curve.first_yield for each in _sagging(chain)]
        curve = replace(curve, cracking=_first(chain, unit, rising, points))
    limit = float(np.max(chain.limits))
    curve = up_to_deflection(curve, limit)
    lowest = deflection.argmax(axis=1)
    if curve.governed_by == GOVERNED_BY_DEFLECTION:
        position = float(chain.x[lowest[np.argmax(displacement >= limit)]])
    curve = in_bond(curve, chain.sections[chain.kind[critical]], 1)
    lost = np.interp(curve.displacement, displacement[kept], (held - force)[kept])
    steps = map(Step, lowest[kept].tolist(), curve.displacement.tolist(), lost.tolist())
    return SpanPath(curve, position, _model(chain, lengths, critical), list(steps)[1:])


def _model(chain: Chain, lengths: Array, critical: int) -> ChainModel:
    model = chain.model(lengths)
    stronger = [([_STRONGER * moment for moment in moments], curvatures) for moments, curvatures in model.laws]
    springs = {joint: (law + len(stronger), length) for joint, (law, length) in model.springs.items()}
    hinge = int(chain.joint[critical])
    springs[hinge] = model.springs[hinge]
    return model._replace(laws=model.laws + stronger, springs=springs)


def _sagging(chain: Chain) -> list[Branch]:
    return [sagging for sagging, _ in chain.branches]


def _strengths(chain: Chain) -> Array:
    return np.array([each.strength for each in _sagging(chain)])[chain.kind]


def _critical(chain: Chain, unit: Array) -> int:
    """The half link that gives way under the least load. Of equal ones, that nearest to midspan."""
    loaded = unit > 1e-9 * unit.max()
    load = np.where(loaded, _strengths(chain) / np.where(loaded, unit, 1.0), np.inf)
    first = np.flatnonzero(load <= load.min() * _EQUAL)
    return int(first[np.abs(chain.x[chain.joint[first]] - chain.beam.span / 2).argmin()])


def _lengths(chain: Chain, critical: int) -> Array:
    """The half links' lengths, with the hinge's given to the `critical` one.

    A neighbour of another section shares in the hinge the less, the more its strength differs.
    """
    strengths = _strengths(chain)
    sharing = np.clip(1 - np.abs(strengths / strengths[critical] - 1) / (1 - HELD), 0.0, 1.0)
    given = (1 - _KEPT) * sharing * chain.within_hinge(chain.x[chain.joint[critical]])
    lengths = chain.lengths - given
    lengths[critical] += given.sum()
    return lengths


def _unit_deflections(chain: Chain) -> Array:
    """The deflection of each joint, along the last axis, for a unit rotation in each half link."""
    turning = chain.x[chain.joint][:, None]
    return np.minimum(turning, chain.x) * (1 - np.maximum(turning, chain.x) / chain.beam.span)


def _first(chain: Chain, unit: Array, rows: Array, points: list[Point]) -> Point:
    """Where the first section reaches its own of the `points`, among `rows` of `Point` up to the peak."""
    moments = np.array([point.moment for point in points])[chain.kind]
    loaded = unit > 1e-9 * unit.max()
    force = (moments[loaded] / unit[loaded]).min()
    reached = rows[:, 1] >= force * (1 - 1e-12)
    if not reached.any():
        return Point(*rows[-1].tolist())
    around = rows[max(int(reached.argmax()) - 1, 0) : reached.argmax() + 1]
    return Point(*(float(np.interp(force, around[:, 1], column)) for column in around.T))
