from dataclasses import replace

import pytest

import bcp


def panels(result):
    return {axes.get_title(loc="left"): axes for axes in result.plot().axes}


def test_the_picture_shows_the_routes_their_timelines_and_the_bounds(kite):
    drawn = panels(bcp.solve_vrptw(kite))
    assert [[0, 0], [0, 3], [-4, 3], [0, 0]] in [
        line.get_xydata().tolist() for line in drawn["Routes"].lines
    ]
    assert (20, 10) in [(bar.get_x(), bar.get_width()) for bar in drawn["Timelines"].patches]
    assert [line.get_ydata()[-1] for line in drawn["Bounds"].lines] == [24, 24]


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
