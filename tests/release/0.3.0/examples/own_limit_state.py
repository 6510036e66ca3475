"""Your own limit state: first from Python alone, then beside flexure and shear in a study."""

import numpy as np

import rcdeg
from rcdeg.probability import Gumbel, Lognormal, form, importance_sampling
from rcdeg.study.models import models


def tie(x):
    """A corroded tie of 500 mm². A limit state gets arrays and returns margins; zero or less is failure."""
    return 500 * (1 - x["loss"]) * x["fy"] / 1000 - x["force"]


def too_much_rust(x, age):
    """In a study, `x` holds every input by its dotted key, the steel losses, and your own variables."""
    return x["tolerated"] - x["steel_loss"]


if __name__ == "__main__":
    variables = {"fy": Lognormal(550, 35), "loss": Lognormal(0.15, 0.05), "force": Gumbel(110, 20)}
    result = form(tie, variables)
    print(f"FORM: beta {result.beta:.2f}; the force has {result.importance['force']:.0%} of the uncertainty")
    result = importance_sampling(tie, variables, rng=np.random.default_rng(1))
    print(f"Importance sampling: beta {result.beta:.2f} ({result.beta_low:.2f} to {result.beta_high:.2f})")

    tolerated = {"name": "tolerated", "value": {"dist": "lognormal", "mean": 0.25, "cov": 0.2}}
    results = rcdeg.run(
        models()["girder"],
        overrides={"ages": [10, 20, 30], "corrosion.initiation": 0, "reliability.variables": [tolerated]},
        limit_states={"rust": too_much_rust},
    )
    print(results["reliability"].pivot(index="age_years", columns="limit_state", values="beta").round(2))
