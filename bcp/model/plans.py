"""A plan as it was given, which may be for an instance that has changed since."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from bcp.errors import InputError
from bcp.model.instance import Instance
from bcp.model.route import Itinerary, Route


class Call(NamedTuple):
    """A stop of a route, with what the plan states of it."""

    stop: int | None  # None if the instance does not have it
    name: str
    start: float | None = None
    demand: tuple[float, ...] | None = None  # of each load
    departure: float | None = None
    arrival: float | None = None


class Planned(NamedTuple):
    """A route, with the times that the plan states."""

    name: str  # such as "route 2"
    vehicle_type: int | None  # None if the instance does not have it
    calls: tuple[Call, ...]
    departure: float | None = None
    breaks: tuple[float | None, ...] = ()  # their starts

    @property
    def stops(self) -> tuple[int, ...]:
        """Those that the instance has."""
        return tuple(call.stop for call in self.calls if call.stop is not None)


class Roster(NamedTuple):
    """What is known of the instance that a plan was made for."""

    names: Sequence[str] | None = None
    vehicle_types: Sequence[str] = ()
    instance: Instance | None = None


def renumbered(
    instance: Instance, routes: Sequence[tuple[Itinerary, Route | None]], old: Roster, exact: bool
) -> list[Planned]:
    """Stops and vehicle types are known by their names, or else by their numbers.

    If the match must be `exact`, stops with no names are known by their coordinates.
    """
    size, fleet = len(instance.demands), [vehicle.name for vehicle in instance.vehicle_types]
    stops = _matched(*_keys(old, instance, exact), exact) or dict(enumerate(range(size)))
    kinds = _matched(old.vehicle_types, fleet, False) or dict(enumerate(range(len(fleet))))
    names = dict(enumerate(old.names or ()))
    demands = dict(enumerate(map(tuple, old.instance.demand_table))) if old.instance else {}

    def planned(number: int, itinerary: Itinerary, route: Route | None) -> Planned:
        kind, visits = itinerary
        timed = route if route and route.visits == visits else None
        calls = tuple(
            Call(stops.get(stop), names.get(stop, f"stop {stop}"), demand=demands.get(stop))
            for stop in visits
        )
        untimed = Planned(f"route {number}", kinds.get(kind), calls)
        if not timed:
            return untimed
        return untimed._replace(
            calls=tuple(
                call._replace(
                    start=stop.start, departure=stop.departure, arrival=stop.start - stop.wait
                )
                for call, stop in zip(calls, timed.stops, strict=True)
            ),
            departure=timed.departure,
            breaks=tuple(pause.start for pause in timed.breaks),
        )

    return [planned(number, *each) for number, each in enumerate(routes, 1)]


def _keys(old: Roster, new: Instance, exact: bool) -> tuple[Sequence[Hashable], Sequence[Hashable]]:
    """The coordinates also tell apart the stops that share a name."""
    if not (old.names and new.names):
        names: list[Sequence[str | None]] = [(), ()]
    else:
        names = [old.names, new.names]
    if not old.instance or old.instance.coordinates is None or new.coordinates is None:
        return names[0], names[1]
    if exact and not names[0]:
        names = [[None] * len(each.demands) for each in (old.instance, new)]
    shared = {name for each in names for name, count in Counter(each).items() if count > 1}
    before, after = (
        [
            (name, *at) if name in shared else name
            for name, at in zip(own, points.tolist(), strict=False)
        ]
        for own, points in zip(names, (old.instance.coordinates, new.coordinates), strict=True)
    )
    return before, after


def _matched(old: Sequence[Hashable], new: Sequence[Hashable], exact: bool) -> dict[int, int]:
    """The new place of each old key that still has one. Equal keys pair off in their order."""
    for key in (Counter(old) - Counter(new)).keys() & set(new) if exact else ():
        raise InputError(
            f"the plan has more stops like {key!r} than the instance, and nothing tells which are "
            "gone; give each stop its own name"
        )
    places = {key: place for place, key in enumerate(_counted(new))}
    return {place: places[key] for place, key in enumerate(_counted(old)) if key in places}


def _counted(keys: Sequence[Hashable]) -> Iterator[tuple[Hashable, int]]:
    seen: Counter[Hashable] = Counter()
    for key in keys:
        seen[key] += 1
        yield key, seen[key]
