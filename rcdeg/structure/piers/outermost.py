"""The outer bars of a column's top and bottom, which are the first to buckle or break. Units: mm."""

from functools import lru_cache

import numpy as np

from rcdeg.checks import Array
from rcdeg.structure.sections.section import Section
from rcdeg.structure.sections.shapes.base import outer_share

#: They lie at least this share as far from mid-depth as the farthest.
_FAR = 0.7
#: A column has failed once this share of them has broken.
_BROKEN = 0.2


@lru_cache(maxsize=128)
def _shares(section: Section) -> Array:
    """For the top and for the bottom, how far each bar is one of them. A ring within another has its `outer_share`."""
    y = section.bar_values("y")
    outward = -section.shape.clearance(y, section.bar_values("z"), holes=False)
    diameter = section.bar_values("diameter")
    area = section.bar_values("initial_area")
    y = y - (y.max() + y.min()) / 2
    shares = np.zeros((2, len(y)))
    for row, side in zip(shares, (1, -1), strict=True):
        far = side * y >= _FAR * y.max() - 1e-6
        row[far] = outer_share(outward[far], diameter[far], area[far])
    return shares


def outer_bars(section: Section, name: str) -> float:
    """The mean of an attribute over the outer bars of the top or of the bottom, whichever is less.

    "area" is given as the share that is left.
    """
    built = section.bar_values("initial_area")
    values = section.bar_values(name)
    if name == "area":
        values = values / built
    weights = _shares(section) * built
    return float((weights @ values / weights.sum(axis=1)).min())


def outer_ultimate_strain(section: Section) -> float:
    """The mean that is left in the outer bars of the worse side.

    Of several grades, none counts for more than the most brittle fifth of those bars had as built.
    """
    built = np.array([section.steel_of(bar).ultimate_strain for bar in section.bars])
    left = section.bar_values("ultimate_strain")
    order = np.argsort(built, kind="stable")
    strains = []
    for weights in _shares(section) * section.bar_values("initial_area"):
        weights = weights / weights.sum()
        brittle = np.diff(np.minimum(np.cumsum(weights[order]) / _BROKEN, 1.0), prepend=0.0)
        strains.append(weights @ (left * np.minimum(brittle @ built[order] / built, 1.0)))
    return float(min(strains))


def outer_diameter(section: Section) -> float:
    """That of the largest outer bar as built, on whichever side that is the less."""
    return float((_shares(section) * section.bar_values("diameter")).max(axis=1).min())
