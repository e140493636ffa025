"""Recompute a solution and list every constraint that it breaks."""

import argparse

import bcp
from bcp.cli.exits import Exit
from bcp.cli.instance_options import add_instance_arguments, read_instance

EXAMPLES = """\
examples:
  bcp check R101.txt R101.sol
  bcp check stops.csv plan.csv --capacity 120 --speed 30

A stated cost must be right to seven digits, or from 100 up to two decimals. It may also be PyVRP's
whole number of the rounding's steps, such as thousandths under nearest-3. If a solution fails, but
holds under another usual rounding, that rounding is named.
"""
_USUAL_ROUNDINGS = ("none", "nearest", "truncate-1", "nearest-3")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_instance_arguments(parser)
    parser.add_argument(
        "solution",
        metavar="SOLUTION",
        help="a .sol file, a schedule or JSON that bcp wrote, or VROOM's output",
    )


def run(args: argparse.Namespace) -> Exit:
    instance = read_instance(args)
    report = bcp.check(instance, args.solution)
    print(f"{report}\nRounding: {instance.rounding}", flush=True)
    if not report and report.stated_cost is not None and args.rounding is None:
        _suggest_rounding(instance, args.solution)
    return Exit.SUCCESS if report else Exit.INFEASIBLE


def _suggest_rounding(instance: "bcp.Instance", solution: str) -> None:
    """Files seldom say under which rounding their solution was found."""
    for rounding in _USUAL_ROUNDINGS:
        if rounding != instance.rounding and bcp.check(instance, solution, rounding=rounding):
            print(f"With --rounding {rounding} it is feasible, at the stated cost.", flush=True)
            return
