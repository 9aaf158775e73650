"""What a database says of where its data came from."""

import json
from dataclasses import dataclass
from datetime import date
from typing import Any

from imdb_centrality.films.options import Filter, filter_from_json
from imdb_centrality.output.rows import Rows
from imdb_centrality.store import duck
from imdb_centrality.store.database import Store

# It rises with each release that reads a source differently, and then `ingest` reads it again.
READER = 4
_AS_STORED = ("fingerprint", "reader", "kind", "name", "path", "ratings", "invented")


@dataclass(frozen=True)
class Origin:
    fingerprint: str
    reader: int
    kind: str
    name: str
    path: str | None  # As it was named to `ingest`. Reader 1 did not record it.
    ratings: str | None  # The checksum of title.ratings, if that was read.
    invented: bool
    filter: Filter
    reading: dict[str, Any]
    dated: date | None  # That of its oldest file, if each records one.
    votes_dated: date | None  # That of title.ratings, if it was read, or else `dated`.
    files: Rows
    account: Rows
    notes: list[str]
    by_name_alone: bool  # Whether it is a table that gives most of its people no id.

    def count(self, item: str, outcome: str) -> int:
        """One figure of the account, or 0 if it has no such line."""
        return sum(row[2] for row in self.account.data if row[:2] == (item, outcome))


def origin_of(store: Store) -> Origin:
    with store.read() as connection:

        def rows(query: str) -> Rows:
            return duck.fetch(connection.execute(query))

        [source] = rows("from source").dicts()
        dates = dict(rows("select checksum, dated from source_files").data)
        if source["reader"] < 4:  # Earlier readers may have stored the day of a copy.
            dates = dict.fromkeys(dates)
        dated = min(dates.values()) if all(dates.values()) else None
        notes = rows("select note from source_notes order by position")
        return Origin(
            **{name: source[name] for name in _AS_STORED},
            filter=filter_from_json(source["filter"]),
            reading=json.loads(source["options"]),
            dated=dated,
            votes_dated=dates.get(source["ratings"], dated),
            files=rows("select name, bytes, checksum from source_files order by name"),
            account=rows("select item, outcome, count from source_counts order by position"),
            notes=[note for (note,) in notes.data],
            by_name_alone=source["kind"] == "credits" and _are_mostly_by_name(connection),
        )


def _are_mostly_by_name(connection: duck.Connection) -> bool:
    """Whether most people had no id in the source.

    Every release uses such a person's name as their id, perhaps with a numeral. Id and name are
    also equal for someone who had an id but no name, so the account's count of those is subtracted.
    """
    query = """
        select 2 * (count(*) filter (id = name or starts_with(id, name || ' (')) - (
            select coalesce(sum(count), 0) from source_counts where outcome like 'shown by id%'
        )) > count(*)
        from people
    """
    [(mostly,)] = connection.execute(query).fetchall()
    return bool(mostly)
