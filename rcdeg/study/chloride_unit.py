"""Puts every chloride content of a study into one unit before it is validated, so that no later code sees two.

The study's unit is the one that its `chloride` tables name. If they name several, it is kg/m³ or per cent, whichever
is of their kind. If they name none, it is that of the cores.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from rcdeg.durability.core_columns import OF_CEMENT, OF_CONCRETE
from rcdeg.errors import InputError, caution
from rcdeg.files import conversion
from rcdeg.probability import Distribution

_CONTENTS = ("surface", "critical", "initial")
_WITH_UNITS = ("mean", "sd", "min", "max")
_STANDARD = ("%", "kg/m^3")
#: The least critical content by mass of cement, per cent: the lower bound of fib Bulletin 34, as rational-rc has it.
_CRITICAL_OF_CEMENT = 0.2
#: The most by mass of concrete. It is rcdeg's own: about 1 % of the cement, at 350 kg in 2,400 kg of concrete.
_CRITICAL_OF_CONCRETE = 0.15
SD_WITHOUT_UNIT = "neither the readings nor the study name a unit. Write it as a plain number in the readings' unit"

Keys = dict[str, Any]


@dataclass(frozen=True, eq=False)
class _Place:
    """Where one number is written: under `key` of a table or a list. `name` is its dotted key."""

    name: str
    holder: Any
    key: str | int

    def read(self) -> tuple[float, str] | None:
        """Its number and unit; None for anything else, which validation will refuse."""
        value = self.holder[self.key]
        if isinstance(value, str):
            try:
                return conversion.split(value)
            except InputError as error:
                raise InputError(f"{self.name}: {error}") from None
        is_number = isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300
        return (value, "") if is_number else None

    @property
    def unit(self) -> str:
        return found[1] if (found := self.read()) else ""


def resolve(document: Keys) -> str:
    """Convert the contents of a study as written, in place, and return its unit; "" if it names none."""
    tables = list(_tables(document, "chloride"))
    contents = [place for name, table in tables for key in _CONTENTS for place in _places(name, table, key)]
    named = _units(contents)
    unit = named[0] if len(named) == 1 else ""
    if len(named) > 1:
        unit = _standard(next(place for place in contents if place.unit))
    for name, table in tables:
        own = _units([place for key in _CONTENTS for place in _places(name, table, key)])
        for key in _CONTENTS:
            _convert(_places(name, table, key), own or named, unit)
        _dose(_places(name, table, "dose"), own or named, unit)
    for name, table in _tables(document, "corrosion", "zones"):
        _coefficient(_places(name, table, "coefficient"), unit)
    cores = [(name, table) for name, table in _tables(document, "observations") if _is_core(table)]
    readings = [place for name, table in cores for place in _places(name, table, "chloride")]
    if not unit:
        unit = unit_of_readings(_units(readings))
    for name, table in cores:
        if "file" not in table:
            contents = _places(name, table, "chloride")
            of_core = _units(contents)
            sd = _places(name, table, "sd")
            if _units(sd) and not (of_core or named):
                raise InputError(f"{name}.sd: {SD_WITHOUT_UNIT}")
            _convert(contents, named, unit)
            _convert(sd, of_core or named, unit)
    return unit


def unit_of_readings(units: Iterable[str]) -> str:
    """For a study whose tables name no unit: that of its cores, which must then all have the same."""
    found = _distinct(units)
    if len(found) > 1:
        raise InputError(
            f"observations: the readings are in {' and '.join(found)}, and the study names no unit to convert them to. "
            'Write chloride.critical with its unit, as in "0.4 %"'
        )
    return "".join(found)


def heading_unit(text: str, source: str) -> str:
    """The unit that a laboratory's heading names, such as "% by mass of cement"; "" if it names none that is known."""
    if "%" in text or re.search(r"(?i)per ?cent", text):
        return "%"
    if re.search(r"(?i)\bpcy\b|\blbs?\b.*\b(cy|yd|yard)", text):
        return "lb/yd^3"
    if re.search(r"(?i)\bppm\b", text):
        return "ppm"
    if _kind(text) is None and text:
        caution(
            f"{source}: {text!r} is not a known unit of chloride, so the readings are taken to be in the study's. If "
            "theirs is a larger one, they are too low and corrosion starts too late. Use %, ppm, kg/m3 or lb/yd3."
        )
    return text if _kind(text) else ""


def warn_of_basis(text: str, source: str, critical: float, unit: str) -> None:
    """Where a heading's `text` names one mass, and the study's `critical` content in `unit` suits the other."""
    if _kind(unit or "%") != "%":
        return
    per_cent = critical * factor(unit, "%")
    of_cement = re.search(OF_CEMENT, text, re.IGNORECASE)
    if not of_cement and re.search(OF_CONCRETE, text, re.IGNORECASE) and per_cent >= _CRITICAL_OF_CEMENT:
        caution(
            f"{source}: the readings are by mass of concrete, but chloride.critical is {per_cent:.3g} %, as is usual "
            "by mass of cement. If so they are about seven times too low, and corrosion starts far too late. Convert "
            "them with the mix's cement content."
        )
    elif of_cement and per_cent <= _CRITICAL_OF_CONCRETE:
        caution(
            f"{source}: the readings are by mass of cement, but chloride.critical is {per_cent:.3g} %, as is usual by "
            "mass of concrete. If so they are about seven times too high, and corrosion starts too early. Convert "
            "them with the mix's cement content."
        )


