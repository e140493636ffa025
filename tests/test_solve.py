import math
import signal
import subprocess
import sys
import time
from importlib import import_module

import pytest

import bcp
from bcp.examples import DEMO
from bcp.examples.generator import solomon_text

INF = math.inf


@pytest.fixture
def detour():
    """Two vehicles cost 4. One costs 12, or 22 the other way round."""
    return bcp.Instance(distances=[[0, 1, 1], [1, 0, 10], [1, 20, 0]])


@pytest.fixture(scope="module")
def town():
    return bcp.read(DEMO, customers=25)


@pytest.fixture(scope="module")
def optimum(town):
    return bcp.solve_vrptw(town, threads=1)


def routes(result):
    return sorted(route.customers for route in result.routes)


@pytest.mark.parametrize("preset", ["default", "classic"])
def test_the_kite_is_proven(kite, preset):
    result = bcp.solve_vrptw(kite, preset=preset)
    assert (result.status, result.stop_reason) == ("optimal", None)
    assert (result.cost, result.lower_bound, result.gap) == (24, 24, 0)
    assert routes(result) == [(1, 2), (3, 4)]


def test_a_solomon_file_says_that_it_was_truncated():
    result = bcp.solve_vrptw(DEMO, customers=3)
    assert result.rounding == "truncate-1"
    assert sorted(sum(routes(result), ())) == [1, 2, 3]


def test_no_customers_cost_nothing(kite):
    result = bcp.solve_vrptw(kite, customers=0)
    assert (result.status, result.cost, result.routes) == ("optimal", 0, ())


def test_customers_at_the_depot_with_no_demand_or_service_are_served():
    result = bcp.solve_vrptw(bcp.Instance([(1, 1)] * 5))
    assert (result.status, result.cost) == ("optimal", 0)


def test_fewest_vehicles_come_before_distance(detour):
    assert bcp.solve_vrptw(detour).cost == 4
    result = bcp.solve_vrptw(detour, objective="vehicles")
    assert (result.status, result.cost, result.min_vehicles) == ("optimal", 12, 1)


def test_inexact_data_reports_its_precision():
    result = bcp.solve_vrptw(bcp.Instance([(0, 0), (1, 1), (2, 0), (1, -2)]))
    assert result.cost == pytest.approx(2 * math.sqrt(2) + 2 * math.sqrt(5))
    assert 0 <= result.cost - result.lower_bound <= 4 * result.precision["cost"]


def test_a_fleet_too_small_for_the_windows_says_how_many_are_needed():
    instance = bcp.Instance([(0, 0), (5, 0), (-5, 0), (0, 5)], windows=[None, *[(5, 5)] * 3])
    result = bcp.solve_vrptw(instance, max_vehicles=1)
    assert (result.status, result.lower_bound) == ("infeasible", INF)
    assert "it has 1 vehicle, and at least 3 are needed" in result.explanation


def test_an_instance_that_no_fleet_can_serve_says_so():
    through_one = [[0, 1, INF, INF], [INF, 0, 1, 1], [1, INF, 0, INF], [1, INF, INF, 0]]
    result = bcp.solve_vrptw(bcp.Instance(distances=through_one))
    assert result.status == "infeasible"
    assert result.explanation.startswith("no number of vehicles")


@pytest.mark.parametrize("objective", ["distance", "vehicles"])
@pytest.mark.parametrize("limit", ["time_limit", "node_limit"])
def test_a_limit_before_any_solution_is_unknown(town, optimum, limit, objective):
    result = bcp.solve_vrptw(town, objective=objective, **{limit: 0})
    assert (result.status, result.stop_reason) == ("unknown", limit)
    assert (result.cost, result.gap) == (None, None)
    assert result.lower_bound <= optimum.cost


def test_at_the_memory_limit_the_best_so_far_is_returned(town, optimum):
    result = bcp.solve_vrptw(town, memory_limit="1M", initial_routes=optimum)
    assert (result.status, result.stop_reason) == ("feasible", "memory_limit")
    assert result.lower_bound <= result.cost == optimum.cost
    with pytest.raises(MemoryError):
        bcp.lp_bound(town, memory_limit="1M")


