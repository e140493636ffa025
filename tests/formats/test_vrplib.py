import pytest

import bcp
from bcp import VehicleType

TEXT = """\
NAME : tiny
TYPE : CVRP
DIMENSION : 3
CAPACITY : 10
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 2.5 0
3 1 1
DEMAND_SECTION
1 0
2 4
3 6
DEPOT_SECTION
1
-1
EOF
"""
WINDOWS = "TIME_WINDOW_SECTION\n1 0 99\n2 5 9\n3 0 50\nEOF"
DEMANDS = "DEMAND_SECTION\n1 0\n2 4\n3 6\n"
BOTH_WAYS = "PICKUP_AND_DELIVERY_SECTION\n1 0 0 99 0 0 0\n2 0 5 9 2 7 4\n3 0 0 50 3 1 6\n"


@pytest.mark.parametrize(
    ("old", "new", "distances"),
    [
        ("", "", [0, 3, 1]),
        ("EOF", WINDOWS, [0, 2.5, 1.4]),
        ("EUC_2D", "FLOOR_2D", [0, 2, 1]),
        ("EUC_2D", "CEIL_2D", [0, 3, 2]),
        ("EUC_2D", "EXACT_2D", [0, 2.5, 1.414]),
        ("EUC_2D", "FLOOR_2D\nSCALE : 100", [0, 2.5, 1.41]),
        ("2 2.5 0\n3 1 1", "3 1 1\n2 2.5 0", [0, 3, 1]),
    ],
)
def test_distances_follow_the_files_convention(write, old, new, distances):
    assert bcp.read(write(TEXT.replace(old, new))).distance_matrix[0].tolist() == distances


@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("FULL_MATRIX", "0 1 2 3 1 0\n4 5 2 4 0 6 3 5 6 0"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
    ],
)
def test_every_matrix_layout_is_read_without_coordinates(write, layout, weights):
    text = (
        "dimension: 4\nedge_weight_type: explicit\n"
        f"edge_weight_format: {layout}\nedge_weight_section\n{weights}\n"
    )
    expected = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
    assert bcp.read(write(text)).distance_matrix.tolist() == expected


def test_a_depot_that_is_not_first_moves_to_the_front(write):
    text = TEXT.replace("1 0\n2 4\n3 6", "1 6\n2 4\n3 0").replace("1\n-1", "3\n-1")
    instance = bcp.read(write(text))
    assert instance.coordinates.tolist() == [[1, 1], [0, 0], [2.5, 0]]
    assert instance.demands.tolist() == [0, 6, 4]


def test_identical_vehicles_become_one_type(write):
    fleet = (
        "1\n2\n-1\nVEHICLES_DEPOT_SECTION\n1 1\n2 1\n3 2\nCAPACITY_SECTION\n1 5\n2 5\n3 9\n"
        "VEHICLES_FIXED_COST_SECTION\n1 0\n2 0\n3 7\n"
        "VEHICLES_UNIT_DISTANCE_COST_SECTION\n1 1\n2 1\n3 2\n"
    )
    text = TEXT.replace("CAPACITY : 10", "VEHICLES : 3").replace("2 4\n", "2 0\n")
    assert bcp.read(write(text.replace("1\n-1\n", fleet))).vehicle_types == (
        VehicleType(capacity=5, count=2),
        VehicleType(capacity=9, count=1, fixed_cost=7, distance_cost=2, depot=1),
    )


@pytest.mark.parametrize(
    ("old", "new", "rules"),
    [
        ("CVRP", "OVRP", {"returns": False}),
        ("EOF", "DISTANCE : 50", {"max_distance": 50}),
        ("EOF", "DISTANCE : 0", {}),
        ("EOF", "DISTANCE : 50\nSERVICE_TIME : 2", {"max_duration": 50}),
        ("EOF", "VEHICLES_MAX_DURATION: 7", {"max_duration": 7}),
        ("EOF", "VEHICLES_MAX_DISTANCE_SECTION\n1 8\n2 8", {"max_distance": 8, "count": 2}),
    ],
)
def test_the_limits_of_a_route_are_read(write, old, new, rules):
    fleet = bcp.read(write(TEXT.replace(old, new))).vehicle_types
    assert fleet == (VehicleType(capacity=10, **rules),)


