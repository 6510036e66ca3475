"""The criterion of a pier, a bridge or a model of the user's: a tolerable annual frequency of collapse at each site."""

import math
from collections.abc import Iterator, Sequence

from rcdeg.analyses.judgement.criterion import AGE, Criterion, Reading, Record, by_age, telling_ages
from rcdeg.files.units import G
from rcdeg.phrases import Phrase, Words, beside_limit, joined, listed, say
from rcdeg.results.store import Results, Summary
from rcdeg.structure.members.pier import FAILURE_MODES
from rcdeg.structure.uncertainty import MODEL_UNCERTAINTY
from rcdeg.study.schema.seismic import TOLERABLE_FREQUENCY, TOLERABLE_SOURCE

#: With more than this share of the curves unfinished before collapse, a low frequency is not relied on.
_MOST_UNFINISHED = 0.05
_MOSTLY = 0.5
_TESTED_SCATTER = MODEL_UNCERTAINTY["pier_ultimate"].beta
#: Piers whose ultimate displacements differ by less than this share are alike.
_ALIKE = 1e-6
#: What a displacement capacity may rest on, by the entry of the summary that lists the ages at which it does.
_RESTS_ON = {
    "spared_at_ages": "the estimate is within the limit only while yielding elsewhere spares the worst length",
    "long_gap_at_ages": "the estimate rests on the jacket holding a long bare length, which no test supports",
}
_USUAL_DAMPING = 0.05
_OF_THE_LOAD = 0.95


def criteria(results: Results, ages: Sequence[float]) -> Iterator[Criterion]:
    """`ages` are the study's own, from that of the judgement on."""
    if "risk" not in results:
        return
    limit = results.summary["inputs"]["ida"].get("tolerable_frequency", TOLERABLE_FREQUENCY)
    requirement = say("at most {limit:number} a year, or {period}", limit=limit, period=_return_period(limit))
    fragility = results["fragility"]
    fits = {age: rows[0] for age, rows in by_age(fragility[fragility["limit_state"] == "SC"], ages[0]).items()}
    risk = results["risk"]
    for site, table in risk[risk["limit_state"] == "SC"].groupby("site", sort=False):
        rows = [each[0] for each in by_age(table, ages[0]).values()]
        readings = [_reading(row, fits[row[AGE]], limit) for row in rows]
        if understated := _understated(results.summary):
            readings = [each.doubted(understated) for each in readings]
        for entry, doubt in _RESTS_ON.items():
            doubtful = results.summary.get(entry, ())
            readings = [each.doubted(doubt) if each.age in doubtful else each for each in readings]
        readings += _peaks_between(results.summary["risk"]["sites"][site], ages, limit)
        readings.sort(key=lambda each: each.age)
        governs = joined("; ", filter(None, (_governing(results, fits[age]) for age in telling_ages(readings, ages))))
        provisos = list(_provisos(results, rows[0], fits[ages[0]], limit))
        yield Criterion("the tolerable frequency of collapse", requirement, readings, governs, provisos, str(site))


def _return_period(frequency: float) -> Phrase:
    return say("once in {period:number|years}", period=1 / frequency)


def _reading(row: Record, fit: Record, limit: float) -> Reading:
    age = row[AGE]
    frequency = row["annual_frequency"]
    if math.isnan(frequency):
        return Reading(age, "undetermined", "unknown", "no fragility could be fitted")
    result = beside_limit(frequency, limit, "e", 1) + " a year"
    if fit["status"] == "lower_bound":
        doubt = "too few analyses reached collapse, so the frequency is only a bound"
        return Reading(age, "undetermined", "at most " + result, doubt)
    if fit["status"] == "upper_bound":
        doubt = "nearly every analysis collapsed, so the frequency is only a lower bound"
        return Reading(age, "not_adequate" if frequency > limit else "undetermined", "at least " + result, doubt)
    has_interval = not math.isnan(row["low"]) and not math.isnan(row["high"])
    if has_interval:
        result += (
            " (" + beside_limit(row["low"], limit, "e", 1) + " to " + beside_limit(row["high"], limit, "e", 1) + ")"
        )
    if 0 < frequency < 1:
        result += ", or " + _return_period(frequency)
    if frequency > limit:
        if has_interval and row["low"] <= limit:
            doubt = "the best estimate exceeds the limit, though its 95 % interval reaches below it"
            return Reading(age, "undetermined", result, doubt)
        return Reading(age, "not_adequate", result)
    if fit["status"] == "no_scatter" or not has_interval:
        doubt = "the analyses show no scatter between earthquakes, so the frequency is too low"
    elif row["high"] > limit:
        doubt = "the best estimate is within the limit, but its 95 % interval reaches above it"
    elif _unfinished(fit) > _MOST_UNFINISHED * fit["curves"]:
        doubt = f"{_unfinished(fit):,} of {fit['curves']:,} analyses of collapse did not converge or failed"
    else:
        return Reading(age, "adequate", result)
    return Reading(age, "undetermined", result, doubt)


