import math

import pytest

import bcp

INF = math.inf


def globe(*rows, header="opens,closes"):
    """A depot and customers a few kilometres apart, with these further cells."""
    lines = [f"{48 + index / 50},11,{row}" for index, row in enumerate(rows)]
    return "\n".join([f"lat,lon,{header}", *lines, ""])


def plane(*rows, header="opens,closes"):
    return "\n".join([f"x,y,{header}", *(f"{3 * i},0,{row}" for i, row in enumerate(rows)), ""])


@pytest.mark.parametrize(
    ("cell", "windows"),
    [
        ("2:00-2:30 PM", [(840, 870)]),
        ("2-4pm", [(840, 960)]),
        ("11-1 p.m.", [(660, 780)]),
        ("11:30 - 12:30 PM", [(690, 750)]),
        ("12-2 PM", [(720, 840)]),
        ("9 AM to 11", [(540, 660)]),
        ("10am-2", [(600, 840)]),
        ("9.15am\N{EN DASH}noon", [(555, 720)]),
        ("09:00-9:00 PM", [(540, 1260)]),
        ("9-11:30", [(540, 690)]),
        ("8h-12h", [(480, 720)]),
        ("8-12h", [(480, 720)]),
        ("8h30 à 10h15", [(510, 615)]),
        ("8.30-12.00 Uhr", [(510, 720)]),
        ("0830-0945", [(510, 585)]),
        ("0830 hrs - 1400 hrs", [(510, 840)]),
        ("8-10am & 2-4pm", [(480, 600), (840, 960)]),
        ("08:00-10:00 / 14:00-16:00", [(480, 600), (840, 960)]),
        ("08:00-10:00 14:00-16:00", [(480, 600), (840, 960)]),
        ("from 9:00 to 10:00", [(540, 600)]),
        ("by 10:30", [(0, 630)]),
        ("after 2 PM", [(840, INF)]),
        ("Any time", [(0, INF)]),
        ("6 PM-12 AM", [(1080, 1440)]),
        ("10-2 AM", [(1320, 1560)]),
    ],
)
def test_a_window_is_read_as_it_was_typed(read, cell, windows):
    instance = read(plane("06:00-23:00", cell, header="window"), speed=30)
    assert list(instance.windows[1]) == windows


@pytest.mark.parametrize(
    ("depot", "stop", "unit"),
    [
        ("0600,1900", "0915,1345", None),
        ("06.00,19.00", "09.15,13.45", None),
        ("0.25,0.791666667", "0.385416667,0.572916667", None),
        ("45418.25,45418.791667", "45418.385417,45418.572917", None),
        ("1714975200,1715022000", "1714986900,1715003100", None),
        ("1714975200000,1715022000000", "1714986900000,1715003100000", None),
        ("6/5/2024 6:00 AM,6/5/2024 7:00 PM", "6/5/2024 9:15 AM,6/5/2024 1:45 PM", None),
        ("06.05.2024 06:00,06.05.2024 19:00", "09:15,13:45", None),
        ("2024-05-06T06:00+02:00,2024-05-06T17:00Z", "2024-05-06T07:15Z,2024-05-06T11:45Z", None),
        ("360,1140", "555,825", None),
        ("600,1900", "915,1345", "hhmm"),
        ("6,19", "9.25,13.75", "h"),
        ("6,19", "9.15,13.45", "hhmm"),
        ("21600,68400", "33300,49500", None),
        ("6:00,19:00", "9:15,1:45", None),
        ("6:00,19:00", "915,1345", "hhmm"),
    ],
)
def test_one_day_in_many_notations_with_a_question_for_each_guess(read, depot, stop, unit):
    if unit:
        with pytest.raises(bcp.InputError, match=rf'--column "opens \({unit}\)=opens"'):
            read(globe(depot, stop), speed=30)
    columns = {f"{end} ({unit})": end for end in ("opens", "closes")} if unit else None
    instance = read(globe(depot, stop), speed=30, columns=columns)
    assert instance.windows == (((360, 1140),), ((555, 825),))


@pytest.mark.parametrize(
    ("rows", "window"),
    [
        (("0,1000", "0,900"), (0, 900)),
        (("0,24", "9,17"), (9, 17)),
        (("0,50.00", "12.50,41.00"), (12.5, 41)),
        (("0,1", "0.25,0.75"), (0.25, 0.75)),
        (("1714975200,1715022000", "1714986900,1715003100"), (1714986900, 1715003100)),
    ],
)
def test_numbers_in_a_plane_stay_as_they_are(read, caplog, rows, window):
    instance = read(plane(*rows))
    assert (instance.windows[1], instance.clock, caplog.text) == ((window,), False, "")


@pytest.mark.parametrize(
    "rows", [("0,2000", "0,1500"), ("0,99999", "0,1500"), ("0,4000", "0,1500")]
)
def test_minutes_from_the_start_stay_minutes_beside_latitudes(read, rows):
    assert read(globe(*rows), speed=30).windows[1] == ((0, 1500),)


def test_what_looks_like_clock_times_in_a_plane_is_asked_about(read):
    text = plane("700,1800", "830,1015")
    with pytest.raises(bcp.InputError, match="hhmm"):
        read(text, speed=30)
    assert read(text, speed=30, time_unit="hhmm").windows[1] == ((510, 615),)


