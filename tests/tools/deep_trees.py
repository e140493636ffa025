"""Problems and settings under which a small search has many nodes."""

from dataclasses import replace
from random import Random

from bcp.examples.generator import solomon_text
from bcp.settings import Settings
from tests.oracles.brute_force import knotted_problem
from tests.tools.ruled_problems import PROBLEM_RULES, with_rules
from tests.tools.trials import under

PLAIN = Settings(
    cuts=(), heuristics=(), enumeration=False, dynamic_ng=False, strong_branching=False
)
PLAIN_FLAGS = ["--set=cuts=", "--set=heuristics="]
PLAIN_FLAGS += [f"--set={name}=off" for name in ("enumeration", "dynamic_ng", "strong_branching")]
DEEP_SEEDS = 1, 3, 7, 8, 10, 21, 30, 37, 42, 46, 50, 53, 115  # most of their cases branch
DAY = solomon_text(35, seed=2)  # under PLAIN its tree has some 30 nodes

_VARIETY = (
    PLAIN,
    under(Settings(heuristics=(), enumeration=False), "deep trees", "constant fixing"),
    under(Settings(cuts=(), heuristics=()), "enumeration at once", "pricing by inspection"),
    under(Settings(cuts=(), heuristics=(), enumeration=False), "proximal steps"),
    Settings(cuts=(), heuristics=(), enumeration=False, branching=("vehicles", "time-windows")),
    replace(PLAIN, branching=("vehicles", "clusters")),
)


def deep_case(seed):
    """A problem that brute force can solve, half of the time with further rules, and settings."""
    random, problem = Random(seed), knotted_problem(seed, size=8, plain=seed % 3 == 0)
    if seed % 2:
        problem = with_rules(problem, set(random.sample(PROBLEM_RULES, 2)), seed)
    return problem, _VARIETY[seed % len(_VARIETY)]
