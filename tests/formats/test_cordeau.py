import math

import pytest

import bcp

TWO_DEPOTS = """\
6 1 2 2
0 10
90 20
1 0 3 5 4 1 2 1 2 10 40
2 20 4 6 7 1 2 1 2 0 50
3 0 0 0 0 0 0 0 100
4 20 0 0 0 0 0 10 100
"""


def test_the_depots_move_to_the_front_with_their_own_vehicles(write):
    instance = bcp.read(write(TWO_DEPOTS))
    assert instance.coordinates.tolist() == [[0, 0], [20, 0], [0, 3], [20, 4]]
    assert (instance.demands.tolist(), instance.service_times.tolist()) == (
        [0, 0, 4, 7],
        [0, 0, 5, 6],
    )
    assert instance.windows[1:3] == (((10, 100),), ((10, 40),))
    assert [(v.depot, v.count, v.capacity) for v in instance.vehicle_types] == [
        (0, 1, 10),
        (1, 1, 20),
    ]


@pytest.mark.parametrize(("longest", "limit"), [(89, 89), (90, None), (0, None)])
def test_a_duration_is_limited_unless_the_depots_hours_imply_it(write, longest, limit):
    instance = bcp.read(write(TWO_DEPOTS.replace("90 20", f"{longest} 20")))
    assert instance.vehicle_types[1].max_duration == limit


@pytest.mark.parametrize(
    ("text", "window"),
    [
        ("2 3 1 1\n0 10\n1 3 4 0 2 1 1 1\n2 0 0 0 0 0 0\n", (0, math.inf)),
        ("4 3 1 1\n0 10\n0 0 0 0 0 0 0 0 99\n1 3 4 0 2 1 1 1 20 30\n", (20, 30)),
    ],
)
def test_the_other_types_have_no_windows_or_one_depot(write, text, window):
    instance = bcp.read(write(text))
    assert (instance.coordinates[1].tolist(), instance.windows[1]) == ([3, 4], (window,))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TWO_DEPOTS.replace("90 20", "-9 20"), "line 3: max_duration must be"),
        (TWO_DEPOTS.replace("4 1 2 1 2", "4 2 2 1 2"), "line 4: stop 1 has a frequency of 2"),
        (TWO_DEPOTS.replace("4 1 2 1 2", "4 1 1 2"), "line 4: the codes of stop 1 leave out"),
        ("5" + TWO_DEPOTS[1:], "line 1: Cordeau's type 5: visits on several days"),
        (TWO_DEPOTS.replace(" 10 40", " 40"), "line 4: the stop has 10 values, but should have 11"),
        (TWO_DEPOTS.replace("6 1 2 2", "6 1 3 2"), "line 1: .* need 7 more lines, but 6 follow"),
    ],
)
def test_what_cannot_be_honoured_is_refused(write, text, message):
    with pytest.raises(bcp.InputError, match=message):
        bcp.read(write(text))


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ('{"code": 0, "unassigned": [], "routes": []}', "an answer of VROOM's"),
        ('[{"name": "Depot", "x": 0, "y": 0}]', "is JSON; bcp reads Solomon"),
        ('{"type": "FeatureCollection", "features": []}', "GeoJSON"),
        ('<?xml version="1.0"?>\n<instance></instance>', "XML"),
        ("Route #1: 2 1\nCost 9\n", "a solution"),
    ],
)
def test_a_format_that_is_not_read_is_named(write, text, kind):
    with pytest.raises(bcp.InputError, match=kind):
        bcp.read(write(text))
