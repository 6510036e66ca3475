"""Sequential Monte Carlo against posteriors that are known."""

import numpy as np
from pytest import approx
from scipy.stats import norm

from rcdeg.probability.bayes import sample_posterior


def test_one_sample_in_a_heavy_tail_does_not_stay_as_a_clump():
    def log_likelihood(z):
        mixture = 0.98 * norm.pdf(z[:, 0], -1, 0.7) + 0.02 * norm.pdf(z[:, 0], -1, 2.0)
        return np.log(mixture) - norm.logpdf(z[:, 0]) - 1e3 * (z[:, 0] < -4)

    rng = np.random.default_rng(0)
    prior = rng.standard_normal((10_000, 2))
    prior[0, 0] = 4.8
    points = sample_posterior(log_likelihood, prior, rng).points
    assert np.mean(points[:, 0] > 4) < 0.001  # 0.02 Φ(-2.5) is 0.00012
    assert points.std(axis=0) == approx([0.76, 1], rel=0.03)
