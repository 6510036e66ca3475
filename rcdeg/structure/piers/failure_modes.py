"""The drift at which each failure mode costs a column a fifth of its strength in a cyclic test. Units: N, mm and MPa.

Each is a function of a section, its shear span and its axial load. docs/theory/piers.md says which formulas agree
with other programs, and which could not be checked. docs/validation.md sets them against tests.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from rcdeg.checks import Array, Numbers
from rcdeg.structure.codes import eurocode_8_3_2005 as eurocode
from rcdeg.structure.codes.model_code_2010 import f_stm
from rcdeg.structure.materials.bond import bond_ratio
from rcdeg.structure.piers.outermost import outer_bars, outer_diameter, outer_ultimate_strain
from rcdeg.structure.sections import jackets
from rcdeg.structure.sections.confinement import confined_core
from rcdeg.structure.sections.section import Bar, Section, hoop_force

#: The most brittle columns still reach this drift (Elwood and Moehle 2005).
LEAST_DRIFT = 0.01
#: The strength starts to fall at this share of the ultimate displacement, as the bars start to buckle.
ONSET = 0.9
#: Round columns of concrete over this strength buckle sooner, MPa.
NORMAL_STRENGTH = 40.0
#: A test of growing cycles does about as much fatigue damage as this many full cycles at its last amplitude.
FATIGUE_CYCLES = 3
#: The strain amplitude that a bar bears for those cycles if it cannot buckle, over the 0.05 that `fatigue_curvature`
#: gives a bar with an ultimate strain of 0.10. Tripathi and others (2018) have 0.2 (2N)^-0.441 at no slenderness;
#: that is not checked against a source.
UNBUCKLED_LIFE = 0.2 * (2 * FATIGUE_CYCLES) ** -0.441 / 0.05
#: Bars yield into a steel shell until it has taken up their moment by bond, which takes longer in a larger pier. On the
#: 610 mm columns that it comes from, Priestley's rule gives 0.22 of the depth.
_INTO_SHELL = 0.2
#: A shear failure that goes unnamed is worse than a false alarm, so its odds are taken as so many times the tests'.
SHEAR_WEIGHT = 1.5
#: Shear gets no likelier once the limits in bending lie so many times as far off as its own.
LARGEST_LEAD = 2.0


@dataclass(frozen=True)
class FittedConstants:
    """The constants that are fitted to column tests."""

    rectangular: float = 0.75
    #: The drift at shear failure that is not the ties': of a round section, and of one with flat faces.
    round_drift: float = 0.01
    flat_drift: float = 0.005
    tie_drift: float = 0.042
    shear_onset: float = 0.55
    #: The log of the odds of shear: a constant, and the factors on the two logarithms of `shear_likelihood`.
    shear_odds: tuple[float, float, float] = (0.25, 2.8, 2.0)
    friction: float = 0.32
    #: The share of the moment that open cracks and slipping bars take from the middle of a loop at the ultimate point.
    pinch: float = 0.15


FITTED = FittedConstants()


@lru_cache(maxsize=128)
def as_built(section: Section) -> Section:
    """The section before it corroded."""

    def sound(bar: Bar) -> Bar:
        steel = section.steel_of(bar)
        strengths = (steel.fy, steel.strength, steel.ultimate_strain)
        return Bar(bar.y, bar.z, bar.diameter, bar.initial_area, bar.initial_area, *strengths, bar.steel)

    bars = tuple(map(sound, section.bars))
    stirrups = section.stirrups
    core = section.core
    if stirrups is not None and stirrups.built is not None:
        built_fy, built_strain = stirrups.built
        fy = max(built_fy, stirrups.fy or 0)
        strain = max(built_strain, stirrups.ultimate_strain or 0)
        stirrups = replace(stirrups, remaining=1.0, fy=fy, ultimate_strain=strain)
        if stirrups != section.stirrups:
            core = confined_core(section, stirrups)
    return replace(section, bars=bars, stirrups=stirrups, core=core, cover_strength=(1.0, 1.0))


def bar_diameter(section: Section) -> float:
    """That of the largest bar, as built."""
    return max(bar.diameter for bar in section.bars)


def detailing_factor(section: Section) -> float:
    """What plain bars and 90-degree hooks leave of a drift capacity."""
    factor = 1.0
    if section.stirrups is not None and section.stirrups.hook == 90:
        factor *= eurocode.NO_DETAILING
    if section.steel.surface == "plain":
        factor *= eurocode.PLAIN_BARS
    return factor


def jacket_force(section: Section) -> float:
    """A jacket's hoop force across the section for each mm of height (N/mm), less what flat faces do not confine."""
    if section.jacket is None:
        return 0.0
    steel_ratio = sum(bar.initial_area for bar in section.bars) / section.shape.area
    return jackets.shape_factors(section.jacket, section.shape, steel_ratio)[0] * section.jacket.hoop_force


