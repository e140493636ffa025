"""Strong branching in stages (Pecin, Pessoa, Poggi and Uchoa 2017).

Candidates are ranked by pseudo-costs and probed on the columns in hand. With short routes, that
choice is nearly always the best. With long ones, those columns say less of what a child can gain,
so the best few are then tried with heuristic pricing.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from bcp import events
from bcp.bounds.counts import rows_of
from bcp.branching import arcs, fleets, integral, routes, vehicles
from bcp.branching.candidate import Candidate, Rule, obeys
from bcp.colgen.generation import ColumnGeneration
from bcp.colgen.goal import ESTIMATE, Goal
from bcp.colgen.parameters import PricingParameters
from bcp.formulation.node import Node
from bcp.formulation.point import Point
from bcp.model.arrays import Floats
from bcp.price_and_cut.probes import Probes, Violations
from bcp.price_and_cut.ranking import ranking
from bcp.search.pseudo_costs import in_turns, score
from bcp.search.run import Run
from bcp.settings import built_in, name_of, needs_lp

# Together these leave no fractional solution without a candidate.
LAST_RESORTS = {
    "arcs": arcs.candidates,
    "fleets": fleets.candidates,
    "routes": routes.candidates,
    "integral": integral.candidates,
}
PROBE_SHARE = 0.15  # of the work that the node itself took
BATCH = 16  # so many candidates are probed at once
FINALISTS = 4  # half as many counts are tried
# The duals have far to go after a branching on a count, so the few that are tried take more
# iterations.
COUNT_TRIAL = Goal(iterations=5)
LEAST_FRACTION = 0.1  # a flow of an inexact solution that is nearer to a whole number may be whole
CLEARANCE = 3.0  # so may one that is within this multiple of how far it misses the customers' rows

Entry = tuple[str, Candidate]


class Branching(NamedTuple):
    rule: str
    children: list[Any]  # nodes, packed or not
    gains: list[float]  # as estimated
    rank: int = 0  # by the probes


@dataclass(frozen=True)
class Finalists:
    """The ways to branch that are still candidates. Any one of them covers the node."""

    objective: float
    gap: float
    branchings: list[Branching]
    event: events.Branching | None = None  # if the search is observed
    priced: Sequence[list[float]] = ()  # the gains of those that were tried with pricing, by rank

    @property
    def undecided(self) -> bool:
        return len(self.branchings) > 1

    @property
    def best(self) -> Branching:
        return max(self.branchings, key=lambda each: score(each.gains, self.gap))

    @property
    def gain(self) -> float:
        """The geometric mean of the best one's gains, as a share of the gap."""
        return float(np.sqrt(score(self.best.gains, self.gap)))

    @property
    def children(self) -> list[Any]:
        return [child for branching in self.branchings for child in branching.children]

    def children_of(self, branching: Branching) -> list[tuple[float, Any]]:
        """Each with an estimate of its bound."""
        pairs = zip(branching.gains, branching.children, strict=True)
        return [(self.objective + gain, child) for gain, child in pairs]

    def branch(self, run: Run) -> list[tuple[float, Any]]:
        """Record that the best one is taken, and return its children."""
        run.statistics.branchings[self.best.rule] += 1
        if run.observer and self.event:
            run.observer.branching(self.event, self.best.rank, self.priced)
        return self.children_of(self.best)

    def with_children(self, convert: Callable[[list[Any]], list[Any]]) -> Self:
        new = dict(zip(self.children, convert(self.children), strict=True))
        changed = [b._replace(children=[new[c] for c in b.children]) for b in self.branchings]
        return replace(self, branchings=changed)

    def only_the_best(self) -> Self:
        return replace(self, branchings=[self.best])

    def decided(self, trial: Callable[[Any], float]) -> Self:
        """With only the one whose children have the best objectives under `trial`."""
        if not self.undecided:
            return self
        tried = [
            each._replace(gains=[trial(child) - self.objective for child in each.children])
            for each in self.branchings
        ]
        return replace(self, branchings=tried, priced=[b.gains for b in tried]).only_the_best()


def _by_promise(candidate: Candidate) -> float:
    return -candidate.promise


def _checked(rule: Rule) -> Rule:
    """A caller's rule, without the candidates that would make no progress."""

    def candidates(point: Point) -> Iterator[Candidate]:
        for candidate in rule(point):
            if not any(obeys(point, side) for side in candidate.sides):
                yield candidate

    return candidates


