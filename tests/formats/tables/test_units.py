import pytest

import bcp

DAY = "name,x,y,opens,closes,{}\nDepot,0,0,07:00,18:00,\nInn,3,4,08:00,12:00,{}\n"
GLOBE = "name,lat,lon,opens,closes\nDepot,48,11,07:00,18:00\nInn,48.09,11,08:00,12:00\n"  # 10 km
LOADS = "name,x,y,{}\nDepot,0,0,\nInn,3,4,{}\nMill,6,8,{}\n"


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Service [sec]", "5400"),
        ("service_time_s", "5400"),
        ("serviceTimeSeconds", "5400"),
        ("servicesecs", "5400"),
        ("Unload Hrs", "1.5"),
        ("Service hours", "1.5"),
        ("Service time in minutes", "90"),
        ("Duration (in hours)", "1.5"),
        ("Dwell time (ms)", "5400000"),
        ("service (h)", "90 min"),
        *(("service", cell) for cell in ("1.5h", "1h30", "1 hr 30 mins", "PT1H30M", "01:30:00")),
    ],
)
def test_a_duration_takes_its_unit_from_the_cell_or_the_heading(read, caplog, heading, cell):
    assert read(DAY.format(heading, cell), speed=30).service_times[1] == 90
    assert not caplog.text


def test_units_may_have_a_row_of_their_own(read):
    text = "name,x,y,weight,service,closes\n,,,t,h,min\nDepot,0,0,0,0,600\nInn,3,4,0.5,1,90\n"
    instance = read(text, capacity="900 kg")
    assert (instance.service_times[1], instance.vehicle_types[0].capacity) == (60, 0.9)


def test_a_plane_keeps_the_unit_of_its_windows(read):
    instance = read("x,y,closes (s),service (min)\n0,0,9000,0\n3,4,600,2\n")
    assert (instance.windows[1], instance.service_times[1]) == (((0, 600),), 120)


@pytest.mark.parametrize(
    ("heading", "cells", "capacity", "demands", "limit"),
    [
        ("weight (t)", ("0.7", "900 kg"), "1500 kg", [0.7, 0.9], 1.5),
        ("weight", ("0.7 t", "900 kg"), "1.5 t", [700, 900], 1500),
        ("Total Weight Lbs", ("100", "200"), "453.59237 kg", [100, 200], 1000),
        ("volume [m³]", ("0.5", "250 l"), "2000 litres", [0.5, 0.25], 2),
        ("pallets", ("2", "3 pallets"), 6, [2, 3], 6),
    ],
)
def test_loads_are_converted_to_the_demands_unit(read, heading, cells, capacity, demands, limit):
    instance = read(LOADS.format(heading, *cells), capacity=capacity)
    assert instance.demands[1:].tolist() == demands
    assert instance.vehicle_types[0].capacity == limit


@pytest.mark.parametrize(
    ("text", "fleet", "message"),
    [
        (
            LOADS.format("pallets", 2, 3),
            "capacity (kg)\n900\n",
            "kg cannot be converted to pallets",
        ),
        (LOADS.format("pallets", 2, 3), "capacity (boxes)\n900\n", "boxes cannot be converted"),
        (LOADS.format("load", "2 kg", "3 l"), "capacity\n900\n", "line 4: l cannot be converted"),
        (LOADS.format("load", "2 kg", "3 t") + "Farm,1,1,4\n", "capacity\n9\n", "line 5: 4 has no"),
        (LOADS.format("load", "2 stone", 3), "capacity\n900\n", "line 3: load is '2 stone'"),
    ],
)
def test_loads_that_cannot_be_compared_are_refused(read, text, fleet, message):
    with pytest.raises(bcp.InputError, match=message):
        read(text, fleet=fleet)


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (LOADS.format("weight (t)", 0.8, 0.9), {"capacity": 1000}, '--capacity "1000 kg"'),
        (LOADS.format("Kisten", 8, 9), {"capacity": 10}, "--column demand=Kisten"),
        (GLOBE, {"times": "0,1200\n1200,0\n"}, "a speed of 0.5 km/h"),
        (DAY.format("service", 5), {"times": "0,900\n900,0\n"}, "takes 900"),
        (DAY.format("service", 5), {"distances": "0,900\n900,0\n", "speed": 30}, "--distance-unit"),
        (DAY.format("service", "5:30"), {"speed": 30}, "mm:ss"),
        ("x,y,closes\n0,0,1715022000\n3,4,1715003100\n", {"speed": 30}, "--distance-unit m"),
        ("x,y\n-73.98,40.75\n-73.91,40.8\n", {}, "look like degrees"),
        ("x,y,closes (h),service\n0,0,17,0\n1,0,12,30\n", {}, "'service' has bare numbers"),
        ("x,y,closes,service (s)\n0,0,900,0\n9,0,500,300\n", {}, "'closes' has bare numbers"),
        (
            "lat,lon\n48,11\n48.1,11\n11.1,48\n48,11.2\n",
            {},
            "line 4: the stop is far from the rest",
        ),
    ],
)
def test_a_reading_that_makes_no_sense_is_asked_about(read, text, options, words):
    with pytest.raises(bcp.InputError, match=words):
        read(text, **options)