def _understated(summary: Summary) -> str:
    """Why the frequency may be several times too low, if the study's own choices make it so."""
    inputs = summary["inputs"]
    ida = inputs["ida"]
    if "records" not in ida:
        return "the estimate is within the limit, but it rests on artificial records and can be several times too low"
    if ida.get("model_uncertainty", _TESTED_SCATTER) < _TESTED_SCATTER / 2:
        return "the estimate is within the limit, but it leaves out the model's error and can be several times too low"
    if "sampling" not in inputs and summary.get("random_loss"):
        return "the estimate is within the limit, but the corrosion is taken at its mean inputs, without their scatter"
    member = inputs.get("pier") or inputs["bridge"]
    needed = set(FAILURE_MODES)
    piers = (member, *member.get("piers", ()))
    if not any("splice_length" in each for each in piers):
        needed.remove("splice")
    if "model" not in ida and not needed.issubset(member.get("failure_modes", ())):
        return "the estimate is within the limit, but failure modes that often govern are switched off"
    factors = [each.get("capacity_factor") for each in piers]
    factors += [mean for key, mean in summary.get("means", {}).items() if key.endswith(".capacity_factor")]
    if any(isinstance(factor, int | float) and factor > 1 for factor in factors):
        return "the estimate is within the limit, but the displacement capacity is taken as greater than the model's"
    return ""


def _unfinished(fit: Record) -> int:
    return int(fit["not_converged"] + fit["failed"])


def _peaks_between(site: Record, ages: Sequence[float], limit: float) -> Iterator[Reading]:
    """The ages of the sums over the life have no intervals, so they can only cut a run of adequate ages short."""
    for age, frequencies in zip(site.get("summed_over_ages", ()), site.get("summed_frequencies", ()), strict=False):
        collapse = frequencies[-1]
        if ages[0] < age < ages[-1] and age not in ages and (collapse is None or collapse > limit):
            yield Reading(age, "undetermined", doubt="the best estimate is no longer within the limit")


def _governing(results: Results, fit: Record) -> Words:
    age = fit[AGE]
    text = say("at {age:g|years}, ", age=age)
    mode = fit.get("governed_by", "")
    if not mode or fit["status"] in ("lower_bound", "not_fitted"):
        return ""
    if "component_limits" in results:
        return text + f"the component “{mode}”"
    return text + mode + _weakest_section(results, age, mode)


def _weakest_section(results: Results, age: float, mode: str) -> Words:
    """Where the mean-valued member fails in its pushover; in a bridge, the piers of that mode, or the least able."""
    rows = by_age(results["capacity"], age).get(age, []) if "capacity" in results else []
    if not rows or not all(row["status"] == "ok" and "failure_height_mm" in row for row in rows):
        return ""
    alike = [row for row in rows if row["governed_by"] == mode]
    if 0 < len(alike) < len(rows):
        numbers = [str(row["pier"]) for row in alike]
        return f" (at mean values that is the mode of pier{'s' * bool(numbers[1:])} " + listed(numbers) + ")"
    weakest = min(rows, key=lambda row: row["ultimate_displacement_mm"])
    height = weakest["failure_height_mm"]
    place = say("{height:.3g|m} above the base", height=height / 1000) if height else say("at the base")
    if len(rows) == 1 and weakest["governed_by"] == mode:
        return ", " + place
    if weakest["governed_by"] != mode:
        place += f", by {weakest['governed_by']}"
    reach = weakest["ultimate_displacement_mm"] * (1 + _ALIKE)
    piers = [str(row.get("pier")) for row in rows if row["ultimate_displacement_mm"] <= reach]
    if len(rows) == 1:
        return " (at mean values the pier fails " + place + ")"
    if len(piers) == len(rows):
        return " (at mean values every pier fails " + place + ")"
    named = f"piers {listed(piers)} have" if piers[1:] else f"pier {piers[0]} has"
    return f" (the piers differ: at mean values {named} the least displacement capacity, and failure is " + place + ")"


def _provisos(results: Results, row: Record, fit: Record, limit: float) -> Iterator[Words]:
    inputs = results.summary["inputs"]
    ida = inputs["ida"]
    if limit == TOLERABLE_FREQUENCY:
        yield f"The limit is {TOLERABLE_SOURCE}."
    yield "Only collapse in an earthquake is judged, and not the strength under traffic."
    if "artificial" in ida or "records" not in ida:
        yield "Artificial records understate the frequency of collapse."
    if ida.get("model_uncertainty") == 0:
        yield "The model is taken as exact, which understates the frequency of collapse."
    elif ida.get("model_uncertainty", _TESTED_SCATTER) < _TESTED_SCATTER:
        yield "The model's error is taken as less than in the column tests, which lowers the frequency of collapse."
    yield from _eased_shaking(results.summary)
    if row["extension_share"] > _MOSTLY:
        yield "The frequency comes mostly from a part of the hazard curve that is extrapolated."
    if _unfinished(fit):
        yield f"{_unfinished(fit):,} of {fit['curves']:,} analyses of collapse did not finish, and are only bounds."


def _eased_shaking(summary: Summary) -> Iterator[Words]:
    """Choices that may be right, and lower the response."""
    name = "pier" if "pier" in summary["inputs"] else "bridge"
    given = summary["inputs"][name]
    member = given | {key: summary.get("means", {}).get(f"{name}.{key}", value) for key, value in given.items()}
    if "model" in summary["inputs"]["ida"]:
        return
    if member.get("damping_model") == "mass":
        yield "The damping does not fade as the hinges yield, which lowers the frequency of collapse."
    if member.get("damping", _USUAL_DAMPING) > _USUAL_DAMPING:
        yield "The damping is over the usual 5 %, which lowers the frequency of collapse."
    if G * member.get("mass", math.inf) < _OF_THE_LOAD * member.get("axial_load", 0.0):
        yield "The seismic mass weighs less than the axial load, which lowers the frequency of collapse."
