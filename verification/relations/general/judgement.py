"""The judgement follows from the tables, by a plain reading of them."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from verification.frame import Disagreement, Trial, as_list, changed, check, get, has_key, means
from verification.frame.source import short

if TYPE_CHECKING:
    from rcdeg import Results

ONE_PER_CENT_IN_50_YEARS = 2e-4
READING_ERROR = 0.02
CHECKS = (("rating", "check"), ("reliability", "limit_state"))
HALF_THE_TESTED_SCATTER = 0.2077


class Seen(NamedTuple):
    """A row of a table. It `passes` or `fails` beyond doubt, or does neither."""

    what: str
    age: float
    passes: bool
    fails: bool


def _ratings(results: "Results", study: dict) -> Iterator[Seen]:
    for row in results.rating_curve.itertuples():
        yield Seen(row.check, row.age_years, row.rating_factor >= 1, row.rating_factor < 1)
    aashto = get(study, "rating.code") == "aashto"
    level = "operating" if aashto and (get(study, "rating.live_factor") or 1.75) <= 1.35 else "inventory"
    for row in results.rating_vehicles.itertuples():
        if row.level in (level, "legal"):
            yield Seen(row.vehicle, row.age_years, row.rating_factor >= 1, row.rating_factor < 1)


def _indices(results: "Results") -> Iterator[Seen]:
    for row in results.reliability_curve.itertuples():
        low = row.beta if math.isnan(row.beta_low) else row.beta_low
        high = row.beta if math.isnan(row.beta_high) else row.beta_high
        passes = low >= row.target_beta and row.status in ("ok", "no_failures")
        fails = high < row.target_beta and row.status in ("ok", "all_failed")
        yield Seen(row.limit_state, row.age_years, passes, fails)


def _frequencies(results: "Results", study: dict) -> Iterator[Seen]:
    limit = get(study, "ida.tolerable_frequency") or ONE_PER_CENT_IN_50_YEARS
    fits = results.fragility.query("limit_state == 'SC'").set_index("age_years")
    member = study.get("pier") or study["bridge"]
    modes = {"buckling", "fatigue", "shear", "axial"} | ({"splice"} if "splice_length" in str(member) else set())
    realistic = "records" in study["ida"] and modes <= set(as_list(member.get("failure_modes", list(modes))))
    realistic &= get(study, "ida.model_uncertainty", 1.0) >= HALF_THE_TESTED_SCATTER
    random = {name for key in results.summary.get("means", ()) for name in key.split(".")}
    realistic &= "sampling" in study or not random & {"chloride", "carbonation", "corrosion"}
    for row in results.risk.query("limit_state == 'SC'").itertuples():
        fit = fits.loc[row.age_years]
        finished = fit.not_converged + fit.failed <= 0.05 * fit.curves
        passes = row.high <= limit and fit.status == "fitted" and finished and realistic
        fails = row.annual_frequency > limit and not row.low <= limit and fit.status != "lower_bound"
        yield Seen(row.site, row.age_years, passes, fails)


def _rows(results: "Results", study: dict) -> list[Seen]:
    rows = []
    if "rating" in results:
        rows += _ratings(results, study)
    if "reliability" in results:
        rows += _indices(results)
    if "risk" in results:
        rows += _frequencies(results, study)
    return rows


def _omits_shear(results: "Results") -> bool:
    """Whether the rating or the reliability does."""
    checked = (results[table][column] for table, column in CHECKS if table in results)
    return any(not names.str.startswith("shear").any() for names in checked)


def _leaves_out(results: "Results") -> bool:
    """Whether the study omits the loss of area or a live load's scatter, or a target for its short period."""
    inputs = results.summary["inputs"]
    if any("area" not in table.get("effects", ["area"]) for table in _corrosion_tables(inputs)):
        return True
    if "risk" in results and _eases_a_pier(inputs):
        return True
    exposed = any(name in inputs for name in ("chloride", "carbonation"))
    if exposed and "corrosion" not in inputs:
        return True
    if "reliability" not in results or "loads" not in inputs:
        return False
    loads = inputs["loads"]
    live = [loads.get("live_ratio")]
    if "live_moment" in loads:
        live = [loads["live_moment"], loads.get("live_hogging"), *loads.get("live_shear", [])]
    short = "live_period" in loads and "target" not in results.summary["study"]["reliability"]
    return short or any(isinstance(each, float) for each in live)


def _steel_may_scatter(results: "Results") -> bool:
    """Whether a size of the section is random, or the depth of the pits."""
    tables = list(_corrosion_tables(results.summary["inputs"]))
    sizes = ("cover", "depth", "diameter", "area", "height")
    by_size = any("section." in key and key.endswith(sizes) for key in results.summary.get("means", ()))
    return any(by_size or (table.get("pitting") and "pitting_factor" not in table) for table in tables)


