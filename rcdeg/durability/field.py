"""The response of points in a section to chloride on its faces: through one plane, or by 2D diffusion."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

from rcdeg.checks import Array, not_negative, positive
from rcdeg.durability.domain import Domain
from rcdeg.durability.grid import Grid, decay_by_automaton, decay_by_modes, discretise
from rcdeg.durability.ingress import plane_pulse, plane_response, plane_spread
from rcdeg.durability.roots import crossing_near
from rcdeg.errors import InputError

_LEVELS_A_DECADE = 16
_FAINT = 1e-3
"""Below this response a grid cannot follow the front, which is continued as an error function."""
_UNFELT = 6.0
"""Another face is not yet felt while its share of the content is about ``exp(-_UNFELT)`` or less."""
_ON_A_FACE = 1e-6
_LEAST_SPREAD = 1e-6
_MOST_MARKS = 100_000
_AUTOMATON_UPDATES = 1_000_000_000


@dataclass(frozen=True, eq=False)
class Points:
    """Places at a `depth` (mm) below one exposed plane face. `Field.points` gives places in a section instead.

    Every method takes ``spread = D t`` in mm², and broadcasts it against the points.
    """

    depth: Array

    def __post_init__(self) -> None:
        object.__setattr__(self, "depth", not_negative("depth", self.depth))

    def response(self, spread: ArrayLike) -> Array:
        """Content as a share of a constant surface content."""
        return plane_response(self.depth, spread)

    def pulse(self, spread: ArrayLike) -> Array:
        """Content (1/mm) after a unit dose on the exposed faces."""
        return plane_pulse(self.depth, spread)

    def spread_at(self, level: Array) -> Array:
        """The spread at which `response` reaches `level`, strictly between 0 and 1."""
        return plane_spread(self.depth, level)

    def at_depth(self, depth: Array) -> "Points":
        """The same places, with the exposed faces moved until the nearest is `depth` mm away."""
        return Points(depth)

    def pick(self, shape: tuple[int, ...], index: NDArray[np.intp] | slice) -> Self:
        """The points at a flat `index`, once broadcast to `shape`."""
        arrays: dict[str, Any] = {
            name: value for name, value in vars(self).items() if isinstance(value, np.ndarray | np.generic)
        }
        arrays = {name: _flat(value, shape)[index] for name, value in arrays.items()}
        return replace(self, **arrays)


def _flat(values: ArrayLike, shape: tuple[int, ...]) -> Array:
    return np.ravel(values if np.shape(values) == shape else np.broadcast_to(values, shape))


@dataclass(frozen=True)
class Field:
    """2D diffusion over a section, solved once for all ages and all uniform diffusion coefficients.

    By default the grid is graded from the corners, and a point that feels only one face so far takes that face's closed
    form. `cell` (mm) gives an even grid instead, which is then used throughout. The `solver` is "modal", which has no
    time step, or "automaton", the cellular automaton, which stops after 10⁹ cell updates and leaves later ages to the
    modal solver.
    """

    domain: Domain
    cell: float | None = None
    solver: Literal["modal", "automaton"] = "modal"

    def __post_init__(self) -> None:
        if self.cell is not None:
            positive("cell", self.cell)
        if self.solver not in ("modal", "automaton"):
            raise InputError(f"solver must be 'modal' or 'automaton', not {self.solver!r}")

    def points(self, y: ArrayLike, z: ArrayLike) -> Points:
        """The places (y, z), in mm, which must be in the concrete."""
        y, z = self.domain.fold(y, z)
        outside = ~self.domain.contains(y, z)
        if outside.any() and not np.all(self.domain.distance(y[outside], z[outside], exposed=False) < 1e-6):
            raise InputError("a point lies outside the concrete; check its y and z against the outline")
        row, up = self._rulers[0].locate(y)
        column, across = self._rulers[1].locate(z)
        depth = self.domain.distance(y, z)
        reach = depth if self.cell else self.domain.elsewhere(y, z)
        alone = np.maximum(reach**2 - depth**2, 1e-9) / (4 * _UNFELT)
        return _FieldPoints(depth, self, row * len(self.grid.z) + column, up, across, alone)

    @cached_property
    def grid(self) -> Grid:
        return discretise(self.domain, self.cell)

    @cached_property
    def _rulers(self) -> tuple["_Ruler", "_Ruler"]:
        return _Ruler(self.grid.y), _Ruler(self.grid.z)

    @cached_property
    def _spreads(self) -> Array:
        """From the time to cross a cell until the section is saturated."""
        first = self.grid.size**2 / 2
        last = 10 * (np.ptp(self.grid.y) ** 2 + np.ptp(self.grid.z) ** 2)
        return np.geomspace(first, last, int(_LEVELS_A_DECADE * np.log10(last / first)) + 2)

    def _read(
        self, table: NDArray[np.float32], logs: Array, corner: NDArray[np.intp], up: Array, across: Array
    ) -> Array:
        """Interpolate a table in the logarithm of the spread, and from the cell `corner` in y and z."""
        levels, rows, columns = table.shape
        first = math.log(self._spreads[0])
        place = np.clip((logs - first) / (math.log(self._spreads[1]) - first), 0, levels - 1)
        level = np.minimum(place.astype(np.intp), levels - 2)
        index = level * (rows * columns) + corner
        around = np.array([0, 1, columns, columns + 1])
        values = table.take(np.add.outer(np.append(around, around + rows * columns), index)).astype(float)
        # Each axis in turn halves the eight values.
        for share in (place - level, up, across):
            near = values[: len(values) // 2]
            values = values[len(values) // 2 :]
            values -= near
            values *= share
            values += near
        return values[0]

    def _solve(self, start: Array, surface: Array) -> Array:
        contents = decay_by_modes(self.grid, start, surface, self._spreads)
        if self.solver == "automaton":
            steps = _AUTOMATON_UPDATES // max(len(start), 5000)
            stepped = decay_by_automaton(self.grid, start, surface, self._spreads, steps)
            contents[: len(stepped)] = stepped
        return contents

    @cached_property
    def _depths(self) -> NDArray[np.float32]:
        """The depth below a plane face that has each cell's content. It varies slowly, so it interpolates well."""
        grid = self.grid
        response = 1 - self._solve(np.ones_like(grid.volume), grid.surface)
        depths = 2 * np.sqrt(self._spreads)[:, None] * scipy.special.erfcinv(np.clip(response, _FAINT / 10, 1))
        table = self._spread_out(depths, response)
        y, z = np.meshgrid(grid.y, grid.z, indexing="ij")
        distance = self.domain.distance(y, z)
        in_the_open = ~self.domain.contains(y, z) & (distance < self.domain.distance(y, z, exposed=False) + 1e-6)
        table[:, in_the_open] = -distance[in_the_open]
        return table

    @cached_property
    def _squared_depths(self) -> NDArray[np.float32]:
        """The same for a dose, squared; negative where doses from several faces add up."""
        grid = self.grid
        spreads = self._spreads[:, None]
        relative = self._solve(grid.frontage / grid.volume, np.zeros_like(grid.volume)) * np.sqrt(np.pi * spreads)
        return self._spread_out(-4 * spreads * np.log(np.maximum(relative, _FAINT / 10)), relative)

    def _spread_out(self, values: Array, strength: Array) -> NDArray[np.float32]:
        """A table over the whole grid. Unused cells copy the nearest active one, and faint values the next later."""
        from scipy.ndimage import distance_transform_edt

        for level in range(len(values) - 2, -1, -1):
            values[level] = np.where(strength[level] < _FAINT, values[level + 1], values[level])
        active = self.grid.active
        rows, columns = distance_transform_edt(~active, return_distances=False, return_indices=True)
        number = np.cumsum(active).reshape(active.shape) - 1
        return np.ascontiguousarray(values.astype(np.float32)[:, number[rows, columns]])


