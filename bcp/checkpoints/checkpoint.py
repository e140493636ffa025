"""The checkpoint of a running solve: what each search resumes from, and when it is saved.

A solve may search several integer problems. Each is saved under its fingerprint, so a bound or a
node never meets another problem than the one that it was proven for.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from bcp.checkpoints import file
from bcp.checkpoints.file import ADVICE, SavedSearch, SavedSolve
from bcp.checkpoints.identity import (
    differences,
    instance_fingerprints,
    opaque_part,
    plugin_fingerprints,
    problem_fingerprint,
)
from bcp.checkpoints.nodes import PackedNode, Packer
from bcp.errors import InputError
from bcp.formulation.node import Node
from bcp.model.instance import Instance
from bcp.scaling.problem import Plan
from bcp.search.limits import Limits
from bcp.search.run import Run
from bcp.settings import Settings
from bcp.system.files import FilePath, check_replaceable, real_paths
from bcp.system.locks import locked
from bcp.wording import plural

_log = logging.getLogger("bcp")


@contextmanager
def open_checkpoint(
    path: FilePath,
    instance: Instance,
    objective: str,
    settings: Settings,
    every: float,
    limits: Limits,
) -> Iterator["Checkpoint"]:
    """The checkpoint, for this solve alone."""
    if part := opaque_part(instance, settings):
        raise InputError(
            f"a checkpoint cannot tell whether {part} has changed, so it cannot be used with it"
        )
    check_replaceable(path)
    refusal = "another solve is using this checkpoint; wait for it, or choose another path"
    with locked(lock_file(path), path, refusal):
        yield Checkpoint(path, _saved_solve(path, instance, objective, settings), every, limits)


def lock_file(checkpoint: FilePath) -> Path:
    """The checkpoint itself cannot hold the lock, since each save replaces it."""
    (target,) = real_paths(checkpoint)
    return target.with_name(f".{target.name}.lock")


def _saved_solve(
    path: FilePath, instance: Instance, objective: str, settings: Settings
) -> SavedSolve:
    """What the file holds, if it suits this solve; or a blank, if there is no file yet."""
    options: dict[str, str | bool] = {
        "objective": objective,
        "relaxation": str(settings.relaxation),
        "symmetry": bool(settings.symmetry),
    }
    plugins = plugin_fingerprints(settings)
    blank = SavedSolve(instance.name, instance_fingerprints(instance), options, plugins=plugins)
    if not Path(path).exists():
        return blank
    saved = file.read(path)
    if others := differences(saved.instance, instance):
        raise InputError(
            f"the checkpoint is of another instance, {saved.name or 'with no name'}, which differs "
            f"in {', '.join(others)}; {ADVICE}",
            path,
        )
    for name, value in saved.options.items():
        if value != options.get(name):
            raise InputError(
                f"the checkpoint was made with {name}={value}, not {options.get(name)}; use the "
                "same again, or choose another path",
                path,
            )
    for key, name in saved.plugins.items():
        if key not in plugins:  # it may have been faulty, and its cuts or branches are in the nodes
            raise InputError(
                f"the checkpoint was made with {name}, which has changed or is missing; {ADVICE}",
                path,
            )
    return replace(saved, instance=blank.instance, plugins=plugins)


class Checkpoint:
    def __init__(self, path: FilePath, saved: SavedSolve, every: float, limits: Limits) -> None:
        """`every` is the seconds from the end of one write to the next."""
        self._path, self._saved, self._every, self._limits = path, saved, every, limits
        self._target = real_paths(path)[0]  # a callback may change the working folder
        self._seconds_before, self._due = saved.seconds, limits.elapsed + every
        self._running: _RunningSearch | None = None

    @property
    def plans(self) -> list[Plan]:
        """The best of each search, which may or may not be feasible in another."""
        return [each.plan for each in self._saved.searches.values() if each.plan is not None]

    def search_has_begun(self) -> bool:
        """Whether any run has reached the first node of an exact search."""
        return self._saved.nodes > 0

    def keep_plan(self, source: str, plan: Plan | None) -> None:
        """From a heuristic that runs outside any search."""
        self._saved.searches[source] = SavedSearch(plan)
        self.save_if_due()

    def resume(self, run: Run) -> None:
        """Give the run what was saved of its problem, and save it from now on."""
        key = problem_fingerprint(run.problem)
        saved = self._saved.searches.get(key, SavedSearch())
        cost = None if saved.plan is None else run.problem.plan_cost(saved.plan)
        if cost != saved.cost:
            raise InputError(
                f"the checkpoint is damaged: its routes are not what it says; {ADVICE}", self._path
            )
        if saved.plan is not None:
            run.incumbent.offer(saved.plan)
        for plan in self.plans:
            run.incumbent.offer(plan)
        run.tree.raise_bound(saved.bound)
        run.tree.keeps_active, run.saved_nodes = True, saved.nodes
        run.statistics.bound_before_cuts, run.statistics.bound_after_cuts = saved.root_bounds
        run.pseudo_costs.totals = dict(saved.pseudo_costs)
        self._running = _RunningSearch(key, run, saved, self._saved.nodes)
        if key in self._saved.searches:
            _log.info("resuming %s with %s", self._path, plural(len(saved.nodes), "open node"))

    def save_if_due(self) -> None:
        if self._limits.elapsed >= self._due:
            self.save()

    def save(self) -> None:
        """A failure is no reason to end the solve, and the last file stays as it was."""
        try:
            if running := self._running:
                self._saved.searches[running.key] = running.state()
                self._saved.nodes = running.nodes
            self._saved.seconds = self._seconds_before + self._limits.elapsed
            file.write(self._target, self._saved)
        except (InputError, MemoryError) as error:
            cause = error.cause if isinstance(error, InputError) else "memory has run out"
            _log.warning("%s: the checkpoint was not saved: %s", self._path, cause)
        self._due = self._limits.elapsed + self._every

    def end_search(self) -> None:
        self.save()
        self._running = None


class _RunningSearch:
    def __init__(self, key: str, run: Run, resumed: SavedSearch, nodes_before: int) -> None:
        self.key, self._run, self._resumed, self._nodes_before = key, run, resumed, nodes_before
        self._packer = Packer(run.problem)

    @property
    def nodes(self) -> int:
        return self._nodes_before + self._run.statistics.nodes

    def state(self) -> SavedSearch:
        run, entries = self._run, self._run.tree.open_nodes()
        roots = run.statistics.bound_before_cuts, run.statistics.bound_after_cuts
        plan, cost, totals = run.incumbent.plan, run.incumbent.cost, dict(run.pseudo_costs.totals)
        known = SavedSearch(plan, cost, run.tree.bound, (), roots, totals)
        nodes = [entry.node for entry in entries]
        if run.tree.may_switch_method or not all(
            isinstance(node, Node | PackedNode) for node in nodes
        ):
            # Another method is running, and the nodes of an earlier run are as valid as ever.
            return replace(known, nodes=self._resumed.nodes)
        packed = zip(entries, self._packer.pack(nodes), strict=True)
        return replace(known, nodes=tuple(entry._replace(node=node) for entry, node in packed))
