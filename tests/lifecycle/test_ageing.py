"""From an exposure to an aged member, with no study file."""

import numpy as np
import pytest
from scipy.special import erfcinv

from rcdeg.durability import MeasuredLoss, PenetrationRate, SurfaceChloride
from rcdeg.errors import InputError
from rcdeg.lifecycle.ageing import CarbonationExposure, ChlorideExposure, Exposure, aged_members, steel_losses
from rcdeg.structure import Beam, Concrete, Layer, Rectangle, Steel, Stirrups, reinforce

SECTION = reinforce(Rectangle(500, 700), Concrete(35), Steel(500), 40, Layer(5, 20), Stirrups(10, 150))


def salt(diffusion=50.0, **options):
    return ChlorideExposure(SurfaceChloride(diffusion, 3.0), 0.6, ["bottom"], **options)


def left_after(years, depth, diameter, diffusion=50.0):
    """The share of the area that the error function and 0.05 mm a year leave."""
    return (1 - 0.1 * (years - (depth / (2 * erfcinv(0.2))) ** 2 / diffusion) / diameter) ** 2


@pytest.mark.parametrize(("dimensions", "tolerance"), [(1, 1e-9), (2, 2e-3)])
def test_chloride_on_one_face_ages_a_beam_by_the_error_function(dimensions, tolerance):
    exposure = Exposure(PenetrationRate(0.05), salt(dimensions=dimensions))
    new, old = aged_members(Beam(SECTION, 6000), exposure, [0, 50], effects=["area", "confinement"])
    assert new.section.steel_area == SECTION.steel_area
    assert old.section.steel_area / SECTION.steel_area == pytest.approx(left_after(50, 50, 20), rel=tolerance)
    assert old.section.stirrups.remaining == pytest.approx(left_after(50, 40, 10), rel=tolerance)


def test_a_column_of_samples_gives_a_row_of_losses_each():
    diffusion = np.array([[30.0], [60.0]])
    losses = steel_losses(SECTION, Exposure(PenetrationRate(0.05), salt(diffusion, dimensions=1)), [50], samples=2)
    assert 1 - losses.bars[:, 0] == pytest.approx(np.tile(left_after(50, 50, 20, diffusion), 5))


def test_the_earlier_agent_starts_it_and_the_stirrups_may_have_a_law_of_their_own():
    carbonated = Exposure(PenetrationRate(0.05), salt(), CarbonationExposure(25))
    assert steel_losses(SECTION, carbonated, [10]).initiation == pytest.approx(4)
    measured = Exposure(MeasuredLoss([40], [0.2]), stirrup_law=MeasuredLoss([40], [0.5]))
    losses = steel_losses(SECTION, measured, [20])
    assert losses.bars == pytest.approx(0.1) and losses.stirrups == pytest.approx(0.25)


def test_ingress_in_three_dimensions_is_refused():
    with pytest.raises(InputError, match="give 1 or 2"):
        salt(dimensions=3)


def test_unmeasured_stirrups_lose_the_depth_of_the_thickest_bars():
    bars = [Layer(4, 36), Layer(8, 12, depth=60)]
    section = reinforce(Rectangle(500, 700), Concrete(35), Steel(500), 40, bars, Stirrups(10, 150))
    lost_diameter = 36 * (1 - 0.8**0.5)
    losses = steel_losses(section, Exposure(MeasuredLoss([40], [0.2])), [40])
    assert losses.stirrups == pytest.approx(1 - (1 - lost_diameter / 10) ** 2)
