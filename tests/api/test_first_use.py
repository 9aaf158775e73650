"""The first call in a process imports and compiles. Threads and Ctrl-C must not spoil that."""

import tomllib
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

import pytest

from imdb_centrality.store import access, duck
from imdb_centrality.store.database import Store
from tests.helpers import cli
from tests.programs import ROOT, python

CALLS = """
import imdb_centrality as ic

def top():
    return ic.top_closeness([(1, 2), (2, 3)], k=1).row(0) == (1, 2, 1.0, 1.0, 3, 2)

def costars():  # It needs only small kernels, so it is quick even with no cache.
    return "Anton Brisk" in ic.Database().distances("NA", at=1)["name"]

def backend():
    import networkx as nx
    return nx.closeness_centrality(nx.path_graph(3), 1, backend="imdb_centrality") == 1

def report():
    return ic.Database().report("report", years=[1961]).exists()
"""
TOGETHER = """
from concurrent.futures import ThreadPoolExecutor
with ThreadPoolExecutor(4) as pool:
    print(all(pool.map(lambda call: call(), [{}])))
"""
# Ctrl-C as a notebook sends it, from whichever thread is at work. The main thread soon acts on it.
CTRL_C = """
import os, signal, sys, time
signal.signal(signal.SIGINT, signal.default_int_handler)

def ctrl_c():
    signal.raise_signal(signal.SIGINT)
    time.sleep(0.2)

def until_it_ends(call):
    for interruptions in range(100):
        try:
            return interruptions, call()
        except KeyboardInterrupt:
            pass
"""


def test_threads_that_import_and_load_together(db):
    assert python(CALLS, TOGETHER.format("top, top, backend, costars")) == "True\n"


def test_threads_that_compile_together(db, tmp_path):
    program = TOGETHER.format("costars, costars, costars")
    assert python(CALLS, program, NUMBA_CACHE_DIR=str(tmp_path)) == "True\n"


def test_a_second_try_after_ctrl_c_in_the_compiler(db, tmp_path):
    program = """
    from numba.core import event

    class Once(event.Listener):
        pending = [ctrl_c]
        def on_start(self, _):
            self.pending and self.pending.pop()()
        def on_end(self, _):
            pass

    event.register("numba:run_pass", Once())
    print(until_it_ends(costars))
    """
    assert python(CALLS, CTRL_C, program, NUMBA_CACHE_DIR=str(tmp_path)) == "(1, True)\n"


@pytest.mark.parametrize("call", ["top", "backend", "report"])
def test_more_tries_after_ctrl_c_in_the_imports_and_the_loading(db, call):
    program = f"""
    import itertools, networkx

    def now_and_then(event, args, imports=itertools.count(1), loads=itertools.count(1)):
        if event == "import" and next(imports) % 67 == 0:
            ctrl_c()
        elif event == "open" and str(args[0]).endswith(".nbi") and next(loads) % 20 == 1:
            ctrl_c()

    sys.addaudithook(now_and_then)
    interruptions, right = until_it_ends({call})
    print(interruptions > 5, right)
    """
    assert python(CALLS, CTRL_C, program) == "True True\n"


@pytest.mark.parametrize("mode", ["read", "write"])
@pytest.mark.parametrize(("owner", "step"), [(duck, "_detach"), (access._SharedFile, "_leave")])
def test_ctrl_c_while_the_file_is_closed_does_not_leave_it_locked(
    db, monkeypatch, owner, step, mode
):
    def interrupted(*_):
        monkeypatch.setattr(owner, step, real)
        raise KeyboardInterrupt

    store, real = Store(Path("imdb.duckdb")), getattr(owner, step)
    monkeypatch.setattr(owner, step, interrupted)
    with suppress(KeyboardInterrupt), getattr(store, mode)():
        pass
    with suppress(KeyboardInterrupt):  # A writer has no `_leave`, so this reader meets it.
        db.account()
    assert getattr(owner, step) is real
    assert len(db.study(year=1961)) == 6


def test_what_duckdb_makes_of_ctrl_c_in_a_query_is_a_keyboard_interrupt_again(db):
    with pytest.raises(KeyboardInterrupt), Store(Path("imdb.duckdb")).read():
        raise RuntimeError("Query interrupted")


def test_a_module_of_kernels_that_was_half_imported_spoils_no_other(db):
    Path("half.py").write_text(
        "import sys\n"
        "from imdb_centrality.compiler.jit import kernel, subroutine\n"
        "@kernel\n"
        "def outer(number: int) -> int: return inner(number)\n"
        "if sys.stops: raise sys.stops.pop()\n"
        "@subroutine\n"
        "def inner(number): return number + 1\n"
    )
    program = """
    sys.stops = [KeyboardInterrupt]
    try:
        import half
    except KeyboardInterrupt:
        print(costars())
    """
    assert python(CALLS, program) == "True\n"


def test_numba_without_its_compiler_is_refused_in_plain_words(db):
    program = """
    for call in (top, costars, backend, backend, report):
        try:
            call()
        except ic.CentralityError as error:
            print(error)
    """
    assert python(CALLS, program, NUMBA_DISABLE_JIT="1").count("NUMBA_DISABLE_JIT is set") == 5
    assert "Unset it" in cli("top", env={"NUMBA_DISABLE_JIT": "1"}, code=1)[1]


def test_numba_is_held_to_the_series_that_is_tested():
    needs = tomllib.loads(Path(ROOT, "pyproject.toml").read_text())["project"]["dependencies"]
    major, minor = map(int, version("numba").split(".")[:2])
    assert f"numba>={major}.{minor},<{major}.{minor + 1}" in needs
