"""A run says when its piers, or some of its samples, lie where the model is untested or unsafe."""

from dataclasses import replace

import pytest

import rcdeg
from rcdeg.analyses.capacity.piers import SQUAT_RATIO, PierLimits, governing_level, squat_in_shear
from rcdeg.structure import Circle, Concrete, Pier, Rectangle, Ring, Steel, Stirrups, displacement_capacity, reinforce
from rcdeg.structure.piers.capacity import DisplacementCapacity
from rcdeg.structure.piers.column import Check

pytestmark = pytest.mark.filterwarnings("ignore::rcdeg.errors.RcdegWarning")

# The Latin hypercube puts one sample in each tenth of the range of the start of corrosion. So at 50 years three have
# lost all their steel, while the mean-valued pier starts at 70.
STUDY = """
ages = [0, 50]
concrete = { fc = 30 }
steel = { fy = 400 }
pier = { height = 2400, axial_load = 4000 }
sampling = { samples = 10 }
[section]
shape = "rectangle"
width = 1200
height = 1200
cover = 40
bars = { count = 32, diameter = 26 }
stirrups = { diameter = 10, spacing = 250 }
[corrosion]
rate = "current"
current = 10000
initiation = { dist = "uniform", min = 20, max = 120 }
[ida]
engine = "compiled"
audit = 0
stripes = [0.2, 0.6]
artificial = { count = 1, duration = 10 }
"""


@pytest.fixture(scope="module")
def said(tmp_path_factory):
    folder = tmp_path_factory.mktemp("warnings")
    (folder / "study.toml").write_text(STUDY)
    return rcdeg.run(folder / "study.toml", out=folder / "out", workers=1, report=False).warnings


@pytest.mark.parametrize("words", ["extrapolation, which may err", "rocking", "steel of a pier is gone"])
def test_samples_are_counted_where_the_mean_valued_pier_is_sound(said, words):
    (text,) = (text for text in said if words in text)
    assert text.startswith("In 3 of 10 samples at 50 years, ")


def test_a_squat_rectangular_pier_is_told_which_way_it_errs(said):
    assert any("is squat" in text and "likely too high" in text for text in said)


@pytest.mark.parametrize(
    ("shape", "height", "factor", "warned"),
    [
        (Rectangle(1200, 1200), 2400, 1, True),
        (Rectangle(1200, 1200), 2400, SQUAT_RATIO, False),
        (Rectangle(1200, 1200), 3000, 1, False),
        (Circle(1200), 2400, 1, False),
    ],
)
def test_only_a_squat_pier_with_flat_faces_and_no_allowance_is_warned_of(shape, height, factor, warned):
    section = reinforce(shape, Concrete(30), Steel(400), 40, Ring(32, 26), Stirrups(10, 250))
    pier = Pier(section, height, 4000, capacity_factor=factor)
    capacity = displacement_capacity(pier)
    assert SQUAT_RATIO * min(value for mode, value in capacity.limits.items() if "shear" in mode) < capacity.ultimate
    assert squat_in_shear(pier, capacity) == warned


def test_a_study_can_give_the_capacity_factor_that_the_warnings_advise():
    study = {
        "concrete": {"fc": 30},
        "steel": {"fy": 400},
        "section": {
            "shape": "rectangle",
            "width": 1200,
            "height": 1200,
            "cover": 40,
            "bars": {"count": 32, "diameter": 26},
            "stirrups": {"diameter": 10, "spacing": 250},
        },
        "pier": {"height": 2400, "axial_load": 4000},
        "pushover": {"interaction": False},
    }
    plain = rcdeg.run(study, workers=1)
    cut = rcdeg.run(study, overrides={"pier.capacity_factor": SQUAT_RATIO}, workers=1)
    assert any("capacity_factor" in text for text in plain.warnings)
    assert not any("capacity_factor" in text for text in cut.warnings)
    before, after = (each.failure_modes.set_index("mode")["displacement_mm"] for each in (plain, cut))
    assert after["bar buckling"] == pytest.approx(SQUAT_RATIO * before["bar buckling"], rel=0.01)


