"""The pricing graph of a fleet, with tightened windows and without the arcs that no route can take.

The four window rules are those of Desrochers, Desrosiers and Solomon (1992). They range over all
of a customer's neighbours, and so need no triangle inequality. They hold for any departure, and
move no route's end.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bcp.model.arrays import Flags, Integers
from bcp.scaling.problem import Fleet, Problem
from bcp.scaling.rule import Property, TimedArcs
from pricing import Graph

# Later passes only shave single arcs off long chains.
TIGHTENING_PASSES = 5
MOST_STRETCH = 4.0  # the load is essential if time alone would allow routes this many times as long


def fleet_graph(
    problem: Problem, fleet: Fleet, check: Callable[[], None], stepped: bool = True
) -> Graph:
    """Vertex 0 is the depot as the source, and n + 1 the depot as the sink.

    `check` is called between the passes over the arcs, and may raise. Unless `stepped`, a demand of
    zero stays zero.
    """
    graph = _plain_graph(problem, fleet, check, stepped)
    arcs = TimedArcs(graph.tail, graph.head, graph.time, graph.opens, graph.closes)
    pairs = np.array(problem.shipments, np.int32)
    return replace(graph, resources=fleet.resources(arcs), pairs=pairs) if fleet.rules else graph


def skipping_graph(problem: Problem) -> Graph:
    """Its paths go to one optional customer each. Either resource can order its labels."""
    optional, sink = np.array(sorted(problem.skip_costs)), problem.size + 1
    return Graph(
        tail=np.append(0 * optional, optional),
        head=np.append(optional, np.full(len(optional), sink)),
        time=np.ones(2 * len(optional)),
        opens=np.zeros(sink + 1),
        closes=np.full(sink + 1, 2),
        demand=np.pad(np.ones(problem.size), 1),
        capacity=1,
    )


def _plain_graph(problem: Problem, fleet: Fleet, check: Callable[[], None], stepped: bool) -> Graph:
    stops = np.append(np.arange(problem.size + 1), 0)
    demand = problem.demand[stops]
    allowed = fleet.allowed[np.ix_(stops, stops)] & (np.add.outer(demand, demand) <= fleet.capacity)
    allowed[:, 0] = allowed[-1] = allowed[0, -1] = False
    tail, head = np.nonzero(allowed & (fleet.count > 0))
    check()
    time = fleet.time[stops[tail], stops[head]]
    opens, closes = problem.windows(fleet)
    waypoints = problem.is_waypoint
    steps, capacity = (
        _load_steps(demand, fleet, problem.customers) if stepped else (demand, fleet.capacity)
    )
    if (stepped or steps[1:-1].all()) and load_replaces_time(problem, fleet):
        closes = np.full(len(stops), capacity)
        return Graph(
            tail=tail, head=head, time=steps[head], opens=steps, closes=closes, waypoints=waypoints
        )
    kept = np.ones(len(tail), np.bool_)
    if fleet.keeps(Property.NARROWABLE):
        kept = _tighten(tail, head, time, opens, closes, problem.plain_windows[stops], check)
    graph = Graph(
        tail=tail[kept],
        head=head[kept],
        time=time[kept],
        opens=opens,
        closes=closes,
        demand=steps,
        capacity=capacity,
        due=problem.due[stops],
        breaks=problem.gaps_by_vertex,
        waypoints=waypoints,
    )
    if capacity == steps.sum() and not load_is_essential(graph):
        return replace(graph, demand=np.zeros_like(demand))  # only cycles could be too heavy
    return graph


def _load_steps(demand: Integers, fleet: Fleet, customers: Integers) -> tuple[Integers, int]:
    """The graph's load by vertex, and its limit.

    If the capacity never binds, the tightest sum of a rule takes its place, since labels can be
    ordered and bounded by this load alone. Failing that, it counts visits if some demand is zero. A
    route could otherwise circle among such customers for as long as time allows.
    """
    if fleet.capacity != max(1, demand.sum()):
        return demand, fleet.capacity
    sums = fleet.sums()
    if binding := [
        (a, limit) for a, limit in sums if a[customers].all() and a.max() <= limit < a.sum()
    ]:
        amounts, limit = max(binding, key=lambda each: each[0].sum() / each[1])
        return np.append(amounts, 0), limit
    if demand[customers].all():
        return demand, fleet.capacity
    return np.bincount(customers, minlength=len(demand)), len(customers)


def load_replaces_time(problem: Problem, fleet: Fleet) -> bool:
    """Whether labels need only the load, since the slowest conceivable route meets every window."""
    if not (problem.plain_windows.all() and fleet.keeps(Property.TIME_FREE)):
        return False
    slowest = fleet.time.max(axis=0) * problem.most_visits
    last_start = max(fleet.opens, problem.opens.max()) + slowest[1:].sum()
    return bool(last_start <= problem.closes[1:].min() and last_start + slowest[0] <= fleet.closes)


def _tighten(
    tail: Integers,
    head: Integers,
    time: Integers,
    opens: Integers,
    closes: Integers,
    plain: Flags,
    check: Callable[[], None],
) -> Flags:
    """Shrinks the customers' windows in place, and returns which arcs remain of use.

    Only at `plain` customers may service be put off, or be sure to start on arrival.
    """
    vertices, customers = len(opens), slice(1, -1)
    kept = np.ones(len(tail), np.bool_)

    def extreme(pick: np.ufunc, ends: Integers, values: Integers, start: Integers) -> Integers:
        check()
        result = start.copy()
        pick.at(result, ends[kept], values[kept])
        return result[customers]

    never = np.zeros(vertices, np.int64)
    for _ in range(TIGHTENING_PASSES):
        before = opens.copy(), closes.copy()
        kept &= (
            (opens[tail] + time <= closes[head]) & (opens <= closes)[tail] & (opens <= closes)[head]
        )
        first_arrival = extreme(np.minimum, head, opens[tail] + time, closes)
        last_departure = extreme(np.maximum, tail, closes[head] - time, never)
        np.maximum(opens[customers], first_arrival, out=opens[customers])
        np.minimum(closes[customers], last_departure, out=closes[customers])
        first_useful = extreme(np.minimum, tail, opens[head] - time, closes)
        np.maximum(opens[customers], first_useful, out=opens[customers], where=plain[customers])
        last_arrival = extreme(np.maximum, head, closes[tail] + time, opens)
        np.minimum(closes[customers], last_arrival, out=closes[customers], where=plain[customers])
        if np.array_equal(before, (opens, closes)):
            break
    return kept


def load_is_essential(graph: Graph) -> bool:
    """Whether time alone would let routes grow far longer than the load does."""
    day = int(graph.closes[-1] - graph.opens[0])
    quickest = np.full(graph.vertices, day)
    inner = graph.head < graph.vertices - 1
    np.minimum.at(quickest, graph.tail[inner], graph.time[inner].astype(np.int64))
    stops = max(1, day) / max(1e-9, quickest[1:-1].mean())
    return bool(stops * graph.demand[1:-1].mean() > MOST_STRETCH * graph.capacity)


def load_alone(graph: Graph) -> Graph:
    """The same arcs without any window, and with the load in the place of time."""
    closes, loads = np.full(graph.vertices, graph.capacity), graph.demand[graph.head]
    return Graph(
        tail=graph.tail,
        head=graph.head,
        time=loads,
        opens=graph.demand,
        closes=closes,
        resources=graph.passing,
        waypoints=graph.waypoints,
    )


def time_alone(graph: Graph) -> Graph:
    return replace(graph, demand=0 * graph.demand, resources=graph.passing, pairs=graph.pairs[:0])
