"""What each pier, zone and sample takes from the study, and from when anything can still be done."""

import numpy as np
import pytest
from scipy.special import erfcinv

from rcdeg.errors import InputError, RcdegWarning
from rcdeg.structure import Ring
from rcdeg.study.layout import bar_groups
from rcdeg.study.members import intact_member, intact_section, part_studies, stirrup_spacings
from rcdeg.study.zones import bar_extents, zones_of

PIER = {"pier": {"height": 6000, "axial_load": 1000}, "section.bars": [{"count": 8, "diameter": 20}]}
SPAN = {"beam.span": 8000}
RATE = {"dist": "lognormal", "mean": 0.05, "cov": 0.3}


def test_a_piers_one_full_length_group_is_a_ring_and_two_are_layers(beam):
    whole = PIER["section.bars"][0]
    for other, ring in (({"end": 2000}, True), ({"start": 2000}, True), ({"face": "top"}, False)):
        assert isinstance(bar_groups(beam(PIER | {"section.bars": [whole, whole | other]}).mean)[0], Ring) == ring


def test_a_beam_has_the_last_spacing_at_midspan_and_a_pier_only_one(beam):
    study = beam(SPAN | {"section.stirrups.spacing": [100, 150, 300]}).mean
    assert intact_section(study).stirrups.spacing == 300
    assert stirrup_spacings(study) == (100, 150, 300)
    with pytest.raises(InputError, match="a pier takes one spacing"):
        intact_section(beam(PIER | {"section.stirrups.spacing": [100, 150]}).mean)


def test_a_pier_of_a_bridge_has_its_own_jacket_and_exposure_or_the_studys(beam):
    own = {"jacket": {"kind": "steel", "thickness": 12, "fy": 300}, "carbonation": {"coefficient": 10}}
    own["chloride"] = False
    bridge = {"spans": [30_000] * 3, "deck_weight": 100, "deck_stiffness": 1e8}
    bridge["piers"] = [{"height": 6000}, {"height": 6000} | own]
    run = beam(PIER | {"pier": None, "bridge": bridge, "jacket": own["jacket"] | {"thickness": 6}})
    assert [part.jacket.thickness for part in part_studies(run.mean)] == [6, 12]
    assert [each.initiation.min() for each in run.mean_losses] == pytest.approx([12.5 / erfcinv(0.2) ** 2, 25])


@pytest.mark.parametrize(
    ("changes", "warned"),
    [
        ({"pier.axial_load": 34}, True),
        ({"pier.axial_load": 36}, False),
        ({"pier.axial_load": 34, "pier.mass": 100}, False),
        ({"pier.axial_load": 34, "ida": None}, False),
    ],
)
def test_a_load_of_under_a_tenth_of_a_megapascal_that_sets_the_mass_is_warned_of(beam, recwarn, changes, warned):
    intact_member(beam(PIER | {"ida": {}} | changes).mean)
    assert any("axial_load is tiny" in str(each.message) for each in recwarn) == warned


@pytest.mark.parametrize(("depths", "warned"), [((60, 640), False), ((60, 360), False), ((60, 340), True)])
def test_a_beam_needs_steel_below_the_middle_of_its_depth(beam, recwarn, depths, warned):
    tee = {"section.shape": "tee", "section.flange_width": 2500, "section.flange_thickness": 150}
    bars = [{"count": 2, "diameter": 20, "depth": depth} for depth in depths]
    intact_member(beam(SPAN | tee | {"section.bars": bars}).mean)
    assert any("lower half" in str(each.message) for each in recwarn) == warned


def test_a_zone_with_a_law_takes_none_of_the_outer_one_and_has_its_own_faces(beam):
    zone = {"end": 1000, "faces": ["top"], "rate": "current", "current": 2}
    bars = [{"count": 2, "diameter": 20, "face": face} for face in ("top", "bottom")]
    run = beam(SPAN | {"section.bars": bars, "corrosion.zones": [zone]})
    assert zones_of(run.mean)[0].study.corrosion.penetration is None
    start = 12.5 / erfcinv(0.2) ** 2
    top, bottom = ((1 - rate * (50 - start) / 10) ** 2 for rate in (0.0232, 0.05))
    inside, outside = (piece.section for piece in run.members_by_age()[-1].along)
    assert inside.bar_values("area") / (100 * np.pi) == pytest.approx([top, top, bottom, bottom])
    assert outside.bar_values("area") / (100 * np.pi) == pytest.approx([1, 1, bottom, bottom])
    assert zones_of(beam({"corrosion.faces": ["bottom"]}).mean)[0].faces == ("bottom",)


def test_where_a_zone_lies_the_outer_law_leaves_its_bars_alone_even_at_the_pits(beam):
    pits = {"corrosion.pitting": True, "corrosion.pitting_factor": 4, "corrosion.effects": ["area"]}
    zone = {"end": 1000, "faces": ["top"], "rate": "penetration", "penetration": 0}
    bars = [{"count": 2, "diameter": 20, "face": face} for face in ("top", "bottom")]
    own = {"chloride": None, "corrosion.faces": ["top", "bottom"]}
    run = beam(SPAN | pits | own | {"section.bars": bars, "corrosion.zones": [zone]})
    inside, outside = (piece.section.bar_values("area") for piece in run.members_by_age()[-1].along)
    assert inside == pytest.approx([100 * np.pi] * 2 + list(outside[2:]))
    assert outside.max() < 0.75**2 * 100 * np.pi + 1e-9


