"""A section at one age, from the loss of each bar. Losses are fractions of a bar's area; units are mm and MPa.

The rules take arrays with the bars along the first axis and any samples after it, so one `Section` and the many
samples of a girder age alike. Where several attacks meet, each bar, its crack and the stirrups take the worst.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rcdeg.checks import Array, Numbers, require_choice, require_kind, require_non_negative
from rcdeg.durability.cracking import rust_crack_width
from rcdeg.durability.steel_loss import penetration_depth
from rcdeg.errors import InputError
from rcdeg.structure.materials.bond import bond_ratio, developed_stress
from rcdeg.structure.materials.concrete import ConcreteLaw
from rcdeg.structure.materials.degradation import (
    DEFAULT_LAWS,
    EFFECTS,
    DegradationLaws,
    ResidualSteel,
    cover_ratio,
    residual_steel,
)
from rcdeg.structure.sections.confinement import confined_core
from rcdeg.structure.sections.section import Bar, Section, Stirrups
from rcdeg.structure.sections.shapes import Shape


class Attack(NamedTuple):
    """What one model of corrosion takes from the `bars` and the `stirrups`, and which `effects` that has.

    The pits are the losses at the worst section, where those are known.
    """

    bars: Array
    stirrups: Numbers = 0.0
    effects: Collection[str] = EFFECTS
    bar_pits: Array | None = None
    stirrup_pits: Numbers | None = None
    laws: DegradationLaws = DEFAULT_LAWS

    def on(self, bars: slice) -> "Attack":
        """The attack on some of the bars. One loss for all holds for each of them."""

        def picked(loss: Array) -> Array:
            return loss if len(loss) == 1 else loss[bars]

        pits = None if self.bar_pits is None else picked(self.bar_pits)
        return self._replace(bars=picked(self.bars), bar_pits=pits)


class BuiltSteel(NamedTuple):
    """Steel as built. `bond_stress` is what sound bond can put into it, or None where it is anchored."""

    fy: Numbers
    fu: Numbers
    ultimate_strain: Numbers
    modulus: Numbers
    bond_stress: Numbers | None = None

    def left(self, loss: Numbers, pit: Numbers | None, attack: Attack) -> ResidualSteel:
        """What remains after a `loss`, by the effects and laws of the `attack`."""
        return residual_steel(
            loss,
            self.fy,
            self.fu,
            self.ultimate_strain,
            self.modulus,
            attack.effects,
            pit_loss=pit,
            bond_stress=self.bond_stress,
            laws=attack.laws,
        )


def corroded_bars(built: BuiltSteel, attacks: Sequence[Attack]) -> ResidualSteel:
    return reduce(_weaker, (built.left(attack.bars, attack.bar_pits, attack) for attack in attacks))


def corroded_stirrups(built: BuiltSteel, attacks: Sequence[Attack]) -> ResidualSteel:
    attacks = [attack._replace(laws=attack.laws.of_stirrups) for attack in attacks]
    return reduce(_weaker, (built.left(attack.stirrups, attack.stirrup_pits, attack) for attack in attacks))


def _weaker(one: ResidualSteel, other: ResidualSteel) -> ResidualSteel:
    """For each bar, the one with the smaller yield force or, if those are equal, the smaller ultimate strain."""
    margin = other.area * other.fy - one.area * one.fy
    first = (margin > 0) | ((margin == 0) & (one.ultimate_strain <= other.ultimate_strain))
    return ResidualSteel._make(np.where(first, *pair) for pair in zip(one, other, strict=True))


def bond_left(attacks: Sequence[Attack]) -> Array:
    """The share of its bond strength that each bar keeps."""
    shares = (bond_ratio(attack.bars, attack.laws.bond_decay) for attack in attacks if "bond" in attack.effects)
    return reduce(np.minimum, shares, np.ones_like(attacks[0].bars))


def softening_cracks(diameter: Numbers, attacks: Sequence[Attack]) -> Array:
    """The width of each bar's crack, times the constant by which that softens the cover, mm."""
    cracks = np.zeros_like(attacks[0].bars)
    for attack in attacks:
        if "cover" in attack.effects:
            opening = rust_crack_width(penetration_depth(attack.bars, diameter), attack.laws.rust_expansion)
            cracks = np.maximum(cracks, attack.laws.cover_softening * opening)
    return cracks


def cover_strength(
    shape: Shape, y: Array, diameter: Array, area: Array, cracks: Array, peak_strain: Numbers
) -> tuple[Array, Array]:
    """The share of its strength that the cover keeps below and above: the `softening_cracks` smeared over each face."""

    def kept(side: int) -> Array:
        along_face = (cracks * shape.face_share(side, y, diameter, area)).sum(axis=0)
        return cover_ratio(along_face / shape.face_length(side), peak_strain, k=1.0)

    return kept(-1), kept(1)


