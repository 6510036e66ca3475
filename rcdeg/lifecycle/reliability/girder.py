"""A simply supported girder's limit states in flexure and in shear by zone (Frangopol, Lin and Estes 1997)."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike

from rcdeg.checks import Array, Numbers
from rcdeg.errors import InputError, caution
from rcdeg.lifecycle.reliability.loads import dead_moment, dead_shear, line_load
from rcdeg.lifecycle.reliability.problem import OnDemand
from rcdeg.structure.beams.resistances import Aashto1992
from rcdeg.structure.codes.aashto_1992 import STIRRUP_LIMIT, Vc
from rcdeg.structure.materials.bond import developed_stress
from rcdeg.structure.materials.degradation import DEFAULT_LAWS, EFFECTS, DegradationLaws
from rcdeg.structure.materials.steel import DEFAULT_FU_RATIO
from rcdeg.structure.sections.ageing import (
    Attack,
    BuiltSteel,
    corroded_bars,
    corroded_stirrups,
    cover_strength,
    softening_cracks,
)
from rcdeg.structure.sections.code_section import CodeSection, Row
from rcdeg.structure.sections.section import bar_area
from rcdeg.structure.sections.shapes import Box, Rectangle, Shape, Tee

#: The code formulas count neither hardening nor confinement, so these effects have nothing to take away from them.
WITHOUT_BEARING = ("ductility", "confinement")
_NEED_COVER = frozenset({"bond", "cover"})
_SOUND = Attack(np.zeros((1, 1)), effects=())

States = Mapping[str, tuple[Array, Array]]
"""Resistance and demand by limit state."""


@dataclass(frozen=True)
class GirderBars:
    """A layer of `count` bars of one `diameter` (mm) with a total `area` (mm²), at `depth` below the top face (mm).

    `fy` and `fu` (MPa) left out are the girder's. With its own `fy` alone, the layer has the girder's ratio of the two.
    """

    area: Numbers
    depth: Numbers
    diameter: Numbers
    count: int = 1
    fy: Numbers | None = None
    fu: Numbers | None = None


@dataclass(frozen=True)
class _Cellular(Box):
    """A box whose `webs` together need not be two walls wide."""

    webs: float

    @property
    def web_width(self) -> float:
        return self.webs

    def inset(self, distance: float) -> Shape:
        sizes = vars(Box.sampled(width=self.width, height=self.height, wall=self.wall).inset(distance))
        return _Cellular.sampled(webs=np.maximum(self.webs - 4 * distance, 0.0), **sizes)


@dataclass(frozen=True, kw_only=True)
class Girder:
    """A girder and its loads, in mm, MPa, kN and m. Every number may be an array of samples.

    `width` is the web's. `live_shear` has a value for each equal zone of the half span, from the support inwards, and
    `spacing` has one for each zone or one for all. `area` replaces the gross area in the girder's own weight.
    `nominal_fc` sets the code's limit on the stirrups' share of the shear; left out, each sample's own `fc` does.
    `cover` (to the stirrups), `fu`, `peak_strain` and `shear_span` matter only to the bond and cover effects.
    It is a rectangle or a tee. A `boxed` girder has its flange at the bottom too, and a `shape` replaces the outline.
    """

    span: Numbers
    width: Numbers
    height: Numbers
    fc: Numbers
    fy: Numbers
    bars: Sequence[GirderBars]
    unit_weight: Numbers
    live_moment: Numbers
    dead: Numbers = 0.0
    live_shear: Sequence[Numbers] = ()
    flange_width: Numbers | None = None
    flange_thickness: Numbers | None = None
    area: Numbers | None = None
    stirrup_diameter: Numbers = 0.0
    spacing: Sequence[Numbers] = ()
    legs: int = 2
    stirrup_fy: Numbers | None = None
    nominal_fc: float | None = None
    modulus: Numbers = 200_000.0
    cover: Numbers | None = None
    fu: Numbers | None = None
    peak_strain: Numbers = 0.002
    shear_span: Numbers | None = None
    boxed: bool = False
    shape: Shape | None = None

    def __post_init__(self) -> None:
        if not self.bars:
            raise InputError("a girder needs at least one layer of bars")
        if (self.flange_width is None) != (self.flange_thickness is None):
            raise InputError("give a girder both flange_width and flange_thickness, or neither")
        if self.shape is not None and self.flange_width is not None:
            raise InputError("give a girder either a shape or a flange, not both")
        if bool(len(self.spacing)) != bool(np.any(self.stirrup_diameter)):
            raise InputError("give a girder both stirrup_diameter and spacing, or neither")
        if len(self.live_shear) and len(self.spacing) not in (0, 1, len(self.live_shear)):
            raise InputError(f"give a girder one spacing, or one for each of its {len(self.live_shear)} shear zones")

    def limit_states(
        self,
        bar_loss: ArrayLike = 0.0,
        stirrup_loss: ArrayLike = 0.0,
        effects: Collection[str] | None = None,
        *,
        pit_loss: ArrayLike | None = None,
        stirrup_pit_loss: ArrayLike | None = None,
        laws: DegradationLaws = DEFAULT_LAWS,
    ) -> States:
        """(resistance, demand) of "flexure", in kN·m, and of "shear_1", "shear_2"... from the support, in kN.

        Losses are fractions of area, as in `corrode`: one for each sample, or for bars (samples, bars) in the order
        of the layers. With its stirrups gone, a zone keeps the concrete's share of the shear. `effects` left out are
        all of them, though those of bond and cover need the girder's `cover`.
        """
        attack = self._attack(bar_loss, stirrup_loss, effects, pit_loss, stirrup_pit_loss, laws)
        return dict(states_under(self, [attack]))

    def section(
        self,
        bar_loss: ArrayLike = 0.0,
        stirrup_loss: ArrayLike = 0.0,
        effects: Collection[str] | None = None,
        *,
        pit_loss: ArrayLike | None = None,
        stirrup_pit_loss: ArrayLike | None = None,
        laws: DegradationLaws = DEFAULT_LAWS,
        zone: int = 0,
    ) -> CodeSection:
        """The section that these losses leave, with the stirrups of one `zone`. Arguments are as for `limit_states`."""
        attack = self._attack(bar_loss, stirrup_loss, effects, pit_loss, stirrup_pit_loss, laws)
        return in_zone(sections_under(self, [attack]), zone)

    def shear_shares(
        self,
        loss: ArrayLike = 0.0,
        effects: Collection[str] | None = None,
        pit_loss: ArrayLike | None = None,
        laws: DegradationLaws = DEFAULT_LAWS,
    ) -> tuple[Array, list[Numbers], Array]:
        """The concrete's share of the shear strength, the stirrups' in each zone, and the limit on theirs, in kN."""
        sections = _by_shear_zone(self, sections_under(self, [self._attack(0.0, loss, effects, None, pit_loss, laws)]))
        depth = self.section().tension.depth
        concrete = Vc(self.fc, self.width, depth)
        limit = STIRRUP_LIMIT * Vc(_code(self).nominal_fc, self.width, depth)
        return concrete, [section.stirrup_force * depth / 1e3 for section in sections], limit

    def gross_area(self) -> Numbers:
        """The area of concrete that makes up the own weight, mm²."""
        return self._outline.area if self.area is None else self.area

    @cached_property
    def _outline(self) -> Shape:
        if self.shape is not None:
            return self.shape
        if self.flange_width is None or self.flange_thickness is None:
            return Rectangle.sampled(width=self.width, height=self.height)
        if self.boxed:
            wall = self.flange_thickness
            return _Cellular.sampled(width=self.flange_width, height=self.height, wall=wall, webs=self.width)
        flange = {"flange_width": self.flange_width, "flange_thickness": self.flange_thickness}
        return Tee.sampled(width=self.width, height=self.height, **flange)

    def _attack(
        self,
        bar_loss: ArrayLike,
        stirrup_loss: ArrayLike,
        effects: Collection[str] | None,
        pit_loss: ArrayLike | None,
        stirrup_pit_loss: ArrayLike | None,
        laws: DegradationLaws,
    ) -> Attack:
        """The arguments of `limit_states`, checked."""
        if effects is None:
            effects = self._all_effects(bar_loss)
        if unknown := set(effects) - set(EFFECTS):
            raise InputError(f"unknown corrosion effect {min(unknown)!r}; choose from {', '.join(EFFECTS)}")
        if self.cover is None and _NEED_COVER & set(effects):
            raise InputError("the bond and cover effects need the girder's cover")
        return Attack(
            bars=self._by_bar(bar_loss),
            stirrups=_fraction(stirrup_loss),
            effects=effects,
            bar_pits=None if pit_loss is None else self._by_bar(pit_loss),
            stirrup_pits=None if stirrup_pit_loss is None else _fraction(stirrup_pit_loss),
            laws=laws,
        )

    def _all_effects(self, bar_loss: ArrayLike) -> Collection[str]:
        if self.cover is not None:
            return EFFECTS
        if np.any(bar_loss):
            caution(
                "The girder has no cover, so the loss of bond and the cracking of the cover are left out, and its "
                "moment is too high. Give cover, or name the effects that you want."
            )
        return [effect for effect in EFFECTS if effect not in _NEED_COVER]

    def _by_bar(self, given: ArrayLike) -> Array:
        """Losses as (bars or 1, samples or 1)."""
        loss = _fraction(given)
        if loss.ndim < 2:
            return loss.reshape(1, -1)
        count = sum(layer.count for layer in self.bars)
        if loss.shape[1] != count:
            raise InputError(f"the losses are for {loss.shape[1]} bars but the girder has {count}")
        return loss.T


def _fraction(given: ArrayLike) -> Array:
    loss = np.asarray(given, float)
    if loss.min() < 0 or loss.max() > 1:
        raise InputError("a steel loss is a fraction of the area, from 0 to 1")
    return loss


def _code(girder: Girder) -> Aashto1992:
    return Aashto1992(girder.fc if girder.nominal_fc is None else girder.nominal_fc)


def in_zone(sections: Sequence[CodeSection], zone: int) -> CodeSection:
    """Of `sections_under`, that of one shear zone. One spacing holds for all."""
    return sections[zone % len(sections)]


def _by_shear_zone(girder: Girder, sections: list[CodeSection]) -> list[CodeSection]:
    return [in_zone(sections, zone) for zone in range(len(girder.live_shear))]


def states_under(girder: Girder, attacks: Sequence[Attack]) -> States:
    """`Girder.limit_states` after `attacks` whose bars' losses are (bars or 1, samples or 1)."""
    code = _code(girder)
    load = line_load(girder.dead, girder.unit_weight, girder.gross_area())
    zones = {f"shear_{zone + 1}": zone for zone in range(len(girder.live_shear))}
    bearing = _with_bearing(attacks)
    bare = cache(lambda: _without_stirrups(girder, bearing))
    # These formulas for shear read only the depth of the bars, which a lone layer keeps.
    in_shear = cache(
        lambda: _with_stirrups(bare() if len(girder.bars) > 1 else _without_stirrups(girder, [_SOUND]), girder, bearing)
    )

    def state(name: str) -> tuple[Array, Array]:
        if name == "flexure":
            moment = code.moment(bare())
            return moment, girder.live_moment + dead_moment(load, girder.span)
        zone = zones[name]
        demand = girder.live_shear[zone] + dead_shear(load, girder.span, zone, len(zones))
        return code.shear(in_zone(in_shear(), zone)), demand

    return OnDemand(["flexure", *zones], state)


