"""The cheapest timing of one route, by driving it for each departure and each place of the breaks.

It works on the arguments given to `Instance`, in exact fractions, with no code from the package.
A break is a pair of its duration and its list of windows.
"""

import math
from itertools import combinations_with_replacement, pairwise


def cost_of_time(data, vehicle, path, times):
    """That of duration and lateness, or None if no timing is feasible."""
    breaks, stays = vehicle.get("breaks", ()), _stays(data, vehicle, path)
    limit, rate = vehicle.get("max_duration"), vehicle.get("duration_cost", 0)
    shift_start, shift_end = vehicle.get("shift") or (0, None)
    drives = [times[a][b] for a, b in pairwise(path)]
    costs = []
    for places in combinations_with_replacement(range(len(path) + 1), len(breaks)):
        before, *on_the_way, after = (
            [each for each, at in zip(breaks, places, strict=True) if at == place]
            for place in range(len(path) + 1)
        )
        legs = list(zip(drives, on_the_way, stays, strict=True))
        first = max(
            _rest(shift_start, before), _loading_opens(data, path, 0) + _loading(data, path)
        )

        def drive(departure, legs=legs, after=after, first=first):
            if not first <= departure <= data["windows"][path[0]][0][1] or departure == math.inf:
                return None
            end, lateness = _drive(departure, legs)
            home = _rest(end, after)
            fits = home < math.inf and (shift_end is None or home <= shift_end)
            return (end, lateness) if fits else None

        days = {first: drive(first)}
        if days[first] and (limit is not None or rate):
            last = data["windows"][path[0]][0][1]
            days |= {t: drive(t) for t in {last, *_turning_points(legs, after, shift_end)}}
            if limit is not None:
                days |= {day[0] - limit: drive(day[0] - limit) for day in days.values() if day}
        costs += [
            rate * (day[0] - departure) + day[1]
            for departure, day in days.items()
            if day and (limit is None or day[0] - departure <= limit)
        ]
    return min(costs, default=None)


def _loading(data, path):
    return data["service_times"][path[0]]


def _loading_opens(data, path, at):
    moments = [data["windows"][path[0]][0][0]]
    for stop in path[at + 1 :] if "release_times" in data else ():
        if stop < data["depots"]:
            break
        moments.append(data["release_times"][stop])
    return max(moments)


def _stays(data, vehicle, path):
    """The windows, the duration, the due time and its rate, for each stop after the first."""
    stays = []
    for at, (before, stop) in enumerate(pairwise(path), 1):
        if stop >= data["depots"]:
            duration = data["service_times"][stop]
            if "setup_times" in data and data["sites"][before] != data["sites"][stop]:
                duration += data["setup_times"][stop]
            soft = data["due_times"][stop], data["lateness_costs"][stop]
            stays.append((data["windows"][stop], duration, *soft))
        elif at == len(path) - 1:
            stays.append((data["windows"][stop], 0, math.inf, 0))
        else:
            closes = data["windows"][stop][0][1] - _loading(data, path)
            window = _loading_opens(data, path, at), closes
            stays.append(([window], _loading(data, path), math.inf, 0))
    return stays


def _start(clock, windows):
    starts = (max(clock, opens) for opens, closes in windows if max(clock, opens) <= closes)
    return min(starts, default=math.inf)


def _rest(clock, breaks):
    for duration, windows in breaks:
        clock = _start(clock, windows) + duration
    return clock


def _drive(clock, legs):
    """The end and the cost of lateness. A window that is missed makes the end infinite."""
    lateness = 0
    for to_go, breaks, (windows, duration, due, rate) in legs:
        for length, own in breaks:
            if (start := _start(clock, own)) == math.inf:
                return math.inf, None
            to_go, clock = max(0, to_go - (start - clock)), start + length
        if (clock := _start(clock + to_go, windows)) == math.inf:
            return math.inf, None
        lateness += rate * max(0, clock - due)
        clock += duration
    return clock, lateness


def _turning_points(legs, after, shift_end):
    """The departures that lead, with no wait, straight to the edge of a window or to a due time."""
    busy = 0
    for drive, breaks, (windows, duration, due, _) in [*legs, (0, after, ((), 0, math.inf, 0))]:
        for length, own in breaks:
            yield from (edge - busy - on for pair in own for edge in pair for on in (0, drive))
            busy += length
        busy += drive
        yield from (edge - busy for pair in (*windows, [due]) for edge in pair)
        busy += duration
    if shift_end is not None:
        yield shift_end - busy
