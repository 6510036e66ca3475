"""Corrosion that comes up to where bars stop."""

import numpy as np
import pytest

from rcdeg.structure import (
    Circle,
    Concrete,
    Pier,
    Ring,
    Steel,
    Stirrups,
    Stretch,
    corrode,
    displacement_capacity,
    reinforce,
)

OUTER = Ring(20, 36)
FULL = reinforce(Circle(1200), Concrete(40), Steel(440), 35, [OUTER, Ring(16, 36, depth=200)], Stirrups(14, 70))
CURTAILED = reinforce(Circle(1200), Concrete(40), Steel(440), 35, OUTER, Stirrups(14, 70))
CUT_OFF = 2000


def ultimate(zone_end, upside_down=False):
    pieces = [(900, min(zone_end, CUT_OFF), corrode(FULL, 0.3, 0.6)), (max(zone_end, CUT_OFF), 7000, CURTAILED)]
    if zone_end > CUT_OFF:
        pieces.append((CUT_OFF, zone_end, corrode(CURTAILED, 0.3, 0.6)))
    supports = {}
    if upside_down:
        pieces = [(7000 - end, 7000 - start, section) for start, end, section in pieces]
        supports = {"top": "fixed", "base": "pinned"}
    stretches = tuple(Stretch(*piece) for piece in pieces)
    return displacement_capacity(Pier(FULL, 7000, 3400, stretches=stretches, **supports)).ultimate


def test_the_ultimate_displacement_has_no_step_as_a_zone_passes_a_cut_off():
    found = np.array([ultimate(end) for end in range(CUT_OFF - 135, CUT_OFF + 30, 30)])
    assert found[0] > 1.25 * found[-1]
    assert np.abs(np.diff(np.log(found))).max() < np.log(1.2)


def test_it_is_the_same_under_a_fixed_top():
    assert ultimate(CUT_OFF - 15, upside_down=True) == pytest.approx(ultimate(CUT_OFF - 15), rel=1e-6)


def test_cutting_a_zone_in_two_changes_nothing():
    def of_zone(*pieces):
        stretches = tuple(Stretch(start, end, corrode(CURTAILED, loss, 0.3)) for start, end, loss in pieces)
        return displacement_capacity(Pier(CURTAILED, 4000, 3400, stretches=stretches)).ultimate

    assert of_zone((600, 1700, 0.1), (1700, 1900, 0.10001)) == pytest.approx(of_zone((600, 1900, 0.1)), rel=1e-3)
