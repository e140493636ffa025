"""What the terminal shows of a cost."""

from dataclasses import replace

import bcp


def test_money_has_its_currency_and_its_parts(write):
    stops = write("name,x,y,window\nDepot,0,0,08:00-18:00\nInn,0,10,\n", "stops.csv")
    fleet = write("count,day rate ($),cost per km,hourly rate\n1,50,0.33,20\n", "fleet.csv")
    result = bcp.solve_vrptw(stops, fleet=fleet, speed=70)
    parts = "50 $ for vehicles, 6.60 $ for distance, 5.71 $ for time"
    assert f"Cost         62.31 $\nParts        {parts}\n" in str(result)
    assert "Route 1: cost 62.31 $," in str(result)
    stopped = replace(result, status=bcp.Status.FEASIBLE, lower_bound=60.009)
    assert "Lower bound  60 $ (gap" in str(stopped)


def test_a_plain_distance_keeps_its_digits():
    result = bcp.solve_vrptw(bcp.Instance([(0, 0), (1, 1)]))
    assert "Cost         2.828427125\nLower bound" in str(result)


def test_a_name_cannot_steer_the_terminal():
    result = bcp.solve_vrptw(bcp.Instance([(0, 0), (0, 1)], names=["Yard", "\x1b[2JInn"]))
    assert str(result).endswith(" [2JInn")
