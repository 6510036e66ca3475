"""What a repair avoids, which one is recommended, and which piers a budget buys one for."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from verification.checks.seismic.loss import annual_loss_at, at_many_ages, life
from verification.frame import Disagreement, Study, Trial, changed, check, compare
from verification.frame.source import short
from verification.frame.trial import Refused
from verification.references.seismic import risk

UNDECIDED = r"\btie|cannot be told|cannot tell|too close"
ALL_BUT_COVER = ["area", "yield", "ductility", "confinement", "bond"]


@check(families=["repaired_pier"], share=0.4)
def renewal_by_quadrature(trial: Trial) -> Iterator[Disagreement]:
    """The loss that a renewal avoids if it is done today, from the unrepaired pier at many ages."""
    study = changed(trial.study, {"ida.fill_all": True, "ida.refine": None})
    today, end = life(study)
    renewed = float(risk.age_of_the_steel(study["repair"], today, np.array(today)))
    dense = trial.run(at_many_ages(trial.study, renewed))
    if dense.fragility.zero_probability.any():
        return
    loss_at = annual_loss_at(dense)
    interest = study["loss"].get("discount_rate", 0.02)
    before = risk.discounted(loss_at, today, end, interest)
    after = risk.discounted(lambda t: loss_at(risk.age_of_the_steel(study["repair"], today, t)), today, end, interest)
    row = trial.run(study).repair_options.set_index("option").loc["renewal"]
    avoided = before - after
    yield from compare(
        "loss-avoided", "the loss avoided", row.loss_avoided, avoided, absolute=0.05 * before, other=study
    )
    cost = study["repair"]["cost"] + study["repair"].get("downtime", 0) * study["loss"].get("downtime_cost", 0)
    ratio = row.loss_avoided / cost
    yield from compare("benefit-cost", "the benefit-cost ratio", row.benefit_cost_ratio, ratio, rel=1e-6, other=study)


@check(families=["repaired_pier"], share=0.6)
def patch_and_jacket_by_quadrature(trial: Trial) -> Iterator[Disagreement]:
    """The loss that each avoids if it is done today, from studies of the pier as it is and as each would leave it."""
    bare = trial.vary({"repair": None})
    jacket = _alone(trial.study, "jacket")
    patch = _alone(trial.study, "patch")
    jacketed = trial.vary({"repair": None, "jacket": jacket["jacket"]})
    covered = trial.vary({"repair": None, "corrosion.effects": ALL_BUT_COVER})
    if any(each.fragility.zero_probability.any() for each in (bare, jacketed, covered)):
        return
    today, end = life(trial.study)
    worst = bare.corrosion_bars.groupby("age_years").steel_loss.max()

    def with_jacket(ages: np.ndarray) -> np.ndarray:
        return annual_loss_at(jacketed)(risk.age_of_the_steel(jacket | {"restores": 0}, today, ages))

    def with_patch(ages: np.ndarray) -> np.ndarray:
        steel_age = risk.age_of_the_steel(patch | {"restores": 0}, today, ages)
        sound = (worst[today] + 1e-12) / (np.interp(steel_age, worst.index, worst) + 1e-12)
        return sound * annual_loss_at(covered)(steel_age) + (1 - sound) * annual_loss_at(bare)(steel_age)

    interest = trial.study["loss"].get("discount_rate", 0.02)
    before = risk.discounted(annual_loss_at(bare), today, end, interest)
    for name, repaired in (("jacket", with_jacket), ("patch", with_patch)):
        avoided = before - risk.discounted(repaired, today, end, interest)
        found = _benefits(trial.results)[name]
        yield from compare(
            f"{name}-avoids", f"the loss that the {name} avoids", found, avoided, absolute=0.002 * before
        )


@check(families=["repaired_pier"])
def a_short_jacket_is_as_short_in_a_repair(trial: Trial) -> Iterator[Disagreement]:
    """A run says that a repair's jacket is too short just when it says so of the pier in that jacket today."""
    today, _ = life(trial.study)
    built = {"jacket": _alone(trial.study, "jacket")["jacket"], "ages": [today], "pushover": {"interaction": False}}
    jacketed = trial.vary(dict.fromkeys(["repair", "loss", "hazard", "ida"]) | built)
    told = [any("is too short" in text for text in each.warnings) for each in (trial.results, jacketed)]
    if told[0] != told[1]:
        yield Disagreement("short-repair-jacket", f"too short as a repair: {told[0]}; as built: {told[1]}")


