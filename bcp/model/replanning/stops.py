"""The stops for the rest of a day.

Skills tie to a vehicle the stops that it has served, and those whose goods it carries. The former
have one start and one way in each. Other goods can be loaded from now on.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from bcp.errors import InputError
from bcp.model.arrays import Flags, Floats
from bcp.model.instance import Instance
from bcp.model.replanning.past import AT_THE_DEPOT, Past
from bcp.model.route import exceeds, on_board, trips_of

_ROUNDED = 1e-11  # a schedule shows an amount to twelve digits


def held_stops(instance: Instance, begun: Sequence[Past], now: float) -> dict[str, Any]:
    """The arguments of `Instance` that keep the past stops, and the goods, where they are."""
    windows, skills = list(instance.windows), list(instance.skills)
    goods = {stop for stop in instance.customers if instance.demand_table[stop].any()}
    in_depot, required, extra = set(goods), [], np.zeros_like(instance.demand_table)
    for past in begun:
        _check_orders(instance, past, now)
        for stop, start in zip(past.visits, past.starts, strict=True):
            if stop >= instance.depots:
                windows[stop], skills[stop] = ((start, start),), (past.skill,)
                required.append(stop)
        loaded = [call.stop for call in past.ahead if call.stop in goods and call.stop is not None]
        for stop in loaded:
            skills[stop] += (past.skill,)
        in_depot -= {*past.visits, *loaded}
        if past.visits and past.heading is None and _may_fill_up(instance, past, loaded):
            extra[past.visits[-1]] = _cancelled_goods(instance, past)
            required += loaded  # a stop that is skipped would leave room that is not there
    releases = instance.release_times.copy()
    for past in begun:  # a further trip keeps the time of its loading
        for (tail, head), start in zip(pairwise(past.visits), past.starts, strict=False):
            releases[head] = start if tail < instance.depots else releases[head]
    for stop in in_depot if begun else ():
        if any(past.trips_left for past in begun):
            releases[stop] = max(now, releases[stop])
        else:
            skills[stop] += (AT_THE_DEPOT,)
    is_required = np.isin(np.arange(len(skills)), required)
    ranks = math.inf if instance.priorities is None else instance.priorities
    return {
        "windows": windows,
        "skills": skills,
        "release_times": releases,
        "skip_costs": np.where(is_required, math.inf, instance.skip_costs),
        "priorities": np.where(is_required, math.inf, ranks),
        # What is delivered and at once collected again stays on board for the whole trip.
        "demands": instance.demand_table + extra,
        "pickups": instance.pickup_table + extra,
    }


def _may_fill_up(instance: Instance, past: Past, loaded: list[int]) -> bool:
    """Whether what the vehicle could still collect may not fit beside what it has on board."""
    collected = instance.pickup_table + instance.shipment_table.clip(min=0)
    if not (to_collect := np.delete(collected, past.visits, axis=0).sum(axis=0)).any():
        return False
    trip = trips_of(past.visits, instance.vehicle_types[past.vehicle_type].depot)[-1]
    load = np.array(on_board(instance, [*trip, *loaded]))[:, len(trip)]
    if unknown := [call.name for call in past.ahead if call.stop is None and not call.demand]:
        raise InputError(
            f"{past.route.name} may carry goods for {unknown[0]}, which is gone, and the plan does "
            "not say how much; give the plan as a schedule"
        )
    most = load + to_collect + _cancelled_goods(instance, past)
    may_fill_up = bool(exceeds(most, instance.capacity_table[past.vehicle_type]).any())
    if may_fill_up and loaded and past.trips_left:
        raise InputError(
            f"{past.route.name} has deliveries on board, may fill up with pickups, and may make "
            "another trip; bcp cannot replan all three together, so allow it no further trip"
        )
    return may_fill_up


def _cancelled_goods(instance: Instance, past: Past) -> Floats:
    """Also of orders that have shrunk. A schedule counts a shipment's amount as a demand."""
    ordered = instance.demand_table - instance.shipment_table.clip(max=0)
    left: Floats = np.zeros_like(ordered[0])
    for call in (call for call in past.ahead if call.demand):
        wanted = 0 if call.stop is None else ordered[call.stop]
        left += (np.array(call.demand) - wanted).clip(min=0)
    return left


def _check_orders(instance: Instance, past: Past, now: float) -> None:
    """Goods cannot get on board of a vehicle that has been loaded."""
    to_begin = (c for c, start in zip(past.route.calls, past.starts, strict=False) if start >= now)
    for call in (*to_begin, *past.ahead):
        if call.stop is None or not call.demand:
            continue
        if exceeds(instance.demand_table[call.stop], np.array(call.demand) * (1 + _ROUNDED)).any():
            raise InputError(
                f"the demand of {call.name} has grown since {past.route.name} was loaded; keep it "
                "as the plan has it, and give the rest a row of its own"
            )


def closed_arcs(instance: Instance, begun: Sequence[Past]) -> Flags:
    """A route may still end early, as local search needs, but then the next stop has no way in."""
    closed = np.zeros((len(instance.demands),) * 2, np.bool_)
    for past in (past for past in begun if past.visits):
        vehicle = instance.vehicle_types[past.vehicle_type]
        onward = () if past.heading is None else (past.heading,)
        for tail, head in pairwise((vehicle.depot, *past.visits, *onward)):
            if head >= instance.depots:
                closed[:, head] = np.arange(len(closed)) != tail
            else:
                closed[tail] = [
                    stop not in (head, vehicle.destination) for stop in range(len(closed))
                ]
    return closed
