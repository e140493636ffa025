"""What the page says, read with no browser. `whole_day` tells the day that most tests use."""

import re
from dataclasses import replace
from html.parser import HTMLParser

import pytest

import bcp
from bcp.formats.plans import page
from bcp.formats.plans.page.sheets import dialled
from bcp.formats.plans.page.totals import verdict
from tests.tools.days import HOSTILE, bakery, planned, whole_day


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts, self.attributes = [], [], []
        self.feed(html)
        self.text = " ".join(" ".join(self.texts).replace("\N{EN DASH}", "-").split())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.texts.append(data)

    def values(self, *names):
        return [value for name, value in self.attributes if name in names]


def rows(html):
    return [Page(row).text for row in re.findall(r"<tr class=\"(?!totals).*?</tr>", html, re.S)]


@pytest.fixture(scope="module")
def day():
    return whole_day()


def test_the_page_opens_with_the_cost_in_its_parts_and_what_was_skipped(day):
    text = Page(page.render(day).partition("<body>")[2]).text
    assert "Cost 162.50 Vehicles 2 Stops 5 of 6 Distance 80.0 Time 4 h 55 min" in text
    parts = re.findall(r"([\d.]+) for (\w+)", text.partition("1 stop skipped : Tower")[0])
    assert parts == [
        ("50.00", "vehicles"),
        ("45.00", "distance"),
        ("30.00", "time"),
        ("30.00", "lateness"),
        ("7.50", "skipped"),
    ]
    assert "Route 1, van 08:00-12:25 4 70.0 6 of 10 85.00" in text


def test_the_verdict_names_the_plans_that_it_compares():
    jobs = bcp.Instance([(0, 0), (1, 0), (9, 0)], demands=1, capacity=1, max_vehicles=1)
    result = bcp.solve_vrptw(replace(jobs, priorities=[None, 1, 2]))
    text = Page(page.render(result)).text
    assert "no plan that serves as much costs less" in text
    assert ("priority 1" in text, "skipping costs" in text) == (True, False)
    assert "given what was already done" in verdict(replace(result, continues=("route 1",)))


def test_tolls_are_a_part_of_the_cost():
    van = bcp.VehicleType(costs=[[0, 2], [0.5, 0]])
    result = planned(bcp.Instance([(0, 0), (3, 4)], vehicle_types=[van]), [[1]])
    assert "10.00 for distance and 2.50 for charges" in Page(page.render(result)).text


def test_a_driver_is_told_of_every_rule(day):
    assert [
        row.removesuffix(" Navigate").removesuffix(" 10.0") for row in rows(page.render(day))
    ] == [
        "Tower Deliver 2 skipping costs 7.50",
        "08:00 Yard Trip 1 Load 4",
        "1 08:20-08:35 Inn Deliver 4, Collect 1 open 08:00-08:30, set-up 5 min",
        "2 08:55-09:05 Mill Pick up 3 for stop 3, Farm",
        "09:10-09:40 Break 30 min",
        "3 09:55-10:05 Farm Drop off 3 from stop 2, Mill",
        "4 11:00-11:15 Yard Trip 2 Unload 1, Load 6 wait from 10:25, goods ready at 11:00",
        "5 11:35 Ferry Waypoint",
        "6 11:55-12:05 Dock Deliver 6",
        "12:25 Yard",
        "09:00 Yard Load 1",
        "1 09:20-09:30 School Deliver 1 due by 09:05, 15 min late",
    ]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({}, "proven to be the best: no other plan costs less"),
        ({"objective": "vehicles"}, "no plan has fewer vehicles, and no plan with as few"),
        ({"lower_bound": 97.99}, "no other plan can save more than 2.1% of its cost"),
        ({"lower_bound": 99.9999}, "more than 0.1%"),
        ({"lower_bound": 0}, "it is not known how much"),
        ({"lower_bound": 90, "objective": "vehicles", "min_vehicles": 1}, "as few as 1 of its 2"),
    ],
)
def test_the_verdict_claims_no_more_than_is_proven(day, fields, words):
    status = bcp.Status.FEASIBLE if "lower_bound" in fields else bcp.Status.OPTIMAL
    assert words in verdict(replace(day, cost=100, status=status, **fields))


