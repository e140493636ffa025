"""Keeps a number of jobs running, here or on a cluster, and hands over their answers."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from pathlib import Path

from bcp.batch.isolation import attempt
from bcp.batch.job import Answer, Job, describe

Submit = Callable[[Job], Future[Answer]]

_WAKE_SECONDS = 0.1  # on Windows, Ctrl-C does not end a wait


def answers(jobs: Iterable[Job], submit: Submit, max_jobs: int) -> Iterator[tuple[Job, Answer]]:
    """Each job with its answer, as they finish. A job is drawn only when there is room for it."""
    waiting = iter(jobs)
    running: dict[Future[Answer], Job] = {}
    while True:
        running |= {submit(job): job for job in islice(waiting, max_jobs - len(running))}
        if not running:
            return
        done, _ = wait(running, _WAKE_SECONDS, FIRST_COMPLETED)
        for future in sorted(done, key=Future.cancelled):  # answers first: a cancelled one raises
            error = future.exception()
            yield running.pop(future), Answer.failure(describe(error)) if error else future.result()


@contextmanager
def local_pool(max_jobs: int, log_of: Callable[[str], Path]) -> Iterator[Submit]:
    """A thread to watch each process. Leaving the block kills those that still run."""
    leaving = threading.Event()
    with ThreadPoolExecutor(max_jobs) as threads:

        def submit(job: Job) -> Future[Answer]:
            job = replace(job, memory=job.configuration.memory_limit(max_jobs))
            return threads.submit(attempt, job, leaving.is_set, log_of(job.key))

        try:
            yield submit
        finally:
            leaving.set()
