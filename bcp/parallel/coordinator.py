"""The coordinator: it keeps each slot filled and each worker busy, and passes on their news.

It waits on one future for each worker, and solves nothing itself. A worker's word counts only once
the plan that it rests on has been checked here.

It prepares the root, lends out the node of least bound, and passes on plans and pseudo-costs. While
some workers have no node, they take the trials of strong branching that need pricing, lend their
threads, or run local search from their own seeds. A slot whose worker keeps failing to start is
given up. If no worker has ever started, that is an error.
"""

import logging
import pickle
import time
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing
from dataclasses import dataclass, field

import bcp
from bcp.errors import InputError
from bcp.parallel.jobs import Jobs
from bcp.parallel.lending import allot
from bcp.parallel.messages import Job, Order, Setup, WorkerReport
from bcp.parallel.pool import Link, PoolLostError, Slot, WorkerPool
from bcp.parallel.portability import fingerprints
from bcp.price_and_cut.solver import branch_cut_and_price
from bcp.scaling.problem import Problem
from bcp.search.limits import StopReason
from bcp.search.outcome import Outcome, Statistics
from bcp.search.run import Run
from bcp.system.processes import ProcessLostError

POLL_SECONDS = 0.05  # between looks at the limits
# A job may lose this many workers and still be lent again. So many failed starts end a slot.
MOST_LOSSES = 3
MOST_WORKERS = 4096  # each has a thread here, which only waits for it

_log = logging.getLogger("bcp")


def search_on_workers(
    run: Run, pool: WorkerPool, costed: Problem | None = None, may_switch_method: bool = False
) -> Outcome:
    """As `branch_cut_and_price`. The workers start up while the root is prepared here."""
    with closing(_Coordinator(run, costed, pool)) as coordinator:
        if run.tree.bound < run.incumbent.cutoff and not run.limits.reason:
            coordinator.fill_slots()
        return branch_cut_and_price(run, costed, may_switch_method, coordinator.search)


@dataclass(eq=False)
class _Worker:
    slot: Slot
    link: Link
    answer: Future[bytes] | None
    cutoff: int  # the least that it knows of
    ready: bool = False
    most_threads: int = 0
    job: Job | None = None
    answered_at: float = 0.0  # when it last answered
    pseudo_costs: int = 0  # how many of the entries it has had
    statistics: Statistics = field(default_factory=Statistics)


