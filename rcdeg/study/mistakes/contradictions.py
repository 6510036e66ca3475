"""Inputs that are each possible, and do not fit together. A rule yields a sentence for each doubt about a study."""

import math
import time
from collections.abc import Callable, Iterator
from statistics import NormalDist

import numpy as np

from rcdeg.files.units import G
from rcdeg.seismic.intensity import parse_intensity
from rcdeg.structure.materials.concrete import LEAST_NORMAL_WEIGHT
from rcdeg.study.members import part_studies
from rcdeg.study.mistakes.tables import tables_of
from rcdeg.study.schema.durability import Chloride
from rcdeg.study.schema.jacket import Jacket
from rcdeg.study.schema.member import Column
from rcdeg.study.schema.repair import RepairOption
from rcdeg.study.schema.root import Study
from rcdeg.study.schema.section import Bars, Section
from rcdeg.study.zones import bar_extents, zones_of

Rule = Callable[[Study], Iterator[str]]
_RULES: list[Rule] = []
_YEARS_ADRIFT = 10  # a study may be some years old, or plan ahead
_OLDEST = 300  # years


def rule(check: Rule) -> Rule:
    _RULES.append(check)
    return check


def found(mean: Study) -> Iterator[str]:
    """What every rule says of the mean-valued study."""
    for check in _RULES:
        yield from check(mean)


def _area(bars: Bars) -> float:
    return float(bars.area or (bars.count or 0) * math.pi * bars.diameter**2 / 4)


@rule
def _mass_and_load(study: Study) -> Iterator[str]:
    for name, pier in tables_of(study, Column):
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
    for name, section in tables_of(study, Section):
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
    for name, table in tables_of(study, Chloride):
        units = "Check that all the contents are in one unit."
        if 0 < table.critical <= table.initial:
            yield f"{name}.initial is not below {name}.critical, so corrosion starts at once. {units}"
        elif table.surface is not None and 0 < table.surface <= table.critical:
            yield f"{name}.surface is not above {name}.critical, so at the mean values corrosion never starts. {units}"
        elif table.surface and table.surface > 50 * table.critical > 0:
            yield f"{name}.surface is {table.surface / table.critical:.0f} times {name}.critical. {units}"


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
    for name, jacket in tables_of(study, Jacket):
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
    for name, repair in tables_of(study, RepairOption):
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
