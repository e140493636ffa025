"""Whole solves with each part on and off, and a slice of the campaign."""

import math
from collections import Counter
from dataclasses import replace
from itertools import count, islice, takewhile

import pytest

from bcp.colgen.generation import ColumnGeneration
from bcp.colgen.labeling import Labeling
from bcp.enumeration import partitions, routes
from bcp.price_and_cut.cutting import Cutting
from bcp.price_and_cut.diving import Diving
from bcp.price_and_cut.solver import root_bound
from bcp.price_and_cut.strong_branching import Brancher
from bcp.search.limits import Limits
from bcp.settings import BUILT_IN, PRESETS, Settings
from tests.oracles.brute_force import best_plans, crowded_problem, knotted_problem, random_problem
from tests.tools.trials import RELAXATIONS, SWITCHES, fired, judged, trial, under

PLAIN_TREE = Settings(cuts=(), heuristics=(), enumeration=False, dynamic_ng=False)


def problems():
    for seed in range(200):
        draw = knotted_problem if seed % 2 else random_problem
        yield draw(seed, size=7 + 2 * (seed % 2), plain=seed % 3 == 0)


def fires(part, settings):
    """Judges solves until the part has acted in three of them."""
    acted = (part in fired(judged(problem, settings)) for problem in problems())
    return len(list(islice(filter(None, acted), 3))) == 3


@pytest.mark.parametrize("relaxation", RELAXATIONS)
def test_each_relaxation(relaxation):
    assert fires("arcs", replace(PLAIN_TREE, relaxation=relaxation))


@pytest.mark.parametrize("family", BUILT_IN["cuts"])
def test_each_cut_family_fires(family):
    assert fires(family, replace(PLAIN_TREE, relaxation="none", cuts=family))


@pytest.mark.parametrize("rule", BUILT_IN["branching"])
def test_each_branching_rule_fires(rule):
    assert fires(rule, replace(PLAIN_TREE, relaxation="none", branching=rule))


def test_the_classic_preset():
    assert fires("2-path", PRESETS["classic"])


def test_the_thesis_with_nothing_added():
    bare = replace(PRESETS["classic"], heuristic_pricing=False, completion_bounds=False)
    assert fires("arcs", bare)


@pytest.mark.parametrize(
    ("pressure", "shortcut"),
    [("small budgets", "searches cut short"), ("many customers", "early bounds")],
)
def test_plain_pricing_neither_gives_up_nor_proves_early_bounds(pressure, shortcut):
    limited = under(replace(PLAIN_TREE, ascent=False, arc_lp=False), pressure)
    assert fires(shortcut, limited)
    for problem in islice(problems(), 8):
        assert shortcut not in fired(judged(problem, replace(limited, plain_pricing=True)))


def test_plain_pricing_proves_the_whole_value_of_the_root_lp():
    settings = replace(PLAIN_TREE, relaxation="none", symmetry=False, ascent=False, arc_lp=False)
    short = 0
    for problem in islice(problems(), 1, 12, 2):
        value = root_bound(problem, settings, Limits())
        usual, plain = (judged(problem, replace(settings, plain_pricing=on)) for on in (0, 1))
        if plain.nodes > 1:
            assert plain.bound_before_cuts == pytest.approx(value, abs=0.01)
            short += usual.bound_before_cuts < value - 0.01
    assert short


@pytest.mark.parametrize("switch", SWITCHES)
def test_each_switch_changes_the_run_and_not_the_optimum(switch):
    # Between two directions, completion bounds gain only on large graphs. Early stops go forward.
    settings = replace(PLAIN_TREE, relaxation="ng-2", early_stop=switch == "completion_bounds")
    settings = under(settings, *["constant dives"] * (switch == "diving"))

    def course(problem, on):
        statistics = judged(problem, replace(settings, **{switch: on}))
        return statistics.labels, statistics.iterations, statistics.work

    drawn = map(crowded_problem, range(50)) if switch == "symmetry" else problems()
    assert any(course(problem, True) != course(problem, False) for problem in drawn)


def test_local_search_finds_plans():
    assert fires("plans from local-search", Settings())


@pytest.mark.parametrize("threads", [1, 2])
def test_local_search_restarts_from_the_lp(threads):
    settings = replace(PLAIN_TREE, relaxation="none", heuristics="local-search")
    statistics = judged(knotted_problem(0, size=9), settings, threads=threads)
    assert statistics.events["restarts from the LP"]


def test_a_trial_of_one_child_proves_nothing_for_its_parent(monkeypatch):
    trial_of, excesses = Brancher.trial, []

    def noted(brancher, child):
        objective = trial_of(brancher, child)
        excesses.append(objective - best_plans(brancher._run.problem)[0][0])
        return objective

    monkeypatch.setattr(Brancher, "trial", noted)
    settings = replace(PLAIN_TREE, relaxation="none", heuristic_pricing=False)
    for seed in range(1, 30, 2):
        judged(knotted_problem(seed, size=9), under(settings, "proximal steps"))
    # Taken as its parent's bound, such a child's objective would be a false proof.
    assert any(1 < excess < math.inf for excess in excesses)


