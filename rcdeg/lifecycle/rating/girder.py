"""The rating factor and the utilisation of a girder at every section, in sagging, hogging and shear."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rcdeg.checks import Array, Numbers, require_non_negative
from rcdeg.lifecycle.rating.between import kinks, places_in, turnings
from rcdeg.lifecycle.rating.effects import Effects, load_effects
from rcdeg.lifecycle.rating.factors import UNBOUNDED, Permanent, Sides, bending_sides, moment_sides, shear_sides
from rcdeg.lifecycle.rating.live_loads import LiveLoad, has_shear
from rcdeg.structure.beams.anchorage import Anchorages, BarEnds
from rcdeg.structure.beams.bending import SIGNS
from rcdeg.structure.beams.influence import Indices
from rcdeg.structure.beams.resistances import Code, Eurocode, minimum_steel_factor
from rcdeg.structure.members.beam import Beam
from rcdeg.structure.sections.code_section import CodeSection, Row
from rcdeg.structure.sections.section import Section

_EQUAL = 1e-8
#: Anchorage is named as the cause where it costs this share of the tension steel.
_NOTICED = 1e-3
SHEAR_TENSION = "tension from shear"


@dataclass(frozen=True, eq=False)
class Check:
    """One check at each `position` along the girder (mm from the left end), in kN·m or kN.

    `dead_effect` and `live_effect` are unfactored, the second with impact and distribution. `demand` and `resistance`
    are factored. A negative rating factor means that the factored permanent load alone is too much, and with no live
    load it is infinite. The `cause` is "shear", or in bending "moment", "minimum steel", "tension from shear" (which
    is part of the demand) or "anchorage" (which cuts the resistance).
    """

    position: Array
    dead_effect: Array
    live_effect: Array
    demand: Array
    resistance: Array
    rating_factor: Array
    cause: NDArray[np.str_] = field(default_factory=lambda: np.array(""))
    _place: Indices = field(default_factory=lambda: np.array(0), repr=False)
    """The index of each position among the load effects."""
    _sign: Indices = field(default_factory=lambda: np.array(1), repr=False)
    """Of the moment or the shear that governs there."""
    _added: tuple[float, ...] = field(default=(), repr=False)
    """The positions that the load effects have beyond their usual ones."""

    @property
    def utilisation(self) -> Array:
        """Demand over resistance; infinite where there is demand and no resistance."""
        return _utilisation(self.demand, self.resistance)

    @property
    def governing(self) -> int:
        """The index of the least rating factor. With no live load it is that of the largest utilisation."""
        if not np.isfinite(self.rating_factor.min()):
            return self.most_used
        return self._first_least(self.rating_factor)

    @property
    def most_used(self) -> int:
        """The index of the largest utilisation. Among sections with no resistance, that of the least rating factor."""
        bare = np.isinf(self.utilisation)
        return self._first_least(np.where(bare, self.rating_factor, np.inf) if bare.any() else -self.utilisation)

    def _first_least(self, values: Array) -> int:
        """Of equal values the first from the left, but the peak itself before the sections that take its moment."""
        equal = np.isclose(values, values.min(), rtol=_EQUAL, atol=_EQUAL)
        own = equal & (self.cause != SHEAR_TENSION)
        return int((own if own.any() else equal).argmax())


def _utilisation(demand: Array, resistance: Array) -> Array:
    ratio = np.where(demand > 1e-9, np.inf, 0.0)
    return np.divide(np.maximum(demand, 0.0), resistance, out=ratio, where=resistance > 1e-9)


class _Placed(NamedTuple):
    """Some `places` of one outline, by their index: the `section` at each, and the same with every bar anchored."""

    places: Indices
    section: CodeSection
    whole: CodeSection


class Checked(NamedTuple):
    """What one place of a check rests on. Its `section` counts only the anchored steel, and the `whole` one all."""

    code: Code
    loads: Permanent
    effects: Effects
    section: CodeSection
    whole: CodeSection
    sign: int
    drawn: Section
    """The section with each of its bars and its stirrups."""


class RatedGirder:
    """A girder with its code and permanent loads, to be rated for one live load after another. See `rate`."""

    def __init__(self, beam: Beam, code: Code, dead: float, wearing: float, unit_weight: float, ends: BarEnds) -> None:
        require_non_negative("rating", dead=dead, wearing=wearing, unit_weight=unit_weight)
        pieces = beam.along
        self.beam = beam
        self.code = code
        self._loads = Permanent(dead + unit_weight * beam.section.shape.area / 1e6, wearing)
        self._cuts = tuple(piece.start for piece in pieces[1:])
        self._anchorages = Anchorages(pieces, code, ends)
        self._bendings = {name: sign for name, sign in SIGNS.items() if sign > 0 or beam.supports}
        sections = [self._anchorages.whole(piece) for piece in range(len(pieces))]
        self._depth = min(
            float(each.bent(sign).tension.built_depth) for each in sections for sign in self._bendings.values()
        )
        self._placed: dict[bytes, list[_Placed]] = {}

    def checks(self, live: LiveLoad, live_factor: float | None = None, only: str | None = None) -> dict[str, Check]:
        """By name, or `only` the one so named, under a live load with the code's factor or with `live_factor`."""
        code = self._code_with(live_factor)
        names = [*map(str, self._bendings), *(["shear"] if has_shear(live) else [])]
        return {name: self._closely(code, live, name) for name in names if only in (None, name)}

    def checked(self, live: LiveLoad, live_factor: float | None, name: str, check: Check, index: int) -> Checked:
        """The place at an `index` of the `check` that `checks` gave under this `name`."""
        bending, shear = self._effects(live, check._added)
        effects = (shear if name == "shear" else bending).pick(check._place[[index]])
        (placed,) = self._place(effects)
        code = self._code_with(live_factor)
        return Checked(
            code=code,
            loads=self._loads,
            effects=effects,
            section=placed.section,
            whole=placed.whole,
            sign=int(check._sign[index]),
            drawn=self.beam.along[effects.at.piece.item()].section,
        )

    def cost_of_anchorage(self, live: LiveLoad) -> float:
        """The largest share of a check's rating factor that the anchorage takes; of 1, for a factor under 1.

        The minimum steel is left out, so that it hides none.
        """
        bending, shear = self._effects(live)
        checks = [(bending_sides, bending, [sign]) for sign in self._bendings.values()]
        if has_shear(live):
            checks.append((shear_sides, shear, [1, -1]))
        costs = []
        for sides, everywhere, signs in checks:
            factors = []
            for placed, sign in product(self._sections(everywhere), signs):
                effects = everywhere.pick(placed.places)
                both = (sides(self.code, each, effects, self._loads, sign) for each in (placed.section, placed.whole))
                factors.append([each.factor.min() for each in both])
            anchored, whole = np.maximum(np.min(factors, axis=0), 0.0)
            costs.append((whole - anchored) / max(whole, 1.0))
        return float(max(costs))

    def _code_with(self, live_factor: float | None) -> Code:
        return self.code if live_factor is None else replace(self.code, live_factor=live_factor)  # type: ignore[arg-type]

    def _effects(self, live: LiveLoad, added: tuple[float, ...] = ()) -> tuple[Effects, Effects]:
        return load_effects(self.beam.spans, self._cuts, self._depth, live, places=added)

    def _closely(self, code: Code, live: LiveLoad, name: str) -> Check:
        """At the usual places, and between them wherever the worst may lie there."""
        check, effects = self._along(code, live, name)
        chosen = kinks(effects, check.rating_factor, check.utilisation)
        if name == "shear" and self.beam.supports:
            chosen |= turnings(code, self._loads, effects, check.rating_factor, check.utilisation)
        added = places_in(effects, chosen)
        return self._along(code, live, name, added)[0] if added else check

    def _along(self, code: Code, live: LiveLoad, name: str, added: tuple[float, ...] = ()) -> tuple[Check, Effects]:
        """One check, and the effects at its places."""
        bending, shear = self._effects(live, added)
        if name == "shear":
            effects = shear
            parts = [self._shear(code, placed, shear) for placed in self._sections(shear)]
        else:
            effects = bending
            sign = 1 if name == "sagging" else -1
            parts = [self._bending(code, placed, bending, sign) for placed in self._sections(bending)]
        check = replace(_joined(parts), _added=added)
        return check, effects.pick(check._place)

    def _bending(self, code: Code, placed: _Placed, everywhere: Effects, sign: int) -> Check:
        effects = everywhere.pick(placed.places)
        whole = placed.whole.bent(sign)
        alone = moment_sides(code, placed.whole, effects, self._loads, sign)
        factor = minimum_steel_factor(code, whole, alone.resistance, alone.demand)
        lowered = moment_sides(code, placed.whole, effects, self._loads, sign, factor)
        with_shear = bending_sides(code, placed.section, effects, self._loads, sign)
        sides, replaced = _worse(code, lowered, with_shear)
        slips = placed.section.bent(sign).tension.area < (1 - _NOTICED) * whole.tension.area
        cause = np.select(
            [replaced & slips, replaced, factor < 1], ["anchorage", SHEAR_TENSION, "minimum steel"], "moment"
        )
        return self._check(placed, effects, sides, cause, np.full(len(cause), sign))

    def _shear(self, code: Code, placed: _Placed, everywhere: Effects) -> Check:
        effects = everywhere.pick(placed.places)
        positive, negative = (shear_sides(code, placed.section, effects, self._loads, sign) for sign in (1, -1))
        sides, is_negative = _worse(code, positive, negative)
        return self._check(placed, effects, sides, np.full(len(placed.places), "shear"), np.where(is_negative, -1, 1))

    def _check(self, placed: _Placed, effects: Effects, sides: Sides, cause: NDArray[np.str_], sign: Indices) -> Check:
        unbounded = np.abs(sides.factor) >= UNBOUNDED / 2
        return Check(
            position=effects.at.x,
            dead_effect=sides.unit * (self._loads.dead + self._loads.wearing),
            live_effect=sides.live,
            demand=sides.demand,
            resistance=sides.resistance,
            rating_factor=np.where(unbounded, np.copysign(np.inf, sides.factor), sides.factor),
            cause=cause,
            _place=placed.places,
            _sign=sign,
        )

    def _sections(self, effects: Effects) -> list[_Placed]:
        key = effects.source.tobytes() + effects.at.piece.tobytes()
        if key not in self._placed:
            self._placed[key] = list(self._place(effects))
        return self._placed[key]

    def _place(self, effects: Effects) -> Iterator[_Placed]:
        """The pieces of one outline are checked together, as one section of arrays."""
        outlines = defaultdict(list)
        for piece in np.unique(effects.at.piece).tolist():
            whole = self._anchorages.whole(piece)
            outlines[whole.shape, whole.core_inset].append(piece)
        for pieces in outlines.values():
            indices = [np.flatnonzero(effects.at.piece == piece) for piece in pieces]
            counts = [len(index) for index in indices]
            developed = [
                self._anchorages.developed(piece, effects.source[index])
                for piece, index in zip(pieces, indices, strict=True)
            ]
            anchored = [self._anchorages.whole(piece) for piece in pieces]
            yield _Placed(np.concatenate(indices), _stacked(developed, counts), _stacked(anchored, counts))