@check(families=["repaired_pier"])
def repair_never_raises_the_risk(trial: Trial) -> Iterator[Disagreement]:
    """Under a few records a changed pier may really do worse, so a rise counts only if every step shows less of one.

    A patch changes a lightly corroded pier in a jacket so little, that the search's own noise shows most there.
    """
    if trial.results.ida.equals(trial.vary({"ida.fill_all": True}).ida):
        return  # A study of this size tries every step, so no rise can come from its search.
    light = short(trial.study["corrosion"]["penetration"] * trial.source.uniform("lighter", 0.2, 0.6))
    patched = {
        "jacket": _alone(trial.study, "jacket")["jacket"],
        "repair": _alone(trial.study, "patch"),
        "ida.records": None,
        "ida.artificial": {
            "count": 2,
            "duration": trial.source.uniform("duration", 11, 16),
            "soil": trial.source.choice("soil", "BCD"),
        },
    }
    study = changed(changed(trial.study, patched), {"jacket.end": None, "corrosion.penetration": light})
    heights = [short(study["pier"]["height"] * share) for share in np.linspace(0.8, 1.25, 10)]
    found = trial.run(study, cases=pd.DataFrame({"pier.height": heights})).repair_options
    rises = _rise(found).to_numpy()
    if rises.max() > 1.04:
        study = changed(study, {"pier.height": heights[rises.argmax()]})
        true_rise = _rise(trial.run(changed(study, {"ida.fill_all": True})).repair_options).iloc[0]
        if rises.max() > 1.04 * true_rise:
            detail = f"the patch multiplies the collapse frequency by {rises.max():.2f}; by every step, {true_rise:.2f}"
            yield Disagreement("repair-raises-risk", detail, other=study)


@check(families=["repaired_pier"])
def advice_is_that_of_every_step(trial: Trial) -> Iterator[Disagreement]:
    """Where the search misjudges how far apart two options are, price them so that this decides between them.

    The wrong one must not then be called the best, unless the verdict says that they tie.
    """
    searched = _benefits(trial.results)
    right = _benefits(trial.vary({"ida.fill_all": True}))
    error = (searched - right)[right > 0]
    if len(error) < 2 or error.max() - error.min() < 0.01 * right.max():
        return
    flattered = error.idxmax()
    slighted = error.idxmin()
    net = 0.7 * right[[flattered, slighted]].min()
    costs = {flattered: right[flattered] - net + (error.max() - error.min()) / 2, slighted: right[slighted] - net}
    options = [_alone(trial.study, name) | {"cost": round(cost, 2)} for name, cost in costs.items()]
    study = changed(trial.study, {"repair": {"options": options}})
    results = trial.run(study)
    if _best(results) == flattered and not re.search(UNDECIDED, " ".join(results.headlines)):  # noqa: SIM102
        if _best(trial.run(changed(study, {"ida.fill_all": True}))) == slighted:
            yield Disagreement(
                "advice-from-noise", f"it names the {flattered}; every step, the {slighted}", other=study
            )


@check(families=["repaired_pier"])
def no_verdict_rests_on_bounds(trial: Trial) -> Iterator[Disagreement]:
    """Stripes far above or far below every capacity give only bounds, which say nothing of a repair that pays well."""
    benefits = _benefits(trial.results)
    if benefits.max() <= 0:
        return
    repair = _alone(trial.study, benefits.idxmax()) | {"cost": short(benefits.max() / 3)}
    medians = trial.results.fragility.median_g
    level = trial.source.choice("level", [5 * medians.max(), medians.min() / 4])
    study = changed(trial.study, {"repair": repair, "ida.stripes": [short(level), short(1.3 * level)]})
    results = trial.run(study)
    verdicts = [text for text in results.headlines if re.search(r"pays at no age|does not pay", text)]
    if verdicts and results.fragility.status.str.contains("bound").all():
        yield Disagreement("verdict-from-bounds", f"a repair that pays threefold: {verdicts[0]}", other=study)


