"""The search of Focacci, Lodi and Milano (2002), compiled by numba.

A node is a path from the source, and a domain of successors and of start times for each other
vertex. Propagation shrinks the domains, and keeps every tour that extends the path and costs less
than the threshold. All arithmetic is in integers.

The kernels share one file, since numba's cache misses a change to a function in another.
"""

from typing import NamedTuple

import numpy as np

from bcp.model.arrays import Flags, Integers
from bcp.system.compiled import kernel

# A node has a row of numbers, by vertex, for each of these.
SIZE, EARLIEST, LATEST, TAIL_DUAL, HEAD_DUAL, ASSIGNED = ROWS = range(6)
NOBODY = -1
WORD = np.iinfo(np.int64).bits  # vertices, in a set of them


class Model(NamedTuple):
    cost: Integers
    time: Integers
    quickest: Integers
    cuts: Flags  # [cut, tail, head]: every tour takes one of a cut's arcs
    multipliers: Integers  # by cut, and not negative


class Stack(NamedTuple):
    """The nodes from the root down to the current one.

    A domain is the first SIZE entries of a row of `successors`. To remove an entry is to swap it
    with the last of those, so a node's domains are intact when the search returns to it.
    """

    nodes: Integers  # [depth, row, vertex]
    order: Integers  # the path, then the customers that are left, and then the sink
    successors: Integers
    price: Integers  # an arc's cost, less the multipliers of its cuts that the path has not met
    met_at: Integers  # by cut: the depth at which the path first takes one of its arcs, or 0


def root(model: Model, allowed: Flags, opens: Integers, closes: Integers) -> Stack:
    vertices, price = len(opens), model.cost.copy()
    for arcs, multiplier in zip(model.cuts, model.multipliers, strict=True):
        price[arcs] -= multiplier
    nodes = np.zeros((vertices, len(ROWS), vertices), np.int64)
    nodes[0, [SIZE, EARLIEST, LATEST]] = allowed.sum(axis=1), opens, closes
    nodes[0, TAIL_DUAL], nodes[0, ASSIGNED] = price.min(axis=1), NOBODY
    successors = np.ascontiguousarray(np.argsort(~allowed, axis=1, kind="stable"))
    return Stack(nodes, np.arange(vertices), successors, price, 0 * model.multipliers)


