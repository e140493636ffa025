"""What each part of the algorithm is worth: the time to a proof with that part switched off.

    python -m benchmarks.ablation [NAME ...] [--tables TABLE ...]

Each solve has one thread, and two run at once. Times are shifted geometric means of CPU seconds.
"""

import time
from collections.abc import Mapping
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from math import inf
from pathlib import Path
from typing import Any

import bcp
from bcp.batch.timing import shifted_geometric_mean
from bcp.colgen.parameters import PricingParameters
from benchmarks import command

MIXED = "C104|C204|R104|R107|R110|R203|R206|R209|RC103|RC106|RC204|RC207"
CHANGES: dict[str, dict[str, Any]] = {
    "None": {},
    "No growth of neighbourhoods": {"dynamic_ng": False},
    "No heuristic pricing": {"heuristic_pricing": False},
    "No completion bounds": {"completion_bounds": False},
    "Load always in the labels": {"lazy_capacity": False},
    "No box": {"box": False},
    "No proximal steps": {"ascent": False},
    "No proximal steps, nor first guess": {"ascent": False, "warm_box": False},
    "No capacity cuts": {"cuts": ("rank-1",)},
    "No rank-1 cuts": {"cuts": ("capacity",)},
    "No arc fixing": {"fixing": False},
    "No enumeration": {"enumeration": False},
    "No dives": {"diving": False},
    "No local search": {"heuristics": ()},
}
# With all parts on, few instances branch at all. These end in small trees with the strongest off.
NARROW = "R101|R105|R106|R109|R201|RC101|RC105|RC201"
BRANCHING = {"cuts": ("capacity",), "enumeration": False}
BRANCHING_CHANGES = {
    "No rank-1 cuts or enumeration": BRANCHING,
    "Nor strong branching": BRANCHING | {"strong_branching": False},
}
# These parts were made for 200 customers, and for solves of more than a few seconds.
TWO_HUNDRED = "C1_2_3|C2_2_9|C2_2_10|R1_2_5|R2_2_5|R2_2_6|R2_2_10|RC2_2_5"
TWO_HUNDRED_CHANGES: dict[str, dict[str, Any]] = {
    "None": {},
    "No discount on cuts in beams": {"parameters": [PricingParameters(cut_discount=0)]},
    "No support": {"parameters": [PricingParameters(support_span=0)]},
    "Neither": {"parameters": [PricingParameters(cut_discount=0, support_span=0)]},
}
# The capacity ends a few of these long routes, and makes pricing many times as slow.
SELDOM_FULL = "R2_2_8|RC2_2_10"
SELDOM_FULL_CHANGES: dict[str, dict[str, Any]] = {
    "None": {},
    "No search within a relaxation": {"parameters": [PricingParameters(costly_ratio=inf)]},
}
# Here exact pricing is out of reach at the last duals, so the gap at the limit is compared.
OUT_OF_REACH = "R2_10_3|RC2_10_3"
BOUND_CHANGES: dict[str, dict[str, Any]] = {
    "None": {},
    "No budgets": {"parameters": [PricingParameters(first_bound_work=inf)]},
}
# Pricing gets hard here while rank-1 cuts still close the gap.
HARD_PRICING = "R208|C2_2_3"
HARD_PRICING_CHANGES: dict[str, dict[str, Any]] = {
    "None": {},
    "No budgets or roll-backs": BOUND_CHANGES["No budgets"],
    "No discount on cuts in beams": TWO_HUNDRED_CHANGES["No discount on cuts in beams"],
}
# With full vehicles and wide windows, the load ends a route first.
FULL = "C1_2_3|C1_2_9|C1_2_10|R1_2_2"
FULL_CHANGES: dict[str, dict[str, Any]] = {
    "None": {},
    "Labels by time": {"parameters": [PricingParameters(order_share=inf, trial_work=inf)]},
    "No capacity cuts": CHANGES["No capacity cuts"],
    "No LP on arcs": {"arc_lp": False},
}
# Here the windows are so wide that the load alone ends nearly every route.
WIDE_AND_FULL = "R1_2_4|RC1_2_4"
ORDER_CHANGES = {name: FULL_CHANGES[name] for name in ("None", "Labels by time")}
# Proximal steps stand in for LPs, which are cheap with 100 customers.
LARGE = "C1_4_1|C1_4_5|C1_4_6|C2_4_1|C2_4_5|C1_10_1"
LARGE_CHANGES = {name: CHANGES[name] for name in ("None", "No proximal steps")}


