"""The fragility of each state at each age, fitted to a study's curves."""

from dataclasses import dataclass, replace

import numpy as np

from rcdeg.analyses.context import Run
from rcdeg.analyses.seismic.fragility import clouds
from rcdeg.analyses.seismic.ida.curves import Curves
from rcdeg.analyses.seismic.ida.inputs import settings
from rcdeg.checks import Array
from rcdeg.seismic import LIMIT_STATES, Fragility, fit_fragility, fit_stripes
from rcdeg.seismic.curves import SETTLED
from rcdeg.seismic.model_uncertainty import ModelScatter
from rcdeg.structure import MODEL_UNCERTAINTY


@dataclass(frozen=True, eq=False)
class Fragilities:
    """`fits` by age and state. All share their resamplings, so differences between ages keep their correlation.

    With `stripes`, `outcomes` is 1 where a state was reached and NaN where unknown, by age, curve, stripe and state.
    `scatter` is that of ln(ultimate displacement), from which the fits have the model uncertainty of `models`, by age.
    """

    fits: list[list[Fragility]]
    stripes: tuple[float, ...] = ()
    outcomes: Array | None = None
    cloud: clouds.Cloud | None = None
    scatter: float = 0.0
    models: tuple[ModelScatter, ...] = ()


def analyse(run: Run, curves: Curves) -> Fragilities:
    if curves.method.scales:
        cloud = clouds.analyse(run, curves)
        fitted = Fragilities(cloud.fragilities, cloud=cloud)
    elif curves.method.stripes:
        fitted = _fit_stripes(run, curves, curves.method.stripes)
    else:
        fitted = Fragilities(_fit_capacities(run, curves))
    given = settings(run).model_uncertainty
    scatter = MODEL_UNCERTAINTY["pier_ultimate"].beta if given is None else given
    models = tuple(_model_scatter(run, curves, age, scatter) for age in range(len(fitted.fits)))
    fits = [
        list(map(Fragility.with_model_uncertainty, row, model.dispersions().tolist()))
        for row, model in zip(fitted.fits, models, strict=True)
    ]
    return replace(fitted, fits=fits, scatter=scatter, models=models)


def _model_scatter(run: Run, curves: Curves, age: int, scatter: float) -> ModelScatter:
    """The user's own limits owe nothing to the model, so then only collapse has its uncertainty."""
    piers = [] if settings(run).drifts else [pier for sample in curves.piers[age].values() for pier in sample]
    return ModelScatter(tuple((pier["drifts"][0], pier["ultimate"]) for pier in piers), scatter)


def _fit_capacities(run: Run, curves: Curves) -> list[list[Fragility]]:
    intensity, _, upper = curves.crossings
    unsettled = ~np.isin(curves.status, SETTLED)
    return [
        [
            fit_fragility(
                intensity[age, :, state],
                unsettled[age, :, state],
                upper=upper[age, :, state],
                samples=curves.sample,
                records=curves.event,
                rng=run.rng("resampling"),
            )
            for state in range(len(LIMIT_STATES))
        ]
        for age in range(curves.ages.size)
    ]


def _fit_stripes(run: Run, curves: Curves, stripes: tuple[float, ...]) -> Fragilities:
    unknown = np.full((len(stripes), len(LIMIT_STATES)), np.nan)
    outcomes = np.array([[curve.get("outcomes", unknown) for curve in row] for row in curves.stored], dtype=float)
    fits = [
        [
            fit_stripes(
                np.tile(stripes, curves.sample.size),
                outcomes[age, :, :, state].ravel(),
                samples=np.repeat(curves.sample, len(stripes)),
                records=np.repeat(curves.event, len(stripes)),
                rng=run.rng("resampling"),
                at_zero=np.repeat(curves.status[age, :, state] == "collapsed_at_zero", len(stripes)),
            )
            for state in range(len(LIMIT_STATES))
        ]
        for age in range(curves.ages.size)
    ]
    return Fragilities(fits, stripes, outcomes)
