"""The cache of compiled kernels, in real processes."""

import json
import shutil
from pathlib import Path

import pytest

from imdb_centrality.system.resources import available_cores
from tests import naive, worlds
from tests.helpers import cli

COMPILING = "Compiling the search"
COSTARS = ("distances", "NA", "--at", "1", "--format", "csv")  # It needs one small kernel.


def flip_a_byte(data):
    return data[: len(data) // 2] + bytes([data[len(data) // 2] ^ 1]) + data[len(data) // 2 + 1 :]


@pytest.mark.parametrize(
    ("pattern", "damage"),
    [("*.nbi", lambda data: b""), ("*.nbc", flip_a_byte)],
)
def test_a_damaged_cache_is_rebuilt_once(db, tmp_path, pattern, damage):
    env = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    expected, notes = cli(*COSTARS, env=env)
    assert notes.count(COMPILING) == 1
    for file in (tmp_path / "cache").rglob(pattern):
        file.write_bytes(damage(file.read_bytes()))
    out, notes = cli(*COSTARS, env=env)
    assert (out, COMPILING in notes) == (expected, True)
    assert cli(*COSTARS, env=env) == (expected, "")


def test_it_runs_where_no_folder_can_hold_a_cache(db, tmp_path):
    """Files stand where the folders would go, which stops even the superuser."""
    import imdb_centrality

    install = tmp_path / "site" / "imdb_centrality"
    shutil.copytree(
        imdb_centrality.__path__[0], install, ignore=shutil.ignore_patterns("__pycache__")
    )
    shutil.copytree(Path(__file__).parents[2] / "sql", install.with_name("sql"))
    for module in list(install.rglob("__init__.py")):
        (blocked := module.with_name("__pycache__")).touch()
    env = dict.fromkeys(["NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"], str(blocked))
    for _ in range(2):
        out, notes = cli(*COSTARS, env={**env, "PYTHONPATH": str(install.parent)})
        assert "Anton Brisk" in out
        assert COMPILING in notes


# At its end, the process names the kernels that it compiled itself, and those that it loaded.
REPORTING = """
import atexit, sys
@atexit.register
def report():
    from imdb_centrality.compiler.jit import KERNELS
    for name, kernel in KERNELS.items():
        if kernel.is_loaded:
            how = "compiled" if kernel.dispatcher.stats.cache_misses else "loaded"
            print(how, name, file=sys.stderr)
"""


def test_a_first_run_for_a_processor_without_wide_vectors(tmp_path):
    """It gets the right rows, leaves the compiling to helpers, and has only what it needs."""
    casts = worlds.side_by_side(worlds.crowd(2500, 2200, seed=4, largest_cast=4))
    cli("ingest", worlds.as_credits(casts, tmp_path / "credits.csv"))
    env = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": "", "NUMBA_CACHE_DIR": str(tmp_path)}
    out, notes = cli("top", "--ties", "--format", "json", env=env, prelude=REPORTING)
    rows, how = json.loads(out), "loaded" if available_cores() > 1 else "compiled"
    assert f"{how} imdb_centrality.search.batch:_search" in notes
    assert "landmarks" not in notes
    found = [(row["rank"], int(row["id"]), row["reach"], row["farness"]) for row in rows]
    assert found == naive.ranking(naive.costars(casts), 10)


def test_kernels_are_compiled_even_if_every_helper_dies(db, tmp_path):
    prelude = """
import imdb_centrality.compiler.loading as loading, imdb_centrality.search.chains
loading._HELPER, loading._HELPERS_FROM_PARTS = "raise SystemExit(1)", 1
"""
    env = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    assert cli(*COSTARS, env=env, prelude=prelude)[0] == cli(*COSTARS)[0]
