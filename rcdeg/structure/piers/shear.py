"""Mean shear strength of a column's section. Units: N, mm and MPa."""

import math
from functools import lru_cache

import numpy as np

from rcdeg.structure.sections.jackets import jacket_shear
from rcdeg.structure.sections.section import Section, hoop_force

_COT_30 = 1 / math.tan(math.radians(30))
#: Sezen and Moehle's strength is a little under the mean of tests.
SHEAR_BIAS = 1.15


def shear_strength(section: Section, shear_span: float, axial_load: float, ductility: float = 1.0) -> float:
    """The mean of the largest shear that a column carries, N. Every result that gives a pier's strength reads this.

    Sezen and Moehle's strength is low for round columns and Kowalsky and Priestley's is high, so those take the mean
    of the two. A jacket adds its share as far as the cap on all transverse reinforcement leaves room.

    Args:
        section: The section at its age.
        shear_span: From the hinge to the point of no moment, mm.
        axial_load: Compression, N.
        ductility: Displacement over that at yield. The strength starts to fall at 2.
    """
    concrete = _concrete_share(section, shear_span, axial_load)
    cap = _transverse_cap(section)
    worn = float(np.interp(ductility, (2.0, 6.0), (1.0, 0.7)))
    bare = worn * (concrete + min(hoop_force(section) * shear_depth(section), cap))
    if section.shape.is_round:
        bare = max(bare, (bare + kowalsky_priestley(section, shear_span, axial_load, ductility)) / 2)
    else:
        bare *= SHEAR_BIAS
    return bare + min(in_jacket(section), max(worn * concrete + cap - bare, 0.0))


def hinge_shear_strength(section: Section, shear_span: float, axial_load: float) -> tuple[float, float]:
    """The concrete's share and that of ties and jacket, before yield (Sezen and Moehle 2004), in N."""
    ties = hoop_force(section) * shear_depth(section) + in_jacket(section)
    return _concrete_share(section, shear_span, axial_load), min(ties, _transverse_cap(section))


def ductile_strength(section: Section, shear_span: float, axial_load: float) -> float:
    """What is left after many wide cycles: `kowalsky_priestley` at a ductility of 8, with a jacket's share, N."""
    return kowalsky_priestley(section, shear_span, axial_load, 8.0) + in_jacket(section)


def kowalsky_priestley(section: Section, shear_span: float, axial_load: float, ductility: float = 1.0) -> float:
    """The shares of concrete, hoops and axial load together (Kowalsky and Priestley 2000), in N.

    The concrete's falls from 0.29 to 0.05 sqrt(fc) between ductilities of 2 and 8. The compression zone is taken as
    (0.25 + 0.85 P / fc Ag) D deep (Paulay and Priestley 1992).
    """
    shape = section.shape
    fc = section.concrete.fc
    compressed = shape.height * min(max(0.25 + 0.85 * axial_load / (fc * shape.area), 0.0), 1.0)
    slenderness = min(max(3 - shear_span / shape.height, 1.0), 1.5)
    dowels = min(0.5 + 20 * section.steel_area / shape.area, 1.0)
    interlock = float(np.interp(ductility, (2.0, 8.0), (0.29, 0.05)))
    concrete = slenderness * dowels * interlock * math.sqrt(fc) * sound_shear_area(section)
    hoops = hoop_force(section) * max(shape.height - compressed - section.core_inset, 0.0) * _COT_30
    return concrete + hoops + axial_load * (shape.height - compressed) / (2 * shear_span)


@lru_cache(maxsize=256)
def shear_depth(section: Section) -> float:
    """The effective depth d, which is also the height of a crack at 45 degrees, mm."""
    height = section.shape.height
    if section.shape.is_round:
        return 0.8 * height
    return height - min(max(_to_main_rows(section, side) for side in (1, -1)), height / 5)


def _to_main_rows(section: Section, side: int) -> float:
    """From the top (`side` 1) or the bottom to the centroid of its rows of bars, mm.

    A row counts by what it has over half the area of the heaviest, so side bars and thin ones do not.
    """
    shape = section.shape
    insets = np.abs((shape.top if side > 0 else shape.bottom) - section.bar_values("y"))
    near = insets <= max(shape.height / 2 - 1e-6, insets.min())
    insets = insets[near]
    area = section.bar_values("initial_area")[near]
    in_row = (np.abs(insets[:, None] - insets) < section.bar_values("diameter")[near, None]) @ area
    return float(np.average(insets, weights=area * np.maximum(1 - in_row.max() / in_row / 2, 0.0)))


def _concrete_share(section: Section, shear_span: float, axial_load: float) -> float:
    """0.5 sqrt(fc) / (a/d) sqrt(1 + P / (0.5 sqrt(fc) Ag)) 0.8 Ag. a/d counts from 1.5, not the paper's 2, up to 4."""
    cracking = 0.5 * math.sqrt(section.concrete.fc)
    slenderness = min(max(shear_span / shear_depth(section), 1.5), 4.0)
    compression = math.sqrt(max(1 + axial_load / (cracking * section.shape.area), 0.0))
    return cracking / slenderness * compression * sound_shear_area(section)


def _transverse_cap(section: Section) -> float:
    """Ties and jacket together count up to 0.66 sqrt(fc) bw d (ACI 318; ACI 440.2R, 11.4.3)."""
    return 0.66 * math.sqrt(section.concrete.fc) * section.shape.web_width * shear_depth(section)


def in_jacket(section: Section) -> float:
    return jacket_shear(section.jacket, section.shape) if section.jacket else 0.0


def sound_shear_area(section: Section) -> float:
    """0.8 of the area that carries shear, with cracked cover counted by the root of the strength that it keeps."""
    shape = section.shape
    core = shape.inset(section.core_inset).area / shape.area
    sound = core + (1 - core) * math.sqrt(min(section.cover_strength))
    return 0.8 * sound * shape.web_area
