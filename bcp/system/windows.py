"""How a child process starts and ends on Windows. `posix.py` has the same names.

The system kills the processes of a job object once its last handle is closed. The parent keeps one
handle. The child inherits another, joins the job and closes it. So the child ends whenever the
parent does, even if that was before it joined.
"""

import sys

assert sys.platform == "win32"

import ctypes
import os
import signal
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from ctypes.wintypes import DWORD, HANDLE
from multiprocessing.connection import PipeConnection
from multiprocessing.reduction import duplicate
from typing import Any

import psutil

STOP_SIGNALS = signal.SIGTERM, signal.SIGBREAK

_EXTENDED_LIMIT_INFORMATION = 9
_KILL_ON_JOB_CLOSE, _DIE_ON_UNHANDLED_EXCEPTION = 0x2000, 0x400  # the second spares a dialog
_FIRST_ERROR_STATUS = 0xC0000000

_kernel = ctypes.WinDLL("kernel32", use_last_error=True)
_kernel.CreateJobObjectW.restype = _kernel.GetCurrentProcess.restype = HANDLE


class _JobLimits(ctypes.Structure):
    """JOBOBJECT_EXTENDED_LIMIT_INFORMATION, as a 64-bit system lays it out."""

    _fields_ = (("times", ctypes.c_int64 * 2), ("flags", DWORD), ("others", ctypes.c_int64 * 15))


@contextmanager
def started(
    arguments: list[str], pipe: int, env: dict[str, str], **streams: Any
) -> Iterator[subprocess.Popen[bytes]]:
    """Python, which inherits the pipe and gets the arguments for `attach` after its own."""
    job = _checked(_kernel.CreateJobObjectW(None, None))
    try:
        limits = _JobLimits(flags=_KILL_ON_JOB_CLOSE | _DIE_ON_UNHANDLED_EXCEPTION)
        setting = _EXTENDED_LIMIT_INFORMATION, ctypes.byref(limits), ctypes.sizeof(limits)
        _checked(_kernel.SetInformationJobObject(HANDLE(job), *setting))
        for handle in pipe, job:
            os.set_handle_inheritable(handle, True)
        # A virtual environment's python.exe only starts the real one, whose pid we need.
        process = subprocess.Popen(
            [vars(sys)["_base_executable"], *arguments, str(pipe), str(job)],
            env=env | {"__PYVENV_LAUNCHER__": sys.executable},
            startupinfo=subprocess.STARTUPINFO(lpAttributeList={"handle_list": [pipe, job]}),
            creationflags=subprocess.CREATE_NEW_PROCESS_GROUP,  # Ctrl-C is for the parent
            **streams,
        )
        os.set_handle_inheritable(job, False)
        yield process
    finally:
        _kernel.CloseHandle(HANDLE(job))


def attach(pipe: int, job: int) -> PipeConnection:
    """In the child: tie its life to its parent's, and open its end of the pipe."""
    _checked(_kernel.AssignProcessToJobObject(HANDLE(job), HANDLE(_kernel.GetCurrentProcess())))
    _kernel.CloseHandle(HANDLE(job))
    return PipeConnection(duplicate(pipe))  # the original stays open until the exit


def describe_crash(code: int) -> str:
    return f"crashed with exit code {hex(code) if code >= _FIRST_ERROR_STATUS else code}"


def peak_memory(pid: int) -> int | None:
    with suppress(psutil.Error):
        return int(psutil.Process(pid).memory_info().peak_wset)
    return None


def _checked(result: int | None) -> int:
    if not result:
        raise ctypes.WinError(ctypes.get_last_error())
    return result
