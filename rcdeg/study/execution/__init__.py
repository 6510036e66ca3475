"""Many small analyses in worker processes or on Dask, each checkpointed as it ends."""

from rcdeg.study.execution.executor import Executor
from rcdeg.study.execution.worker import Failed

__all__ = ["Executor", "Failed"]
