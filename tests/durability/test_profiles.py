"""Fitting chloride profiles, from Python and from the command line."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import curve_fit
from scipy.special import erfc
from typer.testing import CliRunner

from rcdeg.cli.app import app
from rcdeg.durability import fit_profile
from rcdeg.durability.cores import read_cores
from rcdeg.errors import InputError, RcdegWarning

DEPTHS = np.array([3, 9, 16, 25, 35, 50, 80.0])
HEADER = "core,age_years,depth_mm,chloride\n"


def profile(depth, diffusion, surface, initial):
    return initial + (surface - initial) * erfc(depth / (2 * np.sqrt(12 * diffusion)))


@pytest.mark.parametrize("unit", [1e-4, 1.0, 1e4])
def test_fit_and_standard_errors_match_scipy_in_any_unit(unit):
    readings = profile(DEPTHS, 25, 10, 0.8) + np.random.default_rng(3).normal(0, 0.2, 7)
    values, covariance = curve_fit(profile, DEPTHS, readings, (20, 9, 0.5))
    fit, scale = fit_profile(DEPTHS, unit * readings, 12), np.array([1, unit, unit])
    assert [fit.diffusion, fit.surface, fit.initial] == pytest.approx(scale * values, rel=1e-4)
    assert [fit.diffusion_se, fit.surface_se, fit.initial_se] == pytest.approx(scale * np.diag(covariance) ** 0.5, 1e-3)
    assert fit.flags == ()


def test_a_peak_below_the_surface_is_flagged_and_can_be_left_out():
    readings = profile(DEPTHS, 25, 10, 0.3) * [0.5, 1, 1, 1, 1, 1, 1]
    assert "peak_below_surface" in fit_profile(DEPTHS, readings, 12).flags
    fit = fit_profile(DEPTHS, readings, 12, from_peak=True)
    assert (fit.diffusion, fit.surface, fit.points) == pytest.approx((25, 10, 6), rel=1e-4)


@pytest.mark.parametrize("count", [2, 3])
def test_few_points_are_fitted_with_no_initial_content(count):
    fit = fit_profile(DEPTHS[:count], profile(DEPTHS[:count], 25, 10, 0), 12)
    assert fit.flags == ("too_few_points",) and fit.diffusion == pytest.approx(25, rel=1e-4)
    assert (fit.diffusion_se is None) == (count == 2)


@pytest.mark.parametrize(
    ("readings", "flag"),
    [
        ([4], "too_few_points"),
        ([2, 2, 2, 2, 2], "no_gradient"),
        ([0, 0, 0, 0], "no_gradient"),
        ([1, 2, 3, 4, 5], "no_gradient"),
        ([5, 0, 0, 0, 0], "front_not_resolved"),
    ],
)
def test_a_profile_that_says_nothing_gives_no_number(readings, flag):
    fit = fit_profile(DEPTHS[: len(readings)], readings, 12)
    assert flag in fit.flags and fit.diffusion is None


def test_florida_cores_agree_with_the_published_fits(shared):
    with pytest.warns(RcdegWarning, match="flagged peak_below_surface.*--from-peak"):
        result = CliRunner().invoke(app, ["fit", "chloride", str(shared / "data/chloride/profiles.csv")])
    ours = pd.read_csv(io.StringIO(result.stdout), index_col="core").diffusion_mm2_per_year
    published = pd.read_csv(shared / "data/chloride/published_fits.csv", index_col="core").diffusion_mm2_per_year
    assert len(ours) == 65 and ((ours / published - 1).abs() <= 0.25).mean() >= 0.9


def test_the_command_plots_and_keeps_a_core_that_cannot_be_fitted(tmp_path):
    rows = "".join(f"A,12,{depth},{profile(depth, 25, 10, 0.3)}\n" for depth in DEPTHS)
    (tmp_path / "cores.csv").write_text(HEADER + rows + "$B^,5,10,1.0\n")
    with pytest.warns(RcdegWarning, match="1 of 2 cores are flagged too_few_points"):
        result = CliRunner().invoke(app, ["fit", "chloride", f"{tmp_path}/cores.csv", "--plot", f"{tmp_path}/fit.png"])
    table = pd.read_csv(io.StringIO(result.stdout))
    assert list(table.columns[:3]) == ["core", "diffusion_mm2_per_year", "surface"]
    assert table.diffusion_mm2_per_year[0] == pytest.approx(25, rel=1e-4) and table["flags"][1] == "too_few_points"
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("row", ["A,10,-5,1", "A,0,5,1", "A,11,15,1", ",10,5,1", "A,10,5,-1"])
def test_a_bad_row_is_named(tmp_path, row):
    (tmp_path / "cores.csv").write_text(f"{HEADER}A,10,2,3\n{row}\n")
    with pytest.raises(InputError, match="line 3"):
        read_cores(tmp_path / "cores.csv")
