"""Work on other threads, and waiting for it in a way that lets Ctrl-C through.

Python raises KeyboardInterrupt in the main thread only, and a library that is stopped halfway
through its import may never work again in that process. So importing and compiling run on another
thread, and Ctrl-C stops only the wait for them.
"""

import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from importlib import import_module
from types import ModuleType
from typing import TypeVar

R = TypeVar("R")
T = TypeVar("T")


def awaited(task: Future[R]) -> R:
    """Wait for a future's result. On Windows only a wait with a time limit lets Ctrl-C through."""
    while not task.done():
        with suppress(TimeoutError):
            task.exception(timeout=0.1)
    return task.result()


def in_background(task: Callable[[], R]) -> Future[R]:
    """The future result of a task, which starts now on a thread of its own."""
    pool = ThreadPoolExecutor(1)
    future = pool.submit(task)
    pool.shutdown(wait=False)
    return future


def be_nice(niceness: int) -> None:
    """Lower the calling thread's priority. Only on Linux does a thread have its own."""
    if niceness and sys.platform == "linux":
        os.nice(niceness)


def uninterrupted(task: Callable[[], R]) -> R:
    """The result of a task that runs to its end, even if Ctrl-C stops this call."""
    if threading.current_thread() is not threading.main_thread():
        return task()
    return awaited(in_background(task))


def import_whole(module: str) -> ModuleType:
    """Import a module on another thread, so that Ctrl-C cannot leave it half imported.

    If that is the first to import polars, it then sleeps for good. On Windows, polars' allocator
    crashes once that thread has ended (mimalloc's issues 1287 and 1356).
    """
    imported: Future[ModuleType] = Future()

    def import_and_stay() -> None:
        had_polars = "polars" in sys.modules
        try:
            imported.set_result(import_module(module))
        except BaseException as error:
            imported.set_exception(error)
        if not had_polars and "polars" in sys.modules:
            threading.Event().wait()

    threading.Thread(target=import_and_stay, daemon=True).start()
    return awaited(imported)


@contextmanager
def read_ahead(items: Iterator[T], depth: int) -> Iterator[Iterator[T]]:
    """Prefetch up to `depth` items on another thread. No item may be None."""
    pool = ThreadPoolExecutor(1)

    def in_order() -> Iterator[T]:
        pending = deque(pool.submit(next, items, None) for _ in range(depth))
        while (item := awaited(pending.popleft())) is not None:
            pending.append(pool.submit(next, items, None))
            yield item

    try:
        yield in_order()
    finally:
        pool.shutdown(cancel_futures=True)
