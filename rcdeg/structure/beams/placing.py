"""Where a vehicle stands when it has its largest effect at one place. Units: mm, kN and kN·m.

`traffic.envelope` finds only the size of that effect, at many places at once.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rcdeg.checks import Array
from rcdeg.structure.beams.influence import Statics
from rcdeg.structure.beams.traffic import Vehicle, envelope
from rcdeg.structure.codes.units import FOOT

#: AASHTO's spacings are whole multiples of the step.
_STEP = FOOT / 4
_STEPS_A_SPAN = 200
_BESIDE = 1e-6
_UNIT_LANE = Vehicle((), (), 1.0)


class InfluenceLine(NamedTuple):
    """Of the moment, or else the shear, at `x` in a `span`. An effect of its `sign` counts as positive."""

    statics: Statics
    x: float
    span: int
    is_moment: bool
    sign: int

    def beside(self, at: Array) -> Array:
        """A load on the place itself stands on that side of the shear's jump which adds."""
        return at + self.sign * _BESIDE

    def ordinates(self, at: Array) -> Array:
        """The effect of 1 kN at each position."""
        moment, shear = self.statics.influence(self.x, self.span, self.beside(at))
        return self.sign * (moment if self.is_moment else shear)

    def lane_area(self) -> float:
        """The effect of 1 kN/m wherever that adds."""
        found = envelope(self.statics, np.array([self.x]), np.array([self.span]), (_UNIT_LANE,))
        if self.is_moment:
            return (found.sagging if self.sign > 0 else found.hogging).item()
        return (found.positive_shear if self.sign > 0 else found.negative_shear).item()


class Placing(NamedTuple):
    """The `axles` that count, from the left, with their `positions` and their `ordinates` on an influence line."""

    axles: Array
    positions: Array
    ordinates: Array
    lane_load: float
    lane_area: float

    @property
    def effect(self) -> float:
        return float(self.axles @ self.ordinates) + self.lane_load * self.lane_area


def worst_placing(line: InfluenceLine, vehicles: Sequence[Vehicle]) -> Placing:
    """Of any of the `vehicles`, in either direction."""
    area = line.lane_area()
    hogs = line.is_moment and line.sign < 0 and line.statics.uniform(line.x, line.span)[0] < 0
    none = np.zeros(0)
    found = [Placing(none, none, none, 0.0, area)]
    for vehicle in vehicles:
        if vehicle.supports_only and not hogs:
            continue
        found.append(Placing(none, none, none, vehicle.lane_load, area))
        for positions in _worst_positions(line, vehicle):
            ordinates = _ordinates(line, vehicle, positions)
            counted = np.flatnonzero(np.abs(ordinates) > 1e-8)
            counted = counted[positions[counted].argsort()]
            axles = np.array(vehicle.axles)[counted]
            found.append(Placing(axles, positions[counted], ordinates[counted], vehicle.lane_load, area))
    return max(found, key=lambda each: each.effect)


def _ordinates(line: InfluenceLine, vehicle: Vehicle, positions: Array) -> Array:
    ordinates = line.ordinates(positions)
    return ordinates if vehicle.relief else np.maximum(ordinates, 0.0)


def _worst_positions(line: InfluenceLine, vehicle: Vehicle) -> Iterator[Array]:
    """Of the axles in each direction: the worst with each in turn on the place, and the worst in even steps."""
    if not vehicle.axles:
        return
    axles = np.array(vehicle.axles)
    offsets = np.cumsum([0.0, *vehicle.spacings])
    step = float(_STEP / np.ceil(_STEP * _STEPS_A_SPAN / line.statics.spans[line.span]))
    start, end = line.statics.reach(line.span)
    steps = np.arange((start - offsets[-1] - line.x) // step, (end + offsets[-1] - line.x) // step + 2)
    in_rear = np.arange(len(axles)) > vehicle.gap
    slack = round(min(vehicle.slack / step, len(steps)))
    for way in (1, -1):
        on_place = line.x + way * (offsets - offsets[:, None])
        yield on_place[(_ordinates(line, vehicle, on_place) @ axles).argmax()]
        positions = line.x + step * steps[::way, None] + way * offsets
        effects = _ordinates(line, vehicle, positions) * axles
        # Each row has the effects of the axles past the gap, as that opens step by step.
        rear = sliding_window_view(np.pad(effects @ in_rear, (0, slack)), slack + 1)
        best = int((effects @ ~in_rear + rear.max(axis=1)).argmax())
        yield positions[best] + way * step * rear[best].argmax() * in_rear
