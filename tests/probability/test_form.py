import math

import numpy as np
import pytest
from scipy import integrate, stats

from rcdeg.errors import InputError, RcdegWarning
from rcdeg.probability import (
    Beta,
    FormOptions,
    Gamma,
    Gumbel,
    Lognormal,
    Normal,
    TruncatedNormal,
    Uniform,
    Weibull,
    form,
    form_many,
    lognormal_beta,
    series_beta,
)

UNIT = {"a": Normal(0, 1), "b": Normal(0, 1)}
EIGHT = {
    "a": Normal(10, 1),
    "b": Lognormal(5, 0.8),
    "c": TruncatedNormal(2, 0.6, 0.5, 4),
    "d": Beta(0.6, 0.15, 0.2, 2),
    "e": Uniform(1, 2),
    "f": Gumbel(12, 3),
    "g": Weibull(3, 0.9),
    "h": Gamma(4, 1.5),
}


def difference(x):
    return x["r"] - x["s"]


def openturns_form(formula, score_correlations):
    ot = pytest.importorskip("openturns")
    marginals = [
        ot.Normal(10, 1),
        ot.LogNormalMuSigma(5, 0.8).getDistribution(),
        ot.TruncatedNormal(2, 0.6, 0.5, 4),
        ot.BetaMuSigma(0.6, 0.15, 0.2, 2).getDistribution(),
        ot.Uniform(1, 2),
        ot.GumbelMuSigma(12, 3).getDistribution(),
        ot.WeibullMinMuSigma(3, 0.9).getDistribution(),
        ot.GammaMuSigma(4, 1.5).getDistribution(),
    ]
    matrix = ot.CorrelationMatrix(8)
    for (i, j), value in score_correlations.items():
        matrix[i, j] = value
    joint = ot.JointDistribution(marginals, ot.NormalCopula(matrix))
    function = ot.PythonFunction(8, 1, lambda point: [formula(dict(zip(EIGHT, point, strict=True)))])
    event = ot.ThresholdEvent(ot.CompositeRandomVector(function, ot.RandomVector(joint)), ot.Less(), 0.0)
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(joint.getMean())
    analysis = ot.FORM(solver, event)
    analysis.run()
    return analysis.getResult()


def everything(x):
    return x["a"] * x["b"] + x["c"] * x["g"] - x["f"] * x["e"] - x["h"] * x["d"]


@pytest.mark.parametrize(
    "formula",
    [
        everything,
        lambda x: x["a"] * x["b"] - 1.5 * x["f"],
        lambda x: x["g"] * x["c"] + 1 - x["d"] * x["e"] ** 2,
        lambda x: x["h"] - x["a"],
    ],
    ids=["all eight", "five unused", "bounded", "negative beta"],
)
def test_agrees_with_openturns(formula):
    ours, theirs = form(formula, EIGHT), openturns_form(formula, {})
    assert ours.beta == pytest.approx(theirs.getGeneralisedReliabilityIndex(), abs=0.001)
    assert list(ours.importance.values()) == pytest.approx(list(theirs.getImportanceFactors(1)), abs=0.005)
    assert list(ours.design_point.values()) == pytest.approx(list(theirs.getPhysicalSpaceDesignPoint()), rel=0.005)


def test_correlated_inputs_agree_with_openturns():
    # OpenTURNS takes the correlation of the scores, which for a normal and a lognormal is rho V / sqrt(ln(1 + V²)).
    theirs = openturns_form(everything, {(0, 1): 0.6 * 0.16 / math.sqrt(math.log1p(0.16**2))})
    ours = form(everything, EIGHT, {("a", "b"): 0.6})
    assert ours.beta == pytest.approx(theirs.getGeneralisedReliabilityIndex(), abs=0.001)


def test_two_normals_and_their_sensitivities_in_closed_form():
    result = form(difference, {"r": Normal(20, 3), "s": Normal(5, 4), "idle": Uniform(0, 1)})
    assert (result.beta, result.pf) == pytest.approx((3, stats.norm.sf(3)))
    assert result.alpha == pytest.approx({"r": -0.6, "s": 0.8, "idle": 0})
    assert result.design_point == pytest.approx({"r": 14.6, "s": 14.6, "idle": 0.5})
    assert result.sensitivity["r"] == pytest.approx({"mean": 1 / 5, "sd": -3 * 3 / 25}, rel=1e-5)
    assert result.sensitivity["s"] == pytest.approx({"mean": -1 / 5, "sd": -3 * 4 / 25}, rel=1e-5)


