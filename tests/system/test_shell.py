import shlex
import sys

import pytest

from bcp.system.shell import quote, split


@pytest.mark.parametrize("word", ["", "a", "Big trays", "it's", 'a "b"', "$5 `x`", "a\\", "a\\\\b"])
def test_a_quoted_word_is_read_back_as_it_was(word):
    assert shlex.split(quote(word)) == [word]


def test_quotes_are_double_unless_a_shell_would_expand_the_word():
    assert [quote("Big trays"), quote("$5")] == ['"Big trays"', "'$5'"]


def test_a_backslash_stays_in_a_path_on_windows():
    fleet = r"data\vans.csv" if sys.platform == "win32" else "datavans.csv"
    assert split(r'"a b" data\vans.csv  # c') == ["a b", fleet]
