"""A study's limit states at one point, against the code formulas worked by hand."""

import numpy as np
import pytest
from scipy import stats

from rcdeg.analyses.context import Run
from rcdeg.analyses.reliability.model import Model
from rcdeg.durability import least_section_loss, uniform_loss
from rcdeg.structure import MODEL_UNCERTAINTY
from rcdeg.study.exposure import exposed_section
from rcdeg.study.loading import overridden, parse_study

BEAM = {
    "ages": [0, 50],
    "concrete": {"fc": 36, "unit_weight": 24},
    "steel": {"fy": 500},
    "section": {"shape": "rectangle", "width": 800, "height": 1000, "cover": 40}
    | {"bars": [{"count": 6, "diameter": 20}], "stirrups": {"diameter": 10, "spacing": 200}},
    "beam": {"span": 10_000},
    "loads": {"dead": 10, "live_moment": {"dist": "normal", "mean": 300, "sd": 50}, "live_shear": [200, 100]},
    "corrosion": {"rate": "penetration", "initiation": 0, "penetration": 0.01, "effects": ["area"]},
    "reliability": {"thickness_losses": [0]},
}
FORCE, LEG = 600 * np.pi * 500, 25 * np.pi


def study(changes):
    return Run(parse_study(overridden(BEAM, changes)))


def states(changes, age=0.0):
    model = Model(study(changes))
    x = {name: np.array([each.mean]) for name, each in model.variables.items()}
    return {name: np.ravel([np.ravel(x)[0] for x in both]) for name, both in model.states(x, np.array([age])).items()}


def moment(force, depth=940, width=800):
    return force * (depth - force / (1.7 * 36 * width)) / 1e6


def shear(width=800, area=2 * LEG, fy=500, spacing=200):
    return (0.16607 * 6 * width + area * fy / spacing) * 0.94


def test_a_rectangle_with_its_own_factors():
    found, load = states({"reliability.flexure_factor": 0.9, "reliability.shear_factor": 0.7}), 10 + 24 * 0.8
    assert found["flexure"] == pytest.approx([0.9 * moment(FORCE), 300 + load * 12.5], rel=1e-4)
    assert found["shear_1"] == pytest.approx([0.7 * shear(), 200 + load * 5], rel=1e-4)
    assert found["shear_2"] == pytest.approx([0.7 * shear(), 100 + load * 2.5], rel=1e-4)


def test_a_box_has_two_webs_and_a_void():
    found = states({"section.shape": "box", "section.wall": 150})
    assert found["flexure"] == pytest.approx([moment(FORCE), 300 + (10 + 24 * (0.8 - 0.35)) * 12.5], rel=1e-4)
    assert found["shear_1"][0] == pytest.approx(shear(300), rel=1e-4)


def test_stirrups_have_their_own_legs_steel_and_spacings():
    found = states({"section.stirrups": {"diameter": 10, "spacing": [150, 300], "legs": 4, "fy": 400}})
    expected = [shear(area=4 * LEG, fy=400, spacing=spacing) for spacing in (150, 300)]
    assert [found["shear_1"][0], found["shear_2"][0]] == pytest.approx(expected, rel=1e-4)


def test_pits_take_from_bars_and_stirrups():
    found = states({"corrosion.pitting": True, "corrosion.pitting_factor": 6}, 50.0)
    bar, leg = (1 - least_section_loss(uniform_loss(0.5, size), size, 6) for size in (20, 10))
    assert found["flexure"][0] == pytest.approx(moment(bar * FORCE), rel=1e-4)
    assert found["shear_1"][0] == pytest.approx(shear(area=2 * leg * LEG), rel=1e-4)


def test_the_outer_row_corrodes_first_and_the_centroid_rises():
    rows = {"section.bars": [{"area": 1200 * np.pi, "diameter": 20, "depth": 900}], "corrosion.initiation": None}
    found = states(rows | {"carbonation": {"coefficient": 10, "faces": "bottom"}}, 125.0)
    outer = 0.81 * FORCE
    expected = moment(outer + FORCE, (940 * outer + 860 * FORCE) / (outer + FORCE))
    assert found["flexure"][0] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(("given", "strain"), [(None, 0.0007 * 36**0.31), (0.003, 0.003)])
def test_the_peak_strain_is_the_studys_or_follows_from_the_strength(given, strain):
    model = Model(study({"concrete.peak_strain": given}))
    assert model.girder(model.mean).peak_strain == pytest.approx(strain)


def test_form_is_also_started_from_inputs_that_corrode_early():
    early = {"corrosion.initiation": {"dist": "lognormal", "mean": 50, "cov": 0.2}}
    starts = Model(study(early)).towards_corrosion(40, np.random.default_rng(0))
    assert starts == pytest.approx(np.array([[0, -2], [0, -4]]))


