"""The page in Chromium: on a phone, on a desk and on paper. BCP_BROWSER may name the program."""

import io
import os
import shutil
from itertools import combinations

import pytest

from tests.tools.days import HOSTILE, bakery, busy_van, whole_day

PHONE, DESK = {"width": 390, "height": 844}, {"width": 1400, "height": 900}
BOXES = "all => all.map(each => each.getBoundingClientRect().toJSON())"


@pytest.fixture(scope="module")
def browser():
    if named := os.environ.get("BCP_BROWSER"):
        program = shutil.which(named) or named
    else:
        pytest.importorskip("playwright")
        pytest.importorskip("pypdf")
        names = "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"
        if not (program := next(filter(None, map(shutil.which, names)), None)):
            pytest.skip("Chromium is not installed, and BCP_BROWSER does not name it")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    plans = {"bakery": bakery(60, 9), "busy": busy_van()}
    plans |= {"day": whole_day(), "hostile": whole_day(HOSTILE)}
    for name, plan in plans.items():
        plan.write(folder / f"{name}.html")
    return folder


@pytest.fixture
def visit(browser, files):
    """Opens a page, which must ask for nothing more, and cause no error and no dialog."""
    tabs, trouble = [], []

    def opened(name, viewport, **options):
        tabs.append(tab := browser.new_page(viewport=viewport, offline=True, **options))
        address = (files / f"{name}.html").as_uri()
        tab.on("request", lambda request: request.url == address or trouble.append(request))
        for event in "console", "pageerror":
            tab.on(event, lambda message: trouble.append(message))
        tab.on("dialog", lambda dialog: (trouble.append(dialog), dialog.dismiss()))
        tab.goto(address)
        return tab

    yield opened
    for tab in tabs:
        tab.close()
    assert not trouble


def overlap(a, b):
    across = min(a["right"], b["right"]) - max(a["left"], b["left"])
    return min(across, min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])) > 1


@pytest.mark.parametrize("name", ["bakery", "day", "hostile"])
def test_nothing_is_off_the_screen_of_a_phone(visit, name):
    tab = visit(name, PHONE)
    tab.locator(".vehicles .service").first.click()
    assert tab.locator(".vehicles .stops").is_visible()
    assert tab.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    cells = tab.locator("td, dd, .detail").evaluate_all(BOXES)
    assert all(0 <= cell["left"] <= cell["right"] <= PHONE["width"] for cell in cells)


@pytest.mark.parametrize(
    ("name", "stops", "paper"), [("bakery", [9] * 6 + [6], "A4"), ("busy", [15], "Letter")]
)
def test_each_short_route_is_printed_on_one_page(visit, name, stops, paper):
    from pypdf import PdfReader

    printed = PdfReader(io.BytesIO(visit(name, DESK).pdf(format=paper)))
    overview, *sheets = (" ".join(sheet.extract_text().split()) for sheet in printed.pages)
    assert "The cost is" in overview
    assert [sheet[:8] for sheet in sheets] == [f"Route {k + 1}," for k in range(len(stops))]
    assert [sheet.count("Deliver") for sheet in sheets] == stops


def test_no_name_or_number_on_a_map_covers_another(visit):
    tab = visit("bakery", DESK)
    names = tab.locator(".map .name").evaluate_all(BOXES)
    numbers = tab.locator(".driver .badge rect").evaluate_all(BOXES)
    assert len(names) > 15
    assert len(numbers) == 60
    assert not any(overlap(*pair) for pair in combinations(names + numbers, 2))


def test_what_is_chosen_on_the_map_shows_in_the_timeline_and_the_table(visit):
    tab = visit("day", DESK)
    tab.locator(".overview .dot", has_text="Farm").click()
    assert tab.locator(".timeline .chosen.service").text_content().startswith("Farm: service 09:55")
    assert tab.locator(".vehicles tr.chosen b").inner_text() == "Farm"
    tab.locator(".overview .line", has_text="bike").click()
    assert tab.locator(".vehicles > .chosen th a").inner_text() == "Route 2, bike"
    assert tab.locator(".vehicles .stops b").all_inner_texts() == ["Yard", "School"]
    tab.keyboard.press("Escape")
    assert tab.locator(".chosen, .vehicles .stops").count() == 0


def test_without_scripts_a_stop_on_the_map_leads_to_its_row(visit):
    tab = visit("day", DESK, java_script_enabled=False)
    tab.locator(".overview .dot", has_text="Farm").click()
    assert tab.locator(".driver tr:target b").inner_text() == "Farm"
