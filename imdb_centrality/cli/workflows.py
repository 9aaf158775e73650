"""Commands that go from nothing to a report."""

from pathlib import Path
from typing import Annotated

import typer

from imdb_centrality.cli import options as o
from imdb_centrality.cli import terminal
from imdb_centrality.cli.loading import SOURCE_HELP, Loading
from imdb_centrality.cli.output import show_study
from imdb_centrality.output.formats import as_table
from imdb_centrality.search.methods import check_search


def demo(out: o.Out = Path("demo"), threads: o.Threads = None, format: o.Format = "table") -> None:
    """Study an invented film world, offline, and write its report.

    \b
    Example:
      imdb-centrality demo --out demo
    """
    from imdb_centrality.app.demo import run_demo

    progress = terminal.progress()
    rows, report = run_demo(out, threads, progress)
    show_study(rows, format)
    progress.note(f"Wrote {report}. Its names are invented.")
    progress.note(f"To ask more of this data, add --db {out / 'demo.duckdb'} to any command.")


def fetch(
    folder: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="Where to [default: your cache folder].")
    ] = None,
    base_url: o.BaseUrl = None,
) -> None:
    """Download IMDb's three dumps, resuming or skipping where it can.

    \b
    Example:
      imdb-centrality fetch dumps
    """
    from imdb_centrality.films.fetch import fetch

    progress = terminal.progress()
    progress.note(f"The dumps are in {fetch(folder, base_url, progress)}.")


def run(
    loading: Loading,
    source: Annotated[
        Path | None, typer.Argument(metavar="[SOURCE]", help=f"{SOURCE_HELP} [default: fetch]")
    ] = None,
    out: o.Out = o.DEFAULT_OUT,
    actor: o.Actors = None,
    start: o.From = None,
    end: o.To = None,
    every: o.Every = None,
    years: o.Years = None,
    k: o.K = 10,
    ties: o.Ties = False,
    method: o.Method = "batched",
    base_url: o.BaseUrl = None,
    db: o.Db = o.DEFAULT_DB,
    threads: o.Threads = None,
    format: o.Format = "table",
) -> None:
    """Fetch, ingest, study and report, skipping what is already done.

    \b
    Examples:
      imdb-centrality run
      imdb-centrality run dumps --every 1 --actor "Meryl Streep" --out reports/yearly
    """
    from imdb_centrality.app.rankings import rankings
    from imdb_centrality.app.years import study_years
    from imdb_centrality.films.fetch import fetch
    from imdb_centrality.films.ingest import ingest
    from imdb_centrality.report.write import write_report
    from imdb_centrality.store.database import Store

    check_search(k, method)
    chosen, progress = o.parse_years(years), terminal.progress()
    source = source or fetch(None, base_url, progress)
    for line in as_table(ingest(source, db, loading, progress)):
        progress.note(line)
    store = Store(db, progress)
    rows = rankings(store, study_years(store, start, end, every, chosen), k, ties, method, threads)
    report = write_report(store, out, actor or [], k, None, threads)
    show_study(rows, format)
    progress.note(f"Wrote {report}.")
