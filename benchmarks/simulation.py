"""A simulation of many workers, from the trees that one worker has searched.

    python -m benchmarks.simulation

It records each node's parent, CPU time and packed size, and measures what one exchange with a
worker costs the coordinator, with local processes and on a Dask cluster on loopback. Then it
replays each tree as it was, and leaves out what idle workers would contribute.
"""

import heapq
import itertools
import time
from dataclasses import dataclass, field
from statistics import mean
from typing import Any, NamedTuple
from unittest.mock import patch

import bcp
from bcp.checkpoints.nodes import Packer, unpacked
from bcp.parallel.coordinator import _Coordinator
from bcp.parallel.dask_pool import DaskPool
from bcp.parallel.pool import LocalPool, Polling
from bcp.price_and_cut.nodes import NodeSolver
from bcp.search.tree import Tree
from benchmarks import command, workers

COUNTS = 2, 16, 64
BANDWIDTH = 1.25e8  # bytes a second: gigabit Ethernet
MEASURED_NODES = 5  # over which the coordinator's cost is measured


@dataclass
class Recorded:
    """A node. The nodes are in the order in which one worker took them."""

    seconds: float
    size: int  # bytes, to the worker and back
    children: list[int] = field(default_factory=list)


class Transport(NamedTuple):
    exchange: float  # the coordinator's CPU seconds for one
    polling: Polling

    def spare(self, count: int) -> float:
        """The share of the coordinator's time that is left for nodes."""
        return 1 - count * self.exchange / self.polling.period(count)


def record(instance: bcp.Instance, limit: float) -> list[Recorded]:
    """The root's time includes all that comes before it. As on workers, no node is set aside."""
    tree: list[Recorded] = []
    parents: dict[object, Recorded] = {}
    expand, start = NodeSolver.expand, time.process_time()

    def timed(solver: NodeSolver, node: Any) -> Any:
        problem = solver._run.problem
        (sent,) = Packer(problem).pack([node])
        began = time.process_time() if tree else start
        children = expand(solver, unpacked(sent, problem))
        returned = {each.body for each in Packer(problem).pack(child for _, child in children)}
        if tree:
            parents.pop(node).children.append(len(tree))
        tree.append(Recorded(time.process_time() - began, sum(map(len, [sent.body, *returned]))))
        parents.update({child: tree[-1] for _, child in children})
        return children

    with patch.object(NodeSolver, "expand", timed), patch.object(Tree, "is_overtaken", False):
        command.proven(instance, limit, threads=1)
    return tree


def exchange_cost(instance: bcp.Instance, **options: Any) -> float:
    """All CPU time of this process while two workers search, over the number of exchanges."""
    times: list[float] = []
    receive = _Coordinator._receive

    def counted(*arguments: Any) -> None:
        times.append(time.process_time())
        receive(*arguments)

    with patch.object(_Coordinator, "_receive", counted):
        bcp.solve_vrptw(instance, threads=1, workers=2, node_limit=MEASURED_NODES, **options)
    return (times[-1] - times[0]) / (len(times) - 1)


def replay(tree: list[Recorded], count: int, transport: Transport) -> float:
    """The seconds on that many workers. The coordinator handles one finished node at a time."""
    if (spare := transport.spare(count)) <= 0:
        return float("inf")
    waiting, running, now = [0], [], 0.0
    while waiting or running:
        while waiting and len(running) < count:
            index = heapq.heappop(waiting)
            heapq.heappush(running, (now + tree[index].seconds, index))
        end, index = heapq.heappop(running)
        now = max(now, end) + (transport.exchange + tree[index].size / BANDWIDTH) / spare
        for child in tree[index].children:
            heapq.heappush(waiting, child)
    return now


def saturation(seconds: float, size: float, transport: Transport) -> int:
    """How many workers take all of the coordinator's time, with such nodes."""
    for_nodes = (transport.exchange + size / BANDWIDTH) / seconds
    return next(n for n in itertools.count(1) if n * for_nodes >= transport.spare(n))


def main() -> None:
    args = command.parser(__doc__, time_limit=300).parse_args()
    instances = workers.instances(args.names)
    first = next(iter(instances.values()))
    local = Transport(exchange_cost(first), LocalPool.polling)
    with workers.cluster() as cluster:  # its scheduler is in this process
        dask = Transport(exchange_cost(first, scheduler=cluster), DaskPool.polling)
    kinds = [(f"{n} local", n, local) for n in COUNTS] + [
        (f"{n} Dask", n, dask) for n in COUNTS[1:]
    ]
    command.print_header("Instance", "Nodes", "Seconds", "Root", *(name for name, *_ in kinds))
    nodes: list[Recorded] = []
    for name, instance in instances.items():
        tree = record(instance, args.time_limit)
        nodes += tree[1:]
        total = sum(node.seconds for node in tree)
        speed_ups = (total / replay(tree, count, transport) for _, count, transport in kinds)
        command.print_row([name, len(tree), total, tree[0].seconds, *speed_ups])
    seconds, size = mean(node.seconds for node in nodes), mean(node.size for node in nodes)
    print(f"\nA node below the root takes {seconds:.2f} s, and moves {size / 1000:.0f} kB.")
    command.print_header(
        "Workers", "Milliseconds an exchange", "Saturates at", "With nodes of 10 s"
    )
    for name, transport in ("Local", local), ("Dask", dask):
        limits = saturation(seconds, size, transport), saturation(10, size, transport)
        command.print_row([name, 1000 * transport.exchange, *limits])


if __name__ == "__main__":
    main()
