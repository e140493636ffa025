"""Resource-constrained shortest paths: exact, in integers, by bidirectional labeling in C."""

from pricing.binding import kernels
from pricing.extension import Stopped
from pricing.graph import Graph
from pricing.lists import Lists
from pricing.options import Options
from pricing.pricer import Found, Pricer
from pricing.prices import Cuts, Prices
from pricing.resources.breaks import Breaks
from pricing.resources.carried import Carried
from pricing.resources.custom import Resource
from pricing.resources.duration import Duration
from pricing.resources.load import Load
from pricing.resources.pickups import Pickups
from pricing.resources.releases import Releases
from pricing.resources.timetable import Timetable
from pricing.resources.visits import Excluded, Passing, Together, Visiting
from pricing.resources.waiting import Waiting
from pricing.threads import Threads

__all__ = [
    "Breaks",
    "Carried",
    "Cuts",
    "Duration",
    "Excluded",
    "Found",
    "Graph",
    "Lists",
    "Load",
    "Options",
    "Passing",
    "Pickups",
    "Pricer",
    "Prices",
    "Releases",
    "Resource",
    "Stopped",
    "Threads",
    "Timetable",
    "Together",
    "Visiting",
    "Waiting",
    "kernels",
]
