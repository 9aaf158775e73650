"""The report's line charts."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from imdb_centrality.app.fits import Point, fit_models
from imdb_centrality.output.escape import plain
from imdb_centrality.report.canvas import (
    COLOURS,
    GREY,
    mark_logarithms,
    mark_years,
    new_axes,
    svg,
)
from imdb_centrality.report.paper import IMDB_POINTS
from imdb_centrality.report.study import Boards
from imdb_centrality.report.words import ordinal, shortened

_MARKERS = "osD^vP"
_PADDING = 1.4  # Of a logarithmic axis, as a factor at each end.


@svg
def closeness(boards: Boards, k: int) -> Figure:
    figure, axes = new_axes("Closeness at the top of the ranking")
    years = list(boards)
    for place, colour, marker in zip(sorted({1, k}), COLOURS, _MARKERS, strict=False):
        values = [board[:place][-1].closeness for board in boards.values()]
        label = f"{ordinal(place)} place"
        if any(len(board) < place for board in boards.values()):
            label += ", or the last if fewer"
        axes.plot(years, values, color=colour, marker=marker, label=label)
    axes.set_ylabel("Closeness")
    low, high = axes.get_ylim()
    axes.set_ylim(max(low, -0.005), min(high, 1.005))
    mark_years(axes, years)
    _legend(figure)
    return figure


@svg
def growth(sizes: dict[int, dict[str, Any]]) -> Figure:
    figure, axes = new_axes("The size of each snapshot")
    labels = {"pairs": "Pairs of co-stars", "actors": "Actors", "films": "Films"}
    shown: list[int] = []
    for (column, label), colour, marker in zip(labels.items(), COLOURS, _MARKERS, strict=False):
        counts = {year: size[column] for year, size in sizes.items() if size[column]}
        axes.plot(list(counts), list(counts.values()), color=colour, marker=marker, label=label)
        shown += counts.values()
    axes.set_ylabel("Number (log scale)")
    _log_y(axes, min(shown) / _PADDING, max(shown) * _PADDING)
    mark_years(axes, list(sizes))
    _legend(figure)
    return figure


@svg
def actor_ranks(name: str, places: list[dict[str, Any]]) -> Figure:
    figure, axes = new_axes(f"{shortened(plain(name), 50)}: rank in each snapshot")
    years, ranks, actors = ([row[key] for row in places] for key in ("year", "rank", "actors"))
    exact = [row["rank_exact"] for row in places]
    axes.plot(years, ranks, color=COLOURS[0], marker="o", markevery=exact, label="Rank")
    if estimates := [row for row in places if not row["rank_exact"]]:
        at, rank, low, high = (
            np.array([row[key] for row in estimates])
            for key in ("year", "rank", "rank_low", "rank_high")
        )
        label = "Estimate, with 95% interval"
        axes.errorbar(
            at,
            rank,
            [rank - low, high - rank],
            fmt="o",
            mfc="white",
            capsize=3,
            color=COLOURS[0],
            label=label,
        )
    axes.plot(years, actors, color=GREY, linestyle="--", marker="_", label="Last place")
    best = next(row for row in places if row["best"])
    axes.annotate(
        ("" if best["rank_exact"] else "≈ ") + ordinal(best["rank"]),
        (best["year"], best["rank"]),
        xytext=(0, 7),
        textcoords="offset points",
        horizontalalignment="center",
    )
    axes.set_ylabel("Rank (log scale)")
    headroom = _PADDING * (max(actors) / min(ranks)) ** 0.08  # For the label on the best year.
    top, bottom = min(ranks) / headroom, max(actors) * _PADDING
    _log_y(axes, top, bottom)
    axes.set_yticks([tick for tick in axes.get_yticks() if top <= tick <= bottom and tick % 1 == 0])
    axes.invert_yaxis()
    mark_years(axes, years)
    _legend(figure)
    return figure


@svg
def cost(costs: dict[tuple[str, int], list[Point]]) -> Figure:
    figure, axes = new_axes("How many times fewer arcs a search reads than m × n", height=4.8)
    fullest = sorted(costs.items(), key=lambda series: -len(series[1]))[: len(_MARKERS)]
    series = [
        (f"{method}, k = {k}", points, colour, marker)
        for ((method, k), points), colour, marker in zip(fullest, COLOURS, _MARKERS, strict=False)
        if points
    ]
    series.append(("the paper's BFSCut, k = 10 (quoted)", IMDB_POINTS, "#666666", "x"))
    for label, points, colour, marker in series:
        sizes, ratios = np.array(points).T
        axes.plot(sizes, 1 / ratios, marker, color=colour, markersize=5, label=label)
        between = np.geomspace(sizes.min(), sizes.max(), 100)
        for fit, dashes in zip(fit_models(points), ("--", "-"), strict=False):
            fitted = np.array([fit.inverse_ratio(n) for n in between])
            axes.plot(
                between, np.where(fitted > 0, fitted, np.nan), dashes, color=colour, linewidth=1
            )
    axes.plot([], [], "--", color="black", linewidth=1, label="inverse-linear fit")
    axes.plot([], [], "-", color="black", linewidth=1, label="power fit")
    sizes, ratios = np.array([point for _, points, *_ in series for point in points]).T
    axes.set(
        xlabel="Actors, n (log scale)", ylabel="1 / performance ratio (log scale)", xscale="log"
    )
    axes.set_xlim(sizes.min() / _PADDING, sizes.max() * _PADDING)
    mark_logarithms(axes.xaxis, *axes.get_xlim())
    _log_y(axes, 1 / ratios.max() / _PADDING, _PADDING / ratios.min())
    _legend(figure)
    return figure


def _log_y(axes: Axes, low: float, high: float) -> None:
    axes.set_yscale("log")
    axes.set_ylim(low, high)
    mark_logarithms(axes.yaxis, low, high)


def _legend(figure: Figure) -> None:
    figure.legend(loc="outside lower center", ncols=3)
