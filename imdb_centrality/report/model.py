"""Everything that a report knows. Nothing in this package looks at a database."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

from imdb_centrality.films.origin import Origin
from imdb_centrality.output.rows import Rows
from imdb_centrality.report.costs import Cost, Search
from imdb_centrality.store.view import View

DEPTH = 100  # Ranks are known at least this far down.
SCORE_DIGITS = 12  # Scores that agree to this many decimals differ only by rounding error.

# Why someone has no known rank: it is too low; they have no film yet; or the view leaves them out.
Absence = Literal["below", "unseen", "unranked"]
Standing = int | Absence


class Entry(NamedTuple):
    rank: int
    id: str
    name: str
    score: float  # By the view's measure.
    mean_distance: float | None
    reach: int


@dataclass(frozen=True)
class Snapshot:
    year: int
    board: list[Entry]  # Best first, with all ties, as deep as the study.
    actors: int
    ranked: int
    films: int
    pairs: int

    @cached_property
    def ranks(self) -> dict[str, int]:
        return {entry.id: entry.rank for entry in self.board}

    def top(self, k: int) -> list[Entry]:
        return [entry for entry in self.board if entry.rank <= k]

    def tied_after(self, last: Entry) -> list[Entry]:
        """Those who share this entry's rank, but would be cut from a list that ends with it."""
        later = self.board[self.board.index(last) + 1 :]
        return [entry for entry in later if entry.rank == last.rank]


class Career(NamedTuple):
    years: list[int]  # Of each of their films of the view, rising.
    until: int  # The last year in which they are in the view's groups.

    def has_film(self, years: range) -> bool:
        return bisect_left(self.years, years.start) < bisect_left(self.years, years.stop)


class Film(NamedTuple):
    title: str
    year: int
    loss: float


class Profile(NamedTuple):
    """An actor who was asked for, with their rows of `actor`."""

    id: str
    name: str
    places: list[dict[str, Any]]


def is_frame(origin: Origin) -> bool:
    """Whether the source was a frame in Python. Reader 1 took none, and recorded no path."""
    return origin.path is None and origin.reader > 1


def is_imdbs(origin: Origin) -> bool:
    """Whether the data is IMDb's own. A table never counts, whatever its ids look like."""
    return origin.kind in ("dumps", "legacy") and not origin.invented


def is_imdb_dumps(origin: Origin) -> bool:
    return origin.kind == "dumps" and is_imdbs(origin)


class Recipe(NamedTuple):
    """What it takes to make the report again, beside the origin."""

    version: str
    source: str
    database: str
    view: View  # As it was asked for.
    searches: list[Search]


@dataclass(frozen=True)
class Study:
    view: View  # With the genres of a filter that keeps only some.
    k: int
    snapshots: list[Snapshot]  # In rising years. None is empty.
    careers: dict[str, Career]  # Of everyone on a board or in a profile, by id.
    reasons: dict[str, list[Film]]  # The rows of `why` for a leader's first year in first place.
    releases: dict[int, int]  # How many films of the view each year has.
    profiles: list[Profile]
    costs: list[Cost]
    quoted: Cost  # The paper's.
    origin: Origin
    coverage: dict[str, Any]
    about: str | None
    recipe: Recipe
    tables: dict[str, Rows]  # By the name of their file.

    @property
    def depth(self) -> int:
        return max(self.k, DEPTH)

    @property
    def years(self) -> list[int]:
        return [snapshot.year for snapshot in self.snapshots]

    def standing(self, id: str, snapshot: Snapshot) -> Standing:
        if rank := snapshot.ranks.get(id):
            return rank
        career, year = self.careers[id], snapshot.year
        if year < career.years[0]:
            return "unseen"
        ranked = year <= career.until and career.has_film(self.view.working_years(year))
        return "below" if ranked else "unranked"
