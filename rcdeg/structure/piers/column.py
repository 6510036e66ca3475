"""The statics of one column along its height, with no solver. Units: N and mm.

Each section is known by the uniform cantilever that stands for it, and its *demand* is the displacement of that
cantilever's top. `Column.state` answers one question: how far has the pier swayed when the section at a level meets
a given demand? That level's moment fixes the force, and the force fixes what every other stretch adds.

The plastic rotation of a stretch is that of its cantilever under the moment at its one end, less that under the moment
at its other end. So a cut through a uniform column changes nothing, and a hinge needs no place of its own. Springs that
only slide have no part in these statics: see `backbone`.
"""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rcdeg.structure.members.pier import Pier
from rcdeg.structure.members.stretches import Stretch
from rcdeg.structure.piers.bending import symmetric
from rcdeg.structure.piers.failure_modes import ONSET
from rcdeg.structure.piers.hinge import PLASTIC_ZONE, Cantilever, bar_penetration, cantilever, uniform_column
from rcdeg.structure.piers.limits import SectionLimits, section_limits
from rcdeg.structure.piers.runs import SPREAD, alike_length, gap_relief

Array = NDArray[np.float64]

#: The sense of the bending below the point of no moment, and above it.
BELOW = 1
ABOVE = -1
_HALVINGS = 11
#: A fall in strength along the column by this share counts in full.
_WHOLE_STEP = 0.005


class Response:
    """A cantilever's curve by its `demand`: the `moment` then, the most that it has `held`, and its `plastic` part.

    `spreading` is that moment with the least hardening that `SPREAD` stands for, at a level `arm` from the point of no
    moment. It rises without end. `far_spreading` is the same with the `far_arm` of the column's other end.
    """

    def __init__(self, model: Cantilever, direction: int, arm: float, far_arm: float) -> None:
        span = model.pier.height
        curve = model.to_failure(direction)
        sways = model.sways(curve)
        beyond = np.geomspace(sways[-1], max(10 * span, 2 * sways[-1]), 24)[1:]
        self.model = model
        #: The demand at which the fibres give out.
        self.end = float(sways[-1])
        self.rigidity = model.stiffness * span**3 / 3
        self.demand = np.concatenate([[0.0], sways, beyond])
        moment = np.concatenate([[0.0], curve.moment, np.full_like(beyond, curve.moment[-1])])
        #: The fibres' own moment. Before yield it lies above the secant that `moment` follows.
        self.in_fibres = np.maximum(moment, 1e-6 * model.yield_moment)
        self.moment = np.minimum(self.in_fibres, model.stiffness * span * self.demand)
        self.held = np.maximum.accumulate(self.moment)
        self.plastic = self.demand - self.held / (model.stiffness * span)
        self.spreading = self._spreading(arm)
        self.far_spreading = self._spreading(far_arm)
        self.penetration = bar_penetration(model.section)

    def _spreading(self, arm: float) -> Array:
        growth = self.demand[1:] ** (SPREAD * self.model.section.shape.height / arm)
        return np.append(0.0, growth * np.maximum.accumulate(self.held[1:] / growth))

    def hinge_length(self, arm: ArrayLike) -> Array:
        """Of a hinge that lies `arm` from the point of no moment."""
        given = self.model.pier.hinge_length
        if given is not None:
            return np.full_like(arm, given, float)
        return np.maximum(PLASTIC_ZONE * np.abs(arm), self.penetration) + self.penetration

    def curvature(self, plastic: ArrayLike) -> Array:
        """The plastic curvature that gives the cantilever a `plastic` displacement."""
        return np.divide(plastic, self.model.hinge_length * self.model.pier.height)


@dataclass(frozen=True, eq=False)
class Part:
    """A stretch as it bends in one `sense`. `relief` is the factor on its limits where it is a gap in a jacket."""

    stretch: Stretch
    sense: int
    response: Response
    limits: SectionLimits
    relief: float

    @property
    def edge(self) -> float:
        """The level of its largest moment."""
        return self.stretch.start if self.sense == BELOW else self.stretch.end

    def plastic_curvature(self, moment: Array) -> Array:
        """Under the size of a `moment`. A gap adds no more than it would at its limit."""
        response = self.response
        plastic = np.interp(moment, response.spreading, response.plastic)
        if self.relief > 1:
            plastic = np.minimum(plastic, np.interp(self.limits.least, response.demand, response.plastic))
        return response.curvature(plastic)


class State(NamedTuple):
    """For each question, the column's `sway`, and the part of that which the `footing` gives by turning.

    `force` is a column's overturning moment over its height, and `lateral` what P-delta leaves of that.
    `contraflexure` is the level of no moment.
    """

    sway: Array
    footing: Array
    force: Array
    lateral: Array
    contraflexure: Array


