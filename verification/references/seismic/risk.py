"""Annual frequency, loss and their sums over a life, each by a fine quadrature; and a budget, by enumeration."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import special

LEVELS = np.geomspace(1e-5, 1e3, 18_001)
Table = dict[str, Any]


def hazard_rates(site: Table) -> np.ndarray:
    """The annual rate of exceeding each of `LEVELS`, from a `[[hazard]]` table that lists its points."""
    rates = np.log(site["rates"]) if "rates" in site else -np.log(site["return_periods"])
    levels = np.log(np.multiply(site["levels"], site.get("site_factor", 1)))
    order = np.argsort(levels)
    levels = levels[order]
    rates = rates[order]
    x = np.log(LEVELS)
    logs = np.interp(x, levels, rates)
    for end, beside, outside in ((0, 1, x < levels[0]), (-1, -2, x > levels[-1])):
        curve = np.polyfit(levels[[end, beside]], rates[[end, beside]], 1)
        if site.get("extension") == "quadratic":
            curve = np.polyfit(levels, rates, 2)
        logs[outside] = rates[end] + np.polyval(curve, x[outside]) - np.polyval(curve, levels[end])
    falling = np.maximum.accumulate(logs[::-1])[::-1]
    return np.exp(np.minimum(falling, max(0, rates[0])))


def frequencies(rates: np.ndarray, medians: Sequence[float], betas: Sequence[float], every: int = 1) -> np.ndarray:
    """The annual frequency of each state, from slight damage to collapse. A worse state implies the lesser ones.

    The sum takes `every` so many of the `LEVELS`.
    """
    levels = LEVELS[::every]
    rates = rates[::every]
    middles = np.sqrt(levels[1:] * levels[:-1])
    reached = special.ndtr(np.log(middles / np.c_[medians]) / np.maximum(np.c_[betas], 1e-9))
    implied = np.maximum.accumulate(reached[::-1])[::-1]
    return implied @ -np.diff(rates) + rates[-1]


def annual_loss(loss: Table, frequency: np.ndarray) -> float:
    """The expected cost a year of repairs and closures, from a `[loss]` table."""
    costs = loss.get("replacement_cost", 1) * np.array(loss.get("damage_ratios", [0.03, 0.25, 0.75, 1.0]))
    costs = costs + loss.get("downtime_cost", 0) * np.array(loss.get("downtime", 0))
    return float(costs @ (frequency - np.append(frequency[1:], 0)))


def discounted(rate: Callable[[np.ndarray], np.ndarray], start: float, end: float, interest: float = 0.0) -> float:
    """The sum of a yearly rate from one age to another, discounted to the first."""
    ages = np.linspace(start, end, 4001)
    return float(np.trapezoid(rate(ages) * (1 + interest) ** (start - ages), ages))


def age_of_the_steel(repair: Table, done: float, ages: np.ndarray) -> np.ndarray:
    """The age at which the unrepaired member had the steel that it has at each of `ages`, after a renewal."""
    slowing = 1.0 if repair.get("stops") else repair.get("slows", 0.0)
    since = ages - done
    return (1 - repair.get("restores", 1)) * done + since - slowing * np.minimum(since, repair.get("lasts", math.inf))


def best_within_budget(costs: Sequence[float], benefits: Sequence[float], budget: float) -> tuple[float, float]:
    """The most benefit that any set gives within the budget, and the least that a set with that benefit costs."""
    sets = [np.array(taken) for taken in itertools.product((0, 1), repeat=len(costs))]
    affordable = [(float(taken @ benefits), float(taken @ costs)) for taken in sets if taken @ costs <= budget]
    most = max(benefit for benefit, _ in affordable)
    return most, min(cost for benefit, cost in affordable if benefit >= most * (1 - 1e-9))
