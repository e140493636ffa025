import numpy as np

from bcp.master.load import shortest_under_toll
from pricing import Graph, Options, Pricer, Prices


def test_a_toll_keeps_the_light_label_that_can_go_further():
    # Heavy 1 and light 2 meet at 3. Only the light one has room for the prize at 4.
    graph = Graph(
        tail=[0, 0, 1, 2, 3, 3, 4],
        head=[1, 2, 3, 3, 4, 5, 5],
        time=[10] * 7,
        opens=[0] * 6,
        closes=[100] * 6,
        demand=[0, 9, 1, 0, 5, 0],
        capacity=10,
    )
    pricer, prices = Pricer(graph), Prices(np.array([-10, -8, 0, 0, -20, 0, 0]))
    beam = Options(beam=1, load_blind=True, bidirectional=False)
    assert pricer.shortest(prices, beam).costs[0] == -10
    found = shortest_under_toll(pricer, 2, prices, beam)
    assert (found.costs[0], found.bound) == (-28, None)
