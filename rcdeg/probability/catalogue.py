"""Distributions by the names and keys that a study file uses."""

from __future__ import annotations

import difflib
import math
from collections.abc import Callable
from numbers import Real

from rcdeg.errors import InputError
from rcdeg.probability import distributions as d

DISTRIBUTIONS: dict[str, Callable[..., d.Distribution]] = {
    kind.name: kind  # type: ignore[misc]
    for kind in (d.Normal, d.Lognormal, d.TruncatedNormal, d.Beta, d.Uniform, d.Gumbel, d.Weibull, d.Gamma)
}
_MOMENTS = ("mean", "sd", "cov")
_BOUNDS = ("min", "max")


def distribution(name: str, /, **parameters: float) -> d.Distribution:
    """The distribution `name`, from `mean` with `sd` or `cov`, and `min` and `max` where it has bounds.

    `uniform` takes its bounds or its moments, `beta` needs both, and `truncated_normal` needs one bound or two. A
    truncated normal's `mean`, `sd` and `cov` describe the normal before it is cut.
    """
    if not isinstance(name, str) or name not in DISTRIBUTIONS:
        close = difflib.get_close_matches(str(name).lower(), DISTRIBUTIONS, n=1)
        hint = f"did you mean {close[0]!r}? " if close else ""
        raise InputError(f"unknown distribution {name!r}; {hint}choose from {', '.join(DISTRIBUTIONS)}")
    allowed = _MOMENTS + _BOUNDS if name in ("truncated_normal", "beta", "uniform") else _MOMENTS
    for key, value in parameters.items():
        if key not in allowed:
            hint = '; for a bounded variable use "truncated_normal" or "beta"' if key in _BOUNDS else ""
            raise InputError(f"{name} distribution: no key {key!r}; it takes {', '.join(allowed)}{hint}")
        if isinstance(value, bool) or not isinstance(value, Real) or math.isnan(value):
            raise InputError(f"{name} distribution: {key} must be a number, not {value!r}")
    bounds = {key: float(parameters[key]) for key in _BOUNDS if key in parameters}
    if name == "uniform":
        return _uniform(parameters, bounds)
    if name == "beta" and len(bounds) < 2:
        raise InputError("beta distribution: give both min and max")
    if name == "truncated_normal" and not bounds:
        raise InputError('truncated_normal distribution: give min, max or both, or use "normal"')
    return DISTRIBUTIONS[name](*_mean_and_sd(name, parameters), **bounds)


def _mean_and_sd(name: str, parameters: dict[str, float]) -> tuple[float, float]:
    if "mean" not in parameters or ("sd" in parameters) == ("cov" in parameters):
        raise InputError(f"{name} distribution: give mean and exactly one of sd and cov")
    mean = float(parameters["mean"])
    if "sd" in parameters:
        return mean, float(parameters["sd"])
    if mean <= 0:
        raise InputError(f"{name} distribution: cov needs a mean above 0, not {mean:g}; give sd instead")
    if parameters["cov"] <= 0:
        raise InputError(
            f"{name} distribution: cov must be above 0, not {parameters['cov']:g}; "
            "give a plain number for a value that does not vary"
        )
    return mean, mean * float(parameters["cov"])


def _uniform(parameters: dict[str, float], bounds: dict[str, float]) -> d.Uniform:
    if len(bounds) == len(parameters) == 2:
        return d.Uniform(**bounds)
    if bounds or not parameters:
        raise InputError("uniform distribution: give either min and max, or mean with sd or cov")
    mean, sd = _mean_and_sd("uniform", parameters)
    return d.Uniform(mean - math.sqrt(3) * sd, mean + math.sqrt(3) * sd)