def factor(unit: str, target: str) -> float:
    """What a content in `unit` is multiplied by to be in `target`; 1 if either is unknown."""
    if not (unit and target) or unit == target:
        return 1.0
    if {_kind(unit), _kind(target)} == set(_STANDARD):
        raise InputError(
            f"{unit!r} is the wrong kind of unit beside the study's {target!r}: one is by volume, and the other by "
            "mass of cement or of concrete. Convert it with the mix's cement content or density"
        )
    return conversion.convert(1.0, unit, target)


def _kind(unit: str) -> str | None:
    return next((standard for standard in _STANDARD if unit and _fits(unit, standard)), None)


def _fits(unit: str, other: str) -> bool:
    try:
        conversion.convert(1.0, unit, other)
    except InputError:
        return False
    return True


def _standard(place: _Place) -> str:
    if kind := _kind(place.unit):
        return kind
    raise InputError(f"{place.name}: {place.unit!r} is not a unit of chloride. Use one like %, ppm, kg/m^3 or lb/yd^3")


def _tables(holder: object, *names: str, path: str = "") -> Iterator[tuple[str, Keys]]:
    """Every table under one of these `names`, at any depth, with its dotted key."""
    items = enumerate(holder) if isinstance(holder, list) else holder.items() if isinstance(holder, dict) else ()
    for key, value in items:
        is_named = key in names or (isinstance(key, int) and path.rstrip(".").rpartition(".")[2] in names)
        if is_named and isinstance(value, dict):
            yield f"{path}{key}", value
        yield from _tables(value, *names, path=f"{path}{key}.")


def _is_core(table: Keys) -> bool:
    return str(table.get("kind")).strip().lower() == "chloride"


def _places(name: str, table: Keys, key: str) -> list[_Place]:
    """The numbers of one key that have its unit: itself, its items, or those of its distribution."""
    value = table.get(key)
    if isinstance(value, dict):
        return [_Place(f"{name}.{key}", value, part) for part in _WITH_UNITS if part in value]
    if isinstance(value, list):
        return [_Place(f"{name}.{key}", value, index) for index in range(len(value))]
    return [_Place(f"{name}.{key}", table, key)] if key in table else []


def _units(places: list[_Place]) -> list[str]:
    return _distinct(place.unit for place in places)


def _distinct(units: Iterable[str]) -> list[str]:
    """Two spellings of one unit are one."""
    found: list[str] = []
    for unit in sorted(set(units) - {""}):
        if not any(_fits(unit, other) and conversion.convert(1.0, unit, other) == 1 for other in found):
            found.append(unit)
    return found


def _convert(places: list[_Place], around: list[str], target: str) -> None:
    """Into plain numbers in `target`. A bare one has the unit of the others of its key, or else of those `around`."""
    nearest = _units(places) or around
    for place in places:
        if found := place.read():
            number, unit = found
            _write(place, number * _factor(place, unit or _one_of(nearest, place), target))


def _one_of(units: list[str], place: _Place) -> str:
    """The unit of a bare number."""
    if len(units) > 1 and place.holder[place.key] != 0:
        raise InputError(f"{place.name} has no unit of chloride, and could be in {' or '.join(units)}. Write its own")
    return units[0] if units else ""


def _factor(place: _Place, unit: str, target: str) -> float:
    try:
        return factor(unit, target)
    except InputError as error:
        raise InputError(f"{place.name}: {error}") from None


def _write(place: _Place, number: float) -> None:
    # Twelve digits, so that one content written in two units is one input to a checkpoint.
    place.holder[place.key] = float(f"{number:.12g}")


def _dose(places: list[_Place], around: list[str], target: str) -> None:
    """A dose is a bare content times a length, or a mass for each unit of area."""
    for place in places if target else ():
        if found := place.read():
            number, unit = found
            if unit and not _fits(unit, "mm"):
                _write(place, number * _factor(place, unit, f"mm*{target}"))
            else:
                _write(place, conversion.convert(number, unit, "mm") * _factor(place, _one_of(around, place), target))


def _coefficient(places: list[_Place], target: str) -> None:
    """A rate for each kg/m³ or each per cent, however the contents are written."""
    standard = _kind(target) if places else None
    if standard is None or (scale := factor(target, standard)) == 1:
        return
    caution(
        f"{places[0].name} is read as a rate for each {standard} of chloride, although the contents are in {target}. "
        f"If it is for each {target}, multiply it by {1 / scale:.4g}."
    )
    for place in places:
        if isinstance(place.holder[place.key], Distribution):
            raise InputError(f"{place.name} has to be converted. Give it as a table, or the contents in {standard}")
        if found := place.read():
            try:
                _write(place, conversion.convert(*found, "1/year") * scale)
            except InputError as error:
                raise InputError(f"{place.name}: {error}") from None
