"""What a report knows of the searches' costs."""

from typing import NamedTuple


class Search(NamedTuple):
    year: int
    method: str
    k: int


class Trend(NamedTuple):
    """A fit of the performance ratio, and points along it: actors, and 1 / ratio."""

    model: str
    slope: float
    slope_low: float  # With `slope_high`, a 95% confidence interval.
    slope_high: float
    intercept: float
    r2: float
    curve: list[tuple[float, float]]


class Cost(NamedTuple):
    """The searches by one method for one k, each of one year alone."""

    method: str
    k: int
    years: list[int]
    points: list[tuple[int, float]]  # For each of them, the actors and the performance ratio.
    trends: list[Trend]
