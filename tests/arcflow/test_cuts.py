"""Each family, on the points of a cutting loop under random costs, against every feasible plan."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from bcp.arcflow.cuts.separation import EXTRA_CUTS, stages
from bcp.arcflow.cuts.v_lifted import v_lifted_cuts
from bcp.arcflow.graph import BucketGraph
from bcp.arcflow.network import Network, fleet_network
from bcp.arcflow.point import Flow
from bcp.arcflow.relaxation import ArcRelaxation
from bcp.search.run import Run
from bcp.tsptw.buckets import bucket_graph
from bcp.tsptw.preprocessing import tour_network
from tests.oracles.small_tours import all_plans, incidence, random_problem

EVERYWHERE = {"subtour", "tournament", "lifted path", "D_k"}
ONE_VEHICLE = EVERYWHERE | {"pi", "sigma", "pi-sigma", *EXTRA_CUTS}
FLEET = EVERYWHERE | {"weak pi", "weak sigma", "S1", "odd CAT", "capacity"}


def on_arcs(run, rng):
    return BucketGraph.plain(tour_network(run.problem, run.limits))


def on_buckets(run, rng):
    network = tour_network(run.problem, run.limits)
    owners = rng.integers(1, network.sink, 12)
    instants = rng.integers(network.opens[owners], network.closes[owners] + 1)
    return bucket_graph(network, np.column_stack((owners, instants)))


def for_a_fleet(run, rng):
    return BucketGraph.plain(fleet_network(run.problem, run.limits))


def separated(run, graph, rng):
    """Cuts with the points that they came from. Only a few are added, so that many points arise."""
    noise = rng.integers(0, 20, graph.network.cost.shape)
    graph = replace(graph, network=replace(graph.network, cost=noise + noise.T))
    relaxation, families = ArcRelaxation(run, graph), stages(graph, EXTRA_CUTS)
    for _ in range(8):
        point, _ = relaxation.solve()
        cuts = [cut for stage in families for family in stage for cut in family(point)]
        if not cuts:
            return
        yield from ((cut, point) for cut in cuts)
        relaxation.add_cuts([cuts[rng.integers(len(cuts))]])


@pytest.mark.parametrize(
    ("build", "size", "vehicles", "families"),
    [
        (on_arcs, 7, 1, ONE_VEHICLE),
        (on_buckets, 7, 1, ONE_VEHICLE | {"bucket tournament"}),
        (for_a_fleet, 6, 3, FLEET),
    ],
)
def test_every_family_cuts_off_points_but_never_a_plan(build, size, vehicles, families):
    fired = Counter()
    for seed in range(90):
        if not (plans := all_plans(seed, size, vehicles)):
            continue
        run, rng = Run(random_problem(seed, size, vehicles)), np.random.default_rng(seed)
        graph = build(run, rng)
        taken = incidence(graph, plans).astype(np.float32)
        for cut, point in separated(run, graph, rng):
            assert (taken @ cut.coefficients).max() <= cut.limit, (seed, cut.family)
            assert cut.violation(point) > 0.01, (seed, cut.family)
            fired[cut.family] += 1
    assert set(fired) == families


@pytest.mark.parametrize(("leg", "violations"), [(5, [1.0]), (2, [])])
def test_a_late_path_is_v_lifted_only_by_a_detour_that_is_late_too(leg, violations):
    """The path 1 2 4 ends at 20, past 15. Round by 3 it ends at 10 plus two legs."""
    time, flow = np.full((6, 6), 10), np.zeros((6, 6))
    time[[2, 3], [3, 4]] = leg
    flow[1, 2], flow[[2, 2, 3], [4, 3, 4]] = 1, 0.5
    opens, closes = np.zeros(6, np.int64), np.array([0, 99, 99, 99, 15, 99])
    graph = BucketGraph.plain(Network(time, time, flow > 0, opens, closes, 0 * time, opens, 1, 1))
    point = Flow(graph, flow[graph.tail, graph.head])
    # x12 + 2 x24 + x23 + x34 is 3 here, and at most 2 on a tour.
    assert [cut.violation(point) for cut in v_lifted_cuts(point)] == violations
