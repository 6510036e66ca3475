import numpy as np
import pytest
from scipy import stats

from rcdeg.errors import InputError
from rcdeg.seismic import Estimate, Fragility, empirical_fragility, fit_fragility, fit_stripes


def capacities(seed, size, median=0.8, beta=0.45):
    return median * np.exp(beta * np.random.default_rng(seed).standard_normal(size))


def test_uncensored_fit_is_the_mean_and_deviation_of_the_logs():
    fit = fit_fragility([0.5, 2.0])
    assert (fit.median, fit.beta, fit.status) == (pytest.approx(1), pytest.approx(np.log(2)), "fitted")


@pytest.mark.parametrize(("seed", "cap"), [(1, 5.0), (2, 1.0), (3, 0.7), (4, 0.5)])
def test_censored_fit_agrees_with_pyfragility(seed, cap):
    reference = pytest.importorskip("pyFragility")
    values = capacities(seed, 44)
    fit = fit_fragility(np.minimum(values, cap), values > cap)
    expected = reference.fit_ida(np.minimum(values, cap), values > cap).params
    assert (fit.median, fit.beta) == pytest.approx(tuple(expected), rel=1e-4)


def test_stripe_fit_agrees_with_pyfragility():
    reference = pytest.importorskip("pyFragility")
    stripes = np.array([0.2, 0.4, 0.6, 0.9, 1.3, 2.0])
    reached = capacities(5, (6, 40)) < stripes[:, None]
    fit = fit_stripes(np.repeat(stripes, 40), reached.ravel())
    expected = reference.fit_msa(stripes, reached.sum(axis=1), [40] * 6).params
    assert (fit.median, fit.beta) == pytest.approx(tuple(expected), rel=1e-4)


def test_a_capacity_between_bounds_agrees_with_scipy():
    exact, bounded = capacities(6, 12), capacities(7, 6)
    data = stats.CensoredData(np.log(exact), interval=np.log(np.column_stack([bounded / 1.3, bounded * 1.5])))
    mu, sigma = stats.norm.fit(data)
    fit = fit_fragility([*exact, *bounded / 1.3], [False] * 12 + [True] * 6, upper=[*exact, *bounded * 1.5])
    assert (fit.median, fit.beta) == pytest.approx((np.exp(mu), sigma), rel=1e-3)


def test_collapses_at_zero_are_a_mass_and_leave_the_lognormal_alone():
    fit = fit_fragility([0.0, 0.5, 2.0, 0.0])
    assert (fit.median, fit.beta, fit.zero_probability) == pytest.approx((1, np.log(2), 0.5))
    assert fit.probability([0.0, 1.0]) == pytest.approx([0.5, 0.75])


def test_a_curve_that_tells_nothing_changes_nothing():
    fit = fit_fragility([0.5, 2.0, 0.0], [False, False, True])
    assert (fit.median, fit.beta, fit.zero_probability) == pytest.approx((1, np.log(2), 0))


@pytest.mark.parametrize(
    ("values", "censored", "median", "status"),
    [
        ([0.7], None, 0.7, "no_scatter"),
        ([0.7, 0.7, 0.3], [False, False, True], 0.7, "no_scatter"),
        ([3.0, 3.0], [True, True], 3.0, "lower_bound"),
        ([0.0, 0.0], None, 0.0, "collapsed_at_zero"),
    ],
)
def test_data_with_no_maximum_say_so(values, censored, median, status):
    fit = fit_fragility(values, censored, rng=np.random.default_rng(0))
    assert (fit.median, fit.beta, fit.status) == (pytest.approx(median), 0, status)
    assert np.isnan(fit.interval("beta")).all()


def test_a_state_never_reached_has_no_upper_limit():
    assert fit_fragility([3.0, 3.0], [True, True]).interval("median") == (pytest.approx(3.0), np.inf)


@pytest.mark.parametrize(
    ("reached", "status"),
    [
        ([0, 0, 1, 1], "no_scatter"),
        ([1, 1, 1, 1], "upper_bound"),
        ([0, 0, 0, 0], "lower_bound"),
        ([1, 1, 0, 0], "not_fitted"),
    ],
)
def test_stripes_that_do_not_overlap_or_that_fall_say_so(reached, status):
    assert fit_stripes([0.5, 0.5, 2.0, 2.0], reached).status == status


def test_interval_of_independent_curves_is_near_students():
    values = capacities(8, 200)
    logs = np.log(values)
    expected = stats.t.interval(0.95, 199, logs.mean(), stats.sem(logs))
    low, high = np.log(fit_fragility(values, rng=np.random.default_rng(0)).interval("median"))
    assert high - low == pytest.approx(expected[1] - expected[0], rel=0.1)


