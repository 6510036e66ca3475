import math
import tracemalloc

import numpy as np
import pytest
from scipy import integrate, stats

from rcdeg.errors import AnalysisError, InputError, RcdegWarning
from rcdeg.probability import Normal, importance_sampling, monte_carlo, subset_simulation

UNIT = {"a": Normal(0, 1), "b": Normal(0, 1)}
METHODS = [monte_carlo, importance_sampling, subset_simulation]


def rng(seed=0):
    return np.random.default_rng(seed)


def parabola(x):
    return 2.5 - x["a"] + 0.3 * x["b"] ** 2


PARABOLA = integrate.quad(lambda b: stats.norm.pdf(b) * stats.norm.sf(2.5 + 0.3 * b**2), -9, 9)[0]


@pytest.mark.parametrize(("method", "samples"), list(zip(METHODS, [10_000, 1000, 2000], strict=True)))
def test_intervals_cover_the_exact_probability(method, samples):
    results = [method(parabola, UNIT, rng=rng(seed), samples=samples) for seed in range(150)]
    # Three standard errors below the nominal 95 %.
    assert np.mean([result.pf_low < PARABOLA < result.pf_high for result in results]) > 0.896
    assert np.mean([result.pf for result in results]) == pytest.approx(PARABOLA, rel=0.04)
    assert np.median([result.pf_high / result.pf_low for result in results]) < 2.2


@pytest.mark.parametrize("method", METHODS)
def test_series_system_in_unlike_units_with_correlated_inputs(method):
    exact = 1 - stats.multivariate_normal([0, 0], [[1, 0.6], [0.6, 1]]).cdf([3, 2.8])
    parts = [lambda x: 1e-3 * (3 - x["a"]), lambda x: 1e3 * (2.8 - x["b"])]
    assert method(parts, UNIT, {("a", "b"): 0.6}, rng=rng()).beta == pytest.approx(stats.norm.isf(exact), abs=0.05)


@pytest.mark.parametrize(("method", "within"), [(importance_sampling, 0.01), (subset_simulation, 0.08)])
def test_a_very_rare_event(method, within):
    assert method(lambda x: 7 - 0.6 * x["a"] - 0.8 * x["b"], UNIT, rng=rng()).beta == pytest.approx(7, abs=within)


def test_importance_sampling_of_an_almost_certain_failure():
    result = importance_sampling(lambda x: -4 - x["a"], UNIT, rng=rng())
    assert result.beta_low < -4 < result.beta_high < -3.98


def test_subset_simulation_crosses_a_plateau():
    assert subset_simulation(lambda x: np.minimum(4 - x["a"], 2), UNIT, rng=rng()).beta == pytest.approx(4, abs=0.1)


def test_monte_carlo_interval_is_the_exact_binomial_one():
    result = monte_carlo(lambda x: 2 - x["a"], UNIT, rng=rng(), samples=500)
    exact = stats.binomtest(round(result.pf * 500), 500).proportion_ci()
    assert (result.pf_low, result.pf_high) == pytest.approx(tuple(exact))


@pytest.mark.parametrize("method", [monte_carlo, subset_simulation])
def test_no_failures_and_no_survivals_give_finite_bounds(method):
    safe = method(lambda x: np.ones_like(x["a"]), UNIT, rng=rng(), samples=1000)
    lost = method(lambda x: -np.ones_like(x["a"]), UNIT, rng=rng(), samples=1000)
    assert (safe.status, lost.status) == ("no_failures", "all_failed")
    assert (1 - safe.pf) ** 1000 == pytest.approx(0.05)
    assert math.isfinite(safe.beta)
    assert lost.beta == pytest.approx(-safe.beta)


def test_importance_sampling_says_when_it_has_no_design_point():
    with pytest.warns(RcdegWarning, match="no point to sample about"):
        assert importance_sampling(lambda x: 1 + x["a"] ** 2, UNIT, rng=rng()).status == "not_converged"


def test_an_undefined_margin_is_not_counted_as_safe():
    with pytest.raises(AnalysisError, match="not a number at a = -"):
        monte_carlo(lambda x: np.where(x["a"] < -2, np.nan, 1.0), UNIT, rng=rng(), samples=1000)


@pytest.mark.parametrize("samples", [0, -5, 10.5, float("nan")])
def test_bad_sample_counts_are_refused(samples):
    with pytest.raises(InputError, match="whole number"):
        monte_carlo(parabola, UNIT, rng=rng(), samples=samples)


def test_monte_carlo_memory_does_not_grow_with_the_samples():
    def peak(samples):
        tracemalloc.start()
        monte_carlo(parabola, UNIT, rng=rng(), samples=samples)
        held = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return held

    assert peak(3_000_000) < 1.05 * peak(100_000)
