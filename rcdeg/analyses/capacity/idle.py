"""Keys of a pier's study that do nothing for a reason that only the built pier shows."""

from collections.abc import Sequence
from dataclasses import replace

from rcdeg.engines.opensees.pier_statics import bends_alike
from rcdeg.errors import caution
from rcdeg.structure import Pier
from rcdeg.structure.piers.capacity import displacement_capacity
from rcdeg.structure.piers.code_capacity import eurocode_displacement
from rcdeg.structure.piers.failure_modes import as_built, fatigue_in_jacket
from rcdeg.structure.piers.hinge import bar_penetration, plastic_hinge_length
from rcdeg.structure.piers.orientation import turned_ways
from rcdeg.structure.piers.outermost import outer_diameter
from rcdeg.structure.piers.retrofit import jacket_length
from rcdeg.structure.sections.confinement import cover_law
from rcdeg.study.schema.conditions import holders
from rcdeg.study.schema.root import Study


def warn_of_idle_keys(study: Study, piers: Sequence[Pier]) -> None:
    """Of those that the study gives. `piers` are its mean-valued ones, at every age."""
    if study.pushover and study.pushover.direction != "weaker" and all(map(_has_no_direction, piers)):
        caution("pushover.direction has no effect: the pier bends alike both ways.")
    if study.concrete and "spalling_strain" in study.concrete.model_fields_set and not any(map(_can_spall, piers)):
        caution("concrete.spalling_strain has no effect at mean values: the jacket holds all the cover for longer.")
    lapped = [pier for pier in piers if pier.splice_length is not None]
    if lapped and not any(map(_lap_counts, lapped)):
        table = "pier" if study.pier else "bridge.piers"
        if any("splice" in pier.failure_modes for pier in lapped):
            caution(
                f"{table}.splice_length has no effect on the capacity at mean values: the lap is long enough, or "
                "clamped well enough, to hold its bars."
            )
        else:
            caution(
                f'{table}.splice_length has no effect: it is used only when failure_modes has "splice", or where it '
                "lowers Eurocode 8-3's displacement."
            )
    jackets = [each.jacket for each in holders(study) if each.jacket]
    if any("gap" in jacket.model_fields_set for jacket in jackets) and not any(map(_gap_counts, piers)):
        caution(
            "jacket.gap has no effect at mean values: it is used only in low-cycle fatigue, where a shell that holds "
            "the bars gathers the rotation in a short length."
        )


def _has_no_direction(pier: Pier) -> bool:
    return bends_alike(pier) or all(map(bends_alike, turned_ways(pier)))


def _can_spall(pier: Pier) -> bool:
    sections = [stretch.section for stretch in pier.along]
    return any(cover_law(each).ultimate_strain <= each.concrete.law.ultimate_strain for each in sections)


def _lap_counts(pier: Pier) -> bool:
    """Whatever the failure modes, Eurocode 8-3 has its own rule for a lap, and a jacket must cover it."""
    unlapped = replace(pier, splice_length=None)
    if "splice" in pier.failure_modes and displacement_capacity(pier) != displacement_capacity(unlapped):
        return True
    if jacket_length(pier) != jacket_length(unlapped):
        return True
    return eurocode_displacement(pier) < (1 - 1e-9) * eurocode_displacement(unlapped)


def _gap_counts(pier: Pier) -> bool:
    if "fatigue" not in pier.failure_modes:
        return False
    # A footing that turns can move the point of no moment as far as the base.
    span = pier.height if pier.footing_rotational_stiffness else pier.shear_span
    for stretch in pier.along:
        built = as_built(stretch.section)
        length = pier.hinge_length or plastic_hinge_length(span, built.steel.fy, outer_diameter(built))
        if fatigue_in_jacket(built, bar_penetration(built), length) < 1:
            return True
    return False
