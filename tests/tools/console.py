"""Ctrl-C as the keyboard sends it: to all the processes on a console, which is the script's own."""

import os
import signal
import subprocess
import sys
import threading

from tests.batch.mishaps import ROOT, until


def start_script(script, ctrl_c_file, **options):
    """Runs the script on a console of its own, and presses Ctrl-C there once the file exists."""
    if sys.platform == "win32":
        options["creationflags"] = subprocess.CREATE_NO_WINDOW
    else:
        options["start_new_session"] = True
    prelude = f"from tests.tools.console import press_when; press_when({str(ctrl_c_file)!r})\n"
    return subprocess.Popen([sys.executable, "-c", prelude + script], cwd=ROOT, **options)


def press_when(file):
    def press():
        until(lambda: os.path.lexists(file))
        if sys.platform == "win32":
            os.kill(0, signal.CTRL_C_EVENT)
        else:
            os.killpg(os.getpid(), signal.SIGINT)

    threading.Thread(target=press, daemon=True).start()
