"""The results of several cases as one: every table with a `case` column, and each case's own summary."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd

from rcdeg.results.store import Results, Summary
from rcdeg.results.tables import labelled

CASE = "case"
_NAMES_SHOWN = 6


def stacked(cases: Mapping[str, Results]) -> dict[str, pd.DataFrame]:
    """Each table with the rows of all the cases that have it. Every value is written as the case's own run would."""
    tables = {}
    for name in dict.fromkeys(name for results in cases.values() for name in results.tables):
        parts = {case: results[name] for case, results in cases.items() if name in results}
        columns = list(dict.fromkeys(column for part in parts.values() for column in part.columns))
        # Left to itself, pandas would turn a column of whole numbers that some cases lack into floats.
        kinds = [dict(zip(part.columns, part.dtypes, strict=True)) for part in parts.values()]
        uneven = [column for column in columns if len({own.get(column) for own in kinds}) > 1]
        frames = {
            case: part.astype({column: object for column in uneven if column in part}) if uneven else part
            for case, part in parts.items()
        }
        tables[name] = labelled(CASE, frames)[[CASE, *columns]]
    return tables


def own_summaries(cases: Mapping[str, Results]) -> dict[str, Summary]:
    """Each case's summary, with the columns that are its own in each table. `Results.case` reads these."""
    return {
        case: {key: value for key, value in results.summary.items() if key != "tables"}
        | {"columns": {name: list(table.columns) for name, table in results.tables.items()}}
        for case, results in cases.items()
    }


def spoken(name: str) -> str:
    """A case's name in a sentence, where a bare number would read as a result."""
    return f"case {name}" if name.isdecimal() else name


def listed(names: Sequence[str], total: int = 0) -> str:
    """A few names in words, or that they are all of `total`."""
    if len(names) == total > 1:
        return "All cases"
    more = f" and {len(names) - _NAMES_SHOWN + 1:,} more" if len(names) > _NAMES_SHOWN else ""
    return ", ".join(map(spoken, names[: _NAMES_SHOWN - 1] if more else names)) + more


def gathered_warnings(cases: Mapping[str, Results]) -> list[str]:
    """Each kind of warning once, with the cases that raised it. Of those that differ in their numbers, the first."""
    alike: dict[str, dict[str, list[str]]] = {}
    for case, results in cases.items():
        for text in results.warnings:
            alike.setdefault(re.sub(r"\d[\d.,]*(e-?\d+)?", "#", text), {}).setdefault(case, []).append(text)
    texts = []
    for group in alike.values():
        first, own = next(iter(group.items()))
        figures = "" if all(other == own for other in group.values()) else f" (with the figures of {first})"
        texts += [f"{listed(list(group), len(cases))}{figures}: {text}" for text in own]
    return texts
