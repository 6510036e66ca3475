"""Bayesian updating against exact posteriors, and its way through a study."""

import warnings
from pathlib import Path

import numpy as np
import pytest
from scipy import stats
from scipy.special import erfc, erfcinv

import rcdeg
from rcdeg.analyses.durability.updating import posterior as updating
from rcdeg.analyses.durability.updating.findings import of_updating
from rcdeg.analyses.reliability.model import Model
from rcdeg.analyses.reliability.solver import Solver
from rcdeg.errors import InputError, RcdegWarning
from rcdeg.probability.bayes import sample_posterior
from rcdeg.report.plots.durability import FIGURES

DEPTHS = np.array([10.0, 30.0, 50.0])
SHAPE = erfc(DEPTHS / (2 * np.sqrt(50 * 20)))
SURFACE = {"chloride.surface": {"dist": "normal", "mean": 3.0, "sd": 0.5}, "sampling.samples": 10_000}
DIFFUSION = {"chloride.diffusion": {"dist": "lognormal", "mean": 50, "cov": 0.4}, "sampling.samples": 10_000}


def update(run):
    found = updating.update(run)
    of_updating(found)
    return found.run


def core(surface, sd=0.2):
    return {"kind": "chloride", "age": 20, "depths": list(DEPTHS), "chloride": list(surface * SHAPE), "sd": sd}


def conjugate(surface, sd=0.2):
    precision = 1 / 0.5**2 + SHAPE @ SHAPE / sd**2
    return (3 / 0.5**2 + surface * SHAPE @ SHAPE / sd**2) / precision, precision**-0.5


@pytest.mark.parametrize(("observed", "sd"), [(1.0, 1.0), (2.0, 0.001), (9.0, 0.3)])
def test_the_sampler_finds_a_linear_normal_posterior(observed, sd):
    rng = np.random.default_rng(0)
    found = sample_posterior(lambda u: -0.5 * ((u.sum(1) - observed) / sd) ** 2, rng.standard_normal((5000, 3)), rng)
    covariance = np.eye(3) - 1 / (3 + sd**2)
    assert found.points.mean(axis=0) == pytest.approx(observed / (3 + sd**2), abs=0.05)
    assert np.cov(found.points.T) == pytest.approx(covariance, abs=0.05)
    assert found.points.sum(1).std() == pytest.approx(np.sqrt(covariance.sum()), rel=0.05)
    assert found.effective_size > 1000


@pytest.mark.filterwarnings("error", "ignore:The chloride was read at one place only")
def test_a_profile_gives_the_conjugate_posterior_and_leaves_the_rest_alone(beam):
    prior = beam(SURFACE | {"observations": [core(3.6)], "steel.fy": {"dist": "lognormal", "mean": 500, "sd": 30}})
    posterior, (mean, sd) = update(prior), conjugate(3.6)
    assert stats.kstest(posterior.samples["chloride.surface"], stats.norm(mean, sd).cdf).statistic < 0.02
    assert posterior.study.chloride.surface.ppf([0.01, 0.99]) == pytest.approx(
        stats.norm(mean, sd).ppf([0.01, 0.99]), abs=0.03
    )
    assert posterior.study.steel.fy == prior.study.steel.fy
    assert np.array_equal(posterior.samples["steel.fy"], prior.samples["steel.fy"])


def test_a_correlated_variable_follows(beam):
    strength = {"concrete.fc": {"dist": "normal", "mean": 35, "sd": 4}}
    pair = {"sampling.correlation": [["concrete.fc", "chloride.surface", -0.6]]}
    posterior, (mean, sd) = update(beam(SURFACE | strength | pair | {"observations": [core(3.6)]})), conjugate(3.6)
    assert posterior.mean.concrete.fc == pytest.approx(35 - 4.8 * (mean - 3), abs=0.15)
    assert posterior.correlation[0, 1] == pytest.approx(-4.8 * sd / np.hypot(4.8 * sd, 3.2), abs=0.03)


def test_a_steel_loss_updates_the_rate(beam):
    rate = {"corrosion.initiation": 0, "corrosion.penetration": {"dist": "lognormal", "mean": 0.05, "cov": 0.5}}
    run = beam(rate | {"observations": [{"kind": "steel_loss", "age": 20, "loss": 0.25, "sd": 0.03, "bar": 2}]})
    grid = np.linspace(1e-4, 0.4, 4000)
    weight = np.exp(run.study.corrosion.penetration.logpdf(grid)) * stats.norm.pdf(1 - (1 - 2 * grid) ** 2, 0.25, 0.03)
    assert update(run).samples["corrosion.penetration"] == pytest.approx([weight @ grid / weight.sum()], rel=0.01)


def uncracked(age):
    return {"service_life.cracking": "alonso", "observations": [{"kind": "cracking", "age": age, "cracked": False}]}


