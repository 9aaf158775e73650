"""Any file or frame as a sheet: headings above columns of text. What they hold is judged later."""

import hashlib
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, Protocol

import polars as pl

from imdb_centrality.errors import CentralityError
from imdb_centrality.films.options import Layout
from imdb_centrality.films.tables.json_rows import OPENS_AS_JSON, json_columns
from imdb_centrality.films.tables.vocabulary import merit
from imdb_centrality.progress import Advance
from imdb_centrality.text.dialect import find_header
from imdb_centrality.text.file import TextFile, byte_chunks
from imdb_centrality.text.table import Table, line_frames
from imdb_centrality.text.values import TOO_DEEP, python_cells, typed_cells

FRAME = "a data frame"
YEAR_MARK = r"[(\[]((?:18|19|20)\d\d|\?{4})(?:[ /][IVX]+)?[)\]](?: \((?:TV|V|VG)\))?"
_SLASHES = rf"^([^\t]*? {YEAR_MARK}) *(?:/|$)"  # A title may have slashes of its own.
_HEAD = 1000
_PARQUET_MAGIC = b"PAR1"
_BAD_PARQUET = "as Parquet: it is damaged or cut short. Get a new copy, or save it as CSV"
_BAD_QUERY = "because its lazy query fails. Call its `collect()` to see why"
_BAD_VALUES = "because some values cannot be made into text. Turn them into strings"
_NOT_TABLES = {
    r'\s*(?:(?://|#|/\*|```).*\r?\n){1,50}\[?\s*\{\s*"': "JSON below lines that are no part of it",
    r"\s*<[?\w!]": "XML",
    r"(?is)\s*(--|/\*|create |drop |insert |pragma |begin).*\b(create table|insert into)": "SQL",
}


class Frame(Protocol):
    """Of polars or pandas."""

    @property
    def columns(self) -> Any: ...


@dataclass(frozen=True)
class Sheet:
    name: str
    headings: Sequence[str]
    # Given positions, and how many cells a row must have: `line`, and a column for each position.
    read: Callable[[Sequence[int], int], pl.DataFrame]
    head: Callable[[], pl.DataFrame]  # The first rows of every column.
    unit: str = "row"  # What `line` counts.
    header_line: int | None = None
    file: TextFile | None = None
    separator: str | None = None  # Of a cast, if the format has one.

    @property
    def where(self) -> str:
        return f"{self.name}, line {self.header_line}" if self.header_line else self.name

    def at(self, line: int) -> str:
        return f"{self.name}, {self.unit} {line:,}"


def open_sheet(file: TextFile, layout: Layout | None, advance: Advance) -> Sheet:
    if next(byte_chunks(file.path), b"").startswith(_PARQUET_MAGIC):
        return _parquet(file, advance)
    readers = {"table": _delimited, "json": _json, "slashes": _slashes}
    return readers[layout or _layout(file)](file, advance)


def frame_sheet(frame: Any) -> Sheet | None:
    """A polars or pandas frame, or None if it is neither."""
    if isinstance(frame, pl.DataFrame | pl.LazyFrame):
        with _refusing(FRAME, _BAD_QUERY):
            whole = frame.lazy().collect()
        return _columnar(FRAME, whole.columns, lambda n: typed_cells(whole.to_series(n)))
    if not (hasattr(frame, "iloc") and hasattr(frame, "columns")):
        return None
    if {*frame.index.names} - {None, *frame.columns}:
        frame = frame.reset_index(allow_duplicates=True)

    def column(position: int) -> pl.Series:
        values = frame.iloc[:, position]
        return python_cells(values.astype(object).where(values.notna(), None).tolist())

    return _columnar(FRAME, list(map(str, frame.columns)), column)


def digest(sheet: Sheet) -> tuple[int, str]:
    """The size and SHA-256 of a sheet's text, which stand for those of a file."""
    size, sha = 0, hashlib.sha256()
    for position, heading in enumerate(sheet.headings):
        for rows in sheet.read([position], 0).drop("line").iter_slices(2**20):
            data = f"{heading!r}\n{rows.write_csv(include_header=False)}".encode()
            sha.update(data)
            size += len(data)
    return size, sha.hexdigest()


