"""The `Catalog` in memory, with which a server finds a name in milliseconds.

Each method earns its place: on invented dumps of IMDb's size, they were 3 (`key_of`) to 180
(`known_for`) times as fast as their queries.
"""

import threading
from collections.abc import Iterator
from functools import partial

import numpy as np
import polars as pl

from imdb_centrality.graph.arrays import Counts, Csr, Nodes, all_nodes, offsets_of, sorted_by
from imdb_centrality.output.rows import Rows
from imdb_centrality.store import duck
from imdb_centrality.store.catalog import SqlCatalog
from imdb_centrality.store.database import Store

_FIRST_CHUNK = 2_000  # Names are tested in growing chunks, most films first, until enough match.
_PARTIAL_MATCH_EDITS = 1.5  # As in near_matches.sql.
_KEYS_AT_ONCE = 100_000


class Index:
    def __init__(self, store: Store) -> None:
        """Building the index takes a second or two at IMDb's size."""
        with store.read() as connection:
            people = duck.frame(connection, "select actor, id, name, name_key from people")
            films = duck.frame(connection, "select film, id, title, year from films")
            votes = duck.frame(connection, "select film, coalesce(votes, 0) as votes from films")
            credits = duck.frame(connection, "from credits")
        self._people, self._films = _in_order(people, "actor"), _in_order(films, "film")
        film_of, actor_of = (credits[name].to_numpy().view(np.uint32) for name in ("film", "actor"))
        self._counts = np.bincount(actor_of, minlength=len(people)).astype(np.int32)
        # Each actor's films, by ascending year.
        self._filmographies = Csr(offsets_of(self._counts), sorted_by(actor_of, film_of))
        self._votes = _in_order(votes, "film")["votes"].to_numpy()
        self._cast_credits = np.zeros(len(films), np.int64)
        np.add.at(self._cast_credits, film_of, self._counts[actor_of].astype(np.int64))

        # The arrays below have everyone in this order, which is that of a list of matches.
        self._most_films_first = sorted_by(-self._counts, all_nodes(len(people)))
        keys = self._people["name_key"]
        self._letter_masks = _letter_masks(keys)[self._most_films_first]
        self._lengths = keys.str.len_chars().to_numpy().astype(np.int32)[self._most_films_first]
        self._log_films = np.log10(self._counts[self._most_films_first], dtype=np.float32)

        self._sql, self._sql_lock = duck.connect(), threading.Lock()
        self._sql.execute(duck.script("sql/name_key"))
        self._sql.execute("prepare key_of as select name_key($1)")  # Binding it takes 10 ms.
        self._full_scans = threading.Semaphore(2)

    def key_of(self, text: str) -> str:
        with self._sql_lock:
            literal = duck.literal(text.replace("\0", " "))  # A NUL separates words too.
            return str(self._sql.execute(f"execute key_of({literal})").fetchall()[0][0])

    def namesakes(self, texts: list[str], by: str) -> list[tuple[int, int]]:
        rows = []
        for line, text in enumerate(texts, 1):
            if by == "id":
                actors = self._with_id(text)
            elif by == "letters":
                actors = self._with_letters(self.key_of(text))
            else:
                key = self.key_of(text)
                actors = [a for a, own in self._with_words(key) if by == "words" or own == key]
            rows += [(line, actor) for actor in actors]
        return rows

    def matches(self, text: str, key: str, most: int) -> dict[int, int]:
        same = self._with_words(key)
        grades = [
            self._with_id(text),
            [actor for actor, own in same if own == key],
            [actor for actor, _ in same],
            self._with_parts(key),
        ]
        found: dict[int, int] = {}
        for looseness, actors in enumerate(grades):
            for actor in actors:
                if len(found) == most:
                    break
                found.setdefault(actor, looseness)
        return found

    def near_matches(
        self, key: str, rotated: str, partial_matches: list[int], most: int
    ) -> list[int]:
        """Run near_matches.sql on just those who could come before the partial match.

        So the rows after that match may differ from the query's on everyone. An edit adds at most
        one letter to a name, and removes at most one, which gives a lower bound on the edit
        distance.
        """
        if not partial_matches or " " not in key:
            with self._full_scans:
                return self._near_among(
                    all_nodes(len(self._people)), key, rotated, partial_matches, most
                )
        [letters] = _letter_masks(pl.Series([key]))
        lacking = np.bitwise_count(letters & ~self._letter_masks)
        extra = np.bitwise_count(self._letter_masks & ~letters)
        edits = np.maximum(np.maximum(lacking, extra), np.abs(self._lengths - len(key)))
        # The 1e-3 allows for rounding errors.
        to_beat = _PARTIAL_MATCH_EDITS - np.log10(self._counts[partial_matches[0]]) + 1e-3
        actors = self._most_films_first[edits <= self._log_films + np.float32(to_beat)]
        actors = np.union1d(actors, np.array(partial_matches, np.uint32))
        return self._near_among(actors, key, rotated, partial_matches, most)

    def careers(self, actors: list[int]) -> Rows:
        wanted, (offsets, films) = _numbers(actors), self._filmographies
        rows = self._people[wanted].select(
            "actor",
            "id",
            "name",
            films=self._counts[wanted],
            first_year=self._films["year"][films[offsets[wanted]]],
            last_year=self._films["year"][films[offsets[wanted + 1] - 1]],
        )
        return Rows.of(rows)

    def known_for(self, actors: list[int]) -> dict[int, str]:
        titles, years, found = self._films["title"], self._films["year"], {}
        for actor in _numbers(actors).tolist():
            films = self._filmographies.row(actor)
            best = films[np.lexsort([-self._cast_credits[films], -self._votes[films]])[:3]].tolist()
            found[actor] = "; ".join(f"{titles[film]} ({years[film]})" for film in best)
        return found

    def film_names(self, films: list[int]) -> Rows:
        return Rows.of(self._films[_numbers(films)])

    def _with_id(self, text: str) -> list[int]:
        return [] if (actor := self._people["id"].index_of(text)) is None else [actor]

    def _with_words(self, key: str) -> list[tuple[int, str]]:
        """Those whose name has just these words, in any order, each with their own key."""
        [letters], words = _letter_masks(pl.Series([key])), sorted(key.split(" "))
        positions = np.flatnonzero(self._letter_masks == letters)
        actors = self._most_films_first[positions[self._lengths[positions] == len(key)]]
        named = zip(actors.tolist(), self._people["name_key"].gather(actors), strict=True)
        return [(actor, own) for actor, own in named if key and sorted(own.split(" ")) == words]

    def _with_letters(self, key: str) -> list[int]:
        """Those whose name equals the key once spaces are ignored."""
        actors = self._most_films_first[self._letter_masks == _letter_masks(pl.Series([key]))[0]]
        joined = self._people["name_key"].gather(actors).str.replace_all(" ", "", literal=True)
        return list(actors[(joined == key.replace(" ", "")).to_numpy()].tolist()) if key else []

    def _with_parts(self, key: str) -> Iterator[int]:
        """Those whose name contains each of the words."""
        [letters], start, size = _letter_masks(pl.Series([key])), 0, _FIRST_CHUNK
        while key and start < len(self._people):
            chunk = slice(start, start + size)
            actors = self._most_films_first[chunk][self._letter_masks[chunk] & letters == letters]
            for word in dict.fromkeys(key.split(" ")):
                keys = self._people["name_key"].gather(actors)
                actors = actors[keys.str.contains(word, literal=True).to_numpy()]
            yield from actors.tolist()
            start, size = start + size, 4 * size

    def _near_among(
        self, actors: Nodes, key: str, rotated: str, partial_matches: list[int], most: int
    ) -> list[int]:
        people = self._people.select("actor", "name_key")
        people = people if len(actors) == len(people) else people[actors]
        credits = {"actor": np.repeat(actors, self._counts[actors])}
        with (
            self._sql.cursor() as cursor,
            duck.registered(cursor, "people", people),
            duck.registered(cursor, "credits", credits),
        ):
            return SqlCatalog(partial(duck.query, cursor)).near_matches(
                key, rotated, partial_matches, most
            )


def _in_order(table: pl.DataFrame, number: str) -> pl.DataFrame:
    """The table by this column. `ingest` stores it sorted, and a needless sort takes memory."""
    return (table if table[number].is_sorted() else table.sort(number)).rechunk()


def _numbers(some: list[int]) -> Counts:
    return np.array(sorted({*some}), np.int64)


def _letter_masks(keys: pl.Series) -> Nodes:
    """For each key, a bitset of its ASCII letters and digits. Digits share bits with letters."""
    bits = np.zeros(256, np.uint32)
    bits[ord("0") : 128] = 1 << np.arange(ord("0"), 128) % 32
    parts = []
    for first in range(0, len(keys), _KEYS_AT_ONCE):
        lines = "\n" + keys.slice(first, _KEYS_AT_ONCE).str.join("\n").item()
        text = np.frombuffer(lines.encode(), np.uint8)
        parts.append(np.bitwise_or.reduceat(bits[text], np.flatnonzero(text == ord("\n"))))
    return np.concatenate(parts)
