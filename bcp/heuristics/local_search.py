"""When local search runs, and from where.

One long run of ruin and recreate is divided into legs of equal work. While the gap is wide, most
jobs are such legs. Once it is small, most are short, cool searches from the LP's routes. The pause
between two jobs grows while they bring nothing. Jobs run beside the search if there is a second
thread. A result is collected when the work clock says so, not when it is ready, so a run is the
same on any number of threads.
"""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Self

from bcp.formulation.columns import Fractional
from bcp.formulation.point import Point
from bcp.heuristics.restarts import Restarts, cheapest
from bcp.heuristics.ruin import HOTTEST, LEG_WORK, LONGEST_LEG, RuinAndRecreate, leg_work
from bcp.scaling.problem import Plan, Problem
from bcp.scaling.rule import Property
from bcp.search.limits import StopReason
from bcp.search.run import Run

PAUSE = 3.5  # from one job to the next at first, as a multiple of a job's work
LASTING_WORK = 1.0  # from then on the pause is shorter where the bound still says little
WIDE_GAP = 7.0  # the gap is wide while it exceeds the mean cost of this many customers
RESTARTS = 4  # after each new LP solution, and after each leg unless the gap is wide
LEGS_AHEAD = (
    2e-4  # for each pair of customers: these are queued, since one pricing can take minutes
)

Job = Future[Plan | None]


class _Deferred(Job):
    """A job with no thread to spare for it, which is run once its result is needed."""

    def __init__(self, search: Callable[[], Plan | None], worker: ThreadPoolExecutor) -> None:
        super().__init__()
        self._search, self._worker = search, worker

    def result(self, timeout: float | None = None) -> Plan | None:
        return self._worker.submit(self._search).result(timeout)


class LocalSearch:
    """A heuristic that owns a thread, for as long as it is entered."""

    def __init__(self, run: Run, costed: Problem | None = None) -> None:
        """If the run only counts vehicles, `costed` has the real costs, to be guided by."""
        self._run, self._costed = run, costed
        self._leg_work = self._job_work = leg_work(run.problem)
        self._seed = int(run.random.integers(2**31 - 1))
        self._restarts = Restarts(run, self._seed, self._leg_work, self._stopped)
        self._worker = ThreadPoolExecutor(1, "bcp-heuristic")
        self._annealing: Iterator[Plan | None] | None = None
        self._legs: deque[Job] = deque()  # begun ahead of their time
        self._job: Job | None = None
        self._due = 0.0
        self._guide: Fractional | None = None
        self._idle_jobs = self._restarts_due = 0
        self._ended = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._ended = True
        self._cancel_legs()
        self._worker.shutdown()
        # How far the jobs have come depends on the clock, so a repeatable stop leaves them out.
        if self._run.limits.reason not in (None, StopReason.NODE_LIMIT, StopReason.GAP):
            plans = (job.result() for job in reversed(self._legs))
            self._offer(next(filter(None, plans), None))
            self._offer(self._job.result() if self._job and self._job.done() else None)

    def start(self) -> None:
        """Find a first plan."""
        run = self._run
        search = RuinAndRecreate(self._costed or run.problem, self._seed, run.limits.flag)
        search.start(run.incumbent.plan or (), run.problem.max_vehicles)
        self._offer(search.best())
        self._annealing = (search.eliminate if self._costed else search.anneal)(
            self._leg_work, self._stopped
        )
        run.tree.checkpoint()
        # With few customers a proof may take less than a leg, so they get only a part of one.
        if short_start := self._leg_work < LONGEST_LEG and not self._costed:
            search.cool(self._leg_work**2 / LONGEST_LEG, HOTTEST, self._stopped)
        self._offer((short_start and search.best()) or self._run_leg())
        self._queue_legs()

    def improve(self, start: Plan | None, iterations: int) -> None:
        """Run PyVRP now, from a plan that may be partial or infeasible, or from scratch."""
        with self._run.statistics.timing("heuristic"):
            self._offer(self._restarts.by_pyvrp(start, iterations))

    def improve_first_plan(self) -> None:
        """Improve the plan from which the duals are guessed, for longer on a larger problem."""
        self.take_over(LEG_WORK * self._run.problem.size)

    def take_over(self, work: float) -> None:
        """Spend that much work on the routes alone."""
        while self._annealing and (work := work - self._leg_work) > 0:
            self._offer(self._next_leg().result())
            self._run.tree.checkpoint()

    def __call__(self, point: Point) -> Plan | None:
        """Collect the job that is due, and start the next when its time has come."""
        run, plans = self._run, []
        if point.converged and not self._costed:
            self._guide, self._restarts_due = point.fractional, RESTARTS
        while self._annealing and run.statistics.work >= self._due:
            if not self._job:
                self._job = self._next_job()
                # While the gap is wide, local search catches up on the jobs that it has missed.
                self._due = self._due if self._relative_gap > 1 else run.statistics.work
                self._due += self._pause * self._job_work
                continue
            plans.append(self._if_better(self._job.result()))
            self._job = None
            self._due += self._idle_jobs * self._job_work / (1 + self._relative_gap**2)
        return cheapest(run.problem, plans)

    @property
    def _pause(self) -> float:
        lasting_gap = self._gap * (self._run.statistics.work > LASTING_WORK)
        return max(1, PAUSE * (1 - lasting_gap) ** 2)

    @property
    def _gap(self) -> float:
        """With no plan, PyVRP's restarts from the LP do best. Without those, the long run does."""
        run, cost = self._run, self._run.incumbent.cost
        if cost is None:
            return float(not run.problem.keeps(Property.IN_PYVRP))
        return 1 - run.tree.bound / cost if cost else 0.0

    @property
    def _relative_gap(self) -> float:
        """Above 1 if it is wide."""
        gap = self._gap * self._run.problem.size / WIDE_GAP
        return gap if self._guide is not None else 1 + gap

    def _next_job(self) -> Job:
        if self._guide is not None and self._restarts_due:
            self._cancel_legs()
            self._restarts_due -= 1
            restart = self._restarts.near(self._guide)
            self._job_work = restart.work
            return self._submit(restart.search)
        self._job_work = self._leg_work
        if self._relative_gap > 1:
            self._queue_legs()
        else:
            self._restarts_due = RESTARTS
        return self._next_leg()

    def _submit(self, search: Callable[[], Plan | None]) -> Job:
        if self._run.threads.count == 1:
            return _Deferred(search, self._worker)
        return self._worker.submit(self._run.threads.occupied()(search))

    def _next_leg(self) -> Job:
        return self._legs.popleft() if self._legs else self._submit(self._run_leg)

    def _queue_legs(self) -> None:
        run = self._run
        while run.threads.count > 1 and len(self._legs) <= LEGS_AHEAD * run.problem.size**2:
            self._legs.append(self._submit(self._run_leg))

    def _cancel_legs(self) -> None:
        """Cancel the legs that have not begun. The results keep their order on every run."""
        while self._legs and self._legs[-1].cancel():
            self._legs.pop()

    def _run_leg(self) -> Plan | None:
        return next(self._annealing or iter(()), None)

    def _stopped(self) -> bool:
        return self._ended or self._run.limits.reason is not None

    def _offer(self, plan: Plan | None) -> None:
        self._run.offer(plan, "local-search")

    def _if_better(self, plan: Plan | None) -> Plan | None:
        """The plan if it beats the incumbent."""
        cost = None if plan is None else self._run.problem.plan_cost(plan)
        better = cost is not None and cost < self._run.incumbent.cutoff
        self._idle_jobs = 0 if better else self._idle_jobs + 1
        return plan if better else None
