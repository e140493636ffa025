"""A CSV matrix, from row to column: bare and in the stops' order, or labelled and in any order."""

import math
from itertools import islice

import numpy as np

from bcp.formats.sheet import DELIMITERS, HEADER_WITHIN, Cells, Row, is_blank, split_rows
from bcp.formats.text import Document, FilePath, excerpt, is_number, load
from bcp.model.problem import Floats
from bcp.wording import plural


def read_matrix(path: FilePath, size: int, keys: list[list[str]]) -> Floats:
    """The matrix in the order of the stops' file, whose names or ids are the lists in `keys`."""
    document = load(path)
    delimiter = _delimiter(document, size)
    rows = list(split_rows(document, delimiter))
    while rows and size > 1 and sum(map(bool, rows[0].cells)) == 1:  # a title
        rows.pop(0)
    if len(rows) not in (size, size + 1):
        raise document.error(
            f"the matrix has {plural(len(rows), 'row')}, but there are {size} stops"
        )
    header = rows.pop(0) if len(rows) > size else None
    # Columns that are empty throughout are padding.
    filled = [c for c in range(max(len(row.cells) for row in rows)) if any(row[c] for row in rows)]
    if len(filled) not in (size, size + 1):
        raise document.error(
            f"the matrix has {plural(len(filled), 'column')}, but there are {size} stops",
            rows[0].line,
        )
    columns = filled[-size:]
    if not header and len(filled) == size and not _is_value(rows[0][columns[-1]]):
        raise document.error(f"the matrix has too few rows for {size} stops", rows[0].line)

    cells = Cells(document, delimiter, lambda: (row[c] for row in rows for c in columns))
    matrix = np.array([_values(cells, row, columns) for row in rows])
    tails = heads = None
    if len(filled) > size:
        tails = _positions(document, [(row.line, row[filled[0]]) for row in rows], keys)
    if header:
        labels = [cell for cell in header.cells if cell][-size:]
        heads = _positions(document, [(header.line, label) for label in labels], keys)
    same = list(range(size))
    matrix = matrix[np.ix_(tails or heads or same, heads or tails or same)]
    np.fill_diagonal(matrix, 0)
    for tail, head in np.argwhere(~(matrix >= 0))[:1]:
        found = "an empty cell" if math.isnan(matrix[tail, head]) else f"{matrix[tail, head]:g}"
        raise document.error(
            f"the row has {found}; write a number of at least 0, or inf for a forbidden arc",
            rows[(tails or heads or same)[tail]].line,
        )
    return matrix


def _delimiter(document: Document, size: int) -> str:
    """The first that splits rows wide enough. A comma comes late, as it may mark decimals."""
    widths = {
        delimiter: max(
            (len(row.cells) for row in islice(split_rows(document, delimiter), HEADER_WITHIN)),
            default=0,
        )
        for delimiter in (*DELIMITERS.replace(",", ""), ",", " ")
    }
    return next(
        (d for d, width in widths.items() if width >= size), max(widths, key=widths.__getitem__)
    )


def _is_value(cell: str) -> bool:
    return is_blank(cell) or is_number(cell) or cell[0].isdigit()


def _values(cells: Cells, row: Row, columns: list[int]) -> list[float]:
    return [
        float(cell)
        if cell.isdecimal()
        else math.nan
        if is_blank(cell)
        else cells.time(cell, "an entry", row.line)
        for cell in (row[column] for column in columns)
    ]


def _positions(
    document: Document, labels: list[tuple[int, str]], keys: list[list[str]]
) -> list[int] | None:
    """Where each stop stands among the labels, or None if these only count the stops."""
    words = [label.casefold() for _, label in labels]
    position = {word: index for index, word in enumerate(words)}
    folded = [[name.casefold() for name in key] for key in keys]
    for names in folded:
        if names == words:
            return list(range(len(words)))
        if len(position) == len(words) and sorted(names) == sorted(words):
            return [position[name] for name in names]
    if not keys or any(words == [str(n + start) for n in range(len(words))] for start in (0, 1)):
        return None
    for line, label in labels:
        if not any(label.casefold() in names for names in folded):
            raise document.error(f"no stop is called {excerpt(label)}; use the stops' names", line)
    raise document.error("each stop's name must label one row and one column", labels[0][0])
