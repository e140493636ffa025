"""The least cost of a day with only shipments: the best route for each set, then each partition.

It reaches ten shipments, where a search has to cut and branch. Shipment k goes from stop 2k + 1
to stop 2k + 2.
"""

import math
from functools import cache


def least_cost(distances, times, windows, amounts, capacity):
    """Infinite if there is no plan."""
    shipments, routes, seen = range(len(amounts)), {}, {}

    def walk(stop, clock, cost, collected, on_board):
        if seen.get(state := (stop, clock, collected, on_board), math.inf) <= cost:
            return
        seen[state] = cost
        if collected and not on_board and clock + times[stop][0] <= windows[0][1]:
            routes[collected] = min(routes.get(collected, math.inf), cost + distances[stop][0])
        room = capacity - sum(amounts[k] for k in on_board)
        for k in shipments:
            head = 2 * k + 1 + (k in on_board)
            start = max(clock + times[stop][head], windows[head][0])
            may = k in on_board or (k not in collected and amounts[k] <= room)
            if may and start <= windows[head][1] and distances[stop][head] < math.inf:
                walk(head, start, cost + distances[stop][head], collected | {k}, on_board ^ {k})

    @cache
    def cover(left):
        own = (route for route in routes if min(left) in route and route <= left) if left else ()
        return min((routes[r] + cover(left - r) for r in own), default=math.inf if left else 0)

    walk(0, 0, 0, frozenset(), frozenset())
    return cover(frozenset(shipments))
