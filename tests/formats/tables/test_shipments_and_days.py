"""Shipments, ties, homes, breaks, speeds, trips, releases and set-ups in tables."""

import math

import pytest

import bcp
from bcp import Break, InputError, Shipment

DAY = "name,x,y,window\nDepot,0,0,07:00-18:00\nInn,0,30,\nMill,40,30,\n"
TWO_ROWS = (
    "order,name,type,x,y,kg\n,Depot,depot,0,0,\n7,Inn,delivery,0,3,{}\n007,Mill,pickup,4,3,{}\n"
)


@pytest.mark.parametrize("amounts", [(5, 5), (-5, 5), ("", 5), (5, "")])
def test_two_rows_that_share_an_order_are_a_shipment(read, amounts):
    instance = read(TWO_ROWS.format(*amounts), capacity=9)
    assert instance.shipments == (Shipment(2, 1, 5),)
    assert not instance.demands.any() | instance.pickups.any()


def test_a_shared_name_makes_a_shipment_only_when_confirmed(read):
    stops = TWO_ROWS.format(5, 5).replace("order", "customer")
    with pytest.raises(InputError, match="--column pair=customer"):
        read(stops, capacity=9)
    assert read(stops, capacity=9, columns={"pair": "customer"}).shipments == (Shipment(2, 1, 5),)
    assert not read(stops, capacity=9, columns={"ignore": "customer"}).shipments


@pytest.mark.parametrize(
    "header",
    [
        "order,pickup lat,pickup lon,pickup window,delivery lat,delivery lon,window,service,kg",
        "Job,From Lat,From Lng,Collection slot,To Lat,To Lng,Delivery window,Dwell,Weight (kg)",
        "id,lat_pickup,lon_pickup,PickupHours,dropoff_lat,dropoff_lon,tw,service time,pickup kg",
    ],
)
def test_a_row_with_two_places_is_a_shipment(read, header):
    rows = "C1,52.1,5.2,09:00-10:00,52.2,5.3,11:00-12:00,10,5\nC2,,,,52.3,5.1,,20,\n"
    instance = read(f"{header}\n{rows}", depot="52.0,5.0", capacity=9, speed=30, skip_cost=50)
    assert instance.shipments == (Shipment(1, 2, 5),)
    assert instance.coordinates[1:].tolist() == [[52.1, 5.2], [52.2, 5.3], [52.3, 5.1]]
    assert instance.windows[1:3] == (((540, 600),), ((660, 720),))
    assert instance.service_times.tolist() == [0, 10, 10, 20]
    assert instance.skip_costs.tolist() == [math.inf, 0, 50, 50]
    assert not instance.demands.any() | instance.pickups.any()


@pytest.mark.parametrize(
    "header", ["order,from,to", "order,pickup address,delivery address", "order,origin,location"]
)
def test_both_places_of_a_row_are_found_in_a_matrix(read, header):
    matrix = ",Inn,Yard,Mill\nInn,0,1,2\nYard,30,0,40\nMill,500,600,0\n"
    instance = read(f"{header}\nC1,Mill,Inn\n", depot="Yard", distances=matrix)
    assert bcp.check(instance, [instance.shipments[0].stops]).cost == 40 + 500 + 1


@pytest.mark.parametrize(
    "stops",
    [
        "order,x,y,pickup,delivery\nA,0,3,5,0\nA,4,3,0,5\n",
        "order,from x,from y,to x,to y,pickup kg,delivery kg\nA,0,3,4,3,5,5\n",
    ],
)
def test_a_shipment_may_have_its_amount_under_both_headings(read, stops):
    instance = read(stops, depot=(0, 0), capacity=9)
    assert instance.shipments == (Shipment(1, 2, 5),)
    assert not instance.demands.any() | instance.pickups.any()


def test_each_end_of_a_row_is_handed_out_with_its_own_address_and_phone(read):
    header = "from x,from y,x,y,pickup address,delivery address,pickup phone,delivery phone"
    source = read(f"{header}\n0,3,4,3,A St 1,B St 2,+311234567,+317654321\n", depot=(0, 0)).source
    assert source.headings == ("address", "phone")
    assert source.cells[1:] == (("A St 1", "+311234567"), ("B St 2", "+317654321"))


def test_a_shipment_is_not_collected_before_it_is_ready(read):
    stops = "from x,from y,to x,to y,ready time,due time\n0,3,4,3,09:00,12:00\n"
    assert read(stops, depot=(0, 0), speed=30).windows[1] == ((540, math.inf),)


@pytest.mark.parametrize(("cells", "option"), [(("", 50), None), ((50, ""), None), (("", ""), 50)])
def test_one_skip_cost_is_for_both_rows_of_a_shipment(read, cells, option):
    stops = TWO_ROWS.format(*cells).replace("kg", "skip cost")
    assert bcp.check(read(stops, skip_cost=option), []).cost == 50


def test_half_of_a_shipment_is_kept_only_when_confirmed(read):
    stops = TWO_ROWS.format(5, 5)
    with pytest.raises(InputError, match="line 3: '007' has lost its other end"):
        read(stops, capacity=9, rows={"ignore": "name:Mill"})
    assert read(stops, capacity=9, rows={"ignore": "name:Mill", "keep": "line 3"}).demands[1] == 5


