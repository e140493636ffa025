"""What a batch asks of the operating system about a process."""

import ctypes
import os
import re
import resource
import signal
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

_PR_SET_PDEATHSIG = 1
_WATCH_SECONDS = 0.2


def die_with(parent: int) -> None:
    """End this process when its parent ends, however that happens."""
    if sys.platform == "linux":  # works even if this process is stopped, or stuck holding the GIL
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))

    def watch() -> None:  # for other systems, and for a parent that has died already
        while os.getppid() == parent:
            time.sleep(_WATCH_SECONDS)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def volunteer_for_oom_kill() -> None:
    """When memory runs out, have Linux kill a solve rather than the batch or the user's editor."""
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")


def peak_memory(pid: int) -> float | None:
    """The most resident memory so far in MiB, if the system tells."""
    # Linux starts a child's ru_maxrss at its parent's size, which VmHWM does not.
    with suppress(OSError):
        if match := re.search(rb"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_bytes()):
            return round(int(match[1]) / 2**10, 1)
    if sys.platform == "darwin" and pid == os.getpid():
        return round(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20, 1)
    return None


def usable_cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
