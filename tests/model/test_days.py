"""Shipments, trips, releases, breaks, own roads and set-ups, in `Instance` and in `check`."""

import math
import pickle
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from random import Random

import numpy as np
import pytest

from bcp import Break, InputError, Instance, Pause, Shipment, VehicleType, check
from bcp.model.checking import route_faults
from bcp.model.route import path_of
from bcp.model.schedule import schedule
from tests.oracles.exact_plans import route_cost
from tests.tools.random_instances import build, draw, mixed_rules

LINE = [(0, 0), (10, 0), (20, 0), (30, 0)]


def with_van(stops=None, **rules):
    return Instance(LINE, vehicle_types=[VehicleType(**rules)], **stops or {})


def route_of(instance, stops=(1, 2, 3)):
    report = check(instance, [stops])
    assert report.feasible, report
    return report.routes[0]


def whole_day(seed):
    """An instance of the other rules, with these drawn on top."""
    random = Random(f"day {seed}")
    features = mixed_rules(seed) - {"duration limits", "duration costs", "distance limits"}
    data = draw(seed, features - {"limits on stops", "skills", "forbidden arcs"})
    depots, size = data["depots"], len(data["demands"])

    def value(high):
        return Fraction(random.randint(0, 2 * high), random.choice([2, 2, 2, 3]))

    def windows():
        edges = sorted(value(50) for _ in range(random.choice([2, 2, 4])))
        return list(zip(edges[::2], edges[1::2], strict=True))

    def sometimes(**rules):
        return {name: rule for name, rule in rules.items() if random.random() < 0.5}

    def matrix():
        return [[value(6) for _ in range(size)] for _ in range(size)]

    data |= sometimes(
        release_times=[0] * depots + [value(15) for _ in range(depots, size)],
        setup_times=[0] * depots + [value(3) for _ in range(depots, size)],
        shipments=[(size - 2, size - 1, data["demands"][-1])] * (size - depots > 2),
    )
    data["sites"] = [random.randint(0, 2) for _ in range(size)]
    for vehicle in data["vehicle_types"]:
        breaks = sorted((windows(), value(4)) for _ in range(random.randint(1, 2)))
        vehicle |= sometimes(
            breaks=[(duration, own) for own, duration in breaks],
            max_trips=random.choice([2, None]),
            max_duration=15 + value(30),
            duration_cost=value(3),
            max_driving_time=15 + value(20),
            distances=matrix(),
            **random.choice([{"times": matrix()}, {"speed": 3}]),
        )
    return data


def some_routes(data, random, count):
    customers = range(data["depots"], len(data["demands"]))
    for _ in range(count):
        kind = random.randrange(len(data["vehicle_types"]))
        stops = random.sample(customers, random.randint(1, min(4, len(customers))))
        if len(stops) > 1 and random.random() < 0.3:
            stops.insert(random.randrange(1, len(stops)), data["vehicle_types"][kind]["depot"])
        yield kind, tuple(stops)


def assert_can_be_driven(instance, route):
    """The times that are shown keep the windows, and leave room for each drive and break."""
    vehicle, times = (
        instance.vehicle_types[route.vehicle_type],
        instance.roads[route.vehicle_type].times,
    )
    ends = [route.departure, *(stop.departure for stop in route.stops)]
    starts = [*(stop.start for stop in route.stops), route.arrival]
    for leg, arc in enumerate(pairwise(path_of(vehicle, route.visits))):
        pauses = [pause for pause in route.breaks if pause.position == leg + 1]
        moments = [ends[leg], *(t for p in pauses for t in (p.start, p.end)), starts[leg]]
        assert all(a <= b + 1e-8 for a, b in pairwise(moments))
        assert starts[leg] - ends[leg] >= times[arc] + sum(p.end - p.start for p in pauses) - 1e-8
    timed = [(stop.start, instance.windows[stop.customer]) for stop in route.stops]
    timed += [(p.start, b.windows) for p, b in zip(route.breaks, vehicle.breaks, strict=True)]
    assert all(any(a - 1e-8 <= start <= b + 1e-8 for a, b in own) for start, own in timed)


def verdicts(seeds):
    for seed in seeds:
        data = whole_day(seed)
        instance = build(data)
        for route in some_routes(data, Random(seed), 8):
            timed, cost = schedule(instance, route), route_cost(data, *route)
            assert any(route_faults(instance, timed)) == (cost is None), (seed, route)
            if cost is not None:
                assert timed.route.cost == pytest.approx(float(cost)), (seed, route)
                assert_can_be_driven(instance, timed.route)
            yield cost is not None


def test_the_schedule_is_as_cheap_as_brute_force_finds():
    found = list(verdicts(range(100)))
    assert 200 < sum(found) < 600


