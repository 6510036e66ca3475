"""From a study's exposure and corrosion tables to the plain values of `rcdeg.lifecycle.ageing`."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from rcdeg import durability
from rcdeg.checks import Array
from rcdeg.durability.propagation import CorrosionLaw
from rcdeg.errors import InputError, caution
from rcdeg.lifecycle.ageing import CarbonationExposure, ChlorideExposure, Exposure, MixCurrentRate, Pitting
from rcdeg.lifecycle.ageing.losses import ExposedSection, ZonedSection
from rcdeg.lifecycle.ageing.places import column
from rcdeg.study.layout import bar_layout, stirrup_layout
from rcdeg.study.schema.base import needed
from rcdeg.study.schema.conditions import ingress_dimensions
from rcdeg.study.schema.corrosion import Corrosion
from rcdeg.study.schema.durability import Chloride
from rcdeg.study.schema.root import Drawn, Study
from rcdeg.study.segments import reached, segments
from rcdeg.study.zones import zones_of

#: The end of a table whose one loss holds at every age, years.
_ALWAYS = 1e6


def dimensions(study: Study) -> int:
    """Whether the study's chloride ingress is solved in one dimension or two."""
    return ingress_dimensions(study.chloride, study) if study.chloride else 1


def chloride_source(table: Chloride) -> durability.SurfaceChloride | durability.DeicingSalt:
    """The source that a `[chloride]` table of numbers or samples describes."""
    diffusion = column(_diffusion(table))
    if table.model == "deicing":
        return durability.DeicingSalt(diffusion, column(table.dose), column(table.initial))
    contents = column(table.surface), column(table.initial)
    build_up = _or_zero(table.build_up)
    if table.model == "life-365":
        ageing = table.ageing
        if ageing is None:
            ageing = durability.life365_ageing(_or_zero(table.fly_ash), _or_zero(table.slag))
        if table.temperature is not None:
            months = table.temperature if isinstance(table.temperature, tuple) else (table.temperature,)
            factors = [durability.life365_temperature_factor(column(month)) for month in months]
            diffusion = diffusion * sum(factors) / len(factors)
        return durability.Life365Chloride(diffusion, *contents, column(ageing), build_up=build_up)
    if table.temperature is not None:
        diffusion = diffusion * durability.temperature_factor(column(table.temperature))
    ageing = _or_zero(table.ageing)
    return durability.SurfaceChloride(diffusion, *contents, ageing, _or_zero(table.convection), build_up)


def _diffusion(table: Chloride) -> float | Array:
    if table.diffusion is not None:
        return table.diffusion
    if table.mix_by_life365:
        return durability.life365_diffusion(column(table.water_cement), _or_zero(table.silica_fume))
    return durability.diffusion_from_mix(table.water_cement, table.cement or "portland")


def _or_zero(value: float | Array | None) -> Array:
    return column(0.0 if value is None else value)


def exposure_of(study: Drawn) -> Exposure:
    """What attacks the steel of a beam or lone pier that has no zones, or of one of `zones_of`."""
    salt = study.chloride
    air = study.carbonation
    table = study.corrosion
    chloride = carbonation = pitting = None
    if salt:
        grid = dimensions(study), salt.cell, salt.solver
        chloride = ChlorideExposure(
            chloride_source(salt), salt.critical, salt.faces, *grid, mean_convection=salt.mean_convection
        )
    if air:
        carbonation = CarbonationExposure(air.coefficient, air.faces)
    if table is None or not table.has_law:
        return Exposure(None, chloride, carbonation)
    if table.pitting:
        pitting = Pitting(table.pitting_factor) if table.pit_length is None else Pitting(length=table.pit_length)
    exposure = Exposure(None, chloride, carbonation, table.initiation, pitting, faces=table.faces)
    if not table.measured:
        return replace(exposure, law=_law(table))
    bars = table.loss
    stirrups = table.stirrup_loss
    if table.remaining_diameter:
        bars = _from_diameters("remaining_diameter", table.remaining_diameter, _exposed_diameter(study, exposure))
    if table.stirrup_remaining_diameter:
        built = needed(needed(study.section, "section").stirrups, "section.stirrups").diameter
        stirrups = _from_diameters("stirrup_remaining_diameter", table.stirrup_remaining_diameter, column(built))
    return replace(exposure, law=_measured(table.ages, bars), stirrup_law=stirrups and _measured(table.ages, stirrups))


