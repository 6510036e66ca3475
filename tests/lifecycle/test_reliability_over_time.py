import math

import numpy as np
import pytest
from scipy import integrate, stats

from benchmarks import reliability as benchmark
from rcdeg.errors import InputError, RcdegWarning
from rcdeg.lifecycle.reliability import Girder, GirderBars, reliability_over_time, under_repeated_loads
from rcdeg.lifecycle.reliability.surrogate import fit_ratio
from rcdeg.lifecycle.reliability.target import first_crossing
from rcdeg.probability import Gumbel, Lognormal, Normal, Uniform
from rcdeg.structure import Beam, Concrete, Layer, Steel, Stirrups, Tee, corrode_member, moment_capacity, reinforce
from rcdeg.structure.sections.flexure import StressBlock

LOGNORMALS = {"r": Lognormal(10, 1.2), "s": Lognormal(5, 1), "q": Lognormal(6, 0.9), "t": Lognormal(3, 0.6)}


def rng():
    return np.random.default_rng(3)


def two_members(x, age):
    return {"fading": (x["r"] * (1 - age / 100), x["s"]), "steady": (x["q"], x["t"])}


def lognormal_index(ratio, first, second):
    return math.log(ratio * math.sqrt((1 + second**2) / (1 + first**2))) / math.sqrt(
        math.log((1 + first**2) * (1 + second**2))
    )


@pytest.mark.parametrize(
    ("method", "within"),
    [
        ("form", 1e-3),
        ("lognormal", 0.01),
        ("monte_carlo", 0.03),
        ("importance_sampling", 0.02),
        ("subset_simulation", 0.07),
    ],
)
def test_every_method_meets_the_closed_form(method, within):
    life = reliability_over_time(two_members, LOGNORMALS, [0, 30, 60], method=method, rng=rng())
    fading = [lognormal_index(2 * left, 0.12, 0.2) for left in (1, 0.7, 0.4)]
    steady = lognormal_index(2, 0.15, 0.2)
    assert life.beta("fading") == pytest.approx(fading, abs=within)
    assert life.beta() == pytest.approx(stats.norm.ppf(stats.norm.cdf(fading) * stats.norm.cdf(steady)), abs=within)
    assert all((result.pf_low is None) == (method == "form") for result in life.results["system"])


def test_the_girder_against_openturns():
    pytest.importorskip("openturns")
    ages = np.array([20.0, 35.0, 50.0, 75.0])
    assert benchmark.full_curve(ages) == pytest.approx(benchmark.openturns_curve(ages), abs=0.001)


def test_the_design_point_where_the_concrete_strength_reaches_zero():
    # For a given fc the inner shear zone is linear in the other variables, which leaves a search along fc alone.
    ages, area = np.linspace(3, 20, 69), 0.72278
    score = (np.linspace(0, 1, 2001) ** 3 - 1) / 0.15
    stirrups = np.pi / 2 * (8.7 - 0.178 * (ages[:, None] - 3)) ** 2 * 413.69 * 1.5903 / 193
    concrete = 0.16607 * np.sqrt(27.579 * np.maximum(1 + 0.15 * score, 0)) * 355.1 * 1.5903
    mean = concrete + stirrups - 138.31 - 3.048 * (13.572 + 22.74 * area)
    sd = np.sqrt((0.15 * stirrups) ** 2 + (0.243 * 138.31) ** 2 + 3.048**2 * (2.7144**2 + (2.274 * area) ** 2))
    assert benchmark.full_curve(ages)[:, 3] == pytest.approx(np.hypot(score, mean / sd).min(axis=1), abs=0.003)


def test_corrosion_that_has_not_begun_at_the_median_is_found():
    def states(x, age):
        return {"bar": 5 - x["load"] - 0.4 * np.maximum(age - x["start"], 0)}

    life = reliability_over_time(states, {"load": Normal(0, 1), "start": Normal(50, 10)}, [10, 30, 45])
    assert life.beta() == pytest.approx([5, 13 / math.sqrt(17), 7 / math.sqrt(17)], abs=1e-4)


def test_where_form_fails_a_named_simulation_stands_in():
    def states(x, age):
        return {"step": np.floor(3 - x["a"])}

    with pytest.warns(RcdegWarning, match="form did not converge for (step|system) at 0"):
        alone = reliability_over_time(states, {"a": Normal(0.5, 1)}, [0])
        helped = reliability_over_time(states, {"a": Normal(0.5, 1)}, [0], rng=rng())
    assert alone.results["system"][0].status == "not_converged"
    assert alone.crossing(3.0).status == "undetermined"
    assert helped.results["step"][0].method == "subset_simulation"
    assert helped.beta() == pytest.approx([1.5], abs=0.08)


@pytest.mark.parametrize(("method", "within"), [("form", 0.06), ("importance_sampling", 0.02)])
def test_loads_drawn_anew_each_year_against_quadrature(method, within):
    load = Gumbel(4, 0.8)
    yearly = stats.gumbel_r(load.mode, load.scale)

    def exact(years):
        def failing(r):
            held = yearly.logcdf(r * (1 - np.arange(1, years + 1) / 200)).sum()
            return -math.expm1(held) * stats.norm.pdf(r, 12, 1)

        return stats.norm.isf(integrate.quad(failing, 4, 20)[0])

    variables = {"r": Normal(12, 1), "s": load}
    states = under_repeated_loads(lambda x, t: {"a": (x["r"] * (1 - t / 200), x["s"])}, variables, {"a": "s"}, 1.0)
    life = reliability_over_time(states, variables, [1, 10, 50], method=method, rng=rng())
    assert life.beta() == pytest.approx([exact(1), exact(10), exact(50)], abs=within)


