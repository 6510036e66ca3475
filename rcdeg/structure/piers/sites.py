"""Where the engines put a column's fibre hinges, from the checks of its levels. Units: N and mm.

There is a hinge at the base, and one under a fixed top. The level that limits the force in either direction gets one
too. The displacement capacity does not depend on them.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rcdeg.structure.members.pier import Pier
from rcdeg.structure.piers.column import ABOVE, BELOW, Column, columns_of, weakest_parts
from rcdeg.structure.piers.hinge import Cantilever, bar_penetration, cantilever, uniform_column

#: Hinges closer than this share of the shear span are one, which costs as much in force.
_SAME_HINGE = 0.02
#: The least and the most of its own plastic hinge length that a hinge takes.
_LENGTHS = (0.1, 2.0)


@dataclass(frozen=True)
class Site:
    """A hinge of one column at `level`, whose curvature has the sign `sense` when the pier sways the positive way.

    `model` is the uniform cantilever that stands for it. The hinge takes the place of the shaft's own curvature over
    the length `in_shaft`.
    """

    level: float
    sense: int
    model: Cantilever
    in_shaft: float


class Mechanism(NamedTuple):
    """A column's `force` when it first fails in bending, and the `levels` of the hinges that then limit it."""

    force: float
    levels: tuple[float, ...]


class Layout(NamedTuple):
    """The `sites` from the base up, the level of `contraflexure` at first yield, and each direction's mechanism."""

    sites: tuple[Site, ...]
    contraflexure: float
    mechanisms: dict[int, Mechanism]


def end_hinges(pier: Pier, strips: int) -> Layout:
    """The layout of a uniform column on a rigid or pinned base, or of any that has no strength."""
    height = float(pier.height)
    stretches = pier.along
    sites = [_site(strips, 0.0, BELOW, uniform_column(pier, stretches[0].section, pier.shear_span))]
    if pier.top == "fixed":
        sites.append(_site(strips, height, ABOVE, uniform_column(pier, stretches[-1].section, pier.shear_span)))
    levels = tuple(site.level for site in sites)
    zero = 0.0 if pier.base == "pinned" else float(pier.shear_span)
    return Layout(tuple(sites), zero, dict.fromkeys((1, -1), Mechanism(0.0, levels)))


def _site(strips: int, level: float, sense: int, column: Pier, slip: float | None = None) -> Site:
    """`slip` is the part of the hinge's length that stands for bars slipping out of the footing or the cap."""
    model = cantilever(column, strips)
    if slip is None:
        slip = bar_penetration(column.section)
    return Site(level, sense, model, min(max(model.hinge_length - slip, 0.0), column.height / 2))


def hinge_layout(pier: Pier, strips: int) -> Layout:
    """The hinges of one column whose sections all have strength."""
    if not pier.stretches and pier.footing_rotational_stiffness is None:
        return end_hinges(pier, strips)
    columns = columns_of(pier, strips)
    weakest = [weakest_parts(column) for column in columns]
    sites = []
    if pier.base == "pinned":
        sites.append(end_hinges(pier, strips).sites[0])
    placed: dict[int, float] = {}
    for sense in columns[0].spans:
        hinges = _hinges(columns[0], sense, {found[sense] for _, found in weakest}, placed)
        sites += _sites(columns, strips, sense, hinges)
    mechanisms = {}
    for column, (force, found) in zip(columns, weakest, strict=True):
        mechanisms[column.direction] = Mechanism(force, tuple(sorted(placed[index] for index in found.values())))
    mechanisms.setdefault(-1, mechanisms[1])
    yields = [column.at_edges([part.response.model.yield_displacement for part in column.parts]) for column in columns]
    zero = float(np.mean([state.contraflexure[state.sway.argmin()] for state in yields]))
    by_level = {site.level: site for site in sites}
    return Layout(tuple(by_level[level] for level in sorted(by_level)), zero, mechanisms)


@dataclass
class _Hinge:
    """At `level`, with the section of the part `own`. It stands for the yielding of all its `parts`."""

    level: float
    own: int
    parts: list[int]


def _hinges(column: Column, sense: int, weakest: set[int], placed: dict[int, float]) -> list[_Hinge]:
    """From the end of the column inwards. The level of the hinge of each of the `weakest` parts goes into `placed`."""
    first, *others = [index for index, part in enumerate(column.parts) if part.sense == sense][::sense]
    hinges = [_Hinge(column.parts[first].edge, first, [first])]
    for index in others:
        last = hinges[-1]
        part = column.parts[index]
        close = abs(part.edge - last.level) < _SAME_HINGE * column.spans[sense]
        held_gap = column.parts[last.own].relief > 1 and last.own not in weakest
        if held_gap or (close and index in weakest and last.own not in weakest):
            last.own = index
        elif index in weakest and not close:
            hinges.append(_Hinge(part.edge, index, []))
        hinges[-1].parts.append(index)
    placed |= {index: hinge.level for hinge in hinges for index in hinge.parts}
    return hinges


def _sites(columns: tuple[Column, ...], strips: int, sense: int, hinges: list[_Hinge]) -> list[Site]:
    pier = columns[0].pier
    slip = bar_penetration(columns[0].parts[hinges[0].own].stretch.section)
    sites: list[Site] = []
    for hinge in hinges:
        model = columns[0].parts[hinge.own].response.model
        column = model.pier
        if pier.hinge_length is None and pier.stretches:
            outer = list(zip(hinges, sites, strict=False))
            length = max(_length(each, hinge, outer) for each in columns)
            column = replace(column, hinge_length=min(length, column.height))
        sites.append(_site(strips, hinge.level, sense, column, slip))
        # What a short hinge at the end leaves of the bars' slip goes to the next.
        slip = max(slip - sites[-1].model.hinge_length, 0.0)
    return sites


def _length(column: Column, hinge: _Hinge, outer: list[tuple[_Hinge, Site]]) -> float:
    """That which gives the plastic sway of all the hinge's parts when its own section reaches its limit.

    It also gives what the `outer` hinges, between it and the end of the column, then leave of their parts' sway.
    """
    own = column.parts[hinge.own]
    response = own.response
    demand = max(own.limits.least, 1.5 * response.model.yield_displacement)
    state = column.state([hinge.own], [own.edge], [demand])
    force = float(state.force[0])
    zero = float(state.contraflexure[0])
    arm = max(abs(zero - hinge.level), 1.0)
    sway = _plastic_sway(column, hinge, force, zero)
    sway += sum(_shortfall(column, other, site.model.hinge_length, force, zero) for other, site in outer)
    sway += column.excess_sway(hinge.own, demand, zero) + (own.relief - 1) * float(state.sway[0])
    curvature = float(response.curvature(np.interp(demand, response.demand, response.plastic)))
    usual = float(response.hinge_length(arm))
    shortest, longest = _LENGTHS
    return min(max(sway / max(curvature * arm, 1e-12), shortest * usual), longest * own.relief * usual)


def _plastic_sway(column: Column, hinge: _Hinge, force: float, zero: float) -> float:
    """That of all the hinge's parts under a `force`, with no moment at the level `zero`."""
    return sum(column.plastic_sway(column.parts[index], force, zero) for index in hinge.parts)


def _shortfall(column: Column, hinge: _Hinge, length: float, force: float, zero: float) -> float:
    """What a hinge of this `length` lacks of its `_plastic_sway`, where some part yields sooner than its section."""
    arm = abs(zero - hinge.level)
    curvature = float(column.parts[hinge.own].plastic_curvature(np.array(force * arm)))
    return max(_plastic_sway(column, hinge, force, zero) - curvature * length * arm, 0.0)
