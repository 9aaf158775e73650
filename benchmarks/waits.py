"""Whole commands, as a user waits for them, each beside a baseline from the same run."""

import json
import random
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from benchmarks.inputs import Inputs
from benchmarks.measure import (
    PRODUCT,
    Timing,
    beside_release_3,
    command,
    median_timing,
    on_terminal,
    print_table,
    ratio,
    release_3,
    times,
    timing,
)

_HEADER = ["Command", "Time", "Yardstick", "Its time", "Ratio"]
_SUMMARIES: dict[str, Callable[[Iterable[float]], float]] = {
    "median": median,
    "slowest": max,
    "all": sum,
}
# No option leaves the trials out of a report, so this program replaces the function that runs them.
_WITHOUT_FIRMNESS = [
    sys.executable,
    "-c",
    "from imdb_centrality.app import report; report.first_shares = lambda *_: {}; "
    "from imdb_centrality.__main__ import main; main()",
]
_VIEWS = [
    "--window 10",
    "--window 1",
    "--genres Horror",
    "--min-votes 10",
    "--min-votes 1000",
    "--details",
    "--among actresses",
    "--among living",
    "--among active",
    "--measure harmonic",
    "--window 30 --genres Drama --among actresses,active --measure harmonic",
]


@dataclass
class CommandBenchmarks:
    inputs: Inputs
    threads: int
    repeats: int

    def studies(self, others: list[Path]) -> None:
        def rows() -> Iterator[list[str]]:
            today = self.inputs.dump("today")
            for name in ("top", "study"):
                yield self._against_release_3(f"`{name}`", today, name, repeats=self.repeats)
            for source in [today, self.inputs.dump("paper"), *others]:
                label = f"`study --every 1` on {source.name.removesuffix('.csv.gz')}"
                yield self._against_release_3(label, source, "study", "--every", 1)
            windows = "study", "--window", 10, "--every", 1
            yield self._against_release_3("`study --window 10 --every 1`", today, *windows)
            pairs = [
                [self._fresh(today, "top", threads=n) for n in (1, self.threads)]
                for _ in range(self.repeats)
            ]
            one, several = map(median_timing, zip(*pairs, strict=True))
            yield _row("`top` on one thread", one, f"on {self.threads}", several)

        print_table("Studies, with nothing stored; yearly ones timed once", _HEADER, rows())

    def actors(self) -> None:
        print_table("Actors, after `study`, timed once", _HEADER, self._actors())

    def _actors(self) -> Iterator[list[str]]:
        """The same 21 commands under each program, in turn, each on its own database."""
        today, best, rng = self.inputs.dump("today"), self._best(), random.Random(1)
        programs = PRODUCT, release_3(self.inputs.work)
        for program in programs:
            self._fresh(today, "study", program=program)
        sizes = [self._copy(program).stat().st_size for program in programs]

        def ask(who: str) -> tuple[Timing, Timing]:
            now, then = (self._again("actor", who, "--format", "json", program=p) for p in programs)
            _check_ranks(now.output, then.output)
            return now, then

        shutil.copyfile(self._copy(PRODUCT), watched := self.inputs.work / "watched.duckdb")
        words = ["actor", best[:600][-1], "--threads", self.threads, "--db", watched]
        final, lines = on_terminal(*PRODUCT, *words)
        now, then = first = ask(best[:600][-1])
        rows = json.loads(now.output)
        drawn = [next(at for at, line in lines if line.startswith(f"{r['year']}  ")) for r in rows]
        shown = final._replace(seconds=max(drawn))
        yield _row("the 600th, until a terminal shows every year", shown, "release 3", then)
        yield _row("the same, until every rank is final", final, "release 3", then)
        yield _row("the same, into a pipe", now, "release 3", then)

        actors = rows[-1]["actors"]
        anyone = [f"nm{rng.randint(1, actors):07}" for _ in range(8)]
        others = rng.sample([*rng.sample(best, 12), *anyone], 20)
        ours, theirs = zip(first, *map(ask, others), strict=True)
        for label, summary in _SUMMARIES.items():
            now, then = (
                Timing(summary(run.seconds for run in runs), max(run.gib for run in runs))
                for runs in (ours, theirs)
            )
            yield _row(f"that actor and 20 others: {label}", now, "release 3", then)
        growth, its_growth = (
            times(self._copy(program).stat().st_size / size)
            for program, size in zip(programs, sizes, strict=True)
        )
        yield ["the file's growth", growth, "release 3", its_growth, ""]

        study = self._fresh(today, "study")
        yield _row("`study --prepare`", self._fresh(today, "study", "--prepare"), "`study`", study)
        runs = [self._again("actor", who) for who in others]
        slowest = Timing(max(run.seconds for run in runs), max(run.gib for run in runs))
        yield _row("the 20 others after that: slowest", slowest, "`study`", study)
        yield [
            "the file's growth",
            times(self._copy(PRODUCT).stat().st_size / sizes[0]),
            "",
            "",
            "",
        ]

    def everyone(self) -> None:
        today = self.inputs.dump("today")
        row = self._against_release_3("`top --all`", today, "top", "--all")
        if not self.inputs.ranked(today).exists():
            shutil.copyfile(self._copy(PRODUCT), self.inputs.ranked(today))
        print_table("A whole ranking, timed once", _HEADER, [row])

    def questions(self) -> None:
        print_table("Questions on the last snapshot", _HEADER, self._questions())

    def _questions(self) -> Iterator[list[str]]:
        today, best = self.inputs.dump("today"), self._best()
        for words in (["path", best[0], "nm0000001"], ["distances", best[0]]):
            yield self._against_release_3(f"`{words[0]}`", today, *words, repeats=self.repeats + 2)
        one, every = (
            median_timing(
                self._again("path", best[0], "nm0000001", *more) for _ in range(self.repeats)
            )
            for more in ([], ["--all"])
        )
        yield _row("`path --all`", every, "`path`", one)
        why, distances = (
            median_timing(
                self._again(name, best[0], "--format", "json") for _ in range(self.repeats)
            )
            for name in ("why", "distances")
        )
        yield _row(
            f"`why`, with {len(json.loads(why.output))} films", why, "`distances`", distances
        )
        default = median_timing(self._fresh(today, "top") for _ in range(self.repeats))
        for view in _VIEWS:
            yield _row(f"`top {view}`", self._fresh(today, "top", *view.split()), "`top`", default)
        for form, file in self.inputs.film_lists(self._copy(PRODUCT)).items():
            listed = self._fresh(today, "top", "--films", file)
            yield _row(f"`top --films`, every film among 1 M {form}", listed, "`top`", default)
            stored = self._again("top", "--films", file)
            yield _row("the same, stored: reading the list", stored, "`top`", default)
        trials, deep = (
            median_timing(self._fresh(today, *words) for _ in range(self.repeats))
            for words in (["stability"], ["top", "-k", "100"])
        )
        yield _row("`stability`", trials, "`top -k 100`", deep)
        shorter = self.inputs.work / f"{today.name}.billed.duckdb"
        command(*PRODUCT, "ingest", today, "--billed", 5, "--db", shorter)
        against, alone = (  # The first run of each stores its years, and is not timed.
            median_timing([self._again("movers", *more) for _ in range(self.repeats + 1)][1:])
            for more in (["--against", str(shorter)], [])
        )
        yield _row("`movers --against` casts of five, stored", against, "`movers`", alone)

    def reports(self) -> None:
        print_table("From the dumps to a report", _HEADER, self._reports())

    def _reports(self) -> Iterator[list[str]]:
        today, report = self.inputs.dump("today"), self.inputs.work / "report"
        out = ["--out", report]
        credits = self.inputs.work / f"{today.name}.csv"
        command(*PRODUCT, "export", credits, "--db", self.inputs.database(today))
        yield self._ingests("`ingest`", today)
        yield self._ingests("`ingest` of the same credits as CSV", credits)
        yield [
            "`gzip -dc` of the dumps, timed once",
            timing(command("gzip", "-dc", *today.glob("*.gz"), keep=False)),
            "",
            "",
            "",
        ]

        def from_nothing(program: list[str]) -> Timing:
            self._copy(program).unlink(missing_ok=True)
            shutil.rmtree(report, ignore_errors=True)
            return self._again("run", today, *out, "--format", "csv", program=program)

        now, then = beside_release_3(self.inputs.work, from_nothing, self.repeats)
        yield _row("`run`, with nothing stored", now, "release 3", then)

        def study_and_report(program: list[str]) -> Timing:
            shutil.rmtree(report, ignore_errors=True)
            runs = (
                self._fresh(today, "study", program=program),
                self._again("report", *out, program=program),
            )
            return Timing(sum(run.seconds for run in runs), max(run.gib for run in runs))

        now, then = beside_release_3(self.inputs.work, study_and_report, self.repeats)
        yield _row("`study`, and then `report`", now, "release 3", then)
        self._fresh(today, "study")
        shutil.copyfile(self._copy(PRODUCT), studied := self.inputs.work / "studied.duckdb")

        def reported(program: list[str]) -> Timing:
            shutil.copyfile(studied, self._copy(program))
            return self._again("report", *out, program=program)

        pairs = [(reported(PRODUCT), reported(_WITHOUT_FIRMNESS)) for _ in range(self.repeats)]
        firm, plain = map(median_timing, zip(*pairs, strict=True))
        yield _row("`report`, after `study`", firm, "without its trials", plain)
        actor = self._best()[:600][-1]
        self._copy(PRODUCT).unlink()
        whole = self._again("run", today, "--actor", actor, *out)
        yield ["`run --actor`, the 600th, from nothing, timed once", timing(whole), "", "", ""]

    def _ingests(self, label: str, source: Path) -> list[str]:
        def ingest(program: list[str]) -> Timing:
            self._copy(program).unlink(missing_ok=True)
            return self._again("ingest", source, "--format", "csv", program=program)

        now, then = beside_release_3(self.inputs.work, ingest, self.repeats)
        return _row(label, now, "release 3", then)

    def _best(self) -> list[str]:
        """The ids of the top 4,000 in the last year of `today`."""
        today = self.inputs.dump("today")
        if not (file := today.with_name(f"{today.name}.best.json")).exists():
            file.write_text(self._fresh(today, "top", "-k", 4000, "--format", "json").output)
        return [row["id"] for row in json.loads(file.read_text())]

    def _against_release_3(
        self, label: str, source: Path, *words: object, repeats: int = 1
    ) -> list[str]:
        def run(program: list[str]) -> Timing:
            return self._fresh(source, *words, "--format", "csv", program=program)

        now, then = beside_release_3(self.inputs.work, run, repeats)
        return _row(label, now, "release 3", then)

    def _copy(self, program: list[str]) -> Path:
        return self.inputs.work / f"copy-{'now' if program == PRODUCT else 'then'}.duckdb"

    def _fresh(
        self, source: Path, *words: object, program: list[str] = PRODUCT, threads: int = 0
    ) -> Timing:
        shutil.copyfile(self.inputs.database(source, program), self._copy(program))
        return self._again(*words, program=program, threads=threads)

    def _again(self, *words: object, program: list[str] = PRODUCT, threads: int = 0) -> Timing:
        """On the database as the last command left it."""
        options = ["--threads", threads or self.threads]
        return command(*program, *words, *options, "--db", self._copy(program))


def _row(label: str, ours: Timing, baseline: str, theirs: Timing) -> list[str]:
    return [label, timing(ours), baseline, timing(theirs), ratio(ours, theirs)]


def _check_ranks(now: str, then: str) -> None:
    """Two outputs of `actor` must have the same scores, and the same ranks where both are exact."""
    for row, old in zip(json.loads(now), json.loads(then), strict=True):
        exact = ["rank"] if row["rank_exact"] and old["rank_exact"] else []
        if any(row[column] != old[column] for column in ["year", "id", "reach", "farness", *exact]):
            raise SystemExit(f"The rows differ from release 3's:\n{row}\n{old}")
