"""Numbers and lists, as sentences give them."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from math import log10


def ordinal(number: int) -> str:
    teens = 10 < number % 100 < 14
    return f"{number:,}" + ("th" if teens else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th"))


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{large(number)} {noun if number == 1 else plural or noun + 's'}"


def large(number: int) -> str:
    """In full, or as a power of ten if it has more digits than anyone would read."""
    return f"{number:,}" if number < 10**18 else f"about 10^{round(log10(number))}"


def listed(items: Sequence[str], conjunction: str = "and", most: int | None = None) -> str:
    """As in "A, B and C". Those after the first `most` are only counted."""
    if most is not None and len(items) > most:
        items = [*items[:most], f"{len(items) - most:,} more"]
    if len(items) < 2:
        return "".join(items)
    if any("," in item for item in items[:-1]):
        return f"{'; '.join(items[:-1])}; {conjunction} {items[-1]}"
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}"


def listed_years(years: Sequence[int]) -> str:
    """Sorted years, with evenly spaced runs elided, as in "1940, 1945, ..., 2000 and 2003"."""
    words = [str(years[0])]
    for _, steps in groupby(pairwise(years), lambda pair: pair[1] - pair[0]):
        run = [str(year) for _, year in steps]
        words += run if len(run) < 4 else [run[0], "...", run[-1]]
    return ", ".join(words) if words[-2:-1] == ["..."] else listed(words)
