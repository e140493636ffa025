"""The limits that Linux's control groups set on this process, as in a container or a Slurm job."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path


def memory_limits(root: Path) -> Iterator[int]:
    """In bytes."""
    for folder, is_old in _folders(root, "memory"):
        with suppress(OSError, ValueError):  # hidden from a container, or "max"
            yield int((folder / ("memory.limit_in_bytes" if is_old else "memory.max")).read_text())


def core_limits(root: Path) -> Iterator[int]:
    """The quotas of processor time, rounded up to whole cores."""
    for folder, is_old in _folders(root, "cpu"):
        names = ["cpu.cfs_quota_us", "cpu.cfs_period_us"] if is_old else ["cpu.max"]
        with suppress(OSError, ValueError):
            quota, period = (int(n) for name in names for n in (folder / name).read_text().split())
            if quota > 0:
                yield -(-quota // period)


def _folders(root: Path, controller: str) -> Iterator[tuple[Path, bool]]:
    """Those of this process's group and of each above it, and whether they are of version 1."""
    try:
        memberships = (root / "proc/self/cgroup").read_text(errors="replace").splitlines()
    except OSError:
        return
    for membership in memberships:
        _, controllers, path = membership.split(":", 2)
        for mount in {"", controller}.intersection(controllers.split(",")):
            group = Path(path.lstrip("/"))
            for folder in group, *group.parents:
                yield root / "sys/fs/cgroup" / mount / folder, bool(mount)
