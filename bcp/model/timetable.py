"""Finds the cheapest timing of a fixed route: its departure, its windows, and where breaks fall.

Once each task has a window and each break a place, all is best done as early as it can be. The time
reached is then `max(departure + busy, clock)`, and the cost of lateness is convex in the departure.
A label holds one such choice for a whole range of departures, as the segments of Savelsbergh (1992)
do. So a route with single windows and no breaks has one label, and takes linear time.
"""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import groupby
from operator import attrgetter, gt, itemgetter
from typing import NamedTuple, cast

from bcp.model.instants import Instant
from bcp.model.moments import TOLERANCE, breaks, uncertainty
from bcp.model.route import tidy
from bcp.model.tasks import Day, Kind, Leg, Outlook, Task

_MARGIN = 1e-6  # for the error of two sums of one cost


class Timed(NamedTuple):
    task: Task
    start: Instant
    missed: bool


class Timetable(NamedTuple):
    departure: Instant
    end: Instant
    tasks: list[Timed]  # in their order
    lasts_too_long: bool


class _Done(NamedTuple):
    """A task, with a label's `clock` and `busy` at its start, and the task before it."""

    task: Task
    clock: Instant
    busy: float
    missed: bool
    before: "_Done | None"


class _Label(NamedTuple):
    first: Instant  # the range of departures
    last: Instant
    clock: Instant  # the time reached after the first departure
    worked: float  # driving and visits since the departure; -inf unless that is still to choose
    rested: float = 0.0  # breaks likewise, kept apart so that their place cannot change the sum
    taken: int = 0  # breaks
    misses: int = 0
    lateness: float = 0.0  # its cost after the first departure
    rises: tuple[tuple[Instant, float], ...] = ()  # from which departure, and how fast; sorted
    done: _Done | None = None
    unhindered: Instant | None = None  # on a drive, `clock` without its waits for breaks
    departure: Instant | None = None  # once it is settled, and no longer tells labels apart

    @property
    def busy(self) -> float:
        return self.worked + self.rested

    @property
    def leaves(self) -> Instant:
        """At the earliest."""
        return self.departure or self.first

    @property
    def without_waiting(self) -> Instant:
        """The first departure after which it never waits."""
        return self.clock.after(-self.busy) if math.isfinite(self.busy) else self.first

    def within(self, departure: Instant) -> Instant:
        return max(self.first, min(self.last, departure))

    def lateness_after(self, departures: Iterable[Instant]) -> Iterator[float]:
        """The departures must be in order."""
        cost, slope, since, passed = self.lateness, 0.0, self.first, 0
        for departure in departures:
            while passed < len(self.rises) and self.rises[passed][0] < departure:
                at, rate = self.rises[passed]
                cost, slope = cost + slope * at.since(since), slope + rate
                since, passed = at, passed + 1
            yield cost + slope * departure.since(since) if slope else cost

    def leaving_from(self, first: Instant) -> "_Label":
        passed = bisect_right(self.rises, first, key=itemgetter(0))
        slope = sum(rate for _, rate in self.rises[:passed])
        return self._replace(
            first=first,
            clock=_reached(self.clock, self.busy, first),
            unhindered=self.unhindered and _reached(self.unhindered, self.busy, first),
            lateness=next(self.lateness_after([first])),
            rises=((first, slope),) * bool(slope) + self.rises[passed:],
        )


class _Ending(NamedTuple):
    """The first four fields rank it."""

    faults: int
    cost: float
    length: float | Instant
    departure: Instant
    end: Instant
    label: _Label
    lasts_too_long: bool


def timetable(day: Day) -> Timetable:
    """A feasible timing if there is one, and then the cheapest. Otherwise one with few faults."""
    most_cost = math.inf
    # Only here is there a label for each place of each break, and a greedy timing to bound them.
    if day.breaks and day.counts_duration and not (greedy := _best(day, None)).faults:
        most_cost = greedy.cost + _MARGIN * (1 + greedy.cost)
    best = _best(day, most_cost)
    tasks = list(_timed(best.label.done, best.departure))[::-1]
    return Timetable(best.departure, best.end, tasks, best.lasts_too_long)


