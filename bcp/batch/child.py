"""The process that solves one instance. All that it or a native library prints is the log."""

import faulthandler
import math
import os
import pickle
import traceback
from multiprocessing.connection import Connection

import bcp
from bcp.batch.job import Answer, Job, describe
from bcp.errors import InputError
from bcp.formats import result_json, sol
from bcp.result import Result
from bcp.search.limits import StopReason
from bcp.system.memory import peak_mib

_DUMP_AT = 0.95  # of the timeout, so that the log of a hung solve shows where it hung


def answer_job(connection: Connection, job: bytes) -> None:
    """The job is still pickled, so that a solver that cannot be imported is a failure like any."""
    connection.send(_answer(job).adding(peak_memory_mib=peak_mib(os.getpid())))


def _answer(job: bytes) -> Answer:
    try:
        return _solve(pickle.loads(job))
    except InputError as error:
        return Answer.failure(str(error))
    except MemoryError:
        traceback.print_exc()
        return Answer.failure("out of memory")
    except Exception as error:
        traceback.print_exc()
        return Answer.failure(describe(error))


def _solve(job: Job) -> Answer:
    configuration = job.configuration
    if configuration.release != bcp.__version__:
        return Answer.failure(
            f"the worker has bcp {bcp.__version__}; install {configuration.release}"
        )
    if job.timeout < 2**31:
        faulthandler.dump_traceback_later(_DUMP_AT * job.timeout)
    result = configuration.solve(configuration.read(job.file), job.memory, job.checkpoint)
    print(f"\n{result}")
    if result.stop_reason is StopReason.INTERRUPT:  # it had less time than the others
        return Answer.failure("interrupted by a signal")
    return _report(result)


def _report(result: Result) -> Answer:
    columns = {
        "status": str(result.status),
        "cost": result.cost,
        "lower_bound": result.lower_bound if math.isfinite(result.lower_bound) else None,
        "gap": result.gap,
        "vehicles": None if result.cost is None else len(result.routes),
        "nodes": result.stats.nodes,
        "seconds": round(result.stats.seconds, 3),
        "customers": len(result.instance.customers),
        "reason": str(result.stop_reason or result.explanation or ""),
        "bound_before_cuts": result.stats.bound_before_cuts,
        "bound_after_cuts": result.stats.bound_after_cuts,
    }
    solutions = {".json": result_json.render(result)}
    if result.cost is not None:
        solutions[".sol"] = sol.render(result)
    return Answer(columns, solutions)
