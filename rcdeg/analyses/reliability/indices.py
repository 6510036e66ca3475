"""Reliability by age, over the life, and against the loss of bar thickness."""

import warnings
from dataclasses import dataclass, field
from itertools import accumulate

import numpy as np

from rcdeg.analyses.account import Counts
from rcdeg.analyses.context import Run
from rcdeg.analyses.reliability import carried, fitted
from rcdeg.analyses.reliability.anchorage import warn_of_anchorage
from rcdeg.analyses.reliability.model import Model
from rcdeg.analyses.reliability.solver import Solver
from rcdeg.checks import Array
from rcdeg.errors import InputError, RcdegWarning, caution
from rcdeg.lifecycle.reliability import Crossing, LifeReliability, reliability_over_time, under_repeated_loads
from rcdeg.lifecycle.reliability.girder import WITHOUT_BEARING
from rcdeg.lifecycle.reliability.methods import subsets_of
from rcdeg.lifecycle.reliability.over_time import METHODS, Overrated
from rcdeg.lifecycle.reliability.problem import Problem
from rcdeg.probability import FormResult, Reliability, latin_hypercube
from rcdeg.study.layout import is_ring
from rcdeg.study.rating import DEFAULT_UNIT_WEIGHT
from rcdeg.study.schema.base import needed

_THICKNESS_STEPS = 20


@dataclass(frozen=True, eq=False)
class Thinned:
    """FORM's beta and the residual capacity (Frangopol's Eq. 11), where `life` runs over losses of bar diameter."""

    life: LifeReliability
    residual: dict[str, list[float]]


@dataclass(frozen=True, eq=False)
class Indices:
    """`life` holds the study's ages and others between. `analytical` stands beside it where it rests on a `fit`.

    `cumulative` is for failure by each age, with live loads drawn anew from the age `start` if `repeated`.
    `simulated` is the system's reliability at a few ages by a simulation that owes nothing to an approximate method.
    `first_order` holds FORM's design points, if any. `overrated` is where a check found the method too high, by the
    kind of index.
    """

    life: LifeReliability
    crossings: dict[str, Crossing]
    cumulative: LifeReliability
    repeated: bool
    analytical: LifeReliability | None
    fit: fitted.FittedCapacity | None
    simulated: dict[float, Reliability]
    thinned: Thinned | None
    first_order: LifeReliability
    overrated: dict[str, Overrated]
    start: float = 0.0
    weakest_positions: dict[str, Array] = field(default_factory=dict)
    """By limit state of the girder, where it fails at each of the study's ages, mm."""


def check(run: Run) -> Counts:
    study = run.study
    if study.loads and study.section and any(is_ring(study, bars) for bars in study.section.bars):
        raise InputError('section.bars: [reliability] has no code formulas for layout = "ring". Give them as layers')
    model = Model(run)
    # One trial evaluation shows up a user's limit state that does not return what the method needs.
    problem = Problem(model.states, model.variables, model.correlation, study.ages[0])
    median = problem.joint.values(np.zeros((2, len(model.variables))))
    problem.margins(median, np.full(2, study.ages[0]))
    if model.table.method == "lognormal":
        problem.sides(median, study.ages[0])
    if study.loads is not None:
        _check_girder(model)
    counts = {"reliability analyses": len(study.ages) * (len(problem.names) + 1)}
    if model.table.capacity == "fe":
        counts[fitted.LABEL] = len(model.sites) * (model.table.pushovers + len(fitted.check_ages(study.ages)))
    return counts


def _check_girder(model: Model) -> None:
    study = model.study
    names = list(model.variables)
    loads = needed(model.study.loads, "loads")
    for name in _live_loads(model).values():
        if np.count_nonzero(model.correlation[names.index(name)]) > 1:
            raise InputError(
                f"sampling.correlation: {name} is drawn anew each loads.live_period, so it cannot be correlated. "
                "Remove the correlation or the period"
            )
    if needed(study.concrete, "concrete").unit_weight is None:
        caution(
            f"concrete.unit_weight is not given, so the beam's own weight is taken at {DEFAULT_UNIT_WEIGHT:g} kN/m³."
        )
    for seen in study.loads_carried:
        carried.proof_of(model, seen)
    if loads.live_period is None and any(seen.kind == "survived" for seen in study.observations):
        caution(
            "Without loads.live_period the largest live load may be yet to come, so survival proves only that the "
            "beam has carried its permanent load. Give the live load for a period to count the traffic too."
        )
    if loads.live_moment is None and "loads.live_ratio" not in model.variables:
        caution(
            "loads.live_ratio is not a distribution, so the live load has no scatter and the reliability index is too "
            "high. Give the largest load over the vehicle's nominal one, with its uncertainty."
        )
    if loads.live_moment is not None and not loads.live_shear:
        caution("loads.live_shear is not given, so shear is not checked and the system's reliability leaves it out.")
    if loads.live_moment is not None and len({site.makeup for site in model.sites if site.sign > 0}) > 1:
        caution(
            "The section changes along the beam, and only the peak of the live-load moment is given. [reliability] "
            "lets it fall away as under a lane load with one axle. A long vehicle gives more near the supports, and "
            "the index is then too high. Give a vehicle or an envelope in [rating], with loads.live_ratio."
        )
    _, stirrups, limit = model.girder(model.mean).shear_shares()
    if not study.rating and any(share > limit for share in stirrups):
        caution(
            "The stirrups' share of the shear is cut to the code's limit, four times the concrete's at its mean fc."
        )
    if model.along and not study.rating and loads.live_shear and not any(stirrups):
        caution(
            "The shear formula of 1992 has no size effect, so it overrates a deep slab or beam with no stirrups. "
            "Add [rating] to use a current code's resistance."
        )
    if model.table.model_uncertainty and loads.live_shear and not study.rating:
        caution(
            "reliability.model_uncertainty: the shear factor was measured on small beams, many of them deep, which the "
            "code formula underrates. It may flatter a large, slender girder; there, give your own shear_factor."
        )
    idle = [effect for effect in WITHOUT_BEARING if effect in model.effects]
    if idle and study.corrosion and "effects" in study.corrosion.model_fields_set and model.table.capacity != "fe":
        caution(
            f"corrosion.effects: the code formulas of [reliability] have no place for {' or '.join(idle)}. "
            'Set reliability.capacity = "fe" to count the effect on the moment.'
        )


