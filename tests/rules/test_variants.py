"""Side constraints, waypoints, resources with a cost or a delay, and branching on pairs."""

from collections import Counter
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

import bcp
from bcp.checkpoints.nodes import Packer
from bcp.driver.scale import scale
from bcp.formulation.rows import ConstraintRow
from bcp.heuristics.ruin import first_plan
from bcp.plugins import ArcRow, Resource, Restriction, Tour
from bcp.price_and_cut import strong_branching
from bcp.price_and_cut.nodes import NodeSolver
from bcp.price_and_cut.solver import branch_cut_and_price
from bcp.rules import own_resources
from bcp.scaling.problem import SideConstraint
from bcp.scaling.rule import Property, Rule
from bcp.search.limits import Limits
from bcp.search.run import Run
from pricing import Breaks
from tests.oracles.brute_force import knotted_problem
from tests.oracles.exact_plans import least_costs
from tests.parallel import pools
from tests.tools import variants
from tests.tools.random_instances import build
from tests.tools.trials import fired, judged, under

BARE = bcp.Settings(heuristics=(), cuts=(), arc_lp=False, enumeration=False)
HUB_SEEDS, KNOTTED_SEEDS = (3, 7), (18, 20)  # these branch
SQUARE = [(0, 0), (0, 10), (10, 10), (10, 0)]


@pytest.fixture
def through_bytes(monkeypatch):
    """Each node is packed before it is solved, as for a checkpoint or a worker."""
    solve = NodeSolver.solve

    def packed(self, node):
        return solve(self, *Packer(self._run.problem).pack([node]))

    monkeypatch.setattr(NodeSolver, "solve", packed)


@pytest.mark.parametrize("local_search", [False, True])
@pytest.mark.parametrize("part", variants.PARTS)
def test_each_part_alone_and_with_other_rules(part, local_search, through_bytes):
    for seed in range(4):
        variants.trial(seed + 4 * local_search, {part}, mixed=seed % 2, local_search=local_search)


def test_all_parts_together(through_bytes):
    for seed in range(3):
        variants.trial(seed, set(variants.PARTS))


def test_some_draws_have_no_plan_and_some_have_a_constraint_that_binds():
    draws = [variants.draw(seed, {"constraints"}) for seed in range(0, 16, 2)]
    costs = [(least_costs(data), least_costs(data | {"constraints": []})) for data in draws]
    assert any(not bound for bound, _ in costs)
    assert any(bound and min(bound.values()) > min(free.values()) for bound, free in costs)


@pytest.mark.parametrize("rule", ["arcs", "routes"])
def test_trees_with_hubs_prove_what_the_shortest_ways_do(rule, monkeypatch, through_bytes):
    resorts = {name: strong_branching.LAST_RESORTS[name] for name in (rule, "routes")}
    monkeypatch.setattr(strong_branching, "LAST_RESORTS", resorts)
    settings = replace(BARE, branching=("vehicles",))
    assert all(variants.hub_trial(seed, settings, 8).branchings[rule] for seed in HUB_SEEDS)


def test_a_route_may_return_to_a_waypoint():
    """Stop 1 is a hub, and every other arc is long."""
    distances = np.full((4, 4), 50)
    distances[1] = distances[:, 1] = 1
    hub = bcp.Instance(distances=distances, waypoints=[1], max_vehicles=1)
    (route,) = bcp.solve_vrptw(hub).routes
    assert (route.cost, route.visits[::2]) == (6, (1, 1, 1))


@pytest.mark.parametrize("settings", [None, BARE])
def test_a_route_may_go_to_a_station_on_a_dead_end_and_back(settings):
    """The battery does not last from the depot by junction 1 to customer 3. Stop 2 charges it."""
    distances = np.full((4, 4), np.inf)
    distances[[0, 1, 2, 1, 3], [1, 2, 1, 3, 0]] = 1
    instance = bcp.Instance(
        distances=distances, waypoints=[1, 2], resources=[variants.CompiledOnce([0], short_range)]
    )
    result = bcp.solve_vrptw(instance, settings=settings, threads=1)
    assert (result.status, result.routes[0].visits) == ("optimal", (1, 2, 1, 3))


