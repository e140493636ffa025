"""How every instance of a batch is read and solved.

Options are matched against the signatures of `read` and of the solver, so an option that either
gains is an option of a batch too.
"""

import inspect
import json
import math
import re
from collections.abc import Callable, Mapping
from contextlib import chdir
from dataclasses import asdict, dataclass, is_dataclass, replace
from difflib import get_close_matches
from hashlib import sha256
from numbers import Real
from pathlib import Path
from tempfile import TemporaryDirectory
from types import FunctionType
from typing import Any, Self, TypeGuard

import bcp
from bcp.batch.row import BatchRow
from bcp.checkpoints import file as checkpoint_file
from bcp.checkpoints.identity import opaque_part
from bcp.errors import InputError
from bcp.formats.options import ReadOptions
from bcp.formats.overrides import check_rules
from bcp.formats.reading import read
from bcp.formats.text import MAX_BYTES
from bcp.model import arguments
from bcp.model.instance import Instance
from bcp.result import Result
from bcp.search.limits import StopReason
from bcp.settings import PRESETS
from bcp.solve import THREADS_AMONG_MANY
from bcp.system.files import FilePath
from bcp.system.memory import default_limit

Solver = Callable[..., Result]

FILE_OPTIONS = ("distances", "times", "fleet")
_FOR_ONE_SOLVE = {
    "initial_routes", "replan", "now", "on_progress", "on_event", "verbose", "certificate",
    "checkpoint", "checkpoint_every", "workers", "scheduler",
}  # fmt: skip


@dataclass(frozen=True)
class FileContent:
    """A file's content, for a process that may not see the file."""

    name: str
    data: bytes

    @classmethod
    def of(cls, path: FilePath) -> Self:
        path = Path(path)
        try:
            if path.stat().st_size > MAX_BYTES or not path.is_file():  # a pipe would block
                raise InputError(f"not a plain file of at most {MAX_BYTES >> 20} MB", path)
            return cls(path.name, path.read_bytes())
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", path) from error

    @property
    def digest(self) -> str:
        return sha256(self.data).hexdigest()

    def write_to(self, folder: Path) -> Path:
        folder.mkdir(exist_ok=True)
        (folder / self.name).write_bytes(self.data)
        return folder / self.name


