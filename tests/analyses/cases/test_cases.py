"""A table of cases, its priorities, and comparisons of finished runs."""

import itertools
import re
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

import rcdeg
from rcdeg import InputError
from rcdeg.cli.app import main
from rcdeg.report.export_fragility import export_nrml
from rcdeg.report.plots.cases import plot_cases

PIER = """
ages = [0, 40]
concrete.fc = 35
steel.fy = 450
section = { shape = "circle", diameter = 1200, cover = 40, bars = { count = 20, diameter = 28 }, stirrups = { diameter = 12, spacing = 100 } }
pier = { height = 7000, axial_load = 3000 }
corrosion = { rate = "measured", initiation = 5, ages = [40], loss = [0.2] }
ida = { engine = "compiled", audit = 0, artificial = { count = 3, duration = 10 } }
hazard = [{ return_periods = [30, 475, 2475], levels = [0.1, 0.4, 0.8] }]
loss.replacement_cost = 1e6
repair = { cost = 6000, restores = 1, stops = true }
"""  # noqa: E501
SLAB = """
ages = [0, 25, 50]
section = { shape = "rectangle", width = 1000, height = 250, cover = 40, bars = { count = 5, diameter = 16 } }
corrosion = { rate = "penetration", initiation = 10, penetration = 0.02 }
"""
CASES = pd.DataFrame(
    {
        "case": ["light", "heavy", "typo", "short", "no file"],
        "corrosion.loss": [0.05, 0.35, 0.2, None, None],
        "pier.height": [None, None, -1, "5 m", None],
        "repair.cost": [3000, 7000, 1, 5000, 1],
        "ida.records": [None, None, None, None, "missing.AT2"],
    }
)


def study(folder, text, name="study.toml"):
    (folder / name).write_text(text)
    return folder / name


@pytest.fixture(scope="module")
def viaduct(tmp_path_factory):
    folder = tmp_path_factory.mktemp("viaduct")
    return rcdeg.run(study(folder, PIER), folder / "out", cases=CASES, budget=10_000, workers=1, report=False)


def test_a_row_gives_exactly_what_its_own_run_does(viaduct):
    changes = {"pier.height": "5 m", "repair.cost": 5000}
    own = rcdeg.run(viaduct.folder.parent / "study.toml", overrides=changes, workers=1)
    case = viaduct.case("short")
    assert all(table.columns[0] == "case" for table in viaduct.tables.values())
    assert list(case) == list(own)
    for name in own:
        pd.testing.assert_frame_equal(case[name], own[name], check_exact=True)
    assert (case.headlines, case.warnings) == (own.headlines, own.warnings)
    assert case.summary["analysis_counts"] == own.summary["analysis_counts"]


def test_a_bad_row_stops_nothing_and_the_run_resumes(viaduct):
    assert viaduct.cases["status"].tolist() == ["ok", "ok", "bad_input", "ok", "bad_input"]
    assert "pier.height" in viaduct.cases["message"][2] and "missing.AT2" in viaduct.cases["message"][4]
    assert any(text.startswith("typo gave no results") for text in viaduct.warnings)
    again = rcdeg.run(viaduct.folder.parent / "study.toml", viaduct.folder, cases=CASES, workers=1, report=False)
    assert not any(tally["computed"] for tally in again.summary["execution"]["analyses"].values())
    assert again.loss.equals(viaduct.loss)
    assert again.priorities["selected"].tolist() == (again.priorities["net_benefit"] > 0).tolist()


def test_the_priorities_rank_the_repairs_and_the_budget_takes_the_best_set(viaduct):
    table = viaduct.priorities.set_index("case")
    assert table["cost"].to_dict() == {"light": 3000, "heavy": 7000, "short": 5000}
    assert (table["loss_avoided"] / table["cost"]).is_monotonic_decreasing
    assert table.loc["heavy", "loss_avoided"] > table.loc["light", "loss_avoided"]
    sets = [list(names) for size in range(4) for names in itertools.combinations(table.index, size)]
    affordable = [names for names in sets if table.loc[names, "cost"].sum() <= 10_000]
    best = max(affordable, key=lambda names: table.loc[names, "loss_avoided"].sum())
    assert table.index[table["selected"]].tolist() == best


def test_the_inputs_that_differ_and_what_they_change(viaduct, tmp_path):
    inputs = viaduct.case_inputs.pivot(index="input", columns="case", values="value")
    assert set(inputs.index) == {"corrosion.loss", "pier.height", "repair.cost"}
    assert inputs.loc["pier.height"].to_dict() == {"light": "7000", "heavy": "7000", "short": "5000"}
    loss = viaduct.loss.query("age_years == 40").set_index("case")["expected_annual_loss"]
    change = viaduct.case_results.query("quantity == 'annual_loss' and age_years == 40").set_index("case")["change"]
    assert change.to_dict() == pytest.approx((loss / loss["light"] - 1).to_dict())
    colours = [
        {line.get_color() for line in plot_cases(viaduct, quantity=name).lines if len(line.get_xdata())}
        for name in ("annual_loss", "moment")
    ]
    assert colours[0] == colours[1] and len(colours[0]) == 3
    with pytest.raises(InputError, match="--case light"):
        export_nrml(viaduct, tmp_path / "all.xml")
    assert export_nrml(viaduct.case("heavy"), tmp_path / "one.xml").is_file()


