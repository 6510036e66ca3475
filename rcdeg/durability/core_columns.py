"""What the headings of a laboratory's table of chloride profiles mean."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass

from rcdeg.errors import InputError, caution
from rcdeg.files.headings import known_unit, name_key, says_no_unit, split_heading, split_measure
from rcdeg.files.numbers import is_number, parse_number
from rcdeg.files.statements import units_in
from rcdeg.files.table import Table

MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "inch": 25.4, "inches": 25.4, '"': 25.4}
YEARS = {
    **dict.fromkeys(("years", "year", "yrs", "yr", "y", "a"), 1.0),
    **dict.fromkeys(("months", "month", "mo"), 1 / 12),
    **dict.fromkeys(("weeks", "week", "wk"), 7 / 365.25),
    **dict.fromkeys(("days", "day", "d"), 1 / 365.25),
}

#: A unit of each kind that chloride is given in, after that of bare numbers, which is the study's.
CONTENTS = ("", "%", "kg/m^3")
CHLORIDE_IN_TITLE = r"chlorid|cl\b|concentration"
#: The words for each mass that a content may be a share of.
OF_CEMENT = "cement|binder"
OF_CONCRETE = "concrete|sample"

_CONTENT = re.compile(r"%|‰|ppm|pcy|/")
_KIND_OF_CHLORIDE = re.compile(r"(?i)((total|free|bound|acid|water|soluble|measured|mean|average|cl)\W*)+")
_CORE = ("core", "specimen", "sample", "hole", "profile", "id", "location", "name")
_CHLORIDE = re.compile(r"chlorid|(?<![a-z])cl(?![a-z])|concentration", re.IGNORECASE)
_DEPTH = re.compile(r"depth|^(?:x|from|to|top|bottom|slice|layer|interval)(?![a-z])", re.IGNORECASE)
_AGE = re.compile(
    r"(?<![a-z])age(?![a-z])|ageyears|expos\w+[ _](?:time|period|duration|\()|^(?:time|exposure)$|^time[ _(]", re.I
)
_BUILT = re.compile(r"built|construct|(?<![a-z])cast", re.IGNORECASE)
_CORED = re.compile(r"sampl(?:ed|ing)|cor(?:ed|ing)|inspect|survey", re.IGNORECASE)
_FROM, _TO = (re.compile(rf"(?<![a-z])({w})(?![a-z])", re.I) for w in ("from|top|start|min", "to|bottom|end|max"))


@dataclass(frozen=True)
class Length:
    """A column of depths, and the size of its unit."""

    name: str
    mm: float


@dataclass(frozen=True)
class Columns:
    """A table has either `depths` and `chloride`, or `slices`: the depth in mm that each column of readings is for."""

    core: str | None
    ages: list[str]
    """No column, one of ages, or the dates of building and of coring."""
    age_unit: float
    depths: list[Length]
    chloride: str
    slices: dict[str, float]


def is_header(row: list[str]) -> bool:
    if sum(map(bool, row)) < 2:
        return False
    if sum(_slice(cell) is not None for cell in row) >= 2 and _core(row):
        return True
    deep, salt = ([cell for cell in row if pattern.search(cell)] for pattern in (_DEPTH, _CHLORIDE))
    return bool(deep and salt and deep != salt) and not any(map(is_number, row))


def identify(table: Table, title: str) -> Columns:
    names = list(table.columns)
    if repeated := next((name for name in names if name and names.count(name) > 1 and _is_used(name)), None):
        raise InputError(f"{table.source}: two columns are named {repeated!r}. Keep one.")
    ages = _preferred([name for name in names if _AGE.search(name)], "ageyears", table)
    if not ages:
        dates = [[name for name in names if pattern.search(name)] for pattern in (_BUILT, _CORED)]
        ages = [dates[0][0], dates[1][0]] if all(dates) else []
    age_unit = (_unit_in(ages[0], YEARS, "year", table) if len(ages) == 1 else None) or 1.0
    slices = {name: found for name in names if (found := _slice(name))}
    deep = [name for name in names if _DEPTH.search(name) and name not in slices]
    salt = [name for name in names if _CHLORIDE.search(name) and name not in (*slices, *deep)]
    if len(slices) >= 2 and not (deep and salt):
        _warn_of_unread(table, [name for name in names if name not in (*slices, *ages, _core(names))])
        return Columns(_core(names), ages, age_unit, [], "", _depths_of(slices, title, table))
    if not (deep and salt):
        raise InputError(f"{table.source}: the table needs a column of depths and one of chloride. Rename them.")
    _warn_of_unread(table, list(slices))
    ends = [[name for name in deep if pattern.search(name)] for pattern in (_FROM, _TO)]
    middles = [
        name for name in deep if name_key(name) == "depthmm" or re.search(r"(?i)mid|mean|aver|cent(re|er)", name)
    ]
    if middles or not all(ends):
        deep = _preferred(middles or [name for name in deep if "depth" in name.lower()] or deep, "depthmm", table)
    else:
        deep = [ends[0][0], ends[1][0]]
    units = [_unit_in(name, MILLIMETRES, "mm", table) for name in deep]
    in_cells = all(split_range(cell)[1] for cell in table.text(deep[0]))
    common = next(filter(None, units), None) or (1.0 if in_cells else _assumed_unit(title, table))
    lengths = [Length(name, unit or common) for name, unit in zip(deep, units, strict=True)]
    core = _core([name for name in names if name not in (*deep, *salt, *ages)])
    return Columns(core, ages, age_unit, lengths, _preferred(salt, "chloride", table)[0], {})


def _depths_of(slices: dict[str, tuple[list[float], float | None]], title: str, table: Table) -> dict[str, float]:
    """The middle of the slice that each column is for, mm."""
    for name, (ends, _) in slices.items():
        if ends[0] > ends[-1]:
            raise InputError(
                f"{table.source}: the slice {name!r} ends above its start. Write a range from its top down, as in "
                '"10-20 mm", and a depth with a fraction as in "1 1/2 in".'
            )
    common = next((unit for _, unit in slices.values() if unit), None)
    common = common or _unit_in("depth", MILLIMETRES, "mm", table) or _assumed_unit(title, table)
    return {name: sum(ends) / len(ends) * (unit or common) for name, (ends, unit) in slices.items()}


def _warn_of_unread(table: Table, names: list[str]) -> None:
    """Of columns of numbers that could be readings. One such as ``Cover (mm)`` is plainly something else."""
    unread = []
    for name in names:
        unit = known_unit(split_heading(name)[1])
        is_other = unit and not (_CONTENT.search(unit) or re.search(r"\d", name))
        if any(map(split_measure, table.text(name))) and not (is_other or _BUILT.search(name) or _CORED.search(name)):
            unread.append(repr(name))
    if unread:
        caution(
            f"{table.source}: these columns are not read: {', '.join(unread)}. If one holds chloride, the profile "
            "lacks that depth, and the fit may err either way. Give a row for each core, with each such column "
            'headed by its depth alone, as in "10-20 mm".'
        )


def chloride_unit(heading: str) -> str:
    """The unit of the readings under a heading such as ``Cl (kg/m3)``, ``chloride_ppm`` or ``0-10 mm (%)``."""
    unit = split_heading(heading)[1]
    if "%" in unit or (known_unit(unit) and _CONTENT.search(unit)):
        return unit
    if with_its_mass := re.search(rf"(?i)%[a-z. ]*({OF_CEMENT}|{OF_CONCRETE})", heading):
        return with_its_mass[0]
    if worded := next((found for _, found in units_in(heading) if _CONTENT.search(found)), None):
        return worded
    if _CONTENT.search(unit) and not _slice(unit):
        return unit
    found = re.search(r"(?i)%|ppm|pcy|(kg|lb)[/_ ](per_)?(m|yd)[3³]", heading)
    return re.sub(r"[_ ](per_)?", "/", found[0].lower()) if found else ""


def unknown_unit(table: Table, heading: str) -> str:
    """For readings with no unit that is known: the text that stands where one would, which a study warns of."""
    cells = [cell for name in table.columns if name_key(name) in ("unit", "units") for cell in table.text(name)]
    for text in (split_heading(heading)[1], *cells):
        if not (says_no_unit(text) or text in MILLIMETRES or _slice(text) or _KIND_OF_CHLORIDE.fullmatch(text)):
            return text
    return ""


def split_unit(text: str, units: Mapping[str, float]) -> tuple[str, float | None]:
    """A cell without the unit that ends it, and that unit's size."""
    match = re.fullmatch(r"(.*?[\d.])\s*[(\[]?([a-z]+|\")\.?[)\]]?", text.strip().replace("″", '"'), re.IGNORECASE)
    return (match[1], units[match[2].lower()]) if match and match[2].lower() in units else (text.strip(), None)