def test_a_gap_ends_the_search_with_a_valid_bound(town, optimum):
    result = bcp.solve_vrptw(town, gap=0.9, threads=1)
    assert (result.status, result.stop_reason) == ("feasible", "gap")
    assert result.lower_bound <= optimum.cost <= result.cost <= result.lower_bound / 0.1


def test_a_callback_stops_the_search_by_returning_true(town, optimum):
    result = bcp.solve_vrptw(town, on_progress=lambda progress: progress.cost is not None)
    assert (result.status, result.stop_reason) == ("feasible", "callback")
    assert result.lower_bound <= optimum.cost <= result.cost


def test_progress_closes_in_on_the_optimum(town, optimum):
    seen = []
    bcp.solve_vrptw(town, on_progress=seen.append, threads=1)
    bounds = [progress.lower_bound for progress in seen]
    assert bounds == sorted(bounds)
    assert bounds[0] < bounds[-1] == seen[-1].cost == optimum.cost


def test_an_error_in_the_callback_reaches_the_caller(town):
    with pytest.raises(ZeroDivisionError):
        bcp.solve_vrptw(town, on_progress=lambda _: 1 / 0)


def test_ctrl_c_returns_the_best_so_far_and_then_works_as_before(town, optimum, ctrl_c):
    result = bcp.solve_vrptw(town, on_progress=lambda p: p.cost and ctrl_c())
    assert (result.status, result.stop_reason) == ("feasible", "interrupt")
    assert result.lower_bound <= optimum.cost <= result.cost
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_the_answer_is_never_worse_than_the_initial_routes(town, optimum):
    result = bcp.solve_vrptw(town, initial_routes=optimum, time_limit=0)
    assert (result.status, routes(result)) == ("feasible", routes(optimum))


def test_initial_routes_are_improved_on(kite):
    assert bcp.solve_vrptw(kite, initial_routes=[[1], [2], [3], [4]]).cost == 24


def test_a_run_repeats(town):
    first, second = (bcp.solve_vrptw(town, seed=7) for _ in range(2))
    assert (first.routes, first.stats.columns) == (second.routes, second.stats.columns)


def test_a_stop_at_a_gap_does_not_depend_on_how_far_local_search_ran_ahead(tmp_path):
    (file := tmp_path / "wide.txt").write_text(solomon_text(140))

    def cost(pause):
        return bcp.solve_vrptw(file, gap=0.4, on_progress=lambda _: time.sleep(pause)).cost

    assert cost(0) == cost(0.3)


def test_the_log_is_on_stderr_and_only_on_request(kite, capsys):
    bcp.solve_vrptw(kite)
    assert capsys.readouterr() == ("", "")
    bcp.solve_vrptw(kite, verbose=True)
    out, err = capsys.readouterr()
    assert not out
    assert err.split()[-3:] == ["24", "24", "0.00%"]


def test_the_lp_bound_counts_whole_vehicles():
    """Three customers, two to a vehicle: half of each pair would cost 1.5 x 21, but it takes two
    vehicles, and then a pair and a single at 21 + 20 are the cheapest."""
    distances = [[0, 10, 10, 10], [10, 0, 1, 1], [10, 1, 0, 1], [10, 1, 1, 0]]
    instance = bcp.Instance(distances=distances, demands=1, capacity=2)
    assert bcp.lp_bound(instance, relaxation="elementary") == pytest.approx(41, abs=1e-3)


def test_a_tighter_relaxation_has_a_higher_lp_bound(town, optimum):
    loose, tight = (bcp.lp_bound(town, relaxation=name) for name in ("none", "elementary"))
    assert loose < tight <= optimum.cost + 1e-6


def test_the_lp_bound_of_an_infeasible_instance_is_infinite(kite):
    assert bcp.lp_bound(kite, max_vehicles=1) == INF


