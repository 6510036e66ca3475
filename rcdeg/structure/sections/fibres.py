"""The one fibre mesh of a section, for bending in its plane of symmetry. Units: N and mm.

Strain at level `y` is `axial_strain - y * curvature`, positive in tension, so a positive moment stretches the bottom.
The axis stays at the gross concrete centroid, where the load acts, however unevenly the section corrodes.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from rcdeg.errors import InputError, caution
from rcdeg.structure.materials.concrete import ConcreteLaw, popovics_stress
from rcdeg.structure.materials.steel import SteelLaw
from rcdeg.structure.sections.confinement import cover_law
from rcdeg.structure.sections.section import Bar, Section

Array = NDArray[np.float64]

#: Strips across the core: for piers, and for beams and lone sections, whose compression zone can be very thin.
DEFAULT_STRIPS, FINE_STRIPS = 40, 120
#: For the collapse of a pier that has no failure modes but those of its fibres, which crush a whole strip at a time.
CRUSHING_STRIPS = 80
_GAUSS = np.array([[0.5 - 0.5 / 3**0.5], [0.5 + 0.5 / 3**0.5]])


@dataclass(frozen=True)
class Fibres:
    """Fibres as (law, y, area): strips of concrete with exact area and centroid, and bars merged where alike."""

    concrete: tuple[tuple[ConcreteLaw, float, float], ...]
    steel: tuple[tuple[SteelLaw, float, float], ...]
    #: With it, `forces` crushes each strip from its edge inwards, and not all at once, as a far finer mesh would.
    gradual: bool = False
    #: The farthest that each bar has been stretched, as a negative strain. With it, `forces` lets the bars unload.
    stretched: Array | None = field(default=None, compare=False)

    @cached_property
    def concrete_table(self) -> Array:
        """Rows of y, area, strength, peak strain, ultimate strain and modulus."""
        return np.array([(y, area, *vars(law).values()) for law, y, area in self.concrete]).T.copy()

    @cached_property
    def steel_table(self) -> Array:
        """Rows of y, area, fy, modulus, hardening and ultimate strain."""
        return np.array([(y, area, *vars(law).values()) for law, y, area in self.steel]).reshape(-1, 6).T.copy()

    @cached_property
    def thickness(self) -> Array:
        """Of each strip, from the spacing of those with the same law."""
        y = self.concrete_table[0]
        thickness = np.zeros(len(self.concrete))
        by_law: dict[ConcreteLaw, list[int]] = {}
        for index, (law, _, _) in enumerate(self.concrete):
            by_law.setdefault(law, []).append(index)
        for alike in by_law.values():
            thickness[alike] = np.gradient(y[alike]) if len(alike) > 1 else 0.0
        return thickness

    def gradually(self, stretched: Array | None = None) -> "Fibres":
        """The same fibres with `gradual` crushing. They take over the tables that are already worked out."""
        other = replace(self, gradual=True, stretched=stretched)
        vars(other).update(concrete_table=self.concrete_table, steel_table=self.steel_table, thickness=self.thickness)
        return other

    def forces(self, axial_strain: Array, curvature: Array) -> tuple[Array, Array]:
        """Compression and moment on first loading, with the steel's rounded yield point taken as sharp."""
        concrete, levels, steel = self.each(axial_strain, curvature)
        return concrete.sum(-1) + steel.sum(-1), (concrete * levels).sum(-1) + steel @ self.steel_table[0]

    def each(self, axial_strain: Array, curvature: Array) -> tuple[Array, Array, Array]:
        """The compression in each strip, the level at which that acts, and the compression in each fibre of steel."""
        return *self._in_strips(axial_strain, curvature, with_levels=True), self._in_bars(axial_strain, curvature)

    def compression(self, axial_strain: Array, curvature: Array) -> Array:
        """The first of `forces`, for less work."""
        concrete, _ = self._in_strips(axial_strain, curvature, with_levels=False)
        return concrete.sum(-1) + self._in_bars(axial_strain, curvature).sum(-1)

    def _in_strips(self, axial_strain: Array, curvature: Array, with_levels: bool) -> tuple[Array, Array]:
        """The compression in each strip, and where it acts; without `with_levels`, at the strip's centroid."""
        y, area, strength, peak, ultimate, modulus = self.concrete_table
        strain = y * curvature[..., None] - axial_strain[..., None]
        if not self.gradual:
            return area * (strain <= ultimate) * popovics_stress(strain, strength, peak, modulus), y
        # Two Gauss points over the part of each strip that is neither cracked nor crushed. Most strips have none.
        half = np.abs(curvature)[..., None] / 2 * self.thickness + 0.5e-12
        low = np.maximum(strain - half, 0.0)
        span = np.minimum(strain + half, ultimate) - low
        loaded = np.flatnonzero(span > 0)
        _, _, strength, peak, _, modulus = self.concrete_table.take(loaded % y.size, axis=1)
        width = span.take(loaded)
        stresses = popovics_stress(low.take(loaded) + _GAUSS * width, strength, peak, modulus)
        integral = np.zeros(span.shape)
        integral.put(loaded, width * (stresses[0] + stresses[1]))
        force = area / 4 * integral / half
        if not with_levels:
            return force, y
        return force, y + np.sign(curvature)[..., None] * self.thickness * (low + span / 2 - strain) / (2 * half)

    def _in_bars(self, axial_strain: Array, curvature: Array) -> Array:
        y, area, fy, modulus, hardening, ultimate = self.steel_table
        strain = y * curvature[..., None] - axial_strain[..., None]
        elastic = modulus * strain
        if self.stretched is not None:
            elastic = elastic - np.minimum(modulus * self.stretched + fy, 0.0)
        stress = hardening * modulus * strain + (1 - hardening) * np.minimum(np.maximum(elastic, -fy), fy)
        return area * stress * (np.abs(strain) < ultimate)

    def balance(
        self, planes: Callable[[Array], tuple[Array, Array]], low: Array, high: Array, load: float | Array
    ) -> Array:
        """Where between `low` and `high` each family of strain `planes` carries the compression `load`.

        A fixed count of halvings and one interpolation, since a large study comes here for every sample and age.
        """
        for _ in range(12):
            middle = (low + high) / 2
            short = self.compression(*planes(middle)) < load
            low = np.where(short, middle, low)
            high = np.where(short, high, middle)
        at_low = self.compression(*planes(low))
        at_high = self.compression(*planes(high))
        return low + (high - low) * np.clip((load - at_low) / np.maximum(at_high - at_low, 1e-30), 0, 1)


