"""The commands, in the order in which the help lists them.

Each imports what it needs when it runs, so that the help and stored results appear at once.
"""

from typing import Annotated

import typer

from imdb_centrality import __version__
from imdb_centrality.cli import graph, ingest, questions, workflows
from imdb_centrality.cli.help import PlainCommand, PlainGroup
from imdb_centrality.cli.options import with_groups

app = typer.Typer(
    cls=PlainGroup,
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)

for command in (
    workflows.demo,
    workflows.run,
    workflows.serve,
    workflows.fetch,
    ingest.ingest,
    questions.study,
    questions.top,
    questions.movers,
    questions.actor,
    questions.why,
    questions.distances,
    questions.path,
    questions.search,
    questions.snapshots,
    questions.fit,
    workflows.report,
    workflows.export,
    graph.graph,
):
    app.command(cls=PlainCommand)(with_groups(command))


def _print_version(asked: bool) -> None:
    if asked:
        print(f"imdb-centrality {__version__}")
        raise typer.Exit


@app.callback()
def _main(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Who stood at the centre of the film world, and when.

    \b
    Examples:
      imdb-centrality demo                 a first report, on invented data
      imdb-centrality run                  the same on IMDb's dumps
      imdb-centrality actor "Kevin Bacon"  where he ranks, year by year
    """
