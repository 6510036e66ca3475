"""What a study takes for granted, and a judgement of "adequate" cannot rest on."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rcdeg.analyses.context import Run
from rcdeg.durability import ConcentrationRate
from rcdeg.durability.domain import named_faces
from rcdeg.errors import caution
from rcdeg.lifecycle.ageing.exposure import expose
from rcdeg.phrases import listed
from rcdeg.structure import Beam, Section
from rcdeg.structure.sections.code_section import code_section
from rcdeg.study.exposure import exposure_of
from rcdeg.study.faces import sheltered_faces
from rcdeg.study.layout import bar_layout
from rcdeg.study.members import intact_part, part_studies
from rcdeg.study.scatter import has_random_loss
from rcdeg.study.schema.conditions import acting_exposures
from rcdeg.study.schema.root import Fixed
from rcdeg.study.zones import Zone, zones_of

#: Stirrups further apart than this share of the effective depth may miss a crack (EN 1992-1-1, Eq. 9.6N).
_WIDEST_SPACING = 0.75
#: The effective depth of a round section, over its diameter.
_ROUND_DEPTH = 0.8
#: Carbonation comes clearly first within this share of the chloride's age.
_EARLIER = 0.95


def check(run: Run) -> dict[str, bool]:
    """Warn of the doubtful ones. Gives the entries of summary.json by which the judgement knows of them."""
    of_faces = list(_of_idle_faces(run.mean))
    of_stirrups = list(_of_wide_stirrups(run.mean))
    of_carbonation = list(_of_carbonation_with_no_rate(run.mean))
    for text in of_faces + of_stirrups + of_carbonation:
        caution(text)
    found = {
        "random_loss": has_random_loss(run.study),
        "idle_faces": of_faces,
        "sheltered_face": any(map(_shelters_a_face, part_studies(run.mean))),
        "wide_stirrups": of_stirrups,
        "carbonation_with_no_rate": of_carbonation,
    }
    return {name: True for name, holds in found.items() if holds}


def _shelters_a_face(part: Fixed) -> bool:
    """The check of the study has warned of that."""
    zones = part.corrosion.zones if part.corrosion else ()
    return any(sheltered_faces(part, number) for number in range(len(zones)))


def _of_idle_faces(study: Fixed) -> Iterator[str]:
    """Each exposure answers for itself, in every pier and zone."""
    for number, part in enumerate(part_studies(study), 1):
        for zone in zones_of(part):
            table = zone.study.corrosion
            if not (part.section and table and table.has_law and not table.measured):
                continue
            place = f" in corrosion.zones.{zone.number}" * (zone.number is not None)
            place += f" of pier {number}" * bool(study.bridge)
            for name, faces in acting_exposures(zone.study).items():
                if idle := _idle_faces(part, zone, faces):
                    yield (
                        f"{name}.faces exposes the {listed(idle)}{place}, but corrosion.faces keeps the bars there "
                        "sound. If they corrode, the strength is too high. Name the same faces in both."
                    )


def _idle_faces(part: Fixed, zone: Zone[Fixed], exposed: tuple[str, ...]) -> list[str]:
    """All the `exposed` faces if none may corrode; else those, named one by one, that have bars and none that may."""
    if not zone.faces:
        return []
    beside = [each for each in zones_of(part) if each.faces and _covers(each, zone)]
    corroding = named_faces([face for each in beside for face in each.faces or ()])
    if set(corroding).isdisjoint(named_faces(exposed)):
        return list(exposed)
    layout = bar_layout(part)
    may_corrode = layout.on_faces(corroding)
    on_face = {face: layout.on_faces(face) for face in exposed if not set(named_faces(face)) & set(corroding)}
    return [face for face, bars in on_face.items() if bars.any() and not (bars & may_corrode).any()]


def _covers(one: Zone[Fixed], other: Zone[Fixed]) -> bool:
    return one.start <= other.start and one.end >= min([other.end, *other.study.lengths])


def _of_carbonation_with_no_rate(study: Fixed) -> Iterator[str]:
    zones = (zone.study for part in part_studies(study) if part.section for zone in zones_of(part))
    if any(map(_carbonates_with_no_rate, zones)):
        yield (
            'Carbonation starts some bars before the chloride does, but under rate = "concentration" a bar loses steel '
            "only with the chloride at it. Their loss is too low, and the strength too high. Use another rate, or give "
            "the carbonated faces a zone with a rate of its own."
        )


def _carbonates_with_no_rate(zone: Fixed) -> bool:
    """Within the study's ages, at mean values."""
    exposure = exposure_of(zone)
    if not (isinstance(exposure.law, ConcentrationRate) and exposure.carbonation):
        return False
    layout = bar_layout(zone)
    by_either, by_chloride = (expose(each, layout) for each in (exposure, replace(exposure, carbonation=None)))
    start = by_either.each(by_either.steel.initiation)
    return bool(np.any(start < np.minimum(_EARLIER * by_chloride.each(by_chloride.steel.initiation), zone.ages[-1])))


def _of_wide_stirrups(study: Fixed) -> Iterator[str]:
    loads = study.loads
    reliability_has_shear = loads and (loads.live_shear or loads.live_moment is None)
    counted_in = {
        "the shear rating may be too high": study.rating,
        "the reliability index may be too high": study.reliability and reliability_has_shear,
        "the shear capacity may be too high": study.pushover or study.maintenance,
        "the repairs may come too late": study.maintenance,
    }
    errors = [words for words, counted in counted_in.items() if counted]
    if not (errors and study.beam and study.section):
        return
    beam = intact_part(study)
    if isinstance(beam, Beam) and any(_too_far_apart(stretch.section) for stretch in beam.along):
        yield (
            f"The stirrups are more than {_WIDEST_SPACING:g} of the effective depth apart, so a crack may pass between "
            f"them. They are counted in full, so {listed(errors)}. Leave section.stirrups out to rely on the "
            "concrete alone."
        )


def _too_far_apart(section: Section) -> bool:
    if section.stirrups is None:
        return False
    depth = _ROUND_DEPTH * section.shape.height if section.shape.is_round else code_section(section).tension.depth
    return bool(section.stirrups.spacing > _WIDEST_SPACING * depth)
