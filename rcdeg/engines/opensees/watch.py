"""Follows the piers of an OpenSees model through a time history: weakens them, and tests for collapse."""

from typing import Any

from rcdeg.engines import shaking, weakening
from rcdeg.engines.opensees.sticks import PierTags, crushed, resisting_moment
from rcdeg.engines.shaking import Response
from rcdeg.structure.bridges.frame import Frame


class PierWatch:
    """Call `add_reliefs` once the weight is held, and `step` after every step. `sways` and `moments` are the last."""

    def __init__(self, ops: Any, frame: Frame, piers: tuple[PierTags, ...]) -> None:
        self.ops = ops
        self.frame = frame
        self.piers = piers
        self.states = [weakening.start(*pair) for pair in zip(frame.piers, frame.capacities, strict=True)]
        self.sways = [0.0] * len(piers)
        self.moments = [0.0] * len(piers)
        self._forces = [0.0] * len(piers)

    def add_reliefs(self, tag: int) -> None:
        """Load pattern and time series `tag` hold each pier's `weakening.relief`, as the parameters from 1 on."""
        ops = self.ops
        ops.timeSeries("Constant", tag)
        ops.pattern("Plain", tag, tag)
        for index, tags in enumerate(self.piers):
            ops.load(tags.top_node, 0.0, 0.0, 0.0)
            ops.parameter(index + 1, "loadPattern", tag, "loadAtNode", tags.top_node, 1)

    def step(self, collapse_drift: float) -> int:
        """The index of the ending that the step has brought about; zero to go on."""
        ops = self.ops
        ending = weakening.FINISHED
        for index, (tags, state) in enumerate(zip(self.piers, self.states, strict=True)):
            sway = ops.nodeDisp(tags.top_node, 1)
            moment = resisting_moment(ops, tags)
            kept = weakening.weaken(state, 0, sway, moment)
            force = weakening.relief(state, 0, moment)
            if force != self._forces[index]:
                self._forces[index] = force
                ops.updateParameter(index + 1, float(force))
            self.sways[index] = sway
            self.moments[index] = kept
            ending = max(ending, weakening.ending(state, 0, sway, kept, collapse_drift))
        return weakening.CRUSHED if self.crushed() else ending

    def crushed(self) -> bool:
        """Whether a pier's core is crushed as far as its centroid."""
        return any(crushed(self.ops, tags) for tags in self.piers)

    def response(self, ending: int) -> Response:
        outcome = ([state[field] for state in self.states] for field in weakening.OUTCOME)
        return shaking.response(self.frame, ending, *outcome)