def test_a_zone_that_is_milder_than_the_rest_spares_its_stirrups_too(beam):
    zones = [{"start": 1000, "end": 2000, "penetration": 0.01}, {"end": 1000, "penetration": 0.02}]
    zones = [zone | {"rate": "penetration", "initiation": 0} for zone in zones]
    run = beam(SPAN | {"chloride": None, "corrosion.initiation": 0, "corrosion.zones": zones})
    sections = [piece.section for piece in run.members_by_age()[-1].along]
    assert [each.steel_area / (500 * np.pi) for each in sections] == pytest.approx([0.9**2, 0.95**2, 0.75**2])
    assert [each.stirrups.remaining for each in sections] == pytest.approx([0.8**2, 0.9**2, 0.5**2])


@pytest.mark.parametrize(
    ("cut", "extent"), [({"start": 1000}, (1800, np.inf)), ({"end": 5000}, (0, 4200)), ({"end": 8000}, (0, np.inf))]
)
def test_a_bar_counts_from_forty_mean_diameters_inside_each_cut_end(beam, cut, extent):
    short = {"count": 2, "diameter": {"dist": "normal", "mean": 20, "sd": 1}, "face": "top"} | cut
    run = beam(SPAN | {"section.bars": [{"count": 2, "diameter": 20}, short]})
    drawn = run.study.drawn({"section.bars.1.diameter": np.array([19.0, 21])})
    assert bar_extents(drawn) == [(0, np.inf), extent]


def test_the_mean_member_and_each_sample_have_their_own_rate(beam):
    changes = {"chloride": None, "corrosion.initiation": 0, "corrosion.penetration": RATE, "sampling.samples": 3}
    run = beam(SPAN | changes | {"corrosion.effects": ["area"]})
    for sample, rate in [(None, 0.05), *enumerate(run.samples["corrosion.penetration"])]:
        assert run.members_by_age(sample)[-1].section.steel_area == pytest.approx(500 * np.pi * (1 - 5 * rate) ** 2)


def test_a_cost_is_sampled_apart_from_the_member_unless_it_is_correlated_with_it(beam):
    risk = {"ida": {}, "hazard": [{"return_periods": [50, 475], "levels": [0.1, 0.3]}]}
    risk |= {"loss.replacement_cost": RATE | {"mean": 1e6}, "corrosion.penetration": RATE, "sampling.samples": 200}
    rates = [beam(PIER | risk | cost).samples["corrosion.penetration"] for cost in ({}, {"loss.replacement_cost": 1e6})]
    assert np.array_equal(*rates)
    pair = {"sampling.correlation": [["loss.replacement_cost", "corrosion.penetration", 0.8]]}
    assert np.corrcoef(list(beam(PIER | risk | pair).samples.values()))[0, 1] == pytest.approx(0.8, abs=0.05)


def test_impossible_samples_are_refused_with_both_bounds(beam):
    wide = {"service_life.rust_mass_ratio": {"dist": "normal", "mean": 0.57, "sd": 0.5}, "sampling.samples": 50}
    with pytest.raises(InputError, match="min = 0, max = 1$"):
        _ = beam(wide).samples


def test_a_file_whose_name_holds_a_backslash_is_found_as_it_is_written(beam, tmp_path):
    run = beam()
    run.folder = tmp_path
    assert run.path("cores\\a.csv") == tmp_path / "cores" / "a.csv"
    written = tmp_path / "cores\\a.csv"
    written.parent.mkdir(exist_ok=True)
    written.touch()
    assert run.path("cores\\a.csv") == written


SEEN = {"kind": "steel_loss", "age": 12, "loss": 0.1}
PLAN = SPAN | {"maintenance": {"limits": [0.1], "gamma_rate": 400}}


@pytest.mark.parametrize(
    ("changes", "age"),
    [
        ({}, 0),
        ({"today": 20, "observations": [SEEN]}, 20),
        ({"observations": [SEEN, SEEN | {"age": 7}]}, 12),
        (PLAN | {"maintenance.measured": {"age": 9, "loss": 0.05}}, 9),
        ({"corrosion": {"ages": [10, 30], "loss": [0.05, 0.1]}}, 30),
        ({"corrosion": {"ages": [10, 50], "loss": [0.05, 0.1]}}, 0),
    ],
)
def test_nothing_can_be_done_before_today_or_the_last_inspection(beam, changes, age):
    assert beam(changes).earliest_action == age


@pytest.mark.parametrize(("core", "age"), [(None, 25), ("K1", 15)])
def test_a_file_of_cores_gives_the_age_of_the_inspection(beam, tmp_path, core, age):
    (tmp_path / "cores.csv").write_text("core,age_years,depth_mm,chloride\nK1,15,10,2\nK2,25,10,2\n")
    seen = {"kind": "chloride", "file": str(tmp_path / "cores.csv")} | ({"core": core} if core else {})
    assert beam({"observations": [seen]}).last_inspection == age


@pytest.mark.parametrize(
    ("losses", "warned"),
    [([0, 0.1, 0.2, 0.3, 1.5], False), ([0, 0.1, 0.2, 1.2, 1.5], True), ([0, 0.1, 0.2, 0.3, 0.4], False)],
)
def test_a_law_of_your_own_may_pass_a_total_loss_now_and_then(beam, recwarn, losses, warned):
    ages = [0, 20, 40, 60, 100, 100.5]
    law = {"law": lambda steel, age: np.interp(age, ages, [*losses, 9]), "initiation": 0}
    assert beam({"ages": ages, "chloride": None, "corrosion": law}).mean_losses[0].bars.max() == 1
    assert any(each.category is RcdegWarning and "divide it" in str(each.message) for each in recwarn) == warned
