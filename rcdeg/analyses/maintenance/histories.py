"""Many histories of a beam's loss of capacity, from its own distributions and a few sampled pushovers.

Steel losses cost little, so thousands are drawn at close ages. The pushovers tell what a loss of steel does to the
capacity, and how much that differs from beam to beam.
"""

import warnings

import numpy as np
from numpy.typing import NDArray

from rcdeg.analyses.context import Run
from rcdeg.checks import Array
from rcdeg.errors import RcdegWarning
from rcdeg.lifecycle.ageing import SteelLosses
from rcdeg.lifecycle.maintenance import SampledLoss
from rcdeg.study.exposure import exposed_section
from rcdeg.study.layout import bar_layout
from rcdeg.study.schema.base import needed

HISTORIES = 4000
_AGES, _BATCH, _BINS = 101, 500, 30
_MEASURABLE = 0.02
"""A beam that loses less capacity than this says nothing of its own ratio."""


def sampled_histories(run: Run, beams: NDArray[np.intp], capacity_loss: Array) -> SampledLoss:
    """From the `capacity_loss` (beams, ages) of the run's samples with the numbers `beams`."""
    study, table, rng = run.study, needed(run.study.maintenance, "maintenance"), run.rng("histories")
    layout = bar_layout(run.mean)
    depth, hogs = layout.shape.top - layout.y, bool(study.beam and study.beam.spans)
    levers = (layout.area * (np.maximum(depth, layout.shape.height - depth) if hogs else depth))[0]

    def steel(losses: SteelLosses) -> Array:
        return losses.bars @ (levers / levers.sum())

    known = steel(run.drawn_losses[0])[beams]
    curve = _capacity_against_steel(known.ravel(), capacity_loss.ravel())
    ratios = _own_ratios(capacity_loss, np.interp(known, *curve), max(table.limits))
    # A measured table says nothing of later ages, so the histories are then extrapolated, with a warning.
    end = max(study.ages[-1], 0.0 if study.corrosion and study.corrosion.measured else table.horizon)
    ages, samples, parts = np.linspace(0, end, _AGES), run.more_samples(HISTORIES), []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RcdegWarning)  # the models' ranges are checked on the study's own samples
        for start in range(0, HISTORIES, _BATCH):
            drawn = study.drawn({name: values[start : start + _BATCH] for name, values in samples.items()})
            parts.append(np.interp(steel(exposed_section(drawn).losses(ages, _BATCH, rng)), *curve))
    losses = np.minimum(np.vstack(parts) * rng.choice(ratios, (HISTORIES, 1)), 1.0)
    return SampledLoss(ages, np.maximum.accumulate(losses - losses[:, :1], axis=1))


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
    found, usual = (found * bearing).sum(axis=1), (usual * bearing).sum(axis=1)
    told = usual > _MEASURABLE
    return np.maximum(found[told] / usual[told], 0.0) if told.any() else np.ones(1)
