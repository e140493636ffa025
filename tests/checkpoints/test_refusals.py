"""A checkpoint that does not suit the solve is refused by name, and left as it is."""

import zlib
from dataclasses import replace
from hashlib import sha256
from itertools import permutations
from unittest.mock import Mock

import numpy as np
import pytest

import bcp
from bcp.checkpoints import file
from bcp.checkpoints.documents import from_bytes
from bcp.checkpoints.identity import differences, instance_fingerprints
from bcp.checkpoints.nodes import PackedNode, unpacked
from bcp.driver.scale import scale
from tests.tools.deep_trees import DAY


@pytest.fixture
def path(kite, tmp_path):
    bcp.solve_vrptw(kite, checkpoint=tmp_path / "kite.checkpoint")
    return tmp_path / "kite.checkpoint"


def refusal(path, instance, **options):
    before = path.read_bytes()
    with pytest.raises(bcp.InputError, match=path.name) as error:
        bcp.solve_vrptw(instance, checkpoint=path, **options)
    assert path.read_bytes() == before
    return str(error.value)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"customers": 3}, "another instance, kite"),
        ({"max_vehicles": 2}, "differs in max_vehicles"),
        ({"rounding": "nearest"}, "differs in rounding"),
        ({"objective": "vehicles"}, "objective=distance, not vehicles"),
        ({"settings": bcp.Settings(symmetry=False)}, "symmetry=True, not False"),
        ({"settings": bcp.Settings(relaxation="2-cycle")}, "relaxation=ng-8, not 2-cycle"),
    ],
)
def test_another_problem(path, kite, options, cause):
    assert cause in refusal(path, kite, **options)


@pytest.mark.parametrize(
    "rule", [{"max_duration": 900}, {"skip_cost": 500}, {"capacity": 150}, {"duration_cost": 1}]
)
def test_another_rule(write, tmp_path, rule):
    bcp.solve_vrptw(write(DAY), customers=5, checkpoint=tmp_path / "saved")
    assert "another instance" in refusal(tmp_path / "saved", write(DAY), customers=5, **rule)


def test_a_changed_byte_or_a_lost_end(path):
    whole = path.read_bytes()
    for place in [*range(90), *range(90, len(whole), 37)]:
        for data in whole[:place], whole[:place] + bytes([whole[place] ^ 2]) + whole[place + 1 :]:
            path.write_bytes(data)
            with pytest.raises(bcp.InputError, match=r"damaged|upgrade bcp"):
                file.read(path)


def test_a_file_of_another_kind(write, kite):
    assert "not a checkpoint" in refusal(write(DAY), kite)


def test_a_later_version(path, kite):
    path.write_bytes(path.read_bytes().replace(b"bcp-checkpoint 1", b"bcp-checkpoint 2"))
    assert "upgrade bcp" in refusal(path, kite)


def test_routes_that_do_not_cost_what_the_nodes_were_fixed_under(path, kite):
    saved = file.read(path)
    saved.searches = {
        key: replace(each, plan=each.plan[1:]) for key, each in saved.searches.items()
    }
    file.write(path, saved)
    assert "its routes are not what it says" in refusal(path, kite)


def test_json_that_is_nested_too_deeply(path, kite):
    data = b"[" * 100_000 + b"\n"
    path.write_bytes(f"bcp-checkpoint 1 {sha256(data).hexdigest()}\n".encode() + data)
    assert "nested too deeply" in refusal(path, kite)
    with pytest.raises(bcp.InputError, match="nested too deeply"):
        unpacked(PackedNode(zlib.compress(data), {}), scale(kite).problem)


def test_a_value_of_the_wrong_kind(path, kite):
    file.write(path, replace(file.read(path), seconds=[]))
    assert "`$.seconds`" in refusal(path, kite)


def test_a_checkpoint_in_use_under_any_name(path, kite, tmp_path, symlink):
    symlink(path, link := tmp_path / "link")
    path.unlink()

    def solve_again(_):
        for name in path, link:
            with pytest.raises(bcp.InputError, match="another solve is using this checkpoint"):
                bcp.solve_vrptw(kite, checkpoint=name)
        return True

    assert bcp.solve_vrptw(kite, checkpoint=path, on_progress=solve_again).stop_reason == "callback"
    assert bcp.solve_vrptw(kite, checkpoint=link).status == "optimal"


def test_an_array_of_objects():
    with pytest.raises(TypeError, match="not a type of number"):
        from_bytes(b'{"a":{"@":["O",[1],0]}}\n12345678')


def test_a_field_that_the_files_release_did_not_have_must_be_unset(path, kite):
    saved = file.read(path)
    del saved.instance["max_vehicles"]
    file.write(path, saved)
    assert "differs in max_vehicles" in refusal(path, kite, max_vehicles=2)
    assert bcp.solve_vrptw(kite, checkpoint=path).cost == 24


def test_a_missing_folder_is_found_before_the_solve(kite, tmp_path):
    with pytest.raises(bcp.InputError, match="does not exist"):
        bcp.solve_vrptw(kite, checkpoint=tmp_path / "missing" / "saved")


def test_a_failed_write_costs_only_a_warning(kite, tmp_path, caplog, monkeypatch):
    monkeypatch.setattr("os.fsync", Mock(side_effect=OSError(28, "No space left on device")))
    result = bcp.solve_vrptw(kite, checkpoint=tmp_path / "saved")
    assert result.cost == 24
    assert "the checkpoint was not saved" in caplog.text


def test_each_change_to_a_rule_of_a_day_makes_another_instance(kite):
    ones, changes = np.ones((5, 5)), [{}]
    for n in 1, 2:
        vans = [{name: n * ones} for name in ("times", "distances", "costs")]
        vans += [{"breaks": [bcp.Break(n, (0, 9))]}, {"breaks": [bcp.Break(1, (0, n))]}]
        vans += [{"speed": n}, {"max_driving_time": n}, {"max_trips": [2, None][n - 1]}]
        changes += [{"vehicle_types": [replace(kite.vehicle_types[0], **van)]} for van in vans]
        changes += [{name: n} for name in ("setup_times", "release_times", "priorities")]
        changes += [{"shipments": [bcp.Shipment(n, 3)]}, {"shipments": [bcp.Shipment(1, 2, n)]}]
        changes += [{"constraints": [bcp.Constraint(ones, upper=n)]}, {"sites": [0, 1, 2, n, 4]}]
    pairs = permutations((replace(kite, **change) for change in changes), 2)
    assert all(differences(instance_fingerprints(saved), other) for saved, other in pairs)
