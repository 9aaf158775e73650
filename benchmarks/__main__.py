"""The product and its peers in one run."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from benchmarks import networks
from benchmarks.commands import Commands
from benchmarks.inputs import Inputs
from benchmarks.measure import print_machine
from benchmarks.searches import Case, Searches
from benchmarks.tables import film_tables


def main(
    scale: Annotated[float, typer.Option(help="Of the invented dumps; 1 is IMDb's size.")] = 0.1,
    source: Annotated[
        list[str] | None, typer.Option(metavar="PATH:YEAR", help="Also race the peer on this.")
    ] = None,
    only: Annotated[
        str | None,
        typer.Option(help="Sections to run, such as peers,commands [default: all]."),
    ] = None,
    slow: Annotated[
        bool, typer.Option("--slow", help="Add the peer on the largest snapshot, and top --all.")
    ] = False,
    work: Annotated[Path, typer.Option(help="Where inputs are made and kept.")] = Path(
        "build/bench"
    ),
    graphs: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Holds the paper's networks.")
    ] = None,
    threads: int = 2,
    repeats: int = 3,
) -> None:
    """Print Markdown tables of median times, ratios and peak memory. Run nothing else meanwhile."""
    work.mkdir(parents=True, exist_ok=True)
    inputs = Inputs(work, scale)
    searches = Searches(inputs, threads, repeats)
    commands = Commands(searches)

    def peers() -> None:
        given = [text.rpartition(":") for text in source or []]
        cases = [Case(inputs.database(Path(path)), int(year)) for path, _, year in given]
        cases += [searches.invented("paper", 1960), searches.invented("today", 1980)]
        searches.against_peers([*cases, searches.invented("paper")] if slow else cases)

    sections: dict[str, Callable[[], None]] = {
        "peers": peers,
        "commands": commands.main_jobs,
        "ingest": commands.ingest,
        "start": commands.start_up,
        "k": searches.by_k_and_threads,
        "size": searches.by_size,
        "yearly": commands.yearly,
        "questions": lambda: commands.questions(slow),
        "legacy": commands.legacy,
        "tables": lambda: film_tables(work, repeats),
        "shapes": searches.on_hard_shapes,
        "edges": lambda: networks.large_edge_list(work, threads, repeats),
        "networkx": lambda: networks.inside_networkx(graphs, repeats),
    }
    chosen = only.split(",") if only else list(sections)
    if unknown := {*chosen} - {*sections}:
        raise typer.BadParameter(f"There is no section {min(unknown)!r}.", param_hint="--only")
    print_machine(threads)
    for name in chosen:
        sections[name]()


if __name__ == "__main__":
    typer.run(main)
