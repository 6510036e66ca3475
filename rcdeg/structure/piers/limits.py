"""The displacements at which the uniform cantilever of one section fails in bending. Units: N and mm."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

from rcdeg.structure.members.pier import Pier
from rcdeg.structure.piers import failure_modes as modes
from rcdeg.structure.piers.bending import FRACTURE, Curve
from rcdeg.structure.piers.hinge import Cantilever, bar_penetration, cantilever
from rcdeg.structure.piers.outermost import outer_bars
from rcdeg.structure.sections.flexure import moment_capacity
from rcdeg.structure.sections.section import Section

BUCKLING = "bar buckling"
FATIGUE = "low-cycle fatigue"
SPLICE = "lap splice"
SHEAR = "shear"
FLEXURE_SHEAR = "flexure-shear"
INSTABILITY = "instability"
NO_STEEL = "loss of all its bars"
#: The causes that the fibres do not see by themselves, as they read after the word "after".
ADDED_MODES = {mode: mode for mode in (BUCKLING, FATIGUE)} | {
    mode: f"{mode} failure" for mode in (SPLICE, SHEAR, FLEXURE_SHEAR)
}


@dataclass(frozen=True, eq=False)
class SectionLimits:
    """Top displacements of a section's cantilever, before the pier's `capacity_factor`.

    `by_mode` has one for each way to fail that is on. `buckling` is that of the bars, whether or not it is on, and
    `brittle` that which the most brittle columns still reach. `elastic` is the part of the fatigue limit that does no
    damage, and `built_yield` the first yield of the cantilever as built.
    """

    by_mode: dict[str, float]
    first_yield: float
    built_yield: float
    elastic: float
    buckling: float
    brittle: float

    @property
    def least(self) -> float:
        return min(self.by_mode.values())


@lru_cache(maxsize=128)
def section_limits(column: Pier, strips: int) -> SectionLimits:
    """The limits of a `uniform_column` at its age: that of its own fibres, and those of the modes that they lack."""
    model = cantilever(column, strips)
    section = column.section
    height = column.height
    built = modes.as_built(section)
    sound = cantilever(replace(column, section=built), strips)
    yielding = sound.yield_displacement
    left = _strength_left(section, built, model.axial_load)
    brittle = max(modes.LEAST_DRIFT * height, yielding)
    sound_buckling = modes.buckling_drift(built, height, model.axial_load) * height
    buckling = max(sound_buckling * modes.corroded_buckling(section, built), min(brittle, sound_buckling))
    # That is the mean of the two directions, and an uneven section yields sooner in one.
    curvatures = [float(curve.curvature[-1]) for curve in sound.bending.to_yield.values()]
    sooner = yielding * min(curvatures) / sound.bending.yield_curvature

    by_mode = {}
    if "fatigue" in column.failure_modes:
        amplitude = modes.fatigue_curvature(section) * model.hinge_length * height
        amplitude *= modes.fatigue_in_jacket(section, bar_penetration(section), model.hinge_length)
        by_mode[FATIGUE] = left * yielding + amplitude
    curve, stiffer = first_to_give_out(model, sound, strips)
    by_mode[curve.cause] = float(stiffer.sways(curve)[-1])
    if "buckling" in column.failure_modes and not modes.jacket_holds_bars(section):
        by_mode[BUCKLING] = buckling
    return SectionLimits(
        by_mode=by_mode,
        first_yield=sooner * left**0.25 * outer_bars(section, "fy") / outer_bars(built, "fy"),
        built_yield=yielding,
        elastic=left * yielding,
        buckling=buckling,
        brittle=brittle,
    )


def first_to_give_out(model: Cantilever, sound: Cantilever, strips: int) -> tuple[Curve, Cantilever]:
    """The curve of the fibres, in whichever direction it ends first, and the cantilever that gives its sway.

    A softer shaft earns nothing, so that is the `sound` one if it is the stiffer. With no mode to make thinner bars
    cost anything, nor does the shallower compression that they leave: sound bars are tried in the corroded concrete.
    """
    curves = [model.to_failure(direction) for direction in (1, -1)]
    if not model.pier.failure_modes:
        for direction, compressed in zip((-1, 1), model.section.cover_strength, strict=True):
            kept = round(compressed, 12)  # So that sides which differ by round-off share their curve.
            section = replace(model.section, bars=sound.section.bars, cover_strength=(kept, kept))
            curves.append(cantilever(replace(model.pier, section=section), strips).to_failure(direction))
    stiffer = max(sound, model, key=lambda each: each.shaft_stiffness)
    return min(curves, key=lambda curve: (stiffer.sways(curve)[-1], curve.cause)), stiffer


def named(mode: str, section: Section) -> str:
    """Bars that are gone neither buckle nor break, but the pier keeps the capacity that it had with the last."""
    if mode in (BUCKLING, FATIGUE, SPLICE, FRACTURE) and not any(bar.present for bar in section.bars):
        return NO_STEEL
    return mode


def _strength_left(section: Section, built: Section, load: float) -> float:
    """Roughly the share of its bending strength that a section keeps: the weight and the bars work on like levers."""
    sound = sum(bar.area * bar.fy for bar in built.bars)
    left = outer_bars(section, "area") * outer_bars(section, "fy") / outer_bars(built, "fy")
    return (load + left * sound) / (load + sound)


def splice_limit(limits: SectionLimits, section: Section, length: float) -> float:
    """The displacement at which a lap of `length` fails; infinite if it is long enough."""
    share = modes.splice_share(section, length)
    if share >= 1:
        return math.inf
    flexural = min(limits.buckling, limits.least)
    return min(limits.brittle, flexural) + share * max(flexural - limits.brittle, 0.0)


def splice_moment(column: Pier, length: float) -> float:
    """The moment (N·mm) with no bar past the stress that its lap passes; infinite if the bars reach their strength."""
    section = column.section
    stress = modes.splice_stress(section, length)
    if all(stress >= bar.fu for bar in section.bars):
        return math.inf
    held = replace(section, bars=tuple(replace(bar, fy=min(bar.fu, stress)) for bar in section.bars))
    return 1e6 * min(moment_capacity(held, column.axial_load, direction=direction) for direction in (1, -1))
