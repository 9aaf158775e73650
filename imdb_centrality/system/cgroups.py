"""The limits that Linux's control groups set: a container's, or a job's under Slurm or systemd.

Groups nest, and a limit on any group above a process binds it too. So each is read, up to the root.
"""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

MEMBERSHIPS = Path("/proc/self/cgroup")
MOUNT = Path("/sys/fs/cgroup")


def limits(controller: str, *files: str) -> Iterator[list[int]]:
    """The numbers in these files, for each group above this process in which they set a limit."""
    for folder in _folders(controller):
        with suppress(OSError, ValueError):  # No such file, or it says "max".
            numbers = [int(word) for file in files for word in (folder / file).read_text().split()]
            if numbers and min(numbers) > 0:  # Version 1 writes -1 for no limit.
                yield numbers


def _folders(controller: str) -> Iterator[Path]:
    try:
        memberships = MEMBERSHIPS.read_text(errors="surrogateescape").splitlines()
    except OSError:
        return
    for line in memberships:
        _, controllers, name = line.split(":", 2)
        # Version 2 has one tree, and names no controller. Version 1 has a tree for each.
        if not controllers or controller in controllers.split(","):
            group = PurePosixPath(name.lstrip("/"))
            yield from (MOUNT / controllers / level for level in (group, *group.parents))