def test_a_unit_settles_small_numbers_beside_latitudes(read, caplog):
    instance = read(globe("0,30", "9,17"), speed=30, columns={"closes (min)": "closes"})
    assert (instance.windows[1], caplog.text) == (((9, 17),), "")


@pytest.mark.parametrize(
    ("depot", "stop", "windows"),
    [
        ("21:00,05:00", "00:30,02:00", [(1470, 1560)]),
        ("21:00,29:00", "00:30,02:00", [(1470, 1560)]),
        ("2100,0500", "2330,0100", [(1410, 1500)]),
        ("21:00,05:00", ",02:00", [(0, 1560)]),
        ("21:00,05:00", "03:00,", [(1620, INF)]),
        ("21:00,05:00", "04:00,22:00", [(240, 1320), (1680, 2760)]),
        ("06:00,02:00", "08:00,10:00", [(480, 600)]),
        ("06:00,72:00", "01:00,03:00", [(60, 180)]),
    ],
)
def test_a_night_shifts_windows_fall_on_the_right_day(read, depot, stop, windows):
    assert list(read(plane(depot, stop), speed=30).windows[1]) == windows


def test_the_night_is_found_where_the_depot_has_no_hours(read):
    instance = read(plane(",", "22:00,02:00", "01:00,03:00"), speed=30)
    assert instance.windows[1:] == (((1320, 1560),), ((1500, 1620),))


def test_dates_count_from_the_first_midnight_and_come_back_in_the_plan(read):
    rows = "30/04/2024 20:00,02/05/2024 06:00", "01/05/2024 08:00,01/05/2024 09:00"
    instance = read(plane(*rows), speed=30)
    assert instance.windows == (((1200, 3240),), ((1920, 1980),))
    assert "2024-05-01 07:54 to 2024-05-01 08:06" in str(bcp.solve_vrptw(instance, threads=1))


def test_a_range_may_have_one_date(read):
    rows = "2024-05-06 06:00 - 2024-05-07 18:00", "2024-05-07 08:00-10:00"
    assert read(plane(*rows, header="window"), speed=30).windows[1] == ((1920, 2040),)


@pytest.mark.parametrize(
    ("stop", "message"),
    [
        ("3:00 PM,1:15 PM", "line 3: the window from 3:00 PM to 1:15 PM closes before it opens"),
        ("9:00,8:00", "line 3: the window from 9:00 to 8:00 closes before it opens"),
        ("13:00 PM,14:00", "line 3: opens is 13:00 PM, which is not a time of day"),
        ("morning,12:00", "line 3: opens is 'morning'"),
        ("2024-02-30 08:00,12:00", "line 3: opens is 2024-02-30 08:00, which is not a date"),
        ("01/02/2024 08:00,02/01/2024 09:00", "the day or the month first"),
    ],
)
def test_a_fault_is_quoted_as_it_was_typed(read, stop, message):
    with pytest.raises(bcp.InputError, match=message):
        read(plane("07:00,18:00", stop), speed=30)


@pytest.mark.parametrize(
    ("times", "service", "minutes"),
    [("07:00,18:00", "12", 12), ("25200,64800", "600", 10), ("1714975200,1715022000", "10", 10)],
)
def test_a_bare_service_time_is_in_the_one_unit_that_makes_sense(read, times, service, minutes):
    text = globe(f"{times},0", f"{times},{service}", header="opens,closes,service")
    assert read(text, speed=30).service_times[1] == minutes


def test_a_day_in_seconds_is_in_seconds_throughout(read):
    text = globe("25200,64800,0", "28800,29400,300", header="opens,closes,service")
    instance = read(text, times="0,240\n250,0\n", fleet="count,max duration\n1,3600\n")
    assert (instance.windows[1], instance.vehicle_types[0].max_duration) == (((480, 490),), 60)
    assert (instance.service_times[1], instance.time_matrix[0, 1]) == (5, 4)


@pytest.mark.parametrize("table", [plane, globe])
def test_bare_windows_share_the_seconds_of_a_matrix_if_the_day_is_long_enough(read, table):
    matrix = "s,0,1\n0,0,600\n1,600,0\n"
    instance = read(table("0,7200", "0,900"), times=matrix)
    assert instance.windows[0][0][1] / instance.time_matrix[0, 1] == 12
    with pytest.raises(bcp.InputError, match="could be in several units"):
        read(table("0,1080", "0,900"), times=matrix)


def test_a_time_unit_of_hours_may_not_be_meant_for_the_service(read):
    text = globe("7,18,0", "8,12,{}", header="opens,closes,service")
    assert read(text.format(0.5), speed=30, time_unit="h").service_times[1] == 30
    with pytest.raises(bcp.InputError, match="'service' has bare numbers"):
        read(text.format(5), speed=30, time_unit="h")


def test_a_window_before_dawn_with_no_am_is_in_the_afternoon(read):
    instance = read(plane("7:00,18:00", "1:00,3:00", "01:00,03:00"), speed=30)
    assert instance.windows[1:] == (((780, 900),), ((60, 180),))


def test_equal_ends_are_around_the_clock_for_a_depot_and_an_appointment_for_a_stop(read):
    instance = read(plane("06:00,06:00", "09:00,09:00", "00:00,00:00"), speed=30)
    assert instance.windows == (((360, 1800),), ((540, 540),), ((0, 1440),))
