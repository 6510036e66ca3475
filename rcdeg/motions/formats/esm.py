"""The two layouts of the European and Italian archives: DYNA (ESM, and ITACA today) and the older ITACA one."""

import re

from rcdeg.files.units import quantity_of
from rcdeg.motions.formats.channel import (
    NUMBER,
    Channel,
    NotARecord,
    free_values,
    header_number,
    is_vertical,
    quantity_named,
    stated_peak,
    stated_units,
)

DYNA_SIGNATURE = re.compile(r"^(?:EVENT_DATE_YYYYMMDD|SAMPLING_INTERVAL_S) *:", re.MULTILINE | re.IGNORECASE)
ITACA_SIGNATURE = re.compile(r"\A\s*Event Date & Time *:|^Time Increment \(s\) *:", re.MULTILINE | re.IGNORECASE)

_FIRST_VALUES = re.compile(rf"^[ \t]*{NUMBER}(?:[ \t+-][ \t\d.Ee+-]*)?$", re.MULTILINE)


def read_dyna(text: str, source: str) -> list[Channel]:
    header = _header(text)
    kind = _value(header, "DATA_TYPE")
    if "SPECTR" in kind.upper():
        raise NotARecord("it is a response spectrum")
    dt = header_number(_value(header, "SAMPLING_INTERVAL_S"), "SAMPLING_INTERVAL_S", source)
    count = header_number(_value(header, "NDATA"), "NDATA", source)
    units = _value(header, "UNITS") or None
    return [
        Channel(
            free_values(text.split("\n"), header.count("\n"), count, source),
            dt,
            units,
            _quantity(kind, units),
            vertical=is_vertical(_value(header, "STREAM")[-1:]) or is_vertical(_value(header, "COMPONENT")),
            header_peak=stated_peak(_value(header, r"PGA_CM/S\^2")) if (units or "").lower() == "cm/s^2" else None,
            caution="is unprocessed" if re.match("(?i)none|unproc", _value(header, "PROCESSING") or kind) else "",
        )
    ]


def read_itaca(text: str, source: str) -> list[Channel]:
    header = _header(text)
    series = header.rstrip().rpartition("\n")[2]
    if re.search("spectr|period|damping", series, re.IGNORECASE):
        raise NotARecord("it is a response spectrum")
    dt = header_number(_value(header, r"Time Increment \(s\)"), "time increment", source)
    count = header_number(_value(header, "Number of Data"), "number of data", source)
    units = stated_units(series)
    return [
        Channel(
            free_values(text.split("\n"), header.count("\n"), count, source),
            dt,
            units,
            _quantity(series, units),
            vertical=is_vertical(_value(header, "Orientation")),
            header_peak=stated_peak(_value(header, rf"PGA \({re.escape(units or '')}\)")),
        )
    ]


def _header(text: str) -> str:
    """All before the first line of numbers. The number of header lines differs from one release to the next."""
    first = _FIRST_VALUES.search(text)
    return text[: first.start()] if first else text + "\n"


def _value(header: str, key: str) -> str:
    """A key may follow another on its line."""
    match = re.search(rf"(?:^|: ){key} *:(.*)", header, re.MULTILINE | re.IGNORECASE)
    return re.split(r"(?:^| )[A-Z][A-Z_/^\d]+:", match[1])[0].strip() if match else ""


def _quantity(description: str, units: str | None) -> str:
    found = (quantity_named(description), quantity_of(units or ""))
    return next((name for name in found if name and name != "acceleration"), "acceleration")
