import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rcdeg.errors import InputError
from rcdeg.structure import (
    EFFECTS,
    Beam,
    Circle,
    Concrete,
    DegradationLaws,
    Layer,
    Pier,
    Rectangle,
    Ring,
    Steel,
    Stirrups,
    corrode,
    corrode_member,
    moment_capacity,
    reinforce,
)
from rcdeg.structure.materials.bond import developed_stress
from rcdeg.structure.materials.degradation import ductility_ratio, residual_steel

STEEL = Steel(500, 600, 0.1)
LAYERS = [Layer(2, 16, depth=280), Layer(2, 10, depth=40)]
SECTION = reinforce(Rectangle(200, 320), Concrete(30), STEEL, 24, LAYERS, Stirrups(8, 80))
SHORT_BEAM = Beam(SECTION, 1200, 400)
ROUND = reinforce(Circle(2400), Concrete(40), STEEL, 50, Ring(36, 30), Stirrups(16, 100, "spiral"))


def test_ductility_law_gives_the_published_values():
    assert ductility_ratio([0, 0.01, 0.05, 0.10, 0.20]) == pytest.approx([1, 1, 0.600, 0.437, 0.318], abs=5e-4)


def test_developed_stress_of_the_reference_bar():
    assert developed_stress(25, 25, 40 * 25, 25) == pytest.approx(54 * 40**0.55)


def test_no_loss_or_no_effect_changes_nothing():
    assert corrode_member(SHORT_BEAM, 0.0) == SHORT_BEAM
    assert corrode_member(SHORT_BEAM, 0.4, 0.6, effects=[]) == SHORT_BEAM


def _features(section):
    bar = section.bars[0]
    return {
        "area": bar.area,
        "fy": bar.fy,
        "strain": bar.ultimate_strain,
        "cover": section.cover_strength,
        "core": section.core,
    }


@pytest.mark.parametrize(
    ("effect", "feature"), list(zip(EFFECTS, ["area", "fy", "strain", "cover", "core", "fy"], strict=True))
)
def test_each_effect_changes_only_its_own_property(effect, feature):
    aged, intact = _features(corrode_member(SHORT_BEAM, 0.2, 0.3, [effect]).section), _features(SECTION)
    assert [name for name in intact if aged[name] != intact[name]] == [feature]


def test_bar_force_follows_du_clark_and_chan():
    bar = corrode(SECTION, 0.2).bars[0]
    assert bar.area * bar.fy == pytest.approx(math.pi * 64 * 0.8 * 500 * 0.9)


@pytest.mark.parametrize("effects", [["area", "yield"], ["yield"], ["area", "yield", "ductility", "bond"]])
@pytest.mark.parametrize("deeper", [0, 0.01, 0.1, 0.5])
def test_a_pitted_bar_is_never_stronger_than_the_same_bar_without_pits(effects, deeper):
    for loss in (0.02, 0.2, 0.5):
        plain, pitted = (
            corrode(SECTION, loss, loss, effects, pit_loss=pit, stirrup_pit_loss=pit, bond_length=300)
            for pit in (None, loss + deeper)
        )
        for name in ("fy", "fu"):
            forces = [each.bars[0].area * getattr(each.bars[0], name) for each in (plain, pitted)]
            assert forces[1] <= forces[0] * (1 + 1e-12)
        assert pitted.stirrups.leg_area * pitted.stirrups.fy <= plain.stirrups.leg_area * plain.stirrups.fy + 1e-9


def test_a_known_pit_is_not_counted_again_by_the_yield_law():
    section = corrode(SECTION, 0.1, 0.1, pit_loss=0.2, stirrup_pit_loss=0.3)
    assert section.bars[0].area * section.bars[0].fy == pytest.approx(math.pi * 64 * 0.8 * 500)
    assert section.bars[0].ultimate_strain == pytest.approx(0.0318, abs=1e-4)
    assert (section.stirrups.remaining, section.stirrups.fy) == pytest.approx((0.7, 500))
    assert section.cover_strength == corrode(SECTION, 0.1).cover_strength


def test_cover_softens_only_beside_the_bars_that_rust():
    section = corrode(SECTION, [0.19, 0.19, 0, 0])
    opening = 2 * math.pi * 0.8  # 19 % of the area is a tenth of the radius
    strain = SECTION.concrete.law.peak_strain
    assert section.cover_strength == pytest.approx((1 / (1 + 0.1 * 2 * opening / 200 / strain), 1))


def test_round_cover_shares_every_crack_around_the_perimeter():
    smeared = 36 * 2 * math.pi * 1.5 / (math.pi * 2400)
    expected = 1 / (1 + 0.1 * smeared / ROUND.concrete.law.peak_strain)
    assert corrode(ROUND, 0.19).cover_strength == pytest.approx((expected, expected))


def test_bond_weakens_short_beams_first_and_never_piers():
    def stress(member):
        return corrode_member(member, 0.1, effects=["bond"]).section.bars[0].fy

    assert stress(SHORT_BEAM) == pytest.approx(DegradationLaws().anchored_share * 500)
    assert stress(Beam(SECTION, 12000, 6000)) == 500
    assert stress(Pier(SECTION, 400)) == 500


def test_all_steel_can_vanish():
    section = corrode(ROUND, 1.0, 1.0)
    assert not any(bar.present for bar in section.bars)
    assert section.core.strength == pytest.approx(40)
    assert moment_capacity(section) == 0
    assert moment_capacity(section, 15750) > 0


@given(st.sets(st.sampled_from(EFFECTS)))
def test_steel_only_ever_weakens_and_does_so_without_jumps(effects):
    loss = np.linspace(0, 1, 20001)
    left = residual_steel(loss, 500.0, 600.0, 0.1, 2e5, effects, bond_stress=700.0)
    assert np.all(left.fu >= left.fy)
    for values in left:
        steps = np.diff(values) / values[0]
        assert np.all((steps <= 1e-12) & (steps > -0.005))


def test_constants_are_parameters():
    assert corrode(SECTION, 0.2, laws=DegradationLaws(yield_slope=1.0)).bars[0].fy == pytest.approx(400)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: corrode(SECTION, 15), "bar_loss is 15"),
        (lambda: corrode(SECTION, math.nan), "bar_loss is nan"),
        (lambda: corrode(SECTION, [0.1, 0.2]), "one a bar"),
        (lambda: corrode(SECTION, 0.1, -0.1), "stirrup_loss"),
        (lambda: corrode(SECTION, 0.1, effects=["rust"]), "'rust'"),
        (lambda: corrode(corrode(SECTION, 0.1), 0.1), "already corroded"),
        (lambda: replace(DegradationLaws(), anchored_share=1.2), "anchored_share"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_thin_sound_bars_in_front_hide_only_their_share_of_a_rows_cracks():
    def softening(*thin):
        section = reinforce(Rectangle(700, 700), Concrete(25), Steel(420), 30, [Layer(6, 25, depth=85), *thin])
        losses = 0.15 * (section.bar_values("diameter") == 25)
        return 1 / corrode(section, losses).cover_strength[1] - 1

    assert softening(Layer(2, 6, face="top")) == pytest.approx((1 - 2 * 6**2 / (6 * 25**2)) * softening())
