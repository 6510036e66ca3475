"""A study's exposure and rates, applied to each of its bars through the years (docs/theory/durability.md)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from verification.references import ingress, outlines, steel_loss

MEASURED = ("ages", "loss", "remaining_diameter", "stirrup_loss", "stirrup_remaining_diameter")
RATE_KEYS = {"rate", "coefficient", "penetration", "current", "water_cement", "decay", *MEASURED}
EITHER = (
    ("current", "water_cement"),
    ("loss", "remaining_diameter"),
    ("stirrup_loss", "stirrup_remaining_diameter"),
    ("pitting_factor", "pit_length"),
)

Table = Mapping[str, Any]


@dataclass(frozen=True)
class History:
    """Each piece of steel in one length of the member. Losses have a row for each age.

    Attributes:
        initiation: Infinite if it is past the last age.
        cover: Clear, to the nearest face.
    """

    initiation: np.ndarray
    loss: np.ndarray
    least_section_loss: np.ndarray
    cover: np.ndarray


def zone_rules(study: Table) -> list[dict[str, Any]]:
    """The `[corrosion]` table of each zone, with all that it inherits, and last that of the rest, if it corrodes."""
    rest = {key: value for key, value in study["corrosion"].items() if key != "zones"}
    rest |= {key: study[key] for key in ("chloride", "carbonation") if key in study}
    rules = []
    for zone in study["corrosion"].get("zones", []):
        displaced = _displaced(rest, zone)
        rules.append({key: value for key, value in rest.items() if key not in displaced} | zone)
    if RATE_KEYS & set(rest):
        rules.append(rest)
    return rules


def _displaced(rest: Table, zone: Table) -> set[str]:
    """The keys that cannot stand beside the zone's own (docs/study-file.md, Inheritance)."""
    gone = {other for pair in EITHER for one, other in (pair, pair[::-1]) if one in zone}
    if _rate(zone) not in (None, _rate(rest)):
        gone |= RATE_KEYS
    if lengths := {np.size(zone[key]) for key in MEASURED if key in zone}:
        gone |= {key for key in MEASURED if key in rest and np.size(rest[key]) not in lengths}
    return gone


def _rate(table: Table) -> str | None:
    return table.get("rate", "measured" if {"loss", "remaining_diameter"} & set(table) else None)


def years(horizon: float, *also: float) -> np.ndarray:
    """The ages of the march: short steps at first, then a few to each year."""
    early = np.linspace(0, 1, 40) ** 2 * min(horizon, 4)
    return np.unique(np.concatenate([early, np.arange(0, horizon, 0.5), [horizon], also]).round(9))


def history(
    rule: Table, section: Table, centres: np.ndarray, diameters: np.ndarray, ages: np.ndarray, corrodes: np.ndarray
) -> History:
    """The steel at `centres` (z, y) under one of `zone_rules`. Only that marked in `corrodes` may corrode."""
    polygon = outlines.outline(section)
    cover = shapely.distance(shapely.points(centres), polygon.boundary) - diameters / 2
    initiation = np.full(len(centres), np.inf)
    content = np.zeros((len(ages), len(centres)))
    if "chloride" in rule:
        content = _chloride(rule["chloride"], polygon, centres, diameters, ages)
        initiation = ingress.first_reached(ages, content, rule["chloride"]["critical"])
    if "carbonation" in rule:
        sides = outlines.edges(polygon, rule["carbonation"].get("faces", ["all"]))
        depth = np.linalg.norm(outlines.nearest_exposed(centres, sides), axis=1) - diameters / 2
        initiation = np.minimum(initiation, (depth / rule["carbonation"]["coefficient"]) ** 2)
    if "initiation" in rule or not {"chloride", "carbonation"} & set(rule):
        initiation = np.full(len(centres), rule.get("initiation", 0.0))

    rate = rule.get("rate", "measured")
    if rate == "measured":
        initiation, loss = _measured(rule, diameters, initiation, ages)
    elif rate == "concentration":
        active = np.clip(ages[1:, None] - initiation, 0, np.diff(ages)[:, None])
        gained = rule["coefficient"] * (content[1:] + content[:-1]) / 2 * active
        loss = np.minimum(np.cumsum(np.vstack([0 * content[:1], gained]), axis=0), 1)
    else:
        loss = steel_loss.lost_area(steel_loss.penetration(rule, ages[:, None] - initiation, cover), diameters)
    loss = loss * corrodes
    least = loss
    if rule.get("pitting"):
        least = steel_loss.least_section_loss(loss, diameters, steel_loss.mean_pitting_factor(rule, diameters))
    return History(np.where(corrodes, initiation, np.inf), loss, least, cover)


def _chloride(
    chloride: Table, polygon: shapely.Polygon, centres: np.ndarray, diameters: np.ndarray, ages: np.ndarray
) -> np.ndarray:
    """The content at each bar's surface, on the side of the nearest exposed face."""
    faces = chloride.get("faces", ["all"])
    sides = outlines.edges(polygon, faces)
    towards = outlines.nearest_exposed(centres, sides)
    distance = np.linalg.norm(towards, axis=1)
    points = centres + towards * (diameters / 2 / distance)[:, None]
    washed = ingress.convection(chloride)
    if washed:
        polygon, sides = outlines.receded(polygon, sides, washed, chloride.get("wet_steps", False))
    cell = np.clip((np.min(distance - diameters / 2) - washed) / 12, 2, 4.5) / chloride.get("finer", 1)
    return ingress.contents(chloride, polygon, sides, points, ages, cell)


def _measured(
    rule: Table, diameters: np.ndarray, initiation: np.ndarray, ages: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    starts = []
    columns = []
    for diameter, begins in zip(diameters, initiation, strict=True):
        losses = rule.get("loss")
        if losses is None:
            losses = 1 - np.minimum(np.array(rule["remaining_diameter"]) / diameter, 1) ** 2
        losses = np.atleast_1d(losses).tolist()
        if "ages" not in rule:
            starts.append(0.0)
            columns.append(np.full(len(ages), losses[0]))
            continue
        starts.append(float(steel_loss.measured_start(rule["ages"], losses, begins)))
        columns.append(steel_loss.measured_loss(rule["ages"], losses, starts[-1], ages))
    return np.array(starts), np.column_stack(columns)
