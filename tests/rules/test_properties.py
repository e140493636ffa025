"""Each shortcut is on only under rules that keep the property which it needs."""

from dataclasses import replace
from pkgutil import iter_modules

import numpy as np
import pytest

import bcp
from bcp import rules
from bcp.bounds.arc_bound import entry_bound, radial_bound
from bcp.branching import time_windows
from bcp.colgen.parameters import PricingParameters
from bcp.colgen.resources import Resources
from bcp.cuts.capacity import CAPACITY
from bcp.cuts.k_path import TWO_PATH
from bcp.driver.diagnosis import diagnose
from bcp.driver.methods import FOR_ONE_VEHICLE, ON_ARCS
from bcp.driver.scale import scale
from bcp.formulation.graphs import fleet_graph
from bcp.formulation.symmetry import ordered
from bcp.heuristics.restarts import Restarts
from bcp.heuristics.ruin import first_plan
from bcp.price_and_cut.solver import branch_cut_and_price
from bcp.scaling.fleet_bounds import least_vehicles
from bcp.scaling.rule import Property, Rule
from bcp.search.limits import Limits
from bcp.search.run import Run
from pricing import Load
from tests.oracles.brute_force import knotted_problem
from tests.tools.points import proposals, root_of
from tests.tools.trials import under

LINE = [(0, 0), (1, 0), (2, 0), (3, 0)]
ONE_ADDRESS = bcp.Instance([(0, 0), (3, 4), (3, 4)], demands=1, capacity=2)
LOADED = bcp.Instance(LINE, demands=2, capacity=3)
TIMED = bcp.Instance(LINE, demands=1, capacity=2, windows=[(0, 9), (0, 1), (0, 9), (0, 3)])
APART = bcp.Instance([(0, 0), (5, 0), (-5, 0)], windows=[None, (5, 5), (5, 5)])
NO_HEURISTICS = bcp.Settings(heuristics=())


class Silent(Rule):
    """It declares nothing."""

    name = "a new rule"

    @classmethod
    def applies(cls, instance, vehicle):
        return True


class Descending(Silent):
    """A route takes its customers by falling number."""

    def resources(self, fleet, arcs):
        rises = (arcs.tail > 0) & (arcs.tail < arcs.head) & (arcs.head < arcs.sink)
        yield Load(rises, 0)


@pytest.fixture
def add(monkeypatch):
    """Builds one more rule in, in place of the last that it built in."""
    built_in = rules.RULES

    def added(rule, keeps=None):
        rule = rule if keeps is None else type("Declared", (rule,), {"keeps": keeps})
        monkeypatch.setattr(rules, "RULES", (*built_in, rule))

    return added


def with_new_rule(problem):
    return replace(problem, fleets=tuple(f.with_rules(rules.RULES[-1]()) for f in problem.fleets))


def scaled(instance):
    problem = scale(instance).problem
    return problem, problem.fleets[0], fleet_graph(problem, problem.fleets[0], lambda: None)


def accepts(instance, **options):
    try:
        return bcp.solve_vrptw(instance, threads=1, **options).status == "optimal"
    except bcp.InputError as error:
        if "a new rule" not in str(error):
            raise
        return False


def searches(*pressures, **settings):
    """The statistics of a few, as far as they are asked for."""
    settings = under(replace(NO_HEURISTICS, cuts=(), **settings), *pressures)
    for seed in range(3):
        problem = with_new_rule(knotted_problem(seed, size=7, plain=True))
        run = Run(problem, settings, Limits(nodes=1))
        run.offer(first_plan(problem, 0, run.limits), "local-search")
        yield branch_cut_and_price(run).statistics


def proposed(propose):
    """At a solution of the LP where it proposes something under no rule."""
    ((point, _, _),) = proposals(propose, roots=1)
    networks = point.networks.with_graphs(point.networks.graphs)
    networks.problem = with_new_rule(point.problem)
    return list(propose(replace(point, networks=networks)))


def symmetry(_):
    problem, fleet, graph = scaled(ONE_ADDRESS)
    return ordered(problem, fleet, graph).arcs < graph.arcs


def graphs_without_time(_):
    return not scaled(LOADED)[2].demand.any()


def tightening(_):
    problem, _, graph = scaled(TIMED)
    return graph.opens[3] > problem.opens[3]


def labels_by_load(_):
    problem, _, graph = scaled(TIMED)
    return Resources(problem, [graph], PricingParameters(order_share=0)).by_load


def fixing(_):
    return any(s.events["arcs fixed"] for s in searches("constant fixing", enumeration=False))


def branching_on_windows(_):
    return proposed(time_windows.candidates)


def enumeration(_):
    return any(s.events["enumerations"] for s in searches("enumeration at once", fixing=False))


def bounds_from_cheapest_arcs(_):
    problem = scaled(LOADED)[0]
    return entry_bound(problem) or radial_bound(problem, lambda: None)


