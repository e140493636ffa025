"""Windows, precedences and arcs, each tightened by the others (Ascheuer et al. 1999, section 5).

The feasible tours stay exactly the same. Shortest paths stand in for the triangle inequality.
"""

from dataclasses import replace

import numpy as np

from bcp.arcflow.network import NEVER, Network, fleet_network, quickest_times
from bcp.model.arrays import Flags, Integers
from bcp.scaling.problem import Problem
from bcp.search.limits import Limits


def tour_network(problem: Problem, limits: Limits) -> Network | None:
    """The reduced network of a problem for one vehicle, or None if it plainly has no tour."""
    network = fleet_network(problem, limits)
    if problem.demand.sum() > network.capacity or not network.vehicles:
        return None
    return reduced(_counting_steps(network) if _windows_never_bind(network) else network, limits)


def reduced(network: Network, limits: Limits) -> Network | None:
    """A network with the same tours, or None if it is found to have none."""
    while True:
        before = network.allowed
        quickest = _ordered_times(network, limits)
        opens, closes = _windows(replace(network, quickest=quickest))
        if (opens > closes).any() or ((quickest >= NEVER) & (quickest.T >= NEVER)).any():
            return None
        network = replace(network, quickest=quickest, opens=opens, closes=closes)
        network = replace(network, allowed=_usable_arcs(network, limits))
        if not (network.allowed[:-1].any(axis=1) & network.allowed[:, 1:].any(axis=0)).all():
            return None
        # Once a pass removes no arc, more would only move a few windows by a few ticks.
        if np.array_equal(before, network.allowed):
            return network


def _windows_never_bind(network: Network) -> bool:
    """Whether even the slowest conceivable tour meets every window."""
    return bool(network.opens.max() + network.time.max(axis=0).sum() <= network.closes[1:].min())


def _counting_steps(network: Network) -> Network:
    """Labeling needs a resource that runs out. Without windows, the number of arcs serves."""
    ones = network.allowed.astype(np.int64)
    closes = np.full(network.vertices, network.sink)
    return replace(network, time=ones, quickest=0 * ones, opens=0 * closes, closes=closes)


def _ordered_times(network: Network, limits: Limits) -> Integers:
    """The quickest times, with NEVER against each precedence and each that follows from those."""
    quickest = quickest_times(network.time, network.allowed, network.opens, network.closes, limits)
    precedes = network.never_after | (quickest.T >= NEVER)
    for via in range(network.vertices):
        precedes[precedes[:, via]] |= precedes[via]
    return np.where(precedes.T, NEVER, quickest)


def _windows(network: Network) -> tuple[Integers, Integers]:
    time, allowed, quickest = network.time, network.allowed, network.quickest
    opens, closes = network.opens.copy(), network.closes.copy()
    precedes = network.never_after
    closes[0] = opens[0]
    for v in np.argsort(opens[1:], kind="stable") + 1:
        first_arrival = (opens + time[:, v]).min(where=allowed[:, v], initial=NEVER)
        opens[v] = (
            (opens + quickest[:, v]).max(where=precedes[:, v], initial=first_arrival).clip(opens[v])
        )
        last_arrival = (closes + time[:, v]).max(where=allowed[:, v], initial=opens[v])
        closes[v] = min(closes[v], last_arrival)
    for v in np.argsort(-closes[:-1], kind="stable"):
        last_departure = (closes - time[v]).max(where=allowed[v], initial=-1)
        closes[v] = (closes - quickest[v]).min(
            where=precedes[v], initial=min(closes[v], last_departure)
        )
        # Starting any sooner only means waiting at the next vertex.
        opens[v] = max(opens[v], (opens - time[v]).min(where=allowed[v], initial=closes[v]))
    return opens, closes


def _usable_arcs(network: Network, limits: Limits) -> Flags:
    usable = network.allowed & (network.quickest < NEVER)
    for tail in range(network.sink):
        limits.check()
        heads = np.flatnonzero(usable[tail])
        usable[tail, heads] = leaves_room(network, tail, heads, network.opens[tail])
    return usable


def leaves_room(network: Network, tail: int, heads: Integers, starts: Integers) -> Flags:
    """For arcs out of `tail`, taken no sooner than `starts`: is there room for all others?"""
    opens, closes, quickest = network.opens, network.closes, network.quickest
    arcs, time = np.arange(len(heads)), network.time[tail, heads]
    ready = np.tile(opens + quickest[:, tail], (len(heads), 1))  # at the tail, after each other
    due = closes - quickest[heads]  # at the head, before each other
    ready[:, tail] = ready[arcs, heads] = 0
    due[:, tail] = due[arcs, heads] = NEVER
    latest = np.minimum(closes[tail], closes[heads] - time)
    arrival = np.maximum(opens[heads], starts + time)
    before, after = due < arrival[:, None], ready > latest[:, None]
    earliest = np.maximum(starts, ready.max(axis=1, where=before, initial=0))
    deadline = np.minimum(closes[heads], due.min(axis=1, where=after, initial=NEVER))
    return np.asarray(
        (earliest <= closes[tail]) & (np.maximum(arrival, earliest + time) <= deadline)
    )
