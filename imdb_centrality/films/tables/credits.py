"""Film tables of any shape, turned into credits.

A file or frame is opened as a sheet of text (`sheets`). Its columns are told apart (`headings`,
`columns`) and given our names (`parts`); in a folder, the parts find each other (`folder`). Casts
are taken apart (`rows`, `casts`, `lists`), and SQL gets what is known of films, credits and people.
"""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from imdb_centrality.errors import CentralityError
from imdb_centrality.films.filter import make_filter
from imdb_centrality.films.loading import Reading
from imdb_centrality.films.staging import Count, Staging, malformed_message
from imdb_centrality.films.tables.folder import Tables, arrange, one_table
from imdb_centrality.films.tables.headings import FIELDS
from imdb_centrality.films.tables.parts import OF_FILMS, OF_PEOPLE, ONE_A_ROW, Part
from imdb_centrality.films.tables.rows import films_of, people_of, tidy_films
from imdb_centrality.films.tables.sheets import Sheet
from imdb_centrality.output.words import counted


def stage_tables(
    sheets: Sequence[Sheet], folder: Path | None, reading: Reading, staging: Staging
) -> None:
    named = reading.columns
    if unknown := named.keys() - {*FIELDS}:
        raise CentralityError(f"No column is called {min(unknown)!r}: use {', '.join(FIELDS)}.")
    tables = (
        arrange(folder, sheets, named, staging.notes) if folder else one_table(sheets[0], named)
    )
    credits = tables.credits
    people = people_of(credits, reading, staging)
    if credits.manner != ONE_A_ROW and not tables.films:
        tidy_films(credits, reading, staging)
    _tell(tables, "role" in people, staging)

    staging.run("credits/rows")
    _stage(tables, people, staging)
    del people
    staging.run("credits/incoming")
    _check_years([credits, *tables.films], staging)
    staging.run("incoming_titles")
    staging.check_title_filter()
    for step in ("credits/verdicts", "incoming_credits", "kept_people", "incoming_names"):
        staging.run(step)
    staging.run("credits/actresses")
    staging.counts += [Count(*row) for row in staging.query("credits/merged").rows()]
    if staging.query("credits/alone").item():
        staging.notes.append(_why_alone(credits))


def _stage(tables: Tables, people: pl.DataFrame, staging: Staging) -> None:
    """Rows that repeat the one before, as far as the film goes, are staged once."""
    first = 0
    for number, part in enumerate((tables.credits, *tables.films)):
        cells = part.rows.select(name for name in OF_FILMS if name in part)
        opens = cells.select(pl.any_horizontal(pl.all().ne_missing(pl.all().shift()))).to_series()
        opens = opens.scatter(0, True) if len(opens) else opens
        films = films_of(part, opens, staging)
        films = films.with_row_index("row", first).with_columns(part=number, listed="year" in part)
        staging.take("credits/films", films)
        if part is tables.credits:
            runs = opens.cum_sum() - 1
            staging.take("credits/people", people.with_columns(row=runs.gather(people["row"])))
        first += len(films)
    for part in tables.people:
        staging.take("credits/people", part.rows.select(name for name in OF_PEOPLE if name in part))


def _check_years(parts: Sequence[Part], staging: Staging) -> None:
    """A few cells that are no year lose their rows. Many mean that it is the wrong column."""
    for number, place, text, last, bad, dated in staging.query("credits/bad_years").rows():
        part = parts[number]
        fault = f"{part.at(place)}: {malformed_message('year', text)}"
        many = bad > dated / 20 and (bad > 3 or 2 * bad >= dated)
        if many or _is_cut_short(part, last):
            raise CentralityError(
                f"{fault} Of {dated:,} titles, {bad:,} have such a cell. If the years are in "
                "another column, give --year-column."
            )
        staging.notes.append(
            f"Dropped {counted(bad, 'title')} with no readable year, first at {fault}"
        )


def _is_cut_short(part: Part, row: int) -> bool:
    """Whether the year in this row is the stump that a file ends in."""
    file = part.sheets[-1].file
    unfinished = file is not None and file.unterminated and row == len(part.rows) - 1
    return unfinished and str(part.rows["year"][row]).isdecimal()


def _tell(tables: Tables, has_roles: bool, staging: Staging) -> None:
    """Say how the tables were read, and which parts of the filter they cannot serve."""
    for part in tables.films:
        part.serve_as("films", OF_FILMS)
    for part in tables.people:
        part.serve_as("people", OF_PEOPLE)
    parts = [tables.credits, *tables.films, *tables.people]
    staging.notes.insert(0, f"Read {'; '.join(part.in_words() for part in parts)}.")
    has_types, has_genres = (any(name in part for part in parts) for name in ("type", "genres"))
    staging.declare(has_types=has_types, has_roles=has_roles)
    default = make_filter()
    for option, known in (("types", has_types), ("roles", has_roles)):
        if not known and getattr(staging.filter, option) != getattr(default, option):
            staging.notes.append(f"The table has no {option}, so none were filtered.")
    if not has_genres and staging.filter.exclude_genres:
        staging.notes.append("The table has no genres, so the genre filter could not be applied.")


def _why_alone(part: Part) -> str:
    cause = (
        "If a cell holds a whole cast, give --cast-separator. If the column has only each film's "
        "lead, name the cast's column with --actor-column."
    )
    if "title_id" in part and "title" in part and part.rows["title"].is_duplicated().any():
        [heading] = part.headings["title_id"]
        cause = f'If {heading!r} only numbers the rows, give `--title-id-column ""`. {cause}'
    return f"No film has two actors, so everyone will score 0. {cause} Add --replace as well."
