"""IMDb's current dumps: title.basics, title.principals, name.basics and perhaps title.ratings."""

from pathlib import Path
from typing import TYPE_CHECKING

import polars as pl

from imdb_centrality.films.options import VOCABULARY
from imdb_centrality.films.staging import Staging, malformed_message
from imdb_centrality.text.dialect import find_header, heading_key, no_column, position_of
from imdb_centrality.text.table import Table

if TYPE_CHECKING:
    from imdb_centrality.films.prefilter import Prefilter

_HEADINGS = {
    "title.basics": {
        "id": "tconst",
        "title": "primaryTitle",
        "original_title": "originalTitle",
        "year": "startYear",
        "type": "titleType",
        "genres": "genres",
        "adult": "isAdult",
    },
    "title.principals": {
        "title_id": "tconst",
        "person_id": "nconst",
        "role": "category",
        "billing": "ordering",
    },
    "name.basics": {
        "id": "nconst",
        "name": "primaryName",
        "born": "birthYear",
        "died": "deathYear",
    },
    "title.ratings": {"id": "tconst", "votes": "numVotes"},
}
*NAMES, RATINGS = _HEADINGS  # A source needs all but the last.
_OPTIONAL = ("original_title", "born", "died")
PREFILTER_FROM = 2**24  # Bytes. A smaller file is read before the prefilter's code could be loaded.


def stage_dumps(files: dict[str, Path], staging: Staging) -> None:
    """Read the files, having first checked all their headers."""
    titles, credits, names = (_table(files, name, staging) for name in NAMES)
    ratings = _table(files, RATINGS, staging) if RATINGS in files else None
    for piece in titles.pieces(staging.advance):
        _stage_titles(piece, staging)
    _check_cells(titles, staging)
    staging.check_title_filter()
    if ratings is not None:
        for piece in ratings.pieces(staging.advance):
            staging.take("dumps/ratings", piece)
        _check_cells(ratings, staging)

    prefilter = _prefilter(credits, "title_id", "tt", "dumps/title_verdicts", staging)
    for piece in credits.pieces(staging.advance, prefilter):
        staging.take_credits(piece.drop("line"))
    if prefilter is not None:
        staging.drop_credits(prefilter.counts)
    if staging.filter.billed:
        _check_cells(credits, staging)
        staging.keep_billed()
    staging.run("kept_people")

    absent = {name: pl.lit(None, pl.String) for name in {*_OPTIONAL} - {*names.positions}}
    prefilter = _prefilter(names, "id", "nm", "dumps/wanted_people", staging)
    for piece in names.pieces(staging.advance, prefilter):
        staging.take("incoming_names", piece.with_columns(**absent))


def _check_cells(table: Table, staging: Staging) -> None:
    if fault := staging.malformed():
        raise table.file.error(table.line_of(*fault), malformed_message(*fault))


def _stage_titles(titles: pl.DataFrame, staging: Staging) -> None:
    """Stage the titles. Of the nine in ten whose type is unwanted, only the number is kept."""
    if not staging.filter.has_unusual_values():  # Checking such a value needs every title.
        unwanted = [type for type in VOCABULARY["types"] if type not in staging.filter.types]
        id = pl.col("id").str
        other = pl.col("type").is_in(unwanted) & id.contains("^tt[1-9]?[0-9]{7}$")
        others = titles.select(other.fill_null(False)).to_series()
        numbers = (
            titles.select("id").filter(others).select(number=id.strip_prefix("tt").cast(pl.Int32))
        )
        staging.take("dumps/numbers", numbers)
        titles = titles.filter(~others)
    staging.take("incoming_titles", titles)
    if "original_title" in titles:
        renamed = titles.filter(pl.col("original_title") != pl.col("title"))
        staging.take("dumps/original_titles", renamed.select("id", "original_title"))


def _prefilter(
    table: Table, id: str, prefix: str, verdicts: str, staging: Staging
) -> "Prefilter | None":
    """A prefilter, if the file is large and has its ids in the first column."""
    if table.positions[id] != 0 or table.file.path.stat().st_size < PREFILTER_FROM:
        return None
    from imdb_centrality.films.prefilter import Prefilter

    return Prefilter(prefix, staging.query(verdicts), staging.verdicts.index("unknown title"))


def _table(files: dict[str, Path], name: str, staging: Staging) -> Table:
    file, headings = staging.text_file(files[name]), dict(_HEADINGS[name])
    if not staging.filter.billed:
        headings.pop("billing", None)
    keys = {heading_key(heading) for heading in headings.values()}
    header = find_header(file, lambda cells: len(keys & {*map(heading_key, cells)}))
    where, positions = f"{file.path}, line {header.line}", {}
    for column, heading in headings.items():
        if (position := position_of(heading, header.cells, where)) is not None:
            positions[column] = position
        elif column not in _OPTIONAL:
            advice = f"It should be IMDb's {name}.tsv, with its header."
            raise no_column(heading, header.cells, where, advice)
    return Table(file, header, positions)
