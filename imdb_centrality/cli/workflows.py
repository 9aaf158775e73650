"""Commands that go from nothing to a report."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from imdb_centrality.cli import layouts, terminal
from imdb_centrality.cli import options as o
from imdb_centrality.cli.loading import SOURCE_HELP, Loading
from imdb_centrality.cli.output import emit, show
from imdb_centrality.cli.writing import wrote
from imdb_centrality.output.rows import Rows
from imdb_centrality.store.database import Store
from imdb_centrality.store.view import View


def demo(out: o.Out = Path("demo"), threads: o.Threads = None, format: o.Format = "table") -> None:
    """Study an invented film world, offline, and report.

    \b
    Example:
      imdb-centrality demo --out demo
    """
    from imdb_centrality.app.demo import run_demo

    rows, report = run_demo(out, threads, terminal.progress())
    _conclude(rows, format, f"{wrote(report)} Its names are invented.", out / "demo.duckdb", View())


def fetch(
    folder: Annotated[
        Path | None, typer.Argument(metavar="DIR", help="Where to [default: your cache folder].")
    ] = None,
    base_url: o.BaseUrl = None,
) -> None:
    """Download IMDb's three dumps, resuming where it can.

    \b
    Example:
      imdb-centrality fetch dumps
    """
    from imdb_centrality.films.fetch import fetch

    progress = terminal.progress()
    progress.note(f"The dumps are in {fetch(folder, base_url, progress)}.")


def run(
    *,
    source: Annotated[
        Path | None,
        typer.Argument(
            metavar="SOURCE",
            help=f"{SOURCE_HELP} Without it, the dumps that the database holds, or else new ones.",
        ),
    ] = None,
    out: o.Out = o.DEFAULT_OUT,
    actor: o.Actors = None,
    about: o.About = None,
    years: o.Years,
    top: o.Top,
    scope: o.Filtered,
    loading: Loading,
    base_url: o.BaseUrl = None,
    format: o.Format = "table",
) -> None:
    """Fetch, ingest, study and report, skipping what is done.

    \b
    Examples:
      imdb-centrality run
      imdb-centrality run --replace
      imdb-centrality run dumps --every 1 --actor "Meryl Streep"
    """
    from imdb_centrality.app.reporting import Brief
    from imdb_centrality.app.run import load, run

    load(scope.store, source, loading, base_url)
    rows, report = run(scope, years, top, Brief(out, tuple(actor or ()), about=about))
    _conclude(rows, format, wrote(report), scope.store.path, scope.view)


def _conclude(rows: Rows, format: o.FormatName, note: str, db: Path, view: View) -> None:
    """A person gets a summary and what to try next; a program gets all the rows."""
    if format != "table" or not sys.stdout.isatty():
        show(rows, format, layout=layouts.evolution)
        terminal.progress().note(note)
        return
    emit([""])
    show(rows, format, layout=layouts.summary)
    emit([""])
    terminal.progress().note(note)
    emit(layouts.next_steps(rows, Store(db).arguments(), view))
