"""What each part of the algorithm is worth: the time to a proof with that part switched off.

    python -m benchmarks.ablation

Each solve has one thread, and two run at once. Times are shifted geometric means of CPU seconds.
"""

import time
from collections.abc import Mapping
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import bcp
from bcp.batch.timing import shifted_geometric_mean
from benchmarks import command

MIXED = "C104|C204|R104|R107|R203|R205|RC103|RC106|RC107|RC202|RC203|RC206"
CHANGES: dict[str, dict[str, Any]] = {
    "None": {},
    "No growth of neighbourhoods": {"dynamic_ng": False},
    "No heuristic pricing": {"heuristic_pricing": False},
    "No completion bounds": {"completion_bounds": False},
    "Load always in the labels": {"lazy_capacity": False},
    "No box": {"box": False},
    "No proximal steps": {"ascent": False},
    "No proximal steps, nor first guess": {"warm_box": False},
    "No capacity cuts": {"cuts": ("rank-1",)},
    "No rank-1 cuts": {"cuts": ("capacity",)},
    "No arc fixing": {"fixing": False},
    "No enumeration": {"enumeration": False},
    "No local search": {"heuristics": ()},
}
# With all parts on, few instances branch at all. These end in small trees with the strongest off.
NARROW = "R101|R105|R106|R109|R201|RC101|RC105|RC201"
BRANCHING = {"cuts": ("capacity",), "enumeration": False}
BRANCHING_CHANGES = {
    "No rank-1 cuts or enumeration": BRANCHING,
    "Nor strong branching": BRANCHING | {"strong_branching": False},
}


def seconds(file: Path, settings: bcp.Settings, limit: float) -> float | None:
    start = time.process_time()
    result = bcp.solve_vrptw(file, settings=settings, threads=1, time_limit=limit)
    return time.process_time() - start if result.status is bcp.Status.OPTIMAL else None


def compare(files: list[Path], changes: Mapping[str, Mapping[str, Any]], limit: float) -> None:
    """Print a table, with ratios to its first row."""
    command.print_header("Change", f"Proven of {len(files)}", "Time (s)", "Ratio")
    with ProcessPoolExecutor(2) as pool:
        solve, base = partial(seconds, limit=limit), 0.0
        list(pool.map(solve, files[-2:], [bcp.Settings()] * 2))  # loads the libraries
        runs = {
            name: [pool.submit(solve, file, bcp.Settings(**change)) for file in files]
            for name, change in changes.items()
        }
        for name, jobs in runs.items():
            times = [job.result() for job in jobs]
            mean = shifted_geometric_mean(times, limit)
            base = base or mean
            command.print_row([name, len(times) - times.count(None), mean, mean / base])


def main() -> None:
    args = command.parser(__doc__, time_limit=20).parse_args()
    compare(command.chosen(args.names, MIXED), CHANGES, args.time_limit)
    compare(command.chosen(args.names, NARROW), BRANCHING_CHANGES, args.time_limit)


if __name__ == "__main__":
    main()
