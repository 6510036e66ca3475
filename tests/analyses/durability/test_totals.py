"""The totals over bars and piers, the worst face, the map of chloride and the service lives, by closed forms."""

import numpy as np
import pytest
from scipy.special import erfc, erfcinv

from rcdeg.analyses.durability import corrosion, service_life
from rcdeg.analyses.durability.updating import evidence
from rcdeg.errors import RcdegWarning

pytestmark = pytest.mark.filterwarnings("ignore::rcdeg.errors.RcdegWarning")

BOTH = {"section.bars": [{"count": 2, "diameter": 20, "face": face} for face in ("top", "bottom")]}
FRONT = {"chloride": None, "carbonation": {"coefficient": 10, "faces": "bottom"}}
RATE = {"dist": "lognormal", "mean": 0.05, "cov": 0.3}
ALONSO = {"service_life.cracking": "alonso"}


def lost(years, diameter=20, rate=0.05):
    return 1 - (1 - 2 * rate * np.maximum(years, 0) / diameter) ** 2


def test_a_bridge_has_the_worst_loss_and_the_first_start_of_any_pier(beam):
    piers = [{"height": 6000}, {"height": 6000, "carbonation": {"coefficient": 20, "faces": "bottom"}}]
    bridge = {"spans": [30_000] * 3, "deck_weight": 100, "deck_stiffness": 1e8, "piers": piers}
    changes = FRONT | BOTH | {"bridge": bridge, "corrosion.penetration": RATE, "sampling.samples": 3}
    run = beam(changes)
    found, rates, ages = corrosion.analyse(run), run.samples["corrosion.penetration"][:, None], np.array([0, 20, 50])
    first, second = lost(ages - 25, rate=rates), lost(ages - 6.25, rate=rates)
    assert found.sampled.mass == pytest.approx((first + second) / 4)
    assert found.sampled.worst == pytest.approx(second) and found.sampled.face == pytest.approx(second)
    assert found.sampled.stirrups == pytest.approx(lost(ages - 4, 10, rates))
    assert [found.sampled.start, found.sampled.stirrups_start] == pytest.approx(np.array([[6.25] * 3, [4] * 3]))
    fine, curve = found.curve
    assert fine[[0, -1]].tolist() == [0, 50] and curve.worst == pytest.approx(lost(fine - 6.25, rate=rates))


def test_totals_in_batches_are_those_of_all_the_samples_at_once(beam, monkeypatch):
    monkeypatch.setattr(corrosion, "_VALUES_AT_ONCE", 1)
    run = beam(FRONT | {"corrosion.penetration": RATE, "sampling.samples": 3})
    assert corrosion.analyse(run).sampled.mass[:, -1] == pytest.approx(
        lost(25, rate=run.samples["corrosion.penetration"])
    )


@pytest.mark.parametrize(
    ("changes", "drawn"), [({"ages": [0, 0.5]}, True), ({"ages": [0]}, False), ({"corrosion": None}, False)]
)
def test_a_curve_of_loss_needs_a_law_and_an_age(beam, changes, drawn):
    assert (corrosion.analyse(beam(FRONT | changes)).curve is not None) == drawn


@pytest.mark.parametrize(
    ("changes", "faces", "loss"),
    [
        (FRONT, ("bottom",), lost(25)),
        ({"chloride": None, "corrosion.faces": "top"}, ("top",), lost(50)),
        ({"chloride": None, "section.bars.0.diameter": 12}, ("top",), lost(50, 12)),
        ({"chloride": None, "section.bars.0.diameter": 19}, (), (361 * lost(50, 19) + 400 * lost(50)) / 761),
        (FRONT | {"carbonation.faces": "left"}, ("left",), lost(25)),
        ({"chloride": None, "corrosion.faces": "left"}, ("left",), lost(50)),
        (
            {"chloride": None, "corrosion.faces": ["top", "left"], "section.bars.0.diameter": 19},
            ("top", "left"),
            (722 * lost(50, 19) + 400 * lost(50)) / 1122,
        ),
    ],
)
def test_a_face_is_named_if_it_is_the_exposed_one_or_clearly_the_worst(beam, changes, faces, loss):
    face = corrosion.analyse(beam(BOTH | changes)).faces[0]
    assert (face.faces, face.loss[-1]) == (faces, pytest.approx(loss))


@pytest.mark.parametrize(
    ("changes", "age"),
    [
        ({"ages": [0, 0.5]}, 0.5),
        ({"ages": [0, 10, 20, 50]}, 20),
        ({"ages": [0, 10, 20, 30, 40, 50]}, 30),
        ({"ages": [0]}, 16),
        ({"ages": [0], "chloride.diffusion": 5}, 100),
        ({"ages": [0], "chloride.initial": 0.7}, 1),
    ],
)
def test_the_map_of_chloride_is_the_error_function_at_a_middle_age_or_at_the_first_start(beam, changes, age):
    found = corrosion.analyse(beam(BOTH | changes)).raster
    assert found.age == age
    assert [found.y.min(), found.y.max(), found.z.min(), found.z.max()] == [-350, 350, -250, 250]
    initial, spread = changes.get("chloride.initial", 0), 2 * np.sqrt(changes.get("chloride.diffusion", 50) * age)
    assert found.content == pytest.approx(initial + (3 - initial) * erfc((found.y + 350) / spread))


