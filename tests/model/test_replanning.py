"""Planning again in the middle of a day."""

import math
from collections import Counter
from dataclasses import replace
from random import Random

import pytest

import bcp
from bcp import cli
from tests.model.test_days import whole_day
from tests.oracles.afternoons import best_day, way
from tests.tools.random_instances import build

NOON = 720
VAN = {"count": 3, "capacity": 10, "fixed_cost": 20, "closes": 1080}


def random_order(random, earliest):
    opens = random.randrange(earliest, 900, 30)
    return {
        "at": (random.randint(-30, 30), random.randint(-30, 30)),
        "window": (opens, opens + random.choice([60, 240])),
        "service": random.choice([20, 60]),
        "demand": random.choice([0, 3, 4]),
        "pickup": random.choice([0, 0, 5]),
    }


def as_instance(orders):
    def column(key, at_depot):
        return [at_depot, *(order[key] for order in orders.values())]

    places = column("at", (0, 0))
    return bcp.Instance(
        times=[[way(a, b) for b in places] for a in places],
        names=["Yard", *orders],
        windows=column("window", (0, VAN["closes"])),
        service_times=column("service", 0),
        demands=column("demand", 0),
        pickups=column("pickup", 0),
        vehicle_types=[bcp.VehicleType(**{k: v for k, v in VAN.items() if k != "closes"})],
        clock=True,
    )


def named(result):
    return [[result.instance.names[c] for c in route.customers] for route in result.routes]


def before_noon(result):
    stops = (stop for route in result.routes for stop in route.stops)
    return {(result.instance.names[s.customer], s.start) for s in stops if s.start < NOON}


def replanned_days(seeds, folder):
    for seed in seeds:
        random = Random(seed)
        morning = {name: random_order(random, 540) for name in "abcdef"}
        plan = bcp.solve_vrptw(as_instance(morning), threads=1)
        if not (open_orders := sorted(morning.keys() - dict(before_noon(plan)))) or not plan.routes:
            continue
        cancelled = random.choice(open_orders)
        orders = {"new": random_order(random, NOON)} | morning
        del orders[cancelled]
        plan.write(path := folder / random.choice(["plan.csv", "plan.xlsx"]))
        given = random.choice([plan, path])
        result = bcp.solve_vrptw(as_instance(orders), replan=given, now="12:00", threads=1)
        least = best_day(morning, named(plan), orders, NOON, VAN)
        expected = ("optimal", least) if least < math.inf else ("infeasible", None)
        assert (result.status, result.cost) == expected, seed
        if result.routes:
            assert before_noon(result) == before_noon(plan), seed
            assert bcp.check(result.instance, result), seed
        yield result.status


def test_a_day_with_an_order_added_and_one_cancelled_agrees_with_brute_force(tmp_path):
    statuses = Counter(replanned_days(range(24), tmp_path))
    assert statuses["optimal"] > 8
    assert statuses["infeasible"]


def line(stops, **rules):
    """The stops are at these places on a line. Each takes 10, and has a demand unless told."""
    van = bcp.VehicleType(**rules.pop("van", {}))
    places, names = [(x, 0) for x in (0, *stops)], ["Yard", *map(str, stops)]
    fields = {"demands": 1, "service_times": 10, "vehicle_types": [van]} | rules
    return bcp.Instance(places, names=names, **fields)


def test_goods_stay_on_their_vehicle_and_new_ones_need_another():
    result = bcp.solve_vrptw(line([10, 20, 19]), replan=[[1, 2]], now=15)
    assert (named(result), result.continues) == ([["10", "20"], ["19"]], ("route 1", None))
    assert (result.cost, result.routes[1].departure) == (78, 15)
    assert "continues route 1" in str(result)


def test_a_job_with_no_goods_goes_to_a_vehicle_on_the_road():
    result = bcp.solve_vrptw(line([10, 20, 19], demands=[0, 1, 1, 0]), replan=[[1, 2]], now=15)
    assert (result.cost, len(result.routes)) == (40, 1)


