"""The functions of the API: those that make a database or a report, and the one for any graph."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, get_args

import polars as pl

from imdb_centrality.api import arguments as a
from imdb_centrality.api.arguments import Among, SomeYears, StrPath, Who
from imdb_centrality.api.database import Database
from imdb_centrality.app.ingest import ingest as ingest_source
from imdb_centrality.app.scope import Scope
from imdb_centrality.errors import CentralityError
from imdb_centrality.films.options import Layout, Load, Reading, Values, make_filter
from imdb_centrality.films.tables.sheets import Frame, Sheet, frame_sheet
from imdb_centrality.progress import SILENT, Progress
from imdb_centrality.search.methods import Measure, Method, check_measure, check_search
from imdb_centrality.store.database import Store


def ingest(
    source: StrPath | Frame,
    db: StrPath = "imdb.duckdb",
    *,
    replace: bool = False,
    preset: str = "default",
    types: Values | None = None,
    genres: Values | None = None,
    exclude_genres: Values | None = None,
    roles: Values | None = None,
    adult: bool | None = None,
    columns: Mapping[str, str] | None = None,
    sql: str | None = None,
    cast_separator: str | None = None,
    nobody: Values | None = None,
    layout: Layout | None = None,
    encoding: str | None = None,
    invented: bool = False,
    threads: int | None = None,
    progress: Progress = SILENT,
) -> Database:
    """Load a source of films into a database, unless it holds them already, and return it.

    Args:
        source: A folder of IMDb's dumps or legacy lists, a film table or a folder of them, a
            polars or pandas frame, or a DuckDB relation.
        db: The database file.
        replace: Whether to discard other data that it holds, with its results.
        preset: The filter to start from: "default" or "paper".
        types, genres, roles: Keep only these types of title, genres, and kinds of credit.
        exclude_genres: Drop the films that have any of these.
        adult: Whether to keep adult films.
        columns: A table's headings for any of actor, title, year, actor_id, title_id, genres, role,
            type, adult, born, died, votes and countries, or "" for none. The rest are guessed.
        sql: A query whose result is read as the film table. Each of the source's tables is named
            after its file, up to the first dot, and has text in every cell. A frame is `frame`.
        cast_separator: What parts the names in a cell, or "" if each cell is one person.
        nobody: The placeholders, such as "N/A", that are no name.
        layout: "table", "json" or "slashes", if a file is mistaken for another kind.
        encoding: That of the text, if it cannot be told.
        invented: Whether reports should say that the data is made up.
        threads: The most threads to use. The default is all cores.
        progress: A `Progress`, which is told of notes and long work. The default is silence.

    >>> db = ingest("films.csv", "films.duckdb", columns={"actor": "Star"})
    """
    lists = {"types": types, "genres": genres, "exclude_genres": exclude_genres, "roles": roles}
    given = {name: a.texts_of(values, name) for name, values in lists.items() if values is not None}
    filter = make_filter(a.text_of(preset, "preset"), adult=adult and bool(adult), **given)
    if not isinstance(columns, Mapping | None):
        raise CentralityError('columns takes a mapping, such as {"actor": "Star"}.')
    named = {name: a.text_of(heading, "columns") for name, heading in (columns or {}).items()}
    if layout not in (None, *get_args(Layout)):
        raise CentralityError(f"There is no layout {layout!r}. Use {', '.join(get_args(Layout))}.")
    reading = Reading(
        encoding and a.text_of(encoding, "encoding"),
        named,
        bool(invented),
        layout,
        None if cast_separator is None else a.text_of(cast_separator, "cast_separator"),
        None if nobody is None else ",".join(a.texts_of(nobody, "nobody")),
        None if sql is None else a.text_of(sql, "sql"),
    )
    how = Load(filter, reading, replace)
    ingest_source(
        _source_of(source), a.path_of(db, "db"), how, a.progress_of(progress), a.threads_of(threads)
    )
    return Database(db, threads=threads, progress=progress)


def _source_of(source: StrPath | Frame) -> Path | Sheet:
    return frame_sheet(source) or a.path_of(source, "source")


def fetch(
    folder: StrPath | None = None, *, base_url: str | None = None, progress: Progress = SILENT
) -> Path:
    """Download IMDb's dumps, going on from an earlier attempt, and return their folder.

    They are for personal and non-commercial use, and may not be republished.

    Args:
        folder: Where to put them. The default is the user's cache folder.
        base_url: A mirror to download from.
        progress: A `Progress`, which is told of notes and long work. The default is silence.

    >>> fetch("dumps")  # doctest: +SKIP
    """
    from imdb_centrality.films.fetch import fetch

    url = None if base_url is None else a.text_of(base_url, "base_url")
    return fetch(
        None if folder is None else a.path_of(folder, "folder"), url, a.progress_of(progress)
    )


def run(
    source: StrPath | Frame | None = None,
    out: StrPath = "reports/latest",
    *,
    db: StrPath = "imdb.duckdb",
    replace: bool = False,
    actors: Who | Iterable[Who] = (),
    about: str | None = None,
    start: int | None = None,
    end: int | None = None,
    every: int | None = None,
    years: SomeYears | None = None,
    year: int | None = None,
    k: int = 10,
    method: Method = "batched",
    window: int | None = None,
    genres: Values | None = None,
    min_votes: int | None = None,
    countries: Values | None = None,
    films: StrPath | None = None,
    among: Among | None = None,
    measure: Measure = "closeness",
    threads: int | None = None,
    progress: Progress = SILENT,
) -> Path:
    """Ingest, study and report, skipping what is done. Returns the path of report.md.

    Args:
        source: As for `ingest`. With none, it keeps the dumps that `db` holds, or else fetches
            them.
        out: The folder of the report.
        db: The database file.
        replace: Whether to discard other data that it holds, with its results.
        actors: Whom the report follows through the years. The default is Kevin Bacon.
        about: A note on the data, such as its credit, to stand under the title.
        start, end, every: The first year, the last, and the step between snapshots. They default to
            1940, the last year with films, and 5 or the window.
        years, year: Just these years, or this one, in place of that range.
        k: How many to rank in each year.
        method: "batched", "bfscut" (the paper's) or "textbook". All give the same rows.
        window, min_votes, countries, films, among, measure: The view, as described for `Database`.
        genres: Keep only the films with one of these. As on `ingest`, it is a filter.
        threads: The most threads to use. The default is all cores.
        progress: A `Progress`, which is told of notes and long work. The default is silence.

    >>> run("films.csv", "reports/films", db="run.duckdb", start=1980, every=10)
    """
    from imdb_centrality.app.report import ReportOptions
    from imdb_centrality.app.run import load, run

    choices = {"window": window, "min_votes": min_votes, "countries": countries, "films": films}
    view = a.view_of({**choices, "among": among, "measure": measure})
    scope = Scope(Store(a.path_of(db, "db"), a.progress_of(progress), a.threads_of(threads)), view)
    chosen, top = a.years_of(start, end, every, years, year), a.top_of(k, False, method)
    how = Load(make_filter(genres=a.view_of({"genres": genres}).genres), replace=replace)
    folder, note = a.path_of(out, "out"), None if about is None else a.text_of(about, "about")
    load(scope.store, None if source is None else _source_of(source), how, None)
    named = tuple(a.who_of(who, scope.store) for who in a.each(actors))
    return run(scope, chosen, top, ReportOptions(folder, named, about=note))[1]


def demo(out: StrPath = "demo", *, threads: int | None = None, progress: Progress = SILENT) -> Path:
    """Study an invented film world, offline, and return the path of its report.

    Args:
        out: The folder for the invented dump, its database and the report.
        threads: The most threads to use. The default is all cores.
        progress: A `Progress`, which is told of notes and long work. The default is silence.

    >>> demo("demo")  # doctest: +SKIP
    """
    from imdb_centrality.app.run import demo

    return demo(a.path_of(out, "out"), a.threads_of(threads), a.progress_of(progress))[1]


def top_closeness(
    edges: Any,
    k: int | None = 10,
    *,
    directed: bool | None = None,
    ties: bool = False,
    measure: Measure = "closeness",
    among: a.StrPath | Iterable[Hashable] | None = None,
    method: Method = "batched",
    header: bool | None = None,
    columns: str | Sequence[str | int] | None = None,
    delimiter: str | None = None,
    comments: bool | None = None,
    encoding: str | None = None,
    threads: int | None = None,
    progress: Progress = SILENT,
) -> pl.DataFrame:
    """The k nodes of greatest closeness in any unweighted graph, exactly.

    A node that reaches r of the n nodes, itself included, at distances that add up to f has the
    closeness (r - 1)^2 / ((n - 1) f). In a directed graph, distances are those from the node. See
    Borassi, Crescenzi and Marino, arXiv 1507.01490.

    Args:
        edges: A networkx or igraph graph; a list, array or frame with a row for each edge; a tuple
            (tails, heads) of two arrays; a scipy sparse matrix, whose every row is a node; or the
            path of a graph file.
        k: How many to rank, or None for all.
        directed: Whether edges go one way only. By default they do not, except in a networkx or
            igraph graph that is directed.
        ties: Whether to add all who tie with the last.
        measure: "closeness", or "harmonic": the sum of 1 / distance to the others, over n - 1.
        among: The nodes to rank, or the path of a file of them.
        method: "batched", "bfscut" (the paper's) or "textbook". All give the same rows.
        columns: The two columns that hold the ends, by heading or by number from 1.
        header, delimiter, comments, encoding: How an edge list is written, if it is guessed
            wrongly: whether its first row names the columns, what parts its cells, whether # and %
            open comments, and the encoding of its text.
        threads: The most threads to use. The default is all cores.
        progress: A `Progress`, which is told of notes and long work. The default is silence.

    Returns:
        The columns rank, id, closeness, mean_distance, reach and farness.

    >>> top_closeness([("a", "b"), ("b", "c")], k=1).row(0)
    (1, 'b', 1.0, 1.0, 3, 2)
    """
    from imdb_centrality.app.graph import flagged, ids_in, search_network
    from imdb_centrality.networks.hints import make_hints
    from imdb_centrality.networks.network import from_edges, from_file
    from imdb_centrality.networks.objects import from_object, is_graph

    top, threads = a.top_of(k, ties, method), a.threads_of(threads)
    progress = a.progress_of(progress)
    check_search(top.k, method)
    check_measure(measure)
    directed = _flag(directed, "directed")
    hints = make_hints(
        _flag(header, "header"),
        columns if columns is None or isinstance(columns, str) else map(str, a.each(columns)),
        None if delimiter is None else a.text_of(delimiter, "delimiter"),
        _flag(comments, "comments"),
        None if encoding is None else a.text_of(encoding, "encoding"),
    )
    if isinstance(among, str | PathLike):
        among = ids_in(a.path_of(among, "among"), progress)
    group = None if among is None else _hashable(a.each(among))
    if isinstance(edges, str | PathLike):
        network = from_file(a.path_of(edges, "edges"), bool(directed), hints, progress)
    else:
        directed = is_graph(edges) if directed is None else directed
        network = from_edges(from_object(edges, hints.columns), directed)
    flags = None if group is None else flagged(network, [group], progress)
    return search_network(network, top.k, top.ties, method, threads, progress, measure, flags)[0]


def _flag(value: Any, name: str) -> bool | None:
    """Text is refused, since "no" would count as true."""
    if value is not None and (isinstance(value, Iterable) or value not in (0, 1)):
        raise CentralityError(f"{name} takes True or False, not {value!r:.40}.")
    return None if value is None else bool(value)


def _hashable(ids: list[Any]) -> list[Hashable]:
    try:
        return list(dict.fromkeys(ids))
    except TypeError as error:
        raise CentralityError(
            "among takes node ids, or a file of them. A list, a set or a dict cannot be an id."
        ) from error
