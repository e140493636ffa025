"""A spot check of the caller's own resources, on random routes.

Labeling trusts that a smaller state is better, and that both directions agree. A resource that
breaks either would make a proof false without any sign. No sample can show that it keeps them, but
most slips show within a few routes.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise, permutations

import numpy as np

from bcp.errors import InputError
from bcp.model.arrays import Flags
from pricing import Resource
from pricing.arrays import Int32s
from pricing.resources.custom import in_python

ROUTES, LONGEST_ROUTE = 200, 24
STATES_A_STOP = 6  # that are compared with each other

Arc = tuple[int, int]


def audit_resources(
    resources: Sequence[Resource], fleets: Sequence[tuple[Flags, list[int]]]
) -> None:
    """Raises `InputError` with an example, if one is found.

    A fleet is its allowed arcs, and what the resources call each of its vertices.
    """
    routes = _random_routes(fleets)
    for resource in resources:
        faults = [*_against_dominance(resource, routes), *_against_join(resource, routes)]
        faults += _against_dominance(resource, routes, backward=True) if resource.join else ()
        for fault in faults[:1]:
            raise InputError(f"the resource {resource.name} would make the proof false: {fault}")


def costliest_arc(resource: Resource, fleets: Sequence[tuple[Flags, list[int]]]) -> int:
    """The most that the resource charges for an arc of the random routes."""
    charges = (
        _cost(resource, state, arc)
        for route in _random_routes(fleets)
        for state, arc in zip(_states(resource, route)[:-1], pairwise(route), strict=False)
    )
    return max(charges, default=0)


def _random_routes(fleets: Sequence[tuple[Flags, list[int]]]) -> list[list[int]]:
    random = np.random.default_rng(0)
    return [_random_route(*fleets[i % len(fleets)], random) for i in range(ROUTES)]


def _random_route(allowed: Flags, stops: list[int], random: np.random.Generator) -> list[int]:
    """Along arcs that exist, by the numbers that resources know the stops by."""
    route, waiting = [0], np.arange(len(allowed)) > 0
    for _ in range(random.integers(1, LONGEST_ROUTE + 1)):
        if len(heads := np.flatnonzero(allowed[route[-1]] & waiting)):
            route.append(int(random.choice(heads)))
            waiting[route[-1]] = False
    route += [-1] * bool(allowed[route[-1], 0])
    return [stops[stop] for stop in route if stops[stop] >= 0]


def _extended(resource: Resource, state: Int32s, arc: Arc, backward: bool) -> Int32s | None:
    """None if the path may not go on. The arc is given in the direction of the search."""
    extend, state = in_python((backward and resource.extend_back) or resource.extend), state.copy()
    return state if extend(state, *(arc[::-1] if backward else arc)) else None


def _cost(resource: Resource, state: Int32s, arc: Arc) -> int:
    cost = in_python(resource.cost)(state.copy(), *arc) if resource.cost else 0
    if not (cost >= 0 and cost % 1 == 0):
        raise InputError(
            f"the resource {resource.name} costs {cost} from stop {arc[0]} to {arc[1]}; a cost "
            "must be a whole number of at least 0"
        )
    return int(cost)


def _states(resource: Resource, route: list[int], backward: bool = False) -> list[Int32s]:
    """At each stop from one end, for as long as the path may go on."""
    states = [resource.first_state()]
    for arc in pairwise(route[::-1] if backward else route):
        if (state := _extended(resource, states[-1], arc, backward)) is None:
            break
        states.append(state)
    return states


def _against_dominance(
    resource: Resource, routes: list[list[int]], backward: bool = False
) -> Iterator[str]:
    seen: defaultdict[int, dict[bytes, Int32s]] = defaultdict(dict)
    arcs: set[Arc] = set()
    for route in routes:
        path = route[::-1] if backward else route
        arcs.update(pairwise(path[1:]))
        for stop, state in zip(path[1:-1], _states(resource, route, backward)[1:], strict=False):
            seen[stop][state.tobytes()] = state
    for arc in sorted(arcs):
        for small, large in permutations(list(seen[arc[0]].values())[:STATES_A_STOP], 2):
            if (small > large).any() or (
                worse := _extended(resource, large, arc, backward)
            ) is None:
                continue
            better = _extended(resource, small, arc, backward)
            costs_more = not backward and _cost(resource, small, arc) > _cost(resource, large, arc)
            if better is None or (better > worse).any() or costs_more:
                yield (
                    f"{'backward ' * backward}from stop {arc[0]} to {arc[1]}, the state "
                    f"{small.tolist()} does worse than {large.tolist()}; "
                    "change the state so that smaller is always better"
                )
                return


def _against_join(resource: Resource, routes: list[list[int]]) -> Iterator[str]:
    for route in routes if resource.join else ():
        forward, backward = _states(resource, route), _states(resource, route, backward=True)
        allowed = len(forward) == len(route)
        for place, stop in enumerate(route[:-1]):
            rest = len(route) - 1 - place
            joined = place < len(forward) and rest < len(backward)
            if joined and place and resource.join:
                joined = bool(resource.join(forward[place], backward[rest]))
            # At the start nothing is joined, and the way back only has to keep what is allowed.
            if allowed != joined and (place or allowed):
                yield (
                    f"extend {'allows' if allowed else 'forbids'} the route {route}, but "
                    f"extend_back and join do not at stop {stop}; mend them, or leave both out"
                )
                return
