"""The criteria of a beam: its load rating, and its target reliability index."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict

import pandas as pd
from scipy.special import ndtr, ndtri

from rcdeg.analyses.judgement.criterion import (
    AGE,
    SEVERITY,
    Criterion,
    Reading,
    Record,
    by_age,
    telling_ages,
)
from rcdeg.analyses.judgement.forecast import unrated_loss
from rcdeg.analyses.rating.findings import LOAD_NAMES
from rcdeg.phrases import Phrase, Words, beside_limit, joined, listed, say
from rcdeg.results.store import Results
from rcdeg.structure.beams.resistances import Aashto, Eurocode
from rcdeg.structure.beams.traffic import IMPACT
from rcdeg.structure.beams.vehicles import EMERGENCY_VEHICLES
from rcdeg.structure.codes.aashto_mbe_2018 import GAMMA_INVENTORY, GAMMA_OPERATING, gamma_legal
from rcdeg.structure.materials.concrete import LEAST_NORMAL_WEIGHT
from rcdeg.study.names import key_name, limit_state_name

#: The age at which a rating passes 1 is known to within this many years.
_CROSSING_ERROR = 0.1
_SYSTEM = "system"
_ON_AVERAGE = "the samples lose more steel on average"
_SEVERE_IF_LARGE = (
    "dead_factor",
    "wearing_factor",
    "live_factor",
    "gamma_c",
    "gamma_s",
    "impact",
    "axle_factor",
    "lane_factor",
)
#: The years for which AASHTO LRFD was calibrated to the default target index.
_CALIBRATED_LIFE = 75.0


def criteria(results: Results, ages: Sequence[float]) -> Iterator[Criterion]:
    """`ages` are the study's own, from that of the judgement on."""
    checked: list[set[str]] = []
    if "rating" in results:
        yield from _ratings(results, ages)
        checked.append(set(results["rating"]["check"]))
    if "reliability" in results:
        yield _reliability(results, ages)
        checked.append(set(results["reliability"]["limit_state"]))
    if any(names & {"sagging", "flexure"} and not any(name.startswith("shear") for name in names) for names in checked):
        unchecked = Reading(
            ages[0], "undetermined", "not checked", "shear was not checked, since the study gives no live-load shear"
        )
        yield Criterion("the check in shear", "shear must be checked as well as bending", [unchecked])
    if results.summary.get("wide_stirrups") and any(name.startswith("shear") for names in checked for name in names):
        doubt = "its stirrups are counted in full, though they are so far apart that a crack may pass between them"
        unchecked = Reading(ages[0], "undetermined", "too wide", doubt)
        yield Criterion("the spacing of the stirrups", "stirrups that count must cross every crack", [unchecked])
    given = results.summary["inputs"].get("concrete", {}).get("unit_weight")
    weight = results.summary.get("means", {}).get("concrete.unit_weight", given)
    if checked and weight and weight < LEAST_NORMAL_WEIGHT:
        doubt = "its concrete is lightweight, and shear and anchorage were checked as for normal-weight concrete"
        unchecked = Reading(ages[0], "undetermined", "not checked", doubt)
        yield Criterion("the rules for lightweight concrete", "the code's reductions must be applied", [unchecked])


def _ratings(results: Results, ages: Sequence[float]) -> Iterator[Criterion]:
    summary = results.summary["rating"]
    aashto = summary["code"] == "aashto"
    level = "inventory"
    live_factor = summary["factors"]["live_factor"]
    if aashto and live_factor <= GAMMA_OPERATING:
        level = "operating"
    kind = "the rating"
    if aashto and (live_factor >= GAMMA_INVENTORY or live_factor == GAMMA_OPERATING):
        kind = f"the {level} rating"
    eased = _eased_factors(summary["factors"], aashto)

    def criterion(
        name: str, curve: pd.DataFrame, detail: pd.DataFrame, crossings: pd.Series, further: Sequence[str] = ()
    ) -> Criterion:
        """`further` are the eased factors of these loads alone."""
        readings = [_rated(results, rows, aashto) for rows in by_age(curve, ages[0]).values()]
        readings = _with_crossing(results, readings, crossings)
        places = by_age(detail, ages[0])
        governs = (_place(_lowest(places[age], aashto)) for age in telling_ages(readings, ages))
        requirement = "rating factor at least 1 (AASHTO)" if aashto else "utilisation at most 1 (Eurocode)"
        if eased or further:
            name += " with eased factors"
        own = ["These loads have a factor under the code's usual one: " + listed(further) + "."] if further else []
        return Criterion(name, requirement, readings, joined("; ", governs), [*provisos, *own])

    provisos: list[Words] = []
    if eased:
        provisos.append("These factors are less severe than the code's usual ones: " + listed(eased) + ".")
    if results.summary.get("random_loss"):
        provisos.append("The rating takes the corrosion at its mean inputs, so about half of such beams rate lower.")

    load = LOAD_NAMES.get(summary["live_load"], summary["live_load"])
    crossings = results["rating_life"][AGE]
    yield criterion(f"{kind} under {load}", results["rating_curve"], results["rating"], crossings)
    if "rating_vehicles" not in results:
        return
    vehicles = results["rating_vehicles"]
    design = vehicles[vehicles["level"] == level]
    # The first design load is the study's own, which is judged above.
    for name in design["vehicle"].unique()[1:]:
        rows = design[design["vehicle"] == name]
        yield criterion(f"{kind} under {LOAD_NAMES.get(name, name)}", rows, rows, pd.Series())
    if "rating_posting" in results:
        rows = vehicles[vehicles["level"] == "legal"]
        further = _eased_legal_loads(rows, results.summary["inputs"].get("rating", {}).get("adtt"), aashto)
        yield criterion("the rating for legal loads", rows, rows, results["rating_posting"][AGE], further)