@pytest.mark.parametrize("overstated", [True, False])
def test_a_pushover_that_ends_before_the_damage_states_capacity_is_warned_of(tmp_path, monkeypatch, overstated):
    """This heavy pier on springs reaches its capacity, so the capacity is overstated here to show the warning."""
    restored = PierLimits.restored

    def raised(stored):
        limits = restored(stored)
        return replace(limits, capacity=replace(limits.capacity, ultimate=1.1 * limits.capacity.ultimate))

    if overstated:
        monkeypatch.setattr(PierLimits, "restored", raised)
    (tmp_path / "study.toml").write_text(STUDY.partition("[corrosion]")[0] + "[pushover]\ninteraction = false")
    changes = {
        "sampling": None,
        "ages": [50],
        "concrete.fc": 49,
        "steel.fy": 337,
        "section": {"shape": "circle", "diameter": 1800, "cover": 40, "bars": {"count": 56, "diameter": 32}},
        "section.stirrups": {"diameter": 12, "spacing": 400},
        "pier": {"height": 2700, "axial_load": 37500, "splice_length": 640},
    }
    changes["pier"] |= {"footing_rotational_stiffness": 1.67e7, "bearing_stiffness": 2.29e6}
    changes["corrosion"] = {"rate": "measured", "ages": [50], "loss": [0.12], "stirrup_loss": [0]}
    results = rcdeg.run(tmp_path / "study.toml", overrides=changes, workers=1)
    assert any("before the displacement capacity" in text for text in results.warnings) == overstated


def test_a_short_jacket_is_told_its_length_and_the_levels_are_listed(tmp_path):
    (tmp_path / "study.toml").write_text(STUDY.partition("[corrosion]")[0] + "[pushover]\ninteraction = false")
    changes = {
        "sampling": None,
        "ages": [0],
        "section": {"shape": "circle", "diameter": 1200, "cover": 40, "bars": {"count": 24, "diameter": 32}},
        "section.stirrups": {"diameter": 10, "spacing": 260},
        "pier": {"height": 4400, "axial_load": 2600},
        "jacket": {"kind": "frp", "thickness": 3, "end": 800},
    }
    results = rcdeg.run(tmp_path / "study.toml", overrides=changes, workers=1)
    (row,) = results.tables["capacity"].itertuples()
    levels = results.tables["failure_levels"]
    first = levels.loc[levels["displacement_mm"].idxmin()]
    assert (first["height_mm"], first["mode"]) == (row.failure_height_mm, row.governed_by) == (800, "flexure-shear")
    assert first["displacement_mm"] == pytest.approx(row.ultimate_displacement_mm)
    assert any(f"must reach {row.jacket_needed_mm / 1000:.1f} m" in text for text in results.warnings)


def test_the_answer_says_when_shear_holds_the_moment_and_compares_a_zoned_piers_forces(tmp_path):
    (tmp_path / "study.toml").write_text(STUDY.partition("[corrosion]")[0] + "[pushover]\ninteraction = false")
    changes = {
        "sampling": None,
        "ages": [0, 50],
        "section": {"shape": "circle", "diameter": 1200, "cover": 40, "bars": {"count": 30, "diameter": 36}},
        "section.stirrups": {"diameter": 10, "spacing": 300},
        "pier": {"height": 2600, "axial_load": 2600},
        "corrosion": {"zones": [{"start": 900, "end": 2000, "rate": "measured", "ages": [50], "loss": [0.1]}]},
    }
    results = rcdeg.run(tmp_path / "study.toml", overrides=changes, workers=1, report=False)
    new, aged = results.tables["capacity"]["largest_force_kn"]
    words = f"the largest force keeps {100 * aged / new:.0f} %), which is all that its shear strength allows"
    assert words in str(results).replace("\n", " ")


def in_steel(end):
    """A round pier with a corroded foot, and a steel jacket that ends in it."""
    section = {"shape": "circle", "diameter": 1370, "cover": 47, "bars": {"count": 26, "diameter": 32}}
    return {
        "concrete": {"fc": 31.7},
        "steel": {"fy": 437, "fu": 611},
        "section": section | {"stirrups": {"diameter": 13, "spacing": 70}},
        "pier": {"height": 7350, "axial_load": 1900},
        "corrosion": {"zones": [{"end": 800, "loss": 0.11, "faces": ["front"]}]},
        "jacket": {"kind": "steel", "thickness": 7.3, "fy": 287, "end": end},
        "pushover": {"interaction": False},
    }


