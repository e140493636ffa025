"""The text at the end of a batch: a table by class, then whatever needs a person's attention."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import fmean

from bcp.batch.known import Comparison
from bcp.batch.names import class_name, natural_order
from bcp.batch.row import ERROR, BatchRow
from bcp.batch.timing import shifted_geometric_mean
from bcp.result import Status
from bcp.wording import plural

MOST_LISTED = 10  # remarks of one kind; contradictions are all listed
LEAST_GAP = 1e-4  # that the table can show

_HEADER = ("class", "instances", "solved", "errors", "time (s)", "gap", "known", "to known")
_LEGEND = """\
time: shifted geometric mean (shift 1 s), with unsolved instances counted at the limit
gap: mean distance of the cost from its lower bound, or 100% where a solve found no routes
to known: mean distance of the cost from the known value"""


def summarise(rows: Sequence[BatchRow], comparisons: Mapping[str, Comparison], limit: float) -> str:
    classes = defaultdict(list)
    for row in rows:
        classes[class_name(Path(row.file))].append(row)
    groups = [(name, classes[name]) for name in sorted(classes, key=natural_order)]
    table = [[name, *_figures(part, comparisons, limit)] for name, part in [*groups, ("all", rows)]]
    found = [(row.key, comparisons[row.key]) for row in rows]
    sections = [
        f"{_aligned([_HEADER, *table])}\n\n{_LEGEND}",
        _remarks("Not compared", [(key, c.obstacle) for key, c in found]),
        _remarks("Better than the known value", [(key, c.improvement) for key, c in found]),
        _remarks("Errors", [(row.key, row.reason) for row in rows if row.status == ERROR]),
        _alarm(contradictions(comparisons)),
    ]
    return "\n\n".join(filter(None, sections))


def contradictions(comparisons: Mapping[str, Comparison]) -> tuple[str, ...]:
    return tuple(f"{key}: {c.contradiction}" for key, c in comparisons.items() if c.contradiction)


def solving_times(rows: Sequence[BatchRow]) -> list[float | None]:
    return [row.seconds if row.solved else None for row in rows]


def _figures(
    rows: Sequence[BatchRow], comparisons: Mapping[str, Comparison], limit: float
) -> list[str]:
    time = shifted_geometric_mean(solving_times(rows), limit)
    to_known = [gap for row in rows if (gap := comparisons[row.key].gap) is not None]
    return [
        str(len(rows)),
        str(sum(row.solved for row in rows)),
        str(sum(row.status == ERROR for row in rows)),
        f"{time:.2f}" if math.isfinite(time) else "-",
        _mean_gap(rows),
        str(len(to_known)),
        f"{fmean(to_known):.2%}" if to_known else "-",
    ]


def _mean_gap(rows: Sequence[BatchRow]) -> str:
    """It reads 0.00% only if every instance is solved."""
    gaps = [row.gap for row in rows if row.gap is not None]
    gaps += [1.0 for row in rows if row.status == Status.UNKNOWN]
    if all(row.solved for row in rows):
        return f"{fmean(gaps):.2%}" if gaps else "-"
    return f"{max(fmean(gaps), LEAST_GAP):.2%}" if any(gaps) else "-"


def _aligned(table: Sequence[Sequence[str]]) -> str:
    first, *widths = (max(map(len, column)) for column in zip(*table, strict=True))
    return "\n".join(
        "  ".join([name.ljust(first), *map(str.rjust, cells, widths)]) for name, *cells in table
    )


def _remarks(title: str, remarks: Sequence[tuple[str, str | None]]) -> str:
    lines = [f"  {key}: {text}" for key, text in remarks if text]
    more = [f"  and {len(lines) - MOST_LISTED} more"] if len(lines) > MOST_LISTED else []
    return "\n".join([f"{title}:", *lines[:MOST_LISTED], *more]) if lines else ""


def _alarm(found: Sequence[str]) -> str:
    if not found:
        return ""
    lines = [
        f"{plural(len(found), 'contradiction')} of known values".upper(),
        *found,
        "Check that the values are for this rounding, objective and number of customers.",
        "If they are, either they or bcp are wrong: please report it.",
    ]
    return "\n".join(f"!!! {line}" for line in lines)
