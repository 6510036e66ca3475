"""What the rest of the package may ask of an outline. The answers here are those of a solid web with a hoop in it."""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from rcdeg.checks import Array, Numbers
from rcdeg.durability.domain import Domain, Polygon
from rcdeg.errors import InputError

#: Up and across, to the middle of each leg of a stirrup and then to each of its corners.
COMPASS = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (1, -1), (-1, 1), (-1, -1)], float).T


class Part(NamedTuple):
    """The concrete within some depth of a face: its `area`, first `moment` about the face, and `width` at the cut."""

    area: Numbers
    moment: Numbers
    width: Numbers


class Hoop(NamedTuple):
    """The rectangle that one closed tie confines, and the `share` of the section's legs that run along it."""

    width: float
    height: float
    share: float = 1.0


class Shape(ABC):
    """What every outline offers. `height` and `width` are attributes of each; `width` is that of a tee's web."""

    height: float
    width: float
    #: Whether its bars lie on a circle inside round hoops, so that the codes' clauses for circular columns apply.
    is_round: ClassVar[bool] = False
    #: Why a jacket cannot confine it, or None where one can.
    jacket_refusal: ClassVar[str | None] = "it lifts off the inner corners"

    @abstractmethod
    def _from_bottom(self, rise: Array) -> tuple[Array, Array]:
        """Area within `rise` of the bottom face, and its first moment about that face."""

    @abstractmethod
    def outline(self) -> Array:
        """Vertices of the outer boundary as rows of (y, z), not closed."""

    @abstractmethod
    def inset(self, distance: float) -> "Shape":
        """The core that lies `distance` inside the faces, about its own centroid. That lies at `core_level`."""

    @classmethod
    def sampled(cls, **sizes: Numbers) -> Self:
        """The shape with sizes that may be arrays of samples. They are not checked, as a search leaves their range."""
        shape = object.__new__(cls)
        vars(shape).update(sizes)
        return shape

    @property
    def name(self) -> str:
        return type(self).__name__.lower()

    def holes(self) -> list[Array]:
        """Vertices of each void, as in `outline`."""
        return []

    def domain(self, faces: str | tuple[str, ...]) -> Domain:
        """The section as chloride enters it through `faces`."""
        return Polygon(self.outline(), self.holes(), faces)

    @cached_property
    def area(self) -> float:
        return unboxed(self._from_bottom(np.asarray(self.height, float))[0])

    @cached_property
    def bottom(self) -> float:
        """`y` of the bottom face."""
        return -unboxed(self._from_bottom(np.asarray(self.height, float))[1]) / self.area

    @property
    def top(self) -> float:
        """`y` of the top face."""
        return self.bottom + self.height

    @property
    def middle(self) -> float:
        """`y` of mid-height."""
        return (self.top + self.bottom) / 2

    @cached_property
    def inertia(self) -> float:
        """Second moment of the gross area about the centroid, mm⁴."""
        area, moment = (np.diff(part) for part in self.below(np.linspace(self.bottom, self.top, 2001)))
        return float(np.sum(moment**2 / area + area * (self.height / 2000) ** 2 / 12))

    @property
    def torsion_constant(self) -> float:
        """Saint-Venant's estimate of J, A⁴ / (4 π² Ip), in mm⁴. It is exact for a circle."""
        y, z = self.outline().T
        next_y = np.roll(y, -1)
        next_z = np.roll(z, -1)
        lateral = abs((y * next_z - next_y * z) @ (z**2 + z * next_z + next_z**2)) / 12
        return self.area**4 / (4 * math.pi**2 * (self.inertia + lateral))

    @property
    def web_width(self) -> float:
        """The width that carries shear, over all the webs."""
        return self.width

    @property
    def web_area(self) -> float:
        """The area that counts in a column's shear strength, mm²."""
        return self.web_width * self.height

    @property
    def shear_area(self) -> float:
        """The area that counts in the shear stiffness, mm²."""
        return 0.85 * self.area

    @property
    def thickness(self) -> float:
        """The least size of the concrete that holds the stirrups."""
        return unboxed(np.minimum(self.width, self.height))

    @property
    def hoop(self) -> Hoop:
        """Of a core that is not round: what one tie goes around."""
        return Hoop(self.width, self.height)

    def core_level(self, distance: float) -> float:
        """`y` of the centroid of `inset(distance)`."""
        return self.middle

    def core_gap(self, distance: float, direction: int) -> float:
        """From the top (`direction` 1) or the bottom (-1) to `inset(distance)`."""
        return distance

    def effective_legs(self, legs: int) -> float:
        """How many times the area of its bar one stirrup of so many `legs` sets against the shear."""
        return legs

    def face_length(self, side: int) -> float:
        """The length over which the cracks of the top (`side` 1) or the bottom (-1) are smeared."""
        return self.width

    def face_share(self, side: int, y: Array, diameter: Array, area: Array) -> Array:
        """How much of each bar's crack lies in that face: its `outer_share`. Bars are the first axis."""
        outward = side * (y - self.middle)
        return (outward > 0) * outer_share(outward, diameter, area)

    def below(self, y: ArrayLike) -> tuple[Array, Array]:
        """Exact area below the level `y`, and its first moment about the centroid."""
        area, moment = self._from_bottom(np.clip(np.asarray(y, float) - self.bottom, 0.0, self.height))
        return area, moment + area * self.bottom

    def within(self, depth: Numbers, direction: int) -> Part:
        """The concrete within `depth` of the top (`direction` 1) or the bottom (-1)."""
        face = self.top if direction > 0 else self.bottom
        step = 1e-6 * self.height
        start, start_moment = self.below(face)
        end, end_moment = self.below(face - direction * np.maximum(depth, 0.0))
        further, _ = self.below(face - direction * np.maximum(depth + step, 0.0))
        area = direction * (start - end)
        moment = direction * area * face - (start_moment - end_moment)
        return Part(area, moment, direction * (end - further) / step)

    def clearance(self, y: ArrayLike, z: ArrayLike, holes: bool = True) -> Array:
        """Distance from each point to the nearest face, with or without those of `holes`; negative outside."""
        point = np.stack(np.broadcast_arrays(np.asarray(y, float), np.asarray(z, float)), axis=-1)[..., None, :]
        rings = [self.outline(), *(self.holes() if holes else ())]
        start = np.concatenate(rings)
        side = np.concatenate([np.roll(ring, -1, axis=0) for ring in rings]) - start
        offset = point - start
        along = np.clip((offset * side).sum(-1) / np.maximum((side * side).sum(-1), 1e-30), 0, 1)
        distance = np.linalg.norm(offset - along[..., None] * side, axis=-1).min(-1)
        spans = (offset[..., 0] < 0) != (offset[..., 0] < side[:, 0])
        beyond = (offset[..., 0] * side[:, 1] - offset[..., 1] * side[:, 0]) * side[:, 0] > 0
        return np.where((spans & beyond).sum(-1) % 2 == 1, distance, -distance)

    def row(self, count: int, y: Array, edge: Array) -> Array:
        """`z` of `count` bars at the level `y`, the outer two with their centres `edge` from the faces."""
        return spread(count) * self._reach(y, edge)

    def _reach(self, y: Array, edge: Array) -> Array:
        """How far from the axis a bar at `y` lies when its centre is `edge` from the side."""
        return np.maximum(self.width / 2 - edge, 0.0)

    def ring(self, count: int, inset: Array) -> tuple[Array, Array]:
        """(y, z) of `count` bars around the perimeter, with their centres `inset` from the faces."""
        if count < 4 or count % 2:
            raise InputError(f"{count} bars cannot go evenly around four sides; give an even count of 4 or more")
        across = min(max(round(count / 2 * self.width / (self.width + self.height)), 1), count // 2 - 1)
        row = np.linspace(-1, 1, across + 1)
        side = np.linspace(-1, 1, count // 2 - across + 1)[1:-1]
        up = np.concatenate([-np.ones_like(row), side, side, np.ones_like(row)])
        right = np.concatenate([row, -np.ones_like(side), np.ones_like(side), row])
        return self._inside_corners(up, right, inset)

    def stirrup_points(self, inset: Array) -> tuple[Array, Array]:
        """(y, z) of the places where a stirrup `inset` from the faces may corrode first: its corners and mid-legs."""
        return self._inside_corners(COMPASS[0], COMPASS[1], inset)

    def _inside_corners(self, up: Array, right: Array, inset: Array) -> tuple[Array, Array]:
        """(y, z) at shares `up` and `right` of the way from the middle to `inset` from the faces."""
        return self.middle + up * (self.height / 2 - inset), right * (self.width / 2 - inset)


def spread(count: int) -> Array:
    """Evenly spaced from -1 to 1; one alone is at 0."""
    return (2 * np.arange(count) - (count - 1)) / max(count - 1, 1)


def unboxed(value: Numbers) -> float:
    """One number as a float. The samples of a `Shape.sampled` pass as they are."""
    return value if np.ndim(value) else float(value)  # type: ignore[return-value]


def outer_share(outward: Array, diameter: Array, area: Array) -> Array:
    """How far each bar counts as one of the outermost row, from its place `outward` and its `area` as built.

    A row behind others has the share by which it outweighs them, so that a few thin bars hide no main row. Bars are the
    first axis.
    """
    ahead = outward[None] - outward[:, None]
    in_front = ((ahead >= diameter[:, None]) * area).sum(axis=1)
    in_row = ((np.abs(ahead) < diameter[:, None]) * area).sum(axis=1)
    return np.maximum(1 - in_front / np.maximum(in_row, 1e-300), 0.0)
