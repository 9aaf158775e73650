"""Options that several commands share, declared once."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from imdb_centrality.search import methods

DEFAULT_DB = Path("imdb.duckdb")
DEFAULT_OUT = Path("reports/latest")

FormatName = Literal["table", "json", "csv", "markdown"]


def text(flag: str, metavar: str, help: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(flag, metavar=metavar, help=help)
    return option


Db = Annotated[
    Path, typer.Option("--db", metavar="PATH", envvar="IMDB_CENTRALITY_DB", help="The database.")
]
Format = Annotated[
    FormatName, typer.Option("--format", case_sensitive=False, help="How to print the rows.")
]
Threads = Annotated[
    int | None,
    typer.Option(min=1, metavar="N", help="Threads to search with [default: all cores]."),
]
OneSearch = Annotated[  # So that a script can give the same options to every command that searches.
    int | None, typer.Option(min=1, metavar="N", help="Has no effect: this is a single search.")
]
K = Annotated[int, text("-k", "K", "How many to rank.")]
Ties = Annotated[bool, typer.Option("--ties", help="Add all who tie with the last.")]
Method = Annotated[
    methods.Method,
    typer.Option(case_sensitive=False, help="All give the same rows, at other costs."),
]
Who = Annotated[str, typer.Argument(metavar="WHO", help="A name, an id or an IMDb address.")]
Out = Annotated[Path, text("--out", "DIR", "The folder to write to.")]
Actors = Annotated[
    list[str] | None,
    text("--actor", "WHO", "Give this actor a section; may be repeated [default: Kevin Bacon]."),
]
BaseUrl = Annotated[str | None, text("--base-url", "URL", "A mirror to download from.")]

Year = Annotated[int | None, text("--year", "Y", "The snapshot [default: the last year].")]
Years = Annotated[str | None, text("--years", "Y,Y", "These years only.")]
From = Annotated[int | None, text("--from", "Y", "The first year [default: 1940].")]
To = Annotated[int | None, text("--to", "Y", "The last year [default: the last with films].")]
Every = Annotated[int | None, text("--every", "N", "Years between snapshots [default: 5].")]

Encoding = Annotated[str | None, text("--encoding", "NAME", "The encoding, if it cannot be told.")]


def parse_years(text: str | None) -> list[int] | None:
    if text is None:
        return None
    try:
        return [int(year) for year in text.replace(",", " ").split()]
    except ValueError:
        raise typer.BadParameter(f"{text!r} is not like 1980,2000.", param_hint="--years") from None
