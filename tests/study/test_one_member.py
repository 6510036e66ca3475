"""Capacity, rating, reliability and maintenance read one member, whatever its outline, grades and zones."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import rcdeg
from rcdeg.analyses.context import Run
from rcdeg.analyses.maintenance.histories import sampled_histories
from rcdeg.analyses.maintenance.strengths import Strengths
from rcdeg.analyses.reliability.model import Model
from rcdeg.lifecycle.rating import Eurocode
from rcdeg.structure import Box, Concrete, Layer, Steel, Stirrups, moment_capacity, reinforce
from rcdeg.structure.sections.code_section import code_section
from rcdeg.study.loading import overridden, parse_study

pytestmark = pytest.mark.filterwarnings("ignore::rcdeg.RcdegWarning")

BEAM = {
    "concrete": {"fc": 33, "unit_weight": 24},
    "steel": {"fy": 460},
    "beam": {"span": 9000},
    "loads": {"dead": 8, "live_moment": {"dist": "normal", "mean": 130, "sd": 25}, "live_shear": [70]},
    "reliability": {"model_uncertainty": False},
    "section": {
        "shape": "rectangle",
        "width": 320,
        "height": 700,
        "cover": 35,
        "bars": [{"count": 2, "diameter": 30}],
        "stirrups": {"diameter": 10, "spacing": 180},
    },
}
BAR = math.pi * 15**2
TEE = {"section.shape": "tee", "section.flange_width": 1300, "section.flange_thickness": 150}
CORNERS = [[490, 0], [810, 0], [810, 550], ["1.3 m", 550], [1300, 700], [0, "70 cm"], [0, 550], [490, 550]]
POLYGON = {"section.shape": "polygon", "section.width": None, "section.height": None, "section.points": CORNERS}


def run(changes):
    return Run(parse_study(overridden(BEAM, changes)))


def sampled_moment(study):
    """What the reliability takes as the resistance at the means."""
    model = Model(study)
    x = {name: np.array([variable.mean]) for name, variable in model.variables.items()}
    return model.states(x, np.zeros(1))["flexure"][0].item()


def whitney(force, depth=640):
    return force * (depth - force / (1.7 * 33 * 320)) / 1e6


def test_a_bar_in_two_zones_takes_the_greater_loss():
    zones = [{"faces": ["bottom"], "loss": 0.15}, {"faces": ["sides"], "loss": 0.25}]
    study = run({"corrosion": {"effects": ["area"], "zones": zones}})
    assert study.members_by_age()[0].section.steel_area == approx(2 * 0.75 * BAR)
    assert sampled_moment(study) == approx(whitney(2 * 0.75 * BAR * 460))


def test_two_zones_side_by_side_crack_a_face_as_one_does():
    halves = [{"faces": [face], "loss": 0.2} for face in ("left", "right")]
    whole = [{"faces": ["sides"], "loss": 0.2}]
    apart, together = (run({"corrosion": {"zones": zones}}).members_by_age()[0].section for zones in (halves, whole))
    assert apart == together and apart.cover_strength[0] < 0.9


def test_a_loss_that_no_bar_suffers_is_not_reported():
    covered = {"loss": 0.4, "zones": [{"end": 4000, "loss": 0.1}, {"start": 4000, "loss": 0.2}]}
    assert run({"corrosion": covered}).mean_losses[0].bars == approx(0.2)


def test_a_zone_that_never_governs_leaves_the_histories_alone():
    rusting = {"effects": ["area"], "rate": "penetration", "initiation": 0}
    slow = rusting | {"penetration": {"dist": "lognormal", "mean": 0.012, "cov": 0.5}}
    at_support = {"end": 400, "rate": "penetration", "initiation": 0, "penetration": 0.04}
    given = {"ages": [0, 40, 80], "sampling": {"samples": 20}, "maintenance": {"limits": [0.1], "horizon": 80}}
    study = run(given | {"corrosion": slow | {"zones": [at_support]}})
    at_midspan = study.drawn_losses[0].zones[1].bars[..., 0]
    histories = sampled_histories(study, np.arange(20), Strengths(1 - at_midspan))
    # The capacity goes as the area here, so a tenth is lost with 1 - sqrt(0.9) of the radius, at the median rate.
    assert histories.remaining_life(0.1, 0.5) == approx(15 * (1 - 0.9**0.5) / (0.012 / 1.25**0.5), rel=0.02)


def test_the_codes_give_a_cracked_box_the_core_of_its_flange():
    built = reinforce(Box(1400, 1100, 240), Concrete(35), Steel(500), 40, Layer(16, 32), Stirrups(12, 150, legs=4))
    box = replace(built, cover_strength=(1.0, 0.2))
    # The block passes the cracked skin, 46 mm thick, and ends inside the flange's core.
    force = 16 * math.pi * 16**2 * 500
    skin = 35 * 0.2 * 1400 * 46
    inside = (force - skin) / (35 * (0.2 * 1400 + 0.8 * (1400 - 92)))
    expected = (skin * (1032 - 23) + (force - skin) * (1032 - 46 - inside / 2)) / 1e6
    assert inside < 240 - 92
    assert Eurocode().unfactored().moment(code_section(box)) == approx(expected)
    assert moment_capacity(box) == approx(expected)


def test_each_layer_has_its_own_grade():
    bars = [{"count": 2, "diameter": 30, "fy": 280}, {"count": 1, "diameter": 30, "depth": 560}]
    study = run({"section.bars": bars, "corrosion": {"loss": 0.2, "effects": ["area", "yield"]}})
    section = study.members_by_age()[0].section
    assert section.bar_values("fy") == approx(0.9 * np.array([280, 280, 460]))
    assert section.bar_values("fu") == approx(1.25 * section.bar_values("fy"))
    assert section.stirrups.built[0] == 460
    expected = whitney(0.8 * 0.9 * BAR * 1020, (560 * 640 + 460 * 560) / 1020)
    assert sampled_moment(study) == approx(expected)


def test_a_grade_given_for_every_layer_is_the_members_steel():
    own = {"section.bars.0.fy": 300, "section.bars.0.fu": 480, "section.bars.0.ultimate_strain": 0.16}
    common = {"steel": {"fy": 300, "fu": 480, "ultimate_strain": 0.16}}
    one, other = (run(changes).members_by_age()[0].section for changes in (own, common))
    assert (one.bars, one.steel) == (other.bars, other.steel)


def test_a_layer_weaker_than_its_yield_is_refused():
    with pytest.raises(rcdeg.InputError, match=r"section.bars: fu \(400 MPa\) is below fy \(460 MPa\)"):
        run({"section.bars.0.fu": 400})


def test_a_tee_drawn_as_a_polygon_gives_the_tees_results():
    given = {
        "ages": [0, 60],
        "reliability": {"model_uncertainty": True, "thickness_losses": [0]},
        "section.bars": [{"count": 3, "diameter": 28}, {"count": 5, "diameter": 16, "face": "top"}],
        "chloride": {"diffusion": 40, "surface": 2.5, "critical": 0.6, "faces": ["top", "sides"], "dimensions": 1},
        "corrosion": {"rate": "current", "current": 2},
        "pushover": {},
        "rating": {"code": "aashto"},
    }
    tee, polygon = (rcdeg.run(overridden(BEAM, given | shape), workers=1, report=False) for shape in (TEE, POLYGON))
    for table, column in (("capacity", "fe_moment_knm"), ("rating", "rating_factor"), ("reliability", "beta")):
        assert polygon[table][column].tolist() == approx(tee[table][column].tolist(), rel=0.002)


def test_a_drawn_tee_follows_a_random_cover_as_the_tee_does():
    given = {
        "section.cover": {"dist": "normal", "mean": 35, "sd": 8},
        "section.bars": [{"count": 4, "diameter": 36}, {"count": 9, "diameter": 16, "face": "top"}],
        "corrosion": {"loss": 0.3},
    }
    x = {"section.cover": np.array([15.0, 35, 60]), "loads.live_moment": np.full(3, 130.0)}
    tee, polygon = (Model(run(given | shape)).states(x, np.zeros(3))["flexure"][0] for shape in (TEE, POLYGON))
    assert polygon == approx(tee) and np.ptp(tee) > 0.03 * tee.max()


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        ([[0, 0], [0.3, 0], [0.3, 0.7], [0, 0.7]], "0.7 mm high.*units"),
        ([0, 0, 300, 0], "pairs"),
        ([[0, 0], [300, 0], [0, 700], [300, 700]], "crosses itself"),
    ],
)
def test_bad_points_are_refused_by_name(points, cause):
    with pytest.raises(rcdeg.InputError, match=f"points.*{cause}"):
        run(POLYGON | {"section.points": points})


def test_the_top_faces_bars_are_not_those_under_a_bottom_flanges_haunch():
    half = [[260, 0], [260, 190], [95, 300], [95, 560], [500, 610], [500, 700]]
    points = half + [[-across, up] for across, up in reversed(half)]
    bars = [{"count": 4, "diameter": 25, "depth": 560}, {"count": 4, "diameter": 12, "face": "top"}]
    study = run(
        POLYGON | {"section.points": points, "section.bars": bars, "corrosion": {"faces": ["top"], "loss": 0.3}}
    )
    assert study.mean_losses[0].bars.ravel().tolist() == approx([0] * 4 + [0.3] * 4)
