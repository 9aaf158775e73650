"""Charts of people's ranks.

`Bars` and `Ridges` have a row for each person, so every line has a name however many there are.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from math import log
from typing import Any, NamedTuple

from imdb_centrality.output.formats import width_of
from imdb_centrality.output.words import ordinal
from imdb_centrality.report.figures.canvas import LETTER, XY, Canvas, fitted
from imdb_centrality.report.figures.plot import Axis, Line, Plot, Scale, scale

Rank = int | str  # A rank, or why none is known. "below" is one beyond the chart's depth.

_WIDEST_NAME = 200
_RISE = 30  # Pixels from the foot of a row to first place.
_NUMBER = 21  # Pixels that a rank's label needs.
_STUB = 6  # Pixels to each side of a point that stands in for a line.


def rank_lines(
    people: Sequence[tuple[str, Sequence[Mapping[str, Any]]]], snapshots: Sequence[int]
) -> Plot:
    """A line for each name, from its rows of `actor`, under the number who are ranked.

    A line has a gap in each of the `snapshots` for which it has no row.
    """
    ranked = {row["year"]: row["actors"] for _, rows in people for row in rows}
    years = [year for year in snapshots if min(ranked) <= year <= max(ranked)]
    lines = []
    for colour, (name, rows) in enumerate(people):
        ranks = {row["year"]: row["rank"] for row in rows}
        lines.append(
            Line(
                name,
                [(year, ranks[year]) if year in ranks else None for year in years],
                colour,
                end=("" if rows[-1]["rank_exact"] else "≈ ") + ordinal(rows[-1]["rank"]),
                ranges={
                    row["year"]: (row["rank_low"], row["rank_high"])
                    for row in rows
                    if not row["rank_exact"]
                },
            )
        )
    lines.append(Line("Number ranked", sorted(ranked.items()), None, "dashed"))
    hollow = " Hollow marks are estimates." if any(line.ranges for line in lines) else ""
    return Plot(
        "Ranks in each snapshot" if len(people) > 1 else f"{people[0][0]}: rank in each snapshot",
        f"On a logarithmic scale, with the best at the top.{hollow}",
        Axis("years"),
        Axis("ranks"),
        lines,
    )


class Bars(NamedTuple):
    title: str
    note: str
    rows: Sequence[tuple[str, float, bool]]  # A name, a score, and whether it is in first place.

    def draw(self, canvas: Canvas) -> None:
        left = _room_for_names([name for name, *_ in self.rows], canvas.width * 0.4)
        unit = (canvas.width - left - 52) / (max(score for _, score, _ in self.rows) or 1)
        for name, score, first in self.rows:
            y, right, ink = canvas.bottom + 12, left + unit * score, "c1" if first else "c0"
            canvas.text(0, y, fitted(name, left - 12), "bold" if first else "")
            corners = [(left, y - 8), (right, y - 8), (right, y + 8), (left, y + 8)]
            canvas.lines([corners], f"area full {ink}")
            canvas.text(right + 6, y, f"{score:.4f}", ink)
            canvas.bottom += 24


class Ridges(NamedTuple):
    """Ranks through the years, on a logarithmic scale from `depth` up to first place."""

    title: str
    note: str
    years: Sequence[int]
    rows: Sequence[tuple[str, Sequence[Rank]]]
    depth: int
    addresses: Sequence[str] = ()  # Where each row's name leads, if anywhere.

    def draw(self, canvas: Canvas) -> None:
        names = [name for name, _ in self.rows]
        left = 0 if canvas.narrow else _room_for_names(names, _WIDEST_NAME)
        x = scale("years", self.years, left + 16, canvas.width - 16, 0)
        spacing = _RISE + (38 if canvas.narrow else 20)
        top = canvas.bottom + 20
        bottom = top + spacing * len(self.rows)
        if not canvas.narrow:  # On a narrow screen, the grid would run through the names.
            canvas.lines(([(x(tick), top), (x(tick), bottom)] for tick in x.ticks), "grid")
        for tick in x.ticks:
            for y in (top - 12, bottom + 16):
                canvas.text(x(tick), y, x.label(tick), "faint middle")
        for row, (name, history) in enumerate(self.rows, 1):
            foot = top + spacing * row
            canvas.lines([[(0, foot), (canvas.width, foot)]], "grid")
            y, room = (
                (foot - spacing + 14, canvas.width) if canvas.narrow else (foot - 14, left - 12)
            )
            with canvas.link(self.addresses[row - 1] if self.addresses else None, name):
                canvas.text(0, y, fitted(name, room), "bold" if 1 in history else "")
            self._ridge(canvas, x, foot, history)
        canvas.bottom = bottom + 26

    def _ridge(self, canvas: Canvas, x: Scale, foot: float, history: Sequence[Rank]) -> None:
        def height(rank: Rank) -> float:
            known = isinstance(rank, int)
            return 2 + _RISE * (1 - log(int(rank)) / log(1.3 * self.depth) if known else 0)

        points = [(x(year), foot - height(s)) for year, s in zip(self.years, history, strict=True)]

        def stretches(joins: Callable[[Rank, Rank], bool]) -> Iterator[list[XY]]:
            steps = range(len(points) - 1)
            for joined, run in groupby(steps, lambda at: joins(*history[at : at + 2])):
                if joined:
                    first, *rest = run
                    yield points[first : first + len(rest) + 2]

        def filled(lines: Iterator[list[XY]]) -> Iterator[list[XY]]:
            return ([(line[0][0], foot), *line, (line[-1][0], foot)] for line in lines)

        def ranked(*pair: Rank) -> bool:
            return all(isinstance(s, int) or s == "below" for s in pair)

        canvas.lines(filled(stretches(lambda a, b: ranked(a, b) and {a, b} != {1})), "area c0")
        canvas.lines(filled(stretches(lambda a, b: a == b == 1)), "area full c1")
        canvas.lines(stretches(lambda a, b: ranked(a, b) and "below" in (a, b)), "line dotted c0")
        lone = [  # Outside the known ranks, with no neighbour to draw a line to.
            points[at]
            for at, rank in enumerate(history)
            if rank == "below" and sum(map(ranked, history[max(at - 1, 0) : at + 2])) == 1
        ]
        canvas.lines(([(x - _STUB, y), (x + _STUB, y)] for x, y in lone), "line dotted c0")
        canvas.lines(stretches(lambda a, b: ranked(a, b) and "below" not in (a, b)), "line c0")
        canvas.lines(stretches(lambda a, b: a == b == 1), "line c1")
        _mark(canvas, points, foot, history)


def _mark(canvas: Canvas, points: list[XY], foot: float, history: Sequence[Rank]) -> None:
    """Dots where a rank is written out, and where no line would show it."""
    ranks = {at: rank for at, rank in enumerate(history) if isinstance(rank, int)}
    firsts = {at for at, rank in ranks.items() if rank == 1}
    alone = [at for at in ranks if not ranks.keys() & {at - 1, at + 1}]
    brief = [at for at in firsts if not firsts & {at - 1, at + 1}]
    labelled = _labelled([across for across, _ in points], ranks)
    marked = sorted({*labelled, *alone, *brief})
    stems = ([points[at], (points[at][0], foot)] for at in alone if at in firsts)
    canvas.lines(stems, "line thin c1")
    canvas.marks((points[at] for at in marked if at not in firsts), "mark c0")
    canvas.marks((points[at] for at in marked if at in firsts), "mark c1")
    for at in labelled:
        style = "small middle " + ("bold c1" if at in firsts else "faint")
        canvas.text(points[at][0] + _aside(points, at), points[at][1] - 10, str(ranks[at]), style)


def _aside(points: list[XY], at: int) -> float:
    """How far a label moves to clear a line that rises steeply on one side of its point."""
    x, y = points[at]
    steep = [
        other
        for other, height in points[max(at - 1, 0) : at + 2]
        if y - height > abs(other - x) / 4
    ]
    return sum(_NUMBER / 3 * (1 if other < x else -1) for other in steep)


def _labelled(across: Sequence[float], ranks: dict[int, int]) -> list[int]:
    """Which ranks to write out: all if there is room, or else the peak, the ends and a few."""
    if all(after - before >= _NUMBER * 0.8 for before, after in pairwise(across)):
        return list(ranks)
    peaks = [at for at, rank in ranks.items() if rank == min(ranks.values())]
    key_points = [peaks[0], max(ranks), min(ranks), peaks[-1]]
    chosen: list[int] = []
    for at in [*key_points, *(at for at in ranks if at not in peaks)]:
        room = _NUMBER if at in key_points else 2.5 * _NUMBER
        if all(abs(across[at] - across[other]) >= room for other in chosen):
            chosen.append(at)
    return chosen


def _room_for_names(names: Sequence[str], most: float) -> float:
    return min(1.08 * LETTER * max(map(width_of, names)), most) + 12