@dataclass(frozen=True)
class RunConfiguration:
    """A release of bcp, a solver, and every option with its default filled in."""

    release: str
    solver: Solver
    reading: dict[str, Any]  # a file among them is a `FileContent`
    solving: dict[str, Any]

    @classmethod
    def of(cls, solver: Solver, options: Mapping[str, Any]) -> Self:
        """Checks the options now, so that a slip does not fail every instance in turn."""
        if not _can_be_imported(solver):
            raise InputError(f"solver must be a function that can be imported, not {solver!r}")
        reading = _defaults(read) | dict.fromkeys(ReadOptions.__annotations__)
        solving = {name: value for name, value in _defaults(solver).items() if name not in reading}
        for name, value in options.items():
            if name in reading:
                is_file = name in FILE_OPTIONS and value is not None
                reading[name] = FileContent.of(value) if is_file else value
            elif name in solving:
                solving[name] = value
            else:
                close = get_close_matches(name, [*reading, *solving], n=1)
                hint = f"; did you mean {close[0]!r}?" if close else ""
                raise InputError(f"a batch has no option {name!r}{hint}")
        if solving.get("threads", 1) is None:
            solving["threads"] = THREADS_AMONG_MANY
        _check_values(solver, reading, solving)
        if preset := solving.get("preset") if "settings" in solving else None:
            solving |= {"preset": None, "settings": PRESETS[preset]}
        return cls(bcp.__version__, solver, reading, solving)

    @property
    def time_limit(self) -> float:
        limit = self.solving.get("time_limit")
        return math.inf if limit is None else float(limit)

    @property
    def can_continue(self) -> bool:
        """Whether the solver takes a checkpoint."""
        return "checkpoint" in inspect.signature(self.solver).parameters

    def continues(self, row: BatchRow) -> bool:
        """Whether the row stopped at a shorter time limit than this one."""
        shorter = round(row.seconds or 0, 3) < round(self.time_limit, 3)
        return self.can_continue and row.reason == StopReason.TIME_LIMIT and shorter

    def description(self) -> dict[str, Any]:
        """All that decides the results, as flat JSON. Unset options are left out."""
        facts = {"bcp": self.release, "solver": f"{self.solver.__module__}.{self.solver.__name__}"}
        options = self.reading | self.solving
        if "settings" in options:  # one algorithm gets one description, however it was asked for
            options["settings"] = options["settings"] or PRESETS["default"]
        for name, value in options.items():
            if isinstance(value, FileContent):
                facts[name] = f"sha256:{value.digest}"
            elif is_dataclass(value) and not isinstance(value, type):
                facts |= {f"{name}.{field}": item for field, item in asdict(value).items()}
            elif value not in (None, math.inf):
                facts[name] = value
        return dict(json.loads(json.dumps(facts, default=_plain)))

    def read(self, file: FileContent) -> Instance:
        """Changes the working folder meanwhile, so that errors name no temporary one."""
        with TemporaryDirectory(prefix="bcp-") as scratch, chdir(scratch):
            options: dict[str, Any] = {
                name: value.write_to(Path(f"{name} file"))
                if isinstance(value, FileContent)
                else value
                for name, value in self.reading.items()
            }
            return read(file.write_to(Path()), **options)

    def memory_limit(self, concurrent: int) -> int:
        """Unless a limit is given, the solves that run at once on a machine split the default."""
        given = self.solving.get("memory_limit")
        return (
            default_limit() // concurrent
            if given is None
            else arguments.size("memory_limit", given)
        )

    def solve(
        self, instance: Instance, memory: int | None = None, checkpoint: Path | None = None
    ) -> Result:
        options = dict(self.solving)
        if memory is not None and "memory_limit" in options:
            options["memory_limit"] = memory
        settings = options.get("settings") or PRESETS["default"]
        if checkpoint is None or not self.can_continue or opaque_part(instance, settings):
            return self.solver(instance, verbose=True, **options)
        # The limits and the statistics are for all runs together.
        seconds, nodes = _earlier_work(checkpoint)
        for name, spent in ("time_limit", seconds), ("node_limit", nodes):
            if options.get(name) is not None:
                options[name] = max(0, options[name] - spent)
        result = self.solver(instance, verbose=True, checkpoint=checkpoint, **options)
        stats = result.stats
        stats = replace(stats, seconds=seconds + stats.seconds, nodes=nodes + stats.nodes)
        return replace(result, stats=stats)


def _earlier_work(checkpoint: Path) -> tuple[float, int]:
    """The seconds and nodes of earlier runs."""
    if not checkpoint.exists():
        return 0.0, 0
    saved = checkpoint_file.read(checkpoint)
    return saved.seconds, saved.nodes


def _can_be_imported(function: object) -> TypeGuard[FunctionType]:
    if not inspect.isfunction(function) or function.__module__ == "__main__":
        return False
    return "<" not in function.__qualname__  # as in <lambda> and f.<locals>.g


def _defaults(function: Callable[..., Any]) -> dict[str, Any]:
    return {
        name: parameter.default
        for name, parameter in inspect.signature(function).parameters.items()
        if parameter.default is not parameter.empty and name not in _FOR_ONE_SOLVE
    }


def _check_values(solver: Solver, reading: dict[str, Any], solving: dict[str, Any]) -> None:
    """Let the model and the solver judge the values, on an instance with nothing to solve."""
    if reading["customers"] is not None:
        arguments.whole("customers", reading["customers"], 0)
    check_rules(reading)
    shared = {name: reading[name] for name in ("rounding", "capacity", "speed", "max_vehicles")}
    for name in "capacity", "speed":
        if isinstance(shared[name], str) and re.match(
            r"[\d.,]+( ?[a-z]|[,;] ?\d)", shared[name], re.I
        ):
            del shared[name]  # it has a unit or several loads, which each file reads in its own way
    if isinstance(shared.get("capacity"), list | tuple):
        del shared["capacity"]
    solver(Instance([(0, 0)], **shared), **solving)


def _plain(value: object) -> float | str:
    if not callable(value):
        return float(value) if isinstance(value, Real) else str(value)
    if not _can_be_imported(value):
        raise InputError(
            f"a plug-in in a batch must be a function that can be imported, not {value}"
        )
    return f"{value.__module__}.{value.__qualname__}"
