"""Solomon's smaller instances, and the classic preset on those that the thesis solved in time.

    python -m benchmarks.small TABLE

TABLE has the columns instance, customers, optimum and thesis_seconds, which is blank for those that
Kallehauge (2006) left open. Each solve has a fresh process and one thread, and two run at once.
"""

import argparse
import csv
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

import bcp
from benchmarks import command

LIMIT = 60


def solved(cases: Iterable[dict[str, str]], table: Path, preset: str) -> Iterator[bcp.BatchRow]:
    """Exits at a result that contradicts the table."""
    names = defaultdict(list)
    for case in cases:
        names[int(case["customers"])].append(case["instance"])
    for size, own in names.items():
        yield from command.batch(
            command.published("|".join(own)),
            threads=1,
            time_limit=LIMIT,
            best_known=table,
            customers=size,
            preset=preset,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, metavar="TABLE")
    table = parser.parse_args().table
    cases = list(csv.DictReader(table.read_text().splitlines()))
    quick = [case for case in cases if float(case["thesis_seconds"] or math.inf) < LIMIT]
    groups = {
        "25 customers": ("default", [case for case in cases if case["customers"] == "25"]),
        "50 customers": ("default", [case for case in cases if case["customers"] == "50"]),
        f"Solved in the thesis within {LIMIT} s": ("classic", quick),
    }
    command.print_header("Instances", "Preset", "Proven", "Slowest")
    for name, (preset, own) in groups.items():
        rows = list(solved(own, table, preset))
        last = max(rows, key=lambda row: row.seconds or math.inf)
        proven = f"{sum(row.solved for row in rows)} of {len(rows)}"
        slowest = f"{last.instance}.{last.customers}, {last.seconds or math.inf:.1f} s"
        command.print_row([name, preset, proven, slowest])


if __name__ == "__main__":
    main()
