import multiprocessing
import os
import signal
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest

import bcp


def pytest_configure():
    """A run that was started in the background ignores Ctrl-C, and so would its children."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def instances():
    """The folder of published instances, with solomon/, homberger/ and the rest inside it."""
    folder = os.environ.get("BCP_INSTANCES")
    if not folder or not Path(folder).is_dir():
        pytest.skip("BCP_INSTANCES does not name a folder of published instances")
    return Path(folder)


@pytest.fixture
def write(tmp_path):
    """Saves text or bytes as a file, and returns its path."""

    def save(content, name="input.txt"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def symlink(tmp_path_factory):
    """`os.symlink`, where it works. Windows asks for a privilege, and Wine does nothing."""
    link = tmp_path_factory.mktemp("links") / "link"
    with suppress(OSError):
        link.symlink_to("nowhere")
    if not link.is_symlink():
        pytest.skip("no symbolic link can be made here")
    return os.symlink


@pytest.fixture
def ctrl_c():
    """Presses Ctrl-C."""
    return lambda: signal.raise_signal(signal.SIGINT)


@pytest.fixture
def in_new_process():
    """Calls a function in a process of its own, as any reading of resident memory needs.

    Heap that earlier tests have freed stays resident, so in this one an allocation may not show.
    """
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        yield lambda function: pool.submit(function).result()


@pytest.fixture
def kite():
    """Four customers on 3-4-5 triangles. The optimum is 1 2 and 3 4, at 12 each.

    2 --- 1         Each of 1 and 3 is 3 from the depot, and each of 2 and 4 is 5.
          0         1 closes before 2 opens, and 3 before 4.
          3 --- 4
    """
    return bcp.Instance(
        [(0, 0), (0, 3), (-4, 3), (0, -3), (4, -3)],
        demands=[0, 4, 5, 6, 3],
        windows=[(0, 50), (0, 10), (20, 30), (5, 10), (11, 30)],
        service_times=2,
        capacity=10,
        name="kite",
    )
