"""Further places for the check of shear, where the moment changes its sign between two that are checked.

The resistance steps there, as the bars of the other face take over. The last place on the weaker side may govern.
"""

import numpy as np
from numpy.typing import NDArray

from rcdeg.checks import Array
from rcdeg.lifecycle.rating.effects import Effects
from rcdeg.lifecycle.rating.factors import Permanent
from rcdeg.structure.beams.resistances import Code

_PARTS = 10
#: A place may govern if it is within this share of the worst. A rating factor takes it of 1, if that is more.
_NEAR = 0.1


def turning_places(
    code: Code, loads: Permanent, effects: Effects, factor: Array, utilisation: Array
) -> tuple[float, ...]:
    """Positions in mm, for the rating `factor` and the `utilisation` at each place of the `effects`."""
    at = effects.at
    left = np.flatnonzero((np.diff(at.span) == 0) & (np.diff(at.piece) == 0) & (np.diff(effects.source) > 0))
    ends = np.array([left, left + 1])

    def turns(multiples: Array) -> NDArray[np.bool_]:
        """Whether a kind of moment acts at only some of an interval's ends and `multiples` of the live load."""
        found = np.zeros(len(left), bool)
        for sign in (1, -1):
            dead = loads.factored(code, sign * effects.moment[ends])
            acts = dead + multiples[:, None] * code.live_factor * effects.live_moment(sign)[ends] > 0
            found |= acts.any(axis=(0, 1)) & ~acts.all(axis=(0, 1))
        return found

    chosen = (utilisation[ends].max(axis=0) >= (1 - _NEAR) * utilisation.max()) & turns(np.ones((1, 1)))
    if np.isfinite(least := factor.min()):
        margin = _NEAR * max(least, 1.0)
        rated = np.maximum(least + np.array([[-margin], [margin]]), 0.0)
        chosen |= (factor[ends].min(axis=0) <= least + margin) & turns(rated)
    start, end = at.x[ends[:, chosen]]
    return tuple(np.linspace(start, end, _PARTS + 1)[1:-1].ravel().tolist())
