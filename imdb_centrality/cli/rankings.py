"""Commands about rankings and what they cost."""

from typing import Annotated

import typer

from imdb_centrality.app import fits, rankings
from imdb_centrality.app.years import study_years
from imdb_centrality.cli import layouts
from imdb_centrality.cli import options as o
from imdb_centrality.cli.output import show
from imdb_centrality.search.methods import EVERYONE, Method


def study(years: o.Years, top: o.Top, scope: o.Viewed, format: o.Format = "table") -> None:
    """Rank each snapshot, and show how the ranking evolves.

    \b
    Examples:
      imdb-centrality study
      imdb-centrality study --from 1929 --window 10 --among actresses
      imdb-centrality study --every 1 -k 100 --format csv > yearly.csv
    """
    show(rankings.study(scope, study_years(scope, years), top), format, scope, layouts.evolution)


def top(
    *,
    year: o.Year = None,
    k: Annotated[int | None, o.text("-k", "K", "How many [default: 10].")] = None,
    everyone: Annotated[
        bool, typer.Option("--all", help="Rank every actor. It resumes after a stop.")
    ] = False,
    ties: o.Ties = False,
    method: o.Method = "batched",
    scope: o.Viewed,
    format: o.Format = "table",
) -> None:
    """Show one year's ranking.

    \b
    Examples:
      imdb-centrality top --year 2000 -k 25
      imdb-centrality top --year 1999 --window 10 --genres horror
      imdb-centrality top --all --format csv > everyone.csv
    """
    if everyone and k is not None:
        raise typer.BadParameter("Give either -k or --all.")
    if k is None:
        k = EVERYONE if everyone else 10
    show(rankings.top_of(scope, year, rankings.Top(k, ties, method)), format, scope)


def movers(
    *,
    start: Annotated[
        int | None, o.text("--from", "Y", "The earlier year [default: one step before].")
    ] = None,
    end: o.To = None,
    k: Annotated[int, o.text("-k", "K", "Take the top K of either year.")] = 10,
    scope: o.Viewed,
    format: o.Format = "table",
) -> None:
    """Show who rose and who fell between two years.

    \b
    Example:
      imdb-centrality movers --from 1970 --to 1980 -k 20
    """
    from imdb_centrality.app.movers import movers

    show(movers(scope, start, end, k), format, scope)


def snapshots(
    *,
    forget: Annotated[
        str | None, o.text("--forget", "Y,Y", "Drop these years from the studied ones.")
    ] = None,
    scope: o.Viewed,
    format: o.Format = "table",
) -> None:
    """List a view's stored searches, with sizes and costs.

    \b
    Examples:
      imdb-centrality snapshots --format markdown
      imdb-centrality snapshots --forget 1973
    """
    show(rankings.snapshots(scope, o.parse_years(forget, "--forget") or ()), format, scope)


def fit(
    *,
    years: o.Years,
    k: Annotated[int | None, o.text("-k", "K", "Of the searches [default: as studied].")] = None,
    method: Annotated[
        Method | None,
        typer.Option(
            metavar="NAME",
            case_sensitive=False,
            help="batched, bfscut or textbook [default: as studied].",
        ),
    ] = None,
    scope: o.Viewed,
    format: o.Format = "table",
) -> None:
    """Fit the cost of a search against n.

    Each point is a search of one year alone. Any that is missing is made, and kept. The years are
    those given, or else the studied ones.

    \b
    Examples:
      imdb-centrality fit
      imdb-centrality fit --method bfscut --to 1980
    """
    show(fits.fit(scope, years, method, k), format, scope)
