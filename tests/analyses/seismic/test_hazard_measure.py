"""A study says so when it has to assume what a hazard file is in."""

from types import SimpleNamespace

import pytest

from rcdeg.analyses.seismic.risk import hazards
from rcdeg.seismic import Intensity
from rcdeg.study.schema.seismic import Hazard


@pytest.mark.parametrize(
    ("name", "heading", "given", "warned"),
    [
        ("site.csv", "level_g", None, True),
        ("site-SA(2.0).csv", "level_g", None, True),
        ("site-PGA.csv", "level_g", None, False),
        ("site.csv", "PGA", None, False),
        ("site.csv", "level_g", "PGA", False),
    ],
)
def test_a_file_that_names_no_measure_is_warned_of(name, heading, given, warned, tmp_path, monkeypatch, recwarn):
    (tmp_path / name).write_text(f"{heading},annual_rate\n0.1,0.01\n0.3,0.002\n")
    monkeypatch.setattr(hazards, "_warn_of_artificial_records", lambda run: None)
    study = SimpleNamespace(hazard=[Hazard(file=name, intensity=given)])
    hazards.read_hazards(SimpleNamespace(study=study, path=tmp_path.joinpath), Intensity("PGA"))
    assert ["too low at long periods" in str(each.message) for each in recwarn] == [True] * warned
