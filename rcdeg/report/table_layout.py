"""Lays a tidy table of results out for reading: ages across, and each interval in the cell of its value."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from rcdeg.phrases import age_label, capital
from rcdeg.report.columns import NONE, SOUND, Cell, Column, Record
from rcdeg.report.units import Wording

AGE = "age_years"
MOST_ROWS = 70
_MOST_AGES = 6
_MOST_COLUMNS = 8
_MOST_RECORDS_ACROSS = 6
_KEYS = ("site", "pier", "zone", "face", "component", "option", "code", "limit_state", "check", "limit", "design")


@dataclass(frozen=True)
class Printed:
    """How the report prints a table.

    The `columns` come first, each with its label or its `Column`. All others follow, under labels made from their
    names, unless they match `omit`. `by` names the columns that tell rows apart, beyond the usual ones such as `site`.
    `brackets` says what the intervals are, and follows the `note` if there are any.
    """

    caption: str
    columns: Mapping[str, str | Column] = field(default_factory=dict)
    omit: str = ""
    by: tuple[str, ...] = ()
    note: str = ""
    brackets: str = ""
    appendix: bool = False
    ages_across: bool = True
    prepare: Callable[[pd.DataFrame], pd.DataFrame] | None = None


@dataclass(frozen=True)
class Line:
    """A row of a printed table. One with no cells heads the `indented` rows below it."""

    label: str
    cells: tuple[Cell, ...] = ()
    indented: bool = False


@dataclass(frozen=True)
class Grid:
    headings: list[str]
    lines: list[Line]

    @property
    def has_intervals(self) -> bool:
        return any(cell.interval for line in self.lines for cell in line.cells)


@dataclass(frozen=True)
class Sheet:
    """A table as the page prints it; a wide one is in several grids."""

    name: str
    caption: str
    grids: list[Grid]
    note: str = ""


def lay_out(name: str, table: pd.DataFrame, how: Printed, wording: Wording, today: float | None = None) -> Sheet:
    table = how.prepare(table) if how.prepare else table
    keys = [key for key in dict.fromkeys((*_KEYS, *how.by)) if key in table]
    by_age = how.ages_across and AGE in table and not table.duplicated([*keys, AGE]).any() and table[AGE].notna().all()
    caption = how.caption
    notes = [how.note]
    if "site" in keys and table["site"].nunique() == 1:
        caption += f", {table['site'].iloc[0]}"
    idle = [key for key in keys if key in ("site", "pier") and table[key].nunique() == 1]
    keys = [key for key in keys if key not in idle]
    columns = _columns(table, how, {*idle, *keys, *([AGE] if by_age else [])})
    labels = [_described(how, key, table) for key in keys]
    if by_age:
        ages = _ages_shown(np.unique(table[AGE]), today)
        if len(ages) < table[AGE].nunique():
            notes.append(f"These are {len(ages)} of {table[AGE].nunique():,} ages.")
        grids = [_ages_across(table[table[AGE].isin(ages)], labels, columns, ages, wording, today)]
    else:
        grids = _records(table.head(MOST_ROWS), labels + columns, wording)
    if any(len(grid.lines) > MOST_ROWS for grid in grids) or (not by_age and len(table) > MOST_ROWS):
        grids = [Grid(grid.headings, grid.lines[:MOST_ROWS]) for grid in grids]
        notes.append("These are the first rows; the result folder has them all.")
    notes.insert(1, how.brackets * any(grid.has_intervals for grid in grids))
    return Sheet(name, caption, grids, " ".join(filter(None, notes)))


def age_heading(age: float, today: float | None) -> str:
    return f"Today, {age_label(age)}" if age == today else age_label(age)


def _described(how: Printed, name: str, table: pd.DataFrame) -> Column:
    given = how.columns.get(name, Column())
    return (Column(given) if isinstance(given, str) else given).named(name, table.columns)


def _columns(table: pd.DataFrame, how: Printed, used: set[str]) -> list[Column]:
    """Those that say something, less the ones that are the ends of an interval."""
    named = [name for name in how.columns if name in table]
    others = [name for name in table if name not in (*named, "calendar_year") and not re.fullmatch(how.omit, name)]
    columns = [_described(how, name, table) for name in named + others if name not in used]
    ends = {end for column in columns for end in column.interval or ()}
    return [column for column in columns if column.name not in ends and _says_something(table[column.name])]


def _says_something(values: pd.Series) -> bool:
    if str(values.name).endswith("status"):
        return not values.isin(SOUND).all()
    return bool(values.any() if values.dtype == bool else (values.notna() & (values != "")).any())


def _ages_shown(ages: np.ndarray, today: float | None) -> list[float]:
    """The first, the last and today's, with others spread between."""
    kept = {ages[0], ages[-1], *ages[ages == today]}
    while len(kept) < min(len(ages), _MOST_AGES):
        kept.add(max(ages, key=lambda age: min(abs(age - other) for other in kept)))
    return sorted(kept)


def _ages_across(
    table: pd.DataFrame,
    keys: Sequence[Column],
    columns: Sequence[Column],
    ages: Sequence[float],
    wording: Wording,
    today: float | None,
) -> Grid:
    groups: dict[str, dict[float, Record]] = {}
    for row in table.to_dict("records"):
        groups.setdefault(capital(", ".join(_key(key, row, wording) for key in keys)), {})[row[AGE]] = row
    lines = []
    for column in columns:
        cells = {
            label: tuple(column.cell(rows[age], wording) if age in rows else Cell(NONE) for age in ages)
            for label, rows in groups.items()
        }
        if not keys or (len(cells) > 1 and len(set(cells.values())) == 1):
            lines.append(Line(column.heading(wording), next(iter(cells.values()))))
            continue
        blank = {NONE, *SOUND} if column.name.endswith("status") else {NONE}
        lines.append(Line(column.heading(wording)))
        lines += [Line(label, row, True) for label, row in cells.items() if {cell.value for cell in row} - blank]
    return Grid(["", *(age_heading(age, today) for age in ages)], lines)


def _key(key: Column, row: Record, wording: Wording) -> str:
    text = key.text(row[key.name], wording)
    if isinstance(row[key.name], str):
        return text[:1].lower() + text[1:] if key.name in ("limit_state", "check") else text
    return f"{str(key.label).lower()} {text} {wording.unit(key.unit or '')[0]}".strip()


def _records(table: pd.DataFrame, columns: Sequence[Column], wording: Wording) -> list[Grid]:
    """A line for each row or, where that would be too wide, a line for each column."""
    rows = [[column.cell(row, wording) for column in columns] for row in table.to_dict("records")]
    headings = [column.heading(wording) for column in columns]
    if not columns:
        return []
    if len(columns) <= _MOST_COLUMNS:
        return [Grid(headings, [Line(row[0].value, tuple(row[1:])) for row in rows])]
    parts = (rows[start : start + _MOST_RECORDS_ACROSS] for start in range(0, len(rows), _MOST_RECORDS_ACROSS))
    return [
        Grid(
            [headings[0], *(row[0].value for row in part)],
            [Line(heading, tuple(row[i] for row in part)) for i, heading in enumerate(headings) if i],
        )
        for part in parts
    ]
