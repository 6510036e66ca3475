"""A pier or a bridge ready to shake: its sticks, masses, deck and damping. Units: N, mm, tonnes and seconds."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rcdeg.checks import require_kind
from rcdeg.errors import InputError
from rcdeg.structure.bridges.deck import deck_of, modes
from rcdeg.structure.members.bridge import Bridge, parts_of
from rcdeg.structure.members.pier import Pier
from rcdeg.structure.piers.capacity import DisplacementCapacity, displacement_capacity
from rcdeg.structure.piers.stick import Stick, stick
from rcdeg.structure.sections.fibres import DEFAULT_STRIPS

Array = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Frame:
    """What a time history needs of a member. Masses are at the pier tops, in order, then along the deck.

    `deck` is the deck's stiffness condensed onto those masses. `periods`, longest first, are at the piers' secant
    stiffness to first yield, and `period` is that of the mode with the most mass. Damping is `mass_damping` times the
    masses plus `stiffness_damping` times the stiffness of the elastic shafts and deck; the hinges have none. That gives
    each pier the ratio `pier_damping`.
    """

    member: Pier | Bridge
    piers: tuple[Stick, ...]
    masses: Array
    deck: Array
    periods: tuple[float, ...]
    period: float
    mass_damping: float
    stiffness_damping: float
    capacities: tuple[DisplacementCapacity, ...] = ()
    pier_damping: tuple[float, ...] = ()

    @property
    def stands(self) -> bool:
        """Whether every pier carries its weight."""
        return all(pier.stands for pier in self.piers)

    @property
    def hinge_order(self) -> list[tuple[int, int]]:
        """Every hinge, as the index of its pier and its own there. Those at the bases come first."""
        every = [(index, number) for index, pier in enumerate(self.piers) for number in range(len(pier.hinges))]
        return sorted(every, key=lambda hinge: hinge[1] > 0)


def idealise(member: Pier | Bridge, strips: int = DEFAULT_STRIPS) -> Frame:
    """The one dynamic model of a member, which both engines read."""
    require_kind("member", member, Pier, Bridge)
    given = parts_of(member)
    piers = tuple(stick(pier, strips) for pier in given)
    masses = np.array([pier.seismic_mass for pier in given])
    if not masses.all():
        raise InputError("a pier with no axial_load has no mass to shake; give it a mass, in tonnes")
    deck = np.zeros((1, 1))
    if isinstance(member, Bridge):
        masses, deck = deck_of(member).condensed()

    squares, main, _ = modes(masses, deck, [pier.stiffness for pier in piers])
    unit_damping = _unit_damping(member, piers, masses, deck)
    # No pier gets more than was asked for.
    factor = member.damping / float(unit_damping.max())
    return Frame(
        member,
        piers,
        masses,
        deck,
        periods=tuple((2 * np.pi / np.sqrt(squares)).tolist()),
        period=float(2 * np.pi / np.sqrt(squares[main])),
        mass_damping=factor if member.damping_model == "mass" else 0.0,
        stiffness_damping=factor if member.damping_model == "stiffness" else 0.0,
        capacities=tuple(displacement_capacity(pier, strips) for pier in given),
        pier_damping=tuple((factor * unit_damping).tolist()),
    )


def _unit_damping(member: Pier | Bridge, piers: tuple[Stick, ...], masses: Array, deck: Array) -> Array:
    """Each pier's damping ratio in a vibration below yield, under a factor of 1 on the mass or the elastic stiffness.

    That is the one ratio which, in every mode, would give the pier the same mean square sway under white noise. The
    hinges are not damped, so the elastic parts make up for them.
    """
    vibrations = [pier.vibrating for pier in piers]
    squares, _, shapes = modes(masses, deck, [each.stiffness for each in vibrations])
    omega = np.sqrt(squares)
    at_piers = shapes[: len(piers)]
    dissipating = np.ones_like(omega)
    if member.damping_model == "stiffness":
        dissipating = (shapes * (deck @ shapes)).sum(axis=0) + [each.elastic for each in vibrations] @ at_piers**2
    by_mode = dissipating / (2 * omega)
    mean_squares = (at_piers * (masses @ shapes)) ** 2 / omega**3
    return mean_squares.sum(axis=1) / (mean_squares / by_mode).sum(axis=1)
