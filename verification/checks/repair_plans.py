"""Lives and repair plans against simulated histories."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from verification.frame import Disagreement, Study, Trial, changed, check, compare, get
from verification.references import fibres, repairs, sampling
from verification.references.mean_shear import mean_shear

HISTORIES = 6000
# A second difference of the capacity's share that a straight line cannot follow.
BEND = 0.008
STRONG_STIRRUPS = 1500.0  # MPa
QUANTILES = {"life_p05_years": 0.05, "life_median_years": 0.5, "life_p95_years": 0.95}


class Left(NamedTuple):
    """The shares of the new beam's strength in `bending`, and of its load at failure that it still has in `shear`."""

    bending: np.ndarray
    shear: np.ndarray


@check(families=["sampled_repairs"])
def sampled_lives_by_simulation(trial: Trial) -> Iterator[Disagreement]:
    """The capacity for each depth of steel lost comes from pushovers of the beam without scatter, at close depths."""
    study = trial.study
    depths, capacity = _capacity_by_depth(trial)
    sample = sampling.sampled(study, HISTORIES, trial.source.random_seed("samples"))
    ages = np.concatenate([np.arange(0, 130, 0.5), np.arange(130, 600, 4)])

    def left(rule: Study, shares: np.ndarray) -> np.ndarray:
        depth = rule["penetration"][:, None] * np.maximum(ages - rule["initiation"][:, None], 0)
        return np.interp(depth, depths, shares)

    kept = np.minimum(left(sample["corrosion"], capacity.bending), left(sample["corrosion"], capacity.shear))
    for zone in get(sample, "corrosion.zones", []):
        place = zone["end"] / study["beam"]["span"]
        kept = np.minimum(kept, left(zone, capacity.bending) / (4 * place * (1 - place)))
        kept = np.minimum(kept, left(zone, capacity.shear))
    name = "zoned" if "zones" in study["corrosion"] else "sampled"
    yield from _plans(name, trial, ages, 1 - kept, lives=0.05, costs=0.12)

    found = study["maintenance"].get("measured")
    if found:
        then = np.array([np.interp(found["age"], ages, row) for row in 1 - kept])
        likelihood = np.exp(-(((then - found["loss"]) / found["sd"]) ** 2) / 2)
        agree = np.random.default_rng(trial.source.random_seed("rejection")).random(HISTORIES) < likelihood
        life = repairs.lives(ages, 1 - kept[agree], study["maintenance"]["limits"][0]) - found["age"]
        yield from _quantiles("remaining-life", trial.results["remaining_life"].iloc[0], np.maximum(life, 0), 0.08)


@check(families=["gamma_repairs"])
def gamma_lives_by_simulation(trial: Trial) -> Iterator[Disagreement]:
    """The mean loss comes from pushovers at close ages."""
    plan = trial.study["maintenance"]
    measured_age = get(plan, "measured.age", 0.0)
    pushed = np.union1d(np.linspace(0, trial.study["ages"][-1], 61).round(3), measured_age)
    lost = 1 - np.minimum(*_capacity_left(trial, {"ages": pushed.tolist()}))
    ages = np.unique(np.concatenate([np.arange(0, 130, 0.5), np.arange(130, 400, 2), [measured_age]]))
    slope = (lost[-1] - lost[-10]) / (pushed[-1] - pushed[-10])
    mean = np.interp(ages, pushed, lost) + slope * np.maximum(ages - pushed[-1], 0)
    rng = np.random.default_rng(trial.source.random_seed("gains"))
    histories = repairs.gamma_histories(mean, plan["gamma_rate"], HISTORIES, rng)
    wrong = list(_plans("gamma", trial, ages, histories, lives=0.04, costs=0.1))
    yield from wrong

    found = plan.get("measured")
    if found and not wrong:
        start = np.searchsorted(ages, found["age"])
        gained = histories[:, start:] - histories[:, start, None]
        life = repairs.lives(ages[start:] - ages[start], found["loss"] + gained, plan["limits"][0])
        yield from _quantiles("remaining-life", trial.results["remaining_life"].iloc[0], life, 0.06)


@check(families=["gamma_repairs"], share=0.5)
def a_beam_past_its_life_is_repaired_at_once(trial: Trial) -> Iterator[Disagreement]:
    """Even where prevention saves nothing, so that the best interval is the longest."""
    today = round(1.2 * trial.results["maintenance"]["life_median_years"].iloc[0], 1)
    if not today < 300:
        return
    costs = {"maintenance.preventive_cost": 1.0, "maintenance.corrective_cost": 1.0}
    other = changed(trial.study, {"today": today, "maintenance.measured": None, **costs})
    first = trial.run(other)["maintenance"]["first_repair_age_years"].iloc[0]
    yield from compare("first-repair", "the age of the first repair", first, today, absolute=0.01, other=other)


@check(families=["gamma_repairs"])
def measured_loss_times_the_repair(trial: Trial) -> Iterator[Disagreement]:
    """A young beam past its limit is repaired at once, and an old one with no loss and years of life left is not."""
    limit = trial.study["maintenance"]["limits"][0]
    interval = trial.results["maintenance"]["optimal_interval_years"].iloc[0]
    for age, loss in ((round(interval / 2, 1), round(1.15 * limit, 4)), (interval + 1, 0.0)):
        other = changed(trial.study, {"maintenance.measured": {"age": age, "loss": loss}})
        results = trial.run(other)
        wait = results["maintenance"]["first_repair_age_years"].iloc[0] - age
        left = results["remaining_life"]["life_p05_years"].iloc[0]
        if loss > limit and wait > 0.01:
            yield Disagreement(
                "first-repair-too-late", f"a beam past its limit is to wait {wait:.1f} years", other=other
            )
        if loss == 0 and left > 8 and wait < left / 4:
            detail = f"a sound beam with {left:.0f} years left at 5 % is to be repaired in {wait:.1f} years"
            yield Disagreement("first-repair-too-soon", detail, other=other)


