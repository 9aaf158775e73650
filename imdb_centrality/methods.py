"""What can be measured, and the ways to search, which differ in cost and never in result."""

from typing import Literal, get_args

Method = Literal["batched", "bfscut", "textbook"]
Measure = Literal["closeness", "harmonic"]
METHODS: tuple[Method, ...] = get_args(Method)
MEASURES: tuple[Measure, ...] = get_args(Measure)
EVERYONE = 2**31 - 1  # The k of a whole ranking: no graph has more nodes.
ROUNDING = 1e-12  # Two scores that differ by a smaller share than this may in truth be equal.


def other_nodes(nodes: int) -> int:
    """n - 1, by which a score is divided to give the measure. It is never 0."""
    return max(nodes - 1, 1)
