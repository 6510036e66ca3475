"""The four limit states, and the drifts that mark the first three."""

from dataclasses import astuple, dataclass

from rcdeg.engines import opensees
from rcdeg.errors import AnalysisError, InputError
from rcdeg.structure import Pier
from rcdeg.structure.fibres import DEFAULT_STRIPS

LIMIT_STATES = ("SD", "MD", "ED", "SC")
STATE_NAMES = {"SD": "slight damage", "MD": "moderate damage", "ED": "extensive damage", "SC": "collapse"}

_NO_DRIFT = 1e-9


@dataclass(frozen=True)
class DriftLimits:
    """One pier's drifts (top displacement over height) at slight, moderate and extensive damage.

    Collapse has no limit here: the engines detect it in the time history.
    """

    slight: float
    moderate: float
    extensive: float

    def __post_init__(self) -> None:
        if not 0 < self.slight <= self.moderate <= self.extensive < 1:
            raise InputError(f"The drift limits {astuple(self)} must be rising fractions, such as 0.01, 0.02, 0.03.")

    @classmethod
    def from_ductility(cls, yield_drift: float, ultimate_drift: float) -> "DriftLimits":
        """Titi and Biondini, section 3.1: first yield, then 30 and 60 % of the plastic drift to ultimate curvature."""
        plastic = ultimate_drift - yield_drift
        return cls(yield_drift, yield_drift + 0.3 * plastic, yield_drift + 0.6 * plastic)


def drift_limits(pier: Pier, strips: int = DEFAULT_STRIPS) -> DriftLimits:
    """The limits from the pier's OpenSees pushover in its weaker direction. This wipes the current OpenSees model.

    A pier that cannot carry its weight is in every state at once, so its limits are all but zero.
    """
    curve = opensees.pushover(pier, strips=strips, past_ultimate=False)
    if curve.status == "not_converged":
        raise AnalysisError("The pushover did not converge before the ultimate point.")
    first_yield = max(curve.first_yield.displacement / pier.height, _NO_DRIFT)
    return DriftLimits.from_ductility(first_yield, max(curve.ultimate.displacement / pier.height, first_yield))
