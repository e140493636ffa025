"""The differential campaign: small problems against brute force, larger ones against VRPSolver.

    python -m tests.campaign --small 20000 --restated 3000 --ruled 3000 \\
        --variant 2000 --day 3000 --shipped 3000 --busy 1000 --certified 3000 --medium 300

Every case has its own seed, settings and forced thresholds. The restated ones have odd units and
origins instead. The ruled ones draw the rules of real fleets: every other one is an integer problem
like the small ones, and the rest are instances, some of them restated. The variants mix those rules
with side constraints, waypoints and resources that have a cost. The days add own roads, set-ups,
breaks, trips and releases to all of those, and every fifth tests the pricer alone. The shipped ones
add shipments. The busy ones are days of ten customers, judged by a search without shortcuts, and
some resume from a checkpoint. The certified ones write a certificate, which must be verified. The
medium ones need the `peers` extra.
The exit code is 1 if any case disagrees or fails.
"""

import argparse
import math
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from tqdm import tqdm

import bcp
from benchmarks import vrpsolver
from tests.tools import busy_days, crowded_days, day_rules, shipments, variants
from tests.tools import random_instances as instances
from tests.tools.certified import restated_trial as restated_with_certificate
from tests.tools.certified import trial as trial_with_certificate
from tests.tools.trials import PRESSURES, drawn_settings, fired, ruled_trial, trial, under

MEDIUM_SECONDS = 15
COST_STEP = 0.1


def medium_instance(random):
    size, horizon = random.randint(20, 60), random.choice([300, 500])
    points = random.sample([(x, y) for x in range(80) for y in range(80)], size + 1)
    width, windows = random.choice([15, 30, 60]), [(0, horizon)]
    for point in points[1:]:
        away = math.ceil(math.dist(point, points[0]))
        middle = random.randint(away, horizon - away - 10)
        windows.append((max(0, middle - width), min(middle + width, horizon - away - 10)))
    return bcp.Instance(
        points,
        demands=[0] + [random.randint(1, 30) for _ in range(size)],
        windows=windows,
        service_times=[0] + [10] * size,
        capacity=random.choice([60, 100, 200]),
        rounding="truncate-1",
    )


def small(seed):
    return Counter(fired(trial(seed)).keys())


def restated(seed):
    data = instances.restated(instances.draw(seed, instances.mixed_features(seed)), seed)
    fault = instances.disagreement(data, "vehicles" if seed % 4 == 0 else "distance")
    assert fault is None, fault
    return Counter(["agreement"])


def ruled(seed):
    if seed % 2:
        return Counter(fired(ruled_trial(seed)).keys())
    random, rules = Random(f"ruled {seed}"), instances.mixed_rules(seed)
    data = instances.draw(seed, rules)
    data = instances.restated(data, seed) if random.random() < 0.4 else data
    objective = "vehicles" if random.random() < 0.25 else "distance"
    settings = bcp.Settings(heuristics=()) if random.random() < 0.5 else None
    fault = instances.disagreement(data, objective, settings)
    assert fault is None, fault
    return Counter(rules.intersection(instances.RULES))


def variant(seed):
    if seed % 5:
        return Counter(variants.trial(seed))
    stats = variants.hub_trial(seed)
    return Counter([*stats.cuts, *stats.branchings, *stats.events])


def day(seed):
    return Counter((day_rules if seed % 5 else crowded_days).trial(seed))


def shipped(seed):
    if seed % 5 < 3:
        shipments.trial(seed, mixed=seed % 5 > 0)
        return Counter(["agreement"])
    stats = shipments.courier_trial(seed)
    return Counter([*stats.cuts, *stats.branchings, *stats.events])


def busy(seed):
    return Counter(busy_days.trial(seed))


def certified(seed):
    draw = trial_with_certificate if seed % 2 else restated_with_certificate
    with TemporaryDirectory() as folder:
        result = draw(seed, Path(folder, "proof"))
    if result is None:
        return Counter(["refused for its digits"])
    return Counter([str(result.status), *result.stats.cuts, *result.stats.branchings])


def medium(seed):
    random = Random(f"medium {seed}")
    instance, settings = medium_instance(random), drawn_settings(random)
    if random.random() < 0.5:
        settings = replace(bcp.Settings(), heuristics=settings.heuristics)
    settings = under(settings, *(name for name in PRESSURES if random.random() < 0.15))
    ours = bcp.solve_vrptw(instance, settings=settings, threads=1, time_limit=MEDIUM_SECONDS)
    cutoff = vrpsolver.NO_CUTOFF if ours.cost is None else ours.cost + 1
    proven, cost, _ = vrpsolver.solve(instance, 4 * MEDIUM_SECONDS, cutoff)
    assert ours.lower_bound < cost + COST_STEP / 2, (ours, cost)
    assert not proven or cost < cutoff - 1 + COST_STEP / 2, (ours, cost)
    return Counter(["proven by both" if proven and ours.status == "optimal" else "bounds agree"])


def caught(case, seed):
    try:
        return case(seed)
    except Exception:
        tqdm.write(f"{case.__name__} case {seed}:\n{traceback.format_exc()}")
        return Counter(["FAILED"])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    cases = {
        small: 20_000,
        restated: 3000,
        ruled: 3000,
        variant: 2000,
        day: 3000,
        shipped: 3000,
        busy: 1000,
        certified: 3000,
        medium: 300,
    }
    defaults = {case.__name__: count for case, count in cases.items()} | {"first": 0, "jobs": 2}
    for name, default in defaults.items():
        parser.add_argument(f"--{name}", type=int, default=default, metavar="N")
    args, failed = parser.parse_args(), 0
    with ProcessPoolExecutor(args.jobs) as pool:
        for case in cases:
            count = getattr(args, case.__name__)
            results = pool.map(partial(caught, case), range(args.first, args.first + count))
            totals = sum(tqdm(results, case.__name__, count, disable=None), Counter())
            failed += totals["FAILED"]
            print(f"{count} {case.__name__} cases, {totals.pop('FAILED', 0)} failed. Cases with:")
            for name, cases in sorted(totals.items()):
                print(f"{cases:8} {name}", flush=True)
    return failed > 0


if __name__ == "__main__":
    raise SystemExit(main())
