"""A whole pier as both engines see it: fibre hinges in an elastic shaft, on its springs. Units: N and mm.

A uniform cantilever has one hinge, and is exactly its `Cantilever`. The columns of a bent sway alike, so they are
one stick with their areas and stiffnesses added up.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rcdeg.structure.members.pier import Pier
from rcdeg.structure.piers.column import columns_of
from rcdeg.structure.piers.hinge import Cantilever, cantilever, shear_flexibility, uniform_column
from rcdeg.structure.piers.orientation import turned_ways
from rcdeg.structure.piers.shaft import Shaft
from rcdeg.structure.piers.sites import Layout, Mechanism, Site, end_hinges, hinge_layout
from rcdeg.structure.sections.fibres import DEFAULT_STRIPS, Fibres, warn_of_tension

Array = NDArray[np.float64]

_SLICES = 400
#: A segment that lies within a hinge has no flexibility of its own. It keeps this share of an average one's.
_LEAST_FLEXIBILITY = 0.02


class Vibration(NamedTuple):
    """A pier's lateral `stiffness` with P-delta, and twice the energy in its `elastic` parts at 1 mm of sway."""

    stiffness: float
    elastic: float


@dataclass(frozen=True)
class Hinge:
    """The hinges of all the pier's `columns` at one `site`."""

    site: Site
    columns: int

    @property
    def length(self) -> float:
        return self.site.model.hinge_length

    @property
    def crushing_strain(self) -> float:
        """The axial strain at which the core is crushed as far as the centroid."""
        return self.site.model.section.core.ultimate_strain

    @cached_property
    def fibres(self) -> Fibres:
        one = self.site.model.fibres
        if self.columns == 1:
            return one
        concrete = tuple((law, y, self.columns * area) for law, y, area in one.concrete)
        return Fibres(concrete, tuple((law, y, self.columns * area) for law, y, area in one.steel))

    @property
    def yield_moment(self) -> float:
        return self.columns * self.site.model.yield_moment

    @property
    def stiffness(self) -> float:
        """Secant to first yield, in N·mm a radian."""
        return self.yield_moment / (self.site.model.yield_curvature * self.length)


@dataclass(frozen=True)
class Stick:
    """The idealised pier, with its `hinges` from the base up. Stiffnesses are lateral, and leave out P-delta.

    `stands` is false for a pier that cannot carry its weight, or that has no resistance to sway at all. A round `pier`
    is turned to its worst side. `mechanisms` has the weakest for each direction.
    """

    pier: Pier
    hinges: tuple[Hinge, ...]
    shaft: Shaft
    stands: bool
    mechanisms: dict[int, Mechanism] = field(compare=False)

    @property
    def axial_load(self) -> float:
        return 1000.0 * self.pier.axial_load

    @cached_property
    def _springs(self) -> Array:
        return np.array([hinge.stiffness for hinge in self.hinges])

    @cached_property
    def _unit(self) -> Array:
        return self.shaft.under_unit_force(self._springs)

    @cached_property
    def yield_displacements(self) -> tuple[float, ...]:
        """The sway at which each hinge would first yield, were the others to stay elastic."""
        turns = np.array([hinge.yield_moment for hinge in self.hinges]) / self._springs
        return tuple((self._unit[-1] * turns / np.maximum(np.abs(self._unit[:-1]), 1e-300)).tolist())

    @property
    def yield_displacement(self) -> float:
        return min(self.yield_displacements)

    @property
    def critical(self) -> Hinge:
        """The hinge that yields first."""
        return self.hinges[self.yield_displacements.index(self.yield_displacement)]

    @property
    def stiffness(self) -> float:
        """Secant to first yield."""
        return float(1 / self._unit[-1])

    @property
    def vibrating(self) -> Vibration:
        """In a small vibration. The weight holds a fibre hinge's cracks shut; a Takeda hinge has its secant."""
        springs = self._springs
        if self.pier.hinge == "fibre":
            springs = springs * [hinge.site.model.stiffening for hinge in self.hinges]
        upright = self.shaft.under_unit_force(springs)
        leaning = self.shaft.under_unit_force(springs, p_delta=True)
        # A pier that all but buckles would need damping without bound.
        if not 0 < leaning[-1] < 10 * upright[-1]:
            leaning = 10 * upright
        shape = leaning / leaning[-1]
        return Vibration(float(1 / leaning[-1]), float(shape @ self.shaft.matrices[0] @ shape))


