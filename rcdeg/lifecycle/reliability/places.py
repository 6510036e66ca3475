"""The sections at which a girder's limit states are checked: those of its rating that can govern as it corrodes."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from rcdeg.checks import Array, Numbers
from rcdeg.lifecycle.rating.between import Turning, turning_along, unbroken
from rcdeg.lifecycle.rating.effects import Effects
from rcdeg.lifecycle.rating.factors import Permanent, Sides, bending_sides, moment_sides, shear_sides
from rcdeg.structure.beams.resistances import Code
from rcdeg.structure.sections.code_section import CodeSection

Kind = TypeVar("Kind", bound=Hashable)
#: The section of a kind of piece, with the stirrups of a zone.
Sections = Callable[[Kind, int], CodeSection]
BENDING_STATES = {"flexure": 1, "hogging": -1}

#: The trial girders spread evenly over these ranges, as multiples of the new girder's values.
_TRIALS = 800
_ROOT_OF_BARS = (0.0, 1.1)  # The last of the steel counts most in shear, so the trials are closest there.
_STIRRUPS = (-0.15, 1.2)  # Under 0, none are left.
_PERMANENT = (0.7, 1.5)
_RESISTANCE = (0.5, 1.5)
#: In each of them a kept place is within this share of the weakest. Of a multiple under 1, it is a share of 1.
_CLOSE = 0.003
_DIGITS = 8


@dataclass(frozen=True, eq=False)
class Place(Generic[Kind]):
    """One section of the limit state `state`, under the moment or the shear of one `sign`.

    With a `turning` it has no fixed position, and its `effects` tell only of its piece and zone until it is `located`.
    """

    state: str
    kind: Kind
    sign: int
    effects: Effects
    turning: Turning | None = None

    @property
    def bends(self) -> bool:
        return self.state in BENDING_STATES

    def section(self, sections: Sections[Kind]) -> CodeSection:
        return sections(self.kind, int(self.effects.at.zone.flat[0]))

    def located(self, code: Code, sections: Sections[Kind], loads: Permanent, scale: Numbers = 1.0) -> "Place[Kind]":
        """At its position in each sample of the girder."""
        if self.turning is None:
            return self
        return replace(self, effects=self.turning.weakest(code, self.section(sections), loads, scale), turning=None)

    def sides(self, code: Code, sections: Sections[Kind], loads: Permanent, scale: Numbers = 1.0) -> Sides:
        check = bending_sides if self.bends else shear_sides
        effects = self.located(code, sections, loads, scale).effects
        return check(code, self.section(sections), effects, loads, self.sign, scale)


class Chosen(NamedTuple):
    """The `places` of a limit state, the one that is `weakest` when new, and the `peak` effect of its live load."""

    places: list[Place]
    weakest: Place
    peak: float


class _Tried(NamedTuple):
    """A `place`, its `live` effect, and the multiple of that which it bears in each trial girder; the first is new."""

    place: Place
    live: float
    factors: Array
    alone: float = 0.0
    """That of the new girder without the tension from shear, by which the sections beside a peak take its moment."""

    @property
    def weakness(self) -> tuple[float, float]:
        return round(self.factors[0], _DIGITS), round(self.alone, _DIGITS)


def choose(
    code: Code, effects: tuple[Effects, Effects], kinds: Sequence[Kind], built: Sections[Kind], loads: Permanent
) -> dict[str, Chosen]:
    """By limit state, few enough places to check in every sample, which still hold the weakest.

    Corrosion moves the weakest place, so the mean-valued `built` sections and `loads` are tried with many losses.
    """
    tried: dict[str, list[_Tried]] = defaultdict(list)
    trials = _Trials(code, built, loads)
    for together in _candidates(effects, kinds):
        tried[together.state] += trials.at(together)
    chosen = {}
    for name in sorted(tried, key=lambda name: (name.startswith("shear"), len(name), name)):
        ranked = sorted(tried[name], key=lambda each: (each.weakness, each.place.effects.at.x.item()))
        places = []
        for kind in dict.fromkeys(kinds):
            places += _covering([each for each in ranked if each.place.kind == kind])
        chosen[name] = Chosen(places, ranked[0].place, max(each.live for each in ranked))
    return chosen


def _candidates(effects: tuple[Effects, Effects], kinds: Sequence[Kind]) -> Iterator[Place[Kind]]:
    """Every place that the live load reaches. Fixed ones come together by piece and zone, as a column."""
    bending, shear = effects
    ways = [(name, bending, sign, bending.live_moment(sign)) for name, sign in BENDING_STATES.items()]
    ways += [("shear", shear, sign, shear.live_shear(sign)) for sign in (1, -1)]
    for name, found, sign, size in ways:
        for indices in unbroken(found, size > 1e-9 * size.max()):
            first = indices[0]
            state = f"shear_{found.at.zone[first] + 1}" if name == "shear" else name
            place = Place(state, kinds[found.at.piece[first]], sign, found.pick(indices[:, None]))
            yield place
            if not place.bends:
                for turning in turning_along(found.pick(indices), sign):
                    yield replace(place, effects=found.pick(indices[:1]), turning=turning)


def _covering(ranked: Sequence[_Tried]) -> list[Place]:
    """The first, and then the weakest of whichever trial girder is most overrated, until none is."""
    if not ranked:
        return []
    factors = np.maximum([each.factors for each in ranked], 0.0).round(_DIGITS)
    least = factors.min(axis=0)
    kept = [0]
    while True:
        excess = (factors[kept].min(axis=0) - least) / np.maximum(least, 1.0)
        if not excess.max() > _CLOSE:
            return [ranked[index].place for index in kept]
        kept.append(int(factors[:, excess.argmax()].argmin()))


def _spread(ends: tuple[float, float], prime: int) -> Array:
    """1, and then Weyl's sequence between two `ends`. Those of different primes fill their box evenly."""
    return np.append(1.0, np.interp(np.arange(1, _TRIALS) * np.sqrt(prime) % 1, (0, 1), ends))


