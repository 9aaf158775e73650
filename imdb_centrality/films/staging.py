"""The temporary tables in which any source is filtered, and the account of what was dropped."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import duckdb
import polars as pl

from imdb_centrality import options as o
from imdb_centrality.errors import CentralityError
from imdb_centrality.films.options import Filter
from imdb_centrality.output.message import Message, Text
from imdb_centrality.progress import Advance
from imdb_centrality.store import duck
from imdb_centrality.system.resources import free_memory
from imdb_centrality.text.file import TextFile, needs_utf8

MEMORY_LIMIT = 900 * 2**20  # Beyond this, DuckDB spills to the scratch folder.
_MALFORMED = {
    "adult": "does not say whether a title is adult. Write 0 or 1.",
    "billing": "is no place in the billing order. Write a whole number.",
    "votes": "is not a number of votes. Write a whole number.",
    "year": "is not a year. Write four digits, or leave the cell empty.",
}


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
    scratch: Path
    filter: Filter
    encoding: str | None
    advance: Advance
    # What was found is told in plain text, which is stored. Advice follows it as a `Message`.
    notes: list[Text] = field(default_factory=list)
    counts: list[Count] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._limit_memory(MEMORY_LIMIT)
        for option in ("types", "genres", "exclude_genres", "roles"):
            values = [value.lower() for value in getattr(self.filter, option)]
            self.connection.execute(f"set variable {option} = $1::varchar[]", [values])
        unusual = self.filter.has_unusual_values()
        self.declare(adult=self.filter.adult, billed=self.filter.billed or 0, checks_values=unusual)
        self.declare(has_types=True, has_roles=True)
        self.run("cells", "filter", "staging")

    def declare(self, **values: int) -> None:
        """Set variables of the SQL, such as whether the source tells types and roles."""
        for name, value in values.items():
            self.connection.execute(f"set variable {name} = $1", [value])

    def run(self, *names: str) -> None:
        """Run SQL files of the `ingest` folder."""
        for name in names:
            for statement in self.connection.extract_statements(duck.script(f"ingest/{name}")):
                self._execute(statement)

    def query(self, name: str) -> pl.DataFrame:
        """The result of such a file. It passes through a table, which can be made a second time."""
        self._execute("create or replace temp table answer as\n" + duck.script(f"ingest/{name}"))
        return duck.frame(self.connection, "from answer")

    def _execute(self, statement: duckdb.Statement | str) -> None:
        """Some statements cannot spill enough to disk, and are given more memory."""
        while True:
            try:
                self.connection.execute(statement)
                return
            except duckdb.OutOfMemoryException:
                if self._memory > free_memory():
                    raise MemoryError from None
                self._limit_memory(2 * self._memory)

    def _limit_memory(self, limit: int) -> None:
        self._memory = limit
        self.connection.execute(f"set memory_limit = '{limit}B'")

    def take(self, name: str, frame: pl.DataFrame) -> None:
        """Run the SQL file of this name on a frame, which it reads under the file's name."""
        with duck.registered(self.connection, name.rpartition("/")[2], frame):
            self.run(name)

    @cached_property
    def verdicts(self) -> list[str]:
        """What can become of a title, in the order of the verdicts' codes."""
        [(names,)] = self.connection.execute("select enum_range(null::verdict)").fetchall()
        return list(names)

    def drop_credits(self, counts: Iterable[tuple[str, float]]) -> None:
        """Account for credits that are never staged, given how many have each verdict."""
        for verdict, copies in counts:
            if copies and verdict != "kept":
                sql = "insert into dropped_credits values (?, ?)"
                self.connection.execute(sql, [verdict, int(copies)])

    def text_file(self, path: Path, usual: str | None = None) -> TextFile:
        """The encoding that was given, or else the format's `usual` one, is that of the files
        that are not UTF-8. A folder may hold both kinds.
        """
        file = TextFile(path, self.encoding or usual, self.notes)
        if file.encoding and needs_utf8(path):
            file.encoding = "utf-8"
        return file

    def check_filter(self, options: Iterable[str] = ("types", "genres", "exclude_genres")) -> None:
        """Refuse any unknown value of these options, by default those that are about titles."""
        query = "select distinct value from seen_values where kind = ? and value is not null"
        for option in options:
            seen = self.connection.execute(query, [option.removeprefix("exclude_")]).fetchall()
            self.filter.check(option, [value for (value,) in seen])

    def finish(self) -> None:
        """Fill `people`, `films` and `credits`, and complete the account."""
        self.check_filter(["roles"])
        self.connection.execute(duck.script("sql/name_key"))
        self.run("finish")
        self.counts += [Count(*row) for row in self.query("account").rows()]
        if self.connection.execute("from credits limit 1").fetchone() is None:
            dropped = [f"{n:,} {item} {why}" for item, why, n in self.counts if why != "read" and n]
            raise CentralityError(
                f"No credits are left after the filter ({'; '.join(dropped) or 'no rows'}). "
                + Message("Widen {}, {}, {} or {}, ", o.TYPES, o.GENRES, o.EXCLUDE_GENRES, o.ROLES)
                + "or check the source."
            )


def malformed_message(field: str, text: str) -> str:
    return f"{text[:40]!r} {_MALFORMED[field]}"
