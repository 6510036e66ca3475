"""What the repair plans say, and when to doubt them."""

import math

import numpy as np

from rcdeg.analyses.account import Account
from rcdeg.analyses.context import Run
from rcdeg.analyses.maintenance import tables
from rcdeg.analyses.maintenance.histories import HISTORIES
from rcdeg.analyses.maintenance.plans import LimitPlans, Lives, Plans, mean_loss
from rcdeg.analyses.maintenance.strengths import Strengths
from rcdeg.errors import caution
from rcdeg.lifecycle.maintenance import RepairPlan, SampledLoss
from rcdeg.phrases import Phrase, Words, differ, joined, say
from rcdeg.study.schema.base import needed
from rcdeg.study.schema.maintenance import MeasuredLoss

_NOISE = 0.005
"""A fall of the mean loss by less than this is within the accuracy of a pushover."""
_NOTICED = 0.05
"""Shear is said to govern where the loss in bending is less than the whole by this share of it."""
_MISFIT = 0.15
"""The gamma process may miss the share of samples past a limit by this much, beyond sampling error."""


def of_plans(run: Run, plans: Plans, found: Strengths | None = None) -> Account:
    """`found` are the strengths at the study's ages, where those are not the plans' own."""
    table = needed(run.study.maintenance, "maintenance")
    losses = plans.mean if found is None else mean_loss(found.followed)
    account = Account("maintenance", tables.of_losses(run.study.ages, losses))
    account.tables |= tables.of_plans(plans, table.measured, run.earliest_action)
    account.summary["maintenance"] = {
        "process": "paths" if table.by_paths else "gamma",
        "moment": table.moment,
        "gamma_rate": plans.rate,
        "gamma_rate_interval": plans.interval,
        "paths": len(plans.paths),
        "pushed_at_ages": plans.ages,
        "pushed_mean_losses": plans.mean,
        "pushed_bending_losses": plans.bending,
        "last_age_years": _last_age(plans),
        "loss_a_year_after_last_age": plans.final_slope,
        "extension": "Past the last age, the mean loss keeps the slope of the last interval.",
    }
    if table.by_paths:
        account.cite("Discounted renewal", "Aslani and Dehestani (2019), Eq. 16 to 18")
    else:
        account.cite("Gamma process and discounted renewal", "Aslani and Dehestani (2019), Eq. 10 to 18")
    _warn_of_paths(plans)
    for each in plans.limits:
        (account.decision if each is plans.limits[-1] else account.headline)(_plan_words(each, run.earliest_action))
    _tell_of_shear(account, plans, table.measured)
    _warn_of_extrapolation(plans)
    if table.by_paths:
        text = "The plans follow {histories:,} histories of corrosion, with the capacities of {beams:,} sampled beams."
        account.headline(say(text, histories=HISTORIES, beams=len(plans.paths)))
    if plans.interval and not table.by_paths:
        text = "The gamma rate estimated from {beams:,} sampled beams is {rate:.3g} "
        text += "(95 % interval {low:.3g} to {high:.3g})."
        low, high = plans.interval
        account.headline(say(text, beams=len(plans.paths), rate=plans.rate, low=low, high=high))
    if table.measured:
        account.answer(_remaining_words(plans, table.measured))
    return account


def _warn_of_paths(plans: Plans) -> None:
    ages = plans.ages
    paths = plans.paths
    process = plans.process
    if lost := plans.left_out:
        caution(f"The repair plan leaves out {lost} of {lost + len(paths)} samples that lack a capacity at some age.")
    if (regained := plans.mean - paths.mean(axis=0)).max() > _NOISE:
        age = ages[regained.argmax()]
        caution(f"The capacity at {age:g} years is above an earlier one. The repair plan keeps the greater loss.")
    for limit in (each.limit for each in plans.limits if plans.interval):
        seen = (paths >= limit).mean(axis=0)
        modelled = process.failure_probability(ages, limit)
        worst = np.abs(seen - modelled).argmax()
        if abs(seen - modelled)[worst] > _MISFIT + 0.5 / math.sqrt(len(paths)):
            text = (
                f"At {ages[worst]:g} years {100 * seen[worst]:.0f} % of the sampled beams have lost {100 * limit:g} %, "
                f"but the modelled loss says {100 * modelled[worst]:.0f} %. It fits these samples poorly."
            )
            caution(text)


def _tell_of_shear(account: Account, plans: Plans, measured: MeasuredLoss | None) -> None:
    """Where the mean loss reaches the highest limit, or else at the last age."""
    loss = min(max(each.limit for each in plans.limits), plans.mean[-1])
    bending = float(np.interp(loss, plans.mean, plans.bending))
    if bending >= (1 - _NOTICED) * loss - _NOISE:
        return
    text = "Shear governs the repair plan: when the load at failure has fallen by {loss:.0f|%}, "
    account.answer(say(text + "the strength in bending has fallen by {bending:.0f|%}.", loss=loss, bending=bending))
    if measured:
        caution(
            "Shear governs the repair plan, and the measured loss is taken as that of the load at failure. If it is "
            "the loss in bending alone, the remaining life may be too long."
        )