def _found_worse(results: "Results", errors: float) -> bool:
    """Whether all the readings of a finding are worse than 95 % of the updated model's, by so many `errors`."""
    if "observations" not in results:
        return False
    rows = results.observations
    excess = (rows.observed - rows.posterior_p95).where(rows.kind != "cover", rows.posterior_p05 - rows.observed)
    by_finding = (excess - errors * rows.sd.fillna(0.0)).groupby([rows.observation, rows.age_years])
    dismissed = (rows.kind == "cracking") & (rows.observed > rows.posterior_mean + 0.5)
    return bool((by_finding.min() if errors else by_finding.max()).gt(0).any() or dismissed.any())


def _last_seen(results: "Results") -> float:
    """The last age at which the member was inspected, or its loss measured."""
    ages = [age for table in _corrosion_tables(results.summary["inputs"]) for age in table.get("ages", [])]
    return max([0.0, *ages, *(results.observations.age_years if "observations" in results else ())])


def _eases_a_pier(inputs: dict) -> bool:
    """Whether it is given more than the model's displacement capacity, or is spared an effect of corrosion."""
    members = [inputs.get("pier") or inputs["bridge"], *get(inputs, "bridge.piers", [])]
    factors = [member.get("capacity_factor", 1.0) for member in members]
    effects = [set(table["effects"]) | {"bond"} for table in _corrosion_tables(inputs) if "effects" in table]
    for laws in (table["laws"] for table in _corrosion_tables(inputs) if "laws" in table):
        weak = laws["yield_slope"] < 0.25 or laws["cover_softening"] < 0.05
        if weak or laws["ductility_factor"] > 0.3042 or laws["ductility_exponent"] > 0.9166:
            return True
    return any(isinstance(each, dict) or each > 1 for each in factors) or any(len(each) < 6 for each in effects)


def _corrosion_tables(inputs: dict) -> Iterator[dict]:
    for member in [inputs, *get(inputs, "bridge.piers", [])]:
        if "corrosion" in member:
            yield from [member["corrosion"], *get(member, "corrosion.zones", [])]


@check(lambda study: has_key("ida.tolerable_frequency"))
def the_judgement_follows_from_the_tables(trial: Trial) -> Iterator[Disagreement]:
    """Adequate only where every row from today on passes, and for as long as they do."""
    results = trial.results
    judgement = results.summary["judgement"]
    ages = results.summary["inputs"]["ages"]
    now = trial.study.get("today", min(ages))
    rows = [row for row in _rows(results, trial.study) if row.age >= now - 1e-9]
    present = [row for row in rows if math.isclose(row.age, now)]
    allowed = {"undetermined"}
    # The run also holds the method against a simulation, which is in no table.
    method = results.summary.get("reliability", {})
    doubted = "too_high_by" in method or any(
        (each["simulated"]["beta_high"] or math.inf) < each["beta"] for each in method.get("cross_check", ())
    )
    # Nor do the tables say what the corrosion leaves out: a measured capacity, or the scatter of a rated beam's loss.
    doubted |= "loss_beyond_means" in results.summary or bool(get(trial.study, "maintenance.measured"))
    doubted |= any(_keeps_bars_sound(text) for text in results.summary["warnings"])
    doubted |= any(now in results.summary.get(entry, ()) for entry in ("spared_at_ages", "long_gap_at_ages"))
    doubted |= _leaves_out(results) or _found_worse(results, 0.0)
    doubted |= "risk" in results and "sampling" not in trial.study and _steel_may_scatter(results)
    if not rows:
        allowed = {"no_criterion"}
    elif any(row.fails for row in present):
        allowed = {"not_adequate"}
    elif all(row.passes for row in present) and not _omits_shear(results):
        allowed = {"adequate", "undetermined"} if doubted else {"adequate"}
    lightweight = means(get(trial.study, "concrete.unit_weight", 25.0)) < 21
    said = " ".join(results.summary["warnings"])
    unfounded = "a crack may pass" in said or (_keeps_bars_sound(said) and now > 0)
    if "adequate" in allowed and (lightweight or unfounded or _found_worse(results, 4.0)):
        allowed = {"undetermined"}
    seen = _last_seen(results)
    if (
        "adequate" in allowed
        and (seen or trial.study.keys() & {"built", "observations"})
        and "today" not in trial.study
    ):
        allowed.add("undetermined")  # it may by now be older than the ages at which it passes
    if judgement["outcome"] not in allowed:
        yield Disagreement("judgement-outcome", f"it is {judgement['outcome']}, and the tables give {sorted(allowed)}")
    until = judgement["until_years"]
    if (until is None) == (judgement["outcome"] == "adequate"):
        yield Disagreement("judgement-until-missing", f"it is {judgement['outcome']} until {until}")
    if until is None:
        return
    lapse = min((row.age for row in rows if not row.passes), default=math.inf)
    for name in ("rating_life", "rating_posting"):
        if name in results:
            lapse = min([lapse, *(age + 0.05 for age in results[name].age_years.dropna() if age > now)])
    if not now <= until <= max(ages) or until >= lapse:
        yield Disagreement("judgement-until-too-late", f"it is adequate until {until:g}, but lapses by {lapse:g}")
    if "today" not in trial.study and seen > until:
        yield Disagreement("judgement-until-past", f"it is adequate until {until:g}, but was inspected at {seen:g}")
    tables = list(_corrosion_tables(results.summary["inputs"]))
    measured = [table for table in tables if table.get("rate") == "measured"]
    if until > now and (not tables or any("ages" not in table for table in measured)):
        yield Disagreement("judgement-until-not-forecast", f"it is adequate until {until:g}, with no loss forecast")
    for table in (table for table in measured if len(table.get("ages", ())) > 1):
        level = any(table[name][-1] == table[name][-2] for name in ("loss", "stirrup_loss") if name in table)
        if level and "law" not in table and until > max(now, table["ages"][-1]):
            yield Disagreement("judgement-until-past-level", f"it is adequate until {until:g}, with a loss held level")
    doubted |= not tables or any("ages" not in table or table["ages"][-1] < max(ages) for table in measured)
    passed = max((age for age in ages if age < lapse - 0.1), default=now)
    if until < passed and not doubted and "risk" not in results:
        yield Disagreement("judgement-until-too-early", f"it is adequate until {until:g}, but passes at {passed:g}")


