"""Child processes, which end with their parent however it ends.

They are not those of multiprocessing, which runs the caller's script again, and which a Dask worker
may not use.
"""

import os
import pickle
import sys
from collections.abc import Callable
from contextlib import ExitStack, suppress
from multiprocessing.connection import Pipe
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any

from bcp.system.groups import core_limits
from bcp.system.host import system

_WATCH_SECONDS = 0.2
_PROGRAM = "from bcp.system.processes import run_child; run_child()"


class ProcessLostError(Exception):
    """The process has ended, or cannot be reached. The message says why."""


class Child:
    """A process that calls `function(connection, *arguments)`, with its output in `log` if given.

    On Linux it also ends with the thread that made it.
    """

    def __init__(
        self, function: Callable[..., None], *arguments: Any, log: IO[bytes] | None = None
    ) -> None:
        options = ["-P", "-u", "-X", "faulthandler", "-c", _PROGRAM]
        search_path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
        variables = {"PYTHONPATH": search_path, "PYTHONIOENCODING": "utf-8:backslashreplace"}
        self._connection, theirs = Pipe()
        self._held = ExitStack()
        with theirs, TemporaryFile() as call:  # unlike a pipe, a file never blocks the writer
            pickle.dump((function, arguments), call)
            call.seek(0)
            streams = {"stdin": call, "stdout": log, "stderr": log}
            self._process = self._held.enter_context(
                system.started(options, theirs.fileno(), os.environ | variables, **streams)
            )
        self.pid = self._process.pid

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def exchange(self, message: bytes) -> bytes:
        """Send a message and wait for the answer. Raises `ProcessLostError`."""
        with suppress(OSError):  # then `receive` tells what became of the process
            self._connection.send_bytes(message)
        while (answer := self.receive(_WATCH_SECONDS)) is None:
            pass
        return answer

    def receive(self, timeout: float) -> bytes | None:
        """The next message, or None if none has come in time. Raises `ProcessLostError`."""
        alive = self.alive  # a process that it has forked may keep the connection open
        with suppress(EOFError, OSError):
            if self._connection.poll(timeout):
                return self._connection.recv_bytes()
            if alive:
                return None
        code = self._process.wait()
        raise ProcessLostError(system.describe_crash(code) if code else "exited without an answer")

    def close(self) -> None:
        """End the process, and with it any exchange that another thread is waiting for."""
        self._process.kill()
        self._process.wait()
        self._held.close()


def run_child() -> None:
    """The child's side. It ties its life to its parent's before the slow imports."""
    connection = system.attach(*map(int, sys.argv[1:]))
    function, arguments = pickle.load(sys.stdin.buffer)
    function(connection, *arguments)
    os._exit(0)  # without waiting for any thread that was left behind


def usable_cores() -> int:
    """Those that this process may run on, or fewer if its container has a quota."""
    if sys.platform == "linux":
        return min([len(os.sched_getaffinity(0)), *core_limits(Path("/"))])
    return os.cpu_count() or 1
