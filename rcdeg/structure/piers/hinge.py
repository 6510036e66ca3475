"""The uniform cantilever that stands for one section of a pier: a hinge under an elastic shaft. Units: N and mm.

The hinge has a fixed length, so softening spreads over that length whatever the mesh. Its length includes strain
penetration, which stands for the slip of the bars in the footing.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from rcdeg.structure.members.pier import Pier
from rcdeg.structure.piers.bending import CRUSHING, FRACTURE, Bending, Curve, bending, symmetric, to_failure
from rcdeg.structure.piers.outermost import outer_diameter
from rcdeg.structure.piers.shear import hinge_shear_strength
from rcdeg.structure.sections.fibres import DEFAULT_STRIPS, Fibres
from rcdeg.structure.sections.section import Section

#: The plastic zone, as a share of the shear span (Paulay and Priestley 1992).
PLASTIC_ZONE = 0.08


def strain_penetration(fy: float, bar_diameter: float) -> float:
    """Length over which bar strain reaches into the footing, 0.022 fy db (Paulay and Priestley 1992). MPa and mm."""
    return 0.022 * fy * bar_diameter


def plastic_hinge_length(length: float, fy: float, bar_diameter: float) -> float:
    """0.08 L + 0.022 fy db, and at least 0.044 fy db (Paulay and Priestley 1992). L runs to the point of no moment."""
    penetration = strain_penetration(fy, bar_diameter)
    return max(PLASTIC_ZONE * length, penetration) + penetration


def bar_penetration(section: Section) -> float:
    """`strain_penetration` of the section's `outer_diameter`."""
    return strain_penetration(section.steel.fy, outer_diameter(section))


def cracked_shear_stiffness(section: Section) -> float:
    """G A of a cracked shaft, with G = 0.2 Ec (as Elwood and Eberhard 2009 are commonly cited), in N."""
    return 0.2 * section.concrete.law.modulus * section.shape.shear_area


def truss_strain(section: Section, shear_span: float, axial_load: float, shear: float) -> float:
    """The shear strain that diagonal cracks add: the ties stretch to carry what the concrete does not, up to yield.

    In a truss at 45 degrees the shear strain is that of the ties (Park and Paulay 1975).
    """
    concrete, ties = hinge_shear_strength(section, shear_span, axial_load)
    used = min(max(shear - concrete, 0.0) / max(ties, 1e-9), 1.0)
    built = section.stirrups.built if section.stirrups else None
    return used * (built[0] if built else section.steel.fy) / section.steel.modulus


def shear_flexibility(pier: Pier, shear: float) -> float:
    """A cantilever's shear strain for each newton, when it carries the force `shear`."""
    flexibility = 1 / cracked_shear_stiffness(pier.section)
    if "shear" in pier.failure_modes:
        flexibility += truss_strain(pier.section, pier.height, 1000.0 * pier.axial_load, shear) / shear
    return flexibility


@dataclass(frozen=True, eq=False)
class Cantilever:
    """Its sway is the hinge's curvature x `hinge_length` x height, plus the shear over `shaft_stiffness`.

    The yield values are the mean of the two directions.
    """

    pier: Pier
    bending: Bending
    hinge_length: float
    shaft_stiffness: float

    @property
    def section(self) -> Section:
        return self.pier.section

    @property
    def fibres(self) -> Fibres:
        return self.bending.fibres

    @property
    def axial_load(self) -> float:
        return self.bending.load

    @property
    def yield_curvature(self) -> float:
        return self.bending.yield_curvature

    @property
    def yield_moment(self) -> float:
        return self.bending.yield_moment

    @property
    def stiffness(self) -> float:
        """Lateral secant stiffness to first yield, without P-delta."""
        hinge = self.yield_moment / (self.yield_curvature * self.hinge_length * self.pier.height**2)
        return 1 / (1 / hinge + 1 / self.shaft_stiffness)

    @property
    def yield_displacement(self) -> float:
        return self.yield_moment / self.pier.height / self.stiffness

    @property
    def stiffening(self) -> float:
        """The hinge's secant stiffness at a quarter of the yield moment, over that at first yield."""
        curves = self.bending.to_yield.values()
        quarter = np.mean([np.interp(curve.moment[-1] / 4, curve.moment, curve.curvature) for curve in curves])
        return self.yield_curvature / float(4 * quarter)

    @property
    def softest_at_rest(self) -> float:
        """The hinge's curvature for each N·mm at rest, in the softer direction."""
        return max(float(curve.curvature[1] / curve.moment[1]) for curve in self.bending.to_yield.values())

    def to_failure(self, direction: int) -> Curve:
        """The hinge's curve until its fibres give out. With no mode to stand for it, their first break counts."""
        ends: tuple[str, ...] = ()
        if not self.pier.failure_modes:
            ends = (FRACTURE, CRUSHING)
        elif "fatigue" not in self.pier.failure_modes:
            ends = (FRACTURE,)
        return to_failure(self.bending, 1 if symmetric(self.section) else direction, ends)

    def sways(self, curve: Curve) -> np.ndarray:
        """The top's displacement along `curve`. Under displacement control it does not spring back."""
        height = self.pier.height
        in_shaft = np.maximum(curve.moment, 0.0) / (height * self.shaft_stiffness)
        return np.maximum.accumulate(curve.curvature * self.hinge_length * height + in_shaft)


def uniform_column(pier: Pier, section: Section, span: float) -> Pier:
    """One column of the pier as a cantilever of one section and the height `span`, with no springs and no splice."""
    span = max(span, section.shape.height / 2)
    return Pier(
        section,
        span,
        pier.column_load,
        hinge_length=pier.hinge_length and min(pier.hinge_length, span),
        failure_modes=pier.failure_modes,
        capacity_factor=pier.capacity_factor,
    )


def lapped(column: Pier, length: float | None) -> Pier:
    """A `uniform_column` with a lap of `length` at its base."""
    return replace(column, splice_length=length and min(length, column.height))


@lru_cache(maxsize=128)
def cantilever(pier: Pier, strips: int = DEFAULT_STRIPS) -> Cantilever:
    """Give the shaft of a `uniform_column` the flexibility that the section's curvatures add up to at first yield."""
    section = pier.section
    height = pier.height
    bent = bending(section, 1000.0 * pier.axial_load, strips)
    length = pier.hinge_length or plastic_hinge_length(height, section.steel.fy, outer_diameter(section))
    elastic = height - min(max(length - bar_penetration(section), 0.0), height / 2)
    arm = (np.arange(64) + 0.5) / 64 * elastic
    curvatures = [np.interp(way.moment[-1] * arm / height, way.moment, way.curvature) for way in bent.to_yield.values()]
    sway = float(np.mean(curvatures * arm)) * elastic
    flexibility = height * (sway / bent.yield_moment + shear_flexibility(pier, bent.yield_moment / height))
    return Cantilever(pier, bent, length, 1 / flexibility)
