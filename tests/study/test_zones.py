"""Corrosion zones, measured losses, bars that stop, jackets and today, from the study file to the members."""

import re
import tomllib

import numpy as np
import pytest

from rcdeg.analyses.context import Run
from rcdeg.analyses.durability import corrosion, findings
from rcdeg.errors import InputError, RcdegWarning
from rcdeg.study.loading import overridden, parse_study
from rcdeg.study.members import intact_member
from rcdeg.study.mistakes import contradictions, idle, implied

pytestmark = pytest.mark.filterwarnings("ignore::rcdeg.errors.RcdegWarning")

PIER = tomllib.loads("""
ages = [40, 60]
concrete.fc = 30
steel.fy = 450
pier = { height = "8 m", axial_load = 2000 }
[section]
shape = "rectangle"
width = 800
height = 800
cover = 40
bars = { count = 16, diameter = 20 }
stirrups = { diameter = 10, spacing = 150 }
""")
MEASURED = {"initiation": 20, "ages": [40], "loss": [0.2]}
BEAM = {"pier": None, "beam.span": "8 m", "section.bars.layout": "ring"}
SALT = {"diffusion": 40, "surface": 2.5, "critical": 0.6}


def run(**tables):
    settings = tables.pop("set", {})
    return Run(parse_study(overridden(PIER, settings | tables)))


def losses(section):
    return 1 - section.bar_values("area") / section.bar_values("initial_area")


def on_top(section):
    return section.bar_values("y") > 339


def test_a_measured_loss_falls_on_the_exposed_face_alone_and_the_headline_says_so():
    study = run(chloride=SALT | {"faces": ["top"]}, corrosion={"ages": [40], "loss": [0.2]})
    section = study.members_by_age()[0].section
    assert losses(section) == pytest.approx(0.2 * on_top(section))
    assert np.isinf(study.mean_losses[0].initiation[0, ~on_top(section)]).all()
    # The stirrups lose the depth that the exposed bars have lost.
    assert section.stirrups.remaining == pytest.approx((1 - 2 * (1 - 0.8**0.5)) ** 2)
    told = findings.of_corrosion(study, corrosion.analyse(study))
    assert "the bars on the top face have lost" in str(told.headlines[0])
    assert told.tables["corrosion"]["worst_face_loss_mean"][0] == pytest.approx(0.2)
    assert told.tables["corrosion"]["steel_loss_mean"][0] == pytest.approx(0.2 * 5 / 16)


@pytest.mark.parametrize("member", [{}, BEAM], ids=["pier", "beam"])
def test_a_zone_corrodes_its_length_and_face_and_nothing_else(member):
    zone = MEASURED | {"start": "1 m", "end": "3 m", "faces": ["top"]}
    now, later = run(set=member, corrosion={"zones": [zone]}).members_by_age()
    assert [(piece.start, piece.end) for piece in now.along] == [(0, 1000), (1000, 3000), (3000, 8000)]
    assert not losses(now.along[0].section).any() and not losses(now.along[2].section).any()
    assert losses(now.along[1].section) == pytest.approx(0.2 * on_top(now.section))
    assert losses(later.along[1].section) == pytest.approx(0.4 * on_top(now.section))


@pytest.mark.parametrize("member", [{}, BEAM], ids=["pier", "beam"])
@pytest.mark.parametrize("law", [MEASURED, {"rate": "current", "current": 3, "pitting": True}])
def test_a_zone_over_the_whole_member_is_exactly_the_uniform_member(law, member):
    zoned = run(set=member, chloride=SALT, corrosion={"zones": [law | {"start": 0, "end": "8 m"}]})
    assert zoned.members_by_age() == run(set=member, chloride=SALT, corrosion=law).members_by_age()


def test_front_is_top_and_zones_on_other_faces_share_a_length():
    zones = [{"faces": ["front"], "loss": 0.3}, {"faces": ["back"], "loss": 0.1}]
    section = run(corrosion={"zones": zones}).members_by_age()[0].section
    y = section.bar_values("y")
    assert losses(section) == pytest.approx(0.3 * (y > 339) + 0.1 * (y < -339))