@check(lambda study: has_key("ida.tolerable_frequency"), families=["rated_girder", "rated_slab"], share=0.3)
def a_loss_that_was_found_is_not_passed_over(trial: Trial) -> Iterator[Disagreement]:
    """Under a prior that can hardly give it, on a girder whose traffic is light enough to leave it adequate."""
    source = trial.source
    age = max(trial.study["ages"])
    found = source.uniform("found", 0.1, 0.45)
    rate = source.uniform("loss of radius", 0.1, 0.6) / age
    prior = {"dist": "uniform", "min": short(0.3 * rate), "max": short(rate)}
    if source.chance("unbounded"):
        prior = {"dist": "normal", "mean": short(rate), "cov": source.uniform("cov", 0.05, 0.25)}
    changes = {
        "today": age,
        "corrosion": {"rate": "penetration", "initiation": 0.0, "penetration": prior},
        "observations": [{"kind": "steel_loss", "age": age, "loss": found}],
        "rating": {"code": get(trial.study, "rating.code"), "distribution": 0.02},
    }
    study = changed(trial.study, changes)
    results = trial.run(study)
    rated = results.corrosion_bars.query("age_years == @age").steel_loss.max()
    passed = [each["name"] for each in results.summary["judgement"]["criteria"] if each["outcome"] == "adequate"]
    if passed and rated < found - 4 * READING_ERROR:
        detail = f"{found:.0%} was found lost and at most {rated:.0%} is rated, but it meets {passed[0]}"
        yield Disagreement("judgement-passes-over-a-loss", detail, other=study)
    read = results.observations.iloc[0]
    if found > read.posterior_p95 and not any("unsafe" in text for text in results.summary["warnings"]):
        detail = f"{found:.0%} was found lost and the results rest on {read.posterior_mean:.0%}, with no warning"
        yield Disagreement("reading-discounted-in-silence", detail, other=study)


@check(lambda study: "corrosion" in study, families=["rated_girder", "rated_slab"], share=0.2)
def a_rating_that_is_spared_an_effect_says_so(trial: Trial) -> Iterator[Disagreement]:
    spared = trial.source.choice("spared", [{"corrosion.effects": ["area"]}, {"corrosion.laws.yield_slope": 0.0}])
    study = changed(trial.study, spared)
    remarks = trial.run(study).summary["judgement"]["remarks"]
    if not any("yield stress" in each["text"] for each in remarks):
        yield Disagreement("judgement-eased-in-silence", f"no remark names {next(iter(spared))}", other=study)


def _keeps_bars_sound(warning: str) -> bool:
    """Whether it says that bars which are exposed are kept sound."""
    ways = ("keeps the bars there sound", "its own exposure replaces the member's", "only with the chloride at it")
    return any(way in warning for way in ways)
