"""What a report knows of the searches' costs."""

from typing import NamedTuple


class Search(NamedTuple):
    year: int
    method: str
    k: int
    depth: int  # More than k if it was made for a report.


class Trend(NamedTuple):
    """A fit of the performance ratio, and points along it: actors, and 1 / ratio."""

    model: str
    slope: float
    intercept: float
    r2: float
    curve: list[tuple[float, float]]


class Cost(NamedTuple):
    """The searches by one method for one k: actors, and the performance ratio."""

    method: str
    k: int
    points: list[tuple[int, float]]
    trends: list[Trend]