def test_several_loads_pickups_and_prizes_are_read_as_pyvrp_writes_them(write):
    sections = (
        "LINEHAUL_SECTION\n1 0 0\n2 4 1\n3 6 2\nBACKHAUL_SECTION\n1 0 0\n2 0 3\n3 0 0\n"
        "PRIZE_SECTION\n1 0\n2 0\n3 8\nCAPACITY_SECTION\n1 10 3\n"
    )
    instance = bcp.read(write(TEXT.replace("CAPACITY : 10\n", "").replace(DEMANDS, sections)))
    assert instance.demands.tolist() == [[0, 0], [4, 1], [6, 2]]
    assert instance.pickups.tolist() == [[0, 0], [0, 3], [0, 0]]
    assert instance.vehicle_types[0].capacity == (10, 3)
    assert bcp.check(instance, [[2, 1]])
    assert bcp.check(instance, [[1]]).cost == 6 + 8
    assert not bcp.check(instance, [[2]])


def test_lkhs_pickups_come_before_its_deliveries_in_a_row(write):
    instance = bcp.read(write(TEXT.replace("CVRP", "VRPSPDTW").replace(DEMANDS, BOTH_WAYS)))
    assert (instance.pickups.tolist(), instance.demands.tolist()) == ([0, 7, 1], [0, 4, 6])
    assert (instance.windows[1], instance.service_times.tolist()) == (((5, 9),), [0, 2, 3])


@pytest.mark.parametrize(
    "sections",
    [
        "DEMAND_SECTION\n1 0\n2 8\n3 6\nBACKHAUL_SECTION\n2 -1\n",
        "DEMAND_SECTION\n1 0\n2 8\n3 6\nBACKHAUL_SECTION\n2\n-1\n",
        "DEMAND_SECTION\n1 0\n2 0\n3 6\nBACKHAUL_SECTION\n1 0\n2 8\n3 0\n",
    ],
)
@pytest.mark.parametrize(("kind", "alone"), [("VRPB", False), ("VRPBTW", True)])
def test_backhauls_come_last_and_only_a_vrpbtw_may_serve_them_alone(write, sections, kind, alone):
    text = TEXT.replace("CVRP", kind).replace(DEMANDS, sections).replace("EOF", WINDOWS)
    instance = bcp.read(write(text), capacity=14)
    assert (instance.pickups.tolist(), instance.demands.tolist()) == ([0, 8, 0], [0, 0, 6])
    plans = [[2, 1]], [[1, 2]], [[1], [2]]
    assert [bcp.check(instance, plan).feasible for plan in plans] == [True, False, alone]


def test_allowed_clients_become_skills_that_name_the_vehicles(write):
    text = TEXT.replace("EOF", "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 2 3\n2 2 3\n3 2\n4 2 3")
    instance = bcp.read(write(text))
    assert [vehicle.count for vehicle in instance.vehicle_types] == [2, 1, 1]
    assert bcp.check(instance, [(1, [1, 2])]).violations == (
        "route 1: customer 2 needs 'vehicle 1-2 or 4', which its vehicle lacks",
    )