def test_an_uncracked_cover_truncates_the_diffusion_coefficient(beam):
    run = beam(DIFFUSION | uncracked(15))
    prior, limit = run.study.chloride.diffusion, (25 / erfcinv(0.2)) ** 2 / (15 - (7.53 + 9.32 * 2.5) / 50)
    found = update(run).samples["chloride.diffusion"]
    assert found.max() <= limit * 1.000001
    assert stats.kstest(found, lambda x: prior.cdf(x) / prior.cdf(limit)).statistic < 0.02


def test_few_samples_stand_for_the_whole_posterior(beam):
    found = update(beam(SURFACE | {"observations": [core(3.6)], "sampling.samples": 5})).samples["chloride.surface"]
    assert np.sort(stats.norm(*conjugate(3.6)).cdf(found)) == pytest.approx([0.1, 0.3, 0.5, 0.7, 0.9], abs=0.11)


def test_data_against_the_prior_warn_and_are_still_followed(beam):
    with pytest.warns(RcdegWarning, match="contradicts the prior"):
        posterior = update(beam(SURFACE | {"observations": [core(6.0)]}))
    assert posterior.mean.chloride.surface == pytest.approx(conjugate(6.0)[0], abs=0.02)


def test_a_small_effective_sample_and_a_poor_fit_warn(beam):
    with pytest.warns(RcdegWarning) as caught:
        update(beam(DIFFUSION | uncracked(45)))
    assert any("effective sample of only" in str(each.message) for each in caught)
    with pytest.warns(RcdegWarning, match="even after updating"):
        update(beam(SURFACE | {"observations": [core(np.array([2.8, 3.6, 2.0]), sd=0.05)]}))


BOUNDED = {"corrosion.initiation": 0, "corrosion.penetration": {"dist": "uniform", "min": 0.02, "max": 0.04}}


def after_a_loss(beam, loss, sd):
    """The account of a loss found at 40 years under the bounded prior, and its warnings."""
    seen = {"kind": "steel_loss", "age": 40, "loss": loss, "sd": sd}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        account = of_updating(updating.update(beam(BOUNDED | {"observations": [seen]})))
    return account, [str(each.message) for each in caught]


@pytest.mark.filterwarnings("ignore::rcdeg.errors.RcdegWarning")
@pytest.mark.parametrize(("loss", "unsafe"), [(0.35, True), (0.17, False), (0.0, False)])
def test_a_loss_beyond_the_prior_is_called_unsafe(beam, loss, unsafe):
    """In 40 years bars of 20 mm lose 0.8 to 1.6 mm of their radius, which is 15 to 29 % of their area."""
    account, said = after_a_loss(beam, loss, sd=0.01)
    assert bool(account.summary["updating"]["worse_than_the_model"]) == unsafe
    assert any("the results are unsafe" in text for text in said) == unsafe


def test_cores_come_from_a_file(beam, tmp_path):
    rows = "".join(f"K1,20,{depth},{3.6 * share}\n" for depth, share in zip(DEPTHS, SHAPE, strict=True))
    (tmp_path / "cores.csv").write_text(f"core,age_years,depth_mm,chloride\n{rows}K2,20,5,9\n")
    seen = {"kind": "chloride", "file": str(tmp_path / "cores.csv"), "core": "K1", "sd": 0.2}
    assert update(beam(SURFACE | {"observations": [seen]})).mean.chloride.surface == pytest.approx(
        conjugate(3.6)[0], abs=0.01
    )


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        ({"observations": [core(3.0)]}, "nothing to update"),
        (DIFFUSION | uncracked(900), "contradict the prior"),
        (SURFACE | {"observations": [{"kind": "steel_loss", "age": 9, "loss": 0.1, "bar": 6}]}, "5 bars"),
        (SURFACE | {"observations": [{"kind": "cracking", "age": 9}]}, "needs cracked"),
        (SURFACE | {"observations": [core(3.0, sd="0.2 %")]}, "plain number"),
        (SURFACE | {"observations": [core(3.0) | {"pier": 1}]}, "no bridge"),
    ],
)
def test_observations_that_cannot_be_used_are_refused(beam, changes, text):
    with pytest.raises(InputError, match=text):
        update(beam(changes))


RIDGE = {
    "ages": [20, 40],
    "chloride": None,
    "corrosion.initiation": {"dist": "uniform", "min": 0, "max": 19},
    "corrosion.penetration": {"dist": "lognormal", "mean": 0.05, "cov": 0.6},
    "observations": [{"kind": "steel_loss", "age": 20, "loss": 0.08, "sd": 0.005}],
}


def ridge(rate):
    """The posterior of `RIDGE` on a grid, and each point's loss at 20 and 40 years."""
    start, rates = np.meshgrid(np.arange(0.01, 19, 0.02), np.geomspace(0.005, 0.6, 1500))
    losses = [1 - np.maximum(1 - rates * (age - start) / 10, 0) ** 2 for age in (20, 40)]
    weight = rates * np.exp(rate.logpdf(rates)) * stats.norm.pdf(losses[0], 0.08, 0.005)
    return weight / weight.sum(), start, rates, losses


