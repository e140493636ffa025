"""Compiled loops for rank-1 cuts. Routes are those of the LP solution, in flat arrays."""

import numpy as np

from bcp.cuts.compiled import kernel
from bcp.model.problem import Flags, Floats, Integers

EMPTY = 0
# A route that visits a cut's customers more often than this keeps all the stretches between them.
MOST_VISITS = 8


@kernel
def improve_members(
    members: Integers,
    weights: Integers,
    denominator: int,
    values: Floats,
    route_starts: Integers,
    route_customers: Integers,
    customer_starts: Integers,
    customer_routes: Integers,
    left_sides: Floats,
) -> None:
    """Local search on each line of `members`: put the best customer in each place, in turn."""
    size = len(weights)
    sums = np.zeros(len(values), np.int64)
    seen = np.zeros(len(values), np.int64)
    gains = np.zeros(len(customer_starts) - 1)
    stamp = 0
    for line in range(len(members)):
        chosen = members[line]
        for place in range(size):
            for i in range(customer_starts[chosen[place]], customer_starts[chosen[place] + 1]):
                sums[customer_routes[i]] += weights[place]
        place = 0
        while place < size - 1 and chosen[place] != EMPTY:
            place += 1
        settled = 0
        while settled < size:
            old, weight = chosen[place], weights[place]
            for i in range(customer_starts[old], customer_starts[old + 1]):
                sums[customer_routes[i]] -= weight
            stamp += 1
            for customer in range(len(gains)):
                gains[customer] = 0.0
            for other in range(size):
                for i in range(customer_starts[chosen[other]], customer_starts[chosen[other] + 1]):
                    route = customer_routes[i]
                    if seen[route] != stamp and sums[route] % denominator + weight >= denominator:
                        for j in range(route_starts[route], route_starts[route + 1]):
                            gains[route_customers[j]] += values[route]
                    seen[route] = stamp
            for other in range(size):
                if other != place:
                    gains[chosen[other]] = -1.0
            gains[EMPTY] = -1.0
            best = old
            for customer in range(len(gains)):
                if gains[customer] > gains[best] + 1e-9:
                    best = customer
            chosen[place] = best
            for i in range(customer_starts[best], customer_starts[best + 1]):
                sums[customer_routes[i]] += weight
            settled = settled + 1 if best == old else 1
            place = (place + 1) % size
            if stamp > (line + 1) * 4 * size:  # gains misjudge routes with cycles, so it may loop
                break
        left_sides[line] = 0.0
        for place in range(size):
            for i in range(customer_starts[chosen[place]], customer_starts[chosen[place] + 1]):
                route = customer_routes[i]
                left_sides[line] += sums[route] // denominator * values[route]
                sums[route] = 0
        stamp = (line + 1) * 4 * size + 1


@kernel
def extend_memory(
    weights: Integers, denominator: int, starts: Integers, customers: Integers, memory: Flags
) -> None:
    """Add few arcs to `memory`, so that each route keeps its full coefficient.

    `weights` is by customer. For each route it tries every choice of stretches between visits.
    """
    visits = np.zeros(len(customers), np.int64)
    prices = np.zeros(len(customers), np.int64)
    for route in range(len(starts) - 1):
        count = total = missing = 0
        for i in range(starts[route], starts[route + 1]):
            if count and not memory[customers[i - 1], customers[i]]:
                missing += 1
            if weights[customers[i]]:
                visits[count], prices[count] = i, missing
                count, total, missing = count + 1, total + weights[customers[i]], 0
        if total < denominator:
            continue
        best, least = -1, len(customers)
        for choice in range(1 << (count - 1) if count <= MOST_VISITS else 0):
            remainder = coefficient = price = 0
            for visit in range(count):
                if visit and choice >> (visit - 1) & 1:
                    price += prices[visit]
                else:
                    remainder = 0
                remainder += weights[customers[visits[visit]]]
                if remainder >= denominator:
                    remainder, coefficient = remainder - denominator, coefficient + 1
            if coefficient == total // denominator and price < least:
                best, least = choice, price
        for visit in range(1, count):
            if best >> min(visit - 1, MOST_VISITS) & 1:
                for i in range(visits[visit - 1], visits[visit]):
                    memory[customers[i], customers[i + 1]] = True
