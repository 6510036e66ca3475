"""Inputs that are each possible, and do not fit together. A rule yields a sentence for each doubt about a study."""

import math
import time
from collections.abc import Callable, Iterator
from statistics import NormalDist
from typing import TypeVar

import numpy as np

from rcdeg.files.units import G
from rcdeg.seismic.intensity import parse_intensity
from rcdeg.structure.materials.concrete import LEAST_NORMAL_WEIGHT
from rcdeg.structure.members.bridge import tributary_load
from rcdeg.study.layout import is_ring
from rcdeg.study.members import part_studies
from rcdeg.study.schema.corrosion import Corrosion, CorrosionKeys
from rcdeg.study.schema.durability import Chloride
from rcdeg.study.schema.jacket import Jacket
from rcdeg.study.schema.member import Column
from rcdeg.study.schema.repair import RepairOption
from rcdeg.study.schema.root import Study
from rcdeg.study.schema.section import Bars, Section
from rcdeg.study.zones import bar_extents, sets_corrosion, zones_of

T = TypeVar("T")
Rule = Callable[[Study], Iterator[str]]
_RULES: list[Rule] = []
_YEARS_ADRIFT = 10  # a study may be some years old, or plan ahead
_OLDEST = 300  # years
_LEAST_OF_DECK = 0.8  # of half of each span's weight; a continuous deck can put a little less on a pier


def rule(check: Rule) -> Rule:
    _RULES.append(check)
    return check


def found(study: Study) -> Iterator[str]:
    """What every rule says of the mean-valued study."""
    mean = study.at()
    yield from _one_sample(study)
    for check in _RULES:
        yield from check(mean)


def _each(study: Study, kind: type[T]) -> Iterator[tuple[str, T]]:
    return ((name, table) for name, table, _ in study.walk() if isinstance(table, kind))


def _area(bars: Bars) -> float:
    return float(bars.area or (bars.count or 0) * math.pi * bars.diameter**2 / 4)


def _one_sample(study: Study) -> Iterator[str]:
    if study.sampling is None:
        if (study.ida or study.maintenance) and any(map(sets_corrosion, study.variables())):
            what, result = ("[ida]", "risk is too low") if study.ida else ("[maintenance]", "early lives are too long")
            yield (
                f"The corrosion has distributions, but with no [sampling] {what} takes only their means. The members "
                f"that corrode early or fast are left out, so the {result}. Add [sampling]."
            )
        return
    pits = any(table.pitting for _, table in _each(study, CorrosionKeys))
    if study.sampling.samples == 1 and (study.variables() or pits):
        yield (
            "sampling.samples is 1, so the sampled results are those of one random draw, not of the mean-valued "
            "member. Remove [sampling] to use the means, or take more samples."
        )
    elif "samples" in study.sampling.model_fields_set and not (study.variables() or pits or study.ida):
        yield "sampling.samples has no effect: no input is a distribution, so all the samples are alike."


@rule
def _mass_and_load(study: Study) -> Iterator[str]:
    for name, pier in _each(study, Column):
        load = getattr(pier, "axial_load", None)
        if pier.mass is None or load is None:
            continue
        ratio = pier.mass * G / load if load else math.inf
        if not load:
            yield (
                f"{name}.mass is given without {name}.axial_load, so the pier carries no weight and has no P-delta "
                f"effect, which misstates its strength and collapse. The mass weighs {pier.mass * G:,.0f} kN."
            )
        elif not 0.3 <= ratio <= 5:
            meant = "kg" if ratio > 300 else "kN" if 7 < ratio < 14 else None
            remedy = f"The mass is in tonnes, and looks as if it were in {meant}" if meant else "They are in t and kN"
            yield (
                f"{name}.mass is {pier.mass:,.0f} t, which weighs {ratio:.2g} times {name}.axial_load. {remedy}: "
                f"that load is the weight of {load / G:,.0f} t."
            )


@rule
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


@rule
def _axial_stress(study: Study) -> Iterator[str]:
    for part in part_studies(study):
        if part.pier and part.section and part.concrete:
            ratio = 1000 * part.pier.axial_load / (part.section.outline().area * part.concrete.fc)
            if ratio > 0.65 and study.ida:
                yield (
                    f"A pier's axial load is {ratio:.2f} of fc times its area, where bridge piers carry under 0.3. "
                    "Check that the load is in kN and the section in mm."
                )


@rule
def _steel_area(study: Study) -> Iterator[str]:
    for name, section in _each(study, Section):
        for index, bars in enumerate(section.bars):
            one = math.pi * (bars.diameter or 0) ** 2 / 4
            if bars.area is not None and bars.area < 0.5 * one:
                yield (
                    f"{name}.bars.{index}.area is {bars.area:g} mm², less than one bar of {bars.diameter:g} mm. "
                    f'If another unit is meant, write it, as in "{bars.area:g} cm^2" or "{bars.area:g} in^2".'
                )
        ratio = sum(map(_area, section.bars)) / section.outline().area
        if ratio > 0.1 or (ratio < 0.0005 and any(bars.area for bars in section.bars)):
            yield (
                f"{name}.bars are {100 * ratio:.2g} % of the section, where 0.2 to 6 % is usual. Check that the sizes "
                "are in mm and the areas in mm²."
            )


