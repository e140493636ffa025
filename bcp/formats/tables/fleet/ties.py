"""Stops that name their vehicle or their depot. Each such tie becomes a skill."""

import re
from collections.abc import Sequence

from bcp.formats.tables.cells.columns import IGNORE
from bcp.formats.tables.cells.grid import is_blank
from bcp.formats.tables.cells.table import Table, listed
from bcp.formats.tables.fleet.vehicles import Vehicles, names_of
from bcp.formats.tables.matrices.sites import folded
from bcp.formats.tables.stops.roster import Roster
from bcp.formats.ties import Skills

_OR = re.compile(r"[,;|/\n]|\bor\b")


def skills_with_ties(
    table: Table, roster: Roster, fleet: Sequence[Vehicles], vehicles: Table | None
) -> tuple[Skills, Skills]:
    """What each stop needs, and what each row of the fleet has.

    Among the vehicles that a stop may choose from, those that are out of use are passed over.
    """
    rows = (*vehicles.rows, *vehicles.ignored) if vehicles else ()
    in_table = {folded(name) for row in rows if vehicles for name in names_of(vehicles, row)}
    needs, held = [stop.skills for stop in roster.stops], [row.skills for row in fleet]
    depots = [[key[row.fields["depot"]] for key in roster.sites.keys] for row in fleet]
    for role, names in ("vehicle", [row.names for row in fleet]), ("own depot", depots):
        known, noun = [set(map(folded, own)) for own in names], role.removeprefix("own ")
        anyone = set().union(*known)
        for at, stop in list(enumerate(roster.stops))[roster.depots :]:
            if is_blank(cell := stop.table.cell(stop.row, role)) or folded(cell) == "any":
                continue
            named = {folded(cell)} & anyone or set(filter(None, map(folded, _OR.split(cell))))
            if role == "vehicle" and named & anyone:
                named -= in_table - anyone
            if unknown := (named or {cell}) - anyone:
                choices = listed(name for own in names for name in own[:1])
                cure = f"name one of {choices}" if choices else f"give each {noun} a name"
                cause = f"has {min(unknown)!r}, which is no {noun} in use; {cure}"
                table.columns[role].ask(cause, table.columns[role].answer(IGNORE))
                break
            skill = f"{noun} {' or '.join(sorted(named))}"
            needs[at] += (skill,)
            held = [
                (*skills, skill) if own & named and skill not in skills else skills
                for skills, own in zip(held, known, strict=True)
            ]
    return needs, held
