"""A concrete cross-section and which of its faces are exposed. Coordinates are (y, z) in mm, with y up."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rcdeg.checks import Array, Numbers, positive
from rcdeg.errors import InputError

NORMALS = {"top": (1.0, 0.0), "bottom": (-1.0, 0.0), "left": (0.0, -1.0), "right": (0.0, 1.0)}
OUTER_FACES = tuple(NORMALS)
_GROUPS = {"all": OUTER_FACES, "sides": ("left", "right"), "front": ("top",), "back": ("bottom",)}


def named_faces(faces: str | Sequence[str], has_void: bool = True) -> tuple[str, ...]:
    """The single faces that these names stand for."""
    names = [faces] if isinstance(faces, str) else faces
    chosen = {face for name in names for face in _GROUPS.get(name, (name,))}
    known = [*OUTER_FACES, *(["inside"] if has_void else [])]
    if not chosen or not chosen <= set(known):
        raise InputError(f"faces {list(names)} do not fit this section. Choose from {', '.join([*known, *_GROUPS])}.")
    return tuple(sorted(chosen))


class _Foot(NamedTuple):
    """The point of a face that is nearest to each of some points, and its `distance` from them."""

    y: Numbers
    z: Numbers
    distance: Array


def _foot(foot_y: Numbers, foot_z: Numbers, y: Array, z: Array) -> _Foot:
    return _Foot(foot_y, foot_z, np.sqrt(np.square(foot_y - y) + np.square(foot_z - z)))


def _extent(values: Array) -> tuple[float, float]:
    return values.min(initial=np.inf), values.max(initial=-np.inf)


class Domain(ABC):
    """What the diffusion solver needs of a section. A face is named by the way in which it looks."""

    faces: Any

    @abstractmethod
    def contains(self, y: Array, z: Array) -> NDArray[np.bool_]:
        """Whether each point is in the concrete."""

    @abstractmethod
    def _feet(self, y: Array, z: Array, exposed: bool) -> Iterator[_Foot]:
        """The nearest point of each face, or of each exposed face."""

    @abstractmethod
    def lines(self, axis: int) -> Array:
        """Sorted levels of y (axis 0) or z (axis 1) that the grid should follow, the two extremes included."""

    @abstractmethod
    def corners(self) -> Array:
        """Rows of (y, z) at which an exposed face turns or ends. Only near these is the early ingress not plane."""

    @abstractmethod
    def elsewhere(self, y: Array, z: Array) -> Array:
        """Distance to the nearest corner, or face, that disturbs the ingress from a point's nearest face."""

    @abstractmethod
    def receded(self, depth: float) -> "Domain":
        """What is left when the exposed faces move inwards by `depth` mm, or by less if an edge would vanish."""

    @property
    def curvature(self) -> float:
        """Of the faces, 1/mm."""
        return 0.0

    @abstractmethod
    def rings(self) -> list[Array]:
        """Vertices of the outline and of each void, for drawing."""

    @property
    @abstractmethod
    def mirrors(self) -> tuple[float | None, float | None]:
        """The y and the z about which both shape and exposure are symmetric; None where they are not."""

    def fold(self, y: ArrayLike, z: ArrayLike) -> tuple[Array, Array]:
        """The mirror images of the points that lie above the lines of symmetry."""
        y, z = np.broadcast_arrays(np.asarray(y, float), np.asarray(z, float))
        up, across = self.mirrors
        return y if up is None else up + np.abs(y - up), z if across is None else across + np.abs(z - across)

    def distance(self, y: Array, z: Array, exposed: bool = True) -> Array:
        """To the nearest exposed face, or to any face."""
        return reduce(np.minimum, (foot.distance for foot in self._feet(y, z, exposed)))

    def nearest(self, y: Array, z: Array, exposed: bool = True) -> tuple[Array, Array, Array]:
        """Distance to the nearest exposed face (or any face), and the y and z of that point of it."""
        best = np.full_like(y, np.inf, float)
        best_y = y
        best_z = z
        for foot in self._feet(y, z, exposed):
            # The margin stops rounding from choosing between the two faces of a corner.
            closer = foot.distance < best - 1e-8
            if closer.any():
                best = np.where(closer, foot.distance, best)
                best_y = np.where(closer, foot.y, best_y)
                best_z = np.where(closer, foot.z, best_z)
        return best, best_y, best_z

    def opposite(self, y: Array, z: Array) -> tuple[Array, NDArray[np.bool_]]:
        """How far the concrete goes on, straight away from the nearest exposed face, and if it ends at an exposed one.

        The distance is infinite where the faces are not flat.
        """
        return np.full(np.shape(y), np.inf), np.zeros(np.shape(y), bool)


