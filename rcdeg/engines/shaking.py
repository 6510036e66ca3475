"""What the two engines share about a time history: the steps, the meaning of collapse, and the result."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import NDArray

from rcdeg.checks import require_kind
from rcdeg.engines import weakening
from rcdeg.engines.strains import strain_table
from rcdeg.errors import InputError
from rcdeg.motions.record import Record
from rcdeg.structure.bridges.frame import Frame
from rcdeg.structure.members.pier import GRAVITY, Pier
from rcdeg.structure.piers.capacity import ADDED_MODES

if TYPE_CHECKING:
    from pandas import DataFrame

Array = NDArray[np.float64]

DEFAULT_COLLAPSE_DRIFT = 0.10
STEPS_PER_PERIOD = 50
#: A step that fails is cut into this many parts, and each of those again, at most `CUTS` times.
PARTS, CUTS = 4, 3
#: The last resort iterates on the stiffness at rest, which no tangent exceeds, so it creeps up on an equilibrium and
#: cannot pass one. If it creeps on until the core is crushed to its centre, the section cannot carry the axial load.
CREEPING_ITERATIONS = 20_000
#: The ground is still for this many periods after the record, so that a last swing is counted.
TAIL_PERIODS = 1.0

NO_EQUILIBRIUM = "no equilibrium found in the smallest step"
#: How a history ends. `weakening` names the indices.
ENDINGS: tuple[tuple[Literal["ok", "collapsed", "not_converged"], str], ...] = (
    ("ok", ""),
    ("not_converged", NO_EQUILIBRIUM),
    ("collapsed", "lateral resistance exhausted"),
    ("collapsed", "core crushed to its centre"),
    ("collapsed", "collapse drift reached"),
    ("collapsed", "cannot carry its weight"),
    ("collapsed", "axial failure after shear failure"),
)


@dataclass(frozen=True)
class Response:
    """The outcome of one time history: the largest drift ratio of each pier up to its end, and why it ended early.

    A pier has collapsed when, at a new largest displacement past yield, its weight overturns it more than its hinge
    resists; when its core is crushed as far as the centroid; when it drops its load after a shear failure; or when it
    reaches the collapse drift. `failure` is the mode by which a pier passed its ultimate point, if one did, whether or
    not it then collapsed. Of several such piers, it is that of the one that collapsed.
    """

    status: Literal["ok", "collapsed", "not_converged"]
    peak_drifts: tuple[float, ...]
    cause: str = ""
    failure: str = ""

    @property
    def peak_drift(self) -> float:
        """The largest drift ratio of any pier."""
        return max(self.peak_drifts)


@dataclass(frozen=True, eq=False)
class TimeHistory:
    """A response with its path: `time` (s), and a column a pier of top `displacement` (mm) and base `moment` (kN·m).

    `force` is each pier's base shear (kN). `residual_drifts` are the signed drift ratios once the member is at rest,
    and NaN if it never is. The `governing_pier`, counted from 0, came nearest to its ultimate displacement.
    """

    response: Response
    time: Array
    displacement: Array
    moment: Array
    force: Array = field(default_factory=lambda: np.zeros((0, 0)))
    residual_drifts: tuple[float, ...] = ()
    governing_pier: int = 0
    states: tuple[Array | None, ...] = field(default=(), repr=False)

    @property
    def strains(self) -> "DataFrame":
        """As `Pushover.strains`, a row a step, for the most strained hinge of the `governing_pier`. OpenSees only."""
        return strain_table(self.states[self.governing_pier] if self.states else None)


Shaker = Callable[[float], Response]


def response(frame: Frame, ending: int, peaks: list[float], reaches: list[float], fallen: list[float]) -> Response:
    """The outcome, from each pier's `weakening.OUTCOME`."""
    status, cause = ENDINGS[ending]
    failure = weakening.failure(peaks, reaches, frame.capacities, fallen) if frame.stands else ""
    if failure in ADDED_MODES and ending in (weakening.SIDESWAY, weakening.CRUSHED):
        cause = f"{cause} after {ADDED_MODES[failure]}"
    drifts = tuple(peak / model.pier.height for peak, model in zip(peaks, frame.piers, strict=True))
    return Response(status, drifts, cause, failure)


def fallen(frame: Frame) -> Response:
    """The outcome for a frame that cannot stand."""
    return response(frame, weakening.CANNOT_STAND, [0.0] * len(frame.piers), [], [])


def base_shear(pier: Pier, moment: Array, sway: Array) -> Array:
    """The lateral force (kN) that gives an overturning `moment` (kN·m), with the weight at a `sway` (mm)."""
    springs = (pier.footing_lateral_stiffness, pier.bearing_stiffness)
    # The weight has no lever across springs that only slide.
    sliding = sum(1000 / spring for spring in springs if spring)
    return (1000 * moment - pier.axial_load * sway) / (pier.height - pier.axial_load * sliding)


def ground_motion(frame: Frame, record: Record) -> tuple[float, Array]:
    """The time step, and the ground acceleration (mm/s²) at each step, from rest one sample before the record."""
    require_kind("record", record, Record)
    parts = math.ceil(record.dt * STEPS_PER_PERIOD / frame.period)
    tail = math.ceil(min(TAIL_PERIODS * frame.period, 20.0) / record.dt)
    values = np.concatenate([[0.0], GRAVITY * record.acceleration, np.zeros(tail + 1)])
    if parts > 1:
        values = np.interp(np.arange((len(values) - 1) * parts + 1) / parts, np.arange(len(values)), values)
    return record.dt / parts, values


def check_collapse_drift(collapse_drift: float) -> None:
    if not 0 < collapse_drift <= 1:
        raise InputError(f"collapse_drift is {collapse_drift:g}; give a drift ratio such as 0.1")


def check_scale(scale: float) -> None:
    if not math.isfinite(scale):
        raise InputError(f"the record's scale is {scale}; give a finite number")
