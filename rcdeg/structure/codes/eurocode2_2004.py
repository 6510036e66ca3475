"""EN 1992-1-1:2004 with its recommended values: reinforced concrete with no axial force. Units: N, mm and MPa.

The shear resistances are tested against the structuralcodes package.
"""

import numpy as np

from rcdeg.checks import Array, Numbers

#: The limits of the struts' slope (Eq. 6.7N).
COT_THETA_MIN = 1.0
COT_THETA_MAX = 2.5


def z(d: Numbers) -> Array:
    """Lever arm in shear, mm (6.2.3(1)), for an effective depth `d`."""
    return np.multiply(0.9, d)


def nu(fck: Numbers) -> Array:
    """Share of its strength that concrete cracked in shear keeps (Eq. 6.6N)."""
    return 0.6 * (1 - np.divide(fck, 250))


def k(d: Numbers) -> Array:
    """Size factor of Eq. 6.2, for an effective depth `d` in mm."""
    return np.minimum(1 + np.sqrt(200 / d), 2.0)


def rho_l(Asl: Numbers, bw: Numbers, d: Numbers) -> Array:
    """Ratio of the anchored tension steel `Asl` (mm²) in Eq. 6.2, for a web width and an effective depth in mm."""
    return np.minimum(Asl / (bw * d), 0.02)


def VRdc(fck: Numbers, d: Numbers, Asl: Numbers, bw: Numbers, gamma_c: float) -> Array:
    """Shear resistance without stirrups, N (Eq. 6.2).

    Args:
        fck: Cylinder strength, MPa.
        d, bw: Effective depth and web width, mm.
        Asl: Anchored tension steel, mm².
        gamma_c: Partial factor of the concrete.
    """
    size = k(d)
    v = 0.18 / gamma_c * size * np.cbrt(100 * rho_l(Asl, bw, d) * fck)
    v_min = 0.035 * size**1.5 * np.sqrt(fck)
    return np.maximum(v, v_min) * bw * d


def VEd_max(bw: Numbers, d: Numbers, fck: Numbers, fcd: Numbers) -> Array:
    """The most shear that a member without stirrups may carry, N (Eq. 6.5)."""
    return 0.5 * bw * d * nu(fck) * fcd


def VRds(Asw_fywd: Numbers, z: Numbers, cot_theta: Numbers) -> Array:
    """Resistance of upright stirrups, N (Eq. 6.8). `Asw_fywd` is their design force for each mm of span, N/mm."""
    return np.multiply(Asw_fywd * z, cot_theta)


def VRdmax(bw: Numbers, z: Numbers, fck: Numbers, fcd: Numbers, cot_theta: Numbers) -> Array:
    """The shear that crushes the struts, N (Eq. 6.9)."""
    return bw * z * nu(fck) * fcd / (cot_theta + 1 / cot_theta)


def best_cot_theta(Asw_fywd: Numbers, bw: Numbers, fck: Numbers, fcd: Numbers, flattest: float) -> Array:
    """The slope at which Eq. 6.8 and 6.9 are equal, held from 1 to `flattest`."""
    squared = bw * nu(fck) * fcd / np.maximum(Asw_fywd, 1e-9) - 1
    return np.sqrt(np.clip(squared, COT_THETA_MIN**2, flattest**2))


def needed_cot_theta(VEd: Numbers, Asw_fywd: Numbers, z: Numbers) -> Array:
    """The steepest slope within Eq. 6.7N at which the stirrups carry the shear `VEd` (N), by Eq. 6.8."""
    return np.clip(VEd / np.maximum(Asw_fywd * z, 1e-9), COT_THETA_MIN, COT_THETA_MAX)


def al(z: Numbers, cot_theta: Numbers) -> Array:
    """Shift of the moment, mm (Eq. 9.2). Times VEd / z it is the added tension of Eq. 6.18 and of Eq. 9.3."""
    return np.multiply(z, cot_theta) / 2


def fctk_005(fck: Numbers) -> Array:
    """5 % fractile of the tensile strength, MPa (Table 3.1)."""
    fctm = np.where(fck <= 50, 0.30 * fck ** (2 / 3), 2.12 * np.log(1 + (fck + 8) / 10))
    return 0.7 * fctm


def eta_1(h: Numbers, above_bottom: Numbers) -> Array:
    """1 in good bond conditions and 0.7 in others (Figure 8.2), for a bar `above_bottom` in a member `h` mm deep."""
    good_up_to = np.where(h > 600, h - 300, 250.0)
    return np.where(above_bottom <= good_up_to, 1.0, 0.7)


def fbd(fck: Numbers, diameter: Numbers, eta_1: Numbers, gamma_c: float) -> Array:
    """Design bond stress of a ribbed bar, MPa (Eq. 8.2). `fck` counts up to 60 MPa."""
    eta_2 = np.minimum((132 - diameter) / 100, 1.0)
    fctd = fctk_005(np.minimum(fck, 60.0)) / gamma_c
    return 2.25 * eta_1 * eta_2 * fctd


def lb_rqd(diameter: Numbers, sigma_sd: Numbers, fbd: Numbers) -> Array:
    """Basic anchorage length for the stress `sigma_sd`, mm (Eq. 8.3)."""
    return np.divide(diameter * sigma_sd, 4 * fbd)


def alpha_2(cd: Numbers, diameter: Numbers) -> Array:
    """Factor on a straight bar's anchorage length (Table 8.2). From three diameters on it is a hook's α1, 0.7.

    Args:
        cd: The least of the bar's clear cover and half its clear spacing (Figure 8.3), mm.
        diameter: Of the bar, mm.
    """
    return np.clip(1 - 0.15 * np.subtract(cd, diameter) / diameter, 0.7, 1.0)


def rectangular_block(fck: Numbers) -> tuple[Array, Array, Array]:
    """η, λ and εcu3 of the rectangular stress block (3.1.7 and Table 3.1). They are constant past its limit, 90 MPa.

    Args:
        fck: Cylinder strength, MPa.
    """
    excess = np.clip(np.subtract(fck, 50.0), 0.0, 40.0)
    eta = 1 - excess / 200
    lambda_ = 0.8 - excess / 400
    eps_cu3 = np.where(excess > 0, 0.0026 + 0.035 * ((40 - excess) / 100) ** 4, 0.0035)
    return eta, lambda_, eps_cu3