@dataclass(frozen=True)
class Polygon(Domain):
    """Any outline, as rows of (y, z), with optional voids.

    `faces` picks from "top", "bottom", "left", "right", "sides", "all" (the outer four) and "inside" (the voids). An
    edge belongs to the directions within 45° of its outward normal, so the underside of a flange is "bottom", and an
    octagon's sloping faces belong to both their neighbours.
    """

    outline: Any
    holes: Any = ()
    faces: Any = "all"

    def __post_init__(self) -> None:
        rings = [np.asarray(ring, float) for ring in (self.outline, *self.holes)]
        for ring in rings:
            if ring.ndim != 2 or ring.shape[1] != 2 or not np.isfinite(ring).all() or _signed_area(ring) == 0:
                raise InputError("an outline must be three or more rows of (y, z) that enclose an area")
        outline, *holes = (tuple(map(tuple, ring.tolist())) for ring in rings)
        object.__setattr__(self, "outline", outline)
        object.__setattr__(self, "holes", tuple(holes))
        object.__setattr__(self, "faces", named_faces(self.faces, bool(holes)))
        if not self._edges[:, 4].any():
            raise InputError(f"no edge of this outline looks towards {', '.join(self.faces)}; choose other faces")

    def rings(self) -> list[Array]:
        return [np.array(ring) for ring in (self.outline, *self.holes)]

    @cached_property
    def _edges(self) -> Array:
        """Rows of y and z of the start, y and z of the end, and 1 if exposed."""
        return np.vstack([self._ring_edges(ring, index > 0) for index, ring in enumerate(self.rings())])

    def _ring_edges(self, ring: Array, of_void: bool) -> Array:
        rows = []
        turn = np.sign(_signed_area(ring))
        for start, end in zip(ring, np.roll(ring, -1, axis=0), strict=True):
            if length := np.hypot(*(end - start)):
                normal = turn * np.array([end[1] - start[1], start[0] - end[0]]) / length
                looks = ["inside"] if of_void else [name for name, way in NORMALS.items() if normal @ way > 0.707]
                rows.append([*start, *end, any(name in self.faces for name in looks)])
        return np.array(rows, float)

    def receded(self, depth: float) -> "Polygon":
        rings = []
        for index, ring in enumerate(self.rings()):
            edges = self._ring_edges(ring, index > 0)
            along = edges[:, 2:4] - edges[:, :2]
            normals = np.sign(_signed_area(ring)) * along[:, ::-1] * (1, -1) / np.hypot(*along.T)[:, None]
            moves = edges[:, 4] * (depth if index else -depth)
            # A vertex goes with both of its edges.
            pairs = np.stack([np.roll(normals, 1, axis=0), normals], axis=1)
            paired_moves = np.column_stack([np.roll(moves, 1), moves])
            vertices = edges[:, :2] + (np.linalg.pinv(pairs, 1e-9) @ paired_moves[..., None])[..., 0]
            if np.any(np.sum((np.roll(vertices, -1, axis=0) - vertices) * along, axis=1) <= 0):
                return self.receded(depth / 2)
            rings.append(vertices.round(9))
        return Polygon(rings[0], rings[1:], self.faces)

    def contains(self, y: Array, z: Array) -> NDArray[np.bool_]:
        inside = np.zeros_like(y, bool)
        for y0, z0, y1, z1, _ in self._edges.tolist():
            if y0 != y1:
                edge = z0 if z0 == z1 else z0 + (y - y0) * (z1 - z0) / (y1 - y0)
                inside ^= ((y0 > y) != (y1 > y)) & (z < edge)
        return inside

    def _feet(self, y: Array, z: Array, exposed: bool) -> Iterator[_Foot]:
        if np.shape(y) != np.shape(z) or not np.shape(y):
            y, z = np.broadcast_arrays(y, z)
        lowest, highest = _extent(y)
        leftmost, rightmost = _extent(z)
        for y0, z0, y1, z1, is_exposed in self._edges.tolist():
            if exposed and not is_exposed:
                continue
            rise = y1 - y0
            run = z1 - z0
            if not rise and min(z0, z1) <= leftmost and rightmost <= max(z0, z1):
                yield _Foot(y0, z, np.abs(y - y0))
            elif not run and min(y0, y1) <= lowest and highest <= max(y0, y1):
                yield _Foot(y, z0, np.abs(z - z0))
            elif not rise:
                yield _foot(y0, np.clip(z, min(z0, z1), max(z0, z1)), y, z)
            elif not run:
                yield _foot(np.clip(y, min(y0, y1), max(y0, y1)), z0, y, z)
            else:
                along = np.clip(((y - y0) * rise + (z - z0) * run) / (rise**2 + run**2), 0, 1)
                yield _foot(y0 + along * rise, z0 + along * run, y, z)

    def opposite(self, y: Array, z: Array) -> tuple[Array, NDArray[np.bool_]]:
        depth, face_y, face_z = self.nearest(y, z)
        distance = np.full_like(depth, np.inf)
        exposed = np.zeros_like(depth, bool)
        with np.errstate(divide="ignore", invalid="ignore"):  # an edge along the way is never met
            way_y = (y - face_y) / depth
            way_z = (z - face_z) / depth
            for y0, z0, y1, z1, is_exposed in self._edges.tolist():
                up = y0 - y
                across = z0 - z
                turn = way_y * (z1 - z0) - way_z * (y1 - y0)
                reach = (up * (z1 - z0) - across * (y1 - y0)) / turn
                met = (reach >= 0) & (reach < distance)
                if met.any():
                    along = (up * way_z - across * way_y) / turn
                    met &= (along >= 0) & (along <= 1)
                    distance = np.where(met, reach, distance)
                    exposed = np.where(met, is_exposed > 0, exposed)
        return distance, exposed

    def lines(self, axis: int) -> Array:
        start = self._edges[:, axis]
        end = self._edges[:, axis + 2]
        return np.unique(np.round([start.min(), start.max(), *start[np.abs(start - end) < 1e-9]], 8))

    def corners(self) -> Array:
        return self._edges[self._edges[:, 4] > 0, :4].reshape(-1, 2)

    def elsewhere(self, y: Array, z: Array) -> Array:
        first: Numbers = np.inf
        second: Numbers = np.inf
        for foot in self._feet(y, z, exposed=False):
            second = np.minimum(np.maximum(foot.distance, first), second)
            first = np.minimum(first, foot.distance)
        return np.asarray(second)

    @cached_property
    def mirrors(self) -> tuple[float | None, float | None]:
        return self._mirror(0), self._mirror(1)

    def _mirror(self, axis: int) -> float | None:
        edges = self._edges
        middle = float(edges[:, axis].min() + edges[:, axis].max()) / 2
        images = edges[:, [2, 3, 0, 1, 4]]
        images[:, [axis, axis + 2]] = 2 * middle - images[:, [axis, axis + 2]]
        matched = all(np.abs(edges - image).max(axis=1).min() < 1e-7 for image in images)
        return middle if matched else None