def _eased_legal_loads(rows: pd.DataFrame, adtt: float | None, aashto: bool) -> list[str]:
    """Each whose own live-load factor is under the usual one, in words. That of an emergency vehicle is the least."""
    eased = []
    for row in rows.drop_duplicates("vehicle").to_dict("records"):
        usual = Eurocode.live_factor
        if aashto:
            usual = gamma_legal(0.0 if row["vehicle"] in EMERGENCY_VEHICLES else adtt)
        if row.get("live_factor", usual) < usual - 1e-9:
            eased.append(f"{row['vehicle']} {row['live_factor']:g} (for {usual:.3g})")
    return eased


def _eased_factors(factors: dict[str, float], aashto: bool) -> list[str]:
    """Each factor that raises the rating above what the code's own would give, in words."""
    usual = asdict(Aashto() if aashto else Eurocode()) | {"axle_factor": 1.0, "lane_factor": 1.0}
    if aashto:
        usual["impact"] = IMPACT
        if factors["live_factor"] == GAMMA_OPERATING:
            usual["live_factor"] = GAMMA_OPERATING
    eased = []
    for name, value in factors.items():
        if name in usual and name != "aggregate":
            is_eased = value < usual[name] if name in _SEVERE_IF_LARGE else value > usual[name]
            if is_eased:
                eased.append(f"{key_name(f'rating.{name}')} {value:g} (for {usual[name]:g})")
    return eased


def _lowest(rows: Sequence[Record], aashto: bool) -> Record:
    """A row with no value may be the worst, so it comes first."""

    def reserve(row: Record) -> float:
        value = row["rating_factor"] if aashto else -row["utilisation"]
        return -math.inf if math.isnan(value) else value

    return min(rows, key=reserve)


def _rated(results: Results, rows: Sequence[Record], aashto: bool) -> Reading:
    """Of all the checks or vehicles at one age."""
    row = _lowest(rows, aashto)
    value = row["rating_factor" if aashto else "utilisation"]
    if math.isnan(value):
        return Reading(row[AGE], "undetermined", "unknown", "the rating gave no number")
    passes = value >= 1 if aashto else value <= 1
    reading = Reading(row[AGE], "adequate" if passes else "not_adequate", beside_limit(value, 1.0))
    for each in rows:
        unrated = unrated_loss(results, row[AGE], each["check"])
        if unrated and each["utilisation"] > 1 - unrated:
            which = "the worst places that were read lose more steel" if "surveys" in results else _ON_AVERAGE
            return reading.doubted(f"{which} than the rating takes, and may use up its margin")
    return reading


def _with_crossing(results: Results, readings: list[Reading], crossings: pd.Series) -> list[Reading]:
    """With a reading on each side of the age at which the rating was found to pass 1, if that is its first lapse."""
    lapse = next((index for index, each in enumerate(readings) if each.outcome != "adequate"), 0)
    if not lapse or readings[lapse].outcome != "not_adequate":
        return readings
    before = readings[lapse - 1].age
    after = readings[lapse].age
    crossing = float(crossings.min())
    if not before - _CROSSING_ERROR <= crossing <= after + _CROSSING_ERROR:
        return readings
    passing = Reading(crossing - _CROSSING_ERROR, "adequate")
    if unrated_loss(results, crossing, "shear"):
        passing = passing.doubted("the samples lose more steel than the rated beam, so add ages to follow it further")
    sides = [passing, Reading(crossing + _CROSSING_ERROR, "not_adequate")]
    return [*readings[:lapse], *(each for each in sides if before < each.age < after), *readings[lapse:]]


def _place(row: Record) -> Phrase:
    text = say("at {age:g|years}, {check}", age=row[AGE], check=row["check"])
    if row.get("level") == "legal":
        text += f" under {row['vehicle']}"
    text += say(", {position:.1f|m} from the left end", position=row["position_mm"] / 1000)
    if row.get("cause", "moment") not in ("moment", "shear"):
        text += f", by {row['cause']}"
    return text


