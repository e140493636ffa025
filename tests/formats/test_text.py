import pytest

import bcp

STOPS = "name,x,y\nDepot,0,0\nInn,3,4\n"


@pytest.mark.parametrize(
    "content",
    [
        f"```csv\n{STOPS}```",
        f"```\n{STOPS}```\n".replace("\n", "\r\n"),
        STOPS.replace("Inn,3", "\x1b[1;32mInn\x1b[0m,\x1b[33m3\x1b[m"),
    ],
)
def test_code_fences_and_colour_codes_are_skipped(write, content):
    instance = bcp.read(write(content))
    assert instance.names == ("Depot", "Inn")
    assert instance.coordinates.tolist() == [[0, 0], [3, 4]]


def test_an_error_counts_the_line_of_a_fence(write):
    with pytest.raises(bcp.InputError, match="line 5: y is 'far'"):
        bcp.read(write(f"```csv\n{STOPS}Mill,1,far\n```\n"))
