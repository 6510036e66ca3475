"""What each observation is compared with, and how likely it is, by closed forms."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from rcdeg.analyses.durability.updating import posterior
from rcdeg.analyses.durability.updating.evidence import gather, signals
from rcdeg.errors import InputError, RcdegWarning
from rcdeg.probability import Lognormal

BARS = {"section.bars": [{"count": 1, "diameter": size, "face": face} for size, face in ((10, "top"), (20, "bottom"))]}
FROM_NEW = {"chloride": None, "corrosion.initiation": 0}
LOSS = {"kind": "steel_loss", "age": 20, "loss": 0.2}
CORE = {"kind": "chloride", "age": 20, "depths": [10, 30], "chloride": [2.0, 0.5]}
CRACKED = {"kind": "cracking", "age": 20, "cracked": True, "mistake": 0.1}
ZONE = {"end": 1000, "rate": "penetration", "penetration": 0.1}
ZONED = FROM_NEW | {"beam.span": 6000, "corrosion.zones": [ZONE]}


def evidence(beam, seen, changes=()):
    run = beam(dict(changes) | {"observations": [seen]})
    (found,) = gather(run)
    return found, signals([found], run.mean, 1)[0][0]


@pytest.mark.parametrize(
    ("seen", "changes", "loss"),
    [
        ({"bar": 1}, BARS, 0.36),
        ({"bar": 2}, BARS, 0.19),
        ({}, BARS, (0.36 + 4 * 0.19) / 5),
        ({}, BARS | {"corrosion.faces": "top"}, 0.36),
        ({}, BARS | {"carbonation": {"coefficient": 5, "faces": "top"}}, 0.36),
        ({}, BARS | {"carbonation": {"coefficient": 5, "faces": "bottom"}}, 0.19),
        ({"zone": 0}, ZONED, 0.36),
        ({}, ZONED, 0.19),
        ({}, {"beam.span": 6000, "corrosion": {"zones": [ZONE]}}, 0.36),
    ],
)
def test_a_steel_loss_is_that_of_its_bar_or_of_the_exposed_bars_of_its_zone(beam, seen, changes, loss):
    assert evidence(beam, LOSS | seen, FROM_NEW | changes)[1] == pytest.approx([loss])


def test_an_observation_is_of_its_own_pier(beam):
    piers = [{"height": 6000}, {"height": 6000, "corrosion": {"rate": "penetration", "penetration": 0.1}}]
    bridge = {"bridge": {"spans": [30_000] * 3, "deck_weight": 100, "deck_stiffness": 1e8, "piers": piers}}
    found = [evidence(beam, LOSS | {"pier": pier}, FROM_NEW | BARS | bridge)[1] for pier in (1, 2)]
    assert np.ravel(found) == pytest.approx([(0.36 + 4 * 0.19) / 5, (0.64 + 4 * 0.36) / 5])


def test_a_reading_is_as_surprising_as_both_tails_of_the_samples_say(beam):
    found, _ = evidence(beam, CORE, {"corrosion": None})
    assert found.sd == pytest.approx(0.2)
    tails = [stats.norm.sf([1, 3]).mean(), stats.norm.sf([0.5, 1]).mean()]
    assert found.surprise(np.array([[1.8, 0.6], [1.4, 0.7]])) == pytest.approx(2 * np.array(tails))


def test_a_look_at_the_cover_is_of_the_first_crack_and_may_be_mistaken(beam):
    found, age = evidence(beam, CRACKED, FROM_NEW | BARS | {"service_life.cracking": "alonso"})
    assert age == pytest.approx([(7.53 + 9.32 * 2.5) / 50], rel=1e-4)
    samples = np.array([[1.0], [0], [0], [0]])
    assert np.exp(found.log_likelihood(samples)) == pytest.approx([0.9, 0.1, 0.1, 0.1])
    assert found.surprise(samples).tolist() == [0.25]


@pytest.mark.parametrize(
    ("seen", "changes", "text"),
    [
        ([LOSS], {"beam.span": 6000, "corrosion": {"zones": [ZONE, ZONE | {"start": 1000, "end": 2000}]}}, "0 to 1"),
        ([LOSS | {"zone": 0}], {}, "Remove it"),
        ([CORE], FROM_NEW, r"needs \[section\] and \[chloride\]"),
        ([LOSS], {"corrosion": None}, r"needs \[section\] and \[corrosion\]"),
        ([LOSS | {"age": 5}, LOSS], {"today": 10}, "observations.1 was made at 20 years, after today"),
    ],
)
def test_an_observation_that_does_not_fit_the_member_is_refused(beam, seen, changes, text):
    with pytest.raises(InputError, match=text):
        gather(beam(changes | {"observations": seen}))


def shown(seen, rates, *readings):
    """The rate of the one member shown, when particles of these `rates` give these readings."""

    def predict(values, evidence):
        return [np.column_stack([np.interp(values["rate"], rates, each) for each in readings])]

    pool = {"rate": np.array(rates, float)}
    return posterior._typical(SimpleNamespace(predict=predict), [seen], pool)["rate"]


def test_the_member_shown_is_the_mean_if_that_gives_the_readings_and_else_a_particle_that_does(beam):
    core, look = evidence(beam, CORE)[0], evidence(beam, CRACKED)[0]
    assert shown(core, [1, 2, 6], [1, 2, 6], [3, 4, 8]) == 3
    # Readings in a large unit count as much as any.
    assert shown(core, [1, 2, 3, 4, 5], [0, 4e-4, 9e-4, 7e-4, 0], [0] * 5) == 2
    assert shown(look, [1, 2, 3, 4, 20], [0, 0, 0, 1, 1]) == 3


def test_the_posteriors_correlation_is_that_of_its_own_marginals():
    rng, marginal = np.random.default_rng(0), Lognormal(1.0, 0.8)
    scores = rng.multivariate_normal([0, 0], [[1, -0.8], [-0.8, 1]], 20_000).T
    found = posterior._copula_correlation([marginal] * 2, [marginal.from_normal(each) for each in scores], rng)
    assert found[0, 1] == pytest.approx((1.64**-0.8 - 1) / 0.64, abs=0.01)


def test_a_finding_with_no_zone_is_not_quietly_taken_for_the_only_one(beam):
    with pytest.warns(RcdegWarning, match="names no zone.*too low"):
        gather(beam({"beam.span": 6000, "corrosion": {"zones": [ZONE]}, "observations": [LOSS]}))
