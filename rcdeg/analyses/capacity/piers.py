"""What only a pier's pushover has: its failure modes, the codes' displacement capacities, and their warnings."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from rcdeg.errors import caution
from rcdeg.phrases import Words, say
from rcdeg.structure import Bridge, Pier
from rcdeg.structure.members.bridge import parts_of
from rcdeg.structure.members.jacketing import jacketed_over, without_jacket
from rcdeg.structure.piers.capacity import (
    FLEXURE_SHEAR,
    SHEAR,
    DisplacementCapacity,
    checks_along,
    displacement_capacity,
)
from rcdeg.structure.piers.code_capacity import caltrans_displacement, eurocode_displacement
from rcdeg.structure.piers.column import Check
from rcdeg.structure.piers.failure_modes import splice_stress
from rcdeg.structure.piers.retrofit import ENOUGH, USUAL_GAP, jacket_length, with_long_gaps_unheld
from rcdeg.structure.piers.sparing import with_worst_alone

if TYPE_CHECKING:  # a worker has no need of it
    from rcdeg.lifecycle.ageing import SteelLosses

#: The loss of the bars' area in the one test of a corroded column that the model is checked against.
TESTED_LOSS = 0.2
#: Rectangular columns with a shear span under `SQUAT` depths failed in shear at this share of the predicted drift.
SQUAT, SQUAT_RATIO = 2.5, 0.8
ROCKING = "rest on the axial load and on a joint that neither slides nor walks, and may be unsafe."
#: A pushover that ends short of the displacement capacity by over this share is warned of.
SHORTFALL = 0.03
#: So is one whose springs leave its moment lower than the column's own by over this share.
LOST_TO_SPRINGS = 0.015
#: A mode that comes past this drift is of no interest, and is not listed.
LISTED_DRIFT = 0.2
#: A mode with this likelihood is named beside the one that governs.
LIKELY = 0.2
_UNSPARED = 0.85
#: The source of each failure mode.
SOURCES = {
    "buckling": ("Bar buckling", "Berry and Eberhard (2005); Haselton and others (2008)"),
    "fatigue": ("Low-cycle fatigue", "Mander, Panthaki and Kasalanati (1994)"),
    "shear": ("Shear strength of the pier", "Sezen and Moehle (2004)"),
    "axial": ("Axial failure after shear failure", "Elwood and Moehle (2005)"),
    "splice": ("Lap splice", "fib Model Code 2010; Eurocode 8-3 (2005)"),
}


@dataclass(frozen=True)
class PierLimits:
    """A pier's own displacement capacity, its checks at each level, and the capacities of two codes (mm).

    Of a jacketed pier, `jacket_length` is the length that is enough. `in_full_jacket` and `unjacketed` are the ultimate
    displacements with that jacket over the whole height, and with none. `worst_alone` is `with_worst_alone`, and
    `gaps_unheld` is `with_long_gaps_unheld`. `rigid_moment` is the peak moment (kN·m) with no springs that slide.
    """

    capacity: DisplacementCapacity
    eurocode: float
    caltrans: float
    levels: list[Check]
    jacket_length: float | None = None
    in_full_jacket: float | None = None
    unjacketed: float | None = None
    worst_alone: float | None = None
    gaps_unheld: float | None = None
    rigid_moment: float | None = None

    @classmethod
    def restored(cls, stored: Mapping[str, Any]) -> Self:
        """From what a worker returned."""
        made = {
            "capacity": DisplacementCapacity(**stored["capacity"]),
            "levels": [Check(*row) for row in stored["levels"]],
        }
        return cls(**{**stored, **made})

    @property
    def jacket_is_short(self) -> bool:
        return self.capacity.ultimate < ENOUGH * (self.in_full_jacket or 0.0)

    @property
    def level(self) -> float:
        return governing_level(self.capacity, lambda: self.levels)

    @property
    def is_spared(self) -> bool:
        """Whether much of its capacity rests on another length yielding first, which spares the worst one."""
        return self.worst_alone is not None and self.worst_alone < _UNSPARED * self.capacity.ultimate

    @property
    def jacket_harms(self) -> bool:
        return self.capacity.ultimate < ENOUGH * (self.unjacketed or 0.0)


def governing_level(capacity: DisplacementCapacity, checks: Callable[[], Sequence[Check]]) -> float:
    """Where the mode that is named comes first, mm. That need not be the mode of the least limit.

    Two modes can share that limit at different levels, and the capacity's own `level` is then that of either.
    """
    least = {mode for mode, sway in capacity.limits.items() if sway <= capacity.ultimate}
    if least <= {capacity.governed_by}:
        return capacity.level
    own = [check for check in checks() if check.mode == capacity.governed_by]
    return min(own, key=lambda check: check.sway).level if own else capacity.level


def pier_limits(pier: Pier) -> PierLimits:
    capacity = displacement_capacity(pier)
    limits = PierLimits(capacity, eurocode_displacement(pier), caltrans_displacement(pier), checks_along(pier))
    limits = replace(limits, worst_alone=with_worst_alone(pier), gaps_unheld=with_long_gaps_unheld(pier))
    length = jacket_length(pier)
    if length is None:
        return limits
    full = displacement_capacity(jacketed_over(pier, pier.shear_span)).ultimate
    bare = displacement_capacity(without_jacket(pier)).ultimate
    return replace(limits, jacket_length=length, in_full_jacket=full, unjacketed=bare)


def long_gap(name: str, ultimate: float, unheld: float) -> Words:
    """Of a jacket whose `ultimate` displacement rests on holding a long gap."""
    return say(
        "the jacket of {name} is taken to hold the concrete beside it, in a bare length over {gap:.0f|mm}. That gives "
        "{ultimate:,.0f|~mm} for {unheld:,.0f|mm}. No test supports that gain, so the displacement capacity may be too "
        "high and the risk too low. Close the gap, or take the jacket past the end of the corrosion.",
        name=name,
        gap=USUAL_GAP,
        ultimate=ultimate,
        unheld=unheld,
    )


def close_modes(capacity: DisplacementCapacity) -> str:
    """The likely ways to fail in words, if there is more than one."""
    likely = sorted(((share, mode) for mode, share in capacity.likelihoods.items() if share >= LIKELY), reverse=True)
    if len(likely) < 2:
        return ""
    return ", ".join(f"{mode} {100 * share:.0f} %" for share, mode in likely)


def rocks(pier: Pier) -> bool:
    """Whether corrosion has taken over half of the bars' force, and left under a quarter of the axial load."""
    return any(
        sum(bar.area * bar.fy for bar in bars)
        < min(pier.section.steel.fy * sum(bar.initial_area for bar in bars) / 2, 1000 * pier.column_load / 4)
        for bars in (piece.section.bars for piece in pier.along)
    )


