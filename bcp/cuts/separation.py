"""Which families are tried in a round."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from bcp.cuts.family import Family, Separator
from bcp.formulation.columns import Columns, Fractional
from bcp.formulation.networks import Networks
from bcp.formulation.point import Point
from bcp.formulation.rows import ArcRow, Cut, Rank1Row, Rows
from bcp.scaling.problem import Plan, Problem
from bcp.search.limits import Limits
from bcp.search.run import Run
from bcp.settings import BUILT_IN, built_in, name_of
from pricing import Lists


def separate(run: Run, point: Point, root: bool, only_robust: bool) -> list[Cut]:
    found: list[tuple[str, Cut]] = []
    for name, family in _families(run.settings.cuts, run.incumbent.plan):
        if (only_robust and not family.robust) or (family.root_only and not root):
            continue
        run.limits.check()
        found += [(name, cut) for cut in family.separate(point)]
    run.count_cuts(name for name, _ in found)
    return [cut for _, cut in found]


def check_best_plan(run: Run) -> None:
    """Show the plan to the caller's separators, which a search may never have asked about it.

    One that cuts it off stands for a constraint, and not for a cut, so the plan is no answer.
    """
    separators, problem, plan = (
        [each for each in run.settings.cuts if callable(each)],
        run.problem,
        run.incumbent.plan,
    )
    if not separators or plan is None:
        return
    networks = Networks.of(problem, run.settings.relaxation, Limits())
    random = np.random.default_rng(run.seed)
    point = Point(_as_solution(plan, problem), networks, Rows.of(problem), True, random)
    for separator in separators:
        list(_checked(separator, plan, point))


def _families(chosen: Sequence[str | Separator], best: Plan | None) -> list[tuple[str, Family]]:
    """The caller's own come first."""
    own = [
        (name_of(each), Family(partial(_checked, each, best))) for each in chosen if callable(each)
    ]
    return own + [(name, built_in("cuts", name)) for name in BUILT_IN["cuts"] if name in chosen]


def _checked(separator: Separator, best: Plan | None, point: Point) -> Iterator[Cut]:
    """A caller's cuts. One that names what does not exist would seem to show infeasibility."""
    name, size, vertices = name_of(separator), point.problem.size, point.networks.vertices
    flows = None if best is None else _as_solution(best, point.problem).flows
    for cut in separator(point):
        if not isinstance(cut, ArcRow | Rank1Row):
            raise TypeError(f"{name} gave {cut!r}, which is neither an ArcRow nor a Rank1Row")
        arcs = cut.arcs if isinstance(cut, ArcRow) else np.asarray(cut.memory)
        for arc in arcs[(arcs < 0) | (arcs >= vertices**2)][:1]:
            raise ValueError(
                f"{name} gave a cut on arc {arc}, and the arcs are numbered from 0 to "
                f"{vertices**2 - 1}; use point.arc(tail, head)"
            )
        tails, heads = np.divmod(arcs, vertices)
        real = (tails != heads) & (heads > 0) & (tails <= size)
        if not real.any() and not cut.lower <= 0 <= cut.upper:
            raise ValueError(
                f"{name} gave a cut on no arc that exists: routes leave 0 and end at {size + 1}"
            )
        if isinstance(cut, Rank1Row) and not np.isin(cut.customers, point.problem.customers).all():
            raise ValueError(
                f"{name} gave a cut on {cut.customers}; the customers are 1 to {size}"
                + ", less the waypoints" * bool(point.problem.waypoints)
            )
        if isinstance(cut, ArcRow) and flows is not None and cut.excess(flows) > 0:
            raise ValueError(
                f"{name} gave a cut that the feasible plan {best} violates, so the proof would be "
                "false; write a constraint as a Constraint or a Resource"
            )
        yield cut


def _as_solution(plan: Plan, problem: Problem) -> Fractional:
    tours = plan + problem.skips(plan)
    costs = [
        *map(problem.tour_cost, plan),
        *(problem.skip_costs[c] for _, (c,) in tours[len(plan) :]),
    ]
    fleets, paths = zip(*tours, strict=True)
    columns = Columns(Lists.of(paths), np.array(fleets), np.array(costs))
    return Fractional(columns, np.ones(len(tours)), problem.size + 2)