def exposed_section(study: Drawn, reaches: NDArray[np.bool_] | None = None) -> ExposedSection | ZonedSection:
    """The steel of a beam or lone pier under its exposure; `.losses(ages, n)` gives what it loses.

    `reaches` is what `reaches_of` gives for the same member, if that is at hand.
    """
    layouts = (bar_layout(study), stirrup_layout(study))
    sections = []
    salts: dict[Hashable, ChlorideExposure | None] = {}
    for zone in zones_of(study):
        try:
            exposure = exposure_of(zone.study)
            # Zones with the same chloride get the same value for it, so that its ingress is solved once.
            chloride = salts.setdefault(_identity(zone.study.chloride), exposure.chloride)
            sections.append(ExposedSection.of(replace(exposure, chloride=chloride), *layouts))
        except InputError as error:
            if zone.number is None:
                raise
            raise InputError(f"corrosion.zones.{zone.number}: {error}") from None
    if reaches is None:
        reaches = reaches_of(study)
    return sections[0] if reaches is None else ZonedSection(sections, reaches)


def reaches_of(study: Drawn) -> NDArray[np.bool_] | None:
    """By zone and bar, whether that zone corrodes that bar anywhere. None for a member with no zones."""
    if not (study.corrosion and study.corrosion.zones):
        return None
    return reached(segments(study), len(zones_of(study)))


def bars_in_zone(study: Drawn, index: int) -> NDArray[np.bool_]:
    """Whether each bar passes through the zone at this `index` of `zones_of`."""
    reaches = reaches_of(study)
    return np.ones(bar_layout(study).y.shape[1], bool) if reaches is None else reaches[index]


def _identity(table: Chloride | None) -> Hashable:
    """The same for tables of one study that hold the same numbers, or the very same arrays of samples."""

    def of(value: object) -> Hashable:
        if isinstance(value, tuple | list):
            return tuple(map(of, value))
        return value if isinstance(value, str | float | int) else ("at", id(value))

    return table and (of(list(vars(table).values())), table.mean_convection)


def _measured(ages: Sequence[float] | None, losses: Sequence[float | Array]) -> durability.MeasuredLoss:
    if ages is None:
        ages = (0.0, _ALWAYS)
        losses = [losses[0]] * 2
    return durability.MeasuredLoss(ages, [column(loss) for loss in losses])


def _exposed_diameter(study: Drawn, exposure: Exposure) -> Array:
    """The one diameter, as built, of the bars that a measurement falls on."""
    layout = bar_layout(study)
    sizes = layout.diameter[:, exposure.reaches(layout, measured=True).any(axis=0)]
    typical = np.median(sizes, axis=0)
    if typical.max() > 1.02 * typical.min():
        raise InputError(
            f"remaining_diameter: the exposed bars were {typical.min():.3g} to {typical.max():.3g} mm thick, so one "
            "diameter does not say what they have lost. Give loss, or faces with one size of bar"
        )
    return sizes.mean(axis=1, keepdims=True)


def _from_diameters(name: str, remaining: Sequence[float | Array], built: Array) -> list[Array]:
    """The losses of area that leave these diameters. A sample that is thicker than it was built has lost nothing."""
    if np.median(remaining[0]) > 1.02 * np.median(built):
        raise InputError(
            f"{name} is {np.median(remaining[0]):g} mm, more than the {np.median(built):.3g} mm as built. Check it"
        )
    losses = [1 - (column(each) / built) ** 2 for each in remaining]
    # A bar that is as thick as it was built is sound, whatever the rounding of that thickness.
    return [np.where(loss > 1e-12, loss, 0.0) for loss in losses]


def _law(table: Corrosion) -> CorrosionLaw:
    if table.law is not None:
        return partial(_own_law, table.law, table.law_name)
    if table.rate == "concentration":
        return durability.ConcentrationRate(column(table.coefficient))
    if table.rate == "penetration":
        return durability.PenetrationRate(column(table.penetration))
    if table.current is not None:
        return durability.CurrentRate(column(table.current), table.decay)
    return MixCurrentRate(column(table.water_cement), table.decay)


def _own_law(law: CorrosionLaw, name: str, steel: durability.ExposedSteel, age: Array) -> Array:
    """A user's model, held to the contract of the built-in ones."""
    loss = np.asarray(law(steel, age), float)
    wanted = np.broadcast_shapes(np.shape(age), steel.initiation.shape)
    try:
        loss = np.broadcast_to(loss, np.broadcast_shapes(wanted, loss.shape))
    except ValueError:
        raise InputError(f"corrosion model {name} returned shape {loss.shape}, which does not fit {wanted}") from None
    if not np.all(loss >= 0):
        raise InputError(f"corrosion model {name} returned a negative loss or NaN. Return fractions of the area")
    in_life = loss[np.broadcast_to(np.asarray(age) <= 100, loss.shape)]  # searches try far later ages too
    if in_life.size and (in_life.max() > 2 or np.mean(in_life > 1) > 0.25):
        caution(
            f"The corrosion model {name} returns losses above 1, which count as no steel left. A loss is a fraction of "
            "the area: if the model is in per cent, divide it by 100."
        )
    return np.minimum(loss, 1.0)
