"""A worker: it solves the nodes that it is lent, and while it has none it may do local search.

One thread answers the coordinator, and the other searches. They share only the two queues, so the
search takes in news, and gives out its own, only where its state is whole.
"""

import math
import pickle
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from copy import deepcopy
from multiprocessing.connection import Connection
from queue import Empty, SimpleQueue
from typing import Any

import bcp
from bcp.checkpoints.nodes import Packer
from bcp.colgen.labeling import Labeling
from bcp.colgen.root import root_node
from bcp.events import Event
from bcp.heuristics.local_search import LocalSearch
from bcp.heuristics.ruin import CALL_WORK, RuinAndRecreate
from bcp.parallel.messages import Job, Order, Setup, WorkerReport
from bcp.parallel.portability import check_unchanged
from bcp.price_and_cut.nodes import NodeSolver
from bcp.scaling.problem import Plan
from bcp.search.limits import Limits, StopReason
from bcp.search.observer import Observer
from bcp.search.run import MOST_THREADS, Run
from bcp.search.tree import OpenNode
from bcp.system.memory import default_limit
from bcp.system.processes import usable_cores

STATE_HEARTBEATS = 10  # a long node is sent back as it stands at most once in so many
IDLE_WAIT_SHARE = (
    0.5  # of a heartbeat, for which the next job is awaited before local search begins
)


