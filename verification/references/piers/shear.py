"""A cantilever's shear strength and its sway at shear failure, from a crack at 45 degrees tried at every level."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from verification.references.piers.bending import bend
from verification.references.piers.column import Column
from verification.references.piers.described import lengths
from verification.references.piers.pushing import READINGS, push

LEVELS = 400


@dataclass(frozen=True)
class Shares:
    """What the concrete and the reinforcement carry, and the strength that they give."""

    concrete: float
    reinforcement: float
    strength: float


def effective_depth(column: Column) -> float:
    if column.outline.is_round:
        return 0.8 * column.outline.depth
    return column.outline.depth / 2 + max(rod.y for rod in column.rods)


def most_from_reinforcement(column: Column) -> float:
    """The most shear that ties and a jacket may carry together (ACI 440.2R, after ACI 318)."""
    return 0.66 * math.sqrt(column.fc) * (2 * column.outline.wall or column.outline.width) * effective_depth(column)


def shares(column: Column, load: float, span: float) -> Shares:
    """By Sezen and Moehle (2004). A round section may take the mean of that and Kowalsky and Priestley's (2000)."""
    outline = column.outline
    gross = outline.area()
    solid = replace(outline, shape="rectangle") if outline.shape == "box" else outline
    cover = solid.area() - solid.area(column.core_inset)
    area = gross - cover * (1 - (column.cover_left(1) + column.cover_left(-1)) / 2)
    web = 0.8 * area
    if outline.shape == "box":
        web *= 2 * outline.wall * outline.depth / gross
    depth = effective_depth(column)
    cracking = 0.5 * math.sqrt(column.fc)
    concrete = cracking / np.clip(span / depth, 1.5, 4) * math.sqrt(1 + load / (cracking * gross)) * web
    ties = column.ties
    legs = math.pi / 2 if outline.is_round else ties.legs
    per_height = (
        legs * column.area_left(ties.diameter, ties.loss) * ties.fy * column.stress_left(ties.loss) / ties.spacing
    )
    most = most_from_reinforcement(column)
    bare = concrete + min(per_height * depth, most)
    strength = 1.15 * bare
    if outline.is_round:
        strength = max(strength, (bare + _kowalsky_priestley(column, load, span, web, per_height)) / 2)
    jacket = jacket_share(column)
    strength = max(strength, min(strength + jacket, concrete + most))
    return Shares(concrete, min(per_height * depth + jacket, most), strength)


def jacket_share(column: Column) -> float:
    """Priestley and others (1994) for steel, with flat plates at half; ACI 440.2R for a wrap."""
    shell = column.shell
    depth = column.outline.depth
    if shell is None:
        return 0.0
    if shell.kind == "frp":
        share = 0.8 * math.pi / 4 if column.outline.is_round else 1.0
        return 0.95 * 2 * shell.thickness * shell.modulus * 0.004 * depth * share
    walls = math.pi / 2 if column.outline.is_round else 1.0
    return walls * shell.thickness * shell.fy * depth * math.sqrt(3)


def at_every_level(study: dict[str, Any], force: float = 1.0) -> tuple[float, float]:
    """The least strength of any crack, and the least sway at which one fails (docs/theory/existing-piers.md).

    The sway goes as the sixth power of the demand, which `force` multiplies.
    """
    height = study["pier"]["height"]
    load = 1e3 * study["pier"]["axial_load"]
    parts = lengths(study)
    column = parts[0].column
    depth = column.outline.depth
    levels = (np.arange(LEVELS) + 0.5) * height / LEVELS
    each = [shares(part.column, load, height) for part in parts]
    within = [each[index] for index in np.searchsorted([part.end for part in parts], levels)]
    crack = round(LEVELS * effective_depth(column) / height)

    def crossed(name: str) -> np.ndarray:
        return np.convolve([getattr(level, name) for level in within], np.full(crack, 1 / crack), "valid")

    strength = crossed("strength")
    from_hinge = np.minimum(levels[: len(strength)] / depth, 2)

    def sway_under(demand: float) -> float:
        bare = 0.01 if column.outline.is_round else 0.005
        drift = (bare + 0.042 * crossed("reinforcement") / demand) * math.sqrt(min(height / depth, 4) / 2)
        margin = 0.55 * (crossed("concrete") + crossed("reinforcement")) / demand
        drift = np.maximum(drift, 0.01) * np.maximum(1, margin) ** 6
        drift *= np.maximum(1, strength / demand) ** (np.expm1(2 * from_hinge) / 2)
        if study["steel"].get("surface") == "plain":
            drift *= 0.8
        if column.ties.hook == 90:
            drift /= 1.2
        return float(drift.min() * height)

    built = {**study, "corrosion": {}}
    turns = max((0, 2), key=lambda turns: shear_at_peak(built, turns))
    peak = shear_at_peak(built, turns)
    if "jacket" not in study:
        return float(strength.min()), sway_under(force * peak)
    # What a jacket adds to the demand counts once the pier has swayed far enough to exert it.
    path = push(built, turns, READINGS[-1])
    exerted = np.maximum.accumulate(path.force + load * path.sway / height)
    unjacketed = {key: table for key, table in built.items() if key != "jacket"}
    demands = np.linspace(min(shear_at_peak(unjacketed, turns), peak), peak, 50)
    sways = np.array([sway_under(force * demand) for demand in demands])
    met = np.interp(sways, np.maximum.accumulate(path.sway), exerted) >= demands
    return float(strength.min()), float(sways[met].min(initial=sways[0]))


def shear_at_peak(study: dict[str, Any], quarter_turns: int) -> float:
    """The shear at which some level reaches its peak moment."""
    pier = study["pier"]
    load = 1e3 * pier["axial_load"]
    parts = lengths(study, quarter_turns)
    return min(bend(part.column, load).moment.max() / (pier["height"] - part.start) for part in parts)


def _kowalsky_priestley(column: Column, load: float, span: float, web: float, per_height: float) -> float:
    """At a low ductility, with the neutral axis where the curve has it at the peak moment."""
    depth = column.outline.depth
    curve = bend(column, load)
    peak = curve.until_damaged().moment.argmax()
    axis = curve.compressed[peak]
    steel = sum(column.area_left(rod.diameter, rod.loss) for rod in column.rods) / column.outline.area()
    factor = np.clip(3 - span / depth, 1, 1.5) * min(0.5 + 20 * steel, 1) * 0.29
    ties = per_height * (depth - axis - column.core_inset) * math.sqrt(3)
    return factor * math.sqrt(column.fc) * web + ties + load * (depth - axis) / (2 * span)
