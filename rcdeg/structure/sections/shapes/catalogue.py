"""The shapes that a study can name. Each answers for itself where it differs from `Shape`."""

import math
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from rcdeg.checks import Array, Numbers, require_positive
from rcdeg.durability.domain import Disc, Domain
from rcdeg.errors import InputError
from rcdeg.structure.sections.shapes.base import COMPASS, Hoop, Shape, spread
from rcdeg.structure.sections.shapes.polygon import Polygon
from rcdeg.structure.sections.shapes.stacked import Band, Stacked, mirrored

Kind = TypeVar("Kind", bound=Shape)


def _sized(kind: type[Kind], **sizes: Numbers) -> Kind:
    """A core. Plain numbers are checked; a sample that leaves no core has an empty one."""
    if any(np.ndim(size) for size in sizes.values()):
        return kind.sampled(**{name: np.maximum(size, 0.0) for name, size in sizes.items()})
    return kind(**sizes)


def _roark(*sides: float) -> float:
    """Roark's approximation of a rectangle's torsion constant."""
    short, long = sorted(sides)
    return long * short**3 * (1 / 3 - 0.21 * short / long * (1 - (short / long) ** 4 / 12))


@dataclass(frozen=True)
class Rectangle(Stacked):
    """A solid rectangle; `height` lies in the plane of bending."""

    width: float
    height: float

    jacket_refusal = None

    def __post_init__(self) -> None:
        require_positive("section", width=self.width, height=self.height)

    @property
    def bands(self) -> list[Band]:
        return [Band(self.height, self.width)]

    @property
    def torsion_constant(self) -> float:
        return _roark(self.width, self.height)

    def outline(self) -> Array:
        return mirrored([(self.bottom, self.width / 2), (self.top, self.width / 2)])

    def inset(self, distance: float) -> Shape:
        return _sized(Rectangle, width=self.width - 2 * distance, height=self.height - 2 * distance)


@dataclass(frozen=True)
class Tee(Stacked):
    """A web of `width` under a flange; `height` includes the flange. The stirrups go around the web."""

    width: float
    height: float
    flange_width: float
    flange_thickness: float

    def __post_init__(self) -> None:
        require_positive("section", width=self.width, height=self.height, flange_thickness=self.flange_thickness)
        if not self.width <= self.flange_width < math.inf:
            raise InputError(f"section flange_width {self.flange_width:g} mm is under the web's width; widen it")
        if self.flange_thickness >= self.height:
            raise InputError(f"section flange_thickness {self.flange_thickness:g} mm leaves no web; raise the height")

    @property
    def bands(self) -> list[Band]:
        return [Band(self.height - self.flange_thickness, self.width), Band(self.flange_thickness, self.flange_width)]

    @property
    def torsion_constant(self) -> float:
        web = _roark(self.width, self.height - self.flange_thickness)
        return web + _roark(self.flange_width, self.flange_thickness)

    def outline(self) -> Array:
        half = [(self.bottom, self.width / 2)]
        if self.flange_width > self.width:
            soffit = self.top - self.flange_thickness
            half += [(soffit, self.width / 2), (soffit, self.flange_width / 2)]
        return mirrored([*half, (self.top, self.flange_width / 2)])

    def inset(self, distance: float) -> Shape:
        return _sized(Rectangle, width=self.width - 2 * distance, height=self.height - 2 * distance)

    def face_length(self, side: int) -> float:
        return self.flange_width if side > 0 else self.width

    def _reach(self, y: Array, edge: Array) -> Array:
        in_flange = y >= self.top - self.flange_thickness + edge
        return np.where(in_flange, self.flange_width / 2 - edge, super()._reach(y, edge))


