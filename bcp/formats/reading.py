"""Reads an instance in whichever format its content shows."""

from dataclasses import replace

from bcp.formats import solomon
from bcp.formats.text import FilePath, load
from bcp.model.instance import Instance


def read(path: FilePath, customers: int | None = None, rounding: str | None = None) -> Instance:
    """Read a Solomon file."""
    instance = solomon.parse(load(path))
    if rounding is not None:
        instance = replace(instance, rounding=rounding)
    return instance if customers is None else instance.first(customers)
