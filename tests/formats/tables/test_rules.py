"""The columns for several loads, pickups, skills, optional stops, and the vehicles' own rules."""

import math

import pytest

import bcp

DAY = "name,lat,lon,window\nDepot,52,5,07:00-18:00\nInn,52.1,5,\n"
PLANE = "name,x,y,opens,closes\nDepot,0,0,0,900\nInn,3,4,600,720\n"


def stops(headings, cells):
    return f"name,x,y,{headings}\nDepot,0,0{',' * (1 + headings.count(','))}\nInn,3,4,{cells}\n"


def fleet(headings, cells):
    return f"name,count,{headings}\nvan,1,{cells}\n"


@pytest.mark.parametrize(
    ("headings", "limits", "demand", "capacity"),
    [
        ("Weight (kg),Volume (m3)", "8 m3, 1 t", [4, 2], (1000, 8)),
        ("weight,volume", "900,8", [4, 2], (900, 8)),
        ("weight,cbm", (900, None), [4, 2], (900, math.inf)),
        ("Gross wt,Cube", fleet("Max volume,Payload", "8,900"), [4, 2], (900, 8)),
        ("weight_kg,volume_m3", fleet("capacity_m3,capacity_kg", "8,900"), [4, 2], (900, 8)),
        ("pallets,weight", fleet("max weight,pallet spaces", "900,0"), [4, 2], (0, 900)),
        ("demand_1,demand_2", fleet("capacity 2,capacity 1", "8,900"), [4, 2], (900, 8)),
        ("qty,volume", fleet("capacity,max volume", "900,8"), [4, 2], (900, 8)),
        ("weight,volume", "8 m3", 2, 8),
        ("demand,packages", 9, 4, 9),
        ("demand,delivery", 9, 4, 9),
        ("quantity,weight", fleet("max weight,max volume", "900,8"), 2, 900),
    ],
)
def test_the_capacities_decide_which_columns_are_loads(read, headings, limits, demand, capacity):
    option = "fleet" if "\n" in str(limits) else "capacity"
    instance = read(stops(headings, "4,2"), columns={"ignore": "*"}, **{option: limits})
    assert (instance.demands[1].tolist(), instance.vehicle_types[0].capacity) == (demand, capacity)


def test_columns_of_any_name_may_be_chosen_as_loads(read):
    instance = read(
        stops("Kisten,Raum", "4,2"), capacity=[9, 3], columns={"demand": ["Kisten", "Raum"]}
    )
    assert instance.demands[1].tolist() == [4, 2]


def test_a_chosen_demand_is_the_one_that_a_lone_capacity_limits(read):
    text, vans = stops("weight,volume", "4,2"), fleet("payload", "9")
    assert read(text, fleet=vans, columns={"demand": "volume", "ignore": "*"}).demands[1] == 2


@pytest.mark.parametrize(
    ("headings", "cells", "capacity", "demand", "pickup"),
    [
        ("Delivery,Pickup", "4,2", 9, 4, 2),
        ("weight (kg),returns", "4,0.5 t", 900, 4, 500),
        ("collection", "2", 9, 0, 2),
        ("weight,volume,pickup volume", "4,2,1", "9,3", [4, 2], [0, 1]),
    ],
)
def test_a_pickup_belongs_to_its_load(read, headings, cells, capacity, demand, pickup):
    instance = read(stops(headings, cells), capacity=capacity)
    assert (instance.demands[1].tolist(), instance.pickups[1].tolist()) == (demand, pickup)


def test_skills_are_lists_in_any_case(read):
    instance = read(
        stops("Requirements", '"Tail  Lift; cold"'),
        fleet=fleet("Equipment", "COLD + tail lift/ADR"),
    )
    assert instance.skills == ((), ("cold", "tail lift"))
    assert instance.vehicle_types[0].skills == ("adr", "cold", "tail lift")


@pytest.mark.parametrize(("cell", "cost"), [("€ 25", 25), ("", math.inf), ("Required", math.inf)])
def test_a_stop_with_a_skip_cost_is_optional(read, cell, cost):
    instance = read(stops("Prize", cell))
    assert instance.skip_costs[1] == cost
    account = "'Prize': skip cost"
    assert ("Columns", account) in instance.source.understood


@pytest.mark.parametrize(
    ("headings", "cells", "field", "value"),
    [
        ("Shift", "8:00-4:30 PM", "shift", (480, 990)),
        ("Working hours", "08:00 to 16:00", "shift", (480, 960)),
        ("Start,End", "08:00,", "shift", (480, math.inf)),
        ("shift_start,shift_end", "0800,1600", "shift", (480, 960)),
        ("Working hours", "7.5", "max_duration", 450),
        ("Max hours", "30", "max_duration", 1800),
        ("max_duration", "7h 30m", "max_duration", 450),
        ("Max route time (s)", "600", "max_duration", 10),
        ("Shift length", "8 h", "max_duration", 480),
        ("max duration", "400", "max_duration", 400),
        ("max duration", "unlimited", "max_duration", None),
        ("Hourly rate", "£30", "duration_cost", 0.5),
        ("Cost per hour", "30", "duration_cost", 0.5),
        ("duration cost", "30/h", "duration_cost", 0.5),
        ("Range (mi)", "100", "max_distance", 160.9344),
        ("Max drops", "12", "max_stops", 12),
        ("Max km", "80", "max_distance", 80),
        ("Return to depot?", "No", "returns", False),
        ("returns", "", "returns", True),
        ("Ends at", "last stop", "returns", False),
    ],
)
def test_a_vehicles_rules_come_in_the_plans_units(read, headings, cells, field, value):
    (van,) = read(DAY, fleet=fleet(headings, cells), speed=30).vehicle_types
    assert getattr(van, field) == value


