"""Which bars of a column count as its outer ones."""

import numpy as np
import pytest

from rcdeg.structure import Box, Circle, Concrete, Layer, Ring, Steel, Stirrups, corrode, reinforce
from rcdeg.structure.piers.outermost import outer_bars, outer_diameter


def column(shape, *bars):
    return reinforce(shape, Concrete(30), Steel(420), 40, bars, Stirrups(14, 100))


@pytest.mark.parametrize(("shape", "depth"), [(Circle(1500), 150), (Circle(1500), 270), (Box(2400, 2400, 350), 280)])
def test_a_sound_inner_ring_does_not_dilute_the_loss_of_the_outer(shape, depth):
    section = column(shape, Ring(28, 32), Ring(20, 32, depth=depth))
    assert outer_bars(corrode(section, np.repeat([0.2, 0.0], [28, 20])), "area") == pytest.approx(0.8)


def test_a_thick_bar_in_the_middle_sets_no_diameter():
    assert outer_diameter(column(Circle(1500), Ring(48, 20), Layer(1, 40, depth=750))) == 20
