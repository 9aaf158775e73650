"""A credits table: CSV, TSV or Parquet, one row a credit."""

from collections.abc import Mapping
from pathlib import Path

import polars as pl

from imdb_centrality.errors import CentralityError
from imdb_centrality.films.filter import make_filter
from imdb_centrality.films.staging import Count, Staging, malformed_message
from imdb_centrality.text.dialect import Columns, heading_key
from imdb_centrality.text.file import byte_chunks
from imdb_centrality.text.table import Table

_HEADINGS = {
    "actor": ["actor", "actor name", "person", "person name", "performer", "primaryName", "name"],
    "title": ["title", "movie title", "film title", "primaryTitle", "movie", "film", "movie name"],
    "year": [
        "year",
        "release year",
        "startYear",
        "movie year",
        "film year",
        "release date",
        "date",
    ],
    "actor_id": ["actor_id", "person_id", "nconst", "name_id"],
    "title_id": ["title_id", "movie_id", "film_id", "tconst"],
    "genres": ["genres", "genre"],
}
_PARQUET_MAGIC = b"PAR1"


def stage_credits(path: Path, named: Mapping[str, str], staging: Staging) -> None:
    """Read the table. `named` gives the heading of any column that has an unusual one."""
    columns = _columns(named)
    staging.run("credits/rows")
    table = None
    if next(byte_chunks(path), b"").startswith(_PARQUET_MAGIC):
        present = _append_parquet(path, columns, staging)
    else:
        table = Table(staging.text_file(path), columns, ragged=True)
        for piece in table.pieces(staging.advance):
            staging.take("credits/piece", piece)
        present = table.header.positions
    _note_unapplied(present, staging)

    staging.run("credits/incoming")
    staging.run("incoming_titles")
    if fault := staging.malformed():
        if table is None:
            raise CentralityError(f"{path}: {malformed_message(*fault)}")
        raise table.file.error(table.line_of(*fault), malformed_message(*fault))
    staging.check_title_filter()
    staging.take_credits(staging.query("credits/keys"))
    staging.run("kept_people")
    staging.run("incoming_names")
    staging.counts += [Count(*row) for row in staging.query("credits/merged").rows()]


def _columns(named: Mapping[str, str]) -> Columns:
    if unknown := named.keys() - _HEADINGS.keys():
        raise CentralityError(f"No column is called {min(unknown)!r}: use {', '.join(_HEADINGS)}.")
    taken = {heading_key(heading) for heading in named.values()}
    headings = {
        name: [named[name]] if name in named else [h for h in usual if heading_key(h) not in taken]
        for name, usual in _HEADINGS.items()
    }
    advice = (
        "A credits table needs an actor, a title and a year: name their columns with "
        "--actor-column, --title-column and --year-column."
    )
    return Columns(headings, ["actor", "title", "year", *named], advice)


def _append_parquet(path: Path, columns: Columns, staging: Staging) -> dict[str, int]:
    try:
        content = b"".join(byte_chunks(path, staging.advance))
        positions = columns.positions(list(pl.read_parquet_schema(content)), str(path))
        frame = pl.scan_parquet(content).select(
            pl.nth(position).alias(name) for name, position in positions.items()
        )
        texts = frame.select(
            _as_text(*column) for column in frame.collect_schema().items()
        ).collect()
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        cause = str(error).splitlines()[0]
        raise CentralityError(
            f"{path} cannot be read as Parquet ({cause}). Write it again, or save it as CSV."
        ) from None
    staging.take("credits/piece", texts)
    return positions


def _as_text(name: str, dtype: pl.DataType) -> pl.Expr:
    column = pl.col(name)
    if name == "genres" and dtype == pl.List:
        return column.cast(pl.List(pl.String)).list.join(",")
    if dtype.is_float():  # pandas stores whole numbers so when one is missing.
        return column.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    return column.cast(pl.String)


def _note_unapplied(present: Mapping[str, int], staging: Staging) -> None:
    default = make_filter()
    if (staging.filter.types, staging.filter.roles) != (default.types, default.roles):
        staging.notes.append("A credits table has no types or roles, so none were filtered.")
    if "genres" not in present and staging.filter.exclude_genres:
        staging.notes.append("The table has no genres, so the genre filter could not be applied.")
