"""Seeded instances. Only `Random.random` is drawn on, whose stream Python keeps the same."""

import math
from random import Random

from bcp.examples import DELIVERIES, DEMO
from bcp.wording import moment


def solomon_text(customers: int = 50, seed: int = 1) -> str:
    """A Solomon file: half the customers in clusters, each of them servable on its own."""
    random, horizon, service = Random(seed), 400, 10
    centres = [(_between(random, 10, 90), _between(random, 10, 90)) for _ in range(4)]
    rows = [(0, 50, 50, 0, 0, horizon, 0)]
    for customer in range(1, customers + 1):
        (x, y), spread = ((50, 50), 50) if customer % 2 else (centres[customer // 2 % 4], 10)
        x, y = x + _between(random, -spread, spread), y + _between(random, -spread, spread)
        away = math.ceil(math.hypot(x - 50, y - 50))
        middle, reach = _between(random, away, horizon - service - away), _between(random, 15, 45)
        window = max(0, middle - reach), min(middle + reach, horizon - service - away)
        rows.append((customer, x, y, _between(random, 5, 30), *window, service))
    lines = [
        f"generated-{customers}-{seed}",
        "",
        "VEHICLE",
        "NUMBER     CAPACITY",
        f"{customers // 2 + 1:6}{200:13}",
        "",
        "CUSTOMER",
        "CUST NO.   XCOORD.   YCOORD.    DEMAND   READY TIME   DUE DATE   SERVICE TIME",
        "",
        *("{:8}{:10}{:10}{:10}{:13}{:11}{:15}".format(*row) for row in rows),
    ]
    return "\n".join(lines) + "\n"


def deliveries_text(customers: int = 30, seed: int = 1) -> str:
    """A spreadsheet of made-up deliveries in a town about 20 km across."""
    random = Random(seed)
    trades = ["Bakery", "Cafe", "Grocer", "Hotel", "School", "Clinic"]
    lines = ["name,latitude,longitude,demand,opens,closes,service"]
    lines.append("Depot,52.0900,5.1200,0,07:00,18:00,0")
    for index in range(customers):
        name = f"{trades[index % len(trades)]} {index // len(trades) + 1}"
        north, east = 52 + 0.18 * random.random(), 4.97 + 0.3 * random.random()
        opens = 30 * _between(random, 16, 28)
        closes = opens + 60 * _between(random, 1, 3)
        lines.append(
            f"{name},{north:.4f},{east:.4f},{_between(random, 4, 25)},"
            f"{moment(opens, clock=True)},{moment(closes, clock=True)},{5 * _between(random, 2, 4)}"
        )
    return "\n".join(lines) + "\n"


def _between(random: Random, low: int, high: int) -> int:
    return low + int(random.random() * (high - low + 1))


if __name__ == "__main__":
    DEMO.write_text(solomon_text())
    DELIVERIES.write_text(deliveries_text())
