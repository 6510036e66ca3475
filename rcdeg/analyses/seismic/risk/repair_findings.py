"""The tables of the repairs, and what they say."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from rcdeg.analyses.account import Account, Row, Tables
from rcdeg.analyses.capacity.piers import long_gap
from rcdeg.analyses.context import Run
from rcdeg.analyses.seismic.risk import verdict
from rcdeg.analyses.seismic.risk.life import SiteLife
from rcdeg.analyses.seismic.risk.repairs import RepairValue, variant_runs
from rcdeg.analyses.seismic.risk.sites import SiteRisk
from rcdeg.analyses.seismic.risk.tables import by_site
from rcdeg.analyses.seismic.words import with_interval
from rcdeg.errors import caution
from rcdeg.phrases import Phrase, Words, differ, joined, say
from rcdeg.structure import Pier
from rcdeg.structure.members.bridge import parts_of
from rcdeg.structure.piers.capacity import displacement_capacity
from rcdeg.structure.piers.retrofit import is_too_short, jacket_length, with_long_gaps_unheld
from rcdeg.study.schema.base import needed

_NOTHING = 1e-12  # of the replacement cost: rounding
#: A rise in the frequency of collapse by less than this is within the accuracy of the curves.
_CLEAR_RISE = 1.02
_SOURCES = {
    "steel": ("Steel jacket", "Priestley, Seible and Calvi (1996)"),
    "frp": ("FRP jacket", "Lam and Teng (2003); ACI 440.2R; Seible, Priestley and Innamorato (1997)"),
}


def of_repairs(run: Run, sites: list[SiteRisk]) -> Account:
    account = Account("repair", by_site({site.life.hazard.name: _tables(site) for site in sites}))
    life = sites[0].summed
    repairs = sites[0].repairs
    where = f" at {life.hazard.name}" * (len(sites) > 1)
    for index, text in enumerate(_sentences(life, repairs, needed(run.mean.loss, "loss").replacement_cost, where)):
        (account.headline if index else account.decision)(text)
    best = leading(repairs)
    nothing = _NOTHING * needed(run.mean.loss, "loss").replacement_cost
    if best and best.avoided.value.max() > nothing and not _rests_on_bounds(repairs):
        for text in verdict.at_the_ends(sites[0].at_the_ends, best.option.label if best.pays else verdict.NO_REPAIR):
            account.headline(text)
    if run.earliest_action > run.study.now:
        text = "No repair is tried before {age:g|years}, the age of the last inspection."
        account.headline(say(text, age=run.earliest_action))
    for repair in repairs:
        if jacket := repair.option.jacket:
            account.cite(*_SOURCES[jacket.kind])
            _warn_of_a_short_jacket(variant_runs(run)[repair.option.label], repair.option.label)
            _warn_of_a_long_gap(variant_runs(run)[repair.option.label], repair.option.label)
        _warn_of_a_rise(life, repair)
    return account


def _warn_of_a_short_jacket(jacketed: Run, label: str) -> None:
    """At mean values, and at the first age of the `jacketed` member."""
    piers = [part for part in parts_of(jacketed.members_by_age()[0]) if isinstance(part, Pier)]
    if lengths := [jacket_length(pier) or 0.0 for pier in piers if is_too_short(pier)]:
        text = (
            'The jacket of the repair "{label}" is too short, so it avoids less loss than a full one would. It must '
            "reach {length:.1f|m} from each end that takes a moment."
        )
        caution(say(text, label=label, length=max(lengths) / 1000))


def _warn_of_a_long_gap(jacketed: Run, label: str) -> None:
    """At mean values, and at the first age of the `jacketed` member that rests on one."""
    for age, member in zip(jacketed.study.ages, jacketed.members_by_age(), strict=True):
        for pier in (part for part in parts_of(member) if isinstance(part, Pier)):
            if (unheld := with_long_gaps_unheld(pier)) is not None:
                ultimate = displacement_capacity(pier).ultimate
                caution(f"At {age:g} years " + long_gap(f'the repair "{label}"', ultimate, unheld))
                return


def _warn_of_a_rise(life: SiteLife, repair: RepairValue) -> None:
    before = life.lifetime.frequency(float(repair.ages[0]))
    after = repair.collapse[0]
    if not after.value[-1] > _CLEAR_RISE * before.value[-1]:
        return
    text = f'The repair "{repair.option.label}" raises the annual frequency of collapse'
    rise = after.derived(after.rows[:, -1] - before.rows[:, -1], signed=True)
    if np.isnan(rise.interval).any():
        caution(text + ", which so few records can do by chance, so its benefit may be too low. Add records.")
    elif verdict.holds_zero(rise):
        caution(text + ", but by no more than the records scatter, so its benefit may be too low. Add records.")
    else:
        caution(text + ". Check its inputs.")


def _tables(site: SiteRisk) -> Tables:
    return {
        "repair": pd.concat([_by_age(repair) for repair in site.repairs], ignore_index=True),
        "repair_options": pd.DataFrame([_option(site.summed, repair) for repair in site.repairs]),
        "repair_sensitivity": verdict.sensitivity_table(site.at_the_ends),
    }


def _by_age(repair: RepairValue) -> pd.DataFrame:
    low, high = repair.avoided.interval
    return pd.DataFrame(
        {"repair_age_years": repair.ages, "loss_avoided": repair.avoided.value, "low": low, "high": high}
        | {"discounted_cost": repair.cost, "net_benefit": repair.net_benefit, "break_even_cost": repair.break_even}
        | {"benefit_cost_ratio": repair.ratio, "option": repair.option.label, "status": _status(repair)}
        | {"discount_factor": repair.discount_factor}
    )


def _option(site: SiteLife, repair: RepairValue) -> Row:
    """The repair carried out at once, beside the member left as it is."""
    age = float(repair.ages[0])
    low, high = repair.avoided.interval[:, 0]
    return {
        "option": repair.option.label,
        "repair_age_years": age,
        "cost": repair.cost[0],
        "loss_avoided": repair.avoided.value[0],
        "loss_avoided_low": low,
        "loss_avoided_high": high,
        "benefit_cost_ratio": repair.ratio[0],
        "collapse_frequency_before": _unrepaired(site, age),
        "collapse_frequency": repair.collapse[0].value[-1],
        "collapse_frequency_at_end": repair.collapse[1].value[-1],
        "best_age_years": repair.ages[repair.best] if repair.known and repair.pays else None,
        "status": _status(repair),
    }


def _status(repair: RepairValue) -> str:
    return "bound" if repair.bounded else "ok"


def _rests_on_bounds(repairs: list[RepairValue]) -> bool:
    """Whether curves that are only bounds could change which option is best, or whether it pays."""
    best = leading(repairs)
    if best is None:
        return False
    to_beat = max(best.net_benefit.max(), 0.0)
    rivals = (repair for repair in repairs if repair is not best and repair.known)
    return best.bounded or any(to_beat - rival.net_benefit.max() < max(best.doubt, rival.doubt) for rival in rivals)


def _unrepaired(site: SiteLife, age: float) -> float:
    return float(site.lifetime.frequency(age).value[-1])


def leading(repairs: list[RepairValue]) -> RepairValue | None:
    """The option with the greatest net benefit or, if none pays, with the best benefit-cost ratio."""
    known = [repair for repair in repairs if repair.known]
    if any(repair.pays for repair in known):
        return max(known, key=lambda repair: repair.net_benefit.max())
    return max(known, key=lambda repair: repair.ratio.max(), default=None)


def repair_summary(repairs: list[RepairValue]) -> Row:
    if (repair := leading(repairs)) is None:
        return {}
    rows = _by_age(repair).to_dict("records")
    planned = {} if repair.planned is None else {"planned": rows[repair.planned]}
    pays = None if _rests_on_bounds(repairs) else repair.pays
    return {"repair": {"pays": pays, "best": rows[repair.best]} | planned}


def _sentences(site: SiteLife, repairs: list[RepairValue], replacement_cost: float, where: str) -> Iterator[Words]:
    """The advice, and then each option carried out at once."""
    nothing = _NOTHING * replacement_cost
    best = leading(repairs)
    several = len(repairs) > 1
    if best is None:
        return

    def named(repair: RepairValue, index: int, first: bool = False) -> Phrase:
        age = float(repair.ages[index])
        when = "done today" if age == site.lifetime.today else say("done at {age:g|years}", age=age)
        name = repair.option.label if several or repair.option.label != "renewal" else "repair"
        return say("{the} {name} {when}", the="The" if first else "the", name=name, when=when)

    if _rests_on_bounds(repairs):
        yield f"Whether a repair pays{where} cannot be told, since the losses are only bounds."
        yield (
            "Some damage states were reached in every analysis, or in none. Spread ida.stripes over them or leave it "
            "out, or raise ida.max_intensity."
        )
        return
    tied = verdict.tied_with(best, repairs)
    margin = verdict.lead(best, None)
    # The first sentence stands alone on the report's first page.
    ending = ", though doing nothing may be as good." if verdict.holds_zero(margin) else "."
    if best.avoided.value.max() <= nothing:
        yield f"{'No repair avoids any' if several else 'The repair avoids no'} seismic loss{where} at any age."
    elif best.pays and tied:
        options = joined(", ", [named(best, best.best, True), *(named(other, other.best) for other in tied[:-1])])
        yield options + " and " + named(tied[-1], tied[-1].best) + f" tie for the best option{where}{ending}"
        yield "The first " + _gain(best, best.best, ratio=True) + "."
        yield "The second comes closest to it. " + verdict.what_would_settle(verdict.lead(best, tied[0]))
    elif best.pays:
        text = "The best option{where} is {repair}, with a benefit-cost ratio of {ratio:.1f}"
        if best.cost[best.best] == 0:
            text = "The best option{where} is {repair}, which costs nothing"
        yield say(text + ending, where=where, repair=named(best, best.best), ratio=best.ratio[best.best])
        yield "It " + _gain(best, best.best) + "."
    else:
        yield f"On seismic loss alone, {'no repair pays at any' if several else 'the repair pays at no'} age{where}."
        yield "At best, " + named(best, best.best) + " " + _gain(best, best.best, ratio=True) + "."
    if best.avoided.value.max() > nothing and verdict.holds_zero(margin):
        yield named(best, best.best, True) + " ties with no repair. " + verdict.what_would_settle(margin)
    for repair in (repair for repair in repairs if repair.known):
        planned = repair.planned
        told = planned == best.best and repair is best
        if planned is not None and not told and abs(repair.avoided.value[planned]) > nothing:
            yield "As planned, " + named(repair, planned) + " " + _gain(repair, planned, ratio=True) + "."
        if several or repair.option.kind != "renewal" or site.lifetime.today is not None:
            told = repair is best and best.best == 0 and best.avoided.value.max() > nothing
            opening = named(repair, 0, True) + ("" if told else " " + _gain(repair, 0, ratio=True) + ". It")
            before = _unrepaired(site, float(repair.ages[0]))
            after = repair.collapse[0].value[-1]
            change = "takes the annual frequency of collapse from {before:number} to {after:number}"
            if not differ(before, after, "number"):
                change = "leaves the annual frequency of collapse at {after:number}"
            yield opening + say(f" {change}.", before=before, after=after)


def _gain(repair: RepairValue, index: int, ratio: bool = False) -> Phrase:
    low, high = repair.avoided.interval[:, index]
    avoided = with_interval(repair.avoided.value[index], low, high, "money", statuses=["no_scatter"] * _rough(repair))
    text = "avoids a loss of {avoided} for {cost:number|money}, in present values"
    if ratio and repair.cost[index] > 0:
        text += " (benefit-cost ratio {ratio:.2g})"
    return say(text, avoided=avoided, cost=repair.cost[index], ratio=repair.ratio[index])


def _rough(repair: RepairValue) -> bool:
    """A difference of two risks is only rough where either is a bound."""
    return bool(repair.fitted & {"lower_bound", "upper_bound"})
