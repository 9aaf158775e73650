"""Invented inputs for the benchmarks. Each is made once, and kept in the work folder."""

import gzip
from dataclasses import dataclass
from pathlib import Path

import duckdb
import numpy as np
import polars as pl

from benchmarks.measure import PRODUCT, command, in_new_process
from imdb_centrality.films.synthetic import TRUTH, write_dump

SHAPES = {
    "film": "one film with 50,000 actors",
    "chain": "a chain of 30,000 films",
    "ring": "a ring of 30,000 films",
}


@dataclass(frozen=True)
class Inputs:
    work: Path
    scale: float

    def dump(self, profile: str) -> Path:
        folder = self.work / f"{profile}-{self.scale:g}"
        if not (folder / TRUTH).exists():
            in_new_process(write_dump, profile, folder, self.scale)
        return folder

    def database(self, source: Path, program: list[str] = PRODUCT) -> Path:
        """That program's database of a source. Nothing is stored in it: commands get copies."""
        # Release 3 neither merges nor splits a table's names, and the rows must be the same.
        suffix, options = ("", ["--names-as-written"]) if program == PRODUCT else (".release-3", [])
        database = self.work / f"{source.name}{suffix}.duckdb"
        if not database.exists():
            command(*program, "ingest", source, *options, "--db", database)
        return database

    def ranked(self, source: Path) -> Path:
        """Where a database with whole rankings of a source is kept, as they take minutes."""
        return self.work / f"{source.name}.ranked.duckdb"

    def film_lists(self, database: Path) -> dict[str, Path]:
        """Lists of a million lines, as ids and as titles. They name all its films, and others."""
        with duckdb.connect(database, read_only=True) as connection:
            films = pl.DataFrame(connection.sql("select id, title, year from films"))
        numbers = pl.int_range(max(int(1e6 * self.scale) - len(films), 0), eager=True)
        others = {"id": "tt9" + numbers.cast(pl.String), "title": "No. " + numbers.cast(pl.String)}
        rows = pl.concat([films, pl.DataFrame(others)], how="diagonal").fill_null(2000)
        rows = rows.sample(fraction=1, shuffle=True, seed=1)
        forms = {"ids": pl.col("id"), "titles": pl.format("{} ({})", "title", "year")}
        files = {form: self.work / f"{form}.txt" for form in forms}
        for form, line in forms.items():
            rows.select(line).write_csv(files[form], include_header=False, quote_style="never")
        return files

    def shape(self, name: str) -> Path:
        if name == "film":
            actors, films = np.arange(50_000), np.zeros(50_000, np.int64)
        else:
            length = 30_000  # The textbook method's time grows with its square.
            films = np.arange(2 * length) // 2
            actors = (np.arange(2 * length) + 1) // 2 % (length + 1 if name == "chain" else length)
        actors = np.random.default_rng(1).permutation(actors.max() + 1)[actors]
        file = self.work / f"{name}.csv"
        pl.DataFrame({"actor": actors, "title": films, "year": 2000}).write_csv(file)
        return file

    def legacy(self, people: int) -> tuple[Path, int]:
        """Legacy lists with this many people in each, and the bytes of their text."""
        folder = self.work / f"legacy-{people}"
        size = folder / "bytes"
        if not size.exists():
            size.write_text(str(in_new_process(_write_lists, folder, people)[0]))
        return folder, int(size.read_text())


def _write_lists(folder: Path, people: int) -> int:
    """As in the real lists, about two credits in three are of episodes, and titles recur."""
    folder.mkdir(parents=True, exist_ok=True)
    rng, titles, written = np.random.default_rng(1), max(2 * people, 100), 0
    number = pl.col("title")
    film = pl.format("The Story of Number {} ({})", number, 1920 + number % 96)
    episode = pl.format('"Séries {}" (1999) {{Part {} (#1.{})}}', number // 40, number, number % 40)
    key = pl.when(number % 3 == 0).then(film).otherwise(episode)
    for name in ("actors", "actresses", "genres"):
        if name == "genres":
            frame = pl.DataFrame({"title": np.arange(0, titles, 3)})
            lines = frame.select(pl.format("{}\t\t\tDrama", key))
            heading = "8: THE GENRES LIST\n==================\n\n"
        else:
            person = np.sort(rng.integers(people, size=8 * people))
            frame = pl.DataFrame(
                {"person": person, "title": rng.integers(titles, size=len(person))}
            )
            opens = pl.when(pl.col("person").is_first_distinct())
            left = opens.then(pl.format(f"\nSurname {{}}, {name}", "person")).otherwise(pl.lit(""))
            lines = frame.select(pl.format("{}\t\t\t{}  [A Role]  <{}>", left, key, number % 30))
            heading = "Name\t\t\tTitles \n----\t\t\t------\n"
        text = heading + lines.to_series().str.join("\n").item() + "\n" + "-" * 77 + "\n"
        (folder / f"{name}.list.gz").write_bytes(gzip.compress(text.encode("latin-1"), 1))
        written += len(text)
    return written
