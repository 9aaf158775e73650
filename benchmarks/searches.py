"""The search alone: beside its peers, and as k, threads and size change."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from benchmarks.contestants import Result, by_turns, on_snapshot
from benchmarks.inputs import SHAPES, Inputs
from benchmarks.measure import apart, gib, print_table, secs, times

LAST_YEARS = {"paper": 2014, "today": 2025}


class Case(NamedTuple):
    database: Path
    year: int

    def __str__(self) -> str:
        return f"{self.database.name.partition('.duckdb')[0]}, {self.year}"


@dataclass
class Searches:
    inputs: Inputs
    threads: int
    repeats: int
    _peer_runs: dict[tuple[str, Case], tuple[Result, float]] = field(default_factory=dict)

    def invented(self, profile: str, year: int | None = None) -> Case:
        return Case(self.inputs.database(self.inputs.dump(profile)), year or LAST_YEARS[profile])

    def peer(self, case: Case, name: str = "networkit") -> tuple[Result, float]:
        """A peer is slow, so it is timed once."""
        if (name, case) not in self._peer_runs:
            self._peer_runs[name, case] = apart(on_snapshot, name, *case, 10, self.threads, 1)
        return self._peer_runs[name, case]

    def ours(self, case: Case) -> tuple[Result, float]:
        return apart(on_snapshot, "batched", *case, 10, self.threads, self.repeats)

    def against_peers(self, cases: list[Case]) -> None:
        def row(name: str, case: Case) -> list[str]:
            (ours, our_gib), (theirs, their_gib) = self.ours(case), self.peer(case, name)
            ours.check_against(theirs)
            ratio = times(theirs.seconds / ours.seconds)
            figures = [
                secs(ours.seconds),
                secs(theirs.seconds),
                ratio,
                gib(our_gib),
                gib(their_gib),
            ]
            return [str(case), name, f"{ours.nodes:,}", *figures]

        contests = [
            *(("networkit", case) for case in cases),
            ("igraph", self.invented("today", 1920)),
        ]
        header = ["Snapshot", "Peer", "Actors", "Ours", "Theirs", "Ratio", "Our peak", "Their peak"]
        print_table("Search, k = 10; scores agree", header, (row(*pair) for pair in contests))

    def by_k_and_threads(self) -> None:
        def row(case: Case) -> list[str]:
            settings = [(1, self.threads), (10, self.threads), (100, self.threads), (10, 1)]
            seconds, _ = apart(by_turns, *case, settings, self.repeats)
            return [str(case), *map(secs, seconds), times(seconds[3] / seconds[1])]

        header = ["Snapshot", "k = 1", "k = 10", "k = 100", "k = 10, one thread", "Gain"]
        print_table("By k and threads", header, (row(self.invented(name)) for name in LAST_YEARS))

    def by_size(self) -> None:
        def rows() -> Iterator[list[str]]:
            for profile, year in LAST_YEARS.items():
                for part in (0.1, 0.25, 0.5, 1):
                    credits = self.inputs.credits(profile, part * self.inputs.scale)
                    result, peak = self.ours(Case(self.inputs.database(credits), year))
                    scale, each = part * self.inputs.scale, 1e6 * result.seconds / result.nodes
                    figures = [f"{result.nodes:,}", secs(result.seconds), f"{each:.2f}", gib(peak)]
                    yield [f"{profile}, {year}", f"{scale:g}", *figures]

        header = ["Snapshot", "Scale", "Actors", "Search", "µs an actor", "Peak"]
        print_table("By size", header, rows())

    def on_hard_shapes(self) -> None:
        def row(name: str) -> list[str]:
            case = Case(self.inputs.database(self.inputs.shape(name)), 2000)
            (ours, peak), (textbook, _) = (
                apart(on_snapshot, method, *case, 10, self.threads, 1)
                for method in ("batched", "textbook")
            )
            ours.check_against(textbook)
            ratio = times(textbook.seconds / ours.seconds)
            return [SHAPES[name], secs(ours.seconds), secs(textbook.seconds), ratio, gib(peak)]

        header = ["Shape", "batched", "textbook", "Ratio", "Peak"]
        print_table("Hard shapes, timed once", header, map(row, SHAPES))
