"""Piers with stretches, a fixed top, several columns, springs or a jacket, against closed forms and each other."""

from dataclasses import replace

import numpy as np
import pytest

from rcdeg.engines.opensees import pushover
from rcdeg.structure import (
    Circle,
    Concrete,
    Jacket,
    Pier,
    Rectangle,
    Ring,
    Steel,
    Stirrups,
    Stretch,
    corrode,
    idealise,
    jacketed,
    pier_shear_capacity,
    reinforce,
)
from rcdeg.structure.materials.concrete import mander_strength, popovics_stress
from rcdeg.structure.piers.capacity import displacement_capacity
from rcdeg.structure.piers.stick import stick

SOUND = reinforce(Circle(1500), Concrete(30), Steel(430), 40, Ring(32, 26), Stirrups(14, 100, "spiral"))
OLD = reinforce(Circle(1500), Concrete(30), Steel(430), 40, Ring(40, 32), Stirrups(10, 300))
PIER = Pier(SOUND, 9000, 3000)
SHELL, WRAP = Jacket("steel", 10, fy=275), Jacket("frp", 2)


def zoned(start, end, section, pier=PIER):
    return replace(pier, stretches=(Stretch(start, end, section),))


def levels(pier):
    return [hinge.site.level for hinge in stick(pier).hinges]


def test_a_zone_over_the_whole_pier_is_the_uniform_pier():
    assert zoned(0, 9000, corrode(SOUND, 0.2)) == replace(PIER, section=corrode(SOUND, 0.2))


@pytest.mark.parametrize("extent", [(0, 300), (0, 2000), (500, 900), (4000, 6000)])
def test_a_trace_of_rust_changes_next_to_nothing(extent):
    pier = zoned(*extent, corrode(SOUND, 1e-4, 1e-4))
    assert levels(pier) == [0]
    assert stick(pier).stiffness == pytest.approx(stick(PIER).stiffness, rel=2e-3)
    assert displacement_capacity(pier).ultimate == pytest.approx(displacement_capacity(PIER).ultimate, rel=5e-3)


@pytest.mark.parametrize("start", [200, 300, 400])
def test_two_hinges_close_together_do_not_bend_one_length_twice(start):
    """The pier is about as stiff as one that is corroded from its base, which has one hinge."""
    rusty = corrode(SOUND, 0.08, 0.8)
    pier = zoned(start, 3000, rusty)
    assert levels(pier) == [0, start]
    assert stick(pier).stiffness > 0.94 * stick(zoned(0, 3000, rusty)).stiffness


def test_the_hinge_leaves_the_base_once_a_zone_is_weaker_for_its_lever_arm():
    assert levels(zoned(2500, 4500, corrode(SOUND, 0.05))) == [0]
    weak = zoned(2500, 4500, corrode(SOUND, 0.5))
    assert levels(weak) == [0, 2500]
    assert displacement_capacity(weak).level == 2500


@pytest.mark.parametrize("top", ["free", "fixed"])
@pytest.mark.parametrize("extent", [(0, 2000), (600, 1500), (2500, 4500), (7500, 9000)])
def test_more_loss_in_a_zone_never_helps(extent, top):
    piers = [zoned(*extent, corrode(SOUND, x, x), replace(PIER, top=top)) for x in (0, 0.05, 0.15, 0.3, 0.5, 0.8)]
    found = np.array([(c.first_yield, c.ultimate, c.shear_strength) for c in map(displacement_capacity, piers)])
    assert np.all(found[1:] <= found[:-1] * (1 + 1e-9))


def test_a_fixed_top_is_two_cantilevers_of_half_the_height():
    fixed, half = replace(PIER, top="fixed"), replace(PIER, height=4500)
    assert stick(fixed).stiffness == pytest.approx(stick(half).stiffness / 2, rel=2e-3)
    assert displacement_capacity(fixed).ultimate == pytest.approx(2 * displacement_capacity(half).ultimate, rel=2e-3)


def test_a_fixed_pier_upside_down_is_the_same_pier():
    rusty, fixed = corrode(SOUND, 0.4, 0.4), replace(PIER, top="fixed")
    low, high = zoned(1000, 2500, rusty, fixed), zoned(6500, 8000, rusty, fixed)
    assert levels(low) == [9000 - level for level in levels(high)][::-1]
    assert stick(low).stiffness == pytest.approx(stick(high).stiffness, rel=1e-6)
    assert displacement_capacity(low).ultimate == pytest.approx(displacement_capacity(high).ultimate, rel=1e-6)


def test_a_bent_sways_as_one_of_its_columns():
    one = replace(PIER, top="fixed")
    bent = replace(one, columns=3, axial_load=9000)
    assert idealise(bent).period == pytest.approx(idealise(one).period)
    assert displacement_capacity(bent).ultimate == pytest.approx(displacement_capacity(one).ultimate)
    assert pier_shear_capacity(bent) == pytest.approx(3 * pier_shear_capacity(one))


