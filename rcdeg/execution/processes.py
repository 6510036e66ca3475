"""Starting and ending worker processes, and keeping those that the next run of this process can use as they are.

Starting one costs about a second of imports, which is more than a small study takes.
"""

import atexit
import contextlib
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections import deque
from concurrent.futures import Future
from dataclasses import dataclass
from typing import IO

from rcdeg.threads import ONE_THREAD

#: Collecting garbage less often than Python does shortens the imports.
_START = (
    "import gc, sys; gc.set_threshold(20_000); sys.path[:] = sys.argv[2:]; "
    "from rcdeg.execution.child import serve; serve(int(sys.argv[1]))"
)
#: pytest rewrites this variable for every test, so with it no two tests could share a process.
_NOT_PASSED_ON = "PYTEST_CURRENT_TEST"


@dataclass(frozen=True)
class _Launch:
    """What a process is started with."""

    command: list[str]
    environment: dict[str, str]

    @classmethod
    def now(cls) -> "_Launch":
        command = [sys.executable, "-c", _START, str(os.getpid()), *map(os.path.abspath, sys.path)]
        environment = os.environ | ONE_THREAD | {"NUMBA_NUM_THREADS": "1"}
        environment.pop(_NOT_PASSED_ON, None)
        return cls(command, environment)


class Process:
    """A process that runs `child.serve`, with its pipes and the `log` of what it prints.

    It is `reusable` by another run while it has run only rcdeg's own code, and none of that has failed.
    """

    def __init__(self, launch: _Launch) -> None:
        self.launch = launch
        self.started = time.monotonic()
        self.reusable = True
        self.log = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        started: Future[subprocess.Popen[bytes]] = Future()
        threading.Thread(target=self._keep, args=(started,), name="rcdeg worker", daemon=True).start()
        self.popen = started.result()
        assert self.popen.stdin is not None and self.popen.stdout is not None
        self.requests: IO[bytes] = self.popen.stdin
        self.replies: IO[bytes] = self.popen.stdout

    @property
    def alive(self) -> bool:
        return self.popen.poll() is None

    def kill(self) -> None:
        self.popen.kill()
        self.popen.wait()

    def end(self) -> None:
        """Kill the process and free its pipes."""
        self.kill()
        for stream in (self.requests, self.replies, self.log):
            with contextlib.suppress(OSError):
                stream.close()

    def _keep(self, started: "Future[subprocess.Popen[bytes]]") -> None:
        """Start the process and wait for its end, because Linux kills it with the thread that started it."""
        try:
            popen = subprocess.Popen(
                self.launch.command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self.log,
                env=self.launch.environment,
            )
        except Exception as error:
            started.set_exception(error)
        else:
            started.set_result(popen)
            popen.wait()


#: Never more than were once at work together. Each ends by itself after `child.IDLE_SECONDS`.
_spare: deque[Process] = deque()


def obtain() -> Process:
    """A spare process that was started just as a new one would be now, or else a new one."""
    launch = _Launch.now()
    while process := _next_spare():
        if process.alive and process.launch == launch:
            return process
        process.end()
    return Process(launch)


def keep(process: Process) -> None:
    """Hold an idle process for the next run if it is reusable, and otherwise end it."""
    if process.reusable:
        _spare.append(process)
    else:
        process.end()


@atexit.register
def end_spares() -> None:
    """End the processes that no run is using."""
    while process := _next_spare():
        process.end()


def _next_spare() -> Process | None:
    try:
        return _spare.pop()
    except IndexError:
        return None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_spare.clear)  # they stay the parent's
