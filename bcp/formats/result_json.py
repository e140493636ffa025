"""A `Result` as JSON. Adding a key keeps the version; changing or removing one raises it."""

import json
import math
from dataclasses import asdict
from typing import Any

from bcp.formats.text import Document
from bcp.model.checking import as_itineraries
from bcp.model.instance import Instance
from bcp.model.route import Itinerary, Route, Stop
from bcp.progress import Progress
from bcp.result import Result, Stats, Status
from bcp.search.limits import StopReason

FORMAT = "bcp-result"
VERSION = 1


def render(result: Result) -> str:
    content = {
        "format": FORMAT,
        "version": VERSION,
        "instance": result.instance.name,
        "status": result.status,
        "stop_reason": result.stop_reason,
        "explanation": result.explanation,
        "objective": result.objective,
        "cost": result.cost,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "min_vehicles": result.min_vehicles,
        "rounding": result.rounding,
        "precision": result.precision,
        "names": result.instance.names,
        "routes": [asdict(route) for route in result.routes],
        "stats": asdict(result.stats),
        "history": [asdict(progress) for progress in result.history],
    }
    return json.dumps(_without_infinity(content), indent=1, allow_nan=False) + "\n"


def recognises(document: Document) -> bool:
    return document.text.lstrip().startswith("{")


def parse(document: Document, instance: Instance) -> Result:
    """The result as it was saved. Its claims are not checked."""
    content = _content(document)
    try:
        return Result(
            status=Status(content["status"]),
            stop_reason=content["stop_reason"] and StopReason(content["stop_reason"]),
            explanation=content["explanation"],
            objective=content["objective"],
            cost=None if content["cost"] is None else float(content["cost"]),
            lower_bound=math.inf if (bound := content["lower_bound"]) is None else float(bound),
            min_vehicles=content["min_vehicles"],
            routes=tuple(_route(route) for route in content["routes"]),
            precision=dict(content["precision"]),
            stats=Stats(**_known(Stats, content["stats"])),
            history=tuple(Progress(**_known(Progress, entry)) for entry in content["history"]),
            instance=instance,
        )
    except KeyError as error:
        raise document.error(f"the key {error} is missing") from None
    except (TypeError, ValueError) as error:
        raise document.error(f"a value is not of the kind that bcp writes: {error}") from None


def parse_routes(document: Document, instance: Instance) -> tuple[list[Itinerary], float | None]:
    """The routes and the stated cost."""
    result = parse(document, instance)
    with document.blame():
        pairs = [(route.vehicle_type, route.customers) for route in result.routes]
        return as_itineraries(instance, pairs), result.cost


def _content(document: Document) -> dict[str, Any]:
    try:
        content = json.loads(document.text)
    except json.JSONDecodeError as error:
        raise document.error(f"not valid JSON: {error.msg}", error.lineno) from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise document.error(f'not a result that bcp wrote: it lacks "format": "{FORMAT}"')
    if content.get("version") != VERSION:
        raise document.error(
            f"the format's version is {content.get('version')!r}, and this release reads "
            f"{VERSION}; upgrade bcp"
        )
    return content


def _route(content: dict[str, Any]) -> Route:
    fields = _known(Route, content)
    fields["customers"] = tuple(content["customers"])
    fields["stops"] = tuple(Stop(**_known(Stop, stop)) for stop in content["stops"])
    return Route(**fields)


def _known(kind: Any, content: dict[str, Any]) -> dict[str, Any]:
    return {name: content[name] for name in kind.__dataclass_fields__}


def _without_infinity(value: Any) -> Any:
    """JSON has no infinity; null stands for it."""
    if isinstance(value, dict):
        return {key: _without_infinity(item) for key, item in value.items()}
    return None if value == math.inf else value
