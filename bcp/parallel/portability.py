"""Whether plug-ins can run in a worker, and mean the same there.

A function travels by its name, and the worker imports its module afresh. If a resource or a cut
were stricter there than here, every plan would still pass the check, but the bounds would be false.
"""

import io
import pickle
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from bcp.checkpoints.code import code_fingerprint
from bcp.errors import InputError
from bcp.model.instance import Instance
from bcp.rules.own_resources import own_resources
from bcp.scaling.problem import Problem
from bcp.settings import BUILT_IN, Settings, name_of
from pricing import Resource


def check_portable(instance: Instance, settings: Settings) -> None:
    """Refuse a plug-in that a worker could not load."""
    parts: list[tuple[str, Any]] = [(each.name, each) for each in instance.resources]
    plugins = (each for field in BUILT_IN for each in getattr(settings, field) if callable(each))
    for name, part in parts + [(name_of(each), each) for each in plugins]:
        try:
            _ImportingPickler(io.BytesIO()).dump(part)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise InputError(
                f"the plug-in {name} cannot be sent to a worker ({error}); define it at the top "
                "level of a module that the workers can import"
            ) from error


def resource_fingerprint(resource: Resource) -> str:
    parts = tuple(getattr(resource, field.name) for field in fields(resource))
    return code_fingerprint(parts, compiled=True, only_constants=True)


def fingerprints(problem: Problem, settings: Settings) -> list[tuple[str, str]]:
    """A name and a fingerprint for each plug-in that a proof rests on."""
    found = [(f"resource {r.name}", resource_fingerprint(r)) for r in own_resources(problem)]
    for each in filter(callable, (*settings.cuts, *settings.branching)):
        found.append(
            (
                f"plug-in {name_of(each)}",
                code_fingerprint(each, compiled=False, only_constants=True),
            )
        )
    return found


def check_unchanged(problem: Problem, settings: Settings, sent: Sequence[tuple[str, str]]) -> None:
    """In a worker, against the coordinator's fingerprints."""
    for (name, found), (_, expected) in zip(fingerprints(problem, settings), sent, strict=True):
        if found != expected:
            raise InputError(
                f"the {name} has other code or data in a worker; its module must be the same "
                "there, and must set all that it reads when it is imported"
            )


class _ImportingPickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if getattr(value, "__module__", None) == "__main__":
            raise pickle.PicklingError("workers do not run the main script")
        return NotImplemented
