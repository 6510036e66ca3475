"""The fibre pier and bridge of the OpenSees engine, compiled with Numba for time histories alone."""

from rcdeg.engines.compiled.dynamics import check_covered, shaker, time_history

__all__ = ["check_covered", "shaker", "time_history"]
