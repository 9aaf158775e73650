"""Rows on standard output, and the layouts of the tables that do not have a line for each row."""

import errno
import io
import os
import shutil
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain, groupby, islice
from pathlib import Path
from typing import Any

import typer

from imdb_centrality import options as o
from imdb_centrality.cli import terminal
from imdb_centrality.options import Setting
from imdb_centrality.output import formats
from imdb_centrality.output.escape import plain
from imdb_centrality.output.formats import Column, columns_of, tabulated, width_of, wrapped
from imdb_centrality.output.message import (
    command,
    command_line,
)
from imdb_centrality.output.rows import Rows
from imdb_centrality.progress import Progress
from imdb_centrality.store.view import View

Layout = Callable[[Rows, int | None], Iterator[str]]

_WRITERS = {"json": formats.as_json, "csv": formats.as_csv, "markdown": formats.as_markdown}

_PIPED_WIDTH = 100
_LINES_FOR_BARS = 4  # With the line that says how to stop.
_HEADING_LINES = 4  # A table that is too tall to be redrawn keeps these, and its last rows.
_MOST_SIDE_BY_SIDE = 7  # People. More get a row for each year.
_SUMMARISED = 5  # The rows of the summary that ends a study.


def show(rows: Rows, format: str, layout: Layout = formats.as_table) -> None:
    """Print rows. A table is laid out to fit the terminal, under the rows' caption."""
    if format != "table":
        lines = _WRITERS[format](rows)
        # CSV keeps its cells as they are for the programs that read it, but not for a terminal.
        emit(map(plain, lines) if format == "csv" and sys.stdout.isatty() else lines, format)
    elif rows.data:
        width, caption = screen_width(), plain(rows.caption)
        heading = wrapped(caption, width or sys.maxsize) if caption else []
        emit(chain(heading, layout(rows, width)), format)


def show_as_it_comes(
    answer: Callable[[Callable[[Rows], None] | None], Rows],
    format: str,
    progress: Progress,
    layout: Layout,
) -> None:
    """Show the rows of `answer`. On a terminal it gets a watcher, which draws the table so far.

    After Ctrl-C or an error, the table stays as it was last drawn.
    """
    if format != "table" or not sys.stdout.isatty():
        show(answer(None), format, layout)
        return
    bars = progress if isinstance(progress, terminal.Bars) else terminal.Bars(False)
    latest = Rows({}, [])

    def draw(rows: Rows) -> None:
        nonlocal latest
        if (latest := rows).data:
            width, height = shutil.get_terminal_size()
            lines = [*wrapped(plain(rows.caption), width), *layout(rows, width)]
            if len(lines) > (room := max(height - _LINES_FOR_BARS, 2 * _HEADING_LINES)):
                lines[_HEADING_LINES : len(lines) - room + _HEADING_LINES + 1] = ["..."]
            bars.show_above([*lines, "Still working. Ctrl-C stops, and keeps what is shown."])

    try:
        latest = answer(draw)
    finally:
        bars.show_above([])
        show(latest, format, layout)


def screen_width() -> int | None:
    """None in a pipe, where programs expect a row on each line."""
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else None


def emit(lines: Iterable[str], format: str = "table") -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # Data is UTF-8, whatever the locale.
        sys.stdout.reconfigure(encoding=None if format == "table" else "utf-8", errors="replace")
    try:
        ended = (line + "\n" for line in lines)
        while text := "".join(islice(ended, 1000)):  # The stream may have no buffer of its own.
            sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        # Python flushes again as it exits, and would complain a second time.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno in (errno.EPIPE, errno.EINVAL):  # A closed pipe. Windows says the second.
            raise typer.Exit from None
        raise


