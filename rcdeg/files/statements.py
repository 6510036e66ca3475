"""The units that a table states apart from its headings' own: in its title, or in a column of units."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rcdeg.errors import InputError, caution
from rcdeg.files.headings import converted, known_unit, multiplier_in, name_key, split_heading

_LONGEST_LINE = 400
_LONGEST_UNIT = 6  # words
_WORD = re.compile(r"%g\b|%|[^\s,;:=()\[\]%]+")
_INTRODUCTION = re.compile(r"(?i)(?:(?:^|\s)[(\[]|[,:=]|\bin|\bunits?(?: are| of)?|^)\s*$")
_UNMISTAKABLE = re.compile(r"%.*|mm|cm|inch(es)?|ppm|pcy|kips?|kN.*|.+/.+")
_MISTAKABLE = re.compile(r"[^gms%]|[a-z]/[a-z]|min|in \w+")
_NUMBER_BEFORE = re.compile(r"\d[\s-]*$|[,:=]\s*[\d.]+\s*[,(\[]\s*$")
_NUMBER_AFTER = re.compile(r"[)\]]?\s*[,:=]\s*(?!(?:19|20)\d\d\b)[\d.]+\s*(?:[,;]|$)")
_OF_ALL = re.compile(r"(?i)\b(all|units?|uom|values|results|readings|data|dimensions|lengths)\b|^\W*(in\W*)?$")
_UNITS_HEADING = re.compile(r".*(units?|uom|unitsofmeasure(ment)?|unitofmeasure(ment)?)")


@dataclass(frozen=True)
class Statement:
    """A unit or a multiplier, the words that lead up to it, and its place for a message."""

    unit: str
    subject: str
    place: str


@dataclass(frozen=True)
class Statements:
    """All that one table states. `columns` are those that hold only units."""

    source: str = ""
    title: str = ""
    found: tuple[Statement, ...] = ()
    columns: tuple[str, ...] = ()
    headings: tuple[str, ...] = ()

    def unit(self, heading: str, own: str, like: Sequence[str], about: str = "", rivals: Sequence[str] = ()) -> str:
        """The unit of a column: its `own`, or else the one that is stated for it; empty if there is none.

        A statement that may be meant for the column and is not followed earns a warning.

        Args:
            like: A unit of each kind that the column may be in. The first is that of bare numbers, or empty.
            about: A pattern for what a title may call the column, besides the words of its heading.
            rivals: The headings of the other columns of this kind.
        """
        self.refuse_multiplier(heading, own, about)
        own = own or next((unit for _, unit in units_in(heading) if _fits(unit, like)), "")
        fitting = [
            each for each in self.found if _fits(each.unit, like) and not self._is_of_other(each, heading, about)
        ]
        named = [each for each in fitting if _names(each.subject, heading, about)]
        free = [each for each in fitting if not any(_names(each.subject, rival) for rival in rivals)]
        meant = named or [each for each in free if _OF_ALL.search(each.subject) and not (own and rivals)]
        if meant and not own:
            if other := next((each for each in meant if _size(each.unit, meant[0].unit) != 1), None):
                raise InputError(
                    f"{self.source}: {heading!r} could be in {meant[0].unit} or in {other.unit}, by {other.place}. "
                    "Write the unit in its heading, or after each number."
                )
            return meant[0].unit
        read = own or like[0]
        unheeded = meant if own else free
        if unheeded and all(_size(each.unit, read) != 1 for each in unheeded):
            self._warn(heading, read, unheeded[0])
        return own

    def refuse_multiplier(self, heading: str, own: str = "", about: str = "") -> None:
        """Refuse a multiplier that is no part of the column's `own` unit. It could be meant either way."""
        stem, unit = split_heading(heading)
        places = {"its heading": multiplier_in(stem if unit == own else heading, is_heading=True)}
        for each in self.found:
            is_meant = _names(each.subject, heading, about) or _OF_ALL.search(each.subject)
            if is_meant and multiplier_in(f"({each.unit})") and not multiplier_in(f"({own})"):
                places[each.place] = each.unit
        for place, multiplier in places.items():
            if multiplier:
                raise InputError(
                    f"{self.source}: {heading!r} has the multiplier {multiplier!r} in {place}. Give the numbers in "
                    "full, and take the multiplier out."
                )

    def _is_of_other(self, statement: Statement, heading: str, about: str) -> bool:
        """Many things are lengths: in ``Cover by chainage (m)`` the last word says which is meant."""
        words = [word for word in re.findall(r"[^\W\d_]+", statement.subject) if word.lower() not in ("in", "are")]
        last = "".join(words[-1:])
        is_other = any(_names(last, other) for other in self.headings if other not in self.columns)
        return is_other and not _names(last, heading, about) and _fits(statement.unit, ["mm"])

    def _warn(self, heading: str, read: str, statement: Statement) -> None:
        size = _size(statement.unit, read)
        error = "wrong"
        if size:
            error = f"{max(size, 1 / size):.4g} times too {'small' if size > 1 else 'large'}"
        caution(
            f"{self.source}: {statement.place} says {statement.unit}, but {heading!r} was read "
            f"{f'in {read}' if read else 'with no unit'}. If it is in {statement.unit}, its numbers are {error}: "
            "write that unit in its heading."
        )


