"""Mixed fleets at two depots, proven by bcp and by VRPSolver.

    python -m benchmarks.fleets FOLDER

FOLDER holds Solomon's R101.txt, C101.txt and RC101.txt. Each instance keeps the first 50 customers,
gains a depot half-way to the farthest of them, and has three vehicle types at each depot. VRPSolver
(the `peers` extra) starts from our cost as its upper bound, so the times flatter it. The exit code
is 0 if both solvers prove every instance, at the same value.
"""

import argparse
import math
from dataclasses import replace
from pathlib import Path

import numpy as np

import bcp
from benchmarks import vrpsolver

NAMES = ("R101", "C101", "RC101")
CUSTOMERS = 50
TYPES = (
    bcp.VehicleType(name="small", capacity=50, count=5, fixed_cost=20, distance_cost=1.0),
    bcp.VehicleType(name="medium", capacity=100, count=3, fixed_cost=40, distance_cost=1.2),
    bcp.VehicleType(name="large", capacity=200, count=2, fixed_cost=70, distance_cost=1.5),
)
COST_STEP = 0.01  # distances and their prices each have one decimal

_ROW = "{:<9} {:>9} {:>9} {:>8} {:>12} {:>9} {:>8}"


def with_two_depots(solomon: bcp.Instance) -> bcp.Instance:
    stops = [0, 0, *solomon.customers]
    points = np.asarray(solomon.coordinates)[stops]
    farthest = stops.index(int(solomon.distance_matrix[0].argmax()))
    points[1] = (points[0] + points[farthest]) // 2
    return bcp.Instance(
        points,
        demands=solomon.demands[stops],
        windows=[solomon.windows[stop] for stop in stops],
        service_times=solomon.service_times[stops],
        vehicle_types=[replace(vehicle, depot=depot) for depot in (0, 1) for vehicle in TYPES],
        depots=2,
        rounding=solomon.rounding,
        name=solomon.name,
    )


def compare(instance: bcp.Instance, seconds: float, threads: int) -> bool:
    """Print one row, and tell whether both solvers proved the same value."""
    ours = bcp.solve_vrptw(instance, time_limit=seconds, threads=threads)
    cost = math.inf if ours.cost is None else ours.cost
    proven, their_cost, their_seconds = vrpsolver.solve(instance, seconds, min(cost + 1, 1e6))
    cells = ours.status, f"{cost:.2f}", f"{ours.stats.seconds:.1f}"
    theirs = "optimal" if proven else "unproven", f"{their_cost:.2f}", f"{their_seconds:.1f}"
    print(_ROW.format(instance.name, *cells, *theirs), flush=True)
    return ours.status is bcp.Status.OPTIMAL and proven and abs(cost - their_cost) < COST_STEP / 2


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--time-limit", type=float, default=60, metavar="S")
    parser.add_argument("--threads", type=int, default=1, metavar="N")
    args = parser.parse_args()
    try:
        instances = [with_two_depots(bcp.read(args.folder / f"{n}.txt", CUSTOMERS)) for n in NAMES]
    except bcp.InputError as error:
        parser.error(str(error))
    print(_ROW.format("instance", "bcp", "cost", "seconds", "VRPSolver", "cost", "seconds"))
    agreed = [compare(instance, args.time_limit, args.threads) for instance in instances]
    return 0 if all(agreed) else 1


if __name__ == "__main__":
    raise SystemExit(main())