class _Ruler:
    """Finds places among uneven `centres` through even marks, which is several times quicker than bisection."""

    def __init__(self, centres: Array) -> None:
        self._centres = centres
        self._gaps = np.diff(centres)
        self._mark = max(self._gaps.min() / 2, np.ptp(centres) / _MOST_MARKS)
        marks = np.arange(centres[0], centres[-1] + self._mark, self._mark)
        self._below = np.clip(np.searchsorted(centres, marks) - 1, 0, len(centres) - 2)
        self._ends = np.append(centres[1:-1], np.inf)

    def locate(self, at: Array) -> tuple[NDArray[np.intp], Array]:
        """The centre before each place, and the share of the way from there to the next."""
        index = self._below[np.clip(((at - self._centres[0]) / self._mark).astype(np.intp), 0, len(self._below) - 1)]
        while (beyond := at > self._ends[index]).any():
            index = index + beyond
        return index, (at - self._centres[index]) / self._gaps[index]


@dataclass(frozen=True, eq=False)
class _FieldPoints(Points):
    field: Field
    corner: NDArray[np.intp]
    up: Array
    across: Array
    alone: Array
    """The spread up to which each point feels only its nearest face."""

    def at_depth(self, depth: Array) -> Points:
        return _ScaledPoints(depth, self)

    def _blend(self, closed_form: Array, table: NDArray[np.float32], spread: ArrayLike) -> Array:
        """The closed form until half of `alone`, and the table from `alone` on."""
        share = np.clip(2 * np.asarray(spread) / self.alone - 1, 0, 1)
        read = self.field._read(table, np.log(np.maximum(spread, 1e-300)), self.corner, self.up, self.across)
        return closed_form + share**2 * (3 - 2 * share) * (read - closed_form)

    def _curved(self, spread: ArrayLike) -> tuple[Array, Array]:
        """The first terms of a cylinder's series for short times (Crank 1975, section 5.3).

        They are the logarithm of the content's gain on a plane face's, and the depth in which that content falls by e.
        """
        root = np.sqrt(np.clip(spread, 1e-12, self.alone))
        gain = -np.log1p(-np.minimum(self.field.domain.curvature * self.depth, 0.5)) / 2
        return gain, np.sqrt(np.pi) * root * scipy.special.erfcx(self.depth / (2 * root))

    def _plane_depth(self, spread: ArrayLike) -> Array:
        """The depth below a plane face that has each point's content."""
        depth = self.depth - np.multiply(*self._curved(spread)) if self.field.domain.curvature else self.depth
        return self._blend(depth, self.field._depths, spread)

    def response(self, spread: ArrayLike) -> Array:
        return plane_response(np.maximum(self._plane_depth(spread), 0), spread)

    def pulse(self, spread: ArrayLike) -> Array:
        held = np.minimum(spread, self.field._spreads[-1])
        squared = self.depth**2
        if curvature := self.field.domain.curvature:
            gain, length = self._curved(held)
            squared = squared - 4 * held * (gain + curvature * length / 2)
        exponent = -self._blend(squared, self.field._squared_depths, held) / (4 * np.maximum(held, 1e-200))
        # A corner takes the doses of two faces; the cap only keeps the first instants finite.
        return plane_pulse(0.0, held) * np.exp(np.minimum(exponent, 10.0))

    def spread_at(self, level: Array) -> Array:
        """A search in the logarithm, from the spread for one plane face. Where no other is felt by then, it is that."""
        slope = 2 * scipy.special.erfcinv(level)
        plane = (np.maximum(self.depth, 1e-9) / slope) ** 2
        # Transposed, the samples of one place follow one another, and read the same part of the table.
        spread = np.array(np.atleast_1d(plane).T, order="C")
        alone = 0.0 if self.field.domain.curvature else self.alone
        felt = np.flatnonzero(2 * spread > np.broadcast_to(alone, plane.shape).T)
        columns = (slope, self.depth, self.corner, self.up, self.across, self.alone)
        given = [np.broadcast_to(each, plane.shape).T.ravel()[felt] for each in columns]
        high = math.log(10 * self.field._spreads[-1])
        logs = crossing_near(self._excess, np.log(spread.take(felt)), math.log(_LEAST_SPREAD), high, given)
        spread.ravel()[felt] = np.exp(logs)
        return spread.T.reshape(plane.shape)

    def _excess(self, logs: Array, slope: Array, depth: Array, *place: np.ndarray) -> Array:
        """The `logs` of a spread, less those at which one plane face gives the level at each point's plane depth."""
        points = _FieldPoints(depth, self.field, *place)
        return logs - 2 * np.log(np.maximum(points._plane_depth(np.exp(logs)), 1e-9) / slope)


