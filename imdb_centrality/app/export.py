"""`export`: a snapshot's edges as a file, for other tools."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from math import comb
from pathlib import Path
from typing import IO

import numpy as np
import polars as pl

from imdb_centrality import options as o
from imdb_centrality.app.loader import SnapshotLoader
from imdb_centrality.app.own_files import move_in_export, refuse_inputs
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.top import TopOptions, ranked_within
from imdb_centrality.app.years import year_or_last
from imdb_centrality.compiler.loading import load_kernels
from imdb_centrality.errors import CentralityError
from imdb_centrality.graph.costars import costar_pieces, weighted_pairs
from imdb_centrality.graph.films import FilmGraph
from imdb_centrality.output.escape import FORMULA
from imdb_centrality.output.graphml import write_graphml
from imdb_centrality.output.message import Message
from imdb_centrality.store import duck
from imdb_centrality.system.files import cannot_write, is_folder, scratch_beside, start_draft

_MANY_PAIRS = 1_000_000


def export(scope: Scope, year: int | None, file: Path, costars: bool, k: int | None = None) -> int:
    """Write a snapshot's credits, its co-star pairs or its graph. Returns the number of edges."""
    store, suffix = scope.store, file.suffix.lower()
    if suffix not in (".csv", ".parquet", ".graphml"):
        raise CentralityError(
            f"The format of {file} is unclear. End its name in .csv, .parquet or .graphml."
        )
    if k is not None and suffix != ".graphml":
        raise CentralityError(
            Message("{} is for a graph. End the name of {} in .graphml.", o.K, file)
        )
    if k is None and (scope.view.among or scope.view.measure != "closeness"):
        raise CentralityError(
            Message("Here {} and {} only choose the top. Give {} as well.", o.AMONG, o.MEASURE, o.K)
        )
    year = year_or_last(scope, year)
    if is_folder(file):
        raise CentralityError(f"{file} is a folder. Name a file.")
    refuse_inputs(store, [file])
    top = None
    if k is not None:
        k = TopOptions(k).k
        top = ranked_within(scope, [year], k).frame().head(k)
    with scratch_beside(file) as scratch, store.progress.task("Exporting"):
        draft = scratch / "draft"
        try:
            with start_draft(draft, file).open("wb") as output:
                if suffix == ".graphml":
                    edges = _write_graph(scope, year, top, output)
                else:
                    frames = _pairs(scope, year) if costars else [_credits(scope, year)]
                    edges = _write_table(frames, suffix, scratch, output)
        except pl.exceptions.ComputeError as error:  # How polars reports a failed Parquet write.
            raise cannot_write(file, error) from error
        move_in_export(store, draft, file)
    return edges


def _write_table(frames: Iterable[pl.DataFrame], suffix: str, scratch: Path, to: IO[bytes]) -> int:
    """Write the frames as one table. They are spooled to disk, as they may not fit in memory."""
    parts: list[IO[bytes]] = []
    rows = 0
    with ExitStack() as stack:
        for frame in frames:
            (path := scratch / f"part-{len(parts)}").touch(0o600)
            with path.open("wb") as part:
                frame.write_parquet(part, compression="lz4")
            parts.append(stack.enter_context(path.open("rb")))
            rows += len(frame)
        if suffix == ".csv":
            pl.scan_parquet(parts).with_columns(_formulas_escaped(pl.col(pl.String))).sink_csv(to)
        else:
            pl.scan_parquet(parts).sink_parquet(to)
    return rows


def _write_graph(scope: Scope, year: int, top: pl.DataFrame | None, to: IO[bytes]) -> int:
    """The co-star graph of everyone, or of those in some rows of `top`."""
    snapshot, nodes = _snapshot(scope, year)
    credits = np.bincount(snapshot.graph.members.targets)
    nodes = nodes.select("id", label="name", films=credits).with_row_index("node")
    if top is not None:
        nodes = nodes.join(top.select("id", "rank", scope.view.measure), on="id").sort("node")
        snapshot = snapshot.among(nodes["node"].to_numpy())
    _note_size(scope, snapshot, "edges")
    return write_graphml(to, nodes.drop("node"), weighted_pairs(snapshot.graph))


def _snapshot(scope: Scope, year: int) -> tuple[FilmGraph, pl.DataFrame]:
    """The graph, and the id and name of each of its nodes."""
    load_kernels(scope.progress, scope.threads)
    snapshot = SnapshotLoader(scope, [year]).union
    if not snapshot.graph.size:
        raise scope.nobody_to_rank(year)
    with scope.store.read() as connection:
        people = duck.frame(connection, "select id, name from people order by actor")
    return snapshot, people[snapshot.actors]


def _credits(scope: Scope, year: int) -> pl.DataFrame:
    first = scope.view.film_years(year).start
    sql, parameters = duck.statement("named_edges", **scope.parameters(first=first, last=year))
    with scope.store.read() as connection:
        credits = duck.frame(connection, sql, **parameters)
    if credits.is_empty():
        raise scope.nobody_to_rank(year)
    return credits


def _pairs(scope: Scope, year: int) -> Iterator[pl.DataFrame]:
    snapshot, people = _snapshot(scope, year)
    if isolated := np.count_nonzero(~snapshot.graph.has_neighbour()):
        scope.progress.note(
            f"A list of pairs leaves out {scope.shown.count(int(isolated))} with no link. So "
            f"`graph` will find n below {snapshot.graph.size:,}, and so higher scores. A .graphml "
            "file has everyone."
        )
    _note_size(scope, snapshot, "rows")
    ids = people["id"]
    for start, piece in costar_pieces(snapshot.graph):
        tails = start + np.repeat(np.arange(piece.rows), piece.degrees())
        once = tails < piece.targets
        yield pl.DataFrame(
            {"source": ids.gather(tails[once]), "target": ids.gather(piece.targets[once])}
        )


def _note_size(scope: Scope, snapshot: FilmGraph, unit: str) -> None:
    """Counting the pairs exactly would take about as long as writing them."""
    casts = snapshot.graph.members.degrees().astype(np.int64)
    if (most := min(int(casts @ (casts - 1)) // 2, comb(snapshot.graph.size, 2))) >= _MANY_PAIRS:
        scope.progress.note(f"Writing up to {most:,} {unit}, one for each pair. Ctrl-C stops it.")


def _formulas_escaped(text: pl.Expr) -> pl.Expr:
    """Text that no spreadsheet takes for a formula: `escape.spreadsheet`, for whole columns."""
    return text.str.replace(f"({FORMULA})", "'$1")
