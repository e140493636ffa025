"""Which families are tried in a round."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from bcp.cuts.family import Family, Separator
from bcp.formulation.point import Point
from bcp.formulation.rows import ArcRow, Cut, Rank1Row
from bcp.scaling.problem import Plan
from bcp.search.run import Run
from bcp.settings import BUILT_IN, built_in, name_of


def separate(run: Run, point: Point, root: bool, only_robust: bool) -> list[Cut]:
    found: list[tuple[str, Cut]] = []
    for name, family in _families(run.settings.cuts, run.incumbent.plan):
        if (only_robust and not family.robust) or (family.root_only and not root):
            continue
        run.limits.check()
        found += [(name, cut) for cut in family.separate(point)]
    run.count_cuts(name for name, _ in found)
    return [cut for _, cut in found]


def _families(chosen: Sequence[str | Separator], best: Plan | None) -> list[tuple[str, Family]]:
    """The caller's own come first."""
    own = [
        (name_of(each), Family(partial(_checked, each, best))) for each in chosen if callable(each)
    ]
    return own + [(name, built_in("cuts", name)) for name in BUILT_IN["cuts"] if name in chosen]


def _checked(separator: Separator, best: Plan | None, point: Point) -> Iterator[Cut]:
    """A caller's cuts. One that names what does not exist would seem to show infeasibility."""
    name, size, vertices = name_of(separator), point.problem.size, point.networks.vertices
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
        if isinstance(cut, Rank1Row) and not 1 <= min(cut.customers) <= max(cut.customers) <= size:
            raise ValueError(f"{name} gave a cut on {cut.customers}; the customers are 1 to {size}")
        if isinstance(cut, ArcRow) and best is not None and not _obeys(best, cut, point):
            raise ValueError(
                f"{name} gave a cut that the feasible plan {best} violates, so the proof would be "
                "false; write a constraint as a Resource"
            )
        yield cut


def _obeys(plan: Plan, cut: ArcRow, point: Point) -> bool:
    paths = [
        (0, *tour.customers, point.problem.size + 1) for tour in plan + point.problem.skips(plan)
    ]
    used = [point.arc(*arc) for path in paths for arc in pairwise(path)]
    return bool(cut.lower <= cut.coefficients[np.isin(cut.arcs, used)].sum() <= cut.upper)
