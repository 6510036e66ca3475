"""Reliability by age, over the life, and against the loss of bar thickness."""

import warnings
from typing import Any

import numpy as np

from rcdeg.errors import InputError, RcdegWarning, caution
from rcdeg.lifecycle.reliability import LifeReliability, reliability_over_time, under_repeated_loads
from rcdeg.lifecycle.reliability.girder import WITHOUT_BEARING
from rcdeg.lifecycle.reliability.methods import subset_of
from rcdeg.lifecycle.reliability.over_time import METHODS
from rcdeg.lifecycle.reliability.problem import SYSTEM, AgeingStates, Problem
from rcdeg.lifecycle.reliability.target import target_points
from rcdeg.probability import latin_hypercube
from rcdeg.study.analyses import reliability_fe, reliability_tables
from rcdeg.study.analyses.reliability_model import DEFAULT_UNIT_WEIGHT, Model
from rcdeg.study.context import Run
from rcdeg.study.members import is_ring
from rcdeg.study.schema.root import Study

_REFINEMENTS = 3
_BRACKET = 1.01  # years; a crossing is interpolated within a bracket no wider than this, where refinement gets there
_UNSAFE_BY = 0.1
_THICKNESS_STEPS = 20


def applies(study: Study) -> bool:
    return study.reliability is not None


def check(run: Run) -> dict[str, int]:
    study: Any = run.study
    if study.loads is not None and any(is_ring(study, bars) for bars in study.section.bars):
        raise InputError('section.bars: [reliability] has no code formulas for layout = "ring". Give them as layers')
    model = Model(run)
    # One trial evaluation shows up a user's limit state that does not return what the method needs.
    problem = Problem(model.states, model.variables, model.correlation, study.ages[0])
    median = problem.joint.values(np.zeros((2, len(model.variables))))
    problem.margins(median, np.full(2, study.ages[0]))
    if study.reliability.method == "lognormal":
        problem.sides(median, study.ages[0])
    if study.loads is not None:
        _check_girder(model)
    counts = {"reliability analyses": len(study.ages) * (len(problem.names) + 1)}
    if study.reliability.capacity == "fe":
        counts[reliability_fe.LABEL] = study.reliability.pushovers + len(reliability_fe.check_ages(study.ages))
    return counts


def _check_girder(model: Model) -> None:
    study, names = model.study, list(model.variables)
    for name in _live_loads(model).values():
        if np.count_nonzero(model.correlation[names.index(name)]) > 1:
            raise InputError(
                f"sampling.correlation: {name} is drawn anew each loads.live_period, so it cannot be correlated. "
                "Remove the correlation or the period"
            )
    if study.concrete.unit_weight is None:
        caution(
            f"concrete.unit_weight is not given, so the beam's own weight is taken at {DEFAULT_UNIT_WEIGHT:g} kN/m³."
        )
    if not study.loads.live_shear:
        caution("loads.live_shear is not given, so shear is not checked and the system's reliability leaves it out.")
    _, stirrups, limit = model.girder(model.mean).shear_shares()
    if any(share > limit for share in stirrups):
        caution(
            "The stirrups' share of the shear is cut to the code's limit, four times the concrete's at its mean fc."
        )
    if study.reliability.model_uncertainty and study.loads.live_shear:
        caution(
            "reliability.model_uncertainty: the shear factor was measured on small beams, many of them deep, which the "
            "code formula underrates. It may flatter a large, slender girder; there, give your own shear_factor."
        )
    idle = [effect for effect in WITHOUT_BEARING if effect in model.effects]
    if idle and "effects" in study.corrosion.model_fields_set and study.reliability.capacity != "fe":
        caution(
            f"corrosion.effects: the code formulas of [reliability] have no place for {' or '.join(idle)}. "
            'Set reliability.capacity = "fe" to count the effect on the moment.'
        )


def _live_loads(model: Model) -> dict[str, str]:
    """By limit state, the variable that is drawn anew each period."""
    loads = model.study.loads
    if loads is None or loads.live_period is None:
        return {}
    shears = {f"shear_{zone + 1}": f"loads.live_shear.{zone}" for zone in range(len(loads.live_shear))}
    return {"flexure": "loads.live_moment", **shears}