def seconds(file: Path, settings: bcp.Settings, limit: float) -> float | None:
    start = time.process_time()
    result = bcp.solve_vrptw(file, settings=settings, threads=1, time_limit=limit)
    return time.process_time() - start if result.status is bcp.Status.OPTIMAL else None


def compare(files: list[Path], changes: Mapping[str, Mapping[str, Any]], limit: float) -> None:
    """Print a table, with ratios to its first row."""
    command.print_header("Change", f"Proven of {len(files)}", "Time (s)", "Ratio")
    with ProcessPoolExecutor(2) as pool:
        solve = partial(seconds, limit=limit)
        list(pool.map(solve, files[-2:], [bcp.Settings()] * 2))  # loads the libraries
        # An instance's solves run side by side, so that a machine's drift reaches all alike.
        jobs = [
            [pool.submit(solve, file, bcp.Settings(**change)) for change in changes.values()]
            for file in files
        ]
        by_file = [[job.result() for job in row] for row in jobs]
    by_change = list(zip(*by_file, strict=True))
    base = shifted_geometric_mean(by_change[0], limit)
    for name, times in zip(changes, by_change, strict=True):
        mean = shifted_geometric_mean(times, limit)
        command.print_row([name, len(times) - times.count(None), mean, mean / base])


def gap(file: Path, settings: bcp.Settings, limit: float) -> float:
    return bcp.solve_vrptw(file, settings=settings, threads=1, time_limit=limit).gap or 0.0


def compare_bounds(
    files: list[Path], changes: Mapping[str, Mapping[str, Any]], limit: float
) -> None:
    command.print_header("Change", *(f"Gap on {file.stem}" for file in files))
    with ProcessPoolExecutor(2) as pool:
        for name, change in changes.items():
            gaps = pool.map(partial(gap, settings=bcp.Settings(**change), limit=limit), files)
            command.print_row([name, *(f"{each:.2%}" for each in gaps)])


# By name: how to compare, the instances, the changes, and a multiple of the time limit.
TABLES = {
    "mixed": (compare, MIXED, CHANGES, 1),
    "branching": (compare, NARROW, BRANCHING_CHANGES, 1),
    "two-hundred": (compare, TWO_HUNDRED, TWO_HUNDRED_CHANGES, 4),
    "full": (compare, FULL, FULL_CHANGES, 2),
    "large": (compare, LARGE, LARGE_CHANGES, 1),
    "wide-and-full": (compare_bounds, WIDE_AND_FULL, ORDER_CHANGES, 2),
    "seldom-full": (compare_bounds, SELDOM_FULL, SELDOM_FULL_CHANGES, 2),
    "hard-pricing": (compare_bounds, HARD_PRICING, HARD_PRICING_CHANGES, 4),
    "out-of-reach": (compare_bounds, OUT_OF_REACH, BOUND_CHANGES, 2),
}


def main() -> None:
    parser = command.parser(__doc__, time_limit=30)
    parser.add_argument("--tables", nargs="+", choices=TABLES, default=list(TABLES))
    args = parser.parse_args()
    for name in args.tables:
        print_table, usual, changes, multiple = TABLES[name]
        print_table(command.chosen(args.names, usual), changes, multiple * args.time_limit)


if __name__ == "__main__":
    main()
