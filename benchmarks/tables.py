"""Loading the same invented credits from tables of different shapes."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.measure import (
    PRODUCT,
    Timing,
    command,
    gib,
    in_new_process,
    median_timing,
    print_table,
    release_3,
    secs,
    times,
)

CREDITS = 5_000_000
_ONE_A_ROW = "one row a credit"
_CASTS = {
    "casts separated by commas": pl.col("actor").str.join(", "),
    "casts as Python lists": pl.format("['{}']", pl.col("actor").str.join("', '")),
    "casts as JSON objects": pl.format(
        "[{}]", pl.struct("id", name="actor").struct.json_encode().str.join(", ")
    ),
}


def film_tables(work: Path, repeats: int) -> None:
    header = ["Table", "Time", "Peak", "Against one row a credit"]
    print_table(f"Loading {CREDITS:,} credits", header, _rows(work, repeats))


def _rows(work: Path, repeats: int) -> Iterator[list[str]]:
    files, _ = in_new_process(write_tables, work / "tables")
    database = work / "tables.duckdb"

    def ingest(program: list[str], shape: str) -> Timing:
        database.unlink(missing_ok=True)
        return command(*program, "ingest", files[shape], "--db", database)

    jobs = {shape: (PRODUCT, shape) for shape in files}
    jobs[f"{_ONE_A_ROW}, by release 3"] = release_3(work), _ONE_A_ROW
    rounds = [[ingest(*job) for job in jobs.values()] for _ in range(repeats)]
    timings = list(map(median_timing, zip(*rounds, strict=True)))
    for label, timing in zip(jobs, timings, strict=True):
        yield [
            label,
            secs(timing.seconds),
            gib(timing.gib),
            times(timing.seconds / timings[0].seconds),
        ]


def write_tables(folder: Path) -> dict[str, Path]:
    """Films of ten actors on average, out of a million of whom a few are in many.

    Each works in one quarter of the century, or `ingest` would split many of the names.
    """
    files = {shape: folder / f"{shape}.csv" for shape in (_ONE_A_ROW, *_CASTS)}
    if (done := folder / "done").exists():
        return files
    folder.mkdir(parents=True, exist_ok=True)
    rng = np.random.default_rng(1)
    films = np.sort(rng.integers(CREDITS // 10, size=CREDITS))
    quartets = (CREDITS // 20 * rng.random(CREDITS) ** 2).astype(np.int64)
    numbers = {"film": films, "id": 4 * quartets + films % 100 // 25}
    credits = pl.DataFrame(numbers).select(
        "id",
        actor=pl.format("Given{} Family{}", pl.col("id") % 1000, pl.col("id") // 1000),
        title=pl.format("The Story of Number {}", "film"),
        year=1920 + pl.col("film") % 100,
    )
    credits.drop("id").write_csv(files[_ONE_A_ROW])
    for shape, cast in _CASTS.items():
        credits.group_by("title", "year", maintain_order=True).agg(cast=cast).write_csv(
            files[shape]
        )
    done.touch()
    return files
