"""Inclined cracks make the bars at one level carry the moment of a level nearer to the support.

Plane sections lack that, so a weak length that is a hair stronger than its own moment never fails in them.
"""

import copy
from typing import Any

#: In depths. That is under half of the shift z / 2 of cracks at 45 degrees (EN 1992-1-1, 9.2.1.3).
SHIFT = 1 / 6


def shifted(study: dict[str, Any]) -> dict[str, Any]:
    """The study with the edges of its zones, bars and jacket moved towards the nearer end that takes a moment."""
    study = copy.deepcopy(study)
    section = study["section"]
    shift = SHIFT * (section.get("diameter") or section["height"])
    zones = study.get("corrosion", {}).get("zones", [])
    for table in (*zones, *section["bars"], study.get("jacket", {})):
        for key in table.keys() & {"start", "end"}:
            table[key] = _moved(table[key], shift, study["pier"])
    return study


def _moved(level: float, shift: float, pier: dict[str, Any]) -> float:
    height = pier["height"]
    if not 0 < level < height:
        return level
    if pier.get("base") == "pinned" or (pier.get("top") == "fixed" and level > height / 2):
        return min(level + shift, height)
    return max(level - shift, 0.0)
