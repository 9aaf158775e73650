"""A database, seen through a view. Every question is asked of one."""

import hashlib
import json
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

from imdb_centrality.app import views
from imdb_centrality.app.film_set import FilmSet, film_set
from imdb_centrality.errors import CentralityError
from imdb_centrality.films.options import filter_from_json
from imdb_centrality.output.advice import command
from imdb_centrality.output.rows import Rows
from imdb_centrality.progress import Progress
from imdb_centrality.store.database import Store
from imdb_centrality.store.view import ALL_YEARS, GROUPS, Career, View

T = TypeVar("T")


class _Cached(Generic[T]):
    """A cached property without a lock. Python 3.11's could deadlock with that of the database."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, instance: Any, owner: type) -> T:
        vars(instance)[self._compute.__name__] = value = self._compute(instance)
        return value


class SnapshotCache:
    """What `loader.py` has read from a database. Whoever asks many questions can keep one.

    It holds the few sets of films that were used last, each about 40 MB at IMDb's size. Threads may
    share it, and at worst both read the same credits.
    """

    _MOST = 3

    def __init__(self, takes_all_years: bool = False) -> None:
        """If it `takes_all_years` at once, no later question need read them."""
        self.takes_all_years = takes_all_years
        self._entries: dict[Hashable, Any] = {}

    def get(self, key: Hashable) -> Any:
        return self._entries.get(key)

    def keep(self, key: Hashable, value: object) -> None:
        others = [entry for entry in self._entries.items() if entry[0] != key]
        self._entries = dict([*others, (key, value)][-self._MOST :])

    def __reduce__(self) -> tuple[type, tuple[()]]:
        """A copy that is sent to another process starts empty."""
        return SnapshotCache, ()


@dataclass(frozen=True)
class Scope:
    store: Store
    view: View = field(default_factory=View)
    cache: SnapshotCache = field(default_factory=SnapshotCache)

    @property
    def progress(self) -> Progress:
        return self.store.progress

    @property
    def threads(self) -> int | None:
        return self.store.threads

    @_Cached
    def listed(self) -> frozenset[int] | None:
        """The actors whom all of the view's lists of people name, if it has any."""
        lists = [views.people_in(self.store, file) for file in self.view.files]
        if self.view.given:
            lists.append(views.people_given(self.store, self.view.given))
        return frozenset.intersection(*lists) if lists else None

    @_Cached
    def film_set(self) -> FilmSet:
        """The films that the view chooses. It raises if the data cannot give the view."""
        if self.view.chooses_films or self.view.among:
            views.check_facts(self.store, self.view)
        return film_set(self.store, self.view)

    @_Cached
    def key(self) -> str:
        """What the view's results are stored under.

        A list is known by the films or people that it names, as files get edited.
        """
        _, countries, listed_films = self.film_set
        among = [group for group in self.view.among if group in GROUPS]
        if self.listed is not None:
            among.append(_list_key(json.dumps(sorted(self.listed)).encode()))
        films = None if listed_films is None else _list_key(listed_films)
        stored = replace(self.view, among=tuple(among), countries=countries, film_list=films)
        return " ".join(stored.arguments())

    @_Cached
    def shown(self) -> View:
        """The view as words should give it: with the filter's genres, and in the source's terms."""
        with self.store.read() as connection:
            [(stored,)] = connection.execute("select filter from source").fetchall()
        filter, countries = filter_from_json(stored), self.film_set.countries
        genres = self.view.genres or filter.genres
        return replace(self.view, genres=genres, countries=countries, of_actors=filter.keeps_actors)

    def parameters(self, **more: object) -> dict[str, Any]:
        """The parameters through which SQL sees the view."""
        return {
            "view": self.key,
            "window": len(self.view.film_years(0)),
            "film_set": self.film_set.bits,
            **{group: group in self.view.among for group in GROUPS},
            **more,
        }

    def query(self, name: str, **parameters: object) -> Rows:
        """The rows of a query on the view. They have a column `harmonic` only by that measure."""
        unwanted = "" if self.view.measure == "harmonic" else "harmonic"
        return self.store.query(name, unwanted, **self.parameters(**parameters))

    def arrays(self, name: str, **parameters: object) -> list[Any]:
        """The columns of such a query, as numpy arrays."""
        return self.store.arrays(name, **self.parameters(**parameters))

    def careers(self, actors: list[int]) -> dict[int, Career]:
        """For each of these actors, the facts by which the view ranks them or does not."""
        years: dict[int, list[int]] = {actor: [] for actor in actors}
        until = dict.fromkeys(actors, ALL_YEARS)
        with self.store.read():
            for actor, year in sorted(self.query("filmographies", actors=actors).data):
                years[actor].append(year)
            if self.view.among:
                named = [actor for actor in actors if self.listed is None or actor in self.listed]
                until = dict(self.query("named_members", actors=named).data)
        return {actor: Career(years[actor], until.get(actor, 0)) for actor in actors}

    def command(self, *words: object) -> str:
        """A command on this view of this database, for a message."""
        if self.view.given:  # They came from Python, and are too many to repeat.
            return f"{command(*words)} on the same view"
        return self.store.command(*words, *self.view.arguments())

    def nobody_to_rank(self, year: int) -> CentralityError:
        return CentralityError(
            f"{self.shown.describe(year)}: there is nobody to rank. Choose another year, or "
            "widen the view."
        )


def _list_key(contents: bytes) -> str:
    return f"list:{hashlib.sha256(contents).hexdigest()[:16]}"
