"""Loading snapshots: some years' credits are read once, and each year's graph is cut out."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from imdb_centrality import options as o
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.years import year_or_last
from imdb_centrality.budget import Effort
from imdb_centrality.compiler import preloading
from imdb_centrality.errors import CentralityError
from imdb_centrality.graph.arrays import Csr, Flags, Hypergraph, all_nodes
from imdb_centrality.graph.films import FilmGraph
from imdb_centrality.output.escape import plain
from imdb_centrality.output.message import Message, Text
from imdb_centrality.search.chains import Memberships
from imdb_centrality.store.people import Person
from imdb_centrality.store.results import SnapshotSize
from imdb_centrality.store.view import ALL_YEARS
from imdb_centrality.store.who import resolve


class Series(NamedTuple):
    """Years that share a search. The last one's graph holds the others as earlier snapshots."""

    snapshot: FilmGraph
    is_ranked: Sequence[Flags]  # For each year, and each node of that graph.
    sizes: Sequence[SnapshotSize]  # For each year.


class _Credits(NamedTuple):
    """The view's films of some years, as they were read."""

    years: range
    films: FilmGraph  # It has a node for everyone in the database, with a credit here or not.
    in_database: int  # The number of films of all years, chosen or not.
    memberships: Memberships


class SnapshotLoader:
    """The view's snapshots of some years. Making one reads the database, and its methods do not."""

    loaded: FilmGraph  # It holds every snapshot, perhaps with other years, and node n is actor n.
    memberships: Memberships  # Of that graph.

    def __init__(self, scope: Scope, years: Sequence[int]) -> None:
        self._view = scope.view
        self._span = range(self._view.film_years(min(years)).start, max(years) + 1)
        _, self.loaded, self._films_in_database, self.memberships = _credits_of(scope, self._span)
        self._member_until = _member_until(scope, self.loaded.graph.size)

    @cached_property
    def union(self) -> FilmGraph:
        """The union of the snapshots."""
        # With every film of the database, everyone has a credit, so no node need be dropped.
        is_all = self.loaded.hyperedges(self._span) == slice(0, self._films_in_database)
        return self.loaded if is_all else self.loaded.within(self._span)

    def snapshot(self, year: int) -> FilmGraph:
        years = self._view.film_years(year)
        return self.union if years == self._span else self.loaded.within(years)

    def credits(self, year: int) -> int:
        """How many that year's snapshot has."""
        return len(self.loaded.credits(self._view.film_years(year)))

    def size(self, year: int) -> SnapshotSize:
        return self._ranked(self.loaded, year)[1]

    def series(self, years: Sequence[int]) -> Series:
        """Rising years as one graph. Each snapshot must contain those before it."""
        last = self.snapshot(years[-1])
        is_ranked, sizes = zip(*(self._ranked(last, year) for year in years), strict=True)
        graph = last.graph._replace(earlier=tuple(size.films for size in sizes[:-1]))
        return Series(replace(last, graph=graph), is_ranked, sizes)

    def _ranked(self, graph: FilmGraph, year: int) -> tuple[Flags, SnapshotSize]:
        """Which nodes of a graph that holds this year's snapshot are ranked in it, and its size."""
        until = ALL_YEARS if self._member_until is None else self._member_until[graph.actors]
        is_ranked = self._view.is_ranked(year, graph.has_film_in, until)
        span, ranked = self._view.film_years(year), int(np.count_nonzero(is_ranked))
        actors = int(np.count_nonzero(graph.has_film_in(span))) if self._view.among else ranked
        films = len(graph.films[graph.hyperedges(span)])
        return is_ranked, SnapshotSize(year, actors, ranked, films, self.credits(year), pairs=None)


def ready_to_search(
    scope: Scope, years: Sequence[int], module: str, broken: list[int]
) -> SnapshotLoader:
    """Drop the `broken` tops and load the years, while numba loads the kernels of a module."""
    with preloading([module], scope.progress, scope.threads):
        scope.store.prepare_to_store()
        if broken:
            with scope.saving(drops=True) as results:
                results.drop_broken_tops(broken)
        return SnapshotLoader(scope, years)


def _credits_of(scope: Scope, years: range) -> _Credits:
    """Credits that cover these years: from the cache, or else from the database."""
    years = range(max(years.start, 0), years.stop)  # With no window, they start long before 0.
    key = scope.film_set.bits, scope.store.identity

    def cached() -> _Credits | None:
        found: _Credits | None = scope.cache.get(key)
        return found if found and years[0] in found.years and years[-1] in found.years else None

    if (credits := cached()) is None:
        with scope.budget.turn(Effort.PASS):  # Another question may read them during the wait.
            wanted = range(ALL_YEARS) if scope.budget.reads_all_years else years
            credits = cached() or _read_credits(scope, wanted)
    return scope.cache.keep(key, credits)


def _read_credits(scope: Scope, years: range) -> _Credits:
    with scope.batch():
        films, film_years = scope.arrays("films_of_years", first=years[0], last=years[-1])
        low, high = films[[0, -1]].tolist() if len(films) else (0, -1)
        film_of, actors = scope.arrays("credits_of_films", low=low, high=high)
        [(people, all_films)] = scope.store.query("table_sizes").data
    if (bits := scope.film_set.bits) is not None:
        is_chosen = np.unpackbits(np.frombuffer(bits, np.uint8)).view(np.bool_)[film_of]
        film_of, actors = film_of[is_chosen], actors[is_chosen]
    if (film_of[1:] < film_of[:-1]).any():
        actors, film_of = actors[np.argsort(film_of, kind="stable")], np.sort(film_of)
    starts = np.flatnonzero(film_of[1:] != film_of[:-1]) + 1  # Every film has a credit.
    casts = Csr(np.r_[0, starts, len(actors)][: len(films) + 1], actors.view(np.uint32))
    graph = Hypergraph(casts, people)
    loaded = FilmGraph(graph, all_nodes(people), films.view(np.uint32), film_years)
    return _Credits(years, loaded, all_films, Memberships(graph))


def _member_until(scope: Scope, people: int) -> NDArray[np.int32] | None:
    """For everyone, the last year in which they are in the view's groups, or 0; if it has any."""
    if not scope.view.among:
        return None
    actors, last_years = scope.arrays("all_members")
    until = np.zeros(people, np.int32)
    until[actors] = last_years
    if scope.listed is not None:
        until[~np.isin(np.arange(people), list(scope.listed))] = 0
    return until


def people_in_year(
    scope: Scope, year: int | None, names: Sequence[str]
) -> tuple[int, list[Person]]:
    """The year, and the people named. It refuses anyone who is not in that year's graph."""
    with scope.batch():
        year = year_or_last(scope, year)
        people = resolve(scope.store, names, scope.within([year]))
        # In the default view, everyone stays from their debut on.
        careers = scope.careers([person.actor for person in people]) if scope.key else {}
    for person in people:
        if person.first_year > year:
            raise CentralityError(
                f"{plain(person.name)} has no film by {year}: the first is from "
                f"{person.first_year}. Choose that year or a later one."
            )
        if careers and not (own := careers[person.actor]).has_film_in(scope.view.film_years(year)):
            advice: Text = "No year has any, so widen the view."
            if own.years:
                nearest = min(own.years, key=lambda made: abs(made - year))
                advice = Message("Choose another year, such as {}.", o.YEAR.of(nearest))
            raise CentralityError(
                f"{plain(person.name)} is in none of the {scope.shown.describe_films(year)}. "
                + advice
            )
    return year, people
