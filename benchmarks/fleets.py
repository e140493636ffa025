"""Mixed fleets at two depots, proven by bcp and by VRPSolver.

    python -m benchmarks.fleets

Each of Solomon's R101, C101 and RC101 keeps its first 50 customers, gains a depot half-way to the
farthest of them, and has three vehicle types at each depot. Both solvers have one thread. VRPSolver
(the `peers` extra) starts from our cost as its upper bound, so the times flatter it. The exit code
is 0 if both prove every instance, at the same value.
"""

import math
from dataclasses import replace

import numpy as np

import bcp
from benchmarks import command, vrpsolver

NAMES = "R101|C101|RC101"
CUSTOMERS = 50
TYPES = (
    bcp.VehicleType(name="small", capacity=50, count=5, fixed_cost=20, distance_cost=1.0),
    bcp.VehicleType(name="medium", capacity=100, count=3, fixed_cost=40, distance_cost=1.2),
    bcp.VehicleType(name="large", capacity=200, count=2, fixed_cost=70, distance_cost=1.5),
)
COST_STEP = 0.01  # distances and their prices each have one decimal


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


def compare(instance: bcp.Instance, seconds: float) -> bool:
    """Print one row, and tell whether both solvers proved the same value."""
    result = bcp.solve_vrptw(instance, time_limit=seconds, threads=1)
    proven = result.status is bcp.Status.OPTIMAL
    ours = vrpsolver.Answer(proven, result.cost or math.inf, result.stats.seconds)
    theirs = vrpsolver.solve(instance, seconds, min(ours.cost + 1, vrpsolver.NO_CUTOFF))
    command.print_row([instance.name, *ours, *theirs])
    return ours.proven and theirs.proven and abs(ours.cost - theirs.cost) < COST_STEP / 2


def main() -> int:
    args = command.parser(__doc__).parse_args()
    instances = [with_two_depots(bcp.read(f, CUSTOMERS)) for f in command.chosen(args.names, NAMES)]
    command.print_header("Instance", "bcp", "Cost", "Seconds", "VRPSolver", "Cost", "Seconds")
    agreed = [compare(instance, args.time_limit) for instance in instances]
    return not all(agreed)


if __name__ == "__main__":
    raise SystemExit(main())