@dataclass(frozen=True, eq=False)
class _ScaledPoints(Points):
    """The places `like`, in a section that is enlarged or reduced until each has its own `depth`."""

    like: Points

    @cached_property
    def _scale(self) -> Array:
        return np.maximum(self.depth, _ON_A_FACE) / np.maximum(self.like.depth, _ON_A_FACE)

    def _or_plane(self, scaled: Array, plane: Array) -> Array:
        """A place that lies on a face has no scale, and feels that face alone."""
        return np.where(self.like.depth > _ON_A_FACE, scaled, plane)

    def response(self, spread: ArrayLike) -> Array:
        return self._or_plane(self.like.response(np.divide(spread, self._scale**2)), super().response(spread))

    def pulse(self, spread: ArrayLike) -> Array:
        return self._or_plane(self.like.pulse(np.divide(spread, self._scale**2)) / self._scale, super().pulse(spread))

    def spread_at(self, level: Array) -> Array:
        return self._or_plane(self.like.spread_at(level) * self._scale**2, super().spread_at(level))

    def at_depth(self, depth: Array) -> Points:
        return _ScaledPoints(depth, self.like)

    def pick(self, shape: tuple[int, ...], index: NDArray[np.intp] | slice) -> Self:
        return replace(super().pick(shape, index), like=self.like.pick(shape, index))
