"""Solomon's format, which Gehring and Homberger's instances share.

A name, the number of vehicles and their capacity, then one row a stop with the depot first.
Headings vary from copy to copy, so the reader goes by the lines of numbers.
"""

import re

import numpy as np

from bcp.formats.text import Document, excerpt, is_number
from bcp.model.arguments import check_size
from bcp.model.instance import Instance, VehicleType

ROUNDING = "truncate-1"  # the convention of the published optima
COLUMNS = ("number", "x", "y", "demand", "ready time", "due date", "service time")

_HEADING = re.compile(r"(vehicles?|number|capacity|customers?|cust)\b", re.IGNORECASE)
_HEADED = "demand", "ready", "due", "service"  # the columns that could be mixed up, in order
_LABELLED = re.compile(r"(vehicles?(?: number)?|number|capacity)\s*:?\s*(\S+)", re.IGNORECASE)


def recognises(document: Document) -> bool:
    head = document.text[:4096]
    headed = re.search(r"^\s*(number\s+capacity|cust\S*\s+no\.?\s+xcoord)", head, re.I | re.M)
    rows = [line.split() for line in head.split("\n")]
    widths = [len(row) for row in rows if row and all(map(is_number, row))]
    return widths[:2] == [2, len(COLUMNS)] or bool(headed and re.search("capacity", head, re.I))


def parse(document: Document) -> Instance:
    lines = list(document.lines())
    first = next((i for i, (_, text) in enumerate(lines) if _is_row(text)), None)
    if first is None:
        raise document.error("no table of stops follows the header; the file may be cut short")
    name, count, vehicle = _header(document, lines[:first])
    body = lines[first:-1] if lines[-1][1].upper() == "EOF" else lines[first:]
    with document.blame():
        check_size(len(body))
    table = np.array([document.numbers(text, COLUMNS, line) for line, text in body])
    for (line, _), number, expected in zip(
        body, table[:, 0], min(table[0, 0], 1) + np.arange(len(body)), strict=True
    ):
        if number != expected:
            raise document.error(
                f"stop {number:g} stands where {expected:g} should; "
                "number the rows in order, from 0 or 1",
                line,
            )
    with document.blame(locate=lambda _, stop: body[stop][0]):
        return Instance(
            table[:, 1:3],
            demands=table[:, 3],
            windows=table[:, 4:6].tolist(),
            service_times=table[:, 6],
            vehicle_types=[vehicle],
            max_vehicles=count,
            rounding=ROUNDING,
            name=name or document.path.stem,
        )


def _is_row(text: str) -> bool:
    """Whether a line is meant as a stop, even if one of its values is mistyped."""
    words = text.split()
    return sum(map(is_number, words)) > max(len(COLUMNS), len(words)) // 2


def _header(document: Document, lines: list[tuple[int, str]]) -> tuple[str, int, VehicleType]:
    name, headed = "", False
    fleet: list[tuple[int, str]] = []
    for line, text in lines:
        words, labelled = text.split(), _LABELLED.fullmatch(text)
        if labelled and is_number(labelled[2]):  # "CAPACITY 200"
            fleet.insert(
                len(fleet) if labelled[1].lower() == "capacity" else 0, (line, labelled[2])
            )
        elif is_number(words[0]) and (headed or (len(words) == 2 and is_number(words[1]))):
            fleet += [(line, word) for word in words]
        elif (headed or fleet) and any(map(is_number, re.split(r"[\s:=]+", text))):
            raise document.error(
                f"{excerpt(text)} has no place in Solomon's format; remove it if it constrains "
                "nothing, or else write the instance as VRPLIB",
                line,
            )
        elif _HEADING.match(text):
            _check_order(document, line, text)
            headed = headed or text.upper().split()[:2] in (["VEHICLE"], ["NUMBER", "CAPACITY"])
        elif not headed:
            name = text
    if len(fleet) != 2:
        raise document.error(
            "expected two numbers above the stops, the vehicles and their capacity, "
            f"but found {len(fleet)}",
            fleet[-1][0] if fleet else lines[-1][0] if lines else 1,
        )
    (count_line, count), (line, capacity) = fleet
    with document.blame(line):
        vehicle = VehicleType(capacity=document.number(capacity, "the capacity", line))
    return name, document.whole(count, "the number of vehicles", count_line, least=1), vehicle


def _check_order(document: Document, line: int, heading: str) -> None:
    places = [heading.lower().find(column) for column in _HEADED if column in heading.lower()]
    if places != sorted(places):
        raise document.error(f"put the columns in Solomon's order: {', '.join(COLUMNS)}", line)
