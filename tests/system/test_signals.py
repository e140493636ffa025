import subprocess
import sys

import pytest

from bcp.checkpoints import file
from tests.batch.mishaps import has_ended, signed_in, until
from tests.tools.console import start_script
from tests.tools.deep_trees import DAY

HANG_UP = "SIGBREAK" if sys.platform == "win32" else "SIGHUP"


@pytest.mark.parametrize(
    ("name", "handler", "expected"),
    [
        ("SIGTERM", "SIG_DFL", "feasible interrupt"),
        (HANG_UP, "SIG_DFL", "feasible interrupt"),
        (HANG_UP, "SIG_IGN", "optimal None"),  # as under nohup
    ],
)
def test_a_signal_stops_and_saves_unless_it_is_ignored(tmp_path, name, handler, expected):
    script = (
        "import signal, bcp; from bcp.examples import DEMO;"
        f"signal.signal(signal.{name}, signal.{handler});"
        f"end = lambda progress: signal.raise_signal(signal.{name}) if progress.cost else None;"
        "result = bcp.solve_vrptw(DEMO, customers=25, on_progress=end, checkpoint='saved');"
        f"print(result.status, result.stop_reason, signal.getsignal(signal.{name}).name)"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], text=True, cwd=tmp_path)
    assert printed == f"{expected} {handler}\n"
    (search,) = file.read(tmp_path / "saved").searches.values()
    assert search.plan


def test_ctrl_c_at_the_console_keeps_the_plan_and_ends_the_workers(write, tmp_path):
    script = (
        "import bcp, tests.parallel.pools as pools\n"
        f"settings = bcp.Settings(heuristics=['local-search', pools.Desk({str(tmp_path)!r})])\n"
        f"result = bcp.solve_vrptw({str(write(DAY))!r}, settings=settings, workers=2)\n"
        "print(result.status, result.stop_reason, result.stats.events.get('workers lost', 0))"
    )
    with start_script(script, tmp_path / "ctrl-c", stdout=subprocess.PIPE, text=True) as solve:
        try:
            workers = until(lambda: signed_in(tmp_path))
            (tmp_path / "ctrl-c").touch()
            assert solve.communicate(timeout=120)[0] == "feasible interrupt 0\n"
        finally:
            solve.kill()
    assert all(map(has_ended, workers))
