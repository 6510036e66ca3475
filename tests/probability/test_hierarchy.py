"""The member's mean and scatter, from its places."""

import numpy as np
import pytest

from rcdeg.probability.hierarchy import BETWEEN_PLACES, fit_place, learn


@pytest.mark.parametrize("size", [1, 2, 3])
def test_readings_that_say_nothing_leave_each_variable_its_prior_scatter(size):
    place = fit_place(lambda z: np.zeros(len(z)), np.eye(size))
    population = learn([place], np.eye(size))
    assert np.mean(population.scatter**2, axis=0) == pytest.approx([BETWEEN_PLACES] * size, rel=0.01)
