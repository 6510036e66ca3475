"""Monotonic and cyclic pushover of a pier."""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rcdeg.checks import require_kind
from rcdeg.engines import weakening
from rcdeg.engines.cycles import cycle_table
from rcdeg.engines.opensees.curvature import check_direction
from rcdeg.engines.opensees.gauges import HingeGauge, hinge_gauges
from rcdeg.engines.opensees.library import load_opensees
from rcdeg.engines.opensees.piers import build_piers, pier_solver
from rcdeg.engines.opensees.solver import LOAD_RATE, Solver, quietly
from rcdeg.engines.opensees.sticks import PierTags, crushed
from rcdeg.engines.opensees.tracing import Pushover, Reading, no_capacity, not_started, trace
from rcdeg.engines.opensees.weakened import weakened
from rcdeg.engines.strains import most_strained, strain_table, unstrained
from rcdeg.errors import InputError
from rcdeg.structure.members.pier import Pier
from rcdeg.structure.piers.backbone import sliding_flexibility, without_sliding
from rcdeg.structure.piers.bending import symmetric
from rcdeg.structure.piers.capacity import displacement_capacity
from rcdeg.structure.piers.column import Column, columns_of, weakest_parts
from rcdeg.structure.piers.limits import splice_moment
from rcdeg.structure.piers.stick import Stick, stick
from rcdeg.structure.sections.fibres import DEFAULT_STRIPS

if TYPE_CHECKING:
    from pandas import DataFrame

Array = NDArray[np.float64]

#: The steps of a pushover do not tell peaks apart that are within this share.
_ALIKE = 0.002


@dataclass(frozen=True, eq=False)
class CyclicPushover:
    """Top displacement (mm), lateral force (kN) and base moment (kN·m, with P-delta) at each step.

    Unless the status is "ok" the arrays stop short of the history: "collapsed" when the core crushed to its centre, or
    the pier dropped its load after a shear failure, or fell away under soft bearings.
    `failure` is the mode by which it passed its ultimate point.
    """

    displacement: Array
    force: Array
    moment: Array
    status: Literal["ok", "no_capacity", "collapsed", "not_converged"]
    failure: str = ""
    states: Array | None = field(default=None, repr=False)

    @property
    def strains(self) -> "DataFrame":
        """As `Pushover.strains`, a row a step, for the most strained hinge."""
        return strain_table(self.states)

    @property
    def cycles(self) -> "DataFrame":
        """A row for each whole cycle, which runs through two reversals and back to where it began.

        `amplitude` (mm) and `force` (kN) are half the range between its tips, and the secant `stiffness` (kN/mm) is
        their ratio. `energy` (kN·m) is the work done in it, and `damping` the equivalent viscous ratio.
        """
        return cycle_table(self.displacement, self.force)

    @property
    def energy(self) -> float:
        """Work done by the lateral force, kN·m."""
        return float(np.trapezoid(self.force, self.displacement)) / 1000


def _loaded(model: Stick, direction: int) -> tuple[Solver, PierTags] | None:
    """The pier under its weight, with a pattern 2 whose load factor is the lateral force in kN."""
    ops = load_opensees()
    (tags,) = build_piers(ops, (model,))
    solver = pier_solver(ops, (model,))
    if not solver.hold_loads():
        return None
    ops.timeSeries("Linear", 2, "-factor", LOAD_RATE)
    ops.pattern("Plain", 2, 2)
    ops.load(tags.top_node, 1000.0 * direction, 0.0, 0.0)
    return solver, tags


def _base_moment(pier: Pier, force: float, displacement: float) -> float:
    """The overturning moment, kN·m. The weight has no lever across springs that only slide."""
    sliding = 1000 * force * sliding_flexibility(pier)
    return (force * pier.height + pier.axial_load * (displacement - sliding)) / 1000


def pushed_direction(pier: Pier, direction: int | None, strips: int = DEFAULT_STRIPS) -> int:
    """That which is asked for, or else the weaker.

    A round pier whose top and bottom are alike may be turned to a worse side. Neither face then names the stronger way.
    """
    if direction is None:
        return _weaker_direction(pier, strips)
    check_direction(direction)
    turned = stick(replace(pier, hinge="fibre"), strips).pier
    if bends_alike(pier) and not bends_alike(turned):
        return _weaker_direction(pier, strips)
    return direction


def bends_alike(pier: Pier) -> bool:
    """Whether its top and bottom faces are alike at every level."""
    return all(symmetric(stretch.section) for stretch in pier.along)


