"""Which bars of a column count as its outer ones."""

import numpy as np
import pytest

from rcdeg.structure import Box, Circle, Concrete, Layer, Rectangle, Ring, Steel, Stirrups, corrode, reinforce
from rcdeg.structure.piers.outermost import outer_bars, outer_diameter, outer_ultimate_strain
from rcdeg.structure.piers.shear import shear_depth


def column(shape, *bars):
    return reinforce(shape, Concrete(30), Steel(420), 40, bars, Stirrups(14, 100))


@pytest.mark.parametrize(("shape", "depth"), [(Circle(1500), 150), (Circle(1500), 270), (Box(2400, 2400, 350), 280)])
def test_a_sound_inner_ring_does_not_dilute_the_loss_of_the_outer(shape, depth):
    section = column(shape, Ring(28, 32), Ring(20, 32, depth=depth))
    assert outer_bars(corrode(section, np.repeat([0.2, 0.0], [28, 20])), "area") == pytest.approx(0.8)


def test_a_thick_bar_in_the_middle_sets_no_diameter():
    assert outer_diameter(column(Circle(1500), Ring(48, 20), Layer(1, 40, depth=750))) == 20


def test_ductile_bars_lend_no_strain_to_brittle_ones():
    brittle = Ring(24, 32, steel=Steel(420, ultimate_strain=0.04))
    ductile = Ring(24, 10, depth=70, steel=Steel(420, ultimate_strain=0.15))
    assert outer_ultimate_strain(column(Circle(1500), brittle, ductile)) == pytest.approx(0.04)


@pytest.mark.parametrize(
    ("depths", "thin", "expected"),
    [((130, 570), True, 570), ((70, 160, 540, 630), False, 585), ((70, 600), False, 600)],
)
def test_the_effective_depth_runs_to_the_main_rows_of_the_weaker_side(depths, thin, expected):
    wires = [Layer(2, 6, face=face) for face in ("top", "bottom") if thin]
    wall = column(Rectangle(2500, 700), *(Layer(15, 32, depth=depth) for depth in depths), *wires)
    assert shear_depth(wall) == pytest.approx(expected)
