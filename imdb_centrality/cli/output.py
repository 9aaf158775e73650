"""Rows, on standard output."""

import io
import os
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

import typer

from imdb_centrality.app.scope import Scope
from imdb_centrality.cli import terminal
from imdb_centrality.cli.options import FormatName
from imdb_centrality.output import formats
from imdb_centrality.output.columns import wrapped
from imdb_centrality.output.escape import plain
from imdb_centrality.output.rows import Rows

Layout = Callable[[Rows, int | None], Iterator[str]]

_WRITERS = {"json": formats.as_json, "csv": formats.as_csv, "markdown": formats.as_markdown}


def show(
    rows: Rows, format: FormatName, scope: Scope | None = None, layout: Layout = formats.as_table
) -> None:
    """Print rows. A table is laid out to fit the terminal, under the rows' caption.

    Scripts read the default view's tables by line, so in a pipe its caption is only a note.
    """
    if format != "table":
        lines = _WRITERS[format](rows)
        # CSV keeps its cells as they are for the programs that read it, but not for a terminal.
        emit(map(plain, lines) if format == "csv" and sys.stdout.isatty() else lines, format)
    elif rows.data:
        width, caption = screen_width(), plain(rows.caption)
        above = caption and (sys.stdout.isatty() or (scope is not None and scope.key))
        heading = wrapped(caption, width or sys.maxsize) if above else []
        emit(chain(heading, layout(rows, width)), format)
        if caption and not above:
            terminal.progress().note(caption)


def screen_width() -> int | None:
    """None in a pipe, where programs expect a row on each line."""
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else None


def emit(lines: Iterable[str], format: FormatName = "table") -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # Data is UTF-8, whatever the locale.
        sys.stdout.reconfigure(encoding=None if format == "table" else "utf-8", errors="replace")
    try:
        sys.stdout.writelines(line + "\n" for line in lines)
        sys.stdout.flush()
    except OSError as error:
        # Python flushes again as it exits, and would complain a second time.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise typer.Exit from None
        raise
