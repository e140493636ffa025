"""A running batch on stderr: a line for each finished instance, above a bar on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

from bcp.batch.known import Comparison
from bcp.batch.row import ERROR, BatchRow
from bcp.wording import figure, plural


@contextmanager
def meter(total: int, done: int, verbose: bool) -> Iterator[Callable[[BatchRow, Comparison], None]]:
    if not verbose:
        yield lambda row, comparison: None
        return
    print(f"{plural(total, 'instance')}: {done:,} done, {total - done:,} to solve", file=sys.stderr)
    with tqdm(total=total, initial=done, unit="instance", smoothing=0, disable=None) as bar:

        def show(row: BatchRow, comparison: Comparison) -> None:
            nonlocal done
            done += 1
            bar.write(f"[{done}/{total}] {row.key}: {_news(row)}", file=sys.stderr)
            if comparison.contradiction:
                bar.write(f"!!! CONTRADICTION: {comparison.contradiction}", file=sys.stderr)
            bar.update()

        yield show


def _news(row: BatchRow) -> str:
    if row.status == ERROR:
        return f"error, {row.reason}"
    cost = "" if row.cost is None else f", cost {figure(row.cost, 10)}"
    gap = f", gap {row.gap:.2%}" if row.gap else ""
    return f"{row.status}{cost}{gap}, {row.seconds:.1f} s"
