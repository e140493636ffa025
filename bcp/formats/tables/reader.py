"""Makes an `Instance` of a table of stops, with its matrices and its fleet."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from bcp.errors import MissingSpeedError
from bcp.formats.breaks import break_in, by_day, fits
from bcp.formats.options import ReadOptions
from bcp.formats.overrides import RULES, overridden
from bcp.formats.tables.account import Reading, source
from bcp.formats.tables.amounts import ask_of_options, in_plan_units
from bcp.formats.tables.cells.columns import as_choices
from bcp.formats.tables.cells.table import Choices
from bcp.formats.tables.fleet.breaks import duration_inputs
from bcp.formats.tables.fleet.ties import skills_with_ties
from bcp.formats.tables.fleet.vehicles import ask_of_stops, read_fleet
from bcp.formats.tables.matrices.entries import UNITS, Matrix, Part, forbid_marked
from bcp.formats.tables.matrices.osrm import read_osrm
from bcp.formats.tables.matrices.square import read_square
from bcp.formats.tables.matrices.trips import read_trips
from bcp.formats.tables.parts import Opened, as_grid, open_input, parts_of
from bcp.formats.tables.stops.loads import settle_loads
from bcp.formats.tables.stops.notation import POINT_IN_TIME
from bcp.formats.tables.stops.positions import ask_if_degrees, read_positions
from bcp.formats.tables.stops.roster import Roster, check_positions, read_roster
from bcp.formats.tables.survey import survey
from bcp.formats.tables.times import settle_speed, settle_times
from bcp.formats.tables.travel import settle_travel
from bcp.formats.text import Document, is_json
from bcp.formats.ties import Skills
from bcp.model import arguments
from bcp.model.inputs import STOP_INPUTS, VEHICLE_INPUTS
from bcp.model.instance import Instance, VehicleType
from bcp.model.quantity import DISTANCE, Unit, named_unit
from bcp.model.shipments import Shipment


def parse(opened: Opened, options: ReadOptions) -> Instance:
    """It asks questions, so it is called within `questions.settled`."""
    reading = _read(parts_of(opened, options), options)
    place, stops = reading.tables["stops"].place, reading.roster.stops
    rules = {
        name: value for name, value in options.items() if name in RULES and name != "skip_cost"
    }
    fields = _fields(reading, options)
    fields["forbidden_from"] = np.inf if options.get("forbidden_from") else None  # it is applied

    def made(speed: float | None) -> Instance:
        with place.blame(locate=lambda _, stop: stops[stop].row.line):
            instance = Instance(speed=speed, **fields)
        return overridden(instance, rules, both_hold=True)

    try:
        return made(settle_speed(place, options.get("speed"), reading.travel, reading.times))
    except MissingSpeedError as error:
        place.ask(error.cause, "--speed 30", "--times FILE")
        return made(1.0)


def _read(parts: Mapping[str, Any], options: ReadOptions) -> Reading:
    columns = as_choices("columns", options.get("columns"), "{'demand': 'Crates'}")
    distance_unit = named_unit("distance_unit", options.get("distance_unit"), DISTANCE)
    time_names = UNITS["times"] if "times" in parts else POINT_IN_TIME
    time_unit = named_unit("time_unit", options.get("time_unit"), time_names)
    tables, capacities = survey(parts, columns, options)
    table, width = tables["stops"], len(capacities)

    positions = read_positions(table, required=not parts.keys() & UNITS)
    if positions and not (distance_unit or "distances" in parts):
        ask_if_degrees(table, positions)
    roster = read_roster(tables, positions, options.get("depot"), width)
    check_positions(table, roster, are_used="distances" not in parts)
    fleet = read_fleet(tables.get("fleet"), roster, width, options.get("vehicles_per_row"))
    ask_of_stops(roster, fleet, options)
    distances = _matrix(parts.get("distances"), "distances", roster, columns, distance_unit)
    matrix = _matrix(parts.get("times"), "times", roster, columns, time_unit)
    if (mark := options.get("forbidden_from")) is not None:
        mark = arguments.amount("forbidden_from", mark, positive=True, finite=False)
    forbid_marked(list(filter(None, (distances, matrix))), mark)

    rates = [a.unit for row in fleet for a in row.amounts.values() if a and a.unit in DISTANCE]
    travel = settle_travel(roster.positions, distances, distance_unit, rates)
    time_unit = None if matrix and matrix.unit == time_unit else time_unit  # the matrix took it
    times = settle_times(table, roster, fleet, options, matrix, travel, time_unit)
    ask_of_options(table, options, times, travel)
    loads = settle_loads(table, roster.stops, fleet, capacities)
    return Reading(tables, roster, fleet, loads, times, travel)


def _fields(reading: Reading, options: ReadOptions) -> dict[str, Any]:
    """Those of the instance. The option's `skip_cost` spares the rows that say "required"."""
    tables, roster, fleet, _, times, travel = reading
    fields: dict[str, Any] = {
        f"{given.name}s": in_plan_units(tables["stops"], given, roster.stops, times, travel)
        for given in STOP_INPUTS
    }
    if (skip_cost := options.get("skip_cost")) is not None:
        price = arguments.amount("skip_cost", skip_cost, finite=False)
        kept = (at < roster.depots or stop.required for at, stop in enumerate(roster.stops))
        fields["skip_costs"] = [None if is_kept else price for is_kept in kept]
    prices = fields["skip_costs"]
    for ends in roster.shipments:  # the price of the option, or of one row, is for both stops
        stated = [prices[stop] for stop in ends if prices[stop] is not None]
        is_optional = stated and not any(roster.stops[stop].required for stop in ends)
        if is_optional and (len(stated) == 1 or skip_cost is not None):
            prices[ends[0]], prices[ends[1]] = 0, stated[0]
    needs, held = skills_with_ties(tables["stops"], roster, fleet, tables.get("fleet"))
    return (
        fields
        | _goods(reading)
        | {
            "coordinates": roster.positions and roster.positions.points,
            "distances": travel.matrix and travel.matrix.values,
            "times": times.matrix and times.matrix.converted(times.unit),
            "skills": needs,
            "release_times": times.releases,
            "windows": [windows or None for windows in times.timeline.windows],
            "due_times": times.timeline.due_times,
            "vehicle_types": list(_vehicle_types(reading, held, options)),
            "depots": roster.depots,
            "names": roster.names,
            "geographic": travel.straight is not None,
            "clock": times.clock,
            "name": tables["stops"].place.path.stem,
            "source": source(reading),  # last, as it tells the units in which the amounts were read
        }
    )


