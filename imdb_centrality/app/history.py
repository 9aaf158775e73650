"""The credits of some years, read once, from which each year's graph is cut.

Films are numbered by year, so a snapshot is one run of them, with the actors whom they name.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from imdb_centrality.app.scope import Scope
from imdb_centrality.search.arrays import CliqueGraph, Csr, Flags, Nodes, nodes_where
from imdb_centrality.store.results import Size

Years = NDArray[np.int32]


@dataclass(frozen=True)
class Snapshot:
    """Nodes are the actors with a credit, in id order. Cliques are films, by year and then id."""

    graph: CliqueGraph
    actors: Nodes  # The database's number for each node.
    films: Nodes  # And for each clique.
    years: Years  # Of each clique.

    def node_of(self, actor: int) -> int:
        return int(np.searchsorted(self.actors, np.uint32(actor)))

    def cliques(self, years: range) -> slice:
        """Those of these years."""
        ends = np.searchsorted(self.years, np.array([years.start, years.stop], np.int32))
        return slice(*ends.tolist())

    def credits(self, years: range) -> int:
        cliques, offsets = self.cliques(years), self.graph.members_of.offsets
        return int(offsets[cliques.stop] - offsets[cliques.start])

    def cast(self, years: range) -> Flags:
        """Who has a film of these years."""
        offsets, members = self.graph.members_of
        cliques, there = self.cliques(years), np.zeros(self.graph.size, np.bool_)
        there[members[offsets[cliques.start] : offsets[cliques.stop]]] = True
        return there

    def within(self, years: range) -> "Snapshot":
        cliques, there = self.cliques(years), self.cast(years)
        node_of = np.cumsum(there, dtype=np.uint32) - np.uint32(1)
        offsets = self.graph.members_of.offsets[cliques.start : cliques.stop + 1]
        members = node_of.take(self.graph.members_of.targets[offsets[0] : offsets[-1]])
        actors = self.actors[nodes_where(there)]
        graph = CliqueGraph(Csr(offsets - offsets[0], members), len(actors))
        return Snapshot(graph, actors, self.films[cliques], self.years[cliques])


class History:
    """All that the view's snapshots of `years` hold."""

    def __init__(self, scope: Scope, years: list[int]) -> None:
        self._scope, self._view = scope, scope.view
        self._span = range(self._view.film_years(min(years)).start, max(years) + 1)
        with scope.store.read():
            films, made = self._arrays("history_films", first=self._span[0], last=self._span[-1])
            low, high = films[[0, -1]].tolist() if len(films) else (0, -1)
            of_film, actors = self._arrays("history_credits", low=low, high=high)
            [(people, all_films)] = scope.store.query("head_count").data
            self._until = self._members(people) if self._view.among else None
        if (of_film[1:] < of_film[:-1]).any():
            actors, of_film = actors[np.argsort(of_film, kind="stable")], np.sort(of_film)
        ends = np.flatnonzero(of_film[1:] != of_film[:-1]) + 1  # Every film has a credit.
        casts = Csr(np.r_[0, ends, len(actors)][: len(films) + 1], actors.view(np.uint32))
        self._complete = len(films) == all_films
        # Not yet a snapshot, as it has a node for everyone in the database.
        self._everyone = Snapshot(
            CliqueGraph(casts, people),
            np.arange(people, dtype=np.uint32),
            films.view(np.uint32),
            made,
        )

    @cached_property
    def whole(self) -> Snapshot:
        """The union of the snapshots."""
        return self._everyone if self._complete else self._everyone.within(self._span)

    def snapshot(self, *years: int) -> Snapshot:
        """That of the last of these rising years. Any others are its earlier eras."""
        span = self._view.film_years(years[-1])
        last = self.whole if span == self._span else self._everyone.within(span)
        earlier = tuple(last.cliques(self._view.film_years(year)).stop for year in years[:-1])
        return replace(last, graph=last.graph._replace(earlier=earlier))

    def credits(self, year: int) -> int:
        return self._everyone.credits(self._view.film_years(year))

    def ranked(self, snapshot: Snapshot, year: int) -> Flags:
        """Who among a snapshot's nodes is ranked in this year, which may be before its own."""
        ranked = snapshot.cast(self._view.working_years(year))
        return ranked if self._until is None else ranked & (self._until[snapshot.actors] >= year)

    def size(self, snapshot: Snapshot, year: int, ranked: Flags) -> Size:
        """Of this year, within a snapshot that holds it."""
        years = self._view.film_years(year)
        actors = np.count_nonzero(snapshot.cast(years) if self._view.among else ranked)
        films = len(snapshot.films[snapshot.cliques(years)])
        return Size(
            year, int(actors), int(np.count_nonzero(ranked)), films, self.credits(year), None
        )

    def _members(self, people: int) -> Years:
        """For everyone, the last year in which they are in the view's groups, or 0."""
        actors, last_years = self._arrays("all_members")
        until = np.zeros(people, np.int32)
        until[actors] = last_years
        if self._scope.listed is not None:
            until[~np.isin(np.arange(people), list(self._scope.listed))] = 0
        return until

    def _arrays(self, name: str, **parameters: object) -> list[NDArray[np.int32]]:
        return self._scope.store.arrays(name, **self._scope.parameters(**parameters))
