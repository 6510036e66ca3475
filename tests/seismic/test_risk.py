import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from benchmarks.intervals import misses
from rcdeg.errors import InputError
from rcdeg.seismic import Estimate, Fragility, HazardCurve, Lifetime, fit_fragility, seismic_risk, state_probabilities

K0, K = 1e-4, 2.5
LEVELS = np.geomspace(0.06, 0.5, 9)
POWER = HazardCurve("power", "PGA", LEVELS, K0 * LEVELS**-K)


def closed_form(median, beta):
    """Cornell and others (2002): a lognormal capacity under a power-law hazard."""
    return K0 * median**-K * np.exp((K * beta) ** 2 / 2)


def frequency(*fragilities, hazard=POWER):
    return seismic_risk(fragilities, hazard).frequency.value


def life(ages, rates):
    """A life whose one state has these annual frequencies."""
    return Lifetime(ages, [seismic_risk([Fragility((K0 / rate) ** (1 / K), 0.0)], POWER) for rate in rates])


@pytest.mark.parametrize(("median", "beta"), [(0.2, 0.3), (0.5, 0.5), (2.5, 0.6), (0.777, 0.0)])
def test_frequency_under_a_power_law_is_the_closed_form(median, beta):
    assert frequency(Fragility(median, beta))[0] == pytest.approx(closed_form(median, beta), rel=2e-3)


@pytest.mark.parametrize("beta", [0.15, 0.3, 0.5])
def test_each_resampling_has_its_own_integral_where_the_curves_cross_and_the_hazard_bends(beta):
    bent = HazardCurve("bent", "PGA", [0.06, 0.25, 0.5, 1.0], [3e-2, 2e-3, 4e-4, 3e-5])
    scales = np.array([[0.8, 1.0], [1.3, 1.0], [1.0, 1.3], [0.9, 1.2]])
    states = np.array([[0.5, beta], [0.6, 1.5 * beta]])
    fits = [Fragility(*state, replicates=np.c_[state * scales, np.zeros((4, 2))], clusters=5) for state in states]
    edges = np.geomspace(1e-3, 100, 20_001)
    middles = np.sqrt(edges[1:] * edges[:-1])
    for found, scale in zip(seismic_risk(fits, bent).frequency.replicates, scales, strict=True):
        mild, worse = (stats.lognorm.cdf(middles, spread, scale=median) for median, spread in states * scale)
        assert found == pytest.approx([np.maximum(mild, worse), worse] @ -np.diff(bent.rate(edges)), rel=0.01)


def test_a_resampling_with_no_scatter_is_integrated_as_a_step():
    medians = np.array([0.31, 0.35, 0.31, 0.4])
    fit = Fragility(0.35, 0.3, replicates=np.c_[medians, np.zeros((4, 3))], clusters=3)
    worse = Fragility(0.4, 0.4, replicates=np.c_[medians, np.full(4, 0.4), np.zeros((4, 2))], clusters=3)

    def below(median):
        return integrate.quad(lambda x: stats.lognorm.cdf(x, 0.4, scale=median) * K0 * K * x ** (-K - 1), 0.03, median)[
            0
        ]

    expected = [closed_form(median, 0) + below(median) for median in medians]
    assert seismic_risk([fit, worse], POWER).frequency.replicates[:, 0] == pytest.approx(expected, rel=0.007)


def test_shares_from_the_extension_are_the_integrals_outside_the_points():
    risk = seismic_risk([Fragility(0.3, 0.6)], POWER)

    def integrand(x):
        return stats.lognorm.cdf(x, 0.6, scale=0.3) * K0 * K * x ** (-K - 1)

    once_a_year = K0 ** (1 / K)
    assert risk.above[0] == pytest.approx(integrate.quad(integrand, 0.5, np.inf)[0], rel=2e-3)
    assert risk.below[0] == pytest.approx(integrate.quad(integrand, once_a_year, 0.06)[0], rel=5e-3)


def test_quadratic_extension_recovers_a_parabola():
    def parabola(x):
        return 1e-4 * np.exp(-0.2 * np.log(x) ** 2 - 2.8 * np.log(x))

    curve = HazardCurve("bent", "PGA", LEVELS, parabola(LEVELS), "quadratic")
    assert curve.rate([0.03, 3.0]) == pytest.approx(parabola(np.array([0.03, 3.0])))


