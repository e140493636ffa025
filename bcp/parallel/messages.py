"""What the coordinator and a worker tell each other.

The coordinator sends a `Setup` and then `Order`s, and each is answered by `WorkerReport`s.
"""

from dataclasses import dataclass

from bcp.checkpoints.nodes import PackedNode
from bcp.events import Event
from bcp.price_and_cut.strong_branching import Finalists
from bcp.scaling.problem import Plan, Problem
from bcp.search.observer import Legend
from bcp.search.outcome import Statistics
from bcp.search.pseudo_costs import Totals
from bcp.settings import Settings


@dataclass(frozen=True)
class Setup:
    release: str
    problem: Problem
    fingerprints: list[tuple[str, str]]  # of the plug-ins
    costed: Problem | None  # the real costs, if the problem only counts vehicles
    settings: Settings
    plan: Plan | None
    threads: int
    searches: bool  # whether it runs local search until its first order
    seed: int
    memory: int | None  # bytes, or None for the default on the worker's machine
    workers_on_machine: int  # they split that memory
    heartbeat: float  # the fewest seconds between two exchanges with no news
    pseudo_costs: Totals
    legend: Legend | None  # if the search is observed


@dataclass(frozen=True, eq=False)
class Job:
    bound: int
    node: PackedNode
    number: int  # of the node, for events
    trial: bool = False  # only estimate its objective, for strong branching


@dataclass(frozen=True)
class Order:
    job: Job | None  # a new one
    timeout: float  # the seconds for which the worker may wait for news before it answers
    plan: Plan | None  # if there is a better one than the worker knows
    pseudo_costs: list[bytes]  # as other workers have reported them
    idle_workers: int
    threads: int  # that it may use now; if it has no job, one means local search
    workers_on_machine: int  # it changes as they join and leave
    root_bound: float | None


@dataclass(frozen=True)
class WorkerReport:
    """What it says of the job holds for the plans that cost less than `cutoff`."""

    cutoff: int
    plan: Plan | None  # if the cutoff has changed
    statistics: Statistics  # since the worker began
    bound: int = 0  # which says nothing, in a report from between two jobs
    node: PackedNode | None = None  # as it now stands
    done: bool = False
    finalists: Finalists | None = None  # of a node that is done and not closed
    estimate: float = 0.0  # of a trial that is done
    pseudo_costs: bytes = b""
    most_threads: int = 0  # that it can use, in its first report
    out_of_memory: bool = False
    events: tuple[Event, ...] = ()  # since its last report
