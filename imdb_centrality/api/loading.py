"""Making a database."""

from collections.abc import Mapping

from imdb_centrality.api import arguments as a
from imdb_centrality.api.arguments import StrPath
from imdb_centrality.api.database import Database
from imdb_centrality.errors import CentralityError
from imdb_centrality.films import ingest as loading
from imdb_centrality.films.filter import Values, make_filter
from imdb_centrality.films.loading import Load, Reading
from imdb_centrality.progress import SILENT, Progress


def ingest(
    source: StrPath,
    db: StrPath = "imdb.duckdb",
    *,
    replace: bool = False,
    preset: str = "default",
    types: Values | None = None,
    genres: Values | None = None,
    exclude_genres: Values | None = None,
    roles: Values | None = None,
    adult: bool | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    invented: bool = False,
    threads: int | None = None,
    progress: Progress = SILENT,
) -> Database:
    """Load dumps, legacy lists or a credits table, unless the database holds them already.

    `columns` maps any of actor, title, year, actor_id, title_id and genres to its heading.
    """
    lists = {"types": types, "genres": genres, "exclude_genres": exclude_genres, "roles": roles}
    given = {name: a.texts_of(values, name) for name, values in lists.items() if values is not None}
    filter = make_filter(a.text_of(preset, "preset"), adult=adult and bool(adult), **given)
    if not isinstance(columns, Mapping | None):
        raise CentralityError('columns takes a mapping, such as {"actor": "Star"}.')
    named = {name: a.text_of(heading, "columns") for name, heading in (columns or {}).items()}
    reading = Reading(encoding and a.text_of(encoding, "encoding"), named, bool(invented))
    a.threads_of(threads)
    how = Load(filter, reading, replace)
    loading.ingest(a.path_of(source, "source"), a.path_of(db, "db"), how, progress or SILENT)
    return Database(db, threads=threads, progress=progress)
