"""A certificate is untrusted: whatever it holds, the checker answers with a verdict."""

import gzip
import json
from pathlib import Path
from random import Random

import pytest

import bcp
from bcp.certificates.checker import certificate

STORED = Path(__file__).parents[1] / "released" / "0.2.0"
ODD = None, True, -1, 0.5, 2**63, -(2**70), 1e308, float("nan"), "1", [], [[]], {}, [2**62] * 3
ARC = {"branch": "arc", "tail": 1, "head": 2}
TRIPLE = {"customers": [1, 2, 3], "weights": [1, 1, 1], "denominator": 2}


def test_a_certificate_written_by_hand_is_verified(line, claim, leaf, verdict_on):
    assert verdict_on(line, [claim, leaf]) == bcp.Verdict("optimal", cost=8, lower_bound=8)


@pytest.mark.parametrize(
    ("to_claim", "to_leaf", "explanation"),
    [
        ({"version": 2}, {}, "it has version 2 of the format, and this release reads 1"),
        ({"customers": 25}, {}, "customers = 25, and this one has 3; verify with the options"),
        ({"routes": []}, {}, "its routes are not feasible: customer 1 is not served"),
        ({"status": "infeasible"}, {}, "a bound of only 8, and the claim is infeasibility"),
        ({}, {"customers": [2, 2, 3]}, "line 2: the duals give a bound of only 7"),
        ({}, {"customers": [3, 1, 4]}, "line 2: the route [1] of vehicle type 0 has a negative"),
        ({}, {"customers": [2, 2]}, "'customers' has 2 entries, and must have 3"),
        ({}, {"customers": [2**60, 2**60, 2**60]}, "too large"),
        ({}, {"unit": 5e-324}, "their unit too small"),
        ({}, {"capacity_cuts": [{}] * 10_001}, "a list of at most 10,000 objects"),
    ],
)
def test_a_rejection_says_why(to_claim, to_leaf, explanation, line, claim, leaf, verdict_on):
    assert explanation in verdict_on(line, [claim | to_claim, leaf | to_leaf]).explanation


def test_a_tree_must_be_whole_and_of_bounded_depth(line, claim, leaf, verdict_on):
    assert verdict_on(line, [claim, ARC, leaf, leaf])
    assert "a leaf is missing" in str(verdict_on(line, [claim, ARC, leaf]))
    assert "already ended" in str(verdict_on(line, [claim, leaf, leaf]))
    assert "deeper than" in str(verdict_on(line, [claim, *[ARC] * 1001]))


def test_an_odd_value_anywhere_never_confirms_more_than_the_optimum(line, claim, leaf, verdict_on):
    cut, subset = TRIPLE | {"penalty": 0, "tails": [1], "heads": [2]}, {"dual": 0, "customers": [1]}
    branches = [dict(ARC), {"branch": "vehicles", "type": 0, "most": 2}]
    leaf |= {"rank1_cuts": [cut], "capacity_cuts": [subset]}
    lines, rejected = [claim, *branches, leaf, leaf, leaf], 0
    for part in claim, claim["routes"][0], *branches, leaf, cut, subset:
        for key, value in part.items():
            for part[key] in ODD:
                verdict = verdict_on(line, lines)
                assert verdict.lower_bound in (0, 8)
                rejected += not verdict
            part[key] = value
    assert verdict_on(line, lines)
    assert rejected > 25 * len(ODD)


def test_a_file_that_is_cut_short_or_damaged_is_rejected(write):
    instance, data, random = (
        bcp.read(STORED / "day.txt"),
        (STORED / "day.proof").read_bytes(),
        Random(0),
    )
    for place in [0, 1, len(data) - 1, *random.sample(range(10, len(data) - 20), 15)]:
        flipped = data[:place] + bytes([data[place] ^ 1]) + data[place + 1 :]
        assert not bcp.verify(instance, write(data[:place]))
        assert not bcp.verify(instance, write(flipped))


@pytest.mark.parametrize(
    ("rest", "explanation"),
    [
        (b"[" * 500_000, "line 2 is nested too deeply"),
        (b'{"unit": ' + b"9" * 5000 + b"}", "line 2 is not a JSON object"),
        (b" " * 2**21, "line 2 is longer than the limit"),
        ((b" " * 2**12 + b"\n") * 2**11, "unpacks to more than 100 times its size"),
        (b"\n" * 10**4, "more than the limit of 10,000 lines"),
    ],
    ids=["nested", "a long number", "a long line", "a bomb", "endless blank lines"],
)
def test_an_oversized_file_is_rejected(rest, explanation, line, claim, write, monkeypatch):
    monkeypatch.setattr(certificate, "LONGEST_LINE", 2**20)
    monkeypatch.setattr(certificate, "MOST_LINES", 10_000)
    packed = gzip.compress(json.dumps(claim).encode() + b"\n" + rest)
    assert explanation in bcp.verify(line, write(packed)).explanation


def test_a_cycle_that_takes_no_time_and_no_load_ends_without_neighbours(claim, leaf, verdict_on):
    one_address = bcp.Instance([(0, 0), (3, 0), (3, 0), (3, 0)])
    claim |= {"lower_bound": 6, "routes": [{"type": 0, "customers": [1, 2, 3]}]}
    assert verdict_on(one_address, [claim, leaf | {"customers": [2, 2, 2]}]).lower_bound == 6


def test_a_route_that_is_late_by_a_hair_over_two_arcs_is_rejected(claim, leaf, verdict_on):
    distances = [[0, 1, 5], [1, 0, 1], [1, 5, 0]]
    late = bcp.Instance(distances=distances, windows=[None, None, (0, 1.999999999999)])
    claim |= {"customers": 2, "lower_bound": 3, "routes": [{"type": 0, "customers": [1, 2]}]}
    leaf |= {"customers": [0, 100], "neighbours": [[], []]}
    assert "its routes are not feasible" in verdict_on(late, [claim, leaf]).explanation
