"""Whole commands, as a user waits for them, each beside a yardstick from the same run."""

import json
import shutil
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmarks.measure import PRODUCT, Timing, command, gib, print_table, secs, times, typical
from benchmarks.searches import Case, Searches

_HEADER = ["Command", "Time", "Peak", "Yardstick", "Its time", "Ratio"]
_QUICK_REPEATS = 15


@dataclass
class Commands:
    searches: Searches

    def main_jobs(self) -> None:
        print_table("Commands, with nothing stored beforehand", _HEADER, self._main_jobs())

    def _main_jobs(self) -> Iterator[list[str]]:
        searches = self.searches
        paper, today = searches.invented("paper"), searches.invented("today")
        yield _row("`study` on paper", self._fresh(paper, "study"), *self._peer("paper", 1960))
        yield _row("`top` on today", self._fresh(today, "top"), *self._peer("today", 1980))

    def ingest(self) -> None:
        searches = self.searches
        dump = searches.inputs.dump("today")
        ingests, gzips = [], []
        for _ in range(searches.repeats):
            self._copy.unlink(missing_ok=True)
            ingests.append(command(*PRODUCT, "ingest", dump, "--db", self._copy))
            gzips.append(command("gzip", "-dc", *dump.glob("*.gz"), keep=False))
        row = _row("`ingest` of today", typical(ingests), "`gzip -dc`", typical(gzips).seconds)
        print_table("Loading", _HEADER, [row])

    def start_up(self) -> None:
        """These use less memory than this process, whose peak they inherit: so none is shown."""
        rows = ([label, time, *rest] for label, time, _, *rest in self._start_up())
        print_table("Starting up", [name for name in _HEADER if name != "Peak"], rows)

    def _start_up(self) -> Iterator[list[str]]:
        shutil.copyfile(self.searches.invented("today").database, self._copy)
        top = [*PRODUCT, "top", "--db", self._copy]
        command(*top)
        imports = [sys.executable, "-c", "import duckdb, typer"]
        rounds = [
            [command(*words) for words in (imports, [*PRODUCT, "--help"], top)]
            for _ in range(_QUICK_REPEATS)
        ]
        floor, *quick = map(typical, zip(*rounds, strict=True))
        for label, timing in zip(["`--help`", "`top`, stored"], quick, strict=True):
            yield _row(label, timing, "importing duckdb and typer", floor.seconds)

        with tempfile.TemporaryDirectory() as cache:
            cold, warm = (
                command(*top, "--year", year, env={"NUMBA_CACHE_DIR": cache})
                for year in (1915, 1916)
            )
        yield _row("the first search, compiling", cold, "the second", warm.seconds)

    def yearly(self) -> None:
        """The years that both studies share, so that like is held against like."""
        case, costs = self.searches.invented("paper"), {}
        for every in (5, 1):
            whole = self._fresh(case, "study", "--every", every, repeats=1).seconds
            stored = command(*PRODUCT, "snapshots", "--db", self._copy, "--format", "json").output
            costs[every] = whole, {row["year"]: row for row in json.loads(stored)}
        rows = (
            [
                f"`--every {every}`",
                str(len(years)),
                secs(whole),
                secs(whole / len(years)),
                *(
                    secs(sum(years[y][part] for y in costs[5][1]))
                    for part in ("build_seconds", "search_seconds")
                ),
            ]
            for every, (whole, years) in costs.items()
        )
        header = ["Study", "Snapshots", "Time", "Each", "Building shared years", "Searching them"]
        print_table("A yearly study of paper, timed once", header, rows)

    def questions(self, slow: bool) -> None:
        print_table("Questions on the last snapshot of paper", _HEADER, self._questions(slow))

    def _questions(self, slow: bool) -> Iterator[list[str]]:
        case = self.searches.invented("paper")
        top = self._fresh(case, "top", "-k", 500, "--format", "json")
        first, *_, last = json.loads(top.output)
        year = ["--years", case.year, "--format", "json"]
        place = self._fresh(case, "actor", last["id"], *year)
        if json.loads(place.output)[0]["rank"] != last["rank"]:
            raise SystemExit(f"actor and top disagree on {last}: {place.output}")
        yield _row("`actor`, the 500th", place, "`top -k 500`", top.seconds)

        far = self._fresh(case, "distances", first["id"], "--at", 4, "--format", "json", repeats=1)
        nobody = json.loads(far.output)[0]["id"]
        yield _row("`actor`, one far from the centre", self._fresh(case, "actor", nobody, *year))
        yield _row("`distances`", self._fresh(case, "distances", first["id"]))
        yield _row("`path`", self._fresh(case, "path", last["id"], nobody))
        yield _row("`search`", self._fresh(case, "search", first["name"]))
        yield _row("`search`, misspelt", self._fresh(case, "search", first["name"] + "x"))
        if slow:
            everyone = self._fresh(case, "top", "--all", "--format", "csv", repeats=1, keep=False)
            yield _row("`top --all`", everyone, *self._peer("paper", 1960))

    def legacy(self) -> None:
        def row(people: int) -> list[str]:
            folder, size = self.searches.inputs.legacy(people)
            self._copy.unlink(missing_ok=True)
            timing = command(*PRODUCT, "ingest", folder, "--preset", "paper", "--db", self._copy)
            speed = f"{size / 1e6 / timing.seconds:.0f} MB/s"
            return [f"{size / 1e6:,.0f} MB", secs(timing.seconds), speed, gib(timing.gib)]

        sizes = [
            int(people * self.searches.inputs.scale) for people in (250_000, 1_000_000, 2_000_000)
        ]
        header = ["Text", "Time", "Speed", "Peak"]
        print_table("`ingest` of invented legacy lists, timed once", header, map(row, sizes))

    @property
    def _copy(self) -> Path:
        return self.searches.inputs.work / "copy.duckdb"

    def _fresh(self, case: Case, *words: object, repeats: int = 0, keep: bool = True) -> Timing:
        threads = [] if words[0] == "search" else ["--threads", self.searches.threads]

        def once() -> Timing:
            shutil.copyfile(case.database, self._copy)
            return command(*PRODUCT, *words, *threads, "--db", self._copy, keep=keep)

        return typical(once() for _ in range(repeats or self.searches.repeats))

    def _peer(self, profile: str, year: int) -> tuple[str, float]:
        result, _ = self.searches.peer(self.searches.invented(profile, year))
        return f"NetworKit on {profile}, {year}", result.seconds


def _row(label: str, timing: Timing, yardstick: str = "", seconds: float = 0.0) -> list[str]:
    against = [yardstick, secs(seconds), times(timing.seconds / seconds)] if seconds else [""] * 3
    return [label, secs(timing.seconds), gib(timing.gib), *against]
