"""Variables that differ from place to place on one member: a normal hierarchical model of their normal scores.

A place's scores are the member's mean plus its own deviation. Both have the correlation of the prior. The size of the
deviations, one `scatter` for each variable, is half-normal (Gelman 2006) and is learnt with the mean. Before any
reading, the two parts together have a variance of 1, as the prior has.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp, ndtri

from rcdeg.checks import Array
from rcdeg.probability.bayes import tempered_weights

#: The share of the prior's variance that is expected to lie between the places of one member.
BETWEEN_PLACES = 0.4
_POINTS = 2048
_SCATTERS = 4096
#: The scatters are halved so many times, into 64 components.
_HALVINGS = 6
_MOST_ROUNDS = 30
#: Points are spread this much wider than the normal fit that they are to improve.
_WIDER = 1.4
#: The least share of a place's points that count.
_EFFECTIVE = 0.05
_REFITS = 2


class Place(NamedTuple):
    """The likelihood of one place's readings, as weighted `points` of normal scores: `logs` are the weights' logs.

    `misfit` is the mean of -2 log likelihood over the place's own posterior.
    """

    points: Array
    logs: Array
    misfit: float


class _Normal(NamedTuple):
    """A density or a likelihood that is proportional to exp(shift · z - z · precision · z / 2)."""

    precision: Array
    shift: Array


@cache
def _even_points(count: int, size: int) -> Array:
    """The same well-spread points of the unit cube every time, so that the order of the places does not matter."""
    from scipy.stats import qmc  # slow to import

    return qmc.Sobol(size, seed=0).random(count)


def fit_place(log_likelihood: Callable[[Array], Array], correlation: Array) -> Place:
    """By importance sampling, adapted to the place's own posterior."""
    size = len(correlation)
    white = ndtri(_even_points(_POINTS, size))
    prior = np.linalg.inv(correlation)
    mean = np.zeros(size)
    covariance = correlation
    settled = False
    for _ in range(_MOST_ROUNDS):
        z = mean + _WIDER * white @ np.linalg.cholesky(covariance).T
        logs = log_likelihood(z)
        weighted = logs + np.sum(white**2, axis=1) / 2
        weights, whole = tempered_weights(weighted - np.sum(z @ prior * z, axis=1) / 2, _EFFECTIVE)
        mean = weights @ z
        covariance = (weights * (z - mean).T) @ (z - mean)
        if whole and settled:
            break
        settled = whole
    misfit = -2 * weights @ np.where(weights > 0, logs, 0.0)
    return Place(z, weighted, float(misfit))


def _as_normal(place: Place, prior: _Normal) -> _Normal:
    """The normal likelihood that gives the place's own posterior mean and covariance under this `prior`."""
    z = place.points
    logs = place.logs + z @ prior.shift - np.sum(z @ prior.precision * z, axis=1) / 2
    weights, _ = tempered_weights(logs, _EFFECTIVE)
    mean = weights @ z
    covariance = (weights * (z - mean).T) @ (z - mean)
    # Readings that widen the prior in some direction are taken to say nothing of it.
    values, vectors = np.linalg.eigh(np.linalg.inv(covariance) - prior.precision)
    precision = vectors * np.maximum(values, 0.0) @ vectors.T
    return _Normal(precision, (prior.precision + precision) @ mean - prior.shift)


