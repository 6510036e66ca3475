"""The 95 % intervals of fragility, frequency and loss, and the ranking of inputs, from the study's own crossings."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy import stats

from verification.checks.seismic.fragility import AT_RISK
from verification.checks.seismic.loss import life
from verification.draws import materials
from verification.frame import Disagreement, Study, Trial, changed, check, compare, means
from verification.frame.source import short
from verification.references.seismic import bootstrap, ida, risk

#: In a resampling's frequency, which rcdeg sums over wide steps and the reference over steps of 1 %.
_ROUGHNESS = 0.02
#: Two samples whose losses are this close may take each other's rank.
_TIE = 0.001


@check(families=AT_RISK)
def intervals_by_every_resampling(trial: Trial) -> Iterator[Disagreement]:
    """At each age at which every curve reached every state, and over the life if that is so at all."""
    study = trial.study
    results = trial.results
    first = results.ida.query("age_years == age_years.min() and limit_state == 'SD'")
    weights, chances = bootstrap.resamplings(first.record, first["sample"])
    clusters = min(count for count in (first.record.nunique(), first["sample"].nunique()) if count > 1)
    rough = _ROUGHNESS * bootstrap.widening(clusters)
    rates = risk.hazard_rates(study["hazard"][0])
    ceiling = max(1, rates[0])

    def of_risk(kind: str, what: str, found: Sequence[float], rows: np.ndarray, most: float) -> Iterator[Disagreement]:
        ends = bootstrap.risk_interval(rows[0], *np.split(rows[1:], 2), chances, clusters)
        yield from _within(kind, what, found, np.minimum(ends, most), rough)

    losses = {}
    for age, fits in results.fragility.groupby("age_years"):
        curves = results.ida[results.ida.age_years == age]
        if (curves.status != "reached").any() or (fits.status != "fitted").any():
            continue
        by_state = []
        for fit in fits.itertuples():
            capacities = curves[curves.limit_state == fit.limit_state].intensity_g.to_numpy()
            median, beta = ida.fit_lognormal(capacities, np.zeros(len(capacities), bool))
            medians, betas = bootstrap.lognormals(capacities, weights)
            what = f"of {fit.limit_state} at {age:g} years"
            ends = bootstrap.median_interval(median, medians, chances, clusters)
            yield from _within("median", f"the median {what}", (fit.median_low_g, fit.median_high_g), ends)
            if clusters >= 4:
                ends = np.hypot(bootstrap.beta_interval(beta, medians, betas, chances), fit.beta_model)
                yield from _within("beta", f"beta {what}", (fit.beta_low, fit.beta_high), ends)
            other_medians, other_betas = bootstrap.studentised(median, beta, medians, betas)
            whole = np.hypot([beta, *betas, *other_betas], fit.beta_model)
            by_state.append(([median, *medians, *other_medians], whole))
        frequencies = np.array([risk.frequencies(rates, *each, every=10) for each in np.transpose(by_state, (2, 1, 0))])
        for row, rows in zip(results.risk[results.risk.age_years == age].itertuples(), frequencies.T, strict=True):
            what = f"the frequency of {row.limit_state} at {age:g} years"
            yield from of_risk("frequency", what, (row.low, row.high), rows, ceiling)
        losses[age] = np.array([risk.annual_loss(study["loss"], each) for each in frequencies])
        row = results.loss[results.loss.age_years == age].iloc[0]
        most = risk.annual_loss(study["loss"], np.full(len(ida.STATES), ceiling))
        yield from of_risk("loss", f"the annual loss at {age:g} years", (row.low, row.high), losses[age], most)
    if len(losses) == len(study["ages"]):
        found = results.summary["risk"]["sites"]["site"]["discounted_loss"]
        years = _present_years(study)
        rows = years @ list(losses.values())
        most = risk.annual_loss(study["loss"], np.full(len(ida.STATES), ceiling * years.sum() + 1))
        yield from of_risk("discounted-loss", "the discounted loss", (found["low"], found["high"]), rows, most)


def _within(kind: str, what: str, found: Sequence[float], ranges: Any, rel: float = 0.002) -> Iterator[Disagreement]:
    for name, end, bounds in zip(("lower", "upper"), found, np.transpose(ranges), strict=True):
        nearest = float(np.clip(np.nan_to_num(end), bounds.min(), bounds.max()))
        yield from compare(f"{kind}-{name}-end", f"the {name} end of {what}", end, nearest, rel=rel)


def _present_years(study: Study) -> np.ndarray:
    """What a yearly loss at each of the study's ages adds to the discounted loss, with losses straight between."""
    ages = study["ages"]
    interest = study["loss"].get("discount_rate", 0.02)
    return np.array(
        [risk.discounted(lambda at: np.interp(at, ages, unit), *life(study), interest) for unit in np.eye(len(ages))]  # noqa: B023
    )


