"""`pytest benchmarks` times the pricer on the last duals of a generated instance's root LP."""

import pytest

import bcp
from bcp.examples.generator import solomon_text
from pricing import Options, Pricer, kernels

RELAXATIONS = ["none", "2-cycle", "3-cycle", "4-cycle", "5-cycle", "ng-8", "ng-16", "elementary"]


@pytest.fixture(scope="module")
def problem(tmp_path_factory):
    path = tmp_path_factory.mktemp("instance") / "generated.txt"
    path.write_text(solomon_text(customers=100))
    quotes = []
    settings = bcp.Settings(column_sources=lambda quote: quotes.append(quote) or ())
    bcp.lp_bound(path, settings=settings)
    networks = quotes[-1].networks
    return networks.graphs[0], quotes[-1].duals.prices(networks)[0]


@pytest.mark.parametrize("kernel", kernels())
@pytest.mark.parametrize("relaxation", RELAXATIONS)
def test_exact_search(benchmark, problem, relaxation, kernel):
    graph, prices = problem
    pricer, benchmark.group = Pricer(graph, relaxation), relaxation
    plain = Options(kernel="portable", bidirectional=False, completion_bounds=False)
    expected = pricer.shortest(prices, plain).bound
    found = benchmark.pedantic(pricer.shortest, (prices, Options(kernel=kernel)), rounds=3)
    assert found.bound == expected
