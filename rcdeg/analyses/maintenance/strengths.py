"""The strengths that a repair plan follows: that in bending, and that in shear once it has lost more."""

from typing import NamedTuple

import numpy as np

from rcdeg.analyses.capacity.along import shear_limit
from rcdeg.analyses.capacity.pushover import Case, Pushovers
from rcdeg.analyses.capacity.sampled import SampledBeams
from rcdeg.analyses.context import Run
from rcdeg.checks import Array, Numbers
from rcdeg.structure import Beam


class Strengths(NamedTuple):
    """What beams fail under in `bending` and in `shear`, as (beams, ages) from age 0.

    Both are moments of a simple span, or loads on a continuous beam. The `shear` is infinite where it is not followed.
    """

    bending: Array
    shear: Numbers = np.inf

    @property
    def in_shear(self) -> Array:
        return np.broadcast_to(self.shear, self.bending.shape)

    @property
    def reserve(self) -> Array:
        """Each new beam's strength in shear over the load that it fails under, as (beams, 1)."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.maximum(self.in_shear[:, :1] / self.bending[:, :1], 1.0)

    @property
    def followed(self) -> Array:
        """The strength in bending, or the same share of it as is left of the load at failure, if that is less."""
        new = self.bending[:, :1]
        with np.errstate(divide="ignore", invalid="ignore"):
            in_shear = new * self.in_shear / np.minimum(self.in_shear[:, :1], new)
        return np.where(in_shear < self.bending, in_shear, self.bending)

    def of_beams(self, chosen: np.ndarray) -> "Strengths":
        return Strengths(self.bending[chosen], self.in_shear[chosen])


def strengths(run: Run, found: Pushovers | SampledBeams) -> Strengths:
    """Of the sampled beams, or of the mean-valued one."""
    if isinstance(found, SampledBeams):
        return Strengths(_in_bending(run, found), found.shear_limits)
    return Strengths(_in_bending(run, found), np.array([[_in_shear(case) for case in found.cases]]))


def _in_bending(run: Run, found: Pushovers | SampledBeams) -> Array:
    if isinstance(found, SampledBeams) and found.collapse_loads is not None:
        return found.collapse_loads
    if isinstance(found, Pushovers) and run.study.beam and run.study.beam.spans:
        return np.array([[at.along.load if (at := case.capacity) and at.along else np.nan for case in found.cases]])
    if run.study.maintenance is None or run.study.maintenance.moment == "peak":
        return found.moments
    if isinstance(found, SampledBeams):
        return found.yield_moments
    first = [case.capacity.yield_in_bending if case.capacity else np.nan for case in found.cases]
    return np.where(np.isnan(found.moments), np.nan, first)


def _in_shear(case: Case) -> float:
    if case.capacity and case.capacity.along and isinstance(case.member, Beam):
        return shear_limit(case.member, case.capacity.along)
    return np.nan
