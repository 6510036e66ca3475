"""The linear parts of a pier, between and around its hinges: shaft, springs and P-delta. Units: N and mm."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from rcdeg.structure.members.elastic import beam_stiffness

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Shaft:
    """Elastic segments between `levels`, from the base to the top, each with its bending `rigidities`.

    The hinges lie at the levels whose indices are `hinged`. A spring that is None is rigid, and 0 is a pin. Its
    coordinates are each hinge's rotation, which is the slope above it less that below, and then the sway of the mass.
    """

    levels: tuple[float, ...]
    rigidities: tuple[float, ...]
    hinged: tuple[int, ...]
    axial_load: float
    fixed_top: bool = False
    footing_rotation: float | None = None
    footing_sway: float | None = None
    bearing: float | None = None

    @cached_property
    def matrices(self) -> tuple[Array, Array]:
        """The elastic and the geometric stiffness, with every other degree of freedom condensed out."""
        count = len(self.hinged)
        last = len(self.levels) - 1
        # Each quantity is a row of its shares of the degrees of freedom.
        unit = np.eye(count + 1 + 2 * (last + 1))
        none = np.zeros(len(unit))
        mass = unit[count]
        sway = list(unit[count + 1 :: 2])
        below = list(unit[count + 2 :: 2])
        kink = [none] * (last + 1)
        for index, node in enumerate(self.hinged):
            kink[node] = unit[index]
        if self.footing_sway is None:
            sway[0] = none
        if self.footing_rotation is None:
            below[0] = none
        if self.bearing is None:
            sway[last] = mass
        if self.fixed_top:
            below[last] = -kink[last]

        springs = (self.footing_sway, sway[0]), (self.footing_rotation, below[0]), (self.bearing, mass - sway[last])
        elastic = np.zeros_like(unit)
        geometric = np.zeros_like(unit)
        for stiffness, stretch in springs:
            elastic += (stiffness or 0.0) * np.outer(stretch, stretch)
        for node, rigidity in enumerate(self.rigidities):
            length = self.levels[node + 1] - self.levels[node]
            ends = np.array([sway[node], below[node] + kink[node], sway[node + 1], below[node + 1]])
            elastic += ends.T @ beam_stiffness(rigidity, length) @ ends
            chord = sway[node + 1] - sway[node]
            geometric -= self.axial_load / length * np.outer(chord, chord)

        inner = [index for index in range(count + 1, len(unit)) if elastic[index, index]]
        total = elastic + geometric
        follows = unit[:, : count + 1].copy()
        follows[inner] = -np.linalg.solve(total[np.ix_(inner, inner)], total[inner, : count + 1])
        return follows.T @ elastic @ follows, follows.T @ geometric @ follows

    def under_unit_force(self, hinge_stiffnesses: Array, p_delta: bool = False) -> Array:
        """The coordinates under 1 N at the mass, with each hinge a spring (N·mm a radian)."""
        elastic, geometric = self.matrices
        stiffness = elastic + p_delta * geometric + np.diag(np.append(hinge_stiffnesses, 0.0))
        return np.linalg.solve(stiffness, np.eye(len(stiffness))[-1])
