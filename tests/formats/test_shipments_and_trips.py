"""The benchmarks' files with shipments, reloads and releases, and the plans that have them."""

import csv
from dataclasses import replace

import pytest

import bcp
from bcp import Break, InputError, Instance, Shipment, VehicleType

LI_LIM = "2 10 1\n0 0 0 0 0 99 0 0 0\n1 0 4 -7 0 80 2 2 0\n2 3 0 7 5 50 1 0 1\n"
ROPKE_CORDEAU = "2 1 99 10 99\n0 0 0 0 0 0 99\n1 3 0 1 7 5 50\n2 0 4 2 -7 0 80\n3 0 0 0 0 0 99\n"
RELOADS = """TYPE: MTVRPTWR
EDGE_WEIGHT_TYPE: EUC_2D
DIMENSION: 3
VEHICLES: 2
CAPACITY: 5
NODE_COORD_SECTION
1 0 0
2 3 0
3 0 4
DEMAND_SECTION
1 0
2 4
3 4
TIME_WINDOW_SECTION
1 0 99
2 0 99
3 0 99
RELEASE_TIME_SECTION
1 0
2 0
3 20
VEHICLES_RELOAD_DEPOT_SECTION
1 1
2
"""


@pytest.mark.parametrize(
    ("text", "stops", "cost"), [(LI_LIM, (2, 1), 12), (ROPKE_CORDEAU, (1, 2), 10_012)]
)
def test_a_pair_of_rows_is_a_shipment(write, text, stops, cost):
    instance = bcp.read(write(text))
    assert (instance.shipments, instance.max_vehicles) == ((Shipment(*stops, 7),), 2)
    report = bcp.check(instance, [stops])
    assert (report.feasible, report.cost, report.routes[0].arrival) == (True, cost, 17)


def test_a_vehicle_reloads_if_its_row_names_its_depot(write):
    instance = bcp.read(write(RELOADS))
    assert [vehicle.max_trips for vehicle in instance.vehicle_types] == [None, 1]
    report = bcp.check(instance, write("Route #1: 1 0 2\nCost: 140\n", "plan.sol"))
    assert (bool(report), report.routes[0].arrival) == (True, 28)
    limited = bcp.read(write(f"VEHICLES_MAX_RELOADS: 2\n{RELOADS}"))
    assert [vehicle.max_trips for vehicle in limited.vehicle_types] == [3, 1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LI_LIM.replace("-7", "-6"), "line 3: the stop does not match its partner on line 4"),
        (LI_LIM.rpartition("2 3 0")[0], "line 3: the stop has no partner"),
        (LI_LIM.replace("10 1", "10 2"), "line 1: the speed must be 1"),
        (LI_LIM.replace("\n2 3", "\n5 3"), "line 4: stop 5 stands where 2 should"),
        (ROPKE_CORDEAU.replace("10 99", "10 30"), "the time that goods ride is not supported"),
        (ROPKE_CORDEAU.replace("2 1 99", "2 2 99"), "2 requests need two each"),
        (ROPKE_CORDEAU.replace("\n3 0", "\n3 1"), "line 5: the last row must repeat the depot"),
        (RELOADS.replace("1 1\n", "1 2\n"), "line 23: a vehicle can reload only at its own depot"),
        (RELOADS.partition("VEHICLES_R")[0], "VEHICLES_RELOAD_DEPOT_SECTION is missing"),
        (RELOADS.partition("RELEASE")[0], "RELEASE_TIME_SECTION is missing"),
    ],
)
def test_a_fault_is_named_with_its_line(write, text, message):
    with pytest.raises(InputError, match=message):
        bcp.read(write(text))


@pytest.fixture
def day():
    """A result with two trips, a shipment, a waypoint, a set-up and a break."""
    van = VehicleType(capacity=5, max_trips=2, breaks=[Break(10, (12, 12))])
    points, names = [(0, 0), (3, 0), (3, 4), (0, 4), (0, 2)], ["Yard", "A", "B", "C", "Pump"]
    instance = Instance(
        points,
        names=names,
        shipments=[Shipment(1, 2, 4)],
        waypoints=[4],
        demands=[0, 0, 0, 3, 0],
        setup_times=[0, 1, 0, 0, 0],
        vehicle_types=[van],
    )
    report = bcp.check(instance, [[1, 2, 0, 4, 3]])
    blank = bcp.solve_vrptw(Instance(points[:1]))
    return replace(blank, instance=instance, routes=report.routes, cost=report.cost)


def test_a_schedule_shows_each_activity(day, tmp_path):
    day.write(path := tmp_path / "plan.csv")
    rows = csv.DictReader(path.read_text("utf-8-sig").splitlines())
    assert [[row[k] for k in ("name", "activity", "start", "setup", "load")] for row in rows] == [
        ["Yard", "", "", "", "0"],
        ["A", "pickup", "3", "1", "4"],
        ["B", "delivery", "8", "0", "0"],
        ["break", "break", "12", "", ""],
        ["Yard", "reload", "23", "0", "3"],
        ["Pump", "waypoint", "25", "0", "3"],
        ["C", "", "27", "0", "0"],
        ["Yard", "", "", "", "0"],
    ]


@pytest.mark.parametrize("ending", ["csv", "xlsx", "sol", "json"])
def test_every_form_of_a_plan_is_read_back(day, tmp_path, ending):
    day.write(path := tmp_path / f"plan.{ending}")
    report = bcp.check(day.instance, path)
    assert (bool(report), report.routes) == (True, day.routes)
    assert ending != "json" or bcp.read_result(path, day.instance).routes == day.routes


def test_a_reload_moves_like_any_row(day, tmp_path):
    day.write(path := tmp_path / "plan.csv")
    lines = path.read_text("utf-8-sig").splitlines()
    lines[5], lines[6] = lines[6], lines[5]
    path.write_text("\n".join(lines), "utf-8")
    assert bcp.check(day.instance, path).routes[0].visits == (1, 2, 4, 0, 3)