def _capacity_by_depth(trial: Trial) -> tuple[np.ndarray, Left]:
    """The share of the capacity that is left, by loss of radius in mm. The depths are closer beside a sharp bend."""

    def left_at(depths: np.ndarray) -> Left:
        ages = (10 * depths).round(4).tolist()
        return _capacity_left(trial, {"ages": ages, "corrosion.initiation": 0.0, "corrosion.penetration": 0.1})

    diameter = trial.study["section"]["bars"][0]["diameter"]
    close = diameter * np.linspace(0, 0.1, 17)
    depths = np.append(close, diameter * np.array([0.13, 0.17, 0.23, 0.3, 0.4]))
    left = left_at(depths)
    bends = np.flatnonzero(np.abs(np.diff(left.bending[: len(close)], 2)) > BEND)
    if bends.size:
        quarters = {4 * bend + quarter for bend in bends for quarter in (1, 2, 3, 5, 6, 7)}
        more = close[1] / 4 * np.array([0, *sorted(quarters)])
        depths, order = np.unique(np.append(depths, more), return_index=True)
        left = Left(*(np.append(first, second)[order] for first, second in zip(left, left_at(more), strict=True)))
        left = left._replace(bending=np.minimum.accumulate(left.bending))
    return np.append(depths, diameter / 2), Left(np.append(left.bending, 0), np.append(left.shear, 0))


def _capacity_left(trial: Trial, changes: Study) -> Left:
    """By age, for the changed beam with no zone and no scatter. What has been lost stays lost."""
    changes = changes | {"sampling": None, "maintenance": None, "corrosion.zones": None, "pushover": {}}
    study = changed(trial.study, changes)
    if trial.study["maintenance"].get("moment") == "yield":
        moments = _yield_moments(trial, study)
    else:
        moments = trial.run(study)["capacity"]["fe_moment_knm"].to_numpy()
    grid = fibres.Grid.of(study["section"])
    # Under a uniform load the moment is the shear at a support times a quarter of the span.
    shears = np.array([mean_shear(study, grid, age) for age in study["ages"]]) * study["beam"]["span"] / 4000
    return Left(np.minimum.accumulate(moments) / moments[0], shears / min(shears[0], moments[0]))


def _yield_moments(trial: Trial, study: Study) -> np.ndarray:
    """In bending. The table's yield point is no later than a failure in shear, which stronger stirrups put off."""
    table = trial.run(study)["capacity"]
    sheared = table["yield_moment_knm"] >= table["ultimate_moment_knm"] * (1 - 1e-9)
    sheared &= table["governed_by"] == "shear"
    if not sheared.any():
        return table["yield_moment_knm"].to_numpy()
    strong = trial.run(changed(study, {"section.stirrups.fy": STRONG_STIRRUPS}))["capacity"]
    return np.where(sheared, strong["yield_moment_knm"], table["yield_moment_knm"])


def _plans(
    name: str, trial: Trial, ages: np.ndarray, histories: np.ndarray, lives: float, costs: float
) -> Iterator[Disagreement]:
    plan = trial.study["maintenance"]
    limit = plan["limits"][0]
    life = repairs.lives(ages, histories, limit)
    row = trial.results["maintenance"].iloc[0]
    wrong_lives = list(_quantiles(f"{name}-life", row, life, lives))
    if wrong_lives:
        # The costs follow from the lives, so they would only repeat that.
        yield from wrong_lives
        return

    def cost(interval: float) -> float:
        return repairs.fixed_plan_cost(life, interval, plan, np.random.default_rng(0))

    chosen = row["optimal_interval_years"]
    yield from compare(f"{name}-cost", f"the cost at {chosen} years", row["expected_cost"], cost(chosen), rel=costs)
    step = plan.get("step", 1)
    others = np.unique(
        np.clip(np.round(chosen * np.linspace(0.5, 1.6, 12) / step) * step, step, plan.get("horizon", 100))
    )
    best = min(others, key=cost)
    if cost(chosen) > cost(best) * (1 + costs / 2):
        detail = f"a repair every {chosen} years costs {cost(chosen):.4g}, and every {best}, {cost(best):.4g}"
        yield Disagreement(f"{name}-interval-not-best", detail)
    if "inspection_cost" in plan:
        row = trial.results["maintenance_inspection"].iloc[0]
        interval = row["inspection_interval_years"]
        rng = np.random.default_rng(0)
        expected = repairs.inspection_plan_cost(ages, histories, limit, interval, row["repair_threshold"], plan, rng)
        yield from compare(f"{name}-inspection-cost", "its cost", row["expected_cost"], expected, rel=costs)


def _quantiles(kind: str, row: Any, life: np.ndarray, rel: float) -> Iterator[Disagreement]:
    """Each quantile lies between those that sampling allows, widened by `rel`. rcdeg has 4,000 histories."""
    for column, share in QUANTILES.items():
        error = 3 * np.sqrt(share * (1 - share) * (1 / len(life) + 1 / 4000))
        low, high = np.quantile(life, np.clip([share - error, share + error], 0, 1), method="nearest")
        if np.isfinite(high):
            name = f"{kind}-never-ends" if np.isinf(row[column]) else kind
            yield from compare(name, column, row[column], np.clip(row[column], low, high), rel=rel, absolute=0.3)
