"""Any file or frame as a sheet: headings above columns of text. What they hold is judged later."""

import hashlib
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import duckdb
import polars as pl

from imdb_centrality import options as o
from imdb_centrality.errors import CentralityError
from imdb_centrality.films.tables.json_rows import OPENS_AS_JSON, json_records
from imdb_centrality.films.tables.vocabulary import candidates, header_priority, mostly
from imdb_centrality.options import Layout, Setting
from imdb_centrality.output.message import Message, Text
from imdb_centrality.progress import Advance
from imdb_centrality.system.files import readable_name
from imdb_centrality.text.dialect import Header, find_header
from imdb_centrality.text.file import TextFile, byte_chunks
from imdb_centrality.text.table import Table, line_frames
from imdb_centrality.text.values import TOO_DEEP, python_cells, typed_cells

FRAME = "a data frame"
YEAR_MARK = r"[(\[]((?:18|19|20)\d\d|\?{4})(?:[ /][IVX]+)?[)\]](?: \((?:TV|V|VG)\))?"
_SLASHES = rf"^([^\t]*? {YEAR_MARK}) *(?:/|$)"  # A title may have slashes of its own.
_HEAD_ROWS, _SAMPLE_ROWS = 1_000, 20_000
_NO_HEADING = r"^\s*(?:\d[\d.,/-]*|(?:tt|nm)\d+|.*\(\d{4}\))\s*$"  # A number, an id or a film.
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
    """A data frame of polars or pandas."""

    @property
    def columns(self) -> Any: ...


class WayOut(NamedTuple):
    """Options that may settle a refusal."""

    purpose: str  # It follows "To".
    settings: Sequence[Setting]
    people_table: str = ""  # If it is a guess, the table in which it finds the names.


class TableError(CentralityError):
    """A table is refused. `advice.py` tries the ways out, and prints one that works."""

    def __init__(self, message: Text, *ways_out: WayOut, needs_guesses: bool = False) -> None:
        super().__init__(message)
        self.ways_out, self.needs_guesses = ways_out, needs_guesses


@dataclass(frozen=True)
class Sheet:
    name: str
    headings: Sequence[str]
    # It takes the wanted positions, and those that each row must have. It returns `line`, and a
    # column named for each position.
    read: Callable[[Sequence[int], Collection[int]], pl.DataFrame]
    first_rows: Callable[[int], pl.DataFrame]  # At most so many, of every column.
    unit: str = "row"  # What `line` counts.
    header_line: int | None = None
    file: TextFile | None = None
    separator: str | None = None  # Between the names of a cast, if the format fixes that.
    table: str = "frame"  # Its name in a query.
    has_headings: bool = True  # If not, its columns are called column0, column1 and so on.

    def head(self) -> pl.DataFrame:
        return self.first_rows(_HEAD_ROWS)

    @property
    def where(self) -> str:
        return f"{self.name}, line {self.header_line}" if self.header_line else self.name

    def at(self, line: int) -> str:
        return f"{self.name}, {self.unit} {line:,}"


def open_sheet(
    file: TextFile,
    layout: Layout | None,
    advance: Advance,
    known_headings: Callable[[list[str]], int] = header_priority,
) -> Sheet:
    """In delimited text, the header is the line with the most `known_headings`."""
    if next(byte_chunks(file.path), b"").startswith(_PARQUET_MAGIC):
        sheet = _parquet(file, advance)
    elif (layout := layout or _layout(file)) == "table":
        sheet = _with_or_without_header(file, find_header(file, known_headings), advance)
    else:
        sheet = (_json if layout == "json" else _slashes)(file, advance)
    return replace(sheet, table=table_name(file.path))


def sample_of(sheet: Sheet) -> Sheet:
    """Its first rows as a sheet, whose head is the whole of it."""
    rows = sheet.first_rows(_SAMPLE_ROWS)

    def read(positions: Sequence[int], _: Collection[int]) -> pl.DataFrame:
        if not rows.width:
            raise CentralityError(f"{sheet.name} cannot be read.")
        return rows.select("line", *map(str, positions))

    return replace(sheet, read=read, first_rows=lambda _: rows, file=None)


def table_name(path: Path) -> str:
    """What a query calls a file: its name up to the first dot."""
    return readable_name(path.name).lstrip(".").partition(".")[0] or "table"


def relation_sheet(name: str, relation: duckdb.DuckDBPyRelation) -> Sheet:
    """The rows of a DuckDB query. They are sorted, as their order may differ each time."""
    typed = ("list", "array", "struct", "double", "float")
    columns = [
        f"#{n}{'' if kind.id in typed else '::varchar'} as c{n}"
        for n, kind in enumerate(relation.types, 1)
    ]
    rows = pl.DataFrame(relation.project(", ".join(columns)))
    with _translating_errors(name):
        cells = pl.DataFrame(map(typed_cells, rows.get_columns())).sort(pl.all(), nulls_last=True)
    return _columnar(name, relation.columns, lambda n, _: cells.to_series(n))


def frame_sheet(frame: Any) -> Sheet | None:
    """A polars or pandas frame or a DuckDB relation; or None if it is none of them."""
    if isinstance(frame, duckdb.DuckDBPyRelation):
        try:
            return relation_sheet(FRAME, frame)
        except (duckdb.Error, pl.exceptions.PolarsError) as error:
            raise CentralityError(f"The relation cannot be read: {reason(error)}") from error
    if isinstance(frame, pl.DataFrame | pl.LazyFrame):
        with _translating_errors(FRAME, _BAD_QUERY):
            whole = frame.lazy().collect()
        return _columnar(FRAME, whole.columns, lambda n, rows: typed_cells(whole[:rows, n]))
    if not (hasattr(frame, "iloc") and hasattr(frame, "columns")):
        return None
    if {*frame.index.names} - {None, *frame.columns}:
        frame = frame.reset_index(allow_duplicates=True)

    def column(position: int, rows: int | None) -> pl.Series:
        values = frame.iloc[:rows, position]
        return python_cells(values.astype(object).where(values.notna(), None).tolist())

    return _columnar(FRAME, list(map(str, frame.columns)), column)