def test_a_bounded_load_drawn_anew():
    variables = {"s": Uniform(0, 1)}
    states = under_repeated_loads(lambda x, _: {"a": 0.99 - x["s"]}, variables, {"a": "s"}, 5.0)
    assert reliability_over_time(states, variables, [50]).results["a"][0].pf == pytest.approx(1 - 0.99**10)


@pytest.mark.parametrize(
    ("beta", "statuses", "target", "expected"),
    [
        ([4, 3.5, 2.5], "ok ok ok", 3.0, ("crossed", 15.0)),
        ([4, 4, 4], "ok ok ok", [[0, 3], [20, 5]], ("crossed", 10.0)),
        ([4, 3.5, 3.1], "no_failures ok ok", 3.0, ("not_reached", None)),
        ([2, 1, 0], "ok ok ok", 3.0, ("below_at_start", 0.0)),
        ([4.5, 4.5, 4], "no_failures no_failures ok", 5.0, ("undetermined", None)),
        ([4, math.nan, 2], "ok not_converged ok", 3.0, ("undetermined", None)),
    ],
)
def test_crossing_a_target(beta, statuses, target, expected):
    found = first_crossing([0, 10, 20], np.array(beta), statuses.split(), target)
    assert (found.status, found.age) == expected


@pytest.mark.parametrize("effects", [("area",), ("area", "yield"), ("area", "bond"), ("area", "cover")])
def test_the_effects_match_the_section_that_the_engines_read(effects):
    layers = [Layer(4, 25, depth=640), Layer(2, 25, depth=580), Layer(4, 10, depth=50)]
    section = reinforce(Tee(300, 700, 500, 120), Concrete(27), Steel(500), 30, layers, Stirrups(10, 150))
    loss = np.array([0.3, 0.2, 0.2, 0.3, 0.05, 0.05, 0.4, 0.4, 0.4, 0.4])
    aged = corrode_member(Beam(section, 6000), loss, effects=effects).section
    girder = Girder(
        span=6000,
        width=300,
        height=700,
        flange_width=500,
        flange_thickness=120,
        cover=30,
        fc=27,
        fy=500,
        bars=[
            GirderBars(row.count * math.pi * row.diameter**2 / 4, row.depth, row.diameter, row.count) for row in layers
        ],
        stirrup_diameter=10,
        spacing=[150],
        unit_weight=25,
        live_moment=0,
    )
    moment = girder.limit_states(loss[None], effects=effects)["flexure"][0]
    # The other program also deducts the concrete that the top bars displace.
    assert moment == pytest.approx([moment_capacity(aged, block=StressBlock(0.85, 0.85, 0.003))], rel=0.002)


def test_shear_keeps_the_concretes_share_and_caps_the_stirrups():
    given = {"span": 9000, "width": 300, "height": 600, "fc": 25, "fy": 500, "unit_weight": 25, "live_moment": 0}
    bars = [GirderBars(1000, 540, 20), GirderBars(300, 50, 12)]
    girder = Girder(**given, bars=bars, stirrup_diameter=12, spacing=[50, 300], live_shear=[80, 40], dead=10)
    concrete, demand = 0.16607 * 5 * 300 * 0.54, [80 + 14.5 * 4.5, 40 + 14.5 * 2.25]
    new, gone = girder.limit_states(), girder.limit_states(stirrup_loss=1.0)
    assert new["shear_1"] == pytest.approx((5 * concrete, demand[0]), rel=1e-4)
    assert new["shear_2"] == pytest.approx((concrete + 72 * math.pi * 0.5 * 540 / 300, demand[1]), rel=1e-4)
    assert gone["shear_1"][0] == gone["shear_2"][0] == pytest.approx(concrete, rel=1e-4)
    with pytest.raises(InputError, match="from 0 to 1"):
        girder.limit_states(bar_loss=15)


def test_the_fits_stated_error_is_its_error_on_new_points():
    generator = rng()

    def draw(count):
        features = np.column_stack([generator.uniform(0, 0.6, count), generator.standard_normal((count, 2))])
        true = 1.2 - 0.3 * features[:, 0] + 0.02 * features[:, 1]
        return features, true * (1 + 0.02 * generator.standard_normal(count))

    fit, (features, ratios) = fit_ratio(*draw(300)), draw(3000)
    assert fit.error == pytest.approx(0.02, rel=0.12)
    assert np.std(ratios / fit(features)) == pytest.approx(fit.error, rel=0.12)


def test_a_girder_has_every_effect_by_default_and_says_which_it_lacks_the_cover_for():
    given = {"span": 9000, "width": 300, "height": 600, "fc": 25, "fy": 500, "unit_weight": 25, "live_moment": 0}
    girder = Girder(**given, bars=[GirderBars(1000, 540, 20)])
    with pytest.warns(RcdegWarning, match="no cover.*too high"):
        found = girder.limit_states(bar_loss=0.2)["flexure"][0]
    force = 800 * 500 * (1 - 0.5 * 0.2)
    assert found == pytest.approx(force * (540 - force / (1.7 * 25 * 300)) / 1e6, rel=1e-3)


@pytest.mark.parametrize(("outer", "inner", "depth"), [(0.5, 0, 460), (1, 0, 420), (0, 0.5, 480), (1, 1, 420)])
def test_shear_has_the_depth_of_the_steel_that_is_left_and_no_more_than_as_built(outer, inner, depth):
    given = {"span": 9000, "width": 300, "height": 600, "fc": 25, "fy": 500, "unit_weight": 25, "live_moment": 0}
    girder = Girder(**given, bars=[GirderBars(1000, 540, 20), GirderBars(1000, 420, 20)], live_shear=[80])
    found = girder.limit_states([[outer, inner]], effects=["area"])["shear_1"][0]
    assert found == pytest.approx(0.16607 * 5 * 300 * depth / 1e3, rel=1e-4)
