"""The curve of every sample, age and record."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np
from numpy.typing import NDArray

from rcdeg.analyses.account import Counts
from rcdeg.analyses.context import Run
from rcdeg.analyses.seismic.ida import inputs
from rcdeg.analyses.seismic.ida.tasks import CurveTask, Method, PierLimits, StoredCurve, trace_curves
from rcdeg.analyses.seismic.own.surveys import own_tasks
from rcdeg.analyses.seismic.own.tasks import OwnTask, trace_own
from rcdeg.checks import Array
from rcdeg.errors import InputError, caution
from rcdeg.execution import Failed
from rcdeg.motions import Record, RecordPair
from rcdeg.seismic import LIMIT_STATES
from rcdeg.seismic.cloud import FEWEST_STANDING
from rcdeg.structure import Bridge, idealise
from rcdeg.structure.members.bridge import parts_of
from rcdeg.study.members import intact_member
from rcdeg.study.schema.seismic import corrodes

MAX_CURVES = 2_000_000
RUNS_TO_FILL_ALL = 85
_RUNS_TO_SETTLE = 50
#: A pier with under this share of its bridge's damping is warned of.
_LESS_DAMPED = 0.7
_LEAST_CLOUD = 1.5  # the strongest analysis over the weakest
FAILED: StoredCurve = {
    "status": ["failed"] * len(LIMIT_STATES),
    "bounds": [[0.0, 0.0, None]] * len(LIMIT_STATES),
    "modes": ["unknown"] * len(LIMIT_STATES),
    "piers": [],
    "intensities": [],
    "drifts": [],
    "endings": "",
}
"""Stands for a curve whose worker crashed or hung: nothing is known of it."""


@dataclass(frozen=True, eq=False)
class Curves:
    """`stored[age][curve]` as the workers gave it. A curve has the same `sample` and `record` at every age."""

    ages: Array
    sample: NDArray[np.intp]
    record: NDArray[np.intp]
    motions: inputs.Motions
    cases: Sequence[tuple[Record | RecordPair, float]]
    tasks: Sequence[CurveTask | OwnTask]
    stored: list[list[StoredCurve]]

    @property
    def names(self) -> list[str]:
        return [record.name for record, _ in self.cases]

    @property
    def flat(self) -> list[StoredCurve]:
        return [curve for row in self.stored for curve in row]

    @property
    def method(self) -> Method:
        return self.tasks[0].method

    @property
    def event(self) -> NDArray[np.intp]:
        """Each curve's recording. Its components are alike, so they are resampled together."""
        return np.array(self.motions.events)[self.record]

    @cached_property
    def piers(self) -> list[dict[int, list[PierLimits]]]:
        """The limits of each pier, by age and sample. A sample whose curves all failed is left out."""
        return [
            {sample: curve["piers"] for sample, curve in zip(self.sample.tolist(), row, strict=True) if curve["piers"]}
            for row in self.stored
        ]

    @cached_property
    def modes(self) -> np.ndarray:
        """What governs each crossing, by age, curve and state."""
        return np.array([[curve["modes"] for curve in row] for row in self.stored], object)

    def task(self, age: int, curve: int) -> CurveTask | OwnTask:
        return self.tasks[self.sample[curve] * self.ages.size + age]

    def spread(self, count: int, rng: np.random.Generator) -> list[tuple[int, int]]:
        """Positions of age and curve: the same number from every age, and the rest spread from the oldest down."""
        each, rest = divmod(count, self.ages.size)
        extra = np.linspace(self.ages.size - 1, 0, rest).round()
        return [
            (age, int(curve))
            for age in range(self.ages.size)
            for curve in np.sort(rng.choice(self.sample.size, each + (age in extra), replace=False))
        ]

    @cached_property
    def status(self) -> np.ndarray:
        """That of each crossing, by age, curve and state."""
        return np.array([[curve["status"] for curve in row] for row in self.stored], object)

    @cached_property
    def crossings(self) -> Array:
        """The intensity of each crossing, its lower bound and its upper bound, each by age, curve and state."""
        bounds = np.moveaxis(np.array([[curve["bounds"] for curve in row] for row in self.stored], float), -1, 0)
        bounds[2, np.isnan(bounds[2])] = np.inf
        return bounds


