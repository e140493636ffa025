"""Whole solves with each part on and off, and a slice of the campaign."""

from collections import Counter
from dataclasses import replace

import pytest

from bcp.settings import BUILT_IN, PRESETS, Settings
from tests.brute_force import random_problem
from tests.trials import RELAXATIONS, SWITCHES, fired, judged, trial, under

PLAIN_TREE = Settings(cuts=(), heuristics=(), enumeration=False, dynamic_ng=False)


def solved(settings, seeds=range(8), size=8):
    tallies = (judged(random_problem(seed, size, plain=seed % 2), settings) for seed in seeds)
    return sum(map(fired, tallies), Counter())


@pytest.mark.parametrize("relaxation", RELAXATIONS)
def test_each_relaxation(relaxation):
    assert solved(replace(PLAIN_TREE, relaxation=relaxation))["arcs"]


@pytest.mark.parametrize("family", BUILT_IN["cuts"])
def test_each_cut_family_fires(family):
    assert solved(replace(PLAIN_TREE, relaxation="none", cuts=family))[family]


@pytest.mark.parametrize("rule", BUILT_IN["branching"])
def test_each_branching_rule_fires(rule):
    assert solved(replace(PLAIN_TREE, relaxation="none", branching=rule))[rule]


@pytest.mark.parametrize("preset", PRESETS)
def test_each_preset(preset):
    assert solved(PRESETS[preset])


@pytest.mark.parametrize("switch", SWITCHES)
def test_each_switch_changes_the_run_and_not_the_optimum(switch):
    settings = Settings(relaxation="ng-2", cuts=(), heuristics=())
    if switch == "strong_branching":
        settings = replace(settings, enumeration=False)

    def run(on):
        changed = replace(settings, **{switch: on})
        tallies = [judged(random_problem(seed, size=9), changed) for seed in range(5)]
        return [(tally.labels, tally.iterations, tally.work) for tally in tallies]

    assert run(True) != run(False)


def test_local_search_finds_plans():
    assert fired(judged(random_problem(1, 8, True), Settings(), False))["plans from local-search"]


def test_short_lists_prove_only_what_they_reach():
    with under("short lists"):
        counts = solved(Settings(cuts=(), heuristics=()), range(40), size=9)
    assert counts["plans from covers"]


def test_a_slice_of_the_campaign_takes_the_rare_paths():
    counts = sum((fired(trial(seed)) for seed in range(250)), Counter())
    assert counts.keys() >= {
        "arcs fixed", "capacity left out", "capacity put back", "column purges",
        "columns from the reserve", "enumerations", "fleets", "interim bounds", "ng growths",
        "nodes closed by covering", "plans from covers", "plans from the LP", "pools",
        "proximal steps", "roll-backs", "searches out of room", "strong branchings",
    }  # fmt: skip
