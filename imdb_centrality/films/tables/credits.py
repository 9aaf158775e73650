"""Film tables of any shape, turned into credits.

A file, a frame or the result of a user's query is opened as a sheet of text (`sheets`, `query`).
Its columns are identified (`vocabulary`, `columns`) and given our names (`parts`). The tables of a
folder are joined (`folder`). Casts are split (`casts`, `lists`, `placeholders`), and SQL gets what
is known of films, credits and people. Those who have no id get one (`names`). Last, the result is
checked (`checks`). A refusal gets a way out (`advice`).
"""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import polars as pl

from imdb_centrality.films.options import ReadOptions, make_filter
from imdb_centrality.films.staging import Count, Staging
from imdb_centrality.films.tables import casts, checks, names, vocabulary
from imdb_centrality.films.tables.folder import Tables, arrange
from imdb_centrality.films.tables.lists import is_flat, items, looks_like_list, only
from imdb_centrality.films.tables.parts import FILM_FIELDS, PERSON_FIELDS, ROW_PER_CREDIT, Part
from imdb_centrality.films.tables.placeholders import without_placeholders
from imdb_centrality.films.tables.sheets import Sheet, TableError
from imdb_centrality.output.words import counted, listed
from imdb_centrality.text.table import PIECE_ROWS

_RANK_PREFIX = r"^\d+\. "
_WIKIDATA = "http://www.wikidata.org/entity/"
_WIKI_LINK = r"\[\[(\w[^\[\]|#]*)(?:[|#][^\[\]]*)?\]\]"  # The group is the page.
# The rest of a name such as "Korea, South" or "Iran, Islamic Republic of".
_AFTER_A_COUNTRY = r"(?i:south|north|east|west|the|[\pL' ]+ of(?: the| china)?)"


def stage_tables(sheets: Sequence[Sheet], reading: ReadOptions, staging: Staging) -> list[Sheet]:
    """It returns the sheets that were left out."""
    tables = arrange(sheets, reading.columns)
    credits, used = tables.credits, [sheet for part in tables.parts for sheet in part.sheets]
    if unused := [sheet for sheet in sheets if sheet not in used]:
        names_of_unused = listed([Path(sheet.name).name for sheet in unused])
        staging.notes.append(f"Left out {names_of_unused}, where no heading is about the casts.")
    for part in tables.parts:  # Of Wikidata's addresses, keep the id alone, such as Q42.
        for cells in part.select("actor", "actor_id", "title", "title_id"):
            if cells.head(1).str.starts_with(_WIKIDATA).any():
                part.rows = part.rows.with_columns(cells.str.strip_prefix(_WIKIDATA))
    people, lives = _people_of(credits, reading, staging), [part.rows for part in tables.people]
    people, nobody = without_placeholders(people, reading.nobody, lives, staging.notes)
    if "role" not in people:
        checks.check_crew(credits, reading)
    if credits.shape != ROW_PER_CREDIT and not tables.films:
        _tidy_films(credits, reading, staging)
    _declare_and_note(tables, "role" in people, staging)

    staging.run("credits/rows")
    _stage(tables, people, staging)
    # SQL has the people now, and the checks need only know which columns there were.
    del people
    emptied = credits.select(*PERSON_FIELDS, "title_id").columns
    credits.rows = credits.rows.with_columns(**dict.fromkeys(emptied))
    staging.run("credits/incoming")
    checks.check_cells([credits, *tables.films], staging)
    staging.run("incoming_titles")
    staging.check_filter()
    staging.run("credits/verdicts")
    if not reading.names_as_written:
        names.identify_people(staging)
    staging.run("credits/names", "incoming_credits", "kept_people", "incoming_names")
    staging.counts += [Count(*row) for row in staging.query("credits/merged").rows()]
    checks.check_ids(credits, reading, staging)
    checks.check_casts(credits, reading, staging)
    if reading.nobody is None:
        checks.check_busiest(credits, nobody, staging)
    staging.run("credits/done")
    return unused


def _stage(tables: Tables, people: pl.DataFrame, staging: Staging) -> None:
    """Stage films, credits and people. A run of rows with the same film stages that film once."""
    first = 0
    for number, part in enumerate((tables.credits, *tables.films)):
        differs = pl.any_horizontal(pl.all().ne_missing(pl.all().shift()))
        starts_run = part.select(*FILM_FIELDS).select(differs | (pl.int_range(pl.len()) == 0))[:, 0]
        films = _films_of(part, starts_run, staging)
        films = films.with_row_index("row", first).with_columns(part=number, listed="year" in part)
        staging.take("credits/films", films)
        if part is tables.credits:
            runs = starts_run.cum_sum() - 1
            for some in people.iter_slices(PIECE_ROWS):  # Handing a frame to SQL may copy it.
                staging.take("credits/people", some.with_columns(row=runs.gather(some["row"])))
        first += len(films)
    for part in tables.people:
        staging.take("credits/people", part.select(*PERSON_FIELDS))


