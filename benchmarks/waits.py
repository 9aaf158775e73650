"""Whole commands, as a user waits for them, each beside a yardstick from the same run."""

import json
import random
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from benchmarks.inputs import Inputs
from benchmarks.measure import PRODUCT, Timing, command, print_table, release_1, timing, typical

_HEADER = ["Command", "Time", "Yardstick", "Its time", "Ratio"]
_VIEWS = [
    "--window 10",
    "--window 1",
    "--genres Horror",
    "--among actresses",
    "--among living",
    "--among active",
    "--measure harmonic",
    "--window 30 --genres Drama --among actresses,active --measure harmonic",
]


@dataclass
class Waits:
    inputs: Inputs
    threads: int
    repeats: int

    def studies(self, others: list[Path]) -> None:
        def rows() -> Iterator[list[str]]:
            today = self.inputs.dump("today")
            yield self._against_release_1("`study`", today, "study")
            for source in [today, self.inputs.dump("paper"), *others]:
                label = f"`study --every 1` on {source.name.removesuffix('.csv.gz')}"
                yield self._against_release_1(label, source, "study", "--every", 1)
            yearly = [
                self._fresh(today, "study", "--every", 1, threads=n) for n in (1, self.threads)
            ]
            yield _row(
                "`study --every 1` on one thread", yearly[0], f"on {self.threads}", yearly[1]
            )

        print_table("Studies, with nothing stored, timed once", _HEADER, rows())

    def actors(self) -> None:
        print_table("Actors, after `study`, timed once", _HEADER, self._actors())

    def _actors(self) -> Iterator[list[str]]:
        today, rng = self.inputs.dump("today"), random.Random(1)
        best, old = self._best(), release_1(self.inputs.work)
        first = best[min(599, len(best) - 1)]
        self._fresh(today, "study", program=old)
        then = self._again("actor", first, "--format", "json", program=old)
        self._fresh(today, "study")
        size = self._copy(PRODUCT).stat().st_size
        now = self._again("actor", first, "--format", "json")
        for row, old_row in zip(*map(json.loads, (now.output, then.output)), strict=True):
            if (
                row["rank_exact"]
                and old_row["rank_exact"]
                and row != old_row | {"best": row["best"]}
            ):
                raise SystemExit(f"The places differ:\n{row}\n{old_row}")
        yield _row("the 600th", now, "release 1", then)

        anyone = [f"nm{rng.randint(1, row['actors']):07}" for _ in range(8)]
        others = rng.sample([*rng.sample(best, 12), *anyone], 20)
        runs = [self._again("actor", who) for who in others]
        seconds, peak = [run.seconds for run in runs], max(run.gib for run in runs)
        for label, figure in [
            ("median", median(seconds)),
            ("slowest", max(seconds)),
            ("all", sum(seconds)),
        ]:
            yield _row(f"20 others: {label}", Timing(figure, peak), "the same", then)
        yield ["the file's growth", "", "", "", f"{self._copy(PRODUCT).stat().st_size / size:.2f}"]

    def questions(self) -> None:
        print_table("Questions on the last snapshot", _HEADER, self._questions())

    def _questions(self) -> Iterator[list[str]]:
        today, best = self.inputs.dump("today"), self._best()
        for words in (["path", best[0], "nm0000001"], ["distances", best[0]]):
            yield self._against_release_1(f"`{words[0]}`", today, *words, repeats=self.repeats + 2)
        why, distances = (
            typical(self._again(name, best[0], "--format", "json") for _ in range(self.repeats))
            for name in ("why", "distances")
        )
        yield _row(
            f"`why`, with {len(json.loads(why.output))} films", why, "`distances`", distances
        )
        default = typical(self._fresh(today, "top") for _ in range(self.repeats))
        for view in _VIEWS:
            yield _row(f"`top {view}`", self._fresh(today, "top", *view.split()), "`top`", default)

    def reports(self) -> None:
        print_table("From the dumps to a report", _HEADER, self._reports())

    def _reports(self) -> Iterator[list[str]]:
        today, out = self.inputs.dump("today"), ["--out", self.inputs.work / "report"]
        ingests, gzips = [], []
        for _ in range(self.repeats):
            self._copy(PRODUCT).unlink(missing_ok=True)
            ingests.append(command(*PRODUCT, "ingest", today, "--db", self._copy(PRODUCT)))
            gzips.append(command("gzip", "-dc", *today.glob("*.gz"), keep=False))
        yield _row("`ingest`", typical(ingests), "`gzip -dc`", typical(gzips))
        run, study = self._fresh(today, "run", today, *out), self._fresh(today, "study")
        yield _row("`run`, already ingested, timed once", run, "`study`", study)
        actor = self._best()[:600][-1]
        self._copy(PRODUCT).unlink()
        whole = self._again("run", today, "--actor", actor, *out)
        yield ["`run --actor`, the 600th, from nothing, timed once", timing(whole), "", "", ""]

    def _best(self) -> list[str]:
        """The ids of the top 4,000 in the last year of `today`."""
        today = self.inputs.dump("today")
        if not (file := today.with_name(f"{today.name}.best.json")).exists():
            file.write_text(self._fresh(today, "top", "-k", 4000, "--format", "json").output)
        return [row["id"] for row in json.loads(file.read_text())]

    def _against_release_1(
        self, label: str, source: Path, *words: object, repeats: int = 1
    ) -> list[str]:
        programs = PRODUCT, release_1(self.inputs.work)
        rounds = [
            [
                self._fresh(source, *words, "--format", "csv", program=program)
                for program in programs
            ]
            for _ in range(repeats)
        ]
        now, then = map(typical, zip(*rounds, strict=True))
        if now.output != then.output:
            raise SystemExit(f"{label}: the rows differ from release 1's.")
        return _row(label, now, "release 1", then)

    def _copy(self, program: list[str]) -> Path:
        return self.inputs.work / f"copy-{'now' if program == PRODUCT else 'then'}.duckdb"

    def _fresh(
        self, source: Path, *words: object, program: list[str] = PRODUCT, threads: int = 0
    ) -> Timing:
        shutil.copyfile(self.inputs.database(source, program), self._copy(program))
        return self._again(*words, program=program, threads=threads)

    def _again(self, *words: object, program: list[str] = PRODUCT, threads: int = 0) -> Timing:
        """On the database as the last command left it."""
        threaded = program == PRODUCT or words[0] not in ("path", "distances")
        options = ["--threads", threads or self.threads] if threaded else []
        return command(*program, *words, *options, "--db", self._copy(program))


def _row(label: str, ours: Timing, yardstick: str, theirs: Timing) -> list[str]:
    return [label, timing(ours), yardstick, timing(theirs), f"{ours.seconds / theirs.seconds:.3g}"]