def check(run: Run, motions: inputs.Motions) -> Counts:
    ida = inputs.settings(run)
    member = inputs.shaken(intact_member(run.mean))
    if ida.engine == "compiled" and not motions.own:
        from rcdeg.engines.compiled import check_covered  # Numba is slow to import

        check_covered(member)
    hinges = {pier.hinge for pier in parts_of(member)}
    if "takeda" in hinges and corrodes(run.study):
        caution(
            "Once much steel is lost, the Takeda hinge gives higher capacities than the fibre hinge, and so a lower "
            'risk. Compare with hinge = "fibre" before relying on the later ages.'
        )
    if isinstance(member, Bridge) and not motions.own:
        _warn_of_less_damping(member)
    intensities = inputs.intensities(motions.measure, motions.recorded)
    records = motions.count
    curves = curve_count(run, motions)
    if curves > MAX_CURVES:
        raise InputError(
            f"ida: {curves:,} curves are over the limit of {MAX_CURVES:,}. Use fewer samples, ages or records, "
            'or set ida.pairing = "one"'
        )
    if ida.pairing == "one" and run.n < records:
        caution(
            f'With ida.pairing = "one", only the first {run.n} of the {records} records are used. '
            f'Set sampling.samples to at least {records}, or ida.pairing = "all".'
        )
    counts = {"IDA curves": curves}
    method = inputs.method(run, motions)
    if method.scales:
        _check_cloud(method.scales, records, [] if motions.artificial and intensities else intensities or [1.0])
    if levels := method.stripes or method.scales:
        return counts | {"time histories": curves * len(levels)}
    return counts | {
        "time histories (about)": curves
        * (RUNS_TO_FILL_ALL if method.fill_all else min(method.max_runs, _RUNS_TO_SETTLE))
    }


def _warn_of_less_damping(bridge: Bridge) -> None:
    ratios = idealise(bridge).pier_damping
    if min(ratios) < _LESS_DAMPED * bridge.damping:
        caution(
            f"The bridge's piers vibrate at very different periods, and none is given more than its damping of "
            f"{bridge.damping:g}. Pier {ratios.index(min(ratios)) + 1} then has {min(ratios):.2g}, so its response and "
            "its risk are too high."
        )


def _check_cloud(scales: tuple[float, ...], records: int, intensities: list[float]) -> None:
    """`intensities` is empty where they are not yet all known."""
    if records * len(scales) < FEWEST_STANDING:
        raise InputError(
            f"ida: a cloud needs {FEWEST_STANDING} or more analyses of each member, and 20 or more to be of use. "
            "Add records, or factors to ida.scales"
        )
    if intensities and max(intensities) * max(scales) < _LEAST_CLOUD * min(intensities) * min(scales):
        raise InputError(
            "ida: the records are all of about one intensity, so a cloud of them has no slope. Spread them with "
            "ida.scales = [0.5, 1, 2, 4]"
        )


def curve_count(run: Run, motions: inputs.Motions) -> int:
    return len(run.study.ages) * inputs.curves_an_age(run, motions)


def analyse(run: Run, motions: inputs.Motions) -> Curves:
    singles = inputs.cases(run, motions)
    ages = np.array(run.study.ages, dtype=float)
    if inputs.settings(run).pairing == "all":
        records = np.tile(np.arange(motions.count), (run.n, 1))
    else:
        records = np.arange(run.n)[:, None] % motions.count
    chosen = np.repeat(records, ages.size, axis=0).tolist()
    cases: Sequence[tuple[Record | RecordPair, float]] = inputs.pairs(singles) if motions.in_pairs else singles
    tasks: Sequence[CurveTask | OwnTask]
    if motions.own:
        tasks = own = own_tasks(run, motions.own, inputs.method(run, motions))
        results = run.map_cases(trace_own, own, cases, "IDA curves", chosen)
    else:
        tasks = ready = inputs.curve_tasks(run, motions)
        results = run.map_cases(trace_curves, ready, singles, "IDA curves", chosen)
    stored = [
        [FAILED if isinstance(curve, Failed) else curve for row in results[age :: ages.size] for curve in row]
        for age in range(ages.size)
    ]
    sample = np.repeat(np.arange(run.n), records.shape[1])
    return Curves(ages, sample, records.ravel(), motions, cases, tasks, stored)


def traced_again(
    run: Run, curves: Curves, chosen: Sequence[tuple[int, int]], method: Method, label: str, engine: str | None = None
) -> list[StoredCurve]:
    """The `chosen` curves, by position of age and curve, with another `method` or `engine`."""
    tasks = [replace(curves.task(age, curve), method=method) for age, curve in chosen]
    if engine:
        tasks = [replace(cast(CurveTask, task), engine=engine) for task in tasks]
    records = [[int(curves.record[curve])] for _, curve in chosen]
    trace = cast(Callable[..., list[StoredCurve]], trace_own if curves.motions.own else trace_curves)
    results = run.map_cases(trace, tasks, curves.cases, label, records)
    return [FAILED if isinstance(result, Failed) else result for (result,) in results]
