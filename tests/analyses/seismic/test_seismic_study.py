import copy
import re
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

import rcdeg
from rcdeg.analyses import chain
from rcdeg.analyses.context import Run
from rcdeg.analyses.seismic.ida import audit, curves, findings, inputs
from rcdeg.engines import compiled, opensees
from rcdeg.engines.shaking import Response
from rcdeg.errors import InputError
from rcdeg.execution import Executor, Failed
from rcdeg.report.plots import ida as ida_plots
from rcdeg.report.plots import risk as risk_plots
from rcdeg.results.store import Results
from rcdeg.structure import MODEL_UNCERTAINTY
from rcdeg.study.loading import overridden, parse_study
from rcdeg.study.members import intact_member

MODEL = Path(__file__).resolve().parents[3] / "models" / "pier.toml"
K0, K = 1e-4, 2.5
SMALL = {
    "ages": [0, 50, 100],
    "sampling.samples": 12,
    "ida.artificial": {"count": 3, "duration": 10},
    "ida.audit": 0,
    "ida.refine": False,
    "hazard": [{"name": "power $law$", "levels": [0.05, 0.5], "rates": [K0 * 0.05**-K, K0 * 0.5**-K]}],
}

pytestmark = pytest.mark.filterwarnings("ignore::rcdeg.errors.RcdegWarning")


def study(changes=None, executor=None, folder="."):
    document = overridden(tomllib.loads(MODEL.read_text(encoding="utf-8")), copy.deepcopy(SMALL))
    return Run(parse_study(overridden(document, changes or {})), folder, executor)


def checked(run):
    given = chain.read_inputs(run)
    list(chain.check(run, given))
    return given


def cases(run):
    return inputs.cases(run, inputs.read_motions(run))


def analysed(run):
    tables, summary, headlines = {}, {}, []
    for account in chain.shake(run, checked(run)):
        tables, summary = tables | account.tables, summary | account.summary
        headlines += map(str, account.headlines)
    return Results(tables, summary | {"headlines": headlines})


@pytest.fixture(scope="module")
def executor(tmp_path_factory):
    with Executor(workers=1, checkpoints=tmp_path_factory.mktemp("seismic") / "checkpoints.sqlite") as shared:
        yield shared


@pytest.fixture(scope="module")
def base(executor):
    run = study({"ida.audit": 3}, executor)
    return run, analysed(run)


def computed(executor, changes):
    before = executor.tally["IDA curves"]["computed"]
    results = analysed(study(changes, executor))
    return executor.tally["IDA curves"]["computed"] - before, results


def test_every_curve_has_its_four_states_in_order(base):
    table = base[1].ida.pivot(index=["age_years", "sample", "record"], columns="limit_state", values="intensity_g")
    assert table.shape == (3 * 12 * 3, 4)
    assert (np.diff(table[["SD", "MD", "ED", "SC"]]) >= 0).all()
    assert set(base[1].ida["status"]) == {"reached"}


def test_a_crossing_is_where_opensees_passes_the_samples_own_yield_drift(base):
    run, results = base
    pier, (record, pga) = intact_member(run.sample(5)), cases(run)[1]
    row = results.ida.query("age_years == 0 and sample == 5 and limit_state == 'SD' and record == @record.name").iloc[0]
    below, above = (
        opensees.time_history(pier, record, row[end] / pga).response.peak_drift for end in ("lower_g", "upper_g")
    )
    assert below < opensees.pushover(pier).first_yield.displacement / pier.height <= above


