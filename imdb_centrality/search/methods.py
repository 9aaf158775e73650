"""What can be measured, and the ways to search, which differ in cost and never in result."""

from typing import Literal, get_args

from imdb_centrality.errors import CentralityError

Method = Literal["batched", "bfscut", "textbook"]
Measure = Literal["closeness", "harmonic"]
METHODS: tuple[Method, ...] = get_args(Method)
MEASURES: tuple[Measure, ...] = get_args(Measure)
EVERYONE = 2**31 - 1  # The k of a whole ranking: no graph has more nodes.
ROUNDING = 1e-12  # Two scores that differ by a smaller share than this may in truth be equal.


def check_search(k: int, method: str) -> None:
    """Refuse a search that makes no sense."""
    if k < 1:
        raise CentralityError(f"k must be at least 1, not {k}. Try `-k 10` for the top ten.")
    if method not in METHODS:
        raise CentralityError(f"There is no method {method!r}. Use one of: {', '.join(METHODS)}.")


def check_measure(measure: str) -> None:
    if measure not in MEASURES:
        raise CentralityError(f"There is no measure {measure!r}. Use {' or '.join(MEASURES)}.")


def other_nodes(nodes: int) -> int:
    """n - 1, by which a score is divided to give the measure. It is never 0."""
    return max(nodes - 1, 1)
