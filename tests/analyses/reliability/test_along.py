"""Reliability along a girder. Its materials are fixed and one factor scales its resistance, so integrals check it."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.stats import norm

import rcdeg
from rcdeg.analyses.context import Run
from rcdeg.analyses.rating import by_age
from rcdeg.analyses.reliability.anchorage import warn_of_anchorage
from rcdeg.analyses.reliability.carried import log_likelihood
from rcdeg.analyses.reliability.model import Model
from rcdeg.analyses.reliability.solver import Solver
from rcdeg.analyses.runner import plan
from rcdeg.errors import InputError
from rcdeg.study.loading import overridden, parse_study, read_document
from rcdeg.study.schema.observations import Observation

pytestmark = pytest.mark.filterwarnings("ignore::rcdeg.errors.RcdegWarning")

GIRDER = """
ages = [0, 50]
[concrete]
fc = 30
unit_weight = 25
[steel]
fy = 500
[section]
shape = "rectangle"
width = 400
height = 1000
cover = 30
bars = [
    { area = 4000, count = 5, rows = 1, depth = 930, end = "11 m" },
    { area = 4000, count = 5, rows = 1, depth = 930, start = "13 m" },
    { area = 3000, count = 5, rows = 1, depth = 70, start = "6 m", end = "18 m" },
]
stirrups = { diameter = 12, spacing = 150 }
[beam]
spans = ["12 m", "12 m"]
anchorage = 0
[loads]
dead = 15
live_moment = 100
live_hogging = { dist = "normal", mean = 300, sd = 50 }
[[corrosion.zones]]
start = "11 m"
end = "13 m"
faces = ["top"]
rate = "measured"
ages = [0, 50]
loss = [0, 0.3]
effects = ["area"]
[reliability]
flexure_factor = { dist = "normal", mean = 1, sd = 0.12 }
thickness_losses = [0]
samples = 3000
"""
#: With bars all along, only the support can fail in hogging.
THROUGH = {"section.bars.2.start": 0, "section.bars.2.end": 24_000}
DEAD = 25 * 12**2 / 8


def resistance(age):
    force = 3000 * (1 - 0.3 * age / 50) * 500
    return force * (930 - force / (1.7 * 30 * 400)) / 1e6


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("girder") / "girder.toml"
    path.write_text(GIRDER, "utf-8")
    return path


def run(path, **changes):
    return rcdeg.run(path, overrides=THROUGH | changes, workers=1, report=False)


def hogging(table, age):
    return table.query("limit_state == 'hogging' and age_years == @age")["beta"].item()


def at_means(path, changes, age):
    model = Model(Run(parse_study(overridden(read_document(path), changes))))
    x = {name: np.full(1, each.mean) for name, each in model.variables.items()}
    return model, x, np.full(1, float(age))


def conditional_beta(fails, likelihood):
    """Both are functions of the factor on the resistance."""

    def mean(function):
        return quad(lambda k: function(k) * norm.pdf(k, 1, 0.12), 0.3, 1.8, points=np.arange(0.4, 1.7, 0.02), limit=400)

    return -norm.ppf(mean(lambda k: fails(k) * likelihood(k))[0] / mean(likelihood)[0])


def holds(k, age):
    return norm.cdf(k * resistance(age) - DEAD, 300, 50)


def test_hogging_is_a_limit_state_and_a_proof_load_raises_its_index(path):
    passes = plan(path, THROUGH | {"observations": [{"kind": "proof_load", "age": 50, "hogging": 380}]}).passes
    before, after = (Solver(each.run, Model(each.run)) for each in passes)
    for age in (0, 50):
        expected = (resistance(age) - DEAD - 300) / math.hypot(0.12 * resistance(age), 50)
        assert before([age], checked=False).beta("hogging").item() == approx(expected, abs=0.005)
    proved = conditional_beta(lambda k: 1 - holds(k, 50), lambda k: k * resistance(50) > DEAD + 380)
    assert after([50]).beta("hogging").item() == approx(proved, abs=0.05)
    assert proved > expected + 0.8


@pytest.mark.slow
def test_survival_until_today_counts_the_loads_of_every_period(path):
    results = run(path, **{
        "today": 30,
        "loads.live_period": 10,
        "loads.live_moment": {"dist": "normal", "mean": 100, "sd": 10},
        "observations": [{"kind": "survived"}],
    })  # fmt: skip

    def survived(k):
        return holds(k, 10) * holds(k, 20) * holds(k, 30)

    now = conditional_beta(lambda k: 1 - holds(k, 30), survived)
    assert hogging(results["reliability"], 30) == approx(now, abs=0.05)
    assert now > hogging(results.prior["reliability"], 30) + 0.2
    ahead = conditional_beta(lambda k: 1 - holds(k, 40) * holds(k, 50), survived)
    assert hogging(results["reliability_cumulative"], 50) == approx(ahead, abs=0.05)
    assert "from 30 to 50 years" in " ".join(results.summary["headlines"])


@pytest.mark.parametrize("code", ["aashto", "eurocode"])
def test_with_no_factors_the_bearable_live_load_is_the_rating_factor(path, code):
    ones = {
        "aashto": ("phi_flexure", "phi_compression", "phi_shear"),
        "eurocode": ("gamma_c", "gamma_s", "alpha_cc"),
    }[code] + ("dead_factor", "dead_relief_factor", "wearing_factor", "wearing_relief_factor", "live_factor")
    changes = {
        "rating": {"code": code, "distribution": 0.3} | dict.fromkeys(ones, 1),
        "loads": {"dead": 10, "wearing_surface": 5, "live_ratio": {"dist": "normal", "mean": 1.1, "sd": 0.2}},
        "corrosion.zones.0.effects": ["area", "yield", "cover", "bond"],
    }
    model, x, age = at_means(path, changes, 50)
    rater = by_age._Rater(Run(model.study))
    rated = [check.rating_factor.min() for check in rater(rater.beams([50])[0]).values()]
    bearable = model.bearable(x, age)
    assert list(bearable) == ["flexure", "hogging", "shear_1"]
    assert np.ravel(list(bearable.values())) == approx(rated, rel=2e-3)


def test_a_zone_over_a_whole_simple_span_gives_the_uniform_limit_states(path):
    law = {"rate": "penetration", "penetration": 0.03, "initiation": 0}
    simple = {
        "beam": {"span": 12_000},
        "section.bars": [{"count": 4, "diameter": 32}, {"count": 2, "diameter": 16, "face": "top"}],
        "section.stirrups.spacing": [150, 300],
        "loads": {"dead": 15, "live_moment": 400, "live_shear": [200, 120]},
    }
    uniform, zoned = (at_means(path, simple | {"corrosion": each}, 50) for each in (law, {"zones": [law]}))
    assert uniform[0].along is None and zoned[0].along is not None
    one, other = (model.states(x, age) for model, x, age in (uniform, zoned))
    assert list(one) == list(other) == ["flexure", "shear_1", "shear_2"]
    for name in one:
        assert np.hstack(other[name]) == approx(np.hstack(one[name]), rel=1e-6)


def test_a_zone_near_a_support_does_not_weaken_midspan(path):
    simple = {
        "beam": {"span": 12_000},
        "section.bars": [{"count": 4, "diameter": 32}],
        "loads": {"dead": 15, "live_moment": 400},
        "corrosion.zones.0.faces": ["bottom"],
    }
    found = {}
    for start in (0, 5000):
        model, x, age = at_means(
            path, simple | {"corrosion.zones.0.start": start, "corrosion.zones.0.end": start + 2000}, 50
        )
        found[start] = model.bearable(x, age)["flexure"].item()
    force = np.array([1, 0.7]) * math.pi * 1024 * 500
    assert list(found.values()) == approx(force * (942 - force / (1.7 * 30 * 400)) / 1e6 - DEAD, rel=1e-4)


@pytest.mark.parametrize(
    "changes, words",
    [
        ({"loads.live_moment": 0}, "none may be 0"),
        ({"observations": [{"kind": "survived"}]}, "needs an age"),
        ({"observations": [{"kind": "proof_load", "age": 5}]}, "needs either"),
        ({"observations": [{"kind": "proof_load", "age": 5, "shear": [90]}]}, "proof load is for shear_1"),
        ({"observations": [{"kind": "proof_load", "age": 5, "ratio": 1.4}]}, "multiple of the rating's vehicle"),
    ],
)
def test_bad_input_is_refused_by_name(path, changes, words):
    with pytest.raises(InputError, match=words):
        plan(path, changes)


@pytest.mark.parametrize("key, state", [("moment", 0), ("hogging", 1), ("shear", 2), ("ratio", None)])
def test_a_proof_load_rules_out_the_girders_that_could_not_have_carried_it(path, key, state):
    """Under a lane load of 10 kN/m, whose largest effects on two equal spans are in every handbook."""
    changes = {
        "rating": {"code": "eurocode", "lane_load": 10, "distribution": 1},
        "loads": {"live_ratio": {"dist": "normal", "mean": 1, "sd": 0.2}},
    }
    model, x, age = at_means(path, THROUGH | changes, 20)
    bearable = np.ravel(list(model.bearable(x, age).values()))
    peaks = 0.0957 * 10 * 12**2, 10 * 12**2 / 8, 10 * (7.5 - 0.72)
    limit = bearable.min() if state is None else bearable[state] * peaks[state]
    for share, possible in ((0.98, True), (1.02, False)):
        seen = Observation(kind="proof_load", age=20, moving=True, **{key: share * limit})
        assert np.isfinite(log_likelihood(model, model.variables, [seen])(x)).item() is possible


def test_shear_governs_where_the_sagging_ends_once_the_bottom_bars_are_corroded():
    """Two spans of 10 m under a lane load. With no stirrups, the resistance is EN 1992-1-1's Eq. 6.2."""
    bars = [{"area": 4000, "count": 8, "rows": 1, "depth": depth} for depth in (450, 50)]
    corrosion = {"faces": ["bottom"], "rate": "measured", "ages": [0, 50], "loss": [0, 0.7], "effects": ["area"]}
    study = {
        "ages": [50],
        "concrete": {"fc": 30, "unit_weight": 25},
        "steel": {"fy": 500},
        "section": {"shape": "rectangle", "width": 1000, "height": 500, "cover": 30, "bars": bars},
        "beam": {"spans": [10_000, 10_000]},
        "loads": {"dead": 30.5, "live_ratio": {"dist": "normal", "mean": 1, "sd": 0.3}},
        "corrosion": corrosion,
        "rating": {"code": "eurocode", "lane_load": 10},
        "reliability": {"thickness_losses": [0]},
    }
    dead = 30.5 + 12.5
    resisted = 0.18 * (1 + math.sqrt(200 / 450)) * (100 * 1200 / 450_000 * 30) ** (1 / 3) * 450

    def lane(share):
        """The load on one span under which the sagging ends at this share of it."""
        return dead * (share / 2 - 3 / 8) / (7 / 16 - share / 2)

    def shear(share):
        return 10 * (dead * (share - 3 / 8) + lane(share) * (10 * share**2 - share**4 + 1) / 16)

    borne = lane(brentq(lambda share: shear(share) - resisted, 0.75, 0.8)) / 10
    table = rcdeg.run(study, workers=1, report=False)["reliability"].set_index("limit_state")
    assert 1 + 0.3 * table["beta"]["shear_1"] == approx(borne, rel=0.003)