@lru_cache(maxsize=64)
def stick(pier: Pier, strips: int = DEFAULT_STRIPS) -> Stick:
    """Place the hinges, and give the shaft the flexibility that each stretch's curvatures add up to at first yield."""
    warn_of_tension(pier.section)
    pier = _worst_way(pier, strips)
    height = float(pier.height)
    load = 1000.0 * pier.axial_load
    strong = has_strength(pier, strips)
    layout = hinge_layout(pier, strips) if strong else end_hinges(pier, strips)
    hinges = tuple(Hinge(site, pier.columns) for site in layout.sites)
    if pier.is_cantilever:
        (model,) = _pieces(pier, strips)
        shaft = Shaft((0.0, height), (model.shaft_stiffness * height**3 / 3,), (0,), load)
        # At rest the hinge has its initial slope; a pier that P-delta overcomes even then buckles under its weight.
        flexibility = model.softest_at_rest * model.hinge_length * height**2 + 1 / model.shaft_stiffness
        return Stick(pier, hinges, shaft, strong and load / height * flexibility < 1, layout.mechanisms)
    levels = tuple(sorted({0.0, height, *(site.level for site in layout.sites)}))
    shaft = Shaft(
        levels=levels,
        rigidities=tuple((pier.columns * _rigidities(pier, layout, strips, levels)).tolist()),
        hinged=tuple(levels.index(site.level) for site in layout.sites),
        axial_load=load,
        fixed_top=pier.top == "fixed",
        footing_rotation=_footing_rotation(pier),
        footing_sway=pier.footing_lateral_stiffness,
        bearing=pier.bearing_stiffness,
    )
    at_rest = [hinge.stiffness * hinge.site.model.stiffening for hinge in hinges]
    upright = np.linalg.eigvalsh(_scaled(sum(shaft.matrices) + np.diag([*at_rest, 0.0]))).min() > 0
    return Stick(pier, hinges, shaft, strong and bool(upright), layout.mechanisms)


def _pieces(pier: Pier, strips: int, span: float | None = None) -> list[Cantilever]:
    return [cantilever(uniform_column(pier, piece.section, span or pier.shear_span), strips) for piece in pier.along]


def has_strength(pier: Pier, strips: int) -> bool:
    """Whether every section of a column carries its load and resists a moment in either direction."""
    return all(
        model.bending.stands and all(model.to_failure(direction).moment.max() > 0 for direction in (1, -1))
        for model in _pieces(pier, strips)
    )


def _worst_way(pier: Pier, strips: int) -> Pier:
    """Of its `turned_ways`, that in which the pier first fails in bending."""
    ways = turned_ways(pier)
    if len(ways) == 1:
        return ways[0]

    def capacity(way: Pier) -> float:
        if not has_strength(way, strips):
            return 0.0
        columns = columns_of(way, strips)
        return min(float(each.at_edges([part.limits.least for part in each.parts]).sway.min()) for each in columns)

    return min(ways, key=capacity)


def _footing_rotation(pier: Pier) -> float | None:
    """N·mm a radian."""
    if pier.base == "pinned":
        return 0.0
    if pier.footing_rotational_stiffness is None:
        return None
    return 1e6 * pier.footing_rotational_stiffness


def _scaled(matrix: Array) -> Array:
    size = np.sqrt(np.abs(np.diag(matrix)))
    return matrix / np.outer(size, size)


def _reaches(sites: list[Site]) -> list[list[float]]:
    """The levels between which each hinge takes the place of the shaft's own curvature.

    One that lies within the reach of another takes over where that ends, or the length between would bend twice.
    """
    reaches = []
    for sense in (1, -1):
        taken = -math.inf
        for site in (site for site in sites[::sense] if site.sense == sense):
            start = max(sense * site.level, taken)
            taken = start + site.in_shaft
            reaches.append(sorted((sense * start, sense * taken)))
    return reaches


def _rigidities(pier: Pier, layout: Layout, strips: int, levels: tuple[float, ...]) -> Array:
    """EI of one column between each pair of `levels`, with its shear flexibility spread over them in proportion."""
    zero = layout.contraflexure
    pieces = _pieces(pier, strips, max(zero, pier.height - zero))
    sites = [site for site in layout.sites if site.sense * (zero - site.level) > 0]
    reaches = _reaches(sites)
    starts = [piece.start for piece in pier.along]
    cuts = [*np.linspace(0, pier.height, _SLICES + 1), *starts, *np.ravel(reaches)]
    edges = np.unique(np.clip(cuts, 0, pier.height))
    middle = (edges[:-1] + edges[1:]) / 2
    thickness = np.diff(edges)
    arm = zero - middle
    piece_of = np.searchsorted(starts, middle) - 1
    elastic = thickness * ~np.any([(low < middle) & (middle < high) for low, high in reaches], axis=0)

    bending = np.zeros_like(middle)
    forces = []
    for direction in (1, -1):
        force = min(
            site.model.bending.to_yield[site.sense * direction].moment[-1] / abs(zero - site.level) for site in sites
        )
        forces.append(force)
        for index, model in enumerate(pieces):
            # Above the point of no moment a column bends the other way.
            for sense in (1, -1):
                here = (piece_of == index) & (sense * arm > 0)
                curve = model.bending.to_yield[sense * direction]
                demand = force * np.abs(arm[here])
                bent = np.interp(demand, curve.moment, curve.curvature) * np.maximum(demand / curve.moment[-1], 1.0)
                bending[here] += bent * np.abs(arm[here]) * elastic[here]
    bending /= sum(forces)
    lengths = [piece.length for piece in pier.along]
    shear = np.dot(lengths, [shear_flexibility(model.pier, sum(forces) / 2) for model in pieces])

    segment = np.searchsorted(levels, middle) - 1
    work = np.bincount(segment, arm**2 * thickness)
    flexibility = np.maximum(np.bincount(segment, bending), _LEAST_FLEXIBILITY * work * bending.sum() / work.sum())
    return work / flexibility * flexibility.sum() / (bending.sum() + shear)
