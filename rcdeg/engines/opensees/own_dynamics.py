"""Time histories of the user's own model: one or two components, retries and the peak responses."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from rcdeg.checks import Array
from rcdeg.engines import shaking
from rcdeg.engines.opensees import own_checks
from rcdeg.engines.opensees.library import exclusive
from rcdeg.engines.opensees.own_build import (
    IMPORTED_ONCE,
    Builder,
    Built,
    ModelSolver,
    built,
    replaced,
    reported,
)
from rcdeg.engines.opensees.own_constraints import Openings
from rcdeg.engines.opensees.own_facts import ModelFacts, damp, model_facts, read_components
from rcdeg.engines.opensees.solver import quietly
from rcdeg.engines.opensees.unit_systems import unit_system
from rcdeg.engines.shaking import Response, Shaker
from rcdeg.errors import AnalysisError, InputError, caution
from rcdeg.motions.pairs import RecordPair, components_of
from rcdeg.motions.record import Record

Status = Literal["ok", "collapsed", "not_converged"]

#: Patterns and time series of the ground motion take tags from here.
FIRST_TAG = 900_001
_STEPS_A_CHECK = 23
#: So many steps that fail whole show a stiffness that jumps within a step.
_JUMPS = 2


@dataclass(frozen=True, eq=False)
class ModelHistory:
    """A response, whose `peak_drifts` are the components' peaks in order, with `time` (s) and each component's path.

    A component that reads several values has the one of largest size.
    """

    response: Response
    time: Array
    paths: dict[str, Array]


def model_shaker(build: Builder, motion: Record | RecordPair, facts: ModelFacts | None = None) -> Shaker:
    """A function from a scale on `motion` to the response. Each call wipes OpenSees and calls `build` anew."""
    known = facts or model_facts(build)
    return lambda scale: _shake(build, known, motion, scale).response


def model_time_history(build: Builder, motion: Record | RecordPair, scale: float = 1.0) -> ModelHistory:
    """Shake the model that `build()` makes with `motion` times `scale`, keeping each component's path.

    First the model's mass, weight, periods and damping are printed to stderr, and likely slips are warned of.
    """
    facts = model_facts(build)
    own_checks.announce(facts)
    return _shake(build, facts, motion, scale)


@exclusive()
def _shake(build: Builder, facts: ModelFacts, motion: Record | RecordPair, scale: float) -> ModelHistory:
    shaking.check_scale(scale)
    records = components_of(motion)
    if len(records) != len(facts.directions):
        wanted = "a pair of records" if len(facts.directions) == 2 else "one record, not a pair"
        raise InputError(f"the model is shaken along directions {facts.directions}, so it takes {wanted}")
    with reported():
        made = _rebuilt(build, facts)
        history, opened = _history(made, facts, records, scale)
        if not opened:
            return history
        handler = made.settings["constraints"][0]
        for changes in _rebuilt(build, facts).substitutes(facts.mass):
            made = _rebuilt(build, facts)
            made.settings |= changes
            history, still_open = _history(made, facts, records, scale)
            if not still_open and history.time.size:
                caution(replaced(handler, opened))
                return history
    raise AnalysisError(
        f"no constraint handler holds {opened} of your model; check that its constraints and supports do not "
        "contradict each other"
    )


def _rebuilt(build: Builder, facts: ModelFacts) -> Built:
    made = built(build, damp_all=facts.damping is not None)
    nodes = len(made.ops.getNodeTags())
    if nodes != facts.nodes:
        raise AnalysisError(
            f"your function made {facts.nodes} nodes at one call and {nodes} at another. {IMPORTED_ONCE}"
        )
    made.mend_handler(facts.mass)
    return made


@quietly()
def _history(made: Built, facts: ModelFacts, records: tuple[Record, ...], scale: float) -> tuple[ModelHistory, str]:
    """The history, and the constraint that opened in it, if one did."""
    solver = made.solver(facts.mass)
    rows: list[list[float]] = []
    dt = _time_step(made, facts.period, records)
    status: Status = "not_converged"
    cause = shaking.NO_EQUILIBRIUM
    opened = ""
    if made.hold_loads(solver):
        damp(made, facts.period)
        _excite(made, records, scale)
        end = max(record.duration + 2 * record.dt for record in records)
        end += min(shaking.TAIL_PERIODS * facts.period, 20.0)
        openings = Openings(made.ops, made.constraints, 1000 / unit_system(facts.units).length)
        solver.start("Transient", *solver.settings["integrator"])
        status, cause = _step_through(made, solver, openings, dt, math.ceil(end / dt) + 1, rows)
        if status != "not_converged":  # or else the model is at its last iterate
            openings.measure()
        opened = openings.opened()
    paths = np.array(rows).reshape(-1, len(facts.names)).T
    peaks = np.abs(paths).max(axis=1, initial=0.0)
    response = Response(status, tuple(peaks.tolist()), cause)
    time = np.arange(len(rows), dtype=np.float64) * dt
    return ModelHistory(response, time, dict(zip(facts.names, paths, strict=True))), opened


def _step_through(
    made: Built, solver: ModelSolver, openings: Openings, dt: float, steps: int, rows: list[list[float]]
) -> tuple[Status, str]:
    """Add the components' responses at each step to `rows`. Returns how the history ended, and why."""
    model = made.model
    analyze = made.ops.analyze
    collapse = {name: part.thresholds[-1] for name, part in model.components.items()}

    failed = 0

    def attempt(size: float) -> bool:
        nonlocal failed
        converged = bool(analyze(1, size) == 0)
        failed += not converged and size == dt
        return converged

    for step in range(steps):
        if step and not solver.advance(attempt, dt):
            return "not_converged", shaking.NO_EQUILIBRIUM
        if step % _STEPS_A_CHECK == 0:
            openings.measure()
        values = read_components(model)
        rows.append(values)
        for (name, limit), value in zip(collapse.items(), values, strict=True):
            if abs(value) >= limit:
                return "collapsed", name
        if model.after_step and (cause := model.after_step()):
            return "collapsed", str(cause)
    if failed >= _JUMPS and model.time_step is None:
        caution(
            "Your model's stiffness jumps within a time step, as where a slider sticks or a gap closes. A peak "
            "response can then be about 5 % too low or too high. Give a time_step of a quarter of the usual one."
        )
    return "ok", ""


def _time_step(made: Built, period: float, records: tuple[Record, ...]) -> float:
    """The longest that divides the finest record's step."""
    finest = min(record.dt for record in records)
    return finest / math.ceil(finest / (made.model.time_step or period / shaking.STEPS_PER_PERIOD))


def _excite(made: Built, records: tuple[Record, ...], scale: float) -> None:
    """Define the ground motion, from rest one sample before the records."""
    factor = float(scale) * unit_system(made.model.units).gravity
    for tag, (record, dof) in enumerate(zip(records, made.model.directions, strict=True), FIRST_TAG):
        values = (0.0, *record.acceleration.tolist(), 0.0)
        made.ops.timeSeries("Path", tag, "-dt", record.dt, "-values", *values, "-factor", factor)
        made.ops.pattern("UniformExcitation", tag, dof, "-accel", tag)
