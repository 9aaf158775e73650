"""`export`: a snapshot's edges as a file, for other tools."""

from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import IO

import numpy as np
import polars as pl

from imdb_centrality.app.loader import SnapshotLoader
from imdb_centrality.app.own_files import move_in_export, refuse_inputs
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.years import year_or_last
from imdb_centrality.compiler.jit import load_kernels
from imdb_centrality.errors import CentralityError
from imdb_centrality.graph.costars import costar_pieces
from imdb_centrality.output.escape import FORMULA
from imdb_centrality.store import duck
from imdb_centrality.system.files import cannot_write, is_folder, scratch_beside


def export(scope: Scope, year: int | None, file: Path, costars: bool) -> int:
    """Write the credits, or the co-star pairs, of a snapshot. Returns the number of rows."""
    store, suffix = scope.store, file.suffix.lower()
    if suffix not in (".csv", ".parquet"):
        raise CentralityError(f"The format of {file} is unclear. End its name in .csv or .parquet.")
    year = year_or_last(scope, year)
    if is_folder(file):
        raise CentralityError(f"{file} is a folder. Name a file.")
    refuse_inputs(store, [file])
    with scratch_beside(file) as scratch, store.progress.task("Exporting"), ExitStack() as stack:
        parts: list[IO[bytes]] = []
        rows = 0
        try:
            for frame in _pairs(scope, year) if costars else [_credits(scope, year)]:
                with (path := scratch / f"part-{len(parts)}").open("wb") as part:
                    frame.write_parquet(part, compression="lz4")
                parts.append(stack.enter_context(path.open("rb")))
                rows += len(frame)
            everything = pl.scan_parquet(parts)
            with (scratch / "whole").open("wb") as whole:
                if suffix == ".csv":
                    everything.with_columns(_defused(pl.col(pl.String))).sink_csv(whole)
                else:
                    everything.sink_parquet(whole)
        except pl.exceptions.ComputeError as error:  # How polars reports a failed Parquet write.
            raise cannot_write(file, error) from error
        move_in_export(store, scratch / "whole", file)
    return rows


def _credits(scope: Scope, year: int) -> pl.DataFrame:
    first = scope.view.film_years(year).start
    sql, parameters = duck.statement("named_edges", **scope.parameters(first=first, last=year))
    with scope.store.read() as connection:
        credits = duck.frame(connection, sql, **parameters)
    if credits.is_empty():
        raise scope.nobody_to_rank(year)
    return credits


def _pairs(scope: Scope, year: int) -> Iterator[pl.DataFrame]:
    load_kernels(scope.progress)
    snapshot = SnapshotLoader(scope, [year]).whole
    if not snapshot.graph.size:
        raise scope.nobody_to_rank(year)
    if isolated := np.count_nonzero(~snapshot.graph.has_neighbour()):
        scope.progress.note(
            f"A list of pairs leaves out {scope.shown.count(int(isolated))} with no link. So "
            f"`graph` will find n below {snapshot.graph.size:,}, and so higher scores."
        )
    with scope.store.read() as connection:
        people = duck.frame(connection, "select id from people order by actor")
    ids = people["id"].gather(snapshot.actors)
    for start, piece in costar_pieces(snapshot.graph):
        tails = start + np.repeat(np.arange(piece.rows), piece.degrees())
        once = tails < piece.targets
        yield pl.DataFrame(
            {"source": ids.gather(tails[once]), "target": ids.gather(piece.targets[once])}
        )


def _defused(text: pl.Expr) -> pl.Expr:
    """Text that no spreadsheet takes for a formula: `escape.spreadsheet`, for whole columns."""
    return text.str.replace(f"({FORMULA})", "'$1")
