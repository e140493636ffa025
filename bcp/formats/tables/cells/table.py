"""A table, and the account of its columns: each has a role, is set aside, or is still left."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain

from bcp.formats.questions import option
from bcp.formats.tables.cells.grid import Row, is_blank
from bcp.formats.tables.cells.headings import Meaning, Role, has_remark
from bcp.formats.tables.cells.numbers import Numbers, narrow
from bcp.formats.text import Place, excerpt
from bcp.model.quantity import DISTANCE, TIME, Quantity, Unit

YES, NO = r"y(es)?|true|1|x", r"no?|false|0"
FLAG = f"{YES}|{NO}"
NAMING = ("name", "label", "id")  # the roles that tell rows apart, by preference
_MOST_LISTED = 12  # texts in one message
Choices = Sequence[tuple[str, str]]  # a role as the user spelled it, and what has that role


@dataclass(frozen=True)
class Column:
    place: Place
    line: int  # of the header
    index: int
    heading: str
    meaning: Meaning
    choice: str = ""  # the role as the user spelled it, if it is the user's

    @property
    def unit(self) -> Unit | None:
        return self.meaning.unit

    def answer(self, role: str) -> str:
        return option("column", f"{role}={self.heading}")

    def ask(self, cause: str, *answers: str) -> None:
        self.place.ask(f"the column {self.heading!r} {cause}", *answers, line=self.line)

    def ask_unit(self, cause: str, units: Iterable[object] = ()) -> None:
        units = units or (DISTANCE if self.meaning.role.units is DISTANCE else ("min", "h", "s"))
        self.ask(cause, *(self.answer(f"{self.meaning.key} ({unit})") for unit in units))

    def check_unit(self, amount: Quantity) -> None:
        """A bare time or distance cannot be read under a heading such as "Dauer (Sek)"."""
        units = self.meaning.role.units
        unknown = amount.value and not (amount.unit or self.unit) and has_remark(self.heading)
        if unknown and any(unit in units for unit in (*TIME, *DISTANCE)):
            self.ask_unit("has bare numbers, and its brackets hold no unit that is known")


@dataclass
class Table:
    place: Place
    delimiter: str
    header: Row
    rows: list[Row]
    titles: list[Row]  # above the header
    hidden: frozenset[int]  # columns
    columns: dict[str, Column] = field(default_factory=dict)  # by role, such as "opens 2"
    loads: list[Column] = field(default_factory=list)  # until it is known which of them count
    aside: dict[int, str] = field(default_factory=dict)  # columns with no role, and why
    shown: list[int] = field(default_factory=list)  # columns that go on the hand-outs
    chosen: list[tuple[str, str]] = field(default_factory=list)  # the user's choices that it took
    ignores_rest: bool = False
    bare: dict[str, Unit | None] = field(default_factory=dict)  # the unit of bare numbers, by role
    kinds: dict[int, str] = field(default_factory=dict)  # by line, such as "depot" or "ignore"
    ignored: list[Row] = field(default_factory=list)  # rows that are not among the `rows`
    collecting: set[int] = field(default_factory=set)  # the lines of pickups, ignored ones too
    kept: set[str] = field(default_factory=set)  # the kinds of row that the user has said to keep
    pickup_lines: dict[int, int] = field(
        default_factory=dict
    )  # by the line of a shipment's delivery

    @property
    def left(self) -> list[int]:
        """The columns that are not yet accounted for."""
        settled = {*self.aside, *self.shown, *(c.index for c in self.columns.values())}
        return [index for index in range(len(self.header.cells)) if index not in settled]

    @property
    def naming(self) -> list[int]:
        """The columns of names and ids, with the one that names the rows first."""
        columns = [self.columns[role] for role in NAMING if role in self.columns]
        return [column.index for column in sorted(columns, key=lambda c: not c.meaning.usual)]

    def reassign(self, key: str, role: Role) -> None:
        """Gives a column another role. If that one is taken, the column is left."""
        self.columns.setdefault(role.name, replace(self.columns.pop(key), meaning=Meaning(role)))

    def cell(self, row: Row, role: str) -> str:
        return row[self.columns[role].index] if role in self.columns else ""

    def filled(self, index: int) -> list[str]:
        return [row[index] for row in self.rows if not is_blank(row[index])]

    def heading(self, role: str) -> str:
        return self.columns[role].heading if role in self.columns else role

    def name(self, row: Row) -> str:
        return next(filter(None, (row[index] for index in self.naming)), f"line {row.line}")

    def is_called(self, row: Row, pattern: str) -> bool:
        return any(re.search(pattern, row[index], re.IGNORECASE) for index in self.naming)

    def ask_of_row(self, row: Row, cause: str, *roles: str, otherwise: str = "") -> None:
        kinds = (f"{self.header[index]}:{row[index]}" for index in self.naming if row[index])
        kind = next(kinds, f"line {row.line}")
        answers = (*(option("rows", f"{role}={kind}") for role in roles), otherwise)
        self.place.ask(cause, *filter(None, answers), line=row.line)

    @cached_property
    def numbers(self) -> Numbers:
        columns = *self.columns.values(), *self.loads
        numeric = {column.index for column in columns if not column.meaning.role.text}
        return Numbers(self.place, self.delimiter, lambda: chain(*map(self.filled, numeric)))

    def quantity(self, row: Row, role: str) -> Quantity | None:
        """None for an empty cell. The unit is the cell's, or else the heading's."""
        if is_blank(cell := self.cell(row, role)):
            return None
        column = self.columns[role]
        read = self.numbers.price if column.meaning.role.price else self.numbers.quantity
        amount = read(cell, column.meaning.role.units, column.heading, row.line)
        column.check_unit(amount)
        if amount.value and column.index in row.merged and "merged" not in self.kept:
            cause = "has a cell that is merged over rows, and could be for each or for all together"
            column.ask(cause, "--rows keep=merged")
        return Quantity(amount.value, amount.unit or column.unit)

    def flag(self, row: Row, role: str) -> bool | None:
        """None for an empty cell."""
        if not (is_blank(cell := self.cell(row, role)) or re.fullmatch(FLAG, cell, re.IGNORECASE)):
            cause = f"{self.heading(role)} is {excerpt(cell)}; write yes or no"
            raise self.place.error(cause, row.line)
        return None if is_blank(cell) else bool(re.fullmatch(YES, cell, re.IGNORECASE))

    def skills(self, row: Row, *, needed: bool) -> tuple[str, ...]:
        """In lower case, so that the stops and the fleet need not agree in that."""
        cell = "" if is_blank(typed := self.cell(row, "skills")) else narrow(typed).casefold()
        if needed and re.search(r"/|\bor\b", cell):
            raise self.place.error(
                f"{self.heading('skills')} is {typed!r}, but a stop needs all of its skills; part "
                "them by commas, or for a choice name a skill that both have",
                row.line,
            )
        parts = re.split(r"[,;|+&/\n]|\band\b", cell)
        names = (" ".join(part.strip(".[]{}'\" ").split()) for part in parts)
        return tuple(n for n in names if not (is_blank(n) or re.fullmatch(f"{NO}|any", n)))


def listed(texts: Iterable[str], most: int = _MOST_LISTED) -> str:
    quoted = [excerpt(text) for text in texts if text]
    return ", ".join(quoted[:most] + ["..."] * (len(quoted) > most))
