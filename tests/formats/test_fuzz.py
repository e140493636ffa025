import pytest

from tests.formats.fuzz import TARGETS, fuzz


@pytest.mark.parametrize("name", TARGETS)
def test_a_damaged_file_is_read_or_refused_in_one_line(name):
    outcomes, faults = fuzz(name, range(100))
    assert not faults
    assert outcomes.keys() == {"read", "refused"}
