"""Makes an `Instance` of a table of stops, with its matrices and its fleet."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from bcp.formats.options import Capacity, ReadOptions
from bcp.formats.sheets import account, osrm
from bcp.formats.sheets.columns import as_choices, check_choices, warn_of_unknown
from bcp.formats.sheets.durations import Durations, settle_durations, warn_of_odd_trips
from bcp.formats.sheets.entries import UNITS, Matrix, Part
from bcp.formats.sheets.fleet import Vehicles, find_fleet, read_fleet
from bcp.formats.sheets.load_columns import Matched, match_loads
from bcp.formats.sheets.loads import Load, column_capacity, given_capacities, settle_loads
from bcp.formats.sheets.notation import POINT_IN_TIME
from bcp.formats.sheets.opening import Opened, as_grid, parts_of
from bcp.formats.sheets.roles import FLEET, REMARKS, STOPS, TRIPS
from bcp.formats.sheets.roster import Roster, read_roster
from bcp.formats.sheets.skills import warn_of_lacking, with_sure_skills
from bcp.formats.sheets.square import read_square
from bcp.formats.sheets.stops import find_stops
from bcp.formats.sheets.table import Choices, Table
from bcp.formats.sheets.travel import Travel, settle_speed, settle_travel
from bcp.formats.sheets.trips import find_trips, read_trips
from bcp.formats.sheets.vehicle_types import capacity_of, vehicle_types, with_time_units
from bcp.formats.text import Document, is_json
from bcp.model import arguments
from bcp.model.instance import Instance
from bcp.model.quantity import DISTANCE, HOUR, Unit, convert, named_unit


def parse(opened: Opened, options: ReadOptions) -> Instance:
    choices = as_choices(options.get("columns"))
    parts = parts_of(opened, options)
    matched = _tables(parts, choices, options.get("capacity"))
    tables, table, width = matched.tables, matched.tables[0], len(matched.names)
    roster = read_roster(table, options.get("depot"), bool(parts.keys() & UNITS), width)
    fleet = read_fleet(tables[1], roster, width) if "fleet" in parts else []

    distance_unit = named_unit("distance_unit", options.get("distance_unit"), DISTANCE)
    time_names = UNITS["times"] if "times" in parts else POINT_IN_TIME
    time_unit = named_unit("time_unit", options.get("time_unit"), time_names)
    distances = _matrix(parts.get("distances"), "distances", roster, choices, distance_unit)
    times = _matrix(parts.get("times"), "times", roster, choices, time_unit)
    warn_of_unknown(tables, "give its role with --column ROLE=HEADING", REMARKS)
    held = {skill for vehicles in fleet for skill in vehicles.skills}
    warn_of_lacking(table, [(stop.skills, stop.line) for stop in roster.stops], held)

    lengths = (amount for v in fleet for amount in (v.distance_cost, v.max_distance))
    rates = [amount.unit for amount in lengths if amount and amount.unit]
    travel = settle_travel(roster.positions, distances, distance_unit, rates)
    table_unit = None if times and times.unit == time_unit else time_unit
    shifts = [vehicles.shift for vehicles in fleet]
    durations = settle_durations(
        table, roster.stops, roster.depots, times, travel, table_unit, shifts
    )
    if times and not (distances or roster.positions):
        _check_without_distances(tables[-1], fleet, rates)
    fleet = with_time_units(tables[-1], fleet, durations.unit)
    loads = [
        settle_loads(table, roster.stops, _capacities(matched, fleet, load), load)
        for load in range(width)
    ]
    speed = _speed(table, options.get("speed"), travel, durations)
    if times and not times.unit and durations.matrix and travel.kilometres is None:
        trips = durations.matrix.to(durations.unit)[0]
        warn_of_odd_trips(table, durations, trips, "give the matrix's unit, as in --time-unit s")

    source = account.source(matched, roster, loads, travel, durations, distances)
    with table.place.blame(locate=lambda _, stop: roster.stops[stop].line):
        return Instance(
            roster.positions.points if roster.positions else None,
            distances=distances.values if distances else None,
            times=durations.matrix.to(durations.unit) if durations.matrix else None,
            demands=np.transpose([load.demands for load in loads]),
            pickups=np.transpose([load.pickups for load in loads]),
            skills=[stop.skills for stop in roster.stops],
            skip_costs=[stop.skip_cost for stop in roster.stops],
            windows=[windows or None for windows in durations.timeline.windows],
            service_times=durations.services,
            due_times=durations.timeline.due_times,
            lateness_costs=durations.lateness_costs,
            capacity=None if fleet else capacity_of(loads, 0),
            vehicle_types=vehicle_types(tables[-1], fleet, loads, travel.unit, durations) or None,
            depots=roster.depots,
            names=roster.names,
            speed=speed,
            geographic=travel.straight is not None,
            clock=durations.clock,
            name=table.place.path.stem,
            source=source,
        )


def _tables(parts: Mapping[str, Opened], choices: Choices, capacity: Capacity | None) -> Matched:
    """The stops and any fleet, with every column in its role."""
    tables = [find_stops(as_grid(parts["stops"], "stops"), choices)]
    if "fleet" in parts:
        tables.append(find_fleet(as_grid(parts["fleet"], "fleet"), choices))
    check_choices(tables, choices, (*STOPS, *FLEET), TRIPS if parts.keys() & UNITS else ())
    return match_loads(with_sure_skills(tables), given_capacities(tables[0], capacity))


def _matrix(
    opened: Opened | None, part: Part, roster: Roster, choices: Choices, unit: Unit | None
) -> Matrix | None:
    """The given unit counts where the file states none."""
    if opened is None:
        return None
    foreign = unit is not None
    if isinstance(opened, Document) and is_json(opened):
        foreign = True
        matrix = osrm.read_osrm(opened, part, roster.sites.count, unit)
        if roster.file_positions and roster.file_positions.geographic:
            osrm.warn_if_elsewhere(opened, roster.file_positions.points)
    elif trips := find_trips(grid := as_grid(opened, part), roster.sites, choices):
        matrix = read_trips(trips, part, roster.sites, unit)
    else:
        matrix = read_square(grid, part, roster.sites, unit)
    if unit and matrix.unit != unit:
        rest = f"taking {unit} for the table's bare times" if part == "times" else f"not in {unit}"
        matrix.place.warn(f"the {part} are in {matrix.unit}, as the file says; {rest}")
    return replace(roster.arranged(matrix), foreign=foreign)


def _capacities(matched: Matched, fleet: Sequence[Vehicles], load: int) -> list[Load]:
    """One for each vehicle type, or one for all if there is no fleet."""
    stops, vehicles = matched.tables[0], matched.tables[-1]
    if any(matched.capacities):
        return [Load(matched.capacities[load], stops.place)] * max(1, len(fleet))
    own = [Load(row.capacities.get(load), vehicles.place, row.line) for row in fleet]
    return own or [column_capacity(stops, load)]


def _check_without_distances(table: Table, fleet: Sequence[Vehicles], rates: list[Unit]) -> None:
    for vehicles in fleet:
        if vehicles.max_distance:
            raise table.place.error(
                f"there are no distances for {table.heading('max distance')} to limit; "
                f"give --distances, or --column 'ignore={table.heading('max distance')}'",
                vehicles.line,
            )
    if rates:
        table.place.warn(f"there are no distances, so a cost per {rates[0]} is paid on times")


def _speed(
    table: Table, given: float | str | None, travel: Travel, durations: Durations
) -> float | None:
    if given is None:
        return None
    if not isinstance(given, str):
        given = arguments.amount("speed", given, positive=True)
    per = HOUR if durations.clock or travel.straight is not None else durations.unit
    speed = settle_speed(given, travel, per, table.place)
    if travel.from_depot is not None and speed > 0 and not isinstance(given, str):
        trips = travel.from_depot * (convert(1.0, per, durations.unit) / speed)
        if travel.guessed or per is not HOUR:
            cure = "give the units, as in --speed '30 km/h' and --distance-unit m"
            warn_of_odd_trips(table, durations, trips, cure)
    return speed
