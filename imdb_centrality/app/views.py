"""From options as people write them to a view, and whether the data can give it."""

import os
from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches
from os import PathLike, fspath
from pathlib import Path
from typing import Any, NamedTuple

from imdb_centrality import options as o
from imdb_centrality.errors import CentralityError
from imdb_centrality.films.options import Filter, ReadOptions, make_filter, three_genres_caveat
from imdb_centrality.films.origin import Origin, origin_of
from imdb_centrality.options import Setting
from imdb_centrality.output.escape import plain
from imdb_centrality.output.message import Message, Text, command
from imdb_centrality.output.words import counted, listed
from imdb_centrality.store.database import Store
from imdb_centrality.store.people import as_text
from imdb_centrality.store.view import GIVEN, GROUPS, View
from imdb_centrality.store.who import Who, Within, meanings, people_meant

# What each option needs to know, the first release that stored it, and which sources tell it.
_NEEDS: dict[str, tuple[str, int, Text]] = {
    "genres": (
        "the genres of films",
        2,
        "IMDb's dumps have them, legacy lists if genres.list is there, and a table in a column "
        + Message("that {} can name", o.COLUMN["genres"]),
    ),
    "votes": (
        "the votes of films",
        3,
        "IMDb has them in a fourth dump, title.ratings: put that beside the others, as `fetch` "
        "does, and run `ingest` again, which keeps the stored results. A table has them in a "
        + Message("column that {} can name", o.COLUMN["votes"]),
    ),
    "countries": (
        "the countries of films",
        3,
        Message("A table has them in a column that {} can name. ", o.COLUMN["countries"])
        + Message("Or list the films in a file, and give that as {}", o.FILMS),
    ),
    "actresses": (
        "to know who is an actress",
        2,
        "IMDb's dumps and legacy lists tell that, and a table with a column of roles. Or name "
        + Message("them in a file, and give that as {}", o.AMONG),
    ),
    "living": (
        "years of birth and death",
        2,
        Message("IMDb's dumps have them. Or try {}, or a file of names", o.AMONG.of("active")),
    ),
}


class CannotGiveError(CentralityError):
    """The data lacks what a view needs. The message says how its owner can get that."""

    def __init__(self, message: Text, lacking: str = "") -> None:
        super().__init__(message)
        self.lacking = lacking  # It names no file.


class Given(NamedTuple):
    """In `among`, a person whom a collection from Python names."""

    who: str | int


def make_view(
    *,
    genres: str = "",
    countries: str = "",
    films: Path | tuple[str, ...] | None = None,
    among: Sequence[str | PathLike[str] | Given] = (),
    **others: Any,
) -> View:
    """A view from options as people write them: lists have commas, and any case and order.

    The `others` are fields of `View` that need no such tidying.
    """
    given = tuple(item.who for item in among if isinstance(item, Given))
    names = {n for item in among if not isinstance(item, Given) for n in _groups_and_files(item)}
    groups, files = [group for group in GROUPS if group in names], sorted(names - {*GROUPS})
    return View(
        genres=make_filter(genres=genres).genres,
        countries=tuple(filter(None, map(str.strip, countries.split(",")))),
        films=GIVEN if isinstance(films, tuple) else str(films) if films else None,
        given_films=films if isinstance(films, tuple) else (),
        among=(*groups, *files, GIVEN) if given else (*groups, *files),
        given=given,
        **others,
    )


def names_groups_or_files(text: str) -> bool:
    """Whether `make_view` can take this for `among`. Otherwise it may be a person's name."""
    return all(name in GROUPS or os.path.isfile(name) for name in _groups_and_files(text))  # noqa: PTH113


def _groups_and_files(item: str | PathLike[str]) -> list[str]:
    if isinstance(item, PathLike):  # A file that is named like a group is told by its folder.
        return [f"./{path}" if (path := fspath(item)) in GROUPS else path]
    parts = [item] if "," in item and os.path.lexists(item) else item.split(",")
    names = filter(None, map(str.strip, parts))
    return [name.lower() if name.lower() in GROUPS else name for name in names]


def check_facts(store: Store, view: View) -> None:
    """Refuse a view that the data cannot give, and say how to get it."""
    with store.batch():
        origin = origin_of(store)
        if view.genres:
            in_data = [genre for (genre,) in store.query("genres").data]
            _require(store, origin, "genres", bool(in_data))
            make_filter(genres=view.genres).check("genres", in_data)
            _check_filter(store, origin, view.genres)
            if origin.kind == "dumps":
                store.progress.note(three_genres_caveat(view.genres))
        if view.countries and origin.kind != "credits":
            raise CannotGiveError(
                f"IMDb's {'dumps' if origin.kind == 'dumps' else 'cast lists'} have no countries. "
                "List a country's films in a file, one id on each line, "
                + Message("and give that as {}.", o.FILMS),
                _NEEDS["countries"][0],
            )
        needs = {"votes": bool(view.min_votes), "countries": bool(view.countries)}
        needs |= {group: group in view.among for group in GROUPS}
        for fact, known in store.query("known_facts").dicts()[0].items():
            if needs[fact]:
                _require(store, origin, fact, known)
    if "actresses" in view.among and "actress" not in origin.filter.roles:
        raise _left_out(store, origin, "actresses", o.ROLES.of("actor,actress"))