def test_the_weakest_section_in_shear_is_kept_when_a_face_has_almost_no_steel_left():
    """The expected value is that of `verification.references.rated_reliability`, which checks 160 sections a span."""
    bars = [
        {"count": 11, "diameter": 31.79, "face": "bottom", "fy": 476.1},
        {"count": 15, "diameter": 31.83, "face": "top", "fy": 328.6},
    ]
    stirrups = {"diameter": 10.64, "spacing": [254.2, 370.9, 427.1]}
    section = {"shape": "box", "width": 1137, "height": 907.3, "cover": 53.72, "wall": 258.2}
    corrosion = {"rate": "measured", "ages": [0, 50], "loss": [0, 0.95], "stirrup_loss": [0, 0.01]}
    vehicle = {"axles": [64.91, 157.6, 90.09, 120.7, 157.6], "spacings": [5555, 1233, 4413, 1113], "lane_load": 9.612}
    study = {
        "ages": [50],
        "concrete": {"fc": 35, "unit_weight": 24.09},
        "steel": {"fy": 352.2},
        "section": section | {"bars": bars, "stirrups": stirrups},
        "beam": {"spans": [13_790, 13_510]},
        "loads": {"dead": 7.468, "live_ratio": {"dist": "normal", "mean": 1, "sd": 0.3}},
        "corrosion": corrosion | {"faces": ["bottom"], "effects": ["area"]},
        "rating": {"code": "aashto", "distribution": 0.4295, "shear_distribution": 0.4785} | vehicle,
        "reliability": {},
    }
    borne = Model(Run(parse_study(study))).bearable({"loads.live_ratio": np.ones(1)}, np.array([50.0]))
    assert borne["shear_1"].item() == approx(0.668, abs=0.005)