def crowded_day(seed):
    """One route on which breaks, several windows, lateness and the duration all pull apart."""
    random = Random(seed)
    size = random.randint(3, 5)

    def windows(count, start=0, end=70):
        edges = sorted(random.sample(range(start, end), 2 * count))
        return list(zip(edges[::2], edges[1::2], strict=True))

    def numbers(high):
        return [random.randint(0, high) for _ in range(size - 1)]

    breaks = [(random.randint(0, 6), windows(2, 15 * k, 15 * k + 40)) for k in range(seed % 3)]
    if seed % 2:  # a drive may outlast the gap between the windows of a break
        breaks = [(length, [(a, b), (b + 1, end)]) for length, ((a, b), (_, end)) in breaks]
    van = {"capacity": None, "depot": 0, "fixed_cost": 0, "distance_cost": 0, "breaks": breaks}
    van |= {"duration_cost": random.randint(0, 4), "max_duration": random.randint(15, 60)}
    times = [[0, *numbers(7)] for _ in range(size)]
    return {
        "distances": times,
        "times": times,
        "demands": [0] * size,
        "service_times": [0, *numbers(4)],
        "windows": [[(0, 90)], *(windows(random.randint(2, 3)) for _ in range(size - 1))],
        "due_times": [math.inf, *numbers(50)],
        "lateness_costs": [0, *numbers(2)],
        "vehicle_types": [van],
        "depots": 1,
    }


def test_the_departure_weighs_duration_against_lateness_and_breaks():
    feasible = 0
    for seed in range(300):
        data = crowded_day(seed)
        stops = range(1, len(data["demands"]))
        report, cost = check(build(data), [stops]), route_cost(data, 0, stops)
        assert (report.cost if report.feasible else None) == cost, seed
        feasible += report.feasible
    assert 150 < feasible < 300


@pytest.mark.parametrize(
    ("routes", "fault"),
    [
        ([[3, 2, 1]], "delivers the shipment from customer 1 to customer 3 before"),
        ([[1, 0, 3], [2]], "returns to the depot with the shipment"),
        ([[1, 2], [3]], "only the pickup"),
        ([[1, 2, 3]], "load of 11 after customer 1 is over"),
        ([[2, 0, 0, 1, 3]], "3 trips are over the limit of 2"),
    ],
)
def test_faults_of_shipments_and_trips_are_named(routes, fault):
    stops = {"shipments": [Shipment(1, 3, 6)], "demands": [0, 0, 5, 0]}
    instance = with_van(stops, capacity=10, max_trips=2)
    assert route_of(instance, [2, 1, 3]).load == 6
    assert fault in " ".join(check(instance, routes).violations)


def test_a_shipment_is_skipped_whole_and_only_if_both_stops_may_be():
    both = Instance(LINE, shipments=[Shipment(1, 3)], skip_costs=[None, 1, None, 2])
    assert check(both, [[2]]).cost == 43
    assert not check(both, [[2, 1]]).feasible
    assert not check(replace(both, skip_costs=[None, 1, None, None]), [[2]]).skipped


def test_a_release_delays_only_the_loading_of_its_own_trip():
    stops = {"release_times": [0, 0, 0, 50], "service_times": [5, 0, 0, 0], "demands": 1}
    route = route_of(with_van(stops, capacity=2, max_trips=None), [1, 0, 2, 3])
    assert (route.departure, route.stops[1].start, route.arrival) == (5, 50, 115)


@pytest.mark.parametrize(("start", "position", "duration"), [(0, 0, 60), (15, 2, 67), (90, 5, 60)])
def test_a_break_counts_only_between_departure_and_end(start, position, duration):
    stops = {"windows": [None, (0, 20), None, None]}
    route = route_of(with_van(stops, breaks=[Break(7, (start, start))], duration_cost=1))
    assert (route.breaks, route.duration) == ((Pause(start, start + 7, position),), duration)


def test_a_break_in_its_second_window_does_not_shorten_the_drive():
    van = VehicleType(duration_cost=1, distance_cost=0, breaks=[Break(1, [(0, 10), (12, 100)])])
    times, windows = [[0, 20, 99], [99, 0, 1], [1, 99, 0]], [None, (0, 25), (200, 300)]
    route = route_of(Instance(times=times, windows=windows, vehicle_types=[van]), (1, 2))
    assert (route.departure, route.cost) == (5, 196)


def test_many_breaks_are_refused_only_where_the_duration_counts():
    breaks = [Break(1, (0, 500))] * 60
    assert route_of(with_van(breaks=breaks)).arrival == 60
    with pytest.raises(InputError, match=r"has 60 breaks with a choice of start.* the most is 24"):
        with_van(breaks=breaks, max_duration=100)


