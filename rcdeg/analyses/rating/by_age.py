"""The rating of the mean-valued beam at each age and for each vehicle, and the age at which it falls below 1."""

import bisect
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Literal

import numpy as np

from rcdeg.analyses.account import Counts
from rcdeg.analyses.context import Run
from rcdeg.errors import InputError, caution
from rcdeg.lifecycle.rating import Check, GivenEffects, GivenEnvelope
from rcdeg.lifecycle.rating.girder import RatedGirder
from rcdeg.lifecycle.rating.live_loads import LiveLoad
from rcdeg.lifecycle.rating.posting import LoadRating, RatedLoad, rate_load
from rcdeg.probability import Distribution
from rcdeg.structure import Beam
from rcdeg.study.rating import (
    DEFAULT_UNIT_WEIGHT,
    bar_ends,
    characteristic,
    code_of,
    live_load,
    rated_loads,
    traffic_factors,
)
from rcdeg.study.samples import SampledStudy
from rcdeg.study.schema.base import needed

_CURVE_STEPS = 24
_RESOLUTION = 0.05  # years
_STEPS_A_PASS = 64
_NO_SHEAR = "so shear is not rated and may govern. Nor is the tension that it adds to the bars."


@dataclass(frozen=True)
class Life:
    """When a check's rating falls below 1. `age` is none unless the status is "crossed"."""

    status: Literal["crossed", "below_at_start", "not_reached"]
    age: float | None = None


@dataclass(frozen=True)
class Posting:
    """When the first legal load stops passing, and its `rating` just then. With no such load, the lowest at the end."""

    life: Life
    rating: LoadRating


@dataclass(frozen=True, eq=False)
class Ratings:
    """`checks` are by age and by name, at the study's ages and at others from 0. The rest is at the study's ages."""

    checks: dict[float, dict[str, Check]]
    life: dict[str, Life]
    factors: dict[str, float]
    beams: list[Beam]
    vehicles: dict[float, list[LoadRating]]
    posting: Posting | None
    live: LiveLoad
    girder_now: RatedGirder
    """Today, or else at the first age."""


class _Rater:
    def __init__(self, run: Run) -> None:
        self.study = study = characteristic(run.study, run.mean)
        self.code = code_of(study)
        self.live = live_load(study, run.path)
        self.loads = rated_loads(study, run.path)
        self.dead = needed(study.loads, "loads").dead
        self.wearing = needed(study.loads, "loads").wearing_surface
        self.unit_weight = needed(study.concrete, "concrete").unit_weight or DEFAULT_UNIT_WEIGHT
        self._girders: dict[Beam, RatedGirder] = {}

    def beams(self, ages: Sequence[float]) -> list[Beam]:
        members = SampledStudy(self.study.model_copy(update={"ages": tuple(ages)})).members_by_age()
        return [beam for beam in members if isinstance(beam, Beam)]

    def beam(self, age: float) -> Beam:
        return self.beams([age])[0]

    def girder(self, beam: Beam) -> RatedGirder:
        if beam not in self._girders:
            ends = bar_ends(self.study)
            self._girders[beam] = RatedGirder(beam, self.code, self.dead, self.wearing, self.unit_weight, ends)
        return self._girders[beam]

    def __call__(self, beam: Beam) -> dict[str, Check]:
        return self.girder(beam).checks(self.live)

    def lowest(self, beam: Beam, loads: Sequence[RatedLoad]) -> LoadRating:
        return min((rate_load(self.girder(beam), load) for load in loads), key=lambda each: each.rating_factor)

    def life(self, beams: dict[float, Beam], first: int, fails: Callable[[Beam], bool]) -> tuple[Life, Beam]:
        """When a beam first `fails`, and that beam or the last. `first` is its place among the `beams` by age."""
        ages = list(beams)
        if first == len(ages):
            return Life("not_reached"), beams[ages[-1]]
        failing = beams[ages[first]]
        if not first:
            return Life("below_at_start"), failing
        before, after = ages[first - 1 : first + 1]
        while after - before > _RESOLUTION:
            steps = min(int((after - before) / _RESOLUTION) + 1, _STEPS_A_PASS)
            finer = np.linspace(before, after, steps + 1).tolist()
            index = bisect.bisect(finer[1:-1], False, key=lambda age: fails(self.beam(age)))
            failing = self.beam(finer[index + 1]) if index < steps - 1 else failing
            before, after = finer[index : index + 2]
        return Life("crossed", round((before + after) / 2, 1)), failing


