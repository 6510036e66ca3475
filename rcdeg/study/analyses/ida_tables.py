"""The curves of a study, and their tables."""

from dataclasses import astuple, dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rcdeg.seismic import LIMIT_STATES
from rcdeg.study.analyses.ida_tasks import COLLAPSED, NOT_CONVERGED, OK, CurveTask

FRACTILES = (16, 50, 84)
MOST_CURVES_WITH_POINTS = 5000
FAILED: dict[str, Any] = {
    "status": ["failed"] * len(LIMIT_STATES),
    "bounds": [[0.0, 0.0, None]] * len(LIMIT_STATES),
    "intensities": [],
    "drifts": [],
    "endings": "",
}
"""Stands for a curve whose worker crashed or hung: nothing is known of it."""

_ENDINGS = {OK: "ok", COLLAPSED: "collapsed", NOT_CONVERGED: "not_converged"}


@dataclass(frozen=True, eq=False)
class Curves:
    """`stored[age][curve]` as the workers gave it. A curve has the same `sample` and `record` at every age."""

    ages: NDArray[np.float64]
    sample: NDArray[np.intp]
    record: NDArray[np.intp]
    names: list[str]
    tasks: list[CurveTask]
    stored: list[list[dict[str, Any]]]

    def task(self, age: int, curve: int) -> CurveTask:
        return self.tasks[self.sample[curve] * self.ages.size + age]

    def labels(self, repeats: Any) -> dict[str, NDArray]:
        """The age, sample and record of every curve, each repeated for its rows of a table."""
        return {
            "age_years": np.repeat(np.repeat(self.ages, self.sample.size), repeats),
            "sample": np.repeat(np.tile(self.sample, self.ages.size), repeats),
            "record": np.repeat(np.tile(np.array(self.names, object)[self.record], self.ages.size), repeats),
        }

    def each(self, field: str) -> list[Any]:
        return [curve[field] for row in self.stored for curve in row]


def crossings_table(curves: Curves) -> pd.DataFrame:
    """Rows run through the states, then the curves, then the ages, so a column reshapes to (age, curve, state)."""
    bounds = np.array(curves.each("bounds"), dtype=float).reshape(-1, 3)
    return pd.DataFrame(
        curves.labels(len(LIMIT_STATES))
        | {
            "limit_state": np.tile(np.array(LIMIT_STATES, object), len(bounds) // len(LIMIT_STATES)),
            "intensity_g": bounds[:, 0],
            "status": [status for statuses in curves.each("status") for status in statuses],
            "lower_g": bounds[:, 1],
            "upper_g": np.where(np.isnan(bounds[:, 2]), np.inf, bounds[:, 2]),
        }
    )


def points_table(curves: Curves) -> pd.DataFrame:
    """Every time history. The drift is that of the pier that drifts most."""
    status = np.array([_ENDINGS[letter] for letter in "".join(curves.each("endings"))], object)
    return pd.DataFrame(
        curves.labels([len(endings) for endings in curves.each("endings")])
        | {
            "intensity_g": np.concatenate(curves.each("intensities")),
            "peak_drift": np.where(status == "not_converged", np.nan, np.concatenate(curves.each("drifts"))),
            "status": status,
        }
    )


def limits_table(curves: Curves) -> pd.DataFrame:
    """A member whose pushover failed has no rows."""
    rows = [
        (curves.ages[index % curves.ages.size], index // curves.ages.size, pier, *astuple(limits))
        for index, task in enumerate(curves.tasks)
        for pier, limits in enumerate(task.limits or (), 1)
    ]
    return pd.DataFrame(rows, columns=["age_years", "sample", "pier", "drift_sd", "drift_md", "drift_ed"])


def fractiles_table(curves: Curves, stripes: tuple[float, ...]) -> pd.DataFrame:
    """Fractiles of peak drift at each intensity. From a curve's first collapse on, its drift is infinite."""
    tables = []
    for age, row in zip(curves.ages, curves.stored, strict=True):
        reach = [curve["intensities"][curve["endings"].find(COLLAPSED)] for curve in row if curve["endings"]]
        if not reach:
            continue
        levels = np.array(stripes) if stripes else np.linspace(0, np.quantile(reach, 0.9, method="higher"), 101)
        drifts = np.sort([_drifts(curve, levels) for curve in row], axis=0)  # what is not known sorts last
        known = np.count_nonzero(~np.isnan(drifts), axis=0)
        columns = {
            f"drift_{fractile}": drifts[
                np.maximum(np.ceil(fractile / 100 * known).astype(int) - 1, 0), range(levels.size)
            ]
            for fractile in FRACTILES
        }
        tables.append(pd.DataFrame({"age_years": age, "intensity_g": levels, **columns, "curves": known})[known > 0])
    return pd.concat(tables, ignore_index=True)


def _drifts(curve: dict[str, Any], levels: NDArray) -> NDArray[np.float64]:
    """Straight between the analyses; infinite past the first collapse, and NaN past the last analysis without one."""
    endings = curve["endings"]
    first = endings.find(COLLAPSED)
    standing = [index for index in range(len(endings) if first < 0 else first) if endings[index] == OK]
    intensities, drifts = ([0.0] + [curve[field][index] for index in standing] for field in ("intensities", "drifts"))
    return np.interp(levels, intensities, drifts, right=np.nan if first < 0 else np.inf)