def split_range(text: str) -> tuple[list[str], float | None]:
    """One depth, or the two ends of ``10-20 mm`` or ``1/2 to 1"``, and the size of the unit if it is there."""
    text = re.sub(r"(?<=\d)(?=[¼-¾⅛-⅞])", " ", text)
    text = unicodedata.normalize("NFKC", text.replace("″", '"')).replace("\u2044", "/")
    text = re.sub(r"(?<![\d/.,])([1-9]\d*)[-‐–]((\d+)/(\d+))", _mixed_number, text)
    parts = re.split(r"(?<=[^\seE])\s*(?:[-–—−~]|\bto\b|\.\.+)\s*(?=[\d.])", text, maxsplit=1)
    ends = [split_unit(part, MILLIMETRES) for part in parts]
    return [end for end, _ in ends], ends[-1][1] or ends[0][1]


def _mixed_number(match: re.Match[str]) -> str:
    """``1-1/2`` is one and a half, since no range runs from 1 back to 1/2."""
    return f"{match[1]} {match[2]}" if int(match[3]) < int(match[4]) else match[0]


def fraction(text: str) -> float | None:
    """The value of ``3/4`` or ``1 1/2``."""
    match = re.fullmatch(r"(?:(\d{1,3}) +)?(\d{1,2})/(2|4|8|16)", text)
    return int(match[1] or 0) + int(match[2]) / int(match[3]) if match else None


