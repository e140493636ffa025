"""`lp_bound` against a table of root LP values.

    python -m benchmarks.root_bounds TABLE

TABLE has the columns instance, customers, relaxation, recomputed and published. Each value that
differs is listed. The exit code is 1 if a recomputed one does.
"""

import argparse
import csv
from collections import Counter
from pathlib import Path

import bcp
from benchmarks import command

TOLERANCE = 0.005


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, metavar="TABLE")
    verdicts: Counter[tuple[str, str]] = Counter()
    command.print_header("Instance", "Customers", "Relaxation", "Source", "Value", "bcp")
    for row in csv.DictReader(parser.parse_args().table.read_text().splitlines()):
        case = row["instance"], int(row["customers"]), row["relaxation"]
        bound = bcp.lp_bound(command.published(case[0])[0], customers=case[1], relaxation=case[2])
        source = "recomputed" if row["recomputed"] else "published"
        same = abs(bound - float(row[source])) <= TOLERANCE
        verdicts[source, "agree" if same else "differ"] += 1
        if not same:
            command.print_row([*case, source, row[source], f"{bound:.3f}"])
    print("\n" + ", ".join(f"{n} {source} {verdict}" for (source, verdict), n in verdicts.items()))
    return verdicts["recomputed", "differ"] > 0


if __name__ == "__main__":
    raise SystemExit(main())
