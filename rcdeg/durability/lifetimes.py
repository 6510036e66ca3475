"""Normal, lognormal and Weibull fits to simulated lifetimes, ranked by likelihood."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from rcdeg.checks import Array, positive
from rcdeg.errors import InputError


@dataclass(frozen=True)
class LifetimeFit:
    """A maximum-likelihood fit. `parameters` are (mean, sd), (mean, sd) of the logarithm, or Weibull (scale, shape).

    `ks_distance` is the largest gap between the fitted and the sample distribution functions.
    """

    distribution: str
    parameters: tuple[float, float]
    log_likelihood: float
    ks_distance: float


def _logs_and_shares(distribution: str, first: float, second: float, values: Array) -> tuple[Array, Array]:
    """The logarithm of the density, and the distribution function. Only a normal one has any at or below zero."""
    if distribution == "normal":
        score = (values - first) / second
        return -(score**2 + np.log(2 * np.pi)) / 2 - np.log(second), scipy.special.ndtr(score)
    possible = values > 0
    logs = np.log(np.where(possible, values, 1.0))
    if distribution == "lognormal":
        density, share = _logs_and_shares("normal", first, second, logs)
    else:
        reduced = np.minimum(second * (logs - np.log(first)), 700.0)
        density = np.log(second) + reduced - np.exp(reduced)
        share = -np.expm1(-np.exp(reduced))
    return np.where(possible, density - logs, -np.inf), possible * share


def lifetime_density(distribution: str, parameters: tuple[float, float], values: ArrayLike) -> Array:
    """Probability density of a fitted distribution."""
    return np.exp(_logs_and_shares(distribution, *parameters, np.asarray(values, float))[0])


def _weibull(logs: Array) -> tuple[float, float]:
    from scipy import optimize

    shifted = logs - logs.max()

    def score(shape: float) -> float:
        powers = np.exp(shape * shifted)
        return float(powers @ shifted / powers.sum() - 1 / shape - shifted.mean())

    shape = optimize.brentq(score, 1e-4 / logs.std(), 1e4 / logs.std())
    return float(np.exp(logs.max() + np.log(np.exp(shape * shifted).mean()) / shape)), shape


def fit_lifetimes(values: ArrayLike) -> list[LifetimeFit]:
    """Fit the three distributions to finite positive `values`; the most likely comes first."""
    data = np.sort(positive("lifetimes", values).ravel())
    logs = np.log(data)
    if len(data) < 3 or logs.std() < 1e-9:
        raise InputError("a lifetime fit needs three or more values that are not all equal")
    candidates = {
        "normal": (float(data.mean()), float((data / data[-1]).std() * data[-1])),
        "lognormal": (float(logs.mean()), float(logs.std())),
        "weibull": _weibull(logs),
    }
    fits = []
    for name, parameters in candidates.items():
        densities, shares = _logs_and_shares(name, *parameters, data)
        gaps = shares - np.arange(len(data)) / len(data)
        distance = max(gaps.max(), 1 / len(data) - gaps.min())
        fits.append(LifetimeFit(name, parameters, float(densities.sum()), float(distance)))
    return sorted(fits, key=lambda fit: -fit.log_likelihood)
