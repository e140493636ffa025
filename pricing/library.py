"""The labeling in C, as `native/labeling/rcsp.h` declares it."""

from pricing.extension import Extension

C = Extension(
    "pricing._native",
    "rcsp",
    "a number out of range, a loop, an arc into the source or out of the sink, a member given "
    "twice, a rate for a resource that charges nothing, two with several ways, or a path over a "
    "missing arc",
)
