import math

import numpy as np
import pytest

import rcdeg
from rcdeg.analyses.runner import plan
from rcdeg.errors import InputError
from rcdeg.report.plots.capacity import plot_capacity
from rcdeg.report.plots.pushover import plot_cyclic, plot_moment_curvature, plot_pushover
from rcdeg.report.plots.section import plot_section

pytestmark = pytest.mark.filterwarnings("ignore::rcdeg.errors.RcdegWarning")

MATERIALS = """
ages = [0, 50, 100]
[concrete]
fc = 30
[corrosion]
rate = "measured"
ages = [0, 50, 100]
loss = [0, 0.2, 1.0]
effects = ["area"]
"""
BEAM = f"""{MATERIALS}
[sampling]
samples = 4
seed = 2
[steel]
fy = {{ dist = "lognormal", mean = 500, sd = 30 }}
fu_ratio = 1.0
[section]
shape = "rectangle"
width = 300
height = 550
cover = 30
bars = [{{ area = 1500, count = 3, depth = 500 }}]
stirrups = {{ diameter = 8, spacing = [100, 200] }}
[beam]
span = 8000
[pushover]
"""
COLUMN = f"""{MATERIALS}
[steel]
fy = 450
[section]
shape = "circle"
diameter = 1200
cover = 40
bars = {{ count = 30, diameter = 32 }}
stirrups = {{ kind = "spiral", diameter = 16, spacing = 90 }}
"""
PIER = COLUMN + '[pier]\nheight = 1850\naxial_load = 3000\n[pushover]\ncyclic_file = "history.csv"\n'
BRIDGE = f"""{COLUMN}
[bridge]
spans = [30000, 30000, 30000]
deck_weight = 100
deck_stiffness = 1e9
piers = [{{ height = 8000 }}, {{ height = 12000, exposed = false }}]
[pushover]
"""


def written(folder, text, history="displacement_mm\n20\n-20\n40\n0\n"):
    (folder / "history.csv").write_text(history)
    (folder / "study.toml").write_text(text)
    return folder / "study.toml"


def run(factory, text):
    folder = factory.mktemp("pushover")
    rcdeg.run(written(folder, text), out=folder / "out", workers=1, report=False)
    return rcdeg.load(folder / "out")


@pytest.fixture(scope="module")
def beam(tmp_path_factory):
    return run(tmp_path_factory, BEAM)


@pytest.fixture(scope="module")
def pier(tmp_path_factory):
    return run(tmp_path_factory, PIER)


@pytest.fixture(scope="module")
def bridge(tmp_path_factory):
    return run(tmp_path_factory, BRIDGE)


def test_beam_capacity_follows_the_area_left(beam):
    force = 1500 * 500 * np.array([1, 0.8, 0])
    expected = force * (500 - force / (2 * 30 * 300)) / 1e6
    assert beam.capacity["analytical_moment_knm"].to_numpy() == pytest.approx(expected)
    assert beam.capacity["fe_moment_knm"].to_numpy() == pytest.approx(expected, rel=0.01)
    assert list(beam.capacity["status"]) == ["ok", "ok", "no_capacity"]
    assert any("100 years the beam has no strength" in text for text in beam.warnings)


def test_the_curve_is_in_equilibrium_and_peaks_at_the_capacity(beam):
    curve = beam.pushover
    assert curve["moment_knm"].to_numpy() == pytest.approx(curve["force_kn"].to_numpy() * 8 / 8)
    for table in (curve, beam.moment_curvature):
        peaks = table.groupby("age_years")["moment_knm"].max().to_numpy()
        assert peaks == pytest.approx(beam.capacity["fe_moment_knm"].to_numpy(), rel=2e-3)


def test_a_sampled_beam_keeps_its_steel_through_the_ages(beam):
    moments = beam.capacity_samples.pivot(index="sample", columns="age_years", values="analytical_moment_knm")
    assert list(moments.index) == [0, 1, 2, 3]
    force = 9000 * (500 - np.sqrt(500**2 - 2e6 * moments[0].to_numpy() / 9000))
    assert np.ptp(force) > 0.05 * force.mean()
    assert moments[50].to_numpy() == pytest.approx(0.8 * force * (500 - 0.8 * force / 18000) / 1e6)


def test_shear_is_checked_in_the_zone_that_would_fail_first(beam):
    new = beam.capacity.iloc[0]
    # At the support the stirrups add 291 kN against the whole reaction; further in, 145 kN against half of it.
    assert new["shear_demand_kn"] == pytest.approx(new["peak_force_kn"] / 2)
    assert not any("below its flexural demand" in text for text in beam.warnings)