@dataclass(frozen=True)
class Box(Stacked):
    """A hollow rectangle with walls of one thickness."""

    width: float
    height: float
    wall: float

    jacket_refusal = "its walls fail inwards, into the void"

    def __post_init__(self) -> None:
        require_positive("section", width=self.width, height=self.height, wall=self.wall)
        if 2 * self.wall >= min(self.width, self.height):
            raise InputError(f"section wall {self.wall:g} mm leaves no void; thin it, or use a rectangle")

    @property
    def bands(self) -> list[Band]:
        flange = Band(self.wall, self.width)
        return [flange, Band(self.height - 2 * self.wall, self.web_width), flange]

    @property
    def web_width(self) -> float:
        return 2 * self.wall

    @property
    def shear_area(self) -> float:
        return self.web_area

    @property
    def thickness(self) -> float:
        return self.wall

    @property
    def hoop(self) -> Hoop:
        """Each wall is a rectangle with half the legs along it, tied across only at the box's corners."""
        return Hoop(self.wall, max(self.width, self.height), share=0.5)

    @property
    def torsion_constant(self) -> float:
        """Bredt's formula for thin walls."""
        width = self.width - self.wall
        height = self.height - self.wall
        return 2 * self.wall * (width * height) ** 2 / (width + height)

    def outline(self) -> Array:
        return Rectangle(self.width, self.height).outline()

    def holes(self) -> list[Array]:
        return [Rectangle(self.width, self.height).inset(self.wall).outline()]

    def inset(self, distance: float) -> Shape:
        both = 2 * distance
        return _sized(Box, width=self.width - both, height=self.height - both, wall=self.wall - both)

    def row(self, count: int, y: Array, edge: Array) -> Array:
        """Beside the void, a row is shared between the two webs."""
        pitch = (self.wall - 2 * edge) / max(count // 2 - 1, 1)
        from_outside = np.minimum(np.arange(count), np.arange(count)[::-1])
        in_webs = np.sign(spread(count)) * (self._reach(y, edge) - pitch * from_outside)
        in_flange = np.abs(y) > self.height / 2 - self.wall + edge / 2
        return np.where(in_flange, super().row(count, y, edge), in_webs)

    def stirrup_points(self, inset: Array) -> tuple[Array, Array]:
        """Those round the void too."""
        outer = super().stirrup_points(inset)
        inner = self._inside_corners(COMPASS[0, :4], COMPASS[1, :4], self.wall - inset)
        return np.hstack([outer[0], inner[0]]), np.hstack([outer[1], inner[1]])


@dataclass(frozen=True)
class Round(Shape):
    """An outline whose bars lie on a ring and whose core is a circle."""

    diameter: float

    is_round = True
    jacket_refusal = None

    def __post_init__(self) -> None:
        require_positive("section", diameter=self.diameter)

    @property
    def height(self) -> float:  # type: ignore[override]
        return self.diameter

    @property
    def width(self) -> float:  # type: ignore[override]
        return self.diameter

    @property
    def web_area(self) -> float:
        return self.area

    @property
    def torsion_constant(self) -> float:
        return self.area**4 / (8 * math.pi**2 * self.inertia)

    def inset(self, distance: float) -> Shape:
        return _sized(Circle, diameter=self.diameter - 2 * distance)

    def effective_legs(self, legs: int) -> float:
        return math.pi / 2

    def face_length(self, side: int) -> float:
        return math.pi * self.diameter / 2

    def face_share(self, side: int, y: Array, diameter: Array, area: Array) -> Array:
        """Every bar of that half, and half of each on the axis."""
        return (1 + np.sign(np.round(side * y, 6))) / 2

    def _reach(self, y: Array, edge: Array) -> Array:
        return np.sqrt(np.maximum((self.diameter / 2 - edge) ** 2 - y**2, 0.0))

    def ring(self, count: int, inset: Array) -> tuple[Array, Array]:
        index = np.arange(count)
        # Angles are counted from the top both ways, so that mirrored bars get exactly equal y.
        angle = 2 * np.pi * np.where(2 * index > count, index - count, index) / count
        radius = self.diameter / 2 - inset
        return radius * np.cos(angle), radius * np.sin(angle)

    def stirrup_points(self, inset: Array) -> tuple[Array, Array]:
        up, right = COMPASS / np.hypot(*COMPASS)
        return self._inside_corners(up, right, inset)


@dataclass(frozen=True)
class Circle(Round):
    """A solid circle. Its `outline` is a 360-gon, but areas and clearances are exact."""

    def _from_bottom(self, rise: Array) -> tuple[Array, Array]:
        radius = self.diameter / 2
        sine = rise / radius - 1
        cosine = np.sqrt(np.maximum(1 - sine**2, 0.0))
        area = radius**2 * (np.arcsin(np.clip(sine, -1, 1)) + np.pi / 2 + sine * cosine)
        return area, area * radius - 2 / 3 * (radius * cosine) ** 3

    def outline(self) -> Array:
        angle = np.linspace(0, 2 * np.pi, 360, endpoint=False)
        return self.diameter / 2 * np.column_stack([-np.cos(angle), np.sin(angle)])

    def domain(self, faces: str | tuple[str, ...]) -> Domain:
        return Disc(self.diameter, faces)

    def clearance(self, y: ArrayLike, z: ArrayLike, holes: bool = True) -> Array:
        return self.diameter / 2 - np.hypot(y, z)


@dataclass(frozen=True)
class Octagon(Round, Stacked):
    """A regular octagon with a flat on top; `diameter` is across flats."""

    @property
    def bands(self) -> list[Band]:
        flat = self.diameter * math.tan(math.pi / 8)
        rising = Band((self.diameter - flat) / 2, flat, self.diameter)
        return [rising, Band(flat, self.diameter), rising.upside_down()]

    def outline(self) -> Array:
        far = self.diameter / 2
        near = far * math.tan(math.pi / 8)
        return mirrored([(-far, near), (-near, far), (near, far), (far, near)])


#: By the name of `section.shape`. A shape's fields are its keys in that table.
SHAPES: dict[str, type[Shape]] = {
    "rectangle": Rectangle,
    "tee": Tee,
    "circle": Circle,
    "octagon": Octagon,
    "box": Box,
    "polygon": Polygon,
}
