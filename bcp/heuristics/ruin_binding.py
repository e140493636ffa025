"""The integer problem as ruin and recreate in C takes it."""

from typing import Any

import numpy as np

from bcp.heuristics.ways import best_ways
from bcp.scaling.problem import Fleet, Problem, SideConstraint
from bcp.scaling.rule import TimedArcs
from pricing.arrays import Int32s, Int64s
from pricing.extension import Extension, Struct
from pricing.resources.contract import encodings

C = Extension("bcp.heuristics._native", "ruin", "a fleet or a customer that does not exist")


def problem_struct(problem: Problem, stop: Int32s) -> Struct:
    """The problem must outlive it, for the sake of its resources' compiled functions."""
    required, partners = problem.required.copy(), np.zeros(problem.size + 1, np.int32)
    prices = problem.skip_prices.copy()
    for pickup, delivery in problem.shipments:
        pair = [pickup, delivery]
        partners[pair] = delivery, -pickup
        required[pair], prices[pair] = required[pair].any(), (prices[pair].sum(), 0)
    required[[0, *problem.waypoints]] = True
    skip_costs = np.where(required, C.constant("REQUIRED"), prices)
    return C.struct(
        "problem",
        customers=problem.size,
        fleet_count=len(problem.fleets),
        fleets=C.structs("fleet", [_fleet(problem, fleet) for fleet in problem.fleets]),
        gap_starts=2 * np.searchsorted(problem.gaps[:, 0], np.arange(problem.size + 2)),
        gaps=problem.gaps[:, 1:],
        stop=stop,
        skip_costs=skip_costs if problem.skip_costs else None,
        partners=partners,
        shipment_count=len(problem.shipments),
        waypoint_count=len(problem.waypoints),
        waypoints=np.array(problem.waypoints, np.int32),
        is_waypoint=problem.is_waypoint,
        constraint_count=len(problem.constraints),
        constraints=C.structs("constraint", [_constraint(problem, c) for c in problem.constraints]),
        **{name: vars(problem)[name] for name in ("demand", "opens", "closes", "due", "lateness")},
    )


def _fleet(problem: Problem, fleet: Fleet) -> dict[str, Any]:
    """Its resources are the pricer's, for all arcs at once. As a head, stop 0 is the sink."""
    tail = np.arange(problem.size + 1, dtype=np.int32)
    head = np.where(tail, tail, problem.size + 1)
    arcs = TimedArcs(tail[:, None], head[None], fleet.time, *problem.windows(fleet))
    resources = fleet.resources(arcs)
    encoded = encodings(resources, len(arcs.opens), arcs.tail, arcs.head)
    sums = [{"amounts": a, "limit": limit} for a, limit in fleet.sums()][: C.constant("MAX_SUMS")]
    matrices = "cost", "time", "allowed"
    return {name: vars(fleet)[name] for name in ("opens", "closes", "capacity", "count")} | {
        **dict(zip(matrices, best_ways(problem, fleet), strict=True)),
        "arcs": {name: vars(fleet)[name] for name in matrices},
        "sum_count": len(sums),
        "sums": sums,
        "resource_count": len(encoded),
        "resources": C.structs("resource", [each.fields for each in encoded]),
        "rates": fleet.rates(resources),
        "columns": C.structs("column", [_column(c) for each in encoded for c in each.columns]),
    }


def _constraint(problem: Problem, constraint: SideConstraint) -> dict[str, Any]:
    costs = sum(float(fleet.cost.sum()) for fleet in problem.fleets)
    worth = max(1.0, costs) / max(1.0, np.abs(constraint.amounts).sum(dtype=np.float64))
    return {"arcs": constraint.amounts, "limit": constraint.limit, "worth": worth}


def _column(values: Int32s | Int64s) -> dict[str, Any]:
    tails, heads = values.shape
    return {
        "values": values.astype(np.int64, copy=False),
        "tail_step": heads * (tails > 1),
        "head_step": int(heads > 1),
    }