class Check(NamedTuple):
    """The `sway` at a failure by `mode` at a `level`, and the part of that which the `footing` gives by turning.

    A crack's `overload` is that of `shear_likelihood`.
    """

    sway: float
    level: float
    mode: str
    footing: float = 0.0
    overload: float = 0.0


class _Loaded(NamedTuple):
    """Levels that each carry a `moment`. `excess` is the plastic curvature past that which the moment alone gives,
    over the share `reach` of the hinge's length. `held` is the moment over `Response.far_spreading` there."""

    level: Array
    sense: Array
    moment: Array
    excess: Array
    penetration: Array
    reach: Array
    held: Array


class Column:
    """One column of a pier, pushed in one `direction`. `spans` has the shear span for each sense in which it bends."""

    def __init__(self, pier: Pier, strips: int, direction: int, spans: dict[int, float]) -> None:
        self.pier = pier
        self.direction = direction
        self.spans = spans
        self.stretches = pier.along
        self.parts: list[Part] = []
        models = {
            sense: [cantilever(uniform_column(pier, each.section, span), strips) for each in self.stretches]
            for sense, span in spans.items()
        }
        arms = {sense: self._least_arm(sense, models[sense]) for sense in spans}
        for sense, arm in arms.items():
            for index, (stretch, model) in enumerate(zip(self.stretches, models[sense], strict=True)):
                response = Response(model, sense * direction, arm, arms.get(-sense, arm))
                limits = section_limits(model.pier, strips)
                self.parts.append(Part(stretch, sense, response, limits, gap_relief(self.stretches, index)))
        #: Each part's neighbour towards the point of no moment.
        self._beyond: dict[Part, Part] = {}
        #: Each part's length, with that of its like on the other side.
        self._lengths: dict[Part, float] = {}
        for sense in spans:
            ordered = [part for part in self.parts if part.sense == sense][::sense]
            self._beyond.update(itertools.pairwise(ordered))
            for index, part in enumerate(ordered):
                self._lengths[part] = alike_length([each.stretch for each in ordered[index::-1]])

    def _least_arm(self, sense: int, models: list[Cantilever]) -> float:
        """From the point of no moment to the farthest step down to less than the end's strength, where yielding starts.

        A slight step counts in part, so that cutting a zone in two changes nothing.
        """
        ordered = models[::sense]
        at_end = ordered[0]
        span = at_end.pier.height
        far = 0.0
        for stretch, (before, model) in zip(self.stretches[::sense][1:], itertools.pairwise(ordered), strict=True):
            step = min(before.yield_moment, at_end.yield_moment) - model.yield_moment
            share = min(step / (_WHOLE_STEP * at_end.yield_moment), 1.0)
            far = max(far, share * (stretch.start if sense == BELOW else self.pier.height - stretch.end))
        return max(span - far, span / 2)

    def unrelieved(self, part: Part) -> float:
        """The level whose sway a gap's relief multiplies: that at which it would have been too long for any."""
        level = part.edge - part.sense * math.log(part.relief) * SPREAD * self.pier.section.shape.height
        return min(max(level, 0.0), self.pier.height)

    def state(self, parts: ArrayLike, levels: ArrayLike, demands: ArrayLike, cap: ArrayLike = math.inf) -> State:
        """The pier when each of `levels`, in its part, meets its demand. Its moment does not pass `cap`, N·mm."""
        asked = np.broadcast_arrays(parts, np.asarray(levels, float), demands, cap)
        loaded = self._loaded(*(each.ravel() for each in asked))

        def force(contraflexure: Array) -> Array:
            return loaded.moment / np.maximum(loaded.sense * (contraflexure - loaded.level), 1e-3)

        def own_rotation(contraflexure: Array) -> Array:
            return loaded.sense * loaded.excess * self._own_length(loaded, contraflexure - loaded.level)

        def weights(sense: int) -> Array:
            # The hinge at the far end has hardened by no more than this level has.
            return np.where(loaded.sense == sense, 1.0, 1 / loaded.held)

        scales = {sense: weights(sense) for sense in self.spans}
        zero = self._contraflexure(lambda at: self._deformation(force(at), at, scales)[0] + own_rotation(at), loaded)
        sway = self._deformation(force(zero), zero, scales)[1] + own_rotation(zero) * (zero - loaded.level)
        overturning = force(zero)
        state = State(
            sway=sway.round(9),  # So that equal limits tie, whatever the round-off.
            footing=self._footing_turn(overturning, zero) * zero,
            force=overturning,
            lateral=overturning - 1000 * self.pier.column_load * sway / self.pier.height,
            contraflexure=zero,
        )
        return State(*(values.reshape(asked[0].shape) for values in state))

    def failing(self, parts: ArrayLike, levels: ArrayLike, demands: ArrayLike, cap: ArrayLike = math.inf) -> State:
        """`state` at a limit, with the column's own sway times the pier's `capacity_factor`.

        The strength starts to fall at `ONSET` of the limit, and the footing turns no further.
        """
        shares = [1.0] if self.pier.footing_rotational_stiffness is None else [1.0, ONSET]
        asked = [each[..., None] for each in np.broadcast_arrays(parts, levels, demands, cap)]
        states = self.state(asked[0], asked[1], asked[2] * shares, asked[3])
        at_limit = State(*(values[..., 0] for values in states))
        footing = states.footing[..., -1]
        in_column = self.pier.capacity_factor * (at_limit.sway - at_limit.footing)
        return at_limit._replace(sway=in_column + footing, footing=footing)

    def at_edges(self, demands: ArrayLike) -> State:
        """`state` at the edge of each part, with a demand for each."""
        return self.state(np.arange(len(self.parts)), [part.edge for part in self.parts], demands)

    def plastic_sway(self, part: Part, force: float, contraflexure: float) -> float:
        """What the yielding of one part adds to the sway."""
        return float(self._plastic(part, np.array(force), np.array(contraflexure))[1])

    def excess_sway(self, index: int, demand: float, contraflexure: float) -> float:
        """What the edge of a part adds to `plastic_sway` at a `demand` that lies past its peak."""
        edge = self.parts[index].edge
        loaded = self._loaded(np.array([index]), np.array([edge]), np.array([demand]), np.array([math.inf]))
        arm = np.array([abs(contraflexure - edge)])
        return float((loaded.excess * self._own_length(loaded, arm) * arm)[0])

    def _loaded(self, parts: NDArray[np.int_], levels: Array, demands: Array, caps: Array) -> _Loaded:
        height = self.pier.height
        loaded = _Loaded(levels, *np.zeros((6, len(levels))))
        for index in np.unique(parts):
            part = self.parts[index]
            response = part.response
            model = response.model
            span = model.pier.height
            here = parts == index
            demand = np.minimum(demands[here], response.demand[-1])
            held = np.interp(demand, response.demand, response.held)
            moment = np.minimum(held, caps[here])
            plastic = demand - moment / (model.stiffness * span)
            # Part way up, the column lies off its chord, and the weight on that lever takes some of the moment.
            leaning = model.axial_load * levels[here] * (height - levels[here]) / (height * span)
            earlier = (response.held - leaning[:, None] * response.demand) * (response.demand <= demand[:, None])
            moment = np.minimum(np.maximum(moment - leaning * demand, earlier.max(axis=1)), moment)
            loaded.sense[here] = part.sense
            loaded.moment[here] = moment
            loaded.excess[here] = response.curvature(plastic) - part.plastic_curvature(moment)
            loaded.penetration[here] = bar_penetration(model.section)
            loaded.reach[here] = self._reach(part, levels[here])
            loaded.held[here] = (held + 1e-9) / (np.interp(demand, response.demand, response.far_spreading) + 1e-9)
        return loaded

    def _reach(self, part: Part, levels: Array) -> Array:
        """The share of the plastic zone beside each level that yields: less any part in a neighbour too strong to."""
        if len(self.stretches) == 1:
            return np.ones_like(levels)
        own = part.response.model
        peak = part.response.held[-1]
        low = np.minimum(levels, levels + part.sense * PLASTIC_ZONE * own.pier.height)
        high = low + PLASTIC_ZONE * own.pier.height
        lost = np.zeros_like(levels)
        for other in self.parts:
            stronger = other.response.model.yield_moment - own.yield_moment
            if other.sense == part.sense and stronger > 0:
                overlap = np.minimum(other.stretch.end, high) - np.maximum(other.stretch.start, low)
                lost += np.maximum(overlap, 0.0) * min(stronger / max(peak - own.yield_moment, 0.05 * peak), 1.0)
        return 1 - lost / (high - low)

    def _own_length(self, loaded: _Loaded, arm: Array) -> Array:
        if self.pier.hinge_length is not None:
            return np.full_like(arm, self.parts[0].response.model.hinge_length)
        return np.maximum(loaded.reach * PLASTIC_ZONE * np.abs(arm), loaded.penetration) + loaded.penetration

    def _contraflexure(self, rotation: Callable[[Array], Array], loaded: _Loaded) -> Array:
        """The level of no moment. Between two ends that take one, it is where the top does not turn."""
        low = np.where(loaded.sense == BELOW, loaded.level, 0.0)
        high = np.where(loaded.sense == BELOW, self.pier.height, loaded.level)
        if ABOVE not in self.spans:
            return np.full_like(low, self.pier.height)
        if BELOW not in self.spans:
            return np.zeros_like(low)
        # An end that is never moved keeps a rotation so large that the last interpolation stays at the other.
        at_low = np.full_like(low, -1e6)
        at_high = np.full_like(high, 1e6)
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            turn = rotation(middle)
            too_high = turn > 0
            low = np.where(too_high, low, middle)
            at_low = np.where(too_high, at_low, turn)
            high = np.where(too_high, middle, high)
            at_high = np.where(too_high, turn, at_high)
        # Over a very soft footing it lies within the last step from the base.
        if (at_base := (loaded.sense == ABOVE) & (low == 0)).any():
            at_low = np.where(at_base, np.minimum(rotation(low), -1e-300), at_low)
        return low + (high - low) * at_low / (at_low - at_high)

    def _deformation(self, force: Array, zero: Array, scales: dict[int, Array]) -> tuple[Array, Array]:
        """The top's rotation and its sway, with the moment force x (`zero` - level), times `scales` where it yields."""
        rotation = self._footing_turn(force, zero)
        sway = rotation * zero
        for part in self.parts:
            plastic_rotation, plastic_sway = self._plastic(part, force * scales[part.sense], zero)
            near, far = self._arms(part, zero)
            curving = force / part.response.rigidity
            rotation = rotation + part.sense * (plastic_rotation + curving * (near**2 - far**2) / 2)
            sway = sway + plastic_sway + curving * (near**3 - far**3) / 3
        return rotation, sway

    @staticmethod
    def _arms(part: Part, zero: Array) -> tuple[Array, Array]:
        """From the point of no moment to the part's edge and to its other end; nothing where it bends the other way."""
        near = part.sense * (zero - part.edge)
        return np.maximum(near, 0.0), np.maximum(near - part.stretch.length, 0.0)

    def _plastic(self, part: Part, force: Array, zero: Array) -> tuple[Array, Array]:
        arms = np.array(self._arms(part, zero))
        turns = part.plastic_curvature(force * arms) * part.response.hinge_length(arms)
        turns[1] -= self._kept(part, force, arms[1])
        sways = turns * arms
        return turns[0] - turns[1], sways[0] - sways[1]

    def _kept(self, part: Part, force: Array, arm: Array) -> Array | float:
        """What a part keeps of the rotation that its other end, at `arm`, does not pass on to a stiffer neighbour.

        Its hinge loses only the length that lies in that neighbour. The bars' slip stays, unless the part is shorter.
        """
        beyond = self._beyond.get(part)
        if beyond is None:
            return 0.0
        drop = part.plastic_curvature(force * arm) - beyond.plastic_curvature(force * arm)
        own = self._lengths[part] + min(part.response.penetration, self._lengths[part])
        return np.maximum(drop, 0.0) * np.minimum(own, part.response.hinge_length(arm))

    def _footing_turn(self, force: Array, zero: Array) -> Array:
        return self.pier.columns * force * zero / (1e6 * (self.pier.footing_rotational_stiffness or math.inf))


