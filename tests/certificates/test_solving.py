"""Solves that write a certificate, and those that are refused one."""

import cProfile
import pstats
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import bcp
from bcp.cli import main
from bcp.examples import DEMO
from tests.tools.certified import restated_trial, trial


@pytest.fixture
def proof(tmp_path):
    return tmp_path / "day.proof"


def test_each_kind_of_claim_is_right_and_is_verified(proof):
    results = [trial(seed, proof) for seed in [*range(15), 27, 30]]
    assert {result.status for result in results} == {"optimal", "feasible", "infeasible", "unknown"}
    assert any("fleets" in result.stats.branchings for result in results)


def test_odd_units_and_fractions_are_verified(proof):
    assert sum(restated_trial(seed, proof) is not None for seed in range(12)) > 8


def test_an_instance_that_needs_no_search_gets_a_certificate_too(line, proof):
    result = bcp.solve_vrptw(line, capacity=3, certificate=proof)
    assert result.explanation == bcp.solve_vrptw(line, capacity=3).explanation
    assert bcp.verify(line, proof, capacity=3).status == "infeasible"
    assert not bcp.verify(line, proof)
    bcp.solve_vrptw(line, customers=0, certificate=proof)
    assert bcp.verify(line, proof, customers=0) == bcp.Verdict("optimal", 0, 0)


def test_ctrl_c_leaves_a_certificate_of_the_bound_so_far(proof, ctrl_c):
    def at_first_bound(progress):
        return progress.lower_bound and progress.cost and ctrl_c()

    result = bcp.solve_vrptw(DEMO, certificate=proof, on_progress=at_first_bound, threads=1)
    assert result.stop_reason == "interrupt"
    assert bcp.verify(DEMO, proof) == bcp.Verdict("feasible", result.cost, result.lower_bound)


@pytest.mark.parametrize(
    ("change", "options", "name"),
    [
        ({"windows": [None, [(0, 1), (5, 9)], None, None]}, {}, "several windows"),
        ({"due_times": 1, "lateness_costs": 1}, {}, "lateness cost of customer"),
        ({"pickups": 1}, {"returns": False}, "open routes or pickups"),
        ({"coordinates": [(0, 0), (1, 1), (2, 5), (3, 7)]}, {}, "costs with so many digits"),
        ({}, {"objective": "vehicles"}, "the objective 'vehicles'"),
        ({}, {"method": "branch-and-cut"}, "the method branch-and-cut"),
        ({}, {"workers": 2}, "workers"),
        ({}, {"checkpoint": "day.checkpoint"}, "a checkpoint"),
        ({}, {"preset": "classic"}, "'2-path' in the settings' cuts"),
        ({}, {"settings": bcp.Settings(branching=[print])}, "'print' in the settings' branching"),
        ({}, {"settings": bcp.Settings(relaxation="3-cycle")}, "the relaxation '3-cycle'"),
    ],
)
def test_what_no_certificate_covers_is_refused_by_name(change, options, name, line, proof):
    with pytest.raises(bcp.InputError, match=f"a certificate cannot .*{name}"):
        bcp.solve_vrptw(replace(line, **change), certificate=proof, **options)
    assert not proof.exists()


@pytest.mark.parametrize(
    ("change", "vehicle"),
    [
        ({"shipments": [bcp.Shipment(1, 2, 1)]}, {}),
        ({"release_times": 1}, {}),
        ({"setup_times": 1}, {}),
        ({"waypoints": [1], "demands": None}, {}),
        ({"constraints": [bcp.Constraint(np.ones((4, 4)), upper=9)]}, {}),
        ({}, {"max_trips": None}),
        ({}, {"max_driving_time": 9}),
        ({}, {"breaks": [bcp.Break(1)]}),
        ({}, {"speed": 2}),
        *(({}, {name: np.ones((4, 4))}) for name in ("times", "distances", "costs")),
    ],
    ids=lambda given: " ".join(given),
)
def test_the_checker_refuses_an_input_that_it_lacks_even_if_no_rule_names_it(
    change, vehicle, line, proof, monkeypatch
):
    monkeypatch.setattr("bcp.rules.RULES", ())
    proof.write_bytes(b"")
    with pytest.raises(bcp.InputError, match=f"cannot cover {next(iter(change | vehicle))}"):
        bcp.verify(replace(line, **change, vehicle_types=[bcp.VehicleType(**vehicle)]), proof)


def test_the_commands_exit_with_0_or_3(proof, capsys):
    assert main(["solve", str(DEMO), "--customers=8", f"--certificate={proof}", "-q"]) == 0
    assert main(["verify", str(DEMO), str(proof), "--customers=8"]) == 0
    printed = capsys.readouterr()
    assert "Verified: the routes are optimal" in printed.out
    assert "Verifying" in printed.err
    assert main(["verify", str(DEMO), str(proof), "--customers=9"]) == 3
    assert main(["verify", str(DEMO), f"{proof}.missing"]) == 2


def test_a_certificate_never_replaces_the_instance(write):
    path = write(DEMO.read_text())
    assert main(["solve", str(path), "--customers=3", f"--certificate={path}"]) == 2
    assert path.read_text() == DEMO.read_text()


def test_the_routes_outlast_a_certificate_that_cannot_be_written(line, proof):
    with pytest.raises(bcp.InputError, match="cannot be written") as caught:
        bcp.solve_vrptw(line, certificate=proof, on_progress=lambda _: proof.mkdir(exist_ok=True))
    assert caught.value.result.cost == 8


def test_the_checker_loads_neither_highs_nor_the_search_and_numba_only_to_price():
    script = (
        "import sys, bcp; assert callable(bcp.verify); "
        "assert not {'highspy', 'numba', 'bcp.colgen', 'bcp.solve'} & sys.modules.keys()"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_the_checker_calls_neither_the_pricer_nor_the_scaling(line, proof):
    """`Instance` imports `pricing` for the type of a resource, so imports alone cannot show it."""
    bcp.solve_vrptw(line, certificate=proof)
    assert bcp.verify(line, proof)
    with cProfile.Profile() as profile:
        bcp.verify(line, proof)
    files = {Path(file) for file, _, _ in pstats.Stats(profile).stats}
    assert "duals.py" in {file.name for file in files}
    assert not [file for file in files if file.parent.name == "pricing" or "scal" in file.stem]
