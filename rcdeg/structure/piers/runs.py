"""Lengths along a column that stay the same however it is cut into stretches. Units: mm."""

import math
from collections.abc import Sequence
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

from rcdeg.structure.members.stretches import Stretch
from rcdeg.structure.sections.section import Section

#: Inclined cracks carry yielding along a column even where its sections do not harden: by at least this share of the
#: depth for each factor of e in sway. At a ductility of 7 that is a third of the depth, about the tension shift.
SPREAD = 1 / 6
#: A bare length beside a jacket is held by it, more and more, once it is shorter than this share of the depth.
GAP = 2 * SPREAD
#: Two corrosions count less and less as one, until they differ by this share of the greater.
_ALIKE = 0.05


def alike_length(stretches: Sequence[Stretch]) -> float:
    """That of the first stretch, with those after it as far as they are like it."""
    first = stretches[0].section
    length = 0.0
    share = 1.0
    for stretch in takewhile(lambda each: each.section.jacket == first.jacket, stretches):
        share = min(share, _likeness(first, stretch.section))
        length += share * stretch.length
    return length


def gap_relief(stretches: Sequence[Stretch], index: int) -> float:
    """The factor on a stretch's limits: over 1 where it is a short gap in a jacket."""
    own = stretches[index]
    depth = own.section.shape.height
    if not _is_bare(own) or all(map(_is_bare, stretches)):
        return 1.0
    bare = bare_length(stretches, index)
    # A jacket that grows into a zone adds to the one length what it takes from the other, so that counts once.
    held = min(GAP * depth - bare, (jacketed_length(stretches, index) - bare) / 2)
    return math.exp(max(held, 0.0) / (SPREAD * depth))


def bare_length(stretches: Sequence[Stretch], index: int) -> float:
    """That of a bare stretch, with its bare neighbours. One that lacks less steel counts for that share."""
    most = max(stretch.section.bar_values("initial_area").sum() for stretch in stretches)

    def lacking(section: Section) -> float:
        return float(1 - section.bar_values("area").sum() / most + stirrups_lost(section))

    own = lacking(stretches[index].section)
    length = stretches[index].length
    for side in _sides(stretches, index):
        share = 1.0
        for stretch in takewhile(_is_bare, side):
            if own > 1e-12:
                share = min(share, lacking(stretch.section) / own)
            length += share * stretch.length
    return length


def opening(stretches: Sequence[Stretch], index: int) -> float:
    """The whole length without a jacket in which a bare stretch lies."""
    beside = (stretch.length for side in _sides(stretches, index) for stretch in takewhile(_is_bare, side))
    return stretches[index].length + sum(beside)


def jacketed_length(stretches: Sequence[Stretch], index: int) -> float:
    """How much of the jacket on either side of a bare stretch lies in the same corrosion, with no other between."""
    length = 0.0
    for side in _sides(stretches, index):
        share = 1.0
        reached = False
        for stretch in side:
            if reached and _is_bare(stretch):
                break
            share = min(share, _likeness(stretches[index].section, stretch.section))
            if not _is_bare(stretch):
                reached = True
                length += share * stretch.length
    return length


def stirrups_lost(section: Section) -> float:
    """The share of their area; 0 where there are none."""
    return 1 - section.stirrups.remaining if section.stirrups else 0.0


def _sides(stretches: Sequence[Stretch], index: int) -> tuple[Sequence[Stretch], Sequence[Stretch]]:
    """The stretches below one and above it, each from the nearest."""
    return stretches[:index][::-1], stretches[index + 1 :]


def _is_bare(stretch: Stretch) -> bool:
    return stretch.section.jacket is None


def _losses(section: Section) -> NDArray[np.float64]:
    """Of each bar, and last of the stirrups."""
    bars = 1 - section.bar_values("area") / section.bar_values("initial_area")
    return np.append(bars, stirrups_lost(section))


def _likeness(one: Section, other: Section) -> float:
    """From 1 for the same bars and losses, down to 0."""
    if not np.array_equal(one.bar_values("initial_area"), other.bar_values("initial_area")):
        return 0.0
    losses = np.array([_losses(one), _losses(other)])
    apart = np.ptp(losses, axis=0) / np.maximum(losses.max(axis=0), 1e-12)
    return max(1 - float(apart.max()) / _ALIKE, 0.0)
