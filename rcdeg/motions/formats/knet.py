"""K-NET and KiK-net ASCII files: 17 header lines, then integer counts that need a scale and have an offset."""

import re

from rcdeg.errors import InputError
from rcdeg.motions.formats.channel import NUMBER, Channel, free_values, header_number, is_vertical, stated_peak

SIGNATURE = re.compile(r"\A\s*Origin Time.*\n\s*Lat\.", re.IGNORECASE)

# KiK-net numbers its components: 1 in a name is the borehole sensor and 2 the one on the surface.
_KIKNET = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}


def read(text: str, source: str) -> list[Channel]:
    memo = re.search(r"^Memo\..*", text, re.IGNORECASE | re.MULTILINE)
    if memo is None:
        raise InputError(f'{source}: the K-NET header has no "Memo." line. The file is cut off; download it again.')
    header = text[: memo.end()]

    def value(key: str) -> str:
        match = re.search(rf"^{re.escape(key)}[ \t]*(.*)", header, re.IGNORECASE | re.MULTILINE)
        return match[1].strip() if match else ""

    frequency = header_number(value("Sampling Freq(Hz)"), "sampling frequency", source)
    duration = header_number(value("Duration Time(s)"), "duration", source)
    scale = re.fullmatch(rf"({NUMBER}) *\((.+)\) */ *({NUMBER})", value("Scale Factor"))
    full_scale, full_count = (header_number(scale and scale[i], "scale factor", source) for i in (1, 3))
    counts = free_values(text.split("\n"), header.count("\n") + 1, max(round(duration * frequency, 0), 1), source)
    component = _KIKNET.get(value("Dir."), value("Dir."))
    return [
        Channel(
            (counts - counts.mean()) * full_scale / full_count,
            1 / frequency,
            scale and scale[2],
            vertical=is_vertical(component),
            header_peak=stated_peak(value("Max. Acc. (gal)")),
            caution="is from a borehole sensor, not the surface" if component in ("NS1", "EW1", "UD1") else "",
        )
    ]