def test_extension_passes_over_a_level_end_and_zeros():
    curve = HazardCurve("steps", None, [0.1, 0.2, 0.4, 0.8], [1e-2, 1e-4, 1e-4, 0.0])
    assert curve.span == (0.1, 0.4)
    assert curve.rate(1.6) == pytest.approx(1e-6)


@pytest.mark.parametrize(
    ("levels", "rates", "cause"),
    [([0.1, 0.2], [1e-3, 1e-2], "rises"), ([0.2, 0.1], [1e-2, 1e-3], "rising levels"), ([0.1], [1e-3], "two points")],
)
def test_bad_hazard_curves_are_refused(levels, rates, cause):
    with pytest.raises(InputError, match=cause):
        HazardCurve("bad", "PGA", levels, rates)


def test_a_member_that_cannot_stand_counts_once_a_year_and_once_a_life():
    weak = seismic_risk([Fragility(1.0, 0.4, 0.1)], POWER)
    standing = closed_form(1.0, 0.4)
    assert weak.frequency.value[0] == pytest.approx(0.1 + 0.9 * standing, rel=1e-5)
    lifetime = Lifetime([0], [weak])
    assert lifetime.probability(50).value[0] == pytest.approx(1 - 0.9 * np.exp(-50 * 0.9 * standing), rel=1e-3)
    assert lifetime.discounted_loss(50, 0.0, [1.0]).value == pytest.approx(0.1 + 50 * 0.9 * standing, rel=1e-3)


def test_loss_weights_the_frequency_of_being_in_each_state():
    medians, ratios = np.array([0.2, 0.5, 0.9, 1.4]), np.array([0.03, 0.25, 0.75, 1.0])
    reached = closed_form(medians, 0.35)
    in_state = reached - np.append(reached[1:], 0)
    risk = seismic_risk([Fragility(median, 0.35) for median in medians], POWER)
    assert risk.annual_loss(ratios, 1e6).value == pytest.approx(1e6 * in_state @ ratios, rel=2e-3)


@given(st.lists(st.tuples(st.floats(0.05, 3), st.floats(0, 1.2), st.floats(0, 0.3)), min_size=4, max_size=4))
def test_crossing_curves_give_no_negative_probability_or_frequency(parameters):
    fragilities = [Fragility(*values) for values in parameters]
    probabilities = state_probabilities(fragilities, np.geomspace(0.01, 10, 40))
    assert probabilities.min() >= 0
    assert probabilities.sum(axis=0) == pytest.approx(1)
    assert np.all(np.diff(frequency(*fragilities)) <= 1e-15)


@pytest.mark.parametrize("count", [20, 500])
def test_interval_of_the_frequency_is_near_the_exact_one_for_lognormal_capacities(count):
    """The reference is the generalised pivot of Krishnamoorthy and Mathew (2003) for the mean of a lognormal."""
    logs, rng = np.log(0.8) + 0.3 * stats.norm.ppf((np.arange(count) + 0.5) / count), np.random.default_rng(1)
    low, high = seismic_risk([fit_fragility(np.exp(logs), rng=rng)], POWER).frequency.interval[:, 0]
    assert low < closed_form(0.8, 0.3) < high
    beta = logs.std() * np.sqrt(count / rng.chisquare(count - 1, 50_000))
    exact = np.quantile(closed_form(np.exp(rng.normal(logs.mean(), beta / np.sqrt(count))), beta), [0.025, 0.975])
    assert np.log(high / low) == pytest.approx(np.log(exact[1] / exact[0]), rel=0.25)


def test_probability_under_a_rising_rate():
    assert life([0, 100], [1e-3, 5e-3]).probability(50).value[0] == pytest.approx(1 - np.exp(-0.1), rel=2e-3)


def test_discounted_loss_of_a_level_rate_is_an_annuity():
    expected = 1e6 * 1e-3 * (1 - 1.02**-80) / np.log(1.02)
    assert life([20, 100], [1e-3, 1e-3]).discounted_loss(100, 0.02, [1.0], 1e6).value == pytest.approx(
        expected, rel=2e-3
    )


