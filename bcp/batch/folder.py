"""The output folder, which a kill at any moment leaves fit to resume.

Every file is replaced whole. An instance's row is written after its solution and its log, and
removed before them, so a row vouches for both. results.csv is made from the rows and never read:
a spreadsheet may do with it what it likes. Adding a key or a column keeps the format's version;
changing or removing one raises it.
"""

import csv
import io
import json
import logging
import math
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, astuple, fields
from hashlib import sha256
from pathlib import Path
from typing import Annotated, Any, Literal

import msgspec

from bcp.batch.job import Answer
from bcp.batch.names import natural_order
from bcp.batch.row import ERROR, BatchRow
from bcp.checkpoints.documents import parse_json
from bcp.errors import InputError
from bcp.system.files import FileInUseError, replace_file
from bcp.system.locks import locked

FORMAT = "bcp-batch"
VERSION = 1

MANIFEST, TABLE, SUMMARY, PLOT = "batch.json", "results.csv", "summary.txt", "solved.png"
_SUBFOLDERS = _ROWS, _SOLUTIONS, _LOGS = "rows", "solutions", "logs"
_CHECKPOINTS = "checkpoints"  # may also hold a user's own files, so it is not among the entries
ENTRIES = frozenset({MANIFEST, TABLE, SUMMARY, PLOT, *_SUBFOLDERS})

_COLUMNS = [field.name for field in fields(BatchRow)]
_NEW_DEFAULTS = {"settings.cuts": "length", "settings.branching": "clusters"}

Options = dict[str, Any]


class _Manifest(msgspec.Struct):
    format: Literal["bcp-batch"]
    version: Annotated[int, msgspec.Meta(ge=1)]
    settings: Options = {}  # a later version may keep them elsewhere


class Folder:
    """The rows on disk, by key. `open_folder` makes one."""

    def __init__(self, path: Path, settings: Options) -> None:
        self.path, self.settings = path, settings
        rows = filter(None, map(_load_row, sorted((path / _ROWS).glob("*.json"))))
        self.rows = {row.key: row for row in rows}

    def log(self, key: str) -> Path:
        return self.path / _LOGS / f"{key}.log"

    def checkpoint(self, key: str, digest: str) -> Path:
        """It changes with the file and the settings, but not with the time limit or the release."""
        facts = self.settings | {"bcp": None, "time_limit": None, "file": digest}
        name = f"{key}.{sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:8]}"
        return (self.path / _CHECKPOINTS / f"{name}.checkpoint").absolute()

    def is_finished(self, row: BatchRow) -> bool:
        suffixes = [".json"] if row.cost is None else [".json", ".sol"]
        return row.status != ERROR and all(self._solution(row.key, s).exists() for s in suffixes)

    def record(self, row: BatchRow, answer: Answer) -> None:
        for suffix, text in answer.solutions.items():
            _write(self._solution(row.key, suffix), text)
        verdict = f"Error: {row.reason}\n" if row.status == ERROR else ""
        _write(self.log(row.key), answer.log + verdict)
        self.save(row)
        self.write_table()

    def save(self, row: BatchRow) -> None:
        _write(self._row(row.key), json.dumps(asdict(row), indent=1) + "\n")
        self.rows[row.key] = row

    def forget(self, key: str) -> None:
        self.rows.pop(key, None)
        for path in self._row(key), self._solution(key, ".sol"), self._solution(key, ".json"):
            path.unlink(missing_ok=True)

    def write_table(self) -> None:
        text = io.StringIO()
        table = csv.writer(text, lineterminator="\n")
        table.writerow(_COLUMNS)
        table.writerows(astuple(self.rows[key]) for key in sorted(self.rows, key=natural_order))
        _write_view(self.path / TABLE, text.getvalue())

    def write_summary(self, text: str) -> None:
        _write_view(self.path / SUMMARY, text + "\n")

    def _row(self, key: str) -> Path:
        return self.path / _ROWS / f"{key}.json"

    def _solution(self, key: str, suffix: str) -> Path:
        return self.path / _SOLUTIONS / f"{key}{suffix}"


@contextmanager
def open_folder(path: Path, settings: Options, may_lengthen: bool) -> Iterator[Folder]:
    """The folder, for this process alone, and holding no result made under other settings.

    With `may_lengthen`, the time limit may be longer than it was.
    """
    with ExitStack() as stack:
        try:
            path.mkdir(parents=True, exist_ok=True)
            refusal = "another batch is running in this folder"
            stack.enter_context(locked(path / ".lock", path, refusal))
            folder = _prepare(path, settings, may_lengthen)
        except OSError as error:
            raise InputError(f"cannot be the output folder: {error.strerror}", path) from error
        yield folder


