"""Notes and progress, on standard error."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from functools import cached_property
from typing import TYPE_CHECKING

from imdb_centrality.output.columns import wrapped
from imdb_centrality.output.escape import plain
from imdb_centrality.progress import Advance, Progress

if TYPE_CHECKING:
    import rich.progress

LOG_EVERY_SECONDS = 10.0


class Log(Progress):
    """For a file or a pipe: plain lines, and one now and then for a task that takes long."""

    def note(self, text: str) -> None:
        with suppress(BrokenPipeError):
            print(plain(text), file=sys.stderr, flush=True)

    @contextmanager
    def task(self, description: str, total: int | None = None) -> Iterator[Advance]:
        started = logged = time.monotonic()
        done, lock = 0, threading.Lock()

        def advance(steps: int) -> None:
            nonlocal done, logged
            with lock:
                done += steps
                now = time.monotonic()
                if total and 0 < done < total and now - logged >= LOG_EVERY_SECONDS:
                    logged = now
                    left = timedelta(seconds=round((now - started) * (total - done) / done))
                    self.note(f"{description}: {done / total:.0%}, about {left} left.")

        yield advance


class Bars(Progress):
    """For a terminal: a bar for each running task, which goes when the task ends."""

    @cached_property
    def _bars(self) -> "rich.progress.Progress":
        from rich import console, progress

        return progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeRemainingColumn(),
            console=console.Console(stderr=True),
            transient=True,
            redirect_stdout=False,
        )

    def note(self, text: str) -> None:
        console = self._bars.console
        lines = "\n".join(wrapped(plain(text), console.width))
        console.print(lines, markup=False, highlight=False, emoji=False, soft_wrap=True)

    @contextmanager
    def task(self, description: str, total: int | None = None) -> Iterator[Advance]:
        if total == 0:
            yield lambda steps: None
            return
        bars = self._bars
        bars.start()
        task = bars.add_task(description, total=total)
        try:
            yield lambda steps: bars.advance(task, steps) if task in bars.task_ids else None
        finally:
            bars.remove_task(task)
            if not bars.tasks:
                bars.stop()


def progress() -> Progress:
    return Bars() if sys.stderr.isatty() else Log()