def short_range(state, tail, head):
    state[0] += 2 if tail == 0 else 1
    allowed = state[0] <= 3
    state[0] *= head != 2
    return allowed


@pytest.mark.parametrize(("laps", "cost"), [(3, 10), (6, 16), (7, None)])
def test_a_constraint_can_ask_for_loops_among_waypoints(laps, cost):
    """Four may come before the customer and four after it."""
    arcs = np.zeros((4, 4))
    arcs[1, 2] = arcs[2, 1] = 1
    distances = [[0, 1, 1, 9], [1, 0, 2, 1], [1, 2, 0, 1], [9, 1, 1, 0]]
    constraints = [bcp.Constraint(arcs, lower=laps)]
    instance = bcp.Instance(distances=distances, waypoints=[1, 2], constraints=constraints)
    result = bcp.solve_vrptw(instance, threads=1)
    assert (result.status, result.cost) == ("optimal" if cost else "infeasible", cost)


def test_a_distance_limit_counts_each_visit_to_a_waypoint():
    distances = np.full((5, 5), np.inf)
    distances[1], distances[:, 1] = 10, 0
    hub = bcp.Instance(
        distances=distances, waypoints=[1], vehicle_types=[bcp.VehicleType(max_distance=20)]
    )
    assert bcp.solve_vrptw(hub).cost == 60


def test_a_plan_that_passes_a_budget_by_less_than_its_row_can_tell_is_refused():
    """Both ways round the square use 4,000,012. The next best plan takes the diagonals."""
    sides = 1_000_003 * (np.add.outer(range(4), range(4)) % 2)
    for upper, cost in (4_000_012, 40), (4_000_011, 48):
        budget = bcp.Constraint(sides, upper=upper)
        instance = bcp.Instance(SQUARE, rounding="nearest", constraints=[budget])
        result = bcp.solve_vrptw(instance, settings=BARE)
        assert (result.status, result.cost) == ("optimal", cost)


@pytest.mark.parametrize("amount", [1_000_003, -1_000_003])
def test_the_row_of_a_constraint_allows_a_plan_that_just_keeps_it(amount):
    row = ConstraintRow.of(SideConstraint(np.full((1, 4, 4), amount), 4 * amount))
    assert row.excess(np.eye(5, k=1)) <= 0


def test_a_lower_bound_can_forbid_the_plan_with_no_route():
    far = bcp.Constraint(np.ones((2, 2)), lower=1)
    optional = bcp.Instance([(0, 0), (3, 4)], skip_costs=1, constraints=[far])
    assert [bcp.solve_vrptw(optional, objective=o).cost for o in ("distance", "vehicles")] == [
        10,
        10,
    ]
    nobody = bcp.Instance([(0, 0)], constraints=[bcp.Constraint([[0]], lower=1)])
    assert bcp.solve_vrptw(nobody).status == "infeasible"


def test_a_budget_that_is_passed_as_a_cut_is_refused():
    def budget(point):
        row = ArcRow([point.arc(1, 2), point.arc(2, 1)], [1, 1], upper=0)
        return [row] * (row.excess(point.flows) > 0)

    with pytest.raises(ValueError, match="as a Constraint"):
        bcp.solve_vrptw(bcp.Instance(SQUARE), settings=bcp.Settings(cuts=(budget,)))


def test_a_charge_above_the_first_cap_counts_in_full(monkeypatch):
    monkeypatch.setattr(own_resources, "CAP_MARGIN", 0)
    distances = [[0, 10, 11], [10, 0, 10], [10, 10, 0]]
    toll = Resource(
        [0], variants.use_battery, cost=lambda state, tail, head: 50 * (tail * head > 0)
    )
    result = bcp.solve_vrptw(bcp.Instance(distances=distances, resources=[toll]))
    assert (result.status, result.cost) == ("optimal", 41)