def test_a_drive_that_has_begun_is_kept():
    jobs = line([-30, 10, 20], demands=0, van={"count": 1})
    assert named(bcp.solve_vrptw(jobs, replan=[[3, 1, 2]], now=1))[0][0] == "20"
    assert bcp.solve_vrptw(jobs, replan=[[2, 1, 3]], now=21).cost == 120
    assert bcp.solve_vrptw(jobs, replan=[[2, 1, 3]], now=20).cost == 100


@pytest.mark.parametrize(("demand", "loading"), [(0, 0), (1, 0), (1, 5)])
def test_a_vehicle_at_home_with_a_trip_left_goes_out_again_from_now(demand, loading):
    van = {"count": 1, "max_trips": 2, "duration_cost": 1}
    day = line([10, 20], van=van, demands=[0, 1, demand], service_times=[loading, 10, 10])
    (route,) = bcp.solve_vrptw(day, replan=[[1]], now=100).routes
    assert (route.visits, route.stops[2].start, route.breaks) == ((1, 0, 2), 120 + loading, ())
    assert route.cost == 60 + 150
    assert bcp.solve_vrptw(day.first(1), replan=[[1]], now=100).cost == 20 + 30


def test_new_goods_cannot_join_a_last_trip_that_has_left_and_waits():
    vans = [bcp.VehicleType(count=1, max_trips=2, skills=[skill]) for skill in "ab"]
    windows, skills = [None, None, (100, 100), None, None], [(), ["a"], ["a"], ["b"], ["a"]]
    day = line([10, 20, -10, 21], vehicle_types=vans, windows=windows, skills=skills)
    assert bcp.solve_vrptw(day, replan=[(0, [1, 0, 2]), (1, [3])], now=50).status == "infeasible"


def test_no_trip_is_put_into_a_wait_of_the_past():
    """Only the time from 30 to 80 would have had room for the last stop."""
    van = {"count": 1, "max_trips": 3, "shift": (0, 135)}
    day = line([10, 20, 1], van=van, demands=0, release_times=[0, 0, 80, 0])
    assert bcp.solve_vrptw(day, replan=[[1, 0, 2]], now=115).status == "infeasible"


def test_a_vehicle_that_takes_its_break_at_the_depot_has_not_set_out():
    van = {"count": 1, "breaks": [bcp.Break(5, (30, 30))]}
    day = line([10, 11], van=van, windows=[None, (100, 100), None])
    (route,) = bcp.solve_vrptw(day, replan=[[1]], now=50).routes
    assert sorted(route.customers) == [1, 2]
    assert route.departure >= 50


def test_a_break_is_taken_once_and_never_in_the_past():
    breaks = [bcp.Break(5, (3, 3)), bcp.Break(5, (40, 90))]
    windows = [None, (0, 20), (50, 50), (62, 62)]
    day = line([10, 11, 12], van={"breaks": breaks, "count": 1}, windows=windows, demands=0)
    plan = bcp.solve_vrptw(day.first(2))
    assert [pause.start for pause in plan.routes[0].breaks] == [3, 71]
    (route,) = bcp.solve_vrptw(day, replan=plan, now=55).routes
    first, second = route.breaks
    assert first.start == 3
    assert second.start >= 72  # the wait from 40 to 50 would have held it


def test_a_stop_whose_window_has_moved_is_given_up_on_the_way():
    plan = bcp.solve_vrptw(line([10, 20, 30], windows=[None, (0, 10), (0, 30), None]))
    moved = replace(plan.instance, windows=[None, (0, 10), (200, 300), (0, 50)])
    (route,) = bcp.solve_vrptw(moved, replan=plan, now=25).routes
    assert (route.customers, route.stops[1].start) == ((1, 3, 2), 45)


