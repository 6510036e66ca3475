"""One component of ground acceleration."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rcdeg.errors import InputError


@dataclass(frozen=True, eq=False)
class Record:
    """Ground ``acceleration`` in g at even steps of ``dt`` seconds, the first at time zero.

    The record keeps its own read-only copy of the values. Between them, acceleration varies linearly.
    """

    name: str
    dt: float
    acceleration: NDArray[np.float64]

    def __post_init__(self) -> None:
        values = np.array(self.acceleration, dtype=np.float64, order="C")
        if not 0 < self.dt < np.inf:
            raise InputError(f"Record {self.name}: dt is {self.dt}. Give the time step in seconds, above zero.")
        if values.ndim != 1 or values.size < 2:
            raise InputError(f"Record {self.name}: give the acceleration as one list of at least two values.")
        if not np.isfinite(values).all():
            point = int(np.argmin(np.isfinite(values))) + 1
            raise InputError(f"Record {self.name}: point {point} is not a finite number. Correct it.")
        values.flags.writeable = False
        object.__setattr__(self, "dt", float(self.dt))
        object.__setattr__(self, "acceleration", values)

    def __reduce__(self) -> tuple[type["Record"], tuple[str, float, NDArray[np.float64]]]:
        # Through the constructor, so that a worker's copy is read-only too and Numba compiles for one array type.
        return type(self), (self.name, self.dt, self.acceleration)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Record)
            and (self.name, self.dt) == (other.name, other.dt)
            and np.array_equal(self.acceleration, other.acceleration)
        )

    def __hash__(self) -> int:
        return hash((self.name, self.dt, self.npts))

    def __repr__(self) -> str:
        return f"Record({self.name!r}, {self.npts} points at {self.dt:g} s, PGA {self.pga:.3g} g)"

    @property
    def npts(self) -> int:
        """The number of points."""
        return self.acceleration.size

    @property
    def pga(self) -> float:
        """The largest absolute acceleration, g."""
        return float(np.abs(self.acceleration).max())

    @property
    def duration(self) -> float:
        """The time from the first point to the last, s."""
        return (self.npts - 1) * self.dt

    @property
    def times(self) -> NDArray[np.float64]:
        """The time of each point, s."""
        return np.arange(self.npts, dtype=np.float64) * self.dt