def _best(day: Day, most_cost: float | None) -> _Ending:
    """Of the timings within that cost; or with None, of a greedy choice."""
    at_home = _Label(day.starts, day.starts, day.starts, -math.inf)
    labels = [left for label in _rested(at_home, day.breaks) for left in _departed(label, day)]
    is_free = day.counts_duration and all(math.isfinite(leg.travel) for leg in day.legs)
    for number, leg in enumerate(day.legs):
        labels = _least_faulty(_through(_driven(labels, leg, day.breaks), leg.tasks), day.breaks)
        if not (is_free or number):
            labels = _leaving_last(_just_in_time(label, at_home) for label in labels)
        if is_free and most_cost != math.inf:
            labels = _promising(labels, Outlook(day, number), most_cost)
    endings = (
        _ending(day, end, label)
        for end in labels
        for label in _through([end], [*day.breaks[end.taken :], day.end_of_shift])
    )
    return min(endings, key=lambda ending: ending[:4])


def _promising(labels: list[_Label], outlook: Outlook, most_cost: float | None) -> list[_Label]:
    """Those that may end within the cost; or with None, the best for each number of breaks."""

    def least_cost(label: _Label) -> float:
        duration = max(label.busy, label.clock.since(label.last))
        return label.lateness + outlook.least_cost(label.clock, duration)

    if most_cost is None:
        return [min(alike, key=least_cost) for _, alike in groupby(labels, attrgetter("taken"))]
    return [label for label in labels if least_cost(label) <= most_cost] or labels


def _do(label: _Label, task: Task) -> Iterator[_Label]:
    """In each window that is the first to be open for some departure."""
    windows = [window for window in task.windows if not label.clock.past(window[1])]
    missed = not windows
    for opens, closes in windows or task.windows[-1:]:
        start = label.clock if Instant(opens) < label.clock else Instant(opens)
        last = label.within(Instant(closes, -label.busy)) if closes < math.inf else label.last
        lateness, rises = label.lateness, label.rises
        if rises and last is not label.last:
            rises = rises[: bisect_left(rises, last, key=itemgetter(0))]
        if task.lateness_cost:
            lateness += task.lateness_cost * start.past(task.due)
            if (rise := max(start, Instant(task.due)).after(-label.busy)) < last:
                at = bisect_left(rises, rise, key=itemgetter(0))
                rises = (*rises[:at], (rise, task.lateness_cost), *rises[at:])
        is_break = task.kind is Kind.BREAK
        yield _Label(
            label.first,
            last,
            start.after(task.duration),
            label.worked + (0 if is_break else task.duration),
            label.rested + (task.duration if is_break else 0),
            label.taken + is_break,
            label.misses + missed,
            lateness,
            rises,
            _Done(task, start, label.busy, missed, label.done),
            label.unhindered and label.unhindered.after(task.duration),
            label.departure,
        )
        if not last < label.last:
            return


def _through(labels: Iterable[_Label], tasks: Iterable[Task]) -> list[_Label]:
    for task in tasks:
        labels = _undominated(done for label in labels for done in _do(label, task))
    return list(labels)


def _least_faulty(labels: Sequence[_Label], all_breaks: Sequence[Task]) -> list[_Label]:
    """A break counts as missed as soon as it is too late for it."""
    deadlines = [*(task.windows[-1][1] for task in all_breaks), math.inf]
    faults = [label.misses + bool(label.clock.past(deadlines[label.taken])) for label in labels]
    fewest = min(faults)
    return [label for label, count in zip(labels, faults, strict=True) if count == fewest]


def _rested(label: _Label, all_breaks: Sequence[Task]) -> Iterator[_Label]:
    """After none of the breaks, after one, and so on."""
    yield from (labels := [label])
    for task in all_breaks:
        yield from (labels := _through(labels, [task]))


def _departed(label: _Label, day: Day) -> Iterator[_Label]:
    first = max(day.loaded, label.clock)
    ready = label._replace(first=first, last=Instant(math.inf), clock=first, worked=0, rested=0)
    return _do(ready, day.departure)


def _driven(labels: Iterable[_Label], leg: Leg, all_breaks: Sequence[Task]) -> Iterator[_Label]:
    """The vehicle drives while it waits for a break, so it is there when both are over.

    All labels take a break together, so that those which fall behind take no further one.
    """
    setting_out: defaultdict[int, list[_Label]] = defaultdict(list)
    for label in labels:
        setting_out[label.taken].append(label._replace(unhindered=label.clock))
    labels = []
    for taken in range(min(setting_out), len(all_breaks) + 1):
        rested = (done for label in labels for done in _do(label, all_breaks[taken - 1]))
        for label in (labels := _undominated([*rested, *setting_out[taken]])):
            clock = max(cast(Instant, label.unhindered).after(leg.travel), label.clock)
            yield label._replace(clock=clock, worked=label.worked + leg.travel, unhindered=None)


