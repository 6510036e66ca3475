"""The posterior distributions, correlation and samples of a study."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from rcdeg.analyses.context import Observed, Run
from rcdeg.analyses.durability.updating.evidence import Evidence, gather
from rcdeg.analyses.durability.updating.predictions import Predictions
from rcdeg.analyses.durability.updating.surveys import Survey, survey
from rcdeg.checks import Array
from rcdeg.errors import InputError, RcdegWarning
from rcdeg.lifecycle.ageing.exposure import expose
from rcdeg.probability import Distribution, Empirical
from rcdeg.probability.bayes import Particles, sample_posterior
from rcdeg.probability.correlation import Joint
from rcdeg.probability.simulation import seeds
from rcdeg.study.exposure import exposed_section, exposure_of
from rcdeg.study.layout import bar_layout
from rcdeg.study.members import part_studies
from rcdeg.study.zones import zones_of

_PARTICLES = 10_000
_MOST_PARTICLES = 200_000
#: An input that each kind of reading at a place can inform.
_READ = {"chloride": "chloride.diffusion", "cover": "section.cover", "carbonation": "carbonation.coefficient"}
_AGREES, _FOR_AGREEING = 0.3, 50.0
"""A member agrees whose readings lie within so many sds of the posterior's mean; and that weight on its agreeing."""
_RANKING_AGES = (10, 50)
"""Fixed, so that a change to the study's ages leaves its samples, and their checkpoints, as they were."""


@dataclass(frozen=True, eq=False)
class Posterior:
    """`run` is the pass of the study that follows its observations, and `pool` the particles of what they inform.

    `before` and `after` are the readings that prior and posterior particles give, for each piece of `evidence`.
    """

    run: Run
    priors: dict[str, Distribution]
    pool: dict[str, Array]
    effective_size: float
    evidence: list[Evidence]
    before: list[Array]
    after: list[Array]
    surveys: list[Survey]


class _Likelihood:
    """Of all the `evidence`. Where a kind of reading comes from several places, it enters as one of the `surveys`."""

    def __init__(self, run: Run, evidence: list[Evidence], rng: np.random.Generator) -> None:
        self.model = Predictions(run.study)
        self.moving = self.model.moving(evidence, rng)
        self.surveys: list[Survey] = []
        self.direct: list[Evidence] = []
        for kind in dict.fromkeys(each.kind for each in evidence):
            alike = [each for each in evidence if each.kind == kind]
            names = self._moved_by(alike)
            places = sum(len(each.places()) for each in alike)
            if places and not names:
                raise InputError(
                    f"observations: the {kind} readings depend on no distribution of the study, so there is nothing "
                    f"to update. Give {_READ[kind]} a distribution"
                )
            if places > 1:
                self.surveys.append(survey(self.model, alike, _joint(run, names)))
            else:
                self.direct += alike

    def _moved_by(self, evidence: Sequence[Evidence]) -> list[str]:
        return [name for name in self.model.study.variables() if any(name in self.moving[each] for each in evidence)]

    def informed(self, correlation: Array | None) -> list[str]:
        """The variables that move a prediction, and those correlated with them. The rest keep their prior exactly."""
        variables = list(self.model.study.variables())
        moves = np.isin(variables, self._moved_by(list(self.moving)))
        if not moves.any():
            raise InputError(
                "observations: they depend on no distribution of the study, so there is nothing to update. "
                "Give the uncertain inputs, such as chloride.diffusion, a distribution"
            )
        if correlation is not None:
            for _ in variables:
                moves = (correlation[moves] != 0).any(axis=0)
        return [name for name, moved in zip(variables, moves, strict=True) if moved]

    def __call__(self, values: Mapping[str, Array]) -> Array:
        logs = self.model.log_likelihood(values, self.direct)
        for each in self.surveys:
            logs = logs + each.log_likelihood(values)
        return logs


def _block(run: Run, names: list[str]) -> tuple[np.ndarray, ...]:
    """Where these variables are in the study's correlation."""
    places = [list(run.study.variables()).index(name) for name in names]
    return np.ix_(places, places)


def _joint(run: Run, names: list[str]) -> Joint:
    """The prior of some of the study's variables."""
    priors = run.study.variables()
    correlation = None if run.correlation is None else run.correlation[_block(run, names)]
    return Joint({name: priors[name] for name in names}, correlation)


def _chosen(run: Run, pool: dict[str, Array], rng: np.random.Generator) -> dict[str, Array]:
    """The run's samples. A few are spread evenly over the posterior's steel loss, so that they stand for all of it."""
    size = min(len(next(iter(pool.values()))), _PARTICLES)
    if run.n >= size:
        return {name: np.resize(x, run.n) for name, x in pool.items()}
    parts = part_studies(run.study.drawn({name: x[:size] for name, x in pool.items()}))
    losses = [exposed_section(part).losses(_RANKING_AGES, size) for part in parts]
    start = np.stack([each.initiation.min(axis=1) for each in losses]).min(axis=0)
    order = np.lexsort((-start, np.stack([each.average.mean(axis=(1, 2)) for each in losses]).sum(axis=0)))
    picks = rng.permutation(order[((np.arange(run.n) + rng.random(run.n)) / run.n * size).astype(int)])
    return {name: x[picks] for name, x in pool.items()}


