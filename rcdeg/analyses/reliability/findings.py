"""What the reliability analysis says, and when to doubt it."""

from rcdeg.analyses.account import Account, Row
from rcdeg.analyses.context import Run
from rcdeg.analyses.reliability import tables
from rcdeg.analyses.reliability.fitted import FittedCapacity
from rcdeg.analyses.reliability.indices import Indices
from rcdeg.errors import caution
from rcdeg.lifecycle.reliability import Crossing, LifeReliability
from rcdeg.lifecycle.reliability.over_time import Overrated
from rcdeg.lifecycle.reliability.problem import SYSTEM
from rcdeg.lifecycle.reliability.target import first_crossing
from rcdeg.phrases import Phrase, Words, differ, joined, say
from rcdeg.probability import Reliability
from rcdeg.study.names import limit_state_name
from rcdeg.study.schema.base import Value, needed

_UNSAFE_BY = 0.1
_FIT_ERROR_TO_WARN = 0.05
#: A crossing is sure enough if its simulation leaves it within so many years, or within this share of its age.
_SURE_YEARS = 5.0
_SURE_SHARE = 0.2
_METHOD_NAMES = {
    "form": "FORM",
    "monte_carlo": "Monte Carlo",
    "importance_sampling": "importance sampling",
    "subset_simulation": "subset simulation",
    "lognormal": "lognormal safety factor",
}


def of_reliability(run: Run, found: Indices) -> Account:
    study = run.study
    table = needed(run.study.reliability, "reliability")
    account = Account("reliability", tables.of_reliability(found, study.ages, table.target))
    account.counts["reliability analyses"] = len(account.tables["reliability"])
    summary: Row = {"method": table.method, "capacity": table.capacity, "target": table.target}
    summary["weakest_positions_mm"] = found.weakest_positions
    if found.fit:
        summary["fe_fit"] = _judge_fit(found.fit)
    if found.simulated:
        summary["cross_check"] = _cross_check(found)
    account.summary["reliability"] = summary
    corrected = table.method == "form" and table.correct
    for kind, overrated in found.overrated.items():
        _warn_of_overrating(overrated, kind, corrected)
    if table.method == "form" and not corrected and not found.overrated:
        caution("reliability.correct has no effect: no simulation finds FORM too high.")
    if not corrected and (overrated_now := found.overrated.get("")):
        summary["too_high_by"] = overrated_now.result.beta - overrated_now.check.beta
    if run.observed and table.method == "lognormal":
        caution("The lognormal method cannot follow observations, so the updated indices are by importance sampling.")
    account.answer(_beta_words(found.life, (study.now, study.ages[-1]), found.analytical))
    period = study.loads.reference_period if study.loads else None
    summary["reference_period_years"] = period
    account.decision(_target_words(found.crossings[SYSTEM], table.target, study.today, period))
    _warn_of_an_unsure_crossing(found.life, table.target)
    if (end := study.ages[-1]) > 0:
        last = found.cumulative.results[SYSTEM][found.cumulative.ages.index(end)]
        text = say("The probability of failure within {age:g|years} is {pf}", age=end, pf=_value(last, "pf"))
        if found.start:
            since = "from {start:g|~years} to {age:g|years}" if end > found.start else "in one more period"
            text = say(
                f"The probability of failure {since} is {{pf}}", start=found.start, age=end, pf=_value(last, "pf")
            )
        if study.loads and found.repeated:
            text += ", with live loads drawn anew every " + _period(
                float(needed(study.loads.live_period, "live_period"))
            )
        account.headline(text + ".")
    if run.carried:
        kinds = {"survived": "survival up to {age:g|years}", "proof_load": "the proof load at {age:g|years}"}
        counted = joined(" and ", (say(kinds[seen.kind], age=seen.age) for seen in run.carried))
        account.headline("These indices count " + counted + ".")
    if study.rating:
        account.cite("Flexure and shear of a girder", "the rating's code, with no partial factors")
    elif study.loads is not None:
        account.cite("Flexure and shear of a girder", "AASHTO (1992), as given by Frangopol, Lin and Estes (1997)")
    if table.method == "lognormal":
        account.cite("Lognormal safety factor", "Pakiding, Eq. 4 and 5")
    return account


def _judge_fit(fit: FittedCapacity) -> Row:
    statuses = [each.status for each in fit.trials + fit.checks]
    worst = fit.design_point_error
    if lost := statuses.count("not_converged"):
        caution(f"{lost} of {len(statuses)} reliability pushovers did not converge.")
    if max(fit.error, worst or 0.0) > _FIT_ERROR_TO_WARN:
        text = f"The fit to the pushovers errs by {fit.error:.1%}, and by up to {worst or 0:.1%} at the design points"
        caution(f"{text}. Raise reliability.pushovers, or use the index from the code formulas.")
    used = sum(each.status == "ok" for each in fit.trials)
    return {"pushovers": used, "error": fit.error, "design_point_error": worst}