def sections_under(girder: Girder, attacks: Sequence[Attack]) -> list[CodeSection]:
    """The section after `attacks`, once for each of the girder's stirrup spacings."""
    bearing = _with_bearing(attacks)
    return _with_stirrups(_without_stirrups(girder, bearing), girder, bearing)


def _with_bearing(attacks: Sequence[Attack]) -> list[Attack]:
    return [each._replace(effects=set(each.effects) - set(WITHOUT_BEARING)) for each in attacks] or [_SOUND]


def _without_stirrups(girder: Girder, attacks: Sequence[Attack]) -> CodeSection:
    by_layer = []
    first = 0
    for layer in girder.bars:
        by_layer.append([attack.on(slice(first, first + layer.count)) for attack in attacks])
        first += layer.count
    rows = [_row(girder, layer, own) for layer, own in zip(girder.bars, by_layer, strict=True)]
    section = CodeSection(shape=girder._outline, fc=girder.fc, rows=rows, modulus=girder.modulus)
    if girder.cover is not None and any("cover" in attack.effects for attack in attacks):
        inset = girder.cover + girder.stirrup_diameter / 2
        return replace(section, core_inset=inset, cover_strength=_cover(girder, by_layer))  # type: ignore[arg-type]
    return section


def _with_stirrups(section: CodeSection, girder: Girder, attacks: Sequence[Attack]) -> list[CodeSection]:
    if not len(girder.spacing):
        return [section]
    fy = np.maximum(girder.fy if girder.stirrup_fy is None else girder.stirrup_fy, 0.0)
    left = corroded_stirrups(BuiltSteel(fy, fy, 1.0, girder.modulus), attacks)
    force = girder.legs * bar_area(girder.stirrup_diameter) * left.area * left.fy
    return [section.with_stirrups(force / spacing) for spacing in girder.spacing]


