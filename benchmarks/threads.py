"""One thread against two, measured, and against 8 and 16, by a model.

    python -m benchmarks.threads [NAME ...] [--model-only]

The measured times are wall times, and need two idle cores. The model needs one core. It solves with
the work divided for that many threads, but runs their tasks in turn, and reads the CPU clock.

- A search's time is split into its longest chain of tasks and the rest, as its work is.
- Of calls that run side by side, the time in C and in HiGHS counts likewise.
- All else is serial: Python, the LP, and any wait for local search, whose jobs run one at a time.

By Brent's theorem, p threads take at most the serial time and the longest chains, plus 1/p of the
rest. The model knows nothing of contention for memory. Its speed-up is over the one-thread solve,
which is the same run.
"""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from statistics import geometric_mean
from typing import Any
from unittest.mock import patch

import highspy

import bcp
from bcp.heuristics.local_search import LocalSearch
from benchmarks import command
from pricing import Threads
from pricing.binding import Search
from pricing.extension import Extension

USUAL = "R204|R210|R211|RC204"
MODELLED = 2, 8, 16


class Model:
    """The clock of a solve on so many threads. It belongs to the thread that makes it."""

    def __init__(self, threads: int) -> None:
        self.threads, self._owner, self._start = threads, threading.get_ident(), time.thread_time()
        self.native = 0.0  # seconds without the GIL
        self.overlap = 0.0  # those of them that lie off the longest chains
        self.waited = self.local_search = 0.0
        self._local_search_free = 0.0

    @property
    def serial(self) -> float:
        """The time with any number of threads."""
        return time.thread_time() - self._start - self.overlap + self.waited

    @property
    def now(self) -> float:
        return self.serial + (self.overlap + self.local_search) / self.threads

    @contextmanager
    def installed(self) -> Iterator[None]:
        with ExitStack() as stack:
            for owner, name, wrapper in (
                (Threads, "__enter__", lambda _, threads: threads),
                (Extension, "call", self._without_gil),
                (highspy.Highs, "run", self._without_gil),
                (Search, "run", self._search),
                (Threads, "map", self._map),
                (LocalSearch, "_submit", self._submit),
            ):
                stack.enter_context(patch.object(owner, name, self._around(owner, name, wrapper)))
            yield

    def _around(self, owner: type, name: str, wrapper: Callable[..., Any]) -> Callable[..., Any]:
        original = getattr(owner, name)

        def method(*arguments: Any, **keywords: Any) -> Any:
            if threading.get_ident() != self._owner:
                return original(*arguments, **keywords)
            return wrapper(original, *arguments, **keywords)

        return method

    def _without_gil(self, call: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
        start = time.thread_time()
        answer = call(*arguments, **keywords)
        self.native += time.thread_time() - start
        return answer

    def _search(self, run: Callable[..., bool], search: Search, *arguments: Any) -> bool:
        before, done = self.native, run(search, *arguments)
        _, work, span = search.counts
        self.overlap += (self.native - before) * (work - span) / max(1, work)
        return done

    def _map(self, _: Any, __: Any, function: Callable[..., Any], items: Iterable[Any]) -> Any:
        answers, chains = [], []
        for item in items:
            before = self.native - self.overlap
            answers.append(function(item))
            chains.append(self.native - self.overlap - before)
        self.overlap += sum(chains) - max(chains, default=0)
        return answers

    def _submit(self, _: Any, __: Any, search: Callable[[], Any]) -> Future[Any]:
        """The job is run when its result is asked for, but counts as begun when it could have."""
        job, submitted = Future[Any](), self.now

        def result(timeout: float | None = None) -> Any:
            asked, start, counts = self.now, time.thread_time(), (self.native, self.overlap)
            plan, seconds = search(), time.thread_time() - start
            self._start += seconds
            self.native, self.overlap = counts
            self._local_search_free = max(self._local_search_free, submitted) + seconds
            wait = max(0.0, self._local_search_free - asked)
            self.waited += wait
            self.local_search += max(0.0, seconds - wait)
            return plan

        job.result = result  # type: ignore[method-assign]
        return job


def modelled(instance: bcp.Instance, threads: int, limit: float) -> tuple[float, float]:
    """The seconds that a solve would take, and how many of them are serial."""

    def solve() -> tuple[float, float]:
        with (model := Model(threads)).installed():
            command.proven(instance, limit, threads=threads)
            return model.now, model.serial

    with ThreadPoolExecutor(1) as other:  # the main thread would hand its long calls on
        return other.submit(solve).result()


def main() -> None:
    parser = command.parser(__doc__, time_limit=600)
    parser.add_argument("--model-only", action="store_true")
    args = parser.parse_args()
    measured = [] if args.model_only else ["Speed-up, 2"]
    models = [f"Model, {threads}" for threads in MODELLED]
    command.print_header("Instance", "Seconds, 1", *measured, *models, "Serial seconds, 16")
    ratios = []
    for file in command.chosen(args.names, USUAL):
        instance, start = bcp.read(file), time.process_time()
        one = command.proven(instance, args.time_limit, threads=1).stats.seconds
        one = time.process_time() - start if args.model_only else one
        seconds = [
            command.proven(instance, args.time_limit, threads=2).stats.seconds for _ in measured
        ]
        totals, serial = zip(
            *(modelled(instance, p, args.time_limit) for p in MODELLED), strict=True
        )
        ratios.append([one / each for each in (*seconds, *totals)])
        command.print_row([file.stem, one, *ratios[-1], serial[-1]])
    command.print_row(["Geometric mean", "", *map(geometric_mean, zip(*ratios, strict=True)), ""])


if __name__ == "__main__":
    main()