def steel_law(bar: Bar, modulus: float) -> SteelLaw:
    """The law of a bar at its age: straight hardening from yield to `fu` at the ultimate strain."""
    plastic = bar.ultimate_strain - bar.fy / modulus
    hardening = max(bar.fu - bar.fy, 0.0) / plastic / modulus if plastic > 0 else 0.0
    return SteelLaw(bar.fy, modulus, min(hardening, 0.5), bar.ultimate_strain)


def cover_laws(section: Section) -> list[ConcreteLaw]:
    """The laws of the cover at its age, below and above the centroid."""
    plain = cover_law(section)
    return [
        replace(plain, strength=share * plain.strength, modulus=share * plain.modulus)
        for share in section.cover_strength
    ]


def warn_of_tension(section: Section) -> None:
    """For a model that is built of the fibres themselves."""
    if section.concrete.tensile_strength is not None:
        caution(
            "The concrete's tensile_strength acts only in moment_curvature and in a beam's pushover. This model is "
            "cracked from the start, so it is too soft until it cracks."
        )


def check_strips(strips: int) -> None:
    if strips < 8 or strips % 2:
        raise InputError(f"strips is {strips}; give an even number of 8 or more")


def mesh(section: Section, strips: int = DEFAULT_STRIPS) -> Fibres:
    """Cut the core into `strips` and the cover into 40 % as many, thinnest at the faces, where concrete crushes."""
    check_strips(strips)
    shape = section.shape
    inset = section.core_inset
    core = shape.inset(inset)
    level = shape.core_level(inset)
    middle = level + core.middle

    def core_below(y: Array) -> tuple[Array, Array]:
        area, moment = core.below(y - level)
        return area, moment + area * level

    def cover_below(y: Array) -> tuple[Array, Array]:
        (area, moment), (inner_area, inner_moment) = shape.below(y), core_below(y)
        return area - inner_area, moment - inner_moment

    def graded(count: int) -> Array:
        return middle - core.height / 2 * np.cos(np.linspace(0, np.pi, count + 1))

    cap = np.linspace(0, inset, max(strips // 12, 1) + 1)[:-1]
    cover_edges = np.concatenate([shape.bottom + cap, graded(2 * (strips // 8)), shape.top - cap[::-1]])
    below, above = cover_laws(section)
    concrete = [(section.core, y, area) for y, area in _strips(*core_below(graded(strips)))]
    concrete += [(above if y > 0 else below, y, area) for y, area in _strips(*cover_below(cover_edges))]

    merged: dict[tuple[SteelLaw, float], float] = {}
    for bar in section.bars:
        if bar.present:
            key = steel_law(bar, section.steel.modulus), round(bar.y, 6)
            merged[key] = merged.get(key, 0.0) + bar.area
    steel = [(law, y, area) for (law, y), area in merged.items()]
    return Fibres(tuple(sorted(concrete, key=_level)), tuple(sorted(steel, key=_level)))


def _level(fibre: tuple[object, float, float]) -> float:
    return fibre[1]


def _strips(area_below: Array, moment_below: Array) -> list[tuple[float, float]]:
    pairs = zip(np.diff(area_below).tolist(), np.diff(moment_below).tolist(), strict=True)
    return [(moment / area, area) for area, moment in pairs if area > 1e-6]
