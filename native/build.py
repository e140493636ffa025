"""Describes the `pricing._native` extension to cffi. Paths are relative to the project's root."""

import re
from pathlib import Path

from cffi import FFI

NATIVE = Path("native")

builder = FFI()
builder.cdef(re.sub(r"(?m)^#.*", "", (NATIVE / "rcsp.h").read_text()))
builder.set_source(
    "pricing._native",
    '#include "rcsp.h"',
    sources=sorted(map(str, NATIVE.glob("*.c"))),
    depends=sorted(map(str, NATIVE.glob("*.h"))),
    include_dirs=[str(NATIVE)],
    extra_compile_args=["-std=c11", "-O3", "-pthread", "-fno-semantic-interposition"],
    extra_link_args=["-pthread"],
)
