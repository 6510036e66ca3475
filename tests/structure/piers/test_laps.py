"""A pier with a lap splice at its base."""

import math
from dataclasses import replace

import pytest

from rcdeg.engines.opensees import pushover
from rcdeg.structure import (
    Circle,
    Concrete,
    Jacket,
    Pier,
    Ring,
    Steel,
    Stirrups,
    corrode,
    displacement_capacity,
    jacketed,
    reinforce,
)
from rcdeg.structure.piers import failure_modes as modes
from rcdeg.structure.piers.retrofit import covers_part_of_lap, jacket_length
from tests.structure.piers.test_levels import OLD, TIED, having


def test_close_bars_lower_the_stress_in_a_lap():
    section = reinforce(Circle(1200), Concrete(25), Steel(420), 50, Ring(44, 25), Stirrups(10, 300))
    clear = 2 * 527.5 * math.sin(math.pi / 44) - 25
    assert modes.splice_stress(section, 500) == pytest.approx(54 * 20**0.55 * (clear / 2 / 25) ** 0.25)


def test_a_sliver_of_sound_section_under_a_zone_does_not_save_a_lap():
    lapped = Pier(OLD, 9000, 5000, splice_length=900)
    whole, sliver = (displacement_capacity(having(lapped, at, 2000, corrode(OLD, 0.08, 0.4))) for at in (0, 30))
    assert sliver.limits["lap splice"] == pytest.approx(whole.limits["lap splice"], rel=0.05)


@pytest.mark.parametrize("start", [450, 5000])
def test_a_trace_of_corrosion_leaves_the_force_of_a_lapped_pier_with_a_fixed_top(start):
    sound = Pier(TIED, 7000, 2600, top="fixed", splice_length=650)
    traced = having(sound, start, start + 1400, corrode(TIED, 0.0005))
    assert displacement_capacity(traced).moment_limit == pytest.approx(
        displacement_capacity(sound).moment_limit, rel=0.005
    )


def test_a_jacket_is_enough_only_over_the_whole_lap():
    pier = having(Pier(OLD, 8000, 2600, splice_length=900), 0, 400, jacketed(OLD, Jacket("steel", 10, fy=275)))
    assert covers_part_of_lap(pier) and jacket_length(pier) >= 900


def test_a_lap_holds_the_same_moment_under_a_fixed_top():
    free = Pier(OLD, 5000, 2600, splice_length=480)
    fixed = replace(free, height=10_000, top="fixed")
    assert pushover(fixed).peak.moment == pytest.approx(pushover(free).peak.moment, rel=0.03)
