"""`movers`: who rose and who fell between two years, or between two databases."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from imdb_centrality import options as o
from imdb_centrality.app.differences import Differences, differences
from imdb_centrality.app.ranks import find_ranks
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.top import ranked_within
from imdb_centrality.app.years import checked_years, last_year, usual_step, year_or_last
from imdb_centrality.errors import CentralityError
from imdb_centrality.methods import EVERYONE
from imdb_centrality.output.escape import plain
from imdb_centrality.output.message import Message
from imdb_centrality.output.rows import Rows
from imdb_centrality.output.words import listed
from imdb_centrality.store.database import StorageError, Store

_COLUMNS = {
    "id": str,
    "name": str,
    **dict.fromkeys(["rank_from", "rank_to", "change", "new_films", "lost_films"], int),
}
_LEADERS_NAMED = 3


class _Standing(NamedTuple):
    """Someone in one snapshot."""

    rank: int | None = None
    films: frozenset[str] = frozenset()  # Their ids.


class Against(NamedTuple):
    rows: Rows
    start: int  # The year in the other database.
    differences: Differences


def movers(scope: Scope, start: int | None, end: int | None, k: int) -> Rows:
    """Everyone of rank k or better in either year, with the exact rank in both."""
    end = year_or_last(scope, end, not_before=None if start is None else start + 1)
    start = end - usual_step(scope.view) if start is None else start
    if start >= end:
        fault = "{} is not before {}. Give the earlier first."
        raise CentralityError(Message(fault, o.START.of(start), o.END.of(end)))
    years = checked_years(scope, [start, end])
    names = _leaders(scope, years, k)
    before, after = _standings(scope, years, [*names])
    return _compared(names, before, after, f"From {start} to {end}. {scope.shown.describe()}")


def movers_against(scope: Scope, path: Path, start: int | None, end: int | None, k: int) -> Against:
    """The same, from a year of the other database at `path` to a year of this one."""
    other = Scope(Store(path, scope.progress, scope.threads), scope.view)
    end = year_or_last(scope, end)
    for note in (found := differences(other.store, scope.store)).notes():
        scope.progress.tell(note)
    names_now = _leaders(scope, [end], k)
    with _blaming(path):
        [start] = checked_years(other, [min(end, last_year(other)) if start is None else start])
        names = _leaders(other, [start], k) | names_now
        [before] = _standings(other, [start], [*names])
    [after] = _standings(scope, [end], [*names])
    caption = f"From {start} in {path.name} to {end} in {scope.store.path.name}"
    rows = _compared(names, before, after, f"{caption}. {scope.shown.describe()}")
    scope.progress.note(_first_place(rows))
    return Against(rows, start, found)


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    """Say in which database a question has failed. A `StorageError` names its file already."""
    try:
        yield
    except StorageError:
        raise
    except CentralityError as error:
        raise CentralityError(f"{path}: " + error.message) from error


def _leaders(scope: Scope, years: list[int], k: int) -> dict[str, str]:
    """The id and name of everyone of rank k or better in one of the years."""
    ranked_within(scope, years, k)
    return dict(scope.query("leaders", years=years, k=min(k, EVERYONE)).select("id", "name").data)


def _standings(scope: Scope, years: list[int], ids: list[str]) -> list[dict[str, _Standing]]:
    """For each year, the standing of each of these people who is in the database."""
    id_of = dict(scope.store.query("people_with_ids", ids=ids).select("actor", "id").data)
    find_ranks(scope, actors := [*id_of], years, exact=True)
    standings = []
    with scope.batch():
        for year in years:
            stored = scope.query("stored_ranks", actors=actors, years=[year]).data
            ranks, films = {actor: rank for actor, _, rank, *_ in stored}, defaultdict(set)
            first = scope.view.film_years(year).start
            for actor, film in scope.query(
                "films_of_actors", actors=actors, first=first, last=year
            ).data:
                films[actor].add(film)
            standings.append(
                {id_of[a]: _Standing(ranks.get(a), frozenset(films[a])) for a in actors}
            )
    return standings


def _compared(
    names: dict[str, str], before: dict[str, _Standing], after: dict[str, _Standing], caption: str
) -> Rows:
    rows = []
    for id, name in names.items():
        old, new = before.get(id, _Standing()), after.get(id, _Standing())
        change = None if old.rank is None or new.rank is None else old.rank - new.rank
        films = len(new.films - old.films), len(old.films - new.films)
        rows.append((id, name, old.rank, new.rank, change, *films))
    return Rows(_COLUMNS, sorted(rows, key=_by_gain), caption)


def _by_gain(row: tuple[Any, ...]) -> tuple[bool, int, int, int]:
    """Those who are ranked on only one side have no gain, and come last."""
    _, _, before, after, change, *_ = row
    return change is None, -(change or 0), after or EVERYONE, before or EVERYONE


def _first_place(rows: Rows) -> str:
    """Whether first place changed hands, as a sentence."""
    before, after = (
        {row["id"]: plain(row["name"]) for row in rows.dicts() if row[column] == 1}
        for column in ("rank_from", "rank_to")
    )
    old, new = (listed([*names.values()], most=_LEADERS_NAMED) for names in (before, after))
    if before.keys() == after.keys():
        return f"First place has not changed: {new}."
    return f"First place has changed from {old} to {new}."