@lru_cache(maxsize=16)
@quietly()
def _weaker_direction(pier: Pier, strips: int) -> int:
    """The direction whose pushover has the lower peak; 1 if they are alike. It may wipe the current OpenSees model.

    The sections' own peaks cannot tell, since the pier may fail before it gets there. They only decide a tie, as where
    shear limits both directions. Springs that slide change no strength, so they have no say.
    """
    pier = without_sliding(pier)
    model = stick(replace(pier, hinge="fibre"), strips)
    columns = columns_of(model.pier, strips) if model.stands else ()
    if len(columns) < 2:
        return 1

    peaks = {each.direction: _towards(pier, each.direction, strips, past_ultimate=False)[0].peak for each in columns}
    # Each direction may have its own critical section. Their moments count only where the pier resists alike.
    overturning = {way: _base_moment(pier, peak.force, peak.displacement) for way, peak in peaks.items()}
    if pier.stretches and not math.isclose(*overturning.values(), rel_tol=_ALIKE):
        return min(overturning, key=overturning.__getitem__)

    def resistance(column: Column) -> list[float]:
        return [float(f"{value:.6g}") for value in (peaks[column.direction].moment, weakest_parts(column)[0])]

    return min(columns, key=resistance).direction


def pier_pushover(
    pier: Pier, direction: int | None = None, strips: int = DEFAULT_STRIPS, past_ultimate: bool = True
) -> Pushover:
    """Push the pier's top, by default in its weaker direction. Key points are always those of the fibre hinge.

    Force is that of the whole pier. Moment and curvature are those of one column, at its `critical_hinge`.
    """
    return pushover_and_loss(pier, direction, strips, past_ultimate)[0]


@quietly()
def pushover_and_loss(
    pier: Pier, direction: int | None = None, strips: int = DEFAULT_STRIPS, past_ultimate: bool = True
) -> tuple[Pushover, Array]:
    """`pier_pushover`, and at each point the overturning moment (kN·m) that the failure modes take away."""
    return _towards(pier, pushed_direction(pier, direction, strips), strips, past_ultimate)


def _towards(pier: Pier, direction: int, strips: int, past_ultimate: bool) -> tuple[Pushover, Array]:
    model = stick(replace(pier, hinge="fibre"), strips)
    capacity = displacement_capacity(pier, strips)
    if not capacity.ultimate:
        return no_capacity(), np.zeros(1)
    end = min(capacity.spent, capacity.axial_failure) if past_ultimate else capacity.ultimate
    fibres, shares = _pushed(model, direction, end)
    curve, lost = weakened(fibres, model, capacity, past_ultimate)
    if curve.status == "ok" and curve.ultimate.displacement <= 0:
        # Its weight alone has bent an uneven section so far that it fails before it is back upright.
        return no_capacity(), np.zeros(1)
    if pier.is_cantilever or curve.status != "ok":
        return curve, lost
    most = _held_by_lap(model, direction)
    first_yield, peak, ultimate = (
        replace(point, moment=min(point.moment * float(np.interp(point.displacement, *shares)), most))
        for point in (curve.first_yield, curve.peak, curve.ultimate)
    )
    moment = np.minimum(curve.moment * np.interp(curve.displacement, *shares), most)
    return replace(curve, moment=moment, first_yield=first_yield, peak=peak, ultimate=ultimate), lost


def _held_by_lap(model: Stick, direction: int) -> float:
    """The most moment (kN·m) in a lapped critical hinge. Under a fixed top, it alone loses what the lap costs."""
    pier = model.pier
    site = model.hinges[critical_hinge(model, direction)].site
    lapped = "splice" in pier.failure_modes and site.level < (pier.splice_length or 0.0)
    if pier.splice_length is None or not lapped or pier.top != "fixed":
        return math.inf
    return splice_moment(site.model.pier, pier.splice_length) / 1e6


def critical_hinge(model: Stick, direction: int) -> int:
    """The index of the hinge that yields first, of those in the weakest mechanism."""
    if len(model.hinges) == 1:
        return 0
    levels = model.mechanisms[direction].levels

    def yields_at(index: int) -> tuple[bool, float]:
        site = model.hinges[index].site
        own = site.model.bending.to_yield[site.sense * direction].moment[-1] / site.model.yield_moment
        return site.level not in levels, round(own * model.yield_displacements[index], 6)

    return min(range(len(model.hinges)), key=yields_at)