@pytest.mark.parametrize(
    "options",
    [
        {"times": "0,1200\n1200,0\n", "time_unit": "s"},
        {"times": "Hours,Depot,Inn\nDepot,0,0.333333333333\nInn,1,0\n"},
        {"times": "Travel times in seconds\n0,1200\n1200,0\n"},
        {"times": "0,20 min\n1h,0\n"},
        {"times": "0:00,0:20\n0:25,0:00\n"},
        {"distances": "m,Depot,Inn\nDepot,0,12000\nInn,9,0\n", "speed": 36},
        {"distances": "0,12000\n9,0\n", "speed": 36},
        {"distances": "0,12000\n9,0\n", "speed": 36000},
        {"distances": "0,12000\n9,0\n", "distance_unit": "metres", "speed": "10 m/s"},
        {"distances": "0,10\n9,0\n", "distance_unit": "mi", "speed": "30 mph"},
        {"distances": "0,10\n9,0\n", "distance_unit": "mi", "speed": "48.28032 km/h"},
    ],
)
def test_a_trip_takes_twenty_minutes_in_any_unit(read, options):
    assert read(GLOBE, **options).time_matrix[0, 1] == pytest.approx(20)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Cost per mile", "3.218688"),
        ("cost/km", "2"),
        ("Distance cost (€/km)", "€2.00"),
        ("cost per 100 km", "200"),
        ("variable cost", "$3.218688/mi"),
    ],
)
def test_a_cost_rate_is_converted_to_the_distances_unit(read, heading, cell):
    fleet = f"count,{heading}\n1,{cell}\n"
    assert read(GLOBE, speed=30, fleet=fleet).vehicle_types[0].distance_cost == 2
    in_metres = read(GLOBE, speed=30, fleet=fleet, distances="0,12000\n9,0\n", distance_unit="m")
    assert in_metres.vehicle_types[0].distance_cost == 0.002


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("late cost per hour", "30"), ("penalty (/s)", ".00833333333333333"), ("penalty", "30/h")],
)
def test_lateness_is_charged_by_the_minute(read, heading, cell):
    instance = read(f"x,y,soft due,{heading}\n0,0,,\n3,4,09:00,{cell}\n", speed=30)
    assert instance.lateness_costs[1] == 0.5


def test_an_option_does_not_overrule_the_unit_that_a_matrix_states(read):
    table = '{"durations": [[0, 600], [600, 0]]}\n'
    instance = read("name,closes\nDepot,9000\nInn,4000\n", times=table, time_unit="min")
    assert (instance.time_matrix[0, 1], instance.windows[1]) == (10, ((0, 4000),))


def test_miles_beside_latitudes_are_refused(read):
    with pytest.raises(bcp.InputError, match="the distances are in km"):
        read("lat,lon\n52,5\n52.1,5\n", distance_unit="mi")


@pytest.mark.parametrize(("notation", "minutes"), [("mm:ss", 2.5), ("hh:mm:ss", 150)])
def test_a_service_may_be_headed_as_minutes_and_seconds(read, notation, minutes):
    instance = read(f"lat,lon,service ({notation})\n52,5,\n52.1,5,02:30\n", speed=30)
    assert instance.service_times[1] == minutes
