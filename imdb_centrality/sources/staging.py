"""The workbench on which every kind of source is filtered, and the account of what was dropped."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from imdb_centrality import duck
from imdb_centrality.errors import CentralityError
from imdb_centrality.progress import Advance
from imdb_centrality.sources.filter import Filter
from imdb_centrality.sources.text import TextFile


class Count(NamedTuple):
    """One line of the account."""

    item: str
    outcome: str
    number: int


@dataclass
class Staging:
    """Temporary tables that a reader fills with titles, then credits, then names.

    For each, it defines the relation `incoming_titles`, `incoming_credits` or `incoming_names`, and
    runs the SQL file of that name, as often as it likes.
    """

    connection: duck.Connection
    filter: Filter
    has_types: bool  # Whether the source tells the types of titles and the roles of people.
    encoding: str | None
    advance: Advance
    notes: list[str] = field(default_factory=list)
    counts: list[Count] = field(default_factory=list)

    def __post_init__(self) -> None:
        for option in ("types", "genres", "exclude_genres", "roles"):
            values = [value.lower() for value in getattr(self.filter, option)]
            self.connection.execute(f"set variable {option} = $1::varchar[]", [values])
        flags = {
            "adult": self.filter.adult,
            "has_types": self.has_types,
            "checks_values": self.filter.has_unusual_values(),
        }
        for name, flag in flags.items():
            self.connection.execute(f"set variable {name} = $1::boolean", [flag])
        self.run("staging")
        self.run("filter")

    def run(self, name: str) -> None:
        self.connection.execute(duck.script(f"ingest/{name}"))

    def take(self, name: str, frame: pl.DataFrame) -> None:
        """Run the SQL file of this name on a frame, which it reads under the same name."""
        with duck.showing(self.connection, name, frame):
            self.run(name)

    def take_credits(self, credits: pl.DataFrame) -> None:
        """Stage a frame of title_id, person_id and role, looking up each run of a title once."""
        runs = credits["title_id"].rle().struct.unnest()
        runs = runs.select(title_id="value", copies="len").with_row_index("run")
        self.take("credit_runs", runs)
        kept = np.zeros(len(runs), np.bool_)
        query = "select run from judged_runs where verdict = 'kept'"
        kept[self.connection.execute(query).fetchnumpy()["run"]] = True
        self.take("incoming_credits", credits.filter(kept.repeat(runs["copies"].to_numpy())))

    def text_file(self, path: Path, fallback: str = "cp1252") -> TextFile:
        return TextFile(path, self.encoding, fallback, self.notes)

    def malformed(self) -> tuple[str, str] | None:
        """The field and text of a staged title's value that cannot be read, if there is one."""
        row = self.connection.execute(duck.script("ingest/malformed")).fetchone()
        return None if row is None else (row[0], row[1])

    def check_title_filter(self) -> None:
        if self.filter.has_unusual_values():
            self.filter.check("types", self._distinct("lower(type) from staged_titles"))
            genres = self._distinct("unnest(genre_list(genres)) from staged_titles")
            self.filter.check("genres", genres)
            self.filter.check("exclude_genres", genres)

    def finish(self) -> None:
        """Fill `people`, `films` and `credits`, and complete the account."""
        if self.filter.has_unusual_values():
            self.filter.check("roles", self._distinct("role from staged_credits"))
        self.connection.execute(duck.script("sql/name_key"))
        self.run("finish")
        rows = self.connection.execute(duck.script("ingest/account")).fetchall()
        self.counts += [Count(*row) for row in rows]
        if not self._distinct("true from credits"):
            dropped = [f"{n:,} {item} {why}" for item, why, n in self.counts if why != "read" and n]
            raise CentralityError(
                f"No credits are left after the filter ({'; '.join(dropped) or 'no rows'}). "
                "Widen --types, --genres, --exclude-genres or --roles, or check the source."
            )

    def _distinct(self, selection: str) -> list[str]:
        rows = self.connection.execute(f"select distinct {selection}").fetchall()
        return [value for (value,) in rows if value is not None]


def malformed_message(field: str, text: str) -> str:
    """What is wrong with a value that `Staging.malformed` found."""
    if field == "adult":
        return f"{text[:40]!r} does not say whether a title is adult. Write 0 or 1."
    return f"{text[:40]!r} is not a year. Write four digits, or leave the cell empty."