def test_the_outer_rate_holds_outside_a_zone_and_on_its_other_faces():
    pier = run(corrosion={"loss": 0.1, "zones": [{"end": "2 m", "faces": ["top"], "loss": 0.02}]}).members_by_age()[0]
    low, high = (piece.section for piece in pier.along)
    on_top_alone = on_top(low) & (np.abs(low.bar_values("z")) < 339)
    assert losses(low) == pytest.approx(np.where(on_top_alone, 0.02, 0.1))
    assert losses(high) == pytest.approx(0.1)


@pytest.mark.parametrize(("outer", "left"), [(["top"], 0.95), (["top", "bottom"], 0.7)])
def test_a_zone_on_all_the_outer_rates_faces_takes_its_stirrups_too(outer, left):
    zone = {"end": "2 m", "faces": ["front"], "loss": 0.02, "stirrup_loss": 0.05}
    pier = run(corrosion={"loss": 0.1, "stirrup_loss": 0.3, "faces": outer, "zones": [zone]}).members_by_age()[0]
    assert [piece.section.stirrups.remaining for piece in pier.along] == pytest.approx([left, 0.7])


@pytest.mark.parametrize(("thickness", "warns"), [(128, False), (133, True), (137, False)])
def test_top_bars_that_just_miss_the_underside_of_a_flange_are_warned_of(thickness, warns, recwarn):
    """Their centres lie 60 mm under the top, so they are the underside's too in a flange of up to 130 mm."""
    bars = [{"count": 4, "diameter": 20}, {"count": 4, "diameter": 20, "face": "top"}]
    tee = {"shape": "tee", "flange_width": 2000, "flange_thickness": thickness, "bars": bars}
    beam = {"pier": None, "beam.span": "8 m", "section": PIER["section"] | tee}
    corrosion.check(run(corrosion={"loss": 0.1, "faces": ["bottom"]}, set=beam))
    assert any("(numbers 5, 8) only just miss" in str(each.message) for each in recwarn) == warns


@pytest.mark.parametrize(
    ("thickness", "face", "warns"), [(121, "all", False), (119, "all", True), (119, "top", False), (90, "all", False)]
)
def test_top_bars_that_a_thin_flange_keeps_over_the_web_are_warned_of(thickness, face, warns, recwarn):
    """Their centres lie 60 mm under the top, so they have their cover in a flange of 120 mm, and half of it in 95."""
    bars = [{"count": 4, "diameter": 20}, {"count": 4, "diameter": 20, "face": "top"}]
    tee = {"shape": "tee", "flange_width": 2000, "flange_thickness": thickness, "bars": bars}
    beam = {"pier": None, "beam.span": "8 m", "section": PIER["section"] | tee}
    rate = {"rate": "penetration", "penetration": 0.02}
    corrosion.check(run(chloride=SALT | {"faces": [face]}, corrosion=rate, set=beam))
    assert any("kept over the web" in str(each.message) for each in recwarn) == warns


@pytest.mark.parametrize(
    ("settings", "warns"),
    [({}, True), ({"corrosion.initiation": 0}, False), ({"chloride": SALT}, False), ({"ages": [40]}, False)],
)
def test_a_forecast_from_one_measurement_and_no_start_is_warned_of(settings, warns, recwarn):
    corrosion.check(run(set={"corrosion": {"ages": [40], "loss": [0.2]}} | settings))
    assert any("later losses are too low" in str(each.message) for each in recwarn) == warns


@pytest.mark.parametrize(("pits", "alike"), [({"pitting_factor": 4}, True), ({"pit_length": 500}, False)])
def test_samples_are_called_alike_unless_their_pits_are_drawn(pits, alike):
    study = run(corrosion=MEASURED | {"pitting": True} | pits, sampling={"samples": 20})
    assert any("all the samples are alike" in text for text in idle.found(study.study, study.mean)) == alike


def test_bars_of_their_own_grade_that_do_not_harden_are_not_refused_for_round_off():
    assert 450.5 * 311.3 / 311.3 < 450.5
    section = run(steel={"fy": 311.3, "fu_ratio": 1.0}, set={"section.bars.fy": 450.5}).members_by_age()[0].section
    assert {bar.fu for bar in section.bars} == {450.5}


