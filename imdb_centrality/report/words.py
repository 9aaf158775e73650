"""Numbers, years and people, as the report's sentences give them."""

import re
from collections.abc import Sequence

from imdb_centrality.output.escape import markdown
from imdb_centrality.report.study import Entry

_IMDB_PERSON = re.compile(r"nm[0-9]{7,}")
_LONGEST_NAME = 60


def ordinal(number: int) -> str:
    teens = 10 < number % 100 < 14
    return f"{number:,}" + ("th" if teens else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th"))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def period(years: Sequence[int]) -> str:
    return f"in {years[0]}" if len(years) == 1 else f"from {years[0]} to {years[-1]}"


def span(years: Sequence[int]) -> str:
    return str(years[0]) if len(years) == 1 else f"{years[0]}–{years[-1]}"


def listed(items: Sequence[str]) -> str:
    if len(items) < 2:
        return "".join(items)
    if any("," in item for item in items[:-1]):
        return f"{'; '.join(items[:-1])}; and {items[-1]}"
    return f"{', '.join(items[:-1])} and {items[-1]}"


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"


class Names:
    """Writes people's names in Markdown, linked to IMDb unless their ids are invented."""

    def __init__(self, *, linked: bool) -> None:
        self._linked = linked

    def one(self, id: str, name: str) -> str:
        text = markdown(shortened(name, _LONGEST_NAME))
        if self._linked and _IMDB_PERSON.fullmatch(id):
            return f"[{text}](https://www.imdb.com/name/{id}/)"
        return text

    def each(self, entries: Sequence[Entry], most: int) -> list[str]:
        """About `most` names, and a count of the rest."""
        shown = entries if len(entries) <= most + 1 else entries[:most]
        others = [f"{len(entries) - most:,} others"] if len(shown) < len(entries) else []
        return [self.one(entry.id, entry.name) for entry in shown] + others

    def several(self, entries: Sequence[Entry]) -> str:
        return listed(self.each(entries, 4))