AT_THE_END = {"corrosion.zones": [{"end": 2500, "loss": 0.4}]}
RANDOM = {
    "corrosion": {"rate": "penetration", "initiation": 0, "penetration": {"dist": "uniform", "max": 1e-3, "min": 0}}
}


@pytest.mark.parametrize(
    ("given", "corrosion", "words"),
    [
        ({}, {}, None),
        ({"end_anchorage": 3000}, {}, None),
        ({"end_anchorage": 20}, {}, "the anchorage takes"),
        ({"end_hooks": False}, AT_THE_END, "the anchorage takes"),
        ({"end_anchorage": 3000}, RANDOM, "faster than the mean"),
    ],
    ids=["by default", "long ends", "short ends", "lost bond", "random loss"],
)
def test_an_anchorage_that_only_the_rating_counts_is_warned_of(path, given, corrosion, words, recwarn):
    loads = {"live_ratio": {"dist": "normal", "mean": 1, "sd": 0.2}}
    changes = THROUGH | {"rating": {"code": "eurocode", "lane_load": 10} | given, "loads": loads} | corrosion
    study = Run(parse_study(overridden(read_document(path), changes)))
    warn_of_anchorage(study, Model(study))
    said = " ".join(str(each.message) for each in recwarn if "anchor" in str(each.message))
    assert words in said if words else not said


def test_bars_in_the_block_displace_concrete_with_no_rating(path):
    """Both layers yield, and the top one lies wholly in the block."""
    bars = [{"area": 7000, "count": 8, "rows": 1, "depth": 930}, {"area": 2000, "count": 4, "rows": 1, "depth": 50}]
    model, x, age = at_means(path, {"section.bars": bars, "corrosion": None}, 0)
    pushed = 2000 * (500 - 0.85 * 30)
    block = 7000 * 500 - pushed
    moment = (pushed * (930 - 50) + block * (930 - block / (1.7 * 30 * 400))) / 1e6
    resistance, _ = model.states(x, age)["flexure"]
    assert resistance == approx(moment, rel=2e-4)