class Brancher:
    def __init__(self, run: Run, open_node: Callable[[Node], ColumnGeneration]) -> None:
        self._run = run
        self._open = open_node

    def finalists(
        self, generation: ColumnGeneration, entries: list[Entry], parent: Node, work: float
    ) -> Finalists | None:
        """None if the node holds only its plan. `work` is what the node has taken."""
        self._run.offer(generation.optimum.fractional.plan(), "the LP")  # a child may lack it
        if not entries:
            self._close_on_its_plan(generation)
            return None
        objective = generation.optimum.objective
        gap = self._run.incumbent.cutoff - objective
        probed = []
        if self._run.settings.strong_branching and len(entries) > 1:
            self._run.statistics.events["strong branchings"] += 1
            probed = self._probe(generation, entries, work)
        branchings = [
            Branching(rule, [replace(parent, restriction=side) for side in each.sides], gains, rank)
            for rank, ((rule, each), gains) in enumerate(
                probed[:FINALISTS] or [(entries[0], [0.0] * len(entries[0][1].sides))]
            )
        ]
        event = ranking(self._run, generation, probed or [(entries[0], None)])
        finalists = Finalists(objective, gap, branchings, event)
        long_route = self._run.settings.group(PricingParameters).long_route
        is_long = generation.optimum.fractional.route_length > long_route
        return finalists if is_long else finalists.only_the_best()

    def on_counts(self, generation: ColumnGeneration, like: Node, least: float) -> Finalists | None:
        """A branching on a number of vehicles or of skipped stops that gains more than that."""
        parent, objective = generation.as_node(like), generation.optimum.objective
        gap = self._run.incumbent.cutoff - objective
        ranked = sorted(vehicles.candidates(point := generation.point()), key=_by_promise)
        for candidate in ranked[: FINALISTS // 2]:
            if candidate.promise < LEAST_FRACTION and vehicles.unpaid(point) < least * gap:
                break
            fewer, more = (replace(parent, restriction=side) for side in candidate.sides)
            rounded_up = self._tried(more, COUNT_TRIAL)
            if rounded_up[0] - objective < least * gap / 2:  # then one more costs next to nothing
                continue
            tried = [self._tried(fewer, COUNT_TRIAL), rounded_up]
            gains = [estimate - objective for estimate, _ in tried]
            branching = Branching("vehicles", [child for _, child in tried], gains)
            event = ranking(self._run, generation, [(("vehicles", candidate), None)])
            if (finalists := Finalists(objective, gap, [branching], event, [gains])).gain > least:
                return finalists
        return None

    def trial(self, child: Node) -> float:
        """The child's objective after a little heuristic pricing."""
        return self._tried(child, ESTIMATE)[0]

    def _tried(self, child: Node, goal: Goal) -> tuple[float, Node]:
        """Also returns the child with what the trial has found, if its rows are the parent's."""
        if rows_of(self._run, child).contradictory:
            return np.inf, child
        generation = self._open(child)
        generation.generate(goal)
        same = {name: getattr(child, name) for name in ("graphs", "rows", "pool", "restriction")}
        return generation.optimum.objective, replace(generation.as_node(child), **same)

    def entries(self, generation: ColumnGeneration, depth: int) -> list[Entry] | None:
        """The chosen rules' candidates, taking turns from each rule's best.

        None if the LP must be solved first. Any branching is valid, but only one that cuts off the
        LP's own solution is sure to make progress. So a deep node always waits for that.
        """
        settings, inexact = self._run.settings, generation.method.inexact
        point, chosen = generation.point(), settings.branching
        may_guess = settings.strong_branching and depth < self._run.problem.size
        may_guess &= not any(map(needs_lp, chosen))
        if not (may_guess if inexact else generation.is_intact):
            return None

        def ranked(name: str, rule: Rule) -> list[Entry]:
            return [(name, each) for each in sorted(rule(point), key=_by_promise)]

        lists = [
            ranked(name_of(rule), _checked(rule))
            if callable(rule)
            else ranked(rule, built_in("branching", rule))
            for rule in chosen
        ]
        if "arcs" in chosen:
            lists.append(ranked("fleets", fleets.candidates))
        entries = in_turns(*lists)
        if inexact:
            violations = Violations(point)
            least = max(LEAST_FRACTION, CLEARANCE * violations.of_rows)
            return [e for e in entries if min(map(violations.of, e[1].sides)) > least] or None
        for name, rule in LAST_RESORTS.items():
            entries = entries or ranked(name, rule)
        return entries

    def _close_on_its_plan(self, generation: ColumnGeneration) -> None:
        """That may break a side constraint by less than its row can tell."""
        plan, problem = generation.optimum.fractional.plan(), self._run.problem
        if plan is None or replace(problem, constraints=()).plan_cost(plan) is None:
            raise RuntimeError("a node has nothing to branch on, and yet no plan")

    def _probe(
        self, generation: ColumnGeneration, entries: list[Entry], work: float
    ) -> list[tuple[Entry, list[float]]]:
        """The candidates that there was time to probe, best first, with their gains."""
        statistics, objective = self._run.statistics, generation.optimum.objective
        deadline, gap = statistics.work + PROBE_SHARE * work, self._run.incumbent.cutoff - objective
        probes = Probes(self._run, generation)

        def probe(batch: list[int]) -> list[Floats]:
            sides = [entries[index][1].sides for index in batch]
            gains = probes.gains([side for each in sides for side in each])
            return np.split(gains, np.cumsum(list(map(len, sides)))[:-1])

        ranked = self._run.pseudo_costs.rank(
            [(rule, candidate.key) for rule, candidate in entries],
            gap,
            probe,
            lambda done: done > 0 and statistics.work > deadline,
            BATCH,
        )
        return [(entries[index], gains.tolist()) for index, gains in ranked]
