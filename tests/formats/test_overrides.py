import datetime as dt

import pytest

import bcp
from bcp import cli
from bcp.batch.configuration import RunConfiguration

DAY = "name,lat,lon,window\nDepot,52,5,07:00-18:00\nInn,52.1,5,\n"
PLANE = "name,x,y,opens,closes\nDepot,0,0,0,90\nInn,3,4,0,50\n"


@pytest.mark.parametrize(
    ("option", "value", "expected"),
    [
        ("max_duration", "7h 30m", 450),
        ("max_duration", "8:00", 480),
        ("max_duration", dt.timedelta(hours=2), 120),
        ("max_duration", 300, 300),
        ("duration_cost", "€30/h", 0.5),
        ("max_distance", "100 mi", 160.9344),
        ("shift", "8:00-4 PM", (480, 960)),
        ("shift", "1:00-5:00 PM", (780, 1020)),
        ("shift", "10 PM-6:00", (1320, 1800)),
        ("shift", "22:00-06:00", (1320, 1800)),
        ("shift", "until noon", (0, 720)),
        ("shift", (dt.time(8), 600), (480, 600)),
        ("distance_cost", "1.609344 per mi", 1),
        ("max_stops", 3, 3),
        ("fixed_cost", "€50", 50),
        ("returns", False, False),
    ],
)
def test_an_option_holds_for_every_vehicle_in_the_plans_units(write, option, value, expected):
    (vehicle,) = bcp.read(write(DAY), speed=30, **{option: value}).vehicle_types
    assert getattr(vehicle, option) == expected


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (PLANE, {"max_duration": "8 h"}, "the instance's times have no unit"),
        (PLANE, {"max_distance": "8 km"}, "the instance's distances have no unit"),
        (PLANE, {"shift": "08:00-16:00"}, "the instance's times are not clock times"),
        (DAY, {"max_duration": 8}, "could be hours or minutes"),
        (DAY, {"shift": "1000-1800"}, "write clock times"),
        (DAY, {"shift": "8-16"}, "write clock times"),
        (DAY, {"shift": "0800-1600"}, "write clock times"),
        (DAY, {"shift": "09:00-05:00"}, "must not end before it starts"),
        (DAY, {"shift": "mornings"}, "write it as in 08:00-16:00"),
        (DAY, {"max_duration": "long"}, "write it as in 90 or '1.5 h'"),
        (DAY, {"skip_cost": -1}, "skip_cost must be"),
    ],
)
def test_an_option_that_does_not_fit_is_refused(write, text, options, message):
    with pytest.raises(bcp.InputError, match=message):
        bcp.read(write(text), speed=30, **options)


def test_the_flags_reach_the_checker(write, capsys):
    stops, plan = str(write(PLANE + "Mill,9,9,0,50\n")), str(write("Route #1: 1", "plan.sol"))
    rules = ["--skip-cost", "7", "--no-return", "--duration-cost", "2", "--shift", "10-15"]
    assert cli.main(["check", stops, plan, *rules, "--max-distance", "5"]) == 0
    assert "1 route, 1 stop skipped, cost 22" in capsys.readouterr().out
    assert cli.main(["check", stops, plan, *rules, "--max-duration", "4"]) == 3


def test_check_names_the_rounding_under_which_a_solution_holds(write, capsys):
    stops, plan = write("x,y\n0,0\n1,1\n"), write("Route #1: 1\nCost 2", "plan.sol")
    assert cli.main(["check", str(stops), str(plan)]) == 3
    assert "With --rounding nearest it is feasible" in capsys.readouterr().out


def test_a_batch_records_only_the_rules_that_are_given_and_checks_them_at_once():
    plain = RunConfiguration.of(bcp.solve_vrptw, {}).description()
    rules = {"max_duration": "8 h", "returns": False, "capacity": [9, 2]}
    assert RunConfiguration.of(bcp.solve_vrptw, rules).description() == plain | rules
    with pytest.raises(bcp.InputError, match="shift is 'late'"):
        RunConfiguration.of(bcp.solve_vrptw, {"shift": "late"})
