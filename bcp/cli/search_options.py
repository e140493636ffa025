"""The options that steer a search, and the solver's keywords that they stand for."""

import argparse
from dataclasses import fields, replace
from typing import Any

import bcp
from bcp.errors import InputError

_KEYWORDS = (
    "objective", "method", "time_limit", "node_limit", "memory_limit", "gap", "threads", "seed"
)  # fmt: skip
_SWITCH = {"true": True, "on": True, "1": True, "false": False, "off": False, "0": False}


def add_search_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("search").add_argument
    add(
        "--objective",
        choices=["distance", "vehicles"],
        default="distance",
        help="least cost (default), or fewest vehicles and then least cost",
    )
    add(
        "--method",
        metavar="NAME",
        help="branch-cut-and-price or branch-and-cut; for one vehicle also labeling, "
        "time-buckets or propagation (default: the solver chooses)",
    )
    add("--time-limit", type=float, metavar="S", help="stop after S seconds")
    add("--node-limit", type=int, metavar="N", help="stop after N nodes")
    add(
        "--memory-limit",
        metavar="SIZE",
        help="stop at this much memory, such as 4G (default: 75%% of the machine's or container's)",
    )
    add("--gap", type=float, default=0.0, metavar="G", help="stop at this gap; 0.01 is 1%%")
    add(
        "--threads",
        type=int,
        metavar="N",
        help="use at most N (default: the cores, up to 8; in a batch, 2)",
    )
    add("--seed", type=int, default=0, metavar="N", help="for the heuristics (default: 0)")
    add("--preset", choices=["default", "classic"], help="settings for branch-cut-and-price")
    add(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="change one of the preset's settings; switches are on or off, and lists take commas; "
        "may be repeated",
    )


def search_keywords(args: argparse.Namespace) -> dict[str, Any]:
    keywords = {name: getattr(args, name) for name in _KEYWORDS}
    if args.preset or args.set:
        keywords["settings"] = _settings(args.preset or "default", args.set)
    return keywords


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
