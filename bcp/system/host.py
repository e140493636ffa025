"""The system that bcp runs on: `posix.py` or `windows.py`."""

import sys

if sys.platform == "win32":
    from bcp.system import windows as system
else:
    from bcp.system import posix as system

__all__ = ["system"]
