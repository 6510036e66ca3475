"""A study's pier, level by level. Numbers must be bare, and each loss measured and the same at every age."""

import itertools
import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from verification.references.outlines import faces_left
from verification.references.piers.column import EFFECTS, Column, Laws, Outline, Rod, Shell, Ties, lies_on, ring

Table = dict[str, Any]


@dataclass(frozen=True)
class Length:
    """A part of the height with one section."""

    start: float
    end: float
    column: Column


def lengths(study: Table, quarter_turns: int = 0) -> list[Length]:
    """The pier from its base up. With no turn, a positive moment stretches the face `bottom`; with two, `top`."""
    height = study["pier"]["height"]
    tables = [*study.get("corrosion", {}).get("zones", []), *study["section"]["bars"], study.get("jacket", {})]
    cuts = {0.0, height} | {min(table.get(key, 0.0), height) for table in tables for key in ("start", "end")}
    return [
        Length(start, end, turned(column_at(study, (start + end) / 2), quarter_turns))
        for start, end in itertools.pairwise(sorted(cuts))
    ]


def turned(column: Column, quarter_turns: int) -> Column:
    """The section turned about its axis. Bars are sorted, so that a symmetric section comes out the same."""
    rods = column.rods
    for _ in range(quarter_turns):
        rods = tuple(replace(rod, y=rod.z, z=-rod.y) for rod in rods)
    rounded = [replace(rod, y=round(rod.y, 3), z=round(rod.z, 3)) for rod in rods]
    return replace(column, rods=tuple(sorted(rounded, key=lambda rod: (rod.y, rod.z))))


def column_at(study: Table, level: float) -> Column:
    section = study["section"]
    concrete = study["concrete"]
    steel = study["steel"]
    corrosion = corrosion_at(study, level)
    depth = section.get("diameter") or section["height"]
    outline = Outline(section["shape"], section.get("width", depth), depth, section.get("wall", 0.0))
    stirrups = section["stirrups"]
    return Column(
        outline=outline,
        cover=section["cover"],
        fc=concrete["fc"],
        concrete_modulus=concrete.get("modulus", 5000 * math.sqrt(concrete["fc"])),
        peak_strain=concrete.get("peak_strain", max(0.0007 * concrete["fc"] ** 0.31, 0.002)),
        spalling_strain=concrete.get("spalling_strain", 0.006),
        fy=steel["fy"],
        fu=steel.get("fu", steel.get("fu_ratio", 1.25) * steel["fy"]),
        steel_strain=steel.get("ultimate_strain", 0.1),
        steel_modulus=steel.get("modulus", 200_000.0),
        rods=tuple(replace(rod, loss=loss_of(rod, outline, study, level)) for rod in _rods(section, outline, level)),
        ties=Ties(
            diameter=stirrups["diameter"],
            spacing=stirrups["spacing"],
            fy=stirrups.get("fy", steel["fy"]),
            spiral=stirrups.get("kind") == "spiral",
            legs=stirrups.get("legs", 2),
            hook=stirrups.get("hook", 135),
            loss=max(rule.get("stirrup_loss", 0.0) for rule in _rules_at(study, level)),
        ),
        shell=_shell(study.get("jacket"), level),
        effects=tuple(corrosion.get("effects", EFFECTS)),
        laws=Laws(**corrosion.get("laws", {})),
    )


def corrosion_at(study: Table, level: float) -> Table:
    corrosion = study.get("corrosion", {})
    for zone in corrosion.get("zones", []):
        if covers(zone, level):
            return {**corrosion, **zone}
    return corrosion


def covers(table: Table, level: float) -> bool:
    return table.get("start", 0.0) <= level <= table.get("end", math.inf)


def _rods(section: Table, outline: Outline, level: float) -> list[Rod]:
    rods = []
    for group in section["bars"]:
        if not covers(group, level):
            continue
        inset = section["cover"] + section["stirrups"]["diameter"] + group["diameter"] / 2
        if group.get("layout") == "layer":
            across = np.linspace(inset - outline.width / 2, outline.width / 2 - inset, group["count"])
            rods += [Rod(outline.depth / 2 - group["depth"], z, group["diameter"]) for z in across.tolist()]
        else:
            rods += ring(outline, group["count"], group["diameter"], group.get("depth", inset))
    return rods


def loss_of(rod: Rod, outline: Outline, study: Table, level: float) -> float:
    """The greatest loss of the faces that the bar lies on."""
    losses = [0.0]
    for rule in _rules_at(study, level):
        if any(lies_on(outline, rod, face) for face in rule.get("faces", ["all"])):
            losses.append(rule.get("loss", 0.0))
    return max(losses)


def _rules_at(study: Table, level: float) -> list[Table]:
    """The zones over this level, and the pier's own corrosion on the faces that they leave to it."""
    own = study.get("corrosion", {})
    zones = [own | zone for zone in own.get("zones", []) if covers(zone, level)]
    left = faces_left(own, zones)
    return zones + [own | {"faces": left}] * bool(left)


def _shell(jacket: Table | None, level: float) -> Shell | None:
    if jacket is None or not covers(jacket, level):
        return None
    modulus, strain = {"steel": (200_000.0, 0.15), "frp": (230_000.0, 0.015)}[jacket["kind"]]
    return Shell(
        kind=jacket["kind"],
        thickness=jacket["thickness"],
        modulus=jacket.get("modulus", modulus),
        ultimate_strain=jacket.get("ultimate_strain", strain),
        fy=jacket.get("fy", 0.0),
        corner_radius=jacket.get("corner_radius", 25.0),
    )
