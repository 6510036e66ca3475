"""What a study takes for granted is warned of, and keeps it from being judged adequate."""

import numpy as np
import pytest

import rcdeg
from rcdeg.analyses.runner import plan

BARS = [{"count": 6, "diameter": 32}, {"count": 2, "diameter": 20, "face": "top"}]
STIRRUPS = {"diameter": 12, "spacing": 200}
MATERIALS = {"today": 50, "ages": [50], "concrete": {"fc": 30}, "steel": {"fy": 420}}
BEAM = MATERIALS | {
    "beam": {"span": 14000},
    "loads": {"dead": 12},
    "section": {"shape": "rectangle", "width": 450, "height": 1200, "cover": 40, "bars": BARS, "stirrups": STIRRUPS},
}
RATED = BEAM | {"rating": {"code": "aashto", "distribution": 0.49, "end_hooks": True}}
COLUMN = {"shape": "circle", "diameter": 1500, "cover": 50, "bars": {"count": 28, "diameter": 32}, "stirrups": STIRRUPS}
PIER = MATERIALS | {"section": COLUMN, "pier": {"height": 7000, "axial_load": 4500}}
BRIDGE = MATERIALS | {"section": COLUMN, "bridge": {"spans": [30_000] * 3, "deck_weight": 150}}
RATE = {"rate": "penetration", "penetration": 0.03}
SALT = {"diffusion": 40, "surface": 3, "critical": 0.6}
AIR = {"coefficient": 6}


def random(mean, cov=0.05):
    return {"dist": "lognormal", "mean": mean, "cov": cov}


def bridge(**second):
    return BRIDGE | {"bridge": BRIDGE["bridge"] | {"piers": [{"height": 7000}, {"height": 7000, **second}]}}


@pytest.mark.parametrize("sampling", [{}, {"sampling": {"samples": 2}}, {"sampling": {"samples": 400}}])
def test_the_scatter_of_a_zone_counts_beside_one_that_is_worse_at_the_means(sampling):
    """A start that is even over 0 to 100 years takes 4 mm of radius at most, and none at its mean."""
    start = {"dist": "uniform", "min": 0, "max": 100}
    zone = {"start": 5000, "end": 9000, "rate": "penetration", "penetration": 0.08, "initiation": start}
    zones = [zone | {"faces": ["bottom"]}, {"start": 1500, "end": 1700, "loss": 0.001, "stirrup_loss": 0}]
    results = rcdeg.run(RATED | sampling | {"corrosion": {"zones": zones}}, workers=1)
    share = 4 / 16
    assert results.summary["loss_beyond_means"]["bars"] == pytest.approx([(share - share**2 / 3) / 2], rel=0.02)
    assert results.summary["judgement"]["outcome"] == "undetermined"


def test_the_scatter_at_the_pits_counts():
    rate = RATE | {"initiation": {"dist": "uniform", "min": 0, "max": 100}}
    tables = (rate, rate | {"pitting": True, "pitting_factor": 8})
    even, pitted = (rcdeg.run(RATED | {"corrosion": each}, workers=1).summary["loss_beyond_means"] for each in tables)
    assert np.greater(pitted["bars"], even["bars"]).all()


@pytest.mark.parametrize(
    ("study", "changes", "is_random"),
    [
        (PIER, {"section.cover": random(50), "carbonation": AIR}, True),
        (PIER, {"section.cover": random(50)}, False),
        (PIER, {"section.cover": random(50), "corrosion": {"rate": "current", "water_cement": 0.5}}, True),
        (PIER, {"section.bars.diameter": random(32)}, True),
        (PIER, {"section.stirrups.diameter": random(12)}, True),
        (PIER, {"section.stirrups.spacing": random(200), "carbonation": AIR}, False),
        (PIER, {"corrosion.pitting": True}, True),
        (PIER, {"section.bars.diameter": random(32), "corrosion": {"loss": 0.1, "stirrup_loss": 0.2}}, False),
        (BEAM, {"section.bars.0.depth": random(1100, 0.001), "carbonation": AIR}, True),
        (BEAM, {"section.bars.0.depth": 1100, "section.height": random(1200, 0.001), "carbonation": AIR}, True),
        (bridge(carbonation=AIR), {"section.cover": random(50)}, True),
        (bridge(section={"cover": random(50)}), {"carbonation": AIR}, True),
        (bridge(section={"cover": random(50)}, exposed=False), {"carbonation": AIR}, False),
    ],
)
def test_what_makes_the_loss_random(study, changes, is_random):
    given = {key: value for key, value in changes.items() if "." not in key}
    dotted = {key: value for key, value in changes.items() if "." in key}
    assert ("random_loss" in plan(study | {"corrosion": RATE} | given, dotted).premises) == is_random


