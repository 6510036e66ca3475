"""Damage states, the search for their first crossings, and the curves fitted to those."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

from verification.checks.piers.scripted import scripted_pier
from verification.draws import materials
from verification.frame import Disagreement, Study, Trial, changed, check, compare, means, public
from verification.frame.source import short
from verification.references.seismic import ida, risk

AT_RISK = ("shaken_pier", "repaired_pier")


@check(lambda study: "sampling" not in study, families=AT_RISK)
def ida_by_every_step(trial: Trial) -> Iterator[Disagreement]:
    """The oldest pier, built and shaken from Python at every 3 % of intensity, and carried on to its frequencies."""
    study = trial.study
    options = study["ida"]
    age = study["ages"][-1]
    results = trial.results
    pier = _aged_pier(study, results, age)
    strips = options.get("strips", 40)
    frame = public("rcdeg.structure.idealise")(pier, strips)
    limits = _limits(study, results, age)
    highest = options.get("max_intensity", 10)
    crossings = []
    for table in options["records"]:
        if not results.ida.record.str.contains(Path(table["file"].name).stem).any():
            continue
        values = np.array(table["file"].text.split(), dtype=float)
        record = public("rcdeg.motions.Record")("record", table["dt"], values)
        shake = public("rcdeg.engines.compiled.shaker")(frame, record, options.get("collapse_drift", 0.1))
        # A step on the very edge of collapse falls either way, so both take their steps from one intensity.
        measure = public("rcdeg.seismic.Intensity")(
            options["intensity"], options.get("period"), options.get("periods", ())
        )
        unscaled = measure.of(record)
        by_hand = _intensity(options, table["dt"], values)
        yield from compare("record-intensity", "a record's intensity", unscaled, by_hand, rel=0.005)
        crossings.append(ida.first_crossings(lambda level: _drift(shake(level / unscaled)), limits, highest))  # noqa: B023
    capacities = np.array(crossings).T
    if np.isnan(capacities).any() or (capacities < math.inf).sum(axis=1).min() < 2:
        return
    fits = [ida.fit_lognormal(np.minimum(each, highest), each == math.inf) for each in capacities]
    expected = risk.frequencies(risk.hazard_rates(study["hazard"][0]), *np.array(fits).T)
    every_step = changed(study, {"ida.fill_all": True})
    for kind, each in (("ida-every-step", every_step), ("ida-search", study)):
        table = trial.run(each).risk.query("age_years == @age")
        for state, found, right in zip(ida.STATES, table.without_model_uncertainty, expected, strict=True):
            yield from compare(kind, f"the frequency of {state}", found, right, rel=0.02, other=each)


@check(families=AT_RISK)
def search_finds_what_every_step_does(trial: Trial) -> Iterator[Disagreement]:
    yield from _against_every_step(trial, trial.study, "ida-search")


@check(families=["shaken_pier"], share=0.2)
def search_of_a_large_study(trial: Trial) -> Iterator[Disagreement]:
    yield from _with_samples(trial, trial.source.integer("samples", 35, 45), "ida-large-search")


@check(families=["shaken_pier"], share=0.4)
def search_of_a_middling_study(trial: Trial) -> Iterator[Disagreement]:
    """Just too many curves for every step, so that each one counts."""
    yield from _with_samples(trial, trial.source.integer("samples", 6, 12), "ida-middling-search")


def _with_samples(trial: Trial, samples: int, kind: str) -> Iterator[Disagreement]:
    """On a pier of random strength that has lost some steel."""
    source = trial.source
    changes = {
        "ages": [trial.study["ages"][-1]],
        "concrete.fc": materials.scattered(source, "fc", means(trial.study["concrete"]["fc"]), 0.13),
        "sampling": {"samples": samples},
        "loss": None,
        "ida.pairing": None,
        "ida.fill_all": None,
    }
    yield from _against_every_step(trial, changed(trial.study, changes), kind)


def _against_every_step(trial: Trial, study: Study, kind: str) -> Iterator[Disagreement]:
    expected = trial.run(changed(study, {"ida.fill_all": True})).risk.annual_frequency
    for row, right in zip(trial.run(study).risk.itertuples(), expected, strict=True):
        what = f"the frequency of {row.limit_state} at {row.age_years:g} years"
        yield from compare(kind, what, row.annual_frequency, right, rel=0.02, other=study)


@check(families=AT_RISK)
def fragility_by_pyfragility(trial: Trial) -> Iterator[Disagreement]:
    """The fit to the study's own crossings, and the dispersion that the model adds."""
    results = trial.results
    options = trial.study["ida"]
    for fit in results.fragility.query("status == 'fitted' and not_converged == 0").itertuples():
        curves = results.ida.query("age_years == @fit.age_years and limit_state == @fit.limit_state")
        curves = curves[curves.intensity_g > 0]
        censored = (curves.status == "censored").to_numpy()
        median, beta = public("pyFragility.fit_ida")(curves.intensity_g.to_numpy(), censored).params
        what = f"of {fit.limit_state} at {fit.age_years:g} years"
        yield from compare("fragility-median", f"the median {what}", fit.median_g, median, rel=0.002)
        yield from compare("fragility-beta", f"beta {what}", fit.beta, math.hypot(beta, fit.beta_model), absolute=0.002)
        if "drifts" in options or options.get("limits") == "undamaged":
            continue
        sigma = options.get("model_uncertainty", results.fragility.beta_model.max())
        piers = results.drift_limits.query("age_years == @fit.age_years")
        each = [ida.model_dispersions(pier.drift_sd, pier.drift_ultimate, sigma) for pier in piers.itertuples()]
        expected = np.sqrt(np.mean(np.square(each), axis=0))[ida.STATES.index(fit.limit_state)]
        yield from compare("model-dispersion", f"beta_model {what}", fit.beta_model, expected, absolute=0.002)


