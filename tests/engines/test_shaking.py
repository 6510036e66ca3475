"""Both engines against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest

from rcdeg.engines import compiled, opensees, weakening
from rcdeg.errors import InputError
from rcdeg.motions import Record
from rcdeg.structure import Bridge, Concrete, Layer, Pier, Rectangle, Steel, corrode_member, idealise, reinforce
from rcdeg.structure.piers.capacity import DisplacementCapacity

G = 9806.65


@pytest.fixture(params=[opensees, compiled], ids=["opensees", "compiled"])
def engine(request):
    return request.param


def elastic_pier(**options):
    """With no axial load and concrete that is straight up to its peak, a cracked symmetric section is linear."""
    bars = [Layer(area=3000, count=4, depth=depth) for depth in (50, 550)]
    section = reinforce(Rectangle(400, 600), Concrete(100, 30_000, 0.0036), Steel(500), 30, bars)
    return Pier(section, 5000, mass=50, hinge_length=600, **options)


def elastic_frequency():
    """By hand: the cracked section, over the hinge and the shaft above it, and shear."""
    steel = 3000 * 200 / 30
    depth = (-2 * steel + math.sqrt(4 * steel**2 + 2 * 400 * steel * 600)) / 400
    rigidity = 30_000 * (400 * depth**3 / 3 + steel * ((550 - depth) ** 2 + (depth - 50) ** 2))
    shaft = 5000 - 600 + 0.022 * 500 * math.sqrt(3000 / math.pi)
    flexibility = (600 * 5000**2 + shaft**3 / 3) / rigidity + 5000 / (0.2 * 30_000 * 0.85 * 240_000)
    return math.sqrt(1 / flexibility / 50)


def resonance(dt, cycles=6):
    omega = elastic_frequency()
    time = dt * np.arange(1, round(cycles * 2 * math.pi / omega / dt))
    return Record("sine", dt, 0.01 * np.sin(omega * time))


def exact_resonance(time, damping):
    omega, root = elastic_frequency(), math.sqrt(1 - damping**2)
    decaying = np.exp(-damping * omega * time) * (
        np.cos(root * omega * time) + damping / root * np.sin(root * omega * time)
    )
    return -0.01 * G / omega**2 / (2 * damping) * (decaying - np.cos(omega * time))


@pytest.mark.parametrize("model", ["mass", "stiffness"])
def test_an_elastic_pier_gives_the_exact_response(engine, model):
    record = resonance(0.004)
    path = engine.time_history(elastic_pier(damping_model=model), record)
    time = path.time[: record.npts]
    exact = exact_resonance(time, 0.05)
    assert idealise(elastic_pier()).period == pytest.approx(2 * math.pi / elastic_frequency(), rel=0.002)
    assert path.response.status == "ok"
    assert path.response.peak_drift == pytest.approx(np.abs(exact).max() / 5000, rel=0.01)
    assert np.abs(path.displacement[: record.npts, 0] - exact).max() < 0.03 * np.abs(exact).max()


def test_the_stepping_is_of_second_order(engine):
    pier = elastic_pier(damping_model="mass")
    paths = [
        engine.time_history(pier, resonance(0.012 / parts)).displacement[: 200 * parts : parts, 0]
        for parts in (1, 2, 4)
    ]
    coarse, fine = (np.abs(a - b).max() for a, b in zip(paths, paths[1:], strict=False))
    assert coarse / fine == pytest.approx(4, rel=0.15)


def test_a_steady_push_above_the_piers_strength_collapses_it(engine, coastal):
    strength = opensees.pushover(coastal).force.max() / coastal.axial_load
    ramp = Record("ramp", 0.02, np.interp(np.arange(5000), [0, 2000, 3000, 4999], [0, 1, 1, 0]))
    shake = engine.shaker(idealise(coastal), ramp)
    assert shake(0.97 * strength).status == "ok"
    assert (shake(1.03 * strength).status, shake(1.03 * strength).cause) == (
        "collapsed",
        "lateral resistance exhausted",
    )
    assert engine.shaker(idealise(coastal), ramp, 0.002)(0.97 * strength).cause == "collapse drift reached"


def test_a_pier_that_cannot_carry_its_weight_is_collapsed_at_rest(engine, coastal, quake):
    outcome = engine.time_history(replace(coastal, axial_load=250_000), quake, 0.0).response
    assert (outcome.status, outcome.cause) == ("collapsed", "cannot carry its weight")


def test_a_squat_pier_fails_by_crushing_and_not_by_divergence(engine, coastal, quake):
    pier = replace(corrode_member(coastal, 0.9, 1.0), height=6000, axial_load=70_000)
    outcomes = [engine.shaker(idealise(pier), quake)(scale) for scale in (0.6, 0.8, 1.0, 1.5)]
    assert {outcome.status for outcome in outcomes} == {"collapsed"}
    assert "core crushed to its centre" in {outcome.cause for outcome in outcomes}


def test_a_bad_scale_or_collapse_drift_is_refused(engine, coastal, quake):
    with pytest.raises(InputError, match="scale"):
        engine.time_history(coastal, quake, math.nan)
    with pytest.raises(InputError, match="collapse_drift"):
        engine.time_history(coastal, quake, collapse_drift=10)


@pytest.mark.parametrize(("abutments", "factor"), [("pinned", 48), ("fixed", 192)])
def test_a_two_span_bridge_has_the_period_of_a_pier_beside_a_beam(coastal, abutments, factor):
    alone = idealise(coastal)
    deck = factor * 3e18 / 100_000**3
    bridge = Bridge((coastal,), (50_000, 50_000), 3e9, 315, abutments, deck_mass="lumped")
    expected = 2 * math.pi * math.sqrt(coastal.seismic_mass / (alone.piers[0].stiffness + deck))
    assert idealise(bridge).period == pytest.approx(expected)


def test_a_stiff_deck_with_fixed_ends_on_a_soft_pier_has_the_period_of_a_clamped_beam(coastal):
    """A clamped beam's first mode has ω² = 4.730⁴ EI / m L⁴. One mass in each span gave a period 6 % too short."""
    pier = replace(coastal, mass=200 * 30_000 / G, bearing_stiffness=1)
    expected = 2 * math.pi / 4.730**2 * 60_000**2 * math.sqrt(200 / G / 3e18)
    assert idealise(Bridge((pier,), (30_000, 30_000), 3e9, 200, "fixed")).period == pytest.approx(expected, rel=0.01)


