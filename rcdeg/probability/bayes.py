"""Bayesian updating of independent standard normal variables, by sequential Monte Carlo."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rcdeg.checks import Array
from rcdeg.errors import InputError

_MOST_STAGES = 60
_MOVES = 5
#: The degrees of freedom of the last step's proposals.
_HEAVY_TAILS = 4.0


@dataclass(frozen=True, eq=False)
class Particles:
    """Equally weighted points (particles, variables) of a posterior, and how many independent ones they are worth."""

    points: Array
    effective_size: float


def _effective(weights: Array) -> float:
    return float(weights.sum() ** 2 / (weights @ weights))


def _weights(logs: Array, step: float) -> Array:
    possible = np.isfinite(logs)
    return possible * np.exp(step * np.where(possible, logs - logs.max(), 0.0))


def _next_step(logs: Array, left: float, share: float = 1 / 3) -> float:
    """The power of the likelihood that leaves a `share` of the possible particles effective, or all that is `left`."""
    target = share * np.isfinite(logs).sum()
    if _effective(_weights(logs, left)) >= target:
        return left
    from scipy.optimize import brentq  # slow to import

    return float(np.exp(brentq(lambda x: _effective(_weights(logs, np.exp(x))) - target, -200, np.log(left))))


def tempered_weights(logs: Array, share: float) -> tuple[Array, bool]:
    """Weights that sum to 1, flattened until a `share` of them count; and whether they needed no flattening."""
    step = _next_step(logs, 1.0, share)
    weights = _weights(logs, step)
    return weights / weights.sum(), step == 1


def sample_posterior(log_likelihood: Callable[[Array], Array], prior: Array, rng: np.random.Generator) -> Particles:
    """Turn standard normal points `prior` (particles, variables) into as many points of the posterior.

    The likelihood enters in stages. Each weights and resamples the particles, then moves them by Metropolis steps, so
    data that are sharp, or far in the prior's tail, do not leave only a few distinct samples.
    """
    points = prior
    logs = log_likelihood(prior)
    left = 1.0
    count, size = prior.shape
    if not np.isfinite(logs).any():
        raise InputError(
            f"the observations contradict the prior: none of {count:,} samples can give them. Check their values and "
            "units against the inputs, or widen the inputs' distributions"
        )
    least = float(count)
    for stage in range(_MOST_STAGES):
        step = left if stage == _MOST_STAGES - 1 else _next_step(logs, left)
        weights = _weights(logs, step)
        left = left - step
        least = min(least, _effective(weights))
        total = np.cumsum(weights)
        chosen = np.searchsorted(total, (np.arange(count) + rng.random()) / count * total[-1])
        points = points[chosen]
        logs = logs[chosen]
        scatter = np.atleast_2d(np.cov(points.T)) + np.eye(size) / _effective(weights) ** 2
        points, logs = metropolis(log_likelihood, 1 - left, points, logs, np.linalg.cholesky(scatter), rng)
        if left <= 0:
            break
    points = _free_the_tails(log_likelihood, points, logs, np.linalg.cholesky(scatter), rng)
    repeats = np.unique(points[:, 0], return_counts=True)[1]
    return Particles(points[rng.permutation(count)], min(least, _effective(repeats.astype(float))))


def _free_the_tails(
    log_likelihood: Callable[[Array], Array], points: Array, logs: Array, factor: Array, rng: np.random.Generator
) -> Array:
    """One Metropolis step to independent proposals from Student's t, about the particles' own fit.

    Normal proposals cannot move a particle that lies far out in a heavier tail, so its many copies would stay there.
    No step goes beyond the outermost particles, where the model may not be defined.
    """

    def log_weight(at: Array, log_likelihoods: Array, white: Array) -> Array:
        proposal = -(_HEAVY_TAILS + 1) / 2 * np.log1p(white**2 / _HEAVY_TAILS)
        return log_likelihoods - np.sum(at**2 / 2 + proposal, axis=1)

    centre = points.mean(axis=0)
    white = np.linalg.solve(factor, (points - centre).T).T
    trial_white = rng.standard_t(_HEAVY_TAILS, points.shape)
    trial = centre + trial_white @ factor.T
    beyond = ((trial < points.min(axis=0)) | (trial > points.max(axis=0))).any(axis=1)
    trial[beyond] = points[beyond]
    gain = log_weight(trial, log_likelihood(trial), trial_white) - log_weight(points, logs, white)
    accept = -rng.exponential(size=len(points)) < gain
    return np.where(accept[:, None], trial, points)


def metropolis(
    log_likelihood: Callable[[Array], Array],
    power: float,
    points: Array,
    logs: Array,
    factor: Array,
    rng: np.random.Generator,
    moves: int = _MOVES,
    allowed: Callable[[Array, NDArray[np.bool_]], NDArray[np.bool_]] | None = None,
) -> tuple[Array, Array]:
    """Crank-Nicolson steps about the particles' own normal fit, shortened while few are accepted.

    `points` may be several sets, (sets, particles, variables), each with its own `factor`. `allowed(trials, asked)` has
    the last word on the steps that are `asked`, which are those that the likelihood accepts.
    """
    centre = points.mean(axis=-2, keepdims=True)
    stride = np.ones((*points.shape[:-2], 1, 1))
    white = np.linalg.solve(factor, (points - centre).swapaxes(-1, -2)).swapaxes(-1, -2)
    for _ in range(moves):
        trial_white = np.sqrt(1 - stride**2) * white + stride * rng.standard_normal(white.shape)
        trial = centre + trial_white @ factor.swapaxes(-1, -2)
        trial_logs = log_likelihood(trial.reshape(logs.size, -1)).reshape(logs.shape)
        priors = np.sum(points**2 - white**2 - trial**2 + trial_white**2, axis=-1) / 2
        accept = -rng.exponential(size=logs.shape) < power * (trial_logs - logs) + priors
        if allowed is not None and accept.any():
            accept[accept] = allowed(trial[accept], accept)
        points = np.where(accept[..., None], trial, points)
        white = np.where(accept[..., None], trial_white, white)
        logs = np.where(accept, trial_logs, logs)
        stride[accept.mean(axis=-1) < 0.3] *= 0.5
    return points, logs
