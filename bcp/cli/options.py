"""What the commands share: the parser's manners, and the options that describe an instance."""

import argparse
from typing import Any, NoReturn

import bcp
from bcp.cli.exits import Exit


class Parser(argparse.ArgumentParser):
    """Keeps the layout of examples, and reports a wrong option in one line."""

    def __init__(self, **options: Any) -> None:
        super().__init__(
            formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **options
        )

    def error(self, message: str) -> NoReturn:
        self.exit(Exit.BAD_INPUT, f"{self.prog}: {message} (see {self.prog} --help)\n")


def add_instance_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a Solomon or VRPLIB file, or a CSV of stops")
    add = parser.add_argument_group("instance").add_argument
    add("--customers", type=int, metavar="N", help="keep only the first N customers")
    add("--max-vehicles", type=int, metavar="N", help="use at most N (default: the file's)")
    add("--capacity", type=float, metavar="Q", help="of every vehicle (default: the file's)")
    add(
        "--rounding",
        metavar="RULE",
        help="of distances: none, truncate, nearest or up, with decimals as in truncate-1 "
        "(default: the format's)",
    )
    add(
        "--speed",
        type=float,
        metavar="V",
        help="distance per unit of time; km/h with latitudes, per hour with clock times",
    )
    add("--distances", metavar="CSV", help="a distance matrix for a CSV of stops")
    add("--times", metavar="CSV", help="a travel time matrix for a CSV of stops")
    add("--fleet", metavar="CSV", help="the vehicle types for a CSV of stops")


def read_instance(args: argparse.Namespace) -> "bcp.Instance":
    return bcp.read(
        args.file,
        args.customers,
        args.rounding,
        max_vehicles=args.max_vehicles,
        capacity=args.capacity,
        speed=args.speed,
        distances=args.distances,
        times=args.times,
        fleet=args.fleet,
    )
