import warnings

import pytest
from pytest import approx

import rcdeg
from rcdeg.analyses.context import Run
from rcdeg.analyses.rating import by_age, findings
from rcdeg.errors import InputError
from rcdeg.lifecycle.rating.live_loads import GivenEnvelope
from rcdeg.report.key_results import verdict
from rcdeg.study.loading import parse_study

pytestmark = pytest.mark.filterwarnings("ignore::rcdeg.errors.RcdegWarning")

KIP_FT = 1.3558179
#: A simple span of 50 ft, with stirrups so close that bending governs.
SPAN = {
    "concrete": {"fc": 35, "unit_weight": 25},
    "steel": {"fy": 420},
    "section": {
        "shape": "rectangle",
        "width": 500,
        "height": 1200,
        "cover": 40,
        "bars": [{"count": 6, "area": 6000, "rows": 1, "depth": 1100}],
        "stirrups": {"diameter": 16, "spacing": 100},
    },
    "beam": {"span": "50 ft"},
    "loads": {"dead": 5},
}
LOSING = {
    "ages": [0, 30, 60],
    "corrosion": {"ages": [0, 60], "loss": [0, 0.5], "stirrup_loss": [0, 0], "effects": ["area"]},
}


def rated(folder=".", code="aashto", tables=(), **rating):
    run = Run(parse_study(SPAN | dict(tables) | {"rating": {"code": code} | rating}), folder)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        by_age.check(run)
        account = findings.of_ratings(run, by_age.analyse(run))
    return account, " ".join(str(each.message) for each in caught)


def by_hand(area, kips, feet, factor, lanes):
    """The least rating factor in bending, with each axle in turn on every half foot."""
    resistance = 0.9 * area * 420 * (1100 - area * 420 / (1.7 * 35 * 500)) / 1e6
    offsets = [sum(feet[:index]) for index in range(len(kips))]
    found = []
    for x in (step / 2 for step in range(30, 71)):
        moments = (
            sum(
                axle * max(min((x + at - lead) * (50 - x), x * (50 - x - at + lead)), 0)
                for axle, at in zip(kips, offsets, strict=True)
            )
            for lead in offsets
        )
        dead = 1.25 * 20 * x * (50 - x) / 2 * 0.3048**2
        found.append((resistance - dead) / (factor * 1.33 * lanes * KIP_FT * max(moments) / 50))
    return min(found)


