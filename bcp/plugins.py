"""What a cut separator, branching rule, heuristic or source of columns is given, and gives back.

Each is a function of one argument, passed in `Settings`. It works on the integer `Problem`, where
the customers are 1 to n whatever the number of depots. A `Resource` is a rule of your own for an
`Instance`, and uses its stop numbers.
"""

from bcp.branching.candidate import Candidate, Rule
from bcp.cuts.family import Separator
from bcp.formulation.point import Point
from bcp.formulation.quote import ColumnSource, Quote
from bcp.formulation.restriction import Restriction
from bcp.formulation.rows import ArcRow, Rank1Row
from bcp.heuristics.primal import Heuristic
from bcp.scaling.problem import Fleet, Problem, Tour
from bcp.settings import accepts_inexact
from pricing import Resource

__all__ = [
    "ArcRow",
    "Candidate",
    "ColumnSource",
    "Fleet",
    "Heuristic",
    "Point",
    "Problem",
    "Quote",
    "Rank1Row",
    "Resource",
    "Restriction",
    "Rule",
    "Separator",
    "Tour",
    "accepts_inexact",
]
