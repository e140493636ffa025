"""The cheapest way to go on with a day that is under way, by trying everything.

It uses no code from the package. An order is a dict with `at` on a grid, `window`, `service`,
`demand` and `pickup`. The depot is at the origin, and a plan is a list of routes of names.
"""

import math
from itertools import permutations, product


def way(a, b):
    return abs(a[0] - b[0]) + abs(a[1] - b[1])


def best_day(morning, plan, orders, now, van):
    """The least cost of the whole day, or inf. `plan` was made for the orders of the `morning`."""
    vehicles = [_state(morning, route, orders, now) for route in plan]
    vehicles = [each for each in vehicles if each]
    vehicles += [{"kept": [], "free": now, "goods": None}] * (van["count"] - len(vehicles))
    left = sorted(orders.keys() - {name for each in vehicles for name in each["kept"]})
    best = math.inf
    for owners in product(range(len(vehicles)), repeat=len(left)):
        total = 0
        for number, vehicle in enumerate(vehicles):
            own = [name for name, owner in zip(left, owners, strict=True) if owner == number]
            others = [each for each in vehicles if each is not vehicle]
            if any(name in (each["goods"] or ()) for each in others for name in own):
                total = math.inf
            else:
                total += min(
                    _cost(morning | orders, vehicle, rest, van) for rest in permutations(own)
                )
        best = min(best, total)
    return best


def _state(morning, route, orders, now):
    """What a vehicle keeps and when it is free, or None if it has not left."""
    first = morning[route[0]]
    at, clock, kept = (0, 0), max(0, first["window"][0] - way((0, 0), first["at"])), []
    if clock >= now:
        return None
    goods = {name for name in route if morning[name]["demand"]}
    for name in route:
        if clock >= now or name not in orders:
            return {"kept": kept, "free": max(now, clock), "goods": goods}
        order = morning[name]
        clock = max(clock + way(at, order["at"]), order["window"][0]) + order["service"]
        at, kept = order["at"], [*kept, name]
    return {"kept": kept, "free": clock, "goods": goods, "is_over": clock < now}


def _cost(orders, vehicle, rest, van):
    kept, goods = vehicle["kept"], vehicle["goods"]
    needed = {name for name in rest if orders[name]["demand"]}
    if not (kept or rest):
        return 0
    if (rest and vehicle.get("is_over")) or (goods is not None and not needed <= goods):
        return math.inf
    load = sum(orders[name]["demand"] for name in (goods if kept else needed))
    loads, places = [load], [(0, 0), *(orders[name]["at"] for name in (*kept, *rest)), (0, 0)]
    for name in *kept, *rest:
        loads.append(loads[-1] - orders[name]["demand"] + orders[name]["pickup"])
    clock = vehicle["free"]
    for before, name in zip(places[len(kept) :], rest, strict=False):
        order = orders[name]
        clock = max(clock + way(before, order["at"]), order["window"][0])
        clock += order["service"] if clock <= order["window"][1] else math.inf
    if max(loads) > van["capacity"] or clock + way(places[-2], (0, 0)) > van["closes"]:
        return math.inf
    return van["fixed_cost"] + sum(map(way, places, places[1:]))
