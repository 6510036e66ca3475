"""Adaptive importance sampling, also given observations: P(F | Z) = E[1_F L] / E[L], both means over the prior.

Design points or Markov chains only find where the two integrands lie. Each mean is then estimated with exact weights,
so nothing about the posterior is approximated, however well the chains mixed. One sample serves many events, such as
failure at each age, so what they share is computed once and their estimates vary smoothly.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln

from rcdeg.checks import Array
from rcdeg.probability.bayes import metropolis, sample_posterior
from rcdeg.probability.results import Reliability, from_estimate, no_answer
from rcdeg.probability.simulation import CHUNK, Mapper, Margin, seeds

_METHOD = "importance_sampling"
_ONLY_A_BOUND = "too few samples carry an estimate, so this is a bound; use more samples"
_PARTICLES = 2000
_SCOUTS = 500
_KEPT = 0.1
_LEVELS = 18
_STEP = 0.6
_CLUSTERS = 6
_FREEDOM = 6.0
_WIDE = 2.0
_WIDE_SHARE = 0.15
_FEWEST_EFFECTIVE = 10
_CLOUD = 200
_ROUNDS = 3
_FURTHER_AIMS = 3
_MOST_SHARES = 8
_REMOTE = 1e-7
"""Below this probability a rough check will do, and after observations a bound."""
_UNSEEN = 100.0
"""An estimate that a few samples carry may be so many times too small."""
_FARTHEST = 12.0
"""So far out the prior has no weight, and a distribution may have no value."""
_CAUTION = 2.0
"""On the standard error. A rare large weight is usually missing from a sample, whose own scatter is then too small."""
_VALUES_AT_ONCE = 100_000
"""Of a mixture's parts at some points: few enough for the processor's cache."""

#: The margins of a family of events: each point (points, variables) comes with the index of its event.
Margins = Callable[[Array, NDArray[np.intp]], Array]


@dataclass(frozen=True, eq=False)
class _Mixture:
    """Student's t distributions, whose heavy tails keep the weights bounded."""

    shares: Array
    centres: Array
    factors: Array

    def draw(self, count: int, rng: np.random.Generator) -> Array:
        white = rng.standard_normal((count, self.centres.shape[1]))
        white *= np.sqrt(_FREEDOM / rng.chisquare(_FREEDOM, (count, 1)))
        parts = np.split(white, np.cumsum(rng.multinomial(count, self.shares))[:-1])
        return np.vstack([c + part @ f.T for c, f, part in zip(self.centres, self.factors, parts, strict=True)])

    def log_density(self, u: Array) -> Array:
        size = u.shape[1]
        power = (_FREEDOM + size) / 2
        heights = np.log(self.shares) - np.log(np.diagonal(self.factors, axis1=1, axis2=2)).sum(axis=1)
        first, second = np.triu_indices(size + 1)
        padded = np.vstack([(u - self.centres[0]).T, np.ones(len(u))])
        step = max(_VALUES_AT_ONCE // max(len(self.shares), len(first)), 200)
        found = np.empty(len(u))
        for start in range(0, len(u), step):
            some = padded[:, start : start + step]
            bases = np.maximum(self._forms @ (some[first] * some[second]), 1.0)
            logs = heights[:, None] - power * np.log(bases)
            top = logs.max(axis=0)
            found[start : start + step] = top + np.log(np.exp(logs - top).sum(axis=0))
        return found + gammaln(power) - gammaln(_FREEDOM / 2) - size / 2 * math.log(_FREEDOM * np.pi)

    @cached_property
    def _forms(self) -> Array:
        """For each part, 1 + its squared distance over the degrees of freedom, as a quadratic form.

        A row holds the coefficients of the products of two coordinates, which are measured from the first centre and
        have a 1 appended. So one product of matrices gives every part at every point.
        """
        inverse = np.linalg.inv(self.factors)
        whitening = np.concatenate([inverse, -inverse @ (self.centres - self.centres[0])[..., None]], axis=2)
        forms = whitening.swapaxes(1, 2) @ whitening / _FREEDOM
        forms[:, -1, -1] += 1
        first, second = np.triu_indices(forms.shape[1])
        return forms[:, first, second] * np.where(first == second, 1, 2)


def _fitted(points: Array, weights: Array, rng: np.random.Generator) -> _Mixture:
    """A part for each cluster of the weighted points, and one wide part over them all for what they missed."""
    weights = weights / weights.sum()
    size = points.shape[1]
    effective = 1 / (weights @ weights)

    def moments(share: Array) -> tuple[Array, Array]:
        centre = share @ points
        return centre, (points - centre).T * share @ (points - centre)

    middle, scatter = moments(weights)
    scatter += np.eye(size) * (1e-8 + 1 / effective**2)
    centres = points[rng.choice(len(points), int(np.clip(effective / (4 * size), 1, _CLUSTERS)), p=weights)]
    for _ in range(8):
        nearest = ((centres**2).sum(axis=1) - 2 * points @ centres.T).argmin(axis=1)
        members = [share for index in range(len(centres)) if (share := weights * (nearest == index)).sum() > 1e-6]
        centres = np.array([share @ points / share.sum() for share in members])
    # A cluster of few points borrows the scatter of all, so that it cannot collapse.
    borrowed = [size / (size + share.sum() ** 2 / (share @ share)) for share in members]
    scatters = [b * scatter + (1 - b) * moments(s / s.sum())[1] for s, b in zip(members, borrowed, strict=True)]
    shares = np.sqrt([share.sum() for share in members])
    return _Mixture(
        np.append((1 - _WIDE_SHARE) * shares / shares.sum(), _WIDE_SHARE),
        np.vstack([centres, middle]),
        np.linalg.cholesky([*scatters, _WIDE**2 * scatter]),
    )


def _joined(mixtures: Sequence[_Mixture]) -> _Mixture:
    shares = np.concatenate([each.shares for each in mixtures]) / len(mixtures)
    return _Mixture(shares, np.vstack([each.centres for each in mixtures]), np.vstack([e.factors for e in mixtures]))


class _Scouts(NamedTuple):
    """The `points` on their way to one event, with their margins towards it and their log-likelihoods."""

    points: Array
    values: Array
    logs: Array


def _next_level(values: Array) -> float:
    level = max(float(np.quantile(values, _KEPT)), 0.0)
    if level > 0 and np.mean(values <= level) > 0.5:  # a plateau, such as the steel that has not begun to rust
        level = max(float(values[values < level].max(initial=0.0)), 0.0)
    return level


def _proposal(seeds: Array, posterior: Array) -> Array:
    """The factor of the steps of chains that start from `seeds`, given points of the whole `posterior`.

    Steps as wide as the seeds alone would shrink from level to level, and the chains would stall short of a rare event.
    """
    scatter = _STEP * (np.atleast_2d(np.cov(seeds.T, ddof=0)) + np.atleast_2d(np.cov(posterior.T)))
    return np.linalg.cholesky(scatter + 1e-10 * np.eye(len(scatter))).astype(float)


class AdaptiveSampler:
    """For `size` standard normal variables, given any data whose `log_likelihood` takes points (points, size)."""

    def __init__(self, size: int, rng: np.random.Generator, log_likelihood: Margin | None = None) -> None:
        self.rng = rng
        self._observed = log_likelihood is not None
        self._log_likelihood: Margin = log_likelihood or (lambda u: np.zeros(len(u)))
        self.points = rng.standard_normal((_PARTICLES if self._observed else _SCOUTS, size))
        self._unreached = _REMOTE  # a bound on an event that no sample meets
        if log_likelihood is not None:
            self.points = sample_posterior(log_likelihood, self.points, rng).points
        self._logs = self._log_likelihood(self.points)
        self._peak = float(self._logs.max())

    def about(self, design_points: Sequence[Array]) -> Array:
        """Points near an event, from its design points."""
        cloud = np.repeat(design_points, _CLOUD, axis=0)
        return cloud + self.rng.standard_normal(cloud.shape)

    def scout(self, margins: Margins, first: Array) -> list[Array]:
        """For each event, points of the rarer of failure and survival, by subset levels; none if it is out of reach.

        `first` holds the margins at the sampler's own points, a column for each event. The events advance together, so
        that each step is one call of `margins`.
        """
        signs = np.where(np.mean(first <= 0, axis=0) > 0.5, -1.0, 1.0)
        going = {event: _Scouts(self.points, values, self._logs) for event, values in enumerate((signs * first).T)}
        reached = np.ones(len(signs))
        found = [self.points[:0] for _ in signs]
        for _ in range(_LEVELS):
            levels = {event: _next_level(scouts.values) for event, scouts in going.items()}
            levels = {event: level for event, level in levels.items() if np.any(going[event].values <= level)}
            if not levels:
                break
            for event, level in levels.items():
                reached[event] *= np.mean(going[event].values <= level)
            moved = self._moved(lambda u, events: signs[events] * margins(u, events), going, levels)
            going = {}
            for event, scouts in moved.items():
                if levels[event] > 0:
                    going[event] = scouts
                else:
                    found[event] = scouts.points
        for points, share in zip(found, reached.tolist(), strict=True):
            if not len(points):
                self._unreached = max(self._unreached, 3 * share / (_SCOUTS if share < 1 else len(self.points)))
        return found

    def _moved(self, margins: Margins, going: dict[int, _Scouts], levels: dict[int, float]) -> dict[int, _Scouts]:
        """The scouts of each event that are within its level, multiplied and then moved apart by Markov chains."""
        seeds = []
        factors = []
        for event, level in levels.items():
            scouts = going[event]
            inside = scouts.values <= level
            chosen = np.resize(np.flatnonzero(inside), _SCOUTS)
            seeds.append(_Scouts._make(part[chosen] for part in scouts))
            factors.append(_proposal(scouts.points[inside], self.points))
        points, values, logs = map(np.array, zip(*seeds, strict=True))
        events = np.array(list(levels))
        limits = np.array(list(levels.values()))

        def within(trials: Array, asked: NDArray[np.bool_]) -> NDArray[np.bool_]:
            rows = np.nonzero(asked)[0]
            found = margins(trials, events[rows])
            inside = found <= limits[rows]
            values[asked] = np.where(inside, found, values[asked])
            return inside

        points, logs = metropolis(self._log_likelihood, 1.0, points, logs, np.array(factors), self.rng, 3, within)
        return {event: _Scouts(points[row], values[row], logs[row]) for row, event in enumerate(levels)}

    def _draw(self, mixture: _Mixture, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """Of `count` points, those that have a weight, and their weights."""
        u = mixture.draw(count, rng)
        u = u[np.abs(u).max(axis=1) < _FARTHEST]
        logs = -0.5 * ((u**2).sum(axis=1) + u.shape[1] * math.log(2 * np.pi)) - mixture.log_density(u)
        weights = np.exp(logs + self._log_likelihood(u) - self._peak)
        return u[weights > 0], weights[weights > 0]

    def reliabilities(
        self,
        failed: Callable[[Array], NDArray[np.bool_]],
        near: Sequence[Array],
        aims: Sequence[int],
        samples: int,
        mapper: Mapper = map,
    ) -> list[Reliability]:
        """The reliability of each column of `failed(u)`, from `samples` for each of `aims`, up to eight times over.

        A first round samples about the sets of points in `near`. Later ones are fitted to what was found of the `aims`,
        which must between them cover the other columns. After observations, columns that stay rough join the aims.
        Where failure is likelier than not, survival is estimated.
        """
        likely = failed(self.points).mean(axis=0) > 0.5

        def tally(mixture: _Mixture, part: tuple[int, int]) -> list[list[float]]:
            count, seed = part
            u, weights = self._draw(mixture, count, np.random.default_rng(seed))
            return _sums(weights, failed(u) != likely).tolist()

        clouds = [_fitted(each, np.ones(len(each)), self.rng) for each in (self.points, *near) if len(each)]
        u, weights = self._draw(_joined(clouds), min(max(samples // 2, 1000) * len(clouds), CHUNK), self.rng)
        events = failed(u) != likely
        scouted = [_joined(clouds[1:])] if clouds[1:] else []
        total = 0
        sums = np.zeros((2, len(likely) + 1))
        aimed = list(aims)
        for _ in range(_ROUNDS):
            # The likelihood's own mean divides every estimate, so after observations it gets three shares.
            fits = [self._refitted(u, weights) or clouds[0]] * (3 if self._observed else 1)
            fits += [fit for hits in events.T[aimed] if (fit := self._refitted(u[hits], weights[hits]))]
            mixture = _joined(fits + scouted)
            count = samples * min(len(fits), _MOST_SHARES)
            own, *others = np.diff(np.linspace(0, count, math.ceil(count / CHUNK) + 1).astype(int)).tolist()
            sums += sum(
                map(np.array, mapper(partial(tally, mixture), zip(others, seeds(self.rng, len(others)), strict=True)))
            )
            # The next round is fitted to this part.
            u, weights = self._draw(mixture, own, self.rng)
            events = failed(u) != likely
            sums += _sums(weights, events)
            total += count
            evidence = sums[:, -1] if self._observed else np.array([total, total])
            found = [self._estimate(*pair, evidence, total) for pair in zip(sums.T, likely.tolist(), strict=False)]
            rough = [column for column, each in enumerate(found) if _is_rough(each, self._observed)]
            if not rough:
                break
            if self._observed:
                aimed = sorted({*aims, *rough[:: math.ceil(len(rough) / _FURTHER_AIMS)]})
        return found

    def _refitted(self, points: Array, weights: Array) -> _Mixture | None:
        if len(points) < _FEWEST_EFFECTIVE:
            return None
        return _fitted(points, np.minimum(weights, np.sort(weights)[-_FEWEST_EFFECTIVE]), self.rng)

    def _estimate(self, sums: Array, survival: bool, evidence: Array, total: int) -> Reliability:
        """From the sums of the weights and of their squares, in an event and in all."""
        if not sums[0]:
            return _bound(self._unreached, survival, total)
        chance = float(sums[0] / evidence[0])
        spread = float(sums[1] / sums[0] ** 2)
        few = spread > 1 / _FEWEST_EFFECTIVE
        if chance >= 1 or (few and chance > _REMOTE):
            return no_answer(_METHOD, "too few samples carry the estimate; use more samples", total)
        if few and self._observed:
            bound = _bound(max(self._unreached, _UNSEEN * chance), survival, total)
            return replace(bound, message=_ONLY_A_BOUND)
        # After observations the estimate is a ratio, whose variance is by the delta method.
        variance = spread * (1 - 2 * chance) + evidence[1] / evidence[0] ** 2 if self._observed else spread - 1 / total
        return from_estimate(chance, _CAUTION * math.sqrt(max(variance, 0.0)), _METHOD, total, survival)


def _bound(chance: float, survival: bool, total: int) -> Reliability:
    """The result for an event whose probability is at most `chance`."""
    bound = from_estimate(chance, 0.0, _METHOD, total, survival)
    if survival:
        return replace(bound, status="all_failed", pf_high=1.0)
    return replace(bound, status="no_failures", pf_low=0.0)


def _sums(weights: Array, events: NDArray[np.bool_]) -> Array:
    """Of the weights and of their squares: in each event, and last in all."""
    return np.array([weights, weights**2]) @ np.column_stack([events, np.ones(len(weights))])


def _is_rough(result: Reliability, observed: bool) -> bool:
    """Whether another round is worth its cost. A simulation after observations is the answer, and not just a check."""
    if result.status != "ok":
        return result.status == "not_converged" or (result.status == "no_failures" and result.message == _ONLY_A_BOUND)
    error = result.beta - (result.beta_low or 0.0)
    if 1 < result.beta < 4.5:
        return error > (0.04 if observed else 0.08)
    return observed and 4.5 <= result.beta < 7.5 and error > 0.1
