"""The shear that a column's bending brings on its cracks. Units: N and mm."""

from functools import lru_cache

import numpy as np

from rcdeg.structure.members.jacketing import has_jacket, without_jacket
from rcdeg.structure.members.pier import Pier
from rcdeg.structure.piers.column import State, columns_of, weakest_parts
from rcdeg.structure.piers.cracks import shear_failures
from rcdeg.structure.piers.levels import flexural_strength
from rcdeg.structure.piers.stick import has_strength

_HALVINGS = 4


@lru_cache(maxsize=64)
def shear_demand(pier: Pier, built: Pier, strips: int, load: float) -> float:
    """One column's shear at its strength in bending, as built: where bars have not rusted, they can still exert that.

    A jacket raises that strength only as its bars harden, at large sways. So its gain counts as far as the column has
    reached it when the first crack fails.

    Args:
        pier: At its age, with the axial load that this column bends under.
        built: The same as built.
        strips: Of the fibre mesh.
        load: The column's compression in shear, N, which may be negative.
    """
    high = flexural_strength(built, strips)
    if "shear" not in pier.failure_modes or not has_jacket(pier):
        return high
    curve = _stronger_way(built, strips)
    sways = np.maximum.accumulate(curve.sway)
    reached = np.maximum.accumulate(curve.force)

    def unreached(demand: float) -> float:
        return demand - float(np.interp(_first_crack(pier, strips, demand, load), sways, reached))

    at_high = unreached(high)
    bare = without_jacket(built)
    if at_high <= 1e-6 * high or not has_strength(bare, strips):
        return high
    low = min(flexural_strength(bare, strips), high)
    at_low = unreached(low)
    if at_low >= 0:
        return low
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        at_middle = unreached(middle)
        if at_middle > 0:
            high = middle
            at_high = at_middle
        else:
            low = middle
            at_low = at_middle
    return low + (high - low) * at_low / (at_low - at_high)


def _stronger_way(pier: Pier, strips: int) -> State:
    """The column in its stronger direction, as the level that limits the force follows its own curve."""
    ways = [(*weakest_parts(column), column) for column in columns_of(pier, strips)]
    _, limiting, column = max(ways, key=lambda way: way[0])
    index = next(iter(limiting.values()))
    part = column.parts[index]
    return column.state(index, part.edge, part.response.demand[1:])


def _first_crack(pier: Pier, strips: int, demand: float, load: float) -> float:
    """The least sway at which a crack fails under this `demand`, before the `capacity_factor` that scales it."""
    return min(
        check.footing + (check.sway - check.footing) / pier.capacity_factor
        for column in columns_of(pier, strips)
        for sense in column.spans
        for check in shear_failures(column, sense, demand, load, ()).checks
    )
