import psutil
import pytest

from bcp.system.memory import default_limit
from tests.system.test_groups import mount

MIB = 2**20


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        ("0::/", {"memory.max": 400 * MIB}),
        ("0::/job/step", {"job/memory.max": 400 * MIB, "job/step/memory.max": "max"}),
        ("5:cpu:/\n4:memory:/docker/a1", {"memory/memory.limit_in_bytes": 400 * MIB}),
    ],
)
def test_the_default_limit_is_a_share_of_the_containers(tmp_path, membership, files):
    mount(tmp_path, membership, files)
    assert default_limit(tmp_path) == 300 * MIB


def test_outside_a_container_the_default_limit_is_a_share_of_the_machines(tmp_path):
    assert default_limit(tmp_path) == psutil.virtual_memory().total * 3 // 4