def test_a_vehicle_that_is_out_of_use_is_no_choice(read):
    fleet = "name,count\nRed,0\nBlue,1\n"
    assert read("x,y,driver\n0,0,\n0,1,Red or Blue\n", fleet=fleet).skills[1] == ("vehicle blue",)
    with pytest.raises(InputError, match="'red', which is no vehicle in use"):
        read("x,y,driver\n0,0,\n0,1,Red\n", fleet=fleet)


@pytest.mark.parametrize("stops", [DAY, DAY.replace("07:00-18:00", "")])
@pytest.mark.parametrize(("typed", "start"), [("1:00-1:30", 780), ("12:30-1:00", 750)])
def test_lunch_on_a_twelve_hour_clock_is_by_day(read, stops, typed, start):
    for options in {"breaks": typed}, {"fleet": f"count,lunch\n1,{typed}\n"}:
        assert read(stops, speed=60, **options).vehicle_types[0].breaks == (
            Break(30, (start, start)),
        )


@pytest.mark.parametrize(
    ("shift", "start"), [("8:00-5:00", 960), ("3:00-18:00", 240), ("20:00-06:00", 1680)]
)
def test_a_break_at_four_is_in_the_shift(read, shift, start):
    (van,) = read("x,y\n0,0\n0,1\n", speed=60, shift=shift, breaks="4:00-4:30").vehicle_types
    assert van.breaks == (Break(30, (start, start)),)


def test_a_release_before_dawn_is_read_only_when_confirmed(read):
    stops = "name,x,y,window,release\nDepot,0,0,07:00-18:00,\nInn,0,3,,1:00\n"
    with pytest.raises(InputError, match="has 1:00, before the working day; add AM or PM"):
        read(stops, speed=60)
    assert read(stops, speed=60, columns={"release (hhmm)": "release"}).release_times[1] == 60


@pytest.mark.parametrize(
    ("hours", "options", "opens"),
    [
        ("", {"shift": "08:00-17:00"}, 13),
        ("", {"fleet": "type,shift\nvan,08:00-12:00\nbike,12:00-17:00\n"}, 13),
        ("00:00-24:00", {"shift": "08:00-17:00"}, 13),
        ("", {"fleet": "type,count,shift\nvan,1,08:00-17:00\nbike,1,\n"}, 1),
        ("", {"fleet": "type,shift\nvan,08:00-17:00\nbike,00:30-06:00\n"}, 1),
        ("", {"breaks": "12:00-12:30"}, 1),
        ("", {"shift": "22:00-06:00"}, 25),
        ("22:00-06:00", {"fleet": "type,shift\nvan,01:30-05:00\n"}, 25),
    ],
)
def test_the_shifts_tell_the_afternoon_from_the_night(read, hours, options, opens):
    stops = f"name,x,y,window\nDepot,0,0,{hours}\nInn,0,3,1:00-3:00\n"
    assert read(stops, speed=30, **options).windows[1] == ((60 * opens, 60 * opens + 120),)


@pytest.mark.parametrize(
    ("heading", "word", "field", "value"),
    [("ends at", "none", "returns", False), ("trips per day", "unlimited", "max_trips", None)],
)
def test_a_word_that_fills_a_column_counts_under_any_heading(read, heading, word, field, value):
    (van,) = read(DAY, speed=30, fleet=f"type,{heading}\nvan,{word}\n").vehicle_types
    assert getattr(van, field) is value


def test_a_stop_is_tied_to_the_vehicles_that_it_names(read):
    stops = "name,x,y,driver\nDepot,0,0,\nA,0,1,red\nB,0,2,Blue or Green\nC,0,3,\n"
    instance = read(stops, fleet="name,count\nRed,1\nBlue,1\nGreen,1\n")
    may_serve = [
        [c for c in (1, 2, 3) if {*instance.skills[c]} <= {*v.skills}]
        for v in instance.vehicle_types
    ]
    assert may_serve == [[1, 3], [2, 3], [2, 3]]


def test_a_stop_is_tied_to_the_depot_that_it_names(read):
    instance = read("name,type,x,y,depot\nNorth,depot,0,10,\nSouth,depot,0,0,\nA,,0,9,South\n")
    assert bcp.solve_vrptw(instance).cost == 18


def test_vehicles_start_from_their_homes(read):
    fleet = "id,home x,home y\nnorth,0,0\neast,20,0\ntwin,0,0\n"
    instance = read("id,x,y\nJ1,0,3\nJ2,4,3\nJ3,20,4\n", fleet=fleet)
    assert [vehicle.depot for vehicle in instance.vehicle_types] == [0, 1, 0]
    assert bcp.solve_vrptw(instance).cost == 20
    mixed = read(DAY, fleet="id,count,x,y\nnorth,1,5,5\npool,2,,\n", speed=60)
    assert [mixed.names[v.depot] for v in mixed.vehicle_types] == ["north home", "Depot"]


