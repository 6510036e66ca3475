"""Time histories of a pier or bridge in OpenSees, by Newmark's average acceleration."""

import numpy as np

from rcdeg.engines import shaking
from rcdeg.engines.opensees.library import load_opensees
from rcdeg.engines.opensees.piers import build_frame, pier_solver
from rcdeg.engines.opensees.solver import quietly
from rcdeg.engines.shaking import DEFAULT_COLLAPSE_DRIFT, Response, Shaker, TimeHistory
from rcdeg.motions.record import Record
from rcdeg.structure.frame import Frame, idealise
from rcdeg.structure.members import Bridge, Pier


def shaker(frame: Frame, record: Record, collapse_drift: float = DEFAULT_COLLAPSE_DRIFT) -> Shaker:
    """A function from a scale on `record` to the response. Each call wipes OpenSees and builds the model anew."""
    shaking.check_collapse_drift(collapse_drift)
    dt, ground = shaking.ground_motion(frame, record)
    values = ground.tolist()
    return lambda scale: _shake(frame, dt, values, scale, collapse_drift, None)


def time_history(
    member: Pier | Bridge, record: Record, scale: float = 1.0, collapse_drift: float = DEFAULT_COLLAPSE_DRIFT
) -> TimeHistory:
    """Shake the member with `record` times `scale`, keeping its path. This wipes the current OpenSees model."""
    shaking.check_collapse_drift(collapse_drift)
    frame = idealise(member)
    dt, ground = shaking.ground_motion(frame, record)
    rows: list[list[float]] = []
    outcome = _shake(frame, dt, ground.tolist(), scale, collapse_drift, rows)
    return shaking.traced(outcome, dt, np.array(rows))


@quietly()
def _shake(
    frame: Frame, dt: float, ground: list[float], scale: float, collapse_drift: float, rows: list[list[float]] | None
) -> Response:
    shaking.check_scale(scale)
    peaks = [0.0] * len(frame.piers)

    def ended(ending: int) -> Response:
        return shaking.response(ending, [peak / m.pier.height for peak, m in zip(peaks, frame.piers, strict=True)])

    if not frame.stands:
        return ended(shaking.CANNOT_STAND)
    ops = load_opensees()
    piers = build_frame(ops, frame)
    solver = pier_solver(ops, frame.piers)
    if not solver.hold_loads():
        return ended(shaking.NOT_CONVERGED)
    ops.timeSeries("Path", 2, "-dt", float(dt), "-values", *ground, "-factor", float(scale))
    ops.pattern("UniformExcitation", 2, 1, "-accel", 2)
    solver.start("Transient", "Newmark", 0.5, 0.25)

    analyze, moved = ops.analyze, ops.nodeDisp
    watched = [
        (index, tags.top_node, tags.hinge_node, -model.crushing_shortening)
        for index, (tags, model) in enumerate(zip(piers, frame.piers, strict=True))
    ]

    def moment(index: int) -> float:
        return float(ops.eleResponse(piers[index].hinge_element, "section", "force")[1])

    def attempt(size: float) -> bool:
        return bool(analyze(1, size) == 0)

    for step in range(len(ground)):
        if step and analyze(1, dt) != 0 and not solver.retry(attempt, dt):
            sunk = any(moved(hinge, 2) < crushed for _, _, hinge, crushed in watched)
            return ended(shaking.CRUSHED if sunk else shaking.NOT_CONVERGED)
        if rows is not None:
            rows.append([moved(tags.top_node, 1) for tags in piers] + [moment(index) for index in range(len(piers))])
        ending = shaking.FINISHED
        for index, top, hinge, crushed in watched:
            sway = moved(top, 1)
            if abs(sway) > peaks[index]:
                peaks[index], model = abs(sway), frame.piers[index]
                if abs(sway) >= collapse_drift * model.pier.height:
                    ending = shaking.DRIFT_CAP
                elif abs(sway) > model.yield_displacement and moment(index) / sway < model.axial_load:
                    ending = shaking.SIDESWAY
            if moved(hinge, 2) < crushed:
                ending = shaking.CRUSHED
        if ending:
            return ended(ending)
    return ended(shaking.FINISHED)