@rule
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


@rule
def _averaged_periods(study: Study) -> Iterator[str]:
    if study.ida and study.ida.periods:
        period = parse_intensity(study.ida.intensity)[1] or study.ida.period
        if period and not min(study.ida.periods) <= period <= max(study.ida.periods):
            yield (
                f"AvgSA is named for {period:g} s, but is taken over ida.periods, which all lie to one side of that. "
                "Against a hazard curve for other periods, the risk can be far too low."
            )


@rule
def _proportions(study: Study) -> Iterator[str]:
    for part in part_studies(study):
        if part.section is None:
            continue
        shape = part.section.outline()
        stirrups = part.section.stirrups
        depth = shape.top - shape.bottom
        lengths = {"pier.height": part.pier and part.pier.height, "beam.span": part.beam and part.beam.span}
        lengths |= {f"beam.spans.{index}": span for index, span in enumerate(part.beam.spans if part.beam else ())}
        for name, length in lengths.items():
            if length and not (1.5 if part.beam else 0.8) <= length / depth <= 60:
                yield f"{name} is {length / depth:.2g} times the depth of the section. Check that both are in mm."
        if part.beam and part.beam.shear_span and part.beam.shear_span < 0.6 * depth:
            yield "beam.shear_span is under 0.6 times the depth of the section. Check that it is in mm."
        if stirrups and np.min(stirrups.spacing) < 2 * stirrups.diameter:
            yield "section.stirrups.spacing leaves no room between the stirrups. Check that it is in mm."


@rule
def _live_loads(study: Study) -> Iterator[str]:
    """Against a rough strength of the beam: that of all its steel on a lever arm of its depth."""
    loads = study.loads
    section = study.section
    steel = study.steel
    if not (loads and loads.live_moment and section and steel and study.beam):
        return
    shape = section.outline()
    span = study.beam.span or max(study.beam.spans)
    strength = sum(map(_area, section.bars)) * steel.fy * (shape.top - shape.bottom) / 1e6
    if not 0.005 <= (share := loads.live_moment / strength) <= 10:
        yield f"loads.live_moment is about {share:.2g} times the beam's strength. Check that it is in kN·m."
    elif loads.live_hogging and not 0.02 <= loads.live_hogging / loads.live_moment <= 50:
        yield "loads.live_hogging does not fit loads.live_moment. Check that both are in kN·m."
    elif loads.live_shear and not 0.05 <= max(loads.live_shear) * span / (4000 * loads.live_moment) <= 20:
        yield "loads.live_shear does not fit loads.live_moment on this span. Check that they are in kN and kN·m."


@rule
def _rated_strengths(study: Study) -> Iterator[str]:
    for table, name in (("concrete", "fc"), ("steel", "fy")):
        rated = getattr(study.rating, name, None)
        actual = getattr(getattr(study, table), name, None)
        if rated and actual and rated > 1.05 * actual:
            yield (
                f"rating.{name} is {rated:g} MPa, above the member's {table}.{name} of {actual:g} MPa, so the rating "
                "is on the unsafe side. A specified strength lies below the mean."
            )


@rule
def _lightweight(study: Study) -> Iterator[str]:
    weight = study.concrete and study.concrete.unit_weight
    if weight and weight < LEAST_NORMAL_WEIGHT:
        yield (
            f"concrete.unit_weight is {weight:.3g} kN/m³, as of lightweight concrete. Every formula here is for "
            "normal-weight concrete, so the strength in shear and the anchorage are too high."
        )


@rule
def _chloride_contents(study: Study) -> Iterator[str]:
    for name, table in _each(study, Chloride):
        units = "Check that all the contents are in one unit."
        if 0 < table.critical <= table.initial:
            yield f"{name}.initial is not below {name}.critical, so corrosion starts at once. {units}"
        elif table.surface is not None and 0 < table.surface <= table.critical:
            yield f"{name}.surface is not above {name}.critical, so at the mean values corrosion never starts. {units}"
        elif table.surface and table.surface > 50 * table.critical > 0:
            yield f"{name}.surface is {table.surface / table.critical:.0f} times {name}.critical. {units}"


@rule
def _inherited_by_a_measured_loss(study: Study) -> Iterator[str]:
    for name, table in _each(study, Corrosion):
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


@rule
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


@rule
def _readings(study: Study) -> Iterator[str]:
    for index, seen in enumerate(study.observations):
        if seen.kind == "steel_loss" and (seen.sd or 0) > 0.2:
            yield (
                f"observations.{index}.sd is {seen.sd:g} of the bar's area, so the reading counts for little. "
                f'If a percentage is meant, write "{seen.sd:g} %".'
            )
        surface = study.chloride and study.chloride.surface
        if seen.chloride and surface and not 0.03 <= (share := max(seen.chloride) / surface) <= 10 and share:
            yield (
                f"observations.{index}.chloride reaches {share:.2g} times chloride.surface. Check that both are in "
                "one unit, such as per cent of the cement."
            )
        if seen.kind != "carbonation" and seen.depths and 0 < max(seen.depths) < 8:
            yield f'observations.{index}.depths end at {max(seen.depths):g} mm. For another unit, write "2.5 cm".'


