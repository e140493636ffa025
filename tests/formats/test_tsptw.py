import pytest

import bcp

CRANE = """\
3
9 4 7
5 9 2.5
6 3 9
0 100
10 20  # the first job
0 15
# Sum of service times: 0
"""


def test_the_matrix_is_cost_and_time_for_one_vehicle(write):
    instance = bcp.read(write(CRANE))
    assert instance.distance_matrix.tolist() == [[0, 4, 7], [5, 0, 2.5], [6, 3, 0]]
    assert instance.time_matrix.tolist() == instance.distance_matrix.tolist()
    assert instance.windows == (((0, 100),), ((10, 20),), ((0, 15),))
    assert instance.max_vehicles == 1


def test_a_single_customer_is_not_taken_for_solomons_header(write):
    assert bcp.read(write("2\n0 4\n5 0\n0 100\n0 9\n")).distance_matrix.tolist() == [[0, 4], [5, 0]]


@pytest.mark.parametrize(("file", "name"), [("rc201.0", "rc201.0"), ("rbg017.2.tw", "rbg017.2")])
def test_a_numeric_suffix_is_part_of_the_name(write, file, name):
    assert bcp.read(write(CRANE, file)).name == name


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("3\n9", "3.5\n9", 1, "number of stops is 3.5"),
        ("3\n9", "4\n9", 2, "row of stop 0 has 3 values, not 4"),
        ("2.5", "2,5", 3, "decimal point"),
        ("6 3 9", "6 -3 9", 4, "-3"),
        ("10 20", "10", 6, "window of stop 1 has 1 value, not 2"),
        ("10 20", "20 10", 6, "customer 1"),
        ("0 15\n", "", 6, "but 5 lines follow"),
        ("0 15\n", "0 15\n0 15\n", 8, "but 7 lines follow"),
    ],
)
def test_an_error_names_its_line(write, old, new, line, cause):
    with pytest.raises(bcp.InputError, match=cause) as caught:
        bcp.read(write(CRANE.replace(old, new)))
    assert caught.value.line == line
