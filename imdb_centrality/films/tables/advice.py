"""The ways out of a refusal: options that are tried on a sample, and printed only if they work.

A check offers those that suit its fault. Where the columns or the joins are unknown, `guesses`
offers the likely ones. Suggested queries quote their strings with $$, so that they fit inside a
shell's single quotes.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import NamedTuple

from imdb_centrality import options as o
from imdb_centrality.errors import CentralityError
from imdb_centrality.films.options import ReadOptions
from imdb_centrality.films.staging import Staging
from imdb_centrality.films.tables.credits import stage_tables
from imdb_centrality.films.tables.guesses import guesses
from imdb_centrality.films.tables.query import describe_tables, query_result
from imdb_centrality.films.tables.sheets import Sheet, TableError, WayOut, sample_of
from imdb_centrality.output.message import Message, Text, together
from imdb_centrality.output.words import listed
from imdb_centrality.store import duck

_MOST_GUESSES = 6  # A trial takes a third of a second or more.
_FORM = "select A as actor, B as title, C as year from T1 join T2 on X = Y"


class _Result(NamedTuple):
    """What a sample gives under some options: see `ingest/credits/trial.sql`."""

    credits: int
    has_casts: bool
    example: str


def stage_or_advise(sheets: Sequence[Sheet], reading: ReadOptions, staging: Staging) -> None:
    """Stage the tables. A refusal ends with a way out that has been tried, if there is one."""
    try:
        unused = stage_tables(sheets, reading, staging)
    except TableError as error:
        raise CentralityError(error.message + _advice(error, sheets, reading, staging)) from error
    if unused and not reading.columns:
        _check_unused(sheets, unused, reading, staging)


def _check_unused(
    sheets: Sequence[Sheet], unused: list[Sheet], reading: ReadOptions, staging: Staging
) -> None:
    """Refuse to leave out a table from which more credits could be had than were read."""
    samples, names = [*map(sample_of, sheets)], {sheet.table for sheet in unused}
    ways = (way for way in guesses(samples, {}) if way.people_table in names)
    for way, result in _working(islice(ways, _MOST_GUESSES), samples, reading, staging):
        if result.credits > _result(staging).credits:
            used = [sheet.table for sheet in sheets if sheet not in unused]
            raise CentralityError(
                f"The headings point to {listed(used, most=5)}, but {way.people_table} seems to "
                f"have more credits. If it does not, move it out of the source."
                + _offer(way, result)
            )


def _advice(
    error: TableError, sheets: Sequence[Sheet], reading: ReadOptions, staging: Staging
) -> Text:
    samples = [*map(sample_of, sheets)]
    likely = guesses(samples, reading.columns) if error.needs_guesses else iter(())
    ways = chain(islice(likely, _MOST_GUESSES), error.ways_out)
    for way, result in _working(ways, samples, reading, staging):
        return _offer(way, result)
    if not error.needs_guesses:
        return ""
    return Message(
        " By the values too, there is no cast here whose films have titles and years. {} If other "
        "tables go with these, give their folder. Or name the columns with {}, {} and {}; or give "
        "{} a query of the form: {}",
        describe_tables(samples),
        *(o.COLUMN["actor"], o.COLUMN["title"], o.COLUMN["year"]),
        *(o.SQL, _FORM),
    )


def _offer(way: WayOut, result: _Result) -> Message:
    offer = " To {}, as in {}, add {}."
    return Message(offer, way.purpose, result.example, together(*way.settings))


def _working(
    ways: Iterator[WayOut], samples: Sequence[Sheet], reading: ReadOptions, staging: Staging
) -> Iterator[tuple[WayOut, _Result]]:
    """Those under which the samples pass every check. A guess must also give casts."""
    for way in ways:
        changed = replace(reading, sql=None).with_settings(way.settings)
        if reading.sql is not None and changed.sql is not None:
            continue  # It would be a query on the result of the user's own.
        try:
            result = _tried(samples, changed, staging)
        except TableError as error:
            if way.people_table:  # Once the columns are right, a check may ask for one more option.
                longer = (
                    way._replace(settings=[*way.settings, *own.settings]) for own in error.ways_out
                )
                new = (
                    own for own in longer if len(dict(own.settings)) == len(own.settings)
                )  # None twice.
                yield from _working(new, samples, reading, staging)
        except CentralityError:
            continue
        else:
            if result.credits and (result.has_casts or not way.people_table):
                yield way, result


def _tried(samples: Sequence[Sheet], reading: ReadOptions, staging: Staging) -> _Result:
    with duck.connect(threads=1) as connection:
        trial = Staging(connection, staging.scratch, staging.filter, None, lambda _: None)
        sheets = samples if reading.sql is None else [query_result(samples, reading, trial)]
        stage_tables(sheets, reading, trial)
        return _result(trial)


def _result(staging: Staging) -> _Result:
    for credits, has_casts, title, year, cast in staging.query("credits/trial").rows():
        names = listed([repr(name[:40]) for name in cast], most=3)
        return _Result(credits, has_casts, f"{title[:60]!r} ({year}) with {names}")
    return _Result(0, False, "")
