"""The plain references of durability, against closed forms and published values."""

import numpy as np
import pytest
from scipy.special import erf, erfc, j0, j1, jn_zeros

from verification.references import ageing, ingress, outlines, sampling, slabs, steel_loss, surveys

FICK = {"diffusion": 50.0, "surface": 1.0}
BLOCK = {"shape": "rectangle", "width": 500, "height": 500}


def marched(chloride, section, faces, points, age, cell=3.0):
    polygon = outlines.outline(section)
    ages = ageing.years(age)
    return ages, ingress.contents(chloride, polygon, outlines.edges(polygon, faces), np.array(points), ages, cell)


def test_a_square_corner_is_one_less_the_product_of_two_error_functions():
    _, content = marched(FICK, BLOCK, ["bottom", "left"], [(-210, -190)], 30)
    reach = 2 * np.sqrt(50 * 30)
    assert content[-1, 0] == pytest.approx(1 - erf(40 / reach) * erf(60 / reach), rel=0.005)


def test_a_circle_follows_the_bessel_series():
    _, content = marched(FICK, {"shape": "circle", "diameter": 300}, ["all"], [(60, 80)], 20, cell=4.0)
    roots = jn_zeros(0, 40)
    series = 1 - 2 * np.sum(j0(roots * 100 / 150) / (roots * j1(roots)) * np.exp(-(roots**2) * 1000 / 150**2))
    assert content[-1, 0] == pytest.approx(series, rel=0.01)


def test_yearly_doses_add_up_as_instant_sources():
    _, content = marched(
        {"model": "deicing", "diffusion": 50.0, "dose": 10.0}, BLOCK | {"width": 20}, ["top"], [(0, 210)], 12, 1.0
    )
    spreads = 50.0 * np.arange(1, 13)
    assert content[-1, 0] == pytest.approx(np.sum(10 * np.exp(-400 / spreads) / np.sqrt(np.pi * spreads)), rel=0.005)


def test_life_365_gives_that_program_s_saved_run():
    months = [-0.4, 0.7, 5.3, 10.8, 16.6, 21.7, 24.7, 24.1, 20.1, 14.1, 8.6, 2.6]
    chloride = {"model": "life-365", "water_cement": 0.36, "fly_ash": 0.15, "temperature": months}
    chloride |= {"surface": 1.0, "build_up": 10}
    ages, content = marched(chloride, BLOCK | {"height": 200}, ["top"], [(0, 40)], 25)
    assert ingress.first_reached(ages, content, 0.05)[0] == pytest.approx(19.6, rel=0.03)


def test_a_slab_wet_on_both_faces_follows_its_fourier_series():
    odd = np.arange(1, 40, 2)
    series = 1 - np.sum(4 / (np.pi * odd) * np.sin(odd * np.pi * 0.3) * np.exp(-((odd * np.pi / 150) ** 2) * 2500))
    assert ingress.slab_share(45, 150, 2500, both_faces=True) == pytest.approx(series, rel=1e-6)


def test_a_pit_as_deep_as_the_radius_takes_the_lens_of_two_equal_circles():
    lens = (2 * np.pi / 3 - np.sqrt(3) / 2) / np.pi
    loss = steel_loss.lost_area(0.001, 20.0)
    assert steel_loss.least_section_loss(loss, 20.0, 10_000) == pytest.approx(lens, abs=0.001)


def test_the_cover_cracks_when_sobhani_and_ramezanianpour_s_table_2_says():
    concrete = {"tensile_strength": 3.3, "effective_modulus": 9000}
    loss = steel_loss.cracking_loss(concrete, {"rust_mass_ratio": 0.622}, 48, 16)
    assert steel_loss.lost_radius(loss, 16) / (0.0116 * 2.41) == pytest.approx(1.815, rel=0.005)


@pytest.mark.parametrize("dist", ["normal", "lognormal", "gamma", "gumbel", "weibull", "uniform", "beta"])
def test_each_distribution_has_its_mean_and_deviation(dist):
    limits = {"min": 5, "max": 90} if dist == "beta" else {}
    distribution = sampling.distribution({"dist": dist, "mean": 30, "cov": 0.2} | limits)
    assert (distribution.mean(), distribution.std()) == pytest.approx((30, 6))


def test_rejection_gives_the_conjugate_posterior_of_a_normal_surface_content():
    core = {"kind": "chloride", "age": 20, "depths": [30], "chloride": [1.3], "sd": 0.1}
    chloride = {"diffusion": 50.0, "surface": {"dist": "normal", "mean": 2.0, "sd": 0.4}}
    slab = sampling.sampled({"section": {"height": 900}, "chloride": chloride, "observations": [core]}, 40_000, 1)
    kept = slab["chloride"]["surface"][slabs.accepted(slab, np.zeros(40_000), 2)]
    share = erfc(30 / (2 * np.sqrt(1000)))
    precision = 1 / 0.4**2 + share**2 / 0.1**2
    assert kept.mean() == pytest.approx((2 / 0.4**2 + 1.3 * share / 0.1**2) / precision, abs=0.01)
    assert kept.std() == pytest.approx(precision**-0.5, rel=0.03)


def test_many_exact_readings_give_a_further_place_their_own_mean_and_scatter(monkeypatch):
    monkeypatch.setattr(surveys, "MEMBERS", 4000)
    readings = np.linspace(40, 52, 40)
    places = [surveys.depth({"kind": "cover", "sd": 0.5}, reading) for reading in readings]
    prior = {"dist": "normal", "mean": 43, "sd": 8}
    (covers,) = surveys.further_places([prior], places, 5000, np.random.default_rng(0))
    assert covers.mean() == pytest.approx(46, abs=0.3)
    assert covers.std() == pytest.approx(readings.std(), rel=0.1)


@pytest.mark.parametrize(
    ("zone", "stirrups"),
    [
        ({"rate": "measured", "ages": [0, 40], "loss": [0, 0.4]}, [0, 0.2]),
        ({"ages": [0, 20, 40], "loss": [0, 0.1, 0.4]}, None),
        ({"rate": "penetration", "penetration": 0.02}, None),
        ({"stirrup_remaining_diameter": [10, 8]}, None),
    ],
    ids=["the same table", "another length", "another rate", "the other way to say it"],
)
def test_a_zone_inherits_what_can_stand_beside_its_own_keys(zone, stirrups):
    corrosion = {"ages": [0, 40], "loss": [0, 0.05], "stirrup_loss": [0, 0.2], "zones": [zone]}
    assert ageing.zone_rules({"corrosion": corrosion})[0].get("stirrup_loss") == stirrups
