"""The cloud of each age: its analyses, its fits, its tables, and when to doubt it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from rcdeg.analyses.account import Tables
from rcdeg.analyses.context import Run
from rcdeg.analyses.seismic.ida.curves import Curves
from rcdeg.analyses.seismic.ida.tables import ENDINGS, labels
from rcdeg.analyses.seismic.ida.tasks import COLLAPSED, NOT_CONVERGED, OK
from rcdeg.analyses.seismic.words import states_at_ages
from rcdeg.checks import Array
from rcdeg.errors import caution
from rcdeg.phrases import say
from rcdeg.seismic import LIMIT_STATES, CloudFit, Fragility, fit_cloud
from rcdeg.seismic.cloud import FEWEST_RECORDS, reach

_LEAST_SLOPE = 0.6


@dataclass(frozen=True, eq=False)
class Cloud:
    """Each analysis's `intensity` (g), its ending by age, and its `ratios` of demand to capacity by age and state.

    A ratio is NaN unless the analysis ran to its end and the state has a limit. `fits` are by age and state.
    `records` tells the analyses of one earthquake from those of another.
    """

    intensity: Array
    endings: np.ndarray
    ratios: Array
    fits: list[list[CloudFit]]
    records: np.ndarray

    @property
    def fragilities(self) -> list[list[Fragility]]:
        return [[fit.fragility for fit in row] for row in self.fits]


def analyse(run: Run, curves: Curves) -> Cloud:
    scales = sorted(curves.method.scales)
    shape = (curves.ages.size, -1)
    count = len(scales)
    unknown = np.zeros((len(scales), len(LIMIT_STATES)))
    intensity = np.outer([curves.cases[record][1] for record in curves.record], scales).ravel()
    endings = np.reshape([[*(curve["endings"][-count:] or NOT_CONVERGED * count)] for curve in curves.flat], shape)
    ratios = np.reshape([curve.get("ratios", unknown) for curve in curves.flat], (*shape, len(LIMIT_STATES)))
    ratios = np.where((endings == OK)[..., None] & (ratios > 0), ratios, np.nan)
    records = np.repeat(curves.event, count)
    fits = [
        [
            fit_cloud(
                intensity,
                ratios[age, :, state] if np.isfinite(ratios[age, :, state]).any() else None,
                np.where(endings[age] == NOT_CONVERGED, np.nan, endings[age] == COLLAPSED),
                samples=np.repeat(curves.sample, count),
                records=records,
                rng=run.rng("resampling"),
                at_zero=np.repeat(curves.status[age, :, state] == "collapsed_at_zero", count),
                extrapolate=curves.motions.own is None,  # gaps may close and bearings slide beyond the cloud
            )
            for state in range(len(LIMIT_STATES))
        ]
        for age in range(curves.ages.size)
    ]
    return Cloud(intensity, endings, ratios, fits, records)


def of_cloud(curves: Curves, cloud: Cloud) -> Tables:
    points = labels(curves, len(curves.method.scales)) | {
        "intensity_g": np.tile(cloud.intensity, curves.ages.size),
        "status": np.array([ENDINGS[letter] for letter in cloud.endings.flat], object),
    }
    points |= {f"ratio_{state.lower()}": cloud.ratios[:, :, s].ravel() for s, state in enumerate(LIMIT_STATES)}
    lines = [
        (age, state, fit.intercept, fit.slope, fit.sigma, int(np.sum(endings == COLLAPSED)), endings.size)
        for age, row, endings in zip(curves.ages, cloud.fits, cloud.endings, strict=True)
        for state, fit in zip(LIMIT_STATES, row, strict=True)
    ]
    names = ["age_years", "limit_state", "intercept", "slope", "sigma", "collapses", "analyses"]
    return {"cloud": pd.DataFrame(points), "cloud_fit": pd.DataFrame(lines, columns=names)}


def doubt_medians(cloud: Cloud, fragility: pd.DataFrame, whose: str = "") -> None:
    """Warn of the medians in rows of `tables.of_fragility` that are extrapolated, counted or on a flat line."""
    low = cloud.intensity.min()
    high = reach(cloud.intensity, cloud.records)
    outside = fragility[(fragility["status"] == "fitted") & ~fragility["median_g"].between(low, high)]
    if len(outside):
        span = "The cloud spans {low:number|~g} to {high:number|g}"
        if high < cloud.intensity.max():
            span += ", but for one or two records"
        text = span + (
            ", so the median of {cells} is an extrapolation. One above the cloud is usually too high, and the risk "
            "may be far out either way. Add factors to ida.scales, such as [0.25, 0.5, 1, 2, 4]."
        )
        caution(say(text, low=low, high=high, cells=states_at_ages(outside) + whose))
    counted = np.array([fit.counted for row in cloud.fits for fit in row])[fragility.index]
    if counted.any():
        caution(
            f"The cloud has no line that holds for {states_at_ages(fragility[counted])}{whose}, as behind a gap or "
            "far from its intensities, so that fragility rests only on which analyses reached the state. With few of "
            "them on one side of the median, it can be far too high or too low: add factors to ida.scales."
        )
    few = np.repeat(_rests_on_few(cloud), len(LIMIT_STATES))[fragility.index]
    rough = fragility[few & (fragility["limit_state"] == "SC") & (fragility["status"] == "fitted")]
    if len(rough):
        caution(
            f"The cloud's median of {states_at_ages(rough)}{whose} rests on the collapses under one or two records, so "
            "it can be far too high or too low. Add larger factors to ida.scales."
        )
    slopes = np.array([fit.slope for row in cloud.fits for fit in row])[fragility.index]
    if (slopes < _LEAST_SLOPE).any():
        caution(
            f"In the cloud, the response{whose} grows only as the intensity to the power {np.nanmin(slopes):.2g}, so "
            "this measure says little of it. The fragility is too flat: too high in weak shaking and too low in "
            'strong, and its median can be far out. Use ida.intensity = "SA", or add factors to ida.scales.'
        )


def _rests_on_few(cloud: Cloud) -> np.ndarray:
    """By age, whether some runs collapsed, under too few records. Passing a limit that stands for collapse counts."""
    fell = cloud.endings == COLLAPSED
    reached = fell | (cloud.ratios[..., -1] >= 1)
    records = np.array([np.unique(cloud.records[runs]).size for runs in reached])
    return fell.any(axis=1) & (records < FEWEST_RECORDS)


def cautions(cloud: Cloud, tables: Tables) -> None:
    doubt_medians(cloud, tables["fragility"])
    if left_out := int(np.sum(cloud.endings == NOT_CONVERGED)):
        caution(
            f"The cloud leaves out {left_out:,} of {cloud.endings.size:,} analyses, which did not finish. If they were "
            "near collapse, the risk is too low."
        )
