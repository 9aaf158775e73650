"""Invented graphs and film worlds: named shapes, and strategies that mix them."""

import random
from functools import partial
from itertools import accumulate

import numpy as np
import polars as pl
from hypothesis import strategies as st

from imdb_centrality.graph.arrays import Hypergraph
from imdb_centrality.graph.csr import adjacency, arc_graph
from tests import naive


def chain(films):
    return [[film, film + 1] for film in range(films)]


def ring(films):
    return [[film, (film + 1) % films] for film in range(films)]


def crowd(actors, films, seed, largest_cast=6):
    """A small world, with a few stars and many who are in one film."""
    rng = random.Random(seed)
    fame = list(accumulate(1 / (1 + actor) ** 0.6 for actor in range(actors)))
    draw = partial(rng.choices, range(actors), cum_weights=fame)
    return [draw(k=rng.randint(1, largest_cast)) for _ in range(films)]


def crowd_with_a_tail(films, seed):
    return [*crowd(40, 40, seed), *([-a, -b] for a, b in chain(films))]


def side_by_side(*worlds, seed=0):
    """The worlds as islands, with their actors numbered from 0 in a random order."""
    casts = [
        {(place, actor) for actor in cast} for place, world in enumerate(worlds) for cast in world
    ]
    actors = sorted(set().union(*casts))
    random.Random(seed).shuffle(actors)
    numbers = {actor: number for number, actor in enumerate(actors)}
    return [sorted(numbers[actor] for actor in cast) for cast in casts]


seeds = st.integers(0, 2**16)
_islands = st.one_of(
    st.lists(st.lists(st.integers(0, 15), min_size=1, max_size=6), min_size=1, max_size=12),
    st.builds(crowd, st.integers(20, 150), st.integers(10, 90), seeds),
    st.builds(chain, st.integers(1, 90)),
    st.builds(ring, st.integers(3, 80)),
    st.builds(lambda size: [list(range(size))], st.integers(1, 20)),
    st.builds(crowd_with_a_tail, st.integers(1, 60), seeds),
)
film_worlds = st.builds(
    lambda islands, seed: side_by_side(*islands, seed=seed),
    st.lists(_islands, min_size=1, max_size=3),
    seeds,
)


@st.composite
def networks(draw, directed=None):
    """(size, edges, directed): sparse or dense, perhaps acyclic, with sinks, loops and repeats."""
    size, rng = draw(st.integers(1, 120)), random.Random(draw(seeds))
    count = int(size * draw(st.sampled_from([0.3, 0.8, 1.3, 2, 4])))
    spread = draw(st.sampled_from([2, 8, size]))
    tails = [rng.randrange(size) for _ in range(count)]
    edges = [(tail, (tail + rng.randint(-spread, spread)) % size) for tail in tails]
    if draw(st.booleans()):
        edges = [(min(edge), max(edge)) for edge in edges]
    return size, edges, draw(st.booleans()) if directed is None else directed


def as_hypergraph(casts):
    films, actors = np.array([(film, actor) for film, cast in enumerate(casts) for actor in cast]).T
    return Hypergraph(adjacency(films, actors, len(casts)), int(actors.max()) + 1)


def as_network(casts):
    """The co-stars, as `networks` gives a graph."""
    return 1 + max(map(max, casts)), [(a, b) for cast in casts for a in cast for b in cast], False


def as_arcs(size, edges, directed):
    tails, heads = np.array(edges, np.int64).reshape(-1, 2).T
    return arc_graph(tails, heads, size, directed=directed)


def as_credits(casts, path, years=None):
    """Write a credits table in which actor 7 has the id 7. Films are from 2000 unless told."""
    rows = [
        (actor, f"Actor {actor}", f"Film {film}", years[film] if years else 2000)
        for film, cast in enumerate(casts)
        for actor in cast
    ]
    pl.DataFrame(rows, ["actor_id", "actor", "title", "year"], orient="row").write_csv(path)
    return path


@st.composite
def series(draw):
    """A world that grows, so that islands merge; and the oracle's graph of each snapshot."""
    casts = draw(film_worlds)
    random.Random(draw(seeds)).shuffle(casts)
    ends = sorted(draw(st.lists(st.integers(1, len(casts)), max_size=7)))
    graph = as_hypergraph(casts)._replace(earlier=tuple(ends))
    return graph, [naive.costars(casts[:end]) for end in [*ends, None]]
