"""The search alone, beside release 1 and NetworKit."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from benchmarks.contestants import Contest, Result, in_release_1, of_file, of_snapshot
from benchmarks.inputs import SHAPES, Inputs
from benchmarks.measure import print_table, release_1, secs, times, timing
from benchmarks.paper import PRINTED, network_files

_PEER_LIMIT = 2  # On thin graphs by harmonic, NetworKit is stopped at so many times our time.


@dataclass
class Searches:
    inputs: Inputs
    threads: int
    repeats: int

    def on_films(self, cases: list[tuple[Path, int]], with_peer: int, limit: float) -> None:
        """NetworKit takes minutes, so it runs on the first cases only, perhaps to a time limit."""

        def row(place: int, source: Path, year: int) -> list[str]:
            program, contest = release_1(self.inputs.work), self._contest(source, year)
            old = self.inputs.database(source, program)
            ours, then = contest.ours(), in_release_1(program, old, year, *contest[1:3])
            peer = _against_networkit(ours, contest, limit) if place < with_peer else ["", ""]
            return [_name(source, year), f"{ours.nodes:,}", *_beside(ours, then), *peer]

        def harmonic_row(place: int, source: Path, year: int) -> list[str]:
            contest = self._contest(source, year)
            closeness, contest = contest.ours(), contest._replace(measure="harmonic")
            ours = contest.ours()
            peer = _against_networkit(ours, contest, limit) if place < with_peer else ["", ""]
            cost = times(ours.seconds / closeness.seconds)
            return [_name(source, year), timing(ours), *peer, cost]

        header = ["Snapshot", "Actors", "Ours", "Release 1", "Gain", "NetworKit", "Gain"]
        print_table("Closeness", header, (row(n, *case) for n, case in enumerate(cases)))
        header = ["Snapshot", "Ours", "NetworKit", "Gain", "Against our closeness"]
        print_table("Harmonic", header, (harmonic_row(n, *case) for n, case in enumerate(cases)))

    def on_networks(self, folder: Path) -> None:
        def rows() -> Iterator[list[str]]:
            gains = []
            for name, file in network_files(folder).items():
                contest = Contest(of_file(file, PRINTED[name].directed), self.threads, 9)
                ours, peer = contest.ours(), _better_setting(contest, for_roads=False)
                gains.append(peer.seconds / ours.seconds)
                yield [name, f"{ours.nodes:,}", *_beside(ours, peer)]
            yield ["Geometric mean", "", "", "", times(geometric_mean(gains))]

        print_table(
            "The paper's networks", ["Network", "Nodes", "Ours", "NetworKit", "Gain"], rows()
        )

    def on_thin_graphs(self, folder: Path) -> None:
        def row(file: Path) -> list[str]:
            contest = Contest(of_file(file, directed=False), self.threads, 5)
            ours, peer = contest.ours(), _better_setting(contest, for_roads=True)
            contest = contest._replace(measure="harmonic", repeats=1 if ours.seconds > 0.2 else 5)
            harmonic = contest.ours()
            limit = max(_PEER_LIMIT * harmonic.seconds, 10)
            cells = [timing(harmonic), *_against_networkit(harmonic, contest, limit)]
            return [file.name.partition(".")[0], f"{ours.nodes:,}", *_beside(ours, peer), *cells]

        header = [
            "Graph",
            "Nodes",
            "Closeness",
            "NetworKit",
            "Gain",
            "Harmonic",
            "NetworKit",
            "Gain",
        ]
        print_table("Thin graphs", header, map(row, sorted(folder.iterdir())))

    def on_hard_shapes(self) -> None:
        def row(name: str) -> list[str]:
            contest = self._contest(self.inputs.shape(name), 2000)._replace(repeats=1)
            return [SHAPES[name], *_beside(contest.ours(), contest.ours("textbook"))]

        header = ["Shape", "batched", "textbook", "Gain"]
        print_table("Hard shapes, timed once", header, map(row, SHAPES))

    def _contest(self, source: Path, year: int) -> Contest:
        database = self.inputs.database(source)
        small = database.stat().st_size < 2**25
        return Contest(of_snapshot(database, year), self.threads, 9 if small else self.repeats)


def _better_setting(contest: Contest, for_roads: bool) -> Result:
    """NetworKit's likelier setting, unless the other ends sooner."""
    first = contest.networkit(for_roads)
    assert first is not None
    second = contest.networkit(not for_roads, limit=max(first.seconds, 0.5))
    return min(first, second or first, key=lambda result: result.seconds)


def _against_networkit(ours: Result, contest: Contest, limit: float) -> list[str]:
    if (theirs := contest.networkit(limit=limit)) is None:
        return [f"stopped at {secs(limit)}", f"over {times(limit / ours.seconds)}"]
    return _beside(ours, theirs)[1:]


def _beside(ours: Result, other: Result) -> list[str]:
    ours.check_against(other)
    return [timing(ours), timing(other), times(other.seconds / ours.seconds)]


def _name(source: Path, year: int) -> str:
    return f"{source.name.removesuffix('.gz').removesuffix('.csv')}, {year}"
