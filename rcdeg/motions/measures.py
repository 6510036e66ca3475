"""Intensity and duration of a record."""

import numpy as np
from numpy.typing import NDArray

from rcdeg.errors import InputError
from rcdeg.files.units import G
from rcdeg.motions.record import Record


def running_integral(values: NDArray[np.float64], dt: float) -> NDArray[np.float64]:
    """The trapezoidal integral from the first point to each point."""
    return np.concatenate([[0.0], np.cumsum(values[1:] + values[:-1]) * dt / 2])


def arias_intensity(record: Record) -> float:
    """Arias (1970): ``I = pi / (2 g) * integral of a² dt``, in m/s."""
    return float(np.pi * G / 2 * running_integral(record.acceleration**2, record.dt)[-1])


def significant_duration(record: Record, start: float = 0.05, end: float = 0.95) -> float:
    """Trifunac and Brady (1975): the time, in s, between two fractions of the Arias intensity."""
    if not 0 < start < end < 1:
        raise InputError(f"start is {start} and end is {end}. Give fractions with 0 < start < end < 1.")
    energy = running_integral(record.acceleration**2, record.dt)
    first, last = np.interp([start * energy[-1], end * energy[-1]], energy, record.times)
    return float(last - first)
