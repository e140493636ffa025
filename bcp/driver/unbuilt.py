"""Refuses the inputs that the search does not honour yet, so that it proves nothing false."""

from bcp.errors import InputError
from bcp.model.instance import Instance


def refuse_unbuilt(instance: Instance) -> None:
    given = {
        "constraints": instance.constraints,
        "a resource's cost": any(resource.cost for resource in instance.resources),
        "waypoints": instance.waypoints,
    }
    if names := [name for name, value in given.items() if value]:
        raise InputError(f"the search cannot honour {' or '.join(names)} yet; `check` can")