def test_a_table_that_cannot_run_is_refused(tmp_path):
    path = study(tmp_path, SLAB)
    for options, message in (
        ({"cases": pd.DataFrame({"section.covr": [30, 40]})}, "no case could be run.*cover"),
        ({"cases": pd.DataFrame({"section.cover": [30]}), "budget": 1}, r"Add \[repair\]"),
        ({"budget": 1}, "--cases"),
    ):
        with pytest.raises(InputError, match=message):
            rcdeg.run(path, tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


def command(*arguments):
    with pytest.raises(SystemExit) as ended:
        main([str(argument) for argument in arguments])
    return ended.value.code


def test_a_corroded_face_is_compared_beside_the_mean(tmp_path):
    changes = {"section.bars": [{"count": 4, "diameter": 16, "face": face} for face in ("top", "bottom")]}
    changes |= {"ages": [40], "corrosion": {"rate": "measured", "ages": [40], "loss": [0.2], "faces": ["top"]}}
    cases = pd.DataFrame({"corrosion.loss": [0.2, 0.4]})
    results = rcdeg.run(study(tmp_path, SLAB), overrides=changes, cases=cases, report=False)
    last = results.case_results.query("age_years == 40").groupby("quantity")["value"].agg(list)
    assert last["worst_face"] == pytest.approx([0.2, 0.4]) and last["steel_loss"] == pytest.approx([0.1, 0.2])


def test_compare_overlays_finished_runs(tmp_path, capsys):
    path = study(tmp_path, SLAB)
    for name, rate in (("slow", 0.02), ("<fast>", 0.04)):
        rcdeg.run(
            path, tmp_path / name.strip("<>"), overrides={"corrosion.penetration": rate, "title": name}, report=False
        )
    assert command("compare", tmp_path / "slow", tmp_path / "fast", "--out", tmp_path / "both") == 0
    # In 40 years the 16 mm bars lose 1.6 and 3.2 mm of their diameter.
    assert "from 19 % (slow) to 36 % (fast)" in capsys.readouterr().out
    page = (tmp_path / "both" / "report.html").read_text("utf-8")
    assert re.search(r"[Pp]enetration[^<]*\(mm/year\).*0\.02.*0\.04", page) and "36 (+17)" in page
    assert page.count("<img") == 1 and "Corrosion is the same along the whole member." in page
    assert rcdeg.load(tmp_path / "both").corrosion["case"].unique().tolist() == ["slow", "fast"]
    for arguments in (["slow"], ["slow", "slow"], ["slow", "absent"], ["slow", "fast", "--out", "slow"]):
        assert command("compare", *(word if word == "--out" else tmp_path / word for word in arguments)) == 2
    assert "case" not in rcdeg.load(tmp_path / "slow").corrosion


def test_check_takes_a_table(tmp_path, capsys):
    table = study(tmp_path, "case,section.cover\nA,30\nB,300\n", "cases.csv")
    assert command("check", study(tmp_path, SLAB), "--cases", table) == 2
    printed = capsys.readouterr()
    assert "A: valid" in printed.out and "case B" in printed.err


def test_runs_in_several_threads_keep_their_own_warnings(tmp_path):
    path = study(tmp_path, PIER)
    plain = dict.fromkeys(("ida", "hazard", "loss", "repair")) | {"pushover.interaction": False, "ages": [40]}
    changes = [plain | {"pier.axial_load": load} for load in (3000, 60_000)]
    with ThreadPoolExecutor(2) as threads:
        sound, crushed = threads.map(lambda each: rcdeg.run(path, overrides=each, workers=1), changes)
    assert crushed.capacity["status"].tolist() == ["no_capacity"]
    assert set(crushed.warnings) - set(sound.warnings)
    assert not any("capacity" in text and text in crushed.warnings for text in sound.warnings)


@pytest.mark.filterwarnings("ignore::rcdeg.errors.RcdegWarning")
def test_a_budget_pays_the_price_of_the_day_where_the_inspection_is_after_the_first_age(tmp_path):
    later = PIER.replace("ages = [0, 40]", "ages = [0, 40, 70]").replace("audit = 0,", "audit = 0, refine = false,")
    cases = pd.DataFrame({"case": ["dear", "cheap"], "repair.cost": [7000, 5000]})
    table = rcdeg.run(study(tmp_path, later), cases=cases, budget=5000, workers=1, report=False).priorities
    assert table[["case", "cost", "selected"]].to_numpy().tolist() == [["cheap", 5000, True], ["dear", 7000, False]]
    assert table["repair_age_years"].tolist() == [40, 40]
