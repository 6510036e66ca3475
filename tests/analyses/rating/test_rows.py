"""Bars that do not fit in their row, and rows that corrode behind another."""

import warnings

import pytest
from pytest import approx

import rcdeg
from rcdeg.study.loading import parse_study
from rcdeg.study.members import intact_section

BEAM = {
    "concrete": {"fc": 25, "unit_weight": 24},
    "steel": {"fy": 300},
    "section": {"shape": "rectangle", "width": 350, "height": 900, "cover": 57},
    "beam": {"span": 12_000},
}


def built(*bars, **tables):
    """The depths of the bars, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        study = parse_study(BEAM | {"section": BEAM["section"] | {"bars": list(bars)}} | tables)
        section = intact_section(study.fixed())
    return (section.shape.top - section.bar_values("y")).round(6).tolist(), " ".join(str(w.message) for w in caught)


def test_bars_that_would_overlap_are_laid_in_the_rows_that_they_need():
    depths, said = built({"count": 9, "diameter": 36})
    assert depths == [825] * 3 + [753] * 3 + [681] * 3 and "laid in 3" in said
    assert built({"count": 6, "diameter": 36}) == ([825] * 6, "")


@pytest.mark.parametrize("place", [{"rows": 1}, {"depth": 825}])
def test_bars_that_overlap_where_they_were_put_are_warned_of(place):
    depths, said = built({"count": 9, "diameter": 36} | place)
    assert depths == [825] * 9 and "overlap in one row" in said


def test_layers_that_overfill_one_row_are_warned_of_only_where_they_meet():
    four = {"count": 4, "diameter": 36}
    assert "do not fit in it together" in built(four, four | {"start": 2000, "end": 9000})[1]
    apart = built(four | {"end": 6000}, four | {"start": 6000}, beam={"span": 12_000, "anchorage": 0})
    assert "do not fit" not in apart[1]


@pytest.mark.filterwarnings("ignore::rcdeg.errors.RcdegWarning")
def test_a_loss_measured_on_the_bottom_takes_all_its_rows_and_says_so(tmp_path):
    bars = [{"count": 3, "area": 1500, "depth": depth, "rows": 1} for depth in (830, 730, 630)]
    tables = {
        "section": BEAM["section"] | {"bars": [*bars, {"count": 2, "area": 1e1, "depth": 60, "rows": 1}]},
        "corrosion": {"faces": ["bottom"], "loss": 0.25, "effects": ["area"]},
        "rating": {"code": "aashto", "distribution": 0.5},
    }
    results = rcdeg.run(BEAM | tables, tmp_path, workers=1, report=False)
    force = 0.75 * 4500 * 300
    resistance = results["rating"].set_index("check")["resistance"]["sagging"]
    assert resistance == approx(0.9 * force * (730 - force / (1.7 * 25 * 350)) / 1e6, rel=1e-3)
    assert "9 of the 11 bars (numbers 1 to 9)" in " ".join(results.summary["headlines"])


@pytest.mark.filterwarnings("ignore::rcdeg.errors.RcdegWarning")
@pytest.mark.parametrize(("faces", "said"), [(["top"], "3 of the 7 bars from 3 to 9 m"), (["all"], None)])
def test_the_bars_that_corrode_in_a_zone_include_those_that_the_member_loses_there(faces, said):
    bars = [{"count": 4, "diameter": 25, "face": "bottom"}, {"count": 3, "diameter": 16, "face": "top"}]
    zone = {"start": 3000, "end": 9000, "faces": ["top"], "loss": 0.2}
    tables = {"section": BEAM["section"] | {"bars": bars}, "corrosion": {"faces": faces, "loss": 0.1, "zones": [zone]}}
    counts = [text for text in rcdeg.run(BEAM | tables, workers=1, report=False).headlines if "has reached" in text]
    assert [said in text for text in counts] == ([True] if said else [])
