"""Making a database."""

from collections.abc import Mapping
from pathlib import Path

from imdb_centrality.api.arguments import StrPath
from imdb_centrality.api.database import Database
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
    filter = make_filter(
        preset, types=types, genres=genres, exclude_genres=exclude_genres, roles=roles, adult=adult
    )
    reading = Reading(encoding, dict(columns or {}), invented)
    loading.ingest(Path(source), Path(db), Load(filter, reading, replace), progress)
    return Database(db, threads=threads, progress=progress)
