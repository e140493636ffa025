"""`on_event` sees all that the statistics count, in the user's terms, and changes nothing."""

import threading
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import bcp
from bcp import events
from bcp.arcflow.parameters import ArcParameters
from bcp.colgen.parameters import PricingParameters
from bcp.examples import DEMO
from tests.tools.deep_trees import DAY, PLAIN

STRONG = replace(PLAIN, strong_branching=True)


def observed(instance, **options):
    seen = []
    return bcp.solve_vrptw(instance, on_event=seen.append, **options), seen


def only(kind, seen):
    return [event for event in seen if isinstance(event, kind)]


def search_of(result):
    return replace(result.stats, seconds=0, phase_seconds={}), result.routes


def assert_complete(result, seen):
    stats, iterations = result.stats, only(events.Iteration, seen)
    nodes, branchings = only(events.Node, seen), only(events.Branching, seen)
    assert [each.node for each in nodes] == list(range(1, stats.nodes + 1))
    assert {each.parent for each in nodes} - {None} <= {each.node for each in branchings}
    assert len(iterations) == stats.iterations
    assert sum(len(each.columns) for each in iterations) == stats.columns
    cuts = sum((Counter(dict(each.counts)) for each in only(events.Cuts, seen)), Counter())
    assert cuts == stats.cuts
    assert Counter(each.candidates[each.chosen].rule for each in branchings) == stats.branchings
    last = only(events.Plan, seen)[-1]
    assert (last.cost, last.routes) == (result.cost, result.routes)


@pytest.fixture
def day(write):
    return bcp.read(write(DAY))


@pytest.mark.parametrize(
    ("options", "kind"),
    [
        ({}, events.Cuts),
        ({"settings": STRONG}, events.Branching),
        ({"objective": "vehicles", "customers": 20}, events.Iteration),
        ({"method": "branch-and-cut", "customers": 20}, events.Cuts),
    ],
)
def test_the_search_is_the_same_and_nothing_is_left_out(day, options, kind):
    result, seen = observed(day, **options)
    assert search_of(result) == search_of(bcp.solve_vrptw(day, **options))
    assert only(kind, seen)
    assert_complete(result, seen)


@pytest.mark.parametrize("method", ["labeling", "branch-and-cut"])
def test_one_vehicle_has_events(method):
    places = np.random.default_rng(4).integers(0, 100, (26, 2))
    instance = bcp.Instance(places, rounding="nearest", max_vehicles=1)
    narrow = bcp.Settings(parameters=[ArcParameters(first_width=1, stall=9, patience=1)])
    result, seen = observed(instance, method=method, settings=narrow)
    assert only(events.Iteration if method == "labeling" else events.Branching, seen)
    assert_complete(result, seen)


def test_duals_and_columns_are_in_the_users_units_and_stop_numbers():
    """With no cuts, a reduced cost is a route's cost less its stops' duals and its vehicle's."""
    places = np.random.default_rng(0).integers(0, 50, (14, 2))
    fleet = [bcp.VehicleType(capacity=4, depot=depot) for depot in (0, 1)]
    instance = bcp.Instance(places, demands=1, depots=2, vehicle_types=fleet, rounding="truncate-1")
    _, seen = observed(instance, settings=replace(PLAIN, arc_lp=False), node_limit=1)
    iterations = only(events.Iteration, seen)
    assert any(len(each.columns) > 2 for each in iterations)
    for iteration in iterations:
        assert (len(iteration.duals), iteration.duals[:2]) == (14, (0, 0))
        rest = {}
        for column in iteration.columns:
            path = column.vehicle_type, *column.stops, column.vehicle_type
            cost = sum(instance.distance_matrix[arc] for arc in pairwise(path))
            dual = cost - sum(iteration.duals[stop] for stop in column.stops) - column.reduced_cost
            assert rest.setdefault(column.vehicle_type, dual) == pytest.approx(dual, abs=1e-6)


def test_a_branching_ranks_its_candidates_and_its_children_name_it(day):
    result, seen = observed(day, settings=replace(STRONG, branching="arcs"))
    branchings = only(events.Branching, seen)
    assert only(events.Node, seen)[1].parent == branchings[0].node == 1
    assert 0.9 * result.cost < branchings[0].value < result.cost
    assert len(branchings[0].candidates) >= 8
    scores = [choice.score for choice in branchings[0].candidates]
    assert scores == sorted(scores, reverse=True)
    for choice in branchings[0].candidates:
        ((tail, head, flow),) = choice.arcs
        assert (tail in day.customers or head in day.customers, 0 < flow < 1) == (True, True)


def test_trials_with_pricing_decide_among_the_best_candidates(day):
    settings = replace(STRONG, branching="arcs", parameters=[PricingParameters(long_route=0)])
    _, seen = observed(day, settings=settings, node_limit=3)
    branchings = only(events.Branching, seen)
    assert branchings
    for branching in branchings:
        tried = [np.prod(c.priced_gains) for c in branching.candidates if c.priced_gains]
        assert 1 < len(tried) < len(branching.candidates)
        assert branching.chosen == np.argmax(tried)


def test_plans_get_better_in_vehicles_and_then_in_cost(day):
    _, seen = observed(day, customers=20, objective="vehicles")
    ranks = [(len(plan.routes), plan.cost) for plan in only(events.Plan, seen)]
    assert len(ranks) > 1
    assert all(before > after for before, after in pairwise(ranks))


def test_what_the_function_returns_is_ignored(kite):
    assert bcp.solve_vrptw(kite, on_event=lambda _: True).status == "optimal"


@pytest.mark.parametrize("error", [LookupError, MemoryError])
def test_an_exception_reaches_the_caller_once_the_checkpoint_is_saved(day, tmp_path, error):
    seen = []

    def failing(event):
        seen.append(event)
        if isinstance(event, events.Node) and event.node == 3:
            raise error

    with pytest.raises(error):
        bcp.solve_vrptw(day, settings=PLAIN, checkpoint=tmp_path / "saved", on_event=failing)
    assert only(events.Node, seen)[2] is seen[-1]
    resumed = bcp.solve_vrptw(day, settings=PLAIN, checkpoint=tmp_path / "saved", node_limit=0)
    assert resumed.lower_bound == seen[-1].lower_bound > 0


def test_proximal_steps_count_their_columns():
    stats = bcp.solve_vrptw(DEMO, on_progress=lambda now: now.cost and now.gap < 0.01).stats
    assert stats.columns > stats.iterations == stats.events["proximal steps"] > 0


def test_workers_send_their_events_to_the_callers_thread(day):
    seen, threads = [], set()

    def note(event):
        seen.append(event)
        threads.add(threading.current_thread())

    result = bcp.solve_vrptw(day, settings=STRONG, workers=2, threads=1, on_event=note)
    assert threads == {threading.current_thread()}
    assert [each.parent is None for each in only(events.Node, seen)[:3]] == [True, False, False]
    assert_complete(result, seen)