def test_small_samples_prove_only_what_they_reach(monkeypatch):
    short_of_the_gap = []

    def noted(run, sample, dual_bound, *efforts):
        short_of_the_gap.append(sample.below < dual_bound.threshold(run.incumbent.cutoff))
        return partitions.search_in_steps(run, sample, dual_bound, *efforts)

    monkeypatch.setattr(routes, "search_in_steps", noted)
    settings = under(Settings(cuts=(), heuristics=()), "small samples")
    for seed in takewhile(lambda _: sum(short_of_the_gap) < 3, range(40)):
        judged(knotted_problem(seed, size=10), settings)
    assert sum(short_of_the_gap) >= 3


def test_searches_within_a_relaxation_prove_the_optimum():
    assert fires("searches within a relaxation", under(PLAIN_TREE, "costly resources"))


def test_a_search_within_a_relaxation_misses_no_route():
    settings = replace(PLAIN_TREE, heuristic_pricing=False)
    for problem in islice(problems(), 30):
        value = root_bound(problem, replace(settings, lazy_capacity=False), Limits())
        within = root_bound(problem, under(settings, "costly resources"), Limits())
        assert within == pytest.approx(value, abs=0.01)


def test_dives_find_plans_and_prove_nothing(monkeypatch):
    dive, gains = Diving._dive, []

    def noted(self, *arguments):
        tree, incumbent = self._run.tree, self._run.incumbent
        bound, cutoff = tree.active_bound, incumbent.cutoff
        in_full = dive(self, *arguments)
        assert tree.active_bound <= bound
        gains.append(incumbent.cutoff < cutoff)
        return in_full

    monkeypatch.setattr(Diving, "_dive", noted)
    for problem in takewhile(lambda _: sum(gains) < 3, problems()):
        judged(problem, under(replace(PLAIN_TREE, diving=True), "constant dives"))
    assert sum(gains) >= 3


def test_cuts_that_make_pricing_too_hard_are_rolled_back(monkeypatch):
    exact, calls = Labeling.exact, count()

    def often_too_slow_under_cuts(self, duals, networks, margin, budget):
        slow = len(duals.rows.cuts.rank1) and next(calls) % 2 == 0
        return exact(self, duals, networks, margin, 0 if slow else budget)

    monkeypatch.setattr(Labeling, "exact", often_too_slow_under_cuts)
    assert fires("roll-backs", replace(PLAIN_TREE, relaxation="none", cuts="rank-1"))


def test_rounds_of_cuts_on_proximal_steps_alone_prove_the_optimum(monkeypatch):
    separate, inexact = Cutting._strengthen, []

    def noted(self, **options):
        was_inexact, changed = self._generation.method.inexact, separate(self, **options)
        inexact.append(was_inexact and changed)
        return changed

    monkeypatch.setattr(Cutting, "_strengthen", noted)
    settings = under(Settings(heuristics=(), enumeration=False), "proximal steps")
    for problem in takewhile(lambda _: sum(inexact) < 3, problems()):
        judged(problem, replace(settings, relaxation="none"))
    assert sum(inexact) >= 3


def test_a_node_that_is_set_aside_goes_on_later_and_counts_once():
    settings = replace(PLAIN_TREE, relaxation="none", branching="arcs", strong_branching=False)
    runs = (judged(problem, settings) for problem in problems())
    paused = list(islice((each for each in runs if each.events["nodes set aside"]), 3))
    assert len(paused) == 3
    assert all(each.nodes <= 1 + 2 * each.branchings.total() for each in paused)


def test_nodes_branch_on_inexact_solutions_and_prove_the_optimum(monkeypatch):
    finalists, inexact = Brancher.finalists, []

    def noted(self, generation, *rest):
        inexact.append(generation.method.inexact)
        return finalists(self, generation, *rest)

    monkeypatch.setattr(Brancher, "finalists", noted)
    for problem in takewhile(lambda _: sum(inexact) < 5, problems()):
        judged(problem, under(replace(PLAIN_TREE, relaxation="none"), "proximal steps"))
    assert sum(inexact) >= 5


def test_one_resource_alone_gives_valid_bounds():
    assert fires("bounds from one resource", under(Settings(heuristics=()), "small budgets"))


def test_an_ascent_with_one_resource_that_has_proven_nothing_gets_another_turn(monkeypatch):
    generate, turns = ColumnGeneration.generate, []

    def idle_at_first(self, goal):
        if goal.work < math.inf and self not in turns:
            turns.append(self)
            self._run.statistics.work += 2 * goal.work
        else:
            generate(self, goal)

    monkeypatch.setattr(ColumnGeneration, "generate", idle_at_first)
    assert fires("bounds from one resource", under(Settings(heuristics=()), "small budgets"))


def test_a_slice_of_the_campaign_takes_the_rare_paths():
    counts = sum((fired(trial(seed)) for seed in range(100)), Counter())
    assert counts.keys() >= {
        "arcs fixed", "capacity left out", "capacity put back", "column purges",
        "columns from the column pool", "enumerations", "early bounds", "dives",
        "nodes closed by partitions", "plans from partitions", "plans from the LP", "pools",
        "proximal steps", "searches out of memory", "strong branchings", "searches cut short",
        "changes of the main resource", "time left out", "time put back",
    }  # fmt: skip


def test_an_enumeration_that_reaches_far_beyond_the_objective_leaves_the_steps_whole():
    assert trial(2068).events["proximal steps"]


def test_a_search_within_a_relaxation_gives_no_route_that_the_node_forbids():
    assert trial(2551).events["searches within a relaxation"]
