"""The search for FORM's design points, for many limit states at once."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from rcdeg.errors import InputError
from rcdeg.probability.correlation import Correlation, Joint
from rcdeg.probability.distributions import Distribution
from rcdeg.probability.results import margins

# A family of limit states: the variables at m points and, for each point, the index of its problem, give m margins.
LimitStates = Callable[[Mapping[str, np.ndarray], np.ndarray], ArrayLike]
_Margin = Callable[[np.ndarray, np.ndarray], np.ndarray]

_FARTHEST = 37.0  # a probability underflows beyond this
_LONGEST_STEP = 5.0
_BACKTRACKS = 0.5 ** np.arange(1, 13)
_PROBES = 96
_RESTARTS = 3


@dataclass(frozen=True)
class FormOptions:
    """Settings of the search. Distances are in standard normal space.

    `tolerance` bounds the distance from the limit surface, and its square root the distance from the surface's normal
    through the origin; both change beta by about `tolerance`. `step` is the finite difference: raise both for a noisy
    limit state. With `probe`, points as far from the origin as the design point are tried too, and if one has failed
    the search starts again from it, since the point found was not the nearest.
    """

    max_iterations: int = 100
    tolerance: float = 1e-6
    step: float = 1e-6
    probe: bool = True

    def __post_init__(self) -> None:
        if not (self.max_iterations >= 1 and 0 < self.tolerance < 1 and 0 < self.step < 1):
            raise InputError("FORM needs max_iterations of 1 or more, and a tolerance and step between 0 and 1")


@dataclass(frozen=True)
class DesignPoints:
    """FORM's answers, one row for each problem. Where `converged` is False, `beta` is NaN and `messages` says why.

    `u` holds the design points in standard normal space, and `alpha` the unit normals there, towards failure.
    """

    beta: np.ndarray
    u: np.ndarray
    alpha: np.ndarray
    messages: np.ndarray
    evaluations: np.ndarray

    @property
    def converged(self) -> np.ndarray:
        return ~np.isnan(self.beta)

    @property
    def pf(self) -> np.ndarray:
        return ndtr(-self.beta)


def form_many(
    limit_states: LimitStates,
    variables: Mapping[str, Distribution],
    count: int,
    correlation: Correlation = None,
    *,
    start: ArrayLike | None = None,
    options: FormOptions | None = None,
) -> DesignPoints:
    """FORM for `count` problems that share their variables, advanced together so that each step is one call.

    `limit_states(x, rows)` gets flat arrays: point i has the values `x[name][i]` and belongs to problem `rows[i]`.
    `start` is a warm start in standard normal space, such as the `u` of an earlier result.
    """
    return find_design_points(limit_states, Joint(variables, correlation), count, start, options)


def find_design_points(
    limit_states: LimitStates,
    joint: Joint,
    count: int,
    start: ArrayLike | None = None,
    options: FormOptions | None = None,
) -> DesignPoints:
    """`form_many` on variables that are already joined."""
    options = options or FormOptions()
    evaluations = np.zeros(count, dtype=int)

    def margin(u: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """Margins at points of shape (problems, points, variables)."""
        points = u.shape[1]
        np.add.at(evaluations, rows, points)
        with np.errstate(all="ignore"):  # a trial step may leave the limit state's domain; it is then refused
            returned = limit_states(joint.values(u.reshape(-1, len(joint))), np.repeat(rows, points))
        return margins(returned, rows.size * points).reshape(rows.size, points)

    rows = np.arange(count)
    first = np.zeros((count, len(joint))) + (0.0 if start is None else np.asarray(start, dtype=float))
    found = DesignPoints(*_search(margin, first, rows, options), evaluations)
    again = rows[~found.converged & first.any(axis=1)]
    if again.size:
        _keep_nearer(found, again, _search(margin, np.zeros_like(first[again]), again, options))
    if options.probe:
        _probe(margin, found, options)
    return found


def _keep_nearer(found: DesignPoints, rows: np.ndarray, other: tuple[np.ndarray, ...]) -> np.ndarray:
    """Take the answers of another search where they are nearer the origin, and return those rows."""
    better = np.abs(other[0]) < np.where(found.converged[rows], np.abs(found.beta[rows]) - 1e-6, np.inf)
    for held, new in zip((found.beta, found.u, found.alpha, found.messages), other, strict=True):
        held[rows[better]] = new[better]
    return rows[better]


def _probe(margin: _Margin, found: DesignPoints, options: FormOptions) -> None:
    """Look for the other side of the limit surface just inside the design point's sphere, and search from there."""
    count, size = found.u.shape
    axes = np.concatenate([np.eye(size), -np.eye(size)])
    spread = np.random.default_rng(0).standard_normal((_PROBES, size))  # a fixed pattern
    turns = np.concatenate([axes, spread / np.linalg.norm(spread, axis=1, keepdims=True)])
    rows = np.arange(count)[found.converged & (np.abs(found.beta) > 0.1)]
    for restart in range(_RESTARTS + 1):
        if not rows.size:
            return
        side = np.sign(found.beta[rows])[:, None]
        leaning = 0.9 * (side * found.alpha[rows])[:, None] + turns
        ways = np.concatenate([np.broadcast_to(axes, (rows.size, *axes.shape)), leaning], axis=1)
        radius = np.abs(found.beta[rows]) - 0.02
        points = ways * (radius[:, None] / np.linalg.norm(ways, axis=2))[..., None]
        values = np.nan_to_num(side * margin(points, rows), nan=np.inf)
        crossed = values.min(axis=1) < 0
        starts, rows = points[crossed, values.argmin(axis=1)[crossed]], rows[crossed]
        improved = rows[:0]
        if rows.size and restart < _RESTARTS:
            improved = _keep_nearer(found, rows, _search(margin, _first_crossing(margin, starts, rows), rows, options))
        stuck = np.setdiff1d(rows, improved)
        found.beta[stuck] = np.nan
        found.messages[stuck] = "the limit surface comes nearer than the point found, where the search cannot follow it"
        rows = improved


