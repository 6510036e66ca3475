import math
import warnings

import numpy as np
import pytest
from scipy import stats

import rcdeg
from rcdeg.durability import least_section_loss, uniform_loss
from rcdeg.engines.opensees import pushover
from rcdeg.errors import InputError, RcdegWarning
from rcdeg.report.plots.reliability import FIGURES
from rcdeg.structure import corrode_member
from rcdeg.structure.uncertainty import MODEL_UNCERTAINTY
from rcdeg.study.loading import read_study
from rcdeg.study.members import intact_member
from rcdeg.study.models import models

GIRDER = models()["girder"]
FLEXURE = [4.21, 3.55, 2.49, 0.91]  # girder C at 0, 25, 50 and 75 years, from a separate calculation
QUICK = {"ages": [0, 25, 50, 75], "reliability.thickness_losses": [0, 4, 9]}


def run(path=GIRDER, limit_states=None, **overrides):
    changes = QUICK | {key.replace("__", "."): value for key, value in overrides.items()}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RcdegWarning)
        return rcdeg.run(path, overrides=changes, limit_states=limit_states, workers=1)


def of(results, name, column="beta", table="reliability"):
    return results[table].query("limit_state == @name")[column].to_numpy()


def random(name, mean, cov):
    return {"dist": name, "mean": mean, "cov": cov}


@pytest.fixture(scope="module")
def girder():
    return run()


@pytest.fixture(scope="module")
def fitted():
    return run(ages=[0, 50], reliability__capacity="fe", reliability__pushovers=40)


def test_the_reference_study(shared):
    results = run(shared / "studies" / "girder-reliability.toml")
    assert of(results, "flexure") == pytest.approx(FLEXURE, abs=0.03)
    assert [of(results, f"shear_{zone}")[0] for zone in (1, 2, 3)] == pytest.approx([4.51, 6.03, 7.12], abs=0.05)
    (only,) = results.summary["warnings"]
    assert only.startswith("By 50 years the stirrups have corroded away")


def test_the_ready_study(girder):
    table = girder["reliability"]
    assert list(table.columns[:4]) == ["age_years", "limit_state", "beta", "pf"]
    assert list(table["limit_state"]) == ["flexure", "shear_1", "shear_2", "shear_3", "system"] * 4
    assert of(girder, "flexure") == pytest.approx(FLEXURE, abs=0.03)
    assert table["pf"].to_numpy() == pytest.approx(stats.norm.sf(table["beta"]))
    parts = table.query("limit_state != 'system'").groupby("age_years")["pf"]
    assert np.all((parts.max() <= of(girder, "system", "pf")) & (of(girder, "system", "pf") <= parts.sum()))
    shares = girder["reliability_sensitivity"].groupby(["age_years", "limit_state"])["importance"].sum()
    assert shares.to_numpy() == pytest.approx(np.ones(16))


def test_beta_at_the_reported_crossing_is_the_target(girder):
    age = of(girder, "system", "age_years", "reliability_target")[0]
    assert of(run(ages=[age], reliability__correct=False), "system") == pytest.approx([3.0], abs=0.002)
    assert of(girder, "shear_3", "status", "reliability_target") == ["not_reached"]


def test_residual_shear_capacity_falls_to_the_concretes_share(girder):
    concrete, stirrups = 0.16607 * 27.579**0.5 * 355.1, math.pi / 2 * 8.7**2 * 413.69 / 165.1
    expected = (concrete + stirrups * np.array([1, (4.7 / 8.7) ** 2, 0])) / (concrete + stirrups)
    assert of(girder, "shear_1", "residual_capacity", "reliability_thickness") == pytest.approx(expected, abs=0.002)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "samples"), [("monte-carlo", 100_000), ("importance_sampling", 4000), ("subset", 2000)]
)
def test_simulations_from_the_study_file(method, samples):
    results = run(ages=[50, 75], reliability__method=method, reliability__samples=samples)
    assert of(results, "flexure") == pytest.approx(FLEXURE[2:], abs=0.1)
    table = results["reliability"]
    assert np.isfinite(table["beta"]).all()
    assert ((table["pf_low"] <= table["pf"]) & (table["pf"] <= table["pf_high"])).all()


def test_a_safety_factor_that_flatters_the_girder_is_warned_of():
    results = run(ages=[0], reliability__method="lognormal", loads__live_shear=None, reliability__samples=2000)
    assert of(results, "flexure")[0] > FLEXURE[0] + 1
    assert any("simulation gives only" in text and "unsafe" in text for text in results.summary["warnings"])
    assert any("shear is not checked" in text for text in results.summary["warnings"])


def one_variable(**overrides):
    """The girder with nothing random but what is given."""
    fixed = {"steel__fy": 414, "concrete__fc": 27.6, "concrete__unit_weight": 23, "loads": {"live_moment": 900}}
    return run(**fixed | overrides)


