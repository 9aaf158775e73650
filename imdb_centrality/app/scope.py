"""A database, seen through a view. Every question is asked of one."""

import hashlib
import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar, cast

from imdb_centrality.app import views
from imdb_centrality.app.film_set import FilmSet, film_set
from imdb_centrality.budget import Budget
from imdb_centrality.errors import CentralityError
from imdb_centrality.films.options import filter_from_json
from imdb_centrality.output.message import (
    Message,
    command,
    shell_words,
)
from imdb_centrality.output.rows import Rows
from imdb_centrality.progress import Progress
from imdb_centrality.store import duck
from imdb_centrality.store.database import ReplacedError, Store
from imdb_centrality.store.duck import Connection
from imdb_centrality.store.results import Results
from imdb_centrality.store.view import ALL_YEARS, GROUPS, Career, View
from imdb_centrality.store.who import Within
from imdb_centrality.system.cache import Cache

T = TypeVar("T")


class _Memoised(Generic[T]):
    """A property of a scope that is kept in its `memo`, with no lock that could deadlock."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, scope: "Scope", owner: type) -> T:
        if (name := self._compute.__name__) not in scope.memo:
            scope.memo[name] = self._compute(scope)
        return cast(T, scope.memo[name])


def credits_cache() -> Cache:
    """For the three sets of films that `loader.py` used last, each about 40 MB at IMDb's size."""
    return Cache(3)


