"""The people and the films in a part's rows, in the words that the filter knows."""

import polars as pl

from imdb_centrality.errors import CentralityError
from imdb_centrality.films.loading import Reading
from imdb_centrality.films.staging import Count, Staging
from imdb_centrality.films.tables import casts, words
from imdb_centrality.films.tables.headings import promises_several
from imdb_centrality.films.tables.lists import items, only, opens_list
from imdb_centrality.films.tables.nobody import without_placeholders
from imdb_centrality.films.tables.parts import OF_FILMS, OF_PEOPLE, Part
from imdb_centrality.output.words import counted

_RANK = r"^\d+\. "


def people_of(part: Part, reading: Reading, staging: Staging) -> pl.DataFrame:
    """One row is a credit: its `row` in the part, and what is said there of the person."""
    people = part.rows.select(name for name in (*OF_PEOPLE, "role") if name in part)
    if "actor" in part and (found := _casts(part, reading, staging.notes)):
        people = _members(part, found, reading)
    else:
        people = people.with_row_index("row")
    if len(people) and not any(
        people[name].count() for name in ("actor", "actor_id") if name in people
    ):
        raise CentralityError(
            f"{part.sheets[0].name} names nobody: its column of actors is empty. If they are in "
            "another, give --actor-column."
        )
    if "role" in people:
        roles = words.in_imdb_words("roles", people["role"], staging.filter.roles)
        people = people.with_columns(roles)
    return without_placeholders(people, reading.nobody, staging.notes)


def tidy_films(part: Part, reading: Reading, staging: Staging) -> None:
    """Where a row is a film, a rank is no part of its title, and an id tells it from a namesake."""

    def films() -> pl.DataFrame:
        return part.rows.unique(["sheet", "line"]) if part.across else part.rows

    titles = films()["title"]
    if "title" not in reading.columns and len(titles) > 2 and titles.str.contains(_RANK).all():
        part.rows = part.rows.with_columns(pl.col("^(title|label)$").str.replace(_RANK, ""))
    own = [key for key in part.keys if part.rows[key].drop_nulls().n_unique() == len(titles)]
    if own and "title_id" not in part:
        part.adopt(own[0], "title_id")
        if not part.across:  # With the very same cast it is no namesake, but listed twice.
            title = pl.col("title").str.replace_all(r"[\s\x{200b}]", "")
            part.rows = part.rows.with_columns(
                pl.col("title_id").min().over(title, "year", "actor")
            )
    film = [name for name in ("title_id", "label") if name in part][:1] or ["title", "year"]
    named = films().select(film).drop_nulls()
    if repeats := len(named) - named.n_unique():
        staging.counts.append(Count("rows", "of a film that is listed before: merged", repeats))


def films_of(part: Part, wanted: pl.Series, staging: Staging) -> pl.DataFrame:
    """What the wanted rows say of their films, with the `place` of each in the part."""
    films = part.rows.select(name for name in OF_FILMS if name in part)
    films = films.with_row_index("place").filter(wanted)
    if "type" in films:
        types = words.in_imdb_words("types", films["type"], staging.filter.types)
        films = films.with_columns(types)
    if "genres" in films:
        films = films.with_columns(words.with_imdb_genres(_genres(part, films)))
    return films


def _genres(part: Part, films: pl.DataFrame) -> pl.Series:
    """SQL can read a list of plain words, but not one of objects or with escapes."""
    cells, refusal = films["genres"], part.refusal("genres")
    listed = cells.str.contains(r"[{\\]|^c\(").fill_null(False) & opens_list(cells)
    if not listed.any():
        return cells
    named = items(only(cells, listed), lambda row, fault: refusal(films["place"][row], fault))
    joined = named.group_by("row").agg(pl.col("name").str.join(",")).sort("row")
    return only(cells, ~listed).scatter(joined["row"], joined["name"])


def _casts(part: Part, reading: Reading, notes: list[str]) -> casts.Casts | None:
    """The people in the cells, unless each cell is one person."""
    cells, refusal = part.rows["actor"], part.refusal("actor")
    mark = part.sheets[0].separator if reading.cast_separator is None else reading.cast_separator
    if mark is not None:
        return casts.parted(cells, mark) if mark else None
    plural = not part.across and promises_several(part.headings["actor"][0])
    if "actor_id" in part and not plural:  # Then the id says who it is, whatever the name.
        return None
    if found := casts.in_lists(cells, refusal):
        return found
    film = ["title_id"] if "title_id" in part else ["title", "year"]
    cells = casts.without_labels(cells)
    mark = casts.separator(part.rows.with_columns(cells), film, plural, refusal)
    found = casts.parted(cells, mark) if mark else None
    people = found.people if found else cells.to_frame("name").with_row_index("row")
    marked = people.filter(pl.col("name").str.contains("[,;|]"))
    if len(doubtful := marked.filter(casts.looks_like_several(marked["name"]))):
        row, name = doubtful.row(0)
        notes.append(
            f"Took {counted(len(doubtful), 'text')} such as {name[:40]!r} ({part.at(row)}) for "
            "one person. To part them, ingest again with --cast-separator and --replace."
        )
    return found


def _members(part: Part, found: casts.Casts, reading: Reading) -> pl.DataFrame:
    """A member's own role comes before that of the row."""
    if not part.across:
        part.manner = f"a cast in one cell, {found.manner}"
    part.forget_persons()
    people = found.people.rename({"name": "actor", "id": "actor_id"}, strict=False)
    if (
        "role" in people
        and reading.columns.get("role") != ""
        and words.are_words("roles", people["role"])
    ):
        return people
    if "role" in part:
        return people.with_columns(part.rows["role"].gather(people["row"]))
    return people.drop("role", strict=False)
