"""bcp's plans beside PyVRP's, in the same time, on days with trips, releases and shipments.

    python -m benchmarks.pyvrp_peer [NUMBER ...] [--seed N] [--stops N] [--days N] [--time-limit S]

The days are the first of `days.py` whose rules PyVRP has. `check` prices its plans. Each solver has
one thread and its default settings.
"""

import math
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import count, islice
from statistics import mean
from typing import Any

import numpy as np
import pyvrp
from pyvrp.constants import MAX_VALUE

import bcp
from benchmarks import command
from benchmarks.days import DAY, day

FURTHER = "trips", "releases", "shipments"
NOT_IN_PYVRP = {"soft", "lunch", "stops"}


def days(stops: int, seed: int) -> Iterator[bcp.Instance]:
    drawn = (day(number, stops, seed, FURTHER) for number in count())
    return (each for each in drawn if NOT_IN_PYVRP.isdisjoint(each.name.split("-")))


def _clients(instance: bcp.Instance) -> list[int]:
    shipped = {stop for each in instance.shipments for stop in each.stops}
    return [stop for stop in instance.customers if stop not in shipped]


def _amounts(values: Any) -> list[int]:
    return [int(value) for value in np.ravel(values)]


def _visit(instance: bcp.Instance, stop: int, prefix: str = "") -> dict[str, Any]:
    ((opens, closes),) = instance.windows[stop]
    values = stop, opens, closes, instance.service_times[stop]
    names = "location", "tw_early", "tw_late", "service_duration"
    return {prefix + name: int(value) for name, value in zip(names, values, strict=True)}


def _prize(instance: bcp.Instance, *stops: int) -> dict[str, Any]:
    price = instance.skip_costs[list(stops)].sum()
    return {"prize": int(price), "required": False} if math.isfinite(price) else {}


def _vehicle(instance: bcp.Instance, index: int) -> pyvrp.VehicleType:
    """PyVRP's shifts and durations include the first loading."""
    van = instance.vehicle_types[index]
    loading = int(instance.service_times[van.depot])
    starts, ends = van.shift or (0, DAY)
    limits = {
        "shift_duration": van.max_duration and van.max_duration + loading,
        "max_distance": van.max_distance,
        "max_reloads": van.max_trips and van.max_trips - 1,
    }
    given: dict[str, Any] = {k: int(v) for k, v in limits.items() if v not in (None, math.inf)}
    return pyvrp.VehicleType(
        num_available=van.count or len(instance.customers) // 2,
        capacity=_amounts(van.capacity),
        start_depot=van.depot,
        end_depot=van.depot if van.returns else instance.depots,
        fixed_cost=int(max(0, van.fixed_cost - van.duration_cost * loading)),
        tw_early=int(max(0, starts - loading)),
        tw_late=int(min(ends, DAY)),
        unit_duration_cost=int(van.duration_cost),
        reload_depots=[van.depot] * (van.max_trips != 1),
        profile=index,
        **given,
    )


def _model(instance: bcp.Instance) -> pyvrp.ProblemData:
    """Open routes end at one more depot, which is no way from any stop."""
    size, matrices = len(instance.demands), []
    for van in instance.vehicle_types:
        own = np.pad([instance.distance_matrix, instance.time_matrix], ((0, 0), (0, 1), (0, 1)))
        own[0, :, [not needs <= van.skills for needs in instance.skills] + [False]] = MAX_VALUE
        matrices.append((own * (1 - np.eye(size + 1))).astype(np.int64))
    clients = [
        pyvrp.Client(
            delivery=_amounts(instance.demands[stop]),
            pickup=_amounts(instance.pickups[stop]),
            release_time=int(instance.release_times[stop]),
            **_visit(instance, stop) | _prize(instance, stop),
        )
        for stop in _clients(instance)
    ]
    shipments = [
        pyvrp.Shipment(
            amount=_amounts(each.amount),
            **_visit(instance, each.stops[0], "pickup_") | _prize(instance, *each.stops),
            **_visit(instance, each.stops[1], "delivery_"),
        )
        for each in instance.shipments
    ]
    depots = [pyvrp.Depot(**_visit(instance, stop)) for stop in range(instance.depots)]
    return pyvrp.ProblemData(
        [pyvrp.Location(0, 0)] * (size + 1),
        clients,
        [*depots, pyvrp.Depot(size)],
        [_vehicle(instance, index) for index in range(len(instance.vehicle_types))],
        [distances for distances, _ in matrices],
        [times for _, times in matrices],
        shipments=shipments,
    )


def pyvrp_cost(instance: bcp.Instance, seconds: float) -> float:
    """Infinite unless `check` accepts its plan."""
    best = pyvrp.solve(_model(instance), pyvrp.stop.MaxRuntime(seconds), collect_stats=False).best
    clients, routes = _clients(instance), []
    for route in best.routes():
        stops = [route.start_depot()]
        for each in route:
            if each.is_client():
                stops.append(clients[each.idx])
            elif each.is_shipment():
                stops.append(instance.shipments[each.idx].stops[each.is_delivery()])
            elif stops[-1] >= instance.depots:
                stops.append(route.start_depot())
        routes.append((route.vehicle_type(), stops[1:-1]))
    report = bcp.check(instance, routes)
    return report.cost if report.feasible else math.inf


def _costs(instance: bcp.Instance, seconds: float) -> tuple[str, float, float]:
    ours = bcp.solve_vrptw(instance, time_limit=seconds, threads=1).cost
    return instance.name, ours or math.inf, pyvrp_cost(instance, seconds)


def main() -> None:
    parser = command.parser(__doc__, time_limit=30)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--stops", type=int, default=200)
    parser.add_argument("--days", type=int, default=20)
    args = parser.parse_args()
    chosen = [day(int(name), args.stops, args.seed, FURTHER) for name in args.names]
    chosen = chosen or list(islice(days(args.stops, args.seed), args.days))
    command.print_header("Day", "bcp", "PyVRP", "Above PyVRP")
    excess = []
    with ProcessPoolExecutor(2) as pool:
        for name, ours, theirs in pool.map(partial(_costs, seconds=args.time_limit), chosen):
            excess += [ours / theirs - 1] * math.isfinite(theirs)
            shown = f"{excess[-1]:+.2%}" if math.isfinite(theirs) else ""
            command.print_row([name, ours, theirs, shown])
    print(f"\nOn the {len(excess)} days on which PyVRP has a plan, bcp's cost {mean(excess):+.2%}.")


if __name__ == "__main__":
    main()
