"""The set of films that a view chooses: by genre, votes, country and list, in any combination.

It is worked out once for a question, as a bitset over the films' numbers. SQL and the loader see
only that set, and years share their searches under it as they do under all films.
"""

import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

from imdb_centrality import options as o
from imdb_centrality.errors import CentralityError
from imdb_centrality.output.message import Message
from imdb_centrality.output.words import listed
from imdb_centrality.store.database import Store
from imdb_centrality.store.view import GIVEN, View

_COUNTRIES_SHOWN = 10


class FilmSet(NamedTuple):
    bits: bytes | None = None  # Film 0 is the first byte's highest bit. None stands for all films.
    countries: tuple[str, ...] = ()  # The view's, sorted, and spelled as the source does.
    listed: bytes | None = None  # The bits of the view's list alone, if it has one.
    list_counts: Sequence[str] = ()  # How the lines of that list matched, in words.


def film_set(store: Store, view: View) -> FilmSet:
    if not view.chooses_films:
        return FilmSet()
    [(_, films)] = store.query("table_sizes").data
    countries, size = _spellings(store, view.countries), (films + 7) // 8
    in_list, counts = None, list[str]()
    if view.films:
        from imdb_centrality.app.film_list import films_in

        source = view.given_films if view.films == GIVEN else Path(view.films)
        in_list, counts = films_in(store, source)
    parameters = vars(view) | {
        "last": 8 * size - 1,
        "genres": [genre.lower() for genre in view.genres],
        "countries": [spelling for country in countries for spelling in country],
        "listed": in_list,
    }
    [(bits,)] = store.query("film_set", **parameters).data
    usual_spellings = tuple(sorted({usual for usual, *_ in countries}))
    return FilmSet(bits or bytes(size), usual_spellings, in_list, counts)


def _spellings(store: Store, typed: tuple[str, ...]) -> list[list[str]]:
    """For each country that was asked for, the ways in which the source writes it, usual first."""
    if not typed:
        return []
    known = defaultdict(list)
    for (country,) in store.query("countries").data:
        known[_key(country)].append(country)
    found, rest = [], list(typed)
    while rest:
        # The name of a country may hold a comma, as in "Korea, South".
        parts = 2 if _key(",".join(rest[:2])) in known else 1
        name, rest = ",".join(rest[:parts]), rest[parts:]
        if _key(name) not in known:
            near = [known[key][0] for key in get_close_matches(_key(name), known, 1, cutoff=0.7)]
            commonest = [usual for usual, *_ in known.values()][:_COUNTRIES_SHOWN]
            raise CentralityError(
                Message("{}: no film here is from {}. ", o.COUNTRIES, repr(name))
                + (f"Did you mean {near[0]}? " if near else "")
                + f"The commonest are {listed(commonest)}."
            )
        found.append(known[_key(name)])
    return found


def _key(country: str) -> str:
    """Without case, spaces or punctuation, so that U.S.A. is the USA."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", country).casefold()))
