"""bcp beside pyvroom, from the peers extra, on random problems in VROOM's JSON.

    python -m benchmarks.vroom_peer [NUMBER ...] [--problems N] [--tasks N] [--traits NAME ...]
    python -m benchmarks.vroom_peer --tasks 200 --problems 20 --same-time

`check` must accept pyvroom's plan at pyvroom's cost, and bcp's own answer in VROOM's format. Both
plans are ranked by `check`. By default bcp runs to its proof, and must never be worse. With
--same-time it gets the seconds that pyvroom took at its highest level, and each has one thread.
"""

import json
import time
from collections import Counter
from datetime import timedelta
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import bcp
from bcp.model.checking import shortfall
from benchmarks import command
from benchmarks.vroom_problems import TRAITS, problem

CLOSE = 0.01


def compare(path: Path, limit: float, same_time: bool) -> tuple[str, list[object]]:
    """How bcp's plan stands to pyvroom's, and a row for the table."""
    peer, began = import_module("vroom").Input.from_json(path), time.perf_counter()
    found = peer.solve(exploration_level=5, nb_threads=1, timeout=timedelta(seconds=limit))
    seconds, instance = time.perf_counter() - began, bcp.read(path)
    result = bcp.solve_vrptw(instance, time_limit=seconds if same_time else limit, threads=1)
    result.write(answer := path.with_suffix(".vroom.json"))
    ours, theirs = bcp.check(instance, answer), bcp.check(instance, found.to_dict())
    if not (ours and theirs):
        raise SystemExit(f"{path.stem}: bcp: {ours}\npyvroom: {theirs}")
    lost, their_lost = (shortfall(instance, report.skipped) for report in (ours, theirs))
    excess = ours.cost / theirs.cost - 1 if theirs.cost else 0.0
    if lost != their_lost:
        verdict = "serves more" if lost < their_lost else "serves less"
    elif abs(excess) < 1e-9:
        verdict = "the same"
    else:
        verdict = "cheaper" if excess < 0 else "within 1%" if excess <= CLOSE else "dearer"
    left = " / ".join(f"{count} ({priority:g})" for priority, count in (lost, their_lost))
    return verdict, [left, f"{excess:+.2%}", result.status, result.stats.seconds, seconds]


def main() -> None:
    parser = command.parser(__doc__)
    parser.add_argument("--problems", type=int, default=300)
    parser.add_argument("--tasks", type=int, default=10)
    parser.add_argument("--traits", nargs="*", choices=TRAITS, default=TRAITS)
    parser.add_argument("--same-time", action="store_true")
    args = parser.parse_args()
    command.print_header(
        "Problem", "bcp's plan", "Left out (priority)", "Cost", "Status", "Seconds", "pyvroom's"
    )
    verdicts: Counter[str] = Counter()
    with TemporaryDirectory() as folder:
        for number in map(int, args.names or range(args.problems)):
            content, traits = problem(number, args.tasks, args.traits)
            path = Path(folder, "-".join([str(number), *traits]) + ".json")
            path.write_text(json.dumps(content), "utf-8")
            verdict, row = compare(path, args.time_limit, args.same_time)
            command.print_row([path.stem, verdict, *row])
            verdicts[verdict] += 1
    print("\n" + "; ".join(f"{verdict}: {count}" for verdict, count in verdicts.most_common()))
    if not args.same_time and verdicts.keys() & {"serves less", "within 1%", "dearer"}:
        raise SystemExit("bcp was worse than pyvroom")


if __name__ == "__main__":
    main()
