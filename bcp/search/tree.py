"""Best-bound search.

Invariant: every plan better than the incumbent lies in an open node, the active one, or one that is
lent to a worker. So the least of their bounds is valid at any moment, also when a limit unwinds the
search.
"""

import heapq
import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from operator import itemgetter
from typing import Any, NamedTuple

from bcp.search.incumbent import Incumbent
from bcp.search.limits import Limits, StopReason
from bcp.search.observer import Observer
from bcp.search.outcome import Outcome, Snapshot, Statistics
from bcp.search.transcript import Transcript
from pricing import Stopped

# A node is plain data. To expand it is to close it, or to return its children, each with an
# estimate of its bound to break ties.
Expand = Callable[[Any], Iterable[tuple[float, Any]]]
# The root and the way to expand nodes, or None if the search is already complete. With no way to
# expand them, the nodes are left open for workers.
Start = tuple[Any, Expand | None] | None
# Makes the evidence for a bound. It is called only in a search that writes a certificate.
Witness = Callable[[], object]


OVERTAKING = 0.25  # of the gap; a node is set aside if work on another could raise the bound so far


class OpenNode(NamedTuple):
    bound: int
    estimate: float
    node: Any


class OutOfWork(Exception):
    """The search has had the work that it was allowed."""


class Tree:
    def __init__(
        self,
        incumbent: Incumbent,
        limits: Limits,
        statistics: Statistics,
        on_snapshot: Callable[[Snapshot], None] | None = None,
        observer: Observer | None = None,
    ) -> None:
        self._incumbent = incumbent
        self._limits = limits
        self._statistics = statistics
        self._on_snapshot = on_snapshot
        self._observer = observer
        self._open: list[tuple[int, float, int, Any]] = []
        self._order = itertools.count()
        self._active_bound = 0
        self._active: Any = None
        self.lent: dict[object, OpenNode] = {}
        self._set_aside: dict[int, int] = {}  # the numbers of such open nodes, by their identity
        self.keeps_active = False  # whether `update_active` is of any use
        self.most_work = math.inf
        self.transcript: Transcript | None = None  # kept if a certificate is to be written

    @property
    def bound(self) -> int:
        waiting = self._open[0][0] if self._open else self._incumbent.cutoff
        lent = (entry.bound for entry in self.lent.values())
        return min(self._active_bound, waiting, self._incumbent.cutoff, *lent)

    @property
    def active(self) -> Any:
        return self._active

    @property
    def active_bound(self) -> int:
        return min(self._active_bound, self._incumbent.cutoff)

    @property
    def active_closed(self) -> bool:
        return self._active_bound >= self._incumbent.cutoff

    @property
    def may_switch_method(self) -> bool:
        """Whether the search may still switch to another method."""
        return self.most_work < math.inf

    @property
    def waiting(self) -> bool:
        """Whether an open node may hold a better plan."""
        return bool(self._open) and self._open[0][0] < self._incumbent.cutoff

    @property
    def is_overtaken(self) -> bool:
        """Whether one open node alone holds the bound far below that of the active node."""
        if not self.waiting or self.transcript:
            return False
        least, *others = (bound for bound, *_ in self._open[:3])  # the heap's two least are here
        gain = min(self._active_bound, self._incumbent.cutoff, *others) - least
        return gain > OVERTAKING * (self._incumbent.cutoff - least)

    def set_aside(self, node: Any) -> None:
        """Open the active node again as it now stands. It is not counted a second time."""
        self.push(OpenNode(self._active_bound, 0.0, node))
        self._statistics.events["nodes set aside"] += 1
        self._set_aside[id(node)] = self._observer.node if self._observer else 0

    @property
    def first(self) -> OpenNode:
        bound, estimate, _, node = self._open[0]
        return OpenNode(bound, estimate, node)

    def push(self, entry: OpenNode) -> None:
        heapq.heappush(self._open, (entry.bound, entry.estimate, next(self._order), entry.node))

    def pop(self) -> OpenNode:
        first = self.first
        heapq.heappop(self._open)
        return first

    def activate(self, entry: OpenNode) -> None:
        self._active_bound, _, self._active = entry
        if self.transcript:
            self.transcript.activate(entry.node)

    def count(self, entry: OpenNode) -> None:
        """Work on this node begins, here or on a worker."""
        if (number := self._set_aside.pop(id(entry.node), None)) is not None:
            if self._observer:
                self._observer.node = number
            return
        self._statistics.nodes += 1
        if self._observer:
            self._observer.begin(entry.node, self._statistics.nodes, entry.bound)

    def update_active(self, node: Any) -> None:
        """Record the active node as it now stands, so that its work need not be done again."""
        self._active = node

    def open_nodes(self) -> list[OpenNode]:
        """All that may hold a better plan, oldest first. A root that is yet to be made is None."""
        entries = [OpenNode(self._active_bound, 0.0, self._active), *self.lent.values()]
        entries += [OpenNode(b, e, node) for b, e, _, node in sorted(self._open, key=itemgetter(2))]
        return [entry for entry in entries if entry.bound < self._incumbent.cutoff]

    def raise_bound(self, bound: int, witness: Witness | None = None) -> None:
        """Record that no plan of interest in the active node costs less.

        For a certificate, a bound counts only if it has a witness.
        """
        if self.transcript and bound > self._active_bound:
            if witness is None:
                return
            self.transcript.prove(bound, witness())
        self._active_bound = max(self._active_bound, bound)

    def checkpoint(self) -> None:
        """Report progress, and raise `Stopped` if a limit has been hit."""
        self._report()
        cost = self._incumbent.cost
        if cost is not None and 0 < cost - self.bound <= self._limits.gap * cost:
            self._limits.stop(StopReason.GAP)
        self._limits.check()
        if self._statistics.work > self.most_work and not self.active_closed:
            raise OutOfWork

    def search(self, begin: Callable[[], Start], saved: Sequence[OpenNode] = ()) -> None:
        """Expand nodes until none is open or a limit is hit. `begin` is part of the root's work.

        The `saved` nodes of an earlier run take the place of the root. A second search drops the
        open nodes of the first, and keeps their bound.
        """
        known, self._open, self._set_aside, self.most_work = self.bound, [], {}, math.inf
        for bound, estimate, node in saved or [OpenNode(known, 0.0, None)]:
            self.push(OpenNode(max(known, bound), estimate, node))
        expand: Expand | None = None
        with self.until_stopped():
            while self.waiting:
                self.activate(entry := self.pop())
                is_new = id(entry.node) not in self._set_aside
                if is_new and self._statistics.nodes >= self._limits.nodes:
                    self._limits.stop(StopReason.NODE_LIMIT)
                self.checkpoint()
                self.count(entry)
                if expand is None:
                    root, expand = begin() or (None, lambda _: ())
                    self._active = self._active if saved else root
                if expand is None:
                    self._statistics.nodes -= 1
                    self.push(OpenNode(self._active_bound, 0.0, self._active))
                    break
                children = list(expand(self._active))
                if self.transcript:
                    self.transcript.branch(child for _, child in children)
                if self._observer:
                    self._observer.adopt(children, self._observer.node)
                for estimate, child in children:
                    self.push(OpenNode(self._active_bound, estimate, child))
            self._active_bound, self._active = self._incumbent.cutoff, None

    @contextmanager
    def until_stopped(self) -> Iterator[None]:
        """A limit ends the block, and leaves the tree as it is."""
        try:
            yield
        except Stopped:
            pass
        except MemoryError:
            self._limits.stop(StopReason.MEMORY_LIMIT)

    def outcome(self) -> Outcome:
        self._report()
        incumbent = self._incumbent
        reason = None if self.bound >= incumbent.cutoff else self._limits.reason
        assert reason or self.bound >= incumbent.cutoff, "the search stopped for no reason"
        if self.transcript:
            self.transcript.bound = self.bound
        return Outcome(incumbent.plan, incumbent.cost, self.bound, reason, self._statistics)

    def _report(self) -> None:
        if self._on_snapshot:
            counts = self._statistics.nodes, len(self._open)
            self._on_snapshot(
                Snapshot(self._limits.elapsed, *counts, self.bound, self._incumbent.cost)
            )
