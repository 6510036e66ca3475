"""Where steel lies in a section, for all samples at once. Arrays are (samples or 1, places)."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, reduce
from typing import TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rcdeg import structure
from rcdeg.checks import Array
from rcdeg.durability.domain import OUTER_FACES, Domain
from rcdeg.errors import InputError
from rcdeg.structure.sections.layout import WIDEST_PITCH
from rcdeg.structure.sections.section import bar_area

Faces = str | tuple[str, ...]
Value = TypeVar("Value")

_LEAST_COVER = 1e-6
#: A second row of bars lies within this many diameters of the first.
_SECOND_ROW = 3.0
#: The far face's own row lies within this many times the depth of the first row.
_FAR_ROW = 2.0


@lru_cache(maxsize=64)
def _domain(shape: structure.Shape, faces: Faces) -> Domain:
    return shape.domain(faces)


@dataclass(frozen=True, eq=False)
class Oversize:
    """By how much each sample's outline is higher and wider than the shared one, in mm.

    The places that are `low` keep their distance to the bottom in the shared outline, and the others that to the top.
    """

    height: Array
    width: Array
    low: NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Layout:
    """Centres and diameters in mm, and areas in mm², of bars or of places along a stirrup."""

    shape: structure.Shape
    y: Array
    z: Array
    diameter: Array
    area: Array
    oversize: Oversize | None = field(default=None, kw_only=True)
    sampled: bool = field(default=False, kw_only=True)
    """Whether the places are drawn from distributions, even if there is only one sample."""

    def __post_init__(self) -> None:
        # NumPy is several times quicker when the many samples, and not the few places, lie side by side in memory.
        for name in ("y", "z", "diameter", "area"):
            object.__setattr__(self, name, np.asfortranarray(getattr(self, name)))

    @cached_property
    def _kept(self) -> dict[Hashable, object]:
        return {}

    def kept(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """`compute()`, or what it gave before under the same `key`. Do not change the value."""
        if key not in self._kept:
            self._kept[key] = compute()
        return cast(Value, self._kept[key])

    def domain(self, faces: Faces = "all") -> Domain:
        """The section, with `faces` exposed."""
        return _domain(self.shape, faces if isinstance(faces, str) else tuple(faces))

    def typical(self) -> "Layout":
        """The mean of the samples."""
        means = (values.mean(axis=0, keepdims=True) for values in (self.y, self.z, self.diameter, self.area))
        return Layout(self.shape, *means)

    def outer_points(self, domain: Domain) -> tuple[Array, Array, Array]:
        """Depth, y and z of each bar's point nearest to an exposed face. Mirrored bars get the same point."""
        y, z = domain.fold(self.y, self.z)
        distance, face_y, face_z = domain.nearest(y, z)
        own = self._own_distance(domain, distance)
        share = (distance - own + self.diameter / 2) / distance
        return (
            np.maximum(own - self.diameter / 2, _LEAST_COVER),
            np.clip(y + share * (face_y - y), self.shape.bottom, self.shape.top),
            z + share * (face_z - z),
        )

    def _own_distance(self, domain: Domain, distance: Array) -> Array:
        """The `distance` to the nearest exposed face, for each sample's own height where that face is the far one."""
        if self.oversize is None or self.shape.is_round or not self.oversize.height.any():
            return distance
        far_face = np.where(self.oversize.low, self.shape.top, self.shape.bottom)
        across = np.isclose(domain.nearest(self.y, self.z)[1], far_face)
        if domain.mirrors[0] is not None:  # then the near face is exposed too
            return np.where(across, self.shape.height - distance, distance)
        return distance + across * self.oversize.height

    def beyond(self, domain: Domain, depth: Array, y: Array, z: Array) -> Array:
        """From each of `outer_points` to the exposed face opposite its nearest, in its own sample's outline.

        A sealed face there is a mirror, in which the nearest one is seen.
        """
        distance, exposed = domain.opposite(y, z)
        if self.oversize is not None and (self.oversize.height.any() or self.oversize.width.any()):
            near, face_y, _ = domain.nearest(y, z)
            sideways = np.isclose(face_y, y)
            size = np.where(sideways, self.shape.width, self.shape.height)
            own_size = size + np.where(sideways, self.oversize.width, self.oversize.height)
            distance = np.where(np.isclose(near + distance, size), np.maximum(own_size - depth, 0.0), distance)
        return np.where(exposed, distance, depth + 2 * distance)

    def on_faces(self, faces: Faces, slack: float = 0.0) -> NDArray[np.bool_]:
        """Whether each place belongs to one of `faces`: no other face is nearer, or it is in a row behind one.

        With a `slack` in mm, so does a place of a section that is not round if it misses them by less.
        """
        domain = self.domain(faces)
        distance = domain.distance(self.y, self.z)
        if set(OUTER_FACES) <= set(domain.faces):
            return np.ones(distance.shape, bool)
        on = distance <= domain.distance(self.y, self.z, exposed=False) + self.diameter / 2 + slack
        if self.shape.is_round:
            return distance <= domain.distance(self.y, self.z, exposed=False) + 1e-3
        low = self._only_under_a_ledge(domain, distance)
        on &= ~low
        # A second row behind a side is nearest to it anyway. Any other bar there is in a row of the top or the bottom.
        upright = self._face_up_or_down(domain) & ~low
        first_row = np.where(on & upright, distance, np.inf).min(axis=-1, keepdims=True)
        behind = np.isfinite(first_row) & (distance <= first_row + _SECOND_ROW * self.diameter + slack) & upright
        if (behind & ~on).any():  # in a thin slab, those may be the other face's own bars
            on |= behind & (distance <= domain.opposite(self.y, self.z)[0] + self.diameter / 2 + slack)
        for face, depth in (("top", self.shape.top - self.y), ("bottom", self.y - self.shape.bottom)):
            if face in domain.faces:
                on |= self._stacked(depth, on, slack)
        return on

    def _face_up_or_down(self, domain: Domain) -> NDArray[np.bool_]:
        """The places whose nearest exposed face lies above or below them, and not beside."""
        _, face_y, face_z = domain.nearest(self.y, self.z)
        return np.abs(face_y - self.y) >= np.abs(face_z - self.z)

    def _only_under_a_ledge(self, domain: Domain, distance: Array) -> NDArray[np.bool_]:
        """The places in the lower half that only the top is near, as a bottom flange looks up too."""
        low = self.y < self.shape.middle - self.diameter
        others = tuple(face for face in domain.faces if face != "top")
        if "top" not in domain.faces or not others:
            return low & ("top" in domain.faces)
        return low & (self.domain(others).distance(self.y, self.z) > distance + self.diameter / 2)

    def _stacked(self, depth: Array, on: NDArray[np.bool_], slack: float) -> NDArray[np.bool_]:
        """The rows that follow one another from a face, at `depth` from it, if the first is `on` it.

        Only those before mid-height count. Bars that go on so to the far face are a column's sides, and no stack.
        """
        depth, diameter = np.broadcast_arrays(depth, self.diameter)
        order = depth.argsort(axis=-1)
        rising = np.take_along_axis(depth, order, axis=-1)
        gaps = np.diff(rising, axis=-1, prepend=rising[:, :1])
        follows = np.logical_and.accumulate(
            gaps <= WIDEST_PITCH * np.take_along_axis(diameter, order, axis=-1) + slack, axis=-1
        )
        last = np.where(follows, rising, 0.0).max(axis=-1, keepdims=True)
        starts_on = (on & (depth <= rising[:, :1])).any(axis=-1, keepdims=True)
        middle = self.shape.height / 2
        ends = last < np.maximum(middle, self.shape.height - _FAR_ROW * rising[:, :1])
        return (depth <= last) & (depth < middle) & starts_on & ends

    def cover(self, exposed: Sequence[Array] = ()) -> Array:
        """Clear cover over each bar: to the nearest face, or, for the outer row under an exposed face, to that face.

        `exposed` holds the depths of `outer_points`. So the cut edge of a strip of deck is no cover of its top bars.
        """
        domain = self.domain()
        cover = domain.distance(self.y, self.z, exposed=False) - self.diameter / 2
        sampled = self.sampled or len(self.y) > 1
        if (not sampled and np.any(cover < -_LEAST_COVER)) or not domain.contains(self.y, self.z).all():
            raise InputError(
                "section: steel lies outside the concrete. Check the cover and the bars' depth and "
                "diameter; if they are distributions, narrow or truncate them"
            )
        if exposed and not self.shape.is_round:
            depth = reduce(np.minimum, exposed)
            upright = np.minimum(self.shape.top - self.y, self.y - self.shape.bottom) - self.diameter / 2
            facing = np.abs(depth - upright) <= 1e-8 + 1e-5 * np.abs(upright)
            outer = upright < np.where(facing, upright, np.inf).min(axis=1, keepdims=True) + self.diameter
            cover = np.where(outer & (depth <= upright + _LEAST_COVER), depth, cover)
        return np.maximum(cover, _LEAST_COVER)


def column(value: ArrayLike) -> Array:
    """A number or its samples as a column, which broadcasts against (samples, places)."""
    return np.reshape(np.asarray(value, float), (-1, 1))


def bar_places(section: structure.Section) -> Layout:
    """The longitudinal bars of a section as built."""
    return Layout(section.shape, *(section.bar_values(name)[None] for name in ("y", "z", "diameter", "initial_area")))


def stirrup_places(shape: structure.Shape, cover: ArrayLike, diameter: ArrayLike) -> Layout:
    """The places where a stirrup may corrode first: its corners and the middle of its legs, or eight round a ring."""
    size = column(diameter)
    y, z = shape.stirrup_points(column(cover) + size / 2)
    return Layout(shape, *np.broadcast_arrays(y, z, size, bar_area(size)))
