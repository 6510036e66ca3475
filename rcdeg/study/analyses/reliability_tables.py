"""The tables and headlines of the reliability analysis."""

import math
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from rcdeg.lifecycle.reliability import Crossing, LifeReliability
from rcdeg.lifecycle.reliability.problem import SYSTEM
from rcdeg.lifecycle.reliability.target import target_beta
from rcdeg.probability import FormResult, Reliability
from rcdeg.study.context import Run
from rcdeg.study.words import age_label

if TYPE_CHECKING:
    import pandas as pd

_METHOD_NAMES = {
    "form": "FORM",
    "monte_carlo": "Monte Carlo",
    "importance_sampling": "importance sampling",
    "subset_simulation": "subset simulation",
    "lognormal": "lognormal safety factor",
}


def columns(result: Reliability) -> dict[str, Any]:
    """A result as table cells. An interval's open end, and the interval of a method that has none, stay empty."""
    ends = {name: getattr(result, name) for name in ("beta_low", "beta_high", "pf_low", "pf_high")}
    finite = {name: end if end is not None and math.isfinite(end) else math.nan for name, end in ends.items()}
    words = {"method": result.method, "status": result.status, "message": result.message}
    return {"beta": result.beta, "pf": result.pf, **finite, **words}


def _frame(life: LifeReliability, axis: str = "age_years") -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(
        {axis: age, "limit_state": name, **columns(results[index])}
        for index, age in enumerate(life.ages)
        for name, results in life.results.items()
    )


def by_thickness(life: LifeReliability, residual: dict[str, list[float]]) -> "pd.DataFrame":
    """Beta and the residual capacity factor, where `life` runs over thickness losses."""
    table = _frame(life, "thickness_loss_mm")
    shares = [
        residual[name][i] if name in residual else math.nan for i in range(len(life.ages)) for name in life.results
    ]
    table.insert(2, "residual_capacity", shares)
    return table


def _worst_so_far(life: LifeReliability) -> LifeReliability:
    """When nothing is drawn anew, a member has failed by an age if it fails at the worst age up to then."""

    def worse(earlier: Reliability, later: Reliability) -> Reliability:
        return earlier if earlier.status != "no_failures" and earlier.beta < later.beta else later

    return LifeReliability(life.ages, {name: tuple(accumulate(each, worse)) for name, each in life.results.items()})


def report(
    run: Run, life: LifeReliability, analytical: LifeReliability | None, repeated: LifeReliability | None
) -> None:
    """Add the tables and headlines. `analytical` stands beside an FE `life`; `repeated` is under renewed live loads."""
    import pandas as pd

    study: Any = run.study
    target, cumulative = study.reliability.target, repeated or _worst_so_far(life)
    curve, whole_life = _frame(life), _frame(cumulative)
    curve.insert(4, "target_beta", target_beta(target, curve["age_years"]))
    if analytical:
        beside = _frame(analytical)
        for place, name in enumerate(("beta", "pf", "status"), start=4):
            curve.insert(place, f"analytical_{name}", beside[name])
    crossings = {name: life.crossing(target, name) for name in life.results}
    run.tables["reliability"] = curve[curve["age_years"].isin(study.ages)].reset_index(drop=True)
    run.tables["reliability_curve"] = curve
    run.tables["reliability_cumulative"] = whole_life[whole_life["age_years"].isin(study.ages)].reset_index(drop=True)
    run.tables["reliability_target"] = pd.DataFrame(
        [(name, at.age, at.earliest, at.latest, at.status) for name, at in crossings.items()],
        columns=["limit_state", "age_years", "earliest_years", "latest_years", "status"],
    ).astype(dict.fromkeys(["age_years", "earliest_years", "latest_years"], float))
    run.tables["reliability_sensitivity"] = pd.DataFrame(_sensitivities(life, study.ages))
    run.headline(_beta_words(life, study.ages, analytical))
    run.headline(_target_words(crossings, target))
    last = cumulative.results[SYSTEM][cumulative.ages.index(study.ages[-1])]
    basis = f", with live loads drawn anew every {age_label(study.loads.live_period)}" if repeated else ""
    if study.ages[-1] > 0:
        run.headline(f"The probability of failure within {age_label(study.ages[-1])} is {_value(last, 'pf')}{basis}.")


def _sensitivities(life: LifeReliability, ages: tuple[float, ...]) -> list[dict[str, Any]]:
    return [
        {
            "age_years": age,
            "limit_state": name,
            "variable": variable,
            "design_value": result.design_point[variable],
            "alpha": alpha,
            "importance": alpha**2,
            "beta_per_mean": result.sensitivity[variable].get("mean", math.nan),
            "beta_per_sd": result.sensitivity[variable].get("sd", math.nan),
        }
        for age in ages
        for name, results in life.results.items()
        if isinstance(result := results[life.ages.index(age)], FormResult)
        for variable, alpha in result.alpha.items()
    ]


def _value(result: Reliability, name: str = "beta") -> str:
    """A result's beta or pf, with its interval or as the bound that it is."""
    style = ".2f" if name == "beta" else ".3g"
    value, low, high = (getattr(result, name + end) for end in ("", "_low", "_high"))
    if name == "pf" and (value if low is None else low) > 0.999:
        return "above 0.999"
    if result.status != "ok":
        above = (result.status == "no_failures") == (name == "beta")
        seen = "no sample failed" if result.status == "no_failures" else "every sample failed"
        return f"{'above' if above else 'below'} {value:{style}} ({seen})"
    return f"{value:{style}}" + ("" if low is None else f" (95 %: {low:{style}} to {high:{style}})")


def _beta_words(life: LifeReliability, ages: tuple[float, ...], analytical: LifeReliability | None) -> str:
    ends = [life.ages.index(age) for age in sorted({ages[0], ages[-1]})]
    system = life.results[SYSTEM]
    values = " and ".join(f"{_value(system[end])} at {age_label(life.ages[end])}" for end in ends)
    used = " and ".join(dict.fromkeys(_METHOD_NAMES[system[end].method] for end in ends))
    text = f"The system's reliability index is {values}, by {used}"
    last = {name: each[ends[-1]] for name, each in life.results.items() if name != SYSTEM}
    weakest = min(last, key=lambda name: last[name].beta)
    if len(last) > 1 and last[weakest].status != "no_failures":
        text += f"; {weakest} is {'then ' if ends[1:] else ''}the weakest"
    if analytical:
        fe, code = (_value(each.results["flexure"][ends[-1]]) for each in (life, analytical))
        text += f". Flexure then has {fe} from the pushovers and {code} from the code formula"
    return text + "."


def _target_words(crossings: dict[str, Crossing], target: Any) -> str:
    aim = f"the target of {target:g}" if isinstance(target, float) else "its target"
    at: Any = crossings[SYSTEM]
    if at.status == "crossed":
        bracket = f" (between {at.earliest:g} and {at.latest:g})" if at.latest - at.earliest > 1.01 else ""
        return f"The system's index falls below {aim} at {at.age:.1f} years{bracket}."
    if at.status == "below_at_start":
        return f"The system's index is below {aim} from the start."
    if at.status == "not_reached":
        return f"The system's index meets {aim}" + (f" for all of {age_label(at.earliest)}." if at.earliest else ".")
    known = "" if at.latest is None else f"; it is below it by {age_label(at.latest)}"
    return f"There are too few samples to tell when the system's index falls below {aim}{known}."
