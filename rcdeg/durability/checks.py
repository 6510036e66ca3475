"""Argument checks shared by the laws."""

import warnings

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rcdeg.errors import InputError, RcdegWarning

Array = NDArray[np.float64]


def _require(name: str, value: Array, valid: NDArray[np.bool_], rule: str) -> Array:
    if valid.all():
        return value
    remedy = ""
    if value.size > 1:
        remedy = " If it is sampled, use a distribution that stays in range (lognormal, or truncated_normal)."
    raise InputError(f"{name} must be {rule}, not {value[~valid].flat[0]:g}.{remedy}")


def positive(name: str, value: ArrayLike) -> Array:
    """`value` as an array, refused unless finite and above zero."""
    array = np.asarray(value, dtype=float)
    return _require(name, array, np.isfinite(array) & (array > 0), "above zero")


def not_negative(name: str, value: ArrayLike) -> Array:
    """`value` as an array, refused unless finite and zero or more."""
    array = np.asarray(value, dtype=float)
    return _require(name, array, np.isfinite(array) & (array >= 0), "zero or more")


def between(name: str, value: ArrayLike, low: float, high: float) -> Array:
    """`value` as an array, refused unless from `low` to `high`."""
    array = np.asarray(value, dtype=float)
    return _require(name, array, (array >= low) & (array <= high), f"from {low:g} to {high:g}")


def warn_outside(law: str, name: str, value: ArrayLike, low: float, high: float, unit: str = "") -> None:
    """Warn when an empirical law is used outside its range. The text holds no value, so that repeats merge."""
    array = np.asarray(value)
    if np.any((array < low) | (array > high)):
        limits = f"{low:g} to {high:g} {unit}".strip()
        warnings.warn(f"{law} is used outside its range of {name}, {limits}.", RcdegWarning, stacklevel=3)