def test_the_goods_of_a_cancelled_order_still_take_up_room():
    van = {"capacity": 2}
    plan = bcp.solve_vrptw(line([10, 20], van=van, windows=[None, (0, 10), None]))
    collecting = line([10, 15], van=van, demands=[0, 1, 0], pickups=[0, 0, 2])
    assert named(bcp.solve_vrptw(collecting, replan=plan, now=15)) == [["10"], ["15"]]


def test_stops_with_no_names_are_known_by_their_places():
    plan = bcp.solve_vrptw(
        replace(line([10, 20, 30], windows=[None, (0, 10), None, None]), names=None)
    )
    result = bcp.solve_vrptw(replace(line([30, 10]), names=None), replan=plan, now=15)
    assert result.routes[0].customers == (2, 1)


def test_the_advice_offers_only_vehicles_that_could_still_set_out():
    result = bcp.solve_vrptw(line([10, 20], van={"count": 1}), replan=[[1]], now=15)
    assert "needs 'loading at the depot'" in result.explanation
    assert "with 1 more vehicle." in result.advice


def test_the_past_must_be_one_that_the_instance_can_have_had():
    plan = bcp.solve_vrptw(line([10, 20], van={"capacity": 1}))
    with pytest.raises(bcp.InputError, match="has served 10 by 15, and the instance no longer"):
        bcp.solve_vrptw(line([20]), replan=plan, now=15)
    with pytest.raises(bcp.InputError, match="2 vehicles like type 0 on the road"):
        bcp.solve_vrptw(line([10, 20], van={"count": 1}), replan=plan, now=15)
    with pytest.raises(bcp.InputError, match="not clock times"):
        bcp.solve_vrptw(plan.instance, replan=plan, now="12:00")


ORDERS = "name,x,y,demand,window,service\nDepot,0,0,0,{}\nInn,10,0,1,{},30\nMill,20,0,1,,30\n"


