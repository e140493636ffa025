"""Paired pickup and delivery, on Ropke and Cordeau's 40 instances and Li and Lim's 56.

    python -m benchmarks.shipments [NAME ...]

$BCP_INSTANCES has them in ropke-cordeau/ and lilim/100/. Each set has a reference.csv with the
columns instance, vehicles and value. Li and Lim's are solved for the fewest vehicles first. Ropke
and Cordeau's may use the listed vehicles, since the file of DD60 allows one fewer.
"""

import csv
import os
from pathlib import Path

from benchmarks import command

SETS = {"ropke-cordeau": ("*.txt", "distance"), "lilim": ("100/*.txt", "vehicles")}
TOLERANCE = 0.01  # the listed values are rounded


def main() -> None:
    parser = command.parser(__doc__, time_limit=120)
    parser.add_argument("--threads", type=int, choices=(1, 2), default=2)
    parser.add_argument("--folder", help="keep the results here, and go on from them")
    args = parser.parse_args()
    if not (root := os.environ.get("BCP_INSTANCES")):
        raise SystemExit("set BCP_INSTANCES to the published instances")
    for name, (pattern, objective) in SETS.items():
        files = sorted(Path(root, name).glob(pattern))
        if not (files := [file for file in files if not args.names or file.stem in args.names]):
            continue
        table = csv.DictReader(Path(root, name, "reference.csv").read_text("utf-8").splitlines())
        listed = {row["instance"]: row for row in table}
        proven = 0
        command.print_header(name, "Status", "Vehicles", "Listed", "Cost", "Above", "Seconds")
        for file in files:
            vehicles, value = int(listed[file.stem]["vehicles"]), float(listed[file.stem]["value"])
            options = {"objective": objective, "time_limit": args.time_limit}
            options |= {"max_vehicles": vehicles} if objective == "distance" else {}
            folder = args.folder and f"{args.folder}/{file.stem}"
            (row,) = command.batch([file], args.threads, folder, **options)
            cost = row.cost or float("inf")
            proven += row.solved and cost <= value + TOLERANCE
            found = row.vehicles, vehicles, cost, f"{cost / value - 1:+.2%}", row.seconds
            command.print_row([file.stem, row.status, *found])
        print(f"\n{proven} of {len(files)} are proven, at no more than the listed value.")


if __name__ == "__main__":
    main()
