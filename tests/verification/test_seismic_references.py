"""The references for seismic risk and for scripted models, against closed forms."""

import math

import numpy as np
import pytest

from rcdeg.engines.opensees import load_opensees
from verification.references.own_model import GRAVITY, Script, Structure, Writing, plain_loop
from verification.references.seismic import bootstrap, ida, risk


def test_a_steady_sine_at_resonance_is_amplified_tenfold():
    times = np.arange(0, 20, 0.005)
    assert ida.spectral_acceleration(0.005, np.sin(2 * math.pi * times / 0.5), 0.5) == pytest.approx(10, rel=0.002)


def test_every_step_finds_a_crossing_that_the_curve_falls_back_from():
    def drift(level):
        if 0.5 < level < 0.52 or level > 2:
            return math.inf
        return 0.02 * level**1.3

    crossings = ida.first_crossings(drift, [0.002, 0.03, math.inf], highest=10)
    assert crossings == pytest.approx([0.1 ** (1 / 1.3), 0.5, 0.5], rel=0.016)


def test_a_censored_fit_finds_the_distribution():
    capacities = np.random.default_rng(0).lognormal(math.log(0.8), 0.4, 4000)
    assert ida.fit_lognormal(np.minimum(capacities, 1), capacities > 1) == pytest.approx((0.8, 0.4), rel=0.03)


def test_the_frequency_under_a_power_law_is_cornells():
    site = {"levels": [0.4, 0.1, 0.2], "rates": [1e-4 * level**-2.5 for level in (0.8, 0.2, 0.4)], "site_factor": 2}
    found = risk.frequencies(risk.hazard_rates(site), [0.9], [0.4])
    assert found == pytest.approx([1e-4 * 0.9**-2.5 * math.exp((2.5 * 0.4) ** 2 / 2)], rel=1e-4)


def test_every_resampling_together_has_the_variance_of_a_mean():
    capacities = np.array([0.3, 0.5, 0.55, 1.2])
    weights, chances = bootstrap.resamplings(["a", "b", "c", "d"], [0] * 4)
    logs = np.log(bootstrap.lognormals(capacities, weights)[0])
    assert chances.sum() == pytest.approx(1)
    assert np.cov(logs, aweights=chances, ddof=0) == pytest.approx(np.log(capacities).var() / 4)


def test_the_annual_loss_counts_each_event_at_its_worst_state():
    loss = {"replacement_cost": 100, "damage_ratios": [0.1, 0.2, 0.5, 1]}
    assert risk.annual_loss(loss, np.array([0.4, 0.3, 0.2, 0.1])) == pytest.approx(1 + 2 + 5 + 10)


def test_a_steady_loss_is_discounted_as_an_annuity():
    assert risk.discounted(np.ones_like, 20, 70, 0.03) == pytest.approx((1 - 1.03**-50) / math.log(1.03))


def test_a_budget_takes_the_cheapest_of_equal_sets_and_not_the_best_ratios():
    assert risk.best_within_budget([8, 7, 6, 9], [5, 5, 5, 5], 17) == (10, 13)
    assert risk.best_within_budget([1, 10], [2, 11], 10) == (11, 10)


STRUCTURE = Structure(
    height=6,
    bending_stiffness=2e6,
    axial_stiffness=2e7,
    arm=1,
    cap_mass=0.01,
    deck_mass=300,
    weight=1,
    bearing_stiffness=2e4,
    slip=1e6,
    damping=0.05,
)
FLEXIBILITY = 1 / 2e4 + (7**3 - 1) / 3 / 2e6


def test_the_plain_loop_overshoots_a_sudden_load_as_an_oscillator_does():
    peak = plain_loop(load_opensees(), STRUCTURE, 0.01, np.append(0, np.full(150, 0.1)))["deck"]
    overshoot = 1 + math.exp(-math.pi * 0.05 / math.sqrt(1 - 0.05**2))
    assert peak == pytest.approx(0.1 * GRAVITY * 300 * FLEXIBILITY * overshoot, rel=0.003)


@pytest.mark.parametrize(
    "writing",
    [
        Writing(units="kip-in", space=3, numbering=5, parts=3, bearing="Truss"),
        Writing(units="kgf-cm", rigid_link=True, bearing="twoNodeLink", hangers=2),
        Writing(chain=2, tied_deck=True, rigid_link=True, handler="Penalty"),
    ],
)
def test_each_writing_is_the_same_structure(writing):
    ops = load_opensees()
    ops.wipe()
    script = Script(ops, STRUCTURE, writing)
    ops.load(script.deck, 100 * script.force, *[0.0] * (len(script.freedoms) - 1))
    script.apply_loads()
    assert script.responses()["deck"]() == pytest.approx(100 * FLEXIBILITY, rel=1e-3)
