"""An outline given by its corners, against the shapes that it can draw, closed forms and Shapely's own measures."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from rcdeg import InputError
from rcdeg.structure import (
    Concrete,
    Jacket,
    Layer,
    Octagon,
    Polygon,
    Rectangle,
    Ring,
    Steel,
    Stirrups,
    Tee,
    corrode,
    jacketed,
    moment_capacity,
    reinforce,
)
from rcdeg.structure.sections.cells import biaxial_mesh
from rcdeg.structure.sections.fibres import mesh


def both_halves(right):
    return [*right, *((-across, up) for across, up in reversed(right) if across)]


I_GIRDER = both_halves([(280, 0), (300, 20), (300, 180), (100, 380), (100, 950), (400, 1050), (400, 1200)])
FLARED_WALL = both_halves(
    [(300, 0), (500, 200), (500, 700), (250, 950), (250, 2050), (500, 2300), (500, 2800), (300, 3000)]
)
DIAMOND = [(0, 0), (600, 700), (0, 1400), (-600, 700)]


def drawn(shape):
    return Polygon(shape.outline()[:, ::-1] + [1234.5, -77])


def section(shape, bars):
    return reinforce(shape, Concrete(32), Steel(480), 35, bars, Stirrups(10, 140))


@st.composite
def outlines(draw):
    levels = np.cumsum([0, *draw(st.lists(st.floats(100, 500), min_size=2, max_size=6))])
    return both_halves([(draw(st.floats(120, 700)), level) for level in levels.tolist()])


@given(outlines(), st.floats(0.01, 0.99))
def test_areas_and_moments_are_those_of_the_outline(points, share):
    shape, plane = Polygon(points), shapely.Polygon(points)
    cut = plane.intersection(shapely.box(-1e4, 0, 1e4, share * shape.height))
    area, moment = shape.below(shape.bottom + share * shape.height)
    assert (shape.area, -shape.bottom) == approx((plane.area, plane.centroid.y))
    assert (area, moment) == approx((cut.area, cut.area * (cut.centroid.y - plane.centroid.y)))


@given(outlines())
def test_the_core_and_the_bars_keep_their_cover(points):
    shape = Polygon(points)
    core = shape.inset(45).outline() + [shape.core_level(45), 0]
    assert shape.clearance(*core.T).min() > 45 - 1e-6
    assert shape.clearance(*shape.stirrup_points(np.array([[45.0]]))).min() > 45 - 1e-6
    for y in np.linspace(shape.bottom + 55, shape.top - 55, 7):
        z = shape.row(2, np.array([y]), np.array([55.0]))
        assert shape.clearance(y, z) == approx(55, abs=1e-5)


@pytest.mark.parametrize("points", [I_GIRDER, FLARED_WALL, DIAMOND])
def test_both_meshes_fill_the_outline(points):
    made = section(Polygon(points), Layer(2, 20, depth=300))
    strips = np.array([fibre[1:] for fibre in mesh(made).concrete])
    cells = np.array([(y, area) for _, y, _, area in biaxial_mesh(made)[:-2]])
    for y, area in (strips.T, cells.T):
        assert area.sum() == approx(shapely.Polygon(points).area)
        assert area @ y / area.sum() == approx(0, abs=1e-6)


@pytest.mark.parametrize("shape", [Rectangle(400, 700), Tee(350, 900, 1500, 160)])
@pytest.mark.parametrize("loss", [0, 0.25])
def test_a_shape_drawn_by_its_corners_is_that_shape(shape, loss):
    bars = [Layer(8, 28, rows=2), Layer(6, 20, face="top")]
    named, by_corners = (corrode(section(each, bars), loss, loss) for each in (shape, drawn(shape)))
    assert by_corners.bar_values("z") == approx(named.bar_values("z"), abs=1e-6)
    assert vars(by_corners.core) == approx(vars(named.core))
    assert by_corners.cover_strength == approx(named.cover_strength)
    for direction in (1, -1):
        assert moment_capacity(by_corners, 900, direction=direction) == approx(
            moment_capacity(named, 900, direction=direction)
        )


def test_the_core_of_a_convex_outline_follows_its_faces():
    assert drawn(Octagon(1000)).inset(50).area == approx(Octagon(900).area)
    # The sides of a rhombus lie 600 x 700 / hypot(600, 700) from its centre.
    assert Polygon(DIAMOND).inset(50).area == approx(840_000 * (1 - 50 * math.hypot(600, 700) / 420_000) ** 2)


def test_the_web_is_the_narrowest_part_but_not_a_chamfer():
    assert Polygon(I_GIRDER).web_width == approx(200)
    assert Polygon(both_halves([(175, 0), (200, 25), (200, 600)])).web_width == approx(400)
    assert Polygon(both_halves([(100, 0), (200, 1000)])).web_width == approx(210)


@pytest.mark.parametrize(("points", "count"), [(FLARED_WALL, 48), (FLARED_WALL, 10), (I_GIRDER, 31), (DIAMOND, 16)])
def test_a_ring_goes_round_the_whole_outline(points, count):
    made = section(Polygon(points), Ring(count, 20))
    y, z = made.bar_values("y"), made.bar_values("z")
    assert len(y) == count and made.shape.clearance(y, z).min() == approx(55, abs=1e-3)
    assert sorted(zip(y.round(4), z.round(4), strict=True)) == sorted(zip(y.round(4), -z.round(4), strict=True))


@pytest.mark.parametrize(
    ("shape", "count"), [(Rectangle(800, 1200), 20), (Rectangle(1136, 1006), 32), (Rectangle(600, 600), 14)]
)
def test_a_ring_in_a_drawn_rectangle_is_the_rectangles(shape, count):
    named, by_corners = (section(each, Ring(count, 25)) for each in (shape, drawn(shape)))
    places = [sorted((round(bar.y, 5), round(bar.z, 5)) for bar in each.bars) for each in (named, by_corners)]
    assert places[0] == places[1]


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        ([(-200, 0), (200, 0), (-200, 600), (200, 600)], r"crosses itself at \[0, 300\]"),
        ([(0, 0), (400, 0), (400, 600), (100, 600)], "not symmetric"),
        ([(0, 0), (0, 300), (0, 600)], "one line"),
        ([(0, 0), (300, 0)], "three or more"),
        ([(0, 0), (300, "a"), (0, 600)], "pairs of numbers"),
        (both_halves([(0, 400), (200, 400), (200, 0), (350, 0), (350, 550)]), "several webs between 0 and 400"),
    ],
)
def test_an_outline_that_cannot_be_used_is_refused_by_name(points, cause):
    with pytest.raises(InputError, match=f"section.points.*{cause}"):
        Polygon(points)


def test_a_bar_outside_the_outline_and_a_jacket_are_refused():
    with pytest.raises(InputError, match=r"section.bars\[1\].*outside"):
        section(Polygon(DIAMOND), [Layer(2, 20, depth=700), Layer(1, 25, depth=15)])
    with pytest.raises(InputError, match="cannot confine a polygon"):
        jacketed(section(Polygon(FLARED_WALL), Ring(48, 20)), Jacket("frp", 2))
