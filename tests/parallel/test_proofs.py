"""Deep trees on two workers, judged by brute force."""

import threading
from collections import Counter
from dataclasses import replace
from importlib import import_module

import pytest

from bcp.checkpoints import file
from bcp.checkpoints.checkpoint import Checkpoint
from bcp.checkpoints.nodes import PackedNode
from bcp.parallel import worker
from bcp.parallel.coordinator import search_on_workers
from bcp.parallel.jobs import Jobs
from bcp.parallel.messages import WorkerReport
from bcp.price_and_cut.solver import branch_cut_and_price
from bcp.search.limits import Limits
from bcp.search.pseudo_costs import PseudoCosts
from bcp.search.run import Run
from bcp.search.tree import OpenNode
from bcp.settings import Settings
from bcp.system.processes import ProcessLostError
from tests.batch.mishaps import until
from tests.oracles.brute_force import best_plans
from tests.parallel.pools import ThreadPool, judged
from tests.tools.deep_trees import DEEP_SEEDS, PLAIN, deep_case
from tests.tools.random_instances import disagreement, draw, mixed_rules
from tests.tools.trials import fired, under


def test_the_optimum_and_every_bound_on_the_way(monkeypatch, all_ready):
    acted, learn = Counter(), PseudoCosts.learn

    def counted(self, news):
        if threading.current_thread() is not threading.main_thread():  # in a worker
            acted["pseudo-costs shared"] += len(news)
        learn(self, news)

    monkeypatch.setattr(PseudoCosts, "learn", counted)
    for seed in DEEP_SEEDS:
        acted += fired(judged(*deep_case(seed), ThreadPool(), head_start=seed % 4 > 0))
    on_arcs = under(replace(PLAIN, strong_branching=True, branching="arcs"), "proximal steps")
    acted += fired(judged(deep_case(115)[0], on_arcs, ThreadPool()))
    parts = "arcs", "trials shared out", "pseudo-costs shared"
    assert all(acted[part] for part in parts), acted


def test_idle_workers_search_from_other_seeds(monkeypatch):
    seeds, start = set(), worker.RuinAndRecreate

    def noted(problem, seed, stop):
        seeds.add(seed)
        return start(problem, seed, stop)

    def meddle(reports):  # the root's worker waits, so four others are idle
        if any(each.done for each in reports):
            until(lambda: len(seeds) >= 2)
        return reports

    monkeypatch.setattr(worker, "RuinAndRecreate", noted)
    judged(deep_case(10)[0], Settings(), ThreadPool(5, meddle))
    assert len(seeds) >= 2


def test_the_fewest_vehicles_and_then_the_least_cost(monkeypatch):
    monkeypatch.setattr(import_module("bcp.solve"), "_pool", lambda *_: ThreadPool())
    for seed in range(6):
        data = draw(seed, mixed_rules(seed))
        assert disagreement(data, "vehicles", None if seed % 2 else PLAIN) is None


def test_a_lost_workers_job_is_done_again():
    lost = 0
    for seed in 10, 37, 46:
        losses = iter([True, False, True, False, False, True])

        def meddle(reports, losses=losses):
            if any(each.done for each in reports) and next(losses, False):
                raise ProcessLostError("by design")
            return reports

        lost += judged(*deep_case(seed), ThreadPool(meddle=meddle)).events["workers lost"]
    assert lost >= 3


def test_a_node_that_ends_every_worker_stops_the_search_with_a_valid_bound(caplog):
    def meddle(reports):
        if any(each.done for each in reports):
            raise ProcessLostError("by design")
        return reports

    problem, settings = deep_case(10)
    outcome = search_on_workers(Run(problem, settings), ThreadPool(meddle=meddle))
    assert outcome.stop_reason == "interrupt"
    assert outcome.bound <= best_plans(problem)[0][0]
    assert "4 workers were lost on one node" in caplog.text


def test_losses_on_a_node_add_up_until_its_bound_rises():
    run = Run(deep_case(10)[0])
    jobs, losses = Jobs(run), []
    run.tree.push(OpenNode(0, 0.0, PackedNode(b"root", {})))
    for bound in 0, 0, 0, 1, 1:
        job, sent_back = jobs.next(), PackedNode(b"after a round", {})
        jobs.advance(
            job, WorkerReport(run.incumbent.cutoff, None, run.statistics, bound, sent_back)
        )
        losses.append(jobs.take_back(job))
    assert losses == [1, 2, 3, 1, 2]


class OneStartPool(ThreadPool):
    """The system has room for one more process, once."""

    started = False

    def start(self, slot):
        if self.started:
            raise OSError("Cannot allocate memory")
        self.started = True
        return super().start(slot)


def test_the_search_goes_on_with_the_workers_that_could_be_started(caplog):
    judged(*deep_case(10), OneStartPool(2))
    assert "Cannot allocate memory" in caplog.text


def test_a_last_worker_that_cannot_be_replaced_stops_the_search_with_its_plan(caplog):
    def meddle(reports):
        if any(each.done for each in reports):
            raise ProcessLostError("by design")
        return reports

    problem, settings = deep_case(10)
    cost, plan = best_plans(problem)[1]
    outcome = search_on_workers(Run(problem, settings, initial=plan), OneStartPool(1, meddle))
    assert outcome.stop_reason == "interrupt"
    assert outcome.cost <= cost
    assert "no worker could be started" in caplog.text


def test_a_workers_plan_is_checked():
    def meddle(reports):
        return [replace(each, plan=each.plan and each.plan[1:]) for each in reports]

    with pytest.raises(RuntimeError, match="has failed the check"):
        judged(*deep_case(10), ThreadPool(meddle=meddle), head_start=False)


def test_a_checkpoint_goes_on_with_any_number_of_workers(tmp_path):
    (problem, settings), path = deep_case(10), tmp_path / "saved"
    file.write(path, file.SavedSolve("", {}, {}))
    for workers in (3, 1, 2) * 20:
        limits = Limits(nodes=1)
        run, checkpoint = (
            Run(problem, settings, limits),
            Checkpoint(path, file.read(path), 9, limits),
        )
        checkpoint.resume(run)
        pool = ThreadPool(workers)
        outcome = search_on_workers(run, pool) if workers > 1 else branch_cut_and_price(run)
        checkpoint.end_search()
        assert outcome.statistics.nodes <= 1
        if not outcome.stop_reason:
            break
    assert (outcome.cost, outcome.stop_reason) == (best_plans(problem)[0][0], None)
    assert file.read(path).nodes >= 3
