"""Graphs, prices and options as the labeling in C takes them, and its paths as Python does."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import numpy as np

from pricing.arrays import Flags, Int32s, Int64s, integers
from pricing.extension import Struct
from pricing.graph import Graph
from pricing.library import C
from pricing.lists import Lists
from pricing.options import Options
from pricing.prices import Prices
from pricing.resources.carried import Carried
from pricing.resources.contract import FurtherResource, encodings
from pricing.threads import Threads

KERNELS = ("portable", "neon", "avx2", "avx512")


def kernels() -> tuple[str, ...]:
    """The dominance kernels that this processor can run, slowest first."""
    return tuple(name for index, name in enumerate(KERNELS) if C.lib.rcsp_can_run(index))


def graph_struct(
    graph: Graph, neighbours: Lists, cycle: int, by_load: bool, stop: Int32s | None, fault: Int32s
) -> Struct:
    """The network that is made of it sets `fault` if a function of a resource raises."""
    if graph.demand[0] or graph.demand[-1]:
        raise ValueError("malformed input: the source and the sink can have no demand")
    time = [graph.opens, graph.closes, graph.time, graph.arc_opens, graph.arc_closes, graph.breaks]
    full = np.full(graph.vertices, graph.capacity, np.int32)
    use, no_gaps = graph.demand[graph.head], Lists.sized(np.zeros(graph.vertices, int), [])
    load = [graph.demand, full, use, graph.arc_lightest, graph.arc_heaviest, no_gaps]
    names = "opens", "closes", "use", "arc_opens", "arc_closes", "gaps"
    return C.struct(
        "graph",
        vertices=graph.vertices,
        arcs=graph.arcs,
        tail=graph.tail,
        head=graph.head,
        time=dict(zip(names, load if by_load else time, strict=True)),
        load=dict(zip(names, time if by_load else load, strict=True)),
        due=graph.due,
        neighbours=neighbours,
        waypoints=graph.waypoints,
        cycle=cycle,
        pair_count=len(graph.pairs),
        pairs=graph.pairs.ravel(),
        usable=_fitting_arcs(graph),
        may_skip=_may_skip(graph, cycle),
        stop=stop,
        resource_count=len(graph.resources),
        resources=resource_structs(graph.resources, graph.vertices, graph.tail, graph.head),
        fault=fault,
    )


def _fitting_arcs(graph: Graph) -> Flags:
    """All but those whose two ends would have too much on board together."""
    fitting = np.ones(graph.arcs * bool(len(graph.pairs)), np.bool_)
    for each in graph.resources:
        if isinstance(each, Carried):
            fitting &= each.fits(graph.vertices, graph.tail, graph.head)
    return fitting


def _may_skip(graph: Graph, cycle: int) -> bool:
    """Whether only arcs and windows can keep a path from leaving a pair out."""
    only_carried = all(isinstance(each, Carried) for each in graph.resources)
    return only_carried and not cycle and not graph.waypoints.any()


def resource_structs(
    resources: Sequence[FurtherResource], vertices: int, tail: Int32s, head: Int32s
) -> Struct:
    encoded = encodings(resources, vertices, tail, head)
    tables = [each.fields | {"table": np.column_stack(each.columns)} for each in encoded]
    return C.structs("resource", tables)


def check_functions(fault: Int32s) -> None:
    if fault[0]:
        raise ValueError(
            "a function of a resource raised an exception; look for an index out of range, "
            "a division by zero, or a cost that is negative or not whole"
        )


def lists_struct(lists: Lists) -> Struct:
    return C.struct("lists", count=len(lists), **vars(lists))


def prices_struct(prices: Prices, graph: Graph) -> Struct:
    lateness, rates = prices.lateness, prices.rates
    if rates is not None:
        rates = integers("rates", rates, np.int64, len(graph.resources))
    if lateness is not None:
        lateness = integers("lateness", lateness, np.int64, graph.vertices)
    return C.struct(
        "prices",
        arcs=integers("arc prices", prices.arcs, np.int64, graph.arcs),
        lateness=lateness if lateness is not None and lateness.any() else None,
        cuts=vars(prices.cuts),
        penalties=integers("penalties", prices.penalties, np.int64, len(prices.cuts)),
        rates=rates,
    )


class Search:
    """One call of a search function, which owns the result."""

    def __init__(self, options: Options, graph: Graph, brief: bool = False) -> None:
        """A brief one is over before Ctrl-C matters."""
        kernel = options.kernel or kernels()[-1]
        if kernel not in kernels():
            raise ValueError(f"kernel must be one of {kernels()} here, not {kernel!r}")
        self._stop = np.zeros(1, np.int32) if options.stop is None else options.stop
        if self._stop.dtype != np.int32 or self._stop.shape != (1,):
            raise ValueError("stop must be an int32 array of one element")
        fields = vars(options) | {"kernel": KERNELS.index(kernel), "stop": self._stop}
        if options.favoured is not None:
            if np.shape(options.favoured) != (graph.arcs,):
                raise ValueError(f"favoured must have one flag for each of the {graph.arcs} arcs")
            fields["favoured"] = np.ascontiguousarray(options.favoured, np.bool_)
        threads = options.threads
        self._own_threads: AbstractContextManager[object] = nullcontext()
        if not isinstance(threads, Threads):
            threads = self._own_threads = Threads(threads)
        fields["threads"] = threads.native
        del fields["by_load"]  # it chooses the network
        fields["ignore_further_loads"] = options.ignore_load and not options.by_load
        self.options = C.struct("options", **fields)
        self._brief = brief
        self.result = C.ffi.gc(C.ffi.new("rcsp_result *"), C.lib.rcsp_result_free)

    def run(self, function: str, *arguments: Any) -> bool:
        stop = None if self._brief else self._stop
        with self._own_threads:
            return C.call(function, *arguments, self.result, stop=stop)

    @property
    def counts(self) -> tuple[int, int, int]:
        """Its labels, work and span."""
        return self.result.labels, self.result.work, self.result.span

    def paths(self) -> tuple[Lists, Int64s]:
        """The paths found, and their costs."""
        count = self.result.count
        if not count:
            return Lists.of([]), np.zeros(0, np.int64)
        starts = np.frombuffer(C.ffi.buffer(self.result.starts, 8 * (count + 1)), np.int64)
        vertices = np.frombuffer(C.ffi.buffer(self.result.vertices, 4 * int(starts[-1])), np.int32)
        costs = np.frombuffer(C.ffi.buffer(self.result.costs, 8 * count), np.int64)
        return Lists(starts.copy(), vertices.copy()), costs.copy()

    def true_costs(self) -> Int64s:
        """Of the paths that an enumeration has found."""
        if not (count := self.result.count):
            return np.zeros(0, np.int64)
        return np.frombuffer(C.ffi.buffer(self.result.true_costs, 8 * count), np.int64).copy()
