"""How the workers of one machine share its threads while some of them have no job.

A search finds the same on any number of threads. So idle workers lend theirs to the busy ones,
which matters most at the root. Every second idle worker keeps one thread for local search, and so
does each whose thread no busy one can use.
"""

from collections.abc import Sequence
from typing import NamedTuple


class Allotment(NamedTuple):
    threads: list[int]  # for each busy worker
    searching: int  # so many of the idle ones run local search


def allot(own: int, most: Sequence[int], idle: int) -> Allotment:
    """Every worker has its `own` threads, and each busy one can use up to its `most`."""
    threads, spare = [own] * len(most), idle * own - idle // 2
    while spare and (wanting := [i for i, each in enumerate(threads) if each < most[i]][:spare]):
        for index in wanting:
            threads[index] += 1
        spare -= len(wanting)
    return Allotment(threads, min(idle, idle // 2 + spare))
