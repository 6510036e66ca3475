"""Readings from several places, against the hierarchical model by quadrature."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.special import erfc, erfcinv

import rcdeg
from rcdeg.study.loading import overridden

pytestmark = pytest.mark.filterwarnings("ignore::rcdeg.RcdegWarning")

SLAB = {
    "ages": [0, 30],
    "sampling": {"samples": 50},
    "section": {"shape": "rectangle", "width": 1000, "height": 400, "cover": 36, "bars": {"count": 5, "diameter": 16}},
    "corrosion": {"rate": "current", "current": 1},
}
SALT = {"faces": ["bottom"], "diffusion": 20, "surface": {"dist": "normal", "mean": 3, "sd": 0.7}, "critical": 0.9}
AIR = {"faces": ["bottom"], "coefficient": {"dist": "lognormal", "mean": 3.5, "cov": 0.35}}
COVER = {"section.cover": {"dist": "normal", "mean": 40, "sd": 7}}
SCORES = np.linspace(-7, 7, 561)


def run(**changes):
    return rcdeg.run(overridden(SLAB, changes), workers=1, report=False)


def further_place(likelihoods):
    """The probability of each of `SCORES`, given each place's likelihood at them."""
    mean, scatter = np.linspace(-4, 4, 161)[:, None, None], np.linspace(0.0125, 3, 120)[:, None]
    given = stats.norm.pdf(SCORES, mean, scatter)
    given /= given.sum(axis=-1, keepdims=True)
    weights = stats.norm.pdf(mean[..., 0], 0, 0.6**0.5) * stats.halfnorm.pdf(scatter[:, 0], scale=0.4**0.5)
    for likelihood in likelihoods:
        weights = weights * (given @ likelihood)
    return np.tensordot(weights, given) / weights.sum()


def assert_moments(results, values, chances):
    mean = chances @ values
    sd = (chances @ (values - mean) ** 2) ** 0.5
    row = results.updating.iloc[0]
    assert row.posterior_mean == approx(mean, abs=0.05 * sd)
    assert row.posterior_sd == approx(sd, rel=0.06)


def test_each_core_has_its_own_surface_content():
    depths, surface = np.array([5, 20, 40]), 3 + 0.7 * SCORES
    profile = erfc(depths / (2 * (20 * 30) ** 0.5))
    own = (3.9, 2.4, 3.3, 2.8)
    cores = [{"kind": "chloride", "age": 30, "depths": depths, "chloride": each * profile, "sd": 0.1} for each in own]
    results = run(chloride=SALT, observations=cores)
    chances = further_place(stats.norm.pdf(np.outer(surface - each, profile), 0, 0.1).prod(axis=1) for each in own)
    assert_moments(results, surface, chances)
    started = np.interp(-0.9 / erfc(36 / (2 * 600**0.5)), -surface[::-1], np.cumsum(chances[::-1]) - chances[::-1] / 2)
    assert results.summary["corroding"]["share"] == approx(started, abs=0.02)
    assert not [text for text in results.warnings if "observation" in text or "readings" in text]


def test_carbonation_depths_update_the_coefficient():
    depths = [27, 31, 22, 29, 25]
    results = run(carbonation=AIR, observations=[{"kind": "carbonation", "age": 30, "depths": depths}])
    spread = np.log(1 + 0.35**2) ** 0.5
    coefficient = 3.5 * np.exp(spread * SCORES - spread**2 / 2)
    assert_moments(results, coefficient, further_place(stats.norm.pdf(x, coefficient * 30**0.5, 2) for x in depths))


def test_a_cover_survey_is_refused_where_a_depth_holds_the_bars():
    seen = [{"kind": "cover", "depths": [18, 22, 25]}]
    with pytest.raises(rcdeg.InputError, match="cannot move section.bars.0.*face"):
        run(**COVER, **{"section.bars.depth": 352}, chloride=SALT, observations=seen)


