"""What a finished search adds up, as a row of integers, and the score that follows from it.

A score is the measure times n - 1: (r - 1)^2 / f for closeness, and the sum of 1 / d for harmonic.
That sum is kept as a whole number and a count of parts of 1 / UNIT. Every d up to EXACT_DEPTH
divides UNIT, so the row is exact unless the search went deeper, and then it is out by less than a
part for each level.
"""

from collections.abc import Callable
from fractions import Fraction
from math import lcm
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from imdb_centrality.compiler.jit import inline, kernel
from imdb_centrality.search.arrays import Counts, Floats

Totals = Annotated[NDArray[np.int64], "int64[:, ::1]"]  # A row for each source.
COLUMNS = ("reach", "farness", "depth", "whole", "parts")
REACH, FARNESS, DEPTH, WHOLE, PARTS = range(len(COLUMNS))

EXACT_DEPTH = 42
UNIT = lcm(*range(1, EXACT_DEPTH + 1))  # Under 2^58.


def new_totals(rows: int) -> Totals:
    return np.zeros((rows, len(COLUMNS)), np.int64)


@inline
def begin(totals: Totals, row: int) -> None:
    """Start a row with the source itself."""
    totals[row, REACH] = 1
    totals[row, FARNESS] = totals[row, DEPTH] = totals[row, WHOLE] = totals[row, PARTS] = 0


@inline
def add_level(totals: Totals, row: int, harmonic: bool, level: int, found: int) -> None:
    """Count the nodes found at one distance."""
    if found == 0:
        return
    totals[row, REACH] += found
    totals[row, FARNESS] += level * found
    totals[row, DEPTH] = level
    if harmonic:
        rest = found % level
        parts = totals[row, PARTS] + rest * (UNIT // level) + rest * (UNIT % level) // level
        totals[row, WHOLE] += found // level + parts // UNIT
        totals[row, PARTS] = parts % UNIT


def totals_of(levels: list[Counts]) -> Totals:
    """A row for each search, given how many nodes it found at each distance from 0 on."""
    totals = new_totals(len(levels))
    for row, sizes in enumerate(levels):
        _add_levels(sizes, totals, row)
    return totals


@kernel
def _add_levels(sizes: Counts, totals: Totals, row: int) -> None:
    begin(totals, row)
    for level in range(1, len(sizes)):
        add_level(totals, row, True, level, sizes[level])


def scores_of(totals: Totals, harmonic: bool) -> Floats:
    """The scores, to within rounding."""
    if harmonic:
        return totals[:, WHOLE] + totals[:, PARTS] / UNIT
    return np.square(totals[:, REACH] - 1, dtype=np.float64) / np.maximum(totals[:, FARNESS], 1)


def fraction_of(row: list[int], harmonic: bool) -> Fraction:
    """The score that one row holds."""
    if harmonic:
        return row[WHOLE] + Fraction(row[PARTS], UNIT)
    return Fraction((row[REACH] - 1) ** 2, max(row[FARNESS], 1))


def exact_scores(totals: Totals, harmonic: bool, levels: Callable[[int], Counts]) -> list[int]:
    """Integers in proportion to the true scores. `levels` searches again for a row that is deep."""
    if not harmonic or totals[:, DEPTH].max() <= EXACT_DEPTH:
        fractions = [fraction_of(row, harmonic) for row in totals.tolist()]
        unit = lcm(*(fraction.denominator for fraction in fractions))
        return [int(fraction * unit) for fraction in fractions]
    # Only differences from the first row matter, and most ties are between equal levels.
    first, excesses = levels(0), []
    for row in range(len(totals)):
        sizes, more = levels(row), np.zeros(totals[:, DEPTH].max() + 1, np.int64)
        more[: len(sizes)] += sizes
        more[: len(first)] -= first
        excesses.append({int(level): int(more[level]) for level in np.flatnonzero(more)})
    unit = lcm(*{level for excess in excesses for level in excess})
    return [sum(unit // level * more for level, more in excess.items()) for excess in excesses]