@kernel
def explore(model: Model, stack: Stack, depth: int, below: int, steps: int) -> tuple[int, int]:
    """Search on from a node, for about so many steps. Returns the depth reached, and the fails.

    At the sink's depth `stack.order` is a tour that costs less than `below`. At -1 none is left.
    """
    sink, fails, taken = len(stack.order) - 1, 0, 0
    sets = np.empty((sink + 1, sink // WORD + 1), np.int64)
    scratch = np.empty((4, sink + 1), np.int64)
    while depth >= 0 and taken < steps:
        node, left = stack.nodes[depth], stack.order[depth:]
        arcs = _arcs(node, left)
        taken += arcs + len(left) ** 2
        room = below - _paid(model, stack, depth)
        if depth == sink or not (
            _filter_by_cost(stack.price, stack.successors, node, left, room, scratch)
            and _filter_by_time(model.time, stack.successors, node, left, scratch)
            and _filter_by_order(model.quickest, stack.successors, node, left, sets)
        ):
            fails += depth < sink
            if depth:
                _toggle_cuts(model, stack, depth)
                _remove(stack.successors, stack.nodes[depth - 1], stack.order[depth - 1], left[0])
            depth -= 1
        elif _arcs(node, left) == arcs:
            _filter_by_matching(stack.successors, node, left, sets, scratch)
            if _arcs(node, left) == arcs:  # a fixed point
                depth += 1
                _branch(model, stack, depth)
                _toggle_cuts(model, stack, depth)
                if depth == sink:
                    break
    return depth, fails


@kernel
def _branch(model: Model, stack: Stack, depth: int) -> None:
    """Extend the path by an arc of least reduced cost, and among those to the most urgent head."""
    order, parent, node = stack.order, stack.nodes[depth - 1], stack.nodes[depth]
    for row in range(node.shape[0]):
        for vertex in range(node.shape[1]):
            node[row, vertex] = parent[row, vertex]
    tail = order[depth - 1]
    head = node[ASSIGNED, tail]
    for other in stack.successors[tail, : node[SIZE, tail]]:
        urgent = node[LATEST, other] < node[LATEST, head]
        if urgent and not _reduced_cost(stack.price, node, tail, other):
            head = other
    for place in range(depth, len(order)):
        _remove(stack.successors, node, order[place], head)
        if order[place] == head:
            order[place], order[depth] = order[depth], head
    node[EARLIEST, head] = max(node[EARLIEST, head], node[EARLIEST, tail] + model.time[tail, head])


# Cuts in Lagrangian form (section 7).


@kernel
def _paid(model: Model, stack: Stack, depth: int) -> int:
    """A tour costs at least this, plus the prices of its arcs after the path."""
    paid = 0
    for place in range(depth):
        paid += model.cost[stack.order[place], stack.order[place + 1]]
    for cut in range(len(stack.met_at)):
        if not stack.met_at[cut]:
            paid += model.multipliers[cut]
    return paid


@kernel
def _toggle_cuts(model: Model, stack: Stack, depth: int) -> None:
    """Purge the cuts that the path's last arc is the first to meet, or else put them back.

    Purging only raises prices, so the duals of the parent's assignment stay feasible.
    """
    order, sizes = stack.order, stack.nodes[depth - 1, SIZE]
    for cut in range(len(stack.met_at)):
        purged = stack.met_at[cut] == depth
        if purged or (not stack.met_at[cut] and model.cuts[cut, order[depth - 1], order[depth]]):
            stack.met_at[cut] = 0 if purged else depth
            change = -model.multipliers[cut] if purged else model.multipliers[cut]
            for tail in order[depth:]:
                for place in range(sizes[tail]):
                    head = stack.successors[tail, place]
                    stack.price[tail, head] += change * model.cuts[cut, tail, head]


# The assignment relaxation (section 6). `left` is the path's last vertex and all that must follow.


@kernel
def _filter_by_cost(
    price: Integers,
    successors: Integers,
    node: Integers,
    left: Integers,
    room: int,
    scratch: Integers,
) -> bool:
    """Remove the arcs with which no assignment has a price under `room`. False if none has."""
    owner, next_out, next_in = scratch[0], scratch[1], scratch[2]
    gap = room
    for head in left[1:]:
        gap, owner[head] = gap - node[HEAD_DUAL, head], NOBODY
    for tail in left[:-1]:
        gap -= node[TAIL_DUAL, tail]
        head, node[ASSIGNED, tail] = node[ASSIGNED, tail], NOBODY
        for place in range(node[SIZE, tail]):
            if successors[tail, place] == head and not _reduced_cost(price, node, tail, head):
                node[ASSIGNED, tail], owner[head] = head, tail
    for tail in left[:-1]:
        if gap > 0 and node[ASSIGNED, tail] == NOBODY:
            gap -= _augment(price, successors, node, left, tail, gap, scratch)
    if gap <= 0:
        return False

    for vertex in left:
        next_out[vertex] = next_in[vertex] = gap
    for tail in left[:-1]:
        for place in range(node[SIZE, tail]):
            head = successors[tail, place]
            if head != node[ASSIGNED, tail]:
                reduced = _reduced_cost(price, node, tail, head)
                next_out[tail] = min(next_out[tail], reduced)
                next_in[head] = min(next_in[head], reduced)
    for tail in left[:-1]:
        freed = node[ASSIGNED, tail]
        for place in range(node[SIZE, tail] - 1, -1, -1):
            head = successors[tail, place]
            if head != freed:
                # The head's owner needs another head, and the freed head another tail. That takes
                # two arcs, or the one between them.
                out, into = next_out[owner[head]], next_in[freed]
                swap = _reduced_cost(price, node, owner[head], freed)
                repair = max(out, into, min(out + into, swap))
                if _reduced_cost(price, node, tail, head) + repair >= gap:
                    _remove_at(successors, node, tail, place)
    return True


@kernel
def _augment(
    price: Integers,
    successors: Integers,
    node: Integers,
    left: Integers,
    free: int,
    gap: int,
    scratch: Integers,
) -> int:
    """Assign a tail by a shortest augmenting path. Returns the bound's rise, capped at `gap`."""
    owner, distance, came_from, settled = scratch[0], scratch[1], scratch[2], scratch[3]
    for head in left[1:]:
        distance[head], settled[head] = gap, False
    tail, length, end = free, 0, NOBODY
    while tail != NOBODY:
        for place in range(node[SIZE, tail]):
            head = successors[tail, place]
            through = length + _reduced_cost(price, node, tail, head)
            if through < distance[head]:
                distance[head], came_from[head] = through, tail
        length = gap
        for head in left[1:]:
            if distance[head] < length and not settled[head]:
                length, end = distance[head], head
        if length == gap:
            return gap
        tail, settled[end] = owner[end], True
    node[TAIL_DUAL, free] += length
    for head in left[1:]:
        if distance[head] < length:
            node[HEAD_DUAL, head] -= length - distance[head]
            node[TAIL_DUAL, owner[head]] += length - distance[head]
    while end != NOBODY:
        tail = owner[end] = came_from[end]
        node[ASSIGNED, tail], end = end, node[ASSIGNED, tail]
    return length


@kernel
def _reduced_cost(price: Integers, node: Integers, tail: int, head: int) -> int:
    return int(price[tail, head] - node[TAIL_DUAL, tail] - node[HEAD_DUAL, head])


# Propagation (section 5). A filter returns False if it finds that the node holds no tour.


@kernel
def _filter_by_time(
    time: Integers, successors: Integers, node: Integers, left: Integers, scratch: Integers
) -> bool:
    """A start leaves time to come from some predecessor, and to reach some successor."""
    arrival = scratch[0]
    for head in left[1:]:
        arrival[head] = node[LATEST, head] + 1
    for tail in left[:-1]:
        departure = node[EARLIEST, tail] - 1
        for place in range(node[SIZE, tail] - 1, -1, -1):
            head = successors[tail, place]
            if node[EARLIEST, tail] + time[tail, head] > node[LATEST, head]:
                _remove_at(successors, node, tail, place)
            else:
                arrival[head] = min(arrival[head], node[EARLIEST, tail] + time[tail, head])
                departure = max(departure, node[LATEST, head] - time[tail, head])
        node[LATEST, tail] = min(node[LATEST, tail], departure)
    for head in left[1:]:
        node[EARLIEST, head] = max(node[EARLIEST, head], arrival[head])
    for vertex in left:  # noqa: SIM110, for numba compiles no generators
        if node[EARLIEST, vertex] > node[LATEST, vertex]:
            return False
    return True


@kernel
def _filter_by_order(
    quickest: Integers, successors: Integers, node: Integers, left: Integers, after: Integers
) -> bool:
    """No arc runs against a precedence, or skips a vertex that lies between its ends.

    A vertex precedes its only successor, so this also forbids the arc that would close a cycle.
    """
    _clear(after, left)
    for one in left[:-1]:
        if node[SIZE, one] == 1:
            _add(after, one, successors[one, 0])
        for other in left[1:]:
            too_late = node[EARLIEST, other] + quickest[other, one] > node[LATEST, one]
            if other != one and (too_late or one == left[0]):
                _add(after, one, other)
                lag = quickest[one, other]
                node[EARLIEST, other] = max(node[EARLIEST, other], node[EARLIEST, one] + lag)
                node[LATEST, one] = min(node[LATEST, one], node[LATEST, other] - lag)
    _close(after, left)
    # Nothing follows the sink, so its row can hold the vertices that lie beyond a tail's followers.
    beyond = left[-1]
    for tail in left[:-1]:
        if _has(after, tail, tail) or node[EARLIEST, tail] > node[LATEST, tail]:
            return False
        _clear(after, left[-1:])
        for between in left[1:-1]:
            if _has(after, tail, between):
                _unite(after, beyond, between)
        for place in range(node[SIZE, tail] - 1, -1, -1):
            head = successors[tail, place]
            if _has(after, beyond, head) or _has(after, head, tail):
                _remove_at(successors, node, tail, place)
    return True


@kernel
def _filter_by_matching(
    successors: Integers, node: Integers, left: Integers, reach: Integers, scratch: Integers
) -> None:
    """Régin's filter: an arc is in some assignment only if it lies on an alternating cycle."""
    owner = scratch[0]
    _clear(reach, left)
    for tail in left[:-1]:
        owner[node[ASSIGNED, tail]] = tail
    for tail in left[:-1]:
        for place in range(node[SIZE, tail]):
            _add(reach, tail, owner[successors[tail, place]])
    _close(reach, left)
    for tail in left[:-1]:
        for place in range(node[SIZE, tail] - 1, -1, -1):
            if not _has(reach, owner[successors[tail, place]], tail):
                _remove_at(successors, node, tail, place)


# Domains.


@kernel
def _arcs(node: Integers, left: Integers) -> int:
    arcs = 0
    for tail in left:
        arcs += node[SIZE, tail]
    return arcs


@kernel
def _remove(successors: Integers, node: Integers, tail: int, head: int) -> None:
    for place in range(node[SIZE, tail] - 1, -1, -1):
        if successors[tail, place] == head:
            _remove_at(successors, node, tail, place)


@kernel
def _remove_at(successors: Integers, node: Integers, tail: int, place: int) -> None:
    last = node[SIZE, tail] = node[SIZE, tail] - 1
    head = successors[tail, place]
    successors[tail, place], successors[tail, last] = successors[tail, last], head


# A set of vertices for each vertex, as a row of bits.


@kernel
def _clear(sets: Integers, vertices: Integers) -> None:
    for vertex in vertices:
        for word in range(sets.shape[1]):
            sets[vertex, word] = 0


@kernel
def _add(sets: Integers, vertex: int, member: int) -> None:
    sets[vertex, member // WORD] |= 1 << member % WORD


@kernel
def _has(sets: Integers, vertex: int, member: int) -> bool:
    return bool(sets[vertex, member // WORD] >> member % WORD & 1)


@kernel
def _unite(sets: Integers, vertex: int, other: int) -> None:
    for word in range(sets.shape[1]):
        sets[vertex, word] |= sets[other, word]


@kernel
def _close(sets: Integers, vertices: Integers) -> None:
    """The transitive closure, by Warshall's algorithm."""
    for via in vertices:
        for vertex in vertices:
            if _has(sets, vertex, via):
                _unite(sets, vertex, via)