class _Solver:
    """The study's method, applied to one model."""

    def __init__(self, run: Run, model: Model) -> None:
        self.run, self.model, self.table = run, model, model.study.reliability
        self.starts = model.towards_corrosion(max(run.study.ages), run.rng("reliability starts"))
        self.samples = self.table.samples or METHODS[self.table.method]
        if self.table.method == "monte_carlo" and self.table.samples is None:
            self.samples = max(self.samples, run.n)

    def __call__(self, ages: Any, states: AgeingStates | None = None) -> LifeReliability:
        total = 0 if self.table.method in ("form", "lognormal") else self.samples * len(ages)
        with self.run.progress("reliability samples", total) as advance:
            return reliability_over_time(
                states or self.model.states,
                self.model.variables,
                ages,
                self.model.correlation,
                method=self.table.method,
                samples=self.samples,
                rng=self.run.rng("reliability"),
                starts=self.starts,
                progress=advance,
            )

    def curve(self) -> LifeReliability:
        """The reliability at the study's ages, and at enough others to draw it and to find where it crosses."""
        study, target = self.model.study, self.table.target
        last = max(study.ages)
        knots = target_points(target)[:, 0]
        life = self(np.unique([0.0, *study.ages, *knots[knots < last]]))
        # More ages cost FORM little, unless long simulations have to stand in for it.
        stand_ins = [one.evaluations for each in life.results.values() for one in each if one.method != "form"]
        cheap = self.table.method == "form" and max(stand_ins, default=0) <= METHODS["form"]
        if cheap and (study.corrosion or self.table.limit_states):
            step = np.ceil(last / (15 if self.model.random_loss else 100)) or 1
            life = self._with(life, np.arange(0, last, step))
        for _ in range(_REFINEMENTS):
            wanted = []
            for name in life.results:
                at: Any = life.crossing(target, name)
                if at.earliest is not None and at.latest is not None and at.latest - at.earliest > _BRACKET:
                    # Kept off the ends, so that the bracket closes from both sides.
                    edge = 0.2 * (at.latest - at.earliest)
                    guess = (at.earliest + at.latest) / 2 if at.age is None else at.age
                    wanted.append(np.round(np.clip(guess, at.earliest + edge, at.latest - edge) * 2) / 2)
            life = self._with(life, wanted)
        return life

    def _with(self, life: LifeReliability, ages: Any) -> LifeReliability:
        """`life` with these further ages."""
        new = np.setdiff1d(ages, life.ages)
        if not new.size:
            return life
        more = self(new)
        order = np.argsort(life.ages + more.ages)

        def merged(one: tuple[Any, ...], other: tuple[Any, ...]) -> tuple[Any, ...]:
            both = one + other
            return tuple(both[index] for index in order)

        results = {name: merged(each, more.results[name]) for name, each in life.results.items()}
        return LifeReliability(merged(life.ages, more.ages), results)


def run(run: Run) -> None:
    study: Any = run.study
    table, code = study.reliability, Model(run)
    run.summary["reliability"] = {"method": table.method, "capacity": table.capacity, "target": table.target}
    analytical = _Solver(run, code)
    solve = _Solver(run, reliability_fe.fitted_model(run)) if table.capacity == "fe" else analytical
    life = solve.curve()
    beside = analytical(life.ages) if table.capacity == "fe" else None
    cumulative = None
    if loads := _live_loads(code):
        model = solve.model
        cumulative = solve(
            study.ages, under_repeated_loads(model.states, model.variables, loads, study.loads.live_period)
        )
    reliability_tables.report(run, life, beside, cumulative)
    if table.method in ("form", "lognormal"):
        _cross_check(run, solve.model, life)
    if study.loads is not None:
        _thickness(run, analytical)
        run.cite("Flexure and shear of a girder", "AASHTO (1992), as given by Frangopol, Lin and Estes (1997)")
    if table.method == "lognormal":
        run.cite("Lognormal safety factor", "Pakiding, Eq. 4 and 5")
    run.count("reliability analyses", len(run.tables["reliability"]))


def _cross_check(run: Run, model: Model, life: LifeReliability) -> None:
    """Test an approximate method against a simulation of the system that owes nothing to it."""
    problem, rng, rows = (
        Problem(model.states, model.variables, model.correlation, 0.0),
        run.rng("reliability check"),
        [],
    )
    for age in reliability_fe.check_ages(run.study.ages).tolist():
        found = life.results[SYSTEM][life.ages.index(age)]
        simulated = subset_of(problem, age, -1, METHODS["form"], rng)
        rows.append({"age_years": age, "beta": found.beta, "simulated": reliability_tables.columns(simulated)})
        if simulated.status == "ok" and (simulated.beta_high or 0.0) < found.beta - _UNSAFE_BY:
            caution(
                f"At {age:g} years the {found.method} method gives the system a beta of {found.beta:.2f}, but "
                f"simulation gives only {simulated.beta:.2f} ({simulated.beta_low:.2f} to {simulated.beta_high:.2f}). "
                'Set reliability.method = "subset_simulation".'
            )
    run.summary["reliability"]["cross_check"] = rows


def _thickness(run: Run, solve: _Solver) -> None:
    """Residual capacity (Frangopol's Eq. 11) and FORM's beta against the loss of diameter, by the code formulas."""
    model = solve.model
    largest = max(layer.diameter for layer in model.girder(model.mean).bars)
    losses = np.unique(solve.table.thickness_losses or np.linspace(0, largest / 2, _THICKNESS_STEPS + 1).round(3))
    sample = latin_hypercube(model.variables, 2000, run.rng("reliability thickness"), model.correlation)
    x = dict(zip(model.variables, sample.T, strict=True))
    means = [
        {name: np.mean(state[0]) for name, state in model.thinned_states(x, np.full(len(sample), loss)).items()}
        for loss in (0.0, *losses)
    ]
    residual = {name: [mean[name] / means[0][name] for mean in means[1:]] for name in means[0]}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RcdegWarning)  # the table's status and message tell where FORM failed
        life = reliability_over_time(model.thinned_states, model.variables, losses, model.correlation)
    run.tables["reliability_thickness"] = reliability_tables.by_thickness(life, residual)
