"""Which face a bar belongs to, the cover over it, and where a stirrup is tried."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import erf

from rcdeg.durability import Field, MeasuredLoss, PenetrationRate, Polygon, SurfaceChloride
from rcdeg.errors import InputError, RcdegWarning
from rcdeg.lifecycle.ageing import CarbonationExposure, ChlorideExposure, Exposure, Pitting, steel_losses
from rcdeg.lifecycle.ageing.exposure import expose
from rcdeg.lifecycle.ageing.places import Layout, stirrup_places
from rcdeg.structure import Box, Circle, Concrete, Layer, Octagon, Rectangle, Steel, Stirrups, Tee, reinforce

SHAPE = Rectangle(600, 400)


def bars(*places, shape=SHAPE):
    """Bars of 20 mm at these (y, z), or at rows of samples of them."""
    y, z = np.moveaxis(np.array(places, float, ndmin=3), 2, 0)
    return Layout(shape, y, z, np.full(y.shape, 20.0), np.full(y.shape, 100 * np.pi))


def test_a_face_has_its_nearest_bars_and_the_row_behind_them():
    layout = bars((150, 0), (95, 0), (85, 250), (-150, 0), (5, 0))
    assert layout.on_faces("top").tolist() == [[True, True, True, False, True]]


def test_a_face_has_every_row_stacked_on_it_but_not_the_bars_along_a_columns_side():
    deep = Rectangle(450, 1100)
    stack = bars(*((y, z) for y in (-490, -390, -290, 490) for z in (-165, 165)), shape=deep)
    assert stack.on_faces("bottom").tolist() == [[True] * 6 + [False] * 2]
    sides = bars(*((y, 165) for y in range(-500, 501, 100)), shape=deep)
    assert sides.on_faces("bottom").tolist() == [[True] + [False] * 10]


def test_a_stack_that_passes_mid_height_keeps_its_rows_before_it():
    stack = bars(*((y, 0) for y in (-160, -115, -70, -25, 20)))
    assert stack.on_faces("bottom").tolist() == [[True] * 4 + [False]]


@pytest.mark.parametrize("pitch", [40, 59, 61])
def test_a_side_has_its_second_row_but_no_inner_bar_of_the_top_however_close(pitch):
    layout = bars((150, 250), (150, 250 - pitch), (0, 250), (0, 250 - pitch), (-150, 250), (-150, 250 - pitch))
    assert layout.on_faces("sides").tolist() == [[True, False, True, True, True, False]]
    assert layout.on_faces(("bottom", "sides")).tolist() == [[True, False, True, True, True, True]]


@pytest.mark.parametrize(("y", "on"), [(141, True), (139, False)])
def test_a_corner_bar_belongs_to_both_faces_within_half_its_diameter(y, on):
    assert bars((y, 250)).on_faces("top").tolist() == [[on]]


def test_each_sample_has_its_own_first_row():
    side = [(80, 250), (-10, 250), (-120, 250)]
    layout = bars([(150, 0), *side], [(120, 0), *side])
    assert layout.on_faces("top").tolist() == [[True, False, False, False], [True, True, False, False]]


def test_a_face_of_a_circle_is_a_quarter_of_it():
    angles = np.radians([0, 44, 45, 47, 90, 180])
    layout = bars(*zip(250 * np.cos(angles), 250 * np.sin(angles), strict=True), shape=Circle(600))
    assert layout.on_faces("top").tolist() == [[True] * 3 + [False] * 3]


def cover(layout, *faces):
    return layout.cover([layout.outer_points(layout.domain(each))[0] for each in faces])[0]


def test_the_cut_edge_of_a_strip_is_no_cover_of_the_outer_row_under_an_exposed_face():
    layout = bars((140, 270), (122, 270), (118, 270), (-140, 270))
    assert cover(layout) == pytest.approx([20] * 4)
    assert cover(layout, "top") == pytest.approx([50, 68, 20, 20])
    assert cover(layout, "top", "bottom") == pytest.approx([50, 68, 20, 50])


def test_steel_that_breaks_the_surface_is_refused_unless_it_is_a_far_sample():
    with pytest.raises(InputError, match="outside the concrete"):
        bars((195, 0)).cover()
    assert bars([(150, 0)], [(195, 0)]).cover()[:, 0] == pytest.approx([40, 0], abs=1e-5)
    with pytest.raises(InputError, match="outside the concrete"):
        bars([(150, 0)], [(205, 0)]).cover()


def places(layout):
    return set(zip((layout.y[0] - layout.shape.bottom).round(6), layout.z[0], strict=True))


def test_a_stirrup_is_tried_at_its_corners_the_middle_of_its_legs_and_inside_a_box():
    ring = {(y, z) for y in (45, 200, 355) for z in (-255, 0, 255)} - {(200, 0)}
    assert places(stirrup_places(SHAPE, 40, 10)) == ring
    assert places(stirrup_places(Tee(600, 400, 2000, 100), 40, 10)) == ring
    assert places(stirrup_places(Box(600, 400, 120), 40, 10)) == ring | {(75, 0), (325, 0), (200, 225), (200, -225)}


def salt(**options):
    return Exposure(PenetrationRate(0.05), ChlorideExposure(SurfaceChloride(50.0, 3.0), 0.6, **options))


def test_bars_under_one_cover_start_earlier_the_nearer_they_are_to_a_corner():
    def start(other):
        return brentq(lambda age: 0.8 - np.prod(erf(np.array([40, other]) / (2 * np.sqrt(50 * age)))), 1, 100)

    for layout, others in ((bars((150, 0), (150, 245)), (300, 55)), (bars((0, 250), (140, 250)), (200, 60))):
        found = expose(salt(), layout)
        assert found.each(found.steel.initiation)[0] == pytest.approx(list(map(start, others)), rel=0.02)


def test_mirrored_bars_differ_when_one_side_is_exposed():
    found = expose(
        Exposure(PenetrationRate(0.05), carbonation=CarbonationExposure(10, "left")), bars((0, -250), (0, 250))
    )
    assert found.each(found.steel.initiation)[0] == pytest.approx([4**2, 54**2])


def test_the_thinnest_cover_decides_whether_a_grid_is_too_coarse(recwarn):
    layout = bars((150, 0), (50, 0))
    expose(salt(faces="top", cell=6.25), layout)
    assert not recwarn
    with pytest.warns(RcdegWarning, match="under six cells"):
        expose(salt(faces="top", cell=8), layout)


def test_the_stirrups_lose_the_mean_depth_of_the_bars_and_have_a_pit_of_their_own():
    section = reinforce(SHAPE, Concrete(35), Steel(500), 40, Layer(3, 20), Stirrups(10, 150))
    exposure = Exposure(MeasuredLoss([50], [0.0975]), pitting=Pitting())
    losses = steel_losses(section, exposure, [0, 50], 400, np.random.default_rng(0))
    assert losses.stirrups_average == pytest.approx(np.tile([0, 0.19], (400, 1)))
    pits = np.column_stack([losses.bars[:, 1], losses.stirrups[:, 1]])
    assert np.corrcoef(pits.T) == pytest.approx(np.eye(4), abs=0.15)


def test_a_convection_zone_leaves_a_smaller_section_also_where_a_corner_slides():
    """The sloping face ends 10 √2 mm further along the sealed bottom, once it has moved in by 10 mm."""
    shape = Octagon(500)
    layout = bars((-200, 0), shape=shape)
    washed = ChlorideExposure(SurfaceChloride(100, 2.0, convection=10), 0.6, ("right",))
    depth = layout.domain("right").distance(layout.y, layout.z)
    start = washed.source.initiation(washed.points(layout, depth, layout.y, layout.z), 0.6).item()
    half = 250 * np.tan(np.pi / 8)
    end = half - 10 * 2**0.5
    side = half - 10 * np.tan(np.pi / 8)
    lower = [(-half, -250), (-250, -half), (-250, end), (-side, 240)]
    smaller = Field(Polygon(lower + [(-y, z) for y, z in reversed(lower)], faces="right"))
    assert start == pytest.approx(SurfaceChloride(100, 2.0).initiation(smaller.points(-200, 0), 0.6), rel=0.005)
