"""DuckDB, configured once, and the SQL files that it runs."""

from importlib.resources import files
from pathlib import Path

import duckdb

Connection = duckdb.DuckDBPyConnection

_SETTINGS: dict[str, str | bool | int | float | list[str]] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "python_enable_replacements": False,
    # Files stay readable by older DuckDB clients, whichever release wrote them.
    "storage_compatibility_version": "v1.2.0",
}


def connect(path: Path | None = None, *, read_only: bool = False) -> Connection:
    """Open a database file, or one in memory. It neither prints nor touches the network."""
    target = ":memory:" if path is None else str(path.absolute())
    connection = duckdb.connect(target, read_only=read_only, config=_SETTINGS)
    connection.execute("set enable_progress_bar = false")
    return connection


def script(name: str) -> str:
    """The text of a SQL file, named as in the checkout: `sql/schema` or `ingest/filter`."""
    folder, _, stem = name.partition("/")
    return files(f"imdb_centrality.{folder}").joinpath(f"{stem}.sql").read_text(encoding="utf-8")
