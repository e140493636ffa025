"""A route as the rows of a schedule, which every form of a plan shares."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

from bcp.formats.tables.cells.headings import plain
from bcp.model.clock import MINUTES_PER_DAY
from bcp.model.instance import Instance
from bcp.model.route import Route, on_board, path_of
from bcp.report.overview import load_names
from bcp.report.vehicles import vehicles_of
from bcp.result import Result
from bcp.wording import moment

MOMENTS = ("arrival", "start", "departure")
NUMBER = "stop index"  # a further column, where nothing else tells two stops apart
SKIPPED = "skipped"  # in place of a route's number
BREAK, RELOAD = "break", "reload"  # two of the activities


@dataclass(frozen=True)
class Visit:
    """A row of a schedule. What does not apply at a depot, or to a skipped stop, is None."""

    index: int  # of the stop in the instance; for a break, of the last one before it
    name: str
    activity: str | None = None  # if it is more than a plain visit
    stop: int | None = None  # its place in the route, from 0
    distance: float | None = None  # so far
    arrival: float | None = None
    wait: float | None = None
    start: float | None = None
    setup: float | None = None
    departure: float | None = None
    lateness: float | None = None
    # These have an entry for each load.
    demand: list[float] | None = None
    pickup: list[float] | None = None
    load: list[float] | None = None  # on leaving


class Column(NamedTuple):
    """One of a schedule's own columns."""

    heading: str
    field: str  # of a `Visit`
    unit: str = ""
    load: int | None = None  # which load, if the field has an entry for each

    @property
    def with_unit(self) -> str:
        return f"{self.heading} ({self.unit})" if self.unit else self.heading

    def of(self, visit: Visit) -> Any:
        value = getattr(visit, self.field)
        return value if value is None or self.load is None else value[self.load]


def columns(instance: Instance) -> list[Column]:
    """Those that follow the route and its vehicle."""
    units = instance.source.units
    fleet, shipments = instance.vehicle_types, instance.shipments
    is_varied = shipments or instance.waypoints or any(v.breaks or v.max_trips != 1 for v in fleet)
    unused = {"activity": not is_varied, "setup": not instance.setup_times.any()}
    fields = (
        "stop",
        "name",
        "activity",
        "arrival",
        "wait",
        "start",
        "setup",
        "departure",
        "lateness",
    )
    collects = shipments or instance.pickups.any()
    amounts = ("demand", "pickup", "load") if collects else ("demand", "load")
    return [
        *(
            Column(field, field, units.get("time", "") * (field in ("wait", "setup", "lateness")))
            for field in fields
            if not unused.get(field)
        ),
        *(
            Column(f"{field} {name}".rstrip(), field, unit, load)
            for field in amounts
            for load, (name, unit) in enumerate(load_names(instance))
        ),
        Column("distance", "distance", units.get("distance", "")),
    ]


def visits(instance: Instance, route: Route) -> list[Visit]:
    """The depot, the stops, and the depot at the end if the route has one."""
    path = path_of(instance.vehicle_types[route.vehicle_type], route.visits)
    legs = [instance.roads[route.vehicle_type].distances[arc] for arc in pairwise(path)]
    loads = [list(amounts) for amounts in zip(*on_board(instance, route.visits), strict=True)]
    loads.append([0.0] * len(loads[0]))
    rows = [
        replace(unplanned(instance, stop), stop=at, load=loads[at], distance=math.fsum(legs[:at]))
        for at, stop in enumerate(path)
    ]
    served = [
        replace(
            visit,
            arrival=stop.arrival,
            wait=_duration(instance, stop.wait),
            activity=RELOAD if stop.customer == route.depot else visit.activity,
            start=stop.start,
            setup=_duration(instance, stop.setup),
            departure=stop.departure,
            lateness=_duration(instance, stop.lateness),
        )
        for visit, stop in zip(rows[1:], route.stops, strict=False)
    ]
    return [
        replace(rows[0], departure=route.departure),
        *served,
        *(replace(last, arrival=route.arrival) for last in rows[len(served) + 1 :]),
    ]


