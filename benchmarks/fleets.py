"""Mixed fleets at two depots, proven by bcp and by VRPSolver.

    python benchmarks/fleets.py FOLDER

FOLDER holds Solomon's R101.txt, C101.txt and RC101.txt. Each instance keeps the first 50 customers,
gains a depot half-way to the farthest of them, and has three vehicle types at each depot. VRPSolver
(the `peers` extra) starts from our cost as its upper bound, so the times flatter it. The exit code
is 0 if both solvers prove every instance, at the same value.
"""

import argparse
import contextlib
import math
import os
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import combinations
from multiprocessing import get_context
from pathlib import Path

import numpy as np

import bcp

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


def vrpsolver(instance: bcp.Instance, cutoff: float, seconds: float) -> tuple[bool, float, float]:
    """Whether it proved its cost, the cost, and the time. It takes over the process's stdout."""
    from VRPSolverEasy.src import solver

    model = solver.Model()
    windows, service = [w[0] for w in instance.windows], instance.service_times.tolist()
    for number, vehicle in enumerate(instance.vehicle_types, 1):
        model.add_vehicle_type(
            id=number,
            start_point_id=vehicle.depot,
            end_point_id=vehicle.depot,
            capacity=int(vehicle.capacity or instance.demands.sum()),
            max_number=vehicle.count,
            fixed_cost=vehicle.fixed_cost,
            var_cost_dist=vehicle.distance_cost,
            tw_begin=windows[vehicle.depot][0],
            tw_end=windows[vehicle.depot][1],
        )
    for depot in range(instance.depots):
        model.add_depot(id=depot, tw_begin=windows[depot][0], tw_end=windows[depot][1])
    for customer in instance.customers:
        model.add_customer(
            id=customer,
            demand=int(instance.demands[customer]),
            service_time=service[customer],
            tw_begin=windows[customer][0],
            tw_end=windows[customer][1] + service[customer],  # it bounds the end of service
        )
    for tail, head in combinations(range(len(windows)), 2):
        if head in instance.customers:
            length = float(instance.distance_matrix[tail, head])
            model.add_link(start_point_id=tail, end_point_id=head, distance=length, time=length)
    model.set_parameters(time_limit=seconds, upper_bound=cutoff, print_level=-2)

    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    start = time.perf_counter()
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        model.solve()  # it leaves files in the working folder
    cost = model.solution.value if model.solution.is_defined() else math.inf
    return model.status == 0, cost, time.perf_counter() - start


def compare(instance: bcp.Instance, seconds: float, threads: int) -> bool:
    """Print one row, and tell whether both solvers proved the same value."""
    ours = bcp.solve_vrptw(instance, time_limit=seconds, threads=threads)
    cost = math.inf if ours.cost is None else ours.cost
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        job = process.submit(vrpsolver, instance, min(cost + 1, 1e6), seconds)
        proven, their_cost, their_seconds = job.result()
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
