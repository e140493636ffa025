"""Describes the extensions to cffi. Paths are relative to the project's root."""

import re
import sys
from pathlib import Path

from cffi import FFI

NATIVE = Path("native")

if sys.platform == "win32":  # MSVC or clang-cl
    COMPILE_FLAGS, LINK_FLAGS = ["/std:c11"], []
else:
    COMPILE_FLAGS = ["-std=c11", "-O3", "-pthread", "-fno-semantic-interposition"]
    LINK_FLAGS = ["-pthread"]


def declarations(header: Path) -> str:
    """A public header and those of ours that it includes, without the preprocessor's lines."""
    text = re.sub(
        r'(?m)^#include "(.*)"',
        lambda line: declarations(NATIVE / line[1]),
        header.read_text("utf-8"),
    )
    return re.sub(r"(?m)^#.*", "", text)


def extension(module: str, header: Path, *shared: str) -> FFI:
    """The C files beside a public header, the common ones, and those of the shared folders."""
    folders = header.parent, *(NATIVE / name for name in ("common", *shared))
    builder = FFI()
    builder.cdef(declarations(header))
    builder.set_source(
        module,
        f'#include "{header.name}"',
        sources=sorted(str(file) for folder in folders for file in folder.glob("*.c")),
        depends=sorted(map(str, NATIVE.rglob("*.h"))),
        include_dirs=[str(header.parent), str(NATIVE)],
        extra_compile_args=COMPILE_FLAGS,
        extra_link_args=LINK_FLAGS,
    )
    return builder


labeling = extension("pricing._native", NATIVE / "labeling" / "rcsp.h", "resources")
cuts = extension("bcp.cuts._native", NATIVE / "cuts" / "cuts.h")
partition = extension("bcp.enumeration._native", NATIVE / "partition" / "partition.h")
proximal = extension("bcp.colgen._native", NATIVE / "proximal" / "proximal.h")
ruin = extension("bcp.heuristics._native", NATIVE / "ruin" / "ruin.h", "resources")
tour = extension("bcp.tsptw._native", NATIVE / "tour" / "tour.h")
