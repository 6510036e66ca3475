"""Before its appendix, a report is in an engineer's words: no study keys, files, jargon or numbers such as 6e-4."""

import ast
import base64
import html
import importlib
import re
import tarfile
from pathlib import Path

import pandas as pd
import pytest

import rcdeg
from rcdeg.report import cases_page, page, style
from rcdeg.report.assumptions import ASSUMPTIONS
from rcdeg.report.figures import save_figure
from rcdeg.report.plain_words import in_plain_words
from rcdeg.report.units import powers_of_ten
from rcdeg.study.schema.root import Study

ROOT = Path(__file__).parents[2]
BEAM = ROOT / "tests" / "study" / "beam.toml"
TABLES = "|".join(Study.model_fields)
FAULT = re.compile(
    rf"\b(?:{TABLES})\.(?!toml)[a-z_]+|\[(?:{TABLES})\]|\b[a-z]+_[a-z_]+\b(?!\.\w)"
    r"|\w+\.csv|hunt and fill|statuses|\b\d+e[-+−]?\d"
)
FOLDERS = sorted((ROOT / "tests" / "release").glob("*/results/*.tar.xz"))


def faults(text):
    return FAULT.findall(text)


def faults_before_the_appendix(report):
    """In its text, and in the labels and ticks of its figures."""
    body = report[report.index("<body>") :].partition('<section id="appendix">')[0]
    drawings = [base64.b64decode(each).decode() for each in re.findall(r'svg\+xml;base64,([^"]*)', body)]
    labels = [label for drawing in drawings for label in re.findall("<!-- (.*?) -->", drawing)]
    return faults(html.unescape(" ".join([re.sub("<[^>]*>", " ", body), *labels])))


@pytest.mark.parametrize("text", ["6e-4", "2.0e-05", "ida.max_runs", "[rating]", "end_hooks", "3 statuses", "a.csv"])
def test_each_kind_of_fault_is_seen(text):
    assert faults(text)


@pytest.mark.parametrize(
    ("text", "written"),
    [("6e-4 to 1.25e-05", "6 × 10⁻⁴ to 1.25 × 10⁻⁵"), ("1.0e+00", "1.0"), ("RSN6e-4 or 2e5", "RSN6e-4 or 2e5")],
)
def test_an_exponent_becomes_a_power_of_ten(text, written):
    assert powers_of_ten(text).replace("\xa0", " ") == written


@pytest.mark.parametrize(
    ("warning", "plain"),
    [
        ("loads.dead is not given. Give it.", "The dead load is not given. Give it."),
        ("The risk is too low. Set ida.fill_all = true.", "The risk is too low."),
        ("It is too high if that is larger; give rating.vehicle.", "It is too high if that is larger."),
        ("Half rate lower. [reliability] counts that.", "Half rate lower. The reliability analysis counts that."),
        ("With ida.refine = false it is straight.", "With the refinement of the ages switched off it is straight."),
        ("section.bars.0: they overlap.", "Bar group 1: they overlap."),
        ("A curve has no site_factor.", "A curve has no site factor."),
        ("beam.txt and far_field.AT2 have 2.5 g.", "beam.txt and far_field.AT2 have 2.5 g."),
    ],
)
def test_a_warning_keeps_its_meaning_without_its_keys(warning, plain):
    assert in_plain_words(warning) == plain


@pytest.mark.parametrize("top", [3e-6, 1.0005e6])
def test_a_tick_is_a_plain_number_or_a_power_of_ten(top, tmp_path):
    figure = style.Figure("ticks", "", lambda _, ax: ax.plot([0, 1], [0.999 * top, top]))
    save_figure(figure, rcdeg.Results({}, {}), tmp_path)
    assert faults(" ".join(re.findall("<!-- (.*?) -->", (tmp_path / "ticks.svg").read_text("utf-8")))) == []


def sentences_that_name_a_table_file():
    """Each text of the analyses that does, with a word in place of its fields."""
    for path in (ROOT / "rcdeg" / "analyses").rglob("*.py"):
        tree = ast.parse(path.read_text("utf-8"))
        docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        for node in ast.walk(tree):
            if isinstance(node, ast.Constant) and node not in docstrings and ".csv" in str(node.value):
                yield node.value


def test_no_finding_takes_the_name_of_a_file_before_the_appendix():
    texts = list(sentences_that_name_a_table_file())
    assert len(texts) > 3
    assert [text for text in texts if ".csv" in in_plain_words("It is so. " + text.lstrip(". "))] == []


def test_no_assumption_names_a_key():
    assert [found for each in ASSUMPTIONS for found in faults(each.text)] == []


def test_every_assessed_beam_is_told_of_corroded_laps(tmp_path, monkeypatch):
    monkeypatch.setattr(page, "drawn_figures", lambda *_: ([], []))
    rating = {"code": "aashto", "axles": [20]}
    changes = {"pushover": None, "corrosion": None, "beam.shear_span": None, "ages": [0], "rating": rating}
    results = rcdeg.run(BEAM, tmp_path, overrides=changes, workers=1)
    report = results.report.read_text("utf-8")
    limits = re.search('<section id="limits">(.*?)</section>', report, re.S)[1]
    assert "A corroded lap is not modelled" in limits and "pier" not in limits
    assert faults_before_the_appendix(report) == []
    assert any("loads.dead" in text for text in results.warnings) and "loads.dead is not given" in report