@dataclass(frozen=True, eq=False)
class Population:
    """What is known of the member, as equally likely components along the first axis.

    In each, the `scatter` is known, and the member's mean scores are normal with that `mean` and `covariance`.
    """

    correlation: Array
    scatter: Array
    mean: Array
    covariance: Array

    @cached_property
    def _of_a_place(self) -> tuple[Array, Array]:
        """For each component: the precision of a further place's scores, and the log of its normal's constant."""
        covariance = self.covariance + _between_places(self.scatter, self.correlation)
        precision = np.asarray(np.linalg.inv(covariance), float)
        return precision, np.linalg.slogdet(covariance)[1] / 2

    def log_likelihood(self, z: Array) -> Array:
        """Of all the readings, given the scores `z` (points, variables) of a further place, up to a constant.

        It is the density of those scores given the readings, over their prior density.
        """
        precision, log_scale = self._of_a_place
        shift = np.einsum("kij,kj->ki", precision, self.mean)
        squares = (z[:, :, None] * z[:, None, :]).reshape(len(z), -1)
        gained = (precision - np.linalg.inv(self.correlation)).reshape(len(precision), -1)
        constant = np.sum(shift * self.mean, axis=1) / 2 + log_scale
        return logsumexp(z @ shift.T - squares @ gained.T / 2 - constant, axis=1)

    def members(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """The mean scores and the scatter of so many possible members, each as (count, variables)."""
        pick = np.arange(count) % len(self.mean)
        white = rng.standard_normal((count, self.mean.shape[1], 1))
        return self.mean[pick] + (np.linalg.cholesky(self.covariance)[pick] @ white)[..., 0], self.scatter[pick]


def _between_places(scatter: Array, correlation: Array) -> Array:
    return scatter[:, :, None] * correlation * scatter[:, None, :]


def learn(places: Sequence[Place], correlation: Array) -> Population:
    """The member's mean and scatter from its `places`.

    Each likelihood is taken as normal: at first where the prior puts the place, and then where the member does.
    """
    prior = _Normal(np.asarray(np.linalg.inv(correlation), float), np.zeros(len(correlation)))
    for _ in range(1 + _REFITS):
        population = _learn([_as_normal(place, prior) for place in places], correlation)
        prior = _further_place(population)
    return population


def _further_place(population: Population) -> _Normal:
    """With the mean and covariance of a place that was not read."""
    mean = population.mean.mean(axis=0)
    apart = population.mean - mean
    within = population.covariance + _between_places(population.scatter, population.correlation)
    precision = np.asarray(np.linalg.inv(within.mean(axis=0) + apart.T @ apart / len(apart)), float)
    return _Normal(precision, precision @ mean)


def _learn(places: Sequence[_Normal], correlation: Array) -> Population:
    """Given a scatter, the mean is integrated out exactly."""
    size = len(correlation)
    scatter = np.sqrt(BETWEEN_PLACES) * ndtri((1 + _even_points(_SCATTERS, size)) / 2)
    between = _between_places(scatter, correlation)
    precision = np.linalg.inv((1 - BETWEEN_PLACES) * correlation)
    shift = np.zeros_like(scatter)
    logs = np.zeros(_SCATTERS)
    for place in places:
        widening = np.eye(size) + place.precision @ between
        narrowing = np.linalg.inv(widening)
        own_shift = narrowing @ place.shift
        precision = precision + narrowing @ place.precision
        shift = shift + own_shift
        logs += (np.sum(between @ place.shift * own_shift, axis=1) - np.linalg.slogdet(widening)[1]) / 2
    covariance = np.linalg.inv(precision)
    mean = np.einsum("kij,kj->ki", covariance, shift)
    logs += (np.sum(shift * mean, axis=1) + np.linalg.slogdet(covariance)[1]) / 2
    order = np.argsort(scatter.sum(axis=1))
    total = np.cumsum(np.exp(logs - logs.max())[order])
    kept = order[np.searchsorted(total, (np.arange(_SCATTERS) + 0.5) / _SCATTERS * total[-1])]
    return _condensed(Population(correlation, scatter[kept], mean[kept], covariance[kept]))


def _condensed(many: Population) -> Population:
    """Groups of alike scatter as one component each, with the group's mean and variances."""
    groups = np.arange(len(many.scatter))[None]
    for halving in range(_HALVINGS):
        order = many.scatter[groups, halving % len(many.correlation)].argsort(axis=1, kind="stable")
        groups = np.take_along_axis(groups, order, axis=1).reshape(2 * len(groups), -1)
    mean = many.mean[groups].mean(axis=1)
    apart = many.mean[groups] - mean[:, None]
    covariance = np.mean(many.covariance[groups] + apart[..., None] * apart[..., None, :], axis=1)
    return Population(many.correlation, np.sqrt(np.mean(many.scatter[groups] ** 2, axis=1)), mean, covariance)
