"""The threads that searches and other calls share. No result depends on how many there are."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from queue import Empty, SimpleQueue
from typing import Self, TypeVar

from pricing.extension import await_all
from pricing.library import C

Item = TypeVar("Item")
Answer = TypeVar("Answer")


MOST = 64  # no search can use more


class Threads:
    """The caller's thread, and `count - 1` more for as long as this is entered."""

    def __init__(self, count: int) -> None:
        self.native = C.new("threads", 1)  # searches run on these
        self._executor: ThreadPoolExecutor | None = None
        self._occupied: list[None] = []
        self.resize(count)

    def __enter__(self) -> Self:
        self._executor = ThreadPoolExecutor(MOST, "bcp-thread")
        C.call("threads_start", self.native)
        return self

    def __exit__(self, *_: object) -> None:
        executor, self._executor = self._executor, None
        if executor:
            executor.shutdown()
        C.call("threads_stop", self.native)

    def resize(self, count: int) -> None:
        """Have so many threads from now on. No call or search may be under way."""
        if count < 1:
            raise ValueError(f"threads must be at least 1, not {count}")
        self.count = min(count, MOST)
        C.call("threads_resize", self.native, self.count)

    @property
    def free(self) -> int:
        """How many threads may help the caller now."""
        return max(0, self.count - 1 - len(self._occupied))

    @contextmanager
    def occupied(self) -> Iterator[None]:
        """During this block another thread is at work, so one of these rests in its place."""
        self._occupied.append(None)
        C.call("threads_occupy", self.native, 1)
        try:
            yield
        finally:
            C.call("threads_occupy", self.native, -1)
            self._occupied.pop()

    def map(self, function: Callable[[Item], Answer], items: Iterable[Item]) -> list[Answer]:
        """The answers, in order. The calls gain only while they release the GIL.

        If calls raise, so does this, with the first item's exception, once none is under way.
        """
        calls = [(item, Future[Answer]()) for item in items]
        waiting = SimpleQueue[tuple[Item, Future[Answer]]]()
        for call in calls:
            waiting.put(call)
        failed = False

        def serve() -> None:
            nonlocal failed
            while not failed:
                try:
                    item, answer = waiting.get_nowait()
                except Empty:
                    return
                try:
                    answer.set_result(function(item))
                except BaseException as error:
                    failed = True
                    answer.set_exception(error)

        helpers = [
            self._executor.submit(self.occupied()(serve))
            for _ in range(min(self.free, len(calls) - 1))
            if self._executor
        ]
        serve()
        await_all([helper for helper in helpers if not helper.cancel()])
        return [answer.result() for _, answer in calls]
