"""PEER AT2 files: free text, a line with the count and the step, then the values."""

import re

from rcdeg.files.units import quantity_of
from rcdeg.motions.formats.channel import (
    NUMBER,
    Channel,
    free_values,
    header_number,
    is_vertical,
    quantity_named,
    stated_units,
)

# NGA-West2 and the old database write "NPTS= 4000, DT= .01 SEC"; NGA-West1 writes "4000 0.01 NPTS, DT".
SIGNATURE = re.compile(
    rf"^[ \t]*(?:NPTS *= *(\d+)[ \t,]*DT *= *({NUMBER})|(\d+)[ \t,]+({NUMBER})[ \t,]+NPTS[ \t,]+DT).*"
    r"(?=\s*\Z|\n\s*[-+.\d\u2212])",
    re.IGNORECASE | re.MULTILINE,
)
_BY_EXTENSION = {".vt2": "velocity", ".dt2": "displacement"}


def read(text: str, source: str) -> list[Channel]:
    match = SIGNATURE.search(text)
    assert match is not None
    header = text[: match.start()]
    count = header_number(match[1] or match[3], "count of points", source)
    dt = header_number(match[2] or match[4], "time step", source)
    extension = source[-4:].lower()
    units = stated_units(header)
    series = re.search(r"^\s*(?:acceleration|velocity|displacement)\b", header, re.IGNORECASE | re.MULTILINE)
    quantities = [quantity_of(units or ""), series and quantity_named(series[0]), _BY_EXTENSION.get(extension)]
    quantity = next((name for name in quantities if name and name != "acceleration"), "acceleration")
    if units is None and extension == ".at2" and not re.search(r"\bunits?\b", header, re.IGNORECASE):
        units = "g"  # the format's own unit
    values = free_values(text.split("\n"), header.count("\n") + 1, count, source)
    return [Channel(values, dt, units, quantity, vertical=_is_vertical(header))]


def _is_vertical(header: str) -> bool:
    """The component ends the second line, before the name of the station's owner in brackets."""
    line = [*header.split("\n"), ""][1]
    component = re.split(r"[,\s]+", line.rpartition(",")[2].partition("(")[0].strip())
    return is_vertical(component[-1])