def test_form_is_started_towards_steel_loss_even_if_that_is_rare_and_not_at_all_if_it_is_fixed():
    rare = {"corrosion.initiation": {"dist": "lognormal", "mean": 50, "cov": 0.1}}
    assert Model(study(rare)).towards_corrosion(35, np.random.default_rng(0)) == pytest.approx(
        np.outer([2, 4], [0, -1])
    )
    fixed = Model(study({}))
    assert not fixed.random_loss and fixed.towards_corrosion(40, np.random.default_rng(0)).shape == (0, 1)


def test_form_has_no_start_if_no_point_corrodes():
    late = {"corrosion.initiation": {"dist": "uniform", "min": 50, "max": 60}}
    assert Model(study(late)).towards_corrosion(40, np.random.default_rng(0)).shape == (0, 2)


@pytest.mark.parametrize("dropped", [["loads"], ["loads", "section", "corrosion", "beam"]])
def test_your_own_limit_state_needs_no_loads_or_section(dropped):
    own = {"limit_states": {"g": lambda x, age: x["r"] - age}}
    own["variables"] = [{"name": "r", "value": {"dist": "normal", "mean": 30, "sd": 3}}]
    model = Model(study(dict.fromkeys(dropped) | {"reliability": own}))
    assert model.states(at(model), np.array([10.0])) == {"g": 20}


def at(model, count=1, **values):
    """So many points at the means, but for the `values`."""
    return {name: np.full(count, values.get(name, each.mean), float) for name, each in model.variables.items()}


def test_each_point_has_the_loss_of_its_own_age():
    model, ages = Model(study({})), np.array([50.0, 0, 100, 50])
    expected = moment(FORCE * (1 - ages / 1000) ** 2)
    assert model.states(at(model, 4), ages)["flexure"][0] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("counts", [(1, 1, 1), (3, 1, 2), (40, *[1] * 9)], ids=["apart", "repeated", "uneven"])