def _declare_and_note(tables: Tables, has_roles: bool, staging: Staging) -> None:
    """Say how the tables were read, and which parts of the filter they cannot serve."""
    read = [tables.credits.description(tables.credits.shape, vocabulary.FIELDS)]
    read += [part.description("films", FILM_FIELDS) for part in tables.films]
    read += [part.description("people", PERSON_FIELDS) for part in tables.people]
    staging.notes.insert(0, f"Read {'; '.join(read)}.")
    has_types, has_genres = (any(f in part for part in tables.parts) for f in ("type", "genres"))
    staging.declare(has_types=has_types, has_roles=has_roles)
    for option, known in (("types", has_types), ("roles", has_roles)):
        if not known and getattr(staging.filter, option) != getattr(make_filter(), option):
            staging.notes.append(f"The table has no {option}, so none were filtered.")
    if not has_genres and staging.filter.exclude_genres:
        staging.notes.append("The table has no genres, so the genre filter could not be applied.")


def _people_of(part: Part, reading: ReadOptions, staging: Staging) -> pl.DataFrame:
    """One row is a credit: its `row` in the part, and what is said there of the person."""
    pages = _unlink(part)
    if "actor" in part and (found := _casts(part, reading)):
        people = _members(part, found, reading)
    else:
        people = part.select(*PERSON_FIELDS, "role").with_row_index("row")
    if pages and "actor_id" not in people:  # "Bo Finch (actor)" is called Bo Finch.
        page = pl.when(pl.col("actor").is_in(pages)).then("actor")
        name = pl.coalesce(page.str.replace(r" \([^()]*\)$", ""), "actor")
        people = people.with_columns(actor_id=page, actor=name)
    if len(people) and not any(people[f].count() for f in ("actor", "actor_id") if f in people):
        fault = f"{part.sheets[0].name} names nobody: its column of actors is empty."
        raise TableError(fault, needs_guesses=True)
    if "role" in people:
        is_named = bool(reading.columns.get("role"))
        roles = vocabulary.in_imdb_words("roles", people["role"], staging.filter.roles, is_named)
        return people.with_columns(roles)
    return people


def _unlink(part: Part) -> list[str]:
    """Put the page of each wiki link in its place, as that is who the person is.

    It returns the pages that tell namesakes apart by words in brackets.
    """
    if "actor" not in part or not part.rows["actor"].str.contains("[[", literal=True).any():
        return []
    links = part.rows["actor"].str.extract_all(_WIKI_LINK).explode().unique()
    texts = pl.col("^(actor|title|label)$")
    part.rows = part.rows.with_columns(texts.str.replace_all(_WIKI_LINK, "$1"))
    return [page for page in links.str.extract(_WIKI_LINK).drop_nulls() if page.endswith(")")]


def _tidy_films(part: Part, reading: ReadOptions, staging: Staging) -> None:
    """Where each row is a film, strip "12. " from its title, and take a unique key for its id."""
    films = pl.struct("sheet", "line").is_first_distinct() if part.is_wide else pl.lit(True)
    titles = part.rows.filter(films)["title"]
    is_ranked = len(titles) > 2 and titles.str.contains(_RANK_PREFIX).all()
    if is_ranked and "title" not in reading.columns:
        part.rows = part.rows.with_columns(pl.col("^(title|label)$").str.replace(_RANK_PREFIX, ""))
    own = [key for key in part.keys if part.rows[key].drop_nulls().n_unique() == len(titles)]
    if own and "title_id" not in part:
        part.copy_column(own[0], "title_id")
        if not part.is_wide:  # Rows with the same title, year and cast are one film, listed twice.
            title = pl.col("title").str.replace_all(r"[\s\x{200b}]", "")
            first = pl.col("title_id").min().over(title, "year", "actor")
            part.rows = part.rows.with_columns(first)
    film = [name for name in ("title_id", "label") if name in part][:1] or ["title", "year"]
    named = part.rows.filter(films).select(film).drop_nulls()
    if repeats := len(named) - named.n_unique():
        staging.counts.append(Count("rows", "of a film that is listed before: merged", repeats))


