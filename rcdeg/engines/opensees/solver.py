"""Sets up OpenSees analyses, and takes a step with retries."""

from collections.abc import Callable
from typing import Any

from rcdeg.engines.shaking import CUTS, PARTS

#: Work of the last correction over the work at yield: a relative error of 1e-6 before that correction is applied.
_TOLERANCE = 1e-12
_ITERATIONS = 20
_LAST_RESORTS = (("NewtonLineSearch",), ("KrylovNewton",), ("ModifiedNewton", "-initial"))


class Solver:
    """Newton's method on the current model. `work` is a typical force times displacement, in N·mm."""

    def __init__(self, ops: Any, work: float) -> None:
        self.ops, self.tolerance = ops, float(_TOLERANCE * work)

    def start(self, kind: str, *integrator: Any) -> None:
        """Begin a "Static" or "Transient" analysis."""
        ops = self.ops
        ops.wipeAnalysis()
        ops.constraints("Plain")
        ops.numberer("Plain")
        ops.system("BandGeneral")
        self._use(("Newton",), _ITERATIONS)
        ops.integrator(*integrator)
        ops.analysis(kind)

    def hold_loads(self) -> bool:
        """Apply the loads defined so far and keep them on; false if the model does not converge under them."""

        def attempt(size: float) -> bool:
            self.ops.integrator("LoadControl", size)
            return bool(self.ops.analyze(1) == 0)

        self.start("Static", "LoadControl", 1.0)
        held = self.advance(attempt, 1.0)
        self.ops.loadConst("-time", 0.0)
        return held

    def move(self, node: int, dof: int, size: float) -> bool:
        """Scale the current load pattern until one degree of freedom has moved on by `size`."""

        def attempt(part: float) -> bool:
            self.ops.integrator("DisplacementControl", node, dof, float(part))
            return bool(self.ops.analyze(1) == 0)

        return self.advance(attempt, size)

    def advance(self, attempt: Callable[[float], bool], size: float, cuts: int = 0) -> bool:
        """Take a step of `size`, in smaller parts and then by other algorithms if it fails."""
        return attempt(size) or self.retry(attempt, size, cuts)

    def retry(self, attempt: Callable[[float], bool], size: float, cuts: int = 0) -> bool:
        """As `advance`, for a step that has just failed whole."""
        if cuts < CUTS:
            return all(self.advance(attempt, size / PARTS, cuts + 1) for _ in range(PARTS))
        try:
            for algorithm in _LAST_RESORTS:
                self._use(algorithm, 1000 if "-initial" in algorithm else 100)
                if attempt(size):
                    return True
            return False
        finally:
            self._use(("Newton",), _ITERATIONS)

    def _use(self, algorithm: tuple[str, ...], iterations: int) -> None:
        self.ops.test("EnergyIncr", self.tolerance, iterations)
        self.ops.algorithm(*algorithm)