def corrode(
    section: Section,
    bar_loss: ArrayLike,
    stirrup_loss: float = 0.0,
    effects: Collection[str] = EFFECTS,
    *,
    pit_loss: ArrayLike | None = None,
    stirrup_pit_loss: float | None = None,
    bond_length: float | None = None,
    laws: DegradationLaws = DEFAULT_LAWS,
) -> Section:
    """The section with `bar_loss` of its bars' area gone.

    Args:
        section: The section as built.
        bar_loss: The fraction of area lost: one for all bars, or one a bar as in `Section.bars`.
        stirrup_loss: The same for the stirrups.
        effects: What the loss does, from `EFFECTS`.
        pit_loss: The fraction lost at each bar's worst section, where it is known.
        stirrup_pit_loss: The same for the stirrups.
        bond_length: The length over which the bars pick up their force, mm. `corrode_member` finds it; without it,
            no bond is lost.
        laws: The constants of the models, or other laws in their place.
    """
    require_kind("section", section, Section, remedy="age a beam or a pier with corrode_member")
    require_kind("laws", laws, DegradationLaws)
    effects = (effects,) if isinstance(effects, str) else effects
    for effect in effects:
        require_choice("corrosion effect", effect, EFFECTS)
    count = len(section.bars)
    attack = Attack(
        bars=_fractions("bar_loss", bar_loss, count),
        stirrups=_fractions("stirrup_loss", stirrup_loss, 1)[0],
        effects=effects,
        laws=laws,
    )
    if pit_loss is not None:
        attack = attack._replace(bar_pits=_fractions("pit_loss", pit_loss, count))
    if stirrup_pit_loss is not None:
        attack = attack._replace(stirrup_pits=_fractions("stirrup_pit_loss", stirrup_pit_loss, 1)[0])
    return attacked(section, [attack], bond_length)


def attacked(section: Section, attacks: Sequence[Attack], bond_length: float | None = None) -> Section:
    """The section as built after `attacks` that each have one loss a bar."""
    if not _as_built(section):
        raise InputError("the section is already corroded; pass the intact section with the total loss")
    if not attacks:
        return section
    built = _built_bars(section, bond_length)
    left = corroded_bars(built, attacks)
    anchored = left if bond_length is None else corroded_bars(built._replace(bond_stress=None), attacks)
    slips = left.area * left.fy < anchored.area * anchored.fy
    columns = [part.tolist() for part in (*left, bond_left(attacks), slips)]
    bars = tuple(
        Bar(bar.y, bar.z, bar.diameter, bar.initial_area, bar.initial_area * share, fy, fu, strain, bar.steel, *bond)
        for bar, share, fy, fu, strain, *bond in zip(section.bars, *columns, strict=True)
    )
    diameter = section.bar_values("diameter")
    cracks = softening_cracks(diameter, attacks)
    peak_strain = section.concrete.law.peak_strain
    area = section.bar_values("initial_area")
    below, above = cover_strength(section.shape, section.bar_values("y"), diameter, area, cracks, peak_strain)
    return replace(
        section,
        bars=bars,
        stirrups=_stirrups(section, attacks),
        core=_core(section, attacks),
        cover_strength=(float(below), float(above)),
        origin=None,
    )


def _built_bars(section: Section, bond_length: float | None) -> BuiltSteel:
    bond = None
    if bond_length is not None:
        require_non_negative("corrode", bond_length=bond_length)
        bond = developed_stress(section.concrete.fc, section.bar_values("diameter"), bond_length, section.bar_cover)
    return BuiltSteel(
        fy=section.bar_values("fy"),
        fu=section.bar_values("fu"),
        ultimate_strain=section.bar_values("ultimate_strain"),
        modulus=section.steel.modulus,
        bond_stress=bond,
    )


def _as_built(section: Section) -> bool:
    def sound(bar: Bar) -> bool:
        steel = section.steel_of(bar)
        built = (bar.initial_area, steel.fy, steel.strength, steel.ultimate_strain)
        return (bar.area, bar.fy, bar.fu, bar.ultimate_strain) == built

    return all(map(sound, section.bars)) and (section.stirrups is None or section.stirrups.remaining == 1)


def _fractions(name: str, values: ArrayLike, count: int) -> Array:
    array = np.asarray(values, float)
    if array.shape not in ((), (count,)):
        raise InputError(f"{name} has {array.size} values; give one{f', or {count}: one a bar' if count > 1 else ''}")
    inside = (array >= 0) & (array <= 1)
    if not inside.all():
        raise InputError(f"{name} is {array[~inside][0]:g}; give a fraction of the area from 0 to 1")
    return np.broadcast_to(array, (count,))


def _stirrups(section: Section, attacks: Sequence[Attack]) -> Stirrups | None:
    stirrups = section.stirrups
    if stirrups is None or not any(attack.stirrups or attack.stirrup_pits for attack in attacks):
        return stirrups
    fy = stirrups.fy or section.steel.fy
    strain = stirrups.ultimate_strain or section.steel.ultimate_strain
    left = corroded_stirrups(BuiltSteel(fy, fy, strain, section.steel.modulus), attacks)
    return replace(stirrups, remaining=float(left.area), fy=float(left.fy), ultimate_strain=float(left.ultimate_strain))


def _core(section: Section, attacks: Sequence[Attack]) -> ConcreteLaw:
    """Confinement goes with the stirrups' area, whether or not that effect is on for their other work."""
    loosening = [each._replace(effects={"area", *each.effects}) for each in attacks if "confinement" in each.effects]
    cores = [confined_core(section, _stirrups(section, [attack])) for attack in loosening]
    return min(cores, key=lambda law: (law.ultimate_strain, law.strength), default=section.core)
