"""How a child process starts and ends on Linux and macOS. `windows.py` has the same names."""

import sys

assert sys.platform != "win32"

import ctypes
import os
import re
import resource
import signal
import subprocess
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

STOP_SIGNALS = signal.SIGTERM, signal.SIGHUP

_PR_SET_PDEATHSIG = 1
_WATCH_SECONDS = 0.2


@contextmanager
def started(
    arguments: list[str], pipe: int, env: dict[str, str], **streams: Any
) -> Iterator[subprocess.Popen[bytes]]:
    """Python, which inherits the pipe and gets the arguments for `attach` after its own."""
    yield subprocess.Popen(
        [sys.executable, *arguments, str(pipe), str(os.getpid())],
        pass_fds=[pipe],
        env=env,
        start_new_session=True,  # Ctrl-C is for the parent, which then ends its children
        **streams,
    )


def attach(pipe: int, parent: int) -> Connection:
    """In the child: tie its life to its parent's, and open its end of the pipe."""
    if sys.platform == "linux":  # works even if this process is stopped, or stuck holding the GIL
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))

    def watch() -> None:  # for other systems, and for a parent that has died already
        while os.getppid() == parent:
            time.sleep(_WATCH_SECONDS)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    with suppress(OSError):  # when memory runs out, Linux kills a solve and not the user's editor
        Path("/proc/self/oom_score_adj").write_bytes(b"1000")
    return Connection(os.dup(pipe))  # the original stays open until the exit


def describe_crash(code: int) -> str:
    if code == -signal.SIGKILL:
        return "killed by SIGKILL, most likely for running out of memory"
    if code < 0:
        return f"crashed with signal {-code} ({signal.strsignal(-code)})"
    return f"crashed with exit code {code}"


def peak_memory(pid: int) -> int | None:
    # Linux starts a child's ru_maxrss at its parent's size, which VmHWM does not.
    with suppress(OSError):
        if match := re.search(rb"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_bytes()):
            return int(match[1]) * 2**10
    if sys.platform == "darwin" and pid == os.getpid():
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return None