def _warn_of_overrating(found: Overrated, kind: str, corrected: bool) -> None:
    name = "the system" if found.name == SYSTEM else limit_state_name(found.name)
    method = _METHOD_NAMES[found.result.method]
    text = say(
        "At {found.age:g|years} {method} gives {name} a {kind}reliability index of {found.result.beta:.2f}, but "
        "simulation gives only {check}. ",
        found=found,
        method=method if method == "FORM" else f"the {method}",
        name=name,
        kind=kind,
        check=_value(found.check),
    )
    if corrected:
        caution(text + "The results take the simulation wherever the two differ. See the method in reliability.csv.")
    else:
        caution(text + 'The results are on the unsafe side. Set reliability.method = "importance_sampling".')


def _cross_check(indices: Indices) -> list[Row]:
    rows: list[Row] = []
    for age, simulated in indices.simulated.items():
        found = indices.life.results[SYSTEM][indices.life.ages.index(age)]
        rows.append({"age_years": age, "beta": found.beta, "simulated": tables.columns(simulated)})
        told = found.method == "lognormal" and "" in indices.overrated
        if simulated.status == "ok" and (simulated.beta_high or 0.0) < found.beta - _UNSAFE_BY and not told:
            caution(
                f"At {age:g} years {_METHOD_NAMES[found.method]} gives a reliability index of {found.beta:.2f}, but "
                f"simulation gives only {simulated.beta:.2f} ({simulated.beta_low:.2f} to {simulated.beta_high:.2f}). "
                'Set reliability.method = "subset_simulation".'
            )
    return rows


def _value(result: Reliability, name: str = "beta") -> Words:
    """A result's beta or pf, with its interval or as the bound that it is."""
    style = ".2f" if name == "beta" else ".3g"
    value, low, high = (getattr(result, name + end) for end in ("", "_low", "_high"))
    if name == "pf" and (value if low is None else low) > 0.999:
        return "above 0.999"
    text = say(f"{{{name}:{style}}}", **{name: value})
    if result.status != "ok":
        above = (result.status == "no_failures") == (name == "beta")
        seen = "no sample failed" if result.status == "no_failures" else "every sample failed"
        return ("above " if above else "below ") + text + f" ({seen})"
    if low is None or not differ(low, high, style):
        return text
    return text + say(f" (95 % interval {{low:{style}}} to {{high:{style}}})", low=low, high=high)


def _beta_words(life: LifeReliability, ages: tuple[float, ...], analytical: LifeReliability | None) -> Phrase:
    ends = [life.ages.index(age) for age in sorted({ages[0], ages[-1]})]
    system = life.results[SYSTEM]
    values = joined(" and ", (_value(system[end]) + say(" at {age:g|years}", age=life.ages[end]) for end in ends))
    used = " and ".join(dict.fromkeys(_METHOD_NAMES[system[end].method] for end in ends))
    text = "The system's reliability index is " + values + f", by {used}"
    last = {name: each[ends[-1]] for name, each in life.results.items() if name != SYSTEM}
    weakest = min(last, key=lambda name: last[name].beta)
    if len(last) > 1 and last[weakest].status != "no_failures":
        text += f"; {limit_state_name(weakest)} is {'then ' if ends[1:] else ''}the weakest"
    if analytical:
        fe, code = (_value(each.results["flexure"][ends[-1]]) for each in (life, analytical))
        text += say(". Flexure then has {fe} from the pushovers and {code} from the code formula", fe=fe, code=code)
    return text + "."


def _period(years: float) -> Words:
    if years >= 1:
        return say("{period:g|years}", period=years)
    days = f"{365.25 * years:.3g}"
    return "day" if days == "1" else f"{days} days"


def _warn_of_an_unsure_crossing(life: LifeReliability, target: Value) -> None:
    """On a flat curve, the scatter of a simulation is worth many years."""
    results = life.results[SYSTEM]
    lows = [each.beta if each.beta_low is None else each.beta_low for each in results]
    soonest = first_crossing(life.ages, lows, [each.status for each in results], target).age
    at = life.crossing(target)
    given = at.earliest if at.age is None else at.age
    if soonest is not None and given is not None and given - soonest > max(_SURE_YEARS, _SURE_SHARE * given):
        text = (
            "The target lies within the interval of the simulated reliability index from {soonest:.0f|years} on. So "
            "the index may fall below it then, and the age given for that may be too late."
        )
        caution(say(text, soonest=soonest))


def _target_words(at: Crossing, target: Value, today: float | None, period: float | None) -> Phrase:
    aim = say("the target of {target:g}", target=target) if isinstance(target, float) else "its target"
    if at.status == "crossed":
        passed = today is not None and at.age is not None and at.age <= today
        text = "The reliability index " + ("is already below {aim}, since" if passed else "falls below {aim} at")
        text += " {at.age:.1f|years}"
        if (at.latest or 0) - (at.earliest or 0) > 1.01:
            text += " (between {at.earliest:g|~years} and {at.latest:g|~years})"
    elif at.status == "below_at_start":
        text = "The reliability index is below {aim} from the start"
    elif at.status == "not_reached":
        text = "The reliability index meets {aim}" + (" for all of {at.earliest:g|years}" if at.earliest else "")
    else:
        text = "There are too few samples to tell when the reliability index falls below {aim}"
        text += "" if at.latest is None else "; it is below it by {at.latest:g|years}"
    if period is not None:
        text += ", with a reference period of " + ("one year" if period == 1 else "{period:g|years}")
    return say(text + ".", aim=aim, at=at, period=period)