@pytest.mark.parametrize(
    ("rounding", "stated", "right"),
    [
        ("none", "141.42", True),
        ("none", "141.43", False),
        ("none", "141.4", False),
        ("nearest-3", "141422", True),
        ("nearest-3", "141421", False),
        ("nearest", "1420", False),
    ],
)
def test_a_cost_may_be_stated_to_two_decimals_or_in_pyvrps_integers(write, rounding, stated, right):
    instance = bcp.Instance([(0, 0), (50, 50)], rounding=rounding)
    assert bool(bcp.check(instance, write(f"Route #1: 1\nCost {stated}"))) == right


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("EOF", "BACKHAUL_SECTION\n2 -1", "line 17: a list of backhauls needs TYPE"),
        ("EOF", "BACKHAUL_SECTION\n2 3", "line 17: a list of backhauls needs TYPE"),
        ("EOF", "BACKHAUL_SECTION\n1 0\n2 3", "line 17: BACKHAUL_SECTION has 2 rows"),
        ("CVRP", "VRPB", "BACKHAUL_SECTION is missing"),
        ("CVRP", "VRPSPD", "PICKUP_AND_DELIVERY_SECTION is missing"),
        ("EOF", BOTH_WAYS, "line 17: PICKUP_AND_DELIVERY_SECTION: shipments are read only"),
        ("CVRP", "PDPTW", "line 2: TYPE PDPTW: shipments in this format"),
        ("EOF", "RELEASE_TIME_SECTION\n1 0", "line 17: RELEASE_TIME_SECTION has 1 rows"),
        ("EOF", "VEHICLES_MAX_DURATION : -5", "line 17: max_duration must be"),
        ("EOF", f"DISTANCE : 50\n{WINDOWS}", "line 17: tools differ on whether DISTANCE"),
        ("EOF", "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 1 2", "line 18: .* 1, which is not a cust"),
        (": 10", ": 10 4", "the stops have 1 load, and vehicle type 0 has a capacity of"),
        ("CAPACITY : 10\n", "", "the stops have loads, and CAPACITY is missing"),
        ("NAME", "SERVICE_TIME = 5\nNAME", "line 1: 'SERVICE_TIME = 5' is neither"),
        ("NAME", "capacity 9\nNAME", "line 5: CAPACITY was already given on line 1"),
        ("EOF", f"EOF\n{WINDOWS}", "line 18: 'TIME_WINDOW_SECTION' comes after EOF"),
        ("3 6\n", "3 6\n-1\n4 1\n", "line 10: DEMAND_SECTION has 4 rows"),
        ("EOF", "DISTANCE : 50\nSERVICE_TIME_SECTION\n1 5\n2 1\n3 1", "a depot's service time"),
        ("CAPACITY", "CAPACTIY", "line 4: CAPACTIY is unknown"),
        ("CVRP", "VRPTW", "TIME_WINDOW_SECTION is missing"),
        ("EUC_2D", "GEO", "line 5: EDGE_WEIGHT_TYPE 'GEO' is not supported"),
        (": 3", ": 1000000000", "line 3: 1,000,000,000 stops are more than the limit"),
        ("3 6\n", "", "line 10: DEMAND_SECTION has 2 rows, but should have 3"),
        ("3 6\n", "2 6\n", "line 13: DEMAND_SECTION lists 2 twice"),
        ("3 6\n", "3 -6\n", "line 13: demands has -6"),
        ("3 6\n", "3 6 1\n", "line 13: a row of DEMAND_SECTION"),
        ("1\n-1", "4\n-1", "line 15: depot 4"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(write, old, new, message):
    with pytest.raises(bcp.InputError, match=message):
        bcp.read(write(TEXT.replace(old, new)))


def test_a_first_keyword_with_no_colon_is_no_title(write):
    rest = "DIMENSION : 2\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 0 1\n"
    instance = bcp.read(write(f"CAPACITY 10\n{rest}DEMAND_SECTION\n1 0\n2 1\nEOF\n"))
    assert instance.vehicle_types[0].capacity == 10


@pytest.mark.parametrize(("numbers", "cost"), [((1, 3), 101), ((1, 2), 11), ((0, 1), 11)])
def test_a_routes_number_names_its_vehicle(write, numbers, cost):
    fleet = [bcp.VehicleType(count=1, fixed_cost=price) for price in (1, 10, 100)]
    instance = bcp.Instance([(0, 0)] * 3, vehicle_types=fleet)
    assert bcp.check(instance, write("Route #{}: 1\nRoute #{}: 2\n".format(*numbers))).cost == cost


@pytest.mark.parametrize("section", ["CAPACITY_SECTION", "VEHICLES_ALLOWED_CLIENTS_SECTION"])
def test_more_vehicles_than_memory_holds_are_refused_at_once(write, section):
    text = TEXT.replace("CAPACITY : 10", "VEHICLES : 1e308")
    with pytest.raises(bcp.InputError, match=section):
        bcp.read(write(text.replace("1\n-1\n", f"1\n-1\n{section}\n1 2\n")))
