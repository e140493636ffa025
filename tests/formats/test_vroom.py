"""VROOM's input and output. The costs and times here are worked out by hand."""

import json

import pytest

import bcp
from bcp import cli

SECONDS = [[0, 600, 1200, 1800], [600, 0, 600, 1200], [1200, 600, 0, 600], [1800, 1200, 600, 0]]
METRES = [[10 * seconds for seconds in row] for row in SECONDS]


def job(number, place=None, **fields):
    return {"id": number, "location_index": place or number, **fields}


@pytest.fixture
def saved(write):
    """Saves a problem on a line of four places. A vehicle is based at the first, unless told."""

    def save(jobs, *vehicles, **parts):
        fleet = [
            {"id": number, "start_index": 0, "end_index": 0, **own}
            for number, own in enumerate(vehicles or [{}], 7)
        ]
        fleet = [{key: v for key, v in own.items() if v is not None} for own in fleet]
        matrices = {"car": {"durations": SECONDS, "distances": METRES}}
        content = {"vehicles": fleet, "jobs": jobs, "matrices": matrices} | parts
        return write(json.dumps(content), "problem.json")

    return save


def answer(*steps, vehicle=7, **summary):
    steps = [{"type": "job", "id": step} if isinstance(step, int) else step for step in steps]
    return {"code": 0, "summary": summary, "routes": [{"vehicle": vehicle, "steps": steps}]}


def written(result, folder):
    result.write(folder / "plan.vroom.json")
    return json.loads((folder / "plan.vroom.json").read_text("utf-8"))


def test_the_documented_example_gives_the_documented_answer(instances, tmp_path, capsys):
    problem, documented = (instances / "vroom" / f"example_2{end}.json" for end in ("", "_sol"))
    assert cli.main(["solve", str(problem), "-q", "-o", str(tmp_path / "a.vroom.json")]) == 0
    ours = json.loads((tmp_path / "a.vroom.json").read_text("utf-8"))
    del ours["summary"]["computing_times"]
    assert ours == json.loads(documented.read_text("utf-8"))
    assert cli.main(["check", str(problem), str(documented)]) == 0
    assert "Feasible: 1 route, cost 5461" in capsys.readouterr().out


def test_a_route_costs_its_driving_its_distance_and_its_work(saved):
    costs = {"fixed": 50, "per_hour": 36, "per_task_hour": 360, "per_km": 2}
    jobs = [job(1, setup=40, service=60), job(2, place=1, setup=40)]
    assert bcp.check(saved(jobs, {"costs": costs}), answer(1, 2)).cost == 50 + 12 + 10 + 24


def test_a_speed_factor_scales_the_times_by_whole_hundredths(saved):
    assert bcp.check(saved([job(1)], {"speed_factor": 1.5}), answer(1)).cost == 1200 * 0.67


def test_a_matrix_of_costs_replaces_the_driving_time(saved):
    matrices = {"car": {"durations": SECONDS, "costs": METRES}}
    assert bcp.solve_vrptw(saved([job(1)], matrices=matrices)).cost == 12000


@pytest.mark.parametrize(("missing", "first"), [("start_index", "job 3"), ("end_index", "job 1")])
def test_a_route_may_begin_or_end_at_a_task(saved, missing, first):
    result = bcp.solve_vrptw(saved([job(1), job(3)], {missing: None}))
    assert (result.cost, result.instance.names[result.routes[0].customers[0]]) == (1800, first)


def test_identical_vehicles_are_one_type_and_keep_their_ids(saved, tmp_path):
    van, jobs = {"capacity": [1]}, [job(1, delivery=[1]), job(2, amount=[1])]
    instance = bcp.read(saved(jobs, van, {"capacity": [0]}, van | {"description": "Ann"}))
    assert [kind.count for kind in instance.vehicle_types] == [2, 1]
    routes = written(bcp.solve_vrptw(instance), tmp_path)["routes"]
    assert [(each["vehicle"], each.get("description")) for each in routes] == [
        (7, None),
        (9, "Ann"),
    ]


