"""How much memory processes hold, and how much they may have. Sizes are in bytes."""

import os
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

from bcp.system.groups import memory_limits
from bcp.system.host import system

# The rest is for the system, and for what a solve allocates between two readings.
DEFAULT_SHARE = 0.75

ProcessIdentity = tuple[int, float]  # the pid and the time of its start, unlike any other machine's


def resident(others: Iterable[int] = ()) -> int:
    """Of this process, together with those of these pids that still run."""
    total = _process(os.getpid()).memory_info().rss
    for pid in others:
        with suppress(psutil.Error):
            total += psutil.Process(pid).memory_info().rss
    return total


def identity(pid: int) -> ProcessIdentity | None:
    """None if no such process runs on this machine."""
    with suppress(psutil.Error):
        return pid, psutil.Process(pid).create_time()
    return None


def peak_mib(pid: int) -> float | None:
    """The most resident memory so far, if the system tells."""
    peak = system.peak_memory(pid)
    return round(peak / 2**20, 1) if peak else None


def default_limit(root: Path = Path("/")) -> int:
    """A share of the machine's memory, or of the container's or the Slurm job's if that is less."""
    return int(DEFAULT_SHARE * min([psutil.virtual_memory().total, *memory_limits(root)]))


@cache
def _process(pid: int) -> psutil.Process:
    return psutil.Process(pid)
