"""One thread for the numerical libraries. On rcdeg's small matrices the others only spin, and take a worker's core."""

import contextlib
import os
from collections.abc import Iterator

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@contextlib.contextmanager
def one_thread() -> Iterator[None]:
    """For the libraries that load within, unless the user has chosen a number of threads for any of them."""
    added = {} if ONE_THREAD.keys() & os.environ.keys() else ONE_THREAD
    os.environ.update(added)
    try:
        yield
    finally:
        for name in added:
            os.environ.pop(name, None)
