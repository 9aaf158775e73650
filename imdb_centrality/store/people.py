"""Finding people by what users type."""

import re
import unicodedata
from typing import NamedTuple

from imdb_centrality.errors import CentralityError
from imdb_centrality.output.escape import plain
from imdb_centrality.output.rows import Rows
from imdb_centrality.store import duck
from imdb_centrality.store.database import Store

_IMDB_ID = re.compile(r"(?:.*imdb\.[\w.]+/(?:[\w-]+/)?name/)?nm(\d+)(?:[/?#].*)?", re.IGNORECASE)
_NUMERAL = re.compile(r"\([ivxlc]+\)$")
_SAME_WORDS, _PARTS = 2, 3  # How loose a match may be: see matches.sql.
_CLEAR_LEAD = 3  # A namesake with this many times the films of the next is the one meant.
_LISTED = 10


class Person(NamedTuple):
    actor: int
    distance: float
    id: str
    name: str
    films: int
    first_year: int
    last_year: int
    known_for: str

    def describe(self) -> str:
        label = self.name if self.id == self.name else f"{self.id}  {self.name}"
        career = f"{self.films} film(s), {self.first_year}-{self.last_year}"
        return plain(f"{label}: {career}; {self.known_for}")

    def require_debut(self, year: int) -> None:
        if self.first_year > year:
            raise CentralityError(
                f"{plain(self.name)} has no film by {year}: the first is from {self.first_year}. "
                "Choose that year or a later one."
            )


def search(store: Store, text: str, limit: int) -> Rows:
    """People whose name has all the words of `text`; or, if there are none, names like it."""
    if limit < 1:
        raise CentralityError(f"The limit must be at least 1, not {limit}.")
    found = _careers(store, text, limit, _PARTS)
    if not found.data:
        found = _careers(store, text, limit, None)
        what = "These are like it." if found.data else "Try a part of the name."
        store.progress.note(f"No name matches {text!r}. {what}")
    return found.select("id", "name", "films", "first_year", "last_year", "known_for")


def namesakes(store: Store, who: str) -> list[Person]:
    """Those whom `who` fits best, by falling number of films."""
    people = [Person(*row) for row in _careers(store, who, 10_000, _SAME_WORDS).data]
    if numeral := _NUMERAL.search(who.strip().lower()):
        people = [p for p in people if p.distance == 0 or p.name.lower().endswith(numeral[0])]
    return [person for person in people if person.distance == people[0].distance]


def clear_favourite(people: list[Person]) -> Person | None:
    if len(people) == 1 or (people and people[0].films >= _CLEAR_LEAD * people[1].films):
        return people[0]
    return None


def resolve(store: Store, who: str) -> Person:
    """The one person meant by an id, an IMDb address or a name."""
    people = namesakes(store, who)
    if not people:
        near = _careers(store, who, 5, _PARTS).data or _careers(store, who, 5, None).data
        advice = (
            f"Did you mean:{_listing([Person(*row) for row in near])}"
            if near
            else ("Try `imdb-centrality search` with a part of the name.")
        )
        raise CentralityError(f"Nobody with a film in this database is {who!r}. {advice}")
    person = clear_favourite(people)
    if person is None:
        raise CentralityError(
            f"{len(people)} people are called {who!r}. Give the id of one:{_listing(people)}"
        )
    if len(people) > 1:
        others = plain(", ".join(other.id for other in people[1:]))
        store.progress.note(f"Taking {person.describe()}. Others of that name: {others}.")
    return person


def _listing(people: list[Person]) -> str:
    lines = [person.describe() for person in people[:_LISTED]]
    if len(people) > _LISTED:
        lines.append(f"and {len(people) - _LISTED} more, whom `imdb-centrality search` lists")
    return "".join(f"\n  {line}" for line in lines)


def _careers(store: Store, text: str, most: int, loosest: int | None) -> Rows:
    """The best matches that are no looser than `loosest` or, with None, the near misses."""
    text = unicodedata.normalize("NFC", text.strip()).encode(errors="replace").decode()
    if imdb_id := _IMDB_ID.fullmatch(text):
        text = f"nm{imdb_id[1]}"
    with store.read() as connection:
        connection.execute(duck.script("sql/name_key"))
        [(key,)] = connection.execute("select name_key(?)", [text]).fetchall()
        words = key.split(" ")
        parameters: dict[str, object] = {"key": key}
        if loosest is None:
            parameters["turned"] = " ".join([*words[1:], words[0]])
        else:
            parameters |= {"text": text, "longest_word": max(words, key=len), "loosest": loosest}
        matches = duck.script("sql/near_matches" if loosest is None else "sql/matches")
        connection.execute(f"create temp table candidates as\n{matches}", parameters)
        return duck.query(connection, "careers", most=min(most, 2**31))