def evolution(rows: Rows, width: int | None) -> Iterator[str]:
    """The years side by side, with each actor's move since the year before."""
    columns, before = [], None
    for year, entries in groupby(
        rows.select("year", "rank", "id", "name").data, lambda row: row[0]
    ):
        ranking = [entry[1:] for entry in entries]
        digits = len(str(ranking[-1][0]))
        cells = [
            f"{rank:>{digits}} {plain(name)}{_move(rank, id, before)}" for rank, id, name in ranking
        ]
        columns.append(Column(str(year), cells))
        before = {id: rank for rank, id, _ in ranking}

    widest = max(width_of(cell) for column in columns for cell in column.cells)
    across = max(1, (shutil.get_terminal_size((_PIPED_WIDTH, 0)).columns + 2) // (widest + 2))
    for start in range(0, len(columns), across):
        if start:
            yield ""
        yield from tabulated(columns[start : start + across], width)


def _move(rank: int, id: str, before: dict[str, int] | None) -> str:
    if before is None or before.get(id) == rank:
        return ""
    return f" ({before[id] - rank:+})" if id in before else " (new)"


def actor_ranks(rows: Rows, width: int | None) -> Iterator[str]:
    """One actor in full, under their name. Several stand side by side, if that can be read."""
    found = rows.dicts()
    names = {row["id"]: plain(row["name"]) for row in found}
    has_years = len({row["year"] for row in found}) > 1
    if has_years and 1 < len(names) <= _MOST_SIDE_BY_SIDE and "steps" not in rows.columns:
        yield from _side_by_side(found, names, width)
        return
    measure = "harmonic" if "harmonic" in rows.columns else "closeness"
    shown = ["year", "actors", "percentile", measure, "mean_distance", "films", "steps"]
    year, *others = columns_of(rows.select(*(name for name in shown if name in rows.columns)))
    ranks = Column("rank", [_rank(row, width) for row in found], right=True)
    best = Column("note", ["best" if row["best"] else "" for row in found])
    if len(names) > 1:
        labels = _told_apart(names)
        people = Column("name", [labels[row["id"]] for row in found])
        yield from tabulated([year, people, ranks, *others], width)
        return
    [(id, name)] = names.items()
    yield name if name == plain(id) else f"{name} ({plain(id)})"
    yield from tabulated([year, ranks, *others, best], width)


def _told_apart(names: dict[str, str]) -> dict[str, str]:
    bearers = Counter(names.values())
    return {
        id: name if bearers[name] == 1 else f"{name} ({plain(id)})" for id, name in names.items()
    }


def _side_by_side(
    found: list[dict[str, Any]], names: dict[str, str], width: int | None
) -> Iterator[str]:
    ranked = dict(sorted({row["year"]: row["actors"] for row in found}.items()))
    ranks = {(row["id"], row["year"]): _rank(row, width) for row in found}
    people = [
        Column(label, [ranks.get((id, year), "") for year in ranked], right=True)
        for id, label in _told_apart(names).items()
    ]
    years = Column("year", list(map(str, ranked)), right=True)
    actors = Column("actors", [f"{count:,}" for count in ranked.values()], right=True)
    yield from tabulated([years, *people, actors], width)


def _rank(row: dict[str, Any], width: int | None) -> str:
    if row["rank"] is None:
        return "not ranked"
    if row["rank_exact"]:
        return f"{row['rank']:,}"
    if width is not None and width < 110:
        return f"estimate: {row['rank']:,}"
    return f"estimate: {row['rank']:,} ({row['rank_low']:,} to {row['rank_high']:,})"


def summary(rows: Rows, width: int | None) -> Iterator[str]:
    """Who led when, beside the best few of the last year."""
    entries = rows.select("year", "rank", "name").data
    firsts = {year: plain(name) for year, _, name in reversed(entries)}
    reigns = [(list(years), name) for name, years in groupby(sorted(firsts), firsts.__getitem__)]
    longest = sorted(sorted(reigns, key=lambda reign: -len(reign[0]))[:_SUMMARISED])
    spans = [str(years[0]) + (f"-{years[-1]}" if years[1:] else "") for years, _ in longest]
    last = [(rank, name) for year, rank, name in entries if year == max(firsts)][:_SUMMARISED]
    columns = [Column(f"best in {max(firsts)}", [f"{rank} {plain(name)}" for rank, name in last])]
    if len(firsts) > 1:
        heading = "in first place" if len(longest) == len(reigns) else "longest in first place"
        digits = max(map(len, spans))
        cells = [f"{span:<{digits}} {name}" for span, (_, name) in zip(spans, longest, strict=True)]
        columns.append(Column(heading, cells))
    yield from tabulated(columns, width)


def wrote(report: Path) -> str:
    return f"Wrote {report}, and {report.with_suffix('.html').name} beside it to explore."


def next_steps(rows: Rows, database: list[Setting], view: View) -> Iterator[str]:
    """Commands worth trying after a study, each with the options that lead to its data."""
    entries = rows.dicts()
    *earlier, last = sorted({str(entry["year"]) for entry in entries})
    leader = next(entry for entry in entries if str(entry["year"]) == last)
    of_everyone = replace(view, among=())
    who, other_window = o.WHO.of(leader["id"]), None if view.window else 10
    commands = [
        command("why", o.YEAR.of(last), *of_everyone.settings(), *database, who),
        command("actor", *view.settings(), *database, who),
    ]
    if earlier:
        years = o.START.of(earlier[-1]), o.END.of(last)
        commands.append(command("movers", *years, *view.settings(), *database))
    commands.append(
        command("top", *replace(of_everyone, window=other_window).settings(), *database)
    )
    yield f"Try next, on {plain(leader['name'])} and the others:"
    yield from (f"  {command_line(line, terminal.program())}" for line in commands)
