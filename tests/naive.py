"""The slow, obvious way to every answer. A graph is a dict from each node to its out-neighbours."""

from collections import defaultdict, deque
from fractions import Fraction


def costars(casts):
    graph = defaultdict(set)
    for cast in casts:
        for actor in cast:
            graph[actor] |= set(cast) - {actor}
    return dict(graph)


def network(size, edges, directed):
    graph = {node: set() for node in range(size)}
    for tail, head in edges:
        if tail != head:
            graph[tail].add(head)
            if not directed:
                graph[head].add(tail)
    return graph


def distances(graph, source):
    found, queue = {source: 0}, deque([source])
    while queue:
        node = queue.popleft()
        for other in graph[node]:
            if other not in found:
                found[other] = found[node] + 1
                queue.append(other)
    return found


def measures(graph):
    """Each node's reach and farness."""
    every = {node: distances(graph, node) for node in graph}
    return {node: (len(found), sum(found.values())) for node, found in every.items()}


def score(reach, farness):
    """Closeness times n - 1."""
    return Fraction((reach - 1) ** 2, farness) if farness else Fraction(0)


def ranking(graph, k=None):
    """(rank, node, reach, farness) for each node of rank k or better, in order."""
    measured = measures(graph)
    scores = {node: score(*pair) for node, pair in measured.items()}
    falling = sorted(scores.values(), reverse=True)
    ranks = {value: falling.index(value) + 1 for value in set(falling)}
    rows = sorted((ranks[scores[node]], node, *measured[node]) for node in graph)
    return [row for row in rows if k is None or row[0] <= k]
