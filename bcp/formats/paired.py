"""The two formats for pickups and deliveries: Li and Lim's, and Ropke and Cordeau's.

Each has a line on the fleet, and then a row for each stop, with the depot first. A pickup's demand
is its amount, and its delivery's is the negative of that.
"""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from bcp.formats.text import Document, is_number
from bcp.model.arguments import check_size
from bcp.model.arrays import Floats
from bcp.model.instance import Instance, VehicleType
from bcp.model.shipments import Shipment

VEHICLE_COST = 10_000  # of Ropke and Cordeau's published values

_LI_LIM = (
    ("vehicles", "capacity", "speed"),
    ("id", "x", "y", "demand", "opening", "closing", "service time", "pickup", "delivery"),
)
_ROPKE_CORDEAU = (
    ("vehicles", "requests", "longest route", "capacity", "longest ride"),
    ("id", "x", "y", "service time", "demand", "opening", "closing"),
)
_FORMATS = {tuple(map(len, layout)): layout for layout in (_LI_LIM, _ROPKE_CORDEAU)}


def recognises(document: Document) -> bool:
    rows = [text.split() for _, text in islice(document.lines(), 2)]
    return tuple(map(len, rows)) in _FORMATS and all(is_number(w) for row in rows for w in row)


def parse(document: Document) -> Instance:
    (line, text), *body = document.lines()
    with document.blame():
        check_size(len(body) - 1)
    layout = _FORMATS[len(text.split()), len(body[0][1].split())]
    head = dict(zip(layout[0], document.numbers(text, layout[0], line), strict=True))
    table = np.array([document.numbers(row, layout[1], number) for number, row in body])
    lines = [number for number, _ in body]
    for stop in np.flatnonzero(table[:, 0] != np.arange(len(table)))[:1]:
        cause = f"stop {table[stop, 0]:g} stands where {stop} should; number the rows from 0"
        raise document.error(cause, lines[stop])
    if layout is _ROPKE_CORDEAU:
        table = _with_partners(document, head, table, line, lines[-1])
    elif head["speed"] not in (0, 1):
        raise document.error("the speed must be 1, or 0 as in some copies; give --speed", line)
    stops = dict(zip(layout[1], table.T, strict=False))
    longest = head.get("longest route", np.inf)
    with document.blame(line, locate=lambda _, stop: lines[stop]):
        vehicle = VehicleType(
            capacity=head["capacity"],
            fixed_cost=VEHICLE_COST * (layout is _ROPKE_CORDEAU),
            max_duration=longest if longest < stops["closing"][0] - stops["opening"][0] else None,
        )
        return Instance(
            table[:, 1:3],
            shipments=_shipments(document, lines, stops["demand"], *table.T[-2:]),
            windows=np.column_stack([stops["opening"], stops["closing"]]),
            service_times=stops["service time"],
            vehicle_types=[vehicle],
            max_vehicles=document.whole(text.split()[0], "the number of vehicles", line, least=1),
            name=document.path.stem,
        )


def _shipments(
    document: Document, lines: Sequence[int], demands: Floats, pickups: Floats, deliveries: Floats
) -> list[Shipment]:
    """From each stop's partner, where 0 stands for none. The depot is stop 0."""
    rows = list(zip(demands.tolist(), pickups.tolist(), deliveries.tolist(), strict=True))
    for stop, (demand, pickup, delivery) in enumerate(rows):
        partner, mirrored = delivery or pickup, (-demand, *((stop, 0) if delivery else (0, stop)))
        if stop == 0 and any(rows[0]):
            cause = "the depot has a demand or a partner; write 0 for each"
        elif stop and partner not in range(1, len(rows)):
            cause = "the stop has no partner among the rows; the file may be cut short"
        elif stop and (rows[int(partner)] != mirrored or (delivery and demand < 0)):
            cause = (
                f"the stop does not match its partner on line {lines[int(partner)]}; each names "
                "the other, and the delivery has the negative of the pickup's demand"
            )
        else:
            continue
        raise document.error(cause, lines[stop])
    return [Shipment(stop, int(to), amount) for stop, (amount, _, to) in enumerate(rows) if to]


def _with_partners(
    document: Document, head: dict[str, float], table: Floats, line: int, last_line: int
) -> Floats:
    """Ropke and Cordeau deliver request i at stop n + i, and repeat the depot in a last row."""
    requests, hours = len(table) // 2 - 1, table[0, 6] - table[0, 5]
    if head["longest ride"] < min(hours, head["longest route"]):
        raise document.error("a limit on the time that goods ride is not supported", line)
    if len(table) != 2 * head["requests"] + 2:
        raise document.error(
            f"there are {len(table)} rows; {head['requests']:g} requests need two each, and the "
            "depot one at either end",
            line,
        )
    if (table[0, 1:] != table[-1, 1:]).any():
        raise document.error("the last row must repeat the depot of the first", last_line)
    first, none = np.arange(1, requests + 1), np.zeros(requests)
    return np.column_stack([table[:-1], np.r_[0, none, first], np.r_[0, first + requests, none]])
