"""Notes, errors and progress, on standard error."""

import os
import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from imdb_centrality.output.escape import plain
from imdb_centrality.output.formats import wrapped
from imdb_centrality.output.message import PROGRAM, Part, Text, part_for_shell, spelled
from imdb_centrality.output.shell import shell_line
from imdb_centrality.progress import Advance, Progress

if TYPE_CHECKING:
    import rich.progress

LOG_EVERY_SECONDS = 10.0
_GLUE = "\0"  # It stands for the spaces of a command while lines are wrapped.


class Log(Progress):
    """For a file or a pipe: plain lines, and one now and then for a task that takes long."""

    def note(self, text: str) -> None:
        self.tell(text)

    def tell(self, message: Text) -> None:
        with suppress(OSError):  # Nobody may be reading the notes any more.
            print(_for_terminal(message, sys.maxsize), file=sys.stderr, flush=True)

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

    def __init__(self, stderr: bool = True) -> None:
        self._stderr = stderr
        self._lock = threading.Lock()  # The compiler's task begins and ends on another thread.
        self._above: list[str] = []

    @cached_property
    def _bars(self) -> "rich.progress.Progress":
        from rich import console, progress, text

        def lines_above() -> Iterator[text.Text]:
            return (text.Text(line, no_wrap=True, overflow="crop") for line in self._above)

        class Display(progress.Progress):
            def get_renderables(self) -> Iterable[console.RenderableType]:
                return [*lines_above(), *super().get_renderables()]

        return Display(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeRemainingColumn(),
            console=console.Console(stderr=self._stderr),
            transient=True,
            redirect_stdout=False,
            redirect_stderr=self._stderr,
        )

    def show_above(self, lines: list[str]) -> None:
        """Keep these lines above the bars, in place of any earlier ones."""
        with self._lock:
            self._above = lines
            self._redraw()

    def _redraw(self) -> None:
        if self._above or self._bars.tasks:
            self._bars.start()
            self._bars.refresh()
        else:
            self._bars.stop()

    def note(self, text: str) -> None:
        self.tell(text)

    def tell(self, message: Text) -> None:
        with self._lock:
            console = self._bars.console
        lines = _for_terminal(message, console.width)
        console.print(lines, markup=False, highlight=False, emoji=False, soft_wrap=True)

    @contextmanager
    def task(self, description: str, total: int | None = None) -> Iterator[Advance]:
        if total == 0:
            yield lambda steps: None
            return
        with self._lock:
            bars = self._bars
            task = bars.add_task(description, total=total)
            self._redraw()
        try:
            yield lambda steps: bars.advance(task, steps) if task in bars.task_ids else None
        finally:
            with self._lock:
                bars.remove_task(task)
                self._redraw()


def progress() -> Progress:
    return Bars() if sys.stderr.isatty() else Log()


def print_error(message: Text) -> None:
    width = shutil.get_terminal_size().columns if sys.stderr.isatty() else sys.maxsize
    print(_for_terminal("Error: " + message, width, _plain_lines), file=sys.stderr)


def program() -> str:
    """What to type to start this very install, which need not be on the PATH."""
    started, on_path = Path(sys.argv[0]), shutil.which(PROGRAM)
    if started.stem != PROGRAM or not started.exists():
        return shell_line([], [sys.executable, "-m", "imdb_centrality"])
    if on_path and started.samefile(on_path):
        return PROGRAM
    return shell_line([], [started if started.parent.name else f".{os.sep}{started}"])


def _for_terminal(message: Text, width: int, escape: Callable[[str], str] = plain) -> str:
    """The message in lines that never split a command, so that it can be copied."""

    def glued(part: Part) -> str:
        return part_for_shell(part, program()).replace(" ", _GLUE)

    lines = spelled(message, glued, escape).split("\n")
    return "\n".join(row for line in lines for row in wrapped(line, width)).replace(_GLUE, " ")


def _plain_lines(text: str) -> str:
    return "\n".join(map(plain, text.split("\n")))
