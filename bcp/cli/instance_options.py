"""The options that describe an instance, and the keywords of `read` that they stand for."""

import argparse
import re
from typing import Any

import bcp
from bcp.formats.options import ReadOptions
from bcp.model.inputs import STOP_INPUTS, VEHICLE_INPUTS

_KEYWORDS = ("customers", "max_vehicles", "rounding", *ReadOptions.__annotations__)


def add_instance_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a table of stops as CSV or .xlsx, VROOM's JSON, or a benchmark's file such as VRPLIB",
    )
    add_instance_options(parser)


def add_instance_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("instance").add_argument
    add("--customers", type=int, metavar="N", help="keep only the first N customers")
    add("--max-vehicles", type=int, metavar="N", help="use at most N (default: the file's)")
    add(
        "--capacity",
        type=_quantity,
        metavar="Q",
        help="of every vehicle, as in 900, '1.2 t' or for several loads '900 kg, 8 m3' "
        "(default: the file's)",
    )
    add(
        "--rounding",
        metavar="RULE",
        help="of distances: none, truncate, nearest or up, with decimals as in truncate-1 "
        "(default: the format's)",
    )
    add(
        "--speed",
        type=_quantity,
        metavar="V",
        help="distance per unit of time; km/h with latitudes, per hour with clock times; "
        "or with a unit, as in '20 mph'",
    )
    _add_rules(parser)
    add = parser.add_argument_group("a table of stops").add_argument
    add("--distances", metavar="FILE", help="a matrix of distances: CSV, .xlsx or OSRM's JSON")
    add("--times", metavar="FILE", help="a matrix of travel times, likewise")
    add(
        "--forbidden-from",
        type=float,
        metavar="N",
        help="entries of the matrices from N up forbid their arcs; with inf, each is a real arc",
    )
    add("--fleet", metavar="FILE", help="the vehicle types, as CSV or .xlsx")
    add(
        "--column",
        dest="columns",
        action="append",
        type=_role_and_value,
        metavar="ROLE=HEADING",
        help="what a column holds, as in demand=Crates, 'service (s)=Dwell', show=Gate or "
        "ignore=Volume; 'ignore=*' sets aside all that are left; may be repeated",
    )
    add(
        "--rows",
        action="append",
        type=_role_and_value,
        metavar="ROLE=KIND",
        help="keep, ignore, pickup, depot or end for a kind of row, as in ignore=hidden, "
        "keep=struck, keep=merged or ignore=Status:cancelled; may be repeated",
    )
    add(
        "--sheet",
        action="append",
        type=_role_and_title,
        metavar="[ROLE=]NAME",
        help="the workbook's sheet of stops, or of the depots, fleet, distances or times, or one "
        "to ignore, as in fleet=Drivers; may be repeated",
    )
    add(
        "--depot",
        action="append",
        metavar="NAME",
        help="the depot's name or id, or LAT,LON if it has no row; may be repeated",
    )
    add("--time-unit", metavar="UNIT", help="s, min or h: of --times, or else of the table's times")
    add("--distance-unit", metavar="UNIT", help="m, km or mi: of --distances, or else of x and y")
    add(
        "--vehicles-per-row",
        type=_quantity,
        metavar="N",
        help="for a row of the fleet that gives no count: 1, or inf for any number",
    )


def _add_rules(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("rules for all vehicles or customers").add_argument
    add("--shift", metavar="START-END", help="when vehicles may be out, as in 08:00-16:00")
    add(
        "--break",
        dest="breaks",
        action="append",
        metavar="START-END",
        help="of each vehicle whose shift holds it, as in 12:00-12:30 or '30 min in 11:30-13:30'; "
        "may be repeated",
    )
    for given in *VEHICLE_INPUTS, *STOP_INPUTS:
        text = f"{given.help}, as in {given.measure.value}"
        add(given.flag, type=_quantity, metavar="N", help=text)
    add(
        "--no-return",
        dest="returns",
        action="store_const",
        const=False,
        help="a route ends at its last customer",
    )


def instance_keywords(args: argparse.Namespace) -> dict[str, Any]:
    keywords = {name: getattr(args, name) for name in _KEYWORDS}
    for name in "columns", "rows", "sheet":
        roles: dict[str, list[str]] = {}
        for role, value in keywords[name] or ():
            roles.setdefault(role, []).append(value)
        keywords[name] = roles or None
    if (sheets := keywords["sheet"]) and sheets.keys() == {"stops"}:
        keywords["sheet"] = sheets["stops"][-1]  # as Python has it, so that a batch is the same
    return keywords


def read_instance(args: argparse.Namespace) -> "bcp.Instance":
    return bcp.read(args.file, **instance_keywords(args))


def _quantity(text: str) -> float | str:
    """Text with a unit is left for the reader."""
    try:
        return float(text)
    except ValueError:
        return text


def _role_and_value(text: str) -> tuple[str, str]:
    role, _, value = text.partition("=")
    if not (role.strip() and value.strip()):
        raise argparse.ArgumentTypeError(f"{text!r} should be ROLE=NAME, as in ignore=Crates")
    return role.strip(), value.strip()


def _role_and_title(text: str) -> tuple[str, str]:
    return _role_and_value(text) if re.match(r"[a-z]+=", text) else ("stops", text)
