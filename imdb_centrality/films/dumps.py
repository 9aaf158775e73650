"""IMDb's current dumps: title.basics, title.principals, name.basics and perhaps title.ratings."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from imdb_centrality.errors import CentralityError
from imdb_centrality.films.options import VOCABULARY
from imdb_centrality.films.staging import Staging, malformed_message
from imdb_centrality.graph.arrays import Bytes
from imdb_centrality.store import duck
from imdb_centrality.text.dialect import find_header, heading_key, no_column, position_of
from imdb_centrality.text.table import Table

if TYPE_CHECKING:
    from imdb_centrality.films.prefilter import Prefilter

# The columns of each file. The first is the id by which its rows are kept or dropped.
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
    verdicts = _stage_titles(titles, staging)
    if ratings is not None:
        for piece in ratings.pieces(staging.advance):
            staging.take("dumps/ratings", piece)
        _check_cells(ratings, staging)
    _stage_credits(credits, verdicts, staging)
    staging.run("kept_people")

    absent = {name: pl.lit(None, pl.String) for name in {*_OPTIONAL} - {*names.positions}}
    wanted = _by_number(staging.query("dumps/wanted_people"), staging)
    prefilter = _prefilter(names, "nm", wanted, staging)
    for piece in names.pieces(staging.advance, prefilter):
        staging.take("incoming_names", piece.with_columns(**absent))


def _stage_titles(titles: Table, staging: Staging) -> Bytes:
    """It returns their verdicts, by the number in the id."""
    prefilter = _prefilter(titles, "tt", np.zeros(1, np.uint8), staging, "type")
    for piece in titles.pieces(staging.advance, prefilter):
        staging.take("incoming_titles", piece)
        if "original_title" in piece:
            renamed = piece.filter(pl.col("original_title") != pl.col("title"))
            staging.take("dumps/original_titles", renamed.select("id", "original_title"))
    _check_cells(titles, staging)
    staging.check_filter()
    judged = staging.query("dumps/title_verdicts")
    if prefilter is not None:
        others = pl.DataFrame({"number": prefilter.dropped_for_words()})
        staging.declare(other_titles=len(others))
        others = others.with_columns(verdict=staging.verdicts.index("type"))
        judged = pl.concat([judged, others.cast(judged.schema)])
    return _by_number(judged, staging)


def _stage_credits(credits: Table, verdicts: Bytes, staging: Staging) -> None:
    """Each run of credits in one title is looked up once. Those of dropped titles are counted."""
    prefilter = _prefilter(credits, "tt", verdicts, staging, "role")
    for piece in credits.pieces(staging.advance, prefilter):
        lengths, ids = piece["title_id"].rle().struct.unnest()
        of_runs = _verdicts_of(ids, verdicts, staging)
        staging.drop_credits(zip(staging.verdicts, np.bincount(of_runs, lengths), strict=False))
        kept = piece.filter((of_runs == staging.verdicts.index("kept")).repeat(lengths))
        staging.take("incoming_credits", kept)
        if staging.filter.billed:
            staging.take("incoming_billing", kept)
    if prefilter is not None:
        staging.drop_credits(zip(staging.verdicts, prefilter.counts, strict=False))
        staging.drop_credits([("role", len(prefilter.dropped_for_words()))])
    if staging.filter.billed:
        _check_cells(credits, staging)
        staging.run("keep_billed")


def _check_cells(table: Table, staging: Staging) -> None:
    if fault := staging.connection.execute("from malformed_cells order by all limit 1").fetchone():
        raise table.file.error(table.line_of(*fault), malformed_message(*fault))


def _by_number(judged: pl.DataFrame, staging: Staging) -> Bytes:
    """The lowest `verdict` of each `number`. The array's last is that of all greater numbers."""
    numbers, codes = judged["number"].to_numpy(), judged["verdict"].to_numpy()
    unlisted = staging.verdicts.index("unknown title")
    verdicts = np.full(int(numbers.max(initial=0)) + 2, unlisted, np.uint8)
    np.minimum.at(verdicts, numbers, codes.astype(np.uint8))
    return verdicts


def _verdicts_of(title_ids: pl.Series, by_number: Bytes, staging: Staging) -> Bytes:
    """Titles that the prefilter has dropped are known only `by_number`."""
    runs = title_ids.to_frame("title_id").with_row_index("run")
    with duck.registered(staging.connection, "runs", runs):
        runs = staging.query("dumps/run_verdicts").sort("run")
    of_numbers = by_number.take(runs["number"].fill_null(len(by_number)), mode="clip")
    return np.asarray(np.minimum(of_numbers, runs["verdict"]))


def _prefilter(
    table: Table, prefix: str, verdicts: Bytes, staging: Staging, column: str | None = None
) -> "Prefilter | None":
    """A prefilter, if the file is large and has its ids in the first column.

    It also drops IMDb's unwanted words in the `column`, which is "type" or "role".
    """
    if next(iter(table.positions.values())) != 0 or table.file.path.stat().st_size < PREFILTER_FROM:
        return None
    from imdb_centrality.films.prefilter import Prefilter

    # To check a value that is not IMDb's, SQL must see every row.
    if column is None or staging.filter.has_unusual_values():
        return Prefilter(prefix, verdicts, 0, [])
    unwanted = {*VOCABULARY[f"{column}s"]} - {*getattr(staging.filter, f"{column}s")}
    return Prefilter(prefix, verdicts, table.positions[column], sorted(unwanted))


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
            raise CentralityError(no_column(heading, header.cells, where, advice))
    return Table(file, header, positions)
