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
    ("old", "new", "message"),
    [
        ("EOF", "BACKHAUL_SECTION\n2 -1", "line 17: BACKHAUL_SECTION: backhauls"),
        ("EOF", "VEHICLES_MAX_DURATION : 5", "line 17: VEHICLES_MAX_DURATION: limits on"),
        ("CAPACITY", "DISTANCE : 50\nCAPACITY", "line 4: DISTANCE: limits on a route's length"),
        ("CAPACITY", "CAPACTIY", "line 4: CAPACTIY is unknown"),
        ("CVRP", "OVRP", "line 2: TYPE OVRP: routes that do not return"),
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
