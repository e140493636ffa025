"""The recipes of examples/ on published instances, and Ryan-Foster branching against arcs.

    python -m benchmarks.recipes [--only electric|budget|load|pairs] [NAME ...]

The electric instances are those of Schneider, Stenger and Goeke (2014) with up to 15 customers, in
$BCP_INSTANCES/evrptw. Its reference.csv has the columns instance, vehicles and value. The budget
lies halfway between the emissions of the shortest plan and the least that any plan has.
"""

import csv
import os
import re
from dataclasses import replace
from itertools import count, islice
from pathlib import Path
from runpy import run_path
from typing import Any

import numpy as np

import bcp
from benchmarks import command

EXAMPLES = Path(__file__).parents[1] / "examples"
SOLOMON, CUSTOMERS = "R10[1-5]", 50
BRANCHING_INSTANCES = 20


def recipe(name: str) -> dict[str, Any]:
    return run_path(str(EXAMPLES / f"{name}.py"))


def read_electric(path: Path) -> tuple[bcp.Instance, float, float]:
    """Also returns the battery and the time to charge one unit. Speed and consumption are 1."""
    text = path.read_text(encoding="utf-8")
    rows = [cells for line in text.splitlines()[1:] if len(cells := line.split()) == 8]
    rows = [cells for cells in rows if cells[1] in ("d", "f", "c")]
    table = np.array([cells[2:] for cells in rows], float)
    battery, capacity, _, charging, _ = map(float, re.findall(r"/(.*)/", text))
    instance = bcp.Instance(
        table[:, :2],
        demands=table[:, 2],
        windows=table[:, 3:5].tolist(),
        service_times=table[:, 5],
        capacity=capacity,
        rounding="none",
        waypoints=[stop for stop, cells in enumerate(rows) if cells[1] == "f"],
    )
    return instance, battery, charging


def electric(names: list[str], **options: Any) -> None:
    folder = Path(os.environ["BCP_INSTANCES"], "evrptw")
    lines = (folder / "reference.csv").read_text(encoding="utf-8").splitlines()
    known = {row["instance"]: f"{row['vehicles']}, {row['value']}" for row in csv.DictReader(lines)}
    with_battery = recipe("electric_vehicles")["electric"]
    command.print_header("Electric", "Status", "Vehicles", "Cost", "Bound", "Seconds", "Published")
    for path in sorted(folder.glob("*C*.txt")):
        if re.fullmatch("|".join(names) or ".*", path.stem):
            instance = with_battery(*read_electric(path))
            result = bcp.solve_vrptw(instance, objective="vehicles", **options)
            _print(path.stem, result, known.get(path.stem, ""))


def budget(names: list[str], **options: Any) -> None:
    parts = recipe("emissions_budget")
    command.print_header("Budget", "Status", "Vehicles", "Cost", "Bound", "Seconds", "Without")
    for path in command.chosen(names, SOLOMON):
        day = bcp.read(path, customers=CUSTOMERS)
        clean = replace(
            day, distances=parts["emissions"](day), times=day.time_matrix, rounding="none"
        )
        free, cleanest = (bcp.solve_vrptw(each, **options) for each in (day, clean))
        middle = (parts["emitted"](day, free) + parts["emitted"](day, cleanest)) / 2
        _print(path.stem, bcp.solve_vrptw(parts["within"](day, middle), **options), free.cost)


def load(names: list[str], **options: Any) -> None:
    with_fuel = recipe("load_dependent_cost")["with_fuel"]
    command.print_header("Load", "Status", "Vehicles", "Cost", "Bound", "Seconds", "Distance")
    for path in command.chosen(names, SOLOMON):
        result = bcp.solve_vrptw(with_fuel(bcp.read(path, customers=CUSTOMERS), 100), **options)
        _print(path.stem, result, sum(route.distance for route in result.routes))


def pairs(_: list[str], **options: Any) -> None:
    """On the first generated instances that arcs prove in time, and only by branching."""
    parts = recipe("ryan_foster")
    solved = ((s, parts["solve"](parts["generated"](s), "arcs", **options)) for s in count())
    command.print_header("Seed", "By arcs", "Branchings", "By pairs", "Branchings")
    proven = ((seed, r) for seed, r in solved if r.stats.branchings and r.status == "optimal")
    for seed, by_arcs in islice(proven, BRANCHING_INSTANCES):
        by_pairs = parts["solve"](by_arcs.instance, parts["pairs"], **options)
        cells = [(f"{r.status}, {r.cost}", r.stats.branchings) for r in (by_arcs, by_pairs)]
        command.print_row([seed, *cells[0], *cells[1]])


def _print(name: str, result: bcp.Result, last: object) -> None:
    figures = len(result.routes), result.cost, result.lower_bound, result.stats.seconds
    command.print_row([name, result.status, *figures, last])


def main() -> None:
    parts = {part.__name__: part for part in (electric, budget, load, pairs)}
    parser = command.parser(__doc__)
    parser.add_argument("--only", choices=parts)
    args = parser.parse_args()
    for name in [args.only] if args.only else parts:
        parts[name](args.names, time_limit=args.time_limit, threads=1)


if __name__ == "__main__":
    main()
