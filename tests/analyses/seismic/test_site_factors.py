"""A list of site factors follows its levels, in whatever order those are listed."""

from types import SimpleNamespace

import pytest

from rcdeg.analyses.seismic.risk import hazards
from rcdeg.errors import RcdegWarning
from rcdeg.study.schema.seismic import Hazard

ROWS = [(0.1, 72, 2.0), (0.3, 475, 1.8), (0.6, 2475, 1.5)]


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 1, 0), (1, 2, 0)])
def test_each_level_is_multiplied_by_its_own_factor(order, monkeypatch):
    levels, periods, factors = zip(*(ROWS[index] for index in order), strict=True)
    table = Hazard(levels=levels, return_periods=periods, site_factor=factors)
    monkeypatch.setattr(hazards, "_warn_of_artificial_records", lambda run: None)
    measure = SimpleNamespace(kind="PGA", require_same=lambda curve: None)
    (curve,) = hazards.read_hazards(SimpleNamespace(study=SimpleNamespace(hazard=[table])), measure)
    assert curve.levels == pytest.approx([0.2, 0.54, 0.9])
    assert 1 / curve.rates == pytest.approx([72, 475, 2475])


def test_factors_that_rise_with_the_levels_of_a_file_are_warned_of():
    with pytest.warns(RcdegWarning, match="from the lowest level up"):
        hazards._site_factors(Hazard(file="falling.csv", site_factor=[1.0, 1.3, 1.6]))
