"""The entry points: they check their arguments, and set up the limits and the log."""

import math
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from os import PathLike
from typing import Any, Unpack

from bcp.certificates.writer import Certifier, replayable
from bcp.checkpoints.checkpoint import open_checkpoint
from bcp.driver.advice import Adviser
from bcp.driver.claims import prove
from bcp.driver.diagnosis import diagnose
from bcp.driver.methods import GENERAL, choose_method, unsupported_feature
from bcp.driver.objectives import OBJECTIVES
from bcp.driver.priorities import prove_by_priority
from bcp.driver.repair import repaired
from bcp.driver.runner import Runner
from bcp.driver.scale import scale
from bcp.errors import InputError
from bcp.events import Event
from bcp.formats.options import Readable, ReadOptions
from bcp.formats.plans.moments import now_in
from bcp.formats.reading import as_instance
from bcp.formats.solutions import Solution, read_plan
from bcp.lp import release_threads
from bcp.model import arguments
from bcp.model.checking import verify
from bcp.model.instance import Instance
from bcp.model.replanning.day import Replanning
from bcp.parallel.coordinator import MOST_WORKERS
from bcp.parallel.dask_client import connect
from bcp.parallel.dask_pool import DaskPool
from bcp.parallel.pool import LocalPool, WorkerPool
from bcp.parallel.portability import check_portable
from bcp.price_and_cut.solver import root_bound
from bcp.report.log import live_log
from bcp.result import Result
from bcp.rules import properties
from bcp.search.limits import Limits, StopReason
from bcp.search.listener import Listener
from bcp.search.progress import Monitor, Progress
from bcp.search.run import MOST_THREADS
from bcp.settings import PRESETS, Settings
from bcp.system.files import FilePath, check_apart, real_paths
from bcp.system.memory import default_limit
from bcp.system.processes import usable_cores
from pricing import Stopped

_SEEDS = 2**32


THREADS_AMONG_MANY = 2  # by default in a batch and on a cluster, whose cores all have other work


