import pytest

from bcp.parallel.lending import allot
from bcp.settings import Settings
from pricing import Threads
from tests.parallel.pools import ThreadPool, judged
from tests.tools.deep_trees import deep_case


@pytest.mark.parametrize(
    ("own", "most", "idle", "threads", "searching"),
    [
        (1, [8], 1, [2], 0),
        (1, [8], 7, [5], 3),
        (1, [8], 63, [8], 56),
        (2, [8, 8], 2, [4, 3], 1),
        (1, [1, 8], 3, [1, 3], 1),  # the first is bound to one core
        (1, [8, 8], 0, [1, 1], 0),
        (4, [], 3, [], 3),
    ],
)
def test_idle_workers_lend_their_threads_and_no_more(own, most, idle, threads, searching):
    assert allot(own, most, idle) == (threads, searching)


def test_the_worker_at_the_root_has_the_thread_of_the_other(monkeypatch, all_ready):
    counts, resize = [], Threads.resize
    monkeypatch.setattr("bcp.parallel.worker.usable_cores", lambda: 4)
    monkeypatch.setattr(Threads, "resize", lambda self, n: counts.append(n) or resize(self, n))
    judged(deep_case(10)[0], Settings(), ThreadPool(2))
    assert max(counts) == 2
