import csv

from benchmarks.graph_file import read_graph


def test_the_recorded_pricing_problems_have_their_known_values(instances):
    rows = list(csv.DictReader((instances / "pricing/optimal.csv").read_text().splitlines()))
    assert rows
    for row in rows:
        pricer, prices = read_graph(instances / "pricing" / row["file"])
        assert pricer.shortest(prices).bound == int(row["least_reduced_cost"]), row["file"]
