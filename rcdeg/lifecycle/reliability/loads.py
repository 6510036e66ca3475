"""Dead-load effects on a simply supported girder. Lengths in mm, line loads in kN/m."""

import numpy as np
from numpy.typing import ArrayLike


def line_load(dead: ArrayLike, unit_weight: ArrayLike, area: ArrayLike) -> np.ndarray:
    """The carried `dead` load plus the weight of `area` (mm²) of concrete at `unit_weight` (kN/m³), in kN/m."""
    return np.add(dead, np.multiply(unit_weight, area) / 1e6)


def dead_moment(load: ArrayLike, span: ArrayLike) -> np.ndarray:
    """The midspan moment w L² / 8, in kN·m (Frangopol, Lin and Estes 1997, Eq. 31)."""
    return np.multiply(load, np.square(span)) / 8e6


def dead_shear(load: ArrayLike, span: ArrayLike, zone: int, zones: int) -> np.ndarray:
    """The shear at the outer end of one of the half span's equal `zones`, in kN (their Eq. 32 to 34).

    `zone` counts from 0 at the support. The paper numbers its zones the other way, from midspan.
    """
    return np.multiply(load, span) / 2000 * (1 - zone / zones)
