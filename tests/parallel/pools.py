"""Workers in threads, which start at once, and plug-ins that a worker can import."""

import os
import pickle
import socket
import threading
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

from bcp.parallel.coordinator import search_on_workers
from bcp.parallel.pool import Polling, Slot
from bcp.parallel.worker import serve
from bcp.search.limits import Limits
from bcp.search.run import Run
from bcp.system.processes import ProcessLostError
from tests.batch.mishaps import until
from tests.oracles.brute_force import best_plans


class ThreadLink:
    pid = None

    def __init__(self, meddle):
        """Unlike a pipe, a socket can be shut down while a thread waits on it."""
        self._socket, theirs = socket.socketpair()
        self._connection, self._meddle = Connection(self._socket.dup().detach()), meddle
        threading.Thread(target=serve, args=[Connection(theirs.detach())], daemon=True).start()

    def exchange(self, message):
        try:
            self._connection.send_bytes(message)
            return pickle.dumps(self._meddle(self._connection.recv()))
        except (EOFError, OSError):
            raise ProcessLostError("closed") from None

    def close(self):
        with self._socket, suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)


class ThreadPool:
    """`meddle` may change each list of reports, or raise `ProcessLostError`."""

    polling, memory = Polling(heartbeat=0.005, exchanges=1000), None

    def __init__(self, workers=2, meddle=lambda reports: reports):
        self._workers, self._meddle = workers, meddle

    def slots(self):
        return [Slot("a thread", number) for number in range(self._workers)]

    def start(self, slot):
        return ThreadLink(self._meddle)


def judged(problem, settings, pool, head_start=True):
    """Solves it, and checks against brute force the answer, and the tree at every moment."""
    plans, limits, bounds = best_plans(problem), Limits(120), []
    least = plans[0][0] if plans else None
    initial = plans[1][1] if head_start and len(plans) > 1 else None

    def watch(snapshot):
        saved = min((entry.bound for entry in run.tree.open_nodes()), default=run.incumbent.cutoff)
        assert snapshot.bound == saved
        bounds.append(snapshot.bound)

    run = Run(problem, settings, limits, initial=initial, on_snapshot=watch)
    outcome = search_on_workers(run, pool)
    assert (outcome.cost, outcome.stop_reason) == (least, None)
    assert bounds == sorted(bounds)
    assert least is None or bounds[-1] == least
    return outcome.statistics


class Desk:
    """A heuristic with which a worker signs in, in the middle of a node, and waits to be let go."""

    def __init__(self, folder):
        self._folder = folder

    def __call__(self, point):
        Path(self._folder, f"{os.getpid()}.pid").touch()
        until(Path(self._folder, "go").exists)


def failing(point):
    raise LookupError("from a plug-in")
