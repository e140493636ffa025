"""The options that describe an instance, and the keywords of `read` that they stand for."""

import argparse
from typing import Any

import bcp

_KEYWORDS = (
    "customers", "max_vehicles", "capacity", "rounding", "speed", "distances", "times", "fleet"
)  # fmt: skip


def add_instance_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="a Solomon, VRPLIB or TSPTW file, or a CSV of stops"
    )
    add_instance_options(parser)


def add_instance_options(parser: argparse.ArgumentParser) -> None:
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


def instance_keywords(args: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(args, name) for name in _KEYWORDS}


def read_instance(args: argparse.Namespace) -> "bcp.Instance":
    return bcp.read(args.file, **instance_keywords(args))
