"""Keeps a closed or full stdout or stderr from turning into a traceback or a wrong exit code."""

import io
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from bcp.system.stderr import Notices


@contextmanager
def guarded_streams() -> Iterator[None]:
    """Also shows the package's warnings meanwhile."""
    for descriptor in 1, 2:
        try:
            os.fstat(descriptor)
        except OSError:  # or the next file to be opened would get all that native code prints
            _discard(descriptor)
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="replace")  # a name the terminal cannot show must not lose the routes
    if sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ:
        for stream in sys.stdout, sys.stderr:  # in a pipe or a file, they would use a code page
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8", errors=stream.errors)
    logger, handler = logging.getLogger("bcp"), Notices()
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        for stream in filter(None, (sys.stdout, sys.stderr)):
            with suppress(ValueError):
                try:
                    stream.flush()
                except OSError:  # Python would try again as it exits, and change the exit code
                    _discard(stream.fileno())


def _discard(descriptor: int) -> None:
    if (null := os.open(os.devnull, os.O_WRONLY)) != descriptor:
        os.dup2(null, descriptor)
        os.close(null)
