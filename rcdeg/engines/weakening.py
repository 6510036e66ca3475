"""How a pier loses strength at its displacement capacity. Both engines run these very functions. Units: N and mm.

The fibres know nothing of buckling, fatigue, shear or splices, so the moment that they give is held under a limit
that falls as the pier is damaged. The whole loop is scaled down to that limit, so damage costs stiffness and
dissipated energy as it costs strength. A static analysis takes the lost moment off its result. A time history puts it
back on the mass as a force, which comes to the same. Inside its largest sway so far, the loops of a pier that has
yielded are pinched, and those of a heavily loaded one have a friction. Both go the same way.
The moment is the one that resists overturning: that at the base, with that under a fixed top.

The state is a run of fields in a flat list or array, from the index `at`, so that Numba can compile the functions.
"""

import math
from collections.abc import Sequence
from typing import Any

from rcdeg.structure.piers.bending import STRENGTH_LOSS
from rcdeg.structure.piers.capacity import FATIGUE, FLEXURE_SHEAR, SHEAR, DisplacementCapacity
from rcdeg.structure.piers.failure_modes import FATIGUE_CYCLES, FITTED, loop_friction
from rcdeg.structure.piers.stick import Stick

# Constants.
ONSET, ULTIMATE, SPENT, AXIAL, MOMENT_LIMIT, ELASTIC, PER_RANGE, LOAD, HEIGHT = range(9)
# The largest sway, and the sway that does as much damage as there is; the peak moment, and the limit now; the share
# of the fibres' moment that is kept, and its last value.
PEAK, REACH, STRENGTH, LIMIT, SHARE, LAST = range(9, 15)
# The plastic sway, where it last turned, its direction, and the fatigue damage of the half cycles before.
SLIDE, TURN, SENSE, WEAR = range(15, 19)
# The share of the moment that pinching takes at the ultimate point, and the friction's share of the strength; the
# largest sway and the last; how far the friction is mobilised, from -1 to 1; and the moment that the two add, in this
# step and in the last.
PINCH, FRICTION, FARTHEST, LAST_SWAY, GRIP, ADDED, LAST_ADDED = range(19, 26)
# 1 once this pier has ended the history by its sway.
FALLEN, FIELDS = range(26, 28)
#: The fields from which a history's response is made.
OUTCOME = (PEAK, REACH, FALLEN)

#: The friction is whole this drift past yield. It turns over a travel of this share of the largest sway.
_FULL_FRICTION = 0.003
_GRIP_TRAVEL = 0.25

#: How a time history ends, as indices into `shaking.ENDINGS`.
FINISHED, NOT_CONVERGED, SIDESWAY, CRUSHED, DRIFT_CAP, CANNOT_STAND, AXIAL_FAILURE = range(7)


def start(model: Stick, capacity: DisplacementCapacity) -> list[float]:
    """The state of an undamaged pier."""
    state = [0.0] * FIELDS
    state[ONSET] = state[ULTIMATE] = math.inf
    if capacity.spent < math.inf:
        state[ONSET] = capacity.onset
        state[ULTIMATE] = capacity.ultimate
    state[SPENT] = capacity.spent
    state[AXIAL] = capacity.axial_failure
    state[MOMENT_LIMIT] = state[LIMIT] = 1e6 * capacity.moment_limit
    state[ELASTIC] = model.yield_displacement
    state[PER_RANGE] = 1 / max(2 * capacity.fatigue_amplitude * math.sqrt(2 * FATIGUE_CYCLES), 1e-9)
    state[LOAD] = model.axial_load
    state[HEIGHT] = model.pier.height
    state[SHARE] = 1.0
    if model.pier.failure_modes and model.pier.hinge == "fibre":
        state[PINCH] = FITTED.pinch
        # Diagonal cracks leave no friction.
        in_shear = capacity.likelihoods.get(SHEAR, 0.0) + capacity.likelihoods.get(FLEXURE_SHEAR, 0.0)
        column = model.critical.site.model
        state[FRICTION] = (1 - in_shear) * loop_friction(column.section, column.axial_load)
    return state


