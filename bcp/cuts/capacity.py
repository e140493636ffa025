"""Rounded capacity cuts: a set takes as many routes as its demand fills largest vehicles.

A set with no demand takes one, so they include the subtour cuts. Each load gives such cuts, and
so do its pickups.
"""

import numpy as np

from bcp.cuts.family import Family
from bcp.cuts.loops import capacity_sets
from bcp.cuts.optional import strongest_row
from bcp.formulation.point import Point
from bcp.formulation.rows import EntryRow
from bcp.model.arrays import Flags, Floats, Integers
from bcp.scaling.problem import Problem

MIN_VIOLATION = 0.02
CUTS_A_ROUND = 40
CANDIDATES = 300
# A set waits for a later round if it differs from a chosen one in under this share of their union.
LEAST_DIFFERENCE = 0.15


def _capacity(point: Point) -> list[EntryRow]:
    problem, fractional = point.problem, point.fractional
    skipped = np.zeros(problem.size)
    if problem.skip_costs:
        skipped = fractional.take(fractional.columns.fleets == problem.skipping).flows[0, 1:-1]
    return capacity_rows(point.flows[1:-1, 1:-1], skipped, problem, CUTS_A_ROUND)


def _subtours(point: Point) -> list[EntryRow]:
    customers = point.problem.customers
    rows = violated_rows(point.flows[np.ix_(customers, customers)], 0 * customers, 1, CUTS_A_ROUND)
    return [_renumbered(row, customers) for row in rows]


CAPACITY, SUBTOUR = Family(_capacity), Family(_subtours)


def capacity_rows(flows: Floats, skipped: Floats, problem: Problem, most: int) -> list[EntryRow]:
    """`flows` and `skipped` leave out the depot. A set has its strongest row, and no waypoint."""
    rows: dict[bytes, EntryRow] = {}
    customers = problem.customers
    if problem.waypoints:
        flows, skipped = flows[np.ix_(customers - 1, customers - 1)], skipped[customers - 1]
    for amounts, limit in problem.trip_sums:
        demand, share = amounts[customers].clip(max=limit), -(-most // len(problem.trip_sums))
        if problem.skip_costs:
            found = _with_skips(flows, skipped, problem.required[customers], demand, limit, share)
        else:
            found = violated_rows(flows, demand, limit, share)
        for row in found:
            key = row.customers.tobytes()
            rows[key] = max(rows.get(key, row), row, key=lambda each: each.routes)
    return [_renumbered(row, customers) for row in rows.values()]


def _renumbered(row: EntryRow, customers: Integers) -> EntryRow:
    """From the places of these customers, counted from 1, to their numbers."""
    return EntryRow(customers[row.customers - 1], row.routes, customers[row.exempt - 1])


def violated_rows(flows: Floats, demand: Integers, capacity: int, most: int) -> list[EntryRow]:
    """`flows` and `demand` are of the customers alone."""
    sets, violations = capacity_sets(flows, demand, capacity, MIN_VIOLATION, max(CANDIDATES, most))
    return [
        EntryRow(members + 1, max(1, -(-int(demand[members].sum()) // capacity)))
        for members in (np.flatnonzero(sets[place]) for place in _chosen(sets, violations, most))
    ]


def _with_skips(
    flows: Floats, skipped: Floats, required: Flags, demand: Integers, capacity: int, most: int
) -> list[EntryRow]:
    """Sets are sought twice: with every skip counted, and with the skipped customers exempt."""
    limits = capacity, MIN_VIOLATION, max(CANDIDATES, most)
    sets = capacity_sets(flows, demand, *limits)[0]
    if skipped.any():
        served = demand * (skipped < MIN_VIOLATION)
        sets = np.vstack((sets, capacity_sets(flows, served, *limits, skipped)[0]))
    rows = [
        strongest_row(np.flatnonzero(each), flows, skipped, required, demand, capacity)
        for each in sets
    ]
    violations = np.array([violation for _, violation in rows])
    kept = np.flatnonzero(violations >= MIN_VIOLATION)
    return [rows[kept[place]][0] for place in _chosen(sets[kept], violations[kept], most)]


def _chosen(sets: Flags, violations: Floats, most: int) -> list[int]:
    """Small, far violated sets come first."""
    sizes = sets.sum(axis=1)
    waiting = np.argsort(-violations / sizes**0.25, kind="stable")
    chosen: list[int] = []
    while len(waiting) and len(chosen) < most:
        chosen.append(int(waiting[0]))
        members = np.flatnonzero(sets[waiting[0]])
        shared = sets[waiting[:, None], members].sum(axis=1)
        union = sizes[waiting] + len(members) - shared
        waiting = waiting[union - shared > LEAST_DIFFERENCE * union]
    return chosen