def reason(error: Exception) -> str:
    """DuckDB's own words for why a user's query fails, without its picture of the query."""
    text = re.split(r"\n\s*LINE \d+:", str(error))[0]
    words = " ".join(text.split())[:500].rstrip(".")
    return words if text.rstrip().endswith(("?", "!")) else words + "."


def digest(sheet: Sheet) -> tuple[int, str]:
    """The size and SHA-256 of a sheet's text, which stand for those of a file."""
    size, sha = 0, hashlib.sha256()
    for position, heading in enumerate(sheet.headings):
        for rows in sheet.read([position], []).drop("line").iter_slices(2**20):
            data = f"{heading!r}\n{rows.write_csv(include_header=False)}".encode()
            sha.update(data)
            size += len(data)
    return size, sha.hexdigest()


def _layout(file: TextFile) -> Layout:
    opening = file.opening()
    if OPENS_AS_JSON.match(opening):
        return "json"
    lines = [line for line in opening.splitlines()[:50] if line.strip()]
    if lines and max(header_priority(re.split("[\t,;|]", line)) for line in lines) >= 2:
        return "table"
    if 2 * sum("/" in line and bool(re.match(_SLASHES, line)) for line in lines) >= len(lines) > 0:
        return "slashes"
    for pattern, name in _NOT_TABLES.items():
        if re.match(pattern, opening):
            raise CentralityError(
                f"{file.path} seems to be {name}. Save its data as CSV, JSON or Parquet; or, if it "
                + Message("is a table, give {}.", o.LAYOUT.of("table"))
            )
    return "table"


def _with_or_without_header(file: TextFile, header: Header, advance: Advance) -> Sheet:
    """The first line is data if it has no known heading, and is like the lines below it.

    That is, it has a number, an id or a film where they do, or some of its cells recur in them.
    """
    sheet, cells = _delimited(file, header, advance), header.cells
    by_pandas = [cell for cell in cells if cell] == list(map(str, range(sum(map(bool, cells)))))
    if by_pandas or any(candidates(cells[:200]).values()) or not len(head := sheet.head()):
        return sheet
    filled = [(cell, head[str(n)]) for n, cell in enumerate(cells) if cell]
    is_alike = any(re.match(_NO_HEADING, cell) and mostly(own, _NO_HEADING) for cell, own in filled)
    if not is_alike and not 0 < sum(cell in own for cell, own in filled) < len(filled):
        return sheet
    unnamed = Header(
        header.line - 1, "", header.delimiter, [f"column{n}" for n in range(len(cells))]
    )
    return replace(_delimited(file, unnamed, advance), has_headings=False, header_line=header.line)


def _delimited(file: TextFile, header: Header, advance: Advance) -> Sheet:
    def table(positions: Sequence[int], needed: Collection[int]) -> Table:
        return Table(file, header, {str(position): position for position in positions}, needed)

    @cache
    def first_piece() -> pl.DataFrame:
        with suppress(CentralityError):  # If it is a table at all, reading it will say so again.
            return table(range(len(header.cells)), []).head().head(_SAMPLE_ROWS)
        return pl.DataFrame()

    def read(positions: Sequence[int], needed: Collection[int]) -> pl.DataFrame:
        return table(positions, needed).read_all(advance)

    def first_rows(most: int) -> pl.DataFrame:
        return first_piece().head(most)

    return Sheet(str(file.path), header.cells, read, first_rows, "line", header.line, file)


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
    with _translating_errors(str(file.path)):
        keys, records = json_records(file, advance)

    def column(position: int, rows: int | None) -> pl.Series:
        return python_cells(record.get(keys[position]) for record in records[:rows])

    return _columnar(str(file.path), keys, column, "object")


def _parquet(file: TextFile, advance: Advance) -> Sheet:
    content = b"".join(byte_chunks(file.path, advance))
    with _translating_errors(str(file.path), _BAD_PARQUET):
        headings = list(pl.read_parquet_schema(content))

    def column(position: int, rows: int | None) -> pl.Series:
        with _translating_errors(str(file.path), _BAD_PARQUET):
            cells = pl.read_parquet(content, columns=[position], n_rows=rows)
            return typed_cells(cells.to_series())

    return _columnar(str(file.path), headings, column)


def _columnar(
    name: str,
    headings: Sequence[str],
    column: Callable[[int, int | None], pl.Series],
    unit: str = "row",
) -> Sheet:
    """`column(position, n)` gives the first n cells of a column, or all of them if n is None."""

    def read(positions: Sequence[int], _: object = (), rows: int | None = None) -> pl.DataFrame:
        with _translating_errors(name):
            cells = pl.DataFrame({str(n): column(n, rows) for n in positions})
        return cells.with_row_index("line", 1)

    @cache
    def first_rows(most: int) -> pl.DataFrame:
        with suppress(CentralityError):  # A column that cannot be read may not be needed.
            return read(range(len(headings)), rows=most).head(most)
        return pl.DataFrame()

    return Sheet(name, headings, read, first_rows, unit)


@contextmanager
def _translating_errors(name: str, cause: str = _BAD_VALUES) -> Iterator[None]:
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
