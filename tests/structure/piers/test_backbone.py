"""The stick's pushover with no solver, against that of OpenSees."""

from dataclasses import replace

import numpy as np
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
    Stretch,
    corrode,
    displacement_capacity,
    jacketed,
    reinforce,
)
from rcdeg.structure.piers.backbone import backbone
from rcdeg.structure.sections.fibres import DEFAULT_STRIPS
from tests.structure.piers.test_levels import PIER, TIED, having

ZONED = having(replace(PIER, axial_load=6000), 700, 1600, corrode(TIED, 0.35, 0.5))


@pytest.mark.parametrize(
    "supports",
    [
        {},
        {"top": "fixed"},
        {"footing_rotational_stiffness": 8e5},
        {"top": "fixed", "footing_rotational_stiffness": 3e5},
        {"top": "fixed", "base": "pinned"},
        {"top": "fixed", "columns": 2},
    ],
)
def test_the_backbone_rises_as_the_engines_pushover_does(supports):
    pier = replace(ZONED, failure_modes=(), **supports)
    pushed = pushover(pier)
    curve = backbone(pier, DEFAULT_STRIPS)
    sways = np.linspace(0.3, 1, 15) * pushed.displacement[pushed.force.argmax()]
    found = pier.columns * np.interp(sways, curve.sway, curve.lateral) / 1000
    assert found == pytest.approx(np.interp(sways, pushed.displacement, pushed.force), abs=0.015 * pushed.force.max())


def test_a_spring_changes_no_strength_of_a_pier_with_two_hinges_that_fails_near_yield():
    sound = reinforce(Circle(1400), Concrete(22), Steel(420), 48, Ring(36, 36), Stirrups(14, 320, "spiral", fy=285))
    pier = having(Pier(sound, 11_000, 7100, capacity_factor=0.58), 1100, 1950, corrode(sound, 0.12, 0.45))
    rigid, soft = (pushover(replace(pier, bearing_stiffness=spring)).force.max() for spring in (None, 300))
    assert soft == pytest.approx(rigid, rel=0.01)


def test_the_fibres_last_to_the_displacement_capacity_where_a_wrap_ends_within_a_zone():
    steel = Steel(350, fu=428, ultimate_strain=0.147)
    sound = reinforce(Circle(1250), Concrete(31), steel, 40, Ring(12, 34), Stirrups(15, 245, "spiral", fy=305))
    rusty = corrode(sound, 0.21, 0.65)
    wrap = Jacket("frp", 4)
    stretches = (Stretch(0, 270, jacketed(sound, wrap)), Stretch(270, 985, jacketed(rusty, wrap)))
    pier = Pier(sound, 6870, 8670, stretches=(*stretches, Stretch(985, 1400, rusty)))
    assert pushover(pier).ultimate.displacement == pytest.approx(displacement_capacity(pier).ultimate)