@pytest.mark.parametrize("zones", [{}, {"corrosion.zones": [{"start": 4000, "end": 6000, "initiation": 0}]}])
def test_a_point_that_comes_again_at_other_ages_keeps_its_own_rate_and_pits(counts, zones):
    own = {"reliability.limit_states": {"g": lambda x, age: x["steel_loss"]}, "corrosion.pitting": True}
    rate = {"corrosion.penetration": {"dist": "lognormal", "mean": 0.01, "cov": 0.2}}
    model = Model(study(own | rate | zones | {"section.bars": [{"count": 1, "diameter": 16}]}))
    point = np.repeat(np.arange(len(counts)), counts)
    rates, scores, ages = 0.01 + 0.001 * (point // 2), point % 2, np.linspace(50, 10, point.size)
    x = at(model, point.size) | {"corrosion.penetration": rates, "pit.bar_1": scores}
    factors = stats.gumbel_r(5.56, 1 / 1.16).ppf(stats.norm.cdf(scores))
    expected = least_section_loss(uniform_loss(rates * ages, 16), 16, factors)
    assert model.states(x, ages)["g"] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(("counts", "solved"), [((8, 8, 8, 8, 8), 5), ((40, *[1] * 9), 49)], ids=["even", "uneven"])
def test_a_repeated_point_is_exposed_once_unless_that_takes_far_more_memory(monkeypatch, counts, solved):
    model, sizes = Model(study({"corrosion.penetration": {"dist": "lognormal", "mean": 0.01, "cov": 0.2}})), []

    def counting(drawn, reaches):
        sizes.append(len(drawn.corrosion.penetration))
        return exposed_section(drawn)

    monkeypatch.setattr("rcdeg.analyses.reliability.trial_points.exposed_section", counting)
    rates = np.repeat(np.linspace(0.01, 0.02, len(counts)), counts)
    model.states(at(model, rates.size) | {"corrosion.penetration": rates}, np.linspace(0, 50, rates.size))
    assert sizes == [solved]


def test_the_surfacing_the_usual_unit_weight_and_a_ratio_of_strengths():
    changes = {"loads.wearing_surface": 4, "concrete.unit_weight": None, "steel.fu_ratio": 1.25}
    assert states(changes)["flexure"][1] == pytest.approx(300 + (14 + 25 * 0.8) * 12.5)
    model = Model(study(changes))
    assert model.girder(model.mean).fu == 625
    resistance = model.code_states(model.mean, model.losses(model.mean, {}, np.zeros(1)))["flexure"][0]
    assert resistance == pytest.approx(moment(FORCE), rel=1e-4)


def test_the_studys_own_law_lowers_the_yield_stress():
    found = states({"corrosion.effects": ["area", "yield"], "corrosion.laws.yield_slope": 1.5}, 100.0)
    assert found["flexure"][0] == pytest.approx(moment(FORCE * 0.81 * (1 - 1.5 * 0.19)), rel=1e-4)


def test_corrosion_of_one_face_takes_steel_from_all_its_rows():
    rows = {"section.bars": [{"area": 1200 * np.pi, "diameter": 20, "depth": 900}], "corrosion.faces": "bottom"}
    expected = moment(2 * 0.81 * FORCE, 900)
    assert states(rows, 100.0)["flexure"][0] == pytest.approx(expected, rel=1e-4)


def test_each_bar_has_a_pit_of_its_own_unless_the_factor_is_given():
    bars = [{"count": 2, "diameter": 16}, {"count": 1, "diameter": 16, "depth": 900}]
    own = {"reliability.limit_states": {"g": lambda x, age: x["steel_loss"]}, "corrosion.pitting": True}
    model, scores = Model(study(own | {"section.bars": bars})), np.array([2.0, 0, -1])
    x = at(model, **{f"pit.bar_{bar + 1}": score for bar, score in enumerate(scores)})
    factors = stats.gumbel_r(5.56, 1 / 1.16).ppf(stats.norm.cdf(scores))
    expected = least_section_loss(uniform_loss(0.5, 16), 16, factors).mean()
    assert model.states(x, np.array([50.0]))["g"] == pytest.approx([expected], rel=1e-4)
    assert list(Model(study(own | {"corrosion.pitting_factor": 6})).variables) == ["loads.live_moment"]


@pytest.mark.parametrize(("rating", "key"), [({}, "code_shear"), ({"rating.code": "eurocode"}, "eurocode_shear")])
def test_model_uncertainty_is_a_factor_on_each_resistance(rating, key):
    changes = rating | {"reliability.model_uncertainty": True}
    found, bare = states(changes), states(rating)
    assert found["flexure"] == pytest.approx(bare["flexure"] * [MODEL_UNCERTAINTY["analytical"].bias, 1])
    assert found["shear_1"] == pytest.approx(bare["shear_1"] * [MODEL_UNCERTAINTY[key].bias, 1])


def test_a_fitted_capacity_and_its_error_scale_the_moment_alone():
    model = Model(study({}))
    model.correct_moment({model.sites[0]: lambda x, loss: 1.2 - loss}, 0.03)
    assert [model.variables["model.fit"].mean, model.variables["model.fit"].sd] == pytest.approx([1, 0.03])
    found = model.states(at(model, **{"model.fit": 0.9}), np.array([100.0]))
    assert found["flexure"][0] == pytest.approx(0.9 * 1.01 * moment(0.81 * FORCE), rel=1e-4)
    assert found["shear_1"][0] == pytest.approx(shear(area=2 * 0.64 * LEG), rel=1e-4)


def test_a_state_in_units_of_its_live_load_rises_one_to_one_with_that_load():
    vehicle = {"loads": {"dead": 10, "live_ratio": {"dist": "normal", "mean": 1, "sd": 0.1}}}
    model = Model(study(vehicle | {"rating": {"code": "aashto", "vehicle": "HL-93", "distribution": 0.5}}))
    x, age = at(model, 2) | {"loads.live_ratio": np.array([1.0, 1.5])}, np.zeros(2)
    for name, (resistance, demand) in model.states_by_load(x, age).items():
        assert np.diff(demand) == pytest.approx([0.5])
        assert resistance / demand == pytest.approx(np.divide(*model.states(x, age)[name]))


def test_a_loss_of_thickness_comes_off_the_diameter_of_bars_and_stirrups():
    model = Model(study({}))
    found = model.thinned_states(at(model), np.array([2.0]))
    assert found["flexure"][0] == pytest.approx(moment(0.81 * FORCE), rel=1e-4)
    assert found["shear_1"][0] == pytest.approx(shear(area=2 * 0.64 * LEG), rel=1e-4)


def test_each_row_of_a_layer_has_its_own_strain():
    """Neither row yields, so with elastic bars the balance is a quadratic in the depth of the neutral axis."""
    bars = [{"count": 20, "diameter": 40, "rows": 2}]
    changes = {"section.bars": bars, "section.height": 500, "concrete.fc": 25}
    depths = np.array([layer.depth for layer in Model(study(changes)).girder(study(changes).mean).bars])
    assert len(depths) == 2
    stiffness = 10 * 400 * np.pi * 200_000 * 0.003
    block = 0.85 * 25 * 0.85 * 800
    axis = np.roots([block, 2 * stiffness, -stiffness * depths.sum()]).max()
    forces = stiffness * (depths / axis - 1)
    assert states(changes)["flexure"][0] == pytest.approx(forces @ (depths - 0.425 * axis) / 1e6)
