"""Fingerprints, by which a checkpoint knows its instance and each of its integer problems.

They cover every field, so a new rule is covered too. A field that is unset counts as absent, so a
release that adds one keeps the fingerprints of the problems that do not use it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from hashlib import sha256
from typing import Any

import numpy as np

from bcp.checkpoints import release_0_2, version_1
from bcp.checkpoints.code import code_fingerprint
from bcp.model.instance import Instance, VehicleType
from bcp.rules import rules_without
from bcp.scaling.problem import Problem
from bcp.scaling.rule import Property
from bcp.settings import Plugin, Settings, name_of

# These are for output, or have already had their effect on the matrices.
_UNUSED = {"name", "names", "source", "forbidden_from"}
_UNSET_IF_ZERO = "release_times", "setup_times"


def fingerprint(value: Any) -> str:
    digest = sha256()
    for piece in _pieces(value):
        digest.update(piece)
    return digest.hexdigest()


def problem_fingerprint(problem: Problem) -> str:
    parts = version_1.renamed(problem)
    return fingerprint({name: each for name, each in parts.items() if not _is_unset(each)})


def instance_fingerprints(instance: Instance) -> dict[str, str]:
    """By field, so that a refusal can say what differs."""
    given = {f.name: getattr(instance, f.name) for f in fields(instance) if f.name not in _UNUSED}
    given |= {name: None for name in _UNSET_IF_ZERO if not given[name].any()}
    return {name: fingerprint(value) for name, value in given.items()}


def differences(saved: Mapping[str, str], instance: Instance) -> list[str]:
    """The fields that differ. One that an earlier release lacked must be unset."""
    now, unset = instance_fingerprints(instance), (fingerprint(None), fingerprint(()))
    others = [
        name
        for name in {**saved, **now}
        if now.get(name) not in ((saved[name],) if name in saved else unset)
    ]
    for reading in release_0_2.readings(instance) if others and "sites" not in saved else ():
        if all(name in reading and fingerprint(reading[name]) == saved[name] for name in others):
            return []
    return others


def plugin_fingerprints(settings: Settings) -> dict[str, str]:
    """The plug-ins that a proof rests on, in words, by fingerprint. What others give is checked."""
    return {code_fingerprint(part, compiled=False): name for name, part in _trusted(settings)}


def opaque_part(instance: Instance, settings: Settings) -> str | None:
    """What a proof would rest on, though nothing tells whether it has changed since."""
    for resource in instance.resources:
        try:
            fingerprint(resource)
        except TypeError as error:
            return f"the resource {resource.name} ({error})"
    for name, part in _trusted(settings):
        try:
            code_fingerprint(part, compiled=False)
        except TypeError as error:
            return f"{name} ({error})"
    return next(iter(rules_without(Property.SAVABLE, instance)), None)


def _trusted(settings: Settings) -> Iterator[tuple[str, Plugin]]:
    for kind, parts in ("the cuts", settings.cuts), ("the branching rule", settings.branching):
        yield from ((f"{kind} {name_of(part)}", part) for part in parts if callable(part))


def _pieces(value: Any) -> Iterator[bytes]:
    if is_dataclass(value):
        given = {field.name: getattr(value, field.name) for field in fields(value)}
        if isinstance(value, VehicleType):  # one trip is unset, and any number is not
            given["max_trips"] = None if value.max_trips == 1 else value.max_trips or 0
        value = {name: each for name, each in given.items() if not _is_unset(each)}
    if isinstance(value, Mapping):
        value = sorted(value.items())
    if isinstance(value, np.ndarray):
        kind = {"b": "|b1", "f": "<f8"}.get(value.dtype.kind, "<i8")
        yield f"{kind}{value.shape}".encode()
        yield from (row.astype(kind).tobytes() for row in np.atleast_2d(value))
    elif isinstance(value, tuple | list):
        yield f"[{len(value)}".encode()
        for each in value:
            yield from _pieces(each)
    elif isinstance(value, np.generic):
        yield from _pieces(value.item())
    elif isinstance(value, float) and value.is_integer():
        yield from _pieces(int(value))
    elif value is None or isinstance(value, int | float | str):
        yield f"{value!r};".encode()
    elif callable(value):  # a function of a resource
        yield code_fingerprint(value, compiled=True).encode()
    else:
        raise TypeError(f"{value!r} has no fingerprint")


def _is_unset(value: Any) -> bool:
    return value is None or (isinstance(value, tuple | Mapping) and not value)
