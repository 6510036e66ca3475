"""Demand against capacity at every level of one column: bending, the lap splice, shear and P-delta. Units: N and mm."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from rcdeg.structure.members.pier import Pier
from rcdeg.structure.piers.column import BELOW, Check, Column, Part, columns_of
from rcdeg.structure.piers.cracks import least_strength, shear_failures
from rcdeg.structure.piers.limits import FATIGUE, INSTABILITY, SPLICE, named, splice_limit, splice_moment
from rcdeg.structure.piers.runs import GAP, SPREAD


@dataclass(frozen=True)
class Survey:
    """One column's `checks`, with the sways at `first_yield` and at `axial_failure`, and that of `fatigue_amplitude`.

    `force_limit` is the overturning moment over the height that shear or a lap allows. What does not apply is infinite.
    """

    checks: tuple[Check, ...]
    first_yield: float
    fatigue_amplitude: float
    axial_failure: float
    shear_strength: float
    shear_demand: float
    force_limit: float


@lru_cache(maxsize=64)
def flexural_strength(pier: Pier, strips: int) -> float:
    """The largest shear that one column can exert, in its stronger direction, before some level gives out, N."""
    columns = columns_of(pier, strips)
    return max(float(each.at_edges([part.response.end for part in each.parts]).force.min()) for each in columns)


@lru_cache(maxsize=64)
def survey(pier: Pier, strips: int, demand: float, load: float, levels: tuple[float, ...] = ()) -> Survey:
    """Check a column in both directions.

    Args:
        pier: At its age, with the axial load that this column bends under.
        strips: Of the fibre mesh.
        demand: Its `shear_demand`, N.
        load: The column's compression in shear, N, which may be negative.
        levels: Where to check as well as at the places that can govern.
    """
    checks: list[Check] = []
    first_yield = amplitude = axial = strength = force_limit = math.inf
    for column in columns_of(pier, strips):
        bending = _bending(column, levels)
        checks += bending + _instability(column)
        first_yield = min(first_yield, column.at_edges([part.limits.first_yield for part in column.parts]).sway.min())
        if "fatigue" in pier.failure_modes:
            amplitude = min(amplitude, _fatigue_amplitude(column))
        if "splice" in pier.failure_modes and pier.splice_length is not None:
            lap, held = _splice(column, pier.splice_length)
            checks += lap
            force_limit = min(force_limit, held)
        if "shear" in pier.failure_modes:
            for sense, span in column.spans.items():
                failures = shear_failures(column, sense, demand, load, levels)
                checks += failures.checks
                axial = min(axial, failures.axial_failure)
                strength = min(strength, least_strength(pier, span, load))
    return Survey(
        checks=tuple(checks),
        first_yield=float(first_yield),
        fatigue_amplitude=amplitude,
        axial_failure=axial,
        shear_strength=strength,
        shear_demand=demand,
        force_limit=min(force_limit, strength),
    )


def _bending(column: Column, levels: Sequence[float]) -> list[Check]:
    """Each mode of each part. It comes first at the part's edge, and no sooner at the `levels` within it."""
    rows = []
    for index, part in enumerate(column.parts):
        within = [level for level in levels if part.stretch.start < level < part.stretch.end]
        places = (column.unrelieved(part), part.edge, *within)
        for mode, limit in part.limits.by_mode.items():
            rows += [(index, place, mode, limit, number) for number, place in enumerate(places)]
    indices, places, _, limits, _ = zip(*rows, strict=True)
    state = column.failing(indices, places, limits)
    checks = []
    soonest = 0.0
    for (index, level, mode, _, number), sway, footing in zip(rows, state.sway, state.footing, strict=True):
        part = column.parts[index]
        if number == 0:
            soonest = footing + (sway - footing) * part.relief
            continue
        sway = max(sway, soonest)
        if number == 1:
            soonest = sway
        checks.append(Check(float(sway), float(level), named(mode, part.stretch.section), float(footing)))
    return checks


