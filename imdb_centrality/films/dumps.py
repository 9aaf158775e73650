"""IMDb's current dumps: title.basics, title.principals and name.basics."""

from pathlib import Path

from imdb_centrality.films.staging import Staging, malformed_message
from imdb_centrality.text.dialect import Columns
from imdb_centrality.text.table import Table

_HEADINGS = {
    "title.basics": {
        "id": "tconst",
        "title": "primaryTitle",
        "year": "startYear",
        "type": "titleType",
        "genres": "genres",
        "adult": "isAdult",
    },
    "title.principals": {"title_id": "tconst", "person_id": "nconst", "role": "category"},
    "name.basics": {"id": "nconst", "name": "primaryName"},
}
NAMES = tuple(_HEADINGS)


def stage_dumps(files: dict[str, Path], staging: Staging) -> None:
    """Read the three files, having first checked all their headers."""
    titles, credits, names = (
        Table(staging.text_file(files[name]), _columns(name), ragged=False) for name in NAMES
    )
    for piece in titles.pieces(staging.advance):
        staging.take("incoming_titles", piece)
    if fault := staging.malformed():
        raise titles.file.error(titles.line_of(*fault), malformed_message(*fault))
    staging.check_title_filter()
    for piece in credits.pieces(staging.advance):
        staging.take_credits(piece)
    staging.run("kept_people")
    for piece in names.pieces(staging.advance):
        staging.take("incoming_names", piece)


def _columns(name: str) -> Columns:
    headings = {column: [heading] for column, heading in _HEADINGS[name].items()}
    return Columns(headings, list(headings), f"It should be IMDb's {name}.tsv, with its header.")
