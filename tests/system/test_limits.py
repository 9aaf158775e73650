"""Containers and batch jobs, simulated by a tree of files like the kernel's."""

import os

import pytest

from imdb_centrality.system import resources
from imdb_centrality.system.resources import available_cores, free_memory


@pytest.fixture
def confine(tmp_path, monkeypatch):
    monkeypatch.setattr(resources, "CGROUP_MEMBERSHIPS", tmp_path / "cgroup")
    monkeypatch.setattr(resources, "CGROUP_MOUNT", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)

    def confine(memberships, files):
        for name, text in {"cgroup": memberships, **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    return confine


def version_1(quota):
    return {"cpu,cpuacct/cpu.cfs_quota_us": quota, "cpu,cpuacct/cpu.cfs_period_us": 100_000}


@pytest.mark.parametrize(
    ("memberships", "files", "cores"),
    [
        ("0::/", {"cpu.max": "max 100000"}, 16),
        ("0::/", {"cpu.max": "250000 100000"}, 3),
        ("0::/", {"cpu.max": "10000 100000"}, 1),
        ("0::/", {"cpu.max": "6400000 100000"}, 16),
        ("0::/job/step", {"job/cpu.max": "400000 100000", "job/step/cpu.max": "max 100000"}, 4),
        ("0::/job", {"other/cpu.max": "100000 100000"}, 16),
        ("3:cpuset:/\n2:cpu,cpuacct:/docker/a:b", version_1(200_000), 2),
        ("2:cpu,cpuacct:/", version_1(-1), 16),
    ],
)
def test_cores_heed_affinity_and_quotas(confine, memberships, files, cores):
    confine(memberships, files)
    assert available_cores() == cores


@pytest.mark.usefixtures("confine")
def test_cores_on_a_system_with_neither(monkeypatch):
    monkeypatch.delattr(os, "sched_getaffinity")
    monkeypatch.setattr(os, "cpu_count", lambda: 6)
    assert available_cores() == 6


@pytest.mark.parametrize(
    ("memberships", "files"),
    [
        ("0::/slurm/job/step", {"slurm/job/memory.max": 1000, "slurm/job/step/memory.max": "max"}),
        ("4:memory:/slurm/job", {"memory/slurm/job/memory.limit_in_bytes": 1000}),
        ("4:memory:/docker/unseen", {"memory/memory.limit_in_bytes": 1000}),
    ],
)
def test_memory_heeds_a_limit_at_any_level(confine, memberships, files):
    assert free_memory() > 0
    confine(memberships, files)
    assert free_memory() == 0
