"""@FILE stands for the options in that file. argparse would read it in a Windows code page."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from bcp.system import shell


def expanded(words: Iterable[str], files: list[str]) -> Iterator[str]:
    """The name of each file is added to `files` before it is read."""
    for word in words:
        if word.startswith("@"):
            files.append(word[1:])
            for line in Path(word[1:]).read_text("utf-8-sig").splitlines():
                yield from expanded(_words(line.strip()), files)
        else:
            yield word


def _words(line: str) -> list[str]:
    """A line is read as a shell would, but spaces in a value need no quotes."""
    if re.search(r"""(^|[\s=])['"]|^#|^$""", line):
        return shell.split(line)
    options = re.split(r"\s+(?=--?[a-z]|@)", line.partition(" #")[0].rstrip())
    return [w for o in options for w in (o.split(None, 1) if re.match(r"-[\w-]+\s", o) else [o])]