def _pushed(model: Stick, direction: int, end: float) -> tuple[Pushover, Array]:
    """The curve of the fibres alone, until they are spent or the top has moved by `end`.

    Its moment is the overturning one. With it come rows of sways and of the critical section's share of that moment.
    """
    # A soft spring can give back more than the column sways, so the column is driven and their stretch is added.
    flexibility = sliding_flexibility(model.pier)
    pier = without_sliding(model.pier)
    model = replace(model, pier=pier, shaft=replace(model.shaft, footing_sway=None, bearing=None))
    loaded = _loaded(model, direction)
    if loaded is None:
        return not_started(), np.ones((2, 1))
    solver, tags = loaded
    index = critical_hinge(model, direction)
    ops = solver.ops
    hinge = model.hinges[index]
    sign = direction * model.hinges[index].site.sense
    gauge = HingeGauge(ops, hinge, tags.hinges[index], direction)
    shares: dict[float, float] = {}

    def read() -> Reading:
        state = gauge.read()
        force = ops.getLoadFactor(2)
        sway = direction * ops.nodeDisp(tags.top_node, 1)
        moment = _base_moment(pier, force, sway)
        displacement = sway + 1000 * force * flexibility
        if force > 0 and moment > 1e-6 * hinge.yield_moment / 1e6 and displacement > max(shares, default=-math.inf):
            shares[displacement] = state.moment / moment
        return Reading(displacement, force, moment, state.curvature, state)

    def bend(step: float) -> bool:
        now = read()
        if now.displacement >= end:
            return False
        if pier.is_cantilever or (len(model.hinges) == 1 and not pier.footing_rotational_stiffness):
            return solver.move(tags.hinge_node, 3, -direction * step * hinge.length)
        # No one node turns with the hinge, so the top is moved by about as much as gives that curvature.
        elastic = model.yield_displacement / hinge.site.model.yield_curvature
        plastic = hinge.length * max(hinge.site.level, pier.height - hinge.site.level)
        yielded = now.curvature > hinge.site.model.yield_curvature
        return solver.move(tags.top_node, 1, direction * step * (plastic if yielded else elastic))

    curve = trace(hinge.site.model.pier.section, bend, read, sign)
    return curve, np.array(list(shares.items()) or [(0.0, 1.0)]).T


def _snap_through(solver: Solver, tags: PierTags, goal: float, step: float) -> bool:
    """Drive the column's head on by `step`s until the mass is at its `goal`. False if the column gives way first.

    A column that softens faster than its bearings are stiff has no equilibrium near the last one.
    """
    ops = solver.ops
    head = tags.head_node or tags.top_node
    while (goal - ops.nodeDisp(tags.top_node, 1)) * step > 0:
        overturned = ops.getLoadFactor(2) * step < 0 < ops.nodeDisp(head, 1) * step
        if overturned or crushed(ops, tags) or not solver.move(head, 1, step):
            return False
    return solver.move(tags.top_node, 1, goal - ops.nodeDisp(tags.top_node, 1))


@quietly()
def cyclic_pushover(pier: Pier, displacements: ArrayLike, strips: int = DEFAULT_STRIPS) -> CyclicPushover:
    """Drive the pier's top from rest through `displacements` (mm), in steps of at most a tenth of that at yield.

    This wipes the current OpenSees model.
    """
    require_kind("pier", pier, Pier)
    targets = np.asarray(displacements, float)
    if targets.ndim != 1 or not targets.size or not np.all(np.abs(targets) <= pier.height):
        raise InputError("displacements must be a list of numbers in mm, none larger than the pier's height")
    model = stick(pier, strips)
    flexibility = sliding_flexibility(pier)
    if flexibility:
        # In statics the springs that slide are one, wherever they are.
        model = replace(model, shaft=replace(model.shaft, footing_sway=None, bearing=1 / flexibility))
    loaded = _loaded(model, 1) if model.stands else None
    if loaded is None:
        zero = np.zeros(1)
        return CyclicPushover(zero, zero, zero, "not_converged" if model.stands else "no_capacity", states=unstrained())
    solver, tags = loaded
    ops = solver.ops
    rows = [(ops.nodeDisp(tags.top_node, 1), 0.0)]
    gauges = hinge_gauges(ops, model, tags)
    hinges = [[gauge.read() for gauge in gauges]]
    capacity = displacement_capacity(pier, strips)
    state = weakening.start(model, capacity)

    def drive() -> Literal["ok", "collapsed", "not_converged"]:
        for target in targets.tolist():
            travel = target - rows[-1][0]
            count = math.ceil(abs(travel) / (model.yield_displacement / 10) - 1e-9)
            for _ in range(count):
                goal = rows[-1][0] + travel / count
                converged = solver.move(tags.top_node, 1, travel / count, retries=not flexibility)
                if not converged and flexibility:
                    converged = _snap_through(solver, tags, goal, math.copysign(pier.height / 10_000, travel))
                    if not converged and ops.getLoadFactor(2) * travel < 0 < goal * travel:
                        return "collapsed"
                if crushed(ops, tags):
                    return "collapsed"
                if not converged:
                    return "not_converged"
                sway = ops.nodeDisp(tags.top_node, 1)
                force = ops.getLoadFactor(2)
                moment = 1e6 * _base_moment(pier, force, sway)
                lost = moment - weakening.weaken(state, 0, sway, moment)
                rows.append((sway, force - lost / pier.height / 1000))
                hinges.append([gauge.read() for gauge in gauges])
                if abs(sway) >= capacity.axial_failure:
                    return "collapsed"
        return "ok"

    status = drive()
    moment = [_base_moment(pier, force, displacement) for displacement, force in rows]
    displacement, force = np.array(rows).T
    failure = weakening.failure([np.abs(displacement).max()], [state[weakening.REACH]], (capacity,))
    states = most_strained(np.array(hinges)) if gauges else None
    return CyclicPushover(displacement, force, np.array(moment), status, failure, states)