def test_a_short_pier_fails_in_shear_sooner_as_its_spiral_corrodes(pier):
    capacity = pier.capacity
    assert capacity["governed_by"].tolist()[:2] == ["flexure-shear", "shear"]
    assert capacity["ultimate_displacement_mm"].is_monotonic_decreasing
    assert (capacity["largest_force_kn"] <= capacity["shear_capacity_kn"]).all()
    assert (capacity["shear_demand_kn"] > capacity["shear_capacity_kn"]).tolist()[:2] == [False, True]
    in_bending = pier.tables["moment_curvature"].query("age_years == 0")["moment_knm"].max() / 1.85
    assert capacity["shear_demand_kn"].tolist()[:2] == pytest.approx([in_bending] * 2, rel=0.01)
    assert (capacity["largest_force_kn"] >= capacity["peak_force_kn"]).all()
    first = pier.tables["failure_modes"].groupby("age_years").first()
    assert first["mode"].tolist() == capacity["governed_by"].tolist()
    assert first["displacement_mm"].to_numpy() == pytest.approx(capacity["ultimate_displacement_mm"].to_numpy())
    assert any(text.startswith("At 50") and "in shear before it yields" in text for text in pier.warnings)


@pytest.mark.parametrize(
    ("start", "words"),
    [("From 100 years", "extrapolation"), ("From 100 years", "steel of a pier is gone"), ("At 100 years", "rocking")],
)
def test_a_pier_says_when_it_is_past_its_tests_with_the_area_effect_alone(pier, start, words):
    assert any(text.startswith(start) and words in text for text in pier.warnings)


def test_a_pier_follows_the_history_in_its_file(pier):
    loops = pier.cyclic.query("age_years == 0")
    displacement = loops["displacement_mm"].to_numpy()
    turns = displacement[1:-1][np.diff(displacement[:-1]) * np.diff(displacement[1:]) < 0]
    assert [*turns, displacement[-1]] == pytest.approx([20, -20, 40, 0], abs=1e-6)
    assert loops["moment_knm"].to_numpy() == pytest.approx(1.85 * loops["force_kn"].to_numpy() + 3 * displacement)
    energy = pier.capacity["cyclic_energy_knm"]
    assert energy[0] > 3 * energy[2] > 0  # with no steel, the pier rocks


def test_each_pier_of_a_bridge_ages_by_its_own_exposure(bridge):
    moments = bridge.capacity.pivot(index="age_years", columns="pier", values="fe_moment_knm")
    assert moments[1].is_monotonic_decreasing
    assert moments[1][100] < 0.4 * moments[1][0]
    assert moments[2].nunique() == 1
    assert set(bridge.pushover["pier"]) == {1, 2}


def test_piers_that_are_alike_share_a_headline(tmp_path_factory):
    three = BRIDGE.replace("spans = [", "spans = [30000, ").replace("false }]", "false }, { height = 8000 }]")
    headlines = [text for text in run(tmp_path_factory, three).headlines if "resists" in text]
    assert len(headlines) == 2 and "each of piers 1 and 3" in headlines[0]
    assert "pier 2" in headlines[1] and "the same at 100 years" in headlines[1]


def test_plots_show_the_tables(beam, pier, bridge):
    def tallest(ax):
        return max(np.max(line.get_ydata()) for line in ax.lines if len(line.get_ydata()))

    assert tallest(plot_pushover(bridge)) == bridge.pushover["force_kn"].max()
    assert tallest(plot_moment_curvature(beam)) == beam.moment_curvature["moment_knm"].max()
    assert tallest(plot_cyclic(pier)) == pier.cyclic["force_kn"].max()
    assert math.isclose(tallest(plot_capacity(beam)), beam.capacity["fe_moment_knm"].max(), rel_tol=0.01)
    assert plot_section(bridge).get_title() == "Pier 1 at 100 years"
    assert plot_section(beam, age=50).collections[0].get_array().tolist() == pytest.approx([20] * 3)
    with pytest.raises(InputError, match="no section"):
        plot_section(beam, age=7)


def test_the_number_of_sampled_pushovers_can_be_limited(tmp_path):
    assert plan(written(tmp_path, BEAM + "samples = 2")).counts == {"pushovers": 3, "pushovers of sampled beams": 6}


@pytest.mark.parametrize(
    ("text", "history", "message"),
    [
        (BEAM + "cyclic = [5, -5]", "", "a beam is loaded once"),
        (PIER + "cyclic = [5, -5]", "", "Remove one"),
        (PIER + "samples = 3", "", "pushover.samples"),
        (PIER, "drift\n0.01\n", "cyclic_file"),
        (PIER, "displacement_mm\n0\n0\n", "never leaves zero"),
        (PIER, "displacement_mm\n900\n", "Check its unit"),
        (COLUMN + "[pushover]", "", "no member"),
    ],
    ids=range(7),
)
def test_bad_input_is_refused_before_any_analysis(tmp_path, text, history, message):
    with pytest.raises(InputError, match=message):
        plan(written(tmp_path, text, history))


def test_a_pier_with_all_its_bars_on_one_face_is_warned_of(tmp_path):
    text = PIER.replace('"circle"\ndiameter = 1200', '"rectangle"\nwidth = 1500\nheight = 1200')
    text = text.replace('kind = "spiral", ', "").replace("{ count = 30, diameter = 32 }", "[GROUP, GROUP]")
    for face, warned in (("bottom", True), ("top", False)):
        bars = f'{{ count = 8, diameter = 25 }}, {{ count = 8, diameter = 25, face = "{face}" }}'
        found = plan(written(tmp_path, text.replace("GROUP, GROUP", bars))).warnings
        assert any("lie on one side" in str(each) for each in found) == warned
