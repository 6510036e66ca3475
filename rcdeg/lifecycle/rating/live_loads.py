"""The live load on a girder: vehicles, or effects from another analysis. Units: mm, kN and kN·m."""

from dataclasses import dataclass

import numpy as np

from rcdeg.checks import Array, not_negative, require_non_negative, require_positive
from rcdeg.errors import InputError
from rcdeg.structure.beams.continuous import Stations
from rcdeg.structure.beams.influence import Statics
from rcdeg.structure.beams.traffic import Envelope, Vehicle, envelope
from rcdeg.structure.members.stretches import SAME_PLACE

#: No load that moves along a span reaches its peak moment nearer to a support than this share of the span.
_EARLIEST_PEAK = 1 / 8
#: A table of effects may fall short of the beam's ends by this share of its length.
_ROUNDED_LENGTH = 0.005


@dataclass(frozen=True)
class Traffic:
    """The worst of some `vehicles`. The girder carries `distribution` lanes, or `shear_distribution` in shear.

    The vehicles must include their impact, as those of the codes do.
    """

    vehicles: tuple[Vehicle, ...]
    distribution: float = 1.0
    shear_distribution: float | None = None

    def __post_init__(self) -> None:
        given = self.vehicles
        object.__setattr__(self, "vehicles", (given,) if isinstance(given, Vehicle) else tuple(given))
        if not self.vehicles:
            raise InputError("the traffic has no vehicles; give one, such as hl93()")
        require_positive("traffic", distribution=self.distribution, shear_distribution=self.shear_distribution)


@dataclass(frozen=True)
class GivenEffects:
    """The girder's largest live-load effects from another analysis, with impact and distribution.

    Away from their peaks the moments are taken as large as any traffic could make them. `shear` has a value for each
    equal zone of a half span, from the support inwards; without it, shear is not checked.
    """

    sagging: float
    hogging: float | None = None
    shear: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        require_non_negative("live load", sagging=self.sagging, hogging=self.hogging or 0.0)
        object.__setattr__(self, "shear", tuple(not_negative("live load shear", self.shear).tolist()))


@dataclass(frozen=True)
class GivenEnvelope:
    """The sizes of the girder's live-load effects along it, with impact and distribution, joined by straight lines.

    Args:
        position: From the left end, mm, in order. One that is given twice holds a jump.
        sagging: The largest sagging moment, kN·m.
        hogging: The largest hogging moment, kN·m. A simple span needs none.
        shear: The largest shear, kN. Without it, shear is not checked.
        negative_shear: With it, `shear` is the largest of the sign that is found just right of a support, and this
            the largest of the other sign. Without it, `shear` acts both ways.
    """

    position: tuple[float, ...]
    sagging: tuple[float, ...]
    hogging: tuple[float, ...] = ()
    shear: tuple[float, ...] = ()
    negative_shear: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        for name, given in list(vars(self).items()):
            values = tuple(not_negative(f"envelope {name}", given).tolist())
            if len(values) != len(self.position) and (values or name == "sagging"):
                raise InputError(f"the envelope has {len(self.position)} positions and {len(values)} values of {name}")
            object.__setattr__(self, name, values)
        if len(self.position) < 3 or np.any(np.diff(self.position) < 0):
            raise InputError("the envelope needs three positions or more, in order from the left end of the beam")
        if self.negative_shear and not self.shear:
            raise InputError("the envelope has a negative shear and no positive one; give both")
        if self.negative_shear and self._shear_rises():
            raise InputError(
                "the envelope's shear rises along the spans, so its signs are the other way round. Here the shear just "
                "right of a support is positive: swap the two shears, and give their sizes"
            )

    def _shear_rises(self) -> bool:
        """Downward loads make it fall along a span, and from end to end. Few rows can hide the first of those."""
        net = np.subtract(self.shear, self.negative_shear)
        return bool(net[0] < net[-1] and np.diff(self.position) @ np.sign(np.diff(net)) > 0)


LiveLoad = Traffic | GivenEffects | GivenEnvelope


def has_shear(live: LiveLoad) -> bool:
    """Whether the live load says what its shear is."""
    return isinstance(live, Traffic) or bool(live.shear)


def live_envelope(live: LiveLoad, statics: Statics, at: Stations, typical: bool = False) -> Envelope:
    """The largest effects of the live load on the girder, at these places.

    If `typical`, a given sagging moment falls away from its peak as under a lane load with one axle.
    """
    if isinstance(live, Traffic):
        return _of_traffic(live, statics, at)
    has_hogging = bool(live.hogging) if isinstance(live, GivenEnvelope) else live.hogging is not None
    if len(statics.spans) > 1 and not has_hogging:
        raise InputError("a continuous girder needs its live-load hogging moment too; give it")
    if isinstance(live, GivenEnvelope):
        return _of_table(live, statics, at)
    return _of_peaks(live, statics, at, typical)


def _of_traffic(live: Traffic, statics: Statics, at: Stations) -> Envelope:
    lane = envelope(statics, at.x, at.span, live.vehicles)
    in_shear = live.shear_distribution or live.distribution
    return Envelope(
        sagging=live.distribution * lane.sagging,
        hogging=live.distribution * lane.hogging,
        positive_shear=in_shear * lane.positive_shear,
        negative_shear=in_shear * lane.negative_shear,
    )


def _of_table(live: GivenEnvelope, statics: Statics, at: Stations) -> Envelope:
    length = statics.edges[-1]
    if max(live.position[0], abs(live.position[-1] - length)) > _ROUNDED_LENGTH * length:
        raise InputError(
            f"the envelope runs from {live.position[0]:g} to {live.position[-1]:g} mm, and the beam from 0 to "
            f"{length:g} mm. Give the effects along the whole beam, and check the unit of the positions"
        )

    def along(values: tuple[float, ...]) -> Array:
        if not values:
            return np.zeros(len(at.x))
        left, right = (np.interp(at.x + side, live.position, values) for side in (-SAME_PLACE, SAME_PLACE))
        return np.where(np.isclose(left, right, atol=1e-4 * max(values)), (left + right) / 2, np.maximum(left, right))

    return Envelope(
        along(live.sagging), along(live.hogging), along(live.shear), along(live.negative_shear or live.shear)
    )


def _of_peaks(live: GivenEffects, statics: Statics, at: Stations, typical: bool) -> Envelope:
    """Downward loads bend a span's moment diagram one way only, so hogging stays under the line between its ends."""
    inner = np.ones(len(statics.edges))
    inner[[0, -1]] = 0.0
    hogging = (live.hogging or 0.0) * np.interp(at.x, statics.edges, inner)
    if typical:
        shape = envelope(statics, at.x, at.span, (Vehicle((float(statics.spans.max()) / 2000,), (), 1.0),)).sagging
        sagging = live.sagging * shape / shape.max()
    else:
        from_support = np.minimum(at.x - statics.edges[at.span], statics.edges[at.span + 1] - at.x)
        sagging = live.sagging * np.maximum(from_support, 0.0) / (_EARLIEST_PEAK * statics.spans[at.span])
        if len(statics.spans) > 2:
            # Hogging over one support carries over to the next as sagging, by at most a half.
            sagging += hogging / 2
        sagging = np.minimum(sagging, live.sagging)
    shear = np.array(live.shear)[at.zone] if live.shear else np.zeros(len(at.x))
    return Envelope(sagging, hogging, shear, shear)
