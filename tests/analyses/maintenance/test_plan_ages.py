"""A repair plan finds ages of its own. The capacities are given by a formula here, in place of pushovers."""

import numpy as np
import pytest
from scipy.optimize import brentq

from rcdeg.analyses.maintenance import plans
from rcdeg.analyses.maintenance.ages import followed
from rcdeg.analyses.maintenance.strengths import Strengths

pytestmark = pytest.mark.filterwarnings("ignore::rcdeg.errors.RcdegWarning")

BEAM = {
    "chloride": None,
    "beam.span": 6000,
    "corrosion.initiation": 23,
    "maintenance": {"limits": [0.05, 0.3], "gamma_rate": 1e6, "cost_ratios": [0.1]},
}


def capacity(steel):
    """Slowly at first, and then over a cliff."""
    return 1 - 0.5 * steel - 0.2 / (1 + np.exp(-(steel - 0.25) / 0.02))


def push(run):
    return Strengths(capacity(run.drawn_losses[0].bars[..., 0]))


def years_to(limit, penetration=0.05):
    steel = brentq(lambda lost: 1 - capacity(lost) - limit, 0, 1)
    return 10 * (1 - np.sqrt(1 - steel)) / penetration


@pytest.mark.parametrize("ages", [[0, 10], [0, 300], list(range(0, 100, 5))])
def test_the_lives_are_exact_whatever_the_ages(beam, ages):
    found = plans.analyse(*followed(beam(BEAM | {"ages": ages}), push))
    lives = [each.lives.median for each in found.limits]
    assert lives == pytest.approx([23 + years_to(0.05), 23 + years_to(0.3)], rel=0.005)


def test_a_beam_that_is_behind_the_mean_loss_gains_what_that_does_from_then_on(beam):
    measured = {"age": 23 + years_to(0.12), "loss": 0.02}
    run = beam(BEAM | {"maintenance": BEAM["maintenance"] | {"limits": [0.1], "measured": measured}})
    left = plans.analyse(*followed(run, push)).limits[0].remaining.median
    assert left == pytest.approx(years_to(0.2) - years_to(0.12), rel=0.02)


def test_an_age_with_no_capacity_is_passed_over(beam):
    def failing(run):
        return Strengths(np.where(np.array(run.study.ages) > 90, np.nan, push(run).bending))

    run, (moments, _) = followed(beam(BEAM), failing)
    assert np.isfinite(moments).all() and 55 < run.study.ages[-1] <= 90


def test_a_beam_that_never_corrodes_is_followed_to_the_end(beam):
    run, (moments, _) = followed(beam(BEAM | {"corrosion.penetration": 0}), push)
    assert run.study.ages[-1] == 1000 and len(run.study.ages) < 10 and np.ptp(moments) == 0


def test_histories_that_start_late_are_followed_past_the_horizon(beam):
    late = {"corrosion.initiation": {"dist": "lognormal", "mean": 95, "cov": 0.6}, "sampling.samples": 12}
    late["corrosion.effects"] = ["area"]
    run = beam(BEAM | late | {"maintenance": {"limits": [0.1], "cost_ratios": [0.1]}})
    lives = plans.analyse(*followed(run, lambda at: Strengths(1 - at.drawn_losses[0].bars[..., 0]))).limits[0].lives
    starts = 95 / np.sqrt(1.36) * np.exp(np.array([-1.645, 0, 1.645]) * np.sqrt(np.log(1.36)))
    assert lives == pytest.approx(starts + 10 * (1 - np.sqrt(0.9)) / 0.05, rel=0.01)
