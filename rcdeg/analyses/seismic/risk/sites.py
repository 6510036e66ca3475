"""Annual frequencies and losses at each site, and their totals over the life."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rcdeg.analyses.context import Run
from rcdeg.analyses.seismic.fragility.fits import Fragilities
from rcdeg.analyses.seismic.ida.curves import Curves
from rcdeg.analyses.seismic.risk.ages import Stage, stages
from rcdeg.analyses.seismic.risk.decisions import Ranking, rank_inputs
from rcdeg.analyses.seismic.risk.life import SiteLife
from rcdeg.analyses.seismic.risk.repairs import RepairValue, Variant, value_repairs
from rcdeg.analyses.seismic.risk.sensitivity import UNREPAIRED, Outcome, outcomes
from rcdeg.checks import Array
from rcdeg.seismic import LIMIT_STATES, Estimate, Fragility, HazardCurve, Lifetime, Risk, seismic_risk
from rcdeg.seismic.risk import loss_steps
from rcdeg.study.schema.seismic import Loss, end_of_life


@dataclass(frozen=True, eq=False)
class AnnualLoss:
    """The expected loss at one age, with the shares that come from `outside` the hazard curve and from `above` it."""

    loss: Estimate
    outside: float
    above: float


@dataclass(frozen=True, eq=False)
class DiscountedLoss:
    """The loss over the life, the same with no ageing, and the share that comes from `outside` the hazard curve."""

    loss: Estimate
    unaged: float
    outside: float


@dataclass(frozen=True, eq=False)
class SiteRisk:
    """`chances` are the probabilities of each state by an age; `empirical` the frequencies that need no fit.

    `life` is at the study's ages, and `summed` at those over which the chances, the loss and the repairs are summed.
    `bare` holds the frequencies without model uncertainty, by age and state, and `bare_loss` the annual losses.
    """

    life: SiteLife
    summed: SiteLife
    empirical: Array | None
    chances: dict[float, Estimate]
    highest_median: float
    annual: list[AnnualLoss]
    discounted: DiscountedLoss | None
    ranking: Ranking
    repairs: list[RepairValue]
    at_the_ends: list[Outcome]
    bare: Array
    bare_loss: Array | None


def analyse(
    run: Run,
    hazards: list[HazardCurve],
    curves: Curves,
    fragility: Fragilities,
    over_life: dict[float, Stage],
    variants: dict[str | None, Variant],
    past_the_last_age: dict[str | None, Variant],
) -> list[SiteRisk]:
    fits = fragility.fits
    end = end_of_life(run.study)

    def site_life(hazard: HazardCurve, by_age: dict[float, Stage], known: dict[float, Risk]) -> SiteLife:
        risks = [known.get(age) or seismic_risk(each.fits, hazard) for age, each in by_age.items()]
        lifetime = Lifetime(list(by_age), risks, run.study.today)
        capacity = np.array([each.capacity for each in by_age.values()])
        fitted = np.array([[fit.status for fit in each.fits] for each in by_age.values()])
        return SiteLife(hazard, lifetime, end, capacity, curves.sample, fitted)

    highest = float(np.nan_to_num([fit.median for row in fits for fit in row], posinf=np.inf).max())
    ages = curves.ages.tolist()
    loss = run.mean.loss
    repair = run.mean.repair
    sites = []
    later = [*(age for age in ages if run.study.now < age < end), end] if end > run.study.now else []
    for hazard in hazards:
        life = site_life(hazard, stages(curves, fragility), {})
        reported = dict(zip(ages, life.lifetime.risks, strict=True))
        summed = life if list(over_life) == ages else site_life(hazard, over_life, reported)
        bare = np.array([seismic_risk([_bare(fit) for fit in row], hazard).frequency.value for row in fits])
        repairs: list[RepairValue] = []
        at_the_ends: list[Outcome] = []
        if repair:
            repairs = value_repairs(run, summed, variants)
            models = tuple(stage.model for stage in over_life.values())
            unrepaired = Variant(tuple(over_life), [stage.fits for stage in over_life.values()], models)
            at_the_ends = outcomes(run, summed, repairs, variants | {UNREPAIRED: unrepaired}, past_the_last_age)
        sites.append(
            SiteRisk(
                life,
                summed,
                None
                if fragility.stripes or fragility.cloud
                else np.ma.masked_invalid(life.rates).mean(axis=1).filled(np.nan),
                {age: summed.lifetime.probability(age) for age in later},
                highest,
                _annual(life.lifetime, loss) if loss else [],
                _discounted(summed, loss) if loss and later else None,
                rank_inputs(run, summed) if loss and not fragility.cloud else Ranking([]),
                repairs,
                at_the_ends,
                bare,
                bare @ loss_steps(loss.ratios, loss.replacement_cost, len(LIMIT_STATES)) if loss else None,
            )
        )
    return sites


def _bare(fit: Fragility) -> Fragility:
    return Fragility(fit.median, fit.beta_fit, fit.zero_probability, fit.status)


def share(part: ArrayLike, whole: ArrayLike) -> Array:
    return np.divide(part, np.maximum(whole, 1e-300))


def _annual(lifetime: Lifetime, loss: Loss) -> list[AnnualLoss]:
    steps = loss_steps(loss.ratios, loss.replacement_cost, len(LIMIT_STATES))
    found = []
    for risk in lifetime.risks:
        annual = risk.annual_loss(loss.ratios, loss.replacement_cost)
        shares = (float(share(part @ steps, annual.value)) for part in (risk.above + risk.below, risk.above))
        found.append(AnnualLoss(annual, *shares))
    return found


def _discounted(site: SiteLife, loss: Loss) -> DiscountedLoss:
    lifetime = site.lifetime
    steps = loss_steps(loss.ratios, loss.replacement_cost, len(LIMIT_STATES))

    def discounted(life: Lifetime) -> Estimate:
        return life.discounted_loss(site.end, loss.discount_rate, loss.ratios, loss.replacement_cost)

    now = list(lifetime.ages).index(lifetime.start)
    total = discounted(lifetime)
    unaged = discounted(Lifetime([lifetime.start], [lifetime.risks[now]]))
    outside = [(risk.above + risk.below - risk.ceiling * risk.at_zero.value) @ steps for risk in lifetime.risks]
    weights = lifetime.age_weights(site.end, loss.discount_rate)[0]
    return DiscountedLoss(total, float(unaged.value), float(share(weights @ outside, total.value)))
