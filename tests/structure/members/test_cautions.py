"""What a script is told of the defaults of its members."""

from dataclasses import replace

import pytest

from rcdeg.errors import RcdegWarning
from rcdeg.structure import (
    Bridge,
    corrode_member,
)
from tests.structure.piers.test_levels import PIER


def test_a_script_is_told_of_sound_stirrups_and_of_damping_that_is_replaced():
    with pytest.warns(RcdegWarning, match="stirrups sound.*too high"):
        corrode_member(PIER, 0.2)
    with pytest.warns(RcdegWarning, match="replaces that of its piers"):
        Bridge((replace(PIER, damping=0.01),), (30_000, 30_000), 1e8, 100)
