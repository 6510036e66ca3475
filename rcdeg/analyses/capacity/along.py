"""The capacity of a beam: each of its regions, its collapse load and its shear."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from rcdeg.engines.opensees import Collapse
from rcdeg.engines.opensees.branches import branch
from rcdeg.engines.opensees.collapse import push_beam
from rcdeg.errors import caution
from rcdeg.phrases import say
from rcdeg.structure import Beam, Section
from rcdeg.structure.beams.bending import SIGNS, block_capacity
from rcdeg.structure.beams.continuous import (
    PlasticHinge,
    PlasticMechanism,
    Region,
    free_moment,
    plastic_mechanism,
    regions,
)
from rcdeg.structure.beams.weaknesses import bare_length, first_in_bending, hogging_loss, least_shear_margin

#: A simple span's top steel is said to corrode once it has cost this share of the section's hogging capacity.
_NOTICED = 0.01


@dataclass(frozen=True)
class RegionCapacity:
    """A span in sagging or a support in hogging, in kN·m. `moment` is NaN if OpenSees did not converge."""

    bending: str
    number: int
    position: float
    moment: float
    analytical: float


@dataclass(frozen=True)
class Along:
    """Loads are in kN/m, and the rest is as in `Collapse`."""

    regions: tuple[RegionCapacity, ...]
    load: float
    plastic_load: float
    first_loss: float
    position: float
    bending: str
    support_moments: tuple[float, ...]
    plastic_hinges: tuple[PlasticHinge, ...]

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> Self:
        """From `asdict`, after JSON."""
        found = tuple(RegionCapacity(**each) for each in stored["regions"])
        hinges = tuple(PlasticHinge(**each) for each in stored["plastic_hinges"])
        moments = tuple(stored["support_moments"])
        return replace(cls(**stored), regions=found, support_moments=moments, plastic_hinges=hinges)

    def least(self, bending: str, kind: str = "moment") -> float:
        """The least `moment` or `analytical` capacity of the spans or of the supports; NaN if there are none."""
        return float(np.min([getattr(each, kind) for each in self.regions if each.bending == bending] or math.nan))


def analyse_along(beam: Beam) -> tuple[Collapse, Along, Section]:
    """The pushover, the capacities, and the section that governs the weakest span."""
    collapse = push_beam(beam).collapse
    found = regions(beam)
    capacities = tuple(
        RegionCapacity(
            bending=region.bending,
            number=region.number,
            position=region.position,
            moment=_moment(beam, region, collapse),
            analytical=block_capacity(region.section, SIGNS[region.bending]) / region.share,
        )
        for region in found
    )
    spans = [index for index, region in enumerate(found) if region.bending == "sagging"]
    weakest = min(spans, key=lambda index: capacities[index].analytical)
    mechanism = plastic_mechanism(beam) if beam.supports else PlasticMechanism(math.nan, ())
    along = Along(
        regions=capacities,
        load=collapse.load,
        plastic_load=mechanism.load,
        first_loss=collapse.first_loss,
        position=collapse.position,
        bending=collapse.bending,
        support_moments=collapse.support_moments,
        plastic_hinges=mechanism.hinges,
    )
    return collapse, along, found[weakest].section


def _moment(beam: Beam, region: Region, collapse: Collapse) -> float:
    if not beam.supports:
        return math.nan if collapse.curve.status == "not_converged" else collapse.curve.peak.moment
    alone = replace(beam, section=region.section, span=beam.spans[region.number - 1], stretches=(), supports=())
    return fibre_moment(alone, SIGNS[region.bending]) / region.share


def fibre_moment(span: Beam, direction: int) -> float:
    """What a simple `span` of one section resists in OpenSees, kN·m. NaN if that did not converge.

    In sagging (`direction` 1) it ends at the span's deflection limit, and in hogging (-1) it is the section's peak.
    """
    if direction < 0:
        law = branch(span.section, -1)
        return law.strength if law.converged else math.nan
    curve = push_beam(span).collapse.curve
    return math.nan if curve.status == "not_converged" else curve.peak.moment


def shear_along(beam: Beam, load: float, support_moments: Sequence[float]) -> tuple[float, float]:
    """Mean shear capacity and the shear (kN) under `load` (kN/m), where that capacity is most used."""
    if math.isnan(load):
        return math.nan, 0.0
    return least_shear_margin(beam, load, support_moments)


def shear_limit(beam: Beam, along: Along) -> float:
    """The moment (kN·m) under which a simple span fails in shear, or that load (kN/m) on a continuous beam.

    A beam with no stirrups may only have been described without them, so its limit is infinite.
    """
    if beam.section.stirrups is None:
        return math.inf
    if math.isnan(along.load):
        return math.nan
    pushed = along.load or 1.0
    shear = least_shear_margin(beam, pushed, along.support_moments)
    load = pushed * shear.capacity / shear.demand
    if beam.supports:
        return load
    midspan = free_moment(beam, np.array([beam.span / 2]), np.array([0]))
    return load * beam.span / 1000 * midspan.item()


def first_to_fail(beam: Beam) -> str:
    """In words, what reaches its analytical capacity first under the elastic moments of the beam's load."""
    region = first_in_bending(beam)
    if region is None:
        return "shear"
    if beam.plain:
        return "flexure"
    return f"flexure, in {region.bending} {region.position / 1000:.1f} m from the left end"


def warn_of_lost_bars(beams: Mapping[float, Beam]) -> None:
    """Of continuous `beams` by age that still carry a load: say where one first has no top or no bottom bars left."""
    for age, beam in beams.items():
        if bare := bare_length(beam):
            stretch, face = bare
            text = (
                "At {age:g|years} no {face} bars are left from {start:.1f|m} to {end:.1f|m}. The collapse load "
                "lets that length turn freely, so it can be higher than at an earlier age, when those bars "
                "break. It is too high unless the cracked concrete there still carries its shear."
            )
            caution(say(text, age=age, face=face, start=stretch.start / 1000, end=stretch.end / 1000))
            return


def warn_of_top_steel(beams: Sequence[Beam], ages: Sequence[float]) -> None:
    """Say that only sagging is computed, if these are a simple span at these ages and its top steel corrodes."""
    if not beams[-1].supports and (fall := hogging_loss(beams[-1])) > _NOTICED:
        text = (
            "The top steel corrodes, but the beam is a simple span, so only sagging was computed. The section's "
            "hogging capacity has fallen by {fall:.0f|%} at {age:g|years}. If the beam runs over a support, give "
            "beam.spans."
        )
        caution(say(text, fall=fall, age=ages[-1]))
