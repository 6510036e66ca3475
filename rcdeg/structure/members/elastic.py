"""The elastic beam element that a pier's shaft and a bridge's deck are made of. Units: N and mm."""

import numpy as np
from numpy.typing import NDArray

_BENDING = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])


def beam_stiffness(rigidity: float, length: float) -> NDArray[np.float64]:
    """Against the deflection and the slope at one end, and then at the other, with no shear flexibility."""
    scale = np.array([1.0, length, 1.0, length])
    return rigidity / length**3 * _BENDING * np.outer(scale, scale)
