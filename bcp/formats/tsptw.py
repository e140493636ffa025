"""The matrix format of López-Ibáñez and Blum's TSPTW collection.

The number of stops, a full matrix, then each stop's window, with the depot first. An entry of the
matrix is both cost and time, and includes the service at the stop left. `#` starts a comment.
"""

from itertools import islice
from typing import NamedTuple

import numpy as np

from bcp.formats.text import Document, is_number
from bcp.model.arguments import check_size
from bcp.model.instance import Instance
from bcp.wording import plural


class _Row(NamedTuple):
    line: int
    words: list[str]


def recognises(document: Document) -> bool:
    """A lone number, then a row of the matrix. Solomon's format may have two numbers there."""
    rows = _rows(document, 2)
    if len(rows) < 2 or len(rows[0].words) != 1 or not is_number(rows[0].words[0]):
        return False
    first = rows[1].words
    return is_number(first[0]) and (len(first) > 2 or len(first) == float(rows[0].words[0]))


def parse(document: Document) -> Instance:
    head, *rows = _rows(document)
    size = document.whole(head.words[0], "the number of stops", head.line, least=1)
    with document.blame(head.line):
        check_size(size)
    matrix = _table(document, rows[:size], size, "the matrix row")
    windows = _table(document, rows[size : 2 * size], 2, "the window")
    if len(rows) != 2 * size:
        raise document.error(
            f"{size} stops need {size} rows of the matrix and then {size} windows, "
            f"but {len(rows)} lines follow",
            rows[: 2 * size + 1][-1].line,
        )
    with document.blame(locate=lambda field, stop: rows[stop + size * (field == "windows")].line):
        return Instance(
            distances=np.where(np.eye(size), 0.0, matrix),
            windows=windows,
            max_vehicles=1,
            name=_name(document),
        )


def _rows(document: Document, most: int | None = None) -> list[_Row]:
    lines = islice(document.lines(), most)
    return [_Row(line, text.partition("#")[0].split()) for line, text in lines]


def _table(document: Document, rows: list[_Row], width: int, kind: str) -> list[list[float]]:
    table = []
    for stop, (line, words) in enumerate(rows):
        if len(words) != width:
            raise document.error(
                f"{kind} of stop {stop} has {plural(len(words), 'value')}, not {width}", line
            )
        what = f"a value in {kind} of stop {stop}"
        table.append([document.number(word, what, line) for word in words])
    return table


def _name(document: Document) -> str:
    """A numeric suffix is part of the name, as in rc201.0."""
    path = document.path
    return path.name if path.suffix[1:].isdigit() else path.stem
