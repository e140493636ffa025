"""Exit codes. 1 is left to Python's own crashes, so that none passes for a verdict."""

from enum import IntEnum


class Exit(IntEnum):
    SUCCESS = 0
    BAD_INPUT = 2
    INFEASIBLE = 3
    UNKNOWN = 4
    FAILED_ROWS = 5
    CONTRADICTION = 6
    INTERRUPTED = 130
    BROKEN_PIPE = 141


EXIT_CODES = """\
exit codes:
  0    routes were found or passed the check, or a certificate was verified
  1    an internal error
  2    a file or an option cannot be used
  3    the instance is infeasible, the routes failed the check, or a certificate was rejected
  4    no routes were found within the limits
  5    an instance of a batch ended in an error
  6    a result of a batch contradicts a known value
  130  stopped by Ctrl-C; the best routes so far are still printed and saved
  141  the reader of the output went away; files are still saved
"""
