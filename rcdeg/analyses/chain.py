"""The order of the analyses, and what each takes from those before it."""

from collections.abc import Iterator
from dataclasses import dataclass

from rcdeg.analyses.account import Account, Counts
from rcdeg.analyses.capacity import findings as capacity_findings
from rcdeg.analyses.capacity import interaction, pushover, sampled
from rcdeg.analyses.context import Run
from rcdeg.analyses.design import findings as design_findings
from rcdeg.analyses.design import girder, section
from rcdeg.analyses.durability import corrosion, service_life
from rcdeg.analyses.durability import findings as durability_findings
from rcdeg.analyses.maintenance import ages as plan_ages
from rcdeg.analyses.maintenance import findings as maintenance_findings
from rcdeg.analyses.maintenance import plans
from rcdeg.analyses.maintenance.strengths import strengths
from rcdeg.analyses.rating import by_age
from rcdeg.analyses.rating import findings as rating_findings
from rcdeg.analyses.reliability import findings as reliability_findings
from rcdeg.analyses.reliability import indices
from rcdeg.analyses.seismic.fragility import findings as fragility_findings
from rcdeg.analyses.seismic.ida import audit, curves, misses
from rcdeg.analyses.seismic.ida import findings as ida_findings
from rcdeg.analyses.seismic.ida.inputs import Motions, read_motions
from rcdeg.analyses.seismic.own import components
from rcdeg.analyses.seismic.own import findings as component_findings
from rcdeg.analyses.seismic.risk import ages as life_ages
from rcdeg.analyses.seismic.risk import findings as risk_findings
from rcdeg.analyses.seismic.risk import repair_findings, repairs, sensitivity, sites
from rcdeg.analyses.seismic.risk.hazards import read_hazards
from rcdeg.analyses.workings import capacity as capacity_workings
from rcdeg.analyses.workings import corrosion as corrosion_workings
from rcdeg.analyses.workings import rating as rating_workings
from rcdeg.analyses.workings import reliability as reliability_workings
from rcdeg.analyses.workings import risk as risk_workings
from rcdeg.seismic import HazardCurve


@dataclass(frozen=True, eq=False)
class Inputs:
    """What the files that a study names hold, read once."""

    history: tuple[float, ...]
    motions: Motions | None
    hazards: list[HazardCurve]


def read_inputs(run: Run) -> Inputs:
    motions = read_motions(run) if run.study.ida else None
    return Inputs(pushover.read_history(run), motions, read_hazards(run, motions.measure) if motions else [])


def check(run: Run, inputs: Inputs) -> Iterator[tuple[str, Counts]]:
    """Refuse bad input before any analysis starts. Gives the name of each that will run, and the size of its work."""
    study = run.study
    if corrosion.applies(study):
        yield "corrosion", corrosion.check(run)
    if study.service_life:
        yield "service_life", service_life.check(run)
    if pushover.applies(study):
        yield "pushover", pushover.check(run, inputs.history)
    if interaction.applies(study):
        yield "interaction", interaction.check(run)
    if sampled.applies(study):
        yield "capacity", sampled.check(run)
    if study.rating:
        yield "rating", by_age.check(run)
    if study.reliability:
        yield "reliability", indices.check(run)
    if study.maintenance:
        yield "maintenance", plans.check(run)
    if study.design:
        yield "design", girder.check(run) if study.design.girder else section.check(run)
    if inputs.motions:
        yield "ida", curves.check(run, inputs.motions)
        if audit.applies(study):
            yield "audit", audit.check(run, inputs.motions)
        if inputs.hazards:
            of_repairs = repairs.check(run, inputs.motions) if study.repair else {}
            yield "risk", life_ages.check(run, inputs.motions) | of_repairs


def analyse(run: Run, inputs: Inputs) -> Iterator[Account]:
    """Run the chain, and give the account of each analysis as it ends."""
    study = run.study
    if corrosion.applies(study):
        corroded = corrosion.analyse(run)
        yield durability_findings.of_corrosion(run, corroded).worked(corrosion_workings.of_corrosion(run, corroded))
    if study.service_life:
        yield durability_findings.of_service_life(run, service_life.analyse(run))
    if pushover.applies(study):
        pushed = pushover.analyse(run, inputs.history)
        yield capacity_findings.of_pushovers(run, pushed).worked(capacity_workings.of_pushovers(run, pushed))
        capacities: pushover.Pushovers | sampled.SampledBeams = pushed
    if interaction.applies(study):
        yield interaction.of_diagrams(interaction.analyse(run))
    if sampled.applies(study):
        beams = sampled.analyse(run)
        yield capacity_findings.of_sampled_beams(beams)
        capacities = beams
    if study.rating:
        rated = by_age.analyse(run)
        yield rating_findings.of_ratings(run, rated).worked(rating_workings.of_ratings(run, rated))
    if study.reliability:
        found = indices.analyse(run)
        yield reliability_findings.of_reliability(run, found).worked(reliability_workings.of_reliability(run, found))
    if study.maintenance:
        planned = plans.analyse(*plan_ages.followed(run))
        yield maintenance_findings.of_plans(run, planned, strengths(run, capacities))
    if study.design and study.design.girder:
        yield design_findings.of_girders(run, girder.analyse(run))
    elif study.design:
        yield design_findings.of_sections(section.analyse(run))
    yield from shake(run, inputs)


def shake(run: Run, inputs: Inputs) -> Iterator[Account]:
    """The seismic end of the chain, which takes nothing from the analyses before it."""
    if inputs.motions:
        traced = curves.analyse(run, inputs.motions)
        missed = misses.analyse(run, traced) if misses.applies(run, traced) else None
        yield ida_findings.of_curves(run, traced, missed)
        fitted, parts = components.analyse(run, traced)
        yield fragility_findings.of_fragility(run, traced, fitted)
        if inputs.motions.own:
            yield component_findings.of_components(traced, parts)
        if audit.applies(run.study):
            yield ida_findings.of_audit(audit.analyse(run, traced))
        if inputs.hazards:
            stages = life_ages.over_life(run, inputs.motions, inputs.hazards, life_ages.stages(traced, fitted))
            summed = run.varied({"ages": tuple(stages)})
            variants = repairs.analyse(summed, inputs.motions)
            later = sensitivity.past_the_last_age(summed, inputs.motions)
            at_sites = sites.analyse(run, inputs.hazards, traced, fitted, stages, variants, later)
            yield risk_findings.of_sites(run, at_sites).worked(risk_workings.of_sites(run, at_sites, fitted))
            if run.study.repair:
                yield repair_findings.of_repairs(run, at_sites)
