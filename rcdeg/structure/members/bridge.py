"""A bridge: a deck on its piers. Lengths in mm, forces in kN."""

from dataclasses import dataclass
from typing import Literal, TypeVar

from rcdeg.checks import require_choice, require_positive
from rcdeg.errors import InputError, caution
from rcdeg.structure.members.beam import Beam
from rcdeg.structure.members.pier import DampingModel, Pier, check_damping

Part = TypeVar("Part", bound="Beam | Pier")


@dataclass(frozen=True)
class Bridge:
    """A continuous elastic deck pinned to the tops of its piers and shaken transversely.

    `spans` run from one abutment to the other. `deck_stiffness` is EI for bending in plan, in kN·m², which only shaking
    needs. Each pier carries its own `axial_load` and mass; `deck_weight` (kN/m) gives the half span of mass at each
    abutment. `abutments` are "pinned" (held transversely), "fixed" (and against rotation in plan) or "free". The
    bridge's `damping` replaces that of its piers, and holds in the one that is damped the most. With `deck_mass`
    "distributed", the deck's share of each pier's mass lies along the spans; "lumped" keeps it at the supports.
    """

    piers: tuple[Pier, ...]
    spans: tuple[float, ...]
    deck_stiffness: float | None
    deck_weight: float
    abutments: Literal["pinned", "fixed", "free"] = "pinned"
    damping: float = 0.05
    damping_model: DampingModel = "stiffness"
    deck_mass: Literal["distributed", "lumped"] = "distributed"

    def __post_init__(self) -> None:
        require_choice("bridge deck_mass", self.deck_mass, ("distributed", "lumped"))
        object.__setattr__(self, "piers", tuple(self.piers))
        object.__setattr__(self, "spans", tuple(self.spans))
        if not self.piers or len(self.spans) != len(self.piers) + 1:
            raise InputError(
                f"bridge has {len(self.piers)} piers and {len(self.spans)} spans; give one more span than piers"
            )
        require_positive(
            "bridge", span=min(self.spans), deck_stiffness=self.deck_stiffness, deck_weight=self.deck_weight
        )
        require_choice("bridge abutments", self.abutments, ("pinned", "fixed", "free"))
        check_damping("bridge", self.damping, self.damping_model)
        if any(pier.damping not in (self.damping, Pier.damping) for pier in self.piers):
            caution(
                f"The bridge's damping of {self.damping:g} replaces that of its piers. If theirs is less, the response "
                "is too low. Give it to the bridge."
            )
        if self.abutments == "free" and len(self.piers) == 1:
            raise InputError('a deck with free abutments spins about a single pier; set abutments to "pinned"')


def parts_of(member: Part | Bridge) -> tuple[Part | Pier, ...]:
    """The piers of a bridge, or else the member alone."""
    return member.piers if isinstance(member, Bridge) else (member,)


def tributary_load(deck_weight: float, spans: tuple[float, ...], pier: int) -> float:
    """Weight of half of each span beside `pier` (counted from 0), in kN."""
    return deck_weight * (spans[pier] + spans[pier + 1]) / 2000
