"""Matches the stops of a table to the sites that label a matrix."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bcp.formats.tables.cells.numbers import narrow
from bcp.formats.text import Place, excerpt
from bcp.model.arrays import Floats


class Label(NamedTuple):
    text: str
    line: int


@dataclass(frozen=True)
class Sites:
    """The stops, in the order of the instance."""

    rows: list[int]  # each one's place in its file, after any depot that has no row there
    in_file: int  # how many such places there are, with the rows that were left out
    keys: list[list[str]]  # their names and ids, a list for each such column
    others: list[list[str]]  # further columns that could name a site, such as a postcode
    degrees: Floats | None = None

    @property
    def count(self) -> int:
        return len(self.rows)

    def in_order(self, size: int) -> list[int] | None:
        """Each stop's place in a matrix in the file's order, with or without ignored rows."""
        if size == self.count:
            return np.argsort(np.argsort(self.rows)).tolist()  # type: ignore[no-any-return]
        return self.rows if size == self.in_file else None

    def find(self, labels: Sequence[Label]) -> list[int] | None:
        """Each stop's place among the labels. There may be more sites, and stops may share one."""
        words = [folded(label.text) for label in labels]
        places = {word: index for index, word in enumerate(words)}
        keys, others = ([list(map(folded, c)) for c in cs] for cs in (self.keys, self.others))
        order = self.in_order(len(words))
        if order and [words[site] for site in order] in keys:
            return order
        counting = order and any(words == [str(n + k) for n in range(len(words))] for k in (0, 1))
        # Of the columns that fit, the one that tells the most stops apart names the site.
        for columns in keys, [] if counting else others:
            fitting = [names for names in columns if places.keys() >= set(names)]
            if fitting and len(places) == len(words):
                return [places[name] for name in max(fitting, key=lambda names: len(set(names)))]
        # If all ids but one are labels, and in another order, the labels may not be row numbers.
        stops = np.argsort(self.rows)
        numbers = ([places[names[s]] for s in stops if names[s] in places] for names in keys)
        doubtful = any(len(own) == self.count - 1 and own != sorted(own) for own in numbers)
        return order if counting and not doubtful else None

    def locate(self, place: Place, labels: Sequence[Label]) -> list[int]:
        if (found := self.find(labels)) is not None:
            return found
        words = Counter(folded(label.text) for label in labels)
        for label in labels:
            if words[folded(label.text)] > 1:
                raise place.error(f"{excerpt(label.text)} labels two sites; keep one", label.line)
        columns = [*self.keys, *self.others]
        names = max(columns, key=lambda c: sum(folded(n) in words for n in c), default=[])
        if not self.keys and not any(folded(name) in words for name in names):
            cure = "give their column with --column name=HEADING, or remove the labels"
            raise place.error(f"the stops have no names to match the matrix's labels; {cure}")
        missing = next(name for name in names if folded(name) not in words)
        known = set(map(folded, names))
        strays = [label for label in labels if folded(label.text) not in known]
        cause = f"the matrix has no site called {excerpt(missing)}"
        if strays and len(labels) <= self.count:
            cause = f"no stop is called {excerpt(strays[0].text)}, and {cause}"
        raise place.error(f"{cause}; use the stops' names or ids", (strays or labels)[0].line)


@lru_cache(maxsize=2**14)
def folded(name: str) -> str:
    """A data frame turns the id 7 into 7.0, and a spreadsheet turns 007 or 7. into 7."""
    word = " ".join(narrow(name).casefold().split())
    word = word.removesuffix(".").removesuffix(".0") or word
    return word.lstrip("0") or "0" if word.isdecimal() else word
