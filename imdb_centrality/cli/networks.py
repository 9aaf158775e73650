"""The command for any graph."""

from pathlib import Path
from typing import Annotated

import typer

from imdb_centrality.cli import options as o
from imdb_centrality.cli import terminal
from imdb_centrality.cli.output import show
from imdb_centrality.output.rows import Rows
from imdb_centrality.search.methods import check_search


def graph(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Two node ids on each line.")],
    directed: Annotated[
        bool, typer.Option("--directed", help="Follow edges one way only.")
    ] = False,
    k: o.K = 10,
    ties: o.Ties = False,
    method: o.Method = "batched",
    stats: Annotated[
        bool, typer.Option("--stats", help="Print the search's cost instead.")
    ] = False,
    header: Annotated[
        bool | None,
        typer.Option("--header/--no-header", help="Whether the first row names the columns."),
    ] = None,
    encoding: o.Encoding = None,
    threads: o.Threads = None,
    format: o.Format = "table",
) -> None:
    """Rank the nodes of any edge list. It needs no database.

    \b
    Examples:
      imdb-centrality graph ca-HepPh.txt.gz
      imdb-centrality graph wiki-Vote.txt --directed --method bfscut --stats
    """
    from imdb_centrality.app.networks import search_network
    from imdb_centrality.networks.network import from_file

    check_search(k, method)
    progress = terminal.progress()
    network = from_file(file, directed, header, encoding, progress)
    ranking, cost = search_network(network, k, ties, method, threads, progress)
    show(Rows.of(cost if stats else ranking), format)
