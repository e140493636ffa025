"""Branching by a row, and the steps that must respect such a row."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from bcp.branching import clusters
from bcp.branching.candidate import obeys
from bcp.checkpoints.nodes import Packer, unpacked
from bcp.colgen.labeling import Labeling
from bcp.formulation.duals import DualBound, Duals
from bcp.formulation.networks import Networks
from bcp.formulation.node import Node
from bcp.formulation.rows import Rows
from bcp.master.box import Box
from bcp.master.restricted import Master
from bcp.plugins import ArcRow, Candidate, Restriction
from bcp.scaling.problem import Fleet, Problem
from bcp.search.limits import Limits
from bcp.search.run import Run
from bcp.settings import Settings
from tests.oracles.brute_force import all_tours, knotted_problem
from tests.tools.deep_trees import PLAIN
from tests.tools.points import proposals
from tests.tools.trials import judged

STARTS = [1, 2, 3]  # the arcs from the depot to three customers


@pytest.fixture
def master():
    """Every route of three customers, where each arc costs 1."""
    ones, none, late = 1 - np.eye(4, dtype=int), np.zeros(4, int), np.array([0, 99, 99, 99])
    fleet = Fleet(ones, ones, ones > 0, opens=0, closes=99, capacity=9, count=3)
    problem = Problem((fleet,), 3, ones[0], none, late, np.zeros((0, 3), int), late, none)
    run, rows = Run(problem, Settings(), Limits()), Rows.of(problem)
    master = Master(run, Networks.of(problem, "ng-8", Limits()), rows, Box(np.zeros(len(rows)), 99))
    master.add_columns(master.networks.columns_of(all_tours(problem)))
    return master


def test_clusters_part_at_the_long_edges_of_the_spanning_tree():
    places = np.array([0.0, 101, 1, 50, 2, 100, 51, 3])
    assert clusters.clusters(abs(places[:, None] - places)).tolist() == [0, 2, 0, 1, 0, 2, 1, 0]


def test_points_that_no_arc_joins_are_in_different_clusters():
    assert clusters.clusters(np.full((3, 3), np.inf)).tolist() == [0, 1, 2]


def test_a_row_from_branching_stays_when_slack_cuts_leave(master):
    slack = ArcRow(STARTS, [1] * 3, upper=2)
    master.add_cuts([slack, *(rows := Restriction(row=slack).rows)])
    master.solve()
    master.drop_cuts(np.ones(2, bool))
    assert list(master.rows.cuts.cuts) == rows


def test_under_a_row_enumeration_keeps_every_order_of_least_cost(master):
    networks = master.networks
    labeling = Labeling(master._run, Node(networks.graphs, networks.remembers, master.rows))

    def listed(cuts):
        duals = Duals(np.zeros(len(master.rows) + 1), master.rows.with_cuts(cuts), 99)
        routes = labeling.enumerate(DualBound(duals, 0), networks, 2**40, most=99, max_work=1)
        return sorted(tour.customers for tour in routes.columns if len(tour.customers) == 3)

    row = ArcRow([1], [1], upper=0)
    assert len(listed([row])) == 1
    assert listed(Restriction(row=row).rows) == list(permutations([1, 2, 3]))


def test_a_packed_node_keeps_its_rows(master):
    networks, above = master.networks, Restriction(row=ArcRow([1], [1], upper=0))
    side = Restriction(row=ArcRow([2, 3], [1, -2], lower=1))
    node = Node(networks.graphs, networks.remembers, master.rows.with_cuts(above.rows), None, side)
    node = unpacked(*Packer(networks.problem).pack([node]), networks.problem)
    assert node.rows.cuts.branching.tolist() == [True]
    assert [np.asarray(value).tolist() for value in vars(node.restriction.row).values()] == [
        [2, 3], [1, -2], 1, np.inf, True,
    ]  # fmt: skip


def first_half(point):
    """How many routes start with one of the first four customers?"""
    arcs = [point.arc(0, customer) for customer in range(1, 5)]
    fewer = int(point.flows[0, 1:5].sum())
    rows = ArcRow(arcs, [1] * 4, upper=fewer), ArcRow(arcs, [1] * 4, lower=fewer + 1)
    yield Candidate(fewer, tuple(Restriction(row=row) for row in rows))


def test_a_plug_in_branches_by_a_row():
    settings = replace(PLAIN, branching=("vehicles", first_half), strong_branching=True)
    solves = (judged(knotted_problem(seed, size=8), settings) for seed in range(35, 60))
    assert any(statistics.branchings["first_half"] for statistics in solves)


def test_a_row_on_an_arc_that_does_not_exist_is_an_error():
    ((point, _, _),) = proposals(clusters.candidates, roots=1)
    with pytest.raises(ValueError, match="there is no arc 999"):
        obeys(point, Restriction(row=ArcRow([999], [1], upper=0)))
