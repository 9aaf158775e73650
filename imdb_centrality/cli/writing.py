"""Commands that write files."""

from pathlib import Path
from typing import Annotated

import typer

from imdb_centrality.cli import options as o
from imdb_centrality.output.words import counted


def report(
    *,
    out: o.Out = o.DEFAULT_OUT,
    actor: o.Actors = None,
    k: Annotated[int | None, o.text("-k", "K", "How many to show [default: as studied].")] = None,
    about: o.About = None,
    years: o.Years,
    scope: o.Viewed,
) -> None:
    """Write a report, in Markdown and as a web page.

    It covers the years given, or else all that the view has been studied in.

    \b
    Examples:
      imdb-centrality report --out reports/welles --actor "Orson Welles"
      imdb-centrality report --from 1929 --window 10 --out reports/decades
    """
    from imdb_centrality.app.reporting import Brief
    from imdb_centrality.app.run import report

    written = report(scope, years, Brief(out, tuple(actor or ()), k, about))
    scope.progress.note(wrote(written))


def wrote(report: Path) -> str:
    return f"Wrote {report}, and {report.with_suffix('.html').name} beside it to explore."


def export(
    *,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Ends in .parquet or .csv.")],
    year: o.Year = None,
    costars: Annotated[bool, typer.Option("--costars", help="Write pairs of co-stars.")] = False,
    scope: o.Selected,
) -> None:
    """Write a snapshot's credits, or its pairs of co-stars.

    \b
    Examples:
      imdb-centrality export --year 1960 credits.parquet
      imdb-centrality export --year 1960 pairs.csv --costars
    """
    from imdb_centrality.app.export import export

    scope.progress.note(f"Wrote {counted(export(scope, year, file, costars), 'row')} to {file}.")
