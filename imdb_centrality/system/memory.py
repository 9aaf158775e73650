"""How much more memory this process may take."""

import sys

import psutil

from imdb_centrality.system import cgroups


def free_memory() -> int:
    """In bytes: the least that the machine, the container and the process's own limits allow."""
    used = psutil.Process().memory_info()
    room = [psutil.virtual_memory().available]
    for file in ("memory.max", "memory.limit_in_bytes"):
        room += [limit - used.rss for [limit] in cgroups.limits("memory", file)]
    if sys.platform == "linux":
        import resource

        for kind, taken in [(resource.RLIMIT_AS, used.vms), (resource.RLIMIT_DATA, used.data)]:
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                room.append(limit - taken)
    return max(min(room), 0)
