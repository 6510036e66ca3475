"""Random variables, sampling and structural reliability methods. Nothing here knows of concrete."""

from rcdeg.probability.catalogue import distribution
from rcdeg.probability.design_points import DesignPoints, FormOptions, form_many
from rcdeg.probability.distributions import (
    Beta,
    Distribution,
    Gamma,
    Gumbel,
    Lognormal,
    Normal,
    TruncatedNormal,
    Uniform,
    Weibull,
)
from rcdeg.probability.empirical import Empirical
from rcdeg.probability.first_order import FormResult, form, series_beta
from rcdeg.probability.results import Reliability
from rcdeg.probability.safety_factor import lognormal_beta
from rcdeg.probability.sampling import latin_hypercube
from rcdeg.probability.simulation import importance_sampling, monte_carlo, subset_simulation

__all__ = [
    "Beta",
    "DesignPoints",
    "Distribution",
    "Empirical",
    "FormOptions",
    "FormResult",
    "Gamma",
    "Gumbel",
    "Lognormal",
    "Normal",
    "Reliability",
    "TruncatedNormal",
    "Uniform",
    "Weibull",
    "distribution",
    "form",
    "form_many",
    "importance_sampling",
    "latin_hypercube",
    "lognormal_beta",
    "monte_carlo",
    "series_beta",
    "subset_simulation",
]
