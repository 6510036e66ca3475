"""Each repair's benefit. One that changes the member, or makes it younger than any age, takes curves of its own."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from rcdeg.analyses.account import Counts
from rcdeg.analyses.context import Run
from rcdeg.analyses.seismic.ida import curves
from rcdeg.analyses.seismic.ida.inputs import Motions
from rcdeg.analyses.seismic.own import components
from rcdeg.analyses.seismic.risk.life import SiteLife
from rcdeg.checks import Array
from rcdeg.errors import InputError
from rcdeg.seismic import Estimate, Fragility, Lifetime, seismic_risk
from rcdeg.seismic.lifetime import Intervention
from rcdeg.seismic.model_uncertainty import ModelScatter
from rcdeg.seismic.risk import loss_steps
from rcdeg.study.members import intact_member
from rcdeg.study.schema.base import needed
from rcdeg.study.schema.bridge import BridgePier
from rcdeg.study.schema.corrosion import CorrosionKeys
from rcdeg.study.schema.repair import RepairOption
from rcdeg.study.schema.root import Study
from rcdeg.study.schema.seismic import Loss, corrodes

T = TypeVar("T", bound=CorrosionKeys)

#: Between new and the first age, a renewed member's risk is found at so many ages.
_EARLY_AGES = 3


@dataclass(frozen=True, eq=False)
class Variant:
    """The fragility of the member at other `ages`, or as a repair has changed it.

    `steel_loss` is that of the mean-valued member's worst bar.
    """

    ages: tuple[float, ...]
    fits: list[list[Fragility]]
    models: tuple[ModelScatter, ...]
    steel_loss: tuple[float, ...] = ()

    def then(self, later: "Variant | None") -> "Variant":
        """With the ages of a `later` one too."""
        if later is None:
            return self
        return Variant(
            self.ages + later.ages,
            self.fits + later.fits,
            self.models + later.models,
            self.steel_loss + later.steel_loss,
        )


@dataclass(frozen=True, eq=False)
class RepairValue:
    """For an `option` carried out at each of `ages`: the loss `avoided` and its `cost`, both discounted.

    `price` is the cost on the day, with downtime. `collapse` is the annual frequency just after the repair, and at the
    end of the life, for a repair at the first of `ages`. `fitted` holds the status of every curve that it rests on,
    and `doubt` is how far the loss avoided may be out because some of those are only bounds.
    """

    option: RepairOption
    ages: Array
    avoided: Estimate
    cost: Array
    discount_factor: Array
    price: float
    collapse: tuple[Estimate, Estimate]
    fitted: frozenset[str]
    doubt: float = 0.0
    prospect: tuple[Lifetime, Intervention] | None = None
    """The life that it acts on, and what it does."""

    @property
    def break_even(self) -> Array:
        """The price on the day at which the repair just pays."""
        return self.avoided.value / self.discount_factor

    @property
    def net_benefit(self) -> Array:
        return self.avoided.value - self.cost

    @property
    def ratio(self) -> Array:
        """The benefit-cost ratio; infinite for a benefit that costs nothing."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(self.avoided.value == 0, 0.0, self.avoided.value / self.cost)

    @property
    def known(self) -> bool:
        return not np.isnan(self.net_benefit).any()

    @property
    def bounded(self) -> bool:
        """Whether curves that are only bounds could decide if it pays."""
        return bool(self.doubt > abs(self.net_benefit[self.best]))

    @property
    def pays(self) -> bool:
        return bool(self.net_benefit.max() > 0)

    @property
    def best(self) -> int:
        """A repair that never pays loses least on the last day, which says nothing, so it takes its best ratio."""
        return int(np.argmax(self.net_benefit if self.pays else self.break_even))

    @property
    def planned(self) -> int | None:
        """The position of the planned age, if there is one."""
        return None if self.option.age is None else int(np.searchsorted(self.ages, self.option.age))


def variant_runs(run: Run) -> dict[str | None, Run]:
    """The run of each option that changes the member, by its label, and under None that of the member when young."""
    study = run.study
    found = dict[str | None, Run]()
    options = study.repair.choices if study.repair else ()
    later = tuple(age for age in study.ages if age >= max(a for a in study.ages if a <= run.earliest_action))
    for position, option in enumerate(options):
        if option.jacket:
            own = "repair." if option is study.repair else f"repair.options.{position - (options[0] is study.repair)}."
            renamed = {name.removeprefix(own): x for name, x in run.samples.items() if name.startswith(own + "jacket.")}
            found[option.label] = run.varied({"ages": later, "jacket": option.jacket}, renamed)
        elif option.kind == "patch":
            found[option.label] = run.varied({"ages": later, **_with_new_cover(study)})
    first = study.ages[0]
    restoring = [option for option in options if option.share_restored]
    youngest = min(((1 - option.share_restored) * run.earliest_action for option in restoring), default=first)
    if youngest < first:
        stays_new = all(option.restores == 1 and option.stops and option.lasts is None for option in restoring)
        early = np.linspace(youngest, first, 1 if stays_new else _EARLY_AGES, endpoint=False)
        found[None] = run.varied({"ages": tuple(early.tolist())})
    return found


