"""Which vehicle drives each route, where the vehicles of a type have names of their own."""

from collections.abc import Iterable, Sequence
from itertools import zip_longest

from bcp.model.instance import Instance
from bcp.result import Result


def own_names(
    instance: Instance, kinds: Iterable[int | None], continues: Sequence[str | None] = ()
) -> list[str | None]:
    """For routes of these vehicle types. One that was under way keeps its vehicle."""
    idle: dict[int | None, list[str]] = {
        kind: list(instance.source.vehicles.get(vehicle.name, ()))
        for kind, vehicle in enumerate(instance.vehicle_types)
    }

    def taken(names: list[str], former: str | None) -> str | None:
        free = (name for name in names if name not in continues)
        if name := former if former in names else next(free, None):
            names.remove(name)
        return name

    return [taken(idle.get(kind, []), former) for kind, former in zip_longest(kinds, continues)]


def vehicles_of(result: Result, by_type: Sequence[str] | None = None) -> list[str]:
    """For each route its vehicle's own name, or else its type's, which may be given or empty."""
    by_type = by_type or [vehicle.name for vehicle in result.instance.vehicle_types]
    kinds = [route.vehicle_type for route in result.routes]
    names = own_names(result.instance, kinds, result.continues)
    return [name or by_type[kind] for name, kind in zip(names, kinds, strict=True)]
