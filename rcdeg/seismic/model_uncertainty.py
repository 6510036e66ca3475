"""From the scatter of tests about the predicted ultimate displacement to a dispersion of each fragility curve."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass

import numpy as np
from numpy.typing import NDArray

from rcdeg.seismic.limit_states import DriftLimits


def model_dispersions(drifts: Iterable[tuple[float, float]], scatter: float) -> NDArray[np.float64]:
    """The dispersion of SD, MD, ED and SC when `scatter` is that of ln(ultimate drift).

    `drifts` holds the yield and ultimate drifts of each pier or sample, and the result is the root mean square over
    them. A state's dispersion is how far the log of its limit falls when the ultimate drift is one standard deviation
    low, that being the side which sets the risk. So slight damage has none unless the pier may fail before it yields,
    and collapse has it all. Intensity is taken to be proportional to drift (the equal-displacement rule).
    """

    def limits(first_yield: float, ultimate: float) -> NDArray[np.float64]:
        return np.log(astuple(DriftLimits.from_ductility(min(first_yield, ultimate), ultimate))[:3])

    shifts = [limits(first, ultimate) - limits(first, ultimate * np.exp(-scatter)) for first, ultimate in drifts]
    return np.append(np.sqrt(np.mean(np.square(shifts), axis=0)) if shifts else np.zeros(3), scatter)


@dataclass(frozen=True)
class ModelScatter:
    """The arguments of `model_dispersions` for one age."""

    drifts: tuple[tuple[float, float], ...] = ()
    scatter: float = 0.0

    def dispersions(self, factor: float = 1.0) -> NDArray[np.float64]:
        """Of each state, with `factor` times the scatter. Only that of collapse is in proportion to it."""
        return model_dispersions(self.drifts, factor * self.scatter)
