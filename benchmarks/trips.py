"""Several trips with release times, on Yang's instances with 100 customers.

    python -m benchmarks.trips [NAME ...]

$BCP_INSTANCES has them in mtvrptwr/, with a reference.csv that has the columns instance and value.
"""

import csv
import math
import os
from pathlib import Path

from benchmarks import command


def main() -> None:
    parser = command.parser(__doc__, time_limit=120)
    parser.add_argument("--threads", type=int, choices=(1, 2), default=2)
    parser.add_argument("--folder", help="keep the results here, and go on from them")
    args = parser.parse_args()
    folder = Path(os.environ.get("BCP_INSTANCES", ""), "mtvrptwr")
    files = [f for f in sorted(folder.glob("*.vrp")) if not args.names or f.stem in args.names]
    if not files:
        raise SystemExit("set BCP_INSTANCES to the published instances")
    table = csv.DictReader((folder / "reference.csv").read_text("utf-8").splitlines())
    optima = {row["instance"]: float(row["value"]) for row in table}
    options = {"rounding": "truncate-1", "time_limit": args.time_limit}
    rows = command.batch(files, args.threads, args.folder, **options)
    command.print_header("Instance", "Status", "Cost", "Above the optimum", "Gap", "Seconds")
    for file, row in zip(files, rows, strict=True):
        cost = row.cost or math.inf
        above, gap = cost / optima[file.stem] - 1, 1 - (row.lower_bound or 0) / cost
        command.print_row([file.stem, row.status, cost, f"{above:.2%}", f"{gap:.2%}", row.seconds])
    print(f"\n{sum(row.solved for row in rows)} of {len(rows)} are proven.")


if __name__ == "__main__":
    main()