def test_a_break_cannot_interrupt_a_visit():
    stops = {"windows": [None, (10, 10), None, None], "service_times": 10}
    (fault,) = check(with_van(stops, breaks=[Break(1, (12, 18))]), [[1, 2, 3]]).violations
    assert "break 1" in fault or "customer 1" in fault
    assert route_of(with_van(stops, breaks=[Break(1, (12, 20))])).breaks == (Pause(20, 21, 2),)


def test_breaks_and_releases_take_clock_times():
    van = VehicleType(speed=60, breaks=[Break("30 min", ("12:00", "12:00"))])
    route = route_of(Instance(LINE, vehicle_types=[van], release_times="11:45"))
    assert (route.departure, route.breaks[0].end, route.arrival) == (705, 750, 795)


def test_a_limit_on_duration_makes_the_vehicle_wait_out_a_lunch_closing_at_home():
    stops = {"windows": [None, [(0, 15), (100, 200)], (100, 200), None]}
    assert route_of(with_van(stops, max_duration=60)).departure == 90


def test_stops_at_one_place_share_a_set_up():
    instance = Instance([(0, 0), (5, 0), (5, 0), (0, 0)], setup_times=3)
    assert [stop.setup for stop in route_of(instance, [3, 1, 2]).stops] == [0, 3, 0]
    apart = replace(instance, sites=["yard", None, None, "yard"])
    assert [stop.setup for stop in route_of(apart, [3, 1, 2]).stops] == [0, 3, 3]


def test_own_roads_survive_copies_and_subsets():
    slow = 2 * Instance(LINE).distance_matrix
    fleet = [
        VehicleType(times=slow),
        VehicleType(times=slow, name="b"),
        VehicleType(distances=slow),
    ]
    instance = Instance(LINE, vehicle_types=fleet, shipments=[Shipment(2, 1)])
    copy = pickle.loads(pickle.dumps(replace(instance)))
    assert list(copy.vehicle_types) == fleet != fleet[::-1]
    assert len(set(copy.vehicle_types)) == 3
    assert copy.roads[0] is copy.roads[1]
    routes = [check(copy.first(2), [(kind, [2, 1])]).routes[0] for kind in (0, 2)]
    assert [(route.distance, route.duration) for route in routes] == [(40, 80), (80, 80)]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Shipment(1, 1), "to itself"),
        (lambda: Shipment(1, 2, -1), "amount must be"),
        (lambda: Instance(LINE, shipments=[(1, 2)]), "a list of bcp.Shipment"),
        (lambda: Instance(LINE, shipments=[Shipment(0, 2)]), "depot 0 of shipment 0 is not"),
        (lambda: Instance(LINE, shipments=[Shipment(1, 9)]), "has stop 9"),
        (lambda: Instance(LINE, shipments=[Shipment(1, 2), Shipment(2, 3)]), "in another too"),
        (lambda: Instance(LINE, demands=1, shipments=[Shipment(1, 2, (1, 1))]), "shipment 0 has 2"),
        (lambda: Instance(LINE, shipments=[Shipment(1, 3)]).first(2), "keep both or neither"),
        (lambda: Instance(LINE, release_times=[1, 0, 0, 0]), "depot 0 has a release time"),
        (lambda: Instance(LINE, setup_times=[1, 0, 0, 0]), "depot 0 has a set-up time"),
        (lambda: Instance(LINE, sites="ab"), "sites has 2 entries"),
        (lambda: VehicleType(max_trips=0), "max_trips must be a whole number"),
        (lambda: VehicleType(breaks=[(30, (0, 1))]), "a list of bcp.Break"),
        (lambda: VehicleType(speed=1, times=np.ones((4, 4))), "not both"),
        (lambda: Break(math.inf), "duration must be a finite"),
        (lambda: Break(5, (9, 8)), "the window of a break runs from 9 to 8"),
        (lambda: with_van(times=np.ones((3, 3))), "times of vehicle type 0 has the shape"),
        (lambda: Instance(times=np.ones((2, 2)), vehicle_types=[VehicleType(speed=2)]), "no dist"),
    ],
)
def test_bad_arguments_are_named(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_an_arc_costs_its_toll_on_top_of_its_distance():
    tolls = np.zeros((4, 4))
    tolls[1, 2], tolls[2, 1], tolls[3, 0] = 7, 100, 0.5
    assert route_of(with_van(costs=tolls)).cost == 67.5
    assert route_of(with_van(costs=tolls, returns=False)).cost == 37
    assert route_of(with_van(costs=tolls).first(2), (2, 1)).cost == 140
    with pytest.raises(InputError, match="must be finite"):
        with_van(costs=np.full((4, 4), math.inf))