def weaken(state: Any, at: int, sway: float, moment: float) -> float:
    """Note a step's `sway` and the fibres' `moment`, and return the moment that the pier keeps."""
    onset = state[at + ONSET]
    ultimate = state[at + ULTIMATE]
    reach = max(state[at + REACH], abs(sway))
    gap = sway - state[at + SLIDE]
    if abs(gap) > state[at + ELASTIC] and state[at + PER_RANGE] > 0.0:
        # Miner's sum over the half cycles of the plastic sway. A damage of 1 counts as the ultimate displacement.
        sense = 1.0 if gap > 0.0 else -1.0
        if sense != state[at + SENSE]:
            state[at + WEAR] += ((state[at + SLIDE] - state[at + TURN]) * state[at + PER_RANGE]) ** 2
            state[at + TURN] = state[at + SLIDE]
            state[at + SENSE] = sense
        state[at + SLIDE] = sway - sense * state[at + ELASTIC]
        damage = state[at + WEAR] + ((state[at + SLIDE] - state[at + TURN]) * state[at + PER_RANGE]) ** 2
        reach = max(reach, damage * ultimate)
    state[at + REACH] = reach
    kept: float = state[at + SHARE] * moment
    if reach <= onset * (1 + 1e-9):
        state[at + STRENGTH] = min(max(state[at + STRENGTH], abs(kept)), state[at + MOMENT_LIMIT])
    elif reach <= ultimate:
        state[at + LIMIT] = state[at + STRENGTH] * (1 - (1 - STRENGTH_LOSS) * (reach - onset) / (ultimate - onset))
    else:
        left = max(state[at + SPENT] - reach, 0.0) / (state[at + SPENT] - ultimate)
        state[at + LIMIT] = state[at + STRENGTH] * STRENGTH_LOSS * left
    limit = state[at + LIMIT]
    if abs(kept) > limit:
        kept = math.copysign(limit, kept)
        state[at + SHARE] = kept / moment
    if state[at + PINCH] == 0.0:
        return kept

    # Pinching and Dahl's friction fade towards the largest sway, and so leave the envelope as it is.
    travel = sway - state[at + LAST_SWAY]
    farthest = max(state[at + FARTHEST], abs(sway))
    state[at + LAST_SWAY] = sway
    state[at + FARTHEST] = farthest
    elastic = state[at + ELASTIC]
    if farthest <= elastic:
        state[at + GRIP] = math.copysign(1.0, sway)
        return kept
    used = min((reach - elastic) / max(ultimate - elastic, elastic), 1.0)
    added = -state[at + PINCH] * used * kept
    if state[at + FRICTION] > 0.0:
        slipped = 1.0 - math.exp(-abs(travel) / (_GRIP_TRAVEL * farthest))
        state[at + GRIP] += (math.copysign(1.0, travel) - state[at + GRIP]) * slipped
        grown = min((farthest - elastic) / (_FULL_FRICTION * state[at + HEIGHT]), 1.0)
        added += state[at + FRICTION] * grown * min(state[at + STRENGTH], limit) * state[at + GRIP]
    total: float = min(max(kept + added * (1.0 - (sway / farthest) ** 2), -limit), limit)
    state[at + ADDED] = total - kept
    return total


def relief(state: Any, at: int, moment: float) -> float:
    """The force on the mass that stands for the moment lost, with the fibres' `moment` extrapolated by a step."""
    coming = 2 * moment - state[at + LAST]
    limit = state[at + LIMIT]
    state[at + LAST] = moment
    kept = min(max(state[at + SHARE] * coming, -limit), limit)
    added = 2 * state[at + ADDED] - state[at + LAST_ADDED]
    state[at + LAST_ADDED] = state[at + ADDED]
    force: float = (coming - kept - added) / state[at + HEIGHT]
    return force


def ending(state: Any, at: int, sway: float, moment: float, collapse_drift: float) -> int:
    """Note the peak, and test for collapse. `moment` is what the pier keeps."""
    if abs(sway) <= state[at + PEAK]:
        return FINISHED
    state[at + PEAK] = abs(sway)
    if abs(sway) >= state[at + AXIAL]:
        found = AXIAL_FAILURE
    elif abs(sway) >= collapse_drift * state[at + HEIGHT]:
        found = DRIFT_CAP
    elif abs(sway) > min(state[at + ELASTIC], state[at + ULTIMATE]) and moment / sway <= state[at + LOAD]:
        found = SIDESWAY
    else:
        return FINISHED
    state[at + FALLEN] = 1.0
    return found


def failure(
    peaks: list[float], reaches: list[float], capacities: tuple[DisplacementCapacity, ...], fallen: Sequence[float] = ()
) -> str:
    """The mode of a pier that passed its ultimate point, if any: one that has `FALLEN`, or else the farthest past."""
    used = [reach / capacity.ultimate for reach, capacity in zip(reaches, capacities, strict=True)]
    fell = [index for index, flag in enumerate(fallen) if flag and used[index] >= 1]
    worst = max(fell or range(len(used)), key=used.__getitem__)
    if used[worst] < 1:
        return ""
    return capacities[worst].governed_by if peaks[worst] >= capacities[worst].ultimate else FATIGUE
