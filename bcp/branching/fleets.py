"""Branching on whether a fleet serves a customer."""

from collections.abc import Iterator

import numpy as np

from bcp.branching.candidate import MOST_CANDIDATES, Candidate
from bcp.formulation.columns import is_whole
from bcp.formulation.networks import Networks
from bcp.formulation.point import Point
from bcp.formulation.restriction import Restriction


def candidates(point: Point) -> Iterator[Candidate]:
    fractional, networks = point.fractional, point.networks
    paths, owners = fractional.columns.paths, fractional.columns.paths.owners
    shares = np.zeros((len(networks.graphs), networks.vertices))
    np.add.at(shares, (fractional.columns.fleets[owners], paths.items), fractional.values[owners])
    fleets, customers = np.nonzero(~is_whole(shares) & ~point.problem.is_waypoint)
    promise = 0.5 - np.abs(shares[fleets, customers] - 0.5)
    for place in np.argsort(-promise, kind="stable")[:MOST_CANDIDATES]:
        yield on_customer(int(fleets[place]), int(customers[place]), networks, promise[place])


def on_customer(fleet: int, customer: int, networks: Networks, promise: float) -> Candidate:
    entering = np.arange(networks.vertices) * networks.vertices + customer
    others = tuple(other for other in range(len(networks.graphs)) if other != fleet)
    sides = (
        Restriction(forbidden=entering, fleets=(fleet,)),
        Restriction(forbidden=entering, fleets=others),
    )
    return Candidate((fleet, customer), sides, promise)