def _layout(file: TextFile) -> Layout:
    opening = file.opening()
    if OPENS_AS_JSON.match(opening):
        return "json"
    lines = [line for line in opening.splitlines()[:50] if line.strip()]
    if lines and max(merit(re.split("[\t,;|]", line)) for line in lines) >= 2:
        return "table"
    if 2 * sum("/" in line and bool(re.match(_SLASHES, line)) for line in lines) >= len(lines) > 0:
        return "slashes"
    for pattern, name in _NOT_TABLES.items():
        if re.match(pattern, opening):
            raise CentralityError(
                f"{file.path} seems to be {name}. Save its data as CSV, JSON or Parquet; or, if it "
                "is a table, give `--layout table`."
            )
    return "table"


def _delimited(file: TextFile, advance: Advance) -> Sheet:
    header = find_header(file, merit)

    def table(positions: Sequence[int], least: int) -> Table:
        return Table(file, header, {str(position): position for position in positions}, least)

    def head() -> pl.DataFrame:
        with suppress(CentralityError):  # If it is a table at all, reading it will say so again.
            return table(range(len(header.cells)), 1).head().head(_HEAD)
        return pl.DataFrame()

    def read(positions: Sequence[int], least: int) -> pl.DataFrame:
        return table(positions, least).whole(advance)

    return Sheet(str(file.path), header.cells, read, head, "line", header.line, file)


def _slashes(file: TextFile, advance: Advance) -> Sheet:
    """Sedgewick and Wayne's lines: `Title (1999)/Name/Name`."""
    text = pl.col("text")
    title = text.str.extract(_SLASHES).fill_null(text.str.extract("^([^/]*)"))
    cast = text.str.strip_prefix(title).str.strip_chars_start("/ ")
    frames = [
        lines.select("line", title.alias("0"), cast.alias("1"))
        for lines in line_frames(file.blocks(advance))
    ]
    if not frames:
        raise CentralityError(f"{file.path} is empty. Check the file, or get a new copy.")
    rows = pl.concat(frames)
    return Sheet(
        str(file.path), ["title", "cast"], lambda *_: rows, rows.head, "line", separator="/"
    )


def _json(file: TextFile, advance: Advance) -> Sheet:
    with _refusing(str(file.path)):
        columns = json_columns(file, advance)
    values = list(columns.values())
    return _columnar(str(file.path), list(columns), lambda n: python_cells(values[n]), "object")


def _parquet(file: TextFile, advance: Advance) -> Sheet:
    content = b"".join(byte_chunks(file.path, advance))
    with _refusing(str(file.path), _BAD_PARQUET):
        headings = list(pl.read_parquet_schema(content))

    def column(position: int) -> pl.Series:
        with _refusing(str(file.path), _BAD_PARQUET):
            return typed_cells(pl.read_parquet(content, columns=[position]).to_series())

    return _columnar(str(file.path), headings, column)


def _columnar(
    name: str, headings: Sequence[str], column: Callable[[int], pl.Series], unit: str = "row"
) -> Sheet:
    def read(positions: Sequence[int], _: int = 0) -> pl.DataFrame:
        with _refusing(name):
            return pl.DataFrame({str(n): column(n) for n in positions}).with_row_index("line", 1)

    return Sheet(name, headings, read, lambda: read(range(len(headings))).head(_HEAD), unit)


@contextmanager
def _refusing(name: str, cause: str = _BAD_VALUES) -> Iterator[None]:
    try:
        yield
    except RecursionError as error:
        raise CentralityError(f"{name}: {TOO_DEEP}. Is this the right file?") from error
    except UnicodeEncodeError as error:
        half = error.object[error.start]
        raise CentralityError(
            f"{name} cannot be read, as it holds {half!a}, which is only half of a character. Mend "
            "or remove that."
        ) from error
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError, ValueError) as error:
        raise CentralityError(f"{name} cannot be read {cause}.") from error
