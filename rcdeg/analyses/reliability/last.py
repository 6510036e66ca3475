"""A value that is kept for as long as the numbers behind it stay the same."""

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from rcdeg.checks import Array, Numbers

Value = TypeVar("Value")
Rows = NDArray[np.intp]


class Found(NamedTuple, Generic[Value]):
    """The `value` for `size` points, and the `rows` of some among them."""

    value: Value
    rows: Rows
    size: int


class Last(Generic[Value]):
    """Holds one value, with a copy of every number that it follows from."""

    def __init__(self) -> None:
        self._kept: tuple[list[Array], Value] | None = None
        self._order: tuple[Array, Rows] | None = None

    def __reduce__(self) -> tuple[type, tuple[()]]:
        """It travels to a worker empty."""
        return Last, ()

    def __call__(self, numbers: Sequence[Numbers], compute: Callable[[], Value]) -> Value:
        """`compute()`, unless the last call had the same `numbers`."""
        if self._kept is None or not all(map(np.array_equal, numbers, self._kept[0])):
            self._kept = [np.array(each) for each in numbers], compute()
            self._order = None
        return self._kept[1]

    def among(self, numbers: Sequence[Numbers]) -> Found[Value] | None:
        """The value that is kept, if `numbers` are some of the points that it is for.

        Each of the numbers is an array over the points.
        """
        if self._kept is None or not numbers:
            return None
        kept, value = self._kept
        size = kept[0].size
        count = np.size(numbers[0])
        if any(np.shape(new) != (count,) or old.shape != (size,) for new, old in zip(numbers, kept, strict=True)):
            return None
        if self._order is None:
            marks = _marks(kept)
            order = np.argsort(marks)
            self._order = marks[order], order
        marks, order = self._order
        rows = order[np.minimum(np.searchsorted(marks, _marks(numbers)), size - 1)]
        same = all(np.array_equal(new, old[rows]) for new, old in zip(numbers, kept, strict=True))
        return Found(value, rows, size) if same else None


def _marks(numbers: Sequence[Numbers]) -> Array:
    """One number for each point, which other points are unlikely to share."""
    return np.asarray(sum(numbers))