def _films_of(part: Part, wanted: pl.Series, staging: Staging) -> pl.DataFrame:
    """What the wanted rows say of their films, with the `position` of each in the part."""
    films = part.select(*FILM_FIELDS).with_row_index("position").filter(wanted)
    if "type" in films:
        types = vocabulary.in_imdb_words("types", films["type"], staging.filter.types)
        films = films.with_columns(types)
    if "genres" in films:
        cells, refusal = films["genres"], partial(part.refusal, "genres")
        # SQL can read a list of plain words, but not one of objects or with escapes.
        if (is_hard := cells.str.contains(r"[{\\]|^c\(") & looks_like_list(cells)).any():
            lists = only(cells, is_hard)
            named = items(lists, lambda row, *fault: refusal(films["position"][row], *fault))
            joined = named.group_by("row").agg(pl.col("name").str.join(",")).sort("row")
            cells = only(cells, ~is_hard).scatter(joined["row"], joined["name"])
        films = films.with_columns(vocabulary.with_imdb_genres(cells))
    if "countries" in films:
        films = films.with_columns(_countries(films["countries"]))
    return films


def _countries(cells: pl.Series) -> pl.Series:
    """Each cell's countries, from a list or from delimited text, joined by chr(31) for SQL."""
    distinct = vocabulary.blanks_to_null(cells.unique()).drop_nulls()
    is_list = looks_like_list(distinct)
    plain = only(distinct, ~is_list).str.strip_chars("[] ")
    # Where bars or semicolons separate them, a comma may be within a name.
    by_bars = plain.str.contains("[|;]").sum() > plain.str.contains("^[^|;]*,[^|;]*$").sum()
    marks = "|;\n" if by_bars else "|;\n,/"
    parts = plain.str.extract_all(rf"[^{marks}]+(?:, *{_AFTER_A_COUNTRY} *(?:[{marks}]|$))?")
    parts = parts.list.eval(pl.element().str.strip_chars_end(marks))
    # No credit depends on a country, so a damaged list is skipped and not refused.
    in_lists = items(only(distinct, is_list & is_flat(distinct)), None).select("row", "name")
    rows = pl.concat([parts.to_frame("name").with_row_index("row").explode("name"), in_lists])
    tidy = rows["name"].str.replace_all(r"\s+", " ").str.strip_chars().str.normalize("NFC")
    rows = rows.with_columns(vocabulary.blanks_to_null(tidy)).drop_nulls()
    row, joined = rows.group_by("row").agg(pl.col("name").str.join("\x1f"))
    return cells.replace_strict(distinct[row], joined, default=None, return_dtype=pl.String)


def _casts(part: Part, reading: ReadOptions) -> casts.CastMembers | None:
    """The people in the cells, unless each cell is one person."""
    cells, refusal = part.rows["actor"], partial(part.refusal, "actor")
    mark = part.sheets[0].separator if reading.cast_separator is None else reading.cast_separator
    if mark is not None:
        return casts.split_casts(cells, mark) if mark else None
    plural = not part.is_wide and vocabulary.is_plural_heading(part.headings["actor"][0])
    if "actor_id" in part and not plural:  # Then the id says who it is, whatever the name.
        return None
    if found := casts.in_lists(cells, refusal):
        return found
    film = ["title_id"] if "title_id" in part else ["title", "year"]
    cells = casts.without_labels(cells)
    mark = casts.detect_separator(part.rows.with_columns(cells), film, plural, refusal)
    found = casts.split_casts(cells, mark) if mark else None
    people = found.people if found else cells.to_frame("name").with_row_index("row")
    marked = people.filter(pl.col("name").str.contains("[,;|]"))
    if len(doubtful := marked.filter(casts.looks_like_several(marked["name"]))):
        row, name = doubtful.row(0)
        other = next((other for other in "|;" if other in name), ",")
        part.separator = mark or ""
        fault = f"seems to be several people, as {counted(len(doubtful), 'name')} in all may be."
        raise part.unsplit_error(f"{part.at(row)}: {name[:60]!r} {fault}", other)
    return found


def _members(part: Part, found: casts.CastMembers, reading: ReadOptions) -> pl.DataFrame:
    """One row for each member of a cast. A member's own role overrides that of the row."""
    part.set_shape(part.shape if part.is_wide else f"a cast in one cell, {found.shape}")
    part.separator = found.separator
    people = found.people.rename({"name": "actor", "id": "actor_id"}, strict=False)
    if reading.columns.get("actor_id") == "" and people["actor"].count():
        people = people.drop("actor_id", strict=False)
    has_roles = "role" in people and vocabulary.mostly_in_vocabulary("roles", people["role"])
    if has_roles and reading.columns.get("role") != "":
        return people
    if "role" in part:
        return people.with_columns(part.rows["role"].gather(people["row"]))
    return people.drop("role", strict=False)
