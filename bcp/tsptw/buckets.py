"""Chooses the time buckets, guided by the LP (Dash, Günlük, Lodi and Tramontani 2009, section 5).

Flow that arrives late in a bucket goes on from its first instant, and so gains time. Each round
splits every bucket where that wins back the most, and drops the arcs that the LP rules out.
"""

from dataclasses import replace

import numpy as np

from bcp.arcflow.graph import BucketGraph
from bcp.arcflow.heuristic import LPHeuristic
from bcp.arcflow.network import NEVER, Network
from bcp.arcflow.parameters import ArcParameters
from bcp.arcflow.point import Flow
from bcp.arcflow.relaxation import SCALE, ArcRelaxation
from bcp.model.arrays import Flags, Integers
from bcp.search.limits import Limits
from bcp.search.run import Run
from bcp.tsptw.preprocessing import leaves_room, reduced

MAX_ARCS = 60_000  # refinement ends here at the latest, since every node solves the LP again


def refined_graph(run: Run, network: Network, heuristic: LPHeuristic) -> BucketGraph | None:
    """None once no better tour can exist."""
    graph = bucket_graph(network, np.zeros((0, 2), np.int64))
    parameters, bounds = run.settings.group(ArcParameters), list[float]()
    while solved := ArcRelaxation(run, graph).solve():
        point, dual_bound = solved
        bounds.append(dual_bound.bound / SCALE)
        heuristic(point, dual_bound)
        run.prove(dual_bound.bound, SCALE)
        if run.tree.active_closed:
            break
        useful, splits = dual_bound.useful(run.below(SCALE)), best_splits(point)
        if (
            run.stalled(bounds, parameters.bucket_patience, parameters.bucket_stall)
            or not len(splits)
            or graph.arcs > MAX_ARCS
        ):
            run.statistics.events["buckets"] += graph.buckets
            return graph.with_arcs(useful)
        with run.statistics.timing("buckets"):
            smaller = reduced(replace(graph.network, allowed=graph.joined(useful)), run.limits)
            if smaller is None:
                break
            graph = _split(graph, smaller, splits)
            if parameters.bucket_triangles:
                graph = with_triangle_inequality(graph, run.limits)
    return None


def with_triangle_inequality(graph: BucketGraph, limits: Limits) -> BucketGraph:
    """Split buckets until no detour gains on the direct arc, or the graph has grown too large."""
    while graph.arcs <= MAX_ARCS and len(splits := triangle_splits(graph)):
        limits.check()
        graph = _split(graph, graph.network, splits)
    return graph


def triangle_splits(graph: BucketGraph) -> Integers:
    """Rows (vertex, instant): where to split the middle bucket of each violated triangle (5.3.1).

    Two arcs violate it if they end in an earlier bucket than the direct arc does, and only because
    the second leaves before the first has arrived. A detour that is really quicker is no violation.
    """
    entered = np.full((graph.buckets, graph.network.vertices), -1)  # its start, by bucket and head
    entered[graph.leaves, graph.head] = graph.start[graph.enters]
    gaining = np.flatnonzero(graph.arrival > graph.start[graph.enters])
    splits = []
    for middle in np.unique(graph.head[gaining]):
        entering = gaining[graph.head[gaining] == middle]
        entering = entering[np.argsort(graph.arrival[entering], kind="stable")]
        direct, detour = entered[graph.leaves[entering]], entered[graph.enters[entering]]
        arrivals, level = graph.arrival[entering], direct - graph.network.time[middle]
        violated = (detour >= 0) & (detour < direct) & (level <= arrivals[:, None])
        # Any split from this instant up to the arc's arrival will do, so one can serve many arcs.
        soonest, last = level.max(axis=1, where=violated, initial=-1), -1
        for instant, arrival in zip(soonest.tolist(), arrivals.tolist(), strict=True):
            if instant > last:
                splits.append((middle, last := arrival))
    return np.array(splits, np.int64).reshape(-1, 2)


def _split(graph: BucketGraph, network: Network, splits: Integers) -> BucketGraph:
    return bucket_graph(network, np.vstack((np.column_stack((graph.vertex, graph.start)), splits)))


def best_splits(point: Flow) -> Integers:
    """Rows (vertex, instant): for each bucket in which the point gains time, where to split it."""
    graph, arcs = point.graph, point.support
    gained = graph.arrival[arcs] - graph.start[graph.enters[arcs]]
    arcs = arcs[(gained > 0) & (graph.head[arcs] != graph.network.sink)]
    splits = []
    for bucket in np.unique(graph.enters[arcs]):
        entering = arcs[graph.enters[arcs] == bucket]
        instants = graph.arrival[entering]
        delayed = (instants >= instants[:, None]) @ point.values[entering]
        splits.append(
            (graph.vertex[bucket], instants[(delayed * (instants - graph.start[bucket])).argmax()])
        )
    return np.array(splits, np.int64).reshape(-1, 2)


def bucket_graph(network: Network, splits: Integers) -> BucketGraph:
    """The graph with windows split at rows (vertex, instant), less arcs that no tour maps to."""
    owner, instant = splits.T
    inside = (network.opens[owner] < instant) & (instant <= network.closes[owner])
    firsts = np.arange(network.vertices) * NEVER + network.opens
    keys = np.union1d(firsts, (owner * NEVER + instant)[inside & (owner < network.sink)])
    graph = BucketGraph.of(network, *np.divmod(keys, NEVER))
    roomy = np.zeros(graph.arcs, np.bool_)
    for tail in range(network.sink):
        arcs = graph.tail == tail
        roomy[arcs] = leaves_room(network, tail, graph.head[arcs], graph.start[graph.leaves[arcs]])
    graph = graph.with_arcs(roomy)
    # A bucket may start earlier than its tour does, so only the graph says what it never follows.
    follows = _reach(graph, graph.leaves, graph.enters)
    leads_to = _reach(graph, graph.enters, graph.leaves)
    graph = replace(
        graph, never_after=graph.never_after | ~follows, never_before=graph.never_before | ~leads_to
    )
    # No vertex may be left with no place: neither before an arc's tail nor after its head.
    stranded = (
        np.packbits(graph.never_after, axis=0)[:, graph.leaves]
        & np.packbits(graph.never_before, axis=0)[:, graph.enters]
    )
    return graph.with_arcs(
        follows[0, graph.leaves] & leads_to[-1, graph.enters] & ~stranded.any(axis=0)
    )


def _reach(graph: BucketGraph, origins: Integers, targets: Integers) -> Flags:
    """[vertex, bucket]: whether a path along the given arcs leads from the one to the other."""
    vertices = graph.network.vertices
    reach = np.packbits(graph.vertex[:, None] == np.arange(vertices), axis=1)
    order = np.argsort(targets, kind="stable")
    entered, firsts = np.unique(targets[order], return_index=True)
    while len(entered):
        more = reach[entered] | np.bitwise_or.reduceat(reach[origins[order]], firsts)
        if np.array_equal(more, reach[entered]):
            break
        reach[entered] = more
    return np.unpackbits(reach, axis=1, count=vertices).view(np.bool_).T
