"""A study's reliability method, applied to one model at the ages that its curve needs."""

import warnings
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
import scipy
from numpy.typing import ArrayLike

from rcdeg.analyses.context import Run
from rcdeg.analyses.reliability import carried
from rcdeg.analyses.reliability.model import Model
from rcdeg.checks import Array
from rcdeg.errors import RcdegWarning
from rcdeg.lifecycle.reliability import LifeReliability, reliability_over_time
from rcdeg.lifecycle.reliability.over_time import CHECK_SAMPLES, METHODS, Overrated
from rcdeg.lifecycle.reliability.problem import AgeingStates
from rcdeg.lifecycle.reliability.target import target_points

_REFINEMENTS = 8
_CHECKED_REFINEMENTS = 3
_BRACKET = 1.01  # years; a crossing is interpolated within a bracket no wider than this, where refinement gets there
_CHECKED_AGES = 15
_OBSERVED_AGES = 20
_DRAWN_AGES = 100
_FEWEST_CHECK_SAMPLES = 600
_POSTERIOR_SAMPLES = 8_000
_MOST_POSTERIOR_SAMPLES = 200_000


def _log_likelihood(likelihoods: Sequence[carried.Likelihood], x: Mapping[str, Array]) -> Array:
    return np.sum([each(x) for each in likelihoods], axis=0)


