"""The paper's rivals beside its own method, on those of its networks that are in a folder."""

from collections.abc import Iterator
from pathlib import Path
from statistics import mean, median
from typing import Annotated

import typer

from benchmarks.measure import print_table, times
from benchmarks.paper import KS, PRINTED, network_files, search
from benchmarks.rivals.components import largest_component
from benchmarks.rivals.okamoto import is_wrong, run_trials, toprank
from benchmarks.rivals.olsen import olsen
from benchmarks.rivals.schedule import schedule
from imdb_centrality.graph.arrays import ArcGraph
from imdb_centrality.networks.network import from_file

CONSTANTS = (1, 0.3, 0.1, 0.03, 0.01, 0)


def main(
    folder: Annotated[Path, typer.Argument(help="Holds NAME.txt or NAME.txt.gz for each network.")],
    sketches: Annotated[int, typer.Option(min=1, help="Seeds for Olsen et al.")] = 5,
    samples: Annotated[int, typer.Option(min=1, help="Seeds for Okamoto et al.")] = 100,
) -> None:
    """Print Markdown tables of arcs visited, in percent of the textbook method's."""
    graphs = {
        name: from_file(file, PRINTED[name].directed).graph
        for name, file in network_files(folder).items()
        if PRINTED[name].olsen
    }
    header = ["Network", "k", "bfscut", "Olsen et al.", "Range", "Quoted", "Olsen et al. / bfscut"]
    rows = (row for name, graph in graphs.items() for row in _olsen(name, graph, sketches))
    print_table(f"Olsen et al.: median and range of {sketches} seeds", header, rows)
    header = ["Network", "k", "Kept", "bfscut", "Quoted", *(f"a = {a}" for a in CONSTANTS)]
    rows = (row for name, graph in graphs.items() for row in _okamoto(name, graph, samples))
    title = f"Okamoto et al., on the largest component: mean of {samples} seeds (wrong answers)"
    print_table(title, header, rows)


def _olsen(name: str, graph: ArcGraph, seeds: int) -> Iterator[list[str]]:
    textbook = search(graph, max(KS), "textbook")
    plans = [schedule(graph, seed) for seed in range(seeds)]
    for k, quoted in zip(KS, PRINTED[name].olsen or (), strict=True):
        answers, right = [olsen(graph, k, plan) for plan in plans], textbook.ranking.top(k)
        totals = zip(right.reach.tolist(), right.farness.tolist(), strict=True)
        best = dict(zip(right.nodes.tolist(), totals, strict=True))
        if any(answer.best != best for answer in answers):
            raise SystemExit(f"On {name}, Olsen et al. and the textbook differ for k = {k}.")
        bfscut = 100 * search(graph, k, "bfscut").arcs / textbook.arcs
        factors = [100 * answer.arcs / textbook.arcs for answer in answers]
        measured = [f"{median(factors):.1f}", f"{min(factors):.1f}–{max(factors):.1f}"]
        lead = times(median(factors) / bfscut)
        yield [name, str(k), f"{bfscut:.3f}", *measured, f"{quoted:.3f}", lead]


def _okamoto(name: str, whole: ArcGraph, seeds: int) -> Iterator[list[str]]:
    """`Kept` is how many of the whole network's best k are among the component's best k."""
    graph, numbers = largest_component(whole)
    textbook = graph.size * len(graph.out.targets)
    samples, farness = run_trials(graph, range(seeds))
    for k, quoted in zip(KS, PRINTED[name].okamoto or (), strict=True):
        bfscut = search(graph, k, "bfscut")
        kept = {*numbers[bfscut.ranking.nodes]} & {*search(whole, k, "bfscut").ranking.nodes[:k]}
        row = [name, str(k), str(len(kept)), f"{100 * bfscut.arcs / textbook:.3f}", f"{quoted:.3f}"]
        for constant in CONSTANTS:
            guesses = [toprank(graph, k, constant, sample, farness) for sample in samples]
            factor = 100 * mean(guess.arcs for guess in guesses) / textbook
            wrong = sum(is_wrong(guess, farness) for guess in guesses)
            row.append(f"{factor:.1f} ({wrong})")
        yield row


if __name__ == "__main__":
    typer.run(main)