class _Trials(Generic[Kind]):
    """The new girder and many weakened ones, as samples."""

    def __init__(self, code: Code, built: Sections[Kind], loads: Permanent) -> None:
        self._bottom = _spread(_ROOT_OF_BARS, 2) ** 2
        self._top = _spread(_ROOT_OF_BARS, 3) ** 2
        self._stirrups = np.maximum(_spread(_STIRRUPS, 5), 0.0)
        self._scale = _spread(_RESISTANCE, 7)
        permanent = _spread(_PERMANENT, 11)
        self._code = code
        self._built = built
        self._loads = Permanent(permanent * loads.dead, permanent * loads.wearing)
        self._weakened: dict[tuple[Kind, int], CodeSection] = {}

    def _section(self, kind: Kind, zone: int) -> CodeSection:
        if (kind, zone) not in self._weakened:
            new = self._built(kind, zone)
            shares = [np.where(row.depth >= new.height / 2, self._bottom, self._top) for row in new.rows]
            rows = [row._replace(area=share * row.area) for row, share in zip(new.rows, shares, strict=True)]
            self._weakened[kind, zone] = replace(new, rows=rows, stirrup_force=self._stirrups * new.stirrup_force)
        return self._weakened[kind, zone]

    def at(self, together: Place[Kind]) -> Iterator[_Tried]:
        """Each place of one of the `_candidates`."""
        sides = together.sides(self._code, self._section, self._loads, self._scale)
        if together.turning:
            yield _Tried(together, 0.0, sides.factor)
            return
        alone = sides
        if together.bends:
            section = together.section(self._section)
            alone = moment_sides(self._code, section, together.effects, self._loads, together.sign, self._scale)
        for row in range(len(sides.live)):
            place = replace(together, effects=together.effects.pick(row))
            yield _Tried(place, sides.live[row, 0], sides.factor[row], alone.factor[row, 0])