@pytest.mark.parametrize(
    ("hours", "window", "now", "later"),
    [
        ("08:00-18:00", "11:50-11:55", "12:00", "12:00"),
        ("22:00-06:00", "01:50-01:55", "02:00", "26:00"),
    ],
)
def test_the_command_shows_the_whole_day(hours, window, now, later, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    orders = ORDERS.format(f"{hours},0", window).replace("20,0,1,,", f"20,0,1,{now}-{hours[-5:]},")
    (tmp_path / "orders.csv").write_text(orders, "utf-8")
    options = ["solve", "orders.csv", "--speed", "60", "--capacity", "9", "-q"]
    assert cli.main([*options, "-o", "plan.xlsx"]) == 0
    (tmp_path / "orders.csv").write_text(f"{orders}Dock,5,0,1,,30\n", "utf-8")
    capsys.readouterr()
    assert cli.main([*options, "--replan", "plan.xlsx", "--now", now]) == 0
    assert (
        f"continues route 1\n  Inn > Mill\nRoute 2: cost 10, load 1, {later} to"
        in capsys.readouterr().out
    )
    assert cli.main([*options, "--replan", "plan.xlsx", "--now", now, "-o", "plan.xlsx"]) == 2


def unchanged_days(seeds, drawn):
    """Replans each optimal plan at some moment, which must change neither its past nor its cost."""
    for seed in seeds:
        plan = bcp.solve_vrptw(build(drawn(seed)), threads=1)
        if not plan.routes:
            continue
        now = Random(seed).uniform(0, max(route.arrival for route in plan.routes))
        result = bcp.solve_vrptw(plan.instance, replan=plan, now=now, threads=1)
        assert (result.status, result.cost) == ("optimal", pytest.approx(plan.cost, 1e-5)), seed
        assert past_of(result, now) == past_of(plan, now), seed
        assert bcp.check(plan.instance, result.routes).feasible, seed
        yield any(result.continues)


def past_of(result, now):
    routes = [route for route in result.routes if route.departure < now]
    starts = [(s.customer, round(s.start, 6)) for r in routes for s in r.stops if s.start < now]
    return sorted(starts), sorted(round(route.departure, 6) for route in routes)


def test_with_no_news_the_best_plan_stays_the_best_under_any_rules():
    assert sum(unchanged_days(range(7, 21), whole_day)) > 3


def test_a_break_at_home_does_not_count_as_setting_out():
    van = {"breaks": [bcp.Break(5, (0, 40))], "duration_cost": 1, "count": 1}
    day = line([10, 20], van=van, windows=[None, (100, 100), None])
    result = bcp.solve_vrptw(day, replan=bcp.solve_vrptw(day.first(1)), now=60)
    assert (result.status, result.continues) == ("optimal", (None,))


def test_a_second_replanning_keeps_the_reload_of_the_first():
    day = line([10, 20], van={"count": 1, "max_trips": 2})
    first = bcp.solve_vrptw(day, replan=[[1]], now=100)
    (route,) = bcp.solve_vrptw(day, replan=first, now=110).routes
    assert [stop.start for stop in route.stops] == [10, 100, 120]


@pytest.mark.parametrize("plan", [[1], [1, 0, 2]])
def test_local_search_goes_on_from_a_return_to_the_depot(plan, caplog):
    day = line([10, 20, 30], van={"count": 1, "max_trips": 3}).first(len({*plan} - {0}) + 1)
    bcp.solve_vrptw(day, replan=[plan], now=100)
    assert "was repaired for a start" in caplog.text


def edited(day, path, old, new):
    bcp.solve_vrptw(day).write(path)
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    return path


@pytest.mark.parametrize(
    ("typed", "starts"),
    [("17,0,10,20", [17, 37]), ("10,0,10,33", [10, 43]), ("10,0,35,20", [35, 55])],
)
def test_a_late_arrival_start_or_departure_counts(typed, starts, tmp_path, caplog):
    day = line([10, 20], windows=[None, (0, 10), None])
    path = edited(day, tmp_path / "plan.csv", ",10,0,10,20,", f",{typed},")
    (route,) = bcp.solve_vrptw(day, replan=path, now=36).routes
    assert [stop.start for stop in route.stops] == starts
    assert "route 1 cannot have begun 20 at 30" in caplog.text


def test_a_vehicle_that_is_late_for_its_first_stop_has_still_left(tmp_path):
    day = line([10, 20], windows=[None, (0, 50), None])
    path = edited(day.first(1), tmp_path / "plan.csv", ",10,0,10,20,", ",10,0,40,20,")
    assert named(bcp.solve_vrptw(day, replan=path, now=15)) == [["10"], ["20"]]


@pytest.mark.parametrize("breaks", [[], [bcp.Break(5, (20, 20))]])
def test_a_delay_before_the_first_stop_counts_in_the_duration(breaks, tmp_path):
    van = {"max_duration": 85, "max_driving_time": 40, "duration_cost": 1, "breaks": breaks}
    day = line([10, 20], windows=[None, (0, 50), None], demands=0, van=van)
    morning = replace(day.first(1), windows=[None, (0, 10)])
    path = edited(morning, tmp_path / "plan.csv", ",10,0,10,20,", ",40,0,40,50,")
    late, other = bcp.solve_vrptw(day, replan=path, now=15).routes  # both stops would take 90
    assert (late.departure, late.duration, late.cost, other.customers) == (0, 60, 20 + 60, (2,))


@pytest.mark.parametrize("typed", ["{late},0,{due},", "{due},0,{late},"])
@pytest.mark.parametrize(("due", "now", "served"), [(10, 1, ["20"]), (30, 21, ["10"])])
def test_a_delay_past_a_window_is_not_undone(typed, due, now, served, tmp_path, caplog):
    day = line([10, 20], windows=[None, (0, 12), (0, 99)], skip_costs=500)
    late = {10: 60, 30: 100}[due]
    typed = typed.format(due=due, late=late)
    path = edited(day, tmp_path / "plan.csv", f",{due},0,{due},", f",{typed}")
    assert named(bcp.solve_vrptw(day, replan=path, now=now)) == [served]
    assert f"whose window does not allow the start at {late}" in caplog.text


def test_news_cannot_change_how_a_vehicle_has_left():
    plan = bcp.solve_vrptw(line([10, 20], windows=[None, (0, 10), None]))
    with pytest.raises(bcp.InputError, match=r"left at 0, and its shift.* only from 15"):
        bcp.solve_vrptw(plan.instance, shift=(15, 99), replan=plan, now=15)
    with pytest.raises(bcp.InputError, match="demand of 20 has grown since route 1 was loaded"):
        bcp.solve_vrptw(replace(plan.instance, demands=[0, 1, 2]), replan=plan, now=15)


def test_the_rest_of_an_order_that_has_shrunk_still_takes_up_room():
    van, windows = {"capacity": 3}, [None, (0, 10), None]
    plan = bcp.solve_vrptw(line([10, 20], van=van, demands=[0, 1, 2], windows=windows))
    collecting = line([10, 20], van=van, pickups=[0, 0, 3])
    assert bcp.solve_vrptw(collecting, replan=plan, now=15).status == "infeasible"


@pytest.mark.parametrize(
    ("now", "cure"),
    [
        *((now, "a time of day") for now in ("12", "12.30", "0.5", "2024-05-06")),
        ("1:30", "AM or PM"),
    ],
)
def test_a_time_that_could_undo_the_morning_is_refused(now, cure):
    day = line([10], windows=[("08:00", "18:00"), None], speed=60)
    with pytest.raises(bcp.InputError, match=cure):
        bcp.solve_vrptw(day, replan=[[1]], now=now)


def test_a_night_goes_on_after_its_last_stop():
    day = line([10], windows=[("22:00", "30:00"), None], speed=60)
    assert bcp.solve_vrptw(day, replan=bcp.solve_vrptw(day), now="05:00").continues == ("route 1",)


@pytest.mark.parametrize("number", ['"1,250"', "1 250", "1250"])
def test_a_schedule_may_come_back_with_thousands_separators(write, number):
    plan = write(f"route,name,start,demand\n1,10,{number},1\n1,20,1270,{number}\n", "plan.csv")
    day = line([10, 20], demands=[0, 1, 1250], windows=[None, (1200, 1300), None])
    result = bcp.solve_vrptw(day, replan=plan, now=1255)
    assert [stop.start for stop in result.routes[0].stops] == [1250, 1270]


@pytest.mark.parametrize(("loading", "now"), [(20, 100), (0, 120)])
def test_an_idle_vehicle_may_begin_its_break_before_it_can_leave(loading, now):
    van = {"breaks": [bcp.Break(30, (100, 125))]}
    windows, services = [None, (0, 140)], [loading, 10]
    day = line([10], van=van, windows=windows, service_times=services)
    (route,) = bcp.solve_vrptw(day, replan=[], now=now).routes
    assert (route.breaks[0].start, route.stops[0].start) == (100, 140)


def test_a_break_at_home_does_not_let_an_idle_vehicle_leave_in_the_past():
    day = line([10], van={"breaks": [bcp.Break(30, (100, 200))]}, windows=[None, (0, 125)])
    assert bcp.solve_vrptw(day, replan=[], now=115).routes[0].departure == 115
    assert bcp.solve_vrptw(day, replan=[], now=116).status == "infeasible"


def test_the_fleet_is_not_blamed_for_goods_on_board_that_are_late():
    day = line([10, 20, -20], van={"count": 1}, windows=[None, None, (0, 75), (0, 55)])
    result = bcp.solve_vrptw(day, replan=[[1, 2, 3]], now=5)
    assert result.explanation.startswith("no number of vehicles")


def test_the_fleet_is_blamed_where_a_further_vehicle_would_do():
    windows = [None, None, (0, 30), (0, 30)]
    day = line([10, 20, -5], van={"count": 1}, windows=windows, demands=[0, 1, 1, 0])
    result = bcp.solve_vrptw(day, replan=[[1, 2]], now=5)
    assert "it has 1 vehicle, and at least 2 are needed" in result.explanation
