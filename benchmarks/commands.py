"""Starting up, and loading legacy lists."""

import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks import measure as m
from benchmarks.inputs import Inputs

_QUICK_REPEATS = 9


def start_up(inputs: Inputs) -> None:
    """The first two searches are timed once, each program with an empty cache of its own."""

    def row(label: str, now: m.Timing, then: m.Timing) -> list[str]:
        return [label, m.timing(now), m.timing(then), m.ratio(now, then)]

    def rows(folder: Path) -> Iterator[list[str]]:
        def top(program: list[str], year: int) -> m.Timing:
            home = folder / ("now" if program == m.PRODUCT else "then")
            copy = home.with_suffix(".duckdb")
            if not copy.exists():
                shutil.copyfile(inputs.database(inputs.dump("today"), program), copy)
            words = ["top", "--db", copy, "--year", year, "--format", "csv"]
            return m.command(*program, *words, env={"NUMBA_CACHE_DIR": str(home)})

        for label, run, repeats in [
            ("the first search, compiling", lambda program: top(program, 1915), 1),
            ("the second", lambda program: top(program, 1916), 1),
            ("`top`, stored", lambda program: top(program, 1916), _QUICK_REPEATS),
            ("`--help`", lambda program: m.command(*program, "--help", keep=False), _QUICK_REPEATS),
        ]:
            yield row(label, *m.beside_release_2(inputs.work, run, repeats))
        imports = [sys.executable, "-c", "import duckdb, typer"]
        floor = m.typical(m.command(*imports) for _ in range(_QUICK_REPEATS))
        yield ["importing duckdb and typer", m.timing(floor), "", ""]

    with tempfile.TemporaryDirectory(dir=inputs.work) as folder:
        m.print_table("Starting up", ["Command", "Ours", "Release 2", "Ratio"], rows(Path(folder)))


def legacy_lists(inputs: Inputs) -> None:
    folder, size = inputs.legacy(int(1_000_000 * inputs.scale))
    database = inputs.work / "copy.duckdb"

    def ingest(program: list[str]) -> m.Timing:
        database.unlink(missing_ok=True)
        words = ["ingest", folder, "--preset", "paper", "--db", database, "--format", "csv"]
        return m.command(*program, *words)

    now, then = m.beside_release_2(inputs.work, ingest, 1)
    text, speed = f"{size / 1e6:,.0f} MB", f"{size / 1e6 / now.seconds:.0f} MB/s"
    m.print_table(
        "`ingest` of invented legacy lists, timed once",
        ["Text", "Ours", "Speed", "Release 2", "Ratio"],
        [[text, m.timing(now), speed, m.timing(then), m.ratio(now, then)]],
    )
