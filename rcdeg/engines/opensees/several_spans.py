"""The chain of a continuous beam in OpenSees, loaded until a hinge is spent or a span deflects too far.

A hinge can form at any joint. It is spent when the rotation over its length reaches what its sections can take.
"""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from rcdeg.checks import Array
from rcdeg.engines.opensees.chain import TRACE, Chain, Stage, Step, build_chain
from rcdeg.engines.opensees.deflection import GOVERNED_BY_DEFLECTION
from rcdeg.engines.opensees.library import load_opensees
from rcdeg.engines.opensees.solver import Solver, quietly

_MAX_STEPS = 2000
#: A step uses up at most about this share of a hinge's rotation or of the deflection limit, and of first yield.
_STEP_SHARE = 0.025
_YIELD_STEP_SHARE = 0.1
#: The columns of a row, as in `Point`.
DISPLACEMENT, FORCE = 0, 1


class Path(NamedTuple):
    """One loading: rows of `Point`, the load at first yield, and how it ends. `bending` is empty if no hinge fails.

    `curvatures` has a row for each of `rows`, and a column a half link. The `link` is the one that is most used.
    """

    rows: Array
    stage: Stage
    yield_force: float
    cause: str
    curvatures: Array
    link: int
    position: float = math.nan
    bending: str = ""
    support_moments: tuple[float, ...] = ()


class _State(NamedTuple):
    """A `row` of `Point`, and each joint's `deflection` and `moment`, and each half link's `curvature`.

    That curvature stops at its section's ultimate one, while the rest of a hinge catches up.

    `used` is the share of each half link's rotation and last of the deflection limit; `yielded` is that of first yield.
    """

    row: Array
    deflection: Array
    moment: Array
    curvature: Array
    used: Array
    yielded: float

    def towards(self, other: "_State", share: float) -> "_State":
        pairs: Iterable[tuple[Any, Any]] = zip(self, other, strict=True)
        return _State._make(old + share * (new - old) for old, new in pairs)


