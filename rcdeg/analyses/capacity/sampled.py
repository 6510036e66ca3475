"""The moment capacity of each sampled beam at each age."""

from dataclasses import dataclass, replace

import numpy as np

from rcdeg.analyses.account import Counts
from rcdeg.analyses.capacity import pushover
from rcdeg.analyses.capacity.tasks import sampled_beam
from rcdeg.analyses.context import Run
from rcdeg.checks import Array, Numbers
from rcdeg.execution import Failed
from rcdeg.structure import Beam
from rcdeg.study.schema.root import Study

LABEL = "pushovers of sampled beams"


@dataclass(frozen=True, eq=False)
class SampledBeams:
    """Arrays are (samples, ages). Moments are in kN·m, and NaN where the status is not that of a result."""

    ages: tuple[float, ...]
    moments: Array
    analytical: Array
    status: np.ndarray
    yield_moments: Array
    hogging: Array | None = None
    collapse_loads: Array | None = None
    """Of a continuous beam, in kN/m."""
    shear_limits: Numbers = np.inf
    """The moment under which a simple span fails in shear, or that load on a continuous beam."""


def applies(study: Study) -> bool:
    sampled = study.beam is not None and study.sampling is not None
    return sampled and pushover.applies(study) and pushover.options(study).samples != 0


def check(run: Run) -> Counts:
    return {LABEL: _count(run) * len(run.study.ages)}


def analyse(run: Run) -> SampledBeams:
    beams = [beam for sample in range(_count(run)) for beam in run.members_by_age(sample) if isinstance(beam, Beam)]
    results = run.map(sampled_beam, beams, LABEL)
    found = [(None, None, "failed", None, None, None, None) if isinstance(one, Failed) else one for one in results]
    fe, analytical, status, *rest = np.array(found, object).T.reshape(7, _count(run), -1)
    first, hogging, loads, shear = (each.astype(float) for each in rest)
    simple = SampledBeams(run.study.ages, fe.astype(float), analytical.astype(float), status, first, shear_limits=shear)
    if beams[0].supports:
        return replace(simple, hogging=hogging, collapse_loads=loads)
    return simple


def _count(run: Run) -> int:
    return min(run.n, pushover.options(run.study).samples or run.n)
