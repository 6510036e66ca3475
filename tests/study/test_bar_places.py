"""Where a study's steel lies in every sample, against the drawing of the section."""

import numpy as np
import pytest

from rcdeg.errors import InputError, RcdegWarning
from rcdeg.study.layout import bar_layout, stirrup_layout
from rcdeg.study.members import intact_section

COVER = {"dist": "lognormal", "mean": 40, "cov": 0.25}
ROUND = {"section.shape": "circle", "section.diameter": 605, "section.width": None, "section.height": None}
BOX = {"section.shape": "box", "section.wall": 150}
TEE = {"section.shape": "tee", "section.flange_width": 900, "section.flange_thickness": 150}
LAYERS = [{"count": 3, "diameter": 20, "face": face, "layout": "layer"} for face in ("top", "bottom")]
RING = {"count": 8, "diameter": 20, "layout": "ring"}


def depths(layout):
    return layout.shape.top - layout.y


@pytest.mark.parametrize("bars", [LAYERS, [RING]], ids=["layers", "ring"])
@pytest.mark.parametrize("shape", [{"section.height": 705}, ROUND, BOX, TEE], ids=["rectangle", "circle", "box", "tee"])
def test_the_bars_that_corrode_are_those_of_the_section_that_is_built(beam, shape, bars):
    spread = [each | {"count": 1} if shape is ROUND and bars is LAYERS else each for each in bars]
    study = beam(shape | {"section.bars": spread}).mean
    layout, section = bar_layout(study), intact_section(study)
    assert layout.shape == section.shape
    assert [layout.y[0], layout.z[0]] == pytest.approx(np.array([section.bar_values("y"), section.bar_values("z")]))


def test_samples_of_another_height_keep_each_bar_on_its_own_cover(beam):
    bars = [*LAYERS, {"count": 1, "diameter": 20, "depth": 300}]
    run = beam({"section.bars": bars, "section.height": {"dist": "normal", "mean": 700, "sd": 20}})
    layout = bar_layout(run.study.drawn({"section.height": np.array([650.0, 702, 780])}))
    assert layout.shape.height == 700
    assert depths(layout) == pytest.approx(np.tile([60] * 3 + [640] * 3 + [300], (3, 1)))


def test_a_random_depth_moves_its_own_layer_alone_and_stays_in_the_concrete(beam):
    moving = {"count": 1, "diameter": 20, "depth": {"dist": "normal", "mean": 500, "sd": 20}}
    run = beam({"section.bars": [LAYERS[1], moving]})
    layout = bar_layout(run.study.drawn({"section.bars.1.depth": np.array([480.0, 1, 9000])}))
    assert depths(layout) == pytest.approx(np.array([[640] * 3 + [depth] for depth in (480, 10, 690)]))


@pytest.mark.parametrize(
    ("section", "bars", "middle"),
    [({}, RING, 250), (BOX, RING, 75), (BOX, LAYERS[0], 75), (BOX, LAYERS[1], 75), (ROUND, RING, 302.5)],
)
def test_a_cover_from_the_far_tail_stops_where_the_steel_meets_the_middle(beam, section, bars, middle):
    run = beam(section | {"section.bars": [bars], "section.cover": COVER})
    drawn = run.study.drawn({"section.cover": np.array([40, 5000.0])})
    for layout, usual in ((bar_layout(drawn), 60), (stirrup_layout(drawn), 45)):
        half = layout.shape.height / 2
        assert half - np.abs(layout.y).max(axis=1) == pytest.approx([usual, middle])
        assert layout.shape.width / 2 - np.abs(layout.z).max(axis=1) == pytest.approx([usual, middle])


def test_the_rows_of_a_layer_lie_one_behind_the_other(beam):
    layout = bar_layout(beam({"section.bars": [{"count": 4, "diameter": 20, "rows": 2}]}).mean)
    assert depths(layout)[0] == pytest.approx([640, 640, 595, 595])


def layer(depth, **keys):
    return {"section.bars": [{"count": 4, "diameter": 20, "depth": depth, **keys}]}


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        (layer(620), 'a cover of 60 mm at the bottom face.*starts later.*Give face = "bottom"'),
        (layer(480), "a cover of 200 mm at the bottom face"),
        (layer(679.5), "a cover of 0 mm at the bottom face.*lie in the cover"),
        (layer(620, rows=1), "starts later"),
        (layer(100, layout="ring"), "a cover of 80 mm at the faces.*Leave the depth out"),
    ],
)
def test_the_cover_that_a_depth_leaves_is_measured_to_the_stirrups(beam, changes, text):
    with pytest.warns(RcdegWarning, match=text):
        beam(changes)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "changes",
    [
        layer(640),
        layer(450),
        layer(600, rows=2),
        layer(620) | {"chloride": None, "corrosion.initiation": 0},
        layer({"dist": "normal", "mean": 640, "sd": 5}) | {"section.cover": COVER},
        {"section.bars": [{"count": 4, "diameter": 20, "depth": depth} for depth in (640, 590)]},
    ],
    ids=["agrees", "mid-depth", "two rows", "unexposed", "both random", "behind"],
)
def test_a_depth_that_leaves_the_cover_its_effect_is_not_warned_of(beam, changes):
    assert len(intact_section(beam(changes).mean).bars) == 4 * len(changes["section.bars"])


def test_one_diameter_measures_bars_of_one_size_in_each_sample(beam):
    measured = {"chloride": None, "corrosion": {"ages": [50], "remaining_diameter": [18]}}
    sizes = [{"count": 1, "diameter": diameter} for diameter in (20, 20.3)]
    run = beam(measured | {"section.bars": [sizes[0], sizes[1] | {"face": "top"}]})
    assert run.mean_losses[0].bars[0, -1] == pytest.approx(1 - (18 / 20.15) ** 2)
    with pytest.raises(InputError, match="^remaining_diameter: the exposed bars were 20 to 21 mm"):
        _ = beam(measured | {"section.bars": [sizes[0], {"count": 1, "diameter": 21, "face": "top"}]}).mean_losses
    zone = {"zones": [{"end": 1000, "ages": [50], "remaining_diameter": [25]}]}
    with pytest.raises(InputError, match="^corrosion.zones.0: remaining_diameter is 25 mm"):
        _ = beam({"beam.span": 6000, "chloride": None, "corrosion": zone}).mean_losses
