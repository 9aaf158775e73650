"""How the performance ratio falls as the graph grows."""

from collections import defaultdict
from collections.abc import Sequence
from math import exp, log
from statistics import correlation, linear_regression
from typing import NamedTuple, get_type_hints

from imdb_centrality.app.scope import Scope
from imdb_centrality.output.rows import Rows

FEWEST_POINTS = 3

Point = tuple[int, float]  # The number of nodes, and the performance ratio as a fraction.


class Fit(NamedTuple):
    """A line: of 1 / ratio on n for `inverse-linear`, and of ln ratio on ln n for `power`."""

    model: str
    slope: float
    intercept: float
    r2: float
    points: int

    def inverse_ratio(self, n: float) -> float:
        if self.model == "power":
            return exp(-self.slope * log(n) - self.intercept)
        return self.slope * n + self.intercept


def fit_models(points: Sequence[Point]) -> list[Fit]:
    """Both models by least squares, or none if there are too few points."""
    if len(points) < FEWEST_POINTS:
        return []
    sizes, ratios = zip(*points, strict=True)
    return [
        _regress("inverse-linear", sizes, [1 / ratio for ratio in ratios]),
        _regress("power", [log(n) for n in sizes], [log(ratio) for ratio in ratios]),
    ]


def series_of(snapshots: Rows) -> dict[tuple[str, int], list[Point]]:
    """The points of each method and k. A year that adds no actor adds no point."""
    series: dict[tuple[str, int], dict[int, float]] = defaultdict(dict)
    for row in snapshots.dicts():
        points = series[row["method"], row["k"]]
        if row["performance_ratio"]:
            points.setdefault(row["actors"], row["performance_ratio"])
    return {key: list(points.items()) for key, points in sorted(series.items())}


def fit_rows(series: dict[tuple[str, int], list[Point]]) -> Rows:
    rows = [(*key, *model) for key, points in series.items() for model in fit_models(points)]
    return Rows({"method": str, "k": int, **get_type_hints(Fit)}, rows)


def fit(scope: Scope) -> Rows:
    """The fits of each stored method and k."""
    series = series_of(scope.query("snapshots"))
    if not series:
        scope.progress.note("Nothing is stored to fit. Run `imdb-centrality study` first.")
    for (method, k), points in series.items():
        if len(points) < FEWEST_POINTS:
            scope.progress.note(
                f"{method}, k = {k}: a fit needs at least three points, and has {len(points)}. "
                "Study more years with that method and k."
            )
    return fit_rows(series).captioned(scope.shown.describe())


def _regress(model: str, x: Sequence[float], y: Sequence[float]) -> Fit:
    slope, intercept = linear_regression(x, y)
    r2 = correlation(x, y) ** 2 if len(set(y)) > 1 else 1.0
    return Fit(model, slope, intercept, r2, len(x))