class Choices(NamedTuple):
    """The options of views that the data can give."""

    genres: list[str]
    countries: list[str]  # The commonest first.
    groups: list[str]
    has_votes: bool


def choices(store: Store) -> Choices:
    with store.batch():
        filter, [known] = origin_of(store).filter, store.query("known_facts").dicts()
        in_data = make_filter(genres=[genre for (genre,) in store.query("genres").data]).genres
        countries = [country for (country,) in store.query("countries").data]
    genres = [genre for genre in in_data if _keeps(filter, genre)]
    known |= {"active": True, "actresses": known["actresses"] and "actress" in filter.roles}
    return Choices(genres, countries, [group for group in GROUPS if known[group]], known["votes"])


def _keeps(filter: Filter, genre: str) -> bool:
    """Whether the filter has let all films of this genre through."""
    is_wanted = not filter.genres or genre in filter.genres
    return is_wanted and genre not in filter.exclude_genres and (filter.adult or genre != "Adult")


def _require(store: Store, origin: Origin, option: str, known: bool) -> None:
    if known:
        return
    what, since, where = _NEEDS[option]
    if origin.reader < since:
        needs_ratings = option == "votes" and origin.kind == "dumps"
        beside = ", with title.ratings beside the others" if needs_ratings else ""
        raise CannotGiveError(
            f"This view needs {what}, which release {origin.reader} did not store in {store.path}. "
            + Message("Run {} on {}{}, ", command("ingest", o.SOURCE), origin.name, beside)
            + "with the same options: the stored results are kept.",
            what,
        )
    lack = f"This view needs {what}, and {origin.name} does not say."
    raise CannotGiveError(Message("{} {}.", lack, where), what)


def _check_filter(store: Store, origin: Origin, genres: Sequence[str]) -> None:
    filter = origin.filter
    for genre in genres:
        if not _keeps(replace(filter, adult=True), genre):
            raise _left_out(store, origin, f"{genre} films", o.GENRES.of(",".join(genres)))
        if not _keeps(filter, genre):
            raise _left_out(store, origin, "adult films", o.ADULT.of(True))


def _left_out(store: Store, origin: Origin, what: str, needed: Setting) -> CentralityError:
    advice = Message("run `ingest` again with {}, and with another {}", needed, o.DB)
    if origin.path:
        other = o.DB.of(store.path.with_stem(f"{store.path.stem}-{needed.option.name}"))
        reading = ReadOptions(**origin.reading).settings()
        advice = Message(
            "run {}", command("ingest", o.SOURCE.of(origin.path), needed, *reading, other)
        )
    message = Message("This database's filter left out {}. To have them, {}.", what, advice)
    return CannotGiveError(message, what)


def people_given(store: Store, whos: Sequence[str | int], within: Within) -> frozenset[int]:
    """The actors whom a collection from Python names."""
    items = [Who(text, f"among, item {n}") for n, text in enumerate(as_text(store, whos), 1)]
    found = meanings(store, [item for item in items if item.text.strip()], within)
    for (name, _), namesakes, _ in found:
        if not namesakes and get_close_matches(name.lower(), GROUPS, 1, cutoff=0.8):
            raise _no_such_group(name, "is no group, no file, and nobody with a film here")
    return frozenset(person.actor for person in people_meant(store, found))


def _no_such_group(name: str, fault: str) -> CentralityError:
    near = get_close_matches(name.lower(), GROUPS, 1)
    advice = f"Did you mean {near[0]}?" if near else f"The groups are {listed(GROUPS)}."
    return CentralityError(Message("{}: {} {}. {}", o.AMONG, repr(name), fault, advice))


def people_in(store: Store, name: str, within: Within) -> frozenset[int]:
    """The actors whom a file names. It may name others too, as a list of prize winners will."""
    if not Path(name).is_file():
        raise _no_such_group(name, "is neither a group nor a file")
    from imdb_centrality.app.lists import whos_in

    found = meanings(store, whos_in(store, name), within)
    people = people_meant(store, [meaning for meaning in found if meaning.namesakes])
    if unknown := [meaning.who for meaning in found if not meaning.namesakes]:
        store.progress.note(
            f"{plain(name)}: left out {counted(len(unknown), 'name')} of nobody with a film here. "
            f"The first is {unknown[0].text!r}, on {unknown[0].place.rpartition(', ')[2]}."
        )
    return frozenset(person.actor for person in people)
