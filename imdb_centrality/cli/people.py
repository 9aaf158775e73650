"""Commands about named people."""

from typing import Annotated

import typer

from imdb_centrality.app import places
from imdb_centrality.cli import layouts, terminal
from imdb_centrality.cli import options as o
from imdb_centrality.cli.output import show
from imdb_centrality.store import people
from imdb_centrality.store.database import Store


def actor(
    *,
    who: Annotated[list[str], typer.Argument(metavar="WHO", help="Names, ids or IMDb addresses.")],
    years: o.Years,
    exact: Annotated[
        bool,
        typer.Option("--exact", help="Compute low ranks in large snapshots, not estimate them."),
    ] = False,
    scope: o.Viewed,
    format: o.Format = "table",
) -> None:
    """Show actors' ranks in the years given, or else in the studied ones.

    \b
    Examples:
      imdb-centrality actor "Kevin Bacon"
      imdb-centrality actor "Bette Davis" "Joan Crawford" --among actresses
      imdb-centrality actor nm0000102 --from 1980 --every 1 --exact
    """
    show(places.actor(scope, who, years, exact), format, scope, layouts.places)


def why(*, who: o.Who, year: o.Year = None, scope: o.Measured, format: o.Format = "table") -> None:
    """Show which films an actor's place depends on.

    \b
    Example:
      imdb-centrality why "Bruce Lee" --year 1973
    """
    from imdb_centrality.app.reasons import why

    show(why(scope, who, year), format, scope)


def distances(
    *,
    who: o.Who,
    year: o.Year = None,
    at: Annotated[int | None, o.text("--at", "D", "List the people at this distance.")] = None,
    scope: o.Selected,
    format: o.Format = "table",
) -> None:
    """Count the actors at each distance from one.

    \b
    Examples:
      imdb-centrality distances "Kevin Bacon"
      imdb-centrality distances "Bacon, Kevin" --year 1990 --at 1
    """
    from imdb_centrality.app.chains import distances

    show(distances(scope, who, year, at), format, scope)


def path(
    *,
    who: o.Who,
    whom: Annotated[
        str | None, typer.Argument(metavar="WHOM", help="The other end [default: Kevin Bacon].")
    ] = None,
    year: o.Year = None,
    scope: o.Selected,
    format: o.Format = "table",
) -> None:
    """Show a shortest chain of films between two actors.

    \b
    Examples:
      imdb-centrality path "Orson Welles"
      imdb-centrality path "Mae West" "Bruce Lee" --year 1975
    """
    from imdb_centrality.app.chains import path

    show(path(scope, who, whom, year), format, scope)


def search(
    text: Annotated[str, typer.Argument(metavar="TEXT", help="A name, or a part of one.")],
    limit: Annotated[int, typer.Option(metavar="N", help="The most people to list.")] = 20,
    db: o.Db = o.DEFAULT_DB,
    format: o.Format = "table",
) -> None:
    """Find people by name, in any order, even with typos.

    \b
    Example:
      imdb-centrality search "kevin bakon"
    """
    show(people.search(Store(db, terminal.progress()), text, limit), format)