def lp_on_arcs(_):
    return any("arc lp" in s.seconds for s in searches())


def bound_from_one_resource(_):
    return any("bounds from one resource" in s.events for s in searches("small budgets"))


def vehicles_by_load(_):
    return least_vehicles(scaled(LOADED)[0]) > 1


def vehicles_by_time(_):
    return least_vehicles(scaled(APART)[0]) > 1


def capacity_cuts(_):
    return proposed(lambda point: [row for row in CAPACITY.separate(point) if row.routes > 1])


def k_path_cuts(_):
    return proposed(TWO_PATH.separate)


def diagnosis_by_load(_):
    instance = replace(LOADED, max_vehicles=1)
    return diagnose(instance, rules.properties(instance))


def diagnosis_by_time(_):
    instance = bcp.Instance(LINE[:2], windows=[None, (0, 0.5)])
    return diagnose(instance, rules.properties(instance))


def pyvrp(_):
    point = next(filter(None, map(root_of, range(99))))
    restarts = Restarts(Run(with_new_rule(point.problem)), 0, 1e-3, lambda: False)
    restarts.near(point.fractional).search()
    return "_pyvrp" in vars(restarts)


def checkpoints(folder):
    return accepts(LOADED, checkpoint=folder / "checkpoint")


def certificates(folder):
    return accepts(LOADED, certificate=folder / "proof")


def other_methods(_):
    tour = bcp.Instance(LINE, max_vehicles=1)
    return any(accepts(tour, method=method) for method in (ON_ARCS, *FOR_ONE_VEHICLE))


SHORTCUTS = {
    symmetry: Property.SWAPPABLE,
    graphs_without_time: Property.TIME_FREE,
    tightening: Property.NARROWABLE,
    labels_by_load: Property.NARROWABLE,
    fixing: Property.FIXABLE,
    branching_on_windows: Property.NARROWABLE,
    enumeration: Property.REORDERABLE,
    bounds_from_cheapest_arcs: Property.COSTS_ADD_UP,
    lp_on_arcs: Property.COSTS_ADD_UP,
    bound_from_one_resource: Property.ADDS_UP,
    vehicles_by_load: Property.LOADS_ADD_UP,
    vehicles_by_time: Property.TIMES_ADD_UP,
    capacity_cuts: Property.LOADS_ADD_UP,
    k_path_cuts: Property.TIMES_ADD_UP | Property.LOADS_ADD_UP,
    diagnosis_by_load: Property.LOADS_ADD_UP,
    diagnosis_by_time: Property.TIMES_ADD_UP,
    pyvrp: Property.IN_PYVRP,
    checkpoints: Property.SAVABLE,
    certificates: Property.CERTIFIABLE,
    other_methods: Property.IN_OTHER_METHODS,
}


@pytest.mark.parametrize("shortcut", SHORTCUTS)
def test_a_shortcut_is_off_until_a_new_rule_declares_its_property(shortcut, add, tmp_path):
    add(Silent)
    assert not shortcut(tmp_path)
    add(Silent, keeps=~SHORTCUTS[shortcut])
    assert not shortcut(tmp_path)
    add(Silent, keeps=SHORTCUTS[shortcut])
    assert shortcut(tmp_path)


def test_each_property_has_a_shortcut_above():
    assert {single for needed in SHORTCUTS.values() for single in needed} == set(Property)


def test_one_silent_rule_outweighs_the_others(add):
    add(Silent)
    problem, fleet, graph = scaled(replace(ONE_ADDRESS, skip_costs=99))
    assert ordered(problem, fleet, graph).arcs == graph.arcs


def test_a_rule_that_symmetry_would_break_is_safe_by_default(add):
    """One route serves 2 and then 1, which is the order that symmetry leaves out."""
    add(Descending)
    result = bcp.solve_vrptw(ONE_ADDRESS, settings=NO_HEURISTICS)
    assert (result.status, result.cost, result.routes[0].customers) == ("optimal", 10, (2, 1))
    add(Descending, keeps=Property.SWAPPABLE)
    assert bcp.solve_vrptw(ONE_ADDRESS, settings=NO_HEURISTICS).cost == 20


def test_local_search_keeps_a_new_rule_through_its_resource(add):
    add(Descending)
    places = np.random.default_rng(0).integers(0, 50, (9, 2))
    result = bcp.solve_vrptw(bcp.Instance(places), threads=1)
    assert result.stats.events["plans from local-search"]
    assert all(r.customers == tuple(sorted(r.customers, reverse=True)) for r in result.routes)


def test_each_file_of_the_package_has_its_rule_in_the_list():
    files = {f"bcp.rules.{module.name}" for module in iter_modules(rules.__path__)}
    assert files == {rule.__module__ for rule in rules.RULES}
