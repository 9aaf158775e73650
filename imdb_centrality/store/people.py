"""Finding people by what users type.

A WHO is tried as an id, as a name, as a name's words in another order, and last without its spaces.
Each of these lookups is one join for any number of WHOs. The slow ones, by edit distance or for
what someone is known for, wait until a message needs them. `who.py` chooses among namesakes.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import takewhile
from typing import NamedTuple

from imdb_centrality.output.rows import Rows
from imdb_centrality.store.database import Store

BACON = "Kevin Bacon"  # Whom a path leads to, and a report follows, unless another is named.

_IMDB_ID = re.compile(r"(?:.*imdb\.[\w.]+/(?:[\w-]+/)?name/)?nm(\d+)(?:[/?#].*)?", re.IGNORECASE)
_NUMERAL = re.compile(r"\([ivxlc]+\)$")
_BY_PARTS = 3  # The loosest match: see matches.sql.
# Where a source has no ids, "Dee Holt" fits Dée Holt too. "id:Dee Holt" means just the one.
EXACTLY = "id:"


class Person(NamedTuple):
    actor: int
    id: str
    name: str
    films: int
    first_year: int
    last_year: int

    @property
    def who(self) -> str:
        return who_of(self.id, self.name)


def who_of(id: str, name: str) -> str:
    """A WHO that can mean nobody else."""
    return EXACTLY + id if id == name else id


def as_text(store: Store, whos: Sequence[str | int]) -> list[str]:
    """Each WHO as text. A number is an id: as it stands or, failing that, with IMDb's prefix."""
    if not (numbers := [who for who in whos if isinstance(who, int)]):
        return list(map(str, whos))
    known = dict(zip(numbers, namesakes_of_each(store, list(map(str, numbers))), strict=True))
    return [str(who) if isinstance(who, str) or known[who] else f"nm{who:07}" for who in whos]


def namesakes(store: Store, who: str) -> list[Person]:
    """Those whom `who` fits best, by falling number of films."""
    return namesakes_of_each(store, [who])[0]


def search(store: Store, text: str, limit: int) -> Rows:
    """People whose name has all the words of `text`, after any who are likelier to be meant."""
    with store.batch():
        people, guessed = candidates(store, text, min(limit, 2**31))
        known_for = store.catalog.known_for([person.actor for person in people])
    if guessed or not people:
        what = "These are like it." if people else "Try a part of the name."
        store.progress.note(f"No name matches {text!r}. {what}")
    columns = {"id": str, "name": str, "films": int, "first_year": int, "last_year": int}
    rows = [(*person[1:], known_for[person.actor]) for person in people]
    return Rows({**columns, "known_for": str}, rows)


def count_matches(store: Store, text: str) -> int:
    """How many names have all the words of `text`."""
    with store.batch():
        key = store.catalog.key_of(_cleaned(text))
        longest = max(key.split(" "), key=len)
        return int(store.query("count_matches", key=key, longest_word=longest).data[0][0])


def all_spellings(store: Store, name: str) -> list[Person]:
    """Everyone of this name, whatever its accents, by falling number of films."""
    with store.batch():
        found = _matching(store, {name}, "name")[name]
    return sorted(found, key=lambda person: (-person.films, person.actor))


def namesakes_of_each(store: Store, whos: Sequence[str]) -> list[list[Person]]:
    texts = [_cleaned(who) for who in whos]
    plain_texts = {text: _cleaned(text.removeprefix(EXACTLY)) for text in texts}
    with store.batch():
        by_id = _matching(store, {*texts, *plain_texts.values()}, "id")
        found = {text: by_id[text] or by_id[rest] for text, rest in plain_texts.items()}
        # Where the id is only the name, a text with no accents also fits namesakes who have them.
        named = {text for text in texts if by_id[text] and by_id[text][0].name == text}
        for text, people in _matching(store, {t for t in named if not _accents(t)}, "name").items():
            found[text] = found[text] + [person for person in people if _accents(person.name)]
        for by in ("name", "words", "letters"):
            pending = {text: rest for text, rest in plain_texts.items() if not found[text]}
            matches = _matching(store, {*pending.values()}, by)
            found |= {text: _as_spelled(rest, matches[rest]) for text, rest in pending.items()}
    return [sorted(found[text], key=lambda person: (-person.films, person.actor)) for text in texts]


def _matching(store: Store, texts: set[str], by: str) -> dict[str, list[Person]]:
    found, lines = defaultdict(list), list(texts)
    matches = store.catalog.namesakes(lines, by) if lines else []
    by_number = _people_by_number(store, (actor for _, actor in matches))
    for line, actor in matches:
        found[lines[line - 1]].append(by_number[actor])
    return found


def _as_spelled(text: str, people: list[Person]) -> list[Person]:
    """Keep the people with the text's numeral, and of those any who also have its accents."""
    if numeral := _NUMERAL.search(text.lower()):
        end = numeral[0]  # Legacy lists have it in the name, and split names in the id.
        people = [p for p in people if p.name.lower().endswith(end) or p.id.lower().endswith(end)]
    accents = _accents(text)
    return [person for person in people if accents and _accents(person.name) == accents] or people


def _accents(name: str) -> list[str]:
    """Its letters that are not ASCII, whatever their case and order."""
    return sorted(letter for letter in name.lower() if letter.isalpha() and not letter.isascii())


def candidates(store: Store, text: str, most: int) -> tuple[list[Person], bool]:
    """Those who may be meant, likeliest first, and whether the first is only a guess."""
    text = _cleaned(text)
    with store.batch():
        words = (key := store.catalog.key_of(text)).split(" ")
        matches = store.catalog.matches(text, key, most)
        actors, guesses = [*matches], []
        if not matches or (matches[actors[0]] == _BY_PARTS and len(words) > 1):
            rotated = " ".join([*words[1:], words[0]])
            near = store.catalog.near_matches(key, rotated, actors[:1], most)
            guesses = list(takewhile(lambda actor: actor not in actors, near))
        by_number = _people_by_number(store, chosen := [*guesses, *actors][:most])
    return [by_number[actor] for actor in chosen], bool(guesses)


def _cleaned(who: str) -> str:
    text = unicodedata.normalize("NFC", who.strip()).encode(errors="replace").decode()
    return f"nm{imdb_id[1]}" if (imdb_id := _IMDB_ID.fullmatch(text)) else text


def _people_by_number(store: Store, actors: Iterable[int]) -> dict[int, Person]:
    if not (wanted := list(actors)):
        return {}
    return {row[0]: Person(*row) for row in store.catalog.careers(wanted).data}