def _signed_area(ring: Array) -> float:
    y, z = ring.T
    return float(y @ np.roll(z, -1) - z @ np.roll(y, -1)) / 2


@dataclass(frozen=True)
class Disc(Domain):
    """A circle about the origin. `faces` is as for `Polygon`; each direction is a quarter of the perimeter."""

    diameter: float
    faces: Any = "all"

    def __post_init__(self) -> None:
        positive("diameter", self.diameter)
        object.__setattr__(self, "faces", named_faces(self.faces, False))

    def rings(self) -> list[Array]:
        angle = np.linspace(0, 2 * np.pi, 180, endpoint=False)
        return [self.diameter / 2 * np.column_stack([np.cos(angle), np.sin(angle)])]

    def contains(self, y: Array, z: Array) -> NDArray[np.bool_]:
        return np.hypot(y, z) < self.diameter / 2

    def _feet(self, y: Array, z: Array, exposed: bool) -> Iterator[_Foot]:
        angle = np.arctan2(z, y)
        arcs = [angle]
        if exposed and len(self.faces) < 4:
            middles = [np.arctan2(NORMALS[face][1], NORMALS[face][0]) for face in self.faces]
            arcs = [m + np.clip((angle - m + np.pi) % (2 * np.pi) - np.pi, -np.pi / 4, np.pi / 4) for m in middles]
        for arc in arcs:
            yield _foot(self.diameter / 2 * np.cos(arc), self.diameter / 2 * np.sin(arc), y, z)

    def receded(self, depth: float) -> "Disc":
        return Disc(self.diameter - 2 * depth, self.faces)

    def lines(self, axis: int) -> Array:
        return np.array([-self.diameter / 2, self.diameter / 2])

    def corners(self) -> Array:
        ends = [(up, across) for up in ("top", "bottom") for across in ("left", "right")]
        ways = [np.add(NORMALS[end[0]], NORMALS[end[1]]) for end in ends if len(set(end) & set(self.faces)) == 1]
        return self.diameter / 8**0.5 * np.reshape(ways, (-1, 2))

    def elsewhere(self, y: Array, z: Array) -> Array:
        distances = [np.hypot(y - end_y, z - end_z) for end_y, end_z in self.corners()]
        return np.min([np.full(np.shape(y), self.diameter / 8), *distances], axis=0)

    @property
    def curvature(self) -> float:
        return 2 / self.diameter

    @property
    def mirrors(self) -> tuple[float | None, float | None]:
        top, bottom, left, right = (face in self.faces for face in OUTER_FACES)
        return 0.0 if top == bottom else None, 0.0 if left == right else None
