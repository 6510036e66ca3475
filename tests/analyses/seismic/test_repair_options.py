"""An existing pier from the study file to its repair options."""

import tomllib
from types import SimpleNamespace

import numpy as np
import pytest

import rcdeg
from rcdeg.analyses import runner
from rcdeg.analyses.capacity.first_checks import first_checks
from rcdeg.analyses.context import Run
from rcdeg.analyses.seismic.ida import inputs, misses
from rcdeg.analyses.seismic.risk.repair_findings import _warn_of_a_rise
from rcdeg.analyses.seismic.risk.repairs import variant_runs
from rcdeg.errors import InputError, RcdegWarning
from rcdeg.seismic.risk import Estimate
from rcdeg.study.loading import overridden, parse_study
from rcdeg.study.models import models

pytestmark = pytest.mark.filterwarnings("ignore::rcdeg.errors.RcdegWarning")

READY = models()["existing-pier"]
SMALL = {"ages": [50, 80], "ida.artificial": {"count": 3, "duration": 10}, "ida.audit": 0, "ida.refine": False}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return rcdeg.run(READY, out=tmp_path_factory.mktemp("existing"), overrides=SMALL, workers=1, report=False)


def study(**settings):
    document = tomllib.loads(READY.read_text("utf-8"))
    return Run(parse_study(overridden(document, {name.replace("__", "."): x for name, x in settings.items()})))


def test_probabilities_and_money_run_from_today(results):
    collapse = results.risk[results.risk.limit_state == "SC"].annual_frequency.to_numpy()
    chance = results["life_risk"].query("limit_state == 'SC'").probability.iloc[-1]
    assert chance == pytest.approx(1 - np.exp(-30 * collapse.mean()), rel=1e-3)
    patch = results["repair"].query("option == 'patch'").set_index("repair_age_years")
    assert patch.index.min() == 50
    assert patch.discounted_cost[[50, 60]].tolist() == pytest.approx([12_000, 12_000 / 1.02**10])
    assert results.risk.calendar_year.unique().tolist() == [2025, 2055]


def test_each_option_has_its_benefit_its_ratio_and_its_frequency_of_collapse(results):
    options = results["repair_options"].set_index("option")
    assert options.cost.tolist() == [12_000, 30_000, 45_000, 60_000 + 5 * 10_000]
    assert options.benefit_cost_ratio.tolist() == pytest.approx((options.loss_avoided / options.cost).tolist())
    today = results.risk.query("limit_state == 'SC' and age_years == 50").annual_frequency.item()
    assert options.collapse_frequency_before.tolist() == pytest.approx([today] * 4)
    new, patch = options.loc["new bars and cover"], options.loc["patch"]
    assert new.collapse_frequency == pytest.approx(new.collapse_frequency_at_end)
    assert new.collapse_frequency < patch.collapse_frequency < patch.collapse_frequency_at_end
    assert 0 < patch.loss_avoided < new.loss_avoided


def test_downtime_is_added_to_the_cost_of_each_damage_state(results):
    reached = results.risk.query("age_years == 50").annual_frequency.to_numpy()
    costs = 1e6 * np.array([0.03, 0.25, 0.75, 1]) + 1e4 * np.array([0, 7, 60, 270])
    assert results.loss.expected_annual_loss[0] == pytest.approx(reached @ np.diff(costs, prepend=0))


def test_a_patch_and_a_jacket_give_no_steel_back_and_a_renewal_does():
    run = study()
    found, variants = run.members_by_age()[0].along[0].section, variant_runs(run)
    patched, wrapped, new = (
        variants[name].members_by_age()[0].along[0].section for name in ("patch", "FRP jacket", None)
    )
    assert patched.bars == wrapped.bars == found.bars
    assert (min(found.cover_strength) < 1, patched.cover_strength) == (True, (1, 1))
    assert (found.jacket, wrapped.jacket.thickness) == (None, 2)
    assert new.steel_area == pytest.approx(28 * np.pi * 13**2)


def test_a_repair_jacket_may_be_uncertain():
    run = study(sampling={"samples": 4}, repair__options__1__jacket__thickness={"dist": "normal", "mean": 2, "sd": 0.2})
    wrapped = variant_runs(run)["FRP jacket"]
    drawn = [wrapped.members_by_age(sample)[0].along[0].section.jacket.thickness for sample in range(4)]
    assert drawn == run.samples["repair.options.1.jacket.thickness"].tolist()


