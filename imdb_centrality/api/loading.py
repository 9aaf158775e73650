"""Making a database."""

from collections.abc import Mapping
from pathlib import Path
from typing import get_args

from imdb_centrality.api import arguments as a
from imdb_centrality.api.arguments import StrPath
from imdb_centrality.api.database import Database
from imdb_centrality.errors import CentralityError
from imdb_centrality.films import ingest as loading
from imdb_centrality.films.filter import Values, make_filter
from imdb_centrality.films.loading import Layout, Load, Reading
from imdb_centrality.films.tables.sheets import Frame, Sheet, frame_sheet
from imdb_centrality.progress import SILENT, Progress


def ingest(
    source: StrPath | Frame,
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
    cast_separator: str | None = None,
    nobody: Values | None = None,
    layout: Layout | None = None,
    encoding: str | None = None,
    invented: bool = False,
    threads: int | None = None,
    progress: Progress = SILENT,
) -> Database:
    """Load dumps, legacy lists, film tables or a frame, unless the database holds them already.

    `columns` maps any of actor, title, year, actor_id, title_id, genres, role, type, adult, born
    and died to its heading, or to "" if there is none. The rest is told from the data.
    """
    lists = {"types": types, "genres": genres, "exclude_genres": exclude_genres, "roles": roles}
    given = {name: a.texts_of(values, name) for name, values in lists.items() if values is not None}
    filter = make_filter(a.text_of(preset, "preset"), adult=adult and bool(adult), **given)
    if not isinstance(columns, Mapping | None):
        raise CentralityError('columns takes a mapping, such as {"actor": "Star"}.')
    named = {name: a.text_of(heading, "columns") for name, heading in (columns or {}).items()}
    if layout not in (None, *get_args(Layout)):
        raise CentralityError(f"There is no layout {layout!r}. Use {', '.join(get_args(Layout))}.")
    reading = Reading(
        encoding and a.text_of(encoding, "encoding"),
        named,
        bool(invented),
        layout,
        None if cast_separator is None else a.text_of(cast_separator, "cast_separator"),
        None if nobody is None else ",".join(a.texts_of(nobody, "nobody")),
    )
    how = Load(filter, reading, replace)
    loading.ingest(
        source_of(source), a.path_of(db, "db"), how, a.progress_of(progress), a.threads_of(threads)
    )
    return Database(db, threads=threads, progress=progress)


def source_of(source: StrPath | Frame) -> Path | Sheet:
    return frame_sheet(source) or a.path_of(source, "source")
