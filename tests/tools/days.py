"""Plans to look at: a bakery's morning of any size, and a short day that has every rule.

python -m tests.tools.days FOLDER saves the page and the picture of each.
"""

import io
import math
import sys
from dataclasses import replace
from pathlib import Path
from random import Random

import bcp
from bcp.search.progress import Progress

KINDS = "Café", "Hotel", "Grocer", "School", "Lunchroom", "Canteen"
PLACES = (
    "De Linde",
    "Central",
    "Oudegracht",
    "Park",
    "Van Dijk",
    "Het Hoekje",
    "Noord",
    "Wilhelmina",
)
DRIVERS = "Anna", "Bram", "Chloé", "Daan", "Emre", "Femke", "Gus"
HOSTILE = (
    "</title></script><script>alert(1)</script>",
    '"><img src=x onerror=alert(1)>',
    "W" * 300,
    "مخبز الشام (فرع 2)",
    "\N{RIGHT-TO-LEFT OVERRIDE}{{ 7 * 7 }} &amp; $^$",
    "東京駅前のパン屋",
    "' onclick='alert(1)",
    "a very long name " * 9,
)


def planned(instance, routes, **fields):
    """The result that has these routes, with no search."""
    report = bcp.check(instance, routes)
    assert report, report
    blank = bcp.solve_vrptw(bcp.Instance([(0, 0)]))
    plan = {"routes": report.routes, "skipped": report.skipped, "lower_bound": report.cost}
    return replace(blank, instance=instance, cost=report.cost, **plan | fields)


def bakery(stops, each):
    """Drops that crowd in a town's centre, shared out by their bearing, so many to a van."""
    random = Random(stops)
    lines, bearings = ["name,lat,lon,demand (kg),window,service (min),address,phone,notes"], {}
    lines.append("Bakery,52.09,5.08,0,05:00-20:00,0,Ovenweg 1,030 555 0100,")
    for stop in range(1, stops + 1):
        spread = random.choice([0.008, 0.03])
        north, east = random.gauss(0, spread), random.gauss(0.03, 1.6 * spread)
        bearings[stop] = math.atan2(north, east), math.hypot(north, east)
        note = random.choice(["", "", "Use the back door", "Leave the crates with the porter"])
        lines.append(
            f"{random.choice(KINDS)} {random.choice(PLACES)} {stop},{52.09 + north:.5f},"
            f"{5.08 + east:.5f},{random.randint(4, 30)},06:00-{random.randint(14, 16)}:00,8,"
            f"{random.choice(PLACES)}straat {random.randint(1, 200)} Utrecht,"
            f"06 5550 {stop:04},{note}"
        )
    order = sorted(bearings, key=bearings.get)
    routes = [
        sorted(order[at : at + each], key=lambda s: bearings[s][1]) for at in range(0, stops, each)
    ]
    vans = [
        bcp.VehicleType(
            name=f"Van {DRIVERS[index % len(DRIVERS)]}",
            capacity=30 * each,
            fixed_cost=60,
            distance_cost=0.42,
            duration_cost=0.45,
        )
        for index in range(len(routes))
    ]
    instance = bcp.read(io.StringIO("\n".join(lines)), speed=28, capacity=30 * each)
    source = replace(instance.source, units=instance.source.units | {"cost": "€"})
    instance = replace(instance, vehicle_types=vans, name="Bakery, Tuesday", source=source)
    result = planned(instance, list(enumerate(routes)), status=bcp.Status.FEASIBLE)
    history = [
        Progress(seconds, "distance", 1, 1, low * result.cost, high * result.cost)
        for seconds, low, high in ((0.2, 0.5, 1.04), (2, 0.93, 1.01), (6, 0.976, 1))
    ]
    stats = replace(result.stats, seconds=10)
    return replace(result, history=tuple(history), lower_bound=history[-1].lower_bound, stats=stats)


def busy_van():
    """Fifteen drops, each with a set-up and a pickup, on three trips and with two breaks."""
    instance = bakery(15, 15).instance
    breaks = [bcp.Break(15, (420, 440)), bcp.Break(30, (540, 560))]
    van = replace(instance.vehicle_types[0], max_trips=3, breaks=breaks, duration_cost=0)
    instance = replace(instance, vehicle_types=[van], setup_times=3, pickups=2)
    return planned(instance, [[*range(1, 6), 0, *range(6, 11), 0, *range(11, 16)]])


def whole_day(texts=None):
    """A van with two trips and a break on the road, a bike that does not return, and a skip.

    Every drive takes 20 minutes and is 10 long. The van leaves at 08:00, serves Inn from 08:20 to
    08:35 with its set-up, picks up at Mill at 08:55, and rests from 09:10, a quarter of the way to
    Farm. It reloads from 11:00, when Dock's goods are ready, and reaches Dock by way of Ferry.
    Eight `texts` stand in for the names of the stops, the vehicles and the plan, and for notes.
    """
    van = bcp.VehicleType(
        name="van",
        capacity=10,
        fixed_cost=50,
        distance_cost=0.5,
        max_trips=2,
        shift=("08:00", "14:00"),
        breaks=[bcp.Break(30, ("09:10", "09:10"))],
    )
    bike = bcp.VehicleType(name="bike", returns=False, duration_cost=1, shift=("09:00", "12:00"))
    points = (
        (52, 5),
        (52.1, 5),
        (52.1, 5.2),
        (52, 5.2),
        (51.96, 4.9),
        (52, 4.8),
        (51.9, 5.1),
        (52.1, 4.8),
    )
    instance = bcp.Instance(
        points,
        names=texts or ["Yard", "Inn", "Mill", "Farm", "Ferry", "Dock", "School", "Tower"],
        distances=[[10] * 8] * 8,
        times=[[20] * 8] * 8,
        demands=[0, 4, 0, 0, 0, 6, 1, 2],
        pickups=[0, 1, 0, 0, 0, 0, 0, 0],
        shipments=[bcp.Shipment(2, 3, 3)],
        waypoints=[4],
        windows=[None, ("08:00", "08:30"), *[None] * 6],
        service_times=[15, 10, 10, 10, 0, 10, 10, 10],
        setup_times=[0, 5, 0, 0, 0, 0, 0, 0],
        release_times=[0, 0, 0, 0, 0, 660, 0, 0],
        due_times=[None] * 6 + ["09:05", None],
        lateness_costs=2,
        skip_costs=[None] * 7 + [7.5],
        vehicle_types=[van, bike],
        geographic=True,
    )
    if texts:
        fleet = [replace(van, name=texts[2]), replace(bike, name=texts[1])]
        source = replace(instance.source, headings=(texts[1],), cells=tuple(zip(texts)))
        instance = replace(instance, name=texts[0], vehicle_types=fleet, source=source)
    return planned(instance, [(0, [1, 2, 3, 0, 4, 5]), (1, [6])])


if __name__ == "__main__":
    plans = {"10": bakery(10, 5), "60": bakery(60, 9), "300": bakery(300, 15), "day": whole_day()}
    plans |= {"busy": busy_van(), "hostile": whole_day(HOSTILE)}
    for name, plan in plans.items():
        plan.write(Path(sys.argv[1], f"{name}.html"))
        plan.plot(Path(sys.argv[1], f"{name}.png"))