@pytest.mark.parametrize(
    ("settings", "age"),
    [
        ({}, 50),
        ({"observations": [{"kind": "steel_loss", "age": 60, "loss": 0.2, "zone": 0}]}, 60),
        ({"corrosion": {"ages": [40, 80], "loss": [0.1, 0.3]}}, 0),
    ],
    ids=["a measured loss", "an observation", "a forecast"],
)
def test_with_no_today_nothing_is_done_before_the_last_inspection(settings, age):
    assert study(today=None, ages=[0, 40, 80], **settings).earliest_action == age


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"repair.options.0.age": 47}, "from 50 to 80"),
        ({"today": None, "ages": [0, 80], "repair.options.0.age": 47}, "before the last inspection at 50"),
        ({"repair.options.0.restores": 0.5}, "patch gives no steel back"),
        ({"repair.options.2.jacket": {"kind": "frp", "thickness": 1}}, 'two repairs are called "FRP jacket"'),
        ({"repair.options.1.jacket.end": "9 m"}, "past the member's end"),
        ({"repair": [{"cost": 1}]}, r"\[\[repair.options\]\]"),
        ({"loss.downtime": None, "loss.downtime_cost": None}, "Add loss.downtime_cost"),
        ({"corrosion": {"loss": 0.2}}, "holds at every age"),
        (
            {"section": {"shape": "box", "width": 2000, "height": 2000, "wall": 300, "cover": 30}}
            | {"section.bars": {"count": 40, "diameter": 26}, "section.stirrups": {"diameter": 12, "spacing": 200}},
            'repair "FRP jacket": an FRP jacket cannot confine a box',
        ),
    ],
)
def test_a_repair_that_cannot_be_is_refused_before_any_analysis(settings, cause):
    with pytest.raises(InputError, match=cause):
        runner.plan(READY, settings)


def test_the_first_checks_are_an_engineers_own_sums():
    checks = dict(first_checks(study()))
    area = np.pi * 750**2
    assert checks["Longitudinal steel ratio"].startswith(f"{100 * 28 * np.pi * 13**2 / area:.2f} %")
    assert checks["Transverse steel ratio"].startswith(f"{100 * np.pi * 12**2 / (1428 * 200):.2f} %")
    assert checks["Axial load ratio"].startswith(f"{4e6 / (area * 28):.3f}")
    assert checks["Shear span ratio"].startswith("5.33")
    assert {"Period at 50 years", "Expected failure at 50 years", "Expected failure at 80 years"} < set(checks)


def benefit_at(results, assumption, factor, option):
    ends = results["repair_sensitivity"].set_index(["assumption", "factor", "option"])
    return ends.net_benefit[assumption, factor, option]


def test_a_small_compiled_study_tries_every_step(results):
    for _, curve in results.ida_points.groupby(["age_years", "record"]):
        steps = np.log(curve.intensity_g[curve.status.eq("collapsed").cumsum() == 0]) / np.log(1.03)
        assert np.diff(steps) == pytest.approx(1, abs=1e-3)


@pytest.mark.slow
def test_the_ends_of_the_assumptions_are_those_of_studies_that_make_them(results):
    option = "new bars and cover"
    by_age = results["repair"].query("option == @option").set_index("repair_age_years")
    age = results["repair_options"].set_index("option").best_age_years.fillna(by_age.break_even_cost.idxmax())[option]
    row = by_age.loc[age]
    assert benefit_at(results, "hazard", 2, option) == pytest.approx(
        2 * row.loss_avoided - row.discounted_cost, rel=0.01
    )
    for end, change in {
        ("discount rate", 2): {"loss.discount_rate": 0.04},
        ("model uncertainty", 0): {"ida.model_uncertainty": 0},
    }.items():
        other = rcdeg.run(READY, out=results.folder, overrides=SMALL | change, workers=1, report=False)["repair"]
        expected = other.query("option == @option and repair_age_years == @age").net_benefit.item()
        assert benefit_at(results, *end, option) == pytest.approx(expected)


def test_half_the_hazard_is_the_study_with_half_the_rates_though_damage_comes_every_year(results):
    """A state that the weakest shaking reaches stays at the curve's ceiling, so the loss is not simply halved."""

    def stopped(rates):
        hazard = [{"name": "steep", "intensity": "PGA", "levels": [0.3, 0.6], "rates": rates}]
        change = {"repair": {"cost": 0, "restores": 0, "stops": True}, "hazard": hazard}
        return rcdeg.run(READY, out=results.folder, overrides=SMALL | change, workers=1, report=False)

    given = stopped([0.2, 0.01])
    halved = stopped([0.1, 0.005])["repair"].loss_avoided.max()
    assert halved != pytest.approx(given["repair"].loss_avoided.max() / 2, rel=0.005)
    found = given["repair_sensitivity"].query("assumption == 'hazard' and factor == 0.5").net_benefit.item()
    assert found == pytest.approx(halved)


