"""A CSV table of vehicle types, one a row."""

from bcp.formats.headings import fleet_meaning
from bcp.formats.sheet import Cells, Row, Sheet, find_sheet, is_blank
from bcp.formats.text import FilePath, excerpt, is_number, load
from bcp.model.arguments import whole
from bcp.model.instance import VehicleType


def read_fleet(path: FilePath, depots: int, keys: list[list[str]]) -> list[VehicleType]:
    """The vehicle types. The lists in `keys` hold the depots' names or ids."""
    document = load(path)
    sheet = find_sheet(document, fleet_meaning)
    if sheet is None or not sheet.rows:
        raise document.error(
            "a fleet needs a header such as name,capacity,count,fixed cost,distance cost,depot, "
            "and a row for each vehicle type"
        )
    cells = sheet.cells(["name", "depot"])
    return [
        _vehicle_type(sheet, cells, row, _depot(sheet, row, depots, keys)) for row in sheet.rows
    ]


def _vehicle_type(sheet: Sheet, cells: Cells, row: Row, depot: int) -> VehicleType:
    if len(filled := list(filter(None, row.cells))) == 1 < len(sheet.columns) and not is_number(
        filled[0]
    ):
        raise sheet.document.error(  # or a note under the table would be vehicles without limits
            f"{excerpt(filled[0])} stands alone; remove the row, or give the type a capacity",
            row.line,
        )
    given = {
        meaning: cells.number(cell, sheet.heading(meaning), row.line)
        for meaning in ("capacity", "count", "fixed cost", "distance cost")
        if not is_blank(cell := sheet.cell(row, meaning))
    }
    with sheet.document.blame(row.line):
        return VehicleType(
            capacity=given.get("capacity"),
            count=whole("count", given["count"], 1) if "count" in given else None,
            fixed_cost=given.get("fixed cost", 0.0),
            distance_cost=given.get("distance cost", 1.0),
            depot=depot,
            name=sheet.cell(row, "name"),
        )


def _depot(sheet: Sheet, row: Row, depots: int, keys: list[list[str]]) -> int:
    cell = sheet.cell(row, "depot")
    if not cell and depots == 1:
        return 0
    choices = keys or [[str(depot) for depot in range(depots)]]
    for names in choices:
        if (folded := [name.casefold() for name in names]).count(cell.casefold()) == 1:
            return folded.index(cell.casefold())
    raise sheet.document.error(
        f"the depot is {excerpt(cell) if cell else 'not given'}; "
        f"name one of {', '.join(map(repr, choices[0]))} in a column 'depot'",
        row.line,
    )
