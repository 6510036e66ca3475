"""The lists of time steps, names and lengths that are kept beside a set of records."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

import numpy as np

from rcdeg.checks import Array
from rcdeg.errors import InputError
from rcdeg.files import limits
from rcdeg.files.folders import File
from rcdeg.files.grid import Grid, read_grids, table_grids
from rcdeg.files.headings import name_key, split_heading, split_measure
from rcdeg.files.layout import find_header
from rcdeg.files.numbers import is_number
from rcdeg.files.table import Table, table_below
from rcdeg.files.units import in_g
from rcdeg.motions.formats.headers import typed_number
from rcdeg.motions.formats.lookalikes import rises
from rcdeg.motions.unapplied import heads_factors

MAX_STEP = 0.2
"""A longer step, in s, cannot describe strong motion and is taken for a mistake."""

LARGEST_LIST = limits.MEGABYTE
STEP_WORD = re.compile(r"(?i:(?<![a-z])dt|dts?(?![a-z])|time.?(?:step|incr|interval)|delta|sampling)|Dt|DT")
_STEP_COLUMN = re.compile(r"(gm|record)?(dts?|[δ∆]t|deltat|(time)?steps?|(sampling|time)interval)(s|secs?)?")
_RATE_COLUMN = re.compile(r"(fs|sps|sampl(e|ing)(rate|freq(uency)?))(hz)?")
_OTHER_LIST = re.compile(r"(?<![a-z])(sf|pg[avd]|sa|ims?)(?![a-z])|scal|factor|period|drift", re.IGNORECASE)
_SECONDS = re.compile(r"(?<=\d)\s*(s|secs?)$")
_USUAL_STEP = 0.05  # s, at most
_FEWEST_POINTS = 50


@dataclass(frozen=True)
class SideFile:
    """A list kept beside records. It may give their steps, their names, their numbers of points, or several."""

    source: str
    steps: tuple[float, ...] = ()
    names: tuple[tuple[str, ...], ...] = ()
    """Each column that could name the records."""
    counts: tuple[int, ...] = ()
    times_of: int = 0
    """For the times of one record, how many there are; `steps` then holds their one step."""
    labelled: bool = False
    """Whether its name or its heading says that it holds steps. If not, its numbers only look like them."""
    fault: str = ""
    """Why a list of steps, or a row of it, could not be read."""
    units: tuple[str, ...] = ()
    """The units of acceleration that its title or a column gives the records."""
    factors: str = ""
    """The words for a column that may hold scale factors other than 1."""


def side_file(file: File) -> SideFile | None:
    """What a file that is no record lists, if anything."""
    if len(file.data) > LARGEST_LIST:
        return None
    hinted = bool(STEP_WORD.search(file.name))
    try:
        found = find_header(table_grids(file.data, file.source, warn=False), _heads_steps)
        grids = [grid for grid in read_grids(file.data, file.source, warn=False) if grid.rows]
    except InputError as error:
        is_table = file.name.lower().endswith((".csv", ".txt", ".xls", ".xlsx"))
        return SideFile(file.source, labelled=True, fault=str(error)) if hinted and is_table else None
    if found and (side := _headed(*found, file.source)):
        return side
    side = _plain(grids, file.source, hinted)
    if hinted and not (side and side.steps) and _holds_steps(grids):
        fault = (
            f"{file.source} is named like a list of time steps, but could not be read as one. Head its columns file "
            "and dt, and fill in every cell."
        )
        return SideFile(file.source, labelled=True, fault=fault)
    return side


def _heads_steps(row: list[str]) -> bool:
    return _step_column(row) is not None and not any(map(is_number, row))


def _step_column(names: Sequence[str]) -> str | None:
    """The column of steps or else of sampling rates. One that is headed only "step" may count them."""
    keys = {name: name_key(split_heading(name)[0]) for name in names if len(name) < 40}
    steps = sorted((name for name in keys if _STEP_COLUMN.fullmatch(keys[name])), key=lambda name: keys[name] == "step")
    return next(iter(steps or [name for name in keys if _RATE_COLUMN.fullmatch(keys[name])]), None)


def _headed(grid: Grid, index: int, source: str) -> SideFile | None:
    """A table whose header names its column of steps. None if that column is something else."""
    column = _step_column(grid.rows[index])
    assert column is not None
    position = grid.rows[index].index(column)
    cells = [row[position] for row in grid.rows[index + 1 :] if position < len(row) and row[position]]
    measures = [measure for measure in map(split_measure, cells) if measure]
    counted = name_key(column) in ("step", "steps", "timestep", "timesteps") and all(map(str.isdecimal, cells))
    if grid.separator != " " and not cells and len(grid.rows) > index + 1:
        return SideFile(source, labelled=True, fault=f"{grid.source}: the column {column!r} is empty. Fill it in.")
    if counted or 2 * len(measures) < len(cells) - 1 or not measures:
        return None
    try:
        table = table_below(grid, index + 1, grid.rows[index], ragged=True, averages=False)
        steps, faults = _steps_of(table, column)
    except InputError as error:
        return SideFile(source, labelled=True, fault=str(error))
    others = [tuple(table.cell(row, name) for row in steps) for name in table.columns if name != column]
    names = _names_in(others)
    if faults and not names:  # the others would move up a place
        return SideFile(source, labelled=True, fault=faults[0])
    fault = next(iter(faults), "")
    units = tuple(dict.fromkeys(each.unit for each in table.said.found if in_g(each.unit)))
    factors = _factors_in(others, [name for name in table.columns if name != column])
    listed = tuple(steps.values())
    return SideFile(source, listed, names, _counts_in(others), labelled=True, fault=fault, units=units, factors=factors)


def _steps_of(table: Table, column: str) -> tuple[dict[int, float], list[str]]:
    """The step of each row that has one, s, and what is wrong with the others."""
    stem, unit = split_heading(column)
    is_rate = bool(_RATE_COLUMN.fullmatch(name_key(stem)))
    wanted = "Hz" if is_rate else "s"
    table = table.in_units({column: wanted}, {column: table.stated_unit(column, unit, (wanted,), "time.?step")})
    steps = {}
    faults = []
    for row in range(len(table)):
        try:
            value = table.number(row, column)
        except InputError as error:
            faults.append(str(error))
            continue
        step = 1 / value if is_rate and value else value
        if step is None:
            faults.append(f"{table.where(row, column)}: the cell is empty. Give the record's time step.")
        elif not 0 < step <= MAX_STEP:
            faults.append(f"{table.where(row, column)}: a step of {step:g} s cannot be right. Check its unit.")
        else:
            steps[row] = step
    return steps, faults


def _names_in(columns: Sequence[tuple[str, ...]]) -> tuple[tuple[str, ...], ...]:
    return tuple(cells for cells in columns if not all(map(is_number, cells)) or all(map(str.isdigit, cells)))


def _counts_in(columns: Sequence[tuple[str, ...]]) -> tuple[int, ...]:
    numbers = [_numbers_in(cells) for cells in columns if cells and all(map(is_number, cells))]
    whole = [values for values in numbers if values.min() >= _FEWEST_POINTS and np.all(values % 1 == 0)]
    return tuple(map(int, whole[0])) if len(whole) == 1 else ()


def _factors_in(columns: Sequence[tuple[str, ...]], headings: Sequence[str]) -> str:
    """With no `headings`, any numbers may be factors, except whole ones that could count points or number records."""
    for heading, cells in zip(headings, columns, strict=False):
        if heads_factors(heading) and any(cell and typed_number(cell) != 1 for cell in cells):
            return f"the column {heading!r}"
    for cells in () if headings else columns:
        if all(map(is_number, cells)):
            values = _numbers_in(cells)
            numbering = len(set(values)) == values.size
            is_count = np.all(values % 1 == 0) and (numbering or values.min() >= _FEWEST_POINTS)
            if not is_count and np.any(values != 1):
                return f"the column that starts with {cells[0]}"
    return ""


def _numbers_in(cells: Sequence[str]) -> Array:
    return np.array([typed_number(cell) or 0.0 for cell in cells])


def _holds_steps(grids: Sequence[Grid]) -> bool:
    """Whether a short file has several numbers of the size of a time step, and none that is negative."""
    for grid in grids:
        measures = [measure for row in grid.rows for measure in map(split_measure, row) if measure]
        values = _numbers_in([number for number, _ in measures])
        if np.count_nonzero((values > 0) & (values <= _USUAL_STEP)) > max(1, len(grid.rows) / 3) and values.min() >= 0:
            return True
    return False


def _plain(grids: list[Grid], source: str, hinted: bool) -> SideFile | None:
    """A list with no heading that names its steps, under each way of parting its cells."""
    tables = [_plain_rows(grid) for grid in grids]
    if tables and grids[-1].separator == " ":
        whole = [[" ".join(row)] for row in tables[-1]]  # names with spaces, or decimal commas
        tables.insert(0 if all(is_number(row[0]) and " " not in row[0] for row in whole[1:]) else len(tables), whole)
        tables += [[[cell] for cell in rows[0]] for rows in tables if len(rows) == 1]  # a list on one line
    sides = [side for rows in tables if rows and (side := _columns(rows, source, hinted))]
    lines = [side for side in sides if len(side.steps) > 1 or side.times_of] or [side for side in sides if side.steps]
    if lines or not sides:
        return next(iter(lines), None)
    names = tuple(dict.fromkeys(column for side in sides for column in side.names))
    return SideFile(source, (), names, sides[0].counts, factors=max(side.factors for side in sides))


def _plain_rows(grid: Grid) -> list[list[str]]:
    """The rows less comments, empty columns at the left, and the unit of a step in seconds."""
    rows = [row for row in grid.rows if not row[0].startswith(("# ", "% "))]
    indent = min((row.index(next(filter(None, row))) for row in rows), default=0)
    rows = [[_SECONDS.sub("", cell) for cell in row[indent:]] for row in rows]
    if grid.separator == " ":
        rows = [row[:-1] if len(row) > 1 and row[-1] in ("s", "sec") and is_number(row[-2]) else row for row in rows]
    return rows


def _columns(rows: list[list[str]], source: str, hinted: bool) -> SideFile | None:
    width = len(rows[-1])
    start = next((index for index, row in enumerate(rows[:10]) if any(map(is_number, row))), 0)
    above = [cell for row in rows[:start] for cell in row]
    body = rows[start:]
    if any(len(row) != width for row in body):
        return None
    columns = list(zip(*body, strict=True))
    numbers = [_numbers_in(cells) for cells in columns if all(map(is_number, cells))]
    if width == 1 and numbers and len(body) > 50 and rises(times := numbers[0]):
        step = float(f"{(times[-1] - times[0]) / (times.size - 1):.6g}")
        even = step <= MAX_STEP and np.abs(np.diff(times) / step - 1).max() < 0.02
        return SideFile(source, (step,), times_of=times.size) if even else None
    chosen = [values for values in numbers if values.min() > 0 and values.max() <= MAX_STEP]
    if not (hinted and len(chosen) == 1):
        is_other = _OTHER_LIST.search(PurePosixPath(source.replace("\\", "/")).name) or (above and width > 1)
        chosen = [values for values in chosen if values.max() <= _USUAL_STEP and not is_other]
    steps = tuple(chosen[0].tolist()) if len(chosen) == 1 else ()
    others = [index for index, cells in enumerate(columns) if tuple(_numbers_in(cells)) != steps]
    headings = [rows[start - 1][index] for index in others] if start and len(rows[start - 1]) == width else []
    factors = _factors_in([columns[index] for index in others], headings)
    side = SideFile(source, steps, _names_in(columns), _counts_in(columns), labelled=hinted, factors=factors)
    return side if side.steps or side.names or side.counts else None