def test_a_jacket_that_is_too_short_is_told_a_greater_length():
    results = rcdeg.run(in_steel(799), workers=1, report=False)
    assert any("is too short" in text for text in results.warnings)
    assert results.tables["capacity"]["jacket_needed_mm"].item() > 799


def test_a_stub_gets_no_more_than_a_full_jacket_or_none():
    """The base in the stub and the bare length above it would yield together, and give 30 % more."""
    studies = (in_steel(500), in_steel(7350), in_steel(500) | {"jacket": None})
    tables = [rcdeg.run(study, workers=1, report=False).tables["capacity"] for study in studies]
    stub, full, bare = (table["ultimate_displacement_mm"].item() for table in tables)
    assert stub == pytest.approx(max(full, bare))


def test_a_bent_is_asked_for_the_height_of_its_mass_and_a_pushover_says_that_it_needs_no_mass():
    bent = {"height": 7350, "axial_load": 3800, "top": "fixed", "columns": 2, "column_spacing": 6000}
    study = in_steel(0) | {"jacket": None, "corrosion": None}
    without = rcdeg.run(study | {"pier": bent | {"mass": 400}}, workers=1, report=False).warnings
    assert any("Give mass_above_columns" in text for text in without)
    assert any("pier.mass has no effect" in text for text in without)
    given = rcdeg.run(study | {"pier": bent | {"mass_above_columns": 0}}, workers=1, report=False).warnings
    assert not any("mass" in text for text in given)


def test_keys_that_this_pier_cannot_feel_are_said_to_have_no_effect():
    def idle(changes):
        study = in_steel(7350)
        given = {"concrete.spalling_strain": 0.005, "jacket.gap": 40, "pushover.direction": "top"}
        warnings = rcdeg.run(study, overrides=given | changes, workers=1, report=False).warnings
        return {key for key in given if any(f"{key} has no effect" in text for text in warnings)}

    assert idle({}) == {"concrete.spalling_strain", "jacket.gap"}
    assert idle({"jacket.end": 3000, "corrosion": None, "pier.hinge_length": 1500}) == {"pushover.direction"}


def test_shear_is_placed_where_the_ties_are_gone_though_the_base_has_the_least_limit():
    section = {"shape": "box", "width": 2350, "height": 2870, "wall": 370, "cover": 43}
    section |= {"bars": {"count": 68, "diameter": 26}, "stirrups": {"diameter": 14, "spacing": 160, "legs": 4}}
    study = in_steel(500) | {"section": section, "pier": {"height": 7900, "axial_load": 9710}}
    study["corrosion"] = {"zones": [{"start": 2300, "end": 4100, "loss": 0.15, "stirrup_loss": 1}]}
    del study["jacket"]
    (row,) = rcdeg.run(study, workers=1, report=False).tables["capacity"].itertuples()
    assert "shear" in row.governed_by
    assert row.failure_height_mm == pytest.approx(2300)


def test_the_named_mode_keeps_its_own_level_when_another_ties_with_it():
    limits = {"bar buckling": 35.0, "shear": 35.0}
    capacity = DisplacementCapacity(first_yield=20.0, ultimate=35.0, governed_by="shear", limits=limits, level=0.0)
    checks = [Check(35.0, 0.0, "bar buckling"), Check(60.0, 0.0, "shear"), Check(35.0, 1900.0, "shear")]
    assert governing_level(capacity, lambda: checks) == 1900


@pytest.mark.parametrize(("stiffness", "warned"), [(1000, True), (4000, False)])
def test_bearings_that_stretch_past_the_least_seat_are_warned_of(stiffness, warned):
    """The pier holds about 500 kN. At 25 ft AASHTO's seat is 8 + 0.08 x 25 = 10 in."""
    section = {
        "shape": "circle",
        "diameter": 1200,
        "cover": 40,
        "bars": {"count": 24, "diameter": 32},
        "stirrups": {"diameter": 16, "spacing": 100},
    }
    study = {
        "concrete": {"fc": 30},
        "steel": {"fy": 400},
        "section": section,
        "pier": {"height": "25 ft", "axial_load": 2000, "bearing_stiffness": stiffness},
        "pushover": {"interaction": False},
    }
    said = rcdeg.run(study, workers=1, report=False).warnings
    assert any("support length of 254 mm" in text and "risk too low" in text for text in said) == warned


