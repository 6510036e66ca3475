"""Readings from several places, with the hierarchical posterior of docs/inspection.md found by brute force."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy.stats import multivariate_t, norm

from verification.references import ingress, sampling

SCORES = np.linspace(-6, 6, 241)
MEMBERS = 20_000

Table = Mapping[str, Any]
Likelihood = Callable[..., np.ndarray]


def further_places(
    tables: list[Table], places: list[Likelihood], count: int, rng: np.random.Generator
) -> list[np.ndarray]:
    """Samples of one or two inputs at a place that was not read.

    Members are drawn from the prior, each with its own mean and scatter. A member's weight is the chance of each
    place's readings, summed over a grid of the values that the place may have. Readings far out in the prior leave few
    that count, so the members are drawn again about those, and weighted for that too.

    Args:
        tables: The inputs' distributions.
        places: For each place, its likelihood as a function of those inputs.
    """
    distributions = [sampling.distribution(table) for table in tables]
    grids = np.meshgrid(*(_values(distribution, SCORES) for distribution in distributions), indexing="ij")
    likelihoods = [place(*grids) for place in places]
    sds = np.repeat([0.6**0.5, 0.4**0.5], len(tables))[:, None]
    drawn = rng.normal(0, sds, (len(sds), MEMBERS))
    drawn[len(tables) :] = np.abs(drawn[len(tables) :])
    weights = _chance(likelihoods, *np.split(drawn, 2))

    spread = 1.5 * np.cov(drawn, aweights=weights, bias=True) + 1e-3 * np.eye(len(sds))
    proposal = multivariate_t(np.average(drawn, axis=1, weights=weights), spread, df=4)
    drawn = proposal.rvs(MEMBERS, random_state=rng).T
    drawn = drawn[:, np.all(drawn[len(tables) :] > 0, axis=0)]
    means, scatters = np.split(drawn, 2)
    weights = _chance(likelihoods, means, scatters) * norm.pdf(drawn / sds).prod(axis=0) / proposal.pdf(drawn.T)
    members = rng.choice(len(weights), count, p=weights / weights.sum())
    scores = rng.normal(means[:, members], scatters[:, members])
    return [_values(distribution, score) for distribution, score in zip(distributions, scores, strict=True)]


def _chance(likelihoods: list[np.ndarray], means: np.ndarray, scatters: np.ndarray) -> np.ndarray:
    """Of all the readings, for each member."""
    edges = SCORES[1:] - (SCORES[1] - SCORES[0]) / 2
    shares = [
        np.diff(norm.cdf((edges - mean[:, None]) / scatter[:, None]), prepend=0, append=1)
        for mean, scatter in zip(means, scatters, strict=True)
    ]
    weights = np.ones(means.shape[1])
    for likelihood in likelihoods:
        chance = shares[0] @ likelihood
        if len(shares) == 2:
            chance = np.sum(chance * shares[1], axis=1)
        weights *= chance
    return weights


def core(finding: Table) -> Likelihood:
    """Of the diffusion coefficient and the surface content, far from other faces."""

    def likelihood(diffusion: np.ndarray, surface: np.ndarray) -> np.ndarray:
        sd = finding.get("sd", max(finding["chloride"]) / 10)
        squares = 0
        for depth, reading in zip(finding["depths"], finding["chloride"], strict=True):
            content = surface * ingress.slab_share(depth, 1e6, diffusion * finding["age"], both_faces=False)
            squares = squares + ((content - reading) / sd) ** 2
        return np.exp(-squares / 2)

    return likelihood


def depth(finding: Table, reading: float) -> Likelihood:
    """Of the cover or, for the depth of the front, of the carbonation coefficient."""
    scale = finding["age"] ** 0.5 if finding["kind"] == "carbonation" else 1
    return lambda value: np.exp(-(((value * scale - reading) / finding.get("sd", 2)) ** 2) / 2)


def _values(distribution: Any, scores: np.ndarray) -> np.ndarray:
    return distribution.ppf(norm.cdf(np.clip(scores, -8, 8)))
