"""Tries wheels on other platforms, as CONTRIBUTING.md describes.

python -m tests.platforms linux|arm|windows|newest|oldest [ARGUMENTS FOR PYTEST]
python -m tests.platforms exchange|installs
"""

import sys

from tests.platforms.checks import exchange_files, run_readme, run_readme_from, run_tests
from tests.platforms.machines import ARM, LINUX, NEWEST, OLDEST, ROOT, WINDOWS
from tests.platforms.wheels import build_wheel
from tests.sanitize import QUICK, TESTS

# Each machine, and the one whose wheel it gets. One wheel serves every later Python.
MACHINES = {"linux": (LINUX, LINUX), "arm": (ARM, ARM), "windows": (WINDOWS, WINDOWS)}
MACHINES |= {"newest": (NEWEST, LINUX), "oldest": (OLDEST, LINUX)}
# qemu is slow, and what runs under it cannot start another Python. These are the kernels' tests.
UNDER_QEMU = [*TESTS["address,undefined"], "-k", QUICK]
# The binary of Polars does not load under Wine 8, and the attempt leaves 9 GiB resident.
NOT_UNDER_WINE = [
    "--deselect=tests/formats/tables/test_sources.py::test_a_data_frame_is_a_table[polars]"
]


def installed(name):
    machine, builder = MACHINES[name]
    machine.install(build_wheel(builder))
    return machine


def main(target, *arguments):
    if target == "exchange":
        exchange_files([installed(name) for name in ("linux", "arm", "windows")])
    elif target == "installs":
        run_readme_from(build_wheel(LINUX))
        run_readme_from(f"git+{ROOT.as_uri()}")
    elif (machine := installed(target)) is ARM:
        machine.bcp("demo", cwd=machine.folder)
        run_tests(machine, arguments or UNDER_QEMU)
    else:
        run_readme(machine.bcp, machine.python)
        run_tests(machine, [*arguments, *(NOT_UNDER_WINE if machine is WINDOWS else ())])


main(*sys.argv[1:])
