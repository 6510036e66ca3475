"""The effects along a girder of a proof load, which tells only of the sections that it loaded. Units: mm, kN, kN·m."""

from dataclasses import dataclass, replace

import numpy as np

from rcdeg.checks import Array
from rcdeg.lifecycle.rating.effects import Effects, Nearby
from rcdeg.structure.beams.influence import Statics
from rcdeg.structure.beams.traffic import Envelope
from rcdeg.structure.members.stretches import SAME_PLACE


@dataclass(frozen=True)
class ParkedLoad:
    """A test load that stood at each of the `positions` in turn, as one axle or as two that are `axle_spacing` apart.

    It gave a largest sagging `moment` each time, `hogging` over the supports of the spans that it stood in, and a
    `shear` in each zone of those spans, at the zone's section nearest to the support.
    """

    positions: tuple[float, ...]
    moment: float = 0.0
    hogging: float = 0.0
    shear: tuple[float, ...] = ()
    axle_spacing: float = 0.0

    def effects(self, statics: Statics, bending: Effects, shear: Effects) -> tuple[Effects, Effects]:
        """Those of `load_effects`, with this load in place of the live load. The tension from shear is left out."""
        loaded = np.isin(np.arange(len(statics.spans)), statics.span_of(self.positions))
        none = np.zeros(len(bending.source))
        moments = Envelope(self._sagging(statics, bending), self._hogging(statics, bending, loaded), none, none)
        nearby = {
            1: Nearby(bending.source[None], bending.moment[None], moments.sagging[None]),
            -1: Nearby(bending.source[None], -bending.moment[None], moments.hogging[None]),
        }
        none = np.zeros(len(shear.source))
        shears = Envelope(none, none, *self._shears(statics, shear, loaded))
        return replace(bending, live=moments, nearby=nearby, beside=nearby[-1]), replace(shear, live=shears)

    def axles(self, position: float) -> Array:
        return position + self.axle_spacing * np.array([-0.5, 0.5])

    def _sagging(self, statics: Statics, effects: Effects) -> Array:
        at = effects.at
        found = np.zeros(len(at.x))
        for position in self.positions:
            span = int(statics.span_of(position))
            own = at.span == span
            axles = self.axles(position)
            peak = statics.influence(axles[:, None], span, axles)[0].sum(axis=1).max()
            moment = statics.influence(at.x[own, None], span, axles)[0].sum(axis=1)
            found[own] = np.maximum(found[own], self.moment * moment / peak)
        return found

    def _hogging(self, statics: Statics, effects: Effects, loaded: np.ndarray) -> Array:
        supports = statics.edges[1:-1][loaded[:-1] | loaded[1:]]
        return self.hogging * (np.abs(effects.at.x[:, None] - supports) < SAME_PLACE).any(axis=1)

    def _shears(self, statics: Statics, effects: Effects, loaded: np.ndarray) -> list[Array]:
        """The positive shear by the left end of each loaded span, and the negative by its right end."""
        at = effects.at
        from_left = effects.source - statics.edges[at.span]
        from_right = statics.edges[at.span + 1] - effects.source
        found = []
        for near, far in ((from_left, from_right), (from_right, from_left)):
            shear = np.zeros(len(at.x))
            for span in np.flatnonzero(loaded):
                for zone, size in enumerate(self.shear):
                    own = (at.span == span) & (at.zone == zone) & (near <= far)
                    shear[own & (near <= near[own].min(initial=np.inf) + SAME_PLACE)] = size
            found.append(shear)
        return found