def test_an_lp_bound_that_ran_out_of_time_is_not_returned(town):
    with pytest.raises(TimeoutError):
        bcp.lp_bound(town, time_limit=0)


def test_an_unknown_relaxation_is_an_input_error(kite):
    with pytest.raises(bcp.InputError, match="unknown relaxation '9-cycle'"):
        bcp.lp_bound(kite, relaxation="9-cycle")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"objective": "time"}, "unknown objective 'time'"),
        ({"time_limit": -1}, "time_limit must be"),
        ({"time_limit": "60"}, "time_limit must be"),
        ({"node_limit": 1.5}, "node_limit must be"),
        ({"memory_limit": 4}, "such as '4G'"),
        ({"memory_limit": "lots"}, "such as '4G'"),
        ({"gap": 5}, "5% is 0.05"),
        ({"threads": 0}, "threads must be"),
        ({"seed": 2**32}, "seed must be below"),
        ({"customers": 9}, "cannot keep 9 customers of 4"),
        ({"preset": "fast"}, "unknown preset 'fast'"),
        ({"preset": "classic", "settings": bcp.Settings()}, "not both"),
        ({"settings": {"box": False}}, "must be a bcp.Settings"),
        ({"on_progress": 1}, "must be a function"),
        ({"initial_routes": [[7, 8]]}, "the plan is for other stops"),
        ({"now": 12}, "give replan and now"),
    ],
)
def test_bad_arguments_are_named(kite, arguments, message):
    with pytest.raises(bcp.InputError, match=message):
        bcp.solve_vrptw(kite, **arguments)


def test_every_public_name_exists():
    assert all(getattr(bcp, name).__name__ == name for name in bcp.__all__)


def test_help_loads_no_heavy_library():
    script = "import sys, bcp.cli; bcp.cli.main([]); print(*sys.modules, file=sys.stderr)"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert not {"numpy", "numba", "highspy", "pyvrp", "matplotlib"} & set(run.stderr.split())


@pytest.mark.parametrize(
    ("name", "cost"),
    [
        ("solomon/R101.txt", 1637.7),
        ("dialects/C101.25.3.vrptw", 191.3),
        ("dialects/E-n13-k4.vrp", 247),
        ("dialects/P-n16-k8.vrp", 450),
        ("dialects/A-n32-k5.vrp", 784),
    ],
)
def test_published_optima_are_proven(instances, name, cost):
    result = bcp.solve_vrptw(instances / name)
    assert (result.status, result.cost) == ("optimal", cost)


def test_the_lp_bound_lets_routes_with_cycles_carry_more_than_the_total_demand(instances):
    bound = bcp.lp_bound(instances / "solomon/C204.txt", customers=25, relaxation="2-cycle")
    assert bound == pytest.approx(211.004, abs=0.005)  # Kallehauge (2006)


@pytest.mark.parametrize(
    ("cores", "workers", "threads"), [(1, 1, 1), (6, 1, 6), (64, 1, 8), (7, 2, 3), (2, 3, 1)]
)
def test_by_default_the_workers_split_the_cores(town, monkeypatch, cores, workers, threads):
    module, seen = import_module("bcp.solve"), []
    runner = module.Runner
    monkeypatch.setattr(module, "usable_cores", lambda: cores)
    monkeypatch.setattr(module, "_pool", lambda *_: None)
    monkeypatch.setattr(module, "Runner", lambda *given: seen.append(runner(*given)) or seen[-1])
    bcp.solve_vrptw(town, workers=workers, node_limit=0)
    assert seen[0].threads == threads


def test_a_run_is_the_same_on_any_number_of_threads():
    runs = [bcp.solve_vrptw(DEMO, threads=threads) for threads in (1, 2, 5)]
    counts = [(run.stats.iterations, run.stats.labels, run.stats.events) for run in runs]
    assert counts[0][1] > 10_000
    assert counts == counts[:1] * 3
