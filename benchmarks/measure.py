"""Timing commands and functions, each in a new process, so that its peak memory is its own."""

import multiprocessing
import os
import platform
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple, Protocol, TypeVar

from imdb_centrality.output.formats import markdown_table

R = TypeVar("R")

PRODUCT = [sys.executable, "-m", "imdb_centrality"]
RELEASE_1 = "d60fa9a"
_RSS_PER_GIB = 2**30 if sys.platform == "darwin" else 2**20


class Measured(Protocol):
    @property
    def seconds(self) -> float: ...
    @property
    def gib(self) -> float: ...


class Timing(NamedTuple):
    seconds: float
    gib: float
    output: str = ""


def command(*words: object, env: Mapping[str, str] | None = None, keep: bool = True) -> Timing:
    """Run a command to its end. Unless you `keep` it, its output goes nowhere."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, words)),
            stdout=output if keep else subprocess.DEVNULL,
            stderr=errors,
            env={**os.environ, **(env or {})},
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        output.seek(0)
        errors.seek(0)
        if status:
            raise SystemExit(f"{' '.join(map(str, words))} failed:\n{errors.read()}")
        return Timing(seconds, usage.ru_maxrss / _RSS_PER_GIB, output.read())


def release_1(work: Path) -> list[str]:
    """The command of release 1, installed once from this checkout's history, and compiled."""
    home = work.absolute() / "release-1"
    program = [str(home / "bin" / "imdb-centrality")]
    if not (home / "ready").exists():
        command(sys.executable, "-m", "venv", home)
        checkout = Path(__file__).resolve().parents[1]
        command(home / "bin" / "pip", "install", f"git+{checkout.as_uri()}@{RELEASE_1}")
        command(*program, "demo", "--out", home / "demo")
        (home / "ready").touch()
    return program


def typical(timings: Iterable[Timing]) -> Timing:
    """The median time, and the greatest memory."""
    runs = list(timings)
    return Timing(median(run.seconds for run in runs), max(run.gib for run in runs), runs[0].output)


def apart(function: Callable[..., R], *args: Any) -> tuple[R, float]:
    """Call a function in a new process. Returns its result, and that process's peak GiB."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, function, *args).result()


def _with_peak(function: Callable[..., R], *args: Any) -> tuple[R, float]:
    return function(*args), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / _RSS_PER_GIB


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Markdown, a row at a time as each is measured."""
    print(f"\n### {title}\n")
    for line in markdown_table(header, rows, [False] + [True] * (len(header) - 1)):
        print(line, flush=True)


def print_machine(threads: int) -> None:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    names = (line.partition(": ")[2] for line in lines if line.startswith("model name"))
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numba", "duckdb", "networkit"))
    processor = next(names, platform.machine())
    print(f"{processor}, {threads} threads; Python {platform.python_version()}, {libraries}.")


def secs(seconds: float) -> str:
    if seconds < 0.1:
        return f"{1000 * seconds:.3g} ms"
    return f"{seconds:.3g} s" if seconds < 100 else f"{seconds:.0f} s"


def times(ratio: float) -> str:
    return f"{ratio:.3g}x" if ratio < 100 else f"{ratio:,.0f}x"


def gib(amount: float) -> str:
    return f"{amount:.2f} GiB"


def timing(run: Measured) -> str:
    return f"{secs(run.seconds)}, {gib(run.gib)}"
