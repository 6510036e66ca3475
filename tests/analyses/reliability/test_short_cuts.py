"""Each quick route of a simulation against the plain one, on the same points."""

from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from rcdeg.analyses.context import Run
from rcdeg.analyses.reliability.initiations import TOLERANCE, initiations_of
from rcdeg.analyses.reliability.last import Last
from rcdeg.analyses.reliability.model import Model
from rcdeg.lifecycle.reliability import under_repeated_loads
from rcdeg.lifecycle.reliability.falling_sums import sums_at_most
from rcdeg.lifecycle.reliability.problem import Problem
from rcdeg.lifecycle.reliability.weakening import Weakening
from rcdeg.probability import Gumbel, Lognormal, Normal
from rcdeg.study.exposure import exposed_section
from rcdeg.study.loading import open_study, overridden, parse_study

VARIABLES = {"r": Lognormal(200, 25), "rate": Lognormal(1.0, 0.8), "s": Gumbel(100, 20), "t": Normal(120, 15)}
POINTS = 1.5 * np.random.default_rng(1).standard_normal((3000, 4))
LOADS = {"a": "s", "b": "t"}


def states(x, age):
    left = x["r"] - x["rate"] * np.maximum(age - 7, 0)
    return {"a": (left, x["s"]), "b": left - 0.01 * age**2 - x["t"], "unloaded": left - 130}


def failed(limit_states, ages):
    return Problem(limit_states, VARIABLES, None, 0.0).failed(POINTS, np.array(ages, float))


@pytest.mark.parametrize("ages", [[30], [0, 60], range(0, 61, 3)])
def test_bisection_finds_the_failures_of_every_age(ages):
    plain = failed(states, ages)
    assert 0.1 < plain.mean() < 0.9
    assert np.array_equal(failed(Weakening(states), ages), plain)


@pytest.mark.parametrize("marked", [Weakening, lambda states: states], ids=["by bounds", "by every period"])
@pytest.mark.parametrize(("ages", "start"), [([0, 20, 40, 60], 0), ([12.5, 13, 33.3, 50.3], 11.2), ([5, 40], 10)])
def test_a_life_of_periods_is_the_product_of_their_chances(marked, ages, start):
    found = failed(under_repeated_loads(marked(states), VARIABLES, LOADS, 1.0, start), ages)
    x = {name: each.from_normal(z) for (name, each), z in zip(VARIABLES.items(), POINTS.T, strict=True)}
    first = stats.gumbel_r(VARIABLES["s"].mode, VARIABLES["s"].scale)
    second = stats.norm(120, 15)
    for age, (a, b, unloaded, _) in zip(ages, found, strict=True):
        ends = np.arange(age, min(start, age - 0.5), -1.0)[:, None]
        each = states(x, ends)
        assert np.array_equal(a, first.logcdf(each["a"][0]).sum(axis=0) <= first.logcdf(x["s"]))
        assert np.array_equal(b, second.logcdf(each["b"] + x["t"]).sum(axis=0) <= second.logcdf(x["t"]))
        assert np.array_equal(unloaded, each["unloaded"].min(axis=0) <= 0)


def test_points_of_different_ages_get_what_each_would_alone():
    life = under_repeated_loads(states, VARIABLES, LOADS, 1.0)
    problem = Problem(life, VARIABLES, None, 0.0)
    ages = np.resize([3.0, 25.5, 60.0], len(POINTS))
    alone = [problem.at(POINTS[index : index + 1], ages[index])[0] for index in range(9)]
    assert problem.at(POINTS, ages)[:9] == pytest.approx(np.array(alone), rel=1e-9)


@pytest.mark.parametrize("points", [5, 6000])
def test_bounds_settle_sums_of_falling_terms_as_adding_them_up_does(points):
    rng = np.random.default_rng(4)
    terms = -np.cumsum(rng.exponential(size=(points, 70)) * (rng.random((points, 70)) < 0.3), axis=1)
    counted = rng.random((5, 70)) < [[0.1], [0.5], [0.5], [1], [0]]
    limit = -rng.uniform(0, 900, points)
    asked = []

    def some(rows, places):
        asked.append(len(rows))
        return terms[rows, places]

    found = sums_at_most(some, terms[:, 0], terms[:, -1], counted, limit)
    assert np.array_equal(found, counted @ terms.T <= limit)
    assert sum(asked) < max(0.3 * terms.size, 400)


def test_each_point_gets_its_own_limit_state_in_a_call_that_is_split_by_them():
    problem = Problem(under_repeated_loads(states, VARIABLES, LOADS, 1.0), VARIABLES, None, 0.0)
    x = problem.joint.values(POINTS)
    ages = np.resize([3.0, 25.5], len(POINTS))
    modes = np.resize([0, 1, 2], len(POINTS))
    together = problem.margins(x, ages)[np.arange(len(ages)), modes]
    assert problem.margin_each(x, ages, modes) == pytest.approx(together, rel=1e-9)


def inspected_run(changes):
    return Run(
        parse_study(overridden(open_study(Path(__file__).parents[3] / "models/inspected-beam.toml")[1], changes))
    )


def inspected_beam(changes):
    return Model(inspected_run(changes))


ZONE = {"start": 1000, "end": 3000, "faces": ["bottom"], "rate": "penetration", "penetration": 0.05}
TOP_BARS = [{"count": 4, "diameter": 25}, {"count": 3, "diameter": 16, "face": "top"}]


