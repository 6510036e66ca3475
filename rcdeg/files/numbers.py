"""Numbers as people type them: decimal commas, grouped thousands and typographic signs."""

import math
import re
import unicodedata
from collections.abc import Iterable

_EXPONENT = r"(?:[eEdD][+-]?[0-9]+)?"


def _spelling(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{group} '][0-9]{{3}})+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{mark}][0-9]*)?|[{mark}][0-9]+){_EXPONENT}")


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}
_SIGNS = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2019": "'"})


def _readings(cell: str) -> dict[str, float]:
    """A cell's value under each decimal mark that can make sense of it."""
    if not cell.isascii():
        # Superscripts are left alone: folding them would turn 10³ into 103.
        cell = "".join(c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in cell)
        cell = cell.translate(_SIGNS)
    return {
        mark: float(re.sub(rf"[^0-9ed+\-{mark}]", "", cell.lower()).replace(mark, ".").replace("d", "e"))
        for mark, spelling in _SPELLINGS.items()
        if spelling.fullmatch(cell)
    }


def is_number(cell: str) -> bool:
    """Whether a cell is a number with either decimal mark."""
    return bool(_readings(cell))


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that the cells agree on, or None if they show neither or both.

    ``12,5`` and ``0.125`` show theirs. ``1,250`` does not, since the comma could group thousands.
    """
    marks: set[str] = set()
    for cell in cells:
        if any(mark in cell and mark not in marks for mark in ".,") and len(readings := _readings(cell)) == 1:
            marks.update(readings)
    return marks.pop() if len(marks) == 1 else None


def parse_number(cell: str, mark: str | None) -> float:
    """Read a finite number; ``mark`` settles cells like ``1,250``. The ValueError gives the cause and the remedy."""
    readings = _readings(cell)
    if not readings:
        raise ValueError(f"{cell[:40]!r} is not a number. Write a plain number such as 12.5 or -1.2e-3.")
    if len(set(readings.values())) == 1:
        value = next(iter(readings.values()))
    elif mark:
        value = readings[mark]
    else:
        low, high = sorted(readings.values(), key=abs)
        raise ValueError(
            f"{cell!r} could be {low:g} or {high:g}, and the other numbers do not show which. "
            f"Write {low:.4f} or {high:.0f}."
        )
    if not math.isfinite(value):
        raise ValueError(f"{cell[:40]!r} is too large to be a number. Correct it.")
    return value