class _Coordinator:
    def __init__(self, run: Run, costed: Problem | None, pool: WorkerPool) -> None:
        self._run, self._costed, self._pool, self._jobs = run, costed, pool, Jobs(run)
        self._fingerprints = fingerprints(run.problem, run.settings)
        self._threads = ThreadPoolExecutor(MOST_WORKERS, "bcp-link")
        self._workers: dict[Slot, _Worker] = {}
        self._failed_starts: Counter[Slot] = Counter()
        self._pseudo_costs: list[tuple[_Worker, bytes]] = []
        self._slots: Sequence[Slot] = ()
        self._slots_by_machine: Counter[str] = Counter()
        self._started = 0
        self._any_was_ready = False

    def close(self) -> None:
        for worker in self._workers.values():
            worker.link.close()
        self._threads.shutdown()
        self._run.limits.workers = ()

    def fill_slots(self) -> None:
        """Start a worker at each slot that has none, and give up those whose slot has gone."""
        try:
            self._slots = slots = self._pool.slots()
        except PoolLostError as error:
            return self._give_up(str(error))
        self._slots_by_machine = Counter(slot.machine for slot in slots)
        for slot in self._workers.keys() - set(slots):
            self._lose(self._workers[slot], "it has left")
        for slot in slots:
            if slot not in self._workers and self._failed_starts[slot] < MOST_LOSSES:
                self._start(slot)
        self._run.limits.workers = [pid for w in self._workers.values() if (pid := w.link.pid)]
        return None

    def search(self) -> None:
        """Until no node is open, or a limit has been hit."""
        run = self._run
        with run.tree.until_stopped():
            while run.tree.bound < run.incumbent.cutoff:
                self.fill_slots()
                self._give_orders()
                run.tree.checkpoint()
                for worker in self._await_answers():
                    self._receive(worker)

    @property
    def _period(self) -> float:
        return self._pool.polling.period(len(self._workers))

    def _start(self, slot: Slot) -> None:
        run, pool = self._run, self._pool
        self._started += 1
        setup = Setup(
            release=bcp.__version__,
            problem=run.problem,
            fingerprints=self._fingerprints,
            costed=self._costed,
            settings=run.settings,
            plan=run.incumbent.plan,
            threads=run.threads.count,
            searches=self._started > 1,  # the first leaves its core to the work on the root here
            seed=(run.seed + self._started) % 2**32,
            memory=pool.memory,
            workers_on_machine=self._slots_by_machine[slot.machine],
            heartbeat=pool.polling.heartbeat,
            pseudo_costs=run.pseudo_costs.totals,
            legend=run.observer.legend if run.observer else None,
        )
        message = pickle.dumps(setup)
        try:
            link = pool.start(slot)
        except Exception as error:  # no room for a process, or any of Dask's own errors
            self._note_loss(slot, _described(error), ready=False)
            return
        answer = self._threads.submit(link.exchange, message)
        self._workers[slot] = _Worker(
            slot, link, answer, run.incumbent.cutoff, pseudo_costs=len(self._pseudo_costs)
        )

    def _give_orders(self) -> None:
        """A busy worker always has an order to answer, and an idle one gets one each period."""
        free = [worker for worker in self._workers.values() if not worker.answer]
        new = {worker: self._jobs.next() for worker in free if not worker.job}
        for worker, job in new.items():
            worker.job = job
        idle = sum(worker.ready and not worker.job for worker in self._workers.values())
        due = time.monotonic() - self._period
        ordered = [worker for worker in free if worker.job or worker.answered_at <= due]
        threads = self._threads_on({worker.slot.machine for worker in ordered})
        for worker in ordered:
            self._order(worker, new.get(worker), idle, threads[worker])

    def _threads_on(self, machines: set[str]) -> dict[_Worker, int]:
        """How many threads each ready worker there may use now."""
        threads: dict[_Worker, int] = {}
        for machine in machines:
            here = [w for w in self._workers.values() if w.ready and w.slot.machine == machine]
            busy, idle = [w for w in here if w.job], [w for w in here if not w.job]
            allotment = allot(self._run.threads.count, [w.most_threads for w in busy], len(idle))
            threads |= zip(busy, allotment.threads, strict=True)
            threads |= {worker: int(k < allotment.searching) for k, worker in enumerate(idle)}
        return threads

    def _order(self, worker: _Worker, job: Job | None, idle: int, threads: int) -> None:
        incumbent, unseen = self._run.incumbent, self._pseudo_costs[worker.pseudo_costs :]
        order = Order(
            job=job,
            timeout=self._period if worker.job else 0,
            plan=incumbent.plan if incumbent.cutoff < worker.cutoff else None,
            pseudo_costs=[news for source, news in unseen if source is not worker],
            idle_workers=idle,
            threads=threads,
            workers_on_machine=self._slots_by_machine[worker.slot.machine],
            root_bound=self._run.statistics.bound_before_cuts,
        )
        worker.cutoff, worker.pseudo_costs = incumbent.cutoff, len(self._pseudo_costs)
        worker.answer = self._threads.submit(worker.link.exchange, pickle.dumps(order))

    def _await_answers(self) -> list[_Worker]:
        asked = {worker.answer: worker for worker in self._workers.values() if worker.answer}
        if not asked:
            time.sleep(POLL_SECONDS)
        return [asked[answer] for answer in wait(asked, POLL_SECONDS, FIRST_COMPLETED).done]

    def _receive(self, worker: _Worker) -> None:
        assert worker.answer
        try:
            reports = pickle.loads(worker.answer.result())
        except ProcessLostError as error:
            return self._lose(worker, str(error))
        for report in reports:
            if not isinstance(report, Exception):
                self._take(worker, report)
            elif worker.ready:
                raise report
            else:
                return self._lose(worker, _described(report))
        worker.answer, worker.answered_at = None, time.monotonic()
        return None

    def _take(self, worker: _Worker, report: WorkerReport) -> None:
        run = self._run
        if run.observer:
            for event in report.events:
                run.observer.emit(event)
        if report.plan is not None:
            run.incumbent.offer(report.plan)
        if report.cutoff < run.incumbent.cutoff:
            raise RuntimeError(f"a worker's plan of cost {report.cutoff} has failed the check")
        run.statistics.add(report.statistics, since=worker.statistics)
        worker.ready, worker.statistics = True, report.statistics
        worker.most_threads = worker.most_threads or report.most_threads
        self._any_was_ready = True
        self._failed_starts.pop(worker.slot, None)
        if report.pseudo_costs:
            self._pseudo_costs.append((worker, report.pseudo_costs))
            run.pseudo_costs.learn(pickle.loads(report.pseudo_costs))
        if worker.job:
            self._jobs.advance(worker.job, report)
            worker.job = None if report.done else worker.job
        if report.out_of_memory:
            run.limits.stop(StopReason.MEMORY_LIMIT)

    def _lose(self, worker: _Worker, cause: str) -> None:
        self._workers.pop(worker.slot).link.close()
        losses = self._jobs.take_back(worker.job) if worker.job else 0
        self._note_loss(worker.slot, cause, worker.ready)
        if losses > MOST_LOSSES and not self._run.limits.reason:
            self._give_up(f"{losses} workers were lost on one node")

    def _note_loss(self, slot: Slot, cause: str, ready: bool) -> None:
        """With no slot left to try, the search ends. That is an error if no worker ever ran."""
        self._run.statistics.events["workers lost"] += 1
        if self._run.limits.reason:  # a signal to the whole job reaches the workers too
            return
        _log.warning("lost a worker on %s: %s", slot.host, cause)
        self._failed_starts[slot] += not ready
        if self._slots and all(self._failed_starts[each] >= MOST_LOSSES for each in self._slots):
            if not self._any_was_ready:
                raise InputError(f"no worker could be started: {cause}")
            self._give_up("no worker could be started again")

    def _give_up(self, cause: str) -> None:
        _log.warning("%s, so the search stops here", cause)
        self._run.limits.stop(StopReason.INTERRUPT)


def _described(error: Exception) -> str:
    return f"{type(error).__name__}: {error}"
