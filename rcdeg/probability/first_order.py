"""The first-order reliability method (FORM), its sensitivities, and series systems of its linearised limit states."""

from __future__ import annotations

import dataclasses
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from rcdeg.errors import InputError, RcdegWarning
from rcdeg.probability.correlation import Correlation, Joint
from rcdeg.probability.design_points import DesignPoints, FormOptions, find_design_points
from rcdeg.probability.distributions import Distribution
from rcdeg.probability.results import LimitState, Reliability

_LATTICE_POINTS = 1024


@dataclass(frozen=True)
class FormResult(Reliability):
    """FORM's result. The mappings are by variable, and are empty if it did not converge.

    `alpha` is negative for a resistance and positive for a load, and `importance` is its square; these sum to 1.
    `sensitivity[variable][parameter]` is the derivative of beta with respect to that parameter of the distribution.
    """

    design_point: Mapping[str, float] = field(default_factory=dict)
    alpha: Mapping[str, float] = field(default_factory=dict)
    sensitivity: Mapping[str, Mapping[str, float]] = field(default_factory=dict)

    @property
    def importance(self) -> dict[str, float]:
        return {name: value**2 for name, value in self.alpha.items()}


def form(
    limit_state: LimitState | Sequence[LimitState],
    variables: Mapping[str, Distribution],
    correlation: Correlation = None,
    *,
    options: FormOptions | None = None,
) -> FormResult:
    """FORM for one limit state, or for the series system of several, which has no design point of its own.

    A limit state takes a mapping of arrays, by the names in `variables`, and returns margins; zero or less is failure.
    """
    joint, parts = Joint(variables, correlation), components(limit_state)
    found = component_design_points(parts, joint, options)
    result = describe(found, 0, joint) if len(parts) == 1 else describe_system(found, np.arange(len(parts)))
    if result.status != "ok":
        warnings.warn(f"FORM did not converge: {result.message}; try subset simulation", RcdegWarning, stacklevel=2)
    return result


def components(limit_state: LimitState | Sequence[LimitState]) -> list[LimitState]:
    """One limit state, or those of a series system, as a list."""
    parts = list(limit_state) if isinstance(limit_state, Sequence) else [limit_state]
    if not parts or not all(callable(part) for part in parts):
        raise InputError("give a limit-state function, or a list of them for a series system")
    return parts


def component_design_points(
    parts: Sequence[LimitState], joint: Joint, options: FormOptions | None = None
) -> DesignPoints:
    """The design point of each of `parts`."""

    def alone(part: LimitState) -> DesignPoints:
        return find_design_points(lambda x, _: part(x), joint, 1, options=options)

    each = [alone(part) for part in parts]
    names = [item.name for item in dataclasses.fields(DesignPoints)]
    return DesignPoints(*(np.concatenate([getattr(one, name) for one in each]) for name in names))


def describe(found: DesignPoints, row: int, joint: Joint) -> FormResult:
    """One row of a search as a result in the variables' own terms."""
    beta, evaluations = float(found.beta[row]), int(found.evaluations[row])
    if np.isnan(beta):
        return FormResult(beta, beta, "form", "not_converged", evaluations=evaluations, message=found.messages[row])
    point = {name: float(value) for name, value in joint.values(found.u[row]).items()}
    # The derivative of beta with respect to each variable's own score, which does not depend on their order.
    by_score = np.linalg.solve(joint.factor.T, found.alpha[row])
    alpha = dict(zip(joint.names, (by_score / np.linalg.norm(by_score) + 0.0).tolist(), strict=True))
    sensitivity = {
        name: {key: float(weight * rate) if weight else 0.0 for key, rate in _score_rates(each, point[name]).items()}
        for name, each, weight in zip(joint.names, joint.marginals, by_score, strict=True)
    }
    pf = float(ndtr(-beta))
    return FormResult(
        beta, pf, "form", evaluations=evaluations, design_point=point, alpha=alpha, sensitivity=sensitivity
    )


def _score_rates(variable: Distribution, value: float) -> dict[str, float]:
    """The derivatives of the normal score of `value` with respect to the distribution's parameters."""
    if not variable.__dataclass_params__.init:  # type: ignore[attr-defined]
        return {}  # drawn through data, so it has no parameters
    step, rates = 1e-6 * variable.sd, {}
    for key, held in dataclasses.asdict(variable).items():  # type: ignore[call-overload]
        if np.isfinite(held):
            up, down = (dataclasses.replace(variable, **{key: held + d}) for d in (step, -step))  # type: ignore[type-var]
            with np.errstate(invalid="ignore"):
                rates[key.removeprefix("parent_")] = float(up.to_normal(value) - down.to_normal(value)) / (2 * step)
    return rates


def describe_system(found: DesignPoints, rows: np.ndarray) -> FormResult:
    """The series system of these rows of a search."""
    evaluations = int(found.evaluations[rows].sum())
    if not found.converged[rows].all():
        message = found.messages[rows[~found.converged[rows]][0]]
        return FormResult(np.nan, np.nan, "form", "not_converged", evaluations=evaluations, message=message)
    beta = series_beta(found.beta[rows], found.alpha[rows])
    return FormResult(beta, float(ndtr(-beta)), "form", evaluations=evaluations)


def series_beta(beta: ArrayLike, alpha: ArrayLike) -> float:
    """The reliability index of a series system of planes at distances `beta` along the unit normals `alpha` (rows).

    The probability is summed as that of the weakest, plus that of the next failing while the weakest holds, and so
    on, so it keeps its relative precision however small it is. It is a smooth function with no random numbers in it.
    """
    beta, alpha = np.asarray(beta, dtype=float), np.asarray(alpha, dtype=float)
    if beta.ndim != 1 or not beta.size or alpha.ndim != 2 or len(alpha) != beta.size or not np.isfinite(beta).all():
        raise InputError("a series system needs a finite beta and a row of alpha for each of its limit states")
    if not np.allclose(np.linalg.norm(alpha, axis=1), 1, atol=1e-3):
        raise InputError("each row of alpha must have length 1")
    order = np.argsort(beta)
    beta, alpha = beta[order], alpha[order]
    if beta[0] < 0:  # survival is the small probability
        return float(min(beta[0], ndtri(max(_all_below(beta, alpha), 1e-300))))
    terms = [
        _all_below(np.r_[-beta[i], beta[:i]], np.concatenate([-alpha[i : i + 1], alpha[:i]])) for i in range(beta.size)
    ]
    return float(min(beta[0], -ndtri(min(sum(terms), 1 - 1e-16))))


def _all_below(limits: np.ndarray, alpha: np.ndarray) -> float:
    """The probability that every `alpha @ u` is below its limit, by Genz's sequential conditioning on a lattice."""
    count = limits.size
    factor = np.linalg.cholesky(alpha @ alpha.T + 1e-10 * np.eye(count))
    primes = [p for p in range(2, 20 * count) if all(p % q for q in range(2, int(p**0.5) + 1))]
    index = np.arange(_LATTICE_POINTS) + 0.5
    weight, scores = np.ones(_LATTICE_POINTS), np.zeros((count, _LATTICE_POINTS))
    for i in range(count):
        share = ndtr((limits[i] - factor[i, :i] @ scores[:i]) / factor[i, i])
        weight *= share
        spot = index / _LATTICE_POINTS if i == 0 else index * np.sqrt(primes[i - 1]) % 1
        scores[i] = ndtri(np.clip(spot * share, 1e-300, 1 - 1e-16))
    return float(weight.mean())
