"""What is tried on an installed wheel, always in a folder that holds none of the sources."""

import json
import re
import shlex
import shutil
from contextlib import contextmanager
from functools import partial
from itertools import permutations
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.platforms.machines import HOME, ROOT, run

DEMO = "bcp/examples/demo.txt"
HALFWAY = "--node-limit", "1", "--set", "cuts=", "--set", "enumeration=off"


@contextmanager
def desk():
    """A folder with only the example files, where the README expects them."""
    with TemporaryDirectory(dir=HOME) as folder:
        examples = Path("bcp", "examples")
        shutil.copytree(ROOT / examples, folder / examples, ignore=shutil.ignore_patterns("*.py*"))
        yield Path(folder)


def run_tests(machine, arguments):
    """In a copy of all that git tracks but the two packages."""
    with TemporaryDirectory(dir=HOME) as folder:
        listed = run("git", "ls-files", "-z", "--", ":!bcp", ":!pricing", cwd=ROOT, quiet=True)
        for name in filter(None, listed.split("\0")):
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, Path(folder, name))
        machine.python("-m", "pytest", "--quiet", "-rfEs", *arguments, cwd=folder)


def run_readme(bcp, python):
    """Each of its commands, and its Python."""
    text = (ROOT / "README.md").read_text("utf-8")
    commands = re.findall(
        r"(?m)^(?:\$ |uvx --from \S+ )?bcp (.*)", "".join(blocks("sh|console", text))
    )
    assert commands
    with desk() as folder:
        for command in commands:
            bcp(*shlex.split(command, comments=True), cwd=folder)
        python("-c", "".join(blocks("python", text)), cwd=folder)


def blocks(languages, text):
    return re.findall(rf"(?ms)^```(?:{languages})\n(.*?)^```$", text)


def run_readme_from(source):
    """As the README's first command installs it, from a wheel or a URL."""
    uvx = partial(
        run, "uvx", "--python", "3.11", "--refresh-package", "bcp-vrptw", "--from", source
    )
    run_readme(partial(uvx, "bcp"), partial(uvx, "python"))


def exchange_files(machines):
    """Each machine proves the demo, and takes up what each of the others has saved."""
    with desk() as folder:

        def solve(machine, *options):
            machine.bcp("solve", DEMO, "--quiet", "--output", "result.json", *options, cwd=folder)
            result = json.loads((folder / "result.json").read_bytes())
            return result["status"], result["cost"]

        proven = {solve(each, "--certificate", f"{each.name}.proof") for each in machines}
        ((status, cost),) = proven
        assert status == "optimal"
        for machine in machines:
            stopped, _ = solve(machine, "--checkpoint", f"{machine.name}.checkpoint", *HALFWAY)
            assert stopped == "feasible"
        for writer, reader in permutations(machines, 2):
            reader.bcp("verify", DEMO, f"{writer.name}.proof", "--quiet", cwd=folder)
            shutil.copy(folder / f"{writer.name}.checkpoint", folder / "taken.checkpoint")
            printed = reader.bcp("solve", DEMO, "--checkpoint", "taken.checkpoint", cwd=folder)
            assert re.search(r"resuming taken.checkpoint with [1-9]\d* open node", printed)
            assert re.search(rf"Status +optimal\s+Cost +{cost}\s", printed)
    print(f"The demo costs {cost} on each, and each opens the files of the others.")