def _reliability(results: Results, ages: Sequence[float]) -> Criterion:
    summary = results.summary["reliability"]
    curve = by_age(results.tables.get("reliability_curve", results["reliability"]), ages[0])
    simulated = {each["age_years"]: each["simulated"] for each in summary.get("cross_check", ())}
    period = summary.get("reference_period_years")
    is_default = "target" not in results.summary.get("study", {}).get("reliability", {"target": None})
    provisos = []
    needed = -math.inf
    if "limit_states" in results.summary["inputs"].get("reliability", {}) and "loads" not in results.summary["inputs"]:
        provisos.append("Only the user's own limit states are judged.")
    if is_default:
        provisos.append(f"The target is the default, which is that of AASHTO LRFD for {_CALIBRATED_LIFE:g} years.")
        if period:
            needed = float(-ndtri(ndtr(-summary["target"]) * period / _CALIBRATED_LIFE))
    unanchored = _fails_by_anchorage(results)
    readings = []
    for age, rows in curve.items():
        # The system comes first, so that its result is the one given unless a part of it is worse.
        found = [_indexed(row, summary.get("too_high_by", 0.0)) for row in sorted(rows, key=_is_a_part)]
        reading = min(found, key=lambda each: SEVERITY.index(each.outcome))
        highest = simulated.get(age, {}).get("beta_high")
        if highest is not None and highest < rows[0]["target_beta"]:
            reading = reading.doubted("a check by simulation falls below the target")
        if min(row["beta"] for row in rows) < needed:
            reading = reading.doubted(f"for so short a reference period the default target amounts to {needed:.1f}")
        if _has_a_fixed_live_load(results):
            reading = reading.doubted("a live load is given with no scatter, so the index is too high")
        if age >= unanchored:
            reading = reading.doubted("the rating fails by anchorage, which the reliability does not count")
        readings.append(reading)
    requirement = say("reliability index at least {target:.3g}", target=curve[ages[0]][0]["target_beta"])
    if isinstance(summary["target"], list):
        requirement += " at this age"
    if period:
        requirement += say(", for a reference period of {period:g|years}", period=period)
    governs = (_weakest(results, curve[age]) for age in telling_ages(readings, ages))
    return Criterion("the target reliability", requirement, readings, joined("; ", filter(None, governs)), provisos)


def _fails_by_anchorage(results: Results) -> float:
    """The first of the study's ages at which a rating does so; infinite for none."""
    rows = results["rating"].to_dict("records") if "rating" in results else []
    return min(
        (row[AGE] for row in rows if row.get("cause") == "anchorage" and row["utilisation"] > 1), default=math.inf
    )


def _has_a_fixed_live_load(results: Results) -> bool:
    loads = results.summary["inputs"].get("loads")
    if loads is None:
        return False
    given = [loads[name] for name in ("live_moment", "live_hogging") if name in loads] + loads.get("live_shear", [])
    if "live_moment" not in loads:
        given = [loads.get("live_ratio", 1.0)]
    return any(each and not isinstance(each, dict) for each in given)


def _is_a_part(row: Record) -> bool:
    return row["limit_state"] != _SYSTEM


def _indexed(row: Record, too_high_by: float) -> Reading:
    """`too_high_by` is the most that a check by simulation found the method to overrate any index."""
    age = row[AGE]
    beta = row["beta"]
    target = row["target_beta"]
    if math.isnan(beta):
        return Reading(age, "undetermined", "unknown", "the analysis did not converge")
    result: Words = beside_limit(beta, target)
    if row["status"] == "no_failures":
        if beta >= target:
            return Reading(age, "adequate", "above " + result)
        return Reading(age, "undetermined", "above " + result, "the index is only a lower bound, from too few samples")
    if row["status"] == "all_failed":
        return Reading(
            age, "not_adequate" if beta < target else "undetermined", "below " + result, "every sample failed"
        )
    low = high = beta
    if not math.isnan(row["pf_high"]):
        low = -math.inf if math.isnan(row["beta_low"]) else row["beta_low"]
        high = math.inf if math.isnan(row["beta_high"]) else row["beta_high"]
        result += " (" + beside_limit(low, target) + " to " + beside_limit(high, target) + ")"
    if high < target:
        return Reading(age, "not_adequate", result)
    if low < target:
        return Reading(age, "undetermined", result, "the 95 % interval of the index spans the target")
    if beta - too_high_by < target:
        return Reading(age, "undetermined", result, "simulation shows the method to err by more than the margin")
    return Reading(age, "adequate", result)


def _weakest(results: Results, rows: Sequence[Record]) -> Words:
    """The limit state with the lowest index at one age, unless all are bounds."""
    age = rows[0][AGE]
    parts = [row for row in rows if _is_a_part(row)]
    known = [row for row in parts if row["status"] in ("ok", "all_failed")]
    if not known and len(parts) > 1:
        return ""
    name = min(known or parts, key=lambda row: row["beta"])["limit_state"]
    text = say("at {age:g|years}, {name}", age=age, name=limit_state_name(name))
    positions = results.summary["reliability"].get("weakest_positions_mm", {}).get(name)
    position = positions[results.summary["inputs"]["ages"].index(age)] if positions else None
    if position is not None:
        text += say(", {position:.1f|m} from the left end", position=position / 1000)
    return text