def _stacked(sections: Sequence[CodeSection], counts: Sequence[int]) -> CodeSection:
    """Sections of one outline, each at so many places, as one. Empty rows make up their number of rows."""

    def stack(values: Sequence[Numbers]) -> Array:
        return np.concatenate([np.broadcast_to(value, count) for value, count in zip(values, counts, strict=True)])

    def row(section: CodeSection, number: int) -> Row:
        if number < len(section.rows):
            return section.rows[number]
        return section.rows[0]._replace(area=0.0, built_area=0.0)

    rows = []
    for number in range(max(len(section.rows) for section in sections)):
        fields = zip(*(row(section, number) for section in sections), strict=True)
        rows.append(Row._make(map(stack, fields)))
    below, above = zip(*(section.cover_strength or (1.0, 1.0) for section in sections), strict=True)
    return replace(
        sections[0],
        fc=stack([section.fc for section in sections]),
        rows=rows,
        modulus=stack([section.modulus for section in sections]),
        stirrup_force=stack([section.stirrup_force for section in sections]),
        cover_strength=(stack(below), stack(above)),
    )


def _worse(code: Code, first: Sides, second: Sides) -> tuple[Sides, NDArray[np.bool_]]:
    """At each place the worse of two checks by the code's own measure, and whether that is the second."""
    more_used = _utilisation(second.demand, second.resistance) > _utilisation(first.demand, first.resistance) + _EQUAL
    lower = second.factor < first.factor - _EQUAL
    if isinstance(code, Eurocode):
        replaced = more_used
        # The two measures pass 1 together, but need not rank two checks alike.
        first = first._replace(factor=np.minimum(first.factor, second.factor))
        second = second._replace(factor=first.factor)
    else:
        replaced = np.where(np.abs(first.factor) >= UNBOUNDED, lower | more_used, lower)
    return Sides._make(np.where(replaced, new, old) for old, new in zip(first, second, strict=True)), replaced


