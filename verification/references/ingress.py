"""Chloride ingress by explicit finite differences, marched through the years (docs/theory/durability.md)."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import shapely
from scipy.interpolate import RegularGridInterpolator
from scipy.special import erfc

from verification.references.outlines import Edge

YEAR = 365.25 * 86400
DAYS_28 = 28 / 365.25
TAKEWAKA_CEMENTS = {"high-early-strength": 1.2, "portland": 1.0, "slag": 0.3, "alumina": 0.08}
FIB_AGEING = {"portland": 0.30, "fly-ash": 0.60, "slag": 0.45}
FIB_CONVECTION = {"splash": 8.9, "submerged": 0.0, "spray": 0.0}
NEIGHBOURS = ((1, 0), (-1, 0), (0, 1), (0, -1))

Table = Mapping[str, Any]


def coefficient(chloride: Table) -> Any:
    """D as given, or from the mix, mm²/year."""
    if "diffusion" in chloride:
        return chloride["diffusion"]
    ratio = chloride["water_cement"]
    if "life-365" in (chloride.get("model"), chloride.get("mix_model")):
        silica_fume = np.minimum(chloride.get("silica_fume", 0), 0.15)
        return 10 ** (-12.06 + 2.40 * ratio) * np.exp(-16.5 * silica_fume) * 1e6 * YEAR
    # Frangopol, Lin and Estes (1997), Eq. 2 and 3, in in²/s.
    per_cent = 100 * ratio
    cement = TAKEWAKA_CEMENTS[chloride.get("cement", "portland")]
    return cement * 10 ** (-6.274 - 0.076 * per_cent + 0.00113 * per_cent**2) * 25.4**2 * YEAR


def spread(chloride: Table, ages: np.ndarray) -> np.ndarray:
    """What stands for D t at each age, mm²."""
    model = chloride.get("model", "fick")
    if model == "life-365":
        return _life_365_spread(chloride, ages)
    if model != "fib":
        return coefficient(chloride) * ages
    ageing = chloride.get("ageing", FIB_AGEING.get(chloride.get("cement", "")))
    warmth = np.exp(4800 * (1 / 293 - 1 / (chloride.get("temperature", 20) + 273.15)))
    return warmth * coefficient(chloride) * 0.0767**ageing * ages ** (1 - ageing)


def convection(chloride: Table) -> Any:
    """Depth of fib's convection zone, mm."""
    return chloride.get("convection", FIB_CONVECTION.get(chloride.get("exposure", ""), 0.0))


def contents(
    chloride: Table, polygon: shapely.Polygon, sides: list[Edge], points: np.ndarray, ages: np.ndarray, cell: float
) -> np.ndarray:
    """The content at each age (rows) and point (z, y). The ages rise from 0, and hold each year of a de-icing dose.

    Each cell trades with its four neighbours. A link that leaves the concrete ends on the face.
    """
    corners = shapely.get_coordinates(polygon)
    straight = all(np.min(np.abs(edge.end - edge.start)) < 1e-6 for edge in sides)
    tips = _tips(sides)
    lines = [
        _square_lines(corners[:, axis], cell) if straight else _even_lines(corners[:, axis], cell, tips[:, axis])
        for axis in (0, 1)
    ]
    centres = [(line[1:] + line[:-1]) / 2 for line in lines]
    z, y = np.meshgrid(*centres, indexing="ij")
    sizes = np.meshgrid(*map(np.diff, lines), indexing="ij")
    inside = shapely.contains_xy(polygon, z, y)

    links = []
    to_face = np.zeros(z.shape)
    face_per_area = np.zeros(z.shape)
    for step in NEIGHBOURS:
        size = sizes[abs(step[1])]
        linked = inside & _neighbour(np.pad(inside, 1), step)
        gap = (size + _neighbour(np.pad(size, 1, mode="edge"), step)) / 2
        links.append((linked / (gap * size)).astype(np.float32))
        ends = inside & ~linked
        distance, exposed = _face_ahead(np.column_stack([z[ends], y[ends]]), np.array(step), sides)
        to_face[ends] += exposed / (np.maximum(distance, 1e-3) * size[ends])
        face_per_area[ends] += exposed / size[ends]

    deicing = chloride.get("model") == "deicing"
    initial = chloride.get("initial", 0.0)
    padded = np.zeros(np.add(z.shape, 2), np.float32)
    gained = padded[1:-1, 1:-1]
    to_face = (to_face * (not deicing)).astype(np.float32)
    stable = 0.9 / np.max(sum(links))
    history = [np.zeros(len(points))]
    for start, end, increase in zip(ages[:-1], ages[1:], np.diff(spread(chloride, ages)), strict=True):
        surface = 0.0
        if not deicing:
            built_up = min((start + end) / 2 / max(chloride.get("build_up", 0), 1e-9), 1)
            surface = (chloride["surface"] - initial) * built_up
        elif start == int(start):
            gained += chloride["dose"] * face_per_area
        count = math.ceil(increase / stable)
        part = np.float32(increase / count)
        weights = [part * link for link in links]
        # The trade with the face is implicit, since a cell's centre may lie very near it.
        supplied = part * to_face * np.float32(surface)
        kept = 1 - sum(weights)
        damping = 1 / (1 + part * to_face)
        for _ in range(count):
            new = kept * gained + supplied
            for weight, step in zip(weights, NEIGHBOURS, strict=True):
                new += weight * _neighbour(padded, step)
            gained[:] = new * damping + 1e-20
        history.append(RegularGridInterpolator(centres, gained)(points))
    return initial + np.array(history)


