import json

import pytest

import bcp
from bcp.formats.plans import geojson
from tests.tools.days import planned, whole_day


def features(result):
    return json.loads(geojson.render(result))["features"]


@pytest.mark.parametrize(
    ("stops", "pieces"),
    [
        ([(179, 0), (-177, 4)], [[[179, 0], [180, 1]], [[-180, 1], [-177, 4]]]),
        ([(-179, 0), (177, 4)], [[[-179, 0], [-180, 1]], [[180, 1], [177, 4]]]),
        ([(180, 0), (-179, 4)], [[[-180, 0], [-179, 4]]]),
        ([(179, 0), (-180, 4)], [[[179, 0], [180, 4]]]),
        ([(180, 0), (-180, 4)], [[[-180, 0], [-180, 4]]]),
        ([(-80, 0), (80, 4)], [[[-80, 0], [80, 4]]]),
    ],
)
def test_a_line_is_cut_at_the_180th_meridian(stops, pieces):
    van = bcp.VehicleType(returns=False)
    instance = bcp.Instance([stop[::-1] for stop in stops], geographic=True, vehicle_types=[van])
    line = {"type": "LineString", "coordinates": pieces[0]}
    cut = {"type": "MultiLineString", "coordinates": pieces}
    assert features(planned(instance, [[1]]))[0]["geometry"] == (cut if pieces[1:] else line)


def test_a_break_lies_where_the_vehicle_has_come_to_across_the_meridian():
    van = bcp.VehicleType(shift=(0, 99), breaks=[bcp.Break(5, (15, 15))])
    instance = bcp.Instance(
        [(0, 179), (4, -177)],
        times=[[20] * 2] * 2,
        windows=[None, (0, 25)],
        geographic=True,
        vehicle_types=[van],
    )
    assert features(planned(instance, [[1]]))[-1]["geometry"]["coordinates"] == [-178, 3]


def test_trips_breaks_set_ups_and_shipments_are_all_there():
    van, _, _, *points = (feature["properties"] for feature in features(whole_day()))
    assert (van["trips"], van["cost of vehicles"], van["cost of distance"]) == (2, 50, 35)
    assert [(point["name"], point.get("activity"), point.get("trip")) for point in points] == [
        ("Inn", None, 1),
        ("Mill", "pickup", 1),
        ("Farm", "delivery", 1),
        ("Yard", "reload", 2),
        ("Ferry", "waypoint", 2),
        ("Dock", None, 2),
        ("break", "break", None),
        ("School", None, 1),
        ("Tower", None, None),
    ]
    inn, mill, farm, *_ = points
    assert (inn["setup"], mill["to"], farm["from"]) == (5, "Farm", "Mill")
    assert mill["shipment"] == farm["shipment"]