@pytest.mark.parametrize("rho", [0.0, 0.5, -0.4])
def test_correlated_lognormals_in_closed_form(rho):
    variance = math.log1p(0.2**2) + math.log1p(0.5**2) - 2 * math.log1p(rho * 0.2 * 0.5)
    exact = math.log(4 * math.sqrt(1.25 / 1.04)) / math.sqrt(variance)
    variables = {"r": Lognormal(40, 8), "s": Lognormal(10, 5)}
    result = form(difference, variables, {("r", "s"): rho})
    assert result.beta == pytest.approx(exact, abs=1e-6)
    assert form(difference, dict(reversed(variables.items())), {("r", "s"): rho}).alpha == pytest.approx(
        result.alpha, abs=1e-3
    )
    if rho == 0:
        assert lognormal_beta(40, 0.2, 10, 0.5) == pytest.approx(exact)


def test_many_problems_at_once_and_a_warm_start():
    loads = np.array([1.0, 4.0, 9.0, 14.0])
    resistance = {"r": Lognormal(10, 2)}
    cold = form_many(lambda x, rows: x["r"] - loads[rows], resistance, 4)
    warm = form_many(lambda x, rows: x["r"] - loads[rows], resistance, 4, start=cold.u)
    exact = (math.log(10) - math.log(1.04) / 2 - np.log(loads)) / math.sqrt(math.log(1.04))
    assert cold.beta == pytest.approx(exact)
    assert warm.beta == pytest.approx(exact)
    assert np.all(warm.evaluations < cold.evaluations)


def test_a_design_point_on_a_corner():
    assert form(lambda x: np.maximum(3 - x["a"], 8 - 2 * x["b"]), UNIT).beta == pytest.approx(5, abs=0.003)


def test_a_nearer_design_point_that_the_gradient_does_not_lead_to():
    def two_modes(x):
        return np.minimum(4 - x["a"], 10 * (2.5 - x["b"]))

    assert form(two_modes, UNIT, options=FormOptions(probe=False)).beta == pytest.approx(4)
    assert form(two_modes, UNIT).beta == pytest.approx(2.5)


@pytest.mark.parametrize(
    "formula",
    [lambda x: 1 + x["a"] ** 2, lambda x: np.ones_like(x["a"]), lambda x: np.log(x["a"] - 1), lambda x: np.exp(x["a"])],
    ids=["never fails", "flat", "undefined", "never reaches zero"],
)
def test_failure_to_converge_is_said(formula):
    with pytest.warns(RcdegWarning, match="FORM did not converge"):
        result = form(formula, UNIT)
    assert result.status == "not_converged"
    assert math.isnan(result.beta)
    assert result.message


@pytest.mark.parametrize("formula", [lambda x: 1.0, lambda x: x["a"] > 3], ids=["one number", "true or false"])
def test_a_limit_state_must_return_margins(formula):
    with pytest.raises(InputError, match="one margin"):
        form(formula, UNIT)


@pytest.mark.parametrize("rho", [0.0, 0.5, 0.95])
@pytest.mark.parametrize("beta", [(3, 3.1, 3.3, 4), (7, 7, 7, 7), (-1, 0.5, 2, 3)])
def test_series_system_against_the_one_factor_integral(beta, rho):
    def failing(common):
        held = stats.norm.logcdf((np.array(beta) - math.sqrt(rho) * common) / math.sqrt(1 - rho))
        return -math.expm1(held.sum()) * math.exp(-(common**2) / 2) / math.sqrt(2 * math.pi)

    exact = stats.norm.isf(integrate.quad(failing, -12, 12, epsabs=0, epsrel=1e-5, points=[0, 5, 7])[0])
    alpha = np.column_stack([np.full(4, math.sqrt(rho)), math.sqrt(1 - rho) * np.eye(4)])
    assert series_beta(beta, alpha) == pytest.approx(exact, abs=0.002)


def test_series_system_of_identical_and_of_opposite_limit_states():
    assert form([lambda x: 3 - x["a"]] * 3, UNIT).beta == pytest.approx(3, abs=1e-4)
    assert form([lambda x: 3 - x["a"], lambda x: 3 + x["a"]], UNIT).pf == pytest.approx(2 * stats.norm.sf(3))