@check(families=["repaired_pier"])
def budget_by_enumeration(trial: Trial) -> Iterator[Disagreement]:
    """Six piers, of which five are alike and differ only in what their repair costs."""
    source = trial.source
    repair = _alone(trial.study, "renewal") | {"restores": 1.0}
    study = changed(
        trial.study, {"repair": repair, "ida.records": trial.study["ida"]["records"][:2], "ida.max_runs": 8}
    )
    if source.chance("inspected, with no today"):
        study = _inspected_with_no_today(trial, study)
    costs = [short(repair["cost"] * source.uniform(f"cost {index}", 0.85, 1.2)) for index in range(6)]
    heights = [study["pier"]["height"]] * 5 + [short(study["pier"]["height"] * source.uniform("height", 0.8, 1.25))]
    cases = pd.DataFrame({"case": list("ABCDEF"), "repair.cost": costs, "pier.height": heights})
    budget = short(source.uniform("spare", 0.9, 0.99) * sum(sorted(costs)[: source.integer("too many", 3, 4)]))
    table = trial.run(study, cases=cases, budget=budget).priorities
    closure = repair.get("downtime", 0) * study["loss"].get("downtime_cost", 0)
    prices = dict(zip(cases["case"], costs, strict=True))
    for row in table.itertuples():
        yield from compare("budget-price", f"the cost of {row.case}", row.cost, prices[row.case] + closure, rel=1e-9)
    benefit, cost = risk.best_within_budget(table.cost.to_numpy(), table.loss_avoided.to_numpy(), budget)
    bought = table[table.selected.astype(bool)]
    what = f"with costs of {costs} and a budget of {budget:g}"
    yield from compare("budget-benefit", f"the loss avoided {what}", bought.loss_avoided.sum(), benefit, rel=1e-6)
    yield from compare("budget-cost", f"the sum spent {what}", bought.cost.sum(), cost, rel=1e-6)


@check(families=["repaired_pier"])
def sensitivity_is_the_changed_study(trial: Trial) -> Iterator[Disagreement]:
    """An end of the tornado plot against the study that makes that change, each option at its best age."""
    results = trial.results
    if "repair_sensitivity" not in results.tables:
        return
    assumption = trial.source.choice("assumption", ["hazard", "discount rate", "model uncertainty"])
    rows = results.repair_sensitivity[results.repair_sensitivity.assumption == assumption]
    factor = trial.source.choice("end", sorted(set(rows.factor)))
    site = trial.study["hazard"][0]
    rates = site.get("rates") or 1 / np.array(site["return_periods"])
    changes = {
        "hazard": {"hazard.0.rates": (factor * np.array(rates)).tolist(), "hazard.0.return_periods": None},
        "discount rate": {"loss.discount_rate": factor * trial.study["loss"].get("discount_rate", 0.02)},
        "model uncertainty": {"ida.model_uncertainty": factor * float(results.fragility.beta_model.max())},
    }
    study = changed(trial.study, changes[assumption])
    years = trial.run(study).repair
    # An option that pays at no age is given no best age, and is taken where its benefit-cost ratio is best.
    best_ratio = results.repair.set_index("repair_age_years").groupby("option").benefit_cost_ratio.idxmax()
    best_ages = results.repair_options.set_index("option").best_age_years.fillna(best_ratio)
    for row in rows[rows.factor == factor].itertuples():
        own = years[years.option == row.option]
        right = own.iloc[(own.repair_age_years - best_ages[row.option]).abs().argmin()]
        what = f"the net benefit of the {row.option} with the {assumption} times {factor:g}"
        slack = 0.02 * years.loss_avoided.abs().max()
        yield from compare("repair-sensitivity", what, row.net_benefit, right.net_benefit, absolute=slack, other=study)


@check(families=["repaired_pier"], share=0.15)
def an_inspection_stands_for_today(trial: Trial) -> Iterator[Disagreement]:
    """With no `today`, each option has the same benefit-cost ratio at the inspection."""
    undated = _inspected_with_no_today(trial, changed(trial.study, {"repair.age": None}))
    dated = changed(undated, {"today": trial.study["today"]})
    expected = trial.run(dated).repair_options.set_index("option").benefit_cost_ratio
    try:
        found = trial.run(undated).repair_options.set_index("option").benefit_cost_ratio
    except Refused as refusal:
        yield Disagreement("undated-repair-refused", str(refusal), other=undated)
        return
    for option, ratio in expected.items():
        what = f"the benefit-cost ratio of the {option}"
        yield from compare("undated-repair", what, found[option], ratio, rel=0.01, absolute=1e-9, other=undated)


def _inspected_with_no_today(trial: Trial, study: Study) -> Study:
    """Repairs are then made from the inspection on, while the study's money is discounted to its first age."""
    today, last = study["ages"]
    measured = {"initiation": 0.3 * today, "ages": [today], "loss": [trial.source.uniform("found", 0.05, 0.15)]}
    return changed(study, {"today": None, "ages": [0.0, today, last], "corrosion": measured})


def _benefits(results: Any) -> pd.Series:
    return results.repair_options.set_index("option").loss_avoided


def _alone(study: Study, name: str) -> Study:
    """One of the study's repairs, with no closure and no planned age."""
    option = next(each for each in (study["repair"], *study["repair"]["options"]) if each["name"] == name)
    return {key: value for key, value in option.items() if key not in ("options", "downtime", "age")}


def _rise(options: pd.DataFrame) -> pd.Series:
    return options.collapse_frequency / options.collapse_frequency_before


def _best(results: Any) -> str:
    return results.repair.set_index("option").net_benefit.idxmax()
