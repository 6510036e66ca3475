"""Time histories of a pier or bridge in the compiled kernel."""

import copy
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from rcdeg.checks import require_kind
from rcdeg.engines import sequences, shaking
from rcdeg.engines.compiled.folding import folded
from rcdeg.engines.compiled.outlook import outlook
from rcdeg.engines.sequences import Leg, Mainshock
from rcdeg.engines.shaking import DEFAULT_COLLAPSE_DRIFT, Response, Shaker, TimeHistory
from rcdeg.errors import InputError
from rcdeg.motions.record import Record
from rcdeg.structure.bridges.frame import Frame, idealise
from rcdeg.structure.members.bridge import Bridge, parts_of
from rcdeg.structure.members.pier import Pier

if TYPE_CHECKING:
    from rcdeg.engines.compiled.packed import PackedFrame

Array = NDArray[np.float64]


def check_covered(member: Pier | Bridge) -> None:
    """Refuse, by name, a member that the kernel does not model."""
    for pier in parts_of(member):
        if not isinstance(pier, Pier):
            raise InputError(f"the compiled engine shakes piers and bridges, not a {type(pier).__name__.lower()}")
        if pier.hinge != "fibre":
            raise InputError(f'the compiled engine has no "{pier.hinge}" hinge; use the "opensees" engine for it')


def shaker(
    frame: Frame, record: Record, collapse_drift: float = DEFAULT_COLLAPSE_DRIFT, *, after: Mainshock | None = None
) -> Shaker:
    """A function from a scale on `record` to the response. A run ends as soon as that can change no more.

    `after` is a mainshock, as in `time_history`. It is run once, and each call starts from the state that it leaves.
    """
    require_kind("frame", frame, Frame, remedy="make one with idealise(member)")
    check_covered(frame.member)
    shaking.check_collapse_drift(collapse_drift)
    sequences.check_mainshock(after)
    dt, ground = shaking.ground_motion(frame, record)
    if after is not None and frame.stands:
        return _aftershocks(_Shaken(frame, collapse_drift, dt), after, dt, ground)
    samples, sways = outlook(frame, record)
    ending_early = (ground, samples * round(record.dt / dt), sways)
    no_path = np.empty(0)
    part = _folded(frame)

    def shake(scale: float) -> Response:
        shaking.check_scale(scale)
        if not frame.stands:
            return shaking.fallen(frame)
        model = _model(part.frame, dt)
        ending, _, outcome = model.run(ending_early, float(scale), float(collapse_drift), no_path)
        return shaking.response(frame, ending, *map(part.unfold, outcome))

    return shake


def _aftershocks(damaged: "_Shaken", after: Mainshock, dt: float, ground: Array) -> Shaker:
    """These are followed to their end: the test for ending early holds only up to a pier's largest sway ever."""
    lost = sequences.survive(damaged.frame, damaged, after)

    def shake(scale: float) -> Response:
        shaking.check_scale(scale)
        if lost is not None:
            return lost
        shaken = damaged.copy()
        return sequences.own_response(shaken.frame, shaken, shaken.advance(dt, ground, scale))

    return shake


def time_history(
    member: Pier | Bridge,
    record: Record,
    scale: float = 1.0,
    collapse_drift: float = DEFAULT_COLLAPSE_DRIFT,
    *,
    after: Mainshock | None = None,
) -> TimeHistory:
    """Shake the member with the whole of `record` times `scale`, keeping its path.

    `after` is a mainshock and its scale. The member comes to rest from it, and the path and peaks are `record`'s own.
    """
    check_covered(member)
    shaking.check_collapse_drift(collapse_drift)
    shaking.check_scale(scale)
    sequences.check_mainshock(after)
    frame = idealise(member)
    dt, _ = shaking.ground_motion(frame, record)
    if not frame.stands:
        return sequences.no_history(frame, shaking.fallen(frame))
    return sequences.history(frame, _Shaken(frame, collapse_drift, dt), record, scale, after)


class _Shaken:
    """A frame with its state in the kernel's arrays. See `sequences.Shaken`."""

    def __init__(self, frame: Frame, collapse_drift: float, dt: float) -> None:
        self.frame = frame
        self.collapse_drift = float(collapse_drift)
        self.state = _model(frame, dt).unloaded.copy()
        self.last_row = np.zeros(2 * len(frame.piers))

    def copy(self) -> "_Shaken":
        twin = copy.copy(self)
        twin.state = self.state.copy()
        return twin

    def response(self, ending: int) -> Response:
        return shaking.response(self.frame, ending, *self.state.outcome(len(self.frame.piers)))

    def advance(self, dt: float, ground: Array, scale: float) -> Leg:
        path = np.zeros((len(ground), len(self.last_row)))
        path[0] = self.last_row
        whole = (ground, 0, np.empty(0))
        model = _model(self.frame, dt)
        ending, steps, _ = model.run(whole, float(scale), self.collapse_drift, path.reshape(-1), self.state)
        self.last_row = path[steps - 1].copy()
        sways, moments = np.hsplit(path[:steps], 2)
        return Leg(ending, sways, moments)


_folded = lru_cache(maxsize=8)(folded)


@lru_cache(maxsize=8)
def _model(frame: Frame, dt: float) -> "PackedFrame":
    from rcdeg.engines.compiled.packed import PackedFrame  # Numba loads only once there is something to shake.

    return PackedFrame(frame, dt)
