"""The threads that run kernels, while their caller's stays free to answer Ctrl-C."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from itertools import pairwise
from queue import Empty, SimpleQueue
from typing import Generic, Self, TypeVar

from imdb_centrality.compiler.loading import load_kernels
from imdb_centrality.progress import SILENT, Progress
from imdb_centrality.system.resources import available_cores
from imdb_centrality.system.threads import awaited, be_nice

T = TypeVar("T")
R = TypeVar("R")

_SMALLEST_PART = 16_384  # With fewer items, handing work to a thread costs more than it saves.


class Workers:
    """A pool of threads, with the kernels loaded. Use it in a `with` block."""

    def __init__(
        self, threads: int | None = None, progress: Progress = SILENT, niceness: int = 0
    ) -> None:
        self.threads = threads or available_cores()
        self.progress = progress
        # A task that calls many kernels in a row checks this between the calls.
        self.stopped = threading.Event()
        self._pool = ThreadPoolExecutor(self.threads, initializer=partial(be_nice, niceness))

    def __enter__(self) -> Self:
        load_kernels(self.progress, self.threads)
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def stop(self) -> None:
        """Tasks that have not begun are cancelled, and no more are taken."""
        self.stopped.set()
        self._pool.shutdown(wait=False, cancel_futures=True)

    def map(self, function: Callable[[T], R], items: Iterable[T]) -> list[R]:
        """Apply `function` to each item. Items start in order, as threads fall free."""
        return [awaited(task) for task in [self._pool.submit(function, item) for item in items]]

    def start(self, task: Callable[[], R]) -> Callable[[], R]:
        """Start a task, if there is a second thread. Returns the function that gives its result."""
        return task if self.threads == 1 else partial(awaited, self._pool.submit(task))

    def split(self, function: Callable[[int, int], R], items: int) -> list[R]:
        """Call `function(start, stop)` on consecutive ranges that cover `range(items)`."""
        parts = min(2 * self.threads, items // _SMALLEST_PART)
        if parts < 2:
            return [function(0, items)]
        edges = [items * part // parts for part in range(parts + 1)]
        return self.map(lambda span: function(*span), pairwise(edges))


class ScratchPool(Generic[T]):
    """Scratch space, made on demand and then reused, so there is one for each busy thread."""

    def __init__(self, make: Callable[[], T]) -> None:
        self._make = make
        self._idle: SimpleQueue[T] = SimpleQueue()

    @contextmanager
    def borrow(self) -> Iterator[T]:
        try:
            scratch = self._idle.get_nowait()
        except Empty:
            scratch = self._make()
        yield scratch
        self._idle.put(scratch)
