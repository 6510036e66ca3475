"""What one table of a run says agrees with what the others do."""

from collections.abc import Iterator

import numpy as np

from verification.frame import Disagreement, Trial, changed, check, compare, get
from verification.relations.general import parts


@check(lambda study: "maintenance" in study and "stirrups" in study.get("section", {}))
def a_plan_does_not_outlive_the_shear_strength(trial: Trial) -> Iterator[Disagreement]:
    """With no scatter, a life ends when the load at failure or the strength in bending has fallen by the limit."""
    limit = trial.study["maintenance"]["limits"][-1]
    steady = {"sampling": None, "today": None, "pushover": {}, "maintenance": {"limits": [limit], "gamma_rate": 1e5}}
    study = changed(parts.without(trial.study, "observations", "reliability", "rating"), steady)
    life = float(trial.run(study)["maintenance"].life_median_years.iloc[0])
    if not 0 < life <= trial.run(study).summary["maintenance"]["last_age_years"]:
        return
    ages = [0.0, 0.96 * life, 1.04 * life]
    table = trial.run(changed(study, {"ages": ages, "maintenance": None}))["capacity"]
    bending = table.peak_force_kn.to_numpy()
    failing = bending * np.minimum(table.shear_capacity_kn / table.shear_demand_kn, 1).to_numpy()
    _, before, after = 1 - np.fmin(bending / bending[0], failing / failing[0])
    what = f"the limit reached at {life:.1f} years"
    yield from compare("plan-against-strength", what, limit, np.clip(limit, before, max(before, after)), rel=0.02)


@check(lambda study: "pier" in study and "pushover" in study)
def the_named_mode_lies_at_the_named_level(trial: Trial) -> Iterator[Disagreement]:
    levels = trial.results.tables.get("failure_levels")
    if levels is None:
        return
    for row in trial.results["capacity"].itertuples():
        own = levels[(levels.age_years == row.age_years) & (levels["mode"] == row.governed_by)]
        if not own.empty:
            first = own.height_mm[own.displacement_mm <= 1.01 * own.displacement_mm.min()]
            nearest = first[(first - row.failure_height_mm).abs().idxmin()]
            what = f"the level of {row.governed_by} at {row.age_years} years"
            yield from compare("named-level", what, row.failure_height_mm, nearest, absolute=1)


@check(lambda study: get(study, "jacket.end") and not get(study, "jacket.start") and "pier" in study)
def a_short_jacket_is_told_a_greater_length(trial: Trial) -> Iterator[Disagreement]:
    results = trial.results
    if get(trial.study, "pier.top") == "fixed" or not any("is too short" in text for text in results.warnings):
        return
    needed = results["capacity"].jacket_needed_mm.max()
    if needed <= trial.study["jacket"]["end"]:
        yield Disagreement("jacket-needed-low", f"it is too short, and yet is to reach only {needed:.0f} mm")