@check(families=["shaken_pier"], share=0.4)
def ranking_by_scipy(trial: Trial) -> Iterator[Disagreement]:
    """The drift limits are made random, as the one input whose samples a table gives. So is the concrete."""
    source = trial.source
    slight = source.uniform("slight drift", 0.004, 0.008)
    drifts = [
        {"dist": "uniform", "min": short(slight * 1.7**k), "max": short(slight * 1.7 ** (k + 0.9))} for k in range(3)
    ]
    samples = source.integer("samples", 10, 16)
    changes = {
        "concrete.fc": materials.scattered(source, "fc", means(trial.study["concrete"]["fc"]), 0.1),
        "sampling": {"samples": samples, "seed": source.integer("seed", 0, 99)},
        "ida.drifts": drifts,
        "ida.pairing": source.choice("pairing", ["all", "one"]),
        "ida.max_runs": 14,
        "ida.limits": None,
        "ida.fill_all": None,
    }
    study = changed(trial.study, changes)
    results = trial.run(study)
    if (results.ida.intensity_g == 0).any():
        return
    losses = _losses_by_sample(study, results.ida)
    ties = sum(math.isclose(*pair, rel_tol=_TIE) for pair in itertools.combinations(losses, 2))
    swap = 12 / (samples * (samples + 1))  # the most that two neighbours change the correlation by
    limits = results.drift_limits.query("age_years == age_years.min()")
    ranking = results.ranking.set_index("input")
    for index, column in enumerate(("drift_sd", "drift_md", "drift_ed")):
        row = ranking.loc[f"ida.drifts.{index}"]
        expected = stats.spearmanr(limits[column], losses).statistic
        what = f"the rank correlation of {column}"
        yield from compare("ranking", what, row.rank_correlation, expected, absolute=1e-6 + ties * swap, other=study)
        fisher = stats.norm(np.arctanh(row.rank_correlation * (1 - 1e-12)), math.sqrt(1.06 / (samples - 3)))
        for found, end in zip((row.low, row.high), np.tanh(fisher.interval(0.95)), strict=True):
            yield from compare("ranking-interval", f"an end of {what}", found, end, absolute=1e-6, other=study)
    if not ranking.rank_correlation.abs().is_monotonic_decreasing:
        yield Disagreement("ranking-order", "the strongest input is not first", other=study)


def _losses_by_sample(study: Study, crossings: Any) -> np.ndarray:
    """Each sample's discounted loss, from how often its own capacities are exceeded."""
    rates = np.log(np.maximum(risk.hazard_rates(study["hazard"][0]), 1e-300))
    exceeded = np.exp(np.interp(np.log(crossings.intensity_g), np.log(risk.LEVELS), rates))
    table = crossings.assign(rate=exceeded).pivot_table("rate", ["age_years", "sample"], "limit_state")
    annual = table[list(ida.STATES)].apply(lambda row: risk.annual_loss(study["loss"], row.to_numpy()), axis=1)
    return _present_years(study) @ annual.to_numpy().reshape(len(study["ages"]), -1)