def lap_holds_less(pier: Pier) -> bool:
    """Whether the bars of its lap splice slip before they yield."""
    length = pier.splice_length
    if length is None or "splice" not in pier.failure_modes:
        return False
    lapped = (piece.section for piece in pier.along if piece.start < length)
    return any(splice_stress(section, length) < bar.fy for section in lapped for bar in section.bars)


def squat_in_shear(pier: Pier, capacity: DisplacementCapacity) -> bool:
    """Whether the pier is squat with flat faces, and shear would govern if it came as early as in such tests.

    A `capacity_factor` counts towards that cut.
    """
    shape = pier.section.shape
    shear = min(capacity.limits.get(mode, math.inf) for mode in (SHEAR, FLEXURE_SHEAR))
    squat = not shape.is_round and pier.shear_span < SQUAT * shape.height
    return squat and SQUAT_RATIO * shear < capacity.ultimate * pier.capacity_factor


def warn_of_samples(ages: Sequence[float], members: Sequence[Pier | Bridge], losses: Sequence["SteelLosses"]) -> None:
    """Of the samples that pass the tested loss, rock or have no bars. `members` has each sample's ages together."""
    samples = len(members) // len(ages)

    def warn(flags: ArrayLike, text: str) -> None:
        counts = np.broadcast_to(flags, (samples, len(ages))).sum(axis=0)
        if counts.any():
            first = np.flatnonzero(counts)[0]
            most = counts.argmax()
            later = f", and {counts[most]:,} at {ages[most]:g} years" if most != first else ""
            caution(f"In {counts[first]:,} of {samples:,} samples at {ages[first]:g} years{later}, {text}")

    warn(
        np.any([lost.bars.max(axis=2) > TESTED_LOSS + 1e-9 for lost in losses], axis=0),
        f"a pier's bars have lost over {100 * TESTED_LOSS:.0f} % of their area, which is as far as the model is "
        "tested. Their share of the fragility and risk is an extrapolation, which may err either way.",
    )
    warn(
        np.reshape([any(map(rocks, parts_of(member))) for member in members], (samples, -1)),
        f"a pier resists mainly by rocking under its weight. Their results {ROCKING}",
    )
    warn(
        np.any([lost.bars.min(axis=2) > 1 - 1e-6 for lost in losses], axis=0),
        "all the longitudinal steel of a pier is gone. Check the tail of the corrosion rate.",
    )