def _fails(check: Check) -> bool:
    return bool(check.rating_factor.min() < 1)


def check(run: Run) -> Counts:
    study = run.study
    rater = _Rater(run)
    if needed(study.concrete, "concrete").unit_weight is None:
        caution(
            f"concrete.unit_weight is not given, so the beam's own weight is taken at {DEFAULT_UNIT_WEIGHT:g} kN/m³."
        )
    if not (rater.dead or rater.wearing):
        caution(
            "loads.dead is not given, so the beam carries no permanent load but its own weight. With any surfacing or "
            "parapets, the rating is too high."
        )
    if study.loads and study.loads.live_moment is not None and not isinstance(rater.live, GivenEffects):
        user = "only [reliability] and [design] use" if study.reliability or study.design else "nothing uses"
        caution(
            f"The rating takes its live load from its vehicle or envelope, so {user} loads.live_moment and live_shear."
        )
    if isinstance(rater.live, GivenEffects):
        loads = needed(study.loads, "loads")
        if not loads.live_shear:
            caution(f"loads.live_shear is not given, {_NO_SHEAR}")
        if any(isinstance(load, Distribution) for load in (loads.live_moment, loads.live_hogging, *loads.live_shear)):
            caution(
                "The rating takes the means of the live-load effects in [loads] as their nominal values. It is too "
                "high if the code's characteristic load is larger; give rating.vehicle to use that."
            )
    if isinstance(rater.live, GivenEnvelope):
        try:
            rater(rater.beam(0.0))
        except InputError as error:
            raise InputError(f"rating.envelope: {error}") from None
        if not rater.live.shear:
            caution(f"rating.envelope has no column of shear, {_NO_SHEAR}")
    return {}


def analyse(run: Run) -> Ratings:
    rater = _Rater(run)
    wanted = run.study.ages
    ages = np.union1d(np.linspace(0, wanted[-1], _CURVE_STEPS + 1).round(6), wanted).tolist()
    beams = dict(zip(ages, rater.beams(ages), strict=True))
    rated = {beam: rater(beam) for beam in set(beams.values())}
    checks = {age: rated[beam] for age, beam in beams.items()}
    vehicles = {age: [rate_load(rater.girder(beams[age]), load) for load in rater.loads] for age in wanted}
    built = beams[0].section
    strengths = {"fc": built.concrete.fc, "fy": built.steel.fy, "unit_weight": rater.unit_weight}
    return Ratings(
        checks=checks,
        life={name: _life_of_check(rater, beams, checks, name) for name in checks[0]},
        factors=asdict(rater.code) | traffic_factors(rater.study) | strengths,
        beams=[beams[age] for age in wanted],
        vehicles=vehicles,
        posting=_posting(rater, beams, vehicles),
        live=rater.live,
        girder_now=rater.girder(beams[run.study.now]),
    )


def _life_of_check(rater: _Rater, beams: dict[float, Beam], checks: dict[float, dict[str, Check]], name: str) -> Life:
    def fails(beam: Beam) -> bool:
        return _fails(rater.girder(beam).checks(rater.live, only=name)[name])

    failing = [_fails(each[name]) for each in checks.values()]
    return rater.life(beams, [*failing, True].index(True), fails)[0]


def _posting(rater: _Rater, beams: dict[float, Beam], vehicles: dict[float, list[LoadRating]]) -> Posting | None:
    """Corrosion only lowers a rating, so only the loads that fail at the first age at which any does are followed."""
    legal = {age: [each for each in found if each.load.level == "legal"] for age, found in vehicles.items()}
    failing = ([each.load for each in found if each.rating_factor < 1] for found in legal.values())
    loads = next(filter(None, failing), None)
    if loads is None:
        lowest = min(legal[max(legal)], key=lambda each: each.rating_factor, default=None)
        return lowest and Posting(Life("not_reached"), lowest)

    def fails(beam: Beam) -> bool:
        return any(rate_load(rater.girder(beam), load).rating_factor < 1 for load in loads)

    life, beam = rater.life(beams, bisect.bisect(list(beams.values()), False, key=fails), fails)
    return Posting(life, rater.lowest(beam, loads))
