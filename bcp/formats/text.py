"""The one place where files are read: decoding, lines, numbers, and errors that say where."""

import io
import json
import logging
import math
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import IO, Any

import chardet

from bcp.errors import InputError
from bcp.formats.questions import ask
from bcp.system.files import FilePath

MAX_BYTES = 2**29  # a full matrix at the limit on stops, with 20 characters an entry
ZIP = b"PK\x03\x04"  # how a workbook starts

# Code pages cannot be told apart on a few names, and a wrong one can only misspell a name.
_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
_NOT_TEXT = {
    ZIP: "a workbook or a zip archive; save the sheet as CSV, or unpack it",
    b"\xd0\xcf\x11\xe0": "an old or a locked Excel workbook; save it as .xlsx with no password",
    b"%PDF-": "a PDF; export the table as CSV or .xlsx",
    b"PAR1\x15": "in Parquet; load it as a data frame and pass that to bcp.read",
    b"\x1f\x8b": "compressed; unpack it first",
}
_NUMBER = re.compile(r"[+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|inf(inity)?)", re.IGNORECASE)
_BLOCK = 2**16  # characters that are split into lines at a time


@dataclass(frozen=True)
class Place:
    """A file, or a sheet of a workbook, for messages to point at."""

    path: Path
    sheet: str | None = field(default=None, kw_only=True)

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(cause, self.path, line, sheet=self.sheet)

    def ask(self, cause: str, *answers: str, line: int | None = None) -> None:
        ask(self.error(cause, line), *answers)

    def warn(self, cause: str, line: int | None = None) -> None:
        logging.getLogger("bcp").warning("%s", self.error(cause, line))

    @contextmanager
    def blame(
        self, line: int | None = None, locate: Callable[[str, int], int | None] | None = None
    ) -> Iterator[None]:
        """Place the model's errors in this file: at `line`, or where `locate` finds their entry."""
        try:
            yield
        except InputError as error:
            if error.path is None:
                error.path, error.sheet = self.path, self.sheet
                error.line = locate(*error.entry) if locate and error.entry else line
            raise


@dataclass(frozen=True)
class Document(Place):
    """The text of a file, with "\\n" between lines."""

    text: str

    def all_lines(self) -> Iterator[str]:
        """With their ends. They are made as needed, since a large file may be refused early."""
        start = 0
        while start < len(self.text):
            end = self.text.find("\n", start + _BLOCK) + 1 or len(self.text)
            yield from io.StringIO(self.text[start:end])
            start = end

    def lines(self) -> Iterator[tuple[int, str]]:
        """The numbered lines that hold anything, stripped, and without # comment lines."""
        for number, line in enumerate(self.all_lines(), 1):
            if (stripped := line.strip()) and not stripped.startswith("#"):
                yield number, stripped

    def number(self, word: str, what: str, line: int) -> float:
        if not is_number(word):
            hint = " with a decimal point" if is_number(word.replace(",", ".")) else ""
            raise self.error(f"{what} is {excerpt(word)}; write a number{hint}", line)
        return float(word)

    def numbers(self, text: str, columns: Sequence[str], line: int) -> list[float]:
        """A stop's row, which has a value for each of these columns."""
        if len(words := text.split()) != len(columns):
            raise self.error(
                f"{excerpt(' '.join(words))} has {len(words)} values, but a stop has "
                f"{len(columns)}: {', '.join(columns)}",
                line,
            )
        return [self.number(w, f"the {c}", line) for w, c in zip(words, columns, strict=True)]

    def whole(self, word: str, what: str, line: int, least: int = 0) -> int:
        value = self.number(word, what, line)
        if not math.isfinite(value) or value % 1 or value < least:
            raise self.error(f"{what} is {word}; write a whole number of at least {least}", line)
        return int(value)

    def json(self) -> Any:
        try:
            return json.loads(self.text)
        except json.JSONDecodeError as error:
            raise self.error(f"not valid JSON: {error.msg}", error.lineno) from None
        except (RecursionError, ValueError):
            raise self.error("the JSON is nested too deeply, or a number is too long") from None


def load(path: FilePath) -> Document:
    return as_document(*read_bytes(path))


def read_bytes(source: FilePath | IO[Any]) -> tuple[Path, bytes]:
    """The name and the content of a file, which may be open already."""
    is_path = isinstance(source, str | PathLike)
    if not (is_path or hasattr(source, "read")):
        raise InputError(f"expected the path of a file, not {excerpt(repr(source))}")
    name: Any = source if is_path else getattr(source, "name", None)
    path = Path(name if isinstance(name, str | PathLike) else "input")
    too_large = InputError(f"the file is larger than the limit of {MAX_BYTES >> 20} MB", path)
    try:
        if isinstance(source, str | PathLike):
            if path.stat().st_size > MAX_BYTES:
                raise too_large
            data = path.read_bytes()
        else:
            data = source.read()
    except InputError:
        raise
    except (OSError, ValueError) as error:  # the second for a closed file, or a wrong encoding
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot be read: {cause}", path) from error
    if len(data) > MAX_BYTES:
        raise too_large
    return path, data.encode(errors="replace") if isinstance(data, str) else data


def as_document(path: Path, data: bytes) -> Document:
    for signature, kind in _NOT_TEXT.items():
        if data.startswith(signature):
            raise InputError(f"the file is {kind}", path)
    found = chardet.detect(data, max_bytes=MAX_BYTES, include_encodings=_ENCODINGS)["encoding"]
    if not found or "\0" in (text := cleaned(data.decode(found, "replace"))):
        raise InputError("the file is not text; save it as UTF-8", path)
    if not text or text.isspace():
        raise InputError("the file is empty", path)
    return Document(path, text)


def is_number(word: str) -> bool:
    return _NUMBER.fullmatch(word) is not None


def is_json(document: Document) -> bool:
    return re.match(r'\s*(\{\s*["}]|\[\s*[\[{])', document.text) is not None


def excerpt(text: str) -> str:
    """The text in quotes, cut to fit a one-line message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def cleaned(text: str) -> str:
    """With one kind of line end, and one spelling of each accented letter."""
    return unicodedata.normalize("NFC", re.sub(r"\r+\n?", "\n", text))
