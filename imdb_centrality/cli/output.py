"""Rows, on standard output."""

import io
import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from typing import Any

import typer

from imdb_centrality.cli.options import FormatName
from imdb_centrality.output import formats
from imdb_centrality.output.escape import plain
from imdb_centrality.output.rows import Rows

_WRITERS = {
    "table": formats.as_table,
    "json": formats.as_json,
    "csv": formats.as_csv,
    "markdown": formats.as_markdown,
}


def show(rows: Rows, format: FormatName) -> None:
    if not rows.data and format == "table":
        return
    lines = _WRITERS[format](rows)
    # CSV keeps its cells as they are for the programs that read it, but not for a terminal.
    emit(map(plain, lines) if format == "csv" and sys.stdout.isatty() else lines, format)


def show_study(rows: Rows, format: FormatName) -> None:
    """As a table, the years stand side by side, with each actor's move since the year before."""
    if format == "table":
        emit(_evolution(rows), format)
    else:
        show(rows, format)


def show_places(rows: Rows, format: FormatName) -> None:
    """As a table, the name stands above, and an estimate carries its interval."""
    if format != "table" or not rows.data:
        show(rows, format)
        return
    places = rows.dicts()
    header = ["year", "rank", "actors", "percentile", "closeness", "mean_distance", "films", ""]
    body = [
        [str(place["year"]), _rank(place), *cells, "best" if place["best"] else ""]
        for place, cells in zip(places, formats.readable(rows.select(*header[2:-1])), strict=True)
    ]
    name, id = places[0]["name"], places[0]["id"]
    title = plain(name if name == id else f"{name} ({id})")
    emit([title, *formats.aligned(header, body, [True] * len(header))], format)


def emit(lines: Iterable[str], format: FormatName) -> None:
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


def _rank(place: dict[str, Any]) -> str:
    if place["rank_exact"]:
        return f"{place['rank']:,}"
    return f"estimate: {place['rank']:,} ({place['rank_low']:,} to {place['rank_high']:,})"


def _evolution(rows: Rows) -> Iterator[str]:
    boards: dict[int, list[tuple[int, str, str]]] = {}
    for year, rank, id, name in rows.select("year", "rank", "id", "name").data:
        boards.setdefault(year, []).append((rank, id, name))
    columns, before = {}, None
    for year, board in boards.items():
        digits = len(str(board[-1][0]))
        columns[str(year)] = [
            f"{rank:>{digits}} {plain(name)}{_move(rank, id, before)}" for rank, id, name in board
        ]
        before = {id: rank for rank, id, _ in board}

    widest = max(formats.width_of(cell) for column in columns.values() for cell in column)
    across = max(1, (shutil.get_terminal_size((100, 24)).columns + 2) // (widest + 2))
    years = list(columns)
    for start in range(0, len(years), across):
        block = years[start : start + across]
        body = list(zip_longest(*(columns[year] for year in block), fillvalue=""))
        if start:
            yield ""
        yield from formats.aligned(block, body, [False] * len(block))


def _move(rank: int, id: str, before: dict[str, int] | None) -> str:
    if before is None or before.get(id) == rank:
        return ""
    return f" ({before[id] - rank:+})" if id in before else " (new)"
