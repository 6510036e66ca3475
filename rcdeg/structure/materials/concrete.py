"""Concrete as built, and the uniaxial law that its fibres follow. Stresses in MPa; compression is positive."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rcdeg.checks import require_positive
from rcdeg.errors import InputError

Array = NDArray[np.float64]

#: Concrete under this unit weight, kN/m³, is lightweight (135 lb/ft³ in AASHTO LRFD). No model here is for it.
LEAST_NORMAL_WEIGHT = 21.0


def concrete_modulus(fc: float) -> float:
    """Initial modulus, 5000 sqrt(fc) (Mander, Priestley and Park 1988). Normal-weight concrete."""
    return 5000.0 * math.sqrt(fc)


def concrete_peak_strain(fc: float) -> float:
    """Strain at peak stress, 0.0007 fc^0.31 (Eurocode 2, Table 3.1), and no less than 0.002."""
    return max(0.002, 0.0007 * fc**0.31)


def popovics_stress(strain: ArrayLike, strength: ArrayLike, peak_strain: ArrayLike, modulus: ArrayLike) -> Array:
    """Compressive stress fc x r / (r - 1 + x^r) at compressive `strain` (Popovics 1973); none in tension."""
    x = np.maximum(np.asarray(strain, float), 0.0) / peak_strain
    r = 1 / (1 - np.divide(strength, peak_strain) / modulus)
    # Half of a bent section is at zero, where the power function is several times slower and its value is not needed.
    return strength * x * r / (r - 1 + (x + (x == 0)) ** r)


def mander_strength(fc: ArrayLike, pressure: ArrayLike) -> Array:
    """Strength under an effective lateral `pressure` (Mander, Priestley and Park 1988). Pressure up to 0.3 fc."""
    ratio = np.divide(pressure, fc)
    return fc * (-1.254 + 2.254 * np.sqrt(1 + 7.94 * ratio) - 2 * ratio)


def mander_peak_strain(peak_strain: ArrayLike, gain: ArrayLike) -> Array:
    """Strain at the confined peak, for a strength `gain` fcc / fc (Mander, Priestley and Park 1988)."""
    return np.multiply(peak_strain, 1 + 5 * (np.asarray(gain, float) - 1))


def crushing_strain(ratio: ArrayLike, fy: ArrayLike, ultimate_strain: ArrayLike, fcc: ArrayLike) -> Array:
    """Core strain at first hoop fracture, for a volumetric hoop `ratio` (Paulay and Priestley 1992)."""
    return 0.004 + 1.4 * np.asarray(ratio, float) * fy * ultimate_strain / fcc


@dataclass(frozen=True)
class Concrete:
    """Unconfined concrete of cylinder strength `fc`. A `modulus` or `peak_strain` left out follows from `fc`.

    With a `tensile_strength`, a section's or a beam's curve starts uncracked and has tension stiffening.
    """

    fc: float
    modulus: float | None = None
    peak_strain: float | None = None
    spalling_strain: float = 0.006
    tensile_strength: float | None = None

    def __post_init__(self) -> None:
        require_positive("concrete", **vars(self))
        law = self.law
        if law.modulus <= 1.02 * self.fc / law.peak_strain:
            raise InputError(
                f"concrete modulus {law.modulus:g} MPa is not above the secant to the peak "
                f"({self.fc / law.peak_strain:g} MPa); raise modulus or peak_strain"
            )
        if self.tensile_strength is not None and self.tensile_strength > self.fc / 3:
            raise InputError(f"concrete tensile_strength {self.tensile_strength:g} MPa is over a third of fc; check it")
        if self.spalling_strain <= law.peak_strain:
            raise InputError(f"concrete spalling_strain must exceed peak_strain ({law.peak_strain:g}); raise it")

    @property
    def law(self) -> "ConcreteLaw":
        """The stress-strain law, with every default filled in."""
        peak = self.peak_strain or concrete_peak_strain(self.fc)
        return ConcreteLaw(self.fc, peak, self.spalling_strain, self.modulus or concrete_modulus(self.fc))


@dataclass(frozen=True)
class ConcreteLaw:
    """Popovics' curve with no tension, lost for good past `ultimate_strain`; unloads by Karsan and Jirsa (1969)."""

    strength: float
    peak_strain: float
    ultimate_strain: float
    modulus: float
