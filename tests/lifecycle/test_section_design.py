from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy import integrate, special

from rcdeg.durability import ConcentrationRate, SurfaceChloride
from rcdeg.errors import AnalysisError, InputError
from rcdeg.lifecycle.design import FieldCorrosion, LayeredSection, Row, SectionProblem, design_section, simulate_section
from rcdeg.probability import distribution

SMALL = SectionProblem(
    width=400,
    depths=[550, 600, 650],
    insets=[50, 100],
    diameters=[12, 16, 22],
    rows=[Row(6, corners=True), Row(4)],
    fc=distribution("lognormal", mean=35, sd=5),
    fy=distribution("lognormal", mean=500, sd=30),
    moment=distribution("lognormal", mean=270, cov=0.15),
    target=[[0, 4.0], [30, 3.5], [50, 1.5]],
    life=50,
    losses=FieldCorrosion(SurfaceChloride(300.0, 1.0), 0.0, ConcentrationRate(0.02), cell=9.0),
)


def by_depth(shape, y, z, diameter, ages):
    """A loss that falls quickly with cover and with bar size, so that the best layout is not the obvious one."""
    cover = np.minimum(y + shape.height / 2, shape.width / 2 - np.abs(z))
    return np.minimum(ages[:, None] * 0.5 * np.exp(-cover / 60) / diameter, 1)


@pytest.mark.parametrize(
    "problem",
    [SMALL, replace(SMALL, losses=None), replace(SMALL, losses=by_depth, target=[[0, 3], [17, 4.2], [21, 2]], gap=25)],
)
def test_the_search_equals_full_enumeration(problem):
    feasible = []
    for depth, inset, *sizes in product(problem.depths, problem.insets, [12, 16, 22], [12, 16, 22], [0, 12, 16, 22]):
        inner, corner, upper = sizes
        pitch = (400 - 2 * inset) / 5
        fits = pitch - max(inner, (inner + corner) / 2, upper) >= problem.gap
        if fits and (problem.betas(LayeredSection(depth, inset, tuple(sizes))) >= problem.targets).all():
            feasible.append((400 * (depth + inset), np.pi / 4 * (4 * inner**2 + 2 * corner**2 + 4 * upper**2)))
    assert 0 < len(feasible) < 150
    for design in design_section(problem, [1, 20, 50, 100, 1000]):
        assert design.cost == pytest.approx(min(concrete + design.cost_ratio * steel for concrete, steel in feasible))
        assert (np.array(design.betas) >= problem.targets).all()
        assert design.analysed < design.candidates == 216


def test_each_bar_corrodes_as_the_closed_form_for_its_place():
    section = LayeredSection(600, 50, (16, 16, 16))
    _, losses = SMALL.section_losses(section)

    def exact(up, across):
        def content(age):
            sound = [special.erf(x / np.sqrt(1200 * age)) for x in (up, across, 400 - across)]
            return 1 - sound[0] * (sound[1] + sound[2] - 1)

        return 0.02 * integrate.quad(content, 0, 30)[0]

    assert losses[30, [0, 2, 7]] == pytest.approx([exact(42, 50), exact(42, 170), exact(92, 170)], rel=0.01)


def test_beta_matches_sampling_of_the_stress_block_and_of_failure():
    problem, section = replace(SMALL, losses=None), LayeredSection(550, 50, (22, 16, 0))
    rng = np.random.default_rng(0)
    force = np.pi * (4 * 11**2 + 2 * 8**2) * problem.fy.sample(400_000, rng)
    resistance = force * (550 - force / (2 * 0.85 * 400 * problem.fc.sample(400_000, rng))) / 1e6
    factor = np.log(resistance / problem.moment.sample(400_000, rng))
    assert problem.betas(section) == pytest.approx(factor.mean() / factor.std(), abs=0.015)
    assert simulate_section(problem, section, 0, rng).beta == pytest.approx(factor.mean() / factor.std(), abs=0.02)


def test_a_section_with_no_steel_left_has_no_reliability():
    problem = replace(SMALL, losses=lambda shape, y, z, diameter, ages: np.minimum(ages[:, None] / 40 + 0 * y, 1))
    assert problem.betas(LayeredSection(550, 50, (22, 22, 22)))[-1] == -np.inf


@pytest.mark.parametrize(
    ("change", "named"), [({"target": 5.5}, "'beta of 5.50 at .* years'"), ({"gap": 60}, "'a gap of 60 mm")]
)
def test_an_infeasible_problem_names_the_constraint(change, named):
    with pytest.raises(AnalysisError, match=named):
        design_section(replace(SMALL, **change), [50])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"insets": [5]}, "insets"),
        ({"depths": []}, "empty"),
        ({"moment": 300.0}, "distribution"),
        ({"rows": [Row(3, True)] * 6}, "too many"),
        ({"losses": lambda *_: np.zeros(3)}, "losses must return"),
    ],
)
def test_bad_input_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        design_section(replace(SMALL, **change), [50])
