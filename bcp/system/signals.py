"""The signals that ask a solve to stop and to save what it has."""

import multiprocessing
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from bcp.system.host import system


@contextmanager
def on_interrupt(stop: Callable[[], None]) -> Iterator[None]:
    """Within this block Ctrl-C and the other signals to stop call `stop`, in the main thread.

    A program that handles or ignores one of them, as under nohup, keeps its own way.
    """
    usual: dict[int, Any] = {signal.SIGINT: signal.default_int_handler}
    # A pool of processes ends its workers by SIGTERM, and would wait for ever for one that went on.
    if not multiprocessing.parent_process():
        usual |= dict.fromkeys(system.STOP_SIGNALS, signal.SIG_DFL)
    in_main_thread = threading.current_thread() is threading.main_thread()
    with ExitStack() as undo:
        for number, handler in usual.items():
            if in_main_thread and signal.getsignal(number) is handler:
                signal.signal(number, lambda *_: stop())
                undo.callback(signal.signal, number, handler)
        yield
