"""The judgement of a member from all its criteria, in words."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rcdeg.analyses.judgement import beams, collapse, forecast
from rcdeg.analyses.judgement.criterion import SEVERITY, Criterion
from rcdeg.phrases import Phrase, Words, age_label, capital, listed, phrase, say
from rcdeg.results.judgement import Judged, Judgement
from rcdeg.results.releases import is_outdated
from rcdeg.results.store import Results, Summary

_MOST_NAMED = 4


def judgement_of(results: Results) -> Judgement:
    """The judgement of a run. That of an earlier release is never adequate: its results may be wrong."""
    if is_outdated(results):
        return judge(results, outdated=True)
    return Judgement.restored(results.summary["judgement"])


def judge(results: Results, outdated: bool = False) -> Judgement:
    """Read the tables against the study's criteria, from today or else from the first age."""
    inputs = results.summary["inputs"]
    now = float(inputs.get("today", inputs["ages"][0]))
    ages = [float(age) for age in inputs["ages"] if age >= now]
    criteria = [*beams.criteria(results, ages), *collapse.criteria(results, ages)]
    if not criteria:
        statement = phrase("Not judged: this study has no criterion of adequacy.")
        return Judgement(
            "no_criterion", now, None, None, statement, (phrase(_lacking(results)), *_of_shear(results, now)), ()
        )
    doubts = sorted(forecast.doubts(results, now))
    if outdated:
        release = results.summary["versions"]["rcdeg"]
        reason = f"these results are of rcdeg {release}, which has since been corrected, so run the study again"
        doubts.insert(0, forecast.Doubt(forecast.ALWAYS, reason))
    for doubt in doubts:
        criteria = [_doubted(each, doubt) for each in criteria]
    pairs = sorted(((each, each.judged(ages)) for each in criteria), key=lambda pair: _rank(pair[1]))
    judged = [each for _, each in pairs]
    worst = judged[0]
    fails_by = min((each.fails_by_years for each in judged if each.fails_by_years is not None), default=None)
    remarks = [*_reasons(pairs, inputs, ages), *dict.fromkeys(text for each in criteria for text in each.provisos)]
    remarks += forecast.eased_on_a_beam(results)
    remarks += _of_shear(results, now)
    if "today" not in inputs:
        remarks.append("The study does not give the member's age today.")
    judgement = Judgement(
        outcome=worst.outcome,
        age_years=now,
        until_years=worst.until_years,
        fails_by_years=fails_by,
        statement=_statement(judged, inputs, ages, len(results.summary.get("warnings", ()))),
        remarks=tuple(map(phrase, remarks)),
        criteria=tuple(judged),
    )
    return _unless_older(judgement, results)


def _unless_older(judgement: Judgement, results: Results) -> Judgement:
    """With no age today, the study may still show that the member is past the ages at which it is adequate."""
    inputs = results.summary["inputs"]
    if "today" in inputs or judgement.until_years is None:
        return judgement
    age, sign = max(_signs_of_age(results), default=(0.0, ""))
    if age <= judgement.until_years:
        return judgement
    statement = f"Not shown to be adequate today: {sign}, and it is adequate only until the age of "
    until = _age(judgement.until_years, inputs)
    return replace(judgement, outcome="undetermined", until_years=None, statement=statement + until + ".")


def _signs_of_age(results: Results) -> Iterator[tuple[float, str]]:
    """Each age that the member has reached, with what shows it."""
    inputs = results.summary["inputs"]
    if "built" in inputs:
        age = int(results.summary["execution"]["date"][:4]) - inputs["built"]
        yield age, f"built in {inputs['built']}, it is about {age} years old"
    seen = [*inputs.get("observations", ()), inputs.get("maintenance", {}).get("measured", {})]
    ages = [each["age"] for each in seen if "age" in each]
    if "observations" in results:
        ages += results["observations"]["age_years"].dropna().tolist()
    for age in ages:
        yield age, f"it was inspected at {age_label(age)}"
    for table in forecast.corrosion_tables(inputs):
        for age in table.get("ages", ()):
            yield age, f"its steel loss was measured at {age_label(age)}"


def _rank(each: Judged) -> tuple[int, float, float]:
    """The worst first; of those that are met, the first to lapse."""
    fails_by = float("inf") if each.fails_by_years is None else each.fails_by_years
    return SEVERITY.index(each.outcome), each.until_years or 0.0, fails_by


def _doubted(criterion: Criterion, doubt: forecast.Doubt) -> Criterion:
    readings = [each.doubted(doubt.reason) if each.age > doubt.after else each for each in criterion.readings]
    return replace(criterion, readings=readings)