def solve_vrptw(
    instance: Instance | Readable,
    *,
    customers: int | None = None,
    rounding: str | None = None,
    max_vehicles: int | None = None,
    objective: str = "distance",
    method: str | None = None,
    time_limit: float | None = None,
    node_limit: int | None = None,
    memory_limit: float | str | None = None,
    gap: float = 0.0,
    threads: int | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    seed: int = 0,
    initial_routes: "Solution | None" = None,
    replan: "Solution | None" = None,
    now: Any = None,
    preset: str | None = None,
    settings: Settings | None = None,
    certificate: FilePath | None = None,
    checkpoint: FilePath | None = None,
    checkpoint_every: float = 60.0,
    on_progress: Callable[[Progress], object] | None = None,
    on_event: Callable[[Event], object] | None = None,
    verbose: bool = False,
    **options: Unpack[ReadOptions],
) -> Result:
    """Find the best routes and prove it. A limit or Ctrl-C returns the best so far, with a bound.

    Args:
        instance: An `Instance`, or anything that `read` takes.
        customers: Keep only this many customers, the first ones.
        rounding: Round distances this way instead of the instance's, such as "truncate-1".
        max_vehicles: Use this limit instead of the instance's.
        objective: "distance" for the least cost, or "vehicles" for the fewest vehicles and then
            the least cost.
        method: "branch-cut-and-price" or "branch-and-cut"; one vehicle has those of `solve_tsptw`.
            By default the solver chooses, unless a preset or settings are given.
        time_limit: Stop after this many seconds.
        node_limit: Stop after this many nodes of the search tree.
        memory_limit: Stop when this process and its workers hold this much on one machine, in
            bytes or as in "4G". By default three quarters of the machine's or container's memory.
        gap: Stop once (cost - lower bound) / cost is this small; 0.01 is 1%.
        threads: The threads of each worker, which an idle one lends to the others. By default the
            workers split the cores that this process may use, with at most 8 for each. On a
            cluster each has 2.
        workers: Search the tree in this many processes. By default there is one: this one.
        scheduler: Search it on a Dask cluster: an address, a scheduler file, a cluster or a
            `Client`. Each of its threads runs a worker, up to `workers`.
        seed: On one worker, the same input and seed give the same run, whatever the threads.
        initial_routes: A solution in any form that `check` takes. If it is feasible, the answer is
            never worse. If it no longer fits, it is repaired, and a warning says what had to move.
        replan: A plan that is under way, likewise. What its vehicles have done or begun by `now`
            is kept, and the rest is planned again. The result shows the whole day.
        now: For `replan`: a time such as "12:00", or one in the instance's numbers.
        preset: "default", or "classic" for the algorithm of Kallehauge, Larsen and Madsen.
        settings: The algorithm's switches, instead of a preset.
        certificate: A file to write the proof to, for `verify`. It holds what the result claims:
            the optimum, infeasibility, or the bound at which the search stopped.
        checkpoint: A file to save the search in, and to go on from if it exists.
        checkpoint_every: The seconds between saves. It is also saved when the search stops.
        on_progress: Called often with a `Progress`. It stops the solve by returning true.
        on_event: Called in this thread with each of `bcp.events`. What it returns is ignored. If it
            raises, the solve stops as at a limit, and then the exception goes on to the caller.
        verbose: Show a live log on stderr.
        **options: Those of `read`, such as `capacity` and `speed`.

    Raises:
        InputError: A file or an argument cannot be used.
    """
    if objective not in OBJECTIVES:
        raise InputError(f"unknown objective {objective!r}; use {' or '.join(OBJECTIVES)}")
    if arguments.whole("seed", seed, 0) >= _SEEDS:
        raise InputError(f"seed must be below {_SEEDS}, not {seed}")
    for name, function in ("on_progress", on_progress), ("on_event", on_event):
        if function is not None and not callable(function):
            raise InputError(f"{name} must be a function, not {function!r}")
    workers = None if workers is None else arguments.whole("workers", workers, 1)
    threads = _threads(threads, workers or 1, on_cluster=scheduler is not None)
    every = arguments.amount("checkpoint_every", checkpoint_every, finite=False)
    for name, path in ("checkpoint", checkpoint), ("certificate", certificate):
        if path is not None and not (isinstance(path, str | PathLike) and str(path)):
            raise InputError(f"{name} must be the path of a file, not {path!r}")
    steered = preset is not None or settings is not None
    settings = _settings(preset, settings)
    limits = _limits(time_limit, node_limit, memory_limit, gap)
    instance = as_instance(instance, customers, rounding, max_vehicles, **options)
    if instance.priorities is not None and objective != "distance":
        raise InputError(f"priorities cannot be combined with the objective {objective!r}")
    inputs = [path for path in real_paths(initial_routes, replan, scheduler) if path.exists()]
    check_apart([checkpoint, certificate], [*instance.source.files, *inputs])
    files = (*inputs, *real_paths(checkpoint, certificate))
    replanning = _replanning(instance, replan, now, initial_routes)
    start, spares = None, instance.vehicle_types
    if replanning:
        instance, start, spares = replanning.instance, replanning.start, replanning.spares
    elif (given := instance.source.start if initial_routes is None else initial_routes) is not None:
        start = read_plan(instance, given, exact=False)
    certifier = None
    if certificate is not None:
        on_workers = scheduler is not None or (workers or 1) > 1
        _check_certifiable(objective, method, checkpoint, on_workers, bool(replanning))
        method, settings = GENERAL, replayable(settings)
        certifier = Certifier.of(certificate, instance)
    may_switch = method is None and not steered and not unsupported_feature(instance)
    method = choose_method(method, instance, settings if steered else None)
    if scheduler is not None or (workers or 1) > 1:
        check_portable(instance, settings)

    with ExitStack() as stack:
        saving = None
        if checkpoint is not None:
            saving = stack.enter_context(
                open_checkpoint(checkpoint, instance, objective, settings, every, limits)
            )
        pool = _pool(workers, scheduler, limits, memory_limit is not None, stack)
        adviser = Adviser(instance, limits, int(seed), spares)
        listeners: list[Callable[[Progress], object]] = [adviser]
        listeners += [] if on_progress is None else [on_progress]
        if verbose:
            listeners.append(stack.enter_context(live_log(instance, time_limit)))
        stack.enter_context(limits.watching())
        stack.callback(release_threads)
        monitor = Monitor(limits, listeners)
        runner = Runner(
            method, settings, limits, monitor, threads, int(seed), may_switch, saving, pool
        )
        runner.spares = spares
        if on_event is not None:
            runner.listener = stack.enter_context(Listener(on_event, instance, objective, limits))
        initial = None if start is None else repaired(instance, start, limits, int(seed))
        if certifier is not None:
            runner.transcript = certifier.transcript
            result = prove(instance, objective, runner, initial, certifier.scaling)
        elif instance.priorities is None:
            result = prove(instance, objective, runner, initial)
        else:
            result = prove_by_priority(instance, runner, initial)
        result = replace(adviser.advised(result), files=files)
        if certifier is not None:
            certifier.write(result)
    return _whole_day(result, replanning) if replanning else result


