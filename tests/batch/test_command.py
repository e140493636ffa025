import json

import bcp
from bcp.cli import main
from tests.batch.mishaps import table


def test_a_batch_from_start_to_contradiction(spoke, write, out, capsys):
    near = spoke("near.txt", reach=5)
    spoke("late.txt", reach=5, closes=4)
    command = ["batch", str(near.parent), "--time-limit", "60", "--set", "box=off", "-o", str(out)]

    assert main(command) == 0
    printed = capsys.readouterr()
    assert "near: optimal, cost 10" in printed.err
    assert (out / "summary.txt").read_text() in printed.out
    late, row = table(out)
    assert ",".join(row) == (
        "instance,status,cost,lower_bound,gap,vehicles,nodes,seconds,peak_memory_mib,"
        "customers,reason,key,file,sha256,bound_before_cuts,bound_after_cuts"
    )
    assert list(row.values())[:6] == ["near", "optimal", "10.0", "10.0", "0.0", "1"]
    assert list(late.values())[:6] == ["late", "infeasible", "", "", "", ""]
    assert bcp.check(near, out / "solutions" / "near.sol")
    assert bcp.read_result(out / "solutions" / "near.json", bcp.read(near)).cost == 10
    assert "optimal" in (out / "logs" / "near.log").read_text()
    assert (out / "solved.png").read_bytes().startswith(b"\x89PNG")
    settings = json.loads((out / "batch.json").read_text())["settings"]
    assert (settings["time_limit"], settings["settings.box"]) == (60, False)

    spoke("typo.txt", reach="five")
    assert main(command) == 5
    assert "3 instances: 2 done, 1 to solve" in capsys.readouterr().err

    best = write("instance,cost\nnear,9.9\n", "best.csv")
    assert main([*command, "--best-known", str(best), "--quiet"]) == 6
    printed = capsys.readouterr()
    assert "!!! near: proven optimal at 10, but a solution costs 9.9" in printed.out
    assert not printed.err
