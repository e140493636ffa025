"""Runs the code in the README and the manual, as CONTRIBUTING.md describes."""

import doctest
import inspect
import re
import shlex
import shutil
from pathlib import Path

import pytest

import bcp
from bcp import cli
from bcp.examples import DELIVERIES, DEMO

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]
RESULTS = sorted(ROOT.glob("benchmarks/results/*.md"))
BLOCK = re.compile(r'^```(\w*)(?: title="(.+?)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@pytest.fixture
def desk(tmp_path, monkeypatch):
    """A working folder with the files that ship, where they are in a clone."""
    monkeypatch.chdir(tmp_path)
    Path("bcp/examples").mkdir(parents=True)
    for file in DEMO, DELIVERIES:
        shutil.copy(file, "bcp/examples")


def run_session(text, names, page):
    session = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    session.globs, complaints = names, []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    runner.run(session, out=complaints.append, clear_globs=False)
    assert not complaints, "".join(complaints)


def run_console(text, capsys):
    for command, shown in re.findall(r"^\$ bcp (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
        capsys.readouterr()
        assert cli.main(shlex.split(command)) != cli.Exit.BAD_INPUT
        printed = capsys.readouterr().out
        assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed


@each_page
def test_the_code_does_what_the_page_shows(page, desk, capsys):
    names = {"__name__": "__main__"}
    for language, title, text in BLOCK.findall(page.read_text("utf-8")):
        if title:
            Path(title).write_text(text, "utf-8")
        elif language == "python":
            exec(compile(text, page.name, "exec"), names)
        elif language == "pycon":
            run_session(text, names, page)
        elif language == "console":
            run_console(text, capsys)
        elif language == "sh":
            for command in re.findall(r"^bcp (.*)", text.replace("\\\n", ""), re.MULTILINE):
                assert cli._parser().parse_args(shlex.split(command, comments=True)).run


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES + RESULTS, ids=lambda page: page.name)
def test_every_link_to_a_heading_finds_it(page):
    links = re.findall(
        r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text("utf-8"))
    )
    targets = [(page.parent / path if path else page, anchor) for path, anchor in links]
    assert not [anchor for path, anchor in targets if anchor and anchor not in anchors(path)]


def test_the_manual_names_every_public_name_keyword_and_option(capsys):
    words = set(bcp.__all__)
    for function in bcp.solve_vrptw, bcp.lp_bound, bcp.read, bcp.check, bcp.Instance:
        words |= inspect.signature(function).parameters.keys()
    for command in "solve", "batch":
        with pytest.raises(SystemExit):
            cli.main([command, "--help"])
        words |= set(re.findall(r"--[a-z-]+", capsys.readouterr().out))
    manual = set(re.findall(r"[\w-]+", " ".join(page.read_text("utf-8") for page in PAGES)))
    assert words - manual == set()
