"""How the data of two databases differ. People and films are matched by id.

Ids are compared by their 64-bit hashes, which is many times as fast. Among ten million credits, the
chance that any two share a hash is about three in a million, and a count would then be off by one.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from imdb_centrality.errors import CentralityError
from imdb_centrality.films.origin import Origin, origin_of
from imdb_centrality.output.message import Message, Text
from imdb_centrality.report.model import Change, gains_and_losses
from imdb_centrality.store.database import Store
from imdb_centrality.system.threads import awaited

Hashes = NDArray[np.uint64]

# Databases are compared only if at least this share of the smaller one's people are in both.
_LEAST_SHARED = 0.05


class Differences(NamedTuple):
    before: Origin
    after: Origin
    films: Change
    credits: Change

    @property
    def has_same_source(self) -> bool:
        before, after = (origin.files.select("checksum").data for origin in self[:2])
        return sorted(before) == sorted(after)

    def notes(self) -> Iterator[Text]:
        before, after, films, credits = self
        if self.has_same_source:
            yield "Both have the same source."
        else:
            yield f"The source was {before.name}, and is now {after.name}. Their files differ."
        if before.filter == after.filter:
            yield "Both have the same filter."
        else:
            change = "The filter has changed from {} to {}."
            yield Message(change, before.filter.described(), after.filter.described())
        if before.reading != after.reading:
            yield "The files were read with different options."
        yield f"Over all years, this database {gains_and_losses(films, credits)}."


def differences(before: Store, after: Store) -> Differences:
    """It refuses two databases that share hardly any people."""
    origins = origin_of(before), origin_of(after)
    with ThreadPoolExecutor(1 if after.threads == 1 else 2) as pool:
        old, new = map(awaited, [pool.submit(_hashes, store) for store in (before, after)])
        people, films, credits = pool.map(_change, old, new)
    if people.kept < _LEAST_SHARED * (smaller := people.kept + min(people.gained, people.lost)):
        raise CentralityError(
            f"{before.path} and {after.path} share hardly any id: only {people.kept:,} of the "
            f"{smaller:,} people of the smaller one are in both. People are matched by id, so "
            "compare sources that give them the same ids."
        )
    return Differences(*origins, films, credits)


def _hashes(store: Store) -> list[Hashes]:
    """Those of its people, its films and its credits, each sorted."""
    with store.read() as connection:
        people = connection.sql("select hash(id) as h from people order by actor").fetchnumpy()["h"]
        films = connection.sql("select hash(id) as h from films order by film").fetchnumpy()["h"]
        pairs = connection.sql("select film, actor from credits").fetchnumpy()
    # An odd factor keeps the film apart from a person who has the same id.
    credits = (np.asarray(films) * np.uint64(0x9E3779B97F4A7C15)).take(pairs["film"])
    credits += np.asarray(people).take(pairs["actor"])
    return [np.sort(np.asarray(hashes, np.uint64)) for hashes in (people, films, credits)]


def _change(before: Hashes, after: Hashes) -> Change:
    both = np.sort(np.concatenate([before, after]), kind="stable")  # This merges the two runs.
    kept = int(np.count_nonzero(both[1:] == both[:-1]))
    return Change(len(after) - kept, len(before) - kept, kept)
