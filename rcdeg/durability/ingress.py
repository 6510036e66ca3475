"""Closed-form models of chloride ingress and carbonation through one plane face."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from rcdeg.checks import Array, between, not_negative, positive, warn_outside
from rcdeg.errors import InputError

CEMENT_FACTORS = {"high-early-strength": 1.2, "portland": 1.0, "slag": 0.3, "alumina": 0.08}
"""The factor on D for each cement; Frangopol, Lin and Estes (1997), Eq. 2."""

REFERENCE_AGE = 0.0767
"""Age of the migration test in fib Bulletin 34, years (28 days)."""

_GAS_CONSTANT = 8.314  # J/(mol K)
_MOST_SILICA_FUME = 0.15
_SECONDS_A_YEAR = 365.25 * 86400
_SQUARE_INCHES_A_SECOND = 25.4**2 * _SECONDS_A_YEAR  # in mm²/year


@dataclass(frozen=True)
class Preset:
    """Mean, standard deviation and limits of a beta-distributed parameter."""

    mean: float
    sd: float
    min: float
    max: float


AGEING_PRESETS = {
    "portland": Preset(0.30, 0.12, 0.0, 1.0),
    "fly-ash": Preset(0.60, 0.15, 0.0, 1.0),
    "slag": Preset(0.45, 0.20, 0.0, 1.0),
}
"""Ageing exponent by cement; fib Bulletin 34 (2006), not checked against the original."""

CONVECTION_PRESETS = {"splash": Preset(8.9, 5.6, 0.0, 50.0), "submerged": None, "spray": None}
"""Depth of the convection zone by exposure, mm (None: no such zone); same source."""


def plane_response(depth: ArrayLike, spread: ArrayLike) -> Array:
    """``erfc(x / (2 sqrt(D t)))`` for a `depth` in mm and ``spread = D t`` in mm²; zero before any time has passed."""
    spread = np.asarray(spread)
    return np.where(spread > 0, scipy.special.erfc(depth / (2 * np.sqrt(np.maximum(spread, 1e-200)))), 0.0)


def plane_spread(depth: ArrayLike, level: ArrayLike) -> Array:
    """The ``D t`` at which `plane_response` reaches `level`, which must lie strictly between 0 and 1."""
    return (np.asarray(depth) / (2 * scipy.special.erfcinv(level))) ** 2


def plane_pulse(depth: ArrayLike, spread: ArrayLike) -> Array:
    """Content (1/mm) left by a unit dose on the face: ``exp(-x^2 / (4 D t)) / sqrt(pi D t)``.

    Frangopol, Lin and Estes (1997), Eq. 4. Zero until the dose has been applied.
    """
    safe = np.maximum(spread, 1e-200)
    return np.where(np.asarray(spread) > 0, np.exp(-np.square(depth) / (4 * safe)) / np.sqrt(np.pi * safe), 0.0)


def chloride_content(
    depth: ArrayLike, age: ArrayLike, diffusion: ArrayLike, surface: ArrayLike, initial: ArrayLike = 0.0
) -> Array:
    """Chloride at `depth` (mm) and `age` (years): ``C0 + (Cs - C0) erfc(x / (2 sqrt(D t)))``, D in mm²/year.

    Sobhani and Ramezanianpour (2007), Eq. 4, with an initial content. Chloride is in any one unit.
    """
    spread = positive("diffusion", diffusion) * not_negative("age", age)
    start = not_negative("initial", initial)
    return start + (not_negative("surface", surface) - start) * plane_response(not_negative("depth", depth), spread)


def diffusion_from_mix(water_cement: ArrayLike, cement: str = "portland") -> Array:
    """Effective diffusion coefficient, mm²/year, from the water-cement ratio (0.5, not 50) and the cement.

    Takewaka and Matsumoto (1988) as cited by Frangopol, Lin and Estes (1997), Eq. 2 and 3. Range taken: w/c from
    0.34, below which the parabola turns up again, to 0.7. At 0.5 it is 2.6 times `life365_diffusion`. The formula is
    read in in²/s, as that paper prints and uses it. The original may be in cm²/s, and D then 6.45 times smaller.
    """
    if cement not in CEMENT_FACTORS:
        raise InputError(f"cement {cement!r} has no diffusion factor. Use one of: {', '.join(CEMENT_FACTORS)}.")
    ratio = between("water_cement", water_cement, 0.01, 0.99)
    warn_outside("Takewaka and Matsumoto's diffusion coefficient", "water-cement ratio", ratio, 0.34, 0.7)
    percent = 100 * ratio
    return CEMENT_FACTORS[cement] * 10 ** (-6.274 - 0.076 * percent + 0.00113 * percent**2) * _SQUARE_INCHES_A_SECOND


def life365_diffusion(water_cement: ArrayLike, silica_fume: ArrayLike = 0.0) -> Array:
    """Diffusion coefficient at 28 days, mm²/year: ``10^(-12.06 + 2.40 w/c) exp(-16.5 silica_fume)`` m²/s.

    Life-365 (Bentz and Thomas), not checked against its manual. Range taken: w/c from 0.25 to 0.65, and `silica_fume`
    up to 0.15 of the binder; more gains nothing.
    """
    ratio = between("water_cement", water_cement, 0.01, 0.99)
    warn_outside("Life-365's diffusion coefficient", "water-cement ratio", ratio, 0.25, 0.65)
    fume = between("silica_fume", silica_fume, 0, 1)
    warn_outside("Life-365's diffusion coefficient", "silica fume", fume, 0, _MOST_SILICA_FUME)
    portland = 10 ** (-12.06 + 2.40 * ratio) * 1e6 * _SECONDS_A_YEAR
    return portland * np.exp(-16.5 * np.minimum(fume, _MOST_SILICA_FUME))


def life365_ageing(fly_ash: ArrayLike = 0.0, slag: ArrayLike = 0.0) -> Array:
    """The exponent by which D falls with age: ``m = 0.2 + 0.4 (fly_ash / 0.5 + slag / 0.7)``, and at most 0.6.

    Life-365 (Bentz and Thomas), not checked against its manual. Both arguments are fractions of the binder.
    """
    share = between("fly_ash", fly_ash, 0, 1) / 0.5 + between("slag", slag, 0, 1) / 0.7
    warn_outside("Life-365's ageing exponent", "fly_ash / 0.5 + slag / 0.7", share, 0, 1 + 1e-9)
    return 0.2 + 0.4 * np.minimum(share, 1.0)


def life365_temperature_factor(temperature: ArrayLike) -> Array:
    """Factor on D at a `temperature` in °C: Arrhenius' law with 35,000 J/mol, about 20 °C, as in Life-365."""
    kelvin = between("temperature (°C)", temperature, -60, 100) + 273.15
    return np.exp(35_000 / _GAS_CONSTANT * (1 / 293.15 - 1 / kelvin))


def temperature_factor(temperature: ArrayLike, activation: ArrayLike = 4800.0) -> Array:
    """Factor on D at a `temperature` in °C: ``k_e = exp(b (1 / 293 - 1 / T))``, with T and b = `activation` in K.

    fib Bulletin 34 (2006), not checked against the original. Range taken: yearly means of 0 to 40 °C.
    """
    celsius = between("temperature (°C)", temperature, -60, 100)
    warn_outside("The temperature factor of fib Bulletin 34", "temperature", celsius, 0, 40, "°C")
    return np.exp(not_negative("activation", activation) * (1 / 293 - 1 / (celsius + 273)))


def carbonation_depth(coefficient: ArrayLike, age: ArrayLike) -> Array:
    """Depth (mm) of the carbonation front: ``K sqrt(t)``, with the `coefficient` K in mm/√year."""
    return not_negative("coefficient", coefficient) * np.sqrt(not_negative("age", age))


def carbonation_time(depth: ArrayLike, coefficient: ArrayLike) -> Array:
    """Years until the carbonation front reaches `depth` (mm); infinite where the coefficient is zero."""
    with np.errstate(divide="ignore"):
        return (positive("depth", depth) / carbonation_depth(coefficient, 1.0)) ** 2
