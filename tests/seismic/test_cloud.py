import numpy as np
import pytest
from scipy import optimize, stats

from rcdeg.errors import InputError
from rcdeg.seismic.cloud import fit_cloud


def cloud(seed, size=80):
    """Drift is 0.02 x^1.1 with a scatter of 0.35, and the median collapse is at 1.5 g."""
    rng = np.random.default_rng(seed)
    intensity = np.exp(rng.normal(-0.3, 0.8, size))
    drift = 0.02 * intensity**1.1 * np.exp(rng.normal(0, 0.35, size))
    return intensity, drift, intensity > 1.5 * np.exp(rng.normal(0, 0.4, size))


def test_a_cloud_with_no_collapses_is_the_regression():
    intensity, drift, _ = cloud(1)
    line = stats.linregress(np.log(intensity), np.log(drift))
    sigma = np.std(np.log(drift) - line.slope * np.log(intensity))
    fit = fit_cloud(intensity, drift / 0.015).fragility
    expected = np.exp((np.log(0.015) - line.intercept) / line.slope), sigma / line.slope
    assert (fit.median, fit.beta) == pytest.approx(expected)


@pytest.mark.parametrize("limit", [0.005, 0.03])
def test_a_cloud_with_collapses_agrees_with_pyfragility(limit):
    intensity, drift, collapsed = cloud(2)
    reference = pytest.importorskip("pyFragility").fit_cloud(intensity, drift, limit, collapse=collapsed)
    fit, levels = fit_cloud(intensity, drift / limit, collapsed), np.geomspace(0.1, 4, 12)
    assert fit.probability(levels) == pytest.approx(reference.probability(levels), abs=1e-4)
    low, median, high = (
        optimize.brentq(lambda x, z=z: reference.probability([x])[0] - stats.norm.cdf(z), 0.01, 10) for z in (-1, 0, 1)
    )
    assert (fit.fragility.median, fit.fragility.beta) == pytest.approx((median, np.log(high / low) / 2), rel=1e-3)


def test_collapses_only_ever_lower_the_median():
    intensity, drift, collapsed = cloud(3)
    left_out = fit_cloud(intensity[~collapsed], drift[~collapsed] / 0.03).fragility
    fit = fit_cloud(intensity, drift / 0.03, collapsed)
    assert fit.fragility.median < min(left_out.median, fit.collapse.median)


def test_the_interval_is_that_of_the_regression_and_repeats_of_a_record_do_not_narrow_it():
    intensity, drift, _ = cloud(4, 200)
    centre = np.exp(np.log(drift).mean())
    once = fit_cloud(intensity, drift / centre, rng=np.random.default_rng(0))
    records = np.tile(np.arange(200), 5)
    again = fit_cloud(intensity[records], drift[records] / centre, records=records, rng=np.random.default_rng(0))
    for fit in (once, again):
        width = np.ptp(np.log(fit.fragility.interval("median")))
        assert width == pytest.approx(2 * 1.96 * fit.fragility.beta / np.sqrt(200), rel=0.2)


@pytest.mark.parametrize(
    ("intensities", "ratios", "collapsed", "status"),
    [
        ([1, 2, 3, 4], [4, 3, 2, 1], None, "not_fitted"),
        ([1, 1, 1, 1], [1, 2, 3, 4], None, "not_fitted"),
        ([1, 2, 3, 4], [1, 2, 3, 4], [0, 0, 0, np.nan], "not_fitted"),
        ([1, 2, 3, 4], [1, 2, 3, 4], [1, 1, 1, 1], "upper_bound"),
        ([1, 2, 3, 4], [1, 2, 3, 4], None, "no_scatter"),
    ],
)
def test_a_cloud_that_cannot_be_fitted_says_so(intensities, ratios, collapsed, status):
    assert fit_cloud(intensities, ratios, collapsed).fragility.status == status


def test_a_demand_of_zero_is_refused():
    with pytest.raises(InputError, match="above zero"):
        fit_cloud([1, 2, 3, 4], [0, 1, 2, 3])


