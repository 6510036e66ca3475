"""An earthquake comes from any side, so a round pier is turned until its worst side lies in the plane of bending."""

import cmath
import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from rcdeg.structure.members.pier import Pier
from rcdeg.structure.piers.failure_modes import as_built
from rcdeg.structure.sections.section import Section

_ANGLES = np.radians(np.arange(0, 360, 2.5))
#: A side must have lost this much more of its bending strength than the top and the bottom to be worth the turn.
_WORSE = 0.002
_UNEVEN = 1e-4


def turned_ways(pier: Pier) -> tuple[Pier, ...]:
    """The pier turned to the worst side of each of its stretches. Any but a round one with rings stays as it is."""
    if not pier.section.shape.is_round or not all(_in_rings(stretch.section) for stretch in pier.along):
        return (pier,)
    angles = dict.fromkeys(_worst_side(stretch.section) for stretch in pier.along)
    turns = [angle for angle in angles if angle is not None]
    return tuple(_turned_pier(pier, angle) for angle in turns) or (pier,)


def _in_rings(section: Section) -> bool:
    """Whether the bars as built are alike from every side. A turn would carry a layer out of its plane."""
    places = (section.bar_values("y") + 1j * section.bar_values("z")) / section.shape.height
    areas = section.bar_values("initial_area")
    return all(abs(areas @ places**power) <= _UNEVEN * areas.sum() for power in (1, 2))


def _lost(section: Section) -> NDArray[np.float64]:
    """The yield force that each bar has lost, over that of all the bars as built."""
    built = as_built(section)
    sound = built.bar_values("area") * built.bar_values("fy")
    return (sound - section.bar_values("area") * section.bar_values("fy")) / sound.sum()


def _worst_side(section: Section) -> float | None:
    """From the top or the bottom to the side that has lost most, in radians; none if all sides are alike."""
    lost = _lost(section)
    if np.ptp(lost / section.bar_values("initial_area")) < 1e-12:
        return None
    places = np.arctan2(section.bar_values("z"), section.bar_values("y"))
    weights = np.maximum(np.cos(places - _ANGLES[:, None]), 0.0) ** 2
    by_side = (
        (weights @ lost) / (weights @ section.bar_values("initial_area")) * section.bar_values("initial_area").sum()
    )
    if by_side.max() < max(by_side[0], by_side[len(_ANGLES) // 2]) + _WORSE:
        return 0.0
    worst = float(_ANGLES[by_side.round(9).argmax()])
    return (worst + math.pi / 2) % math.pi - math.pi / 2


def _turned_pier(pier: Pier, angle: float) -> Pier:
    if not angle:
        return pier
    stretches = tuple(replace(stretch, section=_turned(stretch.section, angle)) for stretch in pier.stretches)
    return replace(pier, section=_turned(pier.section, angle), stretches=stretches)


def _turned(section: Section, angle: float) -> Section:
    """The cover's cracks go with the bars: what they cost the two halves together is shared out anew."""
    bars = []
    for bar in section.bars:
        place = complex(bar.y, bar.z) * cmath.exp(-1j * angle)
        bars.append(replace(bar, y=round(place.real, 6), z=round(place.imag, 6)))
    turned = replace(section, bars=tuple(bars))
    lost = _lost(section)
    if not lost.any():
        return turned
    in_top = float(lost @ (1 + np.sign(turned.bar_values("y"))) / 2 / lost.sum())
    softening = sum(1 / kept - 1 for kept in section.cover_strength)
    below = 1 / (1 + softening * max(1 - in_top, 0.0))
    above = 1 / (1 + softening * max(in_top, 0.0))
    return replace(turned, cover_strength=(below, above))
