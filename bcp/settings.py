"""The algorithm's switches. Each changes how long a proof takes, and none changes the optimum."""

import re
from dataclasses import dataclass

CUT_FAMILIES = ("subtour", "capacity", "2-path", "k-path", "rank-1")
BRANCHING_RULES = ("vehicles", "arcs", "time-windows")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Which parts of the algorithm run. The defaults are the fastest that we have measured."""

    # Pricing.
    relaxation: str = "ng-8"  # "none", "2-cycle" to "5-cycle", "ng-K" or "elementary"
    dynamic_ng: bool = True  # grow ng-neighbourhoods against the cycles in the LP solution
    heuristic_pricing: bool = True
    early_stop: bool = False  # price forward, and stop at the first batch of improving routes
    completion_bounds: bool = True
    lazy_capacity: bool = True  # leave load out of exact labeling while it seldom binds

    # The master.
    box: bool = True  # keep the duals in a trust region
    smoothing: bool = True  # price between the best duals so far and the LP's
    warm_box: bool = True  # centre the first box on prices guessed from the first plan
    cuts: tuple[str, ...] = ("capacity", "rank-1")
    fixing: bool = True  # eliminate arcs and start times by reduced cost
    enumeration: bool = True  # list every route within the gap once they are few

    # The search.
    branching: tuple[str, ...] = ("vehicles", "arcs")  # arcs are always the last resort
    strong_branching: bool = True
    heuristic: bool = True  # upper bounds from PyVRP

    def __post_init__(self) -> None:
        if not re.fullmatch(r"none|[2-5]-cycle|ng-[1-9][0-9]*|elementary", str(self.relaxation)):
            raise ValueError(
                f"unknown relaxation {self.relaxation!r}: use 'none', '2-cycle' to '5-cycle', "
                "'ng-K' as in 'ng-8', or 'elementary'"
            )
        for field, known in ("cuts", CUT_FAMILIES), ("branching", BRANCHING_RULES):
            given = getattr(self, field)
            names = (given,) if isinstance(given, str) else tuple(given)
            object.__setattr__(self, field, names)
            for name in names:
                if name not in known:
                    raise ValueError(f"unknown name {name!r} in {field}: use {', '.join(known)}")


PRESETS = {
    "default": Settings(),
    # Kallehauge, Larsen and Madsen (2006).
    "classic": Settings(
        relaxation="2-cycle",
        dynamic_ng=False,
        lazy_capacity=False,
        smoothing=False,
        warm_box=False,
        cuts=("subtour", "2-path"),
        fixing=False,
        enumeration=False,
        branching=("vehicles", "arcs"),
        strong_branching=False,
        heuristic=False,
    ),
}
