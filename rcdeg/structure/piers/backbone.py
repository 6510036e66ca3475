"""A column's force against its sway, and what the springs that only slide add to that sway. Units: N and mm.

Such a spring is in series with the column, so it changes neither a force nor the order in which the modes come. The
levels are checked without it, and its stretch is added to the outcome.
"""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rcdeg.structure.members.pier import Pier
from rcdeg.structure.piers.column import columns_of, weakest_parts
from rcdeg.structure.piers.stick import Hinge, Stick, stick

Array = NDArray[np.float64]

#: A hinge is followed to this rotation in radians, in so many steps past the end of its fibres.
_FARTHEST = 10.0
_STEPS_BEYOND = 24
#: The hinges are balanced one by one, until no sway moves by this share or for at most so many rounds.
_SETTLED = 1e-6
_ROUNDS = 40


class Backbone(NamedTuple):
    """One column's fibres at each `sway`: the overturning moment over the height, and what P-delta leaves of that.

    The sway has the footing's turn under the most that it has held. A base that softens has `turned_back` some.
    """

    sway: Array
    force: Array
    lateral: Array
    turned_back: Array


class _Law(NamedTuple):
    """A hinge's `moment` at each `rotation` on first loading, and its slope in `unloading`."""

    rotation: Array
    moment: Array
    unloading: float

    def turn(self, drive: Array, restraint: float) -> Array:
        """The rotations along a history in which its moment, plus `restraint` times its rotation, is `drive`."""
        most = np.maximum.accumulate(np.maximum(drive, 0.0))
        resisting = np.maximum.accumulate(self.moment + restraint * self.rotation)
        return np.interp(most, resisting, self.rotation) - (most - drive) / (self.unloading + restraint)


@lru_cache(maxsize=64)
def backbone(pier: Pier, strips: int) -> Backbone:
    """The pushover of the engines' stick in its weaker direction, with no solver. The pier has no springs that slide.

    The hinge that limits the force is turned along its curve, and the others follow.
    """
    model = stick(pier, strips)
    ways = [(*weakest_parts(column), column.direction) for column in columns_of(model.pier, strips)]
    _, limiting, direction = min(ways, key=lambda way: way[0])
    in_mechanism = [hinge.site.level in model.mechanisms[direction].levels for hinge in model.hinges]
    laws = [_law(hinge, direction, limits) for hinge, limits in zip(model.hinges, in_mechanism, strict=True)]
    sense = next(iter(limiting))
    driven = max(range(len(laws)), key=lambda index: (in_mechanism[index], model.hinges[index].site.sense == sense))

    sway, base_moment, lateral = _pushed(model, laws, driven)
    leaning = model.axial_load / pier.height
    force = lateral + leaning * sway
    # Once its fibres have given out, a column gains nothing from the hardening of its other end.
    force[-_STEPS_BEYOND:] = np.minimum.accumulate(force[-_STEPS_BEYOND:])
    turned_back = np.zeros_like(sway)
    if pier.footing_rotational_stiffness is not None:
        turn = (np.maximum.accumulate(base_moment) - base_moment) / (1e6 * pier.footing_rotational_stiffness)
        turned_back = turn * np.clip(base_moment / np.maximum(force, 1e-9), 0.0, pier.height)
    return Backbone(
        sway=np.maximum.accumulate(sway + turned_back),
        force=force / pier.columns,
        lateral=(force - leaning * sway) / pier.columns,
        turned_back=turned_back,
    )


def _law(hinge: Hinge, direction: int, limits_the_force: bool) -> _Law:
    """A hinge that limits the force keeps its last moment without end. Any other gets no farther than its peak."""
    way = hinge.site.sense * direction
    early = hinge.site.model.bending.to_yield[way]
    curve = hinge.site.model.to_failure(way)
    before = early.curvature < curve.curvature[0]
    rotation = hinge.length * np.append(early.curvature[before], curve.curvature)
    moment = hinge.columns * np.append(early.moment[before], np.maximum(curve.moment, 0.0))
    if not limits_the_force:
        rising = slice(moment.argmax() + 1)
        return _Law(rotation[rising], moment[rising], hinge.stiffness)
    beyond = np.geomspace(rotation[-1], _FARTHEST, _STEPS_BEYOND)[1:]
    return _Law(np.append(rotation, beyond), np.append(moment, np.full_like(beyond, moment[-1])), hinge.stiffness)


def _pushed(model: Stick, laws: list[_Law], driven: int) -> tuple[Array, Array, Array]:
    """The sway, the moment at the base and the lateral force, at each rotation of the law of the `driven` hinge."""
    senses = np.array([*(hinge.site.sense for hinge in model.hinges), 1])
    stiffness = sum(model.shaft.matrices) * np.outer(senses, senses)
    # The driven hinge's own balance gives the sway, which so drops out of the others'.
    sway_per_moment = -1 / stiffness[driven, -1]
    carried = stiffness[:-1, -1] * sway_per_moment
    coupling = stiffness[:-1, :-1] + np.outer(carried, stiffness[driven, :-1])
    moment = laws[driven].moment
    rotations = np.zeros((len(laws), len(moment)))
    rotations[driven] = laws[driven].rotation
    sway = np.zeros_like(moment)
    for _ in range(_ROUNDS):
        for index, law in enumerate(laws):
            if index != driven:
                restraint = max(float(coupling[index, index]), 0.0)
                drive = restraint * rotations[index] - coupling[index] @ rotations - carried[index] * moment
                rotations[index] = law.turn(drive, restraint)
        before = sway
        sway = sway_per_moment * (moment + stiffness[driven, :-1] @ rotations)
        if np.allclose(sway, before, rtol=_SETTLED):
            break
    forces = stiffness @ np.vstack([rotations, sway])
    return sway, -forces[0], forces[-1]


def sliding_flexibility(pier: Pier) -> float:
    """Of the footing's lateral spring and the bearings together, mm/N."""
    return 1 / (pier.footing_lateral_stiffness or math.inf) + 1 / (pier.bearing_stiffness or math.inf)


def without_sliding(pier: Pier) -> Pier:
    """The pier with the springs that only slide made rigid."""
    return replace(pier, footing_lateral_stiffness=None, bearing_stiffness=None)


def mass_sway(pier: Pier, strips: int, sway: float, force_limit: float = math.inf, turns_back: bool = False) -> float:
    """The farthest that the mass has been by the time that the columns have swayed by `sway`.

    As P-delta takes force off a soft spring, the mass can move back while the columns bend on.

    Args:
        pier: With its springs.
        strips: Of the fibre mesh.
        sway: Of the columns, with what the footing's turn adds.
        force_limit: The most overturning moment over the height that shear or a lap allows one column.
        turns_back: Whether the footing unloads too, as the fibres soften.
    """
    flexibility = pier.columns * sliding_flexibility(pier)
    if not (flexibility or turns_back):
        return sway
    curve = backbone(without_sliding(pier), strips)
    capped_at = np.interp(force_limit, np.maximum.accumulate(curve.force), curve.sway)
    sways = np.minimum(np.append(curve.sway, [capped_at, sway]), sway)
    excess = np.maximum(np.interp(sways, curve.sway, curve.force) - force_limit, 0.0)
    lateral = np.interp(sways, curve.sway, curve.lateral) - excess
    if turns_back:
        sways = sways - np.interp(sways, curve.sway, curve.turned_back)
    return float((sways + flexibility * np.maximum(lateral, 0.0)).max())