def test_springs_add_their_flexibilities():
    pier = replace(PIER, footing_rotational_stiffness=3e6, footing_lateral_stiffness=4e5, bearing_stiffness=6e4)
    added = 9000**2 / 3e12 + 1 / 4e5 + 1 / 6e4
    assert 1 / stick(pier).stiffness == pytest.approx(1 / stick(PIER).stiffness + added, rel=1e-3)
    rigid = pushover(PIER)
    turned = 1e6 * rigid.peak.moment * 9000 / 3e12
    lateral = (1000 * rigid.peak.moment - 3000 * (rigid.ultimate.displacement + turned)) / 9000
    gained = displacement_capacity(pier).ultimate - rigid.ultimate.displacement
    assert gained == pytest.approx(turned + 1000 * lateral * (1 / 4e5 + 1 / 6e4), rel=0.02)


def test_a_footing_too_soft_for_the_weight_does_not_stand():
    """A rigid column tips over once k < P H."""
    assert not stick(replace(PIER, footing_rotational_stiffness=0.9 * 3000 * 9)).stands
    assert stick(replace(PIER, footing_rotational_stiffness=1.2 * 3000 * 9)).stands


def test_lost_stirrups_far_from_the_hinge_bring_shear_failure_there():
    squat = Pier(reinforce(Circle(1500), Concrete(30), Steel(430), 40, Ring(40, 32), SOUND.stirrups), 4500, 3000)
    pier = zoned(2500, 3500, corrode(squat.section, 0, 0.95), squat)
    capacity = displacement_capacity(pier)
    assert (capacity.governed_by, capacity.level) == ("shear", 2500)
    everywhere = displacement_capacity(replace(squat, section=pier.stretches[0].section))
    assert everywhere.ultimate <= capacity.ultimate < 0.6 * displacement_capacity(squat).ultimate


def test_a_steel_jacket_confines_core_and_cover_by_manders_model():
    plain = reinforce(Circle(1500), Concrete(30), Steel(430), 40, Ring(40, 32))
    core = jacketed(plain, SHELL).core
    assert core.strength == pytest.approx(mander_strength(30, 2 * 10 * 275 / 1500))
    assert core.ultimate_strain == pytest.approx(0.004 + 5.6 * 10 * 275 * 0.15 / (1500 * core.strength))


@pytest.mark.parametrize("jacket", [replace(SHELL, thickness=14), replace(WRAP, thickness=11)])
@pytest.mark.parametrize(
    ("pier", "mode"), [(Pier(OLD, 4000, 3000), "shear"), (Pier(OLD, 16_000, 3000, splice_length=500), "lap splice")]
)
def test_a_jacket_cures_a_brittle_failure(pier, mode, jacket):
    """Seible's rule asks for 3.2 MPa to clamp this lap, which takes 12 mm of steel or 10.5 mm of carbon fibre."""
    before, after = (displacement_capacity(replace(pier, section=each)) for each in (OLD, jacketed(OLD, jacket)))
    assert before.governed_by == mode
    assert after.governed_by not in (mode, "bar buckling")
    assert after.ultimate > 1.3 * before.ultimate


def test_a_jacket_that_stops_short_leaves_the_rest_to_fail_in_shear():
    assert displacement_capacity(zoned(0, 1500, jacketed(OLD, SHELL), Pier(OLD, 4000, 3000))).governed_by == "shear"


@pytest.mark.parametrize("jacket", [SHELL, WRAP])
@pytest.mark.parametrize("loss", [0, 0.2, 0.4])
@pytest.mark.parametrize("section", [OLD, SOUND], ids=["old", "well tied"])
def test_a_jacket_never_cuts_the_ultimate_displacement(section, loss, jacket):
    bare, inside = (replace(PIER, section=corrode(each, loss, loss)) for each in (section, jacketed(section, jacket)))
    assert displacement_capacity(inside).ultimate >= 0.98 * displacement_capacity(bare).ultimate


@pytest.mark.parametrize("thickness", [1, 3, 6])
def test_a_steel_jacket_too_thin_to_clamp_a_splice_does_no_harm(thickness):
    bare = Pier(SOUND, 9000, 3000, splice_length=500)
    inside = replace(bare, section=jacketed(SOUND, replace(SHELL, thickness=thickness)))
    assert displacement_capacity(inside).ultimate >= 0.98 * displacement_capacity(bare).ultimate


def test_a_wrap_keeps_its_gain_as_the_stirrups_come_to_outlast_it():
    """The wrap's strain is capped at 0.01. Beyond that the gain, times the strain, stays the same."""
    gains = []
    for spacing in (200, 130, 60):
        tied = reinforce(Circle(1500), Concrete(25), Steel(430), 40, Ring(24, 30), Stirrups(16, spacing))
        wrapped = jacketed(tied, replace(WRAP, thickness=4)).core
        assert wrapped.ultimate_strain == max(tied.core.ultimate_strain, 0.01)
        gains.append((wrapped.strength - tied.core.strength) * wrapped.ultimate_strain)
    assert tied.core.ultimate_strain > 0.015
    assert gains[0] > 0.05 and gains == pytest.approx([gains[0]] * 3)


def test_wrapped_concrete_is_never_much_softer_than_bare_concrete():
    """Any of Mander's confined curves runs a few per cent under the unconfined one before that peaks."""
    bare = reinforce(Rectangle(450, 850), Concrete(30), Steel(430), 40, Ring(12, 20))
    strain = np.linspace(1e-4, 0.006, 60)
    plain, wrapped = (
        popovics_stress(strain, law.strength, law.peak_strain, law.modulus)
        for law in (bare.core, jacketed(bare, replace(WRAP, thickness=5)).core)
    )
    assert np.all(wrapped >= 0.9 * plain)