class Loading:
    """The limits of a `chain`, and its pushes. Arrays by side are for sagging and then for hogging."""

    def __init__(self, chain: Chain) -> None:
        self.chain = chain
        pairs = chain.branches
        self._ultimate = np.array([[each.curvature[-1] or math.inf for each in pair] for pair in pairs])[chain.kind].T
        self._yielding = np.array([[each.yield_curvature for each in pair] for pair in pairs])[chain.kind].T
        # The peak moment may lie between two joints, so a hinge is centred at either end of a half link, or midway.
        self._window = chain.within_hinge(np.linspace(chain.borders[:-1], chain.borders[1:], 3))
        self._allowed = [self._allowed_rotation(side) for side in (0, 1)]

    def _allowed_rotation(self, side: int) -> Array:
        """Of a hinge at each half link. Stronger neighbours add only what its moment gives them."""
        chain = self.chain
        sign = 1 - 2 * side
        allowed = np.empty(self._window.shape[:-1])
        for kind, pair in enumerate(chain.branches):
            reached = sign * chain.curvature(np.full(len(chain.kind), sign * float(pair[side].strength)))
            own = chain.kind == kind
            allowed[:, own] = self._window[:, own] @ np.minimum(reached, self._ultimate[side])
        return np.maximum(allowed, 1e-30)

    def _read(self, ops: Any, springs: list[int]) -> _State:
        chain = self.chain
        moment = np.zeros(len(chain.x))
        moment[springs] = [ops.basicForce(joint)[0] / 1e6 for joint in springs]
        deflection = -np.array([0.0, *(ops.nodeDisp(2 * joint, 2) for joint in range(1, len(chain.x)))])
        curvature = chain.curvature(moment[chain.joint])
        side = (curvature < 0).astype(int)
        size = np.abs(curvature)
        turned = np.choose(side, [self._window @ np.maximum(sign * curvature, 0.0) for sign in (1, -1)])
        hinges = np.minimum(
            size / np.choose(side, self._ultimate), (turned / np.choose(side, self._allowed)).max(axis=0)
        )
        most = int(moment[chain.joint].argmax())
        return _State(
            row=np.array([deflection.max(), ops.getLoadFactor(1), moment.max(), curvature[most]]),
            deflection=deflection,
            moment=moment,
            curvature=np.sign(curvature) * np.minimum(size, np.choose(side, self._ultimate)),
            used=np.append(hinges, (deflection / chain.limits).max()),
            yielded=float((size / np.choose(side, self._yielding)).max()),
        )

    @quietly()
    def push(self, spent: tuple[int, ...]) -> Path:
        """Load the beam from rest, with no moment at the `spent` joints."""
        chain = self.chain
        ops = load_opensees()
        build_chain(ops, *chain.model())
        for joint in spent:
            ops.remove("element", joint)
        springs = [joint for joint in range(1, len(chain.x) - 1) if joint not in spent]
        solver = Solver(ops, 1e6 * chain.strongest * 0.01)
        solver.start("Static", "LoadControl", 0.0)
        rows = [np.zeros(4)]
        stage = Stage(spent, [])
        last = self._read(ops, springs)
        curvatures = [last.curvature]
        longest = int(chain.statics.spans.argmax())
        control = int(np.abs(chain.x - chain.statics.edges[longest : longest + 2].mean()).argmin())
        step = 1e-5 * max(chain.beam.spans)
        yield_force = math.inf

        def attempt(size: float) -> bool:
            ops.integrator("DisplacementControl", 2 * control, 2, -float(size))
            return bool(ops.analyze(1) == 0)

        while len(rows) < _MAX_STEPS and solver.advance(attempt, step):
            now = self._read(ops, springs)
            if now.yielded >= 1 > last.yielded:
                yield_force = float(last.towards(now, (1 - last.yielded) / (now.yielded - last.yielded)).row[FORCE])
            gain = now.used - last.used
            shares = np.where(now.used >= 1, (1 - last.used) / np.maximum(gain, 1e-30), np.inf)
            limit = int(shares.argmin())
            state = last.towards(now, float(shares[limit])) if shares[limit] < np.inf else now
            rows.append(state.row)
            curvatures.append(state.curvature)
            stage.steps.append(Step(control, float(state.deflection[control])))
            if state is not now:
                link = limit if limit < len(chain.kind) else int(state.used[:-1].argmax())
                return self._ended(
                    Path(np.array(rows), stage, yield_force, "", np.array(curvatures), link), limit, state
                )
            # Lead with the joint that moves most, since one span may rise while the next one collapses.
            moved = now.deflection - last.deflection
            control = int(moved.argmax())
            fastest = gain.max() / _STEP_SHARE
            if now.yielded < 1.5:
                fastest = max(fastest, (now.yielded - last.yielded) / _YIELD_STEP_SHARE)
            step = float(moved[control]) * min(2.0, 1 / max(fastest, 1e-9))
            last = now
        return Path(
            np.array(rows), stage, yield_force, "not converged", np.array(curvatures), int(last.used[:-1].argmax())
        )

    def _ended(self, path: Path, limit: int, state: _State) -> Path:
        """The path that ends in `state` on `limit`, which counts as in `_State.used`."""
        chain = self.chain
        path = path._replace(support_moments=tuple(state.moment[chain.supports].tolist()))
        if limit == len(chain.kind):
            has_gap = any(not sagging.strength for sagging, _ in chain.branches)
            gone = has_gap and state.moment.max() < 1e3 * TRACE * chain.strongest
            cause = "no capacity" if gone else GOVERNED_BY_DEFLECTION
            return path._replace(cause=cause, position=float(chain.x[state.deflection.argmax()]))
        joint = chain.joint[limit]
        side = int(state.moment[joint] < 0)
        cause = chain.branches[chain.kind[limit]][side].cause
        return path._replace(cause=cause, position=float(chain.x[joint]), bending=("sagging", "hogging")[side])
