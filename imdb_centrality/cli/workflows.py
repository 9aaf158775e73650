"""The commands that download, write or serve: from nothing to a report, and each step of that."""

import signal
import sys
from pathlib import Path
from typing import Annotated

import typer

from imdb_centrality.cli import options as o
from imdb_centrality.cli import output, terminal
from imdb_centrality.cli.ingest import SOURCE_HELP, Loading
from imdb_centrality.output.rows import Rows
from imdb_centrality.output.words import counted
from imdb_centrality.store.database import Store
from imdb_centrality.store.view import View


def demo(out: o.Out = Path("demo"), threads: o.Threads = None, format: o.Format = "table") -> None:
    """Study an invented film world, offline, and report.

    \b
    Example:
      imdb-centrality demo --out demo
    """
    from imdb_centrality.app.run import demo

    rows, report = demo(out, threads, terminal.progress())
    _conclude(
        rows, format, f"{_wrote(report)} Its names are invented.", out / "demo.duckdb", View()
    )


def fetch(
    folder: Annotated[
        Path | None, typer.Argument(metavar="DIR", help="Where to [default: your cache folder].")
    ] = None,
    base_url: o.BaseUrl = None,
) -> None:
    """Download IMDb's four dumps, resuming where it can.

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
    top: o.TopWithoutDetails,
    scope: o.ViewWithoutGenres,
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
    from imdb_centrality.app.report import ReportOptions
    from imdb_centrality.app.run import load, run

    load(scope.store, source, loading, base_url)
    rows, report = run(scope, years, top, ReportOptions(out, tuple(actor or ()), about=about))
    _conclude(rows, format, _wrote(report), scope.store.path, scope.view)


def _conclude(rows: Rows, format: o.FormatName, note: str, db: Path, view: View) -> None:
    """A person gets a summary and what to try next; a program gets all the rows."""
    if format != "table" or not sys.stdout.isatty():
        output.show(rows, format, layout=output.evolution)
        terminal.progress().note(note)
        return
    output.emit([""])
    output.show(rows, format, layout=output.summary)
    output.emit([""])
    terminal.progress().note(note)
    output.emit(output.next_steps(rows, Store(db).arguments(), view))


def report(
    *,
    out: o.Out = o.DEFAULT_OUT,
    actor: o.Actors = None,
    k: Annotated[int | None, o.text("-k", "K", "How many to show [default: as studied].")] = None,
    about: o.About = None,
    years: o.Years,
    scope: o.FullView,
) -> None:
    """Write a report, in Markdown and as a web page.

    It covers the years given, or else all that the view has been studied in.

    \b
    Examples:
      imdb-centrality report --out reports/welles --actor "Orson Welles"
      imdb-centrality report --from 1929 --window 10 --out reports/decades
    """
    from imdb_centrality.app.report import ReportOptions, report

    written = report(scope, years, ReportOptions(out, tuple(actor or ()), k, about))
    scope.progress.note(_wrote(written))


def _wrote(report: Path) -> str:
    return f"Wrote {report}, and {report.with_suffix('.html').name} beside it to explore."


def export(
    *,
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="Ends in .parquet, .csv or .graphml.")
    ],
    year: o.Year = None,
    costars: Annotated[bool, typer.Option("--costars", help="Write pairs of co-stars.")] = False,
    k: Annotated[
        int | None, o.text("-k", "K", "In a graph, only the top K and the links among them.")
    ] = None,
    scope: o.FullView,
) -> None:
    """Write a snapshot's credits, co-stars or graph to a file.

    \b
    Examples:
      imdb-centrality export --year 1960 credits.parquet
      imdb-centrality export --year 1960 pairs.csv --costars
      imdb-centrality export --year 1960 -k 200 top.graphml
    """
    from imdb_centrality.app.export import export

    noun = "edge" if file.suffix.lower() == ".graphml" else "row"
    scope.progress.note(f"Wrote {counted(export(scope, year, file, costars, k), noun)} to {file}.")


def serve(
    port: Annotated[int, o.text("--port", "N", "The port, or 0 for any that is free.")] = 8000,
    host: Annotated[
        str, o.text("--host", "ADDRESS", "Where to listen. The default is this machine alone.")
    ] = "127.0.0.1",
    opens_browser: Annotated[bool, typer.Option("--open", help="Open it in a browser.")] = False,
    db: o.Db = o.DEFAULT_DB,
    threads: o.Threads = None,
) -> None:
    """Answer questions in a browser, and as JSON.

    \b
    Examples:
      imdb-centrality serve --open
      imdb-centrality serve --db demo/demo.duckdb --port 0
    """
    from imdb_centrality.server import serve

    # A service manager stops it in this way, and any temporary copy should be removed then too.
    signal.signal(signal.SIGTERM, lambda *_: signal.raise_signal(signal.SIGINT))
    serve(Store(db, terminal.progress(), threads), host, port, opens_browser)