@pytest.mark.parametrize(
    ("fixed_cost", "units", "cost"),
    [
        (0, {}, "22,24 km"),
        (1000, {}, "1 022,24"),
        (1, {"cost": "€"}, "23,24 €"),
        (0, {"cost": "$"}, "$22,24"),
    ],
)
def test_a_cost_has_a_unit_only_if_one_is_known(fixed_cost, units, cost):
    van = bcp.VehicleType(fixed_cost=fixed_cost)
    instance = bcp.Instance([(0, 0), (0.1, 0)], geographic=True, vehicle_types=[van])
    instance = replace(instance, source=replace(instance.source, units=units, decimal_mark=","))
    assert f"Cost {cost} Vehicles" in Page(page.render(planned(instance, [[1]]))).text


def test_every_link_leads_to_a_row_a_phone_or_a_place():
    html = page.render(bakery(3, 2))
    parsed = Page(html)
    links = set(parsed.values("href", "src")) - {f"#{name}" for name in parsed.values("id")}
    assert {"tel:0305550100", "tel:0655500003"} <= links
    places = {link.partition("destination=")[2] for link in links if not link.startswith("tel:")}
    assert len(places) == 4
    assert "52.090000,5.080000" in places
    assert html.rindex('class="driver"') < html.index('class="chart"')


@pytest.mark.parametrize(
    ("heading", "cell", "numbers"),
    [
        ("Phone", "(030) 555-0100 / 06 5550 0101", ["0305550100", "0655500101"]),
        ("tel_no", "030/5550100", ["0305550100"]),
        ("notes", "Ask for Jo, +31 (0)30 555 0100.", ["+31305550100"]),
        ("notes", "call 555 0100 on 2024-05-06", ["5550100"]),
        ("notes", "Tel.030 555 0100: ask for Jo", ["0305550100"]),
        ("order", "0305550100", []),
        ("Hotel", "12345678", []),
        ("contact", "12345678@example.org", []),
        ("phone", "030 555 0100 06 5550 0101", []),
    ],
)
def test_only_phone_numbers_are_dialled(heading, cell, numbers):
    pieces = dialled(heading, cell)
    assert "".join(text for text, _ in pieces) == cell
    assert [number for _, number in pieces if number] == numbers


@pytest.mark.parametrize("render", [page.render, page.fragment])
def test_users_text_makes_no_markup(render):
    tame, hostile = (Page(render(whole_day(texts))) for texts in (["a"] * 8, HOSTILE))
    markup = [[tag for tag in each.tags if tag != "text"] for each in (tame, hostile)]
    assert markup[0] == markup[1]  # only the names for which a map has room may differ
    assert set(dict(tame.attributes)) == set(dict(hostile.attributes))
    assert set(HOSTILE[:-1]) <= set(hostile.texts)


def test_a_notebook_gets_the_summary_and_a_table_for_each_route(day):
    parsed = Page(day._repr_html_())
    assert (parsed.tags.count("details"), "script" in parsed.tags) == (2, False)
    assert {"optimal", "Ferry"} <= set(parsed.texts)


def test_the_page_grows_as_the_plan_does():
    small, large = (len(page.render(bakery(stops, 10))) for stops in (100, 300))
    assert large < 3 * small


def test_only_another_day_than_the_first_has_its_date_beside_a_time():
    windows = [
        None,
        ("2024-05-06 22:00", "2024-05-06 23:00"),
        ("2024-05-07 01:00", "2024-05-07 02:00"),
    ]
    instance = bcp.Instance(times=[[30] * 3] * 3, windows=windows)
    _, first, second, _ = rows(page.render(planned(instance, [[1, 2]])))
    assert first.startswith("1 22:00 Customer 1 open 22:00-23:00")
    assert second.startswith("2 2024-05-07 01:00 Customer 2")


@pytest.mark.parametrize(
    ("arguments", "routes", "maps"),
    [
        ({"coordinates": [(0, 0)]}, [], 1),
        ({"coordinates": [(0, 0), (1, 1)], "skip_costs": 1}, [], 1),
        ({"coordinates": [(90, 180)] * 3, "geographic": True}, [[1, 2]], 2),
        ({"coordinates": [(0, 0), (1e-9, 0), (1e12, 0)]}, [[1], [2]], 3),
        ({"distances": [[0, 1], [1, 0]]}, [[1]], 0),
    ],
)
def test_a_plan_with_next_to_nothing_to_draw_has_a_page(arguments, routes, maps):
    html = page.render(planned(bcp.Instance(**arguments), routes))
    assert Page(html).values("class").count("map") == maps
    assert not re.search(r"\b(nan|inf|None)\b", html)
