"""One seeded solve of a small problem under drawn settings, judged by brute force.

Heuristics find the optimum of a small problem at once, which would hide a false proof. So most
trials start with no plan, or with the second best, which leaves the narrowest gap to get wrong.
"""

from dataclasses import replace
from random import Random

from bcp.colgen.parameters import PricingParameters
from bcp.enumeration.parameters import EnumerationParameters
from bcp.master.management import ColumnParameters
from bcp.price_and_cut.cutting import CuttingParameters
from bcp.price_and_cut.fixing import FixingParameters
from bcp.price_and_cut.solver import branch_cut_and_price
from bcp.search.limits import Limits, StopReason
from bcp.search.run import Run
from bcp.settings import BUILT_IN, Settings
from tests.oracles.brute_force import best_plans, crowded_problem, knotted_problem, random_problem
from tests.tools.ruled_problems import PROBLEM_RULES, with_rules

RELAXATIONS = "none", "2-cycle", "3-cycle", "4-cycle", "5-cycle", "ng-2", "ng-8", "elementary"
SWITCHES = [name for name, value in vars(Settings()).items() if isinstance(value, bool)]
PLAIN = "plain_box", "plain_pricing"  # these shut out other paths, so few trials have them on
DRAWS = [(random_problem, (4, 7)), (knotted_problem, (7, 11))] * 2 + [(crowded_problem, (5, 7))]
BY_SEED = "clusters", "length"  # a trial adds these by its seed, and does not draw them
SECONDS = 60  # a trial takes far less, unless the search goes in circles
# Where vehicles are costly, a tree that never branches on their number can be vast. It is judged as
# far as this many nodes, and the problem is then solved with that rule too.
NODES = 60

# Parameters that drive a small problem down the paths of a large one.
PRESSURES = {
    "enumeration at once": (EnumerationParameters, {"first_reach": 1e6}),
    "small samples": (EnumerationParameters, {"first_reach": 0.01, "most_routes": 25}),
    "pricing by inspection": (EnumerationParameters, {"partition_effort": 0}),
    "partitions cut short": (EnumerationParameters, {"partition_effort": 5e-5}),
    "deep trees": (CuttingParameters, {"weak_rounds": 0}),
    "purges": (ColumnParameters, {"fewest": 2, "for_each_row": 0.5}),
    "small pools": (ColumnParameters, {"pool_size": 3}),
    "constant fixing": (FixingParameters, {"widest_gap": 1e9, "again_at": 2}),
    "little memory": (PricingParameters, {"first_memory": 50_000}),
    "labels by load": (PricingParameters, {"order_share": 0, "wide_window": 0}),
    "costly resources": (PricingParameters, {"costly_ratio": 0}),
    "changes of order": (PricingParameters, {"trial_work": 0, "trial_share": 99}),
    "small budgets": (PricingParameters, {"first_bound_work": 0, "budget_share": 5e-4}),
    "proximal steps": (PricingParameters, {"long_route": 0, "inexact_gap": 0}),
    "LPs after the steps": (PricingParameters, {"inexact_gap": 1}),
    "narrow memories": (PricingParameters, {"easy_work": 1e-9}),
    "many customers": (PricingParameters, {"paths": 2, "first_bound_work": 0}),
    "constant dives": (EnumerationParameters, {"dive_pause": 0}),
}


def under(settings, *pressures):
    changes = {}
    for group, values in map(PRESSURES.get, pressures):
        changes[group] = changes.get(group, {}) | values
    return replace(settings, parameters=[group(**values) for group, values in changes.items()])


def drawn_settings(random):
    def some(field, chance):
        names = (name for name in BUILT_IN[field] if name not in BY_SEED)
        return tuple(name for name in names if random.random() < chance)

    return Settings(
        relaxation=random.choice(RELAXATIONS),
        cuts=some("cuts", 0.6),
        branching=some("branching", 0.5),
        heuristics=some("heuristics", 0.1),
        **{name: random.random() < 0.7 for name in SWITCHES if name not in PLAIN},
    )


def judged(problem, settings, head_start=True, threads=1):
    """Solves it, checks every claim made on the way, and returns the statistics."""
    plans, snapshots = best_plans(problem), []
    initial = plans[1][1] if head_start and len(plans) > 1 else None
    options = {"threads": threads, "initial": initial, "on_snapshot": snapshots.append}
    limits = Limits(SECONDS) if "vehicles" in settings.branching else Limits(SECONDS, nodes=NODES)
    with limits.watching():
        outcome = branch_cut_and_price(Run(problem, settings, limits, **options))
    least = plans[0][0] if plans else None
    if outcome.stop_reason == StopReason.NODE_LIMIT:
        assert least is None or outcome.bound <= least, (outcome, least, settings)
        with_vehicles = replace(settings, branching=("vehicles", *settings.branching))
        return judged(problem, with_vehicles, head_start, threads)
    assert (outcome.cost, outcome.stop_reason) == (least, None), (outcome, least, settings)
    assert least is None or max(snapshot.bound for snapshot in snapshots) == least
    return outcome.statistics


def trial(seed, rules=frozenset()):
    random = Random(seed)
    draw, sizes = random.choice(DRAWS)
    problem = draw(seed, random.randint(*sizes), plain=random.random() < 0.3)
    problem = with_rules(problem, rules, seed) if rules else problem
    settings = under(drawn_settings(random), *(name for name in PRESSURES if random.random() < 0.3))
    settings = replace(settings, plain_box=seed % 5 == 4, plain_pricing=seed % 7 == 6)
    settings = replace(settings, branching=settings.branching + ("clusters",) * (seed % 3 == 1))
    settings = replace(settings, cuts=settings.cuts + ("length",) * (seed % 4 > 1))
    return judged(problem, settings, random.random() < 0.7, threads=random.randint(1, 2))


def ruled_trial(seed):
    random = Random(f"rules {seed}")
    return trial(seed, set(random.sample(PROBLEM_RULES, random.randint(1, 3))))


def fired(statistics):
    """How often each cut family, branching rule and other part acted."""
    return statistics.cuts + statistics.branchings + statistics.events