TRUCKS = {
    "Type 3": ((16, 17, 17), (15, 4)),
    "Type 3S2": ((10, 15.5, 15.5, 15.5, 15.5), (11, 4, 22, 4)),
    "Type 3-3": ((12, 12, 12, 16, 14, 14), (15, 4, 15, 16, 4)),
    "SU4": ((12, 8, 17, 17), (10, 4, 4)),
    "SU5": ((12, 8, 8, 17, 17), (10, 4, 4, 4)),
    "SU6": ((11.5, 8, 8, 17, 17, 8), (10, 4, 4, 4, 4)),
    "SU7": ((11.5, 8, 8, 17, 17, 8, 8), (10, 4, 4, 4, 4, 4)),
    "NRL": ((6, 8, 8, 17, 17, 8, 8, 8), (6, 4, 4, 4, 4, 4, 4)),
    "EV2": ((24, 33.5), (15,)),
    "EV3": ((24, 31, 31), (15, 4)),
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    rating = {"code": "aashto", "vehicles": ["HL-93", "legal"], "distribution": 0.7}
    return rcdeg.run(SPAN | LOSING | {"built": 1980, "rating": rating}, tmp_path_factory.mktemp("posted"), workers=1)


@pytest.mark.parametrize("age, area", [(0, 6000), (30, 4500), (60, 3000)])
def test_each_legal_truck_has_its_factor_its_tons_and_its_posting_load(results, age, area):
    rows = results["rating_vehicles"].query("age_years == @age and level == 'legal'").set_index("vehicle")
    assert list(rows.index) == list(TRUCKS)
    for name, (kips, feet) in TRUCKS.items():
        factor, tons = by_hand(area, kips, feet, 1.45, 0.7), sum(kips) / 2
        posting = max(tons * (factor - 0.3) / 0.7, 0) if factor < 1 else float("nan")
        found = rows.loc[name, ["rating_factor", "rating_tons", "posting_tons"]].tolist()
        assert found == approx([factor, factor * tons, posting], rel=1e-4, nan_ok=True), name


def test_hl93_is_rated_at_both_levels(results):
    inventory, operating = results["rating_vehicles"].query("age_years == 0 and vehicle == 'HL-93'").itertuples()
    assert inventory.rating_factor == results["rating"].query("age_years == 0")["rating_factor"].min()
    assert (inventory.level, operating.level) == ("inventory", "operating")
    assert operating.rating_tons == approx(36 * inventory.rating_factor * 1.75 / 1.35)


def test_the_report_leads_with_the_year_in_which_posting_starts(results):
    (posting,) = results["rating_posting"].itertuples()
    assert posting.vehicle == "EV3"
    assert by_hand(6000 * (1 - 0.5 * posting.age_years / 60), *TRUCKS["EV3"], 1.45, 0.7) == approx(1, abs=3e-3)
    assert verdict(results)[0].startswith(f"Posting starts in {1980 + int(posting.age_years)}, at {posting.age_years}")
    assert "Safe posting load (US tons)" in (results.folder / "report.html").read_text("utf-8")


@pytest.mark.parametrize("lanes, words", [(0.1, "Posting is not needed"), (2, "Posting is needed from the start")])
def test_posting_may_never_start_or_be_needed_at_once(lanes, words):
    assert str(rated(vehicles=["SU4"], distribution=lanes)[0].headlines[0]).startswith(words)


@pytest.mark.parametrize("adtt, factor", [(None, 1.45), (100, 1.30), (3000, 1.375), (9000, 1.45)])
def test_the_factor_on_legal_loads_follows_the_trucks_a_day(adtt, factor):
    table = rated(vehicles=["SU4", "EV2"], adtt=adtt, emergency_factor=1.25, live_factor=1.35)[0].tables
    assert table["rating_vehicles"]["live_factor"].tolist() == approx([1.75, 1.35, factor, 1.25])


def test_a_continuous_girder_takes_the_lane_type_load_too():
    """Two trucks 30 ft apart, with an axle on each foot of a two-span girder's line for hogging."""
    section = SPAN["section"] | {
        "bars": [*SPAN["section"]["bars"], {"count": 6, "area": 4000, "rows": 1, "depth": 100}]
    }
    tables = {"beam": {"spans": ["60 ft", "60 ft"]}, "section": section}
    account = rated(tables=tables, vehicles=["legal"], distribution=1)[0]
    row = account.tables["rating_vehicles"].set_index("vehicle").loc["Lane-type"]
    kips, feet = 2 * TRUCKS["Type 3-3"][0], (*TRUCKS["Type 3-3"][1], 30, *TRUCKS["Type 3-3"][1])

    def line(x):
        near = max(min(x, 120 - x), 0)
        return near * (1 - (near / 60) ** 2) / 4

    trucks = max(sum(p * line(x + sum(feet[:i])) for i, p in enumerate(kips)) for x in range(-140, 120))
    live = KIP_FT * (0.75 * 1.33 * trucks + 0.2 * 60**2 / 8)
    resistance = account.tables["rating"].set_index("check")["resistance"]["hogging"]
    assert row.rating_factor == approx((resistance - 1.25 * 20 * 18.288**2 / 8) / (1.45 * live), rel=1e-3)
    assert row.rating_tons == approx(40 * row.rating_factor)


def test_your_own_vehicles_come_from_a_table(tmp_path):
    rows = "Crane,20,,1.2\n,30,12,\n,30,5,\nCart,10,8,\nCart,12,,\n"
    (tmp_path / "own.csv").write_text("Vehicle,Axle (kip),Spacing (ft),Live factor\n" + rows)
    table = rated(tmp_path, vehicle_file="own.csv", distribution=0.5)[0].tables["rating_vehicles"].set_index("vehicle")
    expected = [by_hand(6000, (20, 30, 30), (12, 5), 1.2, 0.5), by_hand(6000, (10, 12), (8,), 1.45, 0.5)]
    assert table["rating_factor"][["Crane", "Cart"]].tolist() == approx(expected, rel=1e-4)


def test_the_eurocode_lists_its_vehicles_alike():
    account = rated(code="eurocode", vehicles=["LM1", "LM2", "SU4"], distribution=2)[0]
    table = account.tables["rating_vehicles"].set_index("vehicle")
    force = 6000 * 420 / 1.15
    resistance = force * (1100 - force / (2 * 0.85 * 35 / 1.5 * 500)) / 1e6
    assert table["utilisation"]["LM2"] == approx(1.35 * (20 * 15.24**2 / 8 + 800 * 15.24 / 4) / resistance, rel=1e-4)
    assert table["level"].tolist() == ["inventory", "inventory", "legal"] and table["posting_tons"].isna().all()
    assert str(account.headlines[0]).startswith("A weight restriction is needed from the start")


def test_an_envelope_is_read_with_its_units_and_signs(tmp_path):
    rows = "0,0,60,0\n10,400,45,-10\n25,500,25,-25\n40,300,10,-45\n50,0,0,-70\n"
    (tmp_path / "live.csv").write_text(
        "Position (ft),Sagging (kip*ft),Positive shear (kip),Negative shear (kip)\n" + rows
    )
    table = rated(tmp_path, envelope="live.csv")[0].tables["rating"].set_index("check")
    assert table["position_mm"].tolist() == approx([7620, 15_240 - 990])
    assert table["live_effect"].tolist() == approx([500 * KIP_FT, 4.4482216 * (70 - 25 * 990 / 3048)])


def test_a_further_load_does_not_displace_the_codes_own():
    alone, beside = (rated(code="eurocode", **keys)[0].tables["rating"] for keys in ({}, {"vehicles": ["LM2"]}))
    assert beside["utilisation"].tolist() == alone["utilisation"].tolist()


def test_a_column_that_is_not_read_is_named(tmp_path):
    (tmp_path / "own.csv").write_text("vehicle,axle_kn,spacing_mm,impact\nA,90,,0.5\nA,90,3000,\n")
    assert "not read: 'impact'" in rated(tmp_path, vehicle_file="own.csv")[1]


SHEARS = "position_mm,sagging_knm,positive_shear_kn,negative_shear_kn\n"


@pytest.mark.parametrize(
    "key, text, words",
    [
        ("envelope", "position_mm,sagging_knm\n0,0\n5,90\n15,0", "along the whole beam"),
        ("envelope", "position_mm,sagging_knm\n0,0\n9000,90\n7000,90\n15240,0", "line 4.*the position falls"),
        ("envelope", "position_mm,sagging_knm\n0,0\n7000,-90\n15240,0", "change the signs"),
        ("envelope", "position_mm,sagging_knm,positive_shear_kn\n0,0,9\n7000,90,4\n15240,0,0", "or both"),
        ("envelope", SHEARS + "0,0,0,-90\n7000,90,40,-40\n15240,0,90,0", "the other way round"),
        ("vehicle_file", "vehicle,axle_kn,spacing_mm\nA,90,3000\nA,90,3000", "2 axles and 2 spacings"),
        ("vehicle_file", "vehicle,axle_kn,spacing_mm\nA,90,\nA,90,3", "Check its unit"),
        ("vehicle_file", "vehicle,axle_kn,spacing_mm\nA,90,\nB,90,\nA,90,3000", "came earlier"),
        ("vehicle_file", "vehicle,axle_kn,spacing_mm\nHL-93,90,", "Rename it"),
    ],
)
def test_a_faulty_table_is_refused_by_its_key(tmp_path, key, text, words):
    (tmp_path / "table.csv").write_text(text)
    with pytest.raises(InputError, match=f"rating.{key}: .*{words}"):
        rated(tmp_path, **{key: "table.csv"})


@pytest.mark.parametrize(
    "keys, words",
    [
        ({"envelope": "a.csv", "vehicle": "HL-93"}, "both give the live load"),
        ({"envelope": "a.csv", "distribution": 0.5}, "distribution does not apply to the given envelope"),
        ({"adtt": 500}, "adtt does not apply to HL-93"),
        ({"code": "eurocode", "operating_factor": 1.3}, "operating_factor is a key of"),
        ({"vehicles": ["SU8"]}, "SU7"),
    ],
)
def test_keys_that_do_not_fit_are_refused(keys, words):
    with pytest.raises(InputError, match=words):
        rated(**keys)


def test_corroded_ends_are_warned_of_until_their_anchorage_is_given():
    tables = {"corrosion": {"loss": 0.1}}
    assert "taken as hooked" in rated(tables=tables)[1]
    assert "taken as hooked" not in rated(tables=tables, end_hooks=True)[1]


def test_a_hook_that_the_eurocode_does_not_count_is_said_to_have_no_effect():
    keys = {"code": "eurocode", "vehicle": "LM1", "distribution": 0.4, "end_anchorage": 200}
    assert "end_hooks has no effect" in rated(**keys, end_hooks=True)[1]
    spaced = SPAN["section"] | {"bars": [{"count": 3, "diameter": 25}]}
    assert "end_hooks has no effect" not in rated(tables={"section": spaced}, **keys, end_hooks=True)[1]


def test_hooks_on_bars_that_are_anchored_anyway_are_said_to_have_no_effect():
    assert "If they are shorter, give rating.end_anchorage" in rated(end_hooks=False)[1]
    assert "end_hooks has no effect" in rated(end_hooks=True, end_anchorage=3000)[1]
    assert "end_hooks has no effect" not in rated(tables={"corrosion": {"loss": 0.1}}, end_hooks=False)[1]


def test_given_peaks_warn_where_their_envelope_decides():
    tables = {"loads": {"dead": 5, "live_moment": 600, "live_shear": [200]}}
    zone = {"corrosion": {"zones": [{"start": 2000, "end": 3000, "loss": 0.3}]}}
    assert "may be far too low" in rated(tables=tables | zone)[1]
    assert "may be far too low" not in rated(tables=tables)[1]


def test_a_rating_with_no_live_load_is_told_in_words():
    account = rated(tables={"loads": {"dead": 5, "live_moment": 0}})[0]
    assert "rating factor is without bound" in str(account.headlines[0])
    assert account.tables["rating"]["position_mm"].tolist() == approx([7620])


def test_an_envelope_of_three_spans_may_have_rows_at_its_supports_and_midspans_alone():
    """At a support the shears of the two sides nearly cancel, so most of its pieces rise."""
    position = tuple(5000.0 * step for step in range(7))
    positive = (90.0, 30.0, 95.0, 35.0, 100.0, 45.0, 10.0)
    envelope = GivenEnvelope(position, (0, 90, 10, 80, 10, 90, 0), shear=positive, negative_shear=positive[::-1])
    assert envelope.shear == positive