TOP = {"faces": ["top"]}
BOTTOM = {"faces": ["bottom"]}


@pytest.mark.parametrize(
    ("study", "is_idle"),
    [
        (BEAM | {"chloride": SALT | BOTTOM, "carbonation": AIR | TOP, "corrosion": RATE | TOP}, True),
        (BEAM | {"chloride": SALT | {"faces": ["bottom", "top"]}, "corrosion": RATE | TOP}, True),
        (BEAM | {"corrosion": {"zones": [RATE | TOP | {"end": 900, "carbonation": AIR | BOTTOM}]}}, True),
        (bridge(corrosion=TOP) | {"carbonation": AIR | BOTTOM, "corrosion": RATE}, True),
        (BEAM | {"carbonation": AIR | {"faces": ["bottom", "sides"]}, "corrosion": RATE | BOTTOM}, False),
        (BEAM | {"carbonation": AIR, "corrosion": RATE | BOTTOM}, False),
    ],
)
def test_each_exposure_must_have_bars_that_may_corrode(study, is_idle):
    planned = plan(study)
    assert ("idle_faces" in planned.premises) == is_idle
    assert any("keeps the bars there sound" in str(text) for text in planned.warnings) == is_idle


SHEARED = {"loads": {"live_moment": random(200, 0.18), "live_shear": [random(60, 0.18)]}, "reliability": {}}
#: 0.75 of the effective depth is 849 mm.
WIDE = {"section.stirrups.spacing": 860}


@pytest.mark.parametrize(
    ("study", "words"),
    [
        (RATED, "the shear rating may be too high"),
        (BEAM | SHEARED, "the reliability index may be too high"),
        (BEAM | {"pushover": {}}, "the shear capacity may be too high"),
    ],
)
def test_every_analysis_that_counts_wide_stirrups_says_so(study, words):
    assert any(words in str(text) for text in plan(study, WIDE).warnings)
    assert not plan(study, {"section.stirrups.spacing": 840}).premises


@pytest.mark.parametrize(("spacing", "outcome"), [(840, "adequate"), (860, "undetermined")])
def test_wide_stirrups_are_not_judged_adequate(spacing, outcome):
    results = rcdeg.run(BEAM | SHEARED, overrides={"section.stirrups.spacing": spacing}, workers=1)
    assert results.summary["judgement"]["outcome"] == outcome


@pytest.mark.parametrize(("confirmed", "outcome"), [({}, "undetermined"), ({"faces": ["all"]}, "adequate")])
def test_a_zone_that_shelters_the_soffit_must_confirm_it(confirmed, outcome):
    zone = {"start": 1000, "end": 13_000, "chloride": {"faces": ["top"]}} | confirmed
    tables = {"chloride": SALT | {"faces": ["bottom"]}, "corrosion": RATE | {"penetration": 0.003, "zones": [zone]}}
    assert rcdeg.run(RATED | tables, workers=1).summary["judgement"]["outcome"] == outcome


@pytest.mark.parametrize(("coefficient", "outcome"), [(12, "undetermined"), (1, "adequate")])
def test_bars_that_carbonate_with_no_chloride_to_corrode_them_are_warned_of(coefficient, outcome):
    tables = {
        "chloride": SALT | {"faces": ["top"]},
        "carbonation": {"faces": ["bottom"], "coefficient": coefficient},
        "corrosion": {"rate": "concentration", "coefficient": 0.001},
    }
    results = rcdeg.run(RATED | tables, workers=1)
    assert results.summary["judgement"]["outcome"] == outcome
    assert any("only with the chloride at it" in text for text in results.warnings) == (outcome == "undetermined")
