"""Mean shear strength of corroded beams. Units: mm, MPa and kN."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rcdeg.checks import require_kind
from rcdeg.structure.beams.bending import has_tension_steel
from rcdeg.structure.codes import eurocode2_2004 as ec2
from rcdeg.structure.members.beam import Beam, shear_spans
from rcdeg.structure.sections.code_section import effective_depth
from rcdeg.structure.sections.section import Section, hoop_force

Array = NDArray[np.float64]

#: Lever arm over effective depth.
_LEVER = 0.9
#: Cotangent of the crack's slope.
_BEAM_CRACK = 1 / math.tan(math.radians(35))


def concrete_shear_stress(
    fc: ArrayLike, steel_ratio: ArrayLike, span_ratio: ArrayLike, depth: ArrayLike, aggregate: ArrayLike = 19.0
) -> Array:
    """Beam action plus arch action, with size effect (Bažant and Kim 1984). Shear span over depth from 1 up.

    0.831 rho^(1/3) (sqrt(fc) + 249 sqrt(rho / (a/d)^5)) / sqrt(1 + d / (25 aggregate)), in MPa.
    """
    arch = 249 * np.sqrt(np.divide(steel_ratio, np.power(span_ratio, 5.0)))
    return 0.831 * np.cbrt(steel_ratio) * (np.sqrt(fc) + arch) / np.sqrt(1 + np.divide(depth, aggregate) / 25)


def web_crushing_stress(fc: ArrayLike) -> Array:
    """Shear stress on b d that crushes struts at 45 degrees (Eurocode 2, 2004, Eq. 6.6N and 6.9). fc up to 90 MPa."""
    fc = np.minimum(np.asarray(fc, float), 90.0)
    return ec2.VRdmax(bw=1.0, z=_LEVER, fck=fc, fcd=fc, cot_theta=1.0)


def arch_shear(
    fc: ArrayLike,
    width: ArrayLike,
    depth: ArrayLike,
    shear_span: ArrayLike,
    steel_area: ArrayLike,
    stirrup_force: ArrayLike,
) -> Array:
    """Shear strength in kN: the concrete with its arch action, plus the stirrups that a crack crosses.

    `steel_area` is the tension steel left, and `stirrup_force` the stirrups' yield force for each mm of span (N/mm).
    The crack runs at 35 degrees, but over no more than half the shear span. Web crushing caps the sum.
    """
    web = np.multiply(width, depth)
    concrete = web * concrete_shear_stress(fc, steel_area / web, np.divide(shear_span, depth), depth)
    crossed = np.minimum(np.multiply(depth, _LEVER * _BEAM_CRACK), np.divide(shear_span, 2))
    return np.minimum(concrete + crossed * stirrup_force, web * web_crushing_stress(fc)) / 1e3


def beam_shear_capacity(beam: Beam) -> float:
    """`arch_shear` of a beam as it is at its age, in kN. The tension steel is every bar below mid-height.

    Of a beam whose section changes, it is the least of them all. It is for shear with a sagging moment.
    """
    require_kind("beam", beam, Beam)
    return min(section_shear_capacity(piece.section, beam, 1) for piece in beam.along)


def section_shear_capacity(section: Section, beam: Beam, direction: int) -> float:
    """`arch_shear` of one section, in kN, with a sagging moment (`direction` 1) or a hogging one (-1).

    It is the least under any of the `beam`'s shear spans, so a short span lends no arch action to a long one.
    """
    return float(corroded_shear_capacity(section, beam, direction, np.ones(len(section.bars)), 1.0))


def corroded_shear_capacity(section: Section, beam: Beam, direction: int, bars: Array, stirrups: ArrayLike) -> Array:
    """The same with shares left of the area of the `bars`, along the first axis, and of the `stirrups`' force."""
    shape = section.shape
    compressed_face = shape.top if direction > 0 else shape.bottom
    depths = np.abs(compressed_face - section.bar_values("y"))
    if not has_tension_steel([(1.0, float(depths.max()))], shape.height):
        # It was built to take no such moment, so its shear goes with one of the other sign, or with none.
        depths = shape.height - depths
    stretched = depths >= min(shape.height / 2, depths.max()) - 1e-6
    built_depth = float(np.average(depths[stretched], weights=section.bar_values("initial_area")[stretched]))
    area = section.bar_values("area") * stretched
    steel = np.tensordot(area, bars, 1)
    depth = effective_depth(built_depth, steel, np.tensordot(area * depths, bars, 1), depths[stretched].min())
    hoops = np.multiply(hoop_force(section), stirrups)
    fc = section.concrete.fc
    return np.min([arch_shear(fc, shape.web_width, depth, span, steel, hoops) for span in shear_spans(beam)], axis=0)
