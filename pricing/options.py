"""How one search runs."""

from dataclasses import dataclass

from pricing.arrays import Flags, Int32s
from pricing.threads import Threads

UNLIMITED = 2**59


@dataclass(frozen=True, eq=False, kw_only=True)
class Options:
    """The defaults make an exact search for up to 100 paths of negative cost."""

    below: int = 0  # only paths that cost less are of interest
    max_paths: int = 100
    spread: bool = False  # of the paths that leave the forward half at one vertex, keep the best

    # Heuristics: quicker, but they prove nothing.
    beam: int = 0  # labels kept for each vertex in each of up to 128 spans of time; 0 keeps all
    load_blind: bool = False  # a label may dominate a lighter one
    cut_discount: int = 0  # dominance disregards this percentage of the cuts' penalties
    degree: int = 0  # cheapest arcs tried at each vertex; 0 tries all
    favoured: Flags | None = None  # by arc: those that are tried besides, whatever they cost
    early_stop: bool = False  # go forward only; it proves nothing if it stops at `max_paths` paths

    ignore_load: bool = False  # a relaxation: it leaves out the capacity, `Load` and `Pickups`
    plain: bool = False  # a relaxation: it leaves out the pairs and all further resources
    narrow: bool = False  # an enumeration lowers `below` as it must to stay within `max_paths`
    keep_ties: bool = False  # an enumeration leaves a path out only for one of lower true cost

    # These change the speed, and never the least cost.
    # Order and split labels by load. The other options then say "load" for time, and the reverse.
    by_load: bool = False
    bidirectional: bool = True
    completion_bounds: bool = True
    threads: int | Threads = 1  # a number starts so many for each search
    kernel: str | None = None  # one of `kernels()`; by default the fastest

    # In each direction, of which an enumeration has the sum. Past it the search is cut short.
    max_labels: int = UNLIMITED
    max_work: int = UNLIMITED  # likewise, in the units of `Found.work`
    max_bytes: int = 2**32  # past it MemoryError is raised
    stop: Int32s | None = None  # set its one element, from any thread, to raise `Stopped`

    @property
    def heuristic(self) -> bool:
        return bool(self.beam or self.degree or self.load_blind or self.cut_discount)