def test_a_zone_takes_the_outer_rate_under_an_exposure_of_its_own():
    rate, splash = {"rate": "penetration", "penetration": 0.02}, SALT | {"surface": 5}
    pier = run(chloride=SALT, corrosion=rate | {"zones": [{"end": "2 m", "chloride": splash}]}).members_by_age()[1]
    alone = [run(chloride=salt, corrosion=rate).members_by_age()[1].section for salt in (splash, SALT)]
    assert [piece.section for piece in pier.along] == alone


def test_a_remaining_diameter_is_a_loss_of_area():
    table = {"remaining_diameter": "18 mm", "stirrup_remaining_diameter": 7}
    for pier in run(set={"ages": [0, 40, 900]}, corrosion=table).members_by_age():
        assert losses(pier.section) == pytest.approx(1 - 0.9**2)
        assert pier.section.stirrups.remaining == pytest.approx(0.49)


def test_one_number_set_over_a_list_is_the_loss_at_that_age():
    study = run(set={"corrosion.zones": [MEASURED], "corrosion.zones.0.loss": 0.05})
    assert [losses(pier.section).max() for pier in study.members_by_age()] == pytest.approx([0.05, 0.1])


def test_bars_that_stop_are_gone_above_and_corrode_below():
    bars = [{"count": 16, "diameter": 20}, {"count": 8, "diameter": 25, "end": "3 m"}]
    pier = run(set={"section.bars": bars}, corrosion={"loss": 0.1}).members_by_age()[0]
    assert [(piece.end, len(piece.section.bars)) for piece in pier.along] == [(3000, 24), (8000, 16)]
    assert all(losses(piece.section) == pytest.approx(0.1) for piece in pier.along)


def test_a_jacket_lies_where_it_is_put_at_every_age():
    pier = run(jacket={"kind": "steel", "thickness": 8, "fy": 275, "end": "2 m"}, corrosion=MEASURED).members_by_age()[
        1
    ]
    low, high = (piece.section for piece in pier.along)
    assert (low.jacket.thickness, high.jacket) == (8, None)
    assert low.core.strength > high.core.strength


def test_today_joins_the_ages_and_leads_the_answers():
    study = run(today=45, corrosion=MEASURED)
    assert study.study.ages == (40, 45, 60)
    assert run(set={"ages": None}, today=45).study.ages == (45,)
    lead = findings.of_corrosion(study, corrosion.analyse(study)).headlines[0]
    assert str(lead).startswith("Today, at 45 years, the bars have lost 25.0 %")


def test_a_loss_that_never_grows_is_warned_of_in_an_assessment():
    with pytest.warns(RcdegWarning, match="holds at every age"):
        run(today=40, corrosion={"loss": 0.1})


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        (
            {"corrosion": {"zones": [{"end": "3 m", "loss": 0.1}, {"start": "2 m", "loss": 0.2}]}},
            "zones.0 and zones.1 over",
        ),
        ({"corrosion": {"zones": [{"end": "9 m", "loss": 0.1}]}}, r"zones.0.end is 9000 mm, past the member's end"),
        ({"corrosion": {"zones": [{"end": 2, "loss": 0.1}]}}, "only 2 mm long"),
        ({"corrosion": {"zones": [{"end": "2 m"}]}}, "zones.0 has no rate"),
        ({"corrosion": {"remaining_diameter": 22}}, "more than the 20 mm as built"),
        ({"corrosion": {"loss": [0.1, 0.2]}}, "needs ages"),
        ({"set": BEAM, "corrosion": {"loss": 0.1, "faces": ["front"]}}, "a beam has no front face"),
        ({"set": BEAM | {"section.bars.layout": "layer"}, "corrosion": {"loss": 0.1, "faces": ["top"]}}, "no bar lies"),
        ({"set": {"section.shape": "box", "section.wall": 200}, "jacket": {"kind": "frp", "thickness": 2}}, "a box"),
        ({"set": BEAM, "jacket": {"kind": "frp", "thickness": 2}}, "piers only"),
        ({"jacket": {"kind": "steel", "thickness": 8}}, "needs fy"),
        ({"set": {"section.bars.end": "3 m"}}, "no bars are left"),
        ({"today": 2026}, "age in years"),
    ],
)
def test_what_cannot_be_is_refused_by_name(tables, cause):
    with pytest.raises(InputError, match=cause):
        study = run(**tables)
        intact_member(study.mean)
        study.members_by_age()