def slab_share(depth: Any, thickness: Any, spreads: Any, both_faces: bool) -> np.ndarray:
    """The share of the surface's content at a depth in a slab, by images (Crank 1975, Eq. 2.67). For many samples."""
    length = thickness * (1 if both_faces else 2)
    reach = 2 * np.sqrt(np.maximum(spreads, 1e-12))
    share = 0
    for image in range(4):
        pair = erfc((image * length + depth) / reach) + erfc(((image + 1) * length - depth) / reach)
        share = share + (-1) ** image * pair
    return np.asarray(share)


def first_reached(ages: np.ndarray, values: np.ndarray, level: Any) -> np.ndarray:
    """The age at which each column of `values` first reaches the level, and infinity if it never does."""
    excess = values - level
    after = np.argmax(excess >= 0, axis=0)
    before = np.maximum(after - 1, 0)
    columns = np.arange(values.shape[1])
    short = -excess[before, columns]
    rise = np.maximum(excess[after, columns] + short, 1e-300)
    age = ages[before] + (ages[after] - ages[before]) * np.clip(short, 0, rise) / rise
    return np.where(np.any(excess >= 0, axis=0), age, np.inf)


def _life_365_spread(chloride: Table, ages: np.ndarray) -> np.ndarray:
    """The instant's D, summed day by day. The months take their turns."""
    from_mix = 0.2 + 0.4 * (chloride.get("fly_ash", 0) / 0.5 + chloride.get("slag", 0) / 0.7)
    exponent = chloride.get("ageing", min(from_mix, 0.6))
    days = np.arange(math.ceil(np.max(ages) * 365.25) + 2) / 365.25
    middle = (days[1:] + days[:-1]) / 2
    ageing = (DAYS_28 / np.minimum(middle + DAYS_28, 25)) ** exponent
    kelvin = np.atleast_1d(chloride.get("temperature", 20.0)) + 273.15
    warmth = np.exp(35000 / 8.314 * (1 / 293.15 - 1 / kelvin))
    # No month of casting is given, so each is as likely.
    daily = coefficient(chloride) * ageing * warmth.mean() / 365.25
    return np.interp(ages, days, np.concatenate([[0], np.cumsum(daily)]))


def _tips(sides: list[Edge]) -> np.ndarray:
    """The points at which an exposed face meets a sealed one."""
    sealed = {tuple(point) for edge in sides if not edge.exposed for point in (edge.start, edge.end)}
    exposed = {tuple(point) for edge in sides if edge.exposed for point in (edge.start, edge.end)}
    return np.reshape(sorted(sealed & exposed), (-1, 2))


def _even_lines(corners: np.ndarray, cell: float, tips: np.ndarray) -> np.ndarray:
    """Even but near the `tips`. The flux is unbounded there, and the error falls only as fast as the cell does."""
    at = np.linspace(corners.min(), corners.max(), 4001)
    away = np.abs((at[1:] + at[:-1])[:, None] / 2 - tips).min(axis=1, initial=np.inf)
    cells = np.append(0, np.cumsum(np.diff(at) / np.minimum(cell / 4 + 0.1 * away, cell)))
    return np.interp(np.linspace(0, cells[-1], round(cells[-1]) + 1), cells, at)


def _square_lines(corners: np.ndarray, cell: float) -> np.ndarray:
    """For an outline of right angles: lines that hold each face and widen away from it."""
    faces = np.unique(corners.round(6))
    lines = [faces[:1]]
    for start, end in zip(faces[:-1], faces[1:], strict=True):
        half = [0.0]
        while half[-1] < (end - start) / 2:
            half.append(half[-1] + cell + 0.04 * half[-1])
        offsets = np.array(half) / half[-1] * (end - start) / 2
        lines += [start + offsets[1:], end - offsets[-2::-1]]
    return np.concatenate(lines)


def _neighbour(padded: np.ndarray, step: tuple[int, int]) -> np.ndarray:
    rows, columns = padded.shape
    return padded[1 + step[0] : rows - 1 + step[0], 1 + step[1] : columns - 1 + step[1]]


def _face_ahead(points: np.ndarray, direction: np.ndarray, sides: list[Edge]) -> tuple[np.ndarray, np.ndarray]:
    """The distance from each point to the first edge in a direction, and whether that edge is exposed."""
    across = direction[::-1]
    distance = np.full(len(points), np.inf)
    exposed = np.zeros(len(points), bool)
    for edge in sides:
        extent = (edge.end - edge.start) @ across
        if abs(extent) < 1e-9:
            continue
        place = (points - edge.start) @ across / extent
        ahead = (edge.start + np.outer(place, edge.end - edge.start) - points) @ direction
        nearer = (place >= 0) & (place <= 1) & (ahead >= 0) & (ahead < distance)
        distance[nearer] = ahead[nearer]
        exposed[nearer] = edge.exposed
    return distance, exposed