def solve_tsptw(
    instance: Instance | Readable,
    *,
    method: str | None = None,
    customers: int | None = None,
    rounding: str | None = None,
    time_limit: float | None = None,
    node_limit: int | None = None,
    memory_limit: float | str | None = None,
    gap: float = 0.0,
    seed: int = 0,
    initial_routes: "Solution | None" = None,
    checkpoint: FilePath | None = None,
    checkpoint_every: float = 60.0,
    on_progress: Callable[[Progress], object] | None = None,
    on_event: Callable[[Event], object] | None = None,
    verbose: bool = False,
    **options: Unpack[ReadOptions],
) -> Result:
    """Find the cheapest tour of one vehicle through every customer, and prove it.

    `method` is "labeling", "branch-and-cut", "time-buckets", "propagation" or
    "branch-cut-and-price". The default is "labeling"; but "branch-and-cut" where there are no
    windows, and "branch-cut-and-price" for more than 500 customers or a feature that only it
    honours. The other arguments are those of `solve_vrptw`.

    Raises:
        InputError: A file or an argument cannot be used, or the method cannot honour the instance.
    """
    return solve_vrptw(
        as_instance(instance, customers, rounding, max_vehicles=1, **options),
        method=method,
        time_limit=time_limit,
        node_limit=node_limit,
        memory_limit=memory_limit,
        gap=gap,
        seed=seed,
        initial_routes=initial_routes,
        checkpoint=checkpoint,
        checkpoint_every=checkpoint_every,
        on_progress=on_progress,
        on_event=on_event,
        verbose=verbose,
    )


