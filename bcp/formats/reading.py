"""Reads an instance in whichever format its content shows."""

from copy import copy
from dataclasses import replace
from typing import Any, Unpack

from bcp.errors import InputError
from bcp.formats import cordeau, foreign, paired, solomon, tsptw
from bcp.formats.options import Readable, ReadOptions
from bcp.formats.overrides import FOR_ANY_INSTANCE, overridden
from bcp.formats.questions import option, settled
from bcp.formats.tables import reader as tables
from bcp.formats.tables.parts import open_input
from bcp.formats.tables.stops.positions import look_like_degrees
from bcp.formats.text import Document
from bcp.formats.vroom import reader as vroom
from bcp.formats.vrplib import reader as vrplib
from bcp.model.instance import Instance
from bcp.system.files import real_paths


def read(
    path: Readable,
    customers: int | None = None,
    rounding: str | None = None,
    *,
    max_vehicles: int | None = None,
    **options: Unpack[ReadOptions],
) -> Instance:
    """Read a table of stops, VROOM's JSON, or a benchmark's file such as Solomon's or VRPLIB.

    A table is a CSV file, an .xlsx workbook, or a data frame of pandas or Polars. The arguments
    from `distances` on go only with a table of stops.

    Args:
        path: A path, an open file or a data frame. The format is told from the content.
        customers: Keep only this many customers, the first ones.
        rounding: Round distances this way instead of the format's, such as "truncate-1".
        max_vehicles: Use this limit instead of the file's.
        capacity: Give every vehicle this capacity instead of the file's. With a table it may have
            a unit, as in "1.2 t". Several loads take a list, or text such as "900 kg, 8 m3".
        speed: Distance per unit of time; per hour with clock times, and km/h with latitudes. With
            a table it may have a unit, as in "20 mph".
        shift: Give every vehicle this shift: (start, end), or text such as "08:00-16:00".
        breaks: For every vehicle whose shift holds them: "12:00-12:30", "30 min in 11:30-13:30", or
            a list of such texts.
        returns: False ends every route at its last customer.
        max_duration: Of every route, in the instance's unit of time or as in "8 h". The other
            amounts of a vehicle or a stop go likewise; `bcp solve --help` lists them.
        distances: A matrix of distances: a square table, a table of trips, or OSRM's JSON.
        times: A matrix of travel times, likewise.
        forbidden_from: Entries of those files from this value up forbid their arcs; inf for none.
        fleet: A table of vehicle types.
        columns: The heading for each role that is in doubt, as in {"service (s)": "Dwell"}.
        rows: The kinds of row for each role, as in {"ignore": ["hidden", "status:cancelled"]}.
        sheet: The workbook's sheet of stops, or the sheets by role, as in {"fleet": "Drivers"}.
        depot: The depot's name or id, its position if it has no row, or a list of these.
        vehicles_per_row: How many vehicles a row of the fleet stands for, if it gives no count.
        time_unit: Of a matrix of times that states none; or else of the stops' bare times.
        distance_unit: Of a matrix of distances that states none; or without one, of x and y.

    Raises:
        InputError: A file cannot be used. The message names it, the line and the cause. If a
            table leaves anything open, it lists every question, with the options that settle it.
    """
    _check_names(options)
    if options.get("capacity") is not None and options.get("fleet") is not None:
        raise InputError("give either a capacity or a fleet, not both")

    def provisional() -> Instance:
        opened = open_input(path)
        instance = _benchmark(opened, options, rounding) if isinstance(opened, Document) else None
        instance = instance or tables.parse(opened, options)
        return as_instance(instance, customers, rounding, max_vehicles)

    files = options.get("distances"), options.get("times"), options.get("fleet")
    return with_inputs(settled(provisional), path, *files)


def with_inputs(instance: Instance, *inputs: object) -> Instance:
    """The instance with the files among these inputs noted, so that no output replaces them."""
    noted = copy(instance)  # `replace` would check and copy the matrices again
    files = (*instance.source.files, *real_paths(*inputs))
    vars(noted)["source"] = replace(instance.source, files=files)
    return noted


def as_instance(
    source: Instance | Readable,
    customers: int | None,
    rounding: str | None,
    max_vehicles: int | None,
    **options: Unpack[ReadOptions],
) -> Instance:
    """The instance that an entry point's arguments describe."""
    _check_names(options)
    if not isinstance(source, Instance):
        return read(source, customers, rounding, max_vehicles=max_vehicles, **options)
    for name, value in options.items():
        if value is not None and name not in FOR_ANY_INSTANCE:
            raise InputError(f"{name} says how to read a file, and does not go with an Instance")
    instance = overridden(source, options)
    if customers is not None:
        instance = instance.first(customers)
    return _changed(instance, rounding=rounding, max_vehicles=max_vehicles)


def _check_names(options: ReadOptions) -> None:
    if unknown := options.keys() - ReadOptions.__annotations__.keys():
        raise TypeError(f"got an unexpected keyword argument {min(unknown)!r}")


def _benchmark(document: Document, options: ReadOptions, rounding: str | None) -> Instance | None:
    """None if the text is in none of the benchmarks' formats, and so may be a table."""
    if not vroom.recognises(document):
        foreign.refuse(document)
    readers = vroom, vrplib, paired, cordeau, solomon, tsptw
    if not (reader := next((r for r in readers if r.recognises(document)), None)):
        return None
    for name, value in options.items():
        if value is not None and name not in FOR_ANY_INSTANCE:
            raise document.error(f"the option {name} goes only with a table of stops")
    instance = overridden(reader.parse(document), options)
    points = None if instance.geographic or instance.distances is not None else instance.coordinates
    if points is not None and rounding is None and look_like_degrees(points):
        document.ask(
            "the coordinates look like degrees, but this format has points in a plane; put them in "
            "a table under the headings latitude and longitude, or confirm with a rounding",
            option("rounding", "none"),
        )
    return instance


def _changed(instance: Instance, **fields: Any) -> Instance:
    given = {name: value for name, value in fields.items() if value is not None}
    return replace(instance, **given) if given else instance