def _row(girder: Girder, layer: GirderBars, attacks: Sequence[Attack]) -> Row:
    fy = np.maximum(girder.fy if layer.fy is None else layer.fy, 0.0)
    fu = layer.fu
    if fu is None:
        fu = fy * (DEFAULT_FU_RATIO if girder.fu is None else girder.fu / np.maximum(girder.fy, 1e-300))
    bond = None
    if girder.cover is not None and any("bond" in attack.effects for attack in attacks):
        length = girder.span / 4 if girder.shear_span is None else girder.shear_span
        cover = girder.cover + girder.stirrup_diameter
        bond = developed_stress(np.maximum(girder.fc, 0.0), layer.diameter, length, cover)
    left = corroded_bars(BuiltSteel(fy, np.maximum(fu, fy), 1.0, girder.modulus, bond), attacks)
    share = left.area.mean(axis=0)
    force = (left.area * left.fy).mean(axis=0)
    return Row(layer.area * share, layer.depth, force / np.maximum(share, 1e-300), layer.area, fy)


def _cover(girder: Girder, by_layer: Sequence[Sequence[Attack]]) -> tuple[Array, Array]:
    shape = girder._outline
    columns = []
    for layer, attacks in zip(girder.bars, by_layer, strict=True):
        cracks = layer.count * softening_cracks(layer.diameter, attacks).mean(axis=0)
        columns += [shape.top - layer.depth, layer.diameter, layer.area, cracks]
    table = np.array(np.broadcast_arrays(*columns))
    return cover_strength(shape, table[0::4], table[1::4], table[2::4], table[3::4], girder.peak_strain)
