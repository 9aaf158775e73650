"""How many cores, and how much more memory, this process may use.

Linux's control groups may set lower limits than the machine's: a container's, or a job's under
Slurm or systemd. Groups nest, and a limit on any group above a process binds it too.
"""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from math import ceil
from pathlib import Path, PurePosixPath

import psutil

CGROUP_MEMBERSHIPS = Path("/proc/self/cgroup")
CGROUP_MOUNT = Path("/sys/fs/cgroup")
_M_MMAP_THRESHOLD = -3  # From glibc's malloc.h.


def available_cores() -> int:
    """The cores that it may run on, or fewer if a container's quota pays for fewer."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    quotas = [
        *cgroup_limits("cpu", "cpu.max"),
        *cgroup_limits("cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us"),
    ]
    return min([cores or 1, *(ceil(quota / period) for quota, period in quotas)])


def free_memory() -> int:
    """In bytes: the least that the machine, the container and the process's own limits allow."""
    used = psutil.Process().memory_info()
    room = [psutil.virtual_memory().available]
    for file in ("memory.max", "memory.limit_in_bytes"):
        room += [limit - used.rss for [limit] in cgroup_limits("memory", file)]
    if sys.platform == "linux":
        import resource

        for kind, taken in [(resource.RLIMIT_AS, used.vms), (resource.RLIMIT_DATA, used.data)]:
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                room.append(limit - taken)
    return max(min(room), 0)


def give_back_large_blocks() -> None:
    """Have glibc return each freed block of over 1 MiB to the system at once.

    It would keep them for the thread that used them, which costs a busy server half a GiB.
    """
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_MMAP_THRESHOLD, 2**20)


def cgroup_limits(controller: str, *files: str) -> Iterator[list[int]]:
    """The numbers in these files, for each group above this process in which they set a limit."""
    for folder in _cgroup_folders(controller):
        with suppress(OSError, ValueError):  # No such file, or it says "max".
            numbers = [int(word) for file in files for word in (folder / file).read_text().split()]
            if numbers and min(numbers) > 0:  # Version 1 writes -1 for no limit.
                yield numbers


def _cgroup_folders(controller: str) -> Iterator[Path]:
    try:
        memberships = CGROUP_MEMBERSHIPS.read_text(errors="surrogateescape").splitlines()
    except OSError:
        return
    for line in memberships:
        _, controllers, name = line.split(":", 2)
        # Version 2 has one tree, and names no controller. Version 1 has a tree for each.
        if not controllers or controller in controllers.split(","):
            group = PurePosixPath(name.lstrip("/"))
            yield from (CGROUP_MOUNT / controllers / level for level in (group, *group.parents))
