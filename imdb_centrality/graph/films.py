"""The actor-film graph of a set of films, with the database's numbers for its nodes and films.

Films are numbered by year, so the films of a range of years are a contiguous range of hyperedges.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from imdb_centrality.graph.arrays import (
    NO_NODE,
    Csr,
    Flags,
    Hypergraph,
    Nodes,
    all_nodes,
    nodes_where,
    offsets_of,
)


@dataclass(frozen=True)
class FilmGraph:
    """The graph of some films. Nodes are actors in id order, and hyperedges are films by year."""

    graph: Hypergraph
    actors: Nodes  # The database's number for each node.
    films: Nodes  # The database's number for each hyperedge.
    years: NDArray[np.int32]  # The year of each hyperedge.

    def node_of(self, actor: int) -> int:
        return int(np.searchsorted(self.actors, np.uint32(actor)))

    def nodes_of(self, actors: Nodes) -> Nodes:
        return self.actors.searchsorted(actors).astype(np.uint32)

    def hyperedges(self, years: range) -> slice:
        """The films of these years."""
        ends = np.searchsorted(self.years, np.array([years.start, years.stop], np.int32))
        return slice(*ends.tolist())

    def credits(self, years: range) -> Nodes:
        """The node of each credit in the films of these years."""
        films, (offsets, nodes) = self.hyperedges(years), self.graph.members
        return nodes[offsets[films.start] : offsets[films.stop]]

    def has_film_in(self, years: range) -> Flags:
        if (films := self.hyperedges(years)).start == 0 and films.stop < len(self.films):
            # A study asks this of year after year.
            return np.asarray(self._first_films < films.stop)
        flags = np.zeros(self.graph.size, np.bool_)
        flags[self.credits(years)] = True
        return flags

    @cached_property
    def _first_films(self) -> Nodes:
        """Each node's first hyperedge, or `NO_NODE` if it has none."""
        members, first = self.graph.members, np.full(self.graph.size, NO_NODE, np.uint32)
        np.minimum.at(first, members.targets, np.repeat(all_nodes(members.rows), members.degrees()))
        return first

    def among(self, nodes: Nodes) -> "FilmGraph":
        """The subgraph of some nodes, given in ascending order, and of the films they are in."""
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