def serve(connection: Connection, most_memory: int = sys.maxsize) -> None:
    """Work until the connection closes. An exception is the answer in place of any report."""
    mailbox = _Mailbox(connection)
    try:
        setup: Setup = connection.recv()
        if setup.release != bcp.__version__:
            raise RuntimeError(f"the worker has bcp {bcp.__version__}; install {setup.release}")
        check_unchanged(setup.problem, setup.settings, setup.fingerprints)
        on_machine = setup.memory or default_limit()

        def memory_share(workers: int) -> int:
            return min(on_machine // workers, most_memory)

        limits = Limits(memory=memory_share(setup.workers_on_machine))
        mailbox.open(limits)
        with limits.watching():
            _Worker(setup, limits, mailbox, memory_share).work()
        if limits.reason is StopReason.MEMORY_LIMIT:
            mailbox.wait_until_closed()
    except Exception as error:
        mailbox.fail(error)


class _Mailbox:
    """Answers each order once there is urgent news, or its timeout has run out."""

    def __init__(self, connection: Connection) -> None:
        self.orders: SimpleQueue[Order] = SimpleQueue()
        self._reports: SimpleQueue[WorkerReport | Exception] = SimpleQueue()
        self._connection, self._urgent = connection, threading.Event()
        self._thread: threading.Thread | None = None

    def open(self, limits: Limits) -> None:
        self._thread = threading.Thread(target=self._answer, args=[limits], daemon=True)
        self._thread.start()

    def send(self, report: WorkerReport | Exception, urgent: bool) -> None:
        self._reports.put(report)
        if urgent:
            self._urgent.set()

    def fail(self, error: Exception) -> None:
        where = "In a worker:\n" + "".join(traceback.format_exception(error))
        try:
            error = pickle.loads(pickle.dumps(error))
        except Exception:
            error = RuntimeError(repr(error))
        error.add_note(where)
        if self._thread:
            self.send(error, urgent=True)
            self.wait_until_closed()
        else:
            with suppress(OSError):
                self._connection.send([error])

    def wait_until_closed(self) -> None:
        if self._thread:
            self._thread.join()

    def _answer(self, limits: Limits) -> None:
        timeout: float | None = None  # the first answer says that the worker is ready
        try:
            with suppress(EOFError, OSError):
                while True:
                    self._urgent.wait(timeout)
                    self._urgent.clear()
                    reports = [self._reports.get() for _ in range(self._reports.qsize())]
                    self._connection.send(reports)
                    self.orders.put(order := self._connection.recv())
                    timeout = order.timeout
        finally:
            limits.stop(StopReason.INTERRUPT)


class _Worker:
    def __init__(
        self, setup: Setup, limits: Limits, mailbox: _Mailbox, memory_share: Callable[[int], int]
    ) -> None:
        self._memory_share = memory_share
        self._setup, self._mailbox, self._packer = setup, mailbox, Packer(setup.problem)
        self._events: list[Event] = []
        self._run = Run(
            setup.problem,
            setup.settings,
            limits,
            threads=setup.threads,
            seed=setup.seed,
            initial=setup.plan,
            on_snapshot=lambda _: self._exchange_news(),
            observer=Observer(setup.legend, self._events.append) if setup.legend else None,
        )
        self._run.pseudo_costs.totals = setup.pseudo_costs
        self._run.tree.keeps_active = True
        self._solver: NodeSolver
        self._job: Job | None = None
        self._idle_workers, self._searches = 0, setup.searches
        self._reported_cutoff, self._reported_bound = self._run.incumbent.cutoff, 0
        self._reported_node: object = None
        self._node_due = math.inf

    def work(self) -> None:
        run = self._run
        with (
            run.tree.until_stopped(),
            run.threads,
            LocalSearch(run, self._setup.costed) as local_search,
        ):
            if "local-search" in run.settings.heuristics:
                with run.statistics.timing("heuristic"):
                    local_search.start()
            labeling = Labeling(run, root_node(run))
            self._solver = NodeSolver(run, local_search, labeling)
            self._report(urgent=True, most_threads=min(usable_cores(), MOST_THREADS))
            plans = self._local_search()
            while True:
                self._do(self._next_job(plans))
        self._report(urgent=True, out_of_memory=run.limits.reason is StopReason.MEMORY_LIMIT)

    def _next_job(self, plans: Iterator[Plan | None]) -> Job:
        run, patience = self._run, IDLE_WAIT_SHARE * self._setup.heartbeat
        timeout = patience
        while not self._job:
            with run.statistics.timing("idle"):
                run.limits.check()
                try:
                    self._take(self._mailbox.orders.get(timeout=timeout))
                except Empty:
                    timeout = patience
                    if self._searches and "local-search" in run.settings.heuristics:
                        run.offer(next(plans), "idle workers")
                        timeout = 0
            if run.incumbent.cutoff < self._reported_cutoff:
                self._report(urgent=True)
        return self._job

    def _local_search(self) -> Iterator[Plan | None]:
        """In legs so short that a job never waits for one."""
        run, costed = self._run, self._setup.costed
        search = RuinAndRecreate(costed or run.problem, run.seed, run.limits.flag)
        search.start(run.incumbent.plan or (), run.problem.max_vehicles)
        legs = search.eliminate if costed else search.anneal
        yield from legs(CALL_WORK / 2, lambda: False)

    def _do(self, job: Job) -> None:
        run, solver = self._run, self._solver
        run.tree.activate(OpenNode(job.bound, 0.0, job.node))
        self._note_as_reported(job.node)
        if run.observer:
            run.observer.node = job.number
        result: dict[str, Any] = {}
        if job.trial:
            result["estimate"] = solver.trial(job.node)
        elif finalists := solver.solve(job.node):
            if not (finalists.undecided and self._idle_workers):
                finalists = solver.decided(finalists)
            result["finalists"] = finalists.with_children(self._packer.pack)
            result["pseudo_costs"] = pickle.dumps(run.pseudo_costs.take_recent_probes())
        self._job = None
        self._report(urgent=True, done=True, bound=run.tree.bound, **result)

    def _exchange_news(self) -> None:
        run, tree = self._run, self._run.tree
        if not self._job:
            return
        while not self._mailbox.orders.empty():
            self._take(self._mailbox.orders.get())
        better = run.incumbent.cutoff < self._reported_cutoff
        if tree.active is not self._reported_node and run.limits.elapsed >= self._node_due:
            (node,) = self._packer.pack([tree.active])
            self._note_as_reported(tree.active)
            self._report(better, bound=tree.bound, node=node)
        elif better or tree.bound > self._reported_bound:
            self._report(better, bound=tree.bound)

    def _note_as_reported(self, node: object) -> None:
        self._reported_node, self._reported_bound = node, self._run.tree.bound
        self._node_due = self._run.limits.elapsed + STATE_HEARTBEATS * self._setup.heartbeat

    def _take(self, order: Order) -> None:
        run = self._run
        self._job, self._idle_workers = order.job or self._job, order.idle_workers
        self._searches = order.threads > 0
        run.threads.resize(max(1, order.threads))
        run.limits.memory = self._memory_share(order.workers_on_machine)
        if order.plan is not None and run.incumbent.offer(order.plan):
            self._reported_cutoff = run.incumbent.cutoff
        for news in order.pseudo_costs:
            run.pseudo_costs.learn(pickle.loads(news))
        if run.statistics.bound_before_cuts is None:  # only a root needs early bounds
            run.statistics.bound_before_cuts = order.root_bound

    def _report(self, urgent: bool, bound: int = 0, **news: Any) -> None:
        incumbent, statistics = self._run.incumbent, deepcopy(self._run.statistics)
        plan = incumbent.plan if incumbent.cutoff < self._reported_cutoff else None
        self._reported_cutoff, self._reported_bound = incumbent.cutoff, bound
        news["events"] = tuple(self._events)
        self._events.clear()
        self._mailbox.send(WorkerReport(incumbent.cutoff, plan, statistics, bound, **news), urgent)