@pytest.mark.parametrize("floor", [1e-12, 1e-3])
def test_a_response_behind_a_gap_has_the_median_at_which_the_gap_has_closed_by_the_limit(floor):
    """A drift of 0.02 x^1.1 closes a gap of 0.015 and passes a limit of 0.005 beyond it at 1 g."""
    intensity, drift, _ = cloud(5, 600)
    ratios = np.maximum((drift - 0.015) / 0.005, floor)
    fit = fit_cloud(intensity, ratios, rng=np.random.default_rng(0))
    assert fit.counted and (fit.fragility.median, fit.fragility.beta) == pytest.approx((1, 0.35 / 1.1), rel=0.12)
    assert fit.probability(fit.fragility.median) == pytest.approx(0.5)
    short = drift < 0.019
    weak = fit_cloud(intensity[short], np.maximum((drift[short] - 0.015) / 0.005, 1e-12))
    assert (weak.fragility.status, weak.fragility.median) == ("lower_bound", pytest.approx(intensity[short].max()))


def test_a_cloud_that_follows_its_line_keeps_it_however_often_its_records_repeat():
    for seed in range(20):
        intensity, drift, collapsed = cloud(seed, 20)
        records = np.tile(np.arange(20), 50)
        assert not fit_cloud(intensity[records], drift[records] / 0.015, collapsed[records], records=records).counted


def test_a_line_that_may_not_extrapolate_gives_a_bound():
    intensity, drift, _ = cloud(1)
    assert fit_cloud(intensity, drift / 2).fragility.status == "fitted"
    never, always = (fit_cloud(intensity, drift / limit, extrapolate=False).fragility for limit in (2, 1e-4))
    assert never.status == "lower_bound"
    assert np.prod(stats.norm.cdf(np.log(never.median / intensity) / 0.5)) == pytest.approx(0.05)
    assert (always.status, always.median) == ("upper_bound", pytest.approx(intensity.min()))


@pytest.mark.parametrize(("limit", "counted"), [(0.7, False), (0.85, True)])
def test_a_line_that_may_not_extrapolate_ends_with_its_cloud(limit, counted):
    """The third strongest record is at 0.785 g."""
    intensity = np.geomspace(0.1, 1.0, 20)
    drift = intensity * np.exp(0.3 * np.tile([1, -1, -1, 1], 5))
    assert fit_cloud(intensity, drift / limit, extrapolate=False).counted == counted


def test_one_strong_record_does_not_carry_a_line_past_the_others():
    """The response levels off, and only the weak capacity of the first record is seen."""
    records = np.repeat(np.arange(5), 4)
    intensity = np.outer([0.4, 0.2, 0.18, 0.16, 0.15], [0.25, 0.4, 0.65, 1]).ravel()
    ratio = np.minimum(intensity / 0.25, 1.05) * np.where(records % 2, 0.9, 1.0)
    fit = fit_cloud(intensity, ratio, records=records, extrapolate=False).fragility
    assert fit.status == "lower_bound" and fit.median <= 0.2


def test_one_outcome_puts_no_median_far_above_the_cloud():
    intensity = np.geomspace(0.1, 0.64, 20)
    ratio = 0.5 * intensity**0.5
    ratio[14] = 1.1
    fit = fit_cloud(intensity, ratio, extrapolate=False).fragility
    assert fit.status == "lower_bound" and fit.median < intensity[13]
    assert np.prod(stats.norm.cdf(np.log(fit.median / intensity[:14]) / 0.5)) == pytest.approx(0.05)


def test_one_strong_record_that_is_survived_bounds_no_median_of_collapse():
    intensity = np.append(np.geomspace(0.15, 0.5, 21), 1.02)
    fit = fit_cloud(intensity, None, np.zeros(22), rng=np.random.default_rng(0)).fragility
    assert fit.status == "lower_bound" and fit.median < 0.8
    assert np.prod(stats.norm.cdf(np.log(fit.median / intensity) / 0.5)) == pytest.approx(0.05)


def test_a_line_does_not_pass_a_limit_that_no_analysis_reached():
    intensity = np.geomspace(0.03, 0.45, 20)
    levelling_off = np.minimum(intensity / 0.15, 0.95)
    assert fit_cloud(intensity, levelling_off, extrapolate=False).fragility.status == "lower_bound"