@pytest.mark.parametrize(
    "changes",
    [
        {"corrosion.pitting": True},
        {"section.cover": 40, "chloride.initial": 0.4},
        {"section.bars": TOP_BARS, "chloride.faces": ["top"], "corrosion.zones": [ZONE], "observations": []},
    ],
    ids=["2D", "a given cover", "zones in 1D"],
)
def test_the_table_of_initiation_gives_what_the_ingress_does(changes):
    assert initiations_of(inspected_run(changes))
    model = inspected_beam(changes)
    x = model.joint().values(2 * np.random.default_rng(5).standard_normal((1500, len(model.variables))))
    ages = np.linspace(0, 90, 1500)
    scores = np.column_stack([x[name] for name in x if name.startswith("pit.")] or [ages])
    for rows in (slice(None), slice(None, None, 3)):
        some = {name: values[rows] for name, values in x.items()}
        study = model.at(some)
        read = model.losses(study, some, ages[rows])
        solved = exposed_section(study).losses(ages[rows, None], len(ages[rows]), pit_scores=scores[rows])
        for one, other in zip(read.zones or [read], solved.zones or [solved], strict=True):
            assert one.initiation == pytest.approx(other.initiation, rel=TOLERANCE)
            assert one.stirrups_initiation == pytest.approx(other.stirrups_initiation, rel=TOLERANCE)
            assert np.abs(one.bars - other.bars).mean() < 1e-5 < other.bars.mean()
            assert np.abs(one.stirrups - other.stirrups).mean() < 1e-5


@pytest.mark.parametrize(
    "changes",
    [
        {"chloride.build_up": 5},
        {"carbonation": {"coefficient": 4}},
        {"corrosion": {"rate": "current", "water_cement": 0.5}},
        {"corrosion": {"rate": "concentration", "coefficient": 0.01}},
        {"section.stirrups.diameter": {"dist": "normal", "mean": 12, "sd": 0.5}},
    ],
    ids=str,
)
def test_there_is_no_table_where_more_than_the_cover_and_the_critical_share_count(changes):
    assert initiations_of(inspected_run(changes)) is None


def test_some_of_the_last_points_get_what_they_would_alone():
    changes = {"carbonation": {"coefficient": 4}, "corrosion.pitting": True}
    model = inspected_beam(changes)
    problem = Problem(model.states, model.variables, None, 0.0)
    points = np.random.default_rng(6).standard_normal((1200, len(model.variables)))
    problem.at(points, 60.0)
    for rows in (np.arange(0, 1200, 2), np.repeat(np.arange(0, 1200, 3), 2), np.tile(np.arange(300), 2), [5, 9]):
        ages = np.linspace(10, 80, len(rows))
        fresh = inspected_beam(changes)
        alone = Problem(fresh.states, fresh.variables, None, 0.0).at(points[rows], ages)
        assert problem.at(points[rows], ages) == pytest.approx(alone, rel=1e-9)


def test_a_cover_from_the_far_tail_leaves_a_zone_its_nearest_bars():
    zone = ZONE | {"faces": ["top"]}
    shape = {"section.shape": "tee", "section.flange_width": 1500, "section.flange_thickness": 150}
    model = inspected_beam(shape | {"section.bars": TOP_BARS, "corrosion.zones": [zone], "observations": []})
    x = {name: np.array([each.mean]) for name, each in model.variables.items()} | {"section.cover": np.array([130.0])}
    lost = model.losses(model.at(x), x, np.array([500.0])).zones[0].bars[0, 0]
    assert not lost[:4].any()
    assert lost[4:].all()


def test_a_corroding_girder_only_weakens():
    model = inspected_beam({"corrosion.pitting": True})
    assert isinstance(model.over_life(model.states), Weakening)
    problem = Problem(model.states, model.variables, None, 0.0)
    points = 2 * np.random.default_rng(2).standard_normal((500, len(model.variables)))
    margins = np.array([problem.at(points, age) for age in range(0, 101, 5)])
    assert np.diff(margins, axis=0).max() < 1e-6


def test_points_that_differ_only_in_a_pit_get_what_each_would_alone():
    sizes = {"section.bars.0.diameter": {"dist": "normal", "mean": 25, "sd": 1}}
    model = inspected_beam(
        sizes | {"corrosion.pitting": True, "corrosion.pit_length": {"dist": "uniform", "min": 100, "max": 900}}
    )
    problem = Problem(model.states, model.variables, None, 0.0)
    points = np.random.default_rng(3).standard_normal((8, len(model.variables)))
    is_pit = np.char.startswith(list(model.variables), "pit.")
    points = np.where(is_pit, points, np.repeat(points[:2], 4, axis=0))
    ages = np.array([50.0, 50, 50, 70, 70, 70, 70, 70])
    alone = [problem.at(point[None], age)[0] for point, age in zip(points, ages, strict=True)]
    assert problem.at(points, ages) == pytest.approx(np.array(alone), rel=1e-9)


@pytest.mark.parametrize(
    "own",
    [
        {"corrosion": {"law": lambda steel, age: 0.1 * (age < 30) + 0 * steel.diameter}},
        {"corrosion.laws": {"yield_stress": lambda loss: 1 - loss}},
        {"reliability.limit_states": {"own": lambda x, age: age - x["steel_loss"]}},
    ],
    ids=["corrosion", "steel", "limit state"],
)
def test_nothing_is_assumed_of_a_users_function(own):
    model = inspected_beam(own)
    assert not isinstance(model.over_life(model.states), Weakening)


def test_a_kept_value_goes_when_its_numbers_change_in_place():
    last = Last()
    numbers = np.ones(3)
    assert last([numbers], numbers.sum) == 3
    assert last([numbers.copy()], lambda: pytest.fail("computed again")) == 3
    numbers[2] = 5
    assert last([numbers], numbers.sum) == 7
