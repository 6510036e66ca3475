import numpy as np
import pytest
from scipy import stats

from rcdeg.errors import InputError, RcdegWarning
from rcdeg.probability import Beta, Gamma, Gumbel, Lognormal, Normal, TruncatedNormal, Weibull, latin_hypercube

SEVEN = [
    Lognormal(40, 5),
    Normal(450, 30),
    TruncatedNormal(3, 0.9, min=0),
    Beta(0.6, 0.15, 0.2, 2),
    Gumbel(10, 3),
    Weibull(5, 2),
    Gamma(2, 1),
]
BANDED = (-0.6) ** np.abs(np.subtract.outer(range(7), range(7)))


def strata(sample):
    return [sorted(np.floor(each.cdf(x) * len(x))) for each, x in zip(SEVEN, sample.T, strict=True)]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("target", [None, BANDED], ids=["zero", "given"])
def test_a_hundred_samples_meet_the_correlation(target, seed):
    sample = latin_hypercube(SEVEN, 100, np.random.default_rng(seed), target)
    assert np.abs(np.corrcoef(sample.T) - (np.eye(7) if target is None else target)).max() < 0.02
    assert strata(sample) == [list(range(100))] * 7
    if target is None:
        assert np.abs(stats.spearmanr(sample).statistic - np.eye(7)).max() < 0.02


@pytest.mark.parametrize("n", [1, 2, 3, 4, 100_000])
def test_any_size_is_stratified(n):
    assert strata(latin_hypercube(SEVEN, n, np.random.default_rng(0))) == [list(range(n))] * 7


def test_named_pairs_and_seeds():
    variables = {"a": Normal(0, 1), "b": Lognormal(1, 0.5), "c": Normal(5, 1)}
    first, again, other = (
        latin_hypercube(variables, 2000, np.random.default_rng(seed), {("c", "b"): 0.7}) for seed in (1, 1, 2)
    )
    assert np.corrcoef(first.T) == pytest.approx(np.array([[1, 0, 0], [0, 1, 0.7], [0, 0.7, 1]]), abs=0.005)
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_too_few_samples_for_a_given_matrix_are_warned_of():
    with pytest.warns(RcdegWarning, match="4 samples miss"):
        latin_hypercube(SEVEN, 4, np.random.default_rng(0), BANDED)


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        ([[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]], "not positive definite"),
        ([[1, 0.5, 0], [0.1, 1, 0], [0, 0, 1]], "symmetric"),
        ([[1, 0], [0, 1]], "3 by 3"),
        # Two lognormals with a cov of 1 cannot be correlated below -1 / (1 + cov²).
        ([[1, -0.6, 0], [-0.6, 1, 0], [0, 0, 1]], "allow -0.500 to 1.000"),
    ],
)
def test_impossible_matrices_are_refused(matrix, cause):
    with pytest.raises(InputError, match=cause):
        latin_hypercube([Lognormal(1, 1)] * 3, 50, np.random.default_rng(0), matrix)
