"""DuckDB, configured once, and the SQL files that it runs."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb

from imdb_centrality.errors import CentralityError
from imdb_centrality.output.rows import Rows

if TYPE_CHECKING:
    import polars as pl

Connection = duckdb.DuckDBPyConnection

STORAGE_ERRORS = (
    duckdb.IOException,
    duckdb.OutOfMemoryException,  # Raised too when there is no disk to spill to.
    duckdb.FatalException,
    duckdb.SerializationException,
    duckdb.TransactionException,
)

# Installed as `ingest`, that folder would hide the function of the same name.
_SQL_PACKAGES = {"sql": "imdb_centrality.sql", "ingest": "imdb_centrality.ingest_sql"}
_TYPES: dict[str, type] = {"VARCHAR": str, "DOUBLE": float, "BOOLEAN": bool}
_SETTINGS: dict[str, str | bool | int | float | list[str]] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "python_enable_replacements": False,
    # Files stay readable by older DuckDB clients, whichever release wrote them.
    "storage_compatibility_version": "v1.2.0",
}


def usable(path: Path) -> Path:
    """The real path of a database, unless DuckDB would misread it and use some other file."""
    real = path.resolve()
    if "?" in str(real) or ("\\" in str(real) and os.sep == "/"):
        raise CentralityError(
            f"A database cannot be at {real}, as DuckDB misreads a question mark or a backslash "
            "in a path. Name another place with --db."
        )
    return real


def connect(path: Path | None = None, *, read_only: bool = False) -> Connection:
    """Open a database file, or one in memory. It neither prints nor touches the network."""
    target = ":memory:" if path is None else usable(path)
    connection = duckdb.connect(target, read_only=read_only, config=_SETTINGS)
    connection.execute("set enable_progress_bar = false")
    return connection


def script(name: str) -> str:
    """The text of a SQL file, named as in the checkout: `sql/schema` or `ingest/filter`."""
    folder, _, stem = name.partition("/")
    try:
        home = files(_SQL_PACKAGES[folder])
    except ModuleNotFoundError:  # Python was started in the checkout, which hides any install.
        home = Path(__file__).parents[2] / folder
    return home.joinpath(f"{stem}.sql").read_text(encoding="utf-8")


def query(connection: Connection, name: str, **parameters: object) -> Rows:
    """The rows of one query in the `sql` folder."""
    return fetch(connection.execute(script(f"sql/{name}"), parameters))


def fetch(result: Connection) -> Rows:
    """The rows of the statement that was last run."""
    columns = {name: _TYPES.get(str(kind), int) for name, kind, *_ in result.description}
    return Rows(columns, result.fetchall())


def frame(connection: Connection, sql: str, **parameters: object) -> "pl.DataFrame":
    """The result of a large query, without a Python object for each value."""
    import polars as pl

    return pl.DataFrame(connection.sql(sql, params=parameters))


def literal(text: str) -> str:
    """Text as a SQL string, for the few places that take no parameters."""
    return "'" + text.replace("'", "''") + "'"


@contextmanager
def showing(connection: Connection, name: str, frame: "pl.DataFrame") -> Iterator[None]:
    """Let SQL read a frame under this name."""
    connection.register(name, _ArrowStream(frame))
    yield
    connection.unregister(name)


class _ArrowStream:
    """Hides that a frame is from polars, for which DuckDB would ask for pyarrow."""

    def __init__(self, frame: "pl.DataFrame") -> None:
        self._frame = frame

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._frame.__arrow_c_stream__(requested_schema)
