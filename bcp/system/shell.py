"""Words on a command line, for sh, cmd.exe and PowerShell alike."""

import re
import shlex
import sys


def quote(word: str) -> str:
    """In double quotes where they keep it as it is, since cmd.exe knows no others."""
    quoted = shlex.quote(word)
    return quoted if quoted == word or re.search(r'["$`!]|\\(\\|$)', word) else f'"{word}"'


def split(line: str) -> list[str]:
    """The words before any comment. On Windows a backslash is part of a path, and no escape."""
    lexer = shlex.shlex(line, posix=True)
    lexer.whitespace_split = True
    lexer.escape = "" if sys.platform == "win32" else lexer.escape
    return list(lexer)