def _first_crossing(margin: _Margin, ends: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The last point before the margin changes sign on the way from the origin to each of `ends`."""
    path = ends[:, None] * np.linspace(0, 1, 65)[:, None]
    safe = margin(path, rows) > 0
    return path[np.arange(rows.size), np.argmax(safe != safe[:, :1], axis=1) - 1]


def _search(
    margin: _Margin, start: np.ndarray, rows: np.ndarray, options: FormOptions
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Hasofer, Lind, Rackwitz and Fiessler's iteration, with a line search on the merit |u|²/2 + c|g|."""
    count, size = start.shape
    u, beta, alpha = start.copy(), np.full(count, np.nan), np.zeros_like(start)
    messages = np.full(count, f"no design point after {options.max_iterations} iterations", dtype=object)
    stencil = np.concatenate([np.zeros((1, size)), options.step * np.eye(size)])
    active = np.arange(count)
    for _ in range(options.max_iterations):
        values = margin(u[active, None] + stencil, rows[active])
        with np.errstate(invalid="ignore"):
            gradient = (values[:, 1:] - values[:, :1]) / options.step
        slope = np.linalg.norm(gradient, axis=1)
        messages[active[~np.isfinite(slope)]] = "the limit state is not a finite number at a point of the search"
        messages[active[slope == 0]] = "the limit state does not change with any variable at a point of the search"
        usable = np.isfinite(slope) & (slope > 0)
        active, slope, normal = active[usable], slope[usable], -gradient[usable] / slope[usable, None]
        gap, here = values[usable, 0] / slope, u[active]
        along = np.einsum("ij,ij->i", normal, here)
        aside = np.linalg.norm(here - along[:, None] * normal, axis=1)
        done = (np.abs(gap) < options.tolerance) & (aside < math.sqrt(options.tolerance))
        beta[active[done]], alpha[active], messages[active[done]] = (along + gap)[done], normal, ""
        lost = ~done & (np.linalg.norm(here, axis=1) > _FARTHEST)
        messages[active[lost]] = f"no limit surface within {_FARTHEST:g} standard deviations"
        going = ~done & ~lost
        active = active[going]
        if not active.size:
            break
        aim = ((along + gap)[:, None] * normal)[going]
        u[active], moved = _line_search(margin, here[going], aim, gap[going], slope[going], rows[active])
        # No shorter step is better either: a kink or noise. Close to the answer it costs nothing worth having.
        near = ~moved & (np.abs(gap[going]) < 1e-3) & (aside[going] < 0.03)
        beta[active[near]], messages[active[near]] = (along + gap)[going][near], ""
        messages[active[~moved & ~near]] = "the search stalled at a kink, a jump or noise in the limit state"
        active = active[moved]
        if not active.size:
            break
    return beta, u, alpha, messages


def _line_search(
    margin: _Margin, here: np.ndarray, aim: np.ndarray, gap: np.ndarray, slope: np.ndarray, rows: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The next points on the way to `aim`, and whether each is an improvement."""
    way = aim - here
    full = np.minimum(1.0, _LONGEST_STEP / np.linalg.norm(way, axis=1))
    radius = np.linalg.norm(here, axis=1)
    penalty = 2 * np.maximum(radius, np.linalg.norm(aim, axis=1)) + 1
    merit = 0.5 * radius**2 + penalty * np.abs(gap)
    descent = np.einsum("ij,ij->i", here, way) - penalty * np.abs(gap)
    result, waiting = here.copy(), np.arange(len(here))
    for fractions in (np.ones(1), _BACKTRACKS):
        lengths = full[waiting, None] * fractions
        trials = here[waiting, None] + lengths[..., None] * way[waiting, None]
        gaps = np.abs(margin(trials, rows[waiting])) / slope[waiting, None]
        merits = 0.5 * (trials**2).sum(axis=2) + penalty[waiting, None] * gaps
        enough = merits <= merit[waiting, None] + 0.1 * lengths * descent[waiting, None]
        taken = enough.any(axis=1)
        result[waiting[taken]] = trials[taken, np.where(enough, merits, np.inf).argmin(axis=1)[taken]]
        waiting = waiting[~taken]
        if not waiting.size:
            break
    return result, ~np.isin(np.arange(len(here)), waiting)
