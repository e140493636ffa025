"""The checkpoint's file: a line with its format, version and checksum, and then a document.

Line 1 has "bcp-checkpoint", the version, and the SHA-256 of the rest. Line 2 is JSON, with Infinity
allowed: the fingerprints of the instance and the plug-ins, the objective, the relaxation, the
symmetry, the seconds and nodes spent so far, and for each search its plan, cost, bound,
pseudo-costs and nodes. The nodes follow, each as JSON and little-endian arrays under zlib. They
lack the arcs that cannot improve on the saved plan, so they are valid only with that plan. Their
columns, duals and basis are only hints.

Adding a key keeps the version. Changing or removing one raises it, and the old one is still read.
"""

import re
from dataclasses import dataclass, field, replace
from hashlib import sha256
from pathlib import Path

import msgspec

from bcp.checkpoints.documents import Document, from_bytes, to_bytes
from bcp.checkpoints.nodes import PackedNode
from bcp.errors import InputError
from bcp.scaling.problem import Plan
from bcp.search.pseudo_costs import Totals
from bcp.search.tree import OpenNode
from bcp.system.files import FilePath, replace_file

FORMAT, VERSION = "bcp-checkpoint", 1

_FIRST_LINE = re.compile(rb"%b (\d{1,9}) (\S*)\n" % FORMAT.encode())
ADVICE = "it was left as it is, so choose another path or remove it"


@dataclass(frozen=True)
class SavedSearch:
    """What is known of one integer problem, whichever method found it.

    No plan costs less than `bound`. If there are `nodes` and some plan costs less than `cost`, then
    one of them holds an optimal plan. So they are valid only together with `plan`.
    """

    plan: Plan | None = None
    cost: int | None = None
    bound: int = 0
    nodes: tuple[OpenNode, ...] = ()
    root_bounds: tuple[float | None, float | None] = (None, None)  # before and after cuts
    pseudo_costs: Totals = field(default_factory=dict)


@dataclass
class SavedSolve:
    name: str
    instance: dict[str, str]  # a fingerprint of each field
    options: dict[str, str | bool]  # those that the searches and their nodes depend on
    searches: dict[str, SavedSearch] = field(default_factory=dict)  # by the problem's fingerprint
    seconds: float = 0.0  # of all runs so far
    nodes: int = 0
    plugins: dict[str, str] = field(default_factory=dict)  # those of the proof, by fingerprint


class _StoredSearch(msgspec.Struct):
    plan: Plan | None
    cost: int | None
    bound: int
    root_bounds: tuple[float | None, float | None]
    nodes: list[tuple[int, float, int, Document]]  # bound, estimate, index of the body, restriction
    bodies: list[bytes]
    pseudo_costs: Totals = {}


class _StoredSolve(msgspec.Struct):
    name: str
    instance: dict[str, str]
    options: dict[str, str | bool]
    searches: dict[str, _StoredSearch]
    seconds: float
    nodes: int
    plugins: dict[str, str] = {}


def write(path: FilePath, solve: SavedSolve) -> None:
    searches = {key: _search(search) for key, search in solve.searches.items()}
    data = to_bytes(vars(solve) | {"searches": searches})
    head = f"{FORMAT} {VERSION} {sha256(data).hexdigest()}\n".encode()
    replace_file(path, head + data, keep_copy=False)


def read(path: FilePath) -> SavedSolve:
    try:
        with Path(path).open("rb") as file:
            if not (first := _FIRST_LINE.fullmatch(file.readline(200))):
                raise InputError(f"not a checkpoint of bcp, or a damaged one; {ADVICE}", path)
            data = file.read()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", path) from error
    if int(first[1]) > VERSION:
        raise InputError(
            f"the checkpoint's version is {int(first[1])}, and this release reads {VERSION}; "
            "upgrade bcp",
            path,
        )
    if first[2].decode(errors="replace") != sha256(data).hexdigest():
        raise InputError(f"the checkpoint is damaged: its checksum is wrong; {ADVICE}", path)
    try:
        return _read_solve(from_bytes(data))
    except (ValueError, TypeError, LookupError, msgspec.ValidationError) as error:
        raise InputError(f"the checkpoint is damaged: {error}; {ADVICE}", path) from error


def _search(search: SavedSearch) -> Document:
    bodies: dict[bytes, int] = {}
    nodes = [
        [bound, estimate, bodies.setdefault(node.body, len(bodies)), node.restriction]
        for bound, estimate, node in search.nodes
    ]
    return vars(search) | {"nodes": nodes, "bodies": list(bodies)}


def _read_solve(document: Document) -> SavedSolve:
    stored = msgspec.convert(document, _StoredSolve, strict=False, builtin_types=[bytes])
    searches = {key: _read_search(search) for key, search in stored.searches.items()}
    return replace(SavedSolve(**msgspec.structs.asdict(stored)), searches=searches)


def _read_search(stored: _StoredSearch) -> SavedSearch:
    nodes = tuple(
        OpenNode(bound, estimate, PackedNode(stored.bodies[body], restriction))
        for bound, estimate, body, restriction in stored.nodes
    )
    return SavedSearch(
        stored.plan, stored.cost, stored.bound, nodes, stored.root_bounds, stored.pseudo_costs
    )
