"""Solve many instances, and save one table of results."""

import argparse
import sys
from typing import Any, cast

import bcp
from bcp.cli import solve
from bcp.cli.exits import Exit

EXAMPLES = """\
examples:
  bcp batch solomon/ --customers 50 --time-limit 60 --jobs 4 --output results
  bcp batch homberger/*_2_*.txt --time-limit 600 --best-known best.csv --output results
  bcp batch homberger/ --time-limit 3600 --scheduler tcp://head:8786 --output results

Run the same command again to resume: it solves only what is missing or failed.
"""

_FOR_ONE_SOLVE = {"file", "--initial-routes", "--output", "--plot", "--json", "--quiet"}


class _Borrower:
    """Stands in for the parser of `bcp solve`, to take over each option that suits a batch."""

    def __init__(self, group: Any) -> None:
        self.names: list[str] = []
        self._group = group

    def add_argument_group(self, *_: Any) -> "_Borrower":
        return self

    def add_argument(self, *flags: str, **details: Any) -> None:
        if _FOR_ONE_SOLVE.isdisjoint(flags):
            self.names.append(self._group.add_argument(*flags, **details).dest)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", metavar="PATH", help="instance files, or folders")
    add = parser.add_argument_group("batch").add_argument
    add("-o", "--output", required=True, metavar="DIR", help="for the table, solutions and logs")
    add(
        "-j",
        "--jobs",
        type=int,
        metavar="N",
        help="solve N at once (default: cores / threads, or all that the cluster takes)",
    )
    add("--best-known", metavar="CSV", help="costs to compare with (default: .sol files beside)")
    add("--scheduler", metavar="ADDRESS", help="run on Dask; an address, or a .json scheduler file")
    add("-q", "--quiet", action="store_true", help="show no progress on stderr")
    borrower = _Borrower(parser.add_argument_group("each instance, as in bcp solve"))
    solve.add_arguments(cast(argparse.ArgumentParser, borrower))
    parser.set_defaults(option_names=borrower.names)


def run(args: argparse.Namespace) -> Exit:
    from bcp.batch.row import ERROR

    options = {name: getattr(args, name) for name in args.option_names}
    options["settings"] = solve._settings(options.pop("preset"), options.pop("set"))
    try:
        result = bcp.solve_batch(
            args.inputs,
            args.output,
            jobs=args.jobs,
            scheduler=args.scheduler,
            best_known=args.best_known,
            verbose=not args.quiet,
            **{name: value for name, value in options.items() if value is not None},
        )
    except KeyboardInterrupt:
        print(
            "bcp: stopped; finished rows are saved, and the same command resumes", file=sys.stderr
        )
        raise
    print(f"{result}\n\nSaved in {args.output}", flush=True)
    if result.contradictions:
        return Exit.CONTRADICTION
    return Exit.FAILED_ROWS if any(row.status == ERROR for row in result.rows) else Exit.SUCCESS