def jacket_holds_bars(section: Section) -> bool:
    return section.jacket is not None and jackets.holds_bars(section.jacket, section.shape, len(section.bars))


def berry_eberhard_drift(confinement: float, axial_ratio: float, aspect: float) -> float:
    """Drift at the onset of bar buckling, 3.25 % (1 + c) (1 - P / Ag fc) (1 + L / 10 D) (Berry and Eberhard 2005).

    `confinement` is their ke rho_eff db / D. The axial load ratio counts up to 0.5, and L / D up to 10.
    """
    return 0.0325 * (1 + confinement) * (1 - min(axial_ratio, 0.5)) * (1 + min(aspect, 10.0) / 10)


def haselton_drift(tie_ratio: float, axial_ratio: float, fc: float) -> float:
    """Drift at which buckling and crushing start to cost a tied column strength (Haselton and others 2008).

    0.14 (1 + 0.4) 0.19^v (0.02 + 40 rho_sh)^0.54 0.62^(0.01 fc), with bar slip. `tie_ratio` counts up to 0.02.
    """
    return float(0.14 * 1.4 * 0.19**axial_ratio * (0.02 + 40 * min(tie_ratio, 0.02)) ** 0.54 * 0.62 ** (0.01 * fc))


def holding_share(built: Section) -> float:
    """Ties hold a bar fully up to a spacing of 4 bar diameters and not at all from 8, where the paper steps at 6."""
    ties = built.stirrups
    if ties is None or ties.hook == 90:
        return 0.0
    return min(max(2 - ties.spacing / outer_diameter(built) / 4, 0.0), 1.0)


def hoop_confinement(built: Section) -> float:
    """Berry and Eberhard's ke rho_eff db / D of a round section, with any jacket."""
    depth = built.shape.height
    volumetric = holding_share(built) * 8 / math.pi * hoop_force(built) / (depth - 2 * built.core_inset)
    volumetric += 2 * jacket_force(built) / depth
    return 150 * volumetric / built.concrete.fc * outer_diameter(built) / depth


def tie_ratio(built: Section) -> float:
    """Haselton's rho_sh, with any jacket as ties of the bars' steel."""
    ties = built.stirrups
    width = built.shape.web_width
    ratio = 0.0 if ties is None else ties.legs * ties.leg_area / (width * ties.spacing)
    return ratio + jacket_force(built) / (width * built.steel.fy)


def buckling_drift(built: Section, shear_span: float, axial_load: float) -> float:
    """Drift at bar buckling of a section as built: Berry and Eberhard's if it is round, and else Haselton's.

    Where the ties do not hold the bars at all, Berry and Eberhard's drift bounds every shape.
    """
    shape = built.shape
    fc = built.concrete.fc
    axial_ratio = axial_load / (shape.area * fc)
    aspect = shear_span / shape.height
    if shape.is_round:
        drift = berry_eberhard_drift(hoop_confinement(built), axial_ratio, aspect)
        # Their round columns were of normal strength. Stronger concrete is as much more brittle as in a tied one.
        drift *= 0.62 ** (0.01 * max(fc - NORMAL_STRENGTH, 0.0)) / ONSET
    else:
        drift = FITTED.rectangular * haselton_drift(tie_ratio(built), axial_ratio, fc)
        if not holding_share(built):
            drift = min(drift, berry_eberhard_drift(0.0, axial_ratio, aspect) / ONSET)
    return drift * detailing_factor(built)


