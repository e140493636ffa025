"""Takes in solutions, from files or from memory, and checks them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, Unpack

from bcp.formats import pyvrp_data, result_json, sol
from bcp.formats.options import Readable, ReadOptions
from bcp.formats.plans import edited
from bcp.formats.reading import as_instance
from bcp.formats.tables.parts import Opened, open_input
from bcp.formats.text import Document, Place, load
from bcp.formats.vroom import answer
from bcp.model.checking import Report, as_itineraries, verify
from bcp.model.instance import Instance
from bcp.model.plans import Planned, Roster, renumbered
from bcp.model.route import Itinerary, Route
from bcp.report.vehicles import own_names
from bcp.result import Result
from bcp.system.files import FilePath

if TYPE_CHECKING:
    import pyvrp

Solution: TypeAlias = "Result | Iterable[Any] | FilePath | pyvrp.Solution | pyvrp.Result"


class _Schedule(NamedTuple):
    file: Opened


class _Answer(NamedTuple):
    """Of VROOM."""

    content: Any
    place: Place


def check(
    instance: Instance | Readable,
    solution: Solution,
    *,
    customers: int | None = None,
    rounding: str | None = None,
    max_vehicles: int | None = None,
    **options: Unpack[ReadOptions],
) -> Report:
    """Recompute a solution's cost and schedules, and list every constraint that it breaks.

    The solution is a `Result`, the path of a .sol file, a schedule or JSON, a PyVRP `Solution`,
    VROOM's output as a file or a dict, or a list of routes. A route is a `Route`, a list of
    customers, or a (vehicle type, customers) pair. The other arguments are those of `solve_vrptw`.
    """
    instance = as_instance(instance, customers, rounding, max_vehicles, **options)
    opened = _opened(solution)
    if isinstance(opened, _Schedule):
        return verify(instance, edited.parse(opened.file, instance))
    if isinstance(opened, _Answer):
        return answer.check(opened.content, instance, opened.place)
    routes, _, cost = _numbered(instance, opened)
    report = verify(instance, [itinerary for itinerary, _ in routes])
    if cost is not None and isinstance(opened, Document) and not result_json.recognises(opened):
        cost = sol.stated_in_user_units(cost, report.cost, instance.rounding)
    return replace(report, stated_cost=cost)


def read_result(path: FilePath, instance: Instance | FilePath) -> Result:
    """Read back a result that was saved as JSON for this instance. `check` tests its routes."""
    return result_json.parse(load(path), as_instance(instance, None, None, None))


def read_plan(instance: Instance, solution: Solution, *, exact: bool) -> list[Planned]:
    """A solution that may have been made before the instance changed.

    If it must be `exact`, it has its times, and no stop is taken for another.
    """
    opened = _opened(solution)
    if isinstance(opened, _Schedule):
        return edited.parse_plan(opened.file, instance, timed=exact)
    if isinstance(opened, _Answer):
        return answer.parse(opened.content, instance, opened.place)[0]
    routes, roster, _ = _numbered(instance, opened)
    plan = renumbered(instance, routes, roster, exact)
    continues = opened.continues if isinstance(opened, Result) else ()
    names = own_names(instance, (route.vehicle_type for route in plan), continues)
    return [each._replace(name=name or each.name) for each, name in zip(plan, names, strict=True)]


def _opened(solution: Solution) -> Any:
    if isinstance(solution, Mapping):
        return _Answer(solution, Place(Path("the solution")))
    if not isinstance(solution, str | PathLike):
        return solution
    opened = open_input(solution)
    if not isinstance(opened, Document):
        return _Schedule(opened)
    if not result_json.recognises(opened):
        return _Schedule(opened) if edited.recognises(opened) else opened
    return _Answer(content, opened) if answer.recognises(content := opened.json()) else opened


def _numbered(
    instance: Instance, solution: Any
) -> tuple[list[tuple[Itinerary, Route | None]], Roster, float | None]:
    """The routes of a solution that knows its stops by number, and its stated cost."""
    roster, cost = Roster(), None
    if isinstance(solution, Result):
        old = solution.instance
        roster = Roster(old.names, [vehicle.name for vehicle in old.vehicle_types], old)
    elif isinstance(solution, Document) and result_json.recognises(solution):
        solution, roster = result_json.parse_plan(solution, instance)
    elif isinstance(solution, Document):
        solution, cost = sol.parse(solution, instance)
    elif pyvrp_data.is_solution(solution):
        solution = pyvrp_data.itineraries(instance, solution)
    if isinstance(solution, Result):
        solution, cost = solution.routes, solution.cost
    routes = list(solution) if isinstance(solution, Iterable) else solution
    itineraries = as_itineraries(roster.instance or instance, routes)
    timed = (route if isinstance(route, Route) else None for route in routes)
    return list(zip(itineraries, timed, strict=True)), roster, cost
