"""Each driver's part of the page: the day's totals, and a row for each stop and each break."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from bcp.formats.plans.page.words import Words
from bcp.formats.plans.visits import (
    BREAK,
    NUMBER,
    RELOAD,
    Visit,
    carried,
    name_of,
    route_titles,
    unplanned,
    with_breaks,
)
from bcp.model.loads import amounts_of
from bcp.model.route import Route
from bcp.report.shapes import route_colour
from bcp.result import Result

# Both Android and iOS open this form, in the app if it is installed. iOS does not know geo: links.
_NAVIGATION = "https://www.google.com/maps/dir/?api=1&destination={:.6f},{:.6f}"
# A run of digits, with whatever sticks to its end and so shows that it is no phone number.
_DIGITS = re.compile(r"(\+?\(?[0-9](?:[ ()./-]{0,2}[0-9])*(?:[\w@]|:\d)*)")
_CALLING = re.compile(
    r"phone|\b(tel|tele?fo+no?|mobile?|cell|handy|[ck]onta[ck]t|call|ring)\b", re.IGNORECASE
)
_PHONE_LENGTHS = range(7, 16)  # digits; E.164 allows 15
_NO_PHONE = re.compile(
    r"[^\d ()./+-]|^\d{4}-\d\d-\d\d$|^\d\d?([./-])\d\d?\1\d{4}$"
)  # nor is a date

Text = list[tuple[str, str]]  # pieces, each with the number that it dials, if any


@dataclass(frozen=True)
class Row:
    name: str
    kind: str  # "depot", "skipped", "stop" or a `Visit.activity`
    key: str = ""  # by which the maps and the timelines link to it
    number: int | None = None  # as in the schedule, and on the map
    trip: int | None = None  # the one that begins here, if there are several
    time: str = ""
    timing: list[str] = field(default_factory=list)
    late: str = ""
    tasks: list[str] = field(default_factory=list)
    partner: tuple[str, str] | None = None  # words, and the name of the shipment's other stop
    details: dict[str, Text] = field(default_factory=dict)
    leg: str = ""  # the distance from the stop before
    navigation: str = ""


@dataclass(frozen=True)
class Sheet:
    key: str
    title: str
    colour: str
    totals: dict[str, str]
    cost: str
    ending: str  # if it is not where the route began
    rows: list[Row]


class Sheets:
    """One for each route, made when it is asked for."""

    def __init__(self, result: Result) -> None:
        self._result, self._instance, self._words = result, result.instance, Words(result)
        self._further = {h: cells for h, cells in carried(result.instance).items() if h != NUMBER}
        self._shipments = {stop: s for s in result.instance.shipments for stop in s.stops}

    def __iter__(self) -> Iterator[Sheet]:
        instance, words, titles = self._instance, self._words, route_titles(self._result)
        for number, route in enumerate(self._result.routes, 1):
            limits = instance.capacity_table[route.vehicle_type].tolist()
            totals = {
                "Hours": words.times(route.departure, route.arrival),
                "Stops": str(len(route.customers)),
                "Distance": words.distance(route.distance),
                "Load": words.load(amounts_of(route.load), limits),
            }
            ending = ""
            if (last := instance.vehicle_types[route.vehicle_type].destination) != route.depot:
                ending = "at the last stop" if last is None else f"at {name_of(instance, last)}"
            yield Sheet(
                key_of(number),
                titles[number - 1],
                route_colour(number - 1),
                {name: text for name, text in totals.items() if text},
                words.cost(route.cost),
                ending,
                list(self._rows(number, route)),
            )

    def skipped(self) -> list[Row]:
        rows = []
        for stop in self._result.skipped:
            row = self._stop(unplanned(self._instance, stop), {})
            price, priorities = self._instance.skip_costs[stop], self._instance.priorities
            if priorities is not None and 0 < priorities[stop] < math.inf:
                row.timing.append(f"priority {self._words.number(priorities[stop])}")
            if price or priorities is None:
                row.timing.append(f"skipping costs {self._words.cost(price)}")
            rows.append(replace(row, kind="skipped", key=key_of(None, stop)))
        return rows

    def _rows(self, number: int, route: Route) -> Iterator[Row]:
        instance, words = self._instance, self._words
        places = {stop: place for place, stop in enumerate(route.visits, 1)}
        trips, before = route.trips, None
        upcoming = enumerate(trips, 1)
        for visit in with_breaks(instance, route):
            time = words.times(visit.start, visit.departure) or words.times(visit.arrival)
            if visit.activity == BREAK:
                length = words.duration((visit.departure or 0) - (visit.start or 0))
                yield Row("Break", BREAK, time=time, timing=[length])
                continue
            row = self._stop(visit, places)
            if visit.index < instance.depots:
                trip, customers = next(upcoming, (None, ()))
                loads = {"Unload": before and before.load, "Load": visit.load}
                row = replace(
                    row,
                    kind=RELOAD if visit.activity == RELOAD else "depot",
                    trip=trip if len(trips) > 1 else None,
                    tasks=self._tasks(loads),
                )
                if ready := instance.release_times[list(customers)].max(initial=0):
                    row.timing.append(f"goods ready at {words.times(ready)}")
            leg = before and words.distance((visit.distance or 0) - (before.distance or 0))
            yield replace(row, key=key_of(number, visit.stop), time=time, leg=leg or "")
            before = visit

    def _stop(self, visit: Visit, places: dict[int, int]) -> Row:
        instance, stop = self._instance, visit.index
        own = {"Deliver": instance.demand_table[stop], "Collect": instance.pickup_table[stop]}
        point = np.asarray(instance.coordinates)[stop] if instance.geographic else None
        return Row(
            visit.name if instance.names else instance.label(stop).capitalize(),
            visit.activity or "stop",
            number=None if visit.start is None else visit.stop,
            timing=list(self._timing(visit)),
            late=f"{self._words.duration(visit.lateness)} late" if visit.lateness else "",
            tasks=self._tasks({verb: amounts.tolist() for verb, amounts in own.items()}),
            partner=self._partner(stop, places),
            details={h: dialled(h, c[stop]) for h, c in self._further.items() if c[stop].strip()},
            navigation="" if point is None else _NAVIGATION.format(*point),
        )

    def _partner(self, stop: int, places: dict[int, int]) -> tuple[str, str] | None:
        if not (shipment := self._shipments.get(stop)):
            return None
        is_pickup, amount = stop == shipment.pickup, self._words.load(amounts_of(shipment.amount))
        words = ["Pick up", amount, "for"] if is_pickup else ["Drop off", amount, "from"]
        other = shipment.delivery if is_pickup else shipment.pickup
        words += [f"stop {places[other]},"] if other in places else []
        return " ".join(filter(None, words)), name_of(self._instance, other)

    def _timing(self, visit: Visit) -> Iterator[str]:
        instance, words, stop = self._instance, self._words, visit.index
        if stop >= instance.depots and (windows := words.windows(stop)):
            yield f"open {windows}"
        if math.isfinite(due := instance.due_times[stop]):
            yield f"due by {words.times(due)}"
        if visit.wait and words.times(visit.arrival) != words.times(visit.start):
            yield f"wait from {words.times(visit.arrival)}"
        if visit.setup:
            yield f"set-up {words.duration(visit.setup)}"

    def _tasks(self, loads: dict[str, list[float] | None]) -> list[str]:
        return [
            f"{verb} {text}" for verb, load in loads.items() if (text := self._words.load(load))
        ]


def key_of(route: int | None, place: int | None = None) -> str:
    """The id of a route's part, or of a row in it. The skipped stops go by their own numbers."""
    part = "skipped" if route is None else f"route{route}"
    return part if place is None else f"{part}-{place}"


def dialled(heading: str, cell: str) -> Text:
    """Digits are a phone number after a plus, or where the heading or the cell speaks of one."""
    is_expected = _CALLING.search(f"{heading} {cell}".replace("_", " "))
    pieces = []
    for at, piece in enumerate(_DIGITS.split(cell)):
        number = re.sub(r"(?<=\d) ?\(0\)|[^+\d]", "", piece) if at % 2 else ""
        is_phone = len(number.lstrip("+")) in _PHONE_LENGTHS and not _NO_PHONE.search(piece)
        pieces.append((piece, number if is_phone and (is_expected or "+" in number) else ""))
    return pieces
