"""Imports point one way, as docs/architecture.md describes."""

import ast
import sys
from pathlib import Path

import pytest

import bcp

ROOT = Path(bcp.__file__).parents[1]  # a checkout, or where a wheel is installed

# From the bottom up. A part may import from those before it, and so no two import each other.
ORDER = [
    "errors", "wording", "system", "model", "scaling", "rules", "settings", "events", "search",
    "lp", "formulation", "checkpoints", "cuts", "bounds", "branching", "heuristics", "master",
    "colgen", "enumeration", "price_and_cut", "parallel", "arcflow", "tsptw", "result", "report",
    "formats", "examples", "plugins", "driver", "certificates", "solve", "batch", "cli", "__main__",
]  # fmt: skip
# `Result` loads these when it is asked to write or to draw itself.
LAZY = {("result", "formats"), ("result", "report")}
CHECKER = Path("bcp/certificates/checker")
# The instance, what its numbers mean, the check of routes, and names of types, but no scaling.
OPEN_TO_THE_CHECKER = (
    "bcp.errors.", "bcp.wording.", "bcp.model.instance.", "bcp.model.checking", "bcp.model.arrays.",
    "bcp.model.moments.", "bcp.system.compiled.", "bcp.scaling.rule.Property",
    "bcp.rules.rules_without", "bcp.certificates.checker.",
)  # fmt: skip


def imported(path):
    """The dotted names that a file imports, also inside functions."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.fixture(scope="module")
def imports():
    """Each (file, imported name) of the two packages."""
    files = [path for package in ("bcp", "pricing") for path in (ROOT / package).rglob("*.py")]
    return [(path.relative_to(ROOT), name) for path in files for name in imported(path)]


@pytest.fixture(scope="module")
def edges(imports):
    """Each (part, part that it imports). The package's own file only hands on the public names."""
    pairs = {
        (file.parts[1].removesuffix(".py"), name.split(".")[1])
        for file, name in imports
        if file.parts[0] == "bcp" and name.startswith("bcp.")
    }
    return {(a, b) for a, b in pairs if a != b and a in ORDER and b in ORDER} - LAZY


def test_every_part_has_a_place():
    parts = {path.relative_to(ROOT / "bcp").parts[0] for path in (ROOT / "bcp").rglob("*.py")}
    assert {part.removesuffix(".py") for part in parts} == {"__init__", *ORDER}


def test_few_modules_lie_loose():
    assert len(list((ROOT / "bcp").glob("*.py"))) <= 10


def test_no_part_imports_a_later_one(edges):
    assert len(edges) > len(ORDER)
    assert not {(a, b) for a, b in edges if ORDER.index(a) < ORDER.index(b)}


def test_pricing_stands_alone(imports):
    used = {name.split(".")[0] for file, name in imports if file.parts[0] == "pricing"}
    assert "numpy" in used
    assert "bcp" not in used


def test_the_checker_shares_nothing_with_the_search(imports):
    used = {name for file, name in imports if file.parent == CHECKER}
    ours = {name for name in used if name.startswith("bcp.")}
    assert {name for name in ours if not name.startswith(OPEN_TO_THE_CHECKER)} == set()
    libraries = {name.split(".")[0] for name in used} - sys.stdlib_module_names
    assert libraries == {"bcp", "numpy", "tqdm"}


def test_a_referee_can_read_the_checker_in_an_hour():
    texts = [file.read_text("utf-8") for file in (ROOT / CHECKER).glob("*.py")]
    assert 0 < sum(bool(line) for text in texts for line in text.splitlines()) <= 650


def test_one_file_speaks_to_highs(imports):
    assert {file.as_posix() for file, name in imports if name.startswith("highspy")} == {
        "bcp/lp.py"
    }
