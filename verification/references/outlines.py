"""The outline of a study's section, and which of its faces are exposed.

Points are (z, y) in mm: across, and up from the centroid, as in the table `corrosion_bars`.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from shapely import affinity

LOOKS = {"top": (0, 1), "bottom": (0, -1), "left": (-1, 0), "right": (1, 0)}
GROUPS = {"all": tuple(LOOKS), "sides": ("left", "right"), "front": ("top",), "back": ("bottom",)}


@dataclass(frozen=True)
class Edge:
    start: np.ndarray
    end: np.ndarray
    exposed: bool


def outline(section: Mapping[str, Any]) -> shapely.Polygon:
    """The concrete of a `[section]` table."""
    shape = section["shape"]
    if shape == "circle":
        # Each quarter ends on a vertex.
        polygon = affinity.rotate(_regular(section["diameter"] / 2, 360), 0.5)
    elif shape == "octagon":
        polygon = _regular(section["diameter"] / 2, 8)
    elif shape == "polygon":
        polygon = shapely.Polygon(section["points"])
    else:
        half = section["width"] / 2
        height = section["height"]
        polygon = shapely.box(-half, 0, half, height)
        if shape == "tee":
            flange = section["flange_width"] / 2
            polygon |= shapely.box(-flange, height - section["flange_thickness"], flange, height)
        if shape == "box":
            polygon -= polygon.buffer(-section["wall"], join_style="mitre")
    centroid = polygon.centroid
    return shapely.geometry.polygon.orient(affinity.translate(polygon, -centroid.x, -centroid.y))


def edges(polygon: shapely.Polygon, faces: Collection[str]) -> list[Edge]:
    """Every edge. A face is named by the way it looks, within 45 degrees, and those of a void are `inside`."""
    names = [name for face in faces for name in GROUPS.get(face, (face,))]
    found = []
    for ring in [polygon.exterior, *polygon.interiors]:
        corners = np.array(ring.coords)
        for start, end in zip(corners[:-1], corners[1:], strict=True):
            along = (end - start) / np.linalg.norm(end - start)
            outward = np.array([along[1], -along[0]])
            if ring.equals(polygon.exterior):
                exposed = any(outward @ LOOKS[name] > math.sqrt(0.5) - 1e-9 for name in names if name in LOOKS)
            else:
                exposed = "inside" in names
            found.append(Edge(start, end, exposed))
    return found


def receded(
    polygon: shapely.Polygon, sides: list[Edge], depth: float, wet_steps: bool = False
) -> tuple[shapely.Polygon, list[Edge]]:
    """The concrete and its edges once the exposed faces have moved straight inwards.

    A step that is left where such a face ends is sealed, or with `wet_steps` exposed.
    """
    exposed = shapely.MultiLineString([(edge.start, edge.end) for edge in sides if edge.exposed])
    curved = len(sides) > 100
    strip = shapely.line_merge(exposed).buffer(depth, cap_style="flat" if curved else "square", join_style="mitre")
    left = shapely.geometry.polygon.orient((polygon - strip).simplify(1e-6))
    moved = []
    for edge in edges(left, []):
        middle = shapely.Point((edge.start + edge.end) / 2)
        is_new = polygon.boundary.distance(middle) > 1e-3
        moved.append(Edge(edge.start, edge.end, is_new and (wet_steps or exposed.distance(middle) > 0.9 * depth)))
    return left, moved


def nearest_exposed(points: np.ndarray, sides: list[Edge]) -> np.ndarray:
    """For each point, the step (z, y) to the nearest exposed face."""
    exposed = shapely.MultiLineString([(edge.start, edge.end) for edge in sides if edge.exposed])
    lines = shapely.shortest_line(shapely.points(points), exposed)
    return shapely.get_coordinates(lines)[1::2] - points


def widths(polygon: shapely.Geometry, levels: np.ndarray) -> np.ndarray:
    """The width of the material at each level y."""
    lines = shapely.linestrings([[(-1e5, level), (1e5, level)] for level in levels])
    return shapely.length(shapely.intersection(lines, polygon))


def _regular(inner_radius: float, sides: int) -> shapely.Polygon:
    angles = (np.arange(sides) + 0.5) * 2 * math.pi / sides
    radius = inner_radius / math.cos(math.pi / sides)
    return shapely.Polygon(radius * np.column_stack([np.cos(angles), np.sin(angles)]))


def faces_left(member: Mapping[str, Any], zones: Collection[Mapping[str, Any]]) -> list[str]:
    """The faces of a member's own corrosion that none of these zones has. Both of the `sides` go by that name too."""

    def single(table: Mapping[str, Any]) -> set[str]:
        return {name for face in table.get("faces", ["all"]) for name in GROUPS.get(face, (face,))}

    left = single(member).difference(*map(single, zones))
    return sorted(left) + ["sides"] * ({"left", "right"} <= left)
