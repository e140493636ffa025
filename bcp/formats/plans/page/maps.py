"""Lays out the large map and each driver's own, in the pixels of their SVG."""

import math
import unicodedata
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bcp.formats.plans.page.charts import round_step
from bcp.formats.plans.page.sheets import key_of
from bcp.formats.plans.visits import name_of
from bcp.model.arrays import Floats
from bcp.report.labels import MOST_LABELLED, Canvas, Pair, shortened
from bcp.report.shapes import along, breaks, positions, route_path, trip_paths
from bcp.result import Result

_LARGE, _SMALL = (600, 560), (360, 270)  # the small one fits a phone without shrinking
_MARGIN = 28
_DOT, _BADGE, _FONT = 8, 19, 11  # their sizes, as in page.css
_KM_PER_DEGREE = 111.2  # of latitude


class Mark(NamedTuple):
    kind: str  # "stop", "depot", "reload", "waypoint", "break" or "skipped"
    key: str
    name: str
    point: Pair
    number: int | None = None
    badge: Pair | None = None  # where the number stands, if there is room for it


class Track(NamedTuple):
    """A route on a map."""

    trips: list[list[Pair]]
    arrows: list[tuple[Pair, int]]  # with the heading in degrees
    shipments: list[tuple[Pair, Pair]]
    marks: list[Mark]


class Map(NamedTuple):
    size: Pair
    tracks: list[Track]
    marks: list[Mark]  # those that belong to no one route
    names: dict[Mark, tuple[str, Pair]]  # each as it is written, and its centre
    scale: tuple[str, int] | None  # a round distance, and its length


class Atlas:
    def __init__(self, result: Result) -> None:
        self._result, self._instance = result, result.instance
        points, aspect = positions(result.instance)
        self._plane = points * (1 / aspect, -1)
        self._deliveries = dict(shipment.stops for shipment in result.instance.shipments)

    def large(self) -> Map:
        instance, result = self._instance, self._result
        view = _View(self._plane, _LARGE)
        tracks = [self._track(number, view) for number in range(1, len(result.routes) + 1)]
        marks = [self._mark("skipped", key_of(None, s), s, view) for s in result.skipped]
        marks += [self._mark("depot", "", depot, view) for depot in range(instance.depots)]
        everything = [*reversed(marks), *(mark for track in tracks for mark in track.marks)]
        names = _names(everything, view.size)
        return Map(view.size, tracks, marks, names, self._scale(view))

    def of_route(self, number: int) -> Map:
        path = route_path(self._instance, self._result.routes[number - 1])
        view = _View(self._plane[path], _SMALL)
        ends = sorted(stop for stop in {path[0], path[-1]} if stop < self._instance.depots)
        marks = [self._mark("depot", "", depot, view) for depot in ends]
        return Map(view.size, [self._track(number, view)], marks, {}, self._scale(view))

    def _mark(self, kind: str, key: str, stop: int, view: "_View") -> Mark:
        return Mark(kind, key, name_of(self._instance, stop), view.pixel(self._plane[stop]))

    def _track(self, number: int, view: "_View") -> Track:
        instance, route = self._instance, self._result.routes[number - 1]
        path, customers = route_path(instance, route), set(route.customers)
        pixels = {stop: view.pixel(self._plane[stop]) for stop in path}
        marks = []
        for place, stop in enumerate(route.visits, 1):
            kind = "stop" if stop in customers else "reload" if stop == route.depot else "waypoint"
            marks.append(self._mark(kind, key_of(number, place), stop, view)._replace(number=place))
        for pause in breaks(instance, route):
            point = view.pixel(along(self._plane[path], pause.place))
            marks.append(Mark("break", key_of(number), "Break", point))
        trips = [[pixels[stop] for stop in trip] for trip in trip_paths(instance, route)]
        shipments = [
            (pixels[s], pixels[self._deliveries[s]]) for s in path if s in self._deliveries
        ]
        ends = [pixels[stop] for stop in pixels if stop < instance.depots]
        return Track(trips, list(map(_arrow, trips)), shipments, _badged(marks, ends, view.size))

    def _scale(self, view: "_View") -> tuple[str, int] | None:
        if not self._instance.geographic:
            return None
        km_per_pixel = _KM_PER_DEGREE / view.zoom
        km = round_step(40 * km_per_pixel)
        return f"{km:g} km" if km >= 1 else f"{1000 * km:g} m", round(km / km_per_pixel)


class _View:
    """Fits some points into a map that is as wide as the largest size, and no higher."""

    def __init__(self, points: Floats, largest: Pair) -> None:
        extent, room = np.ptp(points, axis=0), np.subtract(largest, 2 * _MARGIN)
        self.zoom = 1 / (float(max(extent / room)) or 1e-4)  # any will do for a single spot
        self.size = largest[0], round(max(largest[1] / 2, extent[1] * self.zoom + 2 * _MARGIN))
        self._middle = points.min(axis=0) + extent / 2

    def pixel(self, point: Floats) -> Pair:
        x, y = ((point - self._middle) * self.zoom + np.divide(self.size, 2)).tolist()
        return round(x), round(y)


def _arrow(trip: Sequence[Pair]) -> tuple[Pair, int]:
    """In the middle of the longest leg, where nothing else is likely to stand."""
    (x, y), (u, v) = max(pairwise(trip), key=lambda leg: math.dist(*leg))
    return ((x + u) / 2, (y + v) / 2), round(math.degrees(math.atan2(v - y, u - x)))


def _badged(marks: Sequence[Mark], depots: Sequence[Pair], size: Pair) -> list[Mark]:
    """Each number stands on its stop if it can. The others then take the nearest room."""
    canvas, box = Canvas(*size), (_BADGE, _BADGE)
    for depot in depots:
        canvas.cover(depot, (_DOT + 4, _DOT + 4))
    own = [mark.point if canvas.claim(mark.point, box) else None for mark in marks]
    gaps = range(0, 4 * _BADGE, 5)
    return [
        mark._replace(badge=spot or canvas.beside(mark.point, box, gaps))
        for mark, spot in zip(marks, own, strict=True)
    ]


def _names(marks: Sequence[Mark], size: Pair) -> dict[Mark, tuple[str, Pair]]:
    """Those for which there is room. A crowded map names only its depots."""
    canvas, names = Canvas(*size), dict[Mark, tuple[str, Pair]]()
    for mark in marks:
        canvas.cover(mark.point, (_DOT + 2, _DOT + 2))
    places = {(m.name, m.point): m for m in marks if m.kind not in ("break", "reload")}
    for mark in places.values():
        if len(places) <= MOST_LABELLED or mark.kind == "depot":
            text = shortened(mark.name)
            box = _FONT * sum(map(_width, text)), _FONT + 4
            if spot := canvas.beside(mark.point, box, [_DOT]):
                names[mark] = text, (round(spot[0]), round(spot[1]))
    return names


def _width(character: str) -> float:
    """In em, and seldom too little, whichever font the browser takes."""
    if (
        character in "MWmw@%\N{HORIZONTAL ELLIPSIS}"
        or unicodedata.east_asian_width(character) in "WF"
    ):
        return 1.0
    if character in " .,:'-ijlftrI":
        return 0.36
    return 0.58 if character.isascii() and not character.isupper() else 0.72
