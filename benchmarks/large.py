"""Instances beyond a proof: the routes and the bound at the time limit, beside PyVRP alone.

    python -m benchmarks.large

It needs Gehring and Homberger's instances under $BCP_INSTANCES, with best known .sol files beside
them. Percentages are distances from the best known cost.
"""

import math
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat

import bcp
from benchmarks import command
from benchmarks.pyvrp_alone import best_cost

ONE_OF_EACH_CLASS = r"(C|R|RC)[12]_(4|10)_3"


def main() -> None:
    args = command.parser(__doc__).parse_args()
    files, limit = command.chosen(args.names, ONE_OF_EACH_CLASS), args.time_limit
    rows = command.batch(files, threads=2, time_limit=limit)
    with ProcessPoolExecutor(2) as pool:
        alone = list(pool.map(best_cost, map(bcp.read, files), repeat(limit)))
    command.print_header("Instance", "Seconds", "Peak MiB", "Bound", "Cost", "PyVRP alone")
    for file, row, theirs in zip(files, rows, alone, strict=True):
        known = bcp.check(file, file.with_suffix(".sol")).cost
        values = row.lower_bound or 0.0, row.cost or math.inf, theirs
        distances = (f"{value / known - 1:+.2%}" for value in values)
        command.print_row([file.stem, row.seconds, round(row.peak_memory_mib or 0), *distances])


if __name__ == "__main__":
    main()