@pytest.mark.parametrize(
    ("header", "row", "breaks"),
    [
        ("lunch", "12:00-12:30", [Break(30, (720, 720))]),
        ("breaks", "3-3:15 PM; 10:00-10:15", [Break(15, (600, 600)), Break(15, (900, 900))]),
        ("break,break duration", "11:30-13:30,45", [Break(45, (690, 765))]),
        ("break window,break (h)", "11:30-13:30,0.5", [Break(30, (690, 810))]),
        ("break start,break length", "12:00,30 min", [Break(30, (720, 720))]),
        ("break 1,break 2 start,break 2 end", ",14:00,14:10", [Break(10, (840, 840))]),
    ],
)
def test_a_fleet_has_breaks(read, header, row, breaks):
    instance = read(DAY, fleet=f"count,{header}\n1,{row}\n", speed=60)
    assert list(instance.vehicle_types[0].breaks) == breaks


def test_the_option_gives_each_shift_the_breaks_that_it_holds(read):
    fleet = "count,shift\n1,15:00-22:00\n1,22:00-06:00\n"
    options = {"breaks": ["30 min in 17:00-19:00", "02:00-02:15"], "speed": 60}
    day, night = read("name,x,y\nDepot,0,0\nInn,0,30\n", fleet=fleet, **options).vehicle_types
    assert (day.breaks, night.breaks) == ((Break(30, (1020, 1110)),), (Break(15, (1560, 1560)),))


def test_a_fleet_has_speeds_trips_and_limits_on_driving(read):
    fleet = "count,speed (mph),max trips,driving hours\n1,1e1,2,4.5\n1,15 km/h,unlimited,\n1,,,\n"
    options = {"fleet": fleet, "speed": 60, "distance_unit": "km"}
    rows = [(v.speed, v.max_trips, v.max_driving_time) for v in read(DAY, **options).vehicle_types]
    assert rows == [(16.09344, 2, 270), (15, None, None), (None, 1, None)]
    assert [v.max_trips for v in read(DAY, max_trips=3, **options).vehicle_types] == [2, 3, 3]


def test_releases_and_set_ups_are_in_the_plans_units(read):
    rows = "Depot,0,0,22:00-06:00,,\nA,0,3,,01:00,90\nB,0,4,,21:00,\n"
    instance = read(f"name,x,y,window,released,set-up (s)\n{rows}", speed=60)
    assert instance.release_times.tolist() == [0, 1500, 1260]
    assert instance.setup_times.tolist() == [0, 1.5, 0]


@pytest.mark.parametrize(
    ("stops", "options", "message"),
    [
        (TWO_ROWS.format(4, 5), {"capacity": 9}, "line 3: the load differs from that of its"),
        (TWO_ROWS.format("", "") + "7,Bar,delivery,1,1,\n", {}, "line.s. 3, 4, 5, but a shipment"),
        (TWO_ROWS.format(-5, 5).replace("7,Inn", "8,Inn"), {"capacity": 9}, "a load is negative"),
        (
            "name,x,y,van\nDepot,0,0,\nA,0,1,Rde\n",
            {"fleet": "id,count\nRed,1\n"},
            "'rde', which is no",
        ),
        (DAY, {"fleet": "count,break (min)\n1,30\n"}, "duration needs one span of time"),
        (DAY, {"fleet": "count,break start\n1,12:00\n"}, "a break needs a start and an end"),
        (
            DAY,
            {"fleet": "count,shift,break\n1,07:00-12:00,12:00-12:30\n"},
            "line 2: a break does not",
        ),
        (DAY, {"fleet": "count,lat,lon\n1,52.1,5.1\n"}, "the same kind of coordinates"),
        (DAY, {"fleet": "count,break end,break (min)\n1,13:00,30\n"}, "a break needs a start"),
        (DAY, {"fleet": "count,break start,break length\n1,12:00,30:00\n"}, "in hours or in min"),
        ("x,y,window,setup\n0,0,07:00-18:00,\n0,1,,5:00\n", {}, "in hours or in minutes"),
        (DAY, {"fleet": "count,max speed\n1,90\n"}, "'max speed' holds numbers"),
        (DAY, {"fleet": "count,speed_ms\n1,5\n"}, "'speed_ms' holds numbers"),
        (DAY, {"fleet": "count,speed (%)\n1,80\n"}, "has no unit that is known"),
        (DAY, {"fleet": "count,speed (km/u)\n1,80\n"}, "has no unit that is known"),
        (
            "from x,from y,x,y,pickup date,delivery date\n0,3,4,3,2024-05-06,2024-05-07\n",
            {"depot": (0, 0)},
            "'pickup date' holds times",
        ),
        (DAY, {"breaks": "13:00-12:00", "speed": 60}, "ends before it starts"),
        (DAY, {"breaks": "30 min"}, "write it as in 12:00-12:30"),
        (DAY, {"breaks": "2 h in 12:00-13:00", "speed": 60}, "longer than the span"),
        (DAY, {"breaks": "12:00-13:00", "shift": "14:00-18:00", "speed": 60}, "no vehicle's shift"),
    ],
)
def test_a_fault_is_named(read, stops, options, message):
    with pytest.raises(InputError, match=message):
        read(stops, **options)
