"""Runs one job in a fresh process, and turns whatever becomes of that process into an `Answer`.

The two talk through unnamed temporary files. Unlike pipes these never block, and unlike named
files they vanish however the processes end.
"""

import os
import pickle
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

from bcp.batch.job import Answer, Job
from bcp.batch.process import peak_memory

_POLL_SECONDS = 0.1

# The child ties its life to its parent's before the slow imports.
_PROGRAM = (
    "from bcp.batch.process import die_with; die_with({parent}); "
    "from bcp.batch.child import main; main({reply})"
)


def attempt(job: Job, cancelled: Callable[[], bool], live_log: Path | None = None) -> Answer:
    """Blocks until the process has ended. Its log grows in `live_log`, if that is given."""
    with (
        TemporaryFile() as question,
        TemporaryFile() as reply,
        live_log.open("w+b") if live_log else TemporaryFile() as log,
    ):
        pickle.dump(job, question)
        question.seek(0)
        start = time.monotonic()
        child = _start(question, reply, log)
        try:
            fault, peak = _watch(child, job.patience, cancelled)
        finally:
            child.kill()
            child.wait()
        seconds = round(time.monotonic() - start, 3)
        answer = Answer.failure(fault) if fault else _load(reply)
        log.seek(0)
        answer = replace(answer, log=log.read().decode(errors="replace"))
        return answer.adding(seconds=seconds, peak_memory_mib=peak)


def _start(question: IO[bytes], reply: IO[bytes], log: IO[bytes]) -> subprocess.Popen[bytes]:
    # Not multiprocessing: that runs the caller's script again, and Dask's workers may not use it.
    python = [sys.executable, "-P", "-u", "-X", "faulthandler"]
    search_path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
    return subprocess.Popen(
        [*python, "-c", _PROGRAM.format(parent=os.getpid(), reply=reply.fileno())],
        stdin=question,
        stdout=log,
        stderr=log,
        pass_fds=[reply.fileno()],
        env=os.environ | {"PYTHONPATH": search_path, "PYTHONIOENCODING": "utf-8:backslashreplace"},
        start_new_session=True,  # Ctrl-C is for the batch, which then ends its children
    )


def _watch(
    child: subprocess.Popen[bytes], patience: float, cancelled: Callable[[], bool]
) -> tuple[str | None, float | None]:
    """What went wrong, if anything did, and the last reading of the peak memory."""
    deadline, peak = time.monotonic() + patience, None
    while (code := child.poll()) is None:
        if cancelled():
            return "cancelled", peak
        if time.monotonic() > deadline:
            return f"hung: killed after {patience:.0f} s", peak
        peak = peak_memory(child.pid) or peak
        with suppress(subprocess.TimeoutExpired):
            child.wait(_POLL_SECONDS)
    return _fault(code), peak


def _fault(code: int) -> str | None:
    if code == -signal.SIGKILL:
        return "killed by SIGKILL, most likely for running out of memory"
    if code < 0:
        return f"crashed with signal {-code} ({signal.strsignal(-code)})"
    return f"crashed with exit code {code}" if code else None


def _load(reply: IO[bytes]) -> Answer:
    reply.seek(0)
    try:
        answer: Answer = pickle.load(reply)
    except (EOFError, pickle.UnpicklingError):
        return Answer.failure("exited without an answer")
    return answer