@dataclass
class Scope:
    """It serves one question. The next can be given the same `cache` and, for the view, `memo`."""

    store: Store
    view: View = field(default_factory=View)
    cache: Cache = field(default_factory=credits_cache)
    budget: Budget = field(default_factory=Budget)
    memo: dict[str, Any] = field(default_factory=dict)
    # How often the view's ranks had been dropped when the question began, plus its own drops.
    _drops: int = field(default=-1, init=False)
    _checked: Connection | None = field(default=None, init=False)  # Where that was last compared.

    @property
    def progress(self) -> Progress:
        return self.budget.progress or self.store.progress

    @property
    def threads(self) -> int | None:
        return self.store.threads

    @_Memoised
    def listed(self) -> frozenset[int] | None:
        """The actors whom all of the view's lists of people name, if it has any."""
        lists = [views.people_in(self.store, file, self.within()) for file in self.view.files]
        if self.view.given:
            lists.append(views.people_given(self.store, self.view.given, self.within()))
        return frozenset.intersection(*lists) if lists else None

    @_Memoised
    def film_set(self) -> FilmSet:
        """The films that the view chooses. It raises if the data cannot give the view."""
        if self.view.chooses_films or self.view.among:
            views.check_facts(self.store, self.view)
        return film_set(self.store, self.view)

    @_Memoised
    def key(self) -> str:
        """What the view's results are stored under.

        A list is known by the films or people that it names, as files get edited.
        """
        _, countries, listed_films, _ = self.film_set
        among = [group for group in self.view.among if group in GROUPS]
        if self.listed is not None:
            among.append(_list_key(json.dumps(sorted(self.listed)).encode()))
        films = None if listed_films is None else _list_key(listed_films)
        stored = replace(self.view, among=tuple(among), countries=countries, films=films)
        return " ".join(shell_words(stored.settings()))

    @_Memoised
    def shown(self) -> View:
        """The view as words should give it: with the filter's genres, and in the source's terms."""
        with self.store.read() as connection:
            [(stored,)] = connection.execute("select filter from source").fetchall()
        filter, countries = filter_from_json(stored), self.film_set.countries
        genres = self.view.genres or filter.genres
        return replace(self.view, genres=genres, countries=countries, of_actors=filter.keeps_actors)

    @_Memoised
    def releases(self) -> dict[int, int]:
        """How many films of the view came out in each year, by rising year."""
        return dict(self.query("film_years").data)

    @_Memoised
    def all_releases(self) -> dict[int, int]:
        """The same for all of the database's films."""
        return dict(self.store.query("film_years", film_set=None).data)

    def within(self, years: Sequence[int] | None = None) -> Within:
        """The view's films in the snapshots of these years, or in any."""
        return Within(self.film_set.bits, [*map(self.view.film_years, years or [])])

    def parameters(self, **more: object) -> dict[str, Any]:
        """The parameters through which SQL sees the view."""
        return {
            **vars(self.view),
            "view": self.key,
            "window": len(self.view.film_years(0)),
            "film_set": self.film_set.bits,
            **{group: group in self.view.among for group in GROUPS},
            **more,
        }

    def batch(self) -> AbstractContextManager[None]:
        """As `Store.batch`. Any lists of the view are read first, as that can take seconds."""
        self.parameters()
        return self.store.batch()

    def query(self, name: str, **parameters: object) -> Rows:
        """The rows of a query on the view. They have a column `harmonic` only by that measure."""
        unwanted = "" if self.view.measure == "harmonic" else "harmonic"
        with self._connection(self.store.read()) as connection:
            return duck.query(connection, name, unwanted, **self.parameters(**parameters))

    def arrays(self, name: str, **parameters: object) -> list[Any]:
        """The columns of such a query, as numpy arrays."""
        sql, values = duck.statement(name, **self.parameters(**parameters))
        with self._connection(self.store.read()) as connection:
            return list(connection.sql(sql, params=values).fetchnumpy().values())

    @contextmanager
    def saving(self, drops: bool = False) -> Iterator[Results]:
        """One transaction on the view's results. Unless it `drops` on purpose, a drop stops it."""
        with self._connection(self.store.write()) as connection:
            yield (results := Results(connection, self.key))
        for note in results.notes:
            self.store.note(note)
            if not drops:
                raise ReplacedError("Ranks of this view had to be dropped. Run the command again.")
            self._drops += 1

    def broken_tops(self, years: list[int]) -> list[int]:
        """Those of the years whose stored top is not whole. No exact rank of theirs is trusted.

        Beyond rank 1,000 the rows are only counted, as each was checked when it was stored.
        """
        return [year for (year,) in self.query("broken_tops", years=years, depth=1000).data]

    @contextmanager
    def _connection(self, opening: AbstractContextManager[Connection]) -> Iterator[Connection]:
        """A question builds on the ranks that it has seen, so it must stop if they are dropped."""
        key = self.key
        with opening as connection:
            is_checked = connection is self._checked  # No write comes within a batch.
            drops = self._drops if is_checked else Results(connection, key).drops()
            if self._drops not in (-1, drops):
                raise ReplacedError(
                    f"Ranks of this view were dropped from {self.store.path} meanwhile. Run the "
                    "command again."
                )
            self._drops, self._checked = drops, connection
            yield connection

    def careers(self, actors: list[int]) -> dict[int, Career]:
        """For each of these actors, the facts by which the view ranks them or does not."""
        years: dict[int, list[int]] = {actor: [] for actor in actors}
        until = dict.fromkeys(actors, ALL_YEARS)
        with self.batch():
            for actor, year in sorted(self.query("filmographies", actors=actors).data):
                years[actor].append(year)
            if self.view.among:
                named = [actor for actor in actors if self.listed is None or actor in self.listed]
                until = dict(self.query("named_members", actors=named).data)
        return {actor: Career(years[actor], until.get(actor, 0)) for actor in actors}

    def command(self, name: str) -> Message:
        """A command on this view of this database, for a message."""
        if (
            self.view.given or self.view.given_films
        ):  # They came from Python, and are too many to repeat.
            return Message("{} on the same view", command(name))
        return Message("{}", command(name, *self.view.settings(), *self.store.settings()))

    def nobody_to_rank(self, year: int) -> CentralityError:
        return CentralityError(
            f"{self.shown.describe(year)}: there is nobody to rank. Choose another year, or "
            "widen the view."
        )


def _list_key(contents: bytes) -> str:
    return f"list:{hashlib.sha256(contents).hexdigest()[:16]}"