def written_files(path: Path) -> list[Path]:
    """Those in the folder that a batch may replace or remove."""
    stored = [file for name in (*_SUBFOLDERS, _CHECKPOINTS) for file in (path / name).glob("*")]
    return [path / name for name in sorted(ENTRIES)] + stored


def _prepare(path: Path, wanted: Options, may_lengthen: bool) -> Folder:
    stored = _stored_settings(path)
    folder = Folder(path, wanted if stored is None else stored)
    has_results = any(row.status != ERROR for row in folder.rows.values())
    differences = {} if stored is None else _differences(stored, wanted)
    if has_results and "bcp" in differences:
        message = "%s: begun with bcp %s, so its times may not compare with new ones"
        logging.getLogger("bcp").warning(message, path, folder.settings.get("bcp"))
        del differences["bcp"]
    before, now = (each.get("time_limit", math.inf) for each in (folder.settings, wanted))
    is_longer = isinstance(before, int | float) and now > before
    if may_lengthen and is_longer and differences.keys() == {"time_limit"}:
        folder.settings.pop("time_limit")
        folder.settings |= {"time_limit": now} if now < math.inf else {}
    elif differences and has_results:
        raise InputError(
            f"holds results made under other settings ({'; '.join(differences.values())}); "
            "use the same settings, or another output folder",
            path,
        )
    elif differences:
        for key in list(folder.rows):
            folder.forget(key)
        folder.settings = wanted
    _write_manifest(path, folder.settings)
    for name in *_SUBFOLDERS, _CHECKPOINTS:
        (path / name).mkdir(exist_ok=True)
        for draft in (path / name).glob(".bcp-*.tmp"):  # left by a kill in mid-write
            draft.unlink()
    return folder


def _write_manifest(path: Path, settings: Options) -> None:
    manifest = {"format": FORMAT, "version": VERSION, "settings": settings}
    _write(path / MANIFEST, json.dumps(manifest, indent=1) + "\n")


def _stored_settings(path: Path) -> Options | None:
    """None for a folder in which no batch has run."""
    manifest = path / MANIFEST
    if not manifest.exists():
        if taken := sorted(name for name in ENTRIES if (path / name).exists()):
            raise InputError(
                f"holds {taken[0]} but no {MANIFEST}; choose another output folder", path
            )
        return None
    try:
        stored = msgspec.convert(parse_json(manifest.read_bytes()), _Manifest)
    except (ValueError, msgspec.ValidationError) as error:
        raise InputError(
            f"damaged, or not written by bcp: {error}; choose another output folder", manifest
        ) from None
    if stored.version > VERSION:
        raise InputError(
            f"the format's version is {stored.version}, and this release reads {VERSION}; "
            "upgrade bcp, or choose another output folder",
            manifest,
        )
    return stored.settings


def _differences(stored: Options, wanted: Options) -> dict[str, str]:
    """In words, by option.

    Between releases, tuning numbers do not count, nor does a switch that only one of them has.
    """
    if stored.get("bcp") in ("0.1.0", "0.2.0"):  # nor does a part that the defaults have gained
        wanted = wanted | {
            name: stored[name]
            for name, part in _NEW_DEFAULTS.items()
            if name in stored and stored[name] == [it for it in wanted.get(name, ()) if it != part]
        }
    return {
        name: f"{name} was {stored.get(name, 'unset')} and is now {wanted.get(name, 'unset')}"
        for name in stored | wanted
        if stored.get(name) != wanted.get(name)
        and (not name.startswith("settings.") or (name in stored and name in wanted))
        and (name != "settings.parameters" or stored.get("bcp") == wanted.get("bcp"))
    }


def _load_row(path: Path) -> BatchRow | None:
    try:
        return msgspec.convert(parse_json(path.read_bytes()) | {"key": path.stem}, BatchRow)
    except (ValueError, TypeError, msgspec.ValidationError) as error:
        message = "%s: damaged (%s), so its instance counts as not run"
        logging.getLogger("bcp").warning(message, path, error)
        return None


def _write(path: Path, text: str) -> None:
    data = text.encode(errors="backslashreplace")  # a file's name can be any bytes
    replace_file(path, data, keep_copy=False)


def _write_view(path: Path, text: str) -> None:
    """Each run makes it again from the rows, so a spreadsheet that holds it ends no batch."""
    try:
        _write(path, text)
    except FileInUseError as error:
        message = "%s; close it, or run the batch again to bring it up to date"
        logging.getLogger("bcp").warning(message, error)
