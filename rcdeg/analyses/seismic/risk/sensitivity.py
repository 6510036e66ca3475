"""The decision on a repair at the ends of its main assumptions."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from rcdeg.analyses.between import at_own_ages
from rcdeg.analyses.context import Run
from rcdeg.analyses.seismic.ida.inputs import Motions
from rcdeg.analyses.seismic.risk.life import SiteLife
from rcdeg.analyses.seismic.risk.repairs import RepairValue, Variant, prospect, variant_of, variant_runs
from rcdeg.errors import RcdegWarning
from rcdeg.seismic import Fragility, Lifetime, seismic_risk
from rcdeg.seismic.model_uncertainty import ModelScatter
from rcdeg.study.schema.base import needed
from rcdeg.study.schema.seismic import corrodes

#: Among the variants, the member as it is.
UNREPAIRED = ""
_FASTEST = 1.5
#: By assumption, its field of `_Factors`, and the factor on it at its low and its high end.
_ENDS = {
    "hazard": ("hazard", (0.5, 2.0)),
    "corrosion rate": ("pace", (0.5, _FASTEST)),
    "discount rate": ("discount", (0.5, 2.0)),
    "model uncertainty": ("dispersion", (0.0, 1.5)),
}
_HIGHEST_DISCOUNT = 0.99

Variants = Mapping[str | None, Variant]


class Outcome(NamedTuple):
    """The `net_benefit` of an `option` at its best age, with a `factor` on one `assumption`."""

    assumption: str
    factor: float
    option: str
    net_benefit: float


@dataclass(frozen=True)
class _Factors:
    """On the hazard's rates, the pace of ageing from today, the discount rate, and the model's dispersion."""

    hazard: float = 1.0
    pace: float = 1.0
    discount: float = 1.0
    dispersion: float = 1.0


def _ages_on(run: Run, motions: Motions) -> bool:
    """Whether the member gets worse after it was last seen. The ageing of an own model is not ours to speed up."""
    return corrodes(run.study) and not motions.own and run.study.ages[-1] > run.earliest_action


def past_the_last_age(run: Run, motions: Motions) -> dict[str | None, Variant]:
    """The member, and each that a repair changes, at the age that the fastest corrosion would bring it to."""
    if not (run.study.repair and _ages_on(run, motions)):
        return {}
    known = run.earliest_action
    age = known + _FASTEST * (run.study.ages[-1] - known)
    changed = {label: variant for label, variant in variant_runs(run).items() if label is not None}
    found: dict[str | None, Variant] = {}
    with warnings.catch_warnings():
        # No result is given for that age. The study's own ages warn of what is extrapolated.
        warnings.simplefilter("ignore", RcdegWarning)
        for label, variant in {UNREPAIRED: run, **changed}.items():
            with at_own_ages(variant, [age]) as later:
                found[label] = variant_of(later, motions)
    return found


def outcomes(
    run: Run, site: SiteLife, repairs: Sequence[RepairValue], variants: Variants, later: Variants
) -> list[Outcome]:
    """`variants` hold the `UNREPAIRED` member too. `later` is `past_the_last_age`."""
    found = []
    for assumption, (name, ends) in _ENDS.items():
        if name == "pace" and not later:
            continue
        for factor in ends:
            members = variants
            if name == "pace" and factor > 1:
                members = {label: each.then(later.get(label)) for label, each in variants.items()}
            benefits = _net_benefits(run, site, repairs, members, _Factors(**{name: factor}))
            found += [Outcome(assumption, factor, option, benefit) for option, benefit in benefits]
    return found


def _net_benefits(
    run: Run, site: SiteLife, repairs: Sequence[RepairValue], variants: Variants, factors: _Factors
) -> Iterator[tuple[str, float]]:
    loss = needed(run.mean.loss, "loss")
    today = site.lifetime.start
    known = run.earliest_action
    rate = min(factors.discount * loss.discount_rate, _HIGHEST_DISCOUNT)
    # The loss is not in proportion: the curve's ceiling stays, and so does failure with no shaking.
    hazard = replace(site.hazard, rates=factors.hazard * site.hazard.rates)

    def paced(variant: Variant) -> Variant:
        ages = np.array(variant.ages)
        return replace(variant, ages=tuple(np.where(ages > known, known + (ages - known) / factors.pace, ages)))

    def life(variant: Variant) -> Lifetime:
        fits = map(partial(_with_scatter, factor=factors.dispersion), variant.fits, variant.models)
        return Lifetime(variant.ages, [seismic_risk(row, hazard) for row in fits])

    variants = {label: paced(variant) for label, variant in variants.items()}
    lives = {label: life(variant) for label, variant in variants.items()}
    unrepaired = replace(lives[UNREPAIRED], today=site.lifetime.today)
    for repair in repairs:
        age = float(repair.ages[repair.best])
        lifetime, change = prospect(repair.option, unrepaired, variants, lives)
        avoided = lifetime.avoided_by(change, age, site.end, rate, loss.ratios, loss.replacement_cost)
        yield repair.option.label, avoided.value.item() - repair.price * (1 + rate) ** (today - age)


def _with_scatter(fits: Sequence[Fragility], model: ModelScatter, factor: float) -> list[Fragility]:
    """One age's fits without their resamplings, and with `factor` times the scatter of the ultimate displacement.

    A system that also has exact limits keeps the share of each state's dispersion that it had.
    """
    dispersions = [fit.beta_model for fit in fits]
    if factor != 1:
        usual = model.dispersions()
        share = np.divide(dispersions, usual, out=np.ones(len(fits)), where=usual > 0)
        dispersions = (share * model.dispersions(factor)).tolist()
    bare = (Fragility(fit.median, fit.beta_fit, fit.zero_probability, fit.status) for fit in fits)
    return list(map(Fragility.with_model_uncertainty, bare, dispersions))