def restraint(section: Section) -> float:
    """What holds the bars in, for each mm of height: ties, jacket and the cover's tensile strength (N/mm)."""
    cover = 2 * section.cover * 0.33 * math.sqrt(section.concrete.fc) * min(section.cover_strength)
    return hoop_force(section) + jacket_force(section) + cover


def corroded_buckling(section: Section, built: Section) -> float:
    """The share of the drift at bar buckling that corrosion leaves. Nothing in it is fitted.

    A bar on an elastic foundation k buckles at 2 sqrt(k E I), and sqrt(I) falls in step with the area of a round bar.
    """
    sound = restraint(built)
    return outer_bars(section, "area") * (math.sqrt(restraint(section) / sound) if sound else 1.0)


def fatigue_curvature(section: Section) -> float:
    """The plastic curvature, each way, at which the outer bars break in `FATIGUE_CYCLES`.

    That is taken as a plastic strain amplitude of half the ultimate strain, so it falls as corrosion makes the bars
    brittle. Life goes as the amplitude to the power -2 (Coffin and Manson; Mander, Panthaki and Kasalanati 1994).
    """
    y = section.bar_values("y")
    return outer_ultimate_strain(section) / max(float(np.ptp(y)), section.shape.height / 2)


def fatigue_in_jacket(section: Section, penetration: float, hinge_length: float) -> float:
    """The share of the fatigue amplitude that is left inside a steel jacket that holds the bars; else 1.

    The jacket gathers the rotation in its gap and the strain `penetration` on either side (Priestley, Seible and
    Calvi 1996). On the pier's side that grows as the bars lose their bond, and is at least `_INTO_SHELL` of the depth.
    Bars that cannot buckle bear more strain, but get no more than the whole `hinge_length` gives, since the fibres
    would break there.
    """
    jacket = section.jacket
    if jacket is None or jacket.kind != "steel" or not jacket_holds_bars(section):
        return 1.0
    inside = max(penetration / splice_bond(section), _INTO_SHELL * section.shape.height)
    gathered = jacket.gap + penetration + inside
    return min(UNBUCKLED_LIFE * gathered / hinge_length, 1.0)


def shear_drift(concrete: float, ties: float, demand: float, aspect: float, is_round: bool) -> float:
    """Drift at shear failure, from the two shares of the strength and the shear `demand` at flexural strength.

    Cycling wears the concrete's share away, so the drift grows with the ties' share of the demand. It also grows as
    the root of the `aspect` ratio, shear span over depth, up to 4. A round hoop presses on the whole core and keeps its
    cracks interlocked for longer than a straight leg does.
    Shear drops out quickly once the demand is under about 0.6 of the strength, where ASCE 41 has a step.
    """
    margin = FITTED.shear_onset * (concrete + ties) / demand
    bare = FITTED.round_drift if is_round else FITTED.flat_drift
    drift = (bare + FITTED.tie_drift * ties / demand) * math.sqrt(min(aspect, 4.0) / 2)
    return max(drift, LEAST_DRIFT) * max(margin, 1.0) ** 6


def shear_sway(drift: Numbers, span: float, yielding: Numbers, margin: Numbers) -> Array:
    """A cantilever's sway at shear failure, mm: its `shear_drift`, but not before it reaches its strength or yields.

    Args:
        drift: With the factor for detailing.
        span, yielding: Its height and its sway at first yield, mm.
        margin: The shear strength over the demand.
    """
    return np.maximum(np.multiply(drift, span), yielding * np.minimum(margin, 1.0))


