"""Options that several commands share, declared once."""

import os
from pathlib import Path
from typing import Annotated, Literal

import typer

from imdb_centrality.app import rankings, years
from imdb_centrality.app.scope import Scope, make_view
from imdb_centrality.cli import terminal
from imdb_centrality.cli.groups import Group
from imdb_centrality.search import methods
from imdb_centrality.store.database import DEFAULT_PATH, PATH_VARIABLE, Store

DEFAULT_DB = DEFAULT_PATH
DEFAULT_OUT = Path("reports/latest")

FormatName = Literal["table", "json", "csv", "markdown"]


def text(flag: str, metavar: str, help: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(flag, metavar=metavar, help=help)
    return option


def _limit_polars(threads: int | None) -> int | None:
    """polars has one pool for the whole process, and reads its size only when it is imported."""
    if threads is not None:
        os.environ["POLARS_MAX_THREADS"] = str(threads)
    return threads


Db = Annotated[
    Path, typer.Option("--db", metavar="PATH", envvar=PATH_VARIABLE, help="The database.")
]
Format = Annotated[
    FormatName,
    typer.Option(
        "--format", metavar="NAME", case_sensitive=False, help="table, json, csv or markdown."
    ),
]
Threads = Annotated[
    int | None,
    typer.Option(
        min=1,
        metavar="N",
        callback=_limit_polars,
        help="The most threads to use [default: all cores].",
    ),
]
K = Annotated[int, text("-k", "K", "How many to rank.")]
Ties = Annotated[bool, typer.Option("--ties", help="Add all who tie with the last.")]
Method = Annotated[
    methods.Method,
    typer.Option(
        metavar="NAME",
        case_sensitive=False,
        help="batched, bfscut or textbook: the same rows at other costs.",
    ),
]
Measure = Annotated[
    methods.Measure,
    typer.Option(metavar="NAME", case_sensitive=False, help="closeness or harmonic."),
]
Who = Annotated[str, typer.Argument(metavar="WHO", help="A name, an id or an IMDb address.")]
Out = Annotated[Path, text("--out", "DIR", "The folder to write to.")]
Actors = Annotated[
    list[str] | None,
    text("--actor", "WHO", "Follow this actor; may be repeated [default: Kevin Bacon]."),
]
About = Annotated[
    str | None, text("--about", "TEXT", "A note on the data, such as its credit, under the title.")
]
BaseUrl = Annotated[str | None, text("--base-url", "URL", "A mirror to download from.")]
Encoding = Annotated[str | None, text("--encoding", "NAME", "The encoding, if it cannot be told.")]

Year = Annotated[int | None, text("--year", "Y", "The snapshot [default: the last year].")]
To = Annotated[int | None, text("--to", "Y", "The last year [default: the last with films].")]


def _scope(
    window: Annotated[
        int | None, text("--window", "N", "Only the films of N years, up to each snapshot.")
    ] = None,
    genres: Annotated[
        str | None, text("--genres", "LIST", "Only films with one of these genres.")
    ] = None,
    among: Annotated[
        list[str] | None,
        text(
            "--among",
            "LIST",
            "Rank only those in all of these: actresses, living, active, or a file of names.",
        ),
    ] = None,
    measure: Measure = "closeness",
    db: Db = DEFAULT_DB,
    threads: Threads = None,
) -> Scope:
    return Scope(Store(db, terminal.progress(), threads), make_view(window, genres, among, measure))


def _years(
    start: Annotated[int | None, text("--from", "Y", "The first year [default: 1940].")] = None,
    end: To = None,
    every: Annotated[
        int | None, text("--every", "N", "Years between snapshots [default: the window, or 5].")
    ] = None,
    only: Annotated[str | None, text("--years", "Y,Y", "These years only.")] = None,
    year: Annotated[int | None, text("--year", "Y", "This year only.")] = None,
) -> years.Years:
    return years.Years(start, end, every, years.one_or_several(year, parse_years(only, "--years")))


def _top(k: K = 10, ties: Ties = False, method: Method = "batched") -> rankings.Top:
    return rankings.Top(k, ties, method)


def parse_years(text: str | None, flag: str) -> tuple[int, ...] | None:
    if text is None:
        return None
    try:
        return tuple(int(year) for year in text.replace(",", " ").split())
    except ValueError:
        raise typer.BadParameter(f"{text!r} is not like 1980,2000.", param_hint=flag) from None


# A view and its database: whole, or with just the options that have a meaning for a command.
Viewed = Annotated[Scope, Group(_scope)]
Measured = Annotated[Scope, Group(_scope, without=("among",))]
Selected = Annotated[Scope, Group(_scope, without=("among", "measure"))]
Filtered = Annotated[Scope, Group(_scope, without=("genres",))]  # There it is the filter's.
Years = Annotated[years.Years, Group(_years)]
Top = Annotated[rankings.Top, Group(_top)]
