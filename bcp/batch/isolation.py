"""Runs one job in a fresh process, and turns whatever becomes of that process into an `Answer`."""

import pickle
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryFile

from bcp.batch.child import answer_job
from bcp.batch.job import Answer, Job
from bcp.system.memory import peak_mib
from bcp.system.processes import Child, ProcessLostError

_POLL_SECONDS = 0.1


def attempt(job: Job, cancelled: Callable[[], bool], live_log: Path | None = None) -> Answer:
    """Blocks until the process has ended. Its log grows in `live_log`, if that is given."""
    with live_log.open("w+b") if live_log else TemporaryFile() as log:
        start = time.monotonic()
        with closing(Child(answer_job, pickle.dumps(job), log=log)) as child:
            answer = _await_answer(child, job.timeout, cancelled)
        seconds = round(time.monotonic() - start, 3)
        log.seek(0)
        printed = log.read().decode(errors="replace").replace("\r\n", "\n")
        return replace(answer, log=printed).adding(seconds=seconds)


def _await_answer(child: Child, timeout: float, cancelled: Callable[[], bool]) -> Answer:
    """A failure has the last reading of the peak memory."""
    deadline, peak = time.monotonic() + timeout, None
    answer: Answer | None = None
    while answer is None:
        peak = peak_mib(child.pid) or peak
        try:
            if message := child.receive(_POLL_SECONDS):
                answer = pickle.loads(message)
            elif cancelled():
                answer = Answer.failure("cancelled")
            elif time.monotonic() > deadline:
                answer = Answer.failure(f"hung: killed after {timeout:.0f} s")
        except ProcessLostError as error:
            answer = Answer.failure(str(error))
    return answer.adding(peak_memory_mib=peak)
