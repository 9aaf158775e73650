"""Lines and dots on two axes."""

from collections.abc import Mapping, Sequence
from itertools import count, groupby, pairwise
from math import ceil, floor, log, log10
from types import MappingProxyType
from typing import Literal, NamedTuple

from imdb_centrality.output.formats import width_of
from imdb_centrality.report.figures.canvas import COLOURS, LETTER, XY, Canvas, fitted

_ROOM_FOR_A_MARK = 11  # Pixels between neighbours.
_LINE_HEIGHT = 15

Kind = Literal["years", "linear", "log", "ranks"]

_YEAR_WIDTH = 38  # Pixels that a year's label needs.


class Scale(NamedTuple):
    kind: Kind
    low: float
    high: float
    start: float  # The pixels of `low` and `high`.
    stop: float
    ticks: list[float]

    def __call__(self, value: float) -> float:
        low, high, at = (
            log(v) if self.kind in ("log", "ranks") else v for v in (self.low, self.high, value)
        )
        return self.start + (self.stop - self.start) * (at - low) / (high - low)

    def label(self, tick: float) -> str:
        if self.kind == "years":
            return f"{tick:.0f}"
        if self.kind == "linear":
            step = self.ticks[1] - self.ticks[0]
            return f"{tick:.{max(0, -floor(log10(step) + 1e-6))}f}"
        return f"{tick / 1e6:g} M" if tick >= 1e6 else f"{tick:,.6g}"


class Axis(NamedTuple):
    kind: Kind
    label: str = ""


class Line(NamedTuple):
    label: str  # For the legend, if any.
    points: Sequence[XY | None]  # None breaks the line.
    colour: int | None  # None is grey.
    style: Literal["marked", "dots", "thin", "dashed"] = "marked"
    end: str = ""  # A label for its right end.
    ranges: Mapping[float, XY] = MappingProxyType({})  # The interval of each estimated y, by x.

    @property
    def known(self) -> list[XY]:
        return [point for point in self.points if point]

    @property
    def colour_class(self) -> str:
        return "faint" if self.colour is None else f"c{self.colour % COLOURS}"

    @property
    def shape(self) -> int:
        return -1 if self.colour is None else self.colour


class Plot(NamedTuple):
    title: str
    note: str
    x: Axis
    y: Axis
    lines: Sequence[Line]
    chosen_year: int | None = None  # A vertical line marks it.

    def draw(self, canvas: Canvas) -> None:
        _legend(canvas, [line for line in self.lines if line.label])
        if self.y.label:
            canvas.text(0, canvas.bottom + 8, self.y.label, "faint")
            canvas.bottom += 18
        top, bottom = canvas.bottom + 10, canvas.bottom + (220 if canvas.narrow else 270)
        # A fitted curve may run far off, so only the lines with a label set the scales.
        points = [point for line in self.lines if line.label for point in line.known]
        limits = [y for line in self.lines for pair in line.ranges.values() for y in pair]
        y = scale(self.y.kind, [y for _, y in points] + limits, bottom, top, 7)
        left = max((LETTER * len(y.label(tick)) for tick in y.ticks), default=0) + 10
        right = canvas.width - max(18, *(1.15 * LETTER * len(line.end) + 12 for line in self.lines))
        x = scale(self.x.kind, [x for x, _ in points], left + 10, right, 4 if canvas.narrow else 9)

        canvas.lines(([(left, y(tick)), (right + 4, y(tick))] for tick in y.ticks), "grid")
        for tick in y.ticks:
            canvas.text(left - 6, y(tick), y.label(tick), "faint end")
        for tick in x.ticks:
            canvas.text(x(tick), bottom + 16, x.label(tick), "faint middle")
        if self.chosen_year and x.low <= self.chosen_year <= x.high:
            canvas.lines(
                [[(x(self.chosen_year), top), (x(self.chosen_year), bottom)]], "edge faint"
            )
        canvas.bottom = bottom + 26
        if self.x.label:
            canvas.text((left + right) / 2, canvas.bottom + 10, self.x.label, "faint middle")
            canvas.bottom += 20
        heights = [height for _, height in points]
        for line in reversed(self.lines):
            _line(canvas, _clipped(line, heights), x, y)
        _ends(canvas, self.lines, x, y)


def _legend(canvas: Canvas, lines: Sequence[Line]) -> None:
    x, y = 0.0, canvas.bottom + 8
    for line in lines:
        label = fitted(line.label, canvas.width - 28)
        if x and x + 28 + LETTER * width_of(label) > canvas.width:
            x, y = 0, y + 20
        if line.style != "dots":
            canvas.lines([[(x + 1, y), (x + 21, y)]], f"line {line.style} {line.colour_class}")
        if line.style in ("marked", "dots"):
            canvas.marks([(x + 11, y)], f"mark {line.colour_class}", line.shape)
        canvas.text(x + 28, y, label)
        x += 44 + LETTER * width_of(label)
    canvas.bottom = y + 14


