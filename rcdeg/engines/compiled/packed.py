"""A frame laid out in the kernel's arrays."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from rcdeg.engines import weakening
from rcdeg.engines.compiled import hinges
from rcdeg.engines.compiled.kernel import kernel
from rcdeg.engines.compiled.linear import step_matrices
from rcdeg.structure.bridges.frame import Frame

Array = NDArray[np.float64]


@dataclass
class State:
    """All that a run changes. It does not depend on the time step, so a run with another one can go on from it."""

    headers: Array
    fibres: NDArray[np.floating]
    motion: Array
    loaded: bool = False

    def copy(self) -> "State":
        return replace(self, headers=self.headers.copy(), fibres=hinges.aligned(self.fibres), motion=self.motion.copy())

    def outcome(self, piers: int) -> list[list[float]]:
        """Each field of `weakening.OUTCOME`, by pier."""
        end = piers * hinges.HEADER
        return [self.headers[hinges.WEAKENING + field : end : hinges.HEADER].tolist() for field in weakening.OUTCOME]


class PackedFrame:
    """The arrays of one frame and time step. Runs do not change them, so threads may share them."""

    def __init__(self, frame: Frame, dt: float, precision: type[np.floating] = np.float32) -> None:
        matrices = step_matrices(frame, dt)
        count = len(frame.hinge_order)
        self.piers = len(frame.piers)
        self.kernel = kernel((count, self.piers), (matrices.shape[1] - 1 - count, matrices.shape[2]))
        self.matrix = hinges.aligned(matrices)
        headers, fibres = hinges.pack(frame)
        self.unloaded = State(headers, fibres.astype(precision), np.zeros(matrices.shape[2]))

    def run(
        self,
        ground: tuple[Array, int, Array],
        scale: float,
        collapse_drift: float,
        path: Array,
        state: State | None = None,
    ) -> tuple[int, int, list[list[float]]]:
        """The ending, the steps completed, and the `State.outcome`.

        `ground` is the `shaking` of `stepping.shake`. A `state` is carried on in place.
        """
        state = state or self.unloaded.copy()
        arrays = (state.headers, state.fibres, state.motion)
        ending, steps = self.kernel(*arrays, int(state.loaded), self.matrix, ground, scale, collapse_drift, path)
        state.loaded = True
        return ending, steps, state.outcome(self.piers)
