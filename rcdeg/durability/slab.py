"""Ingress through a slab or a wall with two parallel faces (Crank 1975, section 4.3)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rcdeg.checks import Array
from rcdeg.durability.field import Points
from rcdeg.durability.ingress import plane_pulse, plane_response, plane_spread
from rcdeg.durability.roots import crossing_near

_EARLY = 1 / 8
"""Up to this ``D t / thickness²`` a few mirror images give the content, and from there on a few waves."""
_FULL = 1 - 1e-16
_UNFELT = 16.0
"""The second face is left out while its share of the content is under about ``exp(-_UNFELT)``."""


@dataclass(frozen=True, eq=False)
class SlabPoints(Points):
    """Places at a `depth` below one exposed face, and `beyond` mm from a parallel one; that may be infinite.

    A sealed face is a mirror, so it stands for an exposed one twice as far from the first.
    """

    beyond: Array

    def response(self, spread: ArrayLike) -> Array:
        return self._where_felt(_response, spread, super().response(spread), spread)

    def pulse(self, spread: ArrayLike) -> Array:
        return self._where_felt(_pulse, spread, super().pulse(spread), spread)

    def spread_at(self, level: Array) -> Array:
        plane = super().spread_at(level)
        return self._where_felt(_spread_at, level, plane, plane)

    def at_depth(self, depth: Array) -> Points:
        return SlabPoints(*np.broadcast_arrays(depth, np.maximum(self.beyond + depth - self.depth, 1e-9)))

    def _where_felt(
        self, of_slab: Callable[[Array, Array, Array], Array], argument: ArrayLike, plane: Array, spread: ArrayLike
    ) -> Array:
        """The `plane` face's answer, but the slab's wherever the second face is felt at that `spread`."""
        felt = (self.beyond**2 - self.depth**2) / (4 * _UNFELT) < np.asarray(spread)
        if not felt.any():
            return plane
        depth, beyond, given, answer = np.broadcast_arrays(self.depth, self.beyond, argument, plane)
        answer = answer.copy()
        answer[felt] = of_slab(depth[felt], depth[felt] + beyond[felt], given[felt])
        return answer


def _response(depth: Array, thickness: Array, spread: Array) -> Array:
    early = spread < _EARLY * thickness**2
    found = np.empty(early.shape)
    for some, series in ((early, _by_images), (~early, _by_waves)):
        if some.any():
            found[some] = series(depth[some], thickness[some], spread[some])
    return found


def _by_images(depth: Array, thickness: Array, spread: Array) -> Array:
    faces = np.arange(3)[:, None] * thickness
    near, far = plane_response(np.array([faces + depth, faces + thickness - depth]), spread)
    return near[0] + far[0] - near[1] - far[1] + near[2] + far[2]


def _by_waves(depth: Array, thickness: Array, spread: Array) -> Array:
    time = spread / thickness**2
    angle = np.pi * depth / thickness
    first, third = (np.sin(n * angle) / n * np.exp(-((n * np.pi) ** 2) * time) for n in (1, 3))
    return 1 - 4 / np.pi * (first + third)


def _pulse(depth: Array, thickness: Array, spread: Array) -> Array:
    time = spread / thickness**2
    images = sum(plane_pulse(depth + n * thickness, spread) for n in range(-3, 3))
    wave = np.cos(2 * np.pi * depth / thickness) * np.exp(-4 * np.pi**2 * time)
    return np.where(time < _EARLY, images, 2 / thickness * (1 + 2 * wave))


def _spread_at(depth: Array, thickness: Array, level: Array) -> Array:
    """A search on the spread at which one plane face would give the same content, which is almost in proportion."""
    # The second face adds to the content, and at most doubles it.
    nearest = np.maximum(np.minimum(depth, thickness - depth), 1e-9)
    low = np.log(plane_spread(nearest, level / 2))
    high = np.log(plane_spread(nearest, level))

    # Once the slab fills, its first wave alone gives the answer.
    wave = np.log(4 / np.pi * np.sin(np.pi * nearest / thickness) / (1 - level)) / np.pi**2
    start = np.where(wave > _EARLY / 2, np.log(np.maximum(wave, _EARLY / 2) * thickness**2), high)
    return np.exp(crossing_near(_excess, start, low, high, (nearest, thickness, high)))


def _excess(logs: Array, depth: Array, thickness: Array, wanted: Array) -> Array:
    """The logarithm of the spread at which one plane face gives the slab's content, less the `wanted` one."""
    return np.log(plane_spread(depth, _response(depth, thickness, np.exp(logs)).clip(1e-300, _FULL))) - wanted