def test_tables_follow_from_one_another_by_the_closed_forms(base):
    results = base[1]
    logs = np.log(results.ida.query("age_years == 50 and limit_state == 'SC'")["intensity_g"])
    fit = results.fragility.query("age_years == 50 and limit_state == 'SC'").iloc[0]
    assert (np.log(fit["median_g"]), fit["beta_records_samples"]) == pytest.approx(stats.norm.fit(logs))
    rates = results.risk.query("age_years == 50")["annual_frequency"].to_numpy()
    assert rates[3] == pytest.approx(K0 * fit["median_g"] ** -K * np.exp((K * fit["beta"]) ** 2 / 2), rel=2e-3)
    loss = results.loss.set_index("age_years")["expected_annual_loss"]
    assert loss[50] == pytest.approx(1e6 * (rates - [*rates[1:], 0]) @ [0.03, 0.25, 0.75, 1.0])
    years = np.arange(100) + 0.5
    total = results.summary["risk"]["sites"]["power $law$"]["discounted_loss"]
    assert total["value"] == pytest.approx(np.interp(years, loss.index, loss) @ 1.02**-years, rel=1e-3)
    assert total["low"] < total["value"] < total["high"]


def test_the_mesh_is_finer_where_the_fibres_alone_decide_collapse():
    alone = {"pier.failure_modes": []}
    runs = [study({"sampling": None} | changes) for changes in ({}, alone, alone | {"ida.strips": 40})]
    assert [inputs.curve_tasks(run, inputs.read_motions(run))[0].strips for run in runs] == [40, 80, 40]


def test_fractiles_are_those_of_the_analyses(base):
    results = base[1]
    row = results.ida_fractiles.query("age_years == 0").iloc[30]
    traced = results.ida_points.query("age_years == 0 and status == 'ok'").groupby(["sample", "record"])
    drifts = [np.interp(row["intensity_g"], curve["intensity_g"], curve["peak_drift"]) for _, curve in traced]
    expected = np.percentile(drifts, [16, 50, 84], method="inverted_cdf")
    assert row[["drift_16", "drift_50", "drift_84"]].to_numpy(float) == pytest.approx(expected)


def test_the_audit_spreads_over_the_ages_and_passes(base):
    assert sorted(base[1].audit["age_years"].unique()) == [0, 50, 100]
    assert base[1].summary["audit"]["passed"] and base[1].summary["audit"]["drifts_compared"] > 30


def test_the_audit_warns_of_an_engine_that_is_wrong(executor, base):
    run = study({"ida.audit": 3}, executor)
    traced = curves.analyse(run, inputs.read_motions(run))
    for row in traced.stored:
        for curve in row:
            curve["drifts"] = [1.02 * drift for drift in curve["drifts"]]
    with pytest.warns(rcdeg.errors.RcdegWarning, match="audit is past its tolerance"):
        account = findings.of_audit(audit.analyse(run, traced))
    assert not account.summary["audit"]["passed"]


@pytest.mark.slow
def test_new_costs_or_hazard_reuse_every_curve_and_a_new_record_or_age_the_rest(executor, base):
    assert computed(executor, {"loss.replacement_cost": 5.0, "hazard.0.rates": [0.1, 0.001]})[0] == 0
    # The decision's sensitivity to faster corrosion takes one age past the three of the study.
    assert 0 < computed(executor, {"ida.artificial.count": 4})[0] <= (3 + 1) * 12
    assert 0 < computed(executor, {"ages": [0, 25, 50, 100]})[0] <= 3 * 12


def test_one_record_each_picks_from_the_same_curves(executor, base):
    count, results = computed(executor, {"ida.pairing": "one", "ida.max_runs": 80})  # the depth of the base study
    assert count == 0 and len(results.ida) == 3 * 12 * 4
    assert results.ida.groupby("record")["sample"].nunique().tolist() == [4, 4, 4]
    assert len(results.ida.merge(base[1].ida)) == len(results.ida)


def test_fewer_samples_than_records_take_the_first_records_and_say_so(executor, base):
    with pytest.warns(rcdeg.errors.RcdegWarning, match="only the first 2 of the 3 records"):
        results = computed(executor, {"ida.pairing": "one", "sampling.samples": 2})[1]
    assert results.summary["ida"]["records"] == results.ida["record"].unique().tolist()
    assert results.summary["ida"]["records"] == base[1].summary["ida"]["records"][:2]


