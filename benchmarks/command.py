"""What the benchmark commands share: finding and solving published instances, printing tables."""

import argparse
import os
import re
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import bcp


def parser(description: str | None, time_limit: float = 60) -> argparse.ArgumentParser:
    layout = argparse.RawDescriptionHelpFormatter
    result = argparse.ArgumentParser(description=description, formatter_class=layout)
    result.add_argument("names", nargs="*", metavar="NAME", help="instances, in place of the usual")
    result.add_argument("--time-limit", type=float, default=time_limit, metavar="S")
    return result


def published(pattern: str) -> list[Path]:
    """The files whose stems match, under $BCP_INSTANCES or else in VRPSolver's package."""
    if folder := os.environ.get("BCP_INSTANCES"):
        sets = "solomon/*.txt", "homberger/*.txt", "cvrp/*.vrp"
        files = [file for each in sets for file in Path(folder).glob(each)]
    elif (peer := find_spec("VRPSolverEasy")) and peer.origin:
        files = list(Path(peer.origin).parent.glob("demos/data/CVRPTW/*.txt"))
    else:
        raise SystemExit("set BCP_INSTANCES to the published instances, or install the peers extra")
    if matching := sorted(file for file in files if re.fullmatch(pattern, file.stem)):
        return matching
    raise SystemExit(f"no published instance is named {pattern}")


def chosen(names: list[str], usual: str) -> list[Path]:
    return published("|".join(names) or usual)


def proven(instance: bcp.Instance, limit: float, **options: Any) -> bcp.Result:
    result = bcp.solve_vrptw(instance, time_limit=limit, **options)
    if result.status != "optimal":
        raise SystemExit(f"{instance.name} was not proven within {limit:g} s")
    return result


def batch(
    files: list[Path], threads: int, folder: str | None = None, **options: Any
) -> tuple[bcp.BatchRow, ...]:
    """Solve on two cores in all. Exits at a result that contradicts a known value."""
    with TemporaryDirectory() as scratch:
        jobs = 2 // threads
        result = bcp.solve_batch(files, folder or scratch, jobs=jobs, threads=threads, **options)
    if result.contradictions:
        raise SystemExit(result.summary)
    return result.rows


def print_row(cells: Iterable[object]) -> None:
    """A line of a Markdown table."""
    texts = (f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("|", " | ".join(texts), "|", flush=True)


def print_header(*cells: str) -> None:
    print()
    print_row(cells)
    print("|---" * len(cells) + "|", flush=True)