def test_slower_corrosion_spreads_the_same_risk_over_twice_the_years(results):
    """Stopping the corrosion avoids a loss that rises in a straight line, so half the rate takes half of it."""
    change = {"repair": {"cost": 0, "restores": 0, "stops": True}}
    stopped = rcdeg.run(READY, out=results.folder, overrides=SMALL | change, workers=1, report=False)
    slower = stopped["repair_sensitivity"].query("assumption == 'corrosion rate'").net_benefit.tolist()
    avoided = stopped["repair"].loss_avoided.max()
    assert slower[0] == pytest.approx(avoided / 2) and slower[1] > avoided


def test_options_that_the_records_cannot_tell_apart_tie(results):
    twins = [
        {"name": name, "cost": cost, "restores": 0, "stops": True}
        for name, cost in (("anodes", 900), ("coating", 1000))
    ]
    twins[1] |= {"stops": False, "slows": 0.9999, "cost": 900 - 1e-4 * results["repair"].loss_avoided.iloc[0]}
    other = rcdeg.run(READY, out=results.folder, overrides=SMALL | {"repair.options": twins}, workers=1, report=False)
    assert any("anodes" in text and "coating" in text and "tie for the best" in text for text in other.headlines)
    twins[1] |= {"stops": True, "slows": None, "cost": 1000}
    twins[1].pop("slows")
    other = rcdeg.run(READY, out=results.folder, overrides=SMALL | {"repair.options": twins}, workers=1, report=False)
    assert any(text.startswith("The best option is the anodes") for text in other.headlines)


@pytest.mark.slow
def test_no_verdict_rests_on_a_loss_that_is_only_a_bound():
    bounded = rcdeg.run(READY, overrides=SMALL | {"ida.stripes": [3, 4]}, workers=1, report=False)
    assert set(bounded["repair_options"].status) == {"bound"}
    assert any("cannot be told" in text for text in bounded.headlines)
    assert not any("pays at" in text or "best option" in text for text in bounded.headlines)


def test_a_stub_on_a_pier_that_fails_in_shear_is_called_too_short(results):
    stub = {"name": "stub", "cost": 1000, "jacket": {"kind": "frp", "thickness": 4, "end": 500}}
    full = {"name": "full", "cost": 9000, "jacket": {"kind": "frp", "thickness": 4}}
    squat = {"pier.height": 4000, "section.stirrups.spacing": 300, "corrosion": None, "repair.options": [stub, full]}
    found = rcdeg.run(READY, overrides=SMALL | squat | {"ida.max_runs": 8}, workers=1, report=False)
    (warning,) = [text for text in [*results.warnings, *found.warnings] if "is too short" in text]
    assert '"stub"' in warning


def test_a_rise_under_one_record_is_not_blamed_on_the_inputs():
    life = SimpleNamespace(lifetime=SimpleNamespace(frequency=lambda _: one_record(1e-4)))
    repair = SimpleNamespace(ages=[50], collapse=[one_record(2e-4)], option=SimpleNamespace(label="patch"))
    with pytest.warns(RcdegWarning, match="by chance.*Add records"):
        _warn_of_a_rise(life, repair)


def one_record(frequency):
    return Estimate.from_rows(np.full((1, 4), frequency), clusters=1)


@pytest.mark.slow
def test_a_study_that_cannot_afford_every_step_measures_what_it_misses(monkeypatch):
    monkeypatch.setattr(inputs, "_VERY_FEW_CURVES", 0)
    monkeypatch.setattr(inputs, "_FEW_CURVES", 0)
    monkeypatch.setattr(inputs, "_RUNS_AMONG_MANY", 8)
    monkeypatch.setattr(misses, "_SHARE", 1.0)
    small = SMALL | {"repair": None}
    searched = rcdeg.run(READY, overrides=small, workers=1, report=False)
    exact = rcdeg.run(READY, overrides=small | {"ida.fill_all": True}, workers=1, report=False)
    errors = np.log(searched.ida.intensity_g / exact.ida.intensity_g).groupby(exact.ida.limit_state).mean()
    assert searched.summary["every_step"]["too_high"] == pytest.approx(np.expm1(errors.max()))
    assert any("Trying every step" in text for text in searched.warnings) == (np.expm1(errors.max()) > 0.007)


def test_a_patch_is_valued_from_an_inspection_that_is_later_than_the_first_age():
    document = overridden(tomllib.loads(READY.read_text("utf-8")), SMALL)
    del document["today"]
    document |= {"ages": [0, 50, 80], "repair": {"kind": "patch", "cost": 12_000, "stops": True}}
    found = rcdeg.run(document, workers=1, report=False)
    assert found.repair_options.repair_age_years.tolist() == [50]
    assert "corrosion rate" in set(found.repair_sensitivity.assumption)
