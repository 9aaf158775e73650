"""Commands that bring data in."""

from pathlib import Path
from typing import Annotated, Any

import typer

from imdb_centrality.cli import options as o
from imdb_centrality.cli import terminal
from imdb_centrality.cli.output import show, show_study
from imdb_centrality.formats import as_table
from imdb_centrality.methods import check_search
from imdb_centrality.progress import Progress
from imdb_centrality.rows import Rows

_SOURCE_HELP = "A folder of IMDb's dumps or legacy lists, or a credits table."
_FILTER = ("preset", "types", "genres", "exclude_genres", "roles", "adult")


def demo(out: o.Out = Path("demo"), threads: o.Threads = None, format: o.Format = "table") -> None:
    """Study an invented film world, offline, and write its report.

    \b
    Example:
      imdb-centrality demo --out demo
    """
    from imdb_centrality.report.demo import run_demo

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
    from imdb_centrality.sources.fetch import fetch

    progress = terminal.progress()
    progress.note(f"The dumps are in {fetch(folder, base_url, progress)}.")


def ingest(
    context: typer.Context,
    source: Annotated[Path, typer.Argument(metavar="SOURCE", help=_SOURCE_HELP)],
    replace: o.Replace = False,
    preset: o.Preset = "default",
    types: o.Types = None,
    genres: o.Genres = None,
    exclude_genres: o.ExcludeGenres = None,
    roles: o.Roles = None,
    adult: o.Adult = None,
    actor_column: o.Column = None,
    title_column: o.Column = None,
    year_column: o.Column = None,
    actor_id_column: o.Column = None,
    title_id_column: o.Column = None,
    genres_column: o.Column = None,
    encoding: o.Encoding = None,
    invented: o.Invented = False,
    db: o.Db = o.DEFAULT_DB,
    format: o.Format = "table",
) -> None:
    """Load and filter a source, and say what was kept and dropped.

    \b
    Examples:
      imdb-centrality ingest dumps
      imdb-centrality ingest lists --preset paper --db paper.duckdb
      imdb-centrality ingest casts.csv --actor-column Star --genres western --replace
    """
    show(_load(source, db, context.params, terminal.progress()), format)


def run(
    context: typer.Context,
    source: Annotated[
        Path | None, typer.Argument(metavar="[SOURCE]", help=f"{_SOURCE_HELP} [default: fetch]")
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
    replace: o.Replace = False,
    preset: o.Preset = "default",
    types: o.Types = None,
    genres: o.Genres = None,
    exclude_genres: o.ExcludeGenres = None,
    roles: o.Roles = None,
    adult: o.Adult = None,
    actor_column: o.Column = None,
    title_column: o.Column = None,
    year_column: o.Column = None,
    actor_id_column: o.Column = None,
    title_id_column: o.Column = None,
    genres_column: o.Column = None,
    encoding: o.Encoding = None,
    invented: o.Invented = False,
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
    from imdb_centrality.analysis.rankings import rankings
    from imdb_centrality.analysis.years import study_years
    from imdb_centrality.report.write import write_report
    from imdb_centrality.sources.fetch import fetch
    from imdb_centrality.store.database import Store

    check_search(k, method)
    chosen, progress = o.parse_years(years), terminal.progress()
    source = source or fetch(None, base_url, progress)
    for line in as_table(_load(source, db, context.params, progress)):
        progress.note(line)
    store = Store(db, progress)
    rows = rankings(store, study_years(store, start, end, every, chosen), k, ties, method, threads)
    report = write_report(store, out, actor or [], k, None, threads)
    show_study(rows, format)
    progress.note(f"Wrote {report}.")


def _load(source: Path, db: Path, given: dict[str, Any], progress: Progress) -> Rows:
    """Ingest by the options that `ingest` and `run` share, and return the account."""
    from imdb_centrality.sources.filter import make_filter
    from imdb_centrality.store.ingest import Reading, ingest

    columns = {
        name.removesuffix("_column"): heading
        for name, heading in given.items()
        if name.endswith("_column") and heading is not None
    }
    filter = make_filter(**{name: given[name] for name in _FILTER})
    reading = Reading(given["encoding"], columns, given["invented"])
    return ingest(source, db, filter, reading, given["replace"], progress)
