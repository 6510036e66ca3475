"""The failure modes, the damping and the deck's mass, in pushovers and in both engines."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import argrelmax

from rcdeg.engines import compiled, opensees
from rcdeg.motions import Record
from rcdeg.structure import Bridge, Circle, Concrete, Pier, Ring, Steel, Stirrups, corrode_member, idealise, reinforce
from rcdeg.structure.piers.capacity import displacement_capacity

SHORT = Pier(reinforce(Circle(1500), Concrete(40), Steel(450, 540), 50, Ring(48, 32), Stirrups(12, 300)), 3000, 3000)
HEAVY = Pier(reinforce(Circle(1200), Concrete(30), Steel(450), 40, Ring(20, 28), Stirrups(16, 80)), 7000, 9000)


def ramp():
    return Record("ramp", 0.02, np.interp(np.arange(1500), [0, 1000, 1499], [0, 1, 1]))


@pytest.mark.parametrize("cause", ["bar buckling", "shear", "lap splice"])
def test_a_pushover_has_lost_a_fifth_at_its_ultimate_point_and_a_steady_push_fails_it(coastal, cause):
    members = {"bar buckling": corrode_member(replace(coastal, axial_load=6000), 0.3, 0.5, ["area"]), "shear": SHORT}
    pier = members.get(cause, replace(coastal, splice_length=600))
    pier = replace(pier, failure_modes=["buckling", "shear", "splice"])
    curve = opensees.pushover(pier)
    assert curve.governed_by == cause
    assert curve.ultimate.displacement == displacement_capacity(pier).ultimate
    assert curve.ultimate.moment == pytest.approx(0.8 * curve.peak.moment)
    strength = curve.force.max() / pier.axial_load
    weak, strong = (compiled.shaker(idealise(pier), ramp())(share * strength) for share in (0.9, 1.05))
    assert (weak.status, weak.failure) == ("ok", "")
    assert (strong.status, strong.failure) == ("collapsed", cause)


def test_shear_caps_the_force():
    force, bending = (opensees.pushover(replace(SHORT, failure_modes=on)).force.max() for on in (["shear"], []))
    assert force == pytest.approx(displacement_capacity(SHORT).shear_strength, rel=0.02)
    assert force < 0.9 * bending


def test_a_pier_with_no_ties_left_drops_its_load_when_it_fails_in_shear(quake):
    bare = corrode_member(SHORT, 0, 1)
    outcome = compiled.shaker(idealise(bare), quake)(3.0)
    assert outcome.cause == "axial failure after shear failure"
    assert outcome.peak_drift == pytest.approx(displacement_capacity(bare).ultimate / 3000, rel=0.15)
    outcome = compiled.shaker(idealise(replace(bare, failure_modes=["shear"])), quake)(3.0)
    assert outcome.cause == "lateral resistance exhausted after shear failure"


def test_the_life_in_fatigue_goes_as_the_inverse_square_of_the_plastic_amplitude(coastal):
    """Three cycles at the ultimate displacement are a life, so half the plastic amplitude lasts twelve."""
    pier = replace(corrode_member(coastal, 0.1, effects=["ductility"]), axial_load=3000)
    capacity = displacement_capacity(pier)
    assert capacity.governed_by == "low-cycle fatigue"
    amplitude = capacity.ultimate - capacity.fatigue_amplitude / 2
    worn = [opensees.cyclic_pushover(pier, [amplitude, -amplitude] * cycles) for cycles in (11, 13)]
    assert [loops.failure for loops in worn] == ["", "low-cycle fatigue"]
    assert abs(worn[1].moment[-1]) < 0.8 * np.abs(worn[1].moment).max()


@pytest.mark.parametrize(("loss", "scale"), [(None, 0.65), (0.3, 0.5)], ids=["shear", "flexure"])
def test_the_engines_agree_past_the_ultimate_point(coastal, quake, loss, scale):
    pier = SHORT if loss is None else corrode_member(coastal, loss, loss)
    reference, fast = (engine.time_history(pier, quake, scale) for engine in (opensees, compiled))
    assert reference.response.failure and reference.response.status == "ok"
    assert (fast.response.status, fast.response.failure) == ("ok", reference.response.failure)
    for name in ("displacement", "moment"):
        expected = getattr(reference, name)
        np.testing.assert_allclose(getattr(fast, name), expected, atol=2e-3 * np.abs(expected).max())


def cycle(pier, amplitude):
    """The energy (kN·m mm) and the equivalent viscous damping of the second cycle at an amplitude."""
    loops = opensees.cyclic_pushover(pier, [amplitude, -amplitude, amplitude, -amplitude, amplitude])
    start = np.flatnonzero(np.isclose(loops.displacement, amplitude))[-2]
    sway, moment = loops.displacement[start:], loops.moment[start:]
    energy = np.trapezoid(moment, sway)
    return energy, 2 * energy / (math.pi * np.ptp(sway) * np.ptp(moment))


@pytest.mark.parametrize("load", [2000, 9000])
def test_damage_neither_adds_energy_nor_fattens_the_loop(load):
    pier = corrode_member(replace(HEAVY, axial_load=load), 0.1, 0.3)
    amplitude = 1.15 * displacement_capacity(pier).ultimate
    failing, whole = (cycle(replace(pier, capacity_factor=factor), amplitude) for factor in (1, 10))
    assert failing[0] < whole[0] and failing[1] < 1.15 * whole[1]


def test_pinching_takes_its_share_from_the_middle_of_a_loop_and_leaves_the_tips():
    """Half way from yield to the ultimate point that is half of 0.15, times 1 - (u / u_max)²."""
    pier = replace(HEAVY, axial_load=2000)
    amplitude = (idealise(pier).piers[0].yield_displacement + displacement_capacity(pier).ultimate) / 2
    fibres = replace(pier, failure_modes=())
    pinched, whole = (opensees.cyclic_pushover(each, [amplitude, -amplitude]) for each in (pier, fibres))
    sways = amplitude * np.array([-1, -0.5, 0])
    moments = []
    for loops in (pinched, whole):
        back = slice(None, loops.displacement.argmax(), -1)
        moments.append(np.interp(sways, loops.displacement[back], loops.moment[back]))
    assert moments[0] / moments[1] == pytest.approx([1, 1 - 0.075 * 0.75, 1 - 0.075], abs=0.005)


def test_friction_fills_the_loop_of_a_heavy_pier_once_it_has_yielded():
    """A friction of c M (1 - x²) that turned at once would add 4 c / 3 pi; this one adds about 0.8 of that."""
    fibres = replace(HEAVY, failure_modes=())
    yielding = displacement_capacity(HEAVY).first_yield
    assert cycle(HEAVY, 0.7 * yielding) == pytest.approx(cycle(fibres, 0.7 * yielding), rel=0.01, abs=1e-4)
    added = cycle(HEAVY, 2.5 * yielding)[1] - cycle(fibres, 2.5 * yielding)[1]
    assert added == pytest.approx(0.8 * 4 * 0.32 / (3 * math.pi), rel=0.15)


def test_the_engines_agree_on_a_heavy_pier_with_friction(quake):
    reference, fast = (engine.time_history(HEAVY, quake, 0.45) for engine in (opensees, compiled))
    assert np.abs(reference.displacement).max() > 1.5 * displacement_capacity(HEAVY).first_yield
    np.testing.assert_allclose(fast.displacement, reference.displacement, atol=2e-3 * np.abs(fast.displacement).max())


@pytest.mark.parametrize("model", ["stiffness", "mass"])
@pytest.mark.parametrize("loss", [0, 0.5, 1])
@pytest.mark.parametrize("amplitude", [0.2, 0.6])
def test_free_vibration_below_yield_decays_at_the_damping_asked_for(coastal, model, loss, amplitude):
    pier = replace(corrode_member(coastal, loss, loss), damping_model=model)
    kick = Record("kick", 0.01, np.append(np.ones(10), np.zeros(1200)))
    small = np.abs(compiled.time_history(pier, kick, 0.01).displacement).max()
    scale = 0.01 * amplitude * opensees.pushover(pier, past_ultimate=False).first_yield.displacement / small
    sway = compiled.time_history(pier, kick, scale).displacement[:, 0]
    crests = sway[1:-1][(sway[1:-1] > sway[:-2]) & (sway[1:-1] >= sway[2:]) & (sway[1:-1] > 0)]
    assert math.log(crests[0] / crests[3]) / (6 * math.pi) == pytest.approx(0.05, abs=0.005)


@pytest.mark.parametrize("model", ["stiffness", "mass"])
@pytest.mark.parametrize("changes", [{"hinge": "takeda"}, {"bearing_stiffness": 3000}], ids=["takeda", "soft bearing"])
def test_a_takeda_hinge_and_a_soft_bearing_keep_the_damping_asked_for(model, changes):
    pier = replace(HEAVY, damping_model=model, **changes)
    step = idealise(pier).period / 60
    sway = opensees.time_history(pier, Record("kick", step, np.append(np.ones(4), np.zeros(240))), 0.02).displacement
    crests = sway[argrelmax(sway[:, 0])[0], 0]
    assert math.log(crests[0] / crests[2]) / (4 * math.pi) == pytest.approx(0.05, abs=0.004)


def test_a_short_pier_keeps_its_damping_beside_a_tall_one_with_more_mass(coastal):
    tall = replace(coastal, height=2 * coastal.height, mass=1.5 * coastal.seismic_mass)
    bridge = Bridge((replace(coastal, hinge="takeda"), tall), (30_000,) * 3, 1.0, 10, deck_mass="lumped")
    kick = Record("kick", 0.01, np.append(np.ones(10), np.zeros(1200)))
    sway = opensees.time_history(bridge, kick, 0.01).displacement[:, 0]
    crests = sway[argrelmax(sway)[0]]
    assert math.log(crests[0] / crests[2]) / (4 * math.pi) == pytest.approx(0.05, abs=0.004)


@pytest.mark.parametrize("stiffness", [3e9, 3e8])
def test_a_steady_push_moves_a_pier_as_under_a_beam_with_a_uniform_load(coastal, stiffness):
    """The middle support of two spans takes 5/8 of a uniform load, and half of one lumped at the supports."""
    bridge = Bridge((coastal,), (50_000, 50_000), stiffness, 315)
    spread, lumped = (
        opensees.time_history(replace(bridge, deck_mass=mass), ramp(), 0.005).displacement[1490, 0]
        for mass in ("distributed", "lumped")
    )
    assert spread / lumped == pytest.approx(1.25, rel=0.005)


def test_a_deck_on_slender_piers_has_the_period_of_a_uniform_beam(coastal):
    frame = idealise(Bridge((coastal,), (50_000, 50_000), 3e11, 315))
    assert frame.period == pytest.approx(2 / math.pi * 100_000**2 * math.sqrt(315 / 9806.65 / 3e20), rel=0.005)