def test_reliability_follows_the_posterior_itself(beam):
    own = {"limit_states": {"rust": lambda x, age: 0.55 - x["steel_loss"]}, "target": 9}
    prior = beam(RIDGE | {"reliability": own | {"samples": 3000}})
    weight, _, _, losses = ridge(prior.study.corrosion.penetration)
    expected = stats.norm.isf(weight[losses[1] >= 0.55].sum())
    life = Solver(run := update(prior), Model(run))([40])
    found = life.results["rust"][0]
    assert found.beta == pytest.approx(expected, abs=0.05)
    assert found.beta_low < expected < found.beta_high


def test_reliability_after_an_inspection_keeps_the_priors_correlation(beam):
    strength = {"concrete.fc": {"dist": "normal", "mean": 35, "sd": 4}, "ages": [20]}
    pair = {"sampling.correlation": [["concrete.fc", "chloride.surface", -0.6]], "observations": [core(3.6)]}
    own = {"reliability.limit_states": {"g": lambda x, age: x["concrete.fc"] - 8 * x["chloride.surface"] + 10}}
    run, (mean, sd) = update(beam(SURFACE | strength | pair | own)), conjugate(3.6)
    expected = (45 - 4.8 * (mean - 3) - 8 * mean) / np.hypot(12.8 * sd, 3.2)
    solver = Solver(run, Model(run))
    assert solver([20]).beta() == pytest.approx([expected], abs=0.04)
    # This posterior is normal, so the fitted distributions that FORM's design points rest on agree too.
    assert solver.design_points().beta() == pytest.approx([expected], abs=0.08)


@pytest.mark.parametrize("sampling", [{}, {"sampling.samples": 10_000}])
def test_the_one_member_that_is_shown_agrees_with_the_inspection(beam, sampling):
    prior = beam(RIDGE | sampling)
    weight, start, rates, losses = ridge(prior.study.corrosion.penetration)
    assert (weight * rates).sum() * (20 - (weight * start).sum()) / 5 > 0.09  # the means would miss the reading
    run, order = update(prior), np.argsort(losses[1], axis=None)
    median = np.interp(0.5, np.cumsum(weight.flat[order]), losses[1].flat[order])
    assert run.mean_losses[0].average[0].mean(axis=1) == pytest.approx([0.08, median], rel=0.05)
    assert run.central["corrosion.penetration"] == run.mean.corrosion.penetration
    assert np.median(run.drawn_losses[0].average[:, 1, 0]) == pytest.approx(median, rel=0.05)
    assert np.corrcoef(list(run.more_samples(2000).values()))[0, 1] > 0.6


def test_an_inspection_carries_through_to_the_figures():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RcdegWarning)
        model = Path(__file__).parents[3] / "models/inspected-beam.toml"
        after = rcdeg.run(model, overrides={"sampling.samples": 2000, "ages": [20], "reliability": None}, workers=1)
    seen = after.observations.query("kind == 'steel_loss'").iloc[0]
    assert after.corrosion.steel_loss_mean.iloc[-1] == pytest.approx(seen.posterior_mean, rel=0.03)
    assert after.corrosion.steel_loss_at_means.iloc[-1] == pytest.approx(0.02, abs=0.01)
    for figure in FIGURES:
        assert figure.applies(after) and figure.plot(after).has_data()


def test_an_inspection_carries_through_to_capacity(shared):
    rate = {"rate": "penetration", "initiation": 0, "penetration": {"dist": "lognormal", "mean": 0.045, "cov": 0.4}}
    seen = {"kind": "steel_loss", "age": 25, "loss": 0.1, "sd": 0.001}
    changes = {"corrosion": rate | {"effects": ["area"]}, "observations": [seen], "ages": [0, 25], "maintenance": None}
    after = rcdeg.run(shared / "studies/beam-repair.toml", overrides=changes, workers=1)
    assert after.corrosion.steel_loss_mean[1] == pytest.approx(0.1, abs=1e-3)
    moments = after.capacity.analytical_moment_knm
    assert moments[1] / moments[0] == pytest.approx(0.9, abs=0.01)
    assert after.prior.capacity.analytical_moment_knm[1] < 0.8 * moments[0]


@pytest.mark.filterwarnings("ignore::rcdeg.errors.RcdegWarning")
@pytest.mark.parametrize(("loss", "warned"), [(0.31, True), (0.22, False), (0.13, False)])
def test_a_loss_that_is_updated_to_less_than_was_read_is_named(beam, loss, warned):
    """The prior ends at 29 %, which is within the error of a reading of 31 %."""
    _, said = after_a_loss(beam, loss, sd=0.02)
    assert any("and the results rest on only" in text for text in said) == warned