@pytest.mark.parametrize(("start", "end", "warns"), [(1850, 3000, True), (3000, 6150, True), (1750, 5900, False)])
def test_a_zone_that_just_misses_a_cut_off_warns(start, end, warns):
    bars = [{"count": 2, "diameter": 20}, {"count": 2, "diameter": 20, "start": 1000, "end": 7000}]
    zones = [{"start": start, "end": end, "loss": [0.2]}]
    study = run(set={"pier": None, "beam.span": 8000, "section.bars": bars}, corrosion={"zones": zones}).study
    assert any("50 mm short" in text for text in contradictions.found(study)) == warns


@pytest.mark.parametrize(
    ("own", "tables", "corners"),
    [
        ({"faces": ["front"]}, {}, [0.2, 0.01]),
        ({}, {"chloride": SALT | {"faces": ["top"]}}, [0.2, 0.01]),
        ({}, {}, [0.2, 0.2]),
        ({"faces": ["front"], "loss": 0.005}, {}, [0.01, 0.01]),
        ({"faces": ["left"]}, {}, [0.01, 0.01]),
    ],
)
def test_a_corner_bar_takes_the_greater_loss_of_a_zone_and_of_a_face_left_to_the_member(own, tables, corners):
    table = {"loss": 0.2, "zones": [{"faces": ["sides"], "loss": 0.01}]} | own
    section = run(corrosion=table, **tables).members_by_age()[0].section
    y = section.bar_values("y")
    on_sides = np.abs(section.bar_values("z")) > 339
    assert losses(section)[on_sides & (y > 339)] == pytest.approx([corners[0]] * 2)
    assert losses(section)[on_sides & (y < -339)] == pytest.approx([corners[1]] * 2)
    assert losses(section)[on_sides & (np.abs(y) < 339)] == pytest.approx([0.01] * 6)


def test_a_zone_with_the_only_exposed_face_keeps_its_corner_bars():
    table = {"loss": 0.2, "zones": [{"faces": ["top"], "loss": 0.01}]}
    section = run(corrosion=table, chloride=SALT | {"faces": ["top"]}).members_by_age()[0].section
    assert losses(section).max() == pytest.approx(0.01)


LEAK = {"chloride": {"faces": ["top"]}}
SOFFIT = {"chloride": SALT | {"faces": ["bottom"]}}
FRONT = {"coefficient": 5, "faces": ["bottom"]}
TWO_PIERS = {
    "spans": [2e4] * 3,
    "deck_weight": 100,
    "deck_stiffness": 10,
    "piers": [{"height": 8000}, {"height": 8000}],
}


@pytest.mark.parametrize(
    ("zone", "tables", "words"),
    [
        (LEAK, SOFFIT, "zones.0 names no faces.*leaves out bottom.*too low"),
        (LEAK, SOFFIT | {"corrosion.faces": ["bottom"]}, "leaves out bottom"),
        (LEAK, SOFFIT | {"carbonation": FRONT}, "leaves out bottom"),
        ({"carbonation": {"faces": ["top"]}}, {"carbonation": FRONT}, "leaves out bottom"),
        ({"carbonation": FRONT}, {"corrosion.initiation": 10}, "leaves out left, right, top"),
        (LEAK, SOFFIT | {"pier": None, "bridge": TWO_PIERS}, "zones.0 names no faces"),
        (
            LEAK,
            {
                "chloride": SALT | LEAK["chloride"],
                "pier": None,
                "bridge": TWO_PIERS,
                "bridge.piers.1.chloride": {"faces": "all"},
            },
            "zones.0 of bridge.piers.1 names no faces.*leaves out bottom, left, right",
        ),
        (LEAK | {"faces": ["top"]}, SOFFIT, None),
        (LEAK | {"faces": ["all"]}, SOFFIT, None),
        ({"chloride": {"faces": ["top", "bottom"]}}, SOFFIT, None),
        ({"chloride": {"surface": 4}}, SOFFIT | {"corrosion.faces": ["bottom", "sides"]}, None),
    ],
)
def test_a_zone_whose_exposure_ends_the_members_on_a_face_is_warned_of(zone, tables, words):
    table = {"rate": "penetration", "penetration": 0.03, "zones": [{"end": 2000} | zone]}
    found = list(implied.found(run(set={"corrosion": table} | tables).mean))
    assert len(found) == bool(words)
    assert all(re.search(words, text) for text in found)