def _clipped(line: Line, values: Sequence[float]) -> Line:
    """A fitted curve is drawn only within the range of the plot's points."""
    if line.label:
        return line
    low, high = min(values), max(values)
    return line._replace(points=[p if p and low <= p[1] <= high else None for p in line.points])


def _line(canvas: Canvas, line: Line, x: Scale, y: Scale) -> None:
    runs = [list(filter(None, run)) for shown, run in groupby(line.points, bool) if shown]
    if line.style != "dots":
        drawn = ([(x(a), y(b)) for a, b in run] for run in runs if len(run) > 1)
        canvas.lines(drawn, f"line {line.style} {line.colour_class}")
    if line.style not in ("marked", "dots"):
        return
    bars = ([(x(at), y(low)), (x(at), y(high))] for at, (low, high) in line.ranges.items())
    canvas.lines(bars, f"line thin {line.colour_class}")
    points, spread = line.known, x(line.known[-1][0]) - x(line.known[0][0])
    if line.style == "marked" and spread < _ROOM_FOR_A_MARK * (len(points) - 1):
        points = [p for run in runs for p in run if p is run[-1] or p[0] in line.ranges]
    for style, estimated in (("mark", False), ("hollow", True)):
        marks = [(x(a), y(b)) for a, b in points if (a in line.ranges) == estimated]
        canvas.marks(marks, f"{style} {line.colour_class}", line.shape)


def _ends(canvas: Canvas, lines: Sequence[Line], x: Scale, y: Scale) -> None:
    """Label the lines that reach the margin, where no line can be covered.

    Labels that would overlap are pushed down.
    """
    last, down = max(line.known[-1][0] for line in lines if line.label), -float(_LINE_HEIGHT)
    reaching = [line for line in lines if line.end and line.known[-1][0] == last]
    for line in sorted(reaching, key=lambda line: y(line.known[-1][1])):
        down = max(y(line.known[-1][1]), down + _LINE_HEIGHT)
        canvas.text(x(last) + 9, down, line.end, f"bold {line.colour_class}")


def scale(kind: Kind, values: Sequence[float], start: float, stop: float, most: int) -> Scale:
    """A scale that holds the values, with at most about `most` ticks. Ranks run the other way."""
    low, high = min(values), max(values)
    if kind == "years":
        ticks = _year_ticks(sorted({*values}), abs(stop - start))
        if low == high:
            low, high = low - 1, high + 1
        return Scale(kind, low, high, start, stop, ticks)
    if kind == "linear":
        step = _step((high - low or high or 1) / (most - 1))
        first, last = floor(low / step), ceil(high / step)
        ticks = [step * tick for tick in range(first, max(last, first + 1) + 1)]
        return Scale(kind, ticks[0], ticks[-1], start, stop, ticks)
    margin = max((high / low) ** 0.04, 1.1 if high > low else 2)
    low, high = low / margin, high * margin
    ticks = _log_ticks(low, high, most, integers=kind == "ranks")
    if kind == "ranks":
        start, stop = stop, start
    return Scale(kind, low, high, start, stop, ticks)


def _step(least: float) -> float:
    """The smallest number that is at least `least`, and is 1, 2 or 5 times a power of ten."""
    power = 10.0 ** floor(log10(least))
    return next(digit * power for digit in (1, 2, 5, 10) if digit * power >= least)


def _year_ticks(years: list[float], pixels: float) -> list[float]:
    """A tick for each snapshot if their labels fit, or else ticks at round years."""
    least = (years[-1] - years[0]) * _YEAR_WIDTH / pixels
    if all(after - before >= least for before, after in pairwise(years)):
        return years
    step = int(_step(max(least, 1)))
    return list(range(ceil(years[0] / step) * step, int(years[-1]) + 1, step))


def _log_ticks(low: float, high: float, most: int, *, integers: bool) -> list[float]:
    powers = range(floor(log10(low)), ceil(log10(high)) + 1)
    for digits in ((1, 1.5, 2, 3, 4, 5, 6, 8), (1, 2, 5), (1, 3), (1,)):
        ticks = [tick for p in powers for d in digits if low <= (tick := d * 10.0**p) <= high]
        ticks = [tick for tick in ticks if not integers or tick.is_integer()]
        if len(ticks) <= most:
            return ticks
    return next(ticks[::every] for every in count(2) if len(ticks[::every]) <= most)