@pytest.mark.slow
@pytest.mark.parametrize("archive", FOLDERS, ids=lambda path: f"{path.parents[1].name}-{path.name.split('.')[0]}")
def test_the_folder_of_each_release_and_kind_is_reported(archive, tmp_path, monkeypatch):
    monkeypatch.setattr("rcdeg.results.releases.version_of", lambda _: "99.0.0")
    with tarfile.open(archive) as packed:
        packed.extractall(tmp_path, filter="data")
    (folder,) = tmp_path.iterdir()
    report = page.write_report(rcdeg.load(folder), tmp_path).read_text("utf-8")
    assert faults_before_the_appendix(report) == []
    assert "could not be drawn" not in report and "Run the study again" in report
    assert 'id="judgement"' in report and "judgement adequate" not in report


def test_cases_and_comparisons_are_signed_and_judged(tmp_path, monkeypatch):
    monkeypatch.setattr(cases_page, "drawn_figures", lambda *_: ([], []))
    changes = {"pushover": None, "corrosion": None, "beam.shear_span": None, "ages": [0]}
    changes |= {"rating": {"code": "aashto", "axles": [20]}, "report.checked_by": "<Office>"}
    cases = pd.DataFrame(
        {"case": ["light", "heavy", "wrong"], "loads.dead": [1, 200, -1], "report.prepared_by": ["A", "B", "B"]}
    )
    table = rcdeg.run(BEAM, tmp_path / "cases", overrides=changes, cases=cases, workers=1)
    compared = rcdeg.compare({name: table.case(name) for name in ("light", "heavy")}, tmp_path / "compared")
    for results in (table, compared):
        report = results.report.read_text("utf-8")
        assert faults_before_the_appendix(report) == []
        assert "<th>Checked by</th><td>&lt;Office&gt;</td>" in report and "<th>Prepared by</th><td></td>" in report
        judgements = results.summary["judgements"]
        assert (judgements["adequate"], judgements["not_adequate"]) == (["light"], ["heavy"])
        assert judgements["text"] in report and "Not adequate as built" in report
        assert re.search("Worked checks of .*heavy</h2>", report) and 'id="working-rating_bending"' in report
    lighter = rcdeg.run(BEAM, overrides=changes | {"loads.dead": 150}, workers=1)
    both_fail = rcdeg.compare({"lighter": lighter, "heavy": table.case("heavy")}, tmp_path / "failing")
    assert both_fail.summary["judgements"]["not_adequate"] == ["lighter", "heavy"]
    assert re.search("Worked checks of .*heavy</h2>", both_fail.report.read_text("utf-8"))
    assert "1 of 3 gave no results" in table.summary["judgements"]["text"]


def test_a_case_with_no_resistance_left_has_the_least_reserve(tmp_path, monkeypatch):
    monkeypatch.setattr(cases_page, "drawn_figures", lambda *_: ([], []))
    changes = {"pushover": None, "beam.shear_span": None, "ages": [0], "loads.dead": 30}
    changes |= {"rating": {"code": "eurocode", "axles": [20]}, "corrosion": {"rate": "measured", "loss": [0.5]}}
    changes |= {"corrosion.stirrup_loss": [0.0]}
    cases = pd.DataFrame({"case": ["half", "bare"], "corrosion.loss": [0.5, 1.0]})
    table = rcdeg.run(BEAM, tmp_path, overrides=changes, cases=cases, workers=1)
    assert table.summary["judgements"]["not_adequate"] == ["half", "bare"]
    assert re.search("Worked checks of .*bare</h2>", table.report.read_text("utf-8"))


def test_many_cases_keep_every_quantity_in_tables_that_fit_a_page():
    names = [f"pier {number}" for number in range(9)]
    cells = {f"quantity {number}": dict.fromkeys(names, str(number)) for number in range(11)}
    grids = cases_page._by_case(cells, names)
    assert max(len(grid.headings) for grid in grids) == 5
    assert [cell for grid in grids for cell in grid.rows[-1][1:]] == [str(number) for number in range(11)]


@pytest.mark.slow
def test_a_model_of_your_own_is_judged_in_plain_words(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples")
    model = importlib.import_module("own_bridge").bridge
    changes = {"ages": [60], "ida.artificial.count": 2}
    results = rcdeg.run(ROOT / "examples" / "own_bridge.toml", tmp_path, model=model, overrides=changes, workers=1)
    report = results.report.read_text("utf-8")
    assert faults_before_the_appendix(report) == []
    assert "the component “columns”" in report and 'id="working-collapse"' in report
    assert results.summary["judgement"]["outcome"] != "adequate"  # its records are artificial