@rule
def _idle_tables(study: Study) -> Iterator[str]:
    if study.loads and not (study.rating or study.reliability or study.design):
        yield "[loads] is not used: only [rating], [reliability] and [design] read it. A pier takes pier.axial_load."
    exposed = any((part.chloride or part.carbonation) and not part.corrosion for part in part_studies(study))
    if exposed and (study.pushover or study.ida or study.maintenance or study.reliability or study.rating):
        yield "There is an exposure but no [corrosion] table, so the steel stays intact at every age."


@rule
def _nothing_corrodes(study: Study) -> Iterator[str]:
    if study.service_life or study.design or study.observations:
        return
    for name, table in _each(study, CorrosionKeys):
        if max(study.ages) == 0 and table.has_law and (not table.measured or (table.ages and table.ages[0])):
            yield f"[{name}] has no effect: the only age is 0. Give later ones in ages."


@rule
def _ages_before_today(study: Study) -> Iterator[str]:
    if study.today is not None and len(study.ages) > 2 and study.ages[-1] == study.today:
        yield (
            f"No age is later than today, {study.today:g} years, so nothing is forecast. Ages count from construction: "
            "if they were meant as years from now, add today to each."
        )


@rule
def _calendar(study: Study) -> Iterator[str]:
    if study.built is None or study.today is None:
        return
    year = time.localtime().tm_year
    if abs(study.built + study.today - year) > _YEARS_ADRIFT:
        yield (
            f"built = {study.built} and today = {study.today:g} put today in {study.built + study.today:.0f}, but this "
            f"is {year}. today is the member's age now: if it is too low, so is the present corrosion."
        )


@rule
def _jackets(study: Study) -> Iterator[str]:
    for name, jacket in _each(study, Jacket):
        if jacket.kind == "steel" and jacket.thickness < 1.5:
            yield (
                f"{name}.thickness is {jacket.thickness:g} mm, very thin for a steel shell. If another unit is meant, "
                f'write it, as in "{jacket.thickness:g} in".'
            )
        if jacket.kind == "frp" and (jacket.ultimate_strain or 0) > 0.05:
            yield (
                f"{name}.ultimate_strain is {jacket.ultimate_strain:g}, where carbon and glass fibres break at 0.01 to "
                "0.04, so the confinement may be far too high. It is a fraction."
            )


@rule
def _targets(study: Study) -> Iterator[str]:
    tables = {"reliability": study.reliability, "design.section": study.design and study.design.section}
    for name, table in tables.items():
        points = np.atleast_2d(getattr(table, "target", 3.0))
        betas = points[:, -1]
        if points.shape[1] == 2 and points[:, 0].max() > _OLDEST:
            yield (
                f"{name}.target has a point at {points[:, 0].max():g} years, which looks like a calendar year. The "
                "first point's index then holds for the whole life. Give ages, counted from construction."
            )
        if 0 < (least := betas.min()) < 0.5:
            yield (
                f"{name}.target is {least:g}, which almost any member meets. It is the reliability index beta: "
                f"a failure probability of {least:g} is beta = {-NormalDist().inv_cdf(least):.2f}."
            )
        elif betas.max() > 8:
            yield f"{name}.target is {betas.max():g}. It is the reliability index beta, usually from 1.5 to 5."


@rule
def _costs(study: Study) -> Iterator[str]:
    for name, repair in _each(study, RepairOption):
        if study.loss and repair.cost and not 1e-4 <= (share := repair.cost / study.loss.replacement_cost) <= 3:
            yield f"{name}.cost is {share:.3g} times loss.replacement_cost. Give both in the same currency."
    if study.maintenance and study.maintenance.preventive_cost > study.maintenance.corrective_cost:
        yield "maintenance.preventive_cost is above corrective_cost, so no planned repair pays. Are they swapped?"


@rule
def _zone_beside_a_cut_off(study: Study) -> Iterator[str]:
    """The section with both the corrosion and the fewer bars is much the weakest, and a survey's ends are rough."""
    if not (study.beam and study.section and study.corrosion):
        return
    near = study.section.outline().height / 4
    for zone in zones_of(study):
        for index, (start, end) in enumerate(bar_extents(study)):
            gaps = [zone.start - start] if start else []
            if end < math.inf:
                gaps.append(end - zone.end)
            for gap in gaps:
                if 0 <= gap < near:
                    yield (
                        f"corrosion.zones.{zone.number} ends {gap:.0f} mm short of where section.bars[{index}] stop "
                        "counting. If the corrosion reaches that far, the strength is too high. Lengthen the zone "
                        "unless its end is certain."
                    )
