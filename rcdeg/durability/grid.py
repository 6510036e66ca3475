"""Fick's second law on a grid of cells, in the reduced time ``spread = D t`` (mm²), and two ways to solve it.

Each cell exchanges chloride with its four neighbours. A link that an exposed face cuts reaches the face itself, at its
true distance, which keeps curved and sloping faces second-order accurate. By default the cells are finest at the
corners of the exposed faces and grow away from them, so their number hardly depends on the size of the section.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import scipy
from numpy.typing import NDArray

from rcdeg.checks import Array
from rcdeg.durability.domain import Domain
from rcdeg.errors import InputError, caution

_USUAL_CELLS = 80_000
_MOST_CELLS = 400_000
_FINEST, _GROWTH = 0.7, 0.07
"""The default cell at a corner, mm, and what it gains for each mm away from it."""
_CELLS_A_RADIUS = 100
_CELLS_ACROSS = 20
_STAY = 0.5
"""The share of its content that a cell of the automaton keeps in a step."""


@dataclass(frozen=True, eq=False)
class Grid:
    """The cells of one symmetric part of a section, with a border of unused cells. Vectors list the active cells."""

    y: Array
    z: Array
    size: float
    """Of the finest cells, mm."""
    active: NDArray[np.bool_]
    volume: Array
    links: "scipy.sparse.csr_array"
    """Outflow from each cell to its neighbours, for given contents."""
    surface: Array
    """Conductance from each cell to the exposed faces."""
    frontage: Array
    """Length of exposed face at each cell."""


def _grid_lines(domain: Domain, axis: int) -> Array:
    lines = domain.lines(axis)
    mirror = domain.mirrors[axis]
    return lines if mirror is None else np.append(mirror, lines[lines > mirror + 1e-6])


def _cell_edges(lines: Array, foci: Array, finest: float, largest: float, growth: float = 0.0) -> Array:
    """Edges on each of `lines`, for cells that grow from `finest` at the `foci` up to `largest`."""
    parts = [lines[:1]]
    for start, end in pairwise(lines):
        at = np.linspace(start, end, int(min(4 * (end - start) / finest, 100_000)) + 2)
        away = np.abs((at[1:] + at[:-1])[:, None] / 2 - foci).min(axis=1, initial=1e12)
        cells = np.append(0.0, np.cumsum(np.diff(at) / np.minimum(finest + growth * away, largest)))
        count = max(int(np.ceil(cells[-1] - 1e-6)), 1)
        parts.append(np.interp(np.linspace(0, cells[-1], count + 1)[1:], cells, at))
    return np.pad(np.concatenate(parts), 1, mode="reflect", reflect_type="odd")


def _graded_edges(domain: Domain, lines: list[Array]) -> tuple[list[Array], float]:
    """The default edges along y and z, and the finest cell. Cells grow faster in an outline of many corners."""
    largest = [float(np.ptp(each)) / _CELLS_ACROSS for each in lines]
    if domain.curvature:
        largest = [1 / domain.curvature / _CELLS_A_RADIUS] * 2
    corners = domain.corners()
    finest = min(_FINEST if len(corners) else np.inf, *largest)
    growth = _GROWTH
    while True:
        edges = [_cell_edges(lines[i], np.unique(corners[:, i]), finest, largest[i], growth) for i in (0, 1)]
        if len(edges[0]) * len(edges[1]) <= _USUAL_CELLS:
            break
        growth *= 1.15
    if growth > 3 * _GROWTH:
        caution("The outline has too many corners for the default 2D chloride grid, which may be over 2 % out at them.")
    return edges, finest


def discretise(domain: Domain, size: float | None = None) -> Grid:
    """Cut a section into even cells of at most `size` mm or, by default, into graded ones."""
    lines = [_grid_lines(domain, axis) for axis in (0, 1)]
    box = float(np.ptp(lines[0]) * np.ptp(lines[1]))
    if size is None:
        edges, size = _graded_edges(domain, lines)
    elif box / size**2 > _MOST_CELLS:
        least = np.ceil(10 * np.sqrt(box / _MOST_CELLS)) / 10
        raise InputError(f"a cell of {size:g} mm gives over {_MOST_CELLS:,} cells here; use {least:g} mm or more")
    else:
        edges = [_cell_edges(each, np.empty(0), size, size) for each in lines]
    y, z = ((each[1:] + each[:-1]) / 2 for each in edges)
    centres = np.stack(np.meshgrid(y, z, indexing="ij"))
    widths = np.stack(np.meshgrid(*map(np.diff, edges), indexing="ij"))
    concrete = domain.contains(*centres)
    active = np.pad(concrete[1:-1, 1:-1], 1)
    count = int(active.sum())
    number = np.cumsum(active).reshape(active.shape) - 1
    here = centres[:, active]
    depth = domain.distance(*here)
    surface = np.zeros(count)
    frontage = np.zeros(count)
    exchange = scipy.sparse.csr_array((count, count))
    for axis, step in ((0, 1), (0, -1), (1, 1), (1, -1)):
        there = np.roll(centres, -step, axis + 1)[:, active]
        gap = np.abs(there[axis] - here[axis])
        face = widths[1 - axis][active]
        joined = np.flatnonzero(np.roll(active, -step, axis)[active])
        neighbour = np.roll(number, -step, axis)[active][joined]
        exchange = exchange + scipy.sparse.csr_array(((face / gap)[joined], (joined, neighbour)), shape=(count, count))
        cut = np.flatnonzero(~np.roll(concrete, -step, axis)[active])
        share, exposed = _crossing(domain, here[:, cut], there[:, cut])
        reach = np.maximum(share, 1e-3) * gap[cut]
        surface[cut] += exposed * face[cut] / reach
        frontage[cut] += exposed * face[cut] * np.where(share > 1e-3, np.minimum(depth[cut] / reach, 1), 0.707)
    if not surface.any():
        raise InputError(f"no cell of {size:g} mm touches an exposed face; use a smaller cell")
    links = scipy.sparse.csr_array(scipy.sparse.diags_array(exchange.sum(axis=1)) - exchange)
    return Grid(y, z, float(size), active, (widths[0] * widths[1])[active], links, surface, frontage)


def _crossing(domain: Domain, inside: Array, outside: Array) -> tuple[Array, NDArray[np.bool_]]:
    """How far along each link the concrete ends, and whether the face there is exposed."""
    share = np.zeros(inside.shape[1])
    for step in 0.5 ** np.arange(1, 36):
        share += step * domain.contains(*(inside + (share + step) * (outside - inside)))
    return share, domain.distance(*(inside + share * (outside - inside))) < 1e-5


def decay_by_modes(grid: Grid, start: Array, surface: Array, spreads: Array) -> Array:
    """Contents (spreads, cells) as `start` diffuses, with zero content beyond the `surface` conductances.

    The system is projected on a rational Krylov space and each mode decays exactly, so there is no time step.
    """
    from scipy.sparse.linalg import splu

    root = np.sqrt(grid.volume)
    scale = scipy.sparse.diags_array(1 / root)
    system = scipy.sparse.csc_array(scale @ (grid.links + scipy.sparse.diags_array(surface)) @ scale)
    identity = scipy.sparse.eye_array(len(root), format="csc")
    shifts = np.geomspace(2 * spreads[0], spreads[-1] / 100, 4)
    factors = [splu(identity + shift * system, permc_spec="MMD_AT_PLUS_A") for shift in shifts]
    basis = np.empty((min(57, len(root)), len(root)))
    basis[0] = root * start / np.linalg.norm(root * start)
    for index in range(1, len(basis)):
        vector = factors[index % len(factors)].solve(basis[index - 1])
        for _ in range(2):
            vector -= (basis[:index] @ vector) @ basis[:index]
        if (norm := np.linalg.norm(vector)) < 1e-13:
            basis = basis[:index]
            break
        basis[index] = vector / norm
    rates, shapes = np.linalg.eigh(basis @ (system @ basis.T))
    modes = shapes.T @ basis
    return (np.exp(-np.outer(spreads, np.maximum(rates, 0))) * (modes @ (root * start))) @ modes / root


def decay_by_automaton(grid: Grid, start: Array, surface: Array, spreads: Array, most_steps: int) -> Array:
    """The same by the cellular automaton of Biondini and others (2004), as cited by Titi and Biondini.

    In a step each cell keeps half its content and takes an eighth of each neighbour's, which is Fick's law for
    ``D dt = dx^2 / 8``. The step follows from the cells, never from D, and a cell close to a face gives up no more
    than it holds. Every new content is thus a weighted mean of old ones, and cannot overshoot. Returns the rows
    reached within `most_steps`.
    """
    longest = (1 - _STAY) * np.min(grid.volume / np.maximum(grid.links.diagonal(), 1e-12))
    content = start
    rows = []
    for interval in np.diff(spreads, prepend=0.0):
        steps = int(np.ceil(interval / longest))
        if (most_steps := most_steps - steps) < 0:
            break
        step = interval / steps
        outflow = step * (grid.links + scipy.sparse.diags_array(surface))
        capacity = np.maximum(grid.volume, outflow.diagonal())
        rule = scipy.sparse.csr_array(
            scipy.sparse.eye_array(len(start)) - scipy.sparse.diags_array(1 / capacity) @ outflow
        )
        for _ in range(steps):
            content = rule @ content
        rows.append(content)
    return np.reshape(rows, (len(rows), len(start)))
