"""Loading snapshots: the credits of some years are read once, and each year's graph is cut out.

Films are numbered by year, so a snapshot is one range of them, with the actors whom they name.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from imdb_centrality.app.scope import Scope
from imdb_centrality.app.years import year_or_last
from imdb_centrality.effort import Effort, require
from imdb_centrality.errors import CentralityError
from imdb_centrality.graph.arrays import (
    Csr,
    Flags,
    Hypergraph,
    Nodes,
    all_nodes,
    nodes_where,
    offsets_of,
)
from imdb_centrality.output.escape import plain
from imdb_centrality.search.chains import Memberships
from imdb_centrality.store.people import Person, resolve
from imdb_centrality.store.results import SnapshotSize
from imdb_centrality.store.view import ALL_YEARS


@dataclass(frozen=True)
class FilmGraph:
    """The graph of some films. Nodes are actors in id order, and hyperedges are films by year."""

    graph: Hypergraph
    actors: Nodes  # The database's number for each node.
    films: Nodes  # The database's number for each hyperedge.
    years: NDArray[np.int32]  # The year of each hyperedge.

    def node_of(self, actor: int) -> int:
        return int(np.searchsorted(self.actors, np.uint32(actor)))

    def hyperedges(self, years: range) -> slice:
        """The films of these years."""
        ends = np.searchsorted(self.years, np.array([years.start, years.stop], np.int32))
        return slice(*ends.tolist())

    def credits(self, years: range) -> Nodes:
        """The node of each credit in the films of these years."""
        films, (offsets, nodes) = self.hyperedges(years), self.graph.members
        return nodes[offsets[films.start] : offsets[films.stop]]

    def has_film_in(self, years: range) -> Flags:
        flags = np.zeros(self.graph.size, np.bool_)
        flags[self.credits(years)] = True
        return flags

    def among(self, nodes: Nodes) -> "FilmGraph":
        """The subgraph of some nodes, given in rising order, and of the films that they are in."""
        members = self.graph.members
        arcs = np.flatnonzero(np.isin(members.targets, nodes))
        films, sizes = np.unique_counts(members.offsets.searchsorted(arcs, "right") - 1)
        casts = Csr(offsets_of(sizes), nodes.searchsorted(members.targets[arcs]).astype(np.uint32))
        graph = Hypergraph(casts, len(nodes))
        return FilmGraph(graph, self.actors[nodes], self.films[films], self.years[films])

    def within(self, years: range) -> "FilmGraph":
        films, is_kept = self.hyperedges(years), self.has_film_in(years)
        new_node = np.cumsum(is_kept, dtype=np.uint32) - np.uint32(1)
        offsets = self.graph.members.offsets[films.start : films.stop + 1]
        members = Csr(offsets - offsets[0], new_node.take(self.credits(years)))
        actors = self.actors[nodes_where(is_kept)]
        graph = Hypergraph(members, len(actors))
        return FilmGraph(graph, actors, self.films[films], self.years[films])


class Series(NamedTuple):
    """Years that share a search. The last one's graph holds the others as earlier snapshots."""

    snapshot: FilmGraph
    is_ranked: list[Flags]  # For each year, and each node of that graph.
    sizes: list[SnapshotSize]  # For each year.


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
        with scope.store.read():
            credits = _credits_of(scope, self._span)
            _, self.loaded, self._films_in_database, self.memberships = credits
            self._member_until = _member_until(scope, self.loaded.graph.size)

    @cached_property
    def whole(self) -> FilmGraph:
        """The union of the snapshots."""
        # With every film of the database, everyone has a credit, so no node need be dropped.
        is_all = self.loaded.hyperedges(self._span) == slice(0, self._films_in_database)
        return self.loaded if is_all else self.loaded.within(self._span)

    def snapshot(self, year: int) -> FilmGraph:
        years = self._view.film_years(year)
        return self.whole if years == self._span else self.loaded.within(years)

    def credits(self, year: int) -> int:
        """How many that year's snapshot has."""
        return len(self.loaded.credits(self._view.film_years(year)))

    def series(self, years: Sequence[int]) -> Series:
        """Rising years as one graph. Each snapshot must contain those before it."""
        view, last = self._view, self.snapshot(years[-1])
        until = ALL_YEARS if self._member_until is None else self._member_until[last.actors]
        is_ranked, sizes = [], []
        for year in years:
            is_ranked.append(view.is_ranked(year, last.has_film_in, until))
            span, ranked = view.film_years(year), int(np.count_nonzero(is_ranked[-1]))
            actors = int(np.count_nonzero(last.has_film_in(span))) if view.among else ranked
            films = len(last.films[last.hyperedges(span)])
            sizes.append(SnapshotSize(year, actors, ranked, films, self.credits(year), pairs=None))
        graph = last.graph._replace(earlier=tuple(size.films for size in sizes[:-1]))
        return Series(replace(last, graph=graph), is_ranked, sizes)


def _credits_of(scope: Scope, years: range) -> _Credits:
    """Credits that cover these years: from the cache, or else from the database."""
    years = range(max(years.start, 0), years.stop)  # With no window, they start long before 0.
    key = scope.store.fingerprint, scope.film_set.bits
    credits: _Credits | None = scope.cache.get(key)
    if credits is None or years[0] not in credits.years or years[-1] not in credits.years:
        require(Effort.PASS)
        credits = _read_credits(scope, range(ALL_YEARS) if scope.cache.takes_all_years else years)
    scope.cache.keep(key, credits)
    return credits


def _read_credits(scope: Scope, years: range) -> _Credits:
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


def snapshot_with(
    scope: Scope, year: int | None, names: Sequence[str]
) -> tuple[int, list[Person], SnapshotLoader]:
    """The year, the people named, and the loader of its snapshot, which is sure to hold them."""
    with scope.store.read():
        year = year_or_last(scope, year)
        people = [resolve(scope.store, who) for who in names]
        require_films(scope, people, year)
        return year, people, SnapshotLoader(scope, [year])


def require_films(scope: Scope, people: Sequence[Person], year: int) -> None:
    """Refuse anyone who is not in the view's graph of this year."""
    for person in people:
        person.require_debut(year)
    if not scope.key:  # In the default view, everyone stays from their debut on.
        return
    careers = scope.careers([person.actor for person in people])
    for person in people:
        if not careers[person.actor].has_film_in(scope.view.film_years(year)):
            raise CentralityError(
                f"{plain(person.name)} is in none of the {scope.shown.films(year)}. Choose "
                "another --year, or widen the view."
            )