def _lacking(results: Results) -> str:
    inputs = results.summary["inputs"]
    if "design" in results:
        return "It designs a new member, and does not assess one that exists."
    if "fragility" in results:
        return "The frequency of collapse, by which it would be judged, needs a hazard curve of the site."
    if "pier" in inputs or "bridge" in inputs:
        return "A pier is judged by its frequency of collapse, which needs a seismic analysis and a hazard curve."
    if "beam" in inputs:
        return "A beam is judged by a load rating or by a target reliability index, and the study asks for neither."
    return "It forecasts corrosion, and checks no strength."


def _of_shear(results: Results, now: float) -> Iterator[Phrase]:
    """Of a beam whose pushover shows a brittle failure, which no criterion depends on."""
    if "beam" not in results.summary["inputs"] or "shear_capacity_kn" not in results.tables.get("capacity", ()):
        return
    table = results["capacity"]
    ages = table["age_years"][(table["age_years"] >= now) & (table["shear_capacity_kn"] < table["shear_demand_kn"])]
    if len(ages):
        text = "At {age:g|years} and at mean strengths, the beam fails in shear before it does in bending."
        yield say(text, age=ages.iloc[0])


def _age(age: float, inputs: Summary) -> Phrase:
    text = say("{age:g|years}", age=age)
    return text + f" ({int(inputs['built'] + age)})" if "built" in inputs else text


def _names(judged: Sequence[Judged]) -> Phrase:
    sites = [each.site for each in judged if each.site]
    if len(sites) > _MOST_NAMED:
        sites[_MOST_NAMED - 1 :] = [f"{len(sites) - _MOST_NAMED + 1:,} more sites"]
    names = listed(dict.fromkeys(each.name for each in judged))
    return names + " at " + listed(sites) if sites else names


def _statement(judged: Sequence[Judged], inputs: Summary, ages: Sequence[float], warnings: int) -> Phrase:
    worst = judged[0]
    when = "at the age of " + _age(ages[0], inputs)
    if "today" in inputs:
        when = "today, " + when + ","
    elif ages[0] == 0:
        when = phrase("as built,")
    else:
        when += ","
    alike = _names([each for each in judged if each.outcome == worst.outcome])
    if worst.outcome == "not_adequate":
        return "Not adequate " + when + " by " + alike + "."
    if worst.outcome == "undetermined" or worst.until_years is None:
        return "Not shown to be adequate " + when + " by " + alike + "."
    if warnings:
        alike += ", subject to " + ("one warning" if warnings == 1 else f"{warnings} warnings")
    if worst.until_years == ages[0]:
        return "Adequate " + when + " by " + alike + "; not shown to be so at any later age."
    return "Adequate " + when + " and until the age of " + _age(worst.until_years, inputs) + ", by " + alike + "."


def _reasons(pairs: Sequence[tuple[Criterion, Judged]], inputs: Summary, ages: Sequence[float]) -> Iterator[Words]:
    criterion, worst = pairs[0]
    lapse = criterion.first_lapse
    if lapse is None:
        yield "No later age was analysed."
    elif lapse.outcome == "undetermined" and lapse.age == ages[0]:
        by_doubt: dict[str, list[Judged]] = {}
        for _, each in pairs:
            if each.doubt:
                by_doubt.setdefault(each.doubt, []).append(each)
        for doubt, alike in by_doubt.items():
            yield "For " + _names(alike) + f", {doubt}." if len(by_doubt) > 1 else capital(doubt) + "."
    elif lapse.outcome == "undetermined":
        yield (
            "After " + _age(worst.until_years or 0.0, inputs) + " " + _names([worst]) + f" is in doubt: {lapse.doubt}."
        )
    failing = [each for _, each in pairs if each.fails_by_years is not None]
    if failing and worst.outcome != "not_adequate":
        age = min(each.fails_by_years or 0.0 for each in failing)
        first = [each for each in failing if each.fails_by_years == age]
        yield "At " + _age(age, inputs) + " it does not meet " + _names(first) + "."
    if worst.outcome == "adequate":
        return
    doubtful = [each for _, each in pairs if each.outcome == "undetermined"]
    if doubtful and worst.outcome == "not_adequate":
        yield "It is not shown to meet " + _names(doubtful) + "."
    if met := [each for _, each in pairs if each.outcome == "adequate"]:
        until = met[0].until_years or 0.0
        later = ", until the age of " + _age(until, inputs) if until > ages[0] else phrase(" at that age")
        yield "The criteria differ: it does meet " + _names(met) + later + "."