def _with_new_cover(study: Study) -> dict[str, object]:
    """The study's tables with corrosion leaving the cover sound."""

    def patched(table: T) -> T:
        return table.model_copy(update={"effects": tuple(effect for effect in table.effects if effect != "cover")})

    def in_all_zones(holder: Study | BridgePier) -> dict[str, object]:
        if holder.corrosion is None:
            return {}
        zones = tuple(map(patched, holder.corrosion.zones))
        return {"corrosion": patched(holder.corrosion).model_copy(update={"zones": zones})}

    changes = in_all_zones(study)
    if study.bridge:
        piers = tuple(pier.model_copy(update=in_all_zones(pier)) for pier in study.bridge.piers)
        changes["bridge"] = study.bridge.model_copy(update={"piers": piers})
    return changes


def check(run: Run, motions: Motions) -> Counts:
    """Refuse a repair that cannot be built or comes too early, and count the curves that the repairs add."""
    counts: Counts = {}
    for option in needed(run.study.repair, "repair").choices:
        if option.age is not None and option.age < run.earliest_action:
            raise InputError(
                f"repair.age is {option.age:g} years, before the last inspection at {run.earliest_action:g}. Raise it"
            )
        if option.share_restored and any(
            losses.average[:, 0].any() for losses in run.varied({"ages": (0.0,)}).mean_losses
        ):
            raise InputError(
                "repair.restores takes years off the member, but its measured loss holds at every age. Give the age of "
                'the measurement in ages, or use kind = "patch" or a jacket'
            )
    for label, variant in variant_runs(run).items():
        try:
            intact_member(variant.mean)
        except InputError as error:
            raise InputError(f'repair "{label}": {error}') from None
        for kind, count in curves.check(variant, motions).items():
            counts[kind] = counts.get(kind, 0) + count
    return counts


def analyse(run: Run, motions: Motions) -> dict[str | None, Variant]:
    """The fragility of each of `variant_runs`, under the same records and resamplings as the member's own."""
    return {label: variant_of(variant, motions) for label, variant in variant_runs(run).items()}


def variant_of(run: Run, motions: Motions) -> Variant:
    fitted = components.analyse(run, curves.analyse(run, motions))[0]
    if not corrodes(run.study):
        return Variant(run.study.ages, fitted.fits, fitted.models, (0.0,) * len(fitted.fits))
    worst = np.max([losses.average[0].max(axis=-1) for losses in run.mean_losses], axis=0)
    return Variant(run.study.ages, fitted.fits, fitted.models, tuple(worst.tolist()))


def prospect(
    option: RepairOption,
    unrepaired: Lifetime,
    variants: Mapping[str | None, Variant],
    lives: Mapping[str | None, Lifetime],
) -> tuple[Lifetime, Intervention]:
    """The life that an option acts on, and what it does. `lives` are those of the `variants` at the site."""
    holds = option.stops or option.slows is not None
    lasts = (option.lasts or math.inf) if holds else 0.0
    repair = Intervention(option.share_restored, lasts, pace=1 - (option.slows or 1))
    if option.share_restored and None in lives:
        young = lives[None]
        return Lifetime([*young.ages, *unrepaired.ages], [*young.risks, *unrepaired.risks], unrepaired.start), repair
    if option.label in lives:
        steel_loss = variants[option.label].steel_loss if option.kind == "patch" else None
        repair = replace(repair, changed=lives[option.label], steel_loss=steel_loss)
    return unrepaired, repair


def value_repairs(run: Run, site: SiteLife, variants: dict[str | None, Variant]) -> list[RepairValue]:
    """Try each option in every year from the earliest that one can still act in, and at its planned age."""
    loss = needed(run.mean.loss, "loss")
    start = run.earliest_action
    lives = {
        label: Lifetime(variant.ages, [seismic_risk(row, site.hazard) for row in variant.fits])
        for label, variant in variants.items()
    }
    values = []
    for option in needed(run.mean.repair, "repair").choices:
        lifetime, repair = prospect(option, site.lifetime, variants, lives)
        ages = np.union1d([start, *np.arange(start, site.end)], [] if option.age is None else [option.age])
        avoided = lifetime.avoided_by(repair, ages, site.end, loss.discount_rate, loss.ratios, loss.replacement_cost)
        price = option.cost + (option.downtime or 0.0) * (loss.downtime_cost or 0.0)
        growth = (1 + loss.discount_rate) ** (ages - lifetime.start)
        rests_on = [(site.lifetime, site.fitted)]
        if (label := None if option.share_restored else option.label) in variants:
            rests_on.append((lives[label], np.array([[fit.status for fit in row] for row in variants[label].fits])))
        value = RepairValue(
            option=option,
            ages=ages,
            avoided=avoided,
            cost=price / growth,
            discount_factor=1 / growth,
            price=price,
            collapse=(
                lifetime.frequency_after(repair, start, start),
                lifetime.frequency_after(repair, start, site.end),
            ),
            fitted=frozenset(status for _, statuses in rests_on for status in statuses.flat),
            doubt=max(_doubt(life, statuses, site, loss) for life, statuses in rests_on),
            prospect=(lifetime, repair),
        )
        values.append(value)
    return values


def _doubt(life: Lifetime, statuses: NDArray[np.str_], site: SiteLife, loss: Loss) -> float:
    """The most by which curves that are only bounds can put a loss over the life out.

    A state that was never reached costs at most what its bound says. One that was always reached has no such limit.
    """
    steps = loss_steps(loss.ratios, loss.replacement_cost, statuses.shape[1])
    if (statuses[:, steps > 0] == "upper_bound").any():
        return math.inf
    frequencies = np.array([risk.frequency.value for risk in life.risks])
    annual = np.where(statuses == "lower_bound", frequencies, 0.0) @ steps
    return float(annual.max() * site.lifetime.age_weights(site.end, loss.discount_rate)[0].sum())
