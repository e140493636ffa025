"""One worker against two, each with one thread, on instances of 200 customers that branch.

    python -m benchmarks.workers [NAME ...] [--dask]

The settings are the defaults. The speed-up is in wall time, and needs two idle cores. With `--dask`
the two workers run on a cluster on loopback, whose scheduler is in this process.
"""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from statistics import geometric_mean
from typing import Any

import bcp
from benchmarks import command

USUAL = "R1_2_5", "R1_2_9", "R2_2_7", "RC1_2_1"


def instances(names: list[str]) -> dict[str, bcp.Instance]:
    """A name such as R108.50 stands for the first 50 customers."""
    chosen = {}
    for name in names or USUAL:
        stem, _, size = name.partition(".")
        chosen[name] = bcp.read(command.published(stem)[0], customers=int(size) if size else None)
    return chosen


@contextmanager
def cluster() -> Iterator[Any]:
    from distributed import LocalCluster

    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as two:
        yield two


def main() -> None:
    parser = command.parser(__doc__, time_limit=600)
    parser.add_argument("--dask", action="store_true")
    args = parser.parse_args()
    command.print_header(
        "Instance", "Optimum", "Nodes, 1", "Seconds, 1", "Nodes, 2", "Seconds, 2", "With a job",
        "Speed-up",
    )  # fmt: skip
    ratios = []
    for name, day in instances(args.names).items():
        one = command.proven(day, args.time_limit, threads=1)
        with cluster() if args.dask else nullcontext() as scheduler:
            two = command.proven(day, args.time_limit, threads=1, workers=2, scheduler=scheduler)
        if one.cost != two.cost:
            raise SystemExit(f"{name}: one worker proved {one.cost}, and two {two.cost}")
        alone, shared = one.stats, two.stats
        busy = 1 - shared.phase_seconds.get("idle", 0) / (2 * shared.seconds)
        ratios.append(alone.seconds / shared.seconds)
        runs = alone.nodes, alone.seconds, shared.nodes, shared.seconds
        command.print_row([name, one.cost, *runs, f"{busy:.0%}", ratios[-1]])
    command.print_row(["Geometric mean", *[""] * 6, geometric_mean(ratios)])


if __name__ == "__main__":
    main()
