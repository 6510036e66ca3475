"""From a corrosion current to the loss of a bar's area, uniform or at a pit."""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from rcdeg.checks import Array, between, not_negative, positive, warn_outside

FARADAY = 0.0116
"""Radius lost in a year by a current of 1 µA/cm², mm."""

# Gumbel parameters of the pitting factor on 100 mm of bar: diameter (mm), mode, alpha.
_PIT_DIAMETERS = (10.0, 16.0, 27.0)
_PIT_MODES = (5.08, 5.56, 6.55)
_PIT_ALPHAS = (1.02, 1.16, 1.07)


def uniform_loss(penetration: ArrayLike, diameter: ArrayLike) -> Array:
    """Fraction of the area lost when the radius shrinks by `penetration` (mm); 1 once the bar is gone.

    Frangopol, Lin and Estes (1997), Eq. 5: ``1 - (1 - 2 x / D)^2``.
    """
    share = np.minimum(2 * not_negative("penetration", penetration) / positive("diameter", diameter), 1.0)
    return share * (2 - share)


def penetration_depth(loss: ArrayLike, diameter: ArrayLike) -> Array:
    """Loss of radius (mm) that gives a uniform area `loss` (0 to 1): the inverse of `uniform_loss`."""
    return positive("diameter", diameter) / 2 * (1 - np.sqrt(1 - between("loss", loss, 0, 1)))


def vu_stewart_current(water_cement: ArrayLike, cover: ArrayLike) -> Array:
    """Corrosion current at the start of propagation, µA/cm²: ``37.8 (1 - w/c)^-1.64 / cover``.

    Vu and Stewart (2000), not checked against the original. The cover is in **mm**, as in other implementations; in
    cm the current would be ten times larger. For about 20 °C and 75 % humidity. Range taken: w/c 0.3 to 0.7.
    """
    ratio = between("water_cement", water_cement, 0.01, 0.99)
    warn_outside("Vu and Stewart's corrosion current", "water-cement ratio", ratio, 0.3, 0.7)
    return 37.8 * (1 - ratio) ** -1.64 / positive("cover", cover)


def corrosion_charge(current: ArrayLike, years: ArrayLike, decay: bool = False) -> Array:
    """Integral of the current over `years` of corrosion, µA·year/cm².

    With `decay` the current is ``current x 0.85 t^-0.29`` (Vu and Stewart 2000, not checked against the original).
    """
    time = not_negative("years", years)
    return not_negative("current", current) * (0.85 / 0.71 * time**0.71 if decay else time)


def pit_loss(depth: ArrayLike, diameter: ArrayLike) -> Array:
    """Fraction of the area lost at a pit of `depth` (mm): the overlap with a circle centred on the bar's surface.

    Val and Melchers (1997), not checked against the original. 1 once the pit is as deep as the bar.
    """
    return _bite(not_negative("depth", depth) / positive("diameter", diameter) * 2, np.ones(()))


def _bite(pit: Array, bar: Array) -> Array:
    """What a pit takes from a bar that has shrunk, as a share of the first area. Radii are shares of the first one."""
    pit = np.minimum(pit, 1 + bar)
    # Heron's area of the triangle between the two centres and a point where the circles cross.
    height = np.sqrt(np.maximum((pit + bar - 1) * (1 + pit - bar) * (1 - pit + bar) * (1 + pit + bar), 0.0)) / 2
    foot = (1 + bar**2 - pit**2) / 2
    overlap = bar**2 * np.arctan2(height, foot) + pit**2 * np.arctan2(height, 1 - foot) - height
    return np.where(pit < 1 + bar, np.clip(overlap / np.pi, 0.0, bar**2), bar**2)


def pitting_factor(diameter: ArrayLike, length: ArrayLike = 100.0, score: ArrayLike | None = None) -> Array:
    """Deepest pit in `length` (mm) of bar over the average penetration: Gumbel, at a standard normal `score`.

    Without a score, the mean. The parameters are those measured on 100 mm of 10, 16 and 27 mm bars (as used with Val
    and Melchers' pit; not checked against the original), interpolated, and held at the nearest size outside that
    range. The mode grows by ``ln(length / 100) / alpha``. A pit is never shallower than the average.
    """
    size = positive("diameter", diameter)
    warn_outside("The Gumbel pitting factor", "bar diameter", size, 10, 27, "mm")
    alpha = np.interp(size, _PIT_DIAMETERS, _PIT_ALPHAS)
    mode = np.interp(size, _PIT_DIAMETERS, _PIT_MODES) + np.log(positive("length", length) / 100) / alpha
    reduced = np.euler_gamma if score is None else -np.log(-scipy.special.log_ndtr(np.clip(score, -30, 30)))
    return np.maximum(mode + reduced / alpha, 1.0)


def least_section_loss(loss: ArrayLike, diameter: ArrayLike, factor: ArrayLike) -> Array:
    """Loss at the deepest pit of a bar whose average loss is `loss`, for a pitting `factor`.

    The bar shrinks evenly by the average penetration. The pit of `pit_loss`, whose depth counts from the first surface,
    then takes what it overlaps of the shrunken bar. A factor of 1 therefore adds nothing.
    """
    loss = between("loss", loss, 0, 1)
    attack = 2 * penetration_depth(loss, diameter) / np.asarray(diameter)
    pit = between("pitting factor", factor, 1, np.inf) * attack
    return np.where(pit < 2 - attack, np.minimum(loss + _bite(pit, 1 - attack), 1.0), 1.0)