def test_the_map_shows_chloride_coming_in_from_both_faces_of_a_corner(beam):
    found = corrosion.analyse(beam({"chloride.faces": "all", "corrosion": None})).raster
    dry = [1 - erfc(depth / (2 * np.sqrt(50 * 20))) for depth in (350 - np.abs(found.y), 250 - np.abs(found.z))]
    assert found.content == pytest.approx(3 * (1 - dry[0] * dry[1]), abs=0.03)


def width(years, diameter, cover):
    """Vidal's, from the penetration at which Alonso's crack opens."""
    cracking = lost((7.53 + 9.32 * cover / diameter) / 50, diameter)
    return 0.0575 * np.pi / 4 * diameter**2 * np.maximum(lost(years, diameter) - cracking, 0)


def test_the_first_bar_cracks_the_cover_and_the_widest_crack_is_reported(beam):
    changes = (
        ALONSO | FRONT | BOTH | {"ages": [25.9, 32.5, 50], "service_life.horizon": 40, "corrosion.faces": "bottom"}
    )
    found = service_life.analyse(beam(changes))
    wait = (7.53 + 9.32 * 2.5) / 50
    expected = {"initiation_years": 25, "cracking_years": wait, "cracking_age_years": 25 + wait}
    assert {name: x.item() for name, x in found.quantities.items()} == pytest.approx(
        expected | {"stirrup_initiation_years": 16}, rel=1e-4
    )
    assert {0, 25.9, 32.5, 40} <= set(found.ages) and found.ages[-1] == 40
    assert found.widths[:, 1] == pytest.approx(width(found.ages - 25, 20, 50), abs=1e-9)


def test_the_widest_crack_is_that_of_the_worst_zone_and_the_share_past_the_model_is_counted(beam):
    zone = {"end": 1000, "rate": "penetration", "penetration": RATE, "initiation": 0}
    run = beam(ALONSO | FRONT | {"beam.span": 6000, "corrosion.zones": [zone], "sampling.samples": 40, "ages": [0, 20]})
    found, rates = service_life.analyse(run), run.samples["corrosion.zones.0.penetration"]
    widths = width(20 * rates / 0.05, 20, 50)
    assert found.widths[-1, [0, 3]] == pytest.approx([np.sort(widths)[1], np.mean(widths >= 3)])
    assert 0 < found.widths[-1, 3] < 1


def test_only_times_that_come_are_fitted_and_a_crack_that_never_comes_is_infinite(beam):
    surface = {"chloride.surface": {"dist": "uniform", "min": 0.1, "max": 3}, "sampling.samples": 58}
    run = beam(ALONSO | surface | {"chloride.diffusion": 5000, "section.height": 9000, "ages": [0]})
    found, content = service_life.analyse(run), run.samples["chloride.surface"]
    assert found.fits["initiation_years"][0] == pytest.approx((25 / erfcinv(0.6 / content[content > 0.6])) ** 2 / 5000)
    assert np.isinf(found.quantities["cracking_years"]).tolist() == (content < 0.6).tolist()
    assert found.horizon == 100


def test_measured_stirrups_start_when_their_own_table_says(beam):
    table = {"ages": [10, 20, 50], "loss": [0, 0, 0.1], "stirrup_loss": [0, 0.1, 0.3]}
    found = service_life.analyse(beam(ALONSO | {"chloride": None, "corrosion": table})).quantities
    assert [found["initiation_years"].item(), found["stirrup_initiation_years"].item()] == [20, 10]


def test_a_zone_counts_only_the_bars_that_pass_through_it(beam):
    bars = [{"count": 2, "diameter": 20}, {"count": 2, "diameter": 10, "start": 3000}]
    zone = {"start": 0, "end": 1000, "rate": "penetration", "initiation": 0, "penetration": RATE}
    seen = {"kind": "steel_loss", "age": 50, "loss": 0.3, "zone": 0}
    changes = {"section.bars": bars, "beam": {"span": 8000}, "chloride": None, "corrosion": {"zones": [zone]}}
    run = beam(changes | {"observations": [seen]})
    (face,) = corrosion.analyse(run).faces
    assert face.loss == pytest.approx(lost(np.array([0, 20, 50])))
    assert face.present.tolist() == face.corroded.tolist() == [True, True, False, False]
    assert evidence.signals(evidence.gather(run), run.mean, 1)[0].item() == pytest.approx(lost(50))


def test_a_members_pit_length_is_asked_for(beam):
    with pytest.warns(RcdegWarning, match="pit_length is not given.*too high"):
        corrosion.check(beam({"beam.span": 6000, "corrosion.pitting": True}))
