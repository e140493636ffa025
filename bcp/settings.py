"""The algorithm's switches. Each changes how long a proof takes, and none changes the optimum."""

from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from pkgutil import resolve_name
from typing import Any, TypeVar

from pricing.relaxation import Relaxation

# A function that follows one of the protocols in `bcp.plugins`.
Plugin = Callable[[Any], Any]

Group = TypeVar("Group")
Part = TypeVar("Part", bound=Plugin)

# The fields that take plug-ins, each with its built-in parts and where they are. Cut families are
# tried in this order.
BUILT_IN = {
    "cuts": {
        "subtour": "bcp.cuts.capacity:SUBTOUR",
        "capacity": "bcp.cuts.capacity:CAPACITY",
        "length": "bcp.cuts.length:LENGTH",
        "2-path": "bcp.cuts.k_path:TWO_PATH",
        "k-path": "bcp.cuts.k_path:K_PATH",
        "rank-1": "bcp.cuts.rank1:RANK_1",
    },
    "branching": {
        "vehicles": "bcp.branching.vehicles:candidates",
        "clusters": "bcp.branching.clusters:candidates",
        "arcs": "bcp.branching.arcs:candidates",
        "time-windows": "bcp.branching.time_windows:candidates",
    },
    "heuristics": {"local-search": "bcp.heuristics.local_search:LocalSearch"},
    "column_sources": {},
}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Which parts of the algorithm run. The defaults are the fastest that we have measured."""

    # Pricing.
    relaxation: str = "ng-8"  # "none", "2-cycle" to "5-cycle", "ng-K" or "elementary"
    dynamic_ng: bool = True  # grow ng-neighbourhoods against the cycles in the LP solution
    heuristic_pricing: bool = True
    early_stop: bool = False  # price forward, and stop at the first batch of improving routes
    completion_bounds: bool = True
    plain_pricing: bool = False  # search forward at the LP's own duals, until the LP is optimal
    lazy_capacity: bool = True  # leave load, or time, out of exact labeling while it seldom binds
    symmetry: bool = True  # serve interchangeable customers at one address in one order only
    column_sources: tuple[Plugin, ...] = ()  # asked before any labeling

    # The master.
    box: bool = True  # keep the duals in a trust region
    plain_box: bool = False  # size it by Algorithm 1 of Kallehauge, Larsen and Madsen (2006)
    arc_lp: bool = True  # start the root from the cuts and duals of an LP on arcs
    warm_box: bool = True  # centre the first box on prices guessed from the first plan
    ascent: bool = True  # take proximal steps in place of most LPs
    cuts: tuple[str | Plugin, ...] = ("capacity", "length", "rank-1")
    fixing: bool = True  # eliminate arcs and start times by reduced cost
    enumeration: bool = True  # list every route within the gap once they are few

    # The search.
    branching: tuple[str | Plugin, ...] = ("vehicles", "clusters", "arcs")  # arcs if all else fails
    strong_branching: bool = True
    heuristics: tuple[str | Plugin, ...] = ("local-search",)
    diving: bool = True  # seek plans among the routes that are left once the surest arcs are forced

    # Groups of tuning numbers that replace the defaults. They may change between releases.
    parameters: tuple[object, ...] = ()

    def __post_init__(self) -> None:
        Relaxation.named(str(self.relaxation))
        for field, known in BUILT_IN.items():
            given = getattr(self, field)
            parts = (given,) if isinstance(given, str) or callable(given) else tuple(given)
            object.__setattr__(self, field, parts)
            for part in parts:
                if not callable(part) and part not in known:
                    choices = ", ".join([*known, "a function"])
                    raise ValueError(f"unknown name {part!r} in {field}: use {choices}")
        object.__setattr__(self, "parameters", tuple(self.parameters))
        if not all(map(is_dataclass, self.parameters)):
            raise ValueError(f"parameters must hold parameter groups, not {self.parameters!r}")

    def group(self, kind: type[Group]) -> Group:
        """The parameters of that kind that were given, or else the defaults."""
        return next((each for each in self.parameters if isinstance(each, kind)), None) or kind()


def accepts_inexact(plugin: Part) -> Part:
    """Marks a plug-in that can do without the LP's own solution, so the search stays as it is.

    It is then also given solutions that are not optimal, and cover each customer only about once.
    """
    plugin.needs_lp = False  # type: ignore[attr-defined]
    return plugin


def needs_lp(part: str | Plugin) -> bool:
    """Whether it must be given the LP's own solution. No built-in part must."""
    return callable(part) and getattr(part, "needs_lp", True)


def name_of(plugin: Plugin) -> str:
    """What the statistics call it."""
    return str(getattr(plugin, "__name__", type(plugin).__name__))


PRESETS = {
    "default": Settings(),
    # Kallehauge, Larsen and Madsen (2006). It keeps the beams and the completion bounds, which they
    # did not have: without those, wide windows take many times as long.
    "classic": Settings(
        relaxation="2-cycle",
        dynamic_ng=False,
        plain_pricing=True,
        lazy_capacity=False,
        symmetry=False,
        plain_box=True,
        arc_lp=False,
        warm_box=False,
        ascent=False,
        cuts=("subtour", "2-path"),
        fixing=False,
        enumeration=False,
        branching=("vehicles", "arcs"),
        strong_branching=False,
        heuristics=(),
        diving=False,
    ),
}


def built_in(field: str, name: str) -> Any:
    return resolve_name(BUILT_IN[field][name])