def _live_loads(model: Model) -> dict[str, str]:
    """By limit state, the variable that is drawn anew each period."""
    loads = model.study.loads
    if loads is None or loads.live_period is None:
        return {}
    return {name: load.key for name, load in model.live_loads.items()}


def analyse(run: Run) -> Indices:
    study = run.study
    code = Model(run)
    if study.loads:
        warn_of_anchorage(run, code)
    analytical = Solver(run, code)
    fit = fitted.fit_capacity(run) if code.table.capacity == "fe" else None
    solve = Solver(run, fit.model) if fit else analytical
    raw = solve.curve()
    model = solve.model
    loads = _live_loads(code)
    life = solve.settled(raw)
    cumulative = _worst_so_far(life)
    overrated = {"": solve.overrated(raw)}
    start = 0.0
    if study.loads and (period := study.loads.reference_period):
        # The periods that the beam has already come through are no longer a risk.
        start = max([study.today or 0.0, *(seen.age for seen in run.carried if seen.kind == "survived")])
        ages = [age for age in study.ages if age > start or not start] or study.ages[-1:]
        renewed = under_repeated_loads(model.over_life(model.states_by_load), solve.variables, loads, period, start)
        cumulative = solve(ages, renewed, periods=(max(study.ages) - start) / period)
        overrated["cumulative "] = solve.overrated(cumulative)
        cumulative = solve.settled(cumulative)
    first_order = solve.design_points() if run.observed and code.table.method == "form" else raw
    return Indices(
        life,
        {name: life.crossing(code.table.target, name) for name in life.results},
        cumulative,
        bool(loads),
        analytical.beside(life) if fit else None,
        fit,
        _simulated(run, model) if solve.approximate else {},
        _thinned(run, code) if study.loads else None,
        first_order,
        {kind: each for kind, each in overrated.items() if each},
        start,
        {name: _weakest_positions(code, first_order, name) for name in code.live_loads},
    )


def _weakest_positions(model: Model, first_order: LifeReliability, name: str) -> Array:
    ages = model.study.ages
    results = (first_order.results[name][first_order.ages.index(age)] for age in ages)
    points = [each.design_point if isinstance(each, FormResult) else {} for each in results]
    return model.weakest_positions(name, np.array(ages), points)


def _worst_so_far(life: LifeReliability) -> LifeReliability:
    """When nothing is drawn anew, a member has failed by an age if it fails at the worst age up to then."""

    def worse(earlier: Reliability, later: Reliability) -> Reliability:
        return earlier if earlier.status != "no_failures" and earlier.beta < later.beta else later

    return LifeReliability(life.ages, {name: tuple(accumulate(each, worse)) for name, each in life.results.items()})


def _simulated(run: Run, model: Model) -> dict[float, Reliability]:
    problem = Problem(model.over_life(model.states), model.variables, model.correlation, 0.0)
    ages = fitted.check_ages(run.study.ages)
    wanted = [(index, len(problem.names)) for index in range(len(ages))]
    found = subsets_of(problem, ages, wanted, METHODS["form"], run.rng("reliability check"))
    return {age: found[place] for age, place in zip(ages.tolist(), wanted, strict=True)}


def _thinned(run: Run, model: Model) -> Thinned:
    largest = max(layer.diameter for layer in model.girder(model.mean).bars)
    losses = np.unique(model.table.thickness_losses or np.linspace(0, largest / 2, _THICKNESS_STEPS + 1).round(3))
    sample = latin_hypercube(model.variables, 2000, run.rng("reliability thickness"), model.correlation)
    x = dict(zip(model.variables, sample.T, strict=True))
    means = [
        {name: np.mean(state[0]) for name, state in model.thinned_states(x, np.full(len(sample), loss)).items()}
        for loss in (0.0, *losses)
    ]
    residual = {name: [float(mean[name] / means[0][name]) for mean in means[1:]] for name in means[0]}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RcdegWarning)  # the table's status and message tell where FORM failed
        life = reliability_over_time(model.thinned_states, model.variables, losses, model.correlation)
    return Thinned(life, residual)
