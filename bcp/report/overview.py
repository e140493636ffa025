"""What was understood of an instance, for the log and for `bcp inspect`."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from bcp.model.arrays import Floats
from bcp.model.inputs import VEHICLE_INPUTS
from bcp.model.instance import Instance, VehicleType
from bcp.model.loads import Load, amounts_of, as_load
from bcp.model.vehicles import matrices_of
from bcp.wording import figure, plural, some

MOST_LISTED = 8  # depots, or vehicle types
_DIGITS = 6


def overview(instance: Instance, *, speed_known: bool = True) -> str:
    lines, before = [], None
    for topic, text in (*instance.source.understood, *_facts(instance, speed_known)):
        lines.append(f"  {topic if topic != before else '':<11} {text}")
        before = topic
    return "\n".join(lines)


def with_unit(instance: Instance, value: float, kind: str) -> str:
    """A "time" or a "distance", in the unit that the file gave it."""
    return f"{figure(value, _DIGITS + 3)} {instance.source.units.get(kind, '')}".rstrip()


def load_names(instance: Instance) -> list[tuple[str, str]]:
    """The name and the unit of each load. A single load needs no name."""
    width, named = instance.demand_table.shape[1], instance.source.loads
    if width == 1:
        return [("", instance.source.units.get("load", ""))]
    return list(named) if len(named) == width else [(str(k + 1), "") for k in range(width)]


def load_text(instance: Instance, load: Load) -> str:
    """40 kg, or for several loads 40 kg and 2 m3."""
    texts = []
    for amount, (name, unit) in zip(amounts_of(load), load_names(instance), strict=True):
        number = figure(amount, _DIGITS + 3) if math.isfinite(amount) else "unlimited"
        texts.append(f"{number} {unit or (f'of {name}' if name.isalpha() else '')}".rstrip())
    return " and ".join(texts)


def _facts(instance: Instance, speed_known: bool) -> Iterator[tuple[str, str]]:
    if not instance.source.understood:
        given = instance.distances is not None or instance.coordinates is None
        yield "Distances", "from a matrix" if given else "from the coordinates"
    if not speed_known:
        yield "Times", "unknown; to solve, give --speed or --times"
    elif instance.speed:
        yield "Times", _speed(instance, instance.speed)
    elif instance.timed and any(r.given_times is None and not r.speed for r in instance.roads):
        yield "Times", "equal to the distances, as no speed is given"
    yield "Rounding", instance.rounding
    yield from _listed("Depot", [_depot(instance, depot) for depot in range(instance.depots)])
    yield from (("Customers", text) for text in _customers(instance))
    yield from _listed("Fleet", [_vehicles(instance, kind) for kind in instance.vehicle_types])
    if instance.waypoints:
        yield "Waypoints", f"{len(instance.waypoints):,}"
    yield from _listed("Constraint", [each.label(k) for k, each in enumerate(instance.constraints)])
    if instance.max_vehicles:
        yield "Fleet", f"at most {plural(instance.max_vehicles, 'vehicle')} in all"


def _speed(instance: Instance, speed: float) -> str:
    time = "h" if instance.clock or instance.geographic else instance.source.units.get("time")
    return f"at a speed of {with_unit(instance, speed, 'distance')} per {time or 'unit of time'}"


def _listed(topic: str, texts: list[str]) -> list[tuple[str, str]]:
    if more := texts[MOST_LISTED:]:
        texts[MOST_LISTED:] = [f"and {len(more)} more"]
    return [(topic, text) for text in texts]


def _depot(instance: Instance, depot: int) -> str:
    facts = [instance.names[depot] if instance.names else f"stop {depot}"]
    facts += filter(None, [instance.source.depot_reason])
    if (hours := instance.windows[depot][0]) != (0, math.inf):
        facts.append(f"open {_span(instance, *hours)}")
    return ", ".join(facts)


def _customers(instance: Instance) -> Iterator[str]:
    amounts = [
        f"{noun} of {load_text(instance, as_load([math.fsum(load) for load in table.T]))}"
        for noun, table in (
            ("a demand", instance.demand_table),
            ("pickups", instance.pickup_table),
            ("shipments", instance.shipment_table.clip(min=0)),
        )
        if table.any()
    ]
    load = f", with {', and '.join(amounts)} in all" if amounts else ""
    yield f"{len(instance.customers):,}{load}"
    if instance.shipments:
        yield f"{plural(len(instance.shipments), 'shipment')} from one stop to another"
    prices = instance.skip_costs[np.isfinite(instance.skip_costs)]
    if instance.priorities is not None:
        ranks = instance.priorities[np.isfinite(instance.priorities)]
        yield f"{ranks.size:,} are served if they fit, with a priority of {_range(ranks)}"
    if prices.any() or (prices.size and instance.priorities is None):
        yield f"{prices.size:,} may be skipped, at a cost of {_range(prices)} each"
    needs = Counter(skill for skills in instance.skills for skill in skills)
    if needs:
        counts = [f"{skill!r} at {plural(count, 'stop')}" for skill, count in sorted(needs.items())]
        yield f"skills needed: {some(counts)}"
    windows = [
        w for stop in instance.windows[instance.depots :] for w in stop if w != (0, math.inf)
    ]
    if windows:
        span = _span(instance, min(w[0] for w in windows), max(w[1] for w in windows))
        yield f"{plural(len(windows), 'window')}, {span}"
    for noun, times in ("service", instance.service_times), ("set-up", instance.setup_times):
        if (times := times[instance.depots :]).any():
            yield f"{noun} of {_range(times)} {instance.source.units.get('time', '')}".rstrip()
    if (releases := instance.release_times[instance.release_times > 0]).size:
        yield f"{plural(releases.size, 'release')}, {_span(instance, min(releases), max(releases))}"


def _range(values: Floats) -> str:
    least, most = (figure(float(figure(end, _DIGITS))) for end in (values.min(), values.max()))
    return most if least == most else f"{least} to {most}"


def _vehicles(instance: Instance, kind: VehicleType) -> str:
    facts = [plural(kind.count, "vehicle") if kind.count else "any number of vehicles"]
    capacity = kind.capacity and f"capacity {load_text(instance, kind.capacity)}"
    facts.append(capacity or "no limit on the load")
    if instance.depots > 1:
        facts.append(f"from {instance.label(kind.depot)}")
    return (f"{kind.name}: " if kind.name else "") + ", ".join([*facts, *_rules(instance, kind)])


def _rules(instance: Instance, kind: VehicleType) -> Iterator[str]:
    if kind.destination != kind.depot:
        yield "no return" if kind.destination is None else f"to {instance.label(kind.destination)}"
    if kind.shift:
        yield f"shift {_span(instance, *kind.shift)}"
    units = {"time": "min" * instance.clock} | instance.source.units
    for given in VEHICLE_INPUTS:
        if (value := getattr(kind, given.name)) != getattr(VehicleType, given.name):
            unit = units.get(given.measure.dimension or "")
            per = "per " if given.measure.is_money else ""
            amount = "unlimited" if value is None else figure(value, _DIGITS + 3)
            yield f"{given.role} {amount}" + (f" {per}{unit}" if unit else "")
    for pause in kind.breaks:
        starts = " or ".join(_span(instance, *window) for window in pause.windows)
        yield f"break of {figure(pause.duration)} {units['time']}".rstrip() + f" starting {starts}"
    if kind.speed:
        yield _speed(instance, kind.speed)
    yield from (f"its own {name}" for name in matrices_of(kind))
    if kind.skills:
        yield f"skills {some([repr(skill) for skill in kind.skills])}"


def _span(instance: Instance, opens: float, closes: float) -> str:
    unit = "" if instance.clock else instance.source.units.get("time", "")
    if opens == closes:
        return f"at {instance.moment(opens)} {unit}".rstrip()
    end = "on" if math.isinf(closes) else f"to {instance.moment(closes)} {unit}"
    return f"from {instance.moment(opens)} {end}".rstrip()
