"""When to stop. One flag carries each limit, Ctrl-C and the callback's wish to every part."""

import math
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from enum import StrEnum

import numpy as np

from bcp.search.memory import resident
from pricing import Stopped

_WATCH_SECONDS = 0.05  # between readings of the memory, in which it can grow by some 100 MB


class StopReason(StrEnum):
    """The limit that ended a search before its proof."""

    TIME_LIMIT = "time_limit"
    NODE_LIMIT = "node_limit"
    MEMORY_LIMIT = "memory_limit"
    GAP = "gap"
    CALLBACK = "callback"
    INTERRUPT = "interrupt"


class Limits:
    """The limits of one solve. Its clock starts when it is made.

    `memory` is in bytes, and bounds all that the process holds resident.
    """

    def __init__(
        self,
        seconds: float | None = None,
        nodes: int | None = None,
        gap: float = 0.0,
        memory: int | None = None,
    ) -> None:
        self.seconds = math.inf if seconds is None else seconds
        self.nodes = math.inf if nodes is None else nodes
        self.gap = gap
        self.memory = sys.maxsize if memory is None else memory
        self.reason: StopReason | None = None
        self.flag = np.zeros(1, np.int32)  # native code polls this
        self._start = time.perf_counter()

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._start

    @property
    def remaining(self) -> float:
        return max(0.0, self.seconds - self.elapsed)

    @property
    def spare_memory(self) -> int:
        """The bytes that the process may still take."""
        return max(0, self.memory - resident())

    def stop(self, reason: StopReason) -> None:
        """Ask every part to stop. Safe from any thread; the first reason stands."""
        self.reason = self.reason or reason
        self.flag[0] = 1

    def check(self) -> None:
        """Raise `Stopped` if a limit has been hit. Bounds recorded until then stay valid."""
        if not self.remaining:
            self.stop(StopReason.TIME_LIMIT)
        if self.reason:
            raise Stopped

    @contextmanager
    def watching(self) -> Iterator[None]:
        """Within this block the deadline, the memory limit and Ctrl-C raise the flag."""
        with ExitStack() as undo:
            if self._look():
                leaving = threading.Event()
                threading.Thread(target=self._watch, args=[leaving], daemon=True).start()
                undo.callback(leaving.set)
            # A program that handles Ctrl-C in its own way keeps its handler.
            if (
                threading.current_thread() is threading.main_thread()
                and signal.getsignal(signal.SIGINT) is signal.default_int_handler
            ):
                signal.signal(signal.SIGINT, lambda *_: self.stop(StopReason.INTERRUPT))
                undo.callback(signal.signal, signal.SIGINT, signal.default_int_handler)
            yield

    def _watch(self, leaving: threading.Event) -> None:
        while not leaving.wait(min(self.remaining, _WATCH_SECONDS)) and self._look():
            pass

    def _look(self) -> bool:
        """Raise the flag if time or memory has run out. Tells whether the search may go on."""
        if not self.remaining:
            self.stop(StopReason.TIME_LIMIT)
        elif not self.spare_memory:
            self.stop(StopReason.MEMORY_LIMIT)
        return self.reason is None