def test_priority_comes_before_the_tasks_served_and_those_before_the_cost(saved, tmp_path):
    def unassigned(priority):
        jobs = [job(1, delivery=[2], priority=priority), job(2, pickup=[1]), job(3, pickup=[1])]
        path = saved(
            [each | {"delivery": each.get("delivery", [1])} for each in jobs], {"capacity": [2]}
        )
        return [task["id"] for task in written(bcp.solve_vrptw(path), tmp_path)["unassigned"]]

    assert (unassigned(0), unassigned(1)) == ([1], [2, 3])


def test_the_answer_has_each_step_with_its_times_and_its_load(saved, tmp_path):
    lunch = {"id": 4, "service": 100, "time_windows": [[300, 300]]}
    late = {"id": 5, "service": 10, "time_windows": [[5000, 6000]]}
    parcel = {"amount": [2], "pickup": job(1, setup=5), "delivery": job(1, 2, service=20)}
    parcel["delivery"]["time_windows"] = [[1400, 1500]]
    van = {"capacity": [3], "breaks": [lunch, late], "time_window": [0, 9000]}
    instance = bcp.read(saved([], van, shipments=[parcel]))
    report = bcp.check(instance, answer({"type": "pickup", "id": 1}, {"type": "delivery", "id": 1}))
    blank = vars(bcp.solve_vrptw(bcp.Instance([(0, 0)])))
    result = bcp.Result(**blank | {"instance": instance, "routes": report.routes})
    (route,) = written(result, tmp_path)["routes"]
    keys = "type", "arrival", "waiting_time", "setup", "service", "duration", "distance", "load"
    assert [tuple(step[key] for key in keys) for step in route["steps"]] == [
        ("start", 0, 0, 0, 0, 0, 0, [0]),
        ("break", 300, 0, 0, 100, 300, 3000, [0]),
        ("pickup", 700, 0, 5, 0, 600, 6000, [2]),
        ("delivery", 1305, 95, 0, 20, 1200, 12000, [0]),
        ("break", 2620, 2380, 0, 10, 2400, 24000, [0]),
        ("end", 5010, 0, 0, 0, 2400, 24000, [0]),
    ]
    assert (route["cost"], route["service"], route["delivery"]) == (2400, 130, [2])


def test_check_allows_for_the_rounding_of_a_stated_cost_and_no_more(saved):
    path = saved([job(1)], {"costs": {"per_hour": 100}})
    assert [bool(bcp.check(path, answer(1, cost=cost))) for cost in (33, 35)] == [True, False]
    assert not bcp.check(saved([job(1)]), answer(1, cost=1201))


@pytest.mark.parametrize(
    ("given", "fault"),
    [
        (answer(9), "the problem has no job 9"),
        (answer(1, vehicle=3), "the problem has no vehicle 3"),
        ({"code": 3, "error": "Unfound route"}, "Unfound route"),
    ],
)
def test_an_answer_to_another_problem_is_refused(saved, given, fault):
    with pytest.raises(bcp.InputError, match=fault):
        bcp.check(saved([job(1)]), given)


def test_a_vehicles_steps_and_an_answer_are_routes_to_start_from(saved):
    jobs, steps = [job(1), job(2), job(3)], answer(2, 1, 3)["routes"][0]["steps"]
    assert bcp.solve_vrptw(saved(jobs, {"steps": steps}), time_limit=0).cost == 4800
    assert bcp.solve_vrptw(saved(jobs), initial_routes=answer(2, 1, 3), time_limit=0).cost == 4800


def test_a_vehicle_that_is_under_way_keeps_its_id(saved, tmp_path):
    path, start = saved([job(1), job(2)], {}, {}), {"type": "start", "arrival": 0}
    plan = answer(start, {"type": "job", "id": 1, "arrival": 600}, vehicle=8)
    (route,) = written(bcp.solve_vrptw(path, replan=plan, now=300), tmp_path)["routes"]
    assert (route["vehicle"], [step.get("id") for step in route["steps"]]) == (
        8,
        [None, 1, 2, None],
    )


