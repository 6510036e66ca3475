"""A repair plan follows shear where that is lost first. The right lives are Bažant and Kim's formula, by hand."""

import numpy as np
import pytest
from scipy.optimize import brentq

from rcdeg.analyses.maintenance import findings, plans
from rcdeg.analyses.maintenance.ages import followed
from rcdeg.analyses.maintenance.strengths import Strengths
from rcdeg.analyses.runner import cautions

pytestmark = pytest.mark.filterwarnings("ignore::rcdeg.errors.RcdegWarning")

DEPTH = 700 - 40 - 10 - 16
HEAVY = {
    "chloride": None,
    "section.bars": {"count": 6, "diameter": 32},
    "beam": {"span": 4000, "shear_span": 1600},
    "corrosion": {"rate": "penetration", "penetration": 0.03, "initiation": 0, "effects": ["area"]},
    "maintenance": {"limits": [0.15], "gamma_rate": 1e6, "cost_ratios": [0.1]},
}


def shear(lost_radius):
    rho = 6 * np.pi * (16 - lost_radius) ** 2 / (500 * DEPTH)
    stress = 0.831 * np.cbrt(rho) * (35**0.5 + 249 * np.sqrt(rho / (1600 / DEPTH) ** 5)) / np.sqrt(1 + DEPTH / 475)
    return stress * 500 * DEPTH + 2 * np.pi * (5 - lost_radius) ** 2 * 500 / 150 * 800


def radius_lost_at(share):
    return brentq(lambda lost: shear(lost) / shear(0) - share, 0, 5)


def test_a_beam_that_fails_in_shear_is_repaired_for_its_loss_in_shear(beam):
    run, strengths = followed(beam(HEAVY | {"maintenance.measured": {"age": 10, "loss": 0.04}}))
    found = plans.analyse(run, strengths)
    assert found.limits[0].lives.median == pytest.approx(radius_lost_at(0.85) / 0.03, rel=0.01)
    with cautions([]) as raised:
        account = findings.of_plans(run, found)
    assert any("Shear governs" in str(each) for each in account.headlines)
    assert any("bending alone, the remaining life may be too long" in str(each) for each in raised)


@pytest.mark.parametrize("reserve", [0.8, 1.1])
def test_histories_use_up_their_reserve_in_shear_in_a_zone_that_bears_no_moment(beam, reserve):
    rate = {"dist": "lognormal", "mean": 0.03, "cov": 0.3}
    zone = {"end": 100, "rate": "penetration", "initiation": 0, "penetration": rate}
    changes = {"corrosion.penetration": 0, "corrosion.zones": [zone], "maintenance.gamma_rate": None}
    run = beam(HEAVY | changes | {"sampling.samples": 6, "ages": [0, 20, 40, 60]})
    lost = 16 * (1 - np.sqrt(1 - run.drawn_losses[0].zones[0].bars[..., 0]))
    found = plans.analyse(run, Strengths(np.ones((6, 4)), reserve * shear(lost) / shear(0)))
    rates = 0.03 / 1.09**0.5 * np.exp(np.array([1.645, 0, -1.645]) * np.log(1.09) ** 0.5)
    assert found.limits[0].lives == pytest.approx(radius_lost_at(0.85 / max(reserve, 1)) / rates, rel=0.01)


def test_the_loss_is_never_less_than_that_in_bending():
    found = Strengths(np.array([[100.0, 90, 80]] * 3), np.array([[50, 50, 30], [120, 95, 70], [np.inf] * 3]))
    assert found.followed == pytest.approx(np.array([[100, 90, 60], [100, 90, 70], [100, 90, 80]]))


def test_the_yield_moment_is_that_of_bending_though_shear_comes_first(beam):
    _, strengths = followed(beam(HEAVY | {"maintenance.moment": "yield", "section.stirrups.spacing": 400}))
    area = 6 * np.pi * 16**2
    ratio = area / (500 * DEPTH) * 200_000 / (4700 * 35**0.5)
    axis = np.sqrt(2 * ratio + ratio**2) - ratio
    cracked_elastic = area * 500 * DEPTH * (1 - axis / 3) / 1e6
    assert strengths.in_shear[0, 0] < 0.9 * cracked_elastic
    assert strengths.bending[0, 0] == pytest.approx(cracked_elastic, rel=0.06)  # The concrete is past its linear range.