def weakest_parts(column: Column) -> tuple[float, dict[int, int]]:
    """The force at the first failure in bending, and for each sense the index of the part that has the least.

    The sense with the lesser force comes first. A gap in a jacket counts only if it fails first.
    """
    state = column.at_edges([part.limits.least for part in column.parts])
    sways = state.sway * [part.relief for part in column.parts]
    found = []
    for sense in column.spans:
        own = [index for index, part in enumerate(column.parts) if part.sense == sense][::sense]
        first = min(own, key=sways.__getitem__)
        counted = [index for index in own if column.parts[index].relief == 1 or index == first]
        found.append(min(counted, key=state.force.__getitem__))
    found.sort(key=state.force.__getitem__)
    return float(state.force[found[0]]), {column.parts[index].sense: index for index in found}


@lru_cache(maxsize=64)
def columns_of(pier: Pier, strips: int) -> tuple[Column, ...]:
    """A column in each direction that differs. Its shear spans are those that it has when it first fails in bending."""
    height = float(pier.height)
    directions = (1,) if all(symmetric(stretch.section) for stretch in pier.along) else (1, -1)

    def made(spans: dict[int, float]) -> tuple[Column, ...]:
        return tuple(Column(pier, strips, direction, spans) for direction in directions)

    if pier.top == "free":
        return made({BELOW: height})
    if pier.base == "pinned":
        return made({ABOVE: height})
    columns = made({BELOW: height / 2, ABOVE: height / 2})
    if not pier.stretches and pier.footing_rotational_stiffness is None:
        return columns
    states = [column.at_edges([part.limits.least for part in column.parts]) for column in columns]
    zero = float(np.mean([state.contraflexure[state.sway.argmin()] for state in states]))
    return made({BELOW: zero, ABOVE: height - zero})
