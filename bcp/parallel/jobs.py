"""The tree's side of a search on many workers: which job is next, and what its results mean.

A node that is lent stays in the tree until its children replace it. So the tree's bound holds, and
a checkpoint is whole, whatever becomes of a worker.
"""

from collections import deque
from dataclasses import dataclass, field

from bcp.checkpoints.nodes import PackedNode, Packer
from bcp.parallel.messages import Job, WorkerReport
from bcp.price_and_cut.strong_branching import Finalists
from bcp.search.limits import StopReason
from bcp.search.run import Run
from bcp.search.tree import OpenNode


@dataclass(eq=False)
class _SharedBranching:
    """Strong branching whose trials are shared out. The LP's favourite stands in meanwhile."""

    bound: int
    finalists: Finalists
    placeholders: list[object]
    estimates: dict[PackedNode, float] = field(default_factory=dict)


class Jobs:
    def __init__(self, run: Run) -> None:
        self._run, self._tree, self._packer = run, run.tree, Packer(run.problem)
        self._trials: deque[Job] = deque()
        self._branchings: dict[Job, _SharedBranching] = {}
        self._losses: dict[PackedNode, int] = {}

    def next(self) -> Job | None:
        """Trials come first, since they stand between the workers and more nodes."""
        run, tree = self._run, self._tree
        if self._trials:
            return self._trials.popleft()
        if not tree.waiting:
            return None
        if run.statistics.nodes >= run.limits.nodes:
            if not tree.lent:
                run.limits.stop(StopReason.NODE_LIMIT)
            return None
        (node,) = self._packer.pack([tree.first.node])
        tree.count(entry := tree.pop())
        job = Job(entry.bound, node, run.observer.node if run.observer else 0)
        tree.lent[job] = entry._replace(node=node)
        return job

    def advance(self, job: Job, report: WorkerReport) -> None:
        """The incumbent must already be as good as the report's cutoff."""
        tree = self._tree
        if job.trial:
            if report.done:
                self._record_trial(job, report.estimate)
            return
        bound, estimate, node = tree.lent[job]
        bound = max(bound, report.bound)
        tree.lent[job] = OpenNode(bound, estimate, report.node or node)
        if report.finalists and report.finalists.undecided:
            self._share_out(job.number, bound, report.finalists)
        elif report.finalists:
            self._branch(job.number, bound, report.finalists)
        if report.done:
            del tree.lent[job]

    def take_back(self, job: Job) -> int:
        """From a lost worker. Returns how many have been lost on it since its bound last rose."""
        node, losses = job.node, self._losses.pop(job.node, 0) + 1
        if job.trial:
            self._trials.append(job)
        else:
            self._tree.push(entry := self._tree.lent.pop(job))
            node, losses = entry.node, 1 if entry.bound > job.bound else losses
        self._losses[node] = losses
        return losses

    def _share_out(self, number: int, bound: int, finalists: Finalists) -> None:
        branching = _SharedBranching(bound, finalists, [])
        for estimate, child in finalists.children_of(finalists.best):
            branching.placeholders.append(key := object())
            self._tree.lent[key] = OpenNode(bound, estimate, child)
        for child in finalists.children:
            self._trials.append(job := Job(bound, child, number, trial=True))
            self._branchings[job] = branching

    def _record_trial(self, job: Job, estimate: float) -> None:
        branching = self._branchings.pop(job)
        branching.estimates[job.node] = estimate
        self._run.statistics.events["trials shared out"] += 1
        if len(branching.estimates) == len(branching.finalists.children):
            decided = branching.finalists.decided(branching.estimates.__getitem__)
            self._branch(job.number, branching.bound, decided)
            for key in branching.placeholders:
                del self._tree.lent[key]

    def _branch(self, number: int, bound: int, finalists: Finalists) -> None:
        children = finalists.branch(self._run)
        if self._run.observer:
            self._run.observer.adopt(children, number)
        for estimate, child in children:
            self._tree.push(OpenNode(bound, estimate, child))
