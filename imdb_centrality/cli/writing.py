"""Commands that write files."""

from pathlib import Path
from typing import Annotated

import typer

from imdb_centrality.cli import options as o
from imdb_centrality.cli import terminal
from imdb_centrality.store.database import Store


def report(
    out: o.Out = o.DEFAULT_OUT,
    actor: o.Actors = None,
    k: Annotated[
        int | None, typer.Option("-k", metavar="K", help="How many to show [default: as studied].")
    ] = None,
    about: Annotated[
        str | None,
        typer.Option(metavar="TEXT", help="A note on the data, to stand under the title."),
    ] = None,
    db: o.Db = o.DEFAULT_DB,
    threads: o.Threads = None,
) -> None:
    """Write a Markdown report on the studied years, with figures and CSV files.

    \b
    Example:
      imdb-centrality report --out reports/welles --actor "Orson Welles"
    """
    from imdb_centrality.report.write import write_report

    store = Store(db, terminal.progress())
    store.progress.note(f"Wrote {write_report(store, out, actor or [], k, about, threads)}.")


def export(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Ends in .parquet or .csv.")],
    year: o.Year = None,
    costars: Annotated[bool, typer.Option("--costars", help="Write pairs of co-stars.")] = False,
    db: o.Db = o.DEFAULT_DB,
) -> None:
    """Write a snapshot's actor-film edges, or its co-star pairs.

    \b
    Examples:
      imdb-centrality export --year 1960 credits.parquet
      imdb-centrality export --year 1960 pairs.csv --costars
    """
    from imdb_centrality.app.export import export

    store = Store(db, terminal.progress())
    store.progress.note(f"Wrote {export(store, year, file, costars):,} rows to {file}.")