def _slice(name: str) -> tuple[list[float], float | None] | None:
    """The depth, or the two, in a heading such as ``0-10 mm`` or ``Cl at 25 mm (%)``, and the size of its unit."""
    text = re.sub(r"(?i)[(\[][^)\]]*(%|ppm|kg|lb|pcy|per\b|percent)[^)\]]*[)\]]", "", name).replace("_", " ")
    parts, unit = split_range(re.sub(r"(?i)^(chlorides?|cl-?|depth|at|[@%\s])+", "", text))
    try:
        ends = [fraction(part) or parse_number(part, "," if "," in part else ".") for part in parts]
    except ValueError:
        return None
    return (ends, unit) if min(ends) >= 0 else None


def _is_used(name: str) -> bool:
    return bool(_core([name]) or _slice(name) or any(pattern.search(name) for pattern in (_AGE, _DEPTH, _CHLORIDE)))


def _core(names: list[str]) -> str | None:
    for word in _CORE:
        for name in names:
            if re.fullmatch(rf"{word}(id|no|nr|number|name|ref|reference|label)?", name_key(name)):
                return name
    return None


def _preferred(names: list[str], key: str, table: Table) -> list[str]:
    """At most one of the columns that could hold a quantity: the only one, or the one with the standard name."""
    exact = [name for name in names if name_key(name) == key]
    if len(names) > 1 and not exact:
        standard = key.replace("years", "_years").replace("mm", "_mm")
        raise InputError(f"{table.source}: both {names[0]!r} and {names[1]!r} could be meant. Name one {standard!r}.")
    return exact or names


def _unit_in(name: str, units: Mapping[str, float], bare: str, table: Table) -> float | None:
    """The size of the unit that a heading ends in, or else that is stated for it. An unknown one is refused."""
    words = re.findall(r'[a-z]+|"', re.sub(r"([a-z])([A-Z])", r"\1 \2", name).lower())
    own = ""
    if words and words[-1] in units:
        own = words[-1].replace('"', "in")
    elif name_key(name) in ("depthmm", "ageyears"):
        own = bare
    elif bracketed := re.search(r"[(\[](.+)[)\]]", name):
        own = known_unit(bracketed[1]) or bracketed[1]
    table.said.refuse_multiplier(name)
    state = table.stated_unit if name in table.columns else table.said.unit
    unit = state(name, known_unit(own) or own, (bare,), "depth" if bare == "mm" else r"ages?\b")
    if unit and unit not in units:
        known = ", ".join({size: unit for unit, size in reversed(list(units.items()))}.values())
        raise InputError(f"{table.source}: {unit!r} in {name!r} is not a known unit. Use {known}.")
    return units.get(unit)


def _assumed_unit(title: str, table: Table) -> float:
    """The unit of depths whose headings give none: the title's, or else mm."""
    stated = re.search(r"depths?\W+(?:\w+ +){0,3}?\(?(mm|cm|inch(?:es)?|in(?=[.)\]]))\b", title, re.IGNORECASE)
    if stated is None:
        caution(f'{table.source}: the depths have no unit, and were taken as mm. Put one in the heading: "depth (mm)".')
    return MILLIMETRES[stated[1].lower()] if stated else 1.0
