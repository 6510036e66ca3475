"""The reliability index of a lognormal safety factor."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from rcdeg.errors import InputError


def lognormal_beta(
    resistance_mean: ArrayLike, resistance_cov: ArrayLike, demand_mean: ArrayLike, demand_cov: ArrayLike
) -> np.ndarray:
    """Beta of the safety factor R / S for independent lognormal resistance and demand (Pakiding, Eq. 4 and 5).

    The factor has mean (mu_R / mu_S)(1 + V_S²) and squared cov V_R² + V_S² + V_R² V_S²; beta is the mean of its
    logarithm over that logarithm's sd. The two means are positive and in the same unit.
    """
    mean_r, cov_r, mean_s, cov_s = (
        np.asarray(value, dtype=float) for value in (resistance_mean, resistance_cov, demand_mean, demand_cov)
    )
    if not np.all((mean_r > 0) & (mean_s > 0) & (cov_r >= 0) & (cov_s >= 0) & (cov_r + cov_s > 0)):
        raise InputError("a lognormal safety factor needs means above 0, no negative cov, and at least one cov above 0")
    log_variance = np.log1p(cov_r**2 + cov_s**2 + cov_r**2 * cov_s**2)
    return (np.log(mean_r / mean_s * (1 + cov_s**2)) - 0.5 * log_variance) / np.sqrt(log_variance)