def test_breaks_are_taken_in_the_order_of_their_windows(saved, tmp_path):
    breaks = [{"id": 1, "time_windows": [[900, 900]]}, {"id": 2, "time_windows": [[300, 300]]}]
    (route,) = written(bcp.solve_vrptw(saved([job(1)], {"breaks": breaks})), tmp_path)["routes"]
    assert [step["id"] for step in route["steps"] if step["type"] == "break"] == [2, 1]


def test_a_time_by_type_holds_if_all_who_may_serve_the_task_agree(saved):
    jobs = [job(1, skills=[1], service=5, service_per_type={"new": 9})]
    assert bcp.read(saved(jobs, {"type": "new", "skills": [1]}, {})).service_times[1] == 9
    with pytest.raises(bcp.InputError, match="cannot honour the service_per_type of job 1"):
        bcp.read(saved(jobs, {"type": "new", "skills": [1]}, {"skills": [1]}))


@pytest.mark.parametrize(
    ("jobs", "vehicle", "parts", "fault"),
    [
        ([job(1)], {}, {"matrices": {}}, "no matrices.car.durations; bcp asks no router, so get"),
        ([job(1)], {"profile": "bike"}, {}, "vehicle 7: matrices.bike.durations is missing"),
        ([job(1)], {"max_distance": 5}, {"matrices": {}, "matrix": SECONDS}, "max_distance needs"),
        ([job(4)], {}, {}, "4 rows, too few for the index 4"),
        ([job(1)], {}, {"matrices": {"car": {"durations": [[0, 1], [1]]}}}, "another length"),
        ([job(1), job(1)], {}, {}, "job 1 is there 2 times"),
        ([{"id": 1, "location": [4, 50]}], {}, {}, "job 1 has no location_index"),
        ([job(1)], {"end_index": None, "end": [4, 50]}, {}, "vehicle 7 has no end_index"),
        ([job(1, delivery=[1, 2])], {"capacity": [4]}, {}, "the delivery of job 1 is"),
        ([job(1, priority=101)], {}, {}, r"jobs\[0\].priority"),
        ([job(1, time_windows=[[9, 5]])], {}, {}, "job 1.* runs from 9 to 5"),
        ([], {"capacity": [4], "breaks": [{"id": 2, "max_load": [3]}]}, {}, "max_load of break 2"),
        ([], {"time_window": [0, 9], "breaks": [{"id": 2, "service": 10}]}, {}, "break 2 does not"),
        ([], {"steps": [{"type": "start", "service_at": 5}]}, {}, "service_at is for"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(saved, jobs, vehicle, parts, fault):
    with pytest.raises(bcp.InputError, match=rf"problem\.json: .*{fault}"):
        bcp.read(saved(jobs, vehicle, **parts))


def test_a_key_that_vroom_passes_over_is_named(saved, caplog):
    bcp.read(saved([job(1, time_window=[0, 5])]))
    assert "no effect: 'time_window'" in caplog.text


def test_only_a_problem_of_vrooms_has_an_answer_in_its_terms(kite, tmp_path):
    with pytest.raises(bcp.InputError, match="read from VROOM's input"):
        bcp.solve_vrptw(kite).write(tmp_path / "plan.vroom.json")


@pytest.fixture
def two_alike(saved):
    jobs = [job(place, delivery=[1]) for place in (1, 2)]
    return bcp.read(saved(jobs, *[{"capacity": [1]}] * 2))


@pytest.mark.parametrize("name", ["plan.csv", "plan.html"])
def test_a_hand_out_names_each_vehicle_by_its_own_id(two_alike, tmp_path, name):
    result = bcp.solve_vrptw(two_alike)
    result.write(tmp_path / name)
    for text in str(result), (tmp_path / name).read_text("utf-8"):
        assert "vehicle 8" in text
        assert "or alike" not in text


def test_a_vehicle_keeps_the_id_that_its_schedule_has(two_alike, write, tmp_path):
    plan = write("route,vehicle,name\n1,vehicle 8,job 1\n2,vehicle 7,job 2\n", "plan.csv")
    for _ in range(2):
        plan = bcp.solve_vrptw(two_alike, replan=plan, now=60)
        assert [route["vehicle"] for route in written(plan, tmp_path)["routes"]] == [8, 7]
