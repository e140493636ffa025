"""The best plan so far. A plan is priced and checked here, whoever found it."""

from collections.abc import Callable

import numpy as np

from bcp.scaling.problem import Plan, Problem


def cost_ceiling(problem: Problem) -> int:
    """No plan costs more: it enters each stop at most so often, and ends each of its routes."""
    entering = [fleet.cost.max(axis=0)[1:] for fleet in problem.fleets] + [problem.skip_prices[1:]]
    returning = max(int(fleet.cost[:, 0].max()) for fleet in problem.fleets)
    late = problem.lateness * (problem.closes - problem.due).clip(0)
    routes = min(problem.size, problem.max_vehicles)
    charges = max(sum(r.cost_ceiling(f, routes) for r in f.costly_rules) for f in problem.fleets)
    arcs = np.max(entering, axis=0) @ problem.most_visits[1:] + routes * returning
    return int(arcs + late.sum() + charges)


class Incumbent:
    def __init__(self, problem: Problem, on_plan: Callable[[Plan], None] | None = None) -> None:
        self._problem, self._on_plan = problem, on_plan
        self.plan: Plan | None = None
        # Only plans that cost less are of interest. A bound that reaches it with no plan in hand
        # proves infeasibility.
        self.cutoff = cost_ceiling(problem) + 1

    @property
    def cost(self) -> int | None:
        return None if self.plan is None else self.cutoff

    def offer(self, plan: Plan) -> bool:
        """Keep the plan if it is feasible and better."""
        cost = self._problem.plan_cost(plan)
        if cost is None or cost >= self.cutoff:
            return False
        self.plan, self.cutoff = self._problem.without_skips(plan), cost
        if self._on_plan:
            self._on_plan(self.plan)
        return True
