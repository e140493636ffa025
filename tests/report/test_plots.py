from dataclasses import replace
from itertools import combinations

import pytest

import bcp
from tests.tools.days import bakery, planned, whole_day


def panels(result):
    return {axes.get_title(loc="left"): axes for axes in result.plot().axes}


def test_the_picture_shows_the_routes_their_timelines_and_the_bounds(kite):
    drawn = panels(bcp.solve_vrptw(kite))
    assert [[0, 0], [0, 3], [-4, 3], [0, 0]] in [
        line.get_xydata().tolist() for line in drawn["Routes"].lines
    ]
    bars = [path for shapes in drawn["Timelines"].collections for path in shapes.get_paths()]
    spans = {tuple(bar.get_extents().intervalx) for bar in bars}
    assert {(5, 10), (20, 22)} <= spans  # the window of 3, and the service of 2
    assert [line.get_ydata()[-1] for line in drawn["Bounds"].lines] == [24, 24]


def test_the_names_of_stops_at_one_spot_do_not_cover_each_other():
    instance = bcp.Instance([(0, 0), (9, 9), (5, 5), (5, 5)], names=["Yard", "Inn", "Mill", "Farm"])
    texts = panels(bcp.solve_vrptw(instance))["Routes"].texts
    mill, farm = (text.get_window_extent() for text in texts if text.get_text() in ("Mill", "Farm"))
    assert not mill.overlaps(farm)


def test_no_name_covers_another_on_a_crowded_map():
    axes = panels(bakery(60, 9))["Routes"]
    axes.figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in axes.texts if text.get_text()]
    assert len(boxes) > 15
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_the_picture_shows_each_rule_and_names_the_vehicles():
    drawn = panels(whole_day())
    marks = {line.get_label(): line.get_xydata().tolist() for line in drawn["Routes"].lines}
    assert (marks["pickup"], marks["delivery"]) == ([[5.2, 52.1]], [[5.2, 52]])
    assert marks["break"][0] == pytest.approx([5.2, 52.075])
    timelines = drawn["Timelines"]
    bars = [path for shapes in timelines.collections for path in shapes.get_paths()]
    spans = {tuple(bar.get_extents().intervalx) for bar in bars}
    assert {(500, 505), (550, 580), (660, 675)} <= spans  # the set-up, the break and the reload
    assert [label.get_text() for label in timelines.get_yticklabels()] == ["1: van", "2: bike"]
    assert "cost 162.5 (vehicles 50, distance 45, time 30," in timelines.figure.get_suptitle()


def test_neighbours_across_the_180th_meridian_are_drawn_side_by_side():
    instance = bcp.Instance([(-17, 179.9), (-17, -179.9)], geographic=True)
    assert panels(planned(instance, [[1]]))["Routes"].dataLim.width == pytest.approx(0.2)


def test_there_is_no_map_without_coordinates():
    result = bcp.solve_vrptw(bcp.Instance(distances=[[0, 1], [2, 0]]))
    assert set(panels(result)) == {"Timelines", "Bounds"}


def test_an_infeasible_result_is_drawn_with_its_reason(kite):
    assert "the fleet is too small" in bcp.solve_vrptw(kite, max_vehicles=1).plot().get_suptitle()


@pytest.mark.parametrize(
    ("name", "start"), [("a.PNG", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.pdf", b"%PDF")]
)
def test_the_name_chooses_the_format(kite, tmp_path, name, start):
    instance = replace(kite, names=["Yard", "$^$", "b", "c", "d"])  # not to be read as TeX
    bcp.solve_vrptw(instance).plot(tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)


def test_a_name_that_no_font_has_becomes_a_number_with_one_warning(kite, tmp_path, caplog, recwarn):
    names = [
        "Yard",
        "Łódź",
        "a\U0010fff0",
        "b\U0010fff1",
        "d",
    ]  # in a range that is for private use
    picture = bcp.solve_vrptw(replace(kite, names=names)).plot(tmp_path / "kite.png")
    labels = [text.get_text() for text in picture.axes[0].texts if text.get_text()]
    assert labels == ["Yard", "Łódź", "2", "3", "d"]
    assert (len(caplog.records), len(recwarn)) == (1, 0)


def test_a_jupyter_kernel_shows_the_result_and_the_picture_with_no_magic():
    from jupyter_client.manager import run_kernel

    shown = []
    with run_kernel() as kernel:
        for code in (
            "import bcp; r = bcp.solve_vrptw(bcp.Instance([(0, 0), (3, 4)])); r",
            "r.plot()",
        ):
            kernel.execute_interactive(code, output_hook=shown.append, timeout=120)
    table, picture = (m["content"]["data"] for m in shown if "data" in m["content"])
    assert "<td>optimal</td>" in table["text/html"]
    assert picture["image/png"].startswith("iVBOR")
