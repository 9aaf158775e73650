"""How many threads this process can keep busy."""

import os
from math import ceil

from imdb_centrality.system import cgroups


def available_cores() -> int:
    """The cores that it may run on, or fewer if a container's quota pays for fewer."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    quotas = [
        *cgroups.limits("cpu", "cpu.max"),
        *cgroups.limits("cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us"),
    ]
    return min([cores or 1, *(ceil(quota / period) for quota, period in quotas)])
