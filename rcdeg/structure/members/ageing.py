"""A beam or a pier with the same loss all along it. Losses are fractions of a bar's area."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from rcdeg.checks import require_kind
from rcdeg.errors import caution
from rcdeg.structure.materials.degradation import DEFAULT_LAWS, EFFECTS, DegradationLaws
from rcdeg.structure.members.beam import Beam, bonded_length
from rcdeg.structure.members.pier import Pier
from rcdeg.structure.sections.ageing import corrode

Member = TypeVar("Member", Beam, Pier)


def corrode_member(
    member: Member,
    bar_loss: ArrayLike,
    stirrup_loss: float | None = None,
    effects: Collection[str] = EFFECTS,
    *,
    pit_loss: ArrayLike | None = None,
    stirrup_pit_loss: float | None = None,
    laws: DegradationLaws = DEFAULT_LAWS,
) -> Member:
    """`corrode` for a beam or a pier. A pier's bars are anchored in a sound footing, so only a beam loses bond.

    With no `stirrup_loss` the stirrups stay sound, which for a pier is warned of.
    """
    require_kind("member", member, Beam, Pier, remedy="age a section with corrode, and a bridge pier by pier")
    if stirrup_loss is None and isinstance(member, Pier) and member.section.stirrups and np.any(bar_loss):
        caution(
            "corrode_member leaves the pier's stirrups sound, though they usually lose more than its bars. Its shear "
            "strength and displacement capacity are then too high. Give stirrup_loss, or 0 if they are sound."
        )
    aged = partial(
        corrode,
        bar_loss=bar_loss,
        stirrup_loss=stirrup_loss or 0.0,
        effects=effects,
        pit_loss=pit_loss,
        stirrup_pit_loss=stirrup_pit_loss,
        bond_length=bonded_length(member) if isinstance(member, Beam) else None,
        laws=laws,
    )
    stretches = tuple(replace(piece, section=aged(piece.section)) for piece in member.stretches)
    return replace(member, section=aged(member.section), stretches=stretches)