@pytest.mark.slow
def test_stripes_match_first_crossings_at_yield_and_lie_above_them_where_curves_weave(executor, base):
    results = computed(executor, {"ida.stripes": np.geomspace(0.025, 2.5, 21).tolist()})[1]
    ratio = (results.fragility["median_g"] / base[1].fragility["median_g"]).to_numpy()
    assert ratio[0] == pytest.approx(1, abs=0.05) and ratio.min() > 0.95
    points = results.ida_points.query("age_years == 50")
    collapses = (points["status"] == "collapsed").groupby(points["intensity_g"]).sum()
    assert results.stripes.query("age_years == 50 and limit_state == 'SC'")["reached"].tolist() == collapses.tolist()
    assert results.stripes["analyses"].unique().tolist() == [36]
    assert ida_plots.plot_fragility(results).has_data()


def test_spectral_intensity_rescales_each_records_capacities(executor, base):
    changes = {"hazard": None, "loss": None, "repair": None, "ages": [0], "sampling.samples": 4, "ida.max_runs": 30}
    run = study(changes | {"ida.intensity": "Sa(T)"}, executor)
    results = analysed(run)
    ratio = {record.name: value / record.pga for record, value in cases(run)}
    expected = analysed(study(changes, executor)).ida
    error = results.ida["intensity_g"] / (expected["intensity_g"] * expected["record"].map(ratio)) - 1
    assert np.abs(error).quantile(0.9) < 0.03
    assert results.summary["ida"]["period_s"] == pytest.approx(results.summary["ida"]["intact_period_s"], abs=1e-3)


def test_limits_follow_the_pier_at_its_age_and_stop_short_of_its_ultimate_point(base):
    limits = base[1].drift_limits
    assert (np.diff(limits[["drift_sd", "drift_md", "drift_ed", "drift_ultimate"]]) >= 0).all()
    by_age = limits.pivot(index="sample", columns="age_years", values="drift_ed")
    assert (np.diff(by_age) <= 0).all() and by_age[100].mean() < 0.8 * by_age[0].mean()


def test_own_or_undamaged_limits_stay_and_are_warned_of_once_the_pier_fails_before_them(executor, base):
    with pytest.warns(rcdeg.errors.RcdegWarning, match="With ida.drifts, .* fail before .* too low"):
        own = computed(executor, {"sampling": None, "ida.drifts": [0.005, 0.01, "4 %"]})[1]
    assert own.drift_limits[["drift_sd", "drift_md", "drift_ed"]].values.tolist() == [[0.005, 0.01, 0.04]] * 3
    assert (own.fragility["beta_model"] > 0).tolist() == [False, False, False, True] * 3
    with pytest.warns(rcdeg.errors.RcdegWarning, match='"undamaged", .* fail before .* too low'):
        kept = computed(executor, {"sampling": None, "ida.limits": "undamaged"})[1]
    aged = computed(executor, {"sampling": None})[1]
    assert kept.drift_limits["drift_ed"].tolist() == [aged.drift_limits["drift_ed"][0]] * 3
    assert kept.loss["expected_annual_loss"].iloc[-1] < aged.loss["expected_annual_loss"].iloc[-1]


def test_the_ultimate_point_as_collapse_is_where_opensees_passes_it(executor, base):
    run = study({"sampling": None, "ida.collapse": "ultimate"}, executor)
    results, (record, pga) = analysed(run), cases(run)[0]
    row, pier = results.ida.query("limit_state == 'SC'").iloc[0], intact_member(run.mean)
    below, above = (opensees.time_history(pier, record, row[end] / pga).response for end in ("lower_g", "upper_g"))
    assert not below.failure and above.failure == row["governed_by"]
    simulated = computed(executor, {"sampling": None})[1]
    assert (results.fragility["median_g"] < simulated.fragility["median_g"])[3::4].all()


