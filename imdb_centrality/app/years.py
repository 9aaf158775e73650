"""Which years to take snapshots of."""

from collections.abc import Iterable
from datetime import date

from imdb_centrality.errors import CentralityError
from imdb_centrality.store.database import Store

_USUAL_START, _USUAL_STEP = 1940, 5
_LAST_POSSIBLE = 9999


def checked_years(store: Store, years: Iterable[int]) -> list[int]:
    """The years in order, each once. All must have a snapshot."""
    years = sorted({int(year) for year in years})
    first, _ = _span(store)
    if not years:
        raise CentralityError("No year was given. Name at least one.")
    if years[0] < first:
        raise CentralityError(
            f"There are no films by {years[0]}: the first is from {first}. Choose that year or "
            "a later one."
        )
    if years[-1] > _LAST_POSSIBLE:
        raise CentralityError(f"{years[-1]} is not a year. Write four digits.")
    return years


def year_or_last(store: Store, year: int | None) -> int:
    """The year, checked; or the last with films, never past the current one."""
    if year is not None:
        return checked_years(store, [year])[0]
    first, last = _span(store)
    if last is None:
        raise CentralityError(f"The first film is from {first}, in the future. Name a year.")
    return last


def study_years(
    store: Store,
    start: int | None = None,
    end: int | None = None,
    every: int | None = None,
    years: Iterable[int] | None = None,
) -> list[int]:
    """The `years`; or else `start`, every so many years after it, and `end`."""
    if years is not None:
        if (start, end, every) != (None, None, None):
            raise CentralityError("Give either --years, or a range with --from, --to and --every.")
        return checked_years(store, years)
    if every is not None and every < 1:
        raise CentralityError(f"--every must be at least 1, not {every}. 1 gives a yearly study.")
    first, _ = _span(store)
    if start is not None and end is not None and start > end:
        raise CentralityError(f"--from {start} is after --to {end}. Swap them.")
    end = year_or_last(store, end)
    if start is None:
        start = max(_USUAL_START, first + -first % _USUAL_STEP)
    elif start > end:
        raise CentralityError(f"--from {start} is after the last films, of {end}. Start earlier.")
    elif start < first:
        store.progress.note(f"The first film is from {first}, so earlier years are left out.")
    step = every or _USUAL_STEP
    return [*range(max(start, first + (start - first) % step), end, step), end]


def _span(store: Store) -> tuple[int, int | None]:
    [(first, last)] = store.query("year_span", today=date.today().year).data
    return first, last
