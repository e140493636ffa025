"""The parts of the headline benchmark that need no peer."""

import bcp
from bcp.examples import DEMO
from benchmarks import solomon
from benchmarks.vrpsolver import Answer


def test_our_answers_come_from_a_batch():
    (answer,) = solomon.ours([DEMO], limit=60, threads=1)
    assert (answer.proven, answer.cost) == (True, bcp.solve_vrptw(DEMO).cost)


def test_an_open_instance_counts_at_the_limit(tmp_path, capsys):
    answers = {"bcp": [Answer(True, 9, 2.5)], solomon.PEER: [Answer(False, 9, 3)]}
    solomon.report([DEMO], answers, 10, tmp_path)
    assert "| bcp | 1 of 1 | 2.50 | 4.00 |" in capsys.readouterr().out
    assert (tmp_path / "solomon.csv").read_text().splitlines()[1] == "demo,2.5,"