class Solver:
    """After observations every method gives way to importance sampling of the prior times the likelihood."""

    def __init__(self, run: Run, model: Model) -> None:
        self.run = run
        self.model = model
        self.table = model.table
        self.starts = model.towards_corrosion(max(run.study.ages), run.rng("reliability starts"))
        self.method = self.table.method
        self.variables = model.variables
        self.correlation = model.correlation
        self.samples = self.table.samples or METHODS[self.method]
        if self.method == "monte_carlo" and self.table.samples is None:
            self.samples = max(self.samples, run.n)
        if run.observed:
            prior = run.observed.prior
            self.method = "importance_sampling"
            self.variables = model.variables | model.over_reference_period(prior.study.variables())
            self.samples = min(self.table.samples or _POSTERIOR_SAMPLES, _MOST_POSTERIOR_SAMPLES)
            given = np.eye(0) if prior.correlation is None else prior.correlation
            self.correlation = scipy.linalg.block_diag(given, np.eye(len(self.variables) - len(given)))
        self.likelihoods = [run.observed.log_likelihood] if run.observed else []
        self.likelihoods += [carried.log_likelihood(model, self.variables, run.carried)] if run.carried else []
        self.approximate = self.method in ("form", "lognormal")

    def __call__(
        self, ages: ArrayLike, states: AgeingStates | None = None, checked: bool = True, periods: float = 1.0
    ) -> LifeReliability:
        """The method's own results, with their checks. One of a life of many `periods` takes fewer samples."""
        check = max(int(CHECK_SAMPLES / max(periods / 4, 1)), _FEWEST_CHECK_SAMPLES) if checked else 0
        total = 0 if self.approximate else self.samples * np.size(ages)
        with self.run.progress("reliability samples", total) as advance:
            return reliability_over_time(
                states or self.model.over_life(self.model.states),
                self.variables,
                ages,
                self.correlation,
                method=self.method,
                samples=self.samples,
                rng=self.run.rng("reliability"),
                starts=self.starts,
                progress=advance,
                check=check,
                log_likelihood=partial(_log_likelihood, self.likelihoods) if self.likelihoods else None,
                mapper=self.run.shared_map,
            )

    def settled(self, life: LifeReliability) -> LifeReliability:
        """What is reported: FORM, but corrected by its checks if any of them finds it too high."""
        return life.corrected() if self._corrects(life) else life

    def overrated(self, life: LifeReliability) -> Overrated | None:
        return life.overrated(self.table.target)

    def beside(self, other: LifeReliability) -> LifeReliability:
        """The settled results at the ages of an `other` curve. Only those at the study's own ages are checked."""
        if not self.approximate:
            return self(other.ages)
        return self.settled(self._with(self(self.model.study.ages), other.ages, checked=False))

    def _corrects(self, life: LifeReliability) -> bool:
        return self.method == "form" and self.table.correct and self.overrated(life) is not None

    def curve(self) -> LifeReliability:
        """The results at the study's ages, and at enough others to draw them and to find where they cross."""
        study = self.model.study
        last = max(self.model.study.ages)
        knots = target_points(self.table.target)[:, 0]
        ages = np.unique([0.0, *study.ages, *knots[knots < last]])
        changing = bool(study.corrosion or self.table.limit_states)

        def grid(count: int) -> Array:
            return np.arange(0, last, np.ceil(last / count) or 1) if changing else ages

        if self.run.observed:
            return self(np.union1d(ages, grid(_OBSERVED_AGES)))  # one sample serves every age
        dense = self.method == "form" and self.model.random_loss
        life = self(np.union1d(ages, grid(_CHECKED_AGES)) if dense else ages)
        if not self._corrects(life):
            drawn = self._drawn(life, () if dense else grid(_DRAWN_AGES))
            life = self._with(life, self._last_passes(drawn))
            if not self._corrects(life):
                return life.merged(drawn)
        life = self._with(life, grid(_CHECKED_AGES))
        for _ in range(_CHECKED_REFINEMENTS):
            near = [age + shift for age in self._crossings(life) for shift in (0, 1) if age + 1 < last]
            life = self._with(life, near)
        return life

    def _drawn(self, life: LifeReliability, ages: ArrayLike) -> LifeReliability:
        """`life` with unchecked results about its crossings and, where they are cheap, at these `ages`."""
        # More ages cost FORM little, unless long simulations have to stand in for it.
        stand_ins = [one.evaluations for each in life.results.values() for one in each if one.method != "form"]
        if self.method == "form" and max(stand_ins, default=0) <= METHODS["form"]:
            life = self._with(life, ages, checked=False)
        for _ in range(_REFINEMENTS):
            life = self._with(life, self._nearer_the_crossings(life), checked=False)
        return life

    def _last_passes(self, life: LifeReliability) -> list[float]:
        """The last age at which an approximate method meets the target before each crossing."""
        found = (life.crossing(self.table.target, name) for name in life.results) if self.approximate else ()
        return [at.earliest for at in found if at.status == "crossed" and at.earliest is not None]

    def _crossings(self, life: LifeReliability) -> list[float]:
        """The whole year before each crossing of the corrected results."""
        found = (self.settled(life).crossing(self.table.target, name) for name in life.results)
        return [float(np.floor(at.age)) for at in found if at.status == "crossed" and at.age is not None]

    def _nearer_the_crossings(self, life: LifeReliability) -> list[float]:
        wanted = []
        for name in life.results:
            at = life.crossing(self.table.target, name)
            if at.earliest is not None and at.latest is not None and at.latest - at.earliest > _BRACKET:
                # Kept off the ends, so that the bracket closes from both sides.
                edge = 0.2 * (at.latest - at.earliest)
                guess = (at.earliest + at.latest) / 2 if at.age is None else at.age
                wanted.append(np.round(np.clip(guess, at.earliest + edge, at.latest - edge) * 2) / 2)
        return wanted

    def _with(self, life: LifeReliability, ages: ArrayLike, checked: bool = True) -> LifeReliability:
        """`life` with these further ages."""
        new = np.setdiff1d(ages, life.ages)
        return life.merged(self(new, checked=checked)) if new.size else life

    def design_points(self) -> LifeReliability:
        """FORM on a posterior's fitted distributions. It shows what matters, but its beta is not the posterior's."""
        model = self.model
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RcdegWarning)
            return reliability_over_time(
                model.states, model.variables, model.study.ages, model.correlation, starts=self.starts
            )