def test_a_bridge_needs_its_decks_stiffness_to_be_shaken(coastal):
    with pytest.raises(InputError, match="deck_stiffness"):
        idealise(Bridge((coastal,), (30_000, 30_000), None, 200))


def test_a_four_span_bridge_has_the_periods_of_a_beam_with_three_masses(coastal):
    """The flexibility of a simply supported beam at its quarter points is L^3 / 768 EI times this matrix."""
    flexibility = 200_000**3 / (768 * 3e18) * np.array([[9, 11, 7], [11, 16, 11], [7, 11, 9]])
    stiffness = 1 / np.linalg.eigvalsh(flexibility)[::-1] + idealise(coastal).piers[0].stiffness
    frame = idealise(Bridge((coastal,) * 3, (50_000,) * 4, 3e9, 315, deck_mass="lumped"))
    assert frame.periods == pytest.approx(2 * math.pi * np.sqrt(coastal.seismic_mass / stiffness))
    assert frame.period == frame.periods[0]


@pytest.mark.slow
def test_a_very_flexible_deck_gives_back_the_single_pier(engine, coastal, quake):
    rusty = corrode_member(coastal, 0.3, 0.5)
    alone = engine.time_history(rusty, quake, 0.3).response.peak_drift
    bridge = Bridge((rusty,) * 3, (50_000,) * 4, 1.0, 315, deck_mass="lumped")
    together = engine.time_history(bridge, quake, 0.3).response
    assert together.peak_drifts == pytest.approx([alone] * 3, rel=1e-4)


def test_a_bridges_failure_is_that_of_the_pier_that_fell():
    modes = (DisplacementCapacity(30, 100, "bar buckling", {}), DisplacementCapacity(30, 200, "concrete crushing", {}))
    sways = [180.0, 216.0]
    assert weakening.failure(sways, sways, modes) == "bar buckling"
    assert weakening.failure(sways, sways, modes, fallen=[0.0, 1.0]) == "concrete crushing"