def test_a_cost_that_falls_with_the_state_is_refused():
    falling = Resource([0], variants.use_battery, cost=lambda state, tail, head: 9 - state[0])
    with pytest.raises(bcp.InputError, match="would make the proof false"):
        bcp.solve_vrptw(bcp.Instance([*SQUARE, (5, 5), (5, 0)], resources=[falling]))


@pytest.mark.parametrize("part", ["constraints", "resource costs"])
def test_local_search_alone_finds_the_optimum_of_most_small_instances(part):
    found = Counter()
    for seed in range(10):
        data = variants.draw(seed, {part})
        if costs := least_costs(data):
            scaling = scale(build(data))
            plan = first_plan(scaling.problem, 0, Limits())
            cost = plan and scaling.cost.to_user(scaling.problem.plan_cost(plan))
            found[cost == min(costs.values())] += 1
    assert found[True] > found[False], found


def test_local_search_goes_by_the_waypoints_that_a_route_needs():
    def two_arcs_a_charge(state, tail, head):
        state[0] += 1
        allowed, state[0] = state[0] <= 2, state[0] * (head != 2)
        return allowed

    battery = Resource([0], two_arcs_a_charge)
    instance = bcp.Instance(SQUARE, waypoints=[2], resources=[battery], max_vehicles=1)
    (tour,) = first_plan(scale(instance).problem, 0, Limits())
    assert tour.customers in ((1, 2, 3), (3, 2, 1))


@pytest.mark.parametrize("pressure", ["constant fixing", "pricing by inspection"])
def test_branching_on_pairs_proves_the_optimum(pressure, through_bytes):
    settings = replace(BARE, branching=(variants.ryan_foster,), enumeration="by" in pressure)
    settings, acted = under(settings, pressure, "enumeration at once"), Counter()
    for seed in KNOTTED_SEEDS:
        acted += fired(judged(knotted_problem(seed, 8, plain=True), settings))
    assert acted["ryan_foster"]


def test_workers_branch_on_pairs():
    settings = replace(BARE, branching=(variants.ryan_foster,))
    statistics = pools.judged(
        knotted_problem(KNOTTED_SEEDS[0], 8, plain=True), settings, pools.ThreadPool()
    )
    assert statistics.branchings["ryan_foster"]


def test_a_pair_is_two_customers():
    with pytest.raises(ValueError, match="two different customers"):
        Restriction(apart=(2, 2))


class Lunch(Rule):
    name = "lunch"
    keeps = Property.ADDS_UP | Property.REORDERABLE

    @classmethod
    def applies(cls, instance, vehicle):
        return True

    def resources(self, fleet, arcs):
        yield Breaks(arcs.time, 0 * arcs.opens, [(15, 20, 30)])


def test_a_rule_can_delay_routes_through_its_resource():
    """The lunch may start at 30, so round the square it can wait until after stop 3."""
    windows = [(0, 99), (0, 10), (0, 99), (0, 99)]
    day = bcp.Instance(
        SQUARE,
        windows=windows,
        due_times=[None, None, None, 25],
        lateness_costs=1,
        rounding="nearest",
    )
    problem = scale(day).problem
    fleet = replace(problem.fleets[0], closes=99).with_rules(Lunch())
    problem = replace(problem, max_vehicles=1, fleets=(fleet,), closes=np.array([0, 10, 99, 99]))
    costs = {order: problem.tour_cost(Tour(0, order)) for order in permutations((1, 2, 3))}
    assert {order: cost for order, cost in costs.items() if cost} == {(1, 2, 3): 45, (1, 3, 2): 48}
    assert first_plan(problem, 0, Limits()) == (Tour(0, (1, 2, 3)),)
    assert branch_cut_and_price(Run(problem, replace(BARE, enumeration=True))).cost == 45