def _typical(model: Predictions, evidence: list[Evidence], pool: dict[str, Array]) -> dict[str, float]:
    """The posterior means if they give what was observed; if not, the particle nearest to the medians that does."""
    means = {name: x.mean(keepdims=True) for name, x in pool.items()}
    if not evidence:
        return {name: x.item() for name, x in means.items()}
    after = model.predict(pool, evidence)
    # A finding of yes or no is expected to be what most particles give.
    expected = [x.mean(axis=0) if each.sd else x.mean(axis=0).round() for each, x in zip(evidence, after, strict=True)]
    readings = np.hstack(after)
    wanted = np.hstack(expected)
    scatter = np.maximum(readings.std(axis=0), 1e-12)
    if np.all(np.abs(np.hstack(model.predict(means, evidence)) - wanted) <= _AGREES * scatter):
        return {name: x.item() for name, x in means.items()}
    scores = ndtri((np.argsort(np.argsort(list(pool.values()))) + 0.5) / len(readings))
    misses = np.mean(((readings - wanted) / scatter) ** 2, axis=1)
    best = np.argmin(np.sum(scores**2, axis=0) + _FOR_AGREEING * misses)
    return {name: float(x[best]) for name, x in pool.items()}


def _copula_correlation(marginals: list[Distribution], pool: list[Array], rng: np.random.Generator) -> Array:
    """Pearson's matrix for the marginals joined as the normal scores of the pool are, which FORM can always reach."""
    scores = np.clip([each.to_normal(x) for each, x in zip(marginals, pool, strict=True)], -6, 6)
    target = 0.999 * np.atleast_2d(np.corrcoef(scores)) + 0.001 * np.eye(len(pool))
    joined = np.linalg.cholesky(target) @ rng.standard_normal((len(pool), _MOST_PARTICLES))
    return np.atleast_2d(np.corrcoef([each.from_normal(z) for each, z in zip(marginals, joined, strict=True)]))


def _particles(run: Run, log_likelihood: Callable[[Array], Array], prior: Array, rng: np.random.Generator) -> Particles:
    """Many are sampled in independent groups of the usual size or more, which the workers can share."""
    groups = np.array_split(prior, len(prior) // _PARTICLES)
    if len(groups) == 1:
        return sample_posterior(log_likelihood, prior, rng)

    def sampled(part: tuple[Array, int]) -> tuple[list[list[float]], float]:
        group, seed = part
        found = sample_posterior(log_likelihood, group, np.random.default_rng(seed))
        return found.points.tolist(), found.effective_size

    parts = zip(groups, seeds(rng, len(groups)), strict=True)
    points = []
    effective_size = 0.0
    with run.progress("posterior samples", len(prior)) as advance:
        for group, size in run.shared_map(sampled, parts):
            points.append(np.array(group))
            effective_size += size
            advance(len(group))
    return Particles(rng.permutation(np.vstack(points)), effective_size)


def update(run: Run) -> Posterior:
    evidence = gather(run)
    rng = run.rng("updating")
    priors = run.study.variables()
    with warnings.catch_warnings():
        # Trial values roam far beyond the posterior; the analyses warn of the samples that are kept.
        warnings.simplefilter("ignore", RcdegWarning)
        likelihood = _Likelihood(run, evidence, rng)
        model = likelihood.model
        names = likelihood.informed(run.correlation)
        joint = _joint(run, names)
        start = rng.standard_normal((int(np.clip(run.n, _PARTICLES, _MOST_PARTICLES)), len(names)))
        try:
            found = _particles(run, lambda u: likelihood(joint.values(u)), start, rng)
        except InputError as error:
            raise InputError(f"observations: {error}. If a finding may be wrong, set its mistake") from None
        pool = joint.values(found.points)
        before = model.predict(joint.values(start), evidence)
        after = model.predict(pool, evidence)
        typical = _typical(model, likelihood.direct, pool)
        drawn = _chosen(run, pool, rng) if run.study.sampling else {name: np.array([x]) for name, x in typical.items()}
    marginals: dict[str, Distribution] = {name: _marginal(name, pool[name], priors[name]) for name in names}
    correlation = np.eye(len(priors)) if run.correlation is None else run.correlation.copy()
    correlation[_block(run, names)] = _copula_correlation(list(marginals.values()), list(pool.values()), rng)

    def log_likelihood(values: Mapping[str, Array]) -> Array:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RcdegWarning)
            return likelihood({name: values[name] for name in names})

    observed = Observed(run, log_likelihood, pool, _worst_place(evidence, after, likelihood.surveys))
    posterior = run.updated(run.study.at(priors | marginals), run.samples | drawn, correlation, observed, typical)
    return Posterior(posterior, priors, pool, found.effective_size, evidence, before, after, likelihood.surveys)


def _worst_place(evidence: list[Evidence], after: list[Array], surveys: list[Survey]) -> float | None:
    surveyed = {each.kind for each in surveys}
    chances = [
        place.chance_of_as_bad(predicted[:, : len(place.observed)])
        for each, predicted in zip(evidence, after, strict=True)
        if each.kind in surveyed
        for place in each.places()
    ]
    return 1 - min(chances) if chances else None


def share_corroding(found: Posterior, age: float) -> float:
    """The probability that a bar has started to corrode by `age` at a place, in the worst of the surveyed zones."""
    parts = part_studies(found.run.study.drawn(found.run.more_samples(_PARTICLES)))
    surveyed = {(each.pier, each.zone) for survey in found.surveys for each in survey.misfits}
    shares = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RcdegWarning)
        for pier, zone in surveyed:
            study = zones_of(parts[pier])[zone].study
            start = expose(exposure_of(study), bar_layout(study)).steel.initiation.min(axis=1)
            shares.append(float(np.mean(start <= age)))
    return max(shares)


def _marginal(name: str, values: Array, prior: Distribution) -> Distribution:
    try:
        return Empirical(values, base=prior)
    except InputError:
        raise InputError(
            f"observations: they contradict the prior, and drive {name} to the very end of its distribution. "
            "Check the unit of the data, or widen the distribution"
        ) from None