@pytest.mark.parametrize(
    ("repair", "avoided"),
    [
        ({"restores": 1.0}, 40 * 60),  # the rate is lower by 40 years' growth, for 60 years
        ({"restores": 0.5}, 20 * 60),
        ({"restores": 0.0, "stops_for": np.inf}, 60 * 60 / 2),
        ({"restores": 0.0, "stops_for": 20.0}, 20 * 20 / 2 + 20 * 40),
        ({"restores": 1.0, "stops_for": np.inf}, 40 * 60 + 60 * 60 / 2),
    ],
)
def test_loss_avoided_by_a_repair_under_a_linear_rate(repair, avoided):
    value = life([0, 100], [1e-3, 11e-3]).avoided_loss([40], 100, 0.0, [1.0], **repair).value[0]
    assert value == pytest.approx(1e-4 * avoided, rel=2e-3)


def test_members_that_fell_before_a_repair_do_not_fall_again():
    risks = [seismic_risk([Fragility(100.0, 0.1, fallen)], POWER) for fallen in (0.0, 0.5)]
    avoided = Lifetime([0, 100], risks).avoided_loss([40, 80], 100, 0.0, [1.0]).value
    # Repaired at 40, those due to fall between 60 and 100 are spared; repaired at 80, all that still stand.
    assert avoided == pytest.approx([0.5 * 0.4, 0.5 * 0.2], rel=2e-3)


def test_best_repair_with_no_discount_is_at_mid_life():
    ages = np.arange(101)
    assert np.argmax(life([0, 100], [1e-3, 11e-3]).avoided_loss(ages, 100, 0.0, [1.0]).value) == 50


def test_restoring_needs_the_risk_when_new():
    with pytest.raises(InputError, match="Start the ages at 0"):
        life([30, 100], [1e-3, 2e-3]).avoided_loss([50], 100, 0.02, [1.0])


def test_interval_of_the_frequency_covers_the_truth_with_half_of_twenty_records_censored():
    """The hazard is steep, so a scatter that comes out too small by chance understates the frequency most."""
    unsafe, safe = misses(20, 0.5, [4.0], 200, np.random.default_rng(3))[0]
    assert 200 * (unsafe + safe) <= stats.binom.ppf(0.9, 200, 0.05)


def test_model_uncertainty_raises_the_frequency_and_its_interval_by_the_closed_form():
    hazard = HazardCurve("power law", "PGA", [0.1, 1], [1e-3, 1e-5])
    fit = fit_fragility(np.exp(np.random.default_rng(0).normal(0, 0.3, 60)), rng=np.random.default_rng(1))
    wider = fit.with_model_uncertainty(0.4)
    assert (wider.median, wider.beta_fit, wider.beta) == pytest.approx((fit.median, fit.beta, np.hypot(fit.beta, 0.4)))
    before, after = (seismic_risk([one], hazard).frequency for one in (fit, wider))
    factor = np.exp((2 * 0.4) ** 2 / 2)
    assert after.value == pytest.approx(factor * before.value, rel=2e-3)
    assert after.interval == pytest.approx(factor * before.interval, rel=2e-3)


def test_a_site_factor_raises_the_frequency_by_its_power():
    hazard, curves = HazardCurve("rock", "PGA", [0.1, 1], [1e-3, 1e-6]), [Fragility(0.8, 0.4)]
    rock, soil = (seismic_risk(curves, one).frequency.value for one in (hazard, hazard.amplified(1.2)))
    assert soil == pytest.approx(1.2**3 * rock, rel=2e-3)
    assert hazard.amplified([1.5, 1.0]).levels == pytest.approx([0.15, 1])
    with pytest.raises(InputError, match="3 site factors"):
        hazard.amplified([1, 1, 1])


def test_the_interval_of_a_gain_goes_below_zero_only_if_its_replicates_do():
    skewed = np.exp(stats.norm.ppf((np.arange(1000) + 0.5) / 1000))
    low = Estimate(np.array([1.0, 0.5]), np.column_stack([skewed, skewed - 0.5]), 1000, signed=True).interval[0]
    assert low[0] == pytest.approx(np.exp(-1.96), rel=0.02) and low[1] < 0