@pytest.mark.parametrize(("samples", "records"), [(30, 10), (20, 3)])
def test_intervals_cover_the_truth_when_curves_share_records(samples, records):
    """The records set most of the scatter, so hundreds of curves tell little more than they do."""
    rng = np.random.default_rng(9)
    sample, record = np.divmod(np.arange(samples * records), records)

    def frequency(median, beta):
        return median**-2.5 * np.exp((2.5 * beta) ** 2 / 2)

    truth, covered = frequency(1, np.sqrt(0.1**2 + 0.4**2 + 0.1**2)), np.zeros(3)
    for _ in range(200):
        logs = (
            rng.normal(0, 0.1, samples)[sample] + rng.normal(0, 0.4, records)[record] + rng.normal(0, 0.1, sample.size)
        )
        fit = fit_fragility(np.exp(logs), samples=sample, records=record, rng=rng)
        low, high = fit.interval("median")
        rarest, commonest = Estimate(
            frequency(fit.median, fit.beta), frequency(*fit.replicates.T[:2]), fit.clusters
        ).interval
        as_if_independent = abs(logs.mean()) < 1.96 * stats.sem(logs)
        covered += low < 1 < high, rarest < truth < commonest, as_if_independent
    assert min(covered[:2]) >= stats.binom.ppf(0.01, 200, 0.95)
    assert covered[2] < 100


def test_interval_of_beta_is_chi_square_for_independent_curves():
    values = capacities(11, 8)
    expected = np.sqrt(7 * np.log(values).var(ddof=1) / stats.chi2.ppf([0.975, 0.025], 7))
    assert fit_fragility(values, rng=np.random.default_rng(0)).interval("beta") == pytest.approx(expected, rel=0.05)


def test_interval_of_beta_covers_the_truth_with_few_records_and_is_no_wider_than_for_four_curves():
    rng = np.random.default_rng(12)
    sample, record = np.divmod(np.arange(20), 5)
    ends = []
    for _ in range(200):
        logs = rng.normal(0, 0.1, 4)[sample] + rng.normal(0, 0.4, 5)[record] + rng.normal(0, 0.1, 20)
        ends.append(fit_fragility(np.exp(logs), samples=sample, records=record, rng=rng).interval("beta"))
    low, high = np.array(ends).T
    truth = np.sqrt(0.1**2 + 0.4**2 + 0.1**2)
    assert np.sum((low < truth) & (truth < high)) >= stats.binom.ppf(0.01, 200, 0.95)
    assert np.max(high / low) < np.sqrt(stats.chi2.ppf(0.975, 3) / stats.chi2.ppf(0.025, 3))


def test_two_samples_leave_the_interval_to_the_records():
    sample, record = np.divmod(np.arange(88), 44)
    logs = np.log(capacities(13, 44))
    fit = fit_fragility(
        np.exp(logs[record] + 0.1 * sample), samples=sample, records=record, rng=np.random.default_rng(0)
    )
    expected = stats.t.interval(0.95, 43, logs.mean() + 0.05, stats.sem(logs))
    assert np.log(fit.interval("median")) == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize(("reached", "median"), [(0, 2**0.5), (1, 2 ** (4 / 9)), (5, 1), (9, 2 ** (-4 / 9))])
def test_a_step_between_stripes_lies_where_the_share_reached_passes_a_half(reached, median):
    fit = fit_stripes(np.repeat([0.5, 1.0, 2.0], 10), np.arange(30) >= 20 - reached)
    assert (fit.median, fit.status) == (pytest.approx(median), "no_scatter")


@pytest.mark.parametrize(("reached", "median", "status"), [(1, 2.0, "lower_bound"), (29, 0.5, "upper_bound")])
def test_stripes_whose_share_never_passes_a_half_give_a_bound(reached, median, status):
    fit = fit_stripes(np.repeat([0.5, 1.0, 2.0], 10), np.arange(30) >= 30 - reached)
    assert (fit.median, fit.status) == (pytest.approx(median), status)


def test_empirical_curve_is_kaplan_meier():
    values, censored = capacities(10, 30), np.arange(30) % 4 == 0
    levels, probability = empirical_fragility(values, censored)
    expected = stats.ecdf(stats.CensoredData.right_censored(values, censored)).cdf.evaluate(levels)
    assert probability == pytest.approx(expected)


@pytest.mark.parametrize("values", [[], [np.nan], [-1.0], [[1.0]]])
def test_bad_intensities_are_refused(values):
    with pytest.raises(InputError):
        fit_fragility(values)


def test_a_negative_beta_is_refused():
    with pytest.raises(InputError, match="beta"):
        Fragility(1.0, -0.3)