def test_good_cores_do_not_hide_a_bad_one_from_a_rating():
    def core(diffusion, surface):
        depths = np.array([10.0, 25.0, 40.0])
        content = surface * erfc(depths / (2 * np.sqrt(diffusion * 30)))
        return {"kind": "chloride", "age": 30, "depths": depths.tolist(), "chloride": content.tolist(), "sd": 0.1}

    beam = {"concrete.fc": 30, "steel.fy": 450, "beam.span": 5000, "rating.code": "eurocode", "loads.live_moment": 50}
    salt = SALT | {"surface": 3, "diffusion": {"dist": "lognormal", "mean": 20, "cov": 1.2}}
    cores = [core(diffusion, 3) for diffusion in (60, 5, 6, 7)]
    results = run(**beam, **{"sampling.samples": 400}, chloride=salt, observations=cores)
    start = (36 / (2 * erfcinv(0.3))) ** 2 / 60
    at_bad_place = 1 - (1 - 2 * 0.0116 * (30 - start) / 16) ** 2
    allowed = results.summary["loss_beyond_means"]["bars"][-1] + results.corrosion_bars.steel_loss.max()
    assert allowed == approx(at_bad_place, rel=0.25)


def test_many_covers_keep_their_own_scatter_and_fix_their_mean(tmp_path):
    covers = 33 + 5 * stats.norm.ppf((np.arange(60) + 0.5) / 60)
    (tmp_path / "survey.csv").write_text("Place,Cover (in)\n" + "".join(f"P{x},{x / 25.4:.5f}\n" for x in covers))
    listed = run(**COVER, chloride=SALT, observations=[{"kind": "cover", "depths": covers, "sd": "0.1 cm"}])
    filed = run(**COVER, chloride=SALT, observations=[{"kind": "cover", "file": str(tmp_path / "survey.csv"), "sd": 1}])
    cover = 40 + 7 * SCORES
    assert_moments(listed, cover, further_place(stats.norm.pdf(x, cover, 1) for x in covers))
    assert filed.updating["posterior_mean"].tolist() == approx(listed.updating["posterior_mean"].tolist(), rel=0.005)
    row = listed.surveys.iloc[0]
    assert (row.places, row.between_places_sd) == (60, approx(24**0.5, rel=0.04))
    assert row.mean_p95 - row.mean_p05 == approx(2 * 1.645 * 5 / 60**0.5, rel=0.1)


@pytest.mark.parametrize(
    ("depths", "warning"),
    [([31], "one place only.*too sure"), ([14, 66, 20, 62, 15, 64, 40, 18, 60], "differ more than.*section.cover")],
)
def test_a_forecast_that_is_too_sure_says_so(depths, warning):
    results = run(**COVER, chloride=SALT, observations=[{"kind": "cover", "depths": depths}])
    assert re.search(warning, " ".join(results.warnings))


@pytest.mark.parametrize(
    ("seen", "table", "cause"),
    [
        ({"kind": "cover", "depths": [30, 35]}, "", "Give section.cover a distribution"),
        ({"kind": "carbonation", "depths": [30, 35]}, "", "age"),
        ({"kind": "carbonation"}, "carbonation (mm)\n12\n15\n", "age of the readings is not given"),
        ({"kind": "carbonation", "age": 9}, "carbonation (mm)\n12\n-15\n", "line 3.*negative"),
        ({"kind": "carbonation", "age": 9}, "depth_mm,chloride\n12,1\n15,0.5\n", "not those of the carbonation"),
        ({"kind": "carbonation", "age": 9}, "age_years,carbonation_mm\n12,1\n12,5\n", "agree with age"),
    ],
)
def test_readings_that_cannot_be_used_are_refused(seen, table, cause, tmp_path):
    (tmp_path / "depths.csv").write_text(table)
    with pytest.raises(rcdeg.InputError, match=cause):
        run(carbonation=AIR, observations=[seen | ({"file": str(tmp_path / "depths.csv")} if table else {})])
