"""The bump chart: a line for each actor through the top places, named where it runs."""

from collections import defaultdict
from itertools import groupby, product
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from imdb_centrality.output.columns import width_of
from imdb_centrality.output.escape import plain
from imdb_centrality.report.canvas import COLOURS, GREY, INK, WIDTH, mark_years, svg
from imdb_centrality.report.study import Boards
from imdb_centrality.report.words import shortened

_DEEPEST = 10
_CROWDED = 30  # Snapshots; with more, marks are drawn smaller.
# In inches: margins, the height of a place, and the width of a letter in a label on a line.
_LEFT, _RIGHT, _TOP, _BOTTOM, _ROW, _LETTER = 0.55, 1.75, 0.45, 0.4, 0.48, 0.058


class _Line(NamedTuple):
    name: str
    places: dict[int, int]  # By year.
    colour: str


class _Stretch(NamedTuple):
    length: int
    middle: float
    place: int


@svg
def bump_chart(boards: Boards, k: int) -> Figure:
    depth = min(k, _DEEPEST, max(map(len, boards.values())))
    height = _TOP + _BOTTOM + _ROW * (depth + 0.2)
    figure = Figure((WIDTH, height))
    inner = (WIDTH - _LEFT - _RIGHT) / WIDTH, (height - _TOP - _BOTTOM) / height
    axes = figure.add_axes((_LEFT / WIDTH, _BOTTOM / height, *inner))
    tied = any(len({e.rank for e in b[: depth + 1]}) < len(b[: depth + 1]) for b in boards.values())
    title = "First place" if depth == 1 else f"The first {depth} places"
    axes.set_title(title + (" (ties in order of id)" if tied else ""))
    axes.set(ylim=(depth + 0.55, 0.35), yticks=range(1, depth + 1), ylabel="Place")
    axes.grid(False)
    years = list(boards)
    mark_years(axes, years)

    lines = _lines(boards, depth)
    for line in reversed(lines):
        faint = line.colour == GREY
        axes.plot(
            years,
            [line.places.get(year, np.nan) for year in years],
            color=line.colour,
            linewidth=1 if faint else 2.2,
            marker="o",
            markersize=(4 if faint else 6) * (0.55 if len(years) > _CROWDED else 1),
        )
    _name_the_last(axes, lines, years[-1])
    _name_the_others(axes, [line for line in lines if years[-1] not in line.places], years)
    return figure


def _lines(boards: Boards, depth: int) -> list[_Line]:
    """Those who led most, then those who stood highest for longest, come first and get colours."""
    places: dict[tuple[str, str], dict[int, int]] = defaultdict(dict)
    for year, board in boards.items():
        for place, entry in enumerate(board[:depth], 1):
            places[entry.id, entry.name][year] = place

    def standing(person: tuple[str, str]) -> tuple[int, int]:
        held = list(places[person].values())
        return held.count(1), sum(depth + 1 - place for place in held)

    people = sorted(places, key=standing, reverse=True)
    colours = [*COLOURS, *[GREY] * len(people)]
    return [
        _Line(_label(person[1]), places[person], colour)
        for person, colour in zip(people, colours, strict=False)
    ]


def _label(name: str) -> str:
    name = plain(name)
    return shortened(name, 24 if width_of(name) == len(name) else 13)


def _name_the_last(axes: Axes, lines: list[_Line], year: int) -> None:
    for line in lines:
        if year in line.places:
            axes.annotate(
                line.name,
                (year, line.places[year]),
                xytext=(9, 0),
                textcoords="offset points",
                verticalalignment="center",
                fontweight="normal" if line.colour == GREY else "bold",
                fontsize=8,
            )


def _name_the_others(axes: Axes, lines: list[_Line], years: list[int]) -> None:
    """Put each name above or below a level stretch of its line, wherever there is room."""
    left, right = axes.get_xlim()
    years_per_letter = _LETTER * (right - left) / (WIDTH - _LEFT - _RIGHT)
    taken: dict[tuple[int, int], list[tuple[float, float]]] = defaultdict(list)
    for line in lines:
        bold = line.colour != GREY
        width = years_per_letter * (width_of(line.name) + 1) * (1.15 if bold else 1)
        stretches = _stretches(line, years)
        if len(years) > _CROWDED and not bold:  # Among many grey lines, a name must cover its own.
            stretches = [stretch for stretch in stretches if stretch.length >= width / 2]
        for (_, middle, place), side in product(stretches, (1, -1)):
            start = min(max(middle - width / 2, left), right - width)
            if all(start + width <= begins or ends <= start for begins, ends in taken[place, side]):
                taken[place, side].append((start, start + width))
                axes.annotate(
                    line.name,
                    (start + width / 2, place),
                    xytext=(0, 8.5 * side),
                    textcoords="offset points",
                    horizontalalignment="center",
                    verticalalignment="center",
                    fontsize=7,
                    fontweight="bold" if bold else "normal",
                    color=line.colour if bold else INK,
                    bbox={"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 0.4},
                )
                break


def _stretches(line: _Line, years: list[int]) -> list[_Stretch]:
    """The runs of snapshots in which a line keeps its place: longest first, then highest."""
    runs = [(place, list(run)) for place, run in groupby(years, line.places.get)]
    found = [
        _Stretch(run[-1] - run[0], (run[0] + run[-1]) / 2, place) for place, run in runs if place
    ]
    return sorted(found, key=lambda stretch: (-stretch.length, stretch.place))
