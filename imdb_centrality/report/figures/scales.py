"""From values to pixels, with round values to mark."""

from collections.abc import Sequence
from itertools import count, pairwise
from math import ceil, floor, log, log10
from typing import Literal, NamedTuple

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


def scale(kind: Kind, values: Sequence[float], start: float, stop: float, most: int) -> Scale:
    """One that holds the values, with at most about `most` ticks. Ranks run the other way."""
    low, high = min(values), max(values)
    if kind == "years":
        ticks = _years(sorted({*values}), abs(stop - start))
        return Scale(kind, low - (low == high), high + (low == high), start, stop, ticks)
    if kind == "linear":
        step = _step((high - low or high or 1) / (most - 1))
        first, last = floor(low / step), ceil(high / step)
        ticks = [step * tick for tick in range(first, max(last, first + 1) + 1)]
        return Scale(kind, ticks[0], ticks[-1], start, stop, ticks)
    margin = max((high / low) ** 0.04, 1.1 if high > low else 2)
    low, high = low / margin, high * margin
    ticks = _logarithms(low, high, most, whole=kind == "ranks")
    return Scale(kind, low, high, *((stop, start) if kind == "ranks" else (start, stop)), ticks)


def _step(least: float) -> float:
    """The first of 1, 2, 5, 10, 20... times a power of ten that is as large."""
    power = 10.0 ** floor(log10(least))
    return next(digit * power for digit in (1, 2, 5, 10) if digit * power >= least)


def _years(years: list[float], pixels: float) -> list[float]:
    """Each snapshot if they leave each other room, or else round years."""
    least = (years[-1] - years[0]) * _YEAR_WIDTH / pixels
    if all(after - before >= least for before, after in pairwise(years)):
        return years
    step = int(_step(max(least, 1)))
    return list(range(ceil(years[0] / step) * step, int(years[-1]) + 1, step))


def _logarithms(low: float, high: float, most: int, *, whole: bool) -> list[float]:
    powers = range(floor(log10(low)), ceil(log10(high)) + 1)
    for digits in ((1, 1.5, 2, 3, 4, 5, 6, 8), (1, 2, 5), (1, 3), (1,)):
        ticks = [tick for p in powers for d in digits if low <= (tick := d * 10.0**p) <= high]
        ticks = [tick for tick in ticks if not whole or tick.is_integer()]
        if len(ticks) <= most:
            return ticks
    return next(ticks[::every] for every in count(2) if len(ticks[::every]) <= most)
