"""Commands about one or two people."""

from typing import Annotated

import typer

from imdb_centrality.app import places
from imdb_centrality.cli import options as o
from imdb_centrality.cli import terminal
from imdb_centrality.cli.output import show, show_places
from imdb_centrality.store import people
from imdb_centrality.store.database import Store


def actor(
    who: o.Who,
    years: o.Years = None,
    exact: Annotated[
        bool,
        typer.Option("--exact", help="Compute low ranks in large snapshots, not estimate them."),
    ] = False,
    db: o.Db = o.DEFAULT_DB,
    threads: o.Threads = None,
    format: o.Format = "table",
) -> None:
    """Show one actor's rank in each studied year.

    \b
    Examples:
      imdb-centrality actor "Kevin Bacon"
      imdb-centrality actor nm0000102 --years 1980,2000 --exact
    """
    store = Store(db, terminal.progress())
    show_places(places.actor(store, who, o.parse_years(years), exact, threads), format)


def distances(
    who: o.Who,
    year: o.Year = None,
    at: Annotated[
        int | None, typer.Option(metavar="D", help="List the people at this distance.")
    ] = None,
    db: o.Db = o.DEFAULT_DB,
    threads: o.OneSearch = None,
    format: o.Format = "table",
) -> None:
    """Count the actors at each distance from one: Bacon numbers, for anyone.

    \b
    Examples:
      imdb-centrality distances "Kevin Bacon"
      imdb-centrality distances "Bacon, Kevin" --year 1990 --at 1
    """
    from imdb_centrality.app.chains import distances

    store = Store(db, terminal.progress())
    rows = distances(store, who, year, at)
    if not rows.data:
        store.progress.note(f"Nobody is at distance {at}.")
    show(rows, format)


def path(
    who: o.Who,
    whom: Annotated[str, typer.Argument(metavar="WHO", help="The one at the other end.")],
    year: o.Year = None,
    db: o.Db = o.DEFAULT_DB,
    threads: o.OneSearch = None,
    format: o.Format = "table",
) -> None:
    """Show a shortest chain of films between two actors.

    \b
    Example:
      imdb-centrality path "Kevin Bacon" "Orson Welles"
    """
    from imdb_centrality.app.chains import path

    show(path(Store(db, terminal.progress()), who, whom, year), format)


def search(
    text: Annotated[str, typer.Argument(metavar="TEXT", help="A name, or a part of one.")],
    limit: Annotated[int, typer.Option(metavar="N", help="The most people to list.")] = 20,
    db: o.Db = o.DEFAULT_DB,
    format: o.Format = "table",
) -> None:
    """Find people by name, in any case or order, even with typos.

    \b
    Example:
      imdb-centrality search "kevin bakon"
    """
    show(people.search(Store(db, terminal.progress()), text, limit), format)
