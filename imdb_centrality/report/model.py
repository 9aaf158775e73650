"""Everything that a report knows. Nothing in this package looks at a database."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

from imdb_centrality.films.origin import Origin
from imdb_centrality.output.rows import Rows
from imdb_centrality.output.words import counted
from imdb_centrality.store.view import Career, View

DEPTH = 100  # Ranks are known at least this far down.
DRAWN = 20  # At most this many from the top of the headline's ranking are drawn as a network.
SCORE_DIGITS = 12  # Scores that agree to this many decimals differ only by rounding error.

# Why someone has no known rank: it is too low; they have no film yet; or the view leaves them out.
Absence = Literal["below", "unseen", "unranked"]
RankOrAbsence = int | Absence
Rule = Literal["type", "role", "excluded genre", "adult"]  # The filter's, by name.


class StoredSearch(NamedTuple):
    """A stored search, which the commands that reproduce the report must make again."""

    year: int
    method: str
    k: int


class Trend(NamedTuple):
    """A fit of the performance ratio, and points along it: actors, and 1 / ratio."""

    model: str
    slope: float
    slope_low: float  # With `slope_high`, a 95% confidence interval.
    slope_high: float
    intercept: float
    r2: float
    curve: list[tuple[float, float]]


class Cost(NamedTuple):
    """The costs of one method for one k. Each is from a search of one year alone."""

    method: str
    k: int
    years: list[int]
    points: list[tuple[int, float]]  # For each of them, the actors and the performance ratio.
    trends: list[Trend]


class Entry(NamedTuple):
    """A row of a ranking."""

    rank: int
    id: str
    name: str
    score: float  # By the view's measure.
    mean_distance: float | None
    reach: int


@dataclass(frozen=True)
class Snapshot:
    year: int
    ranking: list[Entry]  # Best first, with all ties, as deep as the study.
    actors: int
    ranked: int
    films: int
    pairs: int

    @cached_property
    def ranks(self) -> dict[str, int]:
        return {entry.id: entry.rank for entry in self.ranking}

    def top(self, k: int) -> list[Entry]:
        return [entry for entry in self.ranking if entry.rank <= k]

    def tied_after(self, last: Entry) -> list[Entry]:
        """Those who share this entry's rank, but would be cut from a list that ends with it."""
        later = self.ranking[self.ranking.index(last) + 1 :]
        return [entry for entry in later if entry.rank == last.rank]


class Named(NamedTuple):
    """Someone whom the report names, but who may be in none of its rankings."""

    id: str
    name: str


class Reason(NamedTuple):
    """The film without which a leader would lose most: the first row of `why`."""

    title: str
    year: int
    loss: float
    farther: int  # How many people would be farther away without it, or out of reach.
    sole_costars: int  # How many of its cast the leader met in no other film.
    leads_to: list[Named]  # The few of those co-stars who have the most films.


class Profile(NamedTuple):
    """An actor who was asked for, with their rows of `actor`."""

    id: str
    name: str
    rows: list[dict[str, Any]]


class Firmness(NamedTuple):
    """How often first place holds in trials that each lack a tenth of the films."""

    trials: int
    first_shares: dict[int, float]  # By year. A year whose first place is shared has none.


class Mover(NamedTuple):
    """A row of `movers`."""

    id: str
    name: str
    before: int | None
    after: int | None
    change: int | None
    gained: int
    lost: int


class Change(NamedTuple):
    """How many films, or credits, are only in the newer data, only in the older, and in both."""

    gained: int
    lost: int
    kept: int


def gains_and_losses(films: Change, credits: Change) -> str:
    return (
        f"has gained {counted(films.gained, 'film')} and {counted(credits.gained, 'credit')}, and "
        f"has lost {counted(films.lost, 'film')} and {counted(credits.lost, 'credit')}"
    )