def loosely_tied(**jacket):
    """A heavily loaded round pier, which crushes early wherever its steel jacket leaves it bare."""
    section = {"shape": "circle", "diameter": 930, "cover": 60, "bars": {"count": 12, "diameter": 36}}
    return {
        "concrete": {"fc": 32},
        "steel": {"fy": 290},
        "section": section | {"stirrups": {"diameter": 14, "spacing": 160}},
        "pier": {"height": 5400, "axial_load": 4900},
        "jacket": {"kind": "steel", "thickness": 6, "fy": 300, **jacket},
        "pushover": {"interaction": False},
    }


@pytest.mark.parametrize(("jacket", "warned"), [({"start": 50}, False), ({"start": 150}, True), ({"gap": 150}, True)])
def test_a_gain_from_a_gap_longer_than_the_usual_is_warned_of(jacket, warned):
    said = rcdeg.run(loosely_tied(**jacket), workers=1, report=False).warnings
    assert any("No test supports that gain" in text and "risk too low" in text for text in said) == warned


@pytest.mark.parametrize("end", [1200, 1290])
def test_the_length_that_is_enough_leaves_no_corrosion_to_the_hold_of_the_jacket(end):
    zone = {"start": 790, "end": 1300, "loss": 0.17, "stirrup_loss": 0.42}
    study = loosely_tied(end=end) | {"corrosion": {"zones": [zone]}}
    results = rcdeg.run(study, workers=1, report=False)
    assert any("No test supports that gain" in text for text in results.warnings)
    assert results.tables["capacity"]["jacket_needed_mm"].item() >= 1300


@pytest.mark.parametrize(("lap", "idle"), [(400, False), (4000, True)])
def test_a_lap_without_its_failure_mode_is_idle_only_if_eurocode_finds_it_long_enough(lap, idle):
    study = loosely_tied()
    del study["jacket"]
    study["pier"] |= {"splice_length": lap, "failure_modes": []}
    said = rcdeg.run(study, workers=1, report=False).warnings
    assert any("splice_length has no effect" in text for text in said) == idle


@pytest.mark.parametrize(("jacket", "idle"), [(None, False), ({"kind": "steel", "thickness": 15, "fy": 350}, True)])
def test_a_lap_that_a_jacket_clamps_is_said_to_change_no_capacity(jacket, idle):
    study = loosely_tied()
    study["pier"]["splice_length"] = 900
    said = rcdeg.run(study, overrides={"jacket": jacket}, workers=1, report=False).warnings
    assert any("splice_length has no effect on the capacity" in text for text in said) == idle


@pytest.mark.parametrize(("direction", "warned"), [("bottom", False), ("top", True)])
def test_soft_bearings_that_hide_the_strength_of_the_stronger_direction_are_warned_of(direction, warned):
    study = {
        "concrete": {"fc": 30},
        "steel": {"fy": 420},
        "section": {
            "shape": "rectangle",
            "width": 1000,
            "height": 1000,
            "cover": 40,
            "bars": {"count": 20, "diameter": 30},
            "stirrups": {"diameter": 14, "spacing": 100},
        },
        "pier": {"height": 5600, "axial_load": 2600},
        "corrosion": {"loss": 0.5, "stirrup_loss": 0.3, "faces": ["bottom"]},
        "pushover": {"interaction": False, "direction": direction},
    }
    rigid = rcdeg.run(study, workers=1, report=False).capacity.fe_moment_knm[0]
    study["pier"]["bearing_stiffness"] = 2000
    soft = rcdeg.run(study, workers=1, report=False)
    said = [text for text in soft.warnings if "take up its displacement capacity" in text]
    assert (soft.capacity.fe_moment_knm[0] < 0.98 * rigid) == warned
    assert [f"{rigid:,.0f} kN·m" in text for text in said] == [True] * warned
