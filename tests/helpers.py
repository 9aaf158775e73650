import io
import json
import os
import subprocess
import sys
from contextlib import chdir
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import duckdb
import pytest

from imdb_centrality import Progress
from imdb_centrality.cli import main
from imdb_centrality.store import duck

KILLED = 9 if sys.platform == "win32" else -9  # The exit code after `killed_after`.


def needs_posix(what):
    return pytest.mark.skipif(sys.platform == "win32", reason=f"it needs POSIX {what}")


class Notes(Progress):
    def __init__(self):
        self.text = ""

    def note(self, text):
        self.text += text + "\n"


def cached_files(make):
    """Decorates a function that makes files in the current folder. Only its first call runs it.

    Every call writes copies of those files, which a test is free to change.
    """

    @cache
    def contents():
        with TemporaryDirectory() as folder, chdir(folder):
            make()
            return {file: file.read_bytes() for file in Path().rglob("*") if file.is_file()}

    def write_copies():
        for file, content in contents().items():
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(content)

    return write_copies


def stored_credits(path, columns="name, title, year"):
    with duck.read(Path(path)) as connection:
        joined = "credits join people using (actor) join films using (film)"
        return set(connection.execute(f"select {columns} from {joined}").fetchall())


def account_of(database):
    return {(item, outcome): count for item, outcome, count in database.account().rows()}


def start(*words, env=None, prelude="", **popen):
    """Start the command line as a process, after running `prelude` in it."""
    program = f"{prelude}\nfrom imdb_centrality.cli import main\nmain()"
    popen = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8", **popen}
    command = [sys.executable, "-c", program, *map(str, words)]
    in_utf8 = {"PYTHONIOENCODING": "utf-8"} if sys.platform == "win32" else {}
    return subprocess.Popen(command, env={**os.environ, **in_utf8, **(env or {})}, **popen)


def finish(process, code=0):
    """Wait for a process, and return its output and its notes."""
    out, err = process.communicate(timeout=300)
    assert "Traceback" not in (err or "")
    assert process.returncode == code, err
    return out, err


def run_in_process(*words):
    """The command line's piped output, notes and exit code.

    It is kept from changing this process, or ending it.
    """
    out, err = (io.TextIOWrapper(io.BytesIO(), "utf-8", "backslashreplace", "\n") for _ in range(2))
    code = 0
    with (
        patch.multiple(sys, argv=["imdb-centrality", *map(str, words)], stdout=out, stderr=err),
        patch.dict(os.environ),
        patch.multiple("gc", freeze=lambda: None, set_threshold=lambda *_: None),
        patch("signal.signal"),
        patch("os._exit", sys.exit),
    ):
        try:
            main()
        except SystemExit as exit:
            code = exit.code or 0
    out.seek(0)
    err.seek(0)
    return out.read(), err.read(), code


def cli(*words, code=0, **how):
    """A command's output and notes. It runs in this process, unless given options of `start`."""
    if how:
        return finish(start(*words, **how), code)
    out, err, exit_code = run_in_process(*words)
    assert "Traceback" not in err
    assert exit_code == code, err
    return out, err


def cli_rows(*words, **how):
    return json.loads(cli(*words, "--format", "json", **how)[0])


def killed_after(module, function, call=1):
    """A prelude with which the process is killed as that call of that function returns."""
    owner, _, name = f"target.{function}".rpartition(".")
    return f"""
import itertools, os, {module} as target
def dying(*args, real={owner}.{name}, calls=itertools.count(1), **options):
    result = real(*args, **options)
    if next(calls) == {call}:
        os.kill(os.getpid(), 9)
    return result
{owner}.{name} = dying
"""


def execute(path, sql):
    """A new file gets the storage version that every release has written."""
    with duckdb.connect(path, config={"storage_compatibility_version": "v1.2.0"}) as connection:
        return connection.execute(sql).fetchall()


def another_process_can_write():
    program = "import duckdb; duckdb.connect('imdb.duckdb').execute('create table theirs (x int)')"
    return subprocess.run([sys.executable, "-c", program], capture_output=True).returncode == 0


def retune(monkeypatch, **values):
    """Search with other values of `search.tuning`, such as batches that suit a tiny graph."""
    from imdb_centrality.search import topk, tuning

    monkeypatch.setattr(topk, "TUNING", tuning.TUNING._replace(**values))
