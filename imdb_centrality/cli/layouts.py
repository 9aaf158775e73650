"""Tables that are laid out for reading, not a line for each row."""

import shutil
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import Any

from imdb_centrality.cli import terminal
from imdb_centrality.output.advice import shell_line
from imdb_centrality.output.columns import Column, tabulated, width_of
from imdb_centrality.output.escape import plain
from imdb_centrality.output.formats import columns_of
from imdb_centrality.output.rows import Rows
from imdb_centrality.store.view import View

_PIPED_WIDTH = 100
_SUMMARISED = 5


def evolution(rows: Rows, width: int | None) -> Iterator[str]:
    """The years side by side, with each actor's move since the year before."""
    columns, before = [], None
    for year, entries in groupby(
        rows.select("year", "rank", "id", "name").data, lambda row: row[0]
    ):
        board = [entry[1:] for entry in entries]
        digits = len(str(board[-1][0]))
        cells = [
            f"{rank:>{digits}} {plain(name)}{_move(rank, id, before)}" for rank, id, name in board
        ]
        columns.append(Column(str(year), cells))
        before = {id: rank for rank, id, _ in board}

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


def places(rows: Rows, width: int | None) -> Iterator[str]:
    """One actor in full, under their name; several by rank alone, side by side."""
    found = rows.dicts()
    names = {place["id"]: plain(place["name"]) for place in found}
    if len(names) > 1:
        yield from _side_by_side(found, names, width)
        return
    [(id, name)] = names.items()
    measure = "harmonic" if "harmonic" in rows.columns else "closeness"
    year, *others = columns_of(
        rows.select("year", "actors", "percentile", measure, "mean_distance", "films")
    )
    ranks = Column("rank", [_rank(place, width) for place in found], right=True)
    best = Column("note", ["best" if place["best"] else "" for place in found])
    yield name if name == plain(id) else f"{name} ({plain(id)})"
    yield from tabulated([year, ranks, *others, best], width)


def _side_by_side(
    found: list[dict[str, Any]], names: dict[str, str], width: int | None
) -> Iterator[str]:
    ranked = dict(sorted({place["year"]: place["actors"] for place in found}.items()))
    ranks = {(place["id"], place["year"]): _rank(place, width) for place in found}
    bearers = Counter(names.values())
    people = [
        Column(
            name if bearers[name] == 1 else f"{name} ({plain(id)})",
            [ranks.get((id, year), "") for year in ranked],
            right=True,
        )
        for id, name in names.items()
    ]
    years = Column("year", list(map(str, ranked)), right=True)
    actors = Column("actors", [f"{count:,}" for count in ranked.values()], right=True)
    yield from tabulated([years, *people, actors], width)


def _rank(place: dict[str, Any], width: int | None) -> str:
    if place["rank_exact"]:
        return f"{place['rank']:,}"
    if width is not None and width < 110:
        return f"estimate: {place['rank']:,}"
    return f"estimate: {place['rank']:,} ({place['rank_low']:,} to {place['rank_high']:,})"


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


def next_steps(rows: Rows, database: list[str], view: View) -> Iterator[str]:
    """Commands worth trying after a study, each with the options that lead to its data."""
    entries = rows.dicts()
    *earlier, last = sorted({str(entry["year"]) for entry in entries})
    leader = next(entry for entry in entries if str(entry["year"]) == last)
    of_everyone = replace(view, among=())
    # After a double dash, an id that opens with a dash is not taken for an option.
    who = ["--", leader["id"]] if leader["id"].startswith("-") else [leader["id"]]
    commands = [
        ["why", "--year", last, *of_everyone.arguments(), *database, *who],
        ["actor", *view.arguments(), *database, *who],
        *(
            ["movers", "--from", y, "--to", last, *view.arguments(), *database]
            for y in earlier[-1:]
        ),
        ["top", *replace(of_everyone, window=None if view.window else 10).arguments(), *database],
    ]
    yield f"Try next, on {plain(leader['name'])} and the others:"
    yield from (f"  {terminal.program()} {shell_line(words)}" for words in commands)
