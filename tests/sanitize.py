"""Runs the tests of the C kernels on a build with GCC's sanitizers.

python -m tests.sanitize address,undefined
python -m tests.sanitize thread
"""

import subprocess
import sys

from tests.tools.scratch_copy import build, python, scratch_copy

TESTS = {
    "address,undefined": [
        "tests/pricing",
        "tests/cuts/test_loops.py",
        "tests/heuristics/test_ruin.py",
        "tests/rules/test_variants.py",
        "tests/rules/test_whole_days.py",
        "tests/enumeration/test_partitions.py",
        "tests/colgen/test_hildreth.py",
        "tests/tsptw/test_search.py",
    ],
    "thread": ["tests/pricing/test_threads.py"],
}
# The other relaxations take the same paths through the C.
QUICK = "not published and (not every_variant or 5-ng-4 or 5-3-cycle)"
RUNTIMES = {"address,undefined": ["libasan.so", "libstdc++.so"], "thread": ["libtsan.so"]}


def library(name):
    return subprocess.check_output(["gcc", f"-print-file-name={name}"], text=True).strip()


def main(sanitizers):
    flags = f"-fsanitize={sanitizers} -fno-sanitize-recover=all -fno-wrapv -g"
    with scratch_copy() as copy:
        build(copy, CC="gcc", CFLAGS=flags, LDFLAGS=flags)
        return python(
            copy,
            *("-m", "pytest", "--quiet", "--capture=sys", "-k", QUICK, *TESTS[sanitizers]),
            LD_PRELOAD=" ".join(map(library, RUNTIMES[sanitizers])),
            ASAN_OPTIONS="detect_leaks=0",  # Python itself frees little at exit
            TSAN_OPTIONS="halt_on_error=1",
            OPENBLAS_NUM_THREADS="1",
        )


if __name__ == "__main__":
    raise SystemExit(main(*sys.argv[1:]))
