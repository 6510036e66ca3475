"""Shear along a column: each diagonal crack has the ties and the cover that it crosses. Units: N and mm."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rcdeg.structure.members.pier import Pier
from rcdeg.structure.members.stretches import SAME_PLACE
from rcdeg.structure.piers import failure_modes as modes
from rcdeg.structure.piers.column import BELOW, Check, Column, State
from rcdeg.structure.piers.limits import FLEXURE_SHEAR, SHEAR
from rcdeg.structure.piers.runs import SPREAD
from rcdeg.structure.piers.shear import ductile_strength, hinge_shear_strength, shear_depth, shear_strength

Array = NDArray[np.float64]

#: The cycles of a hinge wear the concrete's share away within so many depths of it (Priestley, Seible and Calvi 1996).
END_REGION = 2.0


class Cracks(NamedTuple):
    """Each runs from a level `low` to a level `high`. One flatter than 45 degrees is so much `short` of d."""

    low: Array
    high: Array
    short: Array

    def crossing(self, pier: Pier) -> Array:
        """The share of each crack, by row, that lies in each stretch."""
        starts, ends = np.transpose([(stretch.start, stretch.end) for stretch in pier.along])
        overlap = np.maximum(np.minimum(self.high[:, None], ends) - np.maximum(self.low[:, None], starts), 0.0)
        return overlap / overlap.sum(axis=1, keepdims=True)


def cracks_of(pier: Pier, levels: Sequence[float] = ()) -> Cracks:
    """Those that may govern: at the ends, across each edge of a stretch, from edge to edge, and at `levels`."""
    height = pier.height
    length = min(shear_depth(pier.section), height)
    edges = [stretch.start for stretch in pier.along] + [height]
    across = [edge - share * length for edge in edges[1:-1] for share in (0, 0.25, 0.5, 0.75, 1)]
    lows = np.unique(np.clip([0.0, height, *across, *levels], 0.0, height - length))
    rows = [(low, low + length, 0.0) for low in lows]
    for low, high in itertools.combinations(edges, 2):
        if high - low < length - SAME_PLACE:
            rows.append((low, high, length - (high - low)))
    return Cracks(*np.transpose(rows))


def _with_steeper(pier: Pier, cracks: Cracks, margins: Array) -> Cracks:
    """With each flat crack that is too weak, those that reach into a neighbour until they are just strong enough.

    Such a crack is `short` by the weak length that one at 45 degrees would need, to have the same share of it.

    Args:
        pier: The pier.
        cracks: Those of `cracks_of`.
        margins: The strength of each stretch, over the demand.
    """
    full = min(shear_depth(pier.section), pier.height)
    starts = np.array([stretch.start for stretch in pier.along])
    rows = list(zip(*cracks, strict=True))
    for low, high, short, margin in zip(*cracks, cracks.crossing(pier) @ margins, strict=True):
        if not short or margin >= 1:
            continue
        weak = high - low
        for side, edge, room in ((-1, low, low), (1, high, pier.height - high)):
            if room < SAME_PLACE:
                continue
            beside = margins[np.searchsorted(starts, edge + side * SAME_PLACE / 2) - 1]
            reach = min(weak * (1 - margin) / max(beside - 1, 1e-9), short, room)
            end = edge + side * reach
            rows.append((min(low, end), max(high, end), weak * (full / (weak + reach) - 1)))
    return Cracks(*np.transpose(rows))


def least_strength(pier: Pier, span: float, load: float, ductility: float = 1.0) -> float:
    """Of one column under `load`, N: the least over all cracks at 45 degrees."""
    cracks = cracks_of(pier)
    span = max(span, pier.section.shape.height / 2)
    strengths = [shear_strength(stretch.section, span, load, ductility) for stretch in pier.along]
    return float((cracks.crossing(pier) @ strengths)[cracks.short == 0].min())


class ShearFailures(NamedTuple):
    """A `Check` for each crack, and the least sway at which the column drops its load after one of them."""

    checks: list[Check]
    axial_failure: float


def shear_failures(column: Column, sense: int, demand: float, load: float, levels: Sequence[float]) -> ShearFailures:
    """The cracks that open from the hinges of one `sense`.

    A crack that touches a hinge fails at the drift of a uniform cantilever with its ties, and so does one that is
    weaker than the `demand`. Any other lasts longer, the stronger it is and the farther from the hinge.

    Args:
        column: The column in one direction.
        sense: Of the bending.
        demand: The column's `shear_demand`, N.
        load: Its compression, N. That of a bent's windward column can be negative.
        levels: Where to look at further cracks.
    """
    pier = column.pier
    depth = pier.section.shape.height
    span = max(column.spans[sense], depth / 2)
    sections = [stretch.section for stretch in column.stretches]
    strengths = np.array([shear_strength(section, span, load) for section in sections])
    cracks = _with_steeper(pier, cracks_of(pier, levels), strengths / demand)
    crossing = cracks.crossing(pier)
    concrete, ties = (crossing @ [hinge_shear_strength(section, span, load) for section in sections]).T
    strength = crossing @ strengths
    clamping = crossing @ [modes.clamping_force(section) for section in sections]

    feet = cracks.low if sense == BELOW else cracks.high
    is_round = pier.section.shape.is_round
    shares = zip(concrete, ties, strict=True)
    drift = np.array([modes.shear_drift(*each, demand, span / depth, is_round) for each in shares])
    drift *= crossing @ [modes.detailing_factor(section) for section in sections]
    hinges = np.flatnonzero([part.sense == sense for part in column.parts])
    yielding = crossing @ [column.parts[index].limits.built_yield for index in hinges]
    failure = modes.shear_sway(drift, span, yielding, strength / demand)
    axial = np.maximum([span * modes.axial_failure_drift(force, max(load, 0.0)) for force in clamping], failure)

    # Rows are the edges that may yield, and columns the cracks.
    edges = np.array([[column.parts[index].edge] for index in hinges])
    state = _at_drift(column, failure / span, hinges)
    dropped = _at_drift(column, axial / span, hinges)
    # A column that fails in shear turns its footing no further than its strength does.
    footing = state.footing * np.minimum(strength / state.force, 1.0)
    relaxed = state.footing - footing
    apart = np.maximum(np.maximum(cracks.low - edges, edges - cracks.high), 0.0)
    sways = footing + (state.sway - state.footing) * _delay(strength / demand, apart / depth, cracks.short / depth)
    axial_failure = np.maximum(dropped.sway - relaxed, sways).min()

    # Cycles wear a crack's strength down only near the hinge.
    worn = crossing @ [ductile_strength(each, span, load) for each in sections]
    spared = np.minimum(apart / (END_REGION * depth), 1.0)
    overload = demand / np.maximum(worn + spared * (strength - worn), 1.0)

    checks = []
    for index, foot in enumerate(feet):
        crossed = np.flatnonzero(crossing[index] > 1e-9)[::sense]
        weakest = column.stretches[crossed[strengths[crossed].argmin()]]
        level = min(max(foot, weakest.start), weakest.end)
        mode = SHEAR if demand > strength[index] else FLEXURE_SHEAR
        first = sways[:, index].argmin()
        sway = float(sways[first, index])
        checks.append(Check(sway, float(level), mode, float(footing[first, index]), float(overload[first, index])))
    return ShearFailures(checks, float(axial_failure))


def _at_drift(column: Column, drifts: Array, parts: NDArray[np.intp]) -> State:
    """The pier when the cantilever of each of `parts`, by row, reaches each of `drifts`.

    The first edge to get there does so no later than the column as a whole: a crack gains nothing from other yielding.
    A gap in a jacket has the relief that it has in bending.
    """
    every = np.arange(len(column.parts))[:, None]
    edges = [[part.edge] for part in column.parts]
    spans = np.array([[part.response.model.pier.height] for part in column.parts])
    state = column.failing(every, edges, spans * drifts)
    in_column = state.sway - state.footing
    for index, part in enumerate(column.parts):
        if part.relief > 1:
            nearer = column.failing(index, column.unrelieved(part), spans[index] * drifts)
            in_column[index] = np.maximum(in_column[index], part.relief * (nearer.sway - nearer.footing))
    share = np.minimum(column.pier.capacity_factor * drifts * column.pier.height / in_column.min(axis=0), 1.0)
    state = state._replace(sway=state.footing + share * in_column)
    return State(*(values[parts] for values in state))


def _delay(margin: Array, apart: Array, short: Array) -> Array:
    """The factor on a crack's drift capacity.

    Args:
        margin: Its strength over the demand.
        apart: From the hinge to the crack, in depths.
        short: What a flat crack lacks of the height of one at 45 degrees, in depths. It can miss a jacket, but its
            concrete is the more of a strut.
    """

    def at(distance: Array) -> Array:
        return np.maximum(margin, 1.0) ** (np.expm1(2 * np.clip(distance, 0.0, END_REGION)) / 2)

    return np.maximum(at(apart), at(apart - short) * np.exp(short / SPREAD))
