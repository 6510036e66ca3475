"""Where a vehicle stands, against positions and effects that are known by hand."""

import numpy as np
import pytest

from rcdeg.structure.beams.influence import Statics
from rcdeg.structure.beams.placing import InfluenceLine, worst_placing
from rcdeg.structure.beams.traffic import Vehicle


def test_the_heavy_axle_stands_on_the_place_with_the_light_one_towards_the_middle():
    line = InfluenceLine(Statics([10_000]), 3000.0, 0, is_moment=True, sign=1)
    found = worst_placing(line, [Vehicle((50.0, 200.0), (1234.0,), lane_load=4.0)])
    assert found.positions == pytest.approx([3000, 4234])
    assert found.effect == pytest.approx(200 * 2.1 + 50 * 0.3 * 5.766 + 4 * 3 * 7 / 2)


@pytest.mark.parametrize(("sign", "positions", "effect"), [(1, [3000, 5000], 120), (-1, [1000, 3000], 40)])
def test_an_axle_on_the_place_counts_on_the_side_of_the_shear_that_adds(sign, positions, effect):
    line = InfluenceLine(Statics([10_000]), 3000.0, 0, is_moment=False, sign=sign)
    found = worst_placing(line, [Vehicle((100.0, 100.0), (2000.0,))])
    assert found.positions == pytest.approx(positions)
    assert found.effect == pytest.approx(effect)


def test_a_free_spacing_puts_an_axle_on_each_peak_of_the_hogging_line():
    """Over the middle of two equal spans, the line peaks at L / √3 from either end, with L / (6 √3)."""
    line = InfluenceLine(Statics([12_000, 12_000]), 12_000.0, 0, is_moment=True, sign=-1)
    found = worst_placing(line, [Vehicle((100.0, 100.0), (2000.0,), slack=np.inf)])
    assert found.positions == pytest.approx([12_000 / 3**0.5, 24_000 - 12_000 / 3**0.5], abs=40)
    assert found.effect == pytest.approx(200 * 12 / 6 / 3**0.5, rel=1e-4)
