"""Find the best routes for an instance, and prove it."""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import bcp
from bcp.cli.exits import Exit
from bcp.cli.options import add_instance_arguments, read_instance
from bcp.errors import InputError

EXAMPLES = """\
examples:
  bcp solve R101.txt --customers 50 --time-limit 60 --output R101.sol
  bcp solve A-n32-k5.vrp --json --quiet
  bcp solve stops.csv --capacity 120 --speed 30 --output plan.csv --plot plan.png
  bcp solve stops.csv --distances km.csv --times minutes.csv --fleet vans.csv
  bcp solve R101.txt --preset classic --set relaxation=3-cycle
"""

_SWITCH = {"true": True, "on": True, "1": True, "false": False, "off": False, "0": False}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_instance_arguments(parser)
    add_solve_arguments(parser)


def add_solve_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("search").add_argument
    add(
        "--objective",
        choices=["distance", "vehicles"],
        default="distance",
        help="least cost (default), or fewest vehicles and then least cost",
    )
    add("--time-limit", type=float, metavar="S", help="stop after S seconds")
    add("--node-limit", type=int, metavar="N", help="stop after N nodes")
    add(
        "--memory-limit",
        metavar="SIZE",
        help="stop at this much memory, such as 4G (default: 75%% of the machine's or container's)",
    )
    add("--gap", type=float, default=0.0, metavar="G", help="stop at this gap; 0.01 is 1%%")
    add("--threads", type=int, default=2, metavar="N", help="use at most N (default: 2)")
    add("--seed", type=int, default=0, metavar="N", help="for the heuristics (default: 0)")
    add("--initial-routes", metavar="FILE", help="a .sol or JSON solution to start from")
    add("--preset", choices=["default", "classic"], default="default", help="the algorithm")
    add(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="change one of the preset's settings; may be repeated",
    )
    add = parser.add_argument_group("output").add_argument
    add(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help="save as .sol, .json or a .csv schedule; may be repeated",
    )
    add("--plot", metavar="FILE", help="save a picture as .png, .svg or .pdf")
    add("--json", action="store_true", help="print one JSON object instead of the summary")
    add("-q", "--quiet", action="store_true", help="show no log on stderr")


def run(args: argparse.Namespace) -> Exit:
    check_outputs(args, inputs=[args.file, args.distances, args.times, args.fleet])
    return solve_and_report(read_instance(args), args)


def check_outputs(args: argparse.Namespace, inputs: Sequence[str | Path | None]) -> None:
    """Fail now, not after an hour's solve."""
    from bcp.formats.files import check_writable
    from bcp.formats.writing import RENDERERS

    sources = [Path(source) for source in inputs if source and Path(source).exists()]
    for path in args.output:
        check_writable(path, RENDERERS)
        if Path(path).exists() and any(source.samefile(path) for source in sources):
            raise InputError("writing here would replace an input; choose another name", path)
    if args.plot is not None:
        from bcp.plotting import SUFFIXES

        check_writable(args.plot, SUFFIXES)


def solve_and_report(instance: "bcp.Instance", args: argparse.Namespace) -> Exit:
    from bcp.formats import result_json

    result = bcp.solve_vrptw(
        instance,
        objective=args.objective,
        time_limit=args.time_limit,
        node_limit=args.node_limit,
        memory_limit=args.memory_limit,
        gap=args.gap,
        threads=args.threads,
        seed=args.seed,
        initial_routes=args.initial_routes,
        settings=_settings(args.preset, args.set),
        verbose=not args.quiet,
    )
    try:
        print(result_json.render(result).rstrip() if args.json else result, flush=True)
    finally:  # a closed pipe must not cost the files
        saved = _save(result, args)
    if result.stop_reason is bcp.StopReason.INTERRUPT:
        return Exit.INTERRUPTED
    if result.cost is None:
        return Exit.INFEASIBLE if result.status is bcp.Status.INFEASIBLE else Exit.UNKNOWN
    return Exit.SUCCESS if saved else Exit.BAD_INPUT


def _save(result: "bcp.Result", args: argparse.Namespace) -> bool:
    """Write each file that can be written, and tell whether all were."""
    jobs = [(result.write, path) for path in args.output]
    saved = True
    for save, path in [*jobs, *([(result.plot, args.plot)] if args.plot else [])]:
        try:
            save(path)
        except InputError as error:
            print(f"bcp: {error}", file=sys.stderr)
            saved = False
    return saved


def _settings(preset: str, assignments: list[str]) -> "bcp.Settings":
    from bcp.settings import PRESETS

    settings = PRESETS[preset]
    names = [field.name for field in fields(settings)]
    changes = {}
    try:
        for assignment in assignments:
            name, equals, text = assignment.partition("=")
            if (name := name.replace("-", "_")) not in names or not equals:
                raise ValueError(
                    f"{assignment!r} should be NAME=VALUE, for one of {', '.join(names)}"
                )
            changes[name] = _like(getattr(settings, name), text)
        return replace(settings, **changes)
    except ValueError as error:
        raise InputError(f"--set: {error}") from error


def _like(current: Any, text: str) -> Any:
    """The text as a value of the same kind as the current one."""
    if isinstance(current, bool):
        if text.lower() not in _SWITCH:
            raise ValueError(f"{text!r} should be on or off")
        return _SWITCH[text.lower()]
    if isinstance(current, tuple):
        return tuple(filter(None, text.split(",")))
    return type(current)(text)
