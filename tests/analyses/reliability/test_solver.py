"""The ages, samples and checks that a study's reliability method is given, and FORM's correction."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from rcdeg.analyses.context import Observed
from rcdeg.analyses.reliability import findings, indices, solver
from rcdeg.analyses.reliability.model import Model
from rcdeg.analyses.reliability.solver import Solver
from rcdeg.errors import RcdegWarning
from rcdeg.lifecycle.reliability import LifeReliability
from rcdeg.probability.results import from_count
from tests.analyses.reliability.test_model import study

RANDOM = {"corrosion.penetration": {"dist": "lognormal", "mean": 0.01, "cov": 0.2}}


def result(beta):
    return from_count(round(1e9 * stats.norm.sf(beta)), 10**9)


class Method:
    """Stands in for the method: beta is `curve(age)`, and a check finds it lower by `overrated`."""

    def __init__(self, monkeypatch, curve=lambda age: 4 - age / 20.5, overrated=0.0, **changes):
        self.curve, self.overrated, self.changes, self.calls = curve, overrated, changes, []
        monkeypatch.setattr(solver, "reliability_over_time", self)

    def __call__(self, states, variables, ages, correlation, method, check, **more):
        self.calls.append(more | {"ages": list(ages), "check": check})
        own = {"method": method, "evaluations": 50} | self.changes
        found = tuple(replace(result(self.curve(age)), **own) for age in ages)
        checks = tuple(result(self.curve(age) - self.overrated) for age in ages)
        return LifeReliability(tuple(map(float, ages)), {"system": found}, {"system": checks} if check else {})

    def checked(self):
        return sorted(age for call in self.calls for age in call["ages"] if call["check"])


def solving(changes):
    run = study({"reliability.target": 3} | changes)
    return Solver(run, Model(run))


@pytest.mark.parametrize(
    ("changes", "ages", "checked"),
    [
        ({}, range(51), [0, 20, 50]),
        ({"corrosion": None, "reliability.target": 1}, [0, 50], [0, 50]),
        ({"corrosion": None, "reliability.limit_states": {"g": lambda x, age: 1 + age}}, range(51), [0, 20, 50]),
        ({"ages": [0]}, [0], [0]),
        (RANDOM | {"reliability.target": 1}, [*range(0, 50, 4), 50], [*range(0, 50, 4), 50]),
        ({"reliability.target": [[0, 1], [12.5, 1], [80, 1]], "corrosion": None}, [0, 12.5, 50], [0, 12.5, 50]),
        ({"reliability.method": "subset_simulation", "reliability.target": 1}, [0, 50], [0, 50]),
    ],
    ids=["fixed loss", "no ageing", "own state", "new", "random loss", "a target by age", "simulation"],
)
def test_form_fills_in_the_ages_where_that_is_cheap_and_checks_them_where_the_loss_is_random(
    monkeypatch, changes, ages, checked
):
    method = Method(monkeypatch)
    assert solving(changes).curve().ages == tuple(ages)
    assert method.checked() == checked


@pytest.mark.parametrize(("evaluations", "count"), [(1000, 51), (50_000, 2)])
def test_ages_are_not_filled_in_where_a_long_simulation_stands_in_for_form(monkeypatch, evaluations, count):
    def curve(states, variables, ages, *more, **options):
        life = method(states, variables, ages, *more, **options)
        first, *others = life.results["system"]
        cheap = replace(first, method="subset_simulation", evaluations=10)
        return replace(life, results={"system": (cheap, *others)})

    method = Method(monkeypatch, method="subset_simulation", evaluations=evaluations)
    monkeypatch.setattr(solver, "reliability_over_time", curve)
    assert len(solving({"reliability.target": 1}).curve().ages) == count


@pytest.mark.parametrize(("overrated", "near"), [(0.2, [16, 17]), (0.3, [14, 15])])
def test_a_corrected_curve_is_checked_in_the_years_either_side_of_its_crossing(monkeypatch, overrated, near):
    method, solve = Method(monkeypatch, overrated=overrated), solving({})
    life = solve.settled(solve.curve())
    assert method.checked() == list(life.ages) == sorted({*range(0, 50, 4), 50, *near})
    assert life.crossing(3).age == pytest.approx(20.5 * (1 - overrated), abs=1e-3)


def test_no_age_is_added_past_the_last_or_for_a_target_that_is_missed_from_the_start(monkeypatch):
    Method(monkeypatch, overrated=0.2)
    assert solving({"ages": [0, 16.5]}).curve().ages == (*range(0, 17, 2), 16.5)
    assert solving({"reliability.target": 5}).curve().ages == (*range(0, 50, 4), 50)
    assert solving({"ages": [0, 33.5], "reliability.target": 3.8 - 32.5 / 20.5}).curve().ages[-4:] == (30, 32, 33, 33.5)


@pytest.mark.parametrize("changes", [{}, RANDOM], ids=["fixed loss", "random loss"])
def test_a_small_excess_of_form_does_not_delay_the_crossing_of_a_flat_curve(monkeypatch, changes):
    Method(monkeypatch, curve=lambda age: 3.1 - age / 305, overrated=0.025)
    solve = solving(changes)
    assert solve.settled(solve.curve()).crossing(3).age == pytest.approx(305 * 0.075, abs=0.05)


def test_a_corrected_crossing_is_followed_round_a_bend(monkeypatch):
    Method(monkeypatch, curve=lambda age: np.interp(age, [0, 18.6, 20, 50], [3.3, 3.25, 2.2, 2]), overrated=0.2)
    solve = solving({})
    at = solve.settled(solve.curve()).crossing(3)
    assert (at.earliest, at.latest) == (18, 19)


def test_form_that_agrees_with_its_check_is_left_as_it_is(monkeypatch):
    Method(monkeypatch, overrated=0.04)
    solve = solving({})
    assert solve.settled(solve([0, 41])).beta() == pytest.approx([4, 2], abs=1e-4)


@pytest.mark.parametrize(
    ("ends", "wanted"),
    [
        ({10: 3.5, 50: 1.5}, [20]),
        ({10: 3.01, 50: 1}, [18]),
        ({10: 4, 50: 2.99}, [42]),
        ({10: 3.5, 11: 2.5}, []),
    ],
)
def test_the_next_age_is_the_interpolated_crossing_but_a_fifth_of_the_bracket_off_its_ends(ends, wanted):
    life = LifeReliability(tuple(ends), {"system": tuple(map(result, ends.values()))})
    assert solving({})._nearer_the_crossings(life) == wanted


@pytest.mark.parametrize(("periods", "samples"), [(1, 5000), (4, 5000), (8, 2500), (100, 600)])
def test_the_check_of_a_life_of_many_periods_takes_fewer_samples(monkeypatch, periods, samples):
    method = Method(monkeypatch)
    solving({})([50], periods=periods)
    assert method.calls[0]["check"] == samples


@pytest.mark.parametrize(("name", "checked"), [("form", [0, 50]), ("monte_carlo", [0, 25, 50])])
def test_the_curve_beside_another_has_its_ages(monkeypatch, name, checked):
    method = Method(monkeypatch)
    life = solving({"reliability.method": name}).beside(LifeReliability((0.0, 25.0, 50.0), {}))
    assert life.ages == (0, 25, 50) and method.checked() == checked


def test_form_starts_from_inputs_that_corrode_by_the_last_age():
    early = {"corrosion.initiation": {"dist": "lognormal", "mean": 50, "cov": 0.2}}
    assert solving(early).starts == pytest.approx(np.array([[0, -2], [0, -4]]))


@pytest.mark.parametrize(("given", "samples"), [(None, 8000), (3000, 3000), (10**6, 200_000)])
def test_a_proof_load_truncates_the_resistance_in_a_sample_of_the_posterior(monkeypatch, given, samples):
    strength = {"steel.fy": {"dist": "normal", "mean": 500, "sd": 50}, "reliability.samples": given}
    run, method = (
        study(strength | {"observations": [{"kind": "proof_load", "age": 1e-6, "moment": 490}]}),
        Method(monkeypatch),
    )
    run.observed, run.carried = Observed(run, lambda x: np.full(2, -1.0), {}), run.study.loads_carried
    Solver(run, Model(run))([50])
    assert method.calls[0]["samples"] == samples
    # Dead and proof load make 855 kN·m, which needs a yield stress of 492 MPa.
    x = {"steel.fy": np.array([490.0, 495]), "loads.live_moment": np.full(2, 300.0)}
    assert method.calls[0]["log_likelihood"](x).tolist() == [-np.inf, -1]


@pytest.mark.parametrize(("method", "samples"), [("monte_carlo", 1_200_000), ("importance_sampling", 20_000)])
def test_monte_carlo_alone_takes_at_least_the_studys_samples(method, samples):
    run = study({"reliability.method": method, "sampling.samples": 1_200_000})
    assert Solver(run, Model(run)).samples == samples


def test_an_undetermined_crossing_is_looked_for_in_the_middle_of_its_bracket():
    run, counts = study({"reliability.target": 3}), [(1, 10**5), (0, 10), (5, 10)]
    life = LifeReliability((10.0, 15.0, 50.0), {"system": tuple(from_count(*each) for each in counts)})
    assert Solver(run, Model(run))._nearer_the_crossings(life) == [30]


@pytest.mark.parametrize("correct", [True, False])
def test_form_is_corrected_where_corrosion_may_or_may_not_have_begun(correct):
    """The member fails under a rare load, or at once when the steel starts to rust: two independent events."""
    own = {"g": lambda x, age: np.minimum(x["loads.live_moment"] - 150, x["corrosion.initiation"] - age)}
    changes = {"corrosion.initiation": {"dist": "lognormal", "mean": 50, "cov": 0.2}, "ages": [0, 27, 40]}
    changes |= {"reliability.limit_states": own, "reliability.target": 2.7, "reliability.correct": correct}
    run = study(changes | {"loads.live_shear": None, "reliability.flexure_factor": 2})
    with pytest.warns(RcdegWarning, match="take the simulation" if correct else "unsafe side"):
        tables = findings.of_reliability(run, indices.analyse(run)).tables
    start = stats.lognorm(np.log(1.04) ** 0.5, 0, 50 / 1.04**0.5)
    expected = stats.norm.isf(1 - stats.norm.cdf(3) * start.sf(27)) if correct else 3
    for name in ("reliability", "reliability_cumulative"):
        at_27 = tables[name].query("age_years == 27 and limit_state in ('g', 'system')")
        assert at_27["beta"].tolist() == pytest.approx([expected] * 2, abs=0.02)
    crossing = start.isf(stats.norm.cdf(2.7) / (stats.norm.cdf(3) if correct else 1))
    assert tables["reliability_target"]["age_years"].iloc[-1] == pytest.approx(crossing, abs=0.2)
    assert len(tables["reliability_sensitivity"].query("limit_state == 'g'")) == 6


def test_a_correction_that_is_switched_off_and_would_not_act_is_called_idle():
    """FORM is exact for one normal variable in a straight line."""
    own = {"g": lambda x, age: x["loads.live_moment"] - 150}
    run = study({"reliability.limit_states": own, "reliability.correct": False, "loads.live_shear": None})
    with pytest.warns(RcdegWarning, match="reliability.correct has no effect"):
        findings.of_reliability(run, indices.analyse(run))


@pytest.mark.parametrize(("target", "warned"), [(3.0, True), (2.5, False)])
def test_a_crossing_that_the_scatter_of_a_flat_curve_could_bring_forward_is_warned_of(target, warned):
    """Of 100,000 samples, 130 give an index of 3.01, within 0.06."""
    counts = [(130, 10**5), (130, 10**5), (5000, 10**5)]
    life = LifeReliability((0.0, 20.0, 30.0), {"system": tuple(from_count(*each) for each in counts)})
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        findings._warn_of_an_unsure_crossing(life, target)
    assert ["from 0 years on" in str(each.message) for each in caught] == [True] * warned