def lp_bound(
    instance: Instance | Readable,
    *,
    customers: int | None = None,
    rounding: str | None = None,
    max_vehicles: int | None = None,
    relaxation: str | None = None,
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
    preset: str | None = None,
    settings: Settings | None = None,
    **options: Unpack[ReadOptions],
) -> float:
    """The value of the root LP before cuts, or inf if that shows the instance infeasible.

    `relaxation` says which routes the LP may use: "none", "2-cycle" to "5-cycle", "ng-K" or
    "elementary". The other arguments are those of `solve_vrptw`.

    Raises:
        InputError: A file or an argument cannot be used.
        TimeoutError: The LP was not solved within `time_limit`.
        MemoryError: The LP was not solved within `memory_limit`.
    """
    settings = _settings(preset, settings)
    if relaxation is not None:
        try:
            settings = replace(settings, relaxation=relaxation)
        except ValueError as error:
            raise InputError(str(error)) from None
    limits = _limits(time_limit, None, memory_limit, 0.0)
    instance = as_instance(instance, customers, rounding, max_vehicles, **options)
    if not instance.customers:
        return 0.0 if verify(instance, []).feasible else math.inf
    if diagnose(instance, properties(instance)):
        return math.inf
    scaling = scale(instance, literal=True)
    try:
        with limits.watching():
            return scaling.cost.to_user(root_bound(scaling.problem, settings, limits))
    except Stopped:
        if limits.reason is StopReason.INTERRUPT:
            raise KeyboardInterrupt from None
        if limits.reason is StopReason.MEMORY_LIMIT:
            raise MemoryError("the root LP needs more memory than is allowed") from None
        raise TimeoutError(f"the root LP was not solved within {time_limit} s") from None
    finally:
        release_threads()


def _replanning(
    instance: Instance, plan: "Solution | None", now: Any, initial_routes: "Solution | None"
) -> Replanning | None:
    if (plan is None) != (now is None):
        raise InputError("replanning needs both the plan and the time: give replan and now")
    if plan is None:
        return None
    if initial_routes is not None:
        raise InputError("give either a plan to replan or initial routes, not both")
    routes = read_plan(instance, plan, exact=True)
    return Replanning.of(instance, routes, now_in(instance, routes, now))


def _whole_day(result: Result, replanning: Replanning) -> Result:
    routes, continues = replanning.restored(result.routes)
    return replace(result, instance=replanning.original, routes=routes, continues=continues)


def _check_certifiable(
    objective: str, method: str | None, checkpoint: FilePath | None, on_workers: bool, replans: bool
) -> None:
    for option, given in (
        (f"the objective {objective!r}", objective != "distance"),
        (f"the method {method}", method not in (None, GENERAL)),
        ("a checkpoint", checkpoint is not None),
        ("workers", on_workers),
        ("replanning", replans),
    ):
        if given:
            raise InputError(f"a certificate cannot be combined with {option}; leave one out")


def _threads(given: int | None, workers: int, on_cluster: bool) -> int:
    if given is not None:
        return arguments.whole("threads", given, 1)
    return (
        THREADS_AMONG_MANY if on_cluster else max(1, min(usable_cores() // workers, MOST_THREADS))
    )


def _pool(
    workers: int | None, scheduler: Any, limits: Limits, memory_is_set: bool, stack: ExitStack
) -> WorkerPool | None:
    if scheduler is not None:
        client = stack.enter_context(connect(scheduler))
        return DaskPool(client, workers, limits.memory if memory_is_set else None)
    if workers and workers > MOST_WORKERS:
        raise InputError(f"workers must be at most {MOST_WORKERS}, not {workers}")
    return LocalPool(workers, limits.spare_memory) if workers and workers > 1 else None


def _settings(preset: str | None, settings: Settings | None) -> Settings:
    if settings is None:
        if preset is not None and preset not in PRESETS:
            raise InputError(f"unknown preset {preset!r}; use {' or '.join(PRESETS)}")
        return PRESETS[preset or "default"]
    if preset is not None:
        raise InputError("give either a preset or settings, not both")
    if not isinstance(settings, Settings):
        raise InputError(f"settings must be a bcp.Settings, not {settings!r}")
    return settings


def _limits(
    seconds: float | None, nodes: int | None, memory: float | str | None, gap: float
) -> Limits:
    if arguments.amount("gap", gap) > 1:
        raise InputError(f"gap is a fraction, so {gap:g}% is {gap / 100:g}")
    return Limits(
        None if seconds is None else arguments.amount("time_limit", seconds, finite=False),
        None if nodes is None else arguments.whole("node_limit", nodes, 0),
        gap,
        default_limit() if memory is None else arguments.size("memory_limit", memory),
    )
