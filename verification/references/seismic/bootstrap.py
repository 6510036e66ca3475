"""The bootstrap over records and samples by enumeration, and the intervals that the manual draws from it.

rcdeg takes 1,000 resamplings at random, so each of its percentiles is one of a range. An interval is therefore given
twice: at its narrowest and at its widest.
"""

import itertools
import math
from collections.abc import Sequence

import numpy as np
from scipy import stats

RESAMPLINGS = 1000
#: The chance that one estimate from the resamplings lies past one end of its range. A study has about 300 such ends.
CHANCE = 1e-7

Ends = tuple[float, float]


def resamplings(records: Sequence[object], samples: Sequence[object]) -> tuple[np.ndarray, np.ndarray]:
    """Every resampling that holds a curve, as a row of the curves' weights, and its probability."""
    by_record, record_chances = _draws(records)
    by_sample, sample_chances = _draws(samples)
    weights = (by_record[:, None] * by_sample[None]).reshape(-1, len(records))
    chances = np.outer(record_chances, sample_chances).ravel()
    some = weights.any(axis=1)
    return weights[some], chances[some]


def _draws(labels: Sequence[object]) -> tuple[np.ndarray, np.ndarray]:
    names, places = np.unique(labels, return_inverse=True)
    size = len(names)
    draws = itertools.combinations_with_replacement(range(size), size)
    counts = np.array([np.bincount(drawn, minlength=size) for drawn in draws])
    orders = [math.factorial(size) / math.prod(map(math.factorial, row)) for row in counts]
    return counts[:, places], np.array(orders) / size**size


def lognormals(capacities: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The median and dispersion of the capacities under each row of weights."""
    shares = weights / weights.sum(axis=1, keepdims=True)
    logs = np.log(capacities)
    mean = shares @ logs
    return np.exp(mean), np.sqrt((shares * (logs - mean[:, None]) ** 2).sum(axis=1))


def studentised(median: float, beta: float, medians: np.ndarray, betas: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The curves from which the fit would err as each resampling errs from the fit."""
    ratio = np.clip(beta / np.maximum(betas, 1e-12), 1 / 3, 3)
    return median * (median / medians) ** ratio, beta * ratio


def percentiles(values: np.ndarray, chances: np.ndarray, tail: float) -> list[Ends]:
    """The two percentiles that cut off a `tail`: at their closest, and at their farthest."""
    count = RESAMPLINGS * chances.sum()
    most = stats.beta.isf(CHANCE, tail * count + 2, (1 - tail) * count)
    least = stats.beta.ppf(CHANCE, tail * count, (1 - tail) * count + 2)
    cuts = ([share, 1 - share] for share in (most, least))
    return [tuple(np.quantile(values, cut, weights=chances, method="inverted_cdf")) for cut in cuts]


def widening(clusters: int) -> float:
    return math.sqrt(clusters / (clusters - 1)) * stats.t.ppf(0.975, clusters - 1) / stats.norm.ppf(0.975)


def median_interval(value: float, values: np.ndarray, chances: np.ndarray, clusters: int) -> list[Ends]:
    ends = percentiles(values, chances, 0.025)
    factors = [max(value / low, high / value) ** widening(clusters) for low, high in ends]
    return [(value / factor, value * factor) for factor in factors]


def risk_interval(
    value: float, plain: np.ndarray, others: np.ndarray, chances: np.ndarray, clusters: int
) -> list[Ends]:
    """Of a frequency or a loss, from its values under the `plain` resamplings and the studentised `others`."""
    pairs = zip(median_interval(value, plain, chances, clusters), percentiles(others, chances, 0.015), strict=True)
    return [(min(first[0], second[0]), max(first[1], second[1])) for first, second in pairs]


def beta_interval(beta: float, medians: np.ndarray, betas: np.ndarray, chances: np.ndarray) -> list[Ends]:
    logs = np.log(medians)
    squares = (logs - np.average(logs, weights=chances)) ** 2
    variance = np.average(squares, weights=chances)
    error = math.sqrt(np.average((squares - variance) ** 2, weights=chances) / (RESAMPLINGS * chances.sum()))
    reach = stats.norm.isf(CHANCE) * error
    found = []
    for spread, (_, top) in zip((variance - reach, variance + reach), percentiles(betas, chances, 0.025), strict=True):
        count = max(beta**2 / spread, 2)
        low, high = beta * np.sqrt(count / stats.chi2.ppf([0.975, 0.025], count - 1))
        found.append((min(low, beta**2 / max(top, beta)), max(high, top)))
    return found
