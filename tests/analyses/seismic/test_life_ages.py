"""A life's risk is summed on ages of its own. The fragility is given by a formula here, in place of curves."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import integrate

import rcdeg
from rcdeg.analyses.seismic.risk import ages
from rcdeg.seismic import Fragility, HazardCurve, Lifetime, seismic_risk
from rcdeg.seismic.model_uncertainty import ModelScatter
from tests.conftest import BEAM

HAZARD = {"levels": [0.05, 0.5], "rates": [1e-4 * 0.05**-2, 1e-4 * 0.5**-2]}
RATIOS = np.array([0.03, 0.25, 0.75, 1.0])
PIER = {
    "concrete": {"fc": 30},
    "steel": {"fy": 450},
    "section": {"shape": "circle", "diameter": 600, "cover": 30, "bars": [{"count": 6, "diameter": 28}]},
    "section.stirrups": {"diameter": 10, "spacing": 100},
    "pier": {"height": 3000, "axial_load": 1000},
    "chloride": None,
    "corrosion.initiation": 15,
    "ida": {"engine": "compiled", "audit": 0, "strips": 8, "artificial": {"count": 3, "duration": 10}},
    "hazard": [HAZARD],
    "loss": {},
}
NEW = np.array([0.3, 0.6, 0.9, 1.2])


def steadily(age):
    return NEW * np.exp(-max(age - 30, 0) / 90)


def with_a_sudden_onset(age):
    """The loss at every quarter of the life lies on one straight line."""
    return NEW / np.sqrt(np.interp(age, [0, 17, 25, 100], [1, 1, 1.75, 4]))


def with_a_mild_onset(age):
    """The same, though the loss doubles over neither half of the life."""
    return NEW / np.sqrt(np.interp(age, [0, 22, 25, 100], [1, 1, 1.45, 2.8]))


@pytest.mark.parametrize("medians", [steadily, with_a_sudden_onset, with_a_mild_onset])
@pytest.mark.parametrize("reported", [[0, 100], np.linspace(0, 100, 20).tolist()], ids=["two ages", "twenty"])
def test_the_discounted_loss_is_the_integral_whatever_the_ages(beam, monkeypatch, reported, medians):
    def stage(age):
        return ages.Stage([Fragility(median, 0.4) for median in medians(age)], np.zeros((1, 4)), ModelScatter())

    def exact_loss(age):
        return 1e-4 * medians(age) ** -2 * np.exp(2 * 0.4**2) @ np.diff(RATIOS, prepend=0) * 1.02**-age

    monkeypatch.setattr(ages.curves, "analyse", lambda run, _: run.study.ages)
    monkeypatch.setattr(ages.components, "analyse", lambda *_: [None])
    monkeypatch.setattr(ages, "stages", lambda new, _: {age: stage(age) for age in new})
    hazard = HazardCurve("site", None, **HAZARD)
    run = beam(PIER | {"ages": reported})
    found = ages.over_life(run, SimpleNamespace(own=None), [hazard], {age: stage(age) for age in reported})
    life = Lifetime(list(found), [seismic_risk(each.fits, hazard) for each in found.values()])
    exact = integrate.quad(exact_loss, 0, 100, points=[17, 22, 25, 30])[0]
    assert life.discounted_loss(100, 0.02, RATIOS).value == pytest.approx(exact, rel=0.015)
    assert len(found) <= 13


@pytest.mark.slow
def test_a_study_gives_one_loss_and_one_repair_with_two_ages_or_four(tmp_path):
    changes = PIER | {"repair": {"cost": 0.001}}
    few, more = (
        rcdeg.run(BEAM, tmp_path, overrides=changes | {"ages": each}, workers=1, report=False)
        for each in ([0, 60], [0, 13, 41, 60])
    )
    assert few.loss["age_years"].tolist() == [0, 60]
    assert few.summary["risk"] == more.summary["risk"]
    assert few["repair"].equals(more["repair"])