def test_a_route_may_end_at_another_depot(read):
    text = "name,type,x,y\nNorth,depot,0,9\nSouth,depot,0,0\nInn,,1,1\n"
    assert read(text, fleet=fleet("depot,end depot", "North,south")).vehicle_types[0].end_depot == 1


@pytest.mark.parametrize(
    "given", [{"fleet": fleet("shift", "22:00-06:00")}, {"shift": "22:00-06:00"}]
)
def test_a_night_shift_puts_early_windows_on_the_next_day(read, given):
    instance = read("name,lat,lon,window\nDepot,52,5,\nInn,52.1,5,01:00-02:00\n", speed=30, **given)
    assert (instance.vehicle_types[0].shift, instance.windows[1]) == ((1320, 1800), ((1500, 1560),))


def test_shifts_in_bare_numbers_stay_as_they_are(read):
    (van,) = read(
        PLANE, fleet=fleet("shift start,shift end,max duration", "5,800,20")
    ).vehicle_types
    assert (van.shift, van.max_duration) == ((5, 800), 20)


def test_an_options_limit_and_the_fleets_both_hold(read):
    vans = "count,shift,max hours\n1,06:00-14:00,4\n1,15:00-22:00,9\n1,01:00-03:00,\n"
    instance = read(DAY, fleet=vans, speed=30, shift="12:00-20:00", max_duration="6 h")
    limits = [(vehicle.shift, vehicle.max_duration) for vehicle in instance.vehicle_types]
    assert limits == [((720, 840), 240), ((900, 1200), 360)]


def test_the_price_of_the_option_spares_a_stop_that_is_required(read):
    instance = read(stops("skip cost", "required") + "Mill,1,1,\n", skip_cost=7)
    assert instance.skip_costs[1:].tolist() == [math.inf, 7]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (stops("weight,volume", "4,2"), {"capacity": 9}, "line 1: .* could each be the load"),
        (stops("weight", "4"), {"capacity": "9 kg, 2 m3"}, "line 1: the capacity has 2 loads"),
        (stops("weight,volume,pickup", "4,2,1"), {"capacity": "9,2"}, "'pickup' holds loads"),
        (stops("qty", "4"), {"fleet": fleet("max kg,max m3", "9,2")}, "no capacity limits"),
        (stops("type,qty", "Delivery + pickup,4"), {}, "line 3: .* unknown kind of row"),
        (
            "id,type,x,y,qty\n0,depot,0,0,\nA7,pickup,1,1,4\nA7,delivery,2,2,4\n",
            {},
            "line 4: 'A7' is collected in one row and delivered in another",
        ),
        (stops("qty", "-4"), {"capacity": 9}, "line 3: a load is negative"),
        (stops("skills", "crane or ramp"), {}, "line 3: .* needs all of its skills"),
        (stops("skip cost", "-4"), {}, "line 3: skip_costs has -4"),
        (DAY, {"fleet": fleet("shift", "16:00-15:00")}, "fleet.csv, line 2: the window from 16"),
        (DAY, {"fleet": fleet("shift", "6:00-9:00; 10:00-12:00")}, "line 2: a vehicle has one"),
        (DAY, {"fleet": fleet("max distance", "0")}, "line 2: max distance is 0"),
        (DAY, {"fleet": fleet("returns", "maybe")}, "line 2: returns is 'maybe'"),
        (DAY, {"fleet": fleet("end depot", "Home")}, "line 2: the end depot is 'Home'"),
        (
            PLANE,
            {"fleet": fleet("shift", "08:00-16:00")},
            "shifts, breaks or releases are clock times",
        ),
        (PLANE, {"fleet": fleet("max hours", "8")}, "the stops' times have no unit"),
    ],
)
def test_a_rule_that_is_in_doubt_is_refused(read, text, options, message):
    with pytest.raises(bcp.InputError, match=message):
        read(text, speed=30, **options)


@pytest.mark.parametrize("name", ["Start", "Open"])
def test_a_depot_of_any_name_can_be_an_end_depot(read, name):
    stops = f"name,x,y,type\n{name},0,0,depot\nNorth,0,9,depot\nInn,0,3,\n"
    (vehicle,) = read(stops, fleet=f"depot,end depot,count\nNorth,{name},1\n").vehicle_types
    assert (vehicle.depot, vehicle.end_depot, vehicle.returns) == (1, 0, True)


@pytest.mark.parametrize(("row", "currency"), [("5,2", "EUR"), ("5 eur,2", "EUR"), ("5,$2", None)])
def test_the_unit_of_cost_is_the_one_currency_that_is_named(read, row, currency):
    vans = f"count,fixed cost (EUR),distance cost\n1,{row}\n"
    assert read("x,y\n0,0\n1,1\n", fleet=vans).source.units.get("cost") == currency