def statements_of(source: str, title: Sequence[str], names: Sequence[str], rows: Sequence[Sequence[str]]) -> Statements:
    """What the lines of a `title` state, and the columns with names such as ``Units`` or ``Depth unit``."""
    found = [Statement(unit, subject, "the title") for line in title for subject, unit in units_in(line)]
    columns = []
    for index, name in enumerate(names):
        if _UNITS_HEADING.fullmatch(name_key(name)):
            cells = dict.fromkeys(row[index] for row in rows if index < len(row) and row[index])
            units = [[unit for _, unit in units_in(cell)] for cell in cells]
            if units and all(units):
                columns.append(name)
                found += [Statement(unit, name, f"the column {name!r}") for own in units for unit in own]
    return Statements(source, "\n".join(title), tuple(found), tuple(columns), tuple(names))


def units_in(text: str) -> Iterator[tuple[str, str]]:
    """Each unit or multiplier in a line of free text, after the words that lead up to it.

    The unit of a number in the text itself, as in ``cement 350 kg/m3``, is none of the table's.
    """
    text = text[:_LONGEST_LINE].replace("_", " ")
    if multiplier := multiplier_in(text):
        yield text[: text.index(multiplier)], multiplier
    words = list(_WORD.finditer(text))
    done = 0
    for index, word in enumerate(words):
        ends = [last.end() for last in words[index : index + _LONGEST_UNIT]]
        end = next((end for end in reversed(ends) if _is_unit(text[word.start() : end])), None)
        if end is None or word.start() < done:
            continue
        before = text[: word.start()]
        unit = known_unit(text[word.start() : end]) or ""
        is_datum = _NUMBER_BEFORE.search(before) or _NUMBER_AFTER.match(text, end)
        is_preposition = unit == "in" and re.match(r"\s+\w", text[end:])
        if (_INTRODUCTION.search(before) or _UNMISTAKABLE.fullmatch(unit)) and not (is_datum or is_preposition):
            yield _last_clause(before[done:]), unit
        elif not is_datum:
            continue
        done = end


def _last_clause(text: str) -> str:
    """Of ``Cover survey, chainage in``, the last two words. One such as ``all in`` names nothing of its own."""
    clauses = re.split(r"[,;(\[]|\. ", text)
    own = [index for index, clause in enumerate(clauses) if re.sub(r"(?i)\b(in|all|units?)\b|[\W\d]", "", clause)]
    return " ".join(clauses[max(own, default=0) :])


def _is_unit(text: str) -> bool:
    """Words with only spaces between them, as in ``mm in``, are two things."""
    unit = known_unit(text)
    if unit is None or _MISTAKABLE.fullmatch(text) or re.search(r"[(\[)\]]", text):
        return False
    return " " not in re.sub(r"(?i)\s*/\s*|(?<=kn) (?=m$)|(?<=kip) (?=ft$)", "", unit)


def _names(subject: str, heading: str, about: str = "") -> bool:
    words = [word for word in re.findall(r"[^\W\d_]{2,}", split_heading(heading)[0]) if not known_unit(word)]
    patterns = [rf"{re.escape(word)}(?:s|es)?\b" for word in words if word.lower() not in ("of", "at", "to", "per")]
    return any(re.search(rf"(?i)\b(?:{pattern})", subject) for pattern in filter(None, [*patterns, about]))


def _fits(unit: str, like: Sequence[str]) -> bool:
    """An angle is no share of a whole, and a period in seconds is no age."""
    for other in filter(None, like):
        size = _size(unit, other)
        is_share = bool(re.fullmatch(r"%|ppm|[mu]?g/k?g", unit))
        if size and (other != "%" or is_share) and (other != "year" or size > 1e-5):
            return True
    return False


def _size(unit: str, other: str) -> float | None:
    """One `unit` in the `other`, or None if they are not of one kind."""
    try:
        return float(f"{converted(1.0, unit, other):.9g}")
    except InputError:
        return None