def _just_in_time(label: _Label, at_home: _Label) -> _Label:
    """With the one departure that spares it the wait so far, and delays nothing."""
    starts = label.done.clock.after(-label.done.busy) if label.done else label.first
    departure = label.within(starts) if math.isfinite(label.busy) else label.first
    first, last, _, worked, *_ = at_home
    return label._replace(first=first, last=last, worked=worked, rises=(), departure=departure)


def _leaving_last(labels: Iterable[_Label]) -> list[_Label]:
    """A vehicle does not set out early for a break that it can as well take at its depot."""
    by_departure = sorted(labels, key=attrgetter("leaves"))
    return [*{(each.taken, tidy(each.clock.time)): each for each in by_departure}.values()]


def _undominated(labels: Iterable[_Label]) -> list[_Label]:
    """A sweep over the departures, in which a label meets only those that overlap its range."""
    kept: list[_Label] = []
    ordered = sorted(labels, key=lambda label: (label.taken, label.misses, label.leaves.time))
    if len(ordered) < 2:
        return ordered
    for _, alike in groupby(ordered, attrgetter("taken")):
        rivals: list[_Label] = []
        for label in next(groupby(alike, attrgetter("misses")))[1]:
            kept += (rival for rival in rivals if rival.last.time < label.first.time)
            rivals = [rival for rival in rivals if rival.last.time >= label.first.time]
            if rest := reduce(_beside, rivals, cast(_Label | None, label)):
                rivals = [*filter(None, (_beside(rival, rest) for rival in rivals)), rest]
        kept += rivals
    return kept


def _beside(label: _Label | None, rival: _Label) -> _Label | None:
    """The label without its first departures, if the rival is no worse off after one as late."""
    if (
        not label
        or rival.busy > label.busy
        or label.clock < rival.clock
        or rival.last < label.first
        or (label.unhindered and rival.unhindered and label.unhindered < rival.unhindered)
    ):
        return label
    until = min(label.last, rival.last)
    # The rival's cost is convex, and the label's is linear between these departures.
    rises = label.rises[: bisect_left(label.rises, until, key=itemgetter(0))]
    corners = label.first, *(at for at, _ in rises), until
    if any(map(gt, rival.lateness_after(corners), label.lateness_after(corners))):
        return label
    return label.leaving_from(until) if until < label.last else None


def _ending(day: Day, end: _Label, label: _Label) -> _Ending:
    """With the best departure. `label` has also taken its breaks after the end."""
    best = label.within(min(end.without_waiting, _worth_waiting_until(day, end)))
    departure = label.departure or best
    ends = _reached(end.clock, end.busy, departure)
    duration = ends.since(departure)
    doubt = uncertainty(departure.moment) + uncertainty(ends.moment)
    too_long = day.max_duration < math.inf and breaks(duration - doubt, day.max_duration)
    cost = next(label.lateness_after([best]))
    cost += day.duration_cost and day.duration_cost * duration
    length = tidy(duration) if day.counts_duration else ends
    return _Ending(label.misses + too_long, tidy(cost), length, departure, ends, label, too_long)


def _worth_waiting_until(day: Day, end: _Label) -> Instant:
    """Until lateness costs more than a shorter day saves, or else as the limit demands."""
    saving = day.duration_cost
    for at, rate in end.rises:
        if (saving := saving - rate) < 0:
            return max(at, end.clock.after(-day.max_duration))
    return end.last


def _reached(clock: Instant, busy: float, departure: Instant) -> Instant:
    """The clock stands unless the departure moves it by more than the error of the sums."""
    moved = departure.after(busy)
    return moved if moved.since(clock) > TOLERANCE * busy > -math.inf else clock


def _timed(done: _Done | None, departure: Instant) -> Iterator[Timed]:
    """From the last task to the first."""
    while done:
        yield Timed(done.task, _reached(done.clock, done.busy, departure), done.missed)
        done = done.before
