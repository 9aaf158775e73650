"""Commands about rankings and what they cost."""

from typing import Annotated

import typer

from imdb_centrality.app import fits, rankings
from imdb_centrality.app.years import study_years
from imdb_centrality.cli import options as o
from imdb_centrality.cli import terminal
from imdb_centrality.cli.output import show, show_study
from imdb_centrality.store.database import Store


def study(
    start: o.From = None,
    end: o.To = None,
    every: o.Every = None,
    years: o.Years = None,
    k: o.K = 10,
    ties: o.Ties = False,
    method: o.Method = "batched",
    db: o.Db = o.DEFAULT_DB,
    threads: o.Threads = None,
    format: o.Format = "table",
) -> None:
    """Rank each snapshot, store it, and show how the ranking evolves.

    \b
    Examples:
      imdb-centrality study
      imdb-centrality study --from 1970 --every 1 -k 100 --format csv > yearly.csv
    """
    store = Store(db, terminal.progress())
    chosen = study_years(store, start, end, every, o.parse_years(years))
    show_study(rankings.rankings(store, chosen, k, ties, method, threads), format)


def top(
    year: o.Year = None,
    k: Annotated[
        int | None, typer.Option("-k", metavar="K", help="How many [default: 10].")
    ] = None,
    everyone: Annotated[
        bool, typer.Option("--all", help="Rank every actor. It resumes after a stop.")
    ] = False,
    ties: o.Ties = False,
    method: o.Method = "batched",
    db: o.Db = o.DEFAULT_DB,
    threads: o.Threads = None,
    format: o.Format = "table",
) -> None:
    """Show one year's ranking, computing and storing it if need be.

    \b
    Examples:
      imdb-centrality top --year 2000 -k 25
      imdb-centrality top --all --format csv > everyone.csv
    """
    if everyone and k is not None:
        raise typer.BadParameter("Give either -k or --all.")
    if not everyone and k is None:
        k = 10
    show(rankings.top(Store(db, terminal.progress()), year, k, ties, method, threads), format)


def snapshots(db: o.Db = o.DEFAULT_DB, format: o.Format = "table") -> None:
    """List the stored searches, with their sizes and costs.

    \b
    Example:
      imdb-centrality snapshots --format markdown
    """
    store = Store(db, terminal.progress())
    rows = store.query("snapshots")
    if not rows.data:
        store.progress.note("Nothing is stored yet. Run `imdb-centrality study`.")
    show(rows, format)


def fit(db: o.Db = o.DEFAULT_DB, format: o.Format = "table") -> None:
    """Fit the performance ratio against n, for each stored method and k.

    \b
    Example:
      imdb-centrality study --method bfscut && imdb-centrality fit
    """
    show(fits.fit(Store(db, terminal.progress())), format)
