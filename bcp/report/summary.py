"""A result as the terminal shows it: its facts, and then its routes."""

import math
import textwrap

from bcp.model.checking import shortfall
from bcp.model.instance import Instance
from bcp.model.loads import shown
from bcp.report.costs import cost_parts, units_of
from bcp.report.vehicles import vehicles_of
from bcp.result import Result, Status
from bcp.wording import figure, plural, printable

WIDTH = 100


class _Cost:
    """Writes the costs of one result, with the number first and any unit after it.

    A cost that is more than a distance has two decimals. A distance keeps its digits, so that it
    can be compared with a published one.
    """

    def __init__(self, result: Result) -> None:
        self._parts = cost_parts(result.instance, result.routes, result.skipped)
        self._unit = units_of(result)["cost"]
        has_currency = "cost" in result.instance.source.units
        self._is_rounded = has_currency or any(name != "distance" for name in self._parts)

    def __call__(self, value: float, digits: int = 12, *, down: bool = False) -> str:
        """A lower bound is rounded `down`, so that it still holds."""
        if self._is_rounded and 1 <= value < math.inf:
            value = math.floor(round(100 * value, 6)) / 100 if down else round(value, 2)
            return f"{value:.2f} {self._unit}".replace(".00 ", " ").rstrip()
        return f"{figure(value, digits)} {self._unit}".rstrip()

    def in_parts(self) -> str:
        parts = [f"{self(cost)} for {name}" for name, cost in self._parts.items()]
        return ", ".join(parts) if parts[1:] else ""


def described(result: Result) -> str:
    lines = [
        textwrap.fill(text, WIDTH, initial_indent=f"{key:<13}", subsequent_indent=13 * " ")
        for key, text in summary(result).items()
    ]
    cost = _Cost(result)
    routes = [_route(result, *each, cost) for each in enumerate(vehicles_of(result), 1)]
    return printable("\n".join([*lines, *([""] if routes else []), *routes]))


def summary(result: Result) -> dict[str, str]:
    """The facts that stand above the routes."""
    stopped = f" (stopped by {result.stop_reason.replace('_', ' ')})" if result.stop_reason else ""
    gap = "" if result.gap is None else f" (gap {result.gap:.2%})"
    fewest = f" (at least {result.min_vehicles} are needed)" if result.min_vehicles else ""
    steps = ", ".join(f"{kind} to {step:g}" for kind, step in result.precision.items())
    infeasible = result.status is Status.INFEASIBLE
    method = f", by {result.method}" if result.method else ""
    cost = _Cost(result)
    bound = cost(result.lower_bound, down=result.status is not Status.OPTIMAL)
    facts = {
        "Instance": result.instance.name,
        "Status": f"{result.status}{stopped}",
        "Reason": result.explanation,
        "Advice": result.advice,
        "Cost": None if result.cost is None else cost(result.cost),
        "Parts": cost.in_parts(),
        "Lower bound": None if infeasible else bound + gap,
        "Vehicles": f"{len(result.routes)}{fewest}" if result.routes else None,
        "Skipped": _skipped(result, cost) if result.skipped else None,
        "Rounding": result.rounding,
        "Precision": steps,
        "Search": f"{plural(result.stats.nodes, 'node')} in {result.stats.seconds:.2f} s{method}",
    }
    return {key: text for key, text in facts.items() if text}


def _skipped(result: Result, cost: _Cost) -> str:
    instance, stops = result.instance, result.skipped
    names = [instance.names[stop] if instance.names else str(stop) for stop in stops]
    facts = [plural(len(stops), "stop")]
    if priority := shortfall(instance, stops)[0]:
        facts.append(f"with a priority of {figure(priority)}")
    if (price := math.fsum(instance.skip_costs[list(stops)])) or instance.priorities is None:
        facts.append(f"at a cost of {cost(price, 10)}")
    return f"{', '.join(facts)}: {', '.join(names)}"


def _route(result: Result, number: int, driven_by: str, cost: _Cost) -> str:
    instance, route = result.instance, result.routes[number - 1]
    vehicle = instance.vehicle_types[route.vehicle_type]
    facts = [f"cost {cost(route.cost, 10)}", f"load {shown(route.load)}"]
    if len(instance.vehicle_types) > 1 or driven_by != vehicle.name:
        facts.insert(0, driven_by or f"type {route.vehicle_type}")
    if instance.depots > 1:
        facts.insert(1, f"from {instance.label(route.depot)}")
    if vehicle.destination != route.depot:
        last = vehicle.destination
        facts.append("no return" if last is None else f"ends at {instance.label(last)}")
    if instance.timed:
        facts.append(_span(instance, route.departure, route.arrival))
    facts += [f"break {_span(instance, pause.start, pause.end)}" for pause in route.breaks]
    if (trips := len(route.trips)) > 1:
        facts.append(f"{trips} trips")
    facts += [f"continues {name}" for name in result.continues[number - 1 : number] if name]
    names = instance.names
    stops = [names[customer] if names else str(customer) for customer in route.visits]
    visits = (" > " if names else " ").join(stops)
    wrapped = textwrap.fill(visits, WIDTH, initial_indent="  ", subsequent_indent="  ")
    return f"Route {number}: {', '.join(facts)}\n{wrapped}"


def _span(instance: Instance, *times: float) -> str:
    decimals = 0 if instance.clock else 3
    return " to ".join(instance.moment(round(time, decimals)) for time in times)
