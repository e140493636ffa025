"""The exact pricer on one thread, against itself with its parts switched off.

    python -m benchmarks.pricer FOLDER

FOLDER holds .graph files, and optimal.csv with the columns file and least_reduced_cost. Times are
the least of a few runs, in CPU milliseconds. The exit code is 1 if any variant misses a value.
"""

import argparse
import csv
import time
from pathlib import Path
from statistics import geometric_mean

from benchmarks import command
from benchmarks.graph_file import read_graph
from pricing import Options

RUNS = 3
VARIANTS = {
    "Full": Options(max_paths=1),
    "Portable kernel": Options(max_paths=1, kernel="portable"),
    "No completion bounds": Options(max_paths=1, completion_bounds=False),
    "Forward only": Options(max_paths=1, bidirectional=False),
    "All three": Options(
        max_paths=1, kernel="portable", completion_bounds=False, bidirectional=False
    ),
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    folder, table, wrong = parser.parse_args().folder, [], 0
    command.print_header("Graph", *VARIANTS)
    for row in csv.DictReader((folder / "optimal.csv").read_text().splitlines()):
        pricer, prices = read_graph(folder / row["file"])
        times: dict[str, list[float]] = {name: [] for name in VARIANTS}
        for name, options in [*VARIANTS.items()] * RUNS:
            start = time.process_time()
            wrong += pricer.shortest(prices, options).bound != int(row["least_reduced_cost"])
            times[name].append(1000 * (time.process_time() - start))
        table.append([min(each) for each in times.values()])
        command.print_row([row["file"], *table[-1]])
    means = [geometric_mean(column) for column in zip(*table, strict=True)]
    command.print_row(["Geometric mean", *means])
    command.print_row(["Ratio", *(mean / means[0] for mean in means)])
    print(f"\nWrong values: {wrong}")
    return wrong > 0


if __name__ == "__main__":
    raise SystemExit(main())
