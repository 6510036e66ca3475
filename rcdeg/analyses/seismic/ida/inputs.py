"""What the curves of a study are made from: its records, its intensity measure, and each member with its limits."""

import math
from dataclasses import dataclass, replace
from itertools import groupby

from rcdeg.analyses.context import Run
from rcdeg.analyses.reuse import reused
from rcdeg.analyses.seismic.ida.records import Recording, read_recordings, select
from rcdeg.analyses.seismic.ida.tasks import CurveTask, Method
from rcdeg.analyses.seismic.own.surveys import OwnModel, read_model
from rcdeg.errors import InputError
from rcdeg.motions import Record, artificial_records
from rcdeg.motions.pairs import RecordPair, paired
from rcdeg.motions.selection import Selection
from rcdeg.seismic import DriftLimits, Intensity
from rcdeg.seismic.hazard import parse_intensity
from rcdeg.seismic.search import DEFAULT_RUNS
from rcdeg.structure import Bridge, Pier
from rcdeg.structure.bridges.frame import idealise
from rcdeg.structure.members.bridge import parts_of
from rcdeg.structure.sections.fibres import CRUSHING_STRIPS, DEFAULT_STRIPS
from rcdeg.study.members import Member, intact_member
from rcdeg.study.schema.base import needed
from rcdeg.study.schema.seismic import Artificial, Ida

Cases = list[tuple[Record, float]]
"""Every record under a name of its own, with its intensity."""

_VERY_FEW_CURVES = 20
_FEW_CURVES = 100
_RUNS_AMONG_MANY = 40
_SPREAD = (0.5, 1.0, 2.0, 4.0)  # a cloud's scales for records that are all of one size


@dataclass(frozen=True, eq=False)
class Motions:
    """The study's records, read or still to be made, and their one measure for all ages and samples."""

    recordings: list[Recording]
    artificial: Artificial | None
    measure: Intensity
    intact_period: float
    """The main period of the intact mean-valued member, s."""
    selection: Selection | None = None
    own: OwnModel | None = None
    """The user's model, which then is shaken in place of the member. If it takes pairs, each recording is one."""

    @property
    def in_pairs(self) -> bool:
        return self.own is not None and self.own.in_pairs

    @property
    def recorded(self) -> list[Record]:
        return [record for recording in self.recordings for record in recording]

    @property
    def events(self) -> list[int]:
        """A label for each record or pair, which the components of one recording share."""
        sizes = [*map(len, self.recordings), *[1] * (self.artificial.count if self.artificial else 0)]
        return [event for event, size in enumerate(sizes) for _ in range(1 if self.in_pairs else size)]

    @property
    def count(self) -> int:
        return len(self.events)


def settings(run: Run) -> Ida:
    return needed(run.study.ida, "ida")


def shaken(member: Member) -> Pier | Bridge:
    assert isinstance(member, Pier | Bridge)
    return member


def read_motions(run: Run) -> Motions:
    ida = settings(run)
    own = read_model(run)
    intact_period = own.facts.period if own else idealise(shaken(intact_member(run.mean))).period
    kind, named = parse_intensity(ida.intensity)
    period = named or ida.period
    if kind != "PGA" and period is None and not ida.periods:
        period = round(intact_period, 3)
    artificial = ida.artificial or (None if ida.records else Artificial())
    recordings = read_recordings(run, ida.records)
    if own and own.in_pairs:
        recordings = _in_pairs(recordings)
    selection = select(run, recordings, ida.selection, intact_period) if ida.selection else None
    chosen = list(selection.groups) if selection else recordings
    return Motions(chosen, artificial, Intensity(kind, period, ida.periods), intact_period, selection, own)


def _in_pairs(recordings: list[Recording]) -> list[Recording]:
    """The pairs of a named set as they are, and the other records two by two."""
    found: list[Recording] = []
    for size, alike in groupby(recordings, len):
        try:
            found += alike if size == 2 else [(p.first, p.second) for p in paired([one for (one,) in alike])]
        except InputError as error:
            raise InputError(f"ida.records: your model is shaken in two directions, but {error}") from None
    return found


def cases(run: Run, motions: Motions) -> Cases:
    records = motions.recorded
    if made := motions.artificial:
        rng = run.rng("artificial records")
        count = made.count * (2 if motions.in_pairs else 1)
        records += reused(
            (run.seed, repr(made), count),
            lambda: artificial_records(count, rng, made.soil, kind=made.spectrum_type, duration=made.duration),
        )
    named: dict[str, Record] = {}
    for record in records:
        name = record.name
        copy = 1
        while name in named:
            copy += 1
            name = f"{record.name} ({copy})"
        named[name] = replace(record, name=name)
    return list(zip(named.values(), intensities(motions.measure, records), strict=True))


def pairs(singles: Cases) -> list[tuple[RecordPair, float]]:
    """Each two records in turn, with the geometric mean of their intensities."""
    both = zip(singles[::2], singles[1::2], strict=True)
    return [(RecordPair(first, second), math.sqrt(one * other)) for (first, one), (second, other) in both]


def intensities(measure: Intensity, records: list[Record]) -> list[float]:
    return reused((measure, tuple(records)), lambda: [measure.of(record) for record in records])


def method(run: Run, motions: Motions) -> Method:
    """Among few curves one missed crossing moves a frequency by several per cent, so they are searched harder."""
    ida = settings(run)
    scales = ida.scales or ((1.0,) if ida.records and not ida.selection else _SPREAD)
    curves = curves_an_age(run, motions)
    few = curves <= _FEW_CURVES
    quick = ida.engine == "compiled" and not motions.own
    return Method(
        max_intensity=ida.max_intensity,
        max_runs=ida.max_runs or (DEFAULT_RUNS if few else _RUNS_AMONG_MANY),
        fill_all=ida.fill_all or (curves <= _VERY_FEW_CURVES and quick and ida.max_runs is None),
        stripes=ida.stripes,
        scales=scales if ida.method == "cloud" else (),
    )


def curves_an_age(run: Run, motions: Motions) -> int:
    return run.n * (motions.count if settings(run).pairing == "all" else 1)


def curve_tasks(run: Run, motions: Motions) -> list[CurveTask]:
    """A task for each sample and age, the ages of one sample together."""
    ida = settings(run)
    how = method(run, motions)
    tasks = []
    fibres_alone = not all(pier.failure_modes for pier in parts_of(shaken(intact_member(run.mean))))
    strips = ida.strips or (CRUSHING_STRIPS if fibres_alone else DEFAULT_STRIPS)
    for sample in range(run.n):
        limits = _limits(run, sample)
        tasks += [
            CurveTask(shaken(member), limits, ida.collapse == "ultimate", how, ida.engine, ida.collapse_drift, strips)
            for member in run.members_by_age(sample)
        ]
    return tasks


def _limits(run: Run, sample: int) -> DriftLimits | Pier | Bridge | None:
    ida = settings(run)
    if not ida.drifts:
        return shaken(intact_member(run.sample(sample))) if ida.limits == "undamaged" else None
    try:
        return DriftLimits(*needed(run.sample(sample).ida, "ida").drifts)
    except InputError as error:
        raise InputError(f"ida.drifts, sample {sample}: {error} Narrow their distributions.") from None
