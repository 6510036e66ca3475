"""An outline given by its corners: an I-girder, a flared wall and the like."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from rcdeg.checks import Array, Numbers
from rcdeg.errors import InputError
from rcdeg.structure.sections.shapes import contours
from rcdeg.structure.sections.shapes.base import Hoop, Shape, unboxed
from rcdeg.structure.sections.shapes.stacked import Band, Stacked, mirrored

#: The share of the height, at the top and at the bottom, that belongs to the face: a chamfer there is not the web.
_FACE = 0.1
#: The codes take the least width between the chords, which lie about this share of the height from the faces.
_CHORD = 0.05


@dataclass(frozen=True, eq=False)
class _Profile(Stacked):
    """A solid by its right side: the `halves` of its width at each of its `rises`, which may be arrays of samples."""

    rises: tuple[Numbers, ...]
    halves: tuple[Numbers, ...]

    @property
    def height(self) -> float:  # type: ignore[override]
        return unboxed(self.rises[-1] - self.rises[0])

    @property
    def width(self) -> float:  # type: ignore[override]
        return unboxed(2 * np.array(self.halves).max(axis=0))

    @property
    def bands(self) -> list[Band]:
        steps = zip(pairwise(self.rises), pairwise(self.halves), strict=True)
        return [Band(high - low, 2 * lower, 2 * upper) for (low, high), (lower, upper) in steps]

    def outline(self) -> Array:
        levels = np.array(self.rises) - self.rises[0] + self.bottom
        return mirrored(list(zip(levels.tolist(), np.array(self.halves).tolist(), strict=True)))

    def inset(self, distance: Numbers) -> "_Profile":
        """Of a convex profile: every side moved inwards. Where a short side vanishes, the core cuts the corner."""
        rise = np.array(self.rises)
        half = np.array(self.halves)
        slope = np.diff(half) / np.diff(rise)
        secant = np.hypot(1, slope)
        moved = np.asarray(distance, float)[..., None]
        at_base = half[:-1] - slope * rise[:-1] - moved * secant
        meets_axis = -at_base / np.where(slope == 0, 1.0, slope)
        low = np.maximum(rise[0] + moved, np.where(slope > 0, meets_axis, -np.inf).max(axis=-1, keepdims=True))
        high = np.minimum(rise[-1] - moved, np.where(slope < 0, meets_axis, np.inf).min(axis=-1, keepdims=True))
        high = np.maximum(high, low)
        corners = np.clip(rise[1:-1] + moved * np.diff(secant) / np.diff(slope), low, high)
        rises = np.sort(np.concatenate([low, corners, high], axis=-1))
        halves = (at_base[..., None, :] + slope * rises[..., None]).min(axis=-1).clip(min=0.0)
        return _Profile(tuple(np.moveaxis(rises, -1, 0)), tuple(np.moveaxis(halves, -1, 0)))


@dataclass(frozen=True)
class Polygon(Stacked):
    """Any solid outline with one web that is symmetric about a vertical line.

    Its `width` is the web's: the least outside the top and bottom twentieths of the height. The stirrups follow the
    faces but pass straight by flanges and flares, which they do not confine. A ring of bars goes round the whole
    outline.

    Args:
        points: The corners in order round the outline, each as (across, up) in mm from any origin.
    """

    points: tuple[tuple[float, float], ...]

    jacket_refusal = "the models of a jacket are for circles and rectangles"

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", contours.checked_points(self.points))
        if self._cage.width <= 0 or self.width <= 0:
            raise InputError("section.points: the outline narrows to nothing. Give its web a width")

    @cached_property
    def _side(self) -> Array:
        """Rows of rise and half width, from the bottom upwards."""
        return contours.right_side(self.points)

    @cached_property
    def _cage(self) -> _Profile:
        """The convex part that the stirrups go around."""
        rises, halves = contours.convex_part(self._side).T
        return _Profile(tuple(rises), tuple(halves))

    @cached_property
    def bands(self) -> list[Band]:  # type: ignore[override]
        steps = pairwise(self._side.tolist())
        return [Band(high - low, 2 * lower, 2 * upper) for (low, lower), (high, upper) in steps if high > low]

    @property
    def height(self) -> float:  # type: ignore[override]
        return float(self._side[-1, 0])

    @cached_property
    def width(self) -> float:  # type: ignore[override]
        return float(self._widths(_CHORD, 1 - _CHORD).min())

    @property
    def thickness(self) -> float:
        return min(self._cage.width, self.height)

    @property
    def hoop(self) -> Hoop:
        return self._cage.hoop

    def _widths(self, low: float, high: float) -> Array:
        """The widths at both ends of, and at every corner between, these shares of the height."""
        rise, half = self._side.T
        ends = self.height * np.array([low + 1e-12, high - 1e-12])
        return 2 * np.append(np.interp(ends, rise, half), half[(rise > ends[0]) & (rise < ends[1])])

    def outline(self) -> Array:
        return mirrored([(self.bottom + rise, half) for rise, half in self._side.tolist()])

    def inset(self, distance: float) -> Shape:
        return self._cage.inset(distance)

    def core_level(self, distance: float) -> float:
        core = self._cage.inset(distance)
        return unboxed(self.bottom + core.rises[0] - core.bottom)

    def core_gap(self, distance: float, direction: int) -> float:
        core = self._cage.inset(distance)
        return unboxed(self.height - core.rises[-1] if direction > 0 else core.rises[0])

    def face_length(self, side: int) -> float:
        widths = self._widths(1 - _FACE, 1.0) if side > 0 else self._widths(0.0, _FACE)
        return float(widths.max())

    def _reach(self, y: Array, edge: Array) -> Array:
        return contours.reach(self._side, y - self.bottom, edge)

    def ring(self, count: int, inset: Array) -> tuple[Array, Array]:
        if np.isclose(self.area, self.width * self.height):
            # Bars that do not share out evenly then go to the same sides as in the named rectangle.
            return super().ring(count, inset)
        return contours.ring(self.outline(), count, inset, min(self.width, self.height))

    def stirrup_points(self, inset: Array) -> tuple[Array, Array]:
        core = self._cage.inset(inset[..., 0])
        rise = np.stack([core.rises[0], *core.rises, core.rises[-1]], axis=-1)
        axis = np.zeros_like(core.halves[0])
        half = np.stack([axis, *core.halves, axis], axis=-1)
        rise, half = (np.concatenate([x, (x[..., 1:-2] + x[..., 2:-1]) / 2], axis=-1) for x in (rise, half))
        return self.bottom + np.concatenate([rise, rise], axis=-1), np.concatenate([half, -half], axis=-1)
