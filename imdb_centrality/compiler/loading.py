"""Getting the kernels ready before a search, and compiling on several cores the first time.

numba compiles on one thread. So the kernels that the cache lacks are shared among helper processes,
which write them to the cache. If a helper fails, whatever is still missing is compiled here.
On two cores that saves a fifth to a quarter of the first search's wait.

The helpers are not a `ProcessPoolExecutor`, which would import the user's main module again.
"""

import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import wait
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from importlib import import_module
from typing import Any

import imdb_centrality.compiler.toolchain  # noqa: F401

# isort: split
from numba.core import event

from imdb_centrality.compiler.jit import KERNELS, Kernel, name_of
from imdb_centrality.progress import SILENT, Progress
from imdb_centrality.system.resources import available_cores
from imdb_centrality.system.threads import in_background, uninterrupted

_MAX_HELPERS = 3  # The largest kernel is half of the work, so more would end no sooner.
_MIN_PARTS_FOR_HELPERS = 20  # Fewer functions compile in the time that helpers need to start.
_HELPER = f"import sys; sys.path = sys.argv[1:]; import {__name__} as m; m._helper_main()"

OnCompiled = Callable[[str], None]  # It takes the name of a function that has been compiled.


def load_kernels(
    progress: Progress, threads: int | None = None, stop: threading.Event | None = None
) -> None:
    """Load or compile every imported kernel that is not lazy, unless told to `stop`.

    Any thread may call this at any time.
    """
    stop = stop or threading.Event()
    if progress is not SILENT:
        _LISTENER.announce_to = progress
    if not (names := [name for name, k in KERNELS.copy().items() if _is_wanted(k)]):
        return
    kernels = uninterrupted(lambda: list(map(_imported, names)))
    missing = uninterrupted(lambda: [k for k in kernels if not (stop.is_set() or k.was_cached)])
    parts = {name: size for kernel in missing for name, size in kernel.parts.items()}
    with _progress_bar(progress, parts) as on_compiled:
        if len(parts) >= _MIN_PARTS_FOR_HELPERS:
            _compile_in_helpers(missing, threads or available_cores(), on_compiled, stop)
        for kernel in kernels:
            if not stop.is_set():
                kernel.load()


def _is_wanted(kernel: Kernel) -> bool:
    return not kernel.is_lazy and not kernel.is_loaded


def _imported(name: str) -> Kernel:
    """The kernel of this name, once its module is fully imported.

    A kernel is registered before the functions below it in its module exist. So this waits for
    another thread's import of that module, or repeats an import that Ctrl-C stopped.
    """
    import_module(name.partition(":")[0])
    return KERNELS[name]


@contextmanager
def _progress_bar(progress: Progress, parts: dict[str, int]) -> Iterator[OnCompiled]:
    """A bar for compiling these functions, if there are any. Each advances it by its size."""
    if not parts:
        yield lambda name: None
        return
    _LISTENER.announce()
    left = dict(parts)
    with progress.task("Compiling", sum(parts.values())) as advance:
        _LISTENER.watchers.append(on_compiled := lambda name: advance(left.pop(name, 0)))
        try:
            yield on_compiled
        finally:
            _LISTENER.watchers.remove(on_compiled)


def _compile_in_helpers(
    kernels: list[Kernel], cores: int, on_compiled: OnCompiled, stop: threading.Event
) -> None:
    """A job is a kernel that none of the others calls. The largest start first."""
    called = {name for kernel in kernels for name in list(kernel.parts)[:-1]}
    by_size = sorted(kernels, key=lambda kernel: -sum(kernel.parts.values()))
    names = [name_of(kernel.function) for kernel in by_size if kernel.can_be_cached()]
    jobs = deque(name for name in names if name not in called)
    count = min(cores, available_cores(), len(jobs), _MAX_HELPERS)
    if count < 2 or not sys.executable or getattr(sys, "frozen", False):
        return
    with suppress(OSError), ExitStack() as helpers:
        running = {
            in_background(partial(_feed_jobs, helpers.enter_context(_helper()), jobs, on_compiled))
            for _ in range(count)
        }
        while running and not stop.is_set():
            running = wait(running, timeout=0.1).not_done


@contextmanager
def _helper() -> Iterator["subprocess.Popen[str]"]:
    command, pipe = [sys.executable, "-c", _HELPER, *map(str, sys.path)], subprocess.PIPE
    with subprocess.Popen(
        command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, text=True
    ) as helper:
        try:
            yield helper
        finally:
            helper.kill()  # This is safe, because cache files are written atomically.


def _feed_jobs(helper: "subprocess.Popen[str]", jobs: deque[str], on_compiled: OnCompiled) -> None:
    """Hand a helper one job after another, until none is left or the helper dies.

    Either end raises an exception, which stays in this thread's future and is ignored.
    """
    assert helper.stdout is not None
    while True:
        print(jobs.popleft(), file=helper.stdin, flush=True)
        while name := next(helper.stdout).strip():
            on_compiled(name)


def _helper_main() -> None:
    """Compile each kernel named on stdin. Print each compiled function, and then an empty line."""
    _LISTENER.watchers.append(partial(print, flush=True))
    for job in sys.stdin:
        _imported(job.strip()).load()
        print(flush=True)


class _Listener(event.Listener):  # type: ignore[misc]
    """Receives numba's compile events, including those for a lazy kernel during a search."""

    def __init__(self) -> None:
        self.announce_to: Progress = SILENT  # The `Progress` of the latest question.
        self.watchers: list[OnCompiled] = []
        self._has_announced = False

    def announce(self) -> None:
        if not self._has_announced and self.announce_to is not SILENT:
            self._has_announced = True
            self.announce_to.note("Compiling the search for this machine, once for each install.")

    def on_start(self, compiling: Any) -> None:
        if name_of(compiling.data["dispatcher"].py_func) in KERNELS:
            self.announce()

    def on_end(self, compiling: Any) -> None:
        for watcher in self.watchers.copy():
            watcher(name_of(compiling.data["dispatcher"].py_func))


_LISTENER = _Listener()
event.register("numba:compile", _LISTENER)
