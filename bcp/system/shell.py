"""Words as the platform's shells write them. On Windows a backslash is part of a path."""

import shlex
import sys


def quote(word: str) -> str:
    """cmd.exe knows only double quotes, which PowerShell reads too."""
    quoted = shlex.quote(word)
    on_windows = sys.platform == "win32"
    return f'"{word}"' if on_windows and quoted != word and '"' not in word else quoted


def split(line: str) -> list[str]:
    """The words before any comment."""
    lexer = shlex.shlex(line, posix=True)
    lexer.whitespace_split = True
    lexer.escape = "" if sys.platform == "win32" else lexer.escape
    return list(lexer)
