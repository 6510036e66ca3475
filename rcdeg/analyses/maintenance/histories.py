"""Many histories of a beam's loss of capacity, from its own distributions and a few sampled pushovers.

Steel losses cost little, so thousands are drawn at close ages. The pushovers tell what a loss of steel does to the
capacity, and how much that differs from beam to beam.
"""

import warnings

import numpy as np
from numpy.typing import NDArray

from rcdeg.analyses.context import Run
from rcdeg.analyses.maintenance.measures import SteelMeasure
from rcdeg.analyses.maintenance.strengths import Strengths
from rcdeg.checks import Array
from rcdeg.errors import RcdegWarning
from rcdeg.lifecycle.maintenance import SampledLoss
from rcdeg.study.exposure import exposed_section
from rcdeg.study.schema.base import needed
from rcdeg.study.schema.root import Study

HISTORIES = 4000
OLDEST = 1000.0
"""No loss is followed past this age."""
_GROWTH = 1.04
_AGES = 101
_BATCH = 500
_BINS = 30
_MEASURABLE = 0.02
"""A loss of capacity under this, and under half the limit, says nothing of a beam's own ratio."""


def sampled_histories(run: Run, beams: NDArray[np.intp], found: Strengths) -> SampledLoss:
    """From the strengths `found` for the run's samples with the numbers `beams`."""
    study = run.study
    table = needed(run.study.maintenance, "maintenance")
    limit = max(table.limits)
    rng = run.rng("histories")
    steel = SteelMeasure(run.mean)
    known = steel(run.drawn_losses[0])
    ages = _ages(study, table.horizon)
    samples = run.more_samples(HISTORIES)
    parts = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RcdegWarning)  # the models' ranges are checked on the study's own samples
        for start in range(0, HISTORIES, _BATCH):
            drawn = study.drawn({name: values[start : start + _BATCH] for name, values in samples.items()})
            parts.append(steel(exposed_section(drawn).losses(ages, _BATCH, rng)))
    bending = np.vstack([part.bending for part in parts])
    losses = _as_pushed(bending, known.bending[beams], found.bending, limit, rng)
    if np.isfinite(found.reserve).all() and found.in_shear[:, 0].all():
        reserve = rng.choice(found.reserve.ravel(), (HISTORIES, 1))
        shear = np.vstack([part.shear for part in parts])
        shear = _as_pushed(shear, known.shear[beams], found.in_shear, 1 - (1 - limit) / reserve.mean(), rng)
        losses = np.maximum(losses, 1 - reserve * (1 - shear))
    return SampledLoss(ages, np.maximum.accumulate(losses, axis=1))


def _as_pushed(steel: Array, known: Array, strength: Array, limit: float, rng: np.random.Generator) -> Array:
    """The loss since age 0 that goes with a measure of the `steel` lost, from beams whose measure is `known`."""
    capacity_loss = 1 - strength / strength[:, :1]
    curve = _capacity_against_steel(known.ravel(), capacity_loss.ravel())
    ratios = _own_ratios(capacity_loss, np.interp(known, *curve), limit)
    losses = np.minimum(np.interp(steel, *curve) * rng.choice(ratios, (HISTORIES, 1)), 1.0)
    return losses - losses[:, :1]


def _ages(study: Study, horizon: float) -> Array:
    """Close up to the last pushover and to the `horizon`, and from there wider and wider up to `OLDEST`."""
    pushed = np.linspace(0, study.ages[-1], _AGES)
    if study.corrosion and study.corrosion.measured:
        return pushed  # a measured table says nothing of later ages, which are extrapolated with a warning
    near = np.linspace(0, horizon, _AGES)
    if 2 * pushed[-1] < horizon:
        near = np.union1d(near.round(9), pushed.round(9))
    later = horizon * _GROWTH ** np.arange(1, np.log(OLDEST / horizon) / np.log(_GROWTH) + 1)
    return np.append(near, later)


def _capacity_against_steel(steel: Array, capacity: Array) -> tuple[Array, Array]:
    """A rising line through the means of neighbouring pushovers, and past the last of them in proportion to it."""
    order = np.argsort(steel)[np.sum(steel <= 0) :]
    bins = np.array_split(order, min(_BINS, len(order))) if len(order) else []
    x, y = (np.array([0.0, *(values[each].mean() for each in bins)]) for values in (steel, capacity))
    y = np.maximum.accumulate(y)
    # Where only some of the steel corrodes, a small share of the whole takes a large share of the capacity.
    end = np.array([x[-1], y[-1]]) / max(x[-1], y[-1]) if x[-1] else np.ones(2)
    return np.append(x, end[0]), np.append(y, end[1])


def _own_ratios(found: Array, usual: Array, limit: float) -> Array:
    """Each beam's loss of capacity over the usual one for its steel, at the ages that bear on the `limit`."""
    bearing = usual <= max(2 * limit, usual[usual > 0].min(initial=1.0))
    bearing &= usual > min(_MEASURABLE, limit / 2)
    found = (found * bearing).sum(axis=1)
    usual = (usual * bearing).sum(axis=1)
    told = usual > 0
    return np.maximum(found[told] / usual[told], 0.0) if told.any() else np.ones(1)
