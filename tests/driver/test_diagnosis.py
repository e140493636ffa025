import math
from dataclasses import replace

import pytest

from bcp import Instance, Shipment, VehicleType
from bcp.driver import diagnosis
from bcp.scaling.rule import Property


def diagnose(instance):
    return diagnosis.diagnose(instance, Property.ADDS_UP)


PAIR = [(0, 0), (3, 4)]


@pytest.mark.parametrize(
    ("instance", "reason"),
    [
        (Instance(PAIR, demands=9, capacity=8), "its demand is 9, and the largest capacity is 8"),
        (
            Instance(PAIR, windows=[None, (0, 4)]),
            "arrives at 5 at the earliest, and it closes at 4",
        ),
        (Instance(PAIR, windows=[(0, 12), (8, 9)]), "back at 13 at the earliest"),
        (Instance(distances=[[0, 1], [math.inf, 0]]), "forbidden arcs cut it off from depot 0"),
        (Instance(PAIR, windows=[(480, 600), (0, 490)], clock=True, speed=10), "arrives at 08:30"),
    ],
)
def test_a_customer_who_cannot_be_served_is_named(instance, reason):
    assert diagnose(instance).startswith("customer 1 ")
    assert reason in diagnose(instance)


def test_a_detour_that_beats_the_direct_arc_is_not_overlooked():
    distances = [[0, 1, 50], [1, 0, 1], [1, 1, 0]]
    assert diagnose(Instance(distances=distances, windows=[None, None, (0, 2)])) is None


def test_too_little_capacity_says_how_many_vehicles_are_needed(kite):
    assert "it has 1 vehicle, and at least 2 are needed" in diagnose(replace(kite, max_vehicles=1))


def test_a_long_list_of_customers_is_cut_short():
    instance = Instance([(0, 0)] * 9, demands=2, capacity=1)
    assert diagnose(instance).endswith("3 more customers cannot be served")


def test_a_vehicle_carries_its_capacity_on_each_trip(kite):
    def with_trips(most):
        return replace(kite, vehicle_types=[VehicleType(capacity=6, count=1, max_trips=most)])

    assert "it carries 12, and the demands add up to 18" in diagnose(with_trips(2))
    assert diagnose(with_trips(3)) is diagnose(with_trips(None)) is None


def test_the_way_to_another_depot_may_lead_by_a_reload():
    never = math.inf
    times = [[0, never, 1, 1], [never] * 4, [1, never, 0, never], [never, 1, never, 0]]
    van = VehicleType(end_depot=1, max_trips=2)
    instance = Instance(times=times, depots=2, vehicle_types=[van])
    assert diagnose(instance) is None
    assert "cut it off" in diagnose(replace(instance, vehicle_types=[replace(van, max_trips=1)]))


def test_each_vehicle_type_is_judged_on_its_own_roads():
    late = Instance(PAIR, windows=[None, (0, 4)], vehicle_types=[VehicleType(speed=0.5)])
    assert "arrives at 10 at the earliest" in diagnose(late)
    quick = VehicleType(speed=5, max_driving_time=1)
    assert "drives for at least 2" in diagnose(replace(late, vehicle_types=[quick]))


def test_a_shipment_that_cannot_be_made_is_named():
    line = Instance([(0, 0), (10, 0), (1, 0)], shipments=[Shipment(1, 2, 5)], service_times=2)
    assert "its pickup is 5, and the largest capacity is 4" in diagnose(replace(line, capacity=4))
    early = replace(line, windows=[None, None, (0, 20)])
    assert "by way of customer 1 arrives at 21 at the earliest" in diagnose(early)
