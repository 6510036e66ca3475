"""Reliability given observations, and FORM's check, against closed forms."""

import numpy as np
import pytest
from scipy import integrate, stats

from rcdeg.errors import InputError
from rcdeg.lifecycle.reliability import reliability_over_time
from rcdeg.probability import Normal
from rcdeg.probability.adaptive import AdaptiveSampler

UNIT = {name: Normal(0, 1) for name in "abc"}


def given(states, log_likelihood, ages=(0,)):
    options = {"method": "importance_sampling", "samples": 4000, "rng": np.random.default_rng(1)}
    return reliability_over_time(states, UNIT, ages, log_likelihood=log_likelihood, **options)


def covers(result, beta):
    return result.beta_low < beta < result.beta_high and abs(result.beta - beta) < 0.05


def test_a_sharp_reading_of_a_sum_gives_the_normal_posterior():
    # a + b is read as 3 ± 0.05, so a has mean 3 / 2.0025 and variance 1 - 1 / 2.0025.
    life = given(lambda x, t: {"g": 6 - t - x["a"] - x["c"]}, lambda x: -200 * (x["a"] + x["b"] - 3) ** 2, [0, 7])
    for age, result in zip(life.ages, life.results["g"], strict=True):
        assert covers(result, (6 - age - 3 / 2.0025) / np.sqrt(2 - 1 / 2.0025))


def test_a_finding_cuts_the_tail_off_and_the_system_sums_its_parts():
    life = given(
        lambda x, t: {"cut": 4 - x["a"] - x["b"], "free": 3.2 - x["c"], "never": 1 - x["a"]},
        lambda x: np.where(x["a"] < 0.5, 0.0, -np.inf),
    )
    cut = integrate.quad(lambda a: stats.norm.pdf(a) * stats.norm.sf(4 - a), -9, 0.5)[0] / stats.norm.cdf(0.5)
    assert covers(life.results["cut"][0], stats.norm.isf(cut))
    assert covers(life.results["system"][0], stats.norm.isf(1 - (1 - cut) * stats.norm.cdf(3.2)))
    assert life.results["never"][0].status == "no_failures"


def test_form_cannot_follow_observations():
    with pytest.raises(InputError, match="importance_sampling"):
        reliability_over_time(lambda x, t: {"g": 3 - x["a"]}, UNIT, [0], log_likelihood=lambda x: -(x["a"] ** 2))


def test_the_check_corrects_form_where_a_second_way_to_fail_appears_and_nowhere_else():
    def states(x, age):
        return {"two": np.minimum(3 - x["a"], 9 - age - x["b"]), "plane": 4 - x["c"]}

    life = reliability_over_time(states, UNIT, [0, 5.9], starts=[0, 4, 0], check=4000, rng=np.random.default_rng(1))
    assert life.beta("two") == pytest.approx([3, 3], abs=1e-3)
    assert life.overrated()[1] == 5.9
    fixed = life.corrected()
    assert covers(fixed.results["two"][1], stats.norm.isf(1 - stats.norm.cdf(3) * stats.norm.cdf(3.1)))
    assert fixed.beta()[1] <= fixed.beta("two")[1]
    assert [each.method for each in (fixed.results["two"][0], *fixed.results["plane"])] == ["form"] * 3


def test_a_check_too_rough_to_tell_takes_more_samples():
    def states(x, age):
        return {"curved": 1.5 - x["a"] - 0.14 * x["b"] ** 2}

    beta = stats.norm.isf(integrate.quad(lambda b: stats.norm.pdf(b) * stats.norm.sf(1.5 - 0.14 * b**2), -9, 9)[0])
    assert 1.5 - beta > 0.15
    for seed in range(8):
        life = reliability_over_time(states, UNIT, [0], check=50, rng=np.random.default_rng(seed))
        result = life.corrected().results["curved"][0]
        assert life.overrated() and result.beta_low < beta < result.beta_high


@pytest.mark.parametrize("seed", range(3))
def test_a_reading_of_another_variable_leaves_high_indices_as_they_were(seed):
    others = [f"x{index}" for index in range(9)]
    life = reliability_over_time(
        lambda x, t: {"g": 7.5 - t - sum(x[name] for name in others) / 3},
        {name: Normal(0, 1) for name in ["read", *others]},
        [0, 1, 2],
        method="importance_sampling",
        samples=4000,
        rng=np.random.default_rng(seed),
        log_likelihood=lambda x: -50 * (x["read"] - 1) ** 2,
    )
    for age, result in zip(life.ages, life.results["g"], strict=True):
        assert covers(result, 7.5 - age)


def test_a_remote_event_that_few_samples_carry_gets_a_bound_and_no_estimate():
    sampler = AdaptiveSampler(2, np.random.default_rng(1), lambda u: -(u[:, 1] ** 2))
    (result,) = sampler.reliabilities(lambda u: u[:, :1] > 7, [], [], 300)
    assert result.status == "no_failures" and "bound" in result.message
    assert result.beta < 7
