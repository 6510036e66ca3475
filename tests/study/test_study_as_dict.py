"""A study means the same as a dict and as a file, and whatever else it asks for."""

import copy
import tomllib

import pandas as pd
import pytest

import rcdeg

SLAB = """
ages = [0, 60]
concrete = { fc = 30 }
steel = { fy = 500 }
beam = { span = 3000 }
section = { shape = "rectangle", width = 400, height = 130, cover = 45, bars = [{ count = 3, diameter = 12 }] }
chloride = { faces = ["bottom"], diffusion = 60, surface = 2.0, critical = 0.9 }
corrosion = { rate = "penetration", penetration = 0.02 }
"""


def test_a_dict_gives_the_tables_of_its_file_and_is_left_as_it_was(tmp_path):
    (tmp_path / "slab.toml").write_text(SLAB)
    study = tomllib.loads(SLAB)
    before = copy.deepcopy(study)
    changes = {"section.cover": 30}
    from_dict = rcdeg.run(study, overrides=changes, workers=1)
    from_file = rcdeg.run(tmp_path / "slab.toml", overrides=changes, workers=1)
    pd.testing.assert_frame_equal(from_dict.corrosion, from_file.corrosion)
    assert study == before


def test_a_dict_takes_a_table_of_cases():
    cases = pd.DataFrame({"case": ["thin", "thick"], "section.cover": [25, 45]})
    loss = rcdeg.run(tomllib.loads(SLAB), cases=cases, workers=1).corrosion.query("age_years == 60")
    assert list(loss["case"]) == ["thin", "thick"]
    assert loss["steel_loss_mean"].is_monotonic_decreasing


@pytest.mark.parametrize(("study", "words"), [({"agez": [0]}, "study: agez: unknown key"), ([1], "is a list")])
def test_a_bad_study_is_refused_by_name(study, words):
    with pytest.raises(rcdeg.InputError, match=words):
        rcdeg.run(study)


def test_a_pushover_leaves_the_steel_loss_as_it_was(beam):
    study = tomllib.loads(SLAB)
    alone = beam(study).mean_losses[0]
    pushed = beam(study | {"pushover": {}}).mean_losses[0]
    assert alone.bars.max() > 0
    assert (pushed.bars == alone.bars).all()


def test_the_constants_of_bond_are_called_unused_in_a_pier():
    section = {"shape": "circle", "diameter": 1200, "cover": 40, "bars": {"count": 20, "diameter": 28}}
    study = {"concrete": {"fc": 30}, "steel": {"fy": 420}, "section": section}
    study["pier"] = {"height": 6000, "axial_load": 2000}
    study["corrosion"] = {"loss": 0.1, "laws": {"bond_decay": 9.0}}
    said = rcdeg.run(study, workers=1, report=False).warnings
    assert any("bond_decay has no effect: it is used only in a beam" in text for text in said)
