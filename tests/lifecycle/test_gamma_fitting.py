import numpy as np
import pytest
from scipy import stats

from rcdeg.errors import InputError, RcdegWarning
from rcdeg.lifecycle.maintenance import GammaProcess, PowerLawLoss, fit_gamma_process, rate_from_samples


def readings(rng, units, shape=0.5, rate=20.0, exponent=1.4):
    times = rng.uniform(1, 6, (units, 6)).cumsum(axis=1)
    losses = rng.gamma(shape * np.diff(times**exponent, prepend=0), 1 / rate).cumsum(axis=1)
    return np.repeat(np.arange(units), 6), times.ravel(), losses.ravel()


def test_even_steps_give_scipys_gamma_fit():
    gains = np.random.default_rng(0).gamma(3, 0.1, 60)
    shape, _, scale = stats.gamma.fit(gains, floc=0)
    fit = fit_gamma_process(["a"] * 60, 2.0 * np.arange(1, 61), gains.cumsum(), exponent=1)
    assert (fit.shape_per_time, fit.rate) == pytest.approx((shape / 2, 1 / scale), rel=1e-5)
    assert fit.log_likelihood == pytest.approx(stats.gamma.logpdf(gains, shape, scale=scale).sum())
    assert fit.exponent_interval is None


def test_power_law_is_recovered_from_uneven_times_in_any_order_and_unit():
    rng = np.random.default_rng(1)
    units, times, losses = readings(rng, 400)
    fit = fit_gamma_process(units, times, losses)
    assert (fit.shape_per_time, fit.rate, fit.exponent) == pytest.approx((0.5, 20, 1.4), rel=0.08)
    assert fit.process.mean_loss(np.array(20.0)) == pytest.approx(0.5 * 20**1.4 / 20, rel=0.02)
    order = rng.permutation(len(units))
    other = fit_gamma_process(units[order], 8760 * times[order], 1e-4 * losses[order])
    assert (other.exponent, other.rate) == pytest.approx((fit.exponent, 1e4 * fit.rate), rel=1e-5)


def test_intervals_cover_the_truth_as_often_as_they_say():
    rng = np.random.default_rng(2)
    fits = [fit_gamma_process(*readings(rng, 15), confidence=0.8) for _ in range(150)]
    for name, truth in (("shape_per_time", 0.5), ("rate", 20), ("exponent", 1.4)):
        low, high = np.array([getattr(fit, f"{name}_interval") for fit in fits]).T
        assert ((low < truth) & (truth < high)).mean() == pytest.approx(0.8, abs=0.1)


def test_repeated_readings_are_censored_not_dropped():
    gains = np.random.default_rng(3).gamma(0.5, 1, 3000)
    gains[gains < 0.02] = 0
    gains[0] = 0.5
    with pytest.warns(RcdegWarning, match="gain below 0.02"):
        fit = fit_gamma_process([1] * 3000, 1 + np.arange(3000), gains.cumsum(), 1, resolution=0.02)
    assert (fit.shape_per_time, fit.rate) == pytest.approx((0.5, 1), rel=0.07)


@pytest.mark.parametrize(
    ("times", "losses", "message"),
    [
        ([1, 2, 3, 4, 5], [1, 2, 1.5, 4, 5], "reading 3: the loss of unit a falls"),
        ([1, 2, 2, 4, 5], [1, 2, 3, 4, 6], "two readings at time 2"),
        ([1, 2, 3, 4, 5], [2, 4, 6, 8, 10], "no scatter"),
        ([1, 2, 3, 4, 5], [1, 4, 9, 16, 25], "no scatter"),
        ([0, 1], [0, 1], "only 1 pairs"),
        ([-1, 2, 3, 4, 5], [1, 2, 3, 4, 6], "not negative"),
        ([2001, 2005, 2009, 2015, 2020], [1, 2, 3, 4, 6], "calendar years"),
    ],
)
def test_readings_that_cannot_be_fitted_are_refused(times, losses, message):
    with pytest.raises(InputError, match=message):
        fit_gamma_process(["a"] * len(times), times, losses)


def test_rate_is_recovered_from_paths_of_a_gamma_process():
    paths = GammaProcess(PowerLawLoss(0.01), 150).sample_paths([0, 5, 10, 20], 5000, np.random.default_rng(4))
    rate, (low, high) = rate_from_samples(paths)
    assert low < 150 < high < 1.1 * low
    assert rate == pytest.approx(150, rel=0.05)


def test_rate_of_straight_paths_does_not_grow_with_the_number_of_ages():
    slopes = np.random.default_rng(5).uniform(0.005, 0.015, (4000, 1))
    # Sum of means over sum of variances tends to (0.01 T^2 / 2) / (var T^3 / 3).
    expected = 1.5 * 0.01 / (0.01**2 / 12 * 20)
    for count in (21, 201):
        assert rate_from_samples(slopes * np.linspace(0, 20, count))[0] == pytest.approx(expected, rel=0.06)


def test_identical_samples_give_no_rate():
    with pytest.raises(InputError, match="same share"):
        rate_from_samples([[0, 0.1, 0.2]] * 5)