def shear_likelihood(overload: float, lead: float) -> float:
    """The probability that a test would be said to fail in shear or in flexure-shear: a logistic regression.

    Its odds are `SHEAR_WEIGHT` times those of the tests.

    Args:
        overload: The shear at flexural strength, over the strength that is left after many wide cycles.
        lead: The least limit in flexure over that in shear. It counts up to `LARGEST_LEAD`.
    """
    constant, on_overload, on_lead = FITTED.shear_odds
    odds = math.exp(constant) * overload**on_overload * min(lead, LARGEST_LEAD) ** on_lead
    return float(odds / (1 + odds))


def loop_friction(section: Section, axial_load: float) -> float:
    """The friction in a yielded column's loops that its fibres lack, as a share of its strength.

    Under a heavy load the fibres spring back to upright with hardly any loop, and tested columns do not. It sets in as
    the load goes from 0.1 to 0.2 fc Ag, and from 0.3 to 0.5 of the load and the bars' yield force as built together.
    """
    bars = sum(bar.initial_area * section.steel_of(bar).fy for bar in section.bars)
    of_concrete = np.interp(axial_load / (section.shape.area * section.concrete.fc), (0.1, 0.2), (0.0, 1.0))
    of_bars = np.interp(axial_load / (axial_load + bars), (0.3, 0.5), (0.0, 1.0))
    return FITTED.friction * float(min(of_concrete, of_bars))


def clamping_force(section: Section) -> float:
    """What the ties and a jacket hold across the depth of the core, Ast fyt dc / s, in N."""
    return (hoop_force(section) + jacket_force(section)) * (section.shape.height - 2 * section.core_inset)


def axial_failure_drift(clamping: float, axial_load: float) -> float:
    """Drift at which a column that has failed in shear drops its load (Elwood and Moehle 2005, shear friction).

    0.04 (1 + tan² 65°) / (tan 65° + P / (`clamping_force` tan 65°)).
    """
    slope = math.tan(math.radians(65))
    if not clamping:
        return 0.0
    return 0.04 * (1 + slope**2) / (slope + axial_load / (clamping * slope))


def splice_bond(section: Section) -> float:
    """The share of a sound ribbed bar's bond that the outer bars have. Plain bars have half."""
    surface = 0.5 if section.steel.surface == "plain" else 1.0
    return surface * float(bond_ratio(1 - outer_bars(section, "area")))


def splice_stress(section: Section, length: float) -> float:
    """The stress that a lap of `length` passes from bar to bar, by bond (fib Model Code 2010) or under a jacket."""
    restraint = min(section.bar_cover, _clear_spacing(section) / 2)
    bonded = float(f_stm(section.concrete.fc, bar_diameter(section), length, restraint)) * splice_bond(section)
    return max(bonded, _clamped_stress(section, length))


def _clear_spacing(section: Section) -> float:
    """From a bar to the nearest other: the median, so that a few bars in a bundle do not set it."""
    places = section.bar_values("y") + 1j * section.bar_values("z")
    apart = np.abs(places[:, None] - places)
    np.fill_diagonal(apart, np.inf)
    return float(np.median(apart.min(axis=1) - section.bar_values("diameter")))


def _clamped_stress(section: Section, length: float) -> float:
    """What a lap passes by friction under a jacket, with the bond that its bars have left."""
    if section.jacket is None:
        return 0.0
    count = len(section.bars)
    sound = jackets.clamped_stress(
        section.jacket, section.shape, count, bar_diameter(section), section.bar_cover, length
    )
    return sound * splice_bond(section)


def splice_share(section: Section, length: float) -> float:
    """The lap's length over that which leaves the plastic rotation whole, with the ties taken as half effective."""
    pressure = 0.5 * hoop_force(section) / section.shape.web_width
    needed = eurocode.l_ou_min(bar_diameter(section), section.steel.fy, section.concrete.fc, pressure)
    return max(length * splice_bond(section) / needed, _clamped_stress(section, length) / section.steel.fy)
