"""A beam's mean shear strength, as docs/theory/beams.md gives it."""

import numpy as np

from verification.frame import Study
from verification.references import beams, fibres


def mean_shear(study: Study, grid: fibres.Grid, age: float) -> float:
    """Bažant and Kim's concrete, the stirrups, and the crushing of the web, in kN, for one section on one span."""
    fc = study["concrete"]["fc"]
    width = grid.web
    span = study["beam"].get("shear_span", study["beam"]["span"] / 4)
    (length,) = beams.lengths(study, grid, age)
    bars = length.section.stretched(1)
    depth = np.average([length.section.depth_of(each, 1) for each in bars], weights=[each.area for each in bars])
    rho = sum(each.area for each in bars) / (width * depth)
    arch = 249 * np.sqrt(rho / (span / depth) ** 5)
    concrete = 0.831 * np.cbrt(rho) * width * depth / np.sqrt(1 + depth / 475) * (np.sqrt(fc) + arch)
    crossed = min(0.9 * depth / np.tan(np.radians(35)), span / 2)
    stirrups = length.stirrup_area * length.stirrup_fy / length.spacing * crossed
    return min(concrete + stirrups, 0.6 * (1 - fc / 250) * fc * 0.9 * width * depth / 2) / 1e3
