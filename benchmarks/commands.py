"""Starting up, and loading legacy lists."""

import shutil
import sys
import tempfile
from collections.abc import Iterator

from benchmarks.inputs import Inputs
from benchmarks.measure import PRODUCT, command, print_table, secs, timing, typical

_QUICK_REPEATS = 9


def start_up(inputs: Inputs) -> None:
    """The quick ones use less memory than this process, whose peak they inherit: none is shown."""

    def rows() -> Iterator[list[str]]:
        copy = shutil.copyfile(inputs.database(inputs.dump("today")), inputs.work / "copy.duckdb")
        top = [*PRODUCT, "top", "--db", copy, "--year"]
        with tempfile.TemporaryDirectory() as cache:
            for label, year in [("the first search, compiling", 1915), ("the second", 1916)]:
                yield [label, timing(command(*top, year, env={"NUMBA_CACHE_DIR": cache}))]
        quick: dict[str, list[object]] = {
            "`top`, stored": [*top, 1916],
            "`--help`": [*PRODUCT, "--help"],
            "importing duckdb and typer": [sys.executable, "-c", "import duckdb, typer"],
        }
        rounds = [[command(*words) for words in quick.values()] for _ in range(_QUICK_REPEATS)]
        for label, runs in zip(quick, zip(*rounds, strict=True), strict=True):
            yield [label, secs(typical(runs).seconds)]

    print_table("Starting up", ["Command", "Time"], rows())


def legacy_lists(inputs: Inputs) -> None:
    folder, size = inputs.legacy(int(1_000_000 * inputs.scale))
    (database := inputs.work / "copy.duckdb").unlink(missing_ok=True)
    run = command(*PRODUCT, "ingest", folder, "--preset", "paper", "--db", database)
    row = [f"{size / 1e6:,.0f} MB", timing(run), f"{size / 1e6 / run.seconds:.0f} MB/s"]
    print_table("`ingest` of invented legacy lists, timed once", ["Text", "Time", "Speed"], [row])
