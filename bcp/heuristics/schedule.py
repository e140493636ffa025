"""When local search runs, and from where.

It runs in jobs of a fixed number of iterations, beside the search if there is a second thread. A
job's result is collected when the work clock says so, not when it is ready, so that runs repeat.
"""

from concurrent.futures import Future, ThreadPoolExecutor
from typing import TYPE_CHECKING, Self

from bcp.heuristics.rounding import rounded
from bcp.master.columns import Fractional
from bcp.master.point import Point
from bcp.master.run import Run
from bcp.model.problem import Plan

if TYPE_CHECKING:
    from bcp.heuristics.local_search import IteratedSearch

FIRST_ITERATIONS = 1.5  # for each customer, before the root
JOB_ITERATIONS = 250
ITERATION_WORK = 1e-3
# After each job that brings nothing, the pause before the next grows by this many jobs' work.
PAUSE_GROWTH = 0.1
# With one thread the search pays for each job, so pauses start at this many jobs' work.
ALONE_PAUSE = 2.0


class LocalSearch:
    """A heuristic that owns a thread, for as long as it is entered."""

    def __init__(self, run: Run, threads: int) -> None:
        self._run = run
        self._threads = threads
        self._worker = ThreadPoolExecutor(1, "bcp-heuristic")
        self._search: IteratedSearch | None = None
        self._job: Future[Plan | None] | None = None
        self._due = 0.0
        self._guide: Fractional | None = None
        self._idle_jobs = 0
        self._ended = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._ended = True
        self._worker.shutdown()
        if self._job and self._run.limits.reason and (plan := self._job.result()):
            self._run.incumbent.offer(plan)

    def free_threads(self) -> int:
        """How many threads pricing may use now. That never changes what it finds."""
        return self._threads - (self._job is not None and not self._job.done())

    def start(self) -> None:
        """Find a first plan."""
        run = self._run
        with run.tally.timing("heuristic"):
            from bcp.heuristics.local_search import IteratedSearch

            self._search = IteratedSearch(run.problem, int(run.random.integers(2**31)))
            iterations = int(FIRST_ITERATIONS * run.problem.size)
            if plan := self._search.improve(run.incumbent.plan, iterations, self._stopped):
                run.tally.events["plans from local-search"] += run.incumbent.offer(plan)

    def __call__(self, point: Point) -> Plan | None:
        """Collect the job that is due, and start the next when its time has come."""
        run, plan = self._run, None
        if point.converged:
            self._guide = point.fractional
        if self._search is None or run.tally.work < self._due:
            return None
        job_work = JOB_ITERATIONS * ITERATION_WORK
        if self._job:
            plan, self._job = self._judged(self._job.result()), None
            self._due += self._idle_jobs * PAUSE_GROWTH * job_work
        if run.tally.work < self._due:
            return plan
        start = plan or run.incumbent.plan
        if self._guide:
            start = rounded(self._guide, run.problem, run.random)
            run.tally.events["restarts from the LP"] += 1
        arguments = start, JOB_ITERATIONS, self._stopped
        if self._threads > 1:
            self._job = self._worker.submit(self._search.improve, *arguments)
            self._due = run.tally.work + job_work
        else:
            plan = self._judged(self._search.improve(*arguments))
            self._due = run.tally.work + (ALONE_PAUSE + self._idle_jobs * PAUSE_GROWTH) * job_work
        return plan

    def _stopped(self) -> bool:
        return self._ended or self._run.limits.reason is not None

    def _judged(self, plan: Plan | None) -> Plan | None:
        """The plan if it beats the incumbent."""
        cost = None if plan is None else self._run.problem.plan_cost(plan)
        better = cost is not None and cost < self._run.incumbent.cutoff
        self._idle_jobs = 0 if better else self._idle_jobs + 1
        return plan if better else None
