"""Finds the instance files among the files and folders that a batch is given."""

import os
import re
from collections.abc import Collection, Iterable, Iterator
from glob import glob
from pathlib import Path

from bcp.batch.folder import ENTRIES, MANIFEST
from bcp.errors import InputError
from bcp.system.files import FilePath

# Instances come with any suffix or none, so a folder is sifted by what cannot be one.
_COMPANION = re.compile(
    r"(\.|~\$).*|(readme|licen[cs]e)(\..*)?"
    r"|.*\.(sol|json|geojson|html|log|md|png|svg|pdf|py|sh|zip|gz|checkpoint)",
    re.IGNORECASE,
)


def find_files(inputs: FilePath | Iterable[FilePath], apart_from: Collection[Path]) -> list[Path]:
    """Absolute paths, each once, in the order given. Folders are searched to any depth."""
    files: dict[Path, None] = {}
    for path in _paths(inputs):
        if path.is_dir():
            found = [file for file in _walk(path.resolve()) if file.resolve() not in apart_from]
            if not found:
                raise InputError("the folder holds no instance files", path)
        elif not path.exists():
            raise InputError("there is no such file or folder", path)
        elif path.suffix.lower() == ".sol":  # as the shell gives for folder/*
            continue
        else:
            found = [path.parent.resolve() / path.name]  # a link keeps its own name
        files.update(dict.fromkeys(found))
    if not files:
        raise InputError("give at least one instance file, or a folder of them")
    return list(files)


def _paths(inputs: FilePath | Iterable[FilePath]) -> Iterator[Path]:
    """A name that no file has may be a pattern, which the shells of Windows do not expand."""
    for given in [inputs] if isinstance(inputs, str | os.PathLike) else inputs:
        if not isinstance(given, str | os.PathLike) or given == "":
            raise InputError(f"expected the path of a file or a folder, not {given!r}")
        matches = [] if os.path.lexists(given) else glob(os.fspath(given))  # noqa: PTH207
        yield from map(Path, sorted(matches) or [os.fspath(given)])


def _walk(folder: Path, above: frozenset[Path] = frozenset()) -> Iterator[Path]:
    if folder in above:  # a link back up the tree
        return
    try:
        names = {path.name for path in folder.iterdir()}
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", folder) from error
    if MANIFEST in names:
        names -= ENTRIES
    for name in sorted(names):
        if _COMPANION.fullmatch(name):
            continue
        if (path := folder / name).is_dir():
            yield from _walk(path.resolve(), above | {folder})
        else:
            yield path
