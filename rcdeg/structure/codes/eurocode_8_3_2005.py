"""The clauses of EN 1998-3:2005, Annex A, that a pier uses. Units: N, mm and MPa."""

import math
from collections.abc import Sequence

#: A.3.2.2: gamma_el of a primary member. With 1, Eq. A.1 gives the mean of tests.
GAMMA_EL = 1.5
#: A.3.2.2: the share of the rotation capacity left with plain bars, and with no detailing for earthquakes.
PLAIN_BARS = 0.8
NO_DETAILING = 1 / 1.2


def theta_um(nu: float, omega_compressed: float, omega: float, fc: float, aspect: float, pressure: float) -> float:
    """Mean chord rotation at near collapse, with no diagonal bars (Eq. A.1).

    Args:
        nu: Axial load over Ac fc.
        omega_compressed, omega: Mechanical ratios of the compression steel, and of the tension and web steel.
        fc: Cylinder strength, MPa.
        aspect: Shear span over depth. It counts up to 9.
        pressure: The ties' alpha rho_sx fyw, MPa.
    """
    steel = max(omega_compressed, 0.01) / max(omega, 0.01)
    return float(0.016 * 0.3**nu * (steel * fc) ** 0.225 * min(aspect, 9.0) ** 0.35 * 25 ** (pressure / fc))


def alpha(s_h: float, b_o: float, h_o: float, b_i: Sequence[float]) -> float:
    """The share of a rectangular core that its ties confine (Eq. A.2).

    Args:
        s_h: Spacing of the ties, mm.
        b_o, h_o: Sides of the core, to the ties' centreline, mm.
        b_i: Round the perimeter, the spacings of the bars that a tie's corner or a cross-tie holds, mm.
    """
    in_plan = 1 - sum(spacing**2 for spacing in b_i) / (6 * h_o * b_o)
    factors = (1 - s_h / (2 * b_o), 1 - s_h / (2 * h_o), in_plan)
    return math.prod(max(factor, 0.0) for factor in factors)


def l_ou_min(d_bL: float, f_yL: float, fc: float, pressure: float) -> float:
    """The shortest lap of ribbed bars that leaves the plastic rotation whole, mm (A.3.2.2).

    Args:
        d_bL, f_yL: Diameter (mm) and yield stress (MPa) of the lapped bars.
        fc: Cylinder strength, MPa.
        pressure: The ties' alpha_l rho_sx fyw, MPa.
    """
    return d_bL * f_yL / ((1.05 + 14.5 * pressure / fc) * math.sqrt(fc))