def _joined(parts: Sequence[Check]) -> Check:
    """In order from the left, without the places that have no effect of this kind."""
    names = [name for name, value in vars(parts[0]).items() if isinstance(value, np.ndarray)]
    columns = {name: np.concatenate([vars(part)[name] for part in parts]) for name in names}
    whole = Check(_added=(), **columns)
    loaded = (whole.rating_factor < np.inf) | (whole.demand > 1e-9)
    order = np.argsort(whole.position, kind="stable")
    if loaded.any():
        order = order[loaded[order]]
    return Check(_added=(), **{name: values[order] for name, values in columns.items()})


def rate(
    beam: Beam,
    code: Code,
    live: LiveLoad,
    dead: float = 0.0,
    wearing: float = 0.0,
    unit_weight: float = 25.0,
    *,
    anchorage: float | None = 0.0,
    end_anchorage: float | None = None,
    end_hooks: bool | None = None,
) -> dict[str, Check]:
    """The checks "sagging", "hogging" (of a continuous girder) and "shear", by elastic analysis with no redistribution.

    Args:
        beam: The girder at one age. Its strengths are taken as the specified or characteristic ones.
        code: The resistances and partial factors.
        live: Vehicles, or given effects.
        dead: The permanent load on all spans, kN/m.
        wearing: That of the wearing surface, kN/m.
        unit_weight: For the girder's own weight, which is added, kN/m³.
        anchorage: How far bars run on past the stretch in which they count, mm. 0 is just what anchors them as built,
            and None is the larger of the section's height and 40 diameters.
        end_anchorage: How far bars run on past the end supports, mm. Left out, just what anchors them as built.
        end_hooks: Whether they end in hooks there. Left out, they do unless `end_anchorage` is given.
    """
    ends = BarEnds(anchorage, end_anchorage, end_hooks)
    return RatedGirder(beam, code, dead, wearing, unit_weight, ends).checks(live)