def test_each_curve_names_its_mode_and_few_ties_make_it_shear(executor, base):
    squat = {"pier.height": 5000, "section.bars.count": 90, "section.stirrups.spacing": 400, "sampling": None}
    results = computed(executor, squat | {"ages": [0], "repair": None})[1]
    assert results.ida.query("limit_state != 'SD'")["governed_by"].str.contains("shear").all()
    assert any("governing failure mode is" in text and "shear" in text for text in results.headlines)
    new = base[1].ida.query("age_years == 0")
    assert set(new.query("limit_state == 'SD'")["governed_by"]) == {"first yield"}
    assert not new["governed_by"].str.contains("shear").any()


def test_model_uncertainty_widens_the_fragility_and_raises_the_risk_by_the_closed_form(executor, base):
    count, bare = computed(executor, {"ida.model_uncertainty": 0})
    fits, scatter = base[1].fragility, MODEL_UNCERTAINTY["pier_ultimate"].beta
    assert count == 0 and fits["median_g"].tolist() == bare.fragility["median_g"].tolist()
    assert fits["beta"].to_numpy() == pytest.approx(np.hypot(bare.fragility["beta"], fits["beta_model"]))
    slight, moderate, extensive, collapse = fits["beta_model"][:4]
    assert 0 == slight < moderate < extensive < collapse == pytest.approx(scatter)
    raised = base[1].risk["annual_frequency"] / bare.risk["annual_frequency"]
    assert raised[3] == pytest.approx(np.exp((K * scatter) ** 2 / 2), rel=2e-3)
    for table, column in (("risk", "annual_frequency"), ("loss", "expected_annual_loss")):
        assert base[1][table]["without_model_uncertainty"].to_numpy() == pytest.approx(bare[table][column])


def test_a_site_factor_raises_the_frequency_by_its_power_and_ends_its_warning(executor, base):
    with pytest.warns(rcdeg.errors.RcdegWarning) as raised:
        results = computed(executor, {"hazard.0.site_factor": 1.2})[1]
    assert not any("site_factor" in str(each.message) for each in raised)
    ratio = results.risk["annual_frequency"] / base[1].risk["annual_frequency"]
    assert ratio[:4].to_numpy() == pytest.approx(1.2**K, rel=5e-3)


@pytest.mark.slow
def test_no_curve_takes_more_time_histories_than_allowed_or_depends_on_the_others(executor, base):
    limited = computed(executor, {"ida.max_runs": 16, "ida.pairing": "one", "loss": None, "repair": None})[1]
    assert limited.ida_points.groupby(["age_years", "sample", "record"]).size().max() <= 16
    alone = analysed(study({"ages": [50], "ida.pairing": "one", "loss": None, "repair": None})).ida
    assert len(alone.merge(base[1].ida)) == len(alone)


def test_an_input_that_alone_sets_the_loss_ranks_first(executor, base):
    cost = {"dist": "lognormal", "mean": 1e6, "sd": 5e6}
    ranking = computed(executor, {"loss.replacement_cost": cost})[1].ranking
    assert ranking["input"][0] == "loss.replacement_cost" and ranking["low"][0] > 0.5


def test_the_best_repair_has_the_largest_net_benefit_and_a_dear_one_never_pays(executor, base):
    cheap = computed(executor, {"repair.cost": 100})[1]
    best = cheap.summary["risk"]["sites"]["power $law$"]["repair"]
    net = cheap.repair["loss_avoided"] - 100 * 1.02 ** -cheap.repair["repair_age_years"]
    assert best["pays"] and best["best"]["repair_age_years"] == cheap.repair["repair_age_years"][net.idxmax()]
    assert any("pays at no age" in text for text in computed(executor, {"repair.cost": 1e9})[1].headlines)


def test_a_pier_that_cannot_stand_is_collapsed_at_zero(executor, base):
    with pytest.warns(rcdeg.errors.RcdegWarning, match="own weight"):
        results = computed(executor, {"sampling": None, "pier.axial_load": 400_000})[1]
    assert set(results.ida["status"]) == {"collapsed_at_zero"}
    assert results.loss["expected_annual_loss"].to_numpy() == pytest.approx(1e6)
    assert results.life_risk["probability"].to_numpy() == pytest.approx(1)
    assert results.headlines[-1].startswith("The repair avoids no seismic loss")
    assert all(figure.plot(results) for figure in ida_plots.FIGURES + risk_plots.FIGURES if figure.applies(results))


