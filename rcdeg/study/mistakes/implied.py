"""Inputs that replace, inherit or imply more than they seem to."""

from collections.abc import Iterator

import numpy as np

from rcdeg.files.units import G
from rcdeg.structure.members.bridge import tributary_load
from rcdeg.study.layout import is_ring
from rcdeg.study.members import part_studies
from rcdeg.study.mistakes.tables import tables_of
from rcdeg.study.schema.corrosion import Corrosion, CorrosionKeys
from rcdeg.study.schema.root import Study

_LEAST_OF_DECK = 0.8  # of half of each span's weight; a continuous deck can put a little less on a pier


def found(mean: Study) -> Iterator[str]:
    """Of the mean-valued study."""
    yield from _pier_lighter_than_its_deck(mean)
    yield from _layers_in_a_pier(mean)
    yield from _inherited_by_a_measured_loss(mean)
    yield from _zone_milder_than_its_pier(mean)


def _pier_lighter_than_its_deck(study: Study) -> Iterator[str]:
    if study.bridge is None:
        return
    for index, pier in enumerate(study.bridge.piers):
        deck = tributary_load(study.bridge.deck_weight, study.bridge.spans, index)
        for key, weight in (("mass", pier.mass and G * pier.mass), ("axial_load", pier.axial_load)):
            if weight and weight < _LEAST_OF_DECK * deck:
                yield (
                    f"bridge.piers.{index}.{key} amounts to {weight:,.0f} kN, and replaces the {deck:,.0f} kN of half "
                    "of each span. If it was meant as an addition, the risk is far too low: give the sum."
                )


def _layers_in_a_pier(study: Study) -> Iterator[str]:
    for part in part_studies(study):
        if not (part.pier and part.section):
            continue
        for index, bars in enumerate(part.section.bars):
            if bars.layout or is_ring(part, bars):
                continue
            if part.section.is_round:
                taken = (
                    "a straight layer, so this round pier is checked in one plane only, and may be weaker in another"
                )
            elif bars.is_ring(True):
                taken = "one layer at the bottom face, since the pier has several groups"
            else:
                continue
            yield f'section.bars.{index} is taken as {taken}. Give layout = "ring", or "layer" to confirm it.'


def _inherited_by_a_measured_loss(study: Study) -> Iterator[str]:
    for name, table in tables_of(study, Corrosion):
        if table is not study.corrosion and study.corrosion:
            yield from _inherited_stirrups(name, table, study.corrosion)
        for number, zone in enumerate(table.zones):
            yield from _inherited_stirrups(f"{name}.zones.{number}", zone, table)
    agents = [agent for agent in (study.chloride, study.carbonation) if agent]
    faces = list(dict.fromkeys(face for agent in agents for face in agent.faces))
    if study.corrosion is None or study.corrosion.faces or not faces or "all" in faces:
        return
    for number, zone in enumerate(study.corrosion.zones):
        if zone.measured and not (zone.faces or zone.chloride or zone.carbonation):
            yield (
                f"corrosion.zones.{number} names no faces, so its measured loss falls only on the exposed ones "
                f"({', '.join(faces)}). If it was measured on others, the results are unsafe. Give its faces."
            )


def _inherited_stirrups(name: str, own: CorrosionKeys, outer: CorrosionKeys) -> Iterator[str]:
    """Of a table that has the stirrups of the `outer` one, and bars that may have lost more."""
    if not (own.measured and own.stirrups_measured):
        return
    if (own.stirrup_loss, own.stirrup_remaining_diameter) != (outer.stirrup_loss, outer.stirrup_remaining_diameter):
        return
    if own.loss and outer.loss and own.loss[-1] <= outer.loss[-1]:
        return
    left = (own.remaining_diameter, outer.remaining_diameter)
    if all(left) and left[0][-1] >= left[1][-1]:
        return
    yield (
        f"{name} has its own loss of the bars, and inherits that of the stirrups. If those have corroded more there "
        "too, the shear strength is too high. Give their loss, or set it to false for the bars' depth of attack."
    )


def _zone_milder_than_its_pier(study: Study) -> Iterator[str]:
    if not (study.bridge and study.corrosion):
        return
    for index, pier in enumerate(study.bridge.piers):
        own = pier.corrosion
        for number, (zone, outer) in enumerate(zip(own.zones if own else (), study.corrosion.zones, strict=False)):
            for key in ("penetration", "current", "coefficient", "loss"):
                member, on_pier, inside, written = (getattr(each, key) for each in (study.corrosion, own, zone, outer))
                if on_pier and inside and inside == written and on_pier != member and np.max(inside) < np.max(on_pier):
                    yield (
                        f"bridge.piers.{index} inherits corrosion.zones.{number}, whose {key} is less than the pier's "
                        "own. That length then corrodes least, which is unsafe if it was meant to be the worst. Give "
                        "the pier its own zones."
                    )