def critical_area_left():
    """The share of the bars at which `one_variable` fails in flexure, from As fy (d - a / 2) = M."""
    demand = 900e6 + 23e-6 * 722_777 * 18288**2 / 8
    block = 1.7 * 27.6 * 778.3
    return block / 2 * (1590.3 - math.sqrt(1590.3**2 - 4 * demand / block)) / (414 * 9884)


def test_chloride_driven_corrosion_in_closed_form():
    # Failure by 100 years needs the bars to start by a known age, and so a known diffusion coefficient.
    results = one_variable(
        ages=[100],
        section__bars=[{"count": 2, "area": 9884, "diameter": 36, "depth": 1590.3, "rows": 1}],
        chloride={"diffusion": random("lognormal", 30, 0.5), "surface": 2.0, "critical": 0.6, "faces": ["bottom"]},
        corrosion={"rate": "penetration", "penetration": 0.15, "effects": ["area"]},
    )
    start = 100 - 18 * (1 - math.sqrt(critical_area_left())) / 0.15
    diffusion = ((177.8 - 18) / stats.norm.isf(0.15)) ** 2 / (2 * start)
    expected = math.log(diffusion / 30 * math.sqrt(1.25)) / math.sqrt(math.log(1.25))
    assert of(results, "flexure") == pytest.approx([expected], abs=0.01)


def test_pits_are_random_variables_and_lower_beta(girder):
    results = run(ages=[25], corrosion__pitting=True, loads__live_shear=None, reliability__target=9)
    rng, count = np.random.default_rng(0), 200_000
    lost = least_section_loss(uniform_loss(0.0889 * 22, 35.814), 35.814, rng.gumbel(6.55, 1 / 1.07, (count, 10)))
    fc, fy, weight, dead = rng.normal([27.58, 413.7, 22.74, 13.57], [4.137, 62.05, 2.274, 2.714], (count, 4)).T
    force = 9884 * (1 - lost.mean(axis=1)) * fy
    spare = force * (1590.3 - force / (1.7 * fc * 778.3)) / 1e6 - (dead + 0.722777 * weight) * 18.288**2 / 8
    assert of(results, "flexure") == pytest.approx([stats.norm.isf(stats.norm.sf(spare, 926, 225).mean())], abs=0.03)
    assert of(results, "flexure")[0] < of(girder, "flexure")[1]
    pits = results["reliability_sensitivity"].query("limit_state == 'flexure' and variable.str.startswith('pit.bar')")
    assert len(pits) == 10
    assert (pits["alpha"] > 0).all()


def test_correlation_and_a_factor_on_the_resistance():
    loads = {"live_moment": random("normal", 2000, 0.2), "dead": random("normal", 20, 0.1)}
    results = one_variable(
        ages=[0],
        loads=loads,
        reliability__flexure_factor=0.8,
        sampling={"samples": 50, "correlation": [["loads.dead", "loads.live_moment", 0.5]]},
    )
    force, lever = 9884 * 414, 18.288**2 / 8
    margin = 0.8 * force * (1590.3 - force / (1.7 * 27.6 * 778.3)) / 1e6 - 2000 - (20 + 23 * 0.722777) * lever
    assert of(results, "flexure") == pytest.approx([margin / math.sqrt(400**2 + 4 * lever**2 + 800 * lever)], abs=0.002)


def test_measured_model_uncertainty_is_a_lognormal_factor():
    measured, force = MODEL_UNCERTAINTY["analytical"], 9884 * 414
    ratio = force * (1590.3 - force / (1.7 * 27.6 * 778.3)) / (900e6 + 23e-6 * 722_777 * 18288**2 / 8)
    spread = math.log1p(measured.cov**2)
    expected = (math.log(ratio * measured.bias) - spread / 2) / math.sqrt(spread)
    assert of(one_variable(ages=[0], reliability__model_uncertainty=True), "flexure") == pytest.approx(
        [expected], abs=0.002
    )


def test_yearly_loads_on_a_girder_that_does_not_age():
    results = one_variable(
        ages=[50], corrosion=None, loads={"live_moment": random("gumbel", 2500, 0.2), "live_period": 1}
    )
    yearly = of(results, "flexure", "pf")
    assert of(results, "flexure", "pf", "reliability_cumulative") == pytest.approx(1 - (1 - yearly) ** 50, rel=1e-4)


def test_your_own_limit_state():
    own = [{"name": "tolerated", "value": {"dist": "normal", "mean": 0.3, "sd": 0.05}}]
    states = {"rust": lambda x, age: x["tolerated"] - x["steel_loss"]}
    results = run(limit_states=states, ages=[25], reliability__variables=own)
    assert of(results, "rust") == pytest.approx([(0.3 - 1 + (1 - 0.007 * 22 / 1.41) ** 2) / 0.05], abs=1e-4)
    assert of(results, "system") < of(results, "rust")
    with pytest.raises(InputError, match="no input 'steel.fyy'. Did you mean 'steel.fy'"):
        run(limit_states={"slip": lambda x, age: x["steel.fyy"]})


