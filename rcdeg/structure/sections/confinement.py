"""Concrete confined by stirrups, as they are at an age, and by a jacket (Mander, Priestley and Park 1988)."""

import math
from dataclasses import replace

from rcdeg.checks import require_kind
from rcdeg.errors import InputError
from rcdeg.structure.materials.concrete import ConcreteLaw, crushing_strain, mander_peak_strain, mander_strength
from rcdeg.structure.sections import jackets
from rcdeg.structure.sections.section import Section, Stirrups
from rcdeg.structure.sections.shapes import Shape

#: Mander's strength formula is calibrated up to this ratio of lateral pressure to fc, and gains nothing beyond it.
_PRESSURE_LIMIT = 0.3


def jacketed(section: Section, jacket: jackets.Jacket) -> Section:
    """The section inside a jacket. One that cannot confine this shape is refused."""
    require_kind("section", section, Section, remedy="give a member's .section")
    if section.jacket is not None:
        raise InputError("the section already has a jacket; give one jacket of the total thickness")
    return replace(section, jacket=jacket)


def cover_law(section: Section) -> ConcreteLaw:
    """The law of sound cover: unconfined, unless a jacket holds it."""
    return confined_core(section, None)


def confined_core(section: Section, stirrups: Stirrups | None) -> ConcreteLaw:
    """The law of the core that `stirrups` and any jacket confine. Stirrups with open hooks confine nothing."""
    plain = section.concrete.law
    jacket = section.jacket
    shape = section.shape
    steel_area = sum(bar.initial_area for bar in section.bars)
    # For each steel that confines: its effective pressure, volumetric ratio, yield stress and ultimate strain.
    hoops: list[tuple[float, float, float, float]] = []
    if stirrups is not None and stirrups.hook != 90:
        fy = section.steel.fy if stirrups.fy is None else stirrups.fy
        strain = section.steel.ultimate_strain if stirrups.ultimate_strain is None else stirrups.ultimate_strain
        hoops.append((effective_pressure(section, stirrups), _ratios(section, stirrups)[0], fy, strain))
    if jacket is not None and jacket.fy is not None:
        share = jackets.shape_factors(jacket, shape, steel_area / shape.area)[0]
        ratio = share * jackets.volumetric_ratio(jacket, shape)
        hoops.append((share * jackets.confining_pressure(jacket, shape), ratio, jacket.fy, jacket.rupture_strain))
    law = _mander(plain, hoops) if hoops else plain
    if jacket is None or jacket.kind != "frp":
        return law
    gain, rupture = jackets.frp_confined(jacket, shape, steel_area / shape.area, plain.strength, plain.peak_strain)
    if not gain:
        return law
    # One curve serves both. Where the stirrups outlast the wrap, its gain is spread over their strain, for equal work.
    crushing = max(rupture, law.ultimate_strain)
    gain *= rupture / crushing
    # A curve that peaked only at rupture would be softer than unconfined concrete where the gain is small.
    peak = float(mander_peak_strain(plain.peak_strain, (law.strength + gain) / plain.strength))
    return ConcreteLaw(law.strength + gain, min(peak, crushing), crushing, law.modulus)


def _mander(plain: ConcreteLaw, hoops: list[tuple[float, float, float, float]]) -> ConcreteLaw:
    pressure = min(sum(each[0] for each in hoops), _PRESSURE_LIMIT * plain.strength)
    strength = float(mander_strength(plain.strength, pressure))
    peak = float(mander_peak_strain(plain.peak_strain, strength / plain.strength))
    # The core crushes when it has spent the strain energy of all the steel round it.
    crushing = float(crushing_strain(sum(ratio * fy * strain for _, ratio, fy, strain in hoops), 1.0, 1.0, strength))
    return ConcreteLaw(strength, peak, max(crushing, plain.ultimate_strain, peak), plain.modulus)


def effective_pressure(section: Section, stirrups: Stirrups | None) -> float:
    """The lateral pressure of yielding `stirrups` on the core, net of the arching between them, MPa."""
    if stirrups is None or stirrups.hook == 90:
        return 0.0
    _, weak_ratio, arching = _ratios(section, stirrups)
    core = section.shape.inset(section.core_inset)
    effectiveness = min(1.0, arching / (1 - sum(bar.initial_area for bar in section.bars) / core.area))
    fy = section.steel.fy if stirrups.fy is None else stirrups.fy
    return min(max(effectiveness, 0.0) * weak_ratio * fy, _PRESSURE_LIMIT * section.concrete.fc)


def _ratios(section: Section, stirrups: Stirrups) -> tuple[float, float, float]:
    core = section.shape.inset(section.core_inset)
    if core.is_round:
        return _circular(core, stirrups)
    return _rectangular(core, stirrups, min((bar.diameter for bar in section.bars), default=0.0))


def _arch(stirrups: Stirrups, size: float) -> float:
    """Share of a core dimension still confined midway between two stirrups."""
    return max(0.0, 1 - (stirrups.spacing - stirrups.diameter) / (2 * size))


def _circular(core: Shape, stirrups: Stirrups) -> tuple[float, float, float]:
    """Volumetric ratio, the ratio that sets the lateral pressure, and the effectively confined share of the core."""
    ratio = 4 * stirrups.leg_area / (core.width * stirrups.spacing)
    return ratio, ratio / 2, _arch(stirrups, core.width) ** (1 if stirrups.kind == "spiral" else 2)


def gaps_a_side(core: Shape, stirrups: Stirrups) -> int:
    """Between the bars that the legs hold along one side of a core that is not round."""
    return max(math.floor(core.hoop.share * stirrups.legs) - 1, 1)


def _rectangular(core: Shape, stirrups: Stirrups, bar_diameter: float) -> tuple[float, float, float]:
    """As `_circular`, with `legs` legs each way holding a bar at each end, and the pressure of the weaker way.

    In plan the concrete arches over the clear gaps between those bars.
    """
    hoop = core.hoop
    sizes = (hoop.width, hoop.height)
    legs = hoop.share * stirrups.legs
    ratios = [legs * stirrups.leg_area / (size * stirrups.spacing) for size in sizes]
    gaps = gaps_a_side(core, stirrups)
    arches = sum(2 * gaps * max(size / gaps - bar_diameter, 0.0) ** 2 / 6 for size in sizes)
    in_plan = max(0.0, 1 - arches / (sizes[0] * sizes[1]))
    return sum(ratios), min(ratios), in_plan * _arch(stirrups, sizes[0]) * _arch(stirrups, sizes[1])
