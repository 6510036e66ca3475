"""The codes' vehicles on one lane. Units: mm, kN and kN/m."""

import numpy as np

from rcdeg.structure.beams.traffic import IMPACT, Vehicle
from rcdeg.structure.codes.units import FOOT, KIP

_KIP_PER_FOOT = KIP / (FOOT / 1000)


def _truck(kips: tuple[float, ...], feet: tuple[float, ...], lane: float = 0.0, **options: float) -> Vehicle:
    axles = tuple(KIP * axle for axle in kips)
    spacings = tuple(FOOT * spacing for spacing in feet)
    return Vehicle(axles, spacings, lane * _KIP_PER_FOOT, **options)  # type: ignore[arg-type]


def hl93(impact: float = IMPACT) -> tuple[Vehicle, ...]:
    """AASHTO LRFD 3.6.1.2 and 3.6.1.3.1, with the dynamic load allowance `impact` on the axles only.

    The design truck or tandem with the lane load; and over inner supports, 90 % of two trucks and of the lane load.
    """
    truck = _truck((8, 32, 32), (14, 14), 0.64, gap=1, slack=16 * FOOT, relief=False)
    tandem = _truck((25, 25), (4,), 0.64, relief=False)
    pair = _truck(2 * (8, 32, 32), (14, 14, 50, 14, 14), 0.64, gap=2, slack=np.inf, relief=False, supports_only=True)
    return tuple(case.scaled(1 + impact) for case in (truck, tandem, pair.scaled(0.9, 0.9)))


def load_model_1(axle_factor: float = 1.0, lane_factor: float = 1.0) -> tuple[Vehicle, ...]:
    """Lane 1 of Load Model 1 (EN 1991-2, 4.3.2): two axles of 300 kN 1.2 m apart, and 9 kN/m² over 3 m.

    The factors are the national αQ1 and αq1. The loads include impact.
    """
    return (Vehicle((300.0, 300.0), (1200.0,), 27.0).scaled(axle_factor, lane_factor),)


def load_model_2(axle_factor: float = 1.0) -> tuple[Vehicle, ...]:
    """Load Model 2 (EN 1991-2, 4.3.3): one axle of 400 kN with its impact, times the national βQ."""
    return (Vehicle((400.0,)).scaled(axle_factor),)


#: The weight of HL-93's design truck, kN. Its rating in tons is a multiple of that.
HL93_WEIGHT = 72 * KIP

_TYPE_3_3_KIPS = (12, 12, 12, 16, 14, 14)
_TYPE_3_3_FEET = (15, 4, 15, 16, 4)

#: AASHTO's legal trucks and the FHWA's emergency vehicles, without impact.
STATIC_TRUCKS = {
    "Type 3": _truck((16, 17, 17), (15, 4)),
    "Type 3S2": _truck((10, 15.5, 15.5, 15.5, 15.5), (11, 4, 22, 4)),
    "Type 3-3": _truck(_TYPE_3_3_KIPS, _TYPE_3_3_FEET),
    "SU4": _truck((12, 8, 17, 17), (10, 4, 4)),
    "SU5": _truck((12, 8, 8, 17, 17), (10, 4, 4, 4)),
    "SU6": _truck((11.5, 8, 8, 17, 17, 8), (10, 4, 4, 4, 4)),
    "SU7": _truck((11.5, 8, 8, 17, 17, 8, 8), (10, 4, 4, 4, 4, 4)),
    "NRL": _truck((6, 8, 8, 17, 17, 8, 8, 8), (6, 4, 4, 4, 4, 4, 4), slack=8 * FOOT, relief=False),
    "EV2": _truck((24, 33.5), (15,)),
    "EV3": _truck((24, 31, 31), (15, 4)),
}
#: The same with AASHTO's dynamic load allowance, as `hl93()` has it.
LEGAL_TRUCKS = {name: truck.scaled(1 + IMPACT) for name, truck in STATIC_TRUCKS.items()}
EMERGENCY_VEHICLES = ("EV2", "EV3")

#: The lane-type legal load, without impact: 0.75 of a Type 3-3 with 0.2 kip/ft, and two of them over inner supports.
LANE_TYPE = (
    _truck(_TYPE_3_3_KIPS, _TYPE_3_3_FEET, 0.2).scaled(0.75),
    _truck(2 * _TYPE_3_3_KIPS, (*_TYPE_3_3_FEET, 30, *_TYPE_3_3_FEET), 0.2, supports_only=True).scaled(0.75),
)
#: It is posted as a truck of this weight, kN. A simple span is rated for it from this length, mm.
LANE_TYPE_WEIGHT = 80 * KIP
LANE_TYPE_SPAN = 200 * FOOT
