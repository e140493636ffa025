"""A node of branch-cut-and-price as bytes, for a checkpoint or for another process.

The names below are part of the checkpoint's format. A node is stored whole, so it does not depend
on how a release builds the root. Its hints have a version of their own, and a release that does not
know that version does without them.
"""

import zlib
from collections.abc import Iterable, Set
from dataclasses import dataclass, fields
from typing import Any
from weakref import WeakKeyDictionary

import pricing
from bcp.checkpoints.documents import Document, from_bytes, to_bytes
from bcp.errors import InputError
from bcp.formulation.columns import Columns, Fractional
from bcp.formulation.node import Node
from bcp.formulation.restriction import Restriction
from bcp.formulation.rows import ArcRow, ConstraintRow, Cut, CutSet, EntryRow, Rank1Row, Rows
from bcp.lp import Basis
from bcp.rules.own_resources import own_resources
from bcp.scaling.problem import Problem
from pricing import Graph, Lists
from pricing.resources.custom import Renumbered

HINTS_VERSION = 1

_GRAPH = (
    "tail", "head", "time", "opens", "closes", "demand", "capacity", "due",
    "arc_opens", "arc_closes", "arc_lightest", "arc_heaviest", "waypoints", "pairs",
)  # fmt: skip
_ROWS = "customers", "groups", "fewest", "most"
_RESOURCES = {name.lower(): it for name, it in vars(pricing).items() if hasattr(it, "encoded")}
_CUTS = {"constraint": ConstraintRow, "arcs": ArcRow, "entry": EntryRow, "rank-1": Rank1Row}
_SHARED = [field.name for field in fields(Node) if field.name != "restriction"]


@dataclass(frozen=True, eq=False)
class PackedNode:
    body: bytes  # all but the restriction, so siblings share it
    restriction: Document


class Packer:
    """Packs the nodes of one problem, and each of them only once."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._bodies: WeakKeyDictionary[Node, bytes] = WeakKeyDictionary()

    def pack(self, nodes: Iterable[Node | PackedNode]) -> list[PackedNode]:
        """Siblings that follow each other get one body."""
        packed, last = [], None
        for node in nodes:
            if isinstance(node, PackedNode):
                packed.append(node)
                continue
            if last and all(getattr(node, name) is getattr(last, name) for name in _SHARED):
                self._bodies[node] = self._bodies[last]
            elif node not in self._bodies:
                self._bodies[node] = zlib.compress(to_bytes(_node(node, self._problem)), 1)
            packed.append(PackedNode(self._bodies[node], _restriction(node.restriction)))
            last = node
        return packed


def unpacked(node: Node | PackedNode, problem: Problem) -> Node:
    if isinstance(node, Node):
        return node
    try:
        return _read_node(node, problem)
    except (zlib.error, ValueError, TypeError, LookupError) as error:
        raise InputError(f"a node of the checkpoint is damaged: {error}") from error


def _read_node(node: PackedNode, problem: Problem) -> Node:
    body = from_bytes(zlib.decompress(node.body))
    cuts = CutSet([_read_cut(**cut) for cut in body["cuts"]])
    return Node(
        graphs=tuple(_read_graph(problem, **graph) for graph in body["graphs"]),
        remembers=body["remembers"],
        rows=Rows(**body["rows"], cuts=cuts, waypoints=problem.waypoints),
        pool=body["pool"] and _read_columns(**body["pool"]),
        restriction=_read_restriction(**node.restriction),
        depth=body["depth"],
        **_read_hints(body.get("hints"), problem),
    )


def _node(node: Node, problem: Problem) -> Document:
    solution = node.solution
    return {
        "graphs": [_graph(graph, problem) for graph in node.graphs],
        "remembers": node.remembers,
        "rows": {name: getattr(node.rows, name) for name in _ROWS},
        "cuts": [_tagged(cut, _CUTS) for cut in node.rows.cuts.cuts],
        "pool": None if node.pool is None else _columns(node.pool),
        "depth": node.depth,
        "hints": {
            "version": HINTS_VERSION,
            "columns": _columns(node.columns),
            "duals": node.duals,
            "solution": solution and [_columns(solution.columns), solution.values],
            "basis": node.basis and [node.basis.columns, node.basis.rows],
            "fixed_at_gap": node.fixed_at_gap,
            "progress": {"work": node.work},
        },
    }


def _read_hints(hints: Document | None, problem: Problem) -> Document:
    if not hints or hints["version"] != HINTS_VERSION:
        return {}
    solution = hints["solution"]
    return {
        "columns": _read_columns(**hints["columns"]),
        "duals": hints["duals"],
        "solution": solution
        and Fractional(_read_columns(**solution[0]), solution[1], problem.size + 2),
        "basis": hints["basis"] and Basis(*hints["basis"]),
        "fixed_at_gap": hints["fixed_at_gap"],
        "work": hints.get("progress", {}).get("work", 0.0),
    }


def _graph(graph: Graph, problem: Problem) -> Document:
    return {name: getattr(graph, name) for name in _GRAPH} | {
        "breaks": [graph.breaks.starts, graph.breaks.items],
        "resources": [_resource(resource, problem) for resource in graph.resources],
    }


def _read_graph(
    problem: Problem, breaks: list[Any], resources: list[Document], **rest: Any
) -> Graph:
    further = [_read_resource(problem, **resource) for resource in resources]
    return Graph(**rest, breaks=Lists(*breaks), resources=further)


def _resource(resource: Any, problem: Problem) -> Document:
    if isinstance(resource, Renumbered):
        index = own_resources(problem).index(resource.resource)
        return {
            "kind": "custom",
            "index": index,
            "numbers": resource.numbers,
            "most_cost": resource.most_cost,
        }
    return _tagged(resource, _RESOURCES)


def _read_resource(problem: Problem, kind: str, **rest: Any) -> Any:
    if kind == "custom":
        return Renumbered(own_resources(problem)[rest.pop("index")], **rest)
    return _RESOURCES[kind](**rest)


def _restriction(restriction: Restriction) -> Document:
    return _fields(restriction) | {"row": restriction.row and _fields(restriction.row)}


def _read_restriction(row: Document | None = None, **rest: Any) -> Restriction:
    return Restriction(**_with_tuples(rest), row=ArcRow(**row) if row else None)


def _read_cut(kind: str, **rest: Any) -> Cut:
    cut: Cut = _CUTS[kind](**_with_tuples(rest))
    return cut


def _columns(columns: Columns) -> Document:
    paths = [columns.paths.starts, columns.paths.items]
    return {"paths": paths, "fleets": columns.fleets, "costs": columns.costs}


def _read_columns(paths: list[Any], fleets: Any, costs: Any) -> Columns:
    return Columns(Lists(*paths), fleets, costs)


def _tagged(value: Any, kinds: dict[str, type]) -> Document:
    kind = next(name for name, each in kinds.items() if isinstance(value, each))
    return {"kind": kind} | _fields(value)


def _fields(value: Any) -> Document:
    """A plug-in may have given any collection where an array or a tuple is meant."""
    given = {field.name: getattr(value, field.name) for field in fields(value)}
    return {name: list(v) if isinstance(v, range | Set) else v for name, v in given.items()}


def _with_tuples(document: Document) -> Document:
    return {name: tuple(v) if isinstance(v, list) else v for name, v in document.items()}