def _fatigue_amplitude(column: Column) -> float:
    """The sway at the fatigue limit, less that which does no damage."""
    limits = [part.limits for part in column.parts]
    broken = column.at_edges([each.by_mode[FATIGUE] for each in limits]).sway * [part.relief for part in column.parts]
    elastic = column.at_edges([each.elastic for each in limits]).sway
    return column.pier.capacity_factor * float(broken.min() - elastic.min())


def _instability(column: Column) -> list[Check]:
    """Where P-delta has taken all the resistance, if that comes before the fibres give out."""
    if not column.pier.axial_load:
        return []
    ends = column.at_edges([part.response.end for part in column.parts])
    checks = []
    for index, part in enumerate(column.parts):
        response = part.response
        softened = 1 - response.moment / np.maximum(response.held, 1e-9)
        if ends.lateral[index] > softened[-1] * ends.force[index]:
            continue
        # A pier that leans under its own weight is not unstable before it has moved.
        moved = (response.demand >= min(response.model.yield_displacement, response.end)) & (
            response.demand <= response.end
        )
        state = column.failing(index, part.edge, response.demand[moved])
        spent = np.maximum.accumulate(softened[moved] * state.force - state.lateral)
        footing = float(np.interp(0.0, spent, state.footing))
        in_column = float(np.interp(0.0, spent, state.sway)) - footing
        sway = footing + part.relief * in_column
        checks.append(Check(sway, part.edge, INSTABILITY, footing))
    return checks


def _splice(column: Column, length: float) -> tuple[list[Check], float]:
    """The lap's check, and the force that it holds. It has the worst section that it lies in.

    Where little of the lap lies in sections so poor, that limit is relieved as a gap in a jacket is. The first edge
    within the lap to bend so far fails it, with the same relief for one near the lap's end.
    """
    pier = column.pier
    lapped = [part for part in column.parts if part.sense == BELOW and part.stretch.start < length]
    limits = [splice_limit(part.limits, part.stretch.section, length) for part in lapped]
    depth = pier.section.shape.height
    gap = min(GAP * depth, length)

    def relief(inside: float) -> float:
        return math.exp(max(gap - inside, 0.0) / (SPREAD * depth))

    poor = 0.0
    relieved = []
    for index in np.argsort(limits, kind="stable"):
        poor += min(lapped[index].stretch.end, length) - lapped[index].stretch.start
        relieved.append((limits[index] * relief(poor), relief(poor), int(index)))
    limit, _, worst = min(relieved)
    part = lapped[worst]
    cap = _lap_moment(lapped, length, gap)
    indices = [column.parts.index(each) for each in lapped]
    force = math.inf
    if cap < math.inf:
        force = float(column.state(indices[0], 0.0, lapped[0].response.end, cap).force)
    if limit == math.inf:
        return [], force
    demands = [min(max(limit, min(limits) * relief(length - each.edge)), pier.height) for each in lapped]
    caps = [cap] + [math.inf] * (len(lapped) - 1)
    state = column.failing(indices, [each.edge for each in lapped], demands, caps)
    first = state.sway.argmin()
    mode = named(SPLICE, part.stretch.section)
    return [Check(float(state.sway[first]), 0.0, mode, float(state.footing[first]))], force


def _lap_moment(lapped: list[Part], length: float, gap: float) -> float:
    """The moment that the lap holds: its poorest sections', or nearer its best's where under `gap` of it lies there."""
    caps = [splice_moment(part.response.model.pier, length) for part in lapped]
    best = max(min(cap, part.response.held[-1]) for cap, part in zip(caps, lapped, strict=True))
    poor = 0.0
    least = math.inf
    for index in np.argsort(caps, kind="stable"):
        poor += min(lapped[index].stretch.end, length) - lapped[index].stretch.start
        least = min(least, caps[index] + max(best - caps[index], 0.0) * max(1 - poor / gap, 0.0))
    return float(least)
