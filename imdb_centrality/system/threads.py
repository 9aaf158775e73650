"""Work that Ctrl-C must not leave half done, such as importing and compiling.

Python raises KeyboardInterrupt in the main thread only, and a library that is stopped halfway
through its import may never work again in that process. So such work runs on another thread, and
Ctrl-C stops only the wait for it.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from importlib import import_module
from types import ModuleType
from typing import TypeVar

from imdb_centrality.system.waiting import awaited

R = TypeVar("R")


def in_background(task: Callable[[], R]) -> Future[R]:
    """The future result of a task, which starts now on a thread of its own."""
    pool = ThreadPoolExecutor(1)
    future = pool.submit(task)
    pool.shutdown(wait=False)
    return future


def uninterrupted(task: Callable[[], R]) -> R:
    """The result of a task that runs to its end, even if Ctrl-C stops this call."""
    if threading.current_thread() is not threading.main_thread():
        return task()
    return awaited(in_background(task))


def import_whole(module: str) -> ModuleType:
    """A module, whose import Ctrl-C cannot leave half done."""
    return uninterrupted(lambda: import_module(module))
