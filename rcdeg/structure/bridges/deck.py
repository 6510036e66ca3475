"""A bridge's deck as a beam in plan, with masses along it. Units: N, mm and tonnes."""

import itertools
import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rcdeg.errors import InputError
from rcdeg.structure.members.bridge import Bridge
from rcdeg.structure.members.elastic import beam_stiffness
from rcdeg.structure.members.pier import GRAVITY, Pier

Array = NDArray[np.float64]

#: One mass inside a span stands for a span that is stiff in plan. One whose own period is longer than this gets three.
_STIFF_SPAN_PERIOD = 0.25
#: So does every span, unless one mass keeps the main period within this share, on piers that have each of these shares
#: of their gross stiffness: from hardly cracked to far past yield. So a bridge has the same masses all its life.
_PERIOD_ERROR = 0.015
_PIER_SHARES = (0.5, 0.25, 0.1, 0.02)
_LUMPED = (1, 1)
_ONE_INSIDE = (1, 4, 1)
_THREE_INSIDE = (1, 4, 2, 4, 1)


@dataclass(frozen=True)
class Deck:
    """Nodes at `stations`, which cut each span into `parts`. The mass at a node over a pier includes the pier's own."""

    stations: tuple[float, ...]
    masses: tuple[float, ...]
    parts: int
    rigidity: float
    abutments: str

    @property
    def over_piers(self) -> range:
        """The indices of the nodes on the piers."""
        return range(self.parts, len(self.stations) - 1, self.parts)

    @property
    def moving(self) -> list[int]:
        """The indices of the nodes that move, those on the piers first."""
        last = len(self.stations) - 1
        nodes = [*self.over_piers, *(node for node in range(last) if node % self.parts)]
        if self.abutments == "free":
            nodes += [0, last]
        return nodes

    def condensed(self) -> tuple[Array, Array]:
        """The masses that are `moving`, and their stiffness with the rotations condensed out."""
        last = len(self.stations) - 1
        full = np.zeros((2 * last + 2, 2 * last + 2))
        for index, length in enumerate(np.diff(self.stations)):
            block = slice(2 * index, 2 * index + 4)
            full[block, block] += beam_stiffness(self.rigidity, length)
        moving = self.moving
        kept = [2 * node for node in moving]
        turning = [2 * node + 1 for node in range(last + 1)]
        if self.abutments == "fixed":
            turning = turning[1:-1]
        coupling = full[np.ix_(turning, kept)]
        stiffness = full[np.ix_(kept, kept)] - coupling.T @ np.linalg.solve(full[np.ix_(turning, turning)], coupling)
        return np.array(self.masses)[moving], stiffness


def modes(masses: Array, deck: Array, springs: ArrayLike) -> tuple[Array, int, Array]:
    """With a spring at each pier: the squared circular frequencies, the index of the mode with the most mass, and each
    mode's shape as a column, with a modal mass of 1."""
    springs = np.asarray(springs, float)
    root = np.sqrt(masses)
    stiffness = deck + np.diag(np.pad(springs, (0, len(masses) - len(springs))))
    squares, vectors = np.linalg.eigh(stiffness / np.outer(root, root))
    main = int(np.argmax((root @ vectors) ** 2))
    return squares, main, vectors / root[:, None]


def deck_of(bridge: Bridge) -> Deck:
    """The deck's mass is spread by Simpson's rule, which integrates a smooth mode far better than equal shares do.

    Each pier's seismic mass includes half of the spans beside it, so the total stays as given. Where that mass is less
    than `deck_weight` implies, those half spans are lighter in proportion.
    """
    if bridge.deck_mass == "lumped":
        return _spread(bridge, _LUMPED)
    fine = _spread(bridge, _THREE_INSIDE)
    per_length = float(bridge.deck_weight) / GRAVITY
    span_period = 2 / math.pi * max(bridge.spans) ** 2 * math.sqrt(per_length / fine.rigidity)
    if span_period >= _STIFF_SPAN_PERIOD:
        return fine
    coarse = _spread(bridge, _ONE_INSIDE)
    if _vibrate_alike(coarse, fine, tuple(map(_gross_stiffness, bridge.piers))):
        return coarse
    return fine


def _gross_stiffness(pier: Pier) -> float:
    """Of its uncracked columns on rigid supports, N/mm; to two figures, so that samples share their answer."""
    rigidity = pier.columns * pier.section.concrete.law.modulus * pier.section.shape.inertia
    return float(f"{3 * rigidity / (pier.shear_span**2 * pier.height):.2g}")


@lru_cache(maxsize=64)
def _vibrate_alike(coarse: Deck, fine: Deck, gross: tuple[float, ...]) -> bool:
    """Whether the two have the same main period, on piers of the `gross` stiffnesses as they crack and yield."""
    frequencies = []
    for deck in (coarse, fine):
        masses, stiffness = deck.condensed()
        found = [modes(masses, stiffness, np.multiply(share, gross)) for share in _PIER_SHARES]
        frequencies.append(np.sqrt([squares[main] for squares, main, _ in found]))
    return bool(np.abs(frequencies[0] / frequencies[1] - 1).max() < _PERIOD_ERROR)


def _spread(bridge: Bridge, weights: tuple[int, ...]) -> Deck:
    """With each span's mass at evenly spaced nodes, in proportion to their `weights`."""
    if bridge.deck_stiffness is None:
        raise InputError("a bridge with no deck_stiffness cannot be shaken; give the deck's EI in plan, in kN·m²")
    rigidity = float(bridge.deck_stiffness) * 1e9
    per_length = float(bridge.deck_weight) / GRAVITY
    parts = len(weights) - 1
    shares = np.array(weights) / sum(weights)
    halves = [per_length * span / 2 for span in bridge.spans]
    carried = [left + right for left, right in itertools.pairwise(halves)]
    own = [pier.seismic_mass for pier in bridge.piers]
    light = [1.0, *(min(mass / deck, 1.0) for mass, deck in zip(own, carried, strict=True)), 1.0]
    masses = np.zeros(parts * len(halves) + 1)
    for index, half in enumerate(halves):
        density = np.interp(np.linspace(0, 1, parts + 1), (0.499, 0.501), light[index : index + 2])
        masses[parts * index : parts * (index + 1) + 1] += 2 * half * shares * density
    masses[parts:-1:parts] += np.maximum(np.subtract(own, carried), 0.0)
    supports = np.cumsum([0.0, *bridge.spans])
    stations = np.interp(np.arange(len(masses)) / parts, np.arange(len(supports)), supports)
    return Deck(tuple(stations.tolist()), tuple(masses.tolist()), parts, rigidity, bridge.abutments)
