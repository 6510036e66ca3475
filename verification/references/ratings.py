"""A load rating with every section checked, and the live load raised until one fails (docs/theory/rating.md)."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, fields, replace
from itertools import pairwise, product
from typing import Any

import numpy as np

from verification.references import anchorage, beams, fibres, traffic
from verification.references.codes import Code, Web
from verification.references.load_effects import SIGNS, Effects

Table = Mapping[str, Any]


@dataclass(frozen=True)
class Rating:
    """One way to fail, at its worst section. A rating factor under 0 is given as 0."""

    cause: str
    rating_factor: float
    utilisation: float
    position: float


def critical_distance(study: Table, lengths: list[beams.Length]) -> float:
    """0.9 d, for the least effective depth of the bars as built."""
    depths = []
    for length in lengths:
        for sign in signs(study):
            stretched = length.as_built.stretched(sign)
            levels = [length.as_built.depth_of(bars, sign) for bars in stretched]
            depths.append(np.average(levels, weights=[bars.area for bars in stretched]))
    return 0.9 * min(depths)


def signs(study: Table) -> tuple[int, ...]:
    return SIGNS if len(beams.spans(study)) > 1 else (1,)


def web_of(code: Code, length: beams.Length, section: fibres.Section, sign: int) -> Web:
    stretched = section.stretched(sign)
    steel = sum(bars.area for bars in stretched)
    force = sum(bars.area * bars.fy for bars in stretched)
    depth = sum(bars.area * bars.fy * section.depth_of(bars, sign) for bars in stretched) / force
    # The stretched bars alone, as built, and so stiff that they yield.
    built = replace(length.as_built, bars=length.as_built.stretched(sign), modulus=1e9)
    lever = code.ultimate(built, sign).moment / sum(bars.area * bars.fy for bars in built.bars)
    built_depth = np.average([built.depth_of(bars, sign) for bars in built.bars], weights=[b.area for b in built.bars])
    lever = lever - np.maximum(built_depth - depth, 0)  # They now pull where the steel is left.
    grid = section.grid
    return Web(
        fc=section.fc,
        width=grid.web,
        height=grid.height,
        depth=depth,
        lever=lever,
        arm=code.arm(code.moment(section, sign), force, depth),
        steel=steel,
        modulus=section.modulus,
        stirrup_force=length.stirrup_area * length.stirrup_fy / length.spacing,
    )


def _at_turning(moment: np.ndarray, shear: np.ndarray, way: int) -> np.ndarray:
    """The shear where a moment ends on the `way` to the next section, and 0 where it does not."""
    beside = np.roll(moment, way, axis=-1)
    ends = (moment > 0) & (beside <= 0)
    ends[..., 0 if way > 0 else -1] = False
    share = moment / np.where(ends, moment - beside, np.inf)
    return ends * (shear + share * (np.roll(shear, way, axis=-1) - shear))


def borne(utilisation: Callable[[Any], np.ndarray]) -> np.ndarray:
    """The multiple of the live load, from 0 to 16, that uses a section in full. Sections lie along the last axis."""
    low: Any = 0.0
    high: Any = 16.0
    for _ in range(14):
        middle = (low + high) / 2
        fails = utilisation(middle).max(axis=-1, keepdims=True) > 1
        low = np.where(fails, low, middle)
        high = np.where(fails, middle, high)
    return (low + high)[..., 0] / 2


def runs(study: Table, lengths: list[beams.Length], x: np.ndarray) -> Iterator[tuple[beams.Length, np.ndarray]]:
    """Each length, span by span, with the indices of its sections."""
    for length, (start, end) in product(lengths, pairwise(beams.supports(study))):
        (places,) = np.nonzero((x > max(length.start, start)) & (x <= min(length.end, end)))
        if len(places):
            yield length, places


def moved_inwards(study: Table, lengths: list[beams.Length], x: np.ndarray) -> np.ndarray:
    """The index of the section whose effects each takes in shear: near a support, the critical one."""
    supports = beams.supports(study)
    span = np.searchsorted(supports, x) - 1
    critical = critical_distance(study, lengths)
    moved = np.clip(x, supports[span] + critical, supports[span + 1] - critical)
    return np.abs(moved[:, None] - x).argmin(axis=1)


class Loaded:
    """The factored effects at some sections. Samples of the loads, if there are any, are a column."""

    def __init__(self, study: Table, code: Code, grid: fibres.Grid, effects: Effects) -> None:
        self.study = study
        self.code = code
        self.grid = grid
        self.effects = effects

    def permanent(self, unit: np.ndarray) -> np.ndarray:
        """The factored effect of the permanent loads, where that of a unit load is `unit`."""
        loads = self.study.get("loads", {})
        code = self.code
        dead = loads.get("dead", 0) + beams.own_weight(self.study, self.grid)
        wearing = loads.get("wearing_surface", 0)
        adverse = code.dead_factor * dead + code.wearing_factor * wearing
        relieving = code.dead_relief_factor * dead + code.wearing_relief_factor * wearing
        return unit * np.where(unit > 0, adverse, relieving)

    def moment(self, sign: int, multiple: float) -> np.ndarray:
        live = multiple * self.code.live_factor * self.effects.live_moment[sign]
        return self.permanent(sign * self.effects.unit_moment) + live

    def shear(self, multiple: float) -> np.ndarray:
        """The larger of either sign."""
        live = {sign: multiple * self.code.live_factor * self.effects.live_shear[sign] for sign in SIGNS}
        return np.maximum(*(self.permanent(sign * self.effects.unit_shear) + live[sign] for sign in SIGNS))

    def shear_utilisation(self, webs: Mapping[int, Web], multiple: Any) -> np.ndarray:
        """A section is checked with each face in tension that the loads can stretch, up to where that moment ends."""
        shear = self.shear(multiple)
        worst = np.zeros(shear.shape)
        for sign, web in webs.items():
            moment = self.moment(sign, multiple)
            worst = np.maximum(worst, (moment > 0) * shear / self.code.shear(web, shear, moment))
            last = np.maximum(*(_at_turning(moment, shear, way) for way in SIGNS))
            if last.any():
                worst = np.maximum(worst, last / self.code.shear(web, last, 0))
        return worst


class Girder(Loaded):
    """The resistances and the factored effects at every section of a beam at one age.

    Without `bond`, every bar is taken as anchored.
    """

    def __init__(
        self, study: Table, code: Code, lengths: list[beams.Length], effects: Effects, bond: bool = True
    ) -> None:
        self.section = lengths[0].section
        super().__init__(study, code, self.section.grid, effects)
        x = effects.x
        parts = list(runs(study, lengths, x))

        def held(length: beams.Length, at: np.ndarray) -> fibres.Section:
            return anchorage.anchored(study, code, lengths, length, at) if bond else length.section

        def along(values: list[Any]) -> np.ndarray:
            pairs = zip(values, parts, strict=True)
            return np.concatenate([np.broadcast_to(value, len(places)) for value, (_, places) in pairs])

        self.whole = {}
        self.anchored = {}
        self.webs = {}
        sections = [(length, held(length, x[places])) for length, places in parts]
        for sign in signs(study):
            self.whole[sign] = along([code.moment(length.section, sign) for length, _ in sections])
            self.anchored[sign] = along([code.moment(section, sign) for _, section in sections])
            webs = [web_of(code, length, section, sign) for length, section in sections]
            self.webs[sign] = Web(*(along([getattr(web, field.name) for web in webs]) for field in fields(Web)))

        self.depth = critical_distance(study, lengths) / 0.9
        inwards = moved_inwards(study, lengths, x)
        self.sheared = []
        for length, places in parts:
            section = held(length, x[inwards[places]])
            faces = {sign: web_of(code, length, section, sign) for sign in signs(study)}
            self.sheared.append((inwards[places], faces))

    def shift(self, sign: int, multiple: float) -> np.ndarray:
        """The moment that each unit of the largest shear adds."""
        web = self.webs[sign]
        shear = np.maximum(self.shear(multiple), 1e-6)
        return web.arm * self.code.added_force(web, shear, np.maximum(self.moment(sign, multiple), 0)) / shear

    def rise(self, multiple: float) -> np.ndarray:
        """That of the hogging over the shift, along the chord of its envelope to either side."""
        x = self.effects.x
        supports = beams.supports(self.study)
        span = np.searchsorted(supports, x) - 1
        live = multiple * self.code.live_factor * self.effects.live_moment[-1]
        moment = self.moment(-1, multiple)
        shift = self.shift(-1, multiple)
        most = np.zeros(len(x))
        for way in SIGNS:
            end = np.clip(x + way * 2 * self.depth, supports[span], supports[span + 1])
            steeper = (self.effects.shear_over_moment - 1) * np.maximum(np.interp(end, x, live) - live, 0)
            rise = np.interp(end, x, moment) - moment + steeper
            most = np.maximum(most, rise * np.minimum(shift / np.abs(end - x), 1))
        return most

    def concurrent_hogging(self, vehicles: list[traffic.Vehicle]) -> float:
        """The largest utilisation by the moment and the shear of one place of the load, with no envelopes.

        It has the struts of the largest shear, which are the flattest. It leaves out the sections from which they
        reach a support or beyond two depths, since no truss passes the moment there.
        """
        x = self.effects.x
        supports = beams.supports(self.study)
        lines = traffic.influence_lines(supports, x)
        shift = self.shift(-1, 1)
        reach = shift * self.effects.shear_over_moment
        lanes = self.code.live_factor * self.study["rating"].get("distribution", 1)
        demands = []
        for way in SIGNS:
            live = traffic.largest(way * reach[:, None] * lines.shear - lines.moment, lines.step, vehicles)
            dead = self.permanent(way * shift * self.effects.unit_shear - self.effects.unit_moment)
            demands.append(dead + lanes * live)
        clear = reach < np.minimum(np.abs(x[:, None] - supports).min(axis=1), 2 * self.depth)
        return float((np.max(demands, axis=0) / self.whole[-1])[clear].max(initial=0))

    def bending(self, sign: int) -> list[Rating]:
        """Each way to fail in sagging (1) or hogging (-1), the plainest first."""
        whole = self.whole[sign]
        cut = whole * self.code.minimum_steel(self.section, sign, whole, self.moment(sign, 1))
        x = self.effects.x
        web = self.webs[sign]
        near = np.abs(x[:, None] - x) <= 2 * web.depth[:, None]

        def shifted(multiple: float) -> np.ndarray:
            moment = self.moment(sign, multiple)
            added = self.shift(sign, multiple) * np.maximum(self.shear(multiple), 0)
            if sign < 0:
                added = np.minimum(added, self.rise(multiple))
            ends = [np.interp(x + way * 2 * web.depth, x, moment) for way in SIGNS]
            return np.minimum(moment + added, np.max([np.where(near, moment, -np.inf).max(axis=1), *ends], axis=0))

        return [
            self._rate("moment", lambda multiple: self.moment(sign, multiple) / whole),
            self._rate("minimum-steel", lambda multiple: self.moment(sign, multiple) / cut),
            self._rate("tension-from-shear", lambda multiple: shifted(multiple) / whole),
            self._rate("anchorage", lambda multiple: shifted(multiple) / self.anchored[sign]),
        ]

    def shearing(self) -> list[Rating]:
        parts = [(Loaded(self.study, self.code, self.grid, self.effects.at(at)), webs) for at, webs in self.sheared]

        def utilisation(multiple: float) -> np.ndarray:
            return np.concatenate([loaded.shear_utilisation(webs, multiple) for loaded, webs in parts])

        return [self._rate("shear", utilisation)]

    def _rate(self, cause: str, utilisation: Callable[[float], np.ndarray]) -> Rating:
        factor = float(borne(utilisation))
        return Rating(cause, factor, utilisation(1).max(), self.effects.x[utilisation(factor + 5e-4).argmax()])
