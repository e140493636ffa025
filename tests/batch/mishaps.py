"""A solver that goes wrong on demand, and ways to watch the processes that run it."""

import csv
import ctypes
import faulthandler
import os
import signal
import sys
import time
from functools import partial
from pathlib import Path

import psutil

import bcp

ROOT = Path(__file__).parents[2]


def solver(instance, *, desk=None, time_limit=None, memory_limit=None, verbose=False):
    """Does what the file's title says. "wait" signs in at the desk, and waits to be let go."""
    solve = partial(bcp.solve_vrptw, preset="classic")  # which imports less
    match instance.name:
        case "segfault":
            faulthandler._sigsegv()
        case "oom-kill":
            os.kill(os.getpid(), signal.SIGKILL)
        case "allocate":
            bytearray(2**60)
        case "raise":
            raise RuntimeError("two\nlines")
        case "tell-memory":
            raise RuntimeError(memory_limit)
        case "exit":
            sys.exit(0)
        case "hang":
            time.sleep(600)
        case "hang-with-gil":
            Path(desk, f"{os.getpid()}.pid").touch()
            if sys.platform == "win32":
                ctypes.PyDLL("kernel32").Sleep(600_000)
            else:
                ctypes.PyDLL(None).sleep(600)
        case "wait":
            Path(desk, f"{os.getpid()}.pid").touch()
            until(Path(desk, "go").exists)
        case "sigint":
            return solve(instance, on_progress=lambda _: signal.raise_signal(signal.SIGINT))
    return solve(instance, time_limit=time_limit, verbose=verbose)


def until(condition):
    """The condition's first true value. The deadline only keeps a failure from hanging."""
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value


def signed_in(desk):
    return [int(path.stem) for path in desk.glob("*.pid")]


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def table(output):
    with (output / "results.csv").open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))