@pytest.mark.slow
def test_fe_capacity_stands_beside_the_analytical(fitted):
    assert of(fitted, "flexure", "analytical_beta") == pytest.approx(FLEXURE[::2], abs=0.03)
    assert fitted.summary["reliability"]["fe_fit"]["error"] < 0.03
    # A pushover of the design point, made here, must just fail under the design point's loads.
    point = fitted["reliability_sensitivity"].query("limit_state == 'flexure' and age_years == 50")
    x = dict(zip(point["variable"], point["design_value"], strict=True))
    beam = corrode_member(intact_member(read_study(GIRDER).at(x)), 1 - (1 - 0.007 * 47 / 1.41) ** 2, 1.0, ["area"])
    demand = x["loads.live_moment"] + (x["loads.dead"] + 0.722777 * x["concrete.unit_weight"]) * 18.288**2 / 8
    assert pushover(beam).peak.moment == pytest.approx(demand, rel=0.02)


@pytest.mark.parametrize("figure", FIGURES, ids=lambda figure: figure.name)
def test_figures_draw_the_tables(figure, fitted):
    assert figure.applies(fitted)
    ax = figure.plot(fitted)
    assert ax.has_data()
    assert ax.get_xlabel()


@pytest.mark.parametrize(
    ("overrides", "cause"),
    [
        ({"loads": None}, r"Add \[loads\]"),
        ({"loads__live_shear": [200, 100]}, "one shear for each zone"),
        ({"reliability__method": "sorm"}, "reliability.method"),
        ({"reliability__target": [[30, 3], [10, 4]]}, "ages must rise"),
        ({"reliability__target": 35}, "from 0 to 10"),
        (
            {"section": {"shape": "circle", "diameter": 900, "cover": 40, "bars": {"count": 8, "diameter": 20}}},
            "circle",
        ),
        ({"section__bars": {"count": 8, "diameter": 20, "layout": "ring"}}, "ring"),
        ({"loads": {"live_moment": 900, "live_period": 1}}, "must vary"),
        ({"loads__live_period": 1, "sampling": {"correlation": [["loads.dead", "loads.live_moment", 0.3]]}}, "anew"),
        ({"steel__fy": 400, "concrete": {"fc": 30}, "loads": {"live_moment": 900}}, "nothing is random"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(overrides, cause):
    with pytest.raises(InputError, match=cause):
        run(**overrides)


def test_a_girder_that_cannot_fail_gets_a_bound():
    results = one_variable(ages=[0], steel__fy={"dist": "uniform", "min": 400, "max": 500})
    assert list(results["reliability"]["status"]) == ["no_failures"] * 2
    assert np.isfinite(results["reliability"]["beta"]).all()
    assert any("form did not converge for flexure" in text for text in results.summary["warnings"])


@pytest.mark.parametrize("method", ["monte_carlo", "importance_sampling", "subset_simulation"])
def test_a_simulation_shows_its_progress(method, capsys, monkeypatch):
    monkeypatch.setattr("rcdeg.execution.progress._SECONDS_A_LINE", 0.0)
    changes = QUICK | {"ages": [0, 5], "reliability.method": method, "reliability.samples": 1000}
    monkeypatch.setattr("rcdeg.probability.simulation.CHUNK", 500)
    rcdeg.run(GIRDER, overrides=changes, workers=1, report=False, progress=True)
    assert "reliability samples: 1,000 of 2,000" in capsys.readouterr().err


def test_monte_carlo_follows_a_random_start_through_ages_and_chunks():
    """Steel is lost by an age if corrosion has started by then, so the probability is that of the start."""
    results = run(
        limit_states={"rusting": lambda x, age: 1e-9 - x["steel_loss"]},
        ages=[0, 10, 30],
        corrosion__initiation={"dist": "uniform", "min": 0, "max": 40},
        reliability__method="monte_carlo",
        reliability__samples=45_000,
    )
    assert of(results, "rusting", "pf")[1:] == pytest.approx([0.25, 0.75], abs=0.006)


@pytest.mark.slow
def test_pushovers_are_fitted_when_the_steel_is_gone_early():
    """With no steel the resistance is zero by either model, so beta is that of the load being above zero."""
    results = run(ages=[0, 75], corrosion__penetration=1, reliability__capacity="fe", reliability__pushovers=30)
    assert results.summary["reliability"]["fe_fit"]["pushovers"] == 30
    assert of(results, "flexure")[1] == pytest.approx(of(results, "flexure", "analytical_beta")[1], abs=1e-3)
