"""Plain OpenSees loops whose results come from recorders. Each carries on from a model that is already built."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np


def _start(ops: Any, kind: str, *integrator: Any) -> None:
    ops.wipeAnalysis()
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("FullGeneral")
    ops.test("NormDispIncr", 1e-8, 200)
    ops.algorithm("Newton")
    ops.integrator(*integrator)
    ops.analysis(kind)


def _step(ops: Any, *size: float) -> bool:
    """By Newton's method if it can. As cover spalls a step may have two equilibria, and Krylov's can pass the first."""
    if ops.analyze(1, *size) == 0:
        return True
    ops.algorithm("KrylovNewton")
    converged = ops.analyze(1, *size) == 0
    ops.algorithm("Newton")
    return bool(converged)


def _recorded(ops: Any, requests: dict[str, tuple], loop: Callable[[], bool]) -> dict[str, np.ndarray] | None:
    """A row a step for each request; nothing if the loop does not converge."""
    with tempfile.TemporaryDirectory() as folder:
        for name, (kind, *what) in requests.items():
            ops.recorder(kind, "-file", str(Path(folder) / name), "-precision", 12, *what)
        converged = loop()
        ops.wipe()
        return {name: np.loadtxt(Path(folder) / name, ndmin=2) for name in requests} if converged else None


def _pier_requests(tags: Any, bar_level: float) -> dict[str, tuple]:
    hinge = ("Element", "-ele", tags.hinge_element, "section")
    return {
        "sway": ("Node", "-node", tags.top_node, "-dof", 1, "disp"),
        "shear": ("Element", "-ele", tags.shaft_element, "globalForce"),
        "plane": (*hinge, "deformation"),
        "bar": (*hinge, "fiber", str(bar_level), "0", "stressStrain"),
    }


def cycled(ops: Any, tags: Any, bar_level: float, sways: np.ndarray) -> dict[str, np.ndarray] | None:
    """A pier from `build_pier`, moved to each of the `sways` in turn."""
    ops.timeSeries("Linear", 10)
    ops.pattern("Plain", 10, 10)
    ops.load(tags.top_node, 1e9, 0.0, 0.0)
    _start(ops, "Static", "LoadControl", 0.0)

    def loop() -> bool:
        for sway in sways:
            ops.integrator("DisplacementControl", tags.top_node, 1, float(sway - ops.nodeDisp(tags.top_node, 1)))
            if not _step(ops):
                return False
        return True

    return _recorded(ops, _pier_requests(tags, bar_level), loop)


def shaken(ops: Any, tags: Any, bar_level: float, step: float, ground: np.ndarray) -> dict[str, np.ndarray] | None:
    """A pier from `build_pier` under a ground acceleration in g, whose first value is at time zero."""
    ops.timeSeries("Path", 10, "-dt", step, "-values", *ground.tolist(), "-factor", 9806.65)
    ops.pattern("UniformExcitation", 10, 1, "-accel", 10)
    _start(ops, "Transient", "Newmark", 0.5, 0.25)
    requests = _pier_requests(tags, bar_level)
    requests["acceleration"] = ("Node", "-node", tags.top_node, "-dof", 1, "accel")
    return _recorded(ops, requests, lambda: all(_step(ops, step) for _ in ground[1:]))


def bent(ops: Any, section_tag: int, bar_level: float, curvatures: np.ndarray) -> dict[str, np.ndarray] | None:
    """A section of the current 2D model, with no axial load, at each of the `curvatures` in turn."""
    for node, held in ((1, (1, 1, 1)), (2, (0, 1, 0))):
        ops.node(node, 0.0, 0.0)
        ops.fix(node, *held)
    ops.element("zeroLengthSection", 1, 1, 2, section_tag)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(2, 0.0, 0.0, 1e12)
    _start(ops, "Static", "LoadControl", 0.0)
    ops.test("NormDispIncr", 1e-12, 200)

    def loop() -> bool:
        for curvature in curvatures:
            ops.integrator("DisplacementControl", 2, 3, float(curvature - ops.nodeDisp(2, 3)))
            if not _step(ops):
                return False
        return True

    section = ("Element", "-ele", 1, "section")
    requests = {"force": (*section, "force"), "bar": (*section, "fiber", str(bar_level), "0", "stressStrain")}
    return _recorded(ops, requests, loop)
