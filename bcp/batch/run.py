"""The entry point for many instances."""

import logging
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bcp.batch import summary
from bcp.batch.cluster import cluster_pool
from bcp.batch.configuration import FILE_OPTIONS, FileContent, RunConfiguration, Solver
from bcp.batch.folder import PLOT, Folder, open_folder, written_files
from bcp.batch.job import Answer, Job
from bcp.batch.names import instance_name
from bcp.batch.pool import Submit, answers, local_pool
from bcp.batch.progress import batch_progress
from bcp.batch.references import assess, known_solution, read_table
from bcp.batch.resume import resume
from bcp.batch.row import ERROR, BatchRow
from bcp.batch.sources import find_files
from bcp.batch.timing import plot_solved
from bcp.checkpoints.checkpoint import lock_file
from bcp.errors import InputError
from bcp.model import arguments
from bcp.solve import solve_vrptw
from bcp.system.files import FilePath, check_apart, real_paths, replace_file
from bcp.system.processes import usable_cores
from bcp.wording import plural

# A process counts as hung after OVERRUN times its limit plus GRACE seconds, which leave room to
# start Python, read the file and compile kernels on a busy machine.
OVERRUN, GRACE = 1.1, 30.0


@dataclass(frozen=True, repr=False)
class BatchResult:
    """What became of a batch's files, in this run or an earlier one. It prints as its summary."""

    rows: tuple[BatchRow, ...]  # in the order of the files
    contradictions: tuple[str, ...]  # of known values
    summary: str

    def __str__(self) -> str:
        return self.summary

    def __repr__(self) -> str:
        solved = sum(row.solved for row in self.rows)
        alarm = plural(len(self.contradictions), "contradiction")
        return f"<BatchResult: {solved} of {len(self.rows)} solved, {alarm}>"


def solve_batch(
    inputs: FilePath | Iterable[FilePath],
    output: FilePath,
    *,
    jobs: int | None = None,
    scheduler: Any = None,
    best_known: FilePath | None = None,
    solver: Solver | None = None,
    verbose: bool = False,
    **options: Any,
) -> BatchResult:
    """Solve each file in a process of its own, and save each result as it comes.

    A crash, a hang or a bad file becomes a row with status "error". Called again, as after Ctrl-C
    or a kill, it solves only what is missing or failed. A longer `time_limit` continues what
    stopped at the shorter one.

    Args:
        inputs: Instance files, or folders of them.
        output: The folder for results.csv, the solutions, the logs, the summary and the plot.
        jobs: How many instances to solve at once. By default the cores divided by `threads`, or
            as many as the cluster takes.
        scheduler: Solve on a Dask cluster: an address, a scheduler file, a cluster or a `Client`.
        best_known: A CSV table with the columns instance and cost, to compare with. A .sol file
            beside an instance serves where the table has no value.
        solver: An importable function to call in place of `solve_vrptw`, and in the same way.
        verbose: Show progress on stderr.
        **options: For `read` and for the solver, such as `customers` and `time_limit`.

    Raises:
        InputError: An argument cannot be used, the folder is in use or holds results made under
            other settings, or the scheduler is out of reach.
    """
    configuration = RunConfiguration.of(solver or solve_vrptw, options)
    max_jobs = _max_jobs(jobs, configuration, local=scheduler is None)
    table = {} if best_known is None else read_table(best_known)
    tables = real_paths(best_known, *map(options.get, FILE_OPTIONS))
    files = find_files(inputs, apart_from=tables)
    known = map(known_solution, files)
    check_apart(written_files(Path(output)), [*files, *known, *tables])

    with open_folder(
        Path(output), configuration.description(), configuration.can_continue
    ) as folder:
        keys = resume(folder, files)
        missing = {
            key: file
            for key, file in keys.items()
            if key not in folder.rows or configuration.continues(folder.rows[key])
        }
        comparisons = {}
        if missing:
            max_jobs = min(max_jobs, len(missing))
            pool = (
                local_pool(max_jobs, folder.log)
                if scheduler is None
                else cluster_pool(scheduler, max_jobs)
            )
            with (
                pool as submit,
                batch_progress(len(keys), len(keys) - len(missing), verbose) as show,
            ):
                for row in _solve(missing, configuration, folder, submit, max_jobs):
                    comparisons[row.key] = assess(row, table, options)
                    show(row, comparisons[row.key])

        rows = tuple(folder.rows[key] for key in keys)
        comparisons = {r.key: comparisons.get(r.key) or assess(r, table, options) for r in rows}
        text = summary.summarise(rows, comparisons, configuration.time_limit)
        folder.write_summary(text)
        plot_solved(
            {"bcp": summary.solving_times(rows)}, configuration.time_limit, folder.path / PLOT
        )
    return BatchResult(rows, summary.contradictions(comparisons), text)


def _max_jobs(jobs: int | None, configuration: RunConfiguration, *, local: bool) -> int:
    if jobs is not None:
        return arguments.whole("jobs", jobs, 1)
    return (
        max(1, usable_cores() // int(configuration.solving.get("threads", 1)))
        if local
        else sys.maxsize
    )


def _solve(
    files: dict[str, Path],
    configuration: RunConfiguration,
    folder: Folder,
    submit: Submit,
    max_jobs: int,
) -> Iterator[BatchRow]:
    """Each file's row, once it is safe on disk."""
    unread: list[BatchRow] = []

    def record(key: str, digest: str, answer: Answer) -> BatchRow:
        name, file = instance_name(files[key]), str(files[key])
        row = BatchRow(instance=name, key=key, file=file, sha256=digest, **answer.columns)
        if row.status == ERROR and key in folder.rows:
            logging.getLogger("bcp").warning(
                "%s keeps its result from the shorter limit, as this run failed: %s",
                key,
                row.reason,
            )
            return folder.rows[key]
        folder.record(row, answer)
        return row

    def jobs() -> Iterator[Job]:
        for key, file in files.items():
            try:
                content = FileContent.of(file)
            except InputError as error:
                unread.append(record(key, "", Answer.failure(f"{file.name}: {error.cause}")))
            else:
                checkpoint = folder.checkpoint(key, content.digest)
                yield Job(
                    key,
                    content,
                    configuration,
                    OVERRUN * configuration.time_limit + GRACE,
                    checkpoint,
                )

    for job, answer in answers(jobs(), submit, max_jobs):
        if answer.checkpoint:
            replace_file(job.checkpoint, answer.checkpoint, keep_copy=False)
        row = record(job.key, job.file.digest, answer)
        lock_file(job.checkpoint).unlink(missing_ok=True)  # the folder has a lock of its own
        if row.solved:
            job.checkpoint.unlink(missing_ok=True)
        yield row
    yield from unread
