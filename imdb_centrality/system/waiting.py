"""Waiting for another thread."""

from concurrent.futures import Future
from contextlib import suppress
from typing import TypeVar

R = TypeVar("R")


def awaited(task: Future[R]) -> R:
    """Its result. On Windows only a wait with a time limit lets Ctrl-C through."""
    while not task.done():
        with suppress(TimeoutError):
            task.exception(timeout=0.1)
    return task.result()