def test_states_never_reached_are_bounds_and_not_nan(executor, base):
    with pytest.warns(rcdeg.errors.RcdegWarning, match="never reached"):
        results = computed(executor, {"sampling": None, "ida.max_intensity": 0.03})[1]
    assert set(results.ida["status"]) == {"censored"} and set(results.fragility["status"]) == {"lower_bound"}
    assert np.isfinite(results.risk["annual_frequency"]).all()
    assert all("at most" in text for text in results.headlines if "probability" in text or "annual" in text)


def test_headlines_are_short_and_give_the_unit_of_each_interval(base):
    headlines = base[1].headlines
    assert max(map(len, headlines)) < 150 and sum("95 %" in text for text in headlines) == 1
    assert re.search(r"collapse from 0 to 100 years is [\d.]+ % \([\d.]+ to [\d.]+ %\)", " ".join(headlines))


def test_the_interval_of_the_discounted_loss_stops_at_a_new_pier_every_year(executor, base):
    results = computed(executor, {"sampling.samples": 2, "ida.artificial.count": 2, "hazard.0.rates": [1, 1e-7]})[1]
    assert results.summary["risk"]["sites"]["power $law$"]["discounted_loss"]["high"] <= 1e6 * (
        1.001 + (1 - 1.02**-100) / np.log(1.02)
    )


def test_a_bridge_corrodes_by_its_piers_own_tables_and_not_if_none_is_exposed():
    def bridge(pier, changes):
        deck = {"spans": ["40 m"] * 2, "deck_weight": 315, "deck_stiffness": 3e9, "piers": [{"height": "9 m"} | pier]}
        return study({"pier": None, "bridge": deck, "chloride": None, "corrosion": None} | changes)

    own = {"corrosion": {"rate": "penetration", "penetration": 0.05, "initiation": 10}}
    assert bridge(own, {}).study.repair is not None
    with pytest.raises(InputError, match="goes on corroding"):
        bridge(own, {"loss.service_life": 150})
    with pytest.raises(InputError, match="corrosion"):
        bridge({"exposed": False}, own)


def test_a_failed_curve_keeps_its_rows_and_is_left_out_of_the_fit(executor, base):
    class Crashing(Run):
        def map_cases(self, *arguments):
            results = super().map_cases(*arguments)
            results[0][0] = Failed("the worker died")
            return results

    results = analysed(Crashing(study().study, ".", executor))
    assert results.ida["status"].tolist()[:5] == ["failed"] * 4 + ["reached"]
    others = base[1].ida.query("age_years == 0 and limit_state == 'SD'")["intensity_g"][1:]
    assert (results.fragility["median_g"][0], results.fragility["failed"][0]) == (pytest.approx(stats.gmean(others)), 1)
    assert np.isfinite(results.loss["expected_annual_loss"]).all()


def test_a_curve_that_does_not_converge_is_counted_warned_of_and_not_a_collapse(executor, base, monkeypatch):
    class Stuck(Run):
        def map_cases(self, function, tasks, cases, *rest):
            results = super().map_cases(function, tasks, cases, *rest)
            monkeypatch.setattr(compiled, "shaker", lambda *_: lambda scale: Response("not_converged", (0.0,)))
            results[0][0] = function(tasks[0], cases[:1])[0]
            return results

    with pytest.warns(rcdeg.errors.RcdegWarning, match="did not converge"):
        results = analysed(Stuck(study().study, ".", executor))
    assert results.ida["status"].tolist()[:5] == ["not_converged"] * 4 + ["reached"]
    assert results.summary["ida"]["not_converged"] == (results.ida_points["status"] == "not_converged").sum() > 0
    assert results.fragility["not_converged"].sum() == 4 and results.fragility["zero_probability"].max() == 0


