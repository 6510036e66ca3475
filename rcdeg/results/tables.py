"""Result tables as CSV that a spreadsheet opens safely and that reads back to the same values."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

# A spreadsheet takes a cell that starts with one of these for a formula. A leading apostrophe makes it text. Text that
# already starts with apostrophes and then such a character gets one more, so that reading can always take one off.
_FORMULA = re.compile(r"'*(\s*[=+\-@＝＋－＠]|[\t\r])")

# Before release 3.1, pandas reads the last digit of a float exactly only when asked to.
_EXACT = {"float_precision": "round_trip"} if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1) else {}


def labelled(column: str, parts: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The rows of all the `parts`, with the name of each one's part in a first `column`."""
    table = pd.concat(parts.values(), ignore_index=True)
    table.insert(0, column, np.repeat(np.array(list(parts), object), [len(part) for part in parts.values()]))
    return table


def text_columns(table: pd.DataFrame) -> list[str]:
    """The columns that hold text."""
    kinds = {name: pd.api.types.infer_dtype(column, skipna=True) for name, column in table.items()}
    return [str(name) for name, kind in kinds.items() if kind in ("string", "categorical", "mixed", "mixed-integer")]


def to_csv(table: pd.DataFrame) -> str:
    """The table with every digit of its numbers, and with no cell that is a formula."""
    safe = table.copy()
    for name in text_columns(table):
        column = table[name].astype(object)
        if changes := {text: _guarded(text) for text in column.unique() if _guarded(text) is not text}:
            safe[name] = column.map(lambda text, changes=changes: changes.get(text, text))
    has_return = any(table[name].astype(str).str.contains("\r", regex=False).any() for name in text_columns(table))
    # The writer quotes a carriage return only if the line ending has one.
    return safe.rename(columns=_guarded).to_csv(index=False, lineterminator="\r\n" if has_return else "\n")


def from_csv(path: Path, text: Sequence[str]) -> pd.DataFrame:
    """A table written by `to_csv`. The `text` columns stay text, even where they read "007" or "NA"."""
    table = pd.read_csv(
        path,
        dtype={_guarded(name): str for name in text},
        keep_default_na=False,
        na_values=[""],
        skip_blank_lines=False,
        low_memory=False,
        **_EXACT,
    ).rename(columns=_unguarded)
    for name in text:
        column = table[name].fillna("")
        table[name] = column.map({cell: _unguarded(cell) for cell in column.unique()})
    return table


def _guarded(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
