"""polars in a forked process, such as a worker of multiprocessing on Linux.

polars starts its pool of threads once. A child that is forked after that has the pool but not the
threads, so any query, sort or join waits for ever, and nothing can start them again. Making a frame
from arrays or lists, and reading its values, needs no threads and still works.
"""

import faulthandler
import os
import pickle
import re
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import ParamSpec, TypeVar, cast

from imdb_centrality.errors import CentralityError

P = ParamSpec("P")
R = TypeVar("R")

_IMPORTED_BY = os.getpid()
_FORKED_WITHOUT_EXEC = 0x40  # PF_FORKNOEXEC, among the flags that Linux keeps for a process.
_PROBE_SECONDS = 2.0  # For a query that takes milliseconds if polars has its threads.
_ADVICE = 'Start the processes with multiprocessing.get_context("spawn"), or use threads.'


def is_forked() -> bool:
    """Whether this process was forked. Only Linux shows a fork from before this import."""
    if not hasattr(os, "fork"):
        return False
    with suppress(OSError):
        fields = Path("/proc/self/stat").read_bytes().rpartition(b")")[2].split()
        if int(fields[6]) & _FORKED_WITHOUT_EXEC:
            return True
    return os.getpid() != _IMPORTED_BY


def require_polars(work: str) -> None:
    """Refuse this work, rather than hang, if a fork has left polars without its threads."""
    if _polars_is_stuck():
        raise CentralityError(
            f"{work} needs polars' threads, which this process lost when it was forked from one "
            f"that had used polars. {_ADVICE}"
        )


def with_polars(function: Callable[P, R], *args: P.args, **kwargs: P.kwargs) -> R:
    """Call a function that needs polars' threads: in a new interpreter, if a fork has lost them.

    multiprocessing cannot start that interpreter. It allows no children to the workers of a `Pool`,
    and it would import the user's main module again.
    """
    if not _polars_is_stuck():
        return function(*args, **kwargs)
    with tempfile.TemporaryDirectory(prefix="imdb-centrality-") as folder:
        (file := Path(folder, "call")).write_bytes(pickle.dumps((function, args, kwargs)))
        program = (
            f"import sys; sys.path = sys.argv[2:]; import {__name__} as m; m._run_pickled_call()"
        )
        command = [sys.executable, "-c", program, str(file), *sys.path]
        if code := subprocess.run(command, capture_output=True).returncode:
            raise CentralityError(
                "polars cannot run in this forked process, and the interpreter that was started "
                f"in its place ended with status {code}. {_ADVICE}"
            )
        result, error = pickle.loads(file.read_bytes())
    if error:
        raise error
    return cast(R, result)


def _run_pickled_call() -> None:
    """In the new interpreter, replace the call in the file with its result or its error."""
    file = Path(sys.argv[1])
    function, args, kwargs = pickle.loads(file.read_bytes())
    outcome: tuple[object, Exception | None]
    try:
        outcome = function(*args, **kwargs), None
    except Exception as error:
        outcome = None, error
    file.write_bytes(pickle.dumps(outcome))


def _polars_is_stuck() -> bool:
    return is_forked() and not _can_run_a_query(os.getpid())


@cache
def _can_run_a_query(process: int) -> bool:
    """polars does not say whether it started its threads before the fork, so a query is tried.

    Without the threads a query hangs, or crashes the process. So it is tried in a further fork,
    unless Linux shows that this process has started the threads itself.
    """
    import polars as pl

    for name in Path("/proc/self/task").glob("*/comm"):
        with suppress(OSError):  # The thread has ended meanwhile.
            # Each thread names itself when it first runs, which on a busy machine some have not.
            if re.fullmatch(rb"polars-\d+\n", name.read_bytes()):
                return True
    if child := os.fork():
        return os.waitpid(child, 0)[1] == 0
    try:
        faulthandler.disable()
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_REAL, _PROBE_SECONDS)
        pl.LazyFrame({"number": [2, 1]}).sort("number").collect()
        os._exit(0)
    finally:
        os._exit(1)