@check(families=["shaken_pier"])
def stripes_by_pyfragility(trial: Trial) -> Iterator[Disagreement]:
    medians = trial.results.fragility.median_g
    stripes = [short(level) for level in np.geomspace(0.7 * medians.min(), 1.2 * medians.max(), 24)]
    study = changed(trial.study, {"ida.method": "stripes", "ida.stripes": stripes, "ida.fill_all": None})
    results = trial.run(study)
    for fit in results.fragility.query("status == 'fitted' and limit_state != 'SC'").itertuples():
        runs = results.ida_points.query("age_years == @fit.age_years and intensity_g >= @stripes[0]")
        limits = results.drift_limits.query("age_years == @fit.age_years").set_index("sample")
        limit = limits[f"drift_{fit.limit_state.lower()}"][runs["sample"]].to_numpy()
        reached = ((runs.peak_drift >= limit) | (runs.status == "collapsed")).groupby(runs.intensity_g)
        counts = reached.sum()
        median, beta = public("pyFragility.fit_msa")(counts.index, counts.to_numpy(), reached.size().to_numpy()).params
        yield from compare("stripes-median", "the median", fit.median_g, median, rel=0.01, other=study)
        yield from compare("stripes-beta", "beta", fit.beta_records_samples, beta, absolute=0.01, other=study)


@check(families=["shaken_pier"], share=0.5)
def a_clouds_bound_rests_on_all_its_records(trial: Trial) -> Iterator[Disagreement]:
    """Were the median at its lower bound, records of the usual dispersion would seldom all fall short."""
    weak = {"ida.method": "cloud", "ida.scales": [0.05, 0.1, 0.2], "ida.fill_all": None, "ida.selection": None}
    study = changed(trial.study, weak)
    results = trial.run(study)
    for fit in results.fragility.query("limit_state == 'SC' and status == 'lower_bound'").itertuples():
        runs = results.cloud[results.cloud.age_years == fit.age_years]
        chance = stats.norm.cdf(np.log(fit.median_g / runs.groupby("record").intensity_g.max()) / 0.5).prod()
        if chance > 0.0505:
            detail = f"at a median of {fit.median_g:.3g} g all would stand with a chance of {chance:.2f}"
            yield Disagreement("cloud-bound-high", detail, other=study)


def _aged_pier(study: Study, results: Any, age: float) -> Any:
    loss = results.corrosion.query("age_years == @age").iloc[0]
    return scripted_pier({**study, "corrosion": {"loss": loss.steel_loss_mean, "stirrup_loss": loss.stirrup_loss_mean}})


def _limits(study: Study, results: Any, age: float) -> list[float]:
    options = study["ida"]
    capacity = public("rcdeg.structure.displacement_capacity")
    strips = options.get("strips", 40)
    height = study["pier"]["height"]
    aged = capacity(_aged_pier(study, results, age), strips)
    judged = aged
    if options.get("limits") == "undamaged":
        judged = capacity(scripted_pier({**study, "corrosion": {}}), strips)
    drifts = options.get("drifts") or ida.state_drifts(judged.first_yield / height, judged.ultimate / height)
    if options.get("collapse") == "ultimate":
        return [*drifts, aged.ultimate / height]
    return [*drifts, math.inf]


def _intensity(options: Study, step: float, values: np.ndarray) -> float:
    if options["intensity"] == "PGA":
        return float(np.abs(values).max())
    periods = [options["period"]]
    if options["intensity"] == "AvgSA":
        periods = options.get("periods", options["period"] * np.linspace(0.2, 3, 10))
    return math.exp(np.mean([math.log(ida.spectral_acceleration(step, values, period)) for period in periods]))


def _drift(response: Any) -> float:
    return math.inf if response.status == "collapsed" else response.peak_drift