def _inspection(each: LimitPlans) -> RepairPlan | None:
    """The plan with inspections, if they pay."""
    plan = each.inspected and each.inspected.plan
    return plan if plan and plan.threshold and not plan.at_horizon and each.saving > 0 else None


def _plan_words(each: LimitPlans, earliest: float) -> Phrase:
    limit = each.limit
    plan = each.fixed.plan
    text = say("For a limit of {limit:g|%} loss of capacity, ", limit=limit)
    if plan.at_horizon:
        if each.first_repair <= earliest:
            text += say("repair at once, at {age:g|years}; after that, ", age=each.first_repair)
        elif each.remaining and each.first_repair < earliest + plan.horizon:
            text += say("repair at {age:g|years}; after that, ", age=each.first_repair)
        text += say(
            "no repair interval costs less than the longest that was tried, {plan.horizon:g|years} "
            "({plan.cost:.4g|money}).",
            plan=plan,
        )
        caution(
            f"For the {100 * limit:g} % limit the cost is least at the horizon of {plan.horizon:g} years: that "
            "interval is the edge of the search, not an optimum."
        )
    else:
        if earliest:
            first = "at once, at {age:g|years}," if each.first_repair <= earliest else "at {age:g|years}"
            text += say(f"repair {first} and then ", age=each.first_repair)
        cycle = " from each repair on" * bool(earliest)
        cost = say("{every}, at an expected discounted cost of {cost:.4g|money}", every=_every(plan), cost=plan.cost)
        text += "repair " * (not earliest) + cost + f"{cycle}."
        if plan.interval == plan.step:
            caution(f"For the {100 * limit:g} % limit the best interval is the shortest tried. Lower maintenance.step.")
    text += " Unrepaired, the limit is " + _when(each.lives, "at") + "."
    if other := _inspection(each):
        inspecting = " Inspecting {every} and repairing at a loss of {threshold:.1f|%} costs {saving:.0f|%} less."
        return text + say(inspecting, every=_every(other), threshold=other.threshold, saving=each.saving)
    return text + (" Inspections do not pay." if each.inspected else "")


def _last_age(plans: Plans) -> float:
    """The age after which the loss is extrapolated."""
    return float((plans.process if isinstance(plans.process, SampledLoss) else plans).ages[-1])


def _warn_of_extrapolation(plans: Plans) -> None:
    last = _last_age(plans)
    process = plans.process
    extended = []
    if isinstance(process, SampledLoss) and (most := plans.paths.max()) < max(each.limit for each in plans.limits):
        text = "No sampled beam loses more than {most:.1f|%} of its capacity, so greater losses are extrapolated from "
        caution(say(text + "the loss of steel, and the lives may be too long.", most=most))
    for each in plans.limits:
        reach = each.fixed.plan.interval
        if (other := _inspection(each)) and other.threshold:
            reach = max(reach, min(process.remaining_life(other.threshold), other.horizon))
        if reach > last and process.failure_probability(last, each.limit) < 0.999:
            extended.append(f"{100 * each.limit:g} %")
    if extended:
        caution(
            f"The repair plan for {', '.join(extended)} rests on ages past the last one analysed, {last:g} years, "
            f"where the mean loss is taken to go on at its last rate of {100 * plans.final_slope:.2g} % a year."
        )


def _every(plan: RepairPlan) -> Words:
    return "every year" if plan.interval == 1 else say("every {interval:g|years}", interval=plan.interval)


def _when(lives: Lives, preposition: str) -> Words:
    if math.isinf(lives.median):
        return "unlikely ever to be reached"
    text = " a median of {lives.median:.1f|years}"
    if math.isinf(lives.late):
        text += " (5th percentile {lives.early:.1f|~years}; some beams never reach it)"
    elif differ(lives.early, lives.late, ".1f"):
        text += " (90 % interval {lives.early:.1f|~years} to {lives.late:.1f|~years})"
    return f"reached {preposition}" + say(text, lives=lives)


def _remaining_words(plans: Plans, measured: MeasuredLoss) -> Phrase:
    age = measured.age
    loss = measured.loss
    last = _last_age(plans)
    process = plans.process
    lives = {each.limit: each.remaining for each in plans.limits if each.remaining}
    if loss - 2 * measured.sd > process.loss_quantile(age, 0.99):
        rests = "rests on few of them" if isinstance(process, SampledLoss) else "still takes the model's rate"
        text = (
            f"The measured loss of {100 * loss:g} % is more than 99 % of modelled beams have at {age:g} years. The "
            f"remaining life {rests}, so it is likely too long. Revise the corrosion inputs."
        )
        caution(text)
    if any(age + row.median > last and loss < limit for limit, row in lives.items()):
        text = (
            f"The remaining life runs past the last age analysed, {last:g} years, where the loss keeps its last rate."
        )
        caution(text)
    parts = (
        say("the {limit:g|%} limit is ", limit=limit) + ("already reached" if row.late == 0 else _when(row, "after"))
        for limit, row in lives.items()
    )
    return say("With {loss:g|%} lost at {age:g|years}, ", loss=loss, age=age) + joined("; ", parts) + "."
