"""Inputs that replace, inherit or imply more than they seem to."""

from collections.abc import Iterator

import numpy as np

from rcdeg.files.units import G
from rcdeg.structure.members.bridge import tributary_load
from rcdeg.study.faces import sheltered_faces
from rcdeg.study.layout import is_ring
from rcdeg.study.members import part_studies
from rcdeg.study.mistakes.tables import tables_of
from rcdeg.study.schema.base import needed
from rcdeg.study.schema.corrosion import Corrosion, CorrosionKeys
from rcdeg.study.schema.root import Study

_LEAST_OF_DECK = 0.8  # of half of each span's weight; a continuous deck can put a little less on a pier


def found(mean: Study) -> Iterator[str]:
    """Of the mean-valued study."""
    yield from _pier_lighter_than_its_deck(mean)
    yield from _layers_in_a_pier(mean)
    yield from _inherited_by_a_measured_loss(mean)
    yield from _zone_milder_than_its_pier(mean)
    yield from _faces_of_zones(mean)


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


def _faces_of_zones(study: Study) -> Iterator[str]:
    """Of each zone that names no faces, in the member or in any pier. One that piers share is told of once."""
    found: list[str] = []
    for index, part in enumerate(part_studies(study)):
        pier = study.bridge.piers[index] if study.bridge else None
        where = f" of bridge.piers.{index}" if pier and (pier.corrosion or pier.chloride or pier.carbonation) else ""
        for number, zone in enumerate(part.corrosion.zones if part.corrosion else ()):
            if not zone.faces:
                found += (f"corrosion.zones.{number}{where} names no faces, so {text}" for text in _reach(part, number))
    yield from dict.fromkeys(found)


def _reach(member: Study, number: int) -> Iterator[str]:
    """What follows, for the zone of this `number`, from naming no faces."""
    table = needed(member.corrosion, "corrosion")
    zone = table.zones[number]
    if not (zone.chloride or zone.carbonation):
        agents = [agent for agent in (member.chloride, member.carbonation) if agent]
        faces = list(dict.fromkeys(face for agent in agents for face in agent.faces))
        if zone.measured and not table.faces and faces and "all" not in faces:
            yield (
                f"its measured loss falls only on the exposed ones ({', '.join(faces)}). If it was measured on others, "
                "the results are unsafe. Give its faces."
            )
    elif sheltered := sheltered_faces(member, number):
        yield (
            f"its own exposure replaces the member's on all of them, and leaves out {', '.join(sorted(sheltered))}. "
            "If the member is exposed there too, the loss is too low and the results are unsafe. Add them to its "
            "exposure, or give the zone its faces, so that the others corrode as the member does. To confirm the "
            'shelter, give it faces = ["all"].'
        )