class Comparison(NamedTuple):
    """The headline's year, against another database."""

    database: str
    origin: Origin
    has_same_source: bool
    years: tuple[int, int]  # There, and here.
    films: Change
    credits: Change
    movers: list[Mover]  # By their rank here.


def is_frame(origin: Origin) -> bool:
    """Whether the source was a frame in Python. Release 1 recorded no path, even for files."""
    return origin.path is None and origin.reader > 1


def is_imdbs(origin: Origin) -> bool:
    """Whether the data is IMDb's own. A table never counts, whatever its ids look like."""
    return origin.kind in ("dumps", "legacy") and not origin.invented


def is_imdb_dumps(origin: Origin) -> bool:
    return origin.kind == "dumps" and is_imdbs(origin)


def was_applied(origin: Origin, rule: Rule) -> bool:
    """Whether a rule of the filter is sure to have had the facts that it needs.

    A table may lack the column for any of them, so there the rule must have dropped something.
    """
    if origin.kind == "credits":
        return origin.count("credits" if rule == "role" else "titles", f"dropped: {rule}") > 0
    if origin.kind == "legacy" and rule in ("excluded genre", "adult"):
        return any(name.lower().startswith("genres.list") for name, *_ in origin.files.data)
    return True


def kept_types(origin: Origin) -> tuple[str, ...]:
    """The title types that the filter kept.

    Legacy lists mark a short only by its genre. Without `genres.list`, shorts are therefore kept
    exactly when films are.
    """
    types = origin.filter.types
    if origin.kind != "legacy" or was_applied(origin, "excluded genre"):
        return types
    shorts = {"movie": "short", "tvMovie": "tvShort"}
    known = [type for type in types if type not in shorts.values()]
    return (*known, *(shorts[type] for type in known if type in shorts))


class Recipe(NamedTuple):
    """What it takes to make the report again, beside the origin."""

    version: str
    database: str
    view: View  # As it was asked for.
    searches: list[StoredSearch]


@dataclass(frozen=True)
class Study:
    view: View  # With the genres of a filter that keeps only some.
    k: int
    snapshots: list[Snapshot]  # In rising years. None is empty.
    careers: dict[str, Career]  # Of everyone in a ranking or in a profile, by id.
    reasons: dict[str, Reason]  # For each leader's first year in first place.
    firmness: Firmness
    comparison: Comparison | None
    has_lives: bool  # Whether the source tells anyone's year of birth or death.
    deaths: dict[str, int]  # Each leader's year of death, where it is known.
    # For each year whose leaders had all died, the best-placed of the living. There may be none.
    living: dict[int, list[Named]]
    links: dict[tuple[str, str], int]  # The films shared by each pair that is drawn, by ids.
    releases: dict[int, int]  # How many films of the view each year has.
    profiles: list[Profile]
    costs: list[Cost]
    quoted: Cost  # The costs that the paper prints.
    origin: Origin
    coverage: dict[str, Any]
    list_counts: Sequence[str]  # How the lines of the view's list of films matched.
    about: str | None
    recipe: Recipe
    tables: dict[str, Rows]  # By the name of their file.

    @property
    def depth(self) -> int:
        return max(self.k, DEPTH)

    @property
    def years(self) -> list[int]:
        return [snapshot.year for snapshot in self.snapshots]

    def died_before(self, id: str, year: int) -> int | None:
        """The year of a leader's death, if it is an earlier one than this."""
        return died if (died := self.deaths.get(id, year)) < year else None

    def rank_in(self, id: str, snapshot: Snapshot) -> RankOrAbsence:
        if rank := snapshot.ranks.get(id):
            return rank
        return absence(self.view, self.careers[id], snapshot.year)


def absence(view: View, career: Career, year: int) -> Absence:
    """Why someone is not in the known top of this year's ranking."""
    if year < career.years[0]:
        return "unseen"
    return "below" if view.is_ranked(year, career.has_film_in, career.member_until) else "unranked"
