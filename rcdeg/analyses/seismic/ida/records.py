"""The recorded motions that a study names, and those of them that it selects for a target spectrum."""

from collections.abc import Sequence
from functools import partial
from itertools import groupby

from rcdeg.analyses.context import Run
from rcdeg.analyses.reuse import reused
from rcdeg.errors import InputError
from rcdeg.files.table import read_table
from rcdeg.motions import Record, ec8_spectrum, read_records
from rcdeg.motions.p695 import PREFIX, p695_pairs
from rcdeg.motions.selection import Selection, select_records
from rcdeg.motions.targets import Target, asce7_spectrum, tabulated_spectrum
from rcdeg.motions.unapplied import warn_of_damping, warn_of_factors
from rcdeg.study.schema import selection as schema
from rcdeg.study.schema.seismic import RecordSource

Recording = tuple[Record, ...]
"""A record, or the components that are known to come from one earthquake at one station."""

_PERIOD_RANGE = (0.2, 2.0)  # times the main period, as in EN 1998-1:2004, 3.2.3.1.2(4)


def read_recordings(run: Run, sources: Sequence[RecordSource]) -> list[Recording]:
    found: list[Recording] = []
    for (name, dt, units, channel), alike in groupby(sources, lambda s: (_set_name(s), s.dt, s.units, s.channel)):
        try:
            if name is None:
                paths = tuple(run.path(source.file) for source in alike)
                read = partial(read_records, paths, dt=dt, units=units, channel=channel)
                found += [(record,) for record in reused((paths, dt, units, channel), read)]
            elif dt is not None or units is not None or channel not in (None, 1, 2):
                raise InputError(f"{PREFIX}{name} has its own dt and units, and the channels 1 and 2. Leave them out.")
            else:
                pairs = reused((PREFIX, name), partial(p695_pairs, name))
                found += [pair if channel is None else (pair[channel - 1],) for pair in pairs]
        except InputError as error:
            raise InputError(f"ida.records: {error}") from None
    return found


def select(run: Run, recordings: list[Recording], table: schema.Selection, period: float) -> Selection:
    """`period` is that of the intact member, which sets the range of periods unless the table does."""
    shortest, longest = table.period_range or (factor * period for factor in _PERIOD_RANGE)
    try:
        choose = partial(
            select_records, recordings, _target(run, table), table.count, (shortest, longest), table.max_scale
        )
        return reused((tuple(recordings), repr(table), shortest, longest), choose)
    except InputError as error:
        raise InputError(f"ida.selection: {error}") from None


def _set_name(source: RecordSource) -> str | None:
    return source.file[len(PREFIX) :] if source.file.lower().startswith(PREFIX) else None


def _target(run: Run, table: schema.Selection) -> Target:
    if table.target == "ec8":
        return partial(ec8_spectrum, pga=table.pga, soil=table.soil, kind=table.spectrum_type)
    if table.target == "asce7":
        return partial(asce7_spectrum, sds=table.sds, sd1=table.sd1, tl=table.tl)
    periods = table.periods
    accelerations = table.accelerations
    if table.file is not None:
        rows = read_table(run.path(table.file), ("period_s", "sa_g"), units={"period_s": "s", "sa_g": "g"})
        warn_of_damping(rows.said)
        warn_of_factors(rows.said)
        periods = rows.numbers("period_s")
        accelerations = rows.numbers("sa_g")
    return partial(tabulated_spectrum, table_periods=periods, accelerations=accelerations)