def _matrix(
    file: Any, part: Part, roster: Roster, choices: Choices, unit: Unit | None
) -> Matrix | None:
    """The given unit counts where the file states none."""
    if file is None:
        return None
    if isinstance(opened := open_input(file), Document) and is_json(opened):
        return read_osrm(opened, part, roster.sites, unit)
    grid, sites = as_grid(opened, part), roster.sites
    return read_trips(grid, part, sites, choices, unit) or read_square(grid, part, sites, unit)


def _goods(reading: Reading) -> dict[str, Any]:
    """The demands, pickups and shipments. Either end of a shipment may give its amount."""
    loads, stops = reading.loads.values(), reading.roster.stops
    demands = np.transpose([load.demands for load in loads])
    pickups = np.transpose([load.pickups for load in loads])
    shipments = []
    for pickup, delivery in reading.roster.shipments:
        first, last = stops[pickup].row, stops[delivery].row
        delivered, collected = demands[delivery], pickups[delivery if first is last else pickup]
        if ((delivered != collected) & (delivered * collected > 0)).any():
            cause = (
                f"the load differs from that of its pickup on line {first.line}; make them agree"
            )
            raise reading.tables["stops"].place.error(cause, last.line)
        shipments.append(Shipment(pickup, delivery, tuple(np.maximum(delivered, collected))))
        delivered[:] = collected[:] = 0
    return {"demands": demands, "pickups": pickups, "shipments": shipments}


def _vehicle_types(reading: Reading, skills: Skills, options: ReadOptions) -> Iterator[VehicleType]:
    tables, _, fleet, loads, times, travel = reading
    table = tables.get("fleet", tables["stops"])
    inputs = *VEHICLE_INPUTS, *(duration_inputs(table) if "fleet" in tables else ())
    amounts = {i.name: in_plan_units(table, i, fleet, times, travel) for i in inputs}
    # A row that names no number of trips takes the option's, which can only narrow one that does.
    defaults: dict[str, Any] = {} if options.get("max_trips") is None else {"max_trips": None}
    if times.matrix and any(row.speed for row in fleet) and not table.columns["speed"].choice:
        cause = "would replace the matrix of travel times for its vehicles"
        table.columns["speed"].ask(cause, *map(table.columns["speed"].answer, ("ignore", "speed")))
    for index, (row, hours) in enumerate(zip(fleet, times.of_fleet, strict=True)):
        own = {name: values[index] for name, values in amounts.items() if values[index] is not None}
        fields = defaults | row.fields
        fields |= {given.name: own[given.name] for given in VEHICLE_INPUTS if given.name in own}
        shift, depot = hours[-1] if row.shift else None, times.timeline.windows[fields["depot"]]
        spans = (
            by_day(span, each.start, shift, *depot) if times.clock else span
            for each, span in zip(row.breaks, hours, strict=False)
        )
        with table.place.blame(row.line):
            breaks = [
                break_in(span, own.get(each.duration), each.bounds_start)
                for each, span in zip(row.breaks, spans, strict=True)
            ]
            vehicles = VehicleType(
                capacity=tuple(load.capacities[index] for load in loads.values()),
                shift=shift,
                skills=skills[index],
                breaks=sorted(breaks, key=lambda each: each.windows),
                speed=settle_speed(table.place, row.speed, travel, times),
                **fields,
            )
        if not all(fits(each, vehicles.shift) for each in breaks):
            raise table.place.error("a break does not fit into the shift; move one", row.line)
        yield vehicles
