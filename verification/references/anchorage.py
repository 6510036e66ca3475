"""The force that each bar has picked up by bond at each section (docs/theory/rating.md)."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from verification.references import beams, fibres
from verification.references.codes import Code

Table = Mapping[str, Any]


def anchored(
    study: Table, code: Code, lengths: list[beams.Length], here: beams.Length, x: np.ndarray
) -> fibres.Section:
    """The section of `here` at each x. A bar that cannot reach its yield force counts with a smaller area."""
    bars = []
    for built, left in zip(here.built, here.section.bars, strict=True):
        held = [length for length in lengths if built in length.built]
        cuts = [held[0].start] + [length.end for length in held]
        bonded = np.append(0, np.cumsum(np.diff(cuts) * [_bond(study, length, built) for length in held]))
        before = np.interp(x, cuts, bonded)
        share = np.minimum(
            _picked_up(study, code, held[0], built, before, cuts[0] == 0),
            _picked_up(study, code, held[-1], built, bonded[-1] - before, cuts[-1] == lengths[-1].end),
        )
        force = share * built.area * built.layer.get("fy", study["steel"]["fy"])
        bars.append(replace(left, area=np.minimum(left.area, force / left.fy)))
    return replace(here.section, bars=bars)


def _picked_up(
    study: Table, code: Code, last: beams.Length, built: beams.Placed, bonded: np.ndarray, at_support: bool
) -> np.ndarray:
    """The share of its force as built that a bar holds, `bonded` mm of sound bond from its `last` section."""
    rating = study["rating"]
    needed = _development_length(study, code, last, built)
    bond = _bond(study, last, built)
    if at_support:
        hook = code.hook(built.layer["diameter"], _room(study, last, built))
        hook *= rating.get("end_hooks", "end_anchorage" not in rating)
        return hook + (rating.get("end_anchorage", (1 - hook) * needed) * bond + bonded) / needed
    beyond = study["beam"].get("anchorage", max(last.section.grid.height, 40 * built.layer["diameter"])) or needed
    bond = min(_bond(study, last, other) for other in last.built if other.layer["face"] == built.layer["face"])
    return (beyond * bond + bonded) / needed


def _bond(study: Table, length: beams.Length, built: beams.Placed) -> float:
    corrosion = study.get("corrosion", {})
    if "bond" not in corrosion.get("effects", beams.EFFECTS):
        return 1.0
    loss = length.losses[length.built.index(built)]
    return float(np.exp(-corrosion.get("laws", {}).get("bond_decay", 5.61) * loss))


def _room(study: Table, last: beams.Length, built: beams.Placed) -> float:
    """From a bar's centre to the nearest face, or half way to the next bar."""
    grid = last.section.grid
    diameter = built.layer["diameter"]
    rise = built.y - grid.levels[0]
    inset = beams.bar_cover(study["section"]) + diameter / 2
    count = sum(other.count for other in last.built if abs(other.y - built.y) <= diameter)
    width = np.interp(built.y, grid.middles, grid.widths)
    room = min((width - 2 * inset) / (count - 1) / 2, rise, grid.height - rise)
    return min(room, inset) if "sides" in built.faces else room


def _development_length(study: Table, code: Code, last: beams.Length, built: beams.Placed) -> float:
    grid = last.section.grid
    rise = built.y - grid.levels[0]
    room = _room(study, last, built)
    fy = built.layer.get("fy", study["steel"]["fy"])
    length = code.development_length(last.section.fc, fy, built.layer["diameter"], room, rise, grid.height)
    return length * (2.25 if study["steel"].get("surface") == "plain" else 1)
