"""The one place where files are written: whole or not at all, and never over an input."""

import os
import secrets
import shutil
import time
from collections.abc import Callable, Collection, Hashable, Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path

from bcp.errors import InputError

FilePath = str | os.PathLike[str]

# The seconds before each further try. On Windows, virus scanners hold new files for a moment.
_PAUSES = 0.01, 0.05, 0.2, 0.5
_IN_USE = "cannot be written: another program has it open, or it is protected"


class FileInUseError(InputError):
    """A file cannot be replaced, as on Windows while a spreadsheet shows it."""


def real_paths(*sources: object) -> tuple[Path, ...]:
    """Of the paths and open files among them. The result survives a change of working folder."""
    names = (getattr(s, "name", None) if hasattr(s, "read") else s for s in sources)
    return tuple(Path(os.path.realpath(n)) for n in names if isinstance(n, str | os.PathLike))


def check_apart(outputs: Iterable[FilePath | None], kept: Iterable[FilePath | None]) -> None:
    """Raise if an output is one of the files to keep, under any name or through any link."""
    identities = {_identity(path) for path in kept if path is not None}
    for path in outputs:
        if path is not None and _identity(path) in identities:
            raise InputError(
                "writing here would replace an input, a checkpoint or a certificate; choose "
                "another name for the output",
                path,
            )


def check_writable(path: FilePath, suffixes: Collection[str]) -> str:
    """The path's suffix in lower case, if it is among these and the file could be written now."""
    suffix = Path(path).suffix.lower()
    if suffix not in suffixes:
        raise InputError(f"the name must end in one of {', '.join(suffixes)}", path)
    check_replaceable(path)
    return suffix


def check_replaceable(path: FilePath) -> None:
    """Raise unless `replace_file` could write there now."""
    target = Path(os.path.realpath(path))
    try:
        if not target.parent.is_dir():
            raise InputError(f"the folder {Path(path).parent} does not exist", path)
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise InputError("cannot be written: it is read-only, or not a file", path)
        draft = _draft(target)
        draft.touch(exist_ok=False)
        draft.unlink()
        if target.exists() and not _patiently(lambda: target.open("r+b").close()):
            raise FileInUseError(f"{_IN_USE}; close it there, or choose another name", path)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", path) from error


def replace_file(path: FilePath, data: bytes, *, keep_copy: bool = True) -> None:
    """If the file is in use, `keep_copy` saves the data beside it before the error is raised."""
    target = Path(os.path.realpath(path))  # write through a link, not over it
    draft = _draft(target)
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        if not _patiently(lambda: draft.replace(target)):
            copy = f"; saved as {draft.rename(_free_name(target)).name}" if keep_copy else ""
            raise FileInUseError(_IN_USE + copy, path)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", path) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _patiently(step: Callable[[], object]) -> bool:
    """False if the step is refused each time."""
    for pause in *_PAUSES, 0:
        with suppress(PermissionError):
            step()
            return True
        time.sleep(pause)
    return False


def _free_name(target: Path) -> Path:
    names = (target.with_stem(f"{target.stem} ({number})") for number in count(2))
    return next(name for name in names if not os.path.lexists(name))


def _identity(path: FilePath) -> Hashable:
    target = Path(os.path.realpath(path))
    try:
        status = target.stat()
    except OSError:  # it is yet to be written
        return target
    return (status.st_dev, status.st_ino) if status.st_ino else target  # 0 on some network drives


def _draft(target: Path) -> Path:
    return target.with_name(f".bcp-{secrets.token_hex(6)}.tmp")