def with_breaks(instance: Instance, route: Route) -> list[Visit]:
    """The `visits`, and a row for each break."""
    rows = visits(instance, route)
    for pause in reversed(route.breaks):
        last = rows[max(0, pause.position - 1)].index
        rows.insert(
            pause.position, Visit(last, BREAK, BREAK, start=pause.start, departure=pause.end)
        )
    return rows


def unplanned(instance: Instance, stop: int) -> Visit:
    """What a stop's row says whether or not it is on a route."""
    visit = Visit(stop, name_of(instance, stop))
    if stop < instance.depots:
        return visit
    shipped = instance.shipment_table[stop]
    ends = (shipment.stops.index(stop) for shipment in instance.shipments if stop in shipment.stops)
    activity = next((("pickup", "delivery")[end] for end in ends), None)
    return replace(
        visit,
        activity="waypoint" if stop in instance.waypoints else activity,
        demand=(instance.demand_table[stop] - shipped.clip(max=0)).tolist(),
        pickup=(instance.pickup_table[stop] + shipped.clip(min=0)).tolist(),
    )


def name_of(instance: Instance, stop: int) -> str:
    return instance.names[stop] if instance.names else str(stop)


def vehicle_names(instance: Instance) -> list[str]:
    """For each type its name, with its index where that is needed to tell it from another."""
    names = [vehicle.name or str(index) for index, vehicle in enumerate(instance.vehicle_types)]
    counts = Counter(name.casefold() for name in names)
    return [n if counts[n.casefold()] == 1 else f"{n} ({index})" for index, n in enumerate(names)]


def route_titles(result: Result) -> list[str]:
    fleet = result.instance.vehicle_types
    by_type = [each.name or f"type {kind}" * (len(fleet) > 1) for kind, each in enumerate(fleet)]
    names = enumerate(vehicles_of(result, by_type), 1)
    return [f"Route {number}, {name}" if name else f"Route {number}" for number, name in names]


def carried(instance: Instance) -> dict[str, list[str]]:
    """The columns that follow the schedule's own, with a cell for each stop of the instance."""
    source, stops = instance.source, range(len(instance.demands))
    own = {"route", "vehicle", *(plain(column.heading) for column in columns(instance))}
    further: dict[str, list[str]] = {}
    for index, heading in enumerate(source.headings):
        while plain(heading) in own or heading == NUMBER or heading in further:
            heading = f"sheet {heading}"
        further[heading] = [cells[index] for cells in source.cells]
    keys = {
        (name_of(instance, s).strip(), *(cells[s] for cells in further.values())) for s in stops
    }
    if len(keys) < len(stops):
        further[NUMBER] = list(map(str, stops))
    return further


def cells_of(visit: Visit, further: dict[str, list[str]]) -> list[str]:
    """Those of a row in the `carried` columns."""
    return ["" if visit.activity == BREAK else cells[visit.index] for cells in further.values()]


def spoken(instance: Instance, time: float) -> str:
    """A point in time for a driver: to the minute, and with 01:00 +1 for the next day's."""
    if not instance.clock:
        return moment(round(time, 2), clock=False)
    if instance.source.first_day:
        return instance.moment(round(time))
    days, minutes = divmod(round(time), MINUTES_PER_DAY)
    return moment(minutes, clock=True) + (f" +{days}" if days else "")


def spoken_windows(instance: Instance, stop: int) -> str:
    texts = []
    for opens, closes in instance.windows[stop]:
        if math.isinf(closes):
            texts += [f"from {spoken(instance, opens)}"] if opens else []
        else:
            start, end = spoken(instance, opens), spoken(instance, closes)
            same_date = instance.source.first_day and start[:10] == end[:10]
            texts.append(f"{start} to {end[11:] if same_date else end}" if opens else f"by {end}")
    return ", ".join(texts)


def _duration(instance: Instance, time: float) -> float:
    return round(time, 2) if instance.clock else time
