"""Compiling and caching kernels. Only tiny ones are compiled here."""

import shutil
import sys
import tomllib
from importlib import import_module
from pathlib import Path
from textwrap import dedent

import pytest

from imdb_centrality.compiler.cache import cache_for
from imdb_centrality.compiler.jit import KERNELS, Kernel
from imdb_centrality.compiler.sources import LAYERS
from imdb_centrality.system.resources import available_cores
from tests.helpers import cli
from tests.programs import ROOT, python

COMPILING = "Compiling the search"
COSTARS = ("distances", "NA", "--at", "1", "--format", "csv")  # It needs one small kernel.


@pytest.fixture
def double(tmp_path, monkeypatch):
    """A function in a file of its own, and so with a cache of its own."""
    Path("doubling.py").write_text("def double(number: int) -> int: return 2 * number")
    monkeypatch.syspath_prepend(tmp_path)
    yield import_module("doubling").double
    del sys.modules["doubling"], KERNELS["doubling:double"]


def has_to_compile(double):
    dispatcher = Kernel(double, is_lazy=True).dispatcher
    assert dispatcher(21) == 42
    return bool(dispatcher.stats.cache_misses)


def flip_a_byte(data):
    return data[: len(data) // 2] + bytes([data[len(data) // 2] ^ 1]) + data[len(data) // 2 + 1 :]


@pytest.mark.parametrize(
    ("pattern", "damage"), [("*.nbi", lambda data: b""), ("*.nbc", flip_a_byte)]
)
def test_a_damaged_cache_is_rebuilt_once(double, pattern, damage):
    assert [has_to_compile(double), has_to_compile(double)] == [True, False]
    [file] = Path(cache_for(double).cache_path).glob(pattern)
    file.write_bytes(damage(file.read_bytes()))
    assert [has_to_compile(double), has_to_compile(double)] == [True, False]


def test_old_code_under_a_new_index_is_not_run(double, monkeypatch):
    """A kill leaves this state if it comes between the writing of the index and of the code."""
    assert has_to_compile(double)
    [file] = Path(cache_for(double).cache_path).glob("*.nbc")
    old_code = file.read_bytes()
    monkeypatch.setattr("imdb_centrality.compiler.cache.source_digest", lambda _: b"edited")
    assert has_to_compile(double)
    file.write_bytes(old_code)
    assert has_to_compile(double)


@pytest.fixture
def package(tmp_path):
    """A copy of the package as pip installs it, in `site`."""
    package = tmp_path / "site" / "imdb_centrality"
    for folder, inside in {"imdb_centrality": "", "sql": "sql", "ingest": "ingest_sql"}.items():
        ignore = shutil.ignore_patterns("__pycache__")
        shutil.copytree(Path(ROOT, folder), package / inside, ignore=ignore)
    return package


def zipped(package):
    """The path to import it from. Like a wheel's, its name does not end in .zip."""
    return str(
        Path(shutil.make_archive("site", "zip", package.parent)).replace("site.pyz").resolve()
    )


# For each way to import a module, the statement and an expression that uses the module.
IMPORTS = [
    ("from imdb_centrality.graph.{0} import VALUE", "VALUE"),
    ("from imdb_centrality.graph import {0}", "{0}.value()"),
    ("import imdb_centrality.graph.{0} as other", "other.VALUE"),
    ("from ..graph.{0} import value", "value()"),
    (
        "import importlib; other = importlib.import_module('imdb_centrality.graph.{0}')",
        "other.VALUE",
    ),
]
CALLER = """
from imdb_centrality.compiler.jit import kernel
{}
@kernel
def call(zero: int) -> int: return zero + {}
"""
CALLEE = """
from imdb_centrality.compiler.jit import subroutine
VALUE = {0}
@subroutine
def value(): return {0}
"""


@pytest.mark.parametrize("is_zipped", [False, True], ids=["folder", "zip"])
def test_a_change_in_another_module_is_compiled_in(package, tmp_path, is_zipped):
    def answers_with(value):
        """The distinct pairs of a kernel's answer and whether it was compiled for it."""
        for number, lines in enumerate(IMPORTS):
            statement, expression = (line.format(f"callee_{number}") for line in lines)
            (package / f"search/caller_{number}.py").write_text(
                CALLER.format(statement, expression)
            )
            (package / f"graph/callee_{number}.py").write_text(CALLEE.format(value))
        program = f"""
        from importlib import import_module
        names = [f"imdb_centrality.search.caller_{{number}}" for number in range({len(IMPORTS)})]
        kernels = [import_module(name).call for name in names]
        print(*{{(call(0), bool(call.stats.cache_misses)) for call in kernels}})
        """
        site = zipped(package) if is_zipped else str(package.parent)
        return python(program, PYTHONPATH=site, NUMBA_CACHE_DIR=str(tmp_path / "cache")).strip()

    assert answers_with(1) == "(1, True)"
    assert answers_with(20) == "(20, True)"
    (package / "cli" / "more.py").write_text("# No kernel can import this.")
    assert answers_with(20) == "(20, False)"
    assert list(tmp_path.glob("cache/*/caller_0.*.nbc"))


def test_the_layers_that_a_digest_leaves_out_are_those_that_the_linter_enforces():
    settings = tomllib.loads(Path(ROOT, "pyproject.toml").read_text("utf-8"))
    contracts = settings["tool"]["importlinter"]["contracts"]
    [rows] = [contract["layers"] for contract in contracts if contract["type"] == "layers"]
    enforced = [layer for row in rows for layer in row.split(" | ")]
    assert [layer for layer in enforced if layer in LAYERS] == list(LAYERS)


def test_a_zipped_install_has_its_sql_templates_and_assets(db, package):
    program = """
    from unittest.mock import Mock
    import imdb_centrality as ic
    from imdb_centrality.server import pages, rendering
    from imdb_centrality.store.duck import script

    assert "site.pyz" in ic.__file__
    assert "Anton Brisk" in ic.Database().search("brisk")["name"]
    assert script("ingest/filter")
    assert rendering._environment().get_template("home.html")
    print(*(route.path for route in pages.routes(Mock(), "") if getattr(route.app, "body", None)))
    """
    served = python(program, PYTHONPATH=zipped(package)).split()
    assert served == ["/static/icon.svg", "/static/site.css", "/static/site.js"]


def test_it_runs_where_no_folder_can_hold_a_cache(db, package):
    """Files stand where the folders would go, which stops even the superuser."""
    for module in list(package.rglob("__init__.py")):
        (blocked := module.with_name("__pycache__")).touch()
    env = dict.fromkeys(["NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"], str(blocked))
    out, notes = cli(*COSTARS, env={**env, "PYTHONPATH": str(package.parent)})
    assert "Anton Brisk" in out
    assert notes.count(COMPILING) == 1


def test_a_question_loads_only_the_kernels_that_it_needs_and_says_nothing(db):
    db.top(1950)  # This fills the cache.
    prelude = """
    import atexit, sys
    from imdb_centrality.compiler.jit import KERNELS
    atexit.register(lambda: print(*(name for name in KERNELS if KERNELS[name].is_loaded)))
    """
    out, notes = cli("top", prelude=dedent(prelude))
    assert "imdb_centrality.search.batch:_run_lanes" in out
    assert "landmarks" not in out
    assert COMPILING not in notes


@pytest.mark.skipif(available_cores() < 2, reason="helpers are started only on several cores")
@pytest.mark.parametrize("helpers_die", [False, True])
def test_helpers_compile_the_kernels_and_are_not_needed(helpers_die):
    for name in ("one", "two"):
        Path(f"{name}.py").write_text(CALLER.format("", "1"))
    program = f"""
    import one, two
    from imdb_centrality.compiler import loading

    loading._MIN_PARTS_FOR_HELPERS = 1
    if {helpers_die}:
        loading._HELPER = "raise SystemExit(1)"
    loading.load_kernels(loading.SILENT)
    for call in (one.call, two.call):
        print("compiled" if call.stats.cache_misses else "loaded", call(0))
    """
    how = "compiled" if helpers_die else "loaded"
    assert python(program).splitlines() == [f"{how} 1"] * 2


VECTORS = """
import numpy as np
from imdb_centrality.compiler import intrinsics as v
from imdb_centrality.compiler.jit import kernel
from typing import Annotated

Bytes = Annotated[np.ndarray, "uint8[::1]"]

@kernel
def item(rows: v.LaneRows, row: int) -> int:
    return rows[row, 0]

@kernel
def combine(rows: v.LaneRows, source: int, target: int) -> int:
    v.prefetch(rows, source)
    lanes = (v.load(rows, source) & ~v.load(rows, 1)) ^ (v.load(rows, 1) | v.no_lanes())
    v.store(rows, target, lanes)
    return v.count_lanes(lanes) if v.any_lane(lanes) else -1

@kernel
def scan(text: v.Text, start: int, out: Bytes, end: int) -> int:
    v.copy_stride(text, 0, out, end)
    found = v.positions_of(text, start, 44)
    return 100 * v.lowest_bit(found) + v.count_bits(found)

# These are slices of larger arrays, so that an index just beyond them does no harm.
rows = np.random.default_rng(1).integers(0, 2**63, (4, v.WORDS), np.uint64)[:3]
text, out = np.frombuffer(b"abc," * 32, np.uint8)[:64], np.zeros(128, np.uint8)[:64]
"""


def test_vectors_work_on_a_processor_without_wide_ones(tmp_path):
    Path("vectors.py").write_text(VECTORS)
    program = """
    from vectors import *
    union = rows[0] | rows[1]
    assert combine(rows, 0, 2) == np.bitwise_count(union).sum() and (rows[2] == union).all()
    assert scan(text, 0, out, 0) == 316 and (out == text).all()
    print("right")
    """
    assert python(program, NUMBA_CPU_NAME="generic", NUMBA_CPU_FEATURES="") == "right\n"


def test_bounds_checks_cover_vectors_and_never_use_unchecked_code():
    Path("vectors.py").write_text(VECTORS)
    program = """
    from vectors import *
    item(rows, 2), combine(rows, 2, 2), scan(text, 0, out, 0)
    beyond = [(item, rows, 3), (combine, rows, 3, 0), (combine, rows, 0, 3)]
    for call, *args in [*beyond, (scan, text, 1, out, 0), (scan, text, 0, out, 1)]:
        try:
            call(*args)
            print("missed")
        except IndexError:
            print("caught")
    """
    assert python(program, NUMBA_BOUNDSCHECK="0").split() == ["missed"] * 5
    assert python(program, NUMBA_BOUNDSCHECK="1").split() == ["caught"] * 5