def test_every_figure_draws_with_labelled_axes(base):
    for figure in ida_plots.FIGURES + risk_plots.FIGURES:
        assert figure.applies(base[1]), figure.name
        ax = figure.plot(base[1], Figure().add_subplot())
        assert ax.has_data() and ax.get_xlabel()


def test_hazard_from_a_file_equals_the_same_inline(tmp_path):
    pd.DataFrame({"PGA (g)": [0.1, 0.4], "annual rate": [1e-2, 1e-4]}).to_csv(tmp_path / "site.csv", index=False)
    tables = [{"file": "site.csv"}, {"levels": [0.1, 0.4], "return_periods": [100, 10_000]}]
    read, inline = checked(study({"hazard": tables}, folder=tmp_path)).hazards
    assert read.rate([0.2, 1.0]) == pytest.approx(inline.rate([0.2, 1.0]))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"ida.intensity": "SA(1.0)"}, "taken as PGA"),
        ({"hazard.0.intensity": "SA(1.0)"}, "fragility is in PGA"),
        ({"ida.intensity": "PGV"}, "not a known intensity"),
        ({"ida.records": ["missing.AT2"]}, "missing.AT2"),
        ({"ida.drifts": [0.02, 0.01, 0.03]}, "rising"),
        ({"ida.method": "stripes"}, "go together"),
        ({"ida.method": "cloud", "ida.scales": [1, 1.1]}, "has no slope"),
        ({"ida.method": "cloud", "ida.scales": [1]}, "4 or more analyses"),
        ({"ida.records": ["p695:mid-field"]}, "Choose from far-field"),
        ({"ida.selection": {"target": "ec8", "pga": 0.3}}, "nothing to choose from"),
        ({"ida.selection": {"target": "asce7", "sds": 1}}, "needs sd1"),
        ({"hazard.0.site_factor": [1.2, 1.1, 1]}, "3 site factors"),
        ({"pier.hinge": "takeda"}, "(?i)takeda"),
        ({"hazard.0.rates": [0.001, 0.01]}, "rises"),
        ({"loss.service_life": 150}, "goes on corroding"),
        ({"loss.damage_ratios": [0.5, 0.25, 0.75, 1]}, "do not fall"),
        ({"repair.age": 120}, "within the life"),
    ],
)
def test_bad_input_is_refused_before_any_analysis(changes, cause):
    with pytest.raises(InputError, match=cause):
        run = study(changes)
        checked(run)


@pytest.mark.slow
def test_a_bridge_has_limits_for_each_pier_and_its_short_pier_sets_the_state(executor, base):
    piers = [{"height": "14 m"}, {"height": "8 m"}]
    deck = {"spans": ["40 m"] * 3, "deck_weight": 315, "deck_stiffness": 3e10, "abutments": "pinned", "piers": piers}
    run = study({"pier": None, "bridge": deck, "sampling": None, "ages": [0], "repair": None}, executor)
    results = analysed(run)
    limits = results.drift_limits["drift_sd"].to_numpy()
    row, (record, pga) = results.ida.iloc[0], cases(run)[0]
    below, above = (
        np.array(compiled.time_history(intact_member(run.mean), record, row[end] / pga).response.peak_drifts) / limits
        for end in ("lower_g", "upper_g")
    )
    assert below.max() < 1 <= above[1] and above[0] < 1


@pytest.mark.parametrize(
    ("changes", "caution"),
    [
        ({}, "risk is too low, because it rests on artificial records"),
        ({}, "ground type B, but a hazard curve has no site_factor"),
        ({}, "ida.refine = false .* overstates the sums"),
        ({"hazard.0.levels": [0.5, 5.0]}, "levels are in g"),
        ({"pier.hinge": "takeda", "ida.engine": "opensees"}, "Takeda"),
    ],
)
def test_doubtful_input_is_warned_of_before_any_analysis(changes, caution):
    run = study(changes)
    with pytest.warns(rcdeg.errors.RcdegWarning, match=caution):
        checked(run)
